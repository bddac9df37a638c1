//! Which of cpal's devices a person would call a sound card.

use cpal::traits::{DeviceTrait, HostTrait};

use super::card::{Card, DEFAULT_ID, Direction, SoundError, WIRING_SEPARATOR};
use super::stream::{self, hush_alsa};

/// ALSA names whose sound goes wherever a sound server sends it.
const ROUTED_IDS: [&str; 3] = [DEFAULT_ID, "pulse", "pipewire"];
/// ALSA's converters, and its further names for a card that `plughw` already reaches.
const UNLISTED_PLUGINS: [&str; 22] = [
    "a52",
    "center_lfe",
    "dmix",
    "dsnoop",
    "front",
    "hdmi",
    "hw",
    "iec958",
    "jack",
    "lavrate",
    "null",
    "oss",
    "rear",
    "samplerate",
    "side",
    "spdif",
    "speex",
    "speexrate",
    "sysdefault",
    "upmix",
    "usbstream",
    "vdownmix",
];
const IS_ALSA: bool = cfg!(target_os = "linux");

/// The cards to offer. A sound server's names are offered only while it answers.
pub fn usable(direction: Direction) -> Vec<Card> {
    let is_there = |card: &Card, device: &cpal::Device| {
        !is_routed(&card.id) || stream::default_config(device, direction).is_ok()
    };
    all(direction)
        .into_iter()
        .filter(|(card, device)| is_listed(&card.id) && is_there(card, device))
        .map(|(card, _)| card)
        .collect()
}

pub fn find(
    direction: Direction,
    wanted: Option<&str>,
) -> Result<(Card, cpal::Device), SoundError> {
    let mut cards = all(direction);
    let wanted = wanted.map_or(DEFAULT_ID, str::trim);
    let id = match wanted {
        DEFAULT_ID => default_id(direction).ok_or(SoundError::NoCard(direction))?,
        _ => wanted.to_owned(),
    };
    if let Some(index) = cards.iter().position(|(card, _)| card.id == id) {
        return Ok(cards.swap_remove(index));
    }
    cards.retain(|(card, _)| is_listed(&card.id) && card.name.eq_ignore_ascii_case(wanted));
    match (cards.pop(), cards.is_empty()) {
        (Some(found), true) => Ok(found),
        (Some(_), false) => Err(SoundError::Ambiguous(direction, wanted.to_owned())),
        (None, _) => Err(SoundError::Missing(direction, wanted.to_owned())),
    }
}

/// The device of a card found earlier, unless its id has since come to mean something else.
pub fn reopen(direction: Direction, card: &Card) -> Result<cpal::Device, SoundError> {
    match find(direction, Some(&card.id))? {
        (now, device) if now.wiring_id == card.wiring_id => Ok(device),
        _ => Err(SoundError::Missing(direction, card.name.clone())),
    }
}

fn default_device(direction: Direction) -> Option<cpal::Device> {
    match direction {
        Direction::Output => cpal::default_host().default_output_device(),
        Direction::Input => cpal::default_host().default_input_device(),
    }
}

fn default_id(direction: Direction) -> Option<String> {
    Some(default_device(direction)?.id().ok()?.id().to_owned())
}

fn all(direction: Direction) -> Vec<(Card, cpal::Device)> {
    hush_alsa();
    let listed = cpal::default_host().devices().into_iter().flatten();
    let listed = listed.filter(|device| match direction {
        Direction::Output => device.supports_output(),
        Direction::Input => device.supports_input(),
    });
    // ALSA may leave its default out of the list. Elsewhere cpal's default device follows the
    // system's choice while it plays, so only the listed, fixed device of that id is used.
    let default = default_device(direction).filter(|_| IS_ALSA);
    let mut devices: Vec<(String, cpal::Device)> = Vec::new();
    for device in default.into_iter().chain(listed) {
        let Ok(id) = device.id() else { continue };
        if devices.iter().all(|(known, _)| known != id.id()) {
            devices.push((id.id().to_owned(), device));
        }
    }
    let plugged_in = card_names(devices.iter().map(|(id, _)| id.as_str()));
    devices
        .into_iter()
        .map(|(id, device)| (describe(id, &device, &plugged_in), device))
        .collect()
}

fn describe(id: String, device: &cpal::Device, plugged_in: &str) -> Card {
    let name = match device.description() {
        _ if id == DEFAULT_ID => "System default".to_owned(),
        Ok(description) => description.name().to_owned(),
        Err(_) => id.clone(),
    };
    let wiring_id = if is_routed(&id) && !plugged_in.is_empty() {
        format!("{id}{WIRING_SEPARATOR}{plugged_in}")
    } else {
        id.clone()
    };
    Card {
        id,
        name,
        wiring_id,
    }
}

fn is_routed(id: &str) -> bool {
    ROUTED_IDS.contains(&id)
}

fn is_listed(id: &str) -> bool {
    let plugin = id.split(':').next().unwrap_or(id);
    let is_plugin = UNLISTED_PLUGINS.contains(&plugin) || plugin.starts_with("surround");
    // A card's number changes with the order of plugging in; its name doesn't.
    let is_numbered = card_name(id).is_some_and(|name| name.parse::<u32>().is_ok());
    !IS_ALSA || !(is_plugin || is_numbered || id.starts_with("default:"))
}

/// `PCH` from `plughw:CARD=PCH,DEV=0`.
fn card_name(id: &str) -> Option<&str> {
    id.split_once("CARD=")?.1.split(',').next()
}

fn card_names<'a>(ids: impl Iterator<Item = &'a str>) -> String {
    let mut names: Vec<&str> = ids
        .filter(|id| is_listed(id))
        .filter_map(card_name)
        .collect();
    names.sort_unstable();
    names.dedup();
    names.join("+")
}

#[cfg(test)]
#[cfg(target_os = "linux")]
mod tests {
    use super::*;

    const LAPTOP_WITH_INTERFACE: [&str; 14] = [
        "null",
        "speexrate",
        "default",
        "pulse",
        "upmix",
        "hw:CARD=PCH,DEV=0",
        "plughw:CARD=PCH,DEV=0",
        "default:CARD=PCH",
        "sysdefault:CARD=PCH",
        "surround51:CARD=PCH,DEV=0",
        "plughw:CARD=CODEC,DEV=0",
        "dmix:CARD=CODEC,DEV=0",
        "plughw:CARD=1,DEV=0",
        "my_radio",
    ];

    #[test]
    fn each_card_is_listed_once_by_a_name_that_lasts() {
        let listed: Vec<&str> = LAPTOP_WITH_INTERFACE
            .into_iter()
            .filter(|id| is_listed(id))
            .collect();
        let expected = [
            "default",
            "pulse",
            "plughw:CARD=PCH,DEV=0",
            "plughw:CARD=CODEC,DEV=0",
            "my_radio",
        ];
        assert_eq!(listed, expected);
    }

    #[test]
    fn plugging_in_a_card_changes_what_the_default_is_known_by() {
        assert_eq!(
            card_names(LAPTOP_WITH_INTERFACE[..10].iter().copied()),
            "PCH"
        );
        assert_eq!(card_names(LAPTOP_WITH_INTERFACE.into_iter()), "CODEC+PCH");
    }
}
