//! Lines on the wire: a body, `*`, four hex digits of CRC-16, and a line end.

use core::fmt::{self, Write};

/// The longest line, without its line end.
pub const MAX_LINE_BYTES: usize = 768;

const CHECKSUM: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740);
const LINE_END: &str = "\r\n";

/// A line with its checksum, ready to send.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line(heapless::String<{ MAX_LINE_BYTES + LINE_END.len() }>);

impl Line {
    /// A body that is too long comes out cut off, with no checksum, so that nobody acts on it.
    pub fn seal(body: impl fmt::Display) -> Self {
        let mut text = heapless::String::new();
        _ = write!(text, "{body}").and_then(|()| {
            let checksum = CHECKSUM.checksum(text.as_bytes());
            write!(text, "*{checksum:04X}{LINE_END}")
        });
        Self(text)
    }

    /// With the line end.
    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }

    /// Without the line end.
    pub fn text(&self) -> &str {
        self.0.trim_end_matches(LINE_END)
    }
}

/// Why a line is not acted on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LineError {
    #[error("the line is longer than {MAX_LINE_BYTES} bytes")]
    TooLong,
    #[error("the line is not UTF-8 text")]
    NotText,
    #[error("the line has no checksum")]
    NoChecksum,
    #[error("the line's checksum is {found:04X}, but should be {expected:04X}")]
    WrongChecksum { found: u16, expected: u16 },
}

/// The body of a line that has no line end, if its checksum is right.
pub fn open(line: &[u8]) -> Result<&str, LineError> {
    if line.len() > MAX_LINE_BYTES {
        return Err(LineError::TooLong);
    }
    let text = str::from_utf8(line).map_err(|_| LineError::NotText)?;
    let (body, digits) = text
        .rsplit_once('*')
        .filter(|(_, digits)| digits.len() == 4)
        .ok_or(LineError::NoChecksum)?;
    let found = u16::from_str_radix(digits, 16).map_err(|_| LineError::NoChecksum)?;
    match CHECKSUM.checksum(body.as_bytes()) {
        expected if expected == found => Ok(body),
        expected => Err(LineError::WrongChecksum { found, expected }),
    }
}

/// Gathers bytes into lines.
#[derive(Clone, Debug, Default)]
pub struct LineReader {
    /// One byte more than a line may have, so that [`open`] can tell an overlong one.
    bytes: heapless::Vec<u8, { MAX_LINE_BYTES + 1 }>,
    is_complete: bool,
}

impl LineReader {
    /// The line that `byte` ends, unchecked and without its line end. Empty lines are skipped.
    pub fn push(&mut self, byte: u8) -> Option<&[u8]> {
        if core::mem::take(&mut self.is_complete) {
            self.bytes.clear();
        }
        if matches!(byte, b'\r' | b'\n') {
            self.is_complete = !self.bytes.is_empty();
        } else {
            _ = self.bytes.push(byte);
        }
        self.is_complete.then_some(&self.bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bodies(bytes: &[u8]) -> Vec<Result<String, LineError>> {
        let mut reader = LineReader::default();
        let read = |&byte| Some(open(reader.push(byte)?).map(String::from));
        bytes.iter().filter_map(read).collect()
    }

    #[test]
    fn the_checksum_has_the_catalogues_check_value() {
        assert_eq!(Line::seal("123456789").as_bytes(), b"123456789*29B1\r\n");
    }

    #[test]
    fn any_line_end_will_do_and_a_star_may_be_in_the_body() {
        let starred = Line::seal("a*b");
        let bytes = format!("\n123456789*29b1\r{}\n\n", starred.text());
        assert_eq!(
            bodies(bytes.as_bytes()),
            [Ok("123456789".into()), Ok("a*b".into())]
        );
    }

    #[test]
    fn a_bad_line_costs_only_itself() {
        let longest = Line::seal("x".repeat(MAX_LINE_BYTES - 5));
        let mut bytes = format!("{}junk\nhello\n123456788*29B1\n", longest.text()).into_bytes();
        bytes.extend(b"\xff*0000\n");
        bytes.extend(longest.as_bytes());
        let read = bodies(&bytes);
        assert_eq!(
            read[..2],
            [Err(LineError::TooLong), Err(LineError::NoChecksum)]
        );
        assert!(matches!(
            read[2],
            Err(LineError::WrongChecksum { found: 0x29B1, .. })
        ));
        assert_eq!(read[3], Err(LineError::NotText));
        assert!(read[4].is_ok());
    }
}
