//! Calls from 338765430, written out from the standard's tables.

/// The moored-vessel alarm, to 366123450.
pub const ALARM: [u8; 22] = [
    120, 120, 36, 61, 23, 45, 0, 100, 33, 87, 65, 43, 0, 126, 126, 126, 126, 126, 126, 126, 126,
    127,
];

/// A test call to 366123450.
pub const TEST_CALL: [u8; 22] = [
    120, 120, 36, 61, 23, 45, 0, 108, 33, 87, 65, 43, 0, 118, 126, 126, 126, 126, 126, 126, 126,
    117,
];
