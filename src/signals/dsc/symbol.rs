//! The command symbols that decide a call's layout or its type (M.493 Table A1-3).

/// Also fills the two RX slots between a call and its expansion.
pub const NO_INFORMATION: u8 = 126;

// Formats. `DISTRESS` is a category too.
pub const AREA: u8 = 102;
pub const DISTRESS: u8 = 112;
pub const GROUP: u8 = 114;
pub const ALL_SHIPS: u8 = 116;
pub const INDIVIDUAL: u8 = 120;
/// For national use. On Europe's inland waterways it is ATIS, which names a transmitter.
pub const NATIONAL: u8 = 121;
pub const AUTOMATIC: u8 = 123;

// Categories.
pub const ROUTINE: u8 = 100;
pub const SAFETY: u8 = 108;
pub const URGENCY: u8 = 110;

// First telecommands.
pub const FM: u8 = 100;
pub const POLLING: u8 = 103;
pub const UNABLE_TO_COMPLY: u8 = 104;
pub const END_OF_CALL: u8 = 105;
pub const J3E: u8 = 109;
pub const DISTRESS_ACKNOWLEDGEMENT: u8 = 110;
pub const DISTRESS_RELAY: u8 = 112;
pub const TEST: u8 = 118;
pub const POSITION: u8 = 121;

// Ends of sequence.
pub const ACKNOWLEDGEMENT_REQUESTED: u8 = 117;
pub const ACKNOWLEDGEMENT: u8 = 122;
pub const NO_ACKNOWLEDGEMENT: u8 = 127;

// Marks within a field.
pub const SHIP_POSITION_MARK: u8 = 55;
pub const ODD_DIGITS: u8 = 105;
pub const EVEN_DIGITS: u8 = 106;
pub const DATA_REQUEST: u8 = 110;
