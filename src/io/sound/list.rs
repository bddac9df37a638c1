//! Which of cpal's devices a person would call a sound card.
//!
//! On Windows cpal can crash once the thread that first used it has ended (cpal issue 1302). So the
//! first call here must come from the main thread or the sound engine's, which outlive all others.

use cpal::traits::{DeviceTrait, HostTrait};

use super::alsa_names::{self, Name, is_routed};
use super::card::{Card, DEFAULT_ID, Direction, SoundError};
use super::stream::{self, hush_alsa};

const IS_ALSA: bool = cfg!(target_os = "linux");

struct Known {
    card: Card,
    device: cpal::Device,
    /// One that isn't can still be chosen by its id.
    is_offered: bool,
}

/// The cards to offer. A sound server's names are offered only while it answers.
pub fn usable(direction: Direction) -> Vec<Card> {
    let is_there = |it: &Known| {
        !is_routed(&it.card.id) || stream::default_config(&it.device, direction).is_ok()
    };
    all(direction)
        .into_iter()
        .filter(|it| it.is_offered && is_there(it))
        .map(|it| it.card)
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
    if cards.iter().any(|it| it.card.id == id) {
        cards.retain(|it| it.card.id == id);
    } else {
        cards.retain(|it| it.is_offered && it.card.name.eq_ignore_ascii_case(wanted));
    }
    match (cards.pop(), cards.is_empty()) {
        (Some(found), true) => Ok((found.card, found.device)),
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

fn all(direction: Direction) -> Vec<Known> {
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
    let ids: Vec<&str> = devices.iter().map(|(id, _)| id.as_str()).collect();
    alsa_names::names(&ids, &alsa_names::plugged_in())
        .into_iter()
        .map(|name| describe(devices[name.device].1.clone(), name))
        .collect()
}

fn describe(device: cpal::Device, known_as: Name) -> Known {
    let Name {
        id,
        wiring_id,
        is_offered,
        ..
    } = known_as;
    let name = match device.description() {
        _ if id == DEFAULT_ID => "System default".to_owned(),
        Ok(description) => description.name().to_owned(),
        Err(_) => id.clone(),
    };
    Known {
        card: Card {
            id,
            name,
            wiring_id,
        },
        device,
        is_offered: is_offered || !IS_ALSA,
    }
}
