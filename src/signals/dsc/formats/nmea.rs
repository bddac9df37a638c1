//! A received call as the `DSC` and `DSE` sentences of IEC 61162-1.

use super::call;
use crate::dsp::nmea_checksum;
use crate::signals::dsc::call::Call;
use crate::signals::dsc::field::{self, Key};
use crate::signals::dsc::heard::Heard;
use crate::signals::dsc::symbol::*;

/// A sentence has at most 82 characters, of which a `DSE` leaves this many for its data.
const MAX_DSE_DATA: usize = 52;

/// The sentences, without their CR LF. A damaged call has none: a plotter would believe it.
/// Nor has one with no sender's MMSI, such as ATIS, since a plotter files each call under that.
pub fn nmea(heard: &Heard) -> Vec<String> {
    let Some(call) = call(heard).filter(|call| call.from().is_some()) else {
        return Vec::new();
    };
    let command = |key| call.command(key).map(command_digits).unwrap_or_default();
    let number = |key| call.field(key).map(digits).unwrap_or_default();
    let either = |one: String, other: String| if one.is_empty() { other } else { one };

    let sender = number(Key::From);
    let expansions = expansion_data(&call);
    let phone = call.field(Key::Phone).map(|symbols| {
        let padding = usize::from(symbols[0] == ODD_DIGITS);
        digits(&symbols[1..]).chars().skip(padding).collect()
    });
    // An alert's nature stands where other calls have their first telecommand.
    let (category, telecommand, nature) = match call.format() {
        DISTRESS => (
            command_digits(DISTRESS),
            command(Key::Nature),
            String::new(),
        ),
        _ => [Key::Category, Key::FirstTelecommand, Key::Nature]
            .map(command)
            .into(),
    };
    let (acknowledgement, kind) = match call.end() {
        ACKNOWLEDGEMENT_REQUESTED if is_query(&call) => ("R", 'Q'),
        ACKNOWLEDGEMENT_REQUESTED => ("R", 'A'),
        ACKNOWLEDGEMENT => ("B", 'R'),
        _ => ("S", 'A'),
    };
    let fields = [
        command(Key::Format),
        sender.clone(),
        category,
        telecommand,
        either(command(Key::Mode), command(Key::SecondTelecommand)),
        number(Key::Position)
            + &number(Key::ShipPosition)
            + &number(Key::Receive)
            + &number(Key::Transmit),
        either(number(Key::Time), phone.unwrap_or_default()),
        number(Key::Casualty),
        nature,
        acknowledgement.into(),
        if expansions.is_empty() { "" } else { "E" }.into(),
    ];

    let count = expansions.len();
    let mut sentences = vec![sentence(&format!("CDDSC,{}", fields.join(",")))];
    for (index, data) in (1..).zip(&expansions) {
        sentences.push(sentence(&format!(
            "CDDSE,{count},{index},{kind},{sender}{data}"
        )));
    }
    sentences
}

/// Whether the expansion asks for data. One that carries data is no query, whatever the call asks.
fn is_query(call: &Call) -> bool {
    call.expansion()
        .is_some_and(|symbols| symbols.contains(&DATA_REQUEST))
}

/// The `,specifier,data` pairs of each `DSE` sentence.
fn expansion_data(call: &Call) -> Vec<String> {
    let symbols = call.expansion().unwrap_or_default();
    let mut sentences: Vec<String> = Vec::new();
    for field in field::expansion_fields(&field::readable(symbols)) {
        if !Key::EXPANSIONS.contains(&field.key) {
            continue;
        }
        let (specifier, data) = (symbols[field.range.start], &symbols[field.range][1..]);
        let pair = format!(",{},{}", command_digits(specifier), digits(data));
        match sentences.last_mut() {
            _ if pair.len() > MAX_DSE_DATA => (),
            Some(last) if last.len() + pair.len() <= MAX_DSE_DATA => last.push_str(&pair),
            _ => sentences.push(pair),
        }
    }
    sentences
}

/// A command loses its leading 1. Digits in its place would pass for another command.
fn command_digits(symbol: u8) -> String {
    symbol
        .checked_sub(100)
        .map(|rest| format!("{rest:02}"))
        .unwrap_or_default()
}

/// Empty unless every symbol is digits, as where a field has "no information".
fn digits(symbols: &[u8]) -> String {
    let pairs = symbols
        .iter()
        .map(|&pair| (pair < 100).then(|| format!("{pair:02}")));
    pairs.collect::<Option<_>>().unwrap_or_default()
}

fn sentence(body: &str) -> String {
    let checksum = nmea_checksum(body);
    format!("${body}*{checksum:02X}")
}
