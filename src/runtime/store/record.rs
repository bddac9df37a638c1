//! One record in flash: a tag, a length, the payload, a CRC-32, and padding to eight bytes.

use embedded_storage::nor_flash::NorFlash;

use super::MemoryError;
use crate::link::CRC_32;

/// Records start on multiples of this.
pub const ALIGN: u32 = 8;
pub const BLANK: u8 = 0xFF;
const HEAD_BYTES: usize = 2;
const CRC_BYTES: usize = 4;

pub type Buffer = [u8; size(u8::MAX as usize) as usize];
pub const EMPTY_BUFFER: Buffer = [BLANK; _];

/// The room that a record takes.
pub const fn size(payload_bytes: usize) -> u32 {
    ((HEAD_BYTES + payload_bytes + CRC_BYTES) as u32).next_multiple_of(ALIGN)
}

pub fn read_bytes(
    flash: &mut impl NorFlash,
    offset: u32,
    bytes: &mut [u8],
) -> Result<(), MemoryError> {
    flash.read(offset, bytes).map_err(|_| MemoryError::Failed)
}

/// The tag and payload at `offset`, if a whole record lies between there and `end`.
pub fn read<'a>(
    flash: &mut impl NorFlash,
    offset: u32,
    end: u32,
    buffer: &'a mut Buffer,
) -> Result<Option<(u8, &'a [u8])>, MemoryError> {
    read_bytes(flash, offset, &mut buffer[..ALIGN as usize])?;
    let (tag, length) = (buffer[0], usize::from(buffer[1]));
    if tag == BLANK || offset + size(length) > end {
        return Ok(None);
    }
    read_bytes(flash, offset, &mut buffer[..size(length) as usize])?;
    let (covered, rest) = buffer.split_at(HEAD_BYTES + length);
    let is_whole = rest[..CRC_BYTES] == CRC_32.checksum(covered).to_le_bytes();
    Ok(is_whole.then_some((tag, &covered[HEAD_BYTES..])))
}

/// Writes a record, and reads it back: worn flash can fail without saying so.
pub fn write(
    flash: &mut impl NorFlash,
    offset: u32,
    tag: u8,
    payload: &[u8],
) -> Result<(), MemoryError> {
    let length = u8::try_from(payload.len()).map_err(|_| MemoryError::Failed)?;
    let (mut record, mut found) = (EMPTY_BUFFER, EMPTY_BUFFER);
    let (covered, rest) = record.split_at_mut(HEAD_BYTES + payload.len());
    covered[..HEAD_BYTES].copy_from_slice(&[tag, length]);
    covered[HEAD_BYTES..].copy_from_slice(payload);
    rest[..CRC_BYTES].copy_from_slice(&CRC_32.checksum(covered).to_le_bytes());

    let size = size(payload.len()) as usize;
    (flash.write(offset, &record[..size])).map_err(|_| MemoryError::Failed)?;
    read_bytes(flash, offset, &mut found[..size])?;
    if found == record {
        Ok(())
    } else {
        Err(MemoryError::Failed)
    }
}
