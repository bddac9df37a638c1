//! Passing over what is not audio: tags, padding and junk.

use std::io;

use super::input::ByteSource;
use super::mark::{MARK_BYTES, Mark};
use super::mpeg_header;

const ID3V1_BYTES: u64 = 128;

/// Passes everything up to the mark of another file.
pub(super) fn skip_part(input: &mut ByteSource) -> io::Result<()> {
    while let count @ 1.. = input.peek_in_part(1)?.len() {
        input.consume(count);
    }
    Ok(())
}

/// Passes ID3 and APE tags, which may stand before, after or between files.
pub(super) fn skip_tags(input: &mut ByteSource) -> io::Result<()> {
    while let Some(bytes) = tag_bytes(input.peek(MARK_BYTES + 8)?) {
        if !input.skip(bytes)? {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
    }
    Ok(())
}

/// The length of the tag that begins here, if one does.
pub(super) fn tag_bytes(bytes: &[u8]) -> Option<u64> {
    if Mark::at_start(bytes) == Some(Mark::Id3) {
        let body = bytes[6..10]
            .iter()
            .fold(0, |sum, &byte| sum << 7 | u64::from(byte));
        let has_footer = bytes[5] & 0x10 != 0;
        Some(body + if has_footer { 20 } else { 10 })
    } else if let Some(header) = bytes.strip_prefix(b"APETAGEX") {
        let body = u32::from_le_bytes(*header.get(4..)?.first_chunk()?);
        let is_header = header.get(15)? & 0x20 != 0;
        Some(32 + if is_header { body.into() } else { 0 })
    } else {
        bytes.starts_with(b"TAG").then_some(ID3V1_BYTES)
    }
}

pub(super) struct Junk {
    pub bytes: u64,
    /// All zeros, as padding is.
    pub is_blank: bool,
}

/// Passes at least a byte, and then all up to a mark, a run of MPEG frames, or `wanted`.
pub(super) fn skip_junk(
    input: &mut ByteSource,
    wanted: Option<&[u8]>,
    limit_bytes: Option<u64>,
) -> io::Result<Junk> {
    let (start, mut is_blank) = (input.position(), true);
    let first_wanted = wanted.map_or(mpeg_header::SYNC, |wanted| wanted[0]);
    loop {
        let bytes = input.position() - start;
        let is_found = bytes > 0
            && (wanted.is_some_and(|wanted| {
                input
                    .peek(wanted.len())
                    .is_ok_and(|next| next.starts_with(wanted))
            }) || mpeg_header::begins_at(input, 0)?);
        let ahead = input.peek_in_part(1)?;
        if is_found || ahead.is_empty() || limit_bytes.is_some_and(|limit| bytes >= limit) {
            return Ok(Junk { bytes, is_blank });
        }
        let step = memchr::memchr2(mpeg_header::SYNC, first_wanted, &ahead[1..])
            .map_or(ahead.len(), |at| at + 1);
        is_blank = is_blank && ahead[..step].iter().all(|&byte| byte == 0);
        input.consume(step);
    }
}
