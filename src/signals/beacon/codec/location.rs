//! The location protocols (T.001 §A3): standard, national and return link service (RLS).

use super::bits::{Bits, LONG_BITS, SHORT_BITS};
use super::details::{Homing, Position, Reader};

pub const STANDARD_MMSI: u64 = 0b0010;
const SHIP_SECURITY: u64 = 0b1100;
/// An offset's seconds when there is none.
const NO_OFFSET: u64 = 0b1111;

#[derive(Clone, Copy, PartialEq)]
enum Family {
    Standard,
    National,
    Rls,
    /// An ELT that is set off in flight. Its coarse position lies as RLS's does.
    InFlight,
}

/// Where a position lies. Pairs are the latitude's and the longitude's.
struct Layout {
    flags: [usize; 2],
    /// The widths and steps, in seconds of arc, of what follows each flag.
    parts: [&'static [(usize, i64)]; 2],
    offsets: [usize; 2],
    offset_minute_bits: usize,
}

impl Family {
    const fn layout(self) -> Layout {
        match self {
            Self::Standard => Layout {
                flags: [65, 75],
                parts: [&[(9, 900)], &[(10, 900)]],
                offsets: [113, 123],
                offset_minute_bits: 5,
            },
            Self::National => Layout {
                flags: [59, 72],
                parts: [&[(7, 3600), (5, 120)], &[(8, 3600), (5, 120)]],
                offsets: [113, 120],
                offset_minute_bits: 2,
            },
            Self::Rls | Self::InFlight => Layout {
                flags: [67, 76],
                parts: [&[(8, 1800)], &[(9, 1800)]],
                offsets: [115, 124],
                offset_minute_bits: 4,
            },
        }
    }
}

/// Its family, its name and the type of beacon. `None` for a spare code.
fn protocol(bits: &Bits) -> Option<(Family, &'static str, Option<&'static str>)> {
    let standard = |kind| (Family::Standard, "standard location", Some(kind));
    let national = |kind| (Family::National, "national location", Some(kind));
    Some(match bits.field(37..=40) {
        STANDARD_MMSI | 0b0110 => standard("EPIRB"),
        0b0111 => standard("PLB"),
        0b0011..=0b0101 => standard("ELT"),
        SHIP_SECURITY => standard("ship security beacon"),
        0b1110 => (Family::Standard, "standard test location", None),
        0b1010 => national("EPIRB"),
        0b1011 => national("PLB"),
        0b1000 => national("ELT"),
        0b1111 => (Family::National, "national test location", None),
        0b1101 => (Family::Rls, "RLS location", None),
        0b1001 => (Family::InFlight, "ELT(DT) location", Some("in-flight ELT")),
        _ => return None,
    })
}

/// Puts the coarse position to its default, as the 15-hex ID has it.
pub fn clear_position(bits: &mut Bits) {
    let Some(layout) = protocol(bits).map(|it| it.0.layout()) else {
        return;
    };
    bits.set(layout.flags[0]..=85, 0);
    for (flag, parts) in layout.flags.into_iter().zip(layout.parts) {
        bits.set(flag + 1..=flag + parts[0].0, u64::MAX);
    }
}

/// Writes a standard location protocol's position, in degrees north and east, or that it has none.
pub fn write_standard_position(bits: &mut Bits, degrees: Option<[f64; 2]>) {
    let layout = Family::Standard.layout();
    clear_position(bits);
    for axis in 0..2 {
        let (flag, at) = (layout.flags[axis], layout.offsets[axis]);
        bits.set(at..=at + 9, 1 << 9 | NO_OFFSET);
        let Some(degrees) = degrees.map(|it| it[axis]) else {
            continue;
        };
        let steps = (degrees.abs() * 900.0).round() as u64;
        let quarters = (steps + 112) / 225;
        let rest = steps.abs_diff(225 * quarters);
        bits.set(flag..=flag, (degrees < 0.0).into());
        bits.set(flag + 1..=flag + layout.parts[axis][0].0, quarters);
        bits.set(at..=at, (steps >= 225 * quarters).into());
        bits.set(at + 1..=at + 9, (rest / 15) << 4 | (rest % 15));
    }
}

pub fn read(reader: &mut Reader) {
    let Some((family, name, beacon_type)) = protocol(reader.bits) else {
        reader.details.protocol = "spare location";
        reader.note(37..=40, "Protocol", "spare location");
        if reader.last >= SHORT_BITS {
            reader.raw(107..=reader.last.min(132), "Spare");
        }
        return reader.raw(41..=85, "Identity");
    };
    (reader.details.protocol, reader.details.beacon_type) = (name, beacon_type);
    reader.note(37..=40, "Protocol", name);
    match family {
        Family::Standard => standard_identity(reader),
        Family::National => reader.details.serial = Some(reader.number(41..=58, "Serial number")),
        Family::Rls => rls_identity(reader),
        Family::InFlight => reader.raw(41..=66, "Identity"),
    }
    let layout = family.layout();
    let coarse = [0, 1].map(|axis| reader.coordinate(axis, layout.flags[axis], layout.parts[axis]));
    let has_offsets = reader.last >= SHORT_BITS && supplement(reader, family);
    let offsets = has_offsets.then(|| [0, 1].map(|axis| offset(reader, &layout, axis)));
    if has_offsets && family == Family::National {
        reader.raw(127..=132, "National use");
    }
    let (offsets, step) = match offsets {
        Some([Some(north), Some(east)]) => ([north, east], 4),
        _ => ([0, 0], layout.parts[0].last().map_or(0, |part| part.1)),
    };
    let arcsec = [0, 1].map(|axis| coarse[axis].0 * (coarse[axis].1 + offsets[axis]));
    reader.details.position = Position::new(arcsec, step as u32);
}

fn standard_identity(reader: &mut Reader) {
    match reader.bits.field(37..=40) {
        STANDARD_MMSI | SHIP_SECURITY => {
            reader.mmsi(41..=60, reader.bits.field(41..=60) as u32);
            let number = reader.number(61..=64, "Beacon number");
            reader.details.beacon_number = Some(number.to_string());
        }
        0b0110 | 0b0111 | 0b0100 => {
            reader.details.certificate = Some(reader.number(41..=50, "Certificate"));
            reader.details.serial = Some(reader.number(51..=64, "Serial number"));
        }
        _ => reader.raw(41..=64, "Identity"),
    }
}

fn rls_identity(reader: &mut Reader) {
    let (kind, has_mmsi) = (reader.bits.field(41..=42), reader.bits.field(43..=46) == 15);
    let (beacon_type, series) = match kind {
        0 if !has_mmsi => ("ELT", 2000),
        0 | 1 => ("EPIRB", 1000),
        2 => ("PLB", 3000),
        _ => ("test beacon", 0),
    };
    reader.note(41..=42, "Type", beacon_type);
    reader.details.beacon_type = Some(beacon_type);
    if has_mmsi {
        reader.raw(43..=46, "Fixed");
        reader.mmsi(47..=66, reader.bits.field(47..=66) as u32);
        reader.details.beacon_number = ["first", "second"].get(kind as usize).map(|&it| it.into());
    } else {
        let certificate = series + reader.bits.field(43..=52) as u32;
        reader.note(43..=52, "Certificate", certificate);
        reader.details.certificate = Some(certificate);
        reader.details.serial = Some(reader.number(53..=66, "Serial number"));
    }
}

/// Reads what lies between the first code and the offsets, and says whether those follow.
fn supplement(reader: &mut Reader, family: Family) -> bool {
    let mut has_offsets = reader.last == LONG_BITS;
    let gnss_bit = match family {
        Family::Standard => {
            reader.raw(107..=110, "Fixed");
            111
        }
        Family::National => {
            reader.raw(107..=109, "Fixed");
            has_offsets &= reader.flag(110, "Has offsets", ["no", "yes"]);
            111
        }
        Family::Rls => 107,
        Family::InFlight => {
            reader.raw(107..=reader.last.min(132), "Flight data");
            return false;
        }
    };
    reader.gnss(gnss_bit);
    let homing = [Homing::Not121, Homing::Mhz121][usize::from(reader.bits.bit(gnss_bit + 1))];
    reader.homing(gnss_bit + 1..=gnss_bit + 1, homing);
    if family == Family::Rls {
        let replies = ["none", "manual", "automatic", "automatic and manual"];
        let pair = |first| reader.bits.field(first..=first + 1) as usize;
        let [accepted, received, provider] = [109, 111, 113].map(pair);
        reader.note(109..=110, "Replies accepted", replies[accepted]);
        reader.note(111..=112, "Replies received", replies[received]);
        if has_offsets {
            let provider = ["spare", "Galileo", "GLONASS", "BDS"][provider];
            reader.note(113..=114, "Return link", provider);
        }
    } else if reader.last == LONG_BITS && !has_offsets {
        reader.raw(113..=132, "National use");
    }
    has_offsets
}

/// In seconds of arc, to add to the coarse magnitude.
fn offset(reader: &mut Reader, layout: &Layout, axis: usize) -> Option<i64> {
    let (first, bits) = (layout.offsets[axis], reader.bits);
    let last = first + layout.offset_minute_bits + 4;
    let (minutes, steps) = (
        bits.field(first + 1..=last - 4),
        bits.field(last - 3..=last),
    );
    let (sign, mark) = [(-1, '-'), (1, '+')][usize::from(bits.bit(first))];
    let offset = (steps != NO_OFFSET).then_some(sign * (60 * minutes + 4 * steps) as i64);
    let value = offset.map_or("none".into(), |_| {
        format!("{mark}{minutes}′{:02}″", 4 * steps)
    });
    reader.note(
        first..=last,
        ["Latitude offset", "Longitude offset"][axis],
        value,
    );
    offset
}
