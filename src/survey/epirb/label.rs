//! What a beacon's label says of its signal.

use crate::dsp::iq::Channel;
use crate::signals::Signal;
use crate::signals::beacon::{Beacon, PasteError, Pasted};
use crate::survey::guided::{Entry, Role};

const UNKNOWN: &str = "unknown";

pub const HEX_ID: Entry = Entry {
    name: "hex_id",
    title: "15-hex ID",
    request: "the 15-hex ID as the beacon's label gives it",
    example: "ADCD0 08004 40401",
    check: hex_id,
    role: Role::Identity,
};

pub const CHANNEL: Entry = Entry {
    name: "channel",
    title: "Channel",
    request: "the frequency on the beacon's label, or unknown if it gives none",
    example: "406.037",
    check: |text| match channel(text) {
        Some(channel) => Ok(channel.name.into()),
        None if text.trim().eq_ignore_ascii_case(UNKNOWN) => Ok(UNKNOWN.into()),
        None => {
            let names: Vec<_> = Beacon.channels().iter().map(|it| it.name).collect();
            let names = names.join(", ").replace(" MHz", "");
            Err(format!("give one of {names} MHz, or {UNKNOWN}"))
        }
    },
    role: Role::Lasting,
};

fn hex_id(text: &str) -> Result<String, String> {
    match text.parse::<Pasted>() {
        Ok(pasted) => Ok(pasted.message.id()),
        Err(PasteError::Length(count)) => {
            Err(format!("that is {count} hex digits, and the ID has 15"))
        }
        Err(error) => Err(error.to_string()),
    }
}

/// From megahertz, with a point or a comma.
pub fn channel(text: &str) -> Option<Channel> {
    let text = text.to_lowercase().replace(',', ".").replace("mhz", "");
    let hz = text.trim().parse::<f64>().ok()? * 1e6;
    let mut channels = Beacon.channels().iter().copied();
    channels.find(|it| (it.hz - hz).abs() < 1.0)
}
