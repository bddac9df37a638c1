//! A beacon's message, or as much of it as is known.

use super::bits::{Bits, FrameSync, LONG_BITS, SHORT_BITS, SYNC_BITS};
use super::details::{Details, Reader};
use super::{bch, location, user};
use crate::signals::dsc::{Mmsi, country};

/// How much of a message is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extent {
    /// Bits 26 to 85, from a 15-hex ID.
    Id,
    /// Bits 25 to 106, which the first code protects.
    FirstField,
    /// To bit 112: a short message, or a long one that a self-test stops there.
    Short,
    Long,
}

impl Extent {
    pub const fn last_bit(self) -> usize {
        match self {
            Self::Id => 85,
            Self::FirstField => 106,
            Self::Short => SHORT_BITS,
            Self::Long => LONG_BITS,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BeaconMessage {
    /// Zero outside the extent.
    bits: Bits,
    extent: Extent,
}

impl BeaconMessage {
    /// Takes the bits as they are, whether or not the codes hold.
    pub fn new(mut bits: Bits, extent: Extent) -> Self {
        bits.set(1..=SYNC_BITS, 0);
        bits.set(extent.last_bit() + 1..=LONG_BITS, 0);
        Self { bits, extent }
    }

    /// Short or long as bit 25 says, with its check bits written.
    pub fn sealed(mut bits: Bits) -> Self {
        bch::FIRST.seal(&mut bits);
        bch::SECOND.seal(&mut bits);
        Self::new(
            bits,
            [Extent::Short, Extent::Long][usize::from(bits.bit(25))],
        )
    }

    /// A short message of a ship's first EPIRB, which can start automatically.
    pub fn maritime_user(mmsi: Mmsi, has_homer: bool) -> Self {
        let mut bits = Bits::ZEROS;
        bits.flip(26);
        bits.set(27..=36, (mmsi.number() / 1_000_000).into());
        bits.set(37..=39, user::MARITIME);
        let characters = format!("{:06}0", mmsi.number() % 1_000_000);
        for (character, first) in characters.bytes().zip((40..).step_by(6)) {
            bits.set(first..=first + 5, user::baudot(character));
        }
        bits.set(84..=85, has_homer.into());
        bits.flip(108);
        Self::sealed(bits)
    }

    /// A long message of a ship's first EPIRB, with its own GNSS. Degrees are north and east.
    pub fn standard_location(mmsi: Mmsi, has_homer: bool, degrees: Option<[f64; 2]>) -> Self {
        let mut bits = Bits::ZEROS;
        bits.flip(25);
        bits.set(27..=36, (mmsi.number() / 1_000_000).into());
        bits.set(37..=40, location::STANDARD_MMSI);
        bits.set(41..=60, (mmsi.number() % 1_000_000).into());
        bits.set(107..=112, 0b11_0110 | u64::from(has_homer));
        location::write_standard_position(&mut bits, degrees);
        Self::sealed(bits)
    }

    pub const fn extent(&self) -> Extent {
        self.extent
    }

    pub const fn bits(&self) -> &Bits {
        &self.bits
    }

    /// As it is sent, from bit 1.
    pub fn frame(&self, sync: FrameSync) -> Vec<bool> {
        let mut bits = self.bits;
        bits.set(1..=SYNC_BITS, sync.pattern());
        (1..=self.extent.last_bit())
            .map(|it| bits.bit(it))
            .collect()
    }

    /// Bits 25 onward. `None` unless they are all known.
    pub fn hex(&self) -> Option<String> {
        (self.extent >= Extent::Short).then(|| self.bits.hex(25..=self.extent.last_bit()))
    }

    /// The 15-hex ID, which is on the label and in the registry.
    pub fn id(&self) -> String {
        let mut bits = self.bits;
        if !bits.bit(26) {
            location::clear_position(&mut bits);
        }
        bits.hex(26..=85)
    }

    pub fn details(&self) -> Details {
        let mut reader = Reader {
            bits: &self.bits,
            last: self.extent.last_bit(),
            details: Details::default(),
        };
        if self.extent > Extent::Id {
            reader.flag(25, "Format", ["short", "long"]);
            reader.raw(86..=106, "BCH-1");
        }
        if self.extent == Extent::Long {
            reader.raw(133..=144, "BCH-2");
        }
        let is_user = reader.flag(26, "Protocol family", ["location", "user"]);
        let code = self.bits.field(27..=36) as u16;
        (reader.details.country_code, reader.details.country) = (code, country(code));
        let name = country(code).unwrap_or("not allotted");
        reader.note(27..=36, "Country", format!("{code}, {name}"));
        match is_user {
            true => user::read(&mut reader),
            false => location::read(&mut reader),
        }
        reader.details.fields.sort_by_key(|it| *it.bits.start());
        reader.details
    }
}
