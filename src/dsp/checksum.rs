//! The checksum of NMEA 0183, which GPS receivers and DSC radios both speak.

/// The exclusive or of the bytes between a sentence's `$` and its `*`.
pub fn nmea_checksum(body: &str) -> u8 {
    body.bytes().fold(0, |sum, byte| sum ^ byte)
}
