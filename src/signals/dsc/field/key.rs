//! The fields that a call can have, and how each is named.

use super::code::{self, Code};

/// One field of a call or of its M.821 expansion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    /// Both format specifiers.
    Format,
    To,
    Area,
    Category,
    From,
    FirstTelecommand,
    SecondTelecommand,
    Casualty,
    Nature,
    Duration,
    /// The called station's receive channel or frequency.
    Receive,
    Transmit,
    /// The 55 and the position that an MF/HF call may have in place of frequencies.
    ShipPosition,
    Position,
    /// The 126 that pads a position to the length of two frequencies.
    Filler,
    Time,
    Mode,
    Phone,
    /// Whatever the standard's layouts don't account for.
    Unparsed,
    End,
    PositionDecimals,
    PositionSource,
    Speed,
    Course,
    StationName,
    AreaDecimals,
    Persons,
}

impl Key {
    /// A call's fields. Whichever of them a call has, it sends them in this order.
    pub const CALL: [Self; 20] = [
        Self::Format,
        Self::To,
        Self::Area,
        Self::Category,
        Self::From,
        Self::FirstTelecommand,
        Self::SecondTelecommand,
        Self::Casualty,
        Self::Nature,
        Self::Duration,
        Self::Receive,
        Self::Transmit,
        Self::ShipPosition,
        Self::Position,
        Self::Filler,
        Self::Time,
        Self::Mode,
        Self::Phone,
        Self::Unparsed,
        Self::End,
    ];

    /// An expansion's fields, in the order of their specifiers, 100 to 106.
    pub const EXPANSIONS: [Self; 7] = [
        Self::PositionDecimals,
        Self::PositionSource,
        Self::Speed,
        Self::Course,
        Self::StationName,
        Self::AreaDecimals,
        Self::Persons,
    ];

    /// As JSON has it. Once released, a name never changes.
    pub const fn name(self) -> &'static str {
        self.wording()[0]
    }

    /// As a person reads it.
    pub const fn label(self) -> &'static str {
        self.wording()[1]
    }

    /// A value as it should be typed.
    pub const fn example(self) -> &'static str {
        self.wording()[2]
    }

    /// The assigned values, if the field is picked from a list.
    pub const fn choices(self) -> &'static [Code] {
        match self {
            Self::Format => code::FORMATS,
            Self::Category => code::CATEGORIES,
            Self::FirstTelecommand => code::FIRST_TELECOMMANDS,
            Self::SecondTelecommand => code::SECOND_TELECOMMANDS,
            Self::Nature => code::NATURES,
            Self::Mode => code::MODES,
            Self::Filler => code::FILLERS,
            Self::End => code::ENDS,
            _ => &[],
        }
    }

    pub const fn is_identity(self) -> bool {
        matches!(self, Self::To | Self::From | Self::Casualty)
    }

    /// Whether `text` is this field's name, whatever its case and punctuation.
    pub fn is_named(self, text: &str) -> bool {
        code::is_alike(self.name(), text)
    }

    /// The symbol that opens this field of an expansion.
    pub(super) fn specifier(self) -> Option<u8> {
        (100..)
            .zip(Self::EXPANSIONS)
            .find_map(|(symbol, key)| (key == self).then_some(symbol))
    }

    pub(super) fn of_specifier(symbol: u8) -> Option<Self> {
        Self::EXPANSIONS
            .get(usize::from(symbol.checked_sub(100)?))
            .copied()
    }

    #[rustfmt::skip]
    const fn wording(self) -> [&'static str; 3] {
        match self {
            Self::Format => ["format", "Format", "individual"],
            Self::To => ["to", "To", "366123450"],
            Self::Area => ["area", "Area", "44N 003E, 5 south, 8 east"],
            Self::Category => ["category", "Category", "routine"],
            Self::From => ["from", "From", "338765430"],
            Self::FirstTelecommand => ["first_telecommand", "First telecommand", "fm"],
            Self::SecondTelecommand => ["second_telecommand", "Second telecommand", "none"],
            Self::Casualty => ["casualty", "Vessel in distress", "338765430"],
            Self::Nature => ["nature", "Nature of distress", "flooding"],
            Self::Receive => ["receive", "Receive on", "channel 72"],
            Self::Transmit => ["transmit", "Transmit on", "2182.0 kHz"],
            Self::ShipPosition => ["ship_position", "Caller's position", "47 36N 122 20W"],
            Self::Position => ["position", "Position", "47 36N 122 20W"],
            Self::Filler => ["filler", "Filler", "none"],
            Self::Time => ["time", "Time of position", "14:05"],
            Self::Mode => ["mode", "Mode to follow", "fm"],
            Self::Duration => ["duration", "Length of call", "00:03:25"],
            Self::Phone => ["phone", "Phone number", "2065550123"],
            Self::Unparsed => ["unparsed", "Other symbols", "symbols 1 2 126"],
            Self::End => ["end", "End", "acknowledgement-requested"],
            Self::PositionDecimals => ["position_decimals", "Position's decimals", ".2500 .7500"],
            Self::PositionSource => ["position_source", "Position's source", "gps 1.2 wgs84"],
            Self::Speed => ["speed_kn", "Speed", "6.5"],
            Self::Course => ["course_deg", "Course", "270.0"],
            Self::StationName => ["station_name", "Station name", "SEA OTTER"],
            Self::AreaDecimals => ["area_detail", "Area's detail", "10.25 20.50 30.00 45.00 6.5 270.0"],
            Self::Persons => ["persons", "Persons aboard", "4"],
        }
    }
}
