//! The user protocols (T.001 §A2), and user-location, which is their long form.

use std::ops::RangeInclusive;

use super::bits::{Bits, LONG_BITS, SHORT_BITS};
use super::details::{Homing, Position, Reader};

/// Modified Baudot (Table A3), by its six bits. `?` is no character.
const BAUDOT: &[u8; 64] = b"?5?9??????4?80??3????6?/-2??71???T?O HNM?LRGIPCVEZDBSYFXAWJ?UQK?";
const EMERGENCIES: [&str; 9] = [
    "unspecified",
    "fire or explosion",
    "flooding",
    "collision",
    "grounding",
    "listing",
    "sinking",
    "adrift",
    "abandoning ship",
];

pub const MARITIME: u64 = 0b010;
const CALL_SIGN: u64 = 0b110;
const SERIAL: u64 = 0b011;
const AVIATION: u64 = 0b001;
const NATIONAL: u64 = 0b100;
const TEST: u64 = 0b111;
const ORBITOGRAPHY: u64 = 0b000;

pub fn read(reader: &mut Reader) {
    let code = reader.bits.field(37..=39);
    let (protocol, beacon_type) = match code {
        MARITIME => ("maritime user", Some("EPIRB")),
        CALL_SIGN => ("radio call sign user", Some("EPIRB")),
        SERIAL => ("serial user", None),
        AVIATION => ("aviation user", Some("ELT")),
        NATIONAL => ("national user", None),
        TEST => ("test user", None),
        ORBITOGRAPHY => ("orbitography", None),
        _ => ("reserved for second-generation beacons", None),
    };
    (reader.details.protocol, reader.details.beacon_type) = (protocol, beacon_type);
    reader.note(37..=39, "Protocol", protocol);
    match code {
        MARITIME | CALL_SIGN => ship(reader, code),
        SERIAL => serial(reader),
        AVIATION => reader.raw(40..=83, "Identity"),
        _ => reader.raw(40..=85, "Identity"),
    }
    if matches!(code, MARITIME | CALL_SIGN | SERIAL | AVIATION) {
        let kinds = [Homing::None, Homing::Mhz121, Homing::Sart, Homing::Other];
        reader.homing(84..=85, kinds[reader.bits.field(84..=85) as usize]);
    }
    let is_own_layout = matches!(code, NATIONAL | ORBITOGRAPHY);
    match (reader.last, reader.bits.bit(25)) {
        (LONG_BITS, _) if is_own_layout => reader.raw(107..=132, "National use"),
        (LONG_BITS, _) => position(reader),
        (SHORT_BITS, false) if !is_own_layout => emergency(reader),
        (SHORT_BITS, _) => reader.raw(107..=112, "Unprotected"),
        _ => {}
    }
}

/// The code of a character that Baudot has.
pub fn baudot(character: u8) -> u64 {
    BAUDOT.iter().position(|&it| it == character).unwrap_or(0) as u64
}

fn text(bits: &Bits, numbers: RangeInclusive<usize>) -> String {
    let character = |first| char::from(BAUDOT[bits.field(first..=first + 5) as usize]);
    numbers.step_by(6).map(character).collect()
}

fn ship(reader: &mut Reader, code: u64) {
    let bits = reader.bits;
    let digit = |first| char::from(b"0123456789 ?????"[bits.field(first..=first + 3) as usize]);
    let name = match code {
        MARITIME => text(bits, 40..=75),
        _ => text(bits, 40..=63) + &String::from_iter([64, 68, 72].map(digit)),
    };
    match name.parse() {
        Ok(digits) if code == MARITIME => reader.mmsi(40..=75, digits),
        _ => {
            reader.note(40..=75, "Call sign", name.trim());
            reader.details.call_sign = Some(name.trim().into());
        }
    }
    let number = text(bits, 76..=81);
    reader.note(76..=81, "Beacon number", &number);
    reader.details.beacon_number = Some(number);
    reader.raw(82..=83, "Spare");
}

fn serial(reader: &mut Reader) {
    let (beacon_type, has_serial) = match reader.bits.field(40..=42) {
        0b010 => ("float-free EPIRB", true),
        0b100 => ("non-float-free EPIRB", true),
        0b110 => ("PLB", true),
        0b000 => ("ELT", true),
        0b001 | 0b011 => ("ELT", false),
        _ => ("beacon of a spare type", false),
    };
    reader.note(40..=42, "Type", beacon_type);
    reader.details.beacon_type = Some(beacon_type);
    let has_certificate = reader.flag(43, "Has certificate", ["no", "yes"]);
    if has_serial {
        reader.details.serial = Some(reader.number(44..=63, "Serial number"));
        reader.raw(64..=73, "National use");
    } else {
        reader.raw(44..=73, "Identity");
    }
    if has_certificate {
        reader.details.certificate = Some(reader.number(74..=83, "Certificate"));
    } else {
        reader.raw(74..=83, "National use");
    }
}

fn emergency(reader: &mut Reader) {
    let has_code = reader.flag(107, "Has emergency code", ["no", "yes"]);
    let is_automatic = reader.flag(108, "Activation", ["manual", "automatic or manual"]);
    reader.details.can_start_automatically = Some(is_automatic);
    let is_epirb = (reader.details.beacon_type).is_some_and(|it| it.ends_with("EPIRB"));
    match EMERGENCIES.get(reader.bits.field(109..=112) as usize) {
        Some(&emergency) if has_code && is_epirb => {
            reader.note(109..=112, "Emergency", emergency);
            reader.details.emergency = Some(emergency);
        }
        _ if has_code => reader.raw(109..=112, "Emergency"),
        _ => reader.raw(109..=112, "National use"),
    }
}

fn position(reader: &mut Reader) {
    reader.gnss(107);
    let north = reader.coordinate(0, 108, &[(7, 3600), (4, 240)]);
    let east = reader.coordinate(1, 120, &[(8, 3600), (4, 240)]);
    reader.details.position = Position::new([north, east].map(|(sign, size)| sign * size), 240);
}
