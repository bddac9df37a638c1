//! One record in flash: a tag, a length, the payload, a CRC-32, and padding to eight bytes.

use embedded_storage::nor_flash::NorFlash;

use crate::unit::protocol::CRC_32;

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

pub struct Record<'a> {
    pub tag: u8,
    pub payload: &'a [u8],
    pub flaw: Option<Flaw>,
}

/// One wrong bit, which has been put right in what was read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    /// It is in the last byte written, and still blank: the power may have failed just then.
    Unfinished,
    Flipped,
}

/// How far a record reaches from its start, without its padding.
pub const fn extent(payload_bytes: u8) -> u32 {
    (HEAD_BYTES + payload_bytes as usize + CRC_BYTES) as u32
}

/// The record at `offset`, if one lies between there and `end` with one wrong bit at most. Over
/// these lengths CRC-32 has a Hamming distance of five, so three wrong bits can't pass for one.
pub fn read<'a>(
    flash: &mut impl NorFlash,
    offset: u32,
    end: u32,
    buffer: &'a mut Buffer,
) -> Result<Option<Record<'a>>, MemoryError> {
    read_bytes(flash, offset, &mut buffer[..ALIGN as usize])?;
    if buffer[0] == BLANK {
        return Ok(None);
    }
    let [tag, stored_length, ..] = *buffer;
    // Noise is passed over quickly, so that a start stays within the watchdog's time.
    let is_tag_near = TAGS.iter().any(|known| (known ^ tag).count_ones() <= 1);
    let length_errors = (0..8).map(|bit| 1 << bit).filter(|_| TAGS.contains(&tag));
    for length_error in core::iter::once(0).chain(length_errors) {
        let length = stored_length ^ length_error;
        let size = size(length.into());
        if offset + size > end {
            continue;
        }
        read_bytes(flash, offset, &mut buffer[..size as usize])?;
        buffer[1] = length;
        let bytes = &mut buffer[..extent(length) as usize];
        let flaw = match (syndrome(bytes), length_error) {
            (0, 0) => None,
            (0, _) => Some(Flaw::Flipped),
            (syndrome, 0) if is_tag_near => match correct(bytes, syndrome) {
                Some(flaw) if bytes[1] == length => Some(flaw),
                _ => continue,
            },
            _ => continue,
        };
        return Ok(Some(Record {
            tag: buffer[0],
            payload: &buffer[HEAD_BYTES..][..length.into()],
            flaw,
        }));
    }
    Ok(None)
}

/// The CRC as computed, less the CRC as stored.
fn syndrome(bytes: &[u8]) -> u32 {
    let (covered, stored) = bytes.split_last_chunk().expect("a record ends in its CRC");
    CRC_32.checksum(covered) ^ u32::from_le_bytes(*stored)
}

/// Meggitt decoding: a wrong last bit leaves the syndrome's top bit, and each earlier one leaves
/// that shifted once more through the CRC's register.
fn correct(bytes: &mut [u8], syndrome: u32) -> Option<Flaw> {
    let polynomial = CRC_32.algorithm.poly.reverse_bits();
    let shifted = |&it: &u32| Some((it >> 1) ^ ((it & 1) * polynomial));
    let syndromes = core::iter::successors(Some(1 << 31), shifted);
    let (bit, _) = ((0..bytes.len() * 8).rev().zip(syndromes)).find(|&(_, it)| it == syndrome)?;
    let (index, mask) = (bit / 8, 1 << (bit % 8));
    let is_unfinished =
        bytes[index] & mask != 0 && bytes[index + 1..].iter().all(|&it| it == BLANK);
    bytes[index] ^= mask;
    Some(if is_unfinished {
        Flaw::Unfinished
    } else {
        Flaw::Flipped
    })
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
    flash
        .write(offset, &record[..size])
        .map_err(|_| MemoryError::Failed)?;
    read_bytes(flash, offset, &mut found[..size])?;
    if found == record {
        Ok(())
    } else {
        Err(MemoryError::Failed)
    }
}

/// The version of the layout. A header keeps its form in every version.
pub const MEMORY_FORMAT: u8 = 1;

pub const HEADER: u8 = b'H';
pub const SETTING: u8 = b'S';
pub const SETTINGS_CRC: u8 = b'C';
pub const PERSISTENT: u8 = b'L';
pub const ENTRY: u8 = b'E';
const TAGS: [u8; 5] = [HEADER, SETTING, SETTINGS_CRC, PERSISTENT, ENTRY];

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum MemoryError {
    #[error("the unit's memory is in format {0}, and this ch70 reads {MEMORY_FORMAT}; update ch70")]
    Newer(u8),
    #[error("this is not a unit's memory: it has {found} bytes, not {expected}")]
    WrongSize { found: usize, expected: usize },
    #[error("the unit's memory can't be read or written")]
    Failed,
}
