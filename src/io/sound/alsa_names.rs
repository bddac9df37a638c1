//! Which of ALSA's many names to offer, and what tells one card from another that takes its name.

use super::card::{DEFAULT_ID, WIRING_SEPARATOR};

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

/// A card as its control device describes it.
#[derive(Clone, Debug)]
pub struct AlsaCard {
    /// Changes with the order of plugging in.
    pub number: u32,
    /// Such as `PCH`. Cheap USB cards are all `Device`, and a second is `Device_1`.
    pub id: String,
    /// For a USB card, `USB` with its vendor and product.
    pub components: String,
    /// For a USB card, it names the socket.
    pub long_name: String,
}

/// One name under which a device can be chosen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// Which of the devices it opens.
    pub device: usize,
    pub id: String,
    pub wiring_id: String,
    pub is_offered: bool,
}

impl AlsaCard {
    /// A built-in card's long name has an interrupt number, which may change at any boot.
    fn usb_identity(&self) -> Option<String> {
        let is_usb = self.components.starts_with("USB");
        is_usb.then(|| format!("{} {}", self.components, self.long_name))
    }
}

pub fn is_routed(id: &str) -> bool {
    ROUTED_IDS.contains(&id)
}

/// `ids` are the devices' own. Upstream ALSA gives no hint for `plughw`, and cpal then knows those
/// devices only by their card's number, so they gain the name that Debian's ALSA gives them.
pub fn names(ids: &[&str], cards: &[AlsaCard]) -> Vec<Name> {
    let by_name = |(device, id): (usize, &&str)| {
        let (number, rest) = id.strip_prefix("plughw:CARD=")?.split_once(',')?;
        let card = cards
            .iter()
            .find(|card| number.parse() == Ok(card.number))?;
        let named = format!("plughw:CARD={},{rest}", card.id);
        (!ids.contains(&named.as_str())).then_some((device, named))
    };
    let own = ids.iter().map(ToString::to_string).enumerate();
    own.chain(ids.iter().enumerate().filter_map(by_name))
        .map(|(device, id)| Name {
            device,
            wiring_id: wiring_id(&id, cards),
            is_offered: is_offered(&id),
            id,
        })
        .collect()
}

fn wiring_id(id: &str, cards: &[AlsaCard]) -> String {
    let wiring = if is_routed(id) {
        let known_as = |card: &AlsaCard| card.usb_identity().unwrap_or_else(|| card.id.clone());
        let mut plugged_in: Vec<String> = cards.iter().map(known_as).collect();
        plugged_in.sort_unstable();
        Some(plugged_in.join("+")).filter(|all| !all.is_empty())
    } else {
        let is_its =
            |name: &str, card: &AlsaCard| name == card.id || name.parse() == Ok(card.number);
        card_name(id).and_then(|name| cards.iter().find(|card| is_its(name, card))?.usb_identity())
    };
    wiring.map_or_else(
        || id.to_owned(),
        |wiring| format!("{id}{WIRING_SEPARATOR}{wiring}"),
    )
}

fn is_offered(id: &str) -> bool {
    let plugin = id.split(':').next().unwrap_or(id);
    let is_plugin = UNLISTED_PLUGINS.contains(&plugin) || plugin.starts_with("surround");
    let is_numbered = card_name(id).is_some_and(|name| name.parse::<u32>().is_ok());
    !(is_plugin || is_numbered || id.starts_with("default:"))
}

/// `PCH` from `plughw:CARD=PCH,DEV=0`.
fn card_name(id: &str) -> Option<&str> {
    id.split_once("CARD=")?.1.split(',').next()
}

/// The cards that are plugged in now. No stream is opened.
#[cfg(target_os = "linux")]
pub(super) fn plugged_in() -> Vec<AlsaCard> {
    let describe = |card: alsa::Card| {
        let info = alsa::Ctl::from_card(&card, false).ok()?.card_info().ok()?;
        Some(AlsaCard {
            number: card.get_index().try_into().ok()?,
            id: info.get_id().ok()?.into(),
            components: info.get_components().unwrap_or_default().into(),
            long_name: info.get_longname().unwrap_or_default().into(),
        })
    };
    alsa::card::Iter::new()
        .map_while(Result::ok)
        .filter_map(describe)
        .collect()
}

#[cfg(not(target_os = "linux"))]
pub(super) fn plugged_in() -> Vec<AlsaCard> {
    Vec::new()
}
