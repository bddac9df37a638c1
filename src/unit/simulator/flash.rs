//! NOR flash in RAM, as strict as the real thing, with a supply that can fail at any byte.

use std::ops::Range;

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash, check_erase, check_read, check_write,
};

use crate::unit::store::MemoryError;

/// As in the reference firmware, so that the two have the same image.
pub const MEMORY_BYTES: usize = 2 * BANK_BYTES;
const BANK_BYTES: usize = 16 * 1024;

#[derive(Clone, Debug)]
pub struct SimulatedFlash {
    bytes: Vec<u8>,
    erases: u32,
    pub(super) erase_ms: u32,
    /// The time that it has taken, and that the board's clock has yet to be moved on by.
    pub(super) stall_ms: u64,
    pub(super) is_changed: bool,
    pub(super) bytes_until_power_fails: Option<u32>,
    pub(super) has_power_failed: bool,
}

impl Default for SimulatedFlash {
    fn default() -> Self {
        Self {
            bytes: vec![0xFF; MEMORY_BYTES],
            erases: 0,
            erase_ms: 0,
            stall_ms: 0,
            is_changed: false,
            bytes_until_power_fails: None,
            has_power_failed: false,
        }
    }
}

impl SimulatedFlash {
    pub(super) fn from_image(image: &[u8]) -> Result<Self, MemoryError> {
        if image.len() != MEMORY_BYTES {
            return Err(MemoryError::WrongSize {
                found: image.len(),
                expected: MEMORY_BYTES,
            });
        }
        Ok(Self {
            bytes: image.to_vec(),
            ..Self::default()
        })
    }

    pub fn image(&self) -> &[u8] {
        &self.bytes
    }

    /// How many times either bank has been erased.
    pub fn erases(&self) -> u32 {
        self.erases
    }

    pub(super) fn flip(&mut self, bit: usize) {
        self.bytes[bit / 8] ^= 1 << (bit % 8);
        self.is_changed = true;
    }

    /// Changes as much of `range` as the power lasts for.
    fn change(
        &mut self,
        range: Range<usize>,
        change: impl FnOnce(&mut [u8]),
    ) -> Result<(), NorFlashErrorKind> {
        let mut length = range.len();
        if let Some(left) = &mut self.bytes_until_power_fails {
            length = length.min(*left as usize);
            *left -= length as u32;
        }
        change(&mut self.bytes[range.start..][..length]);
        self.is_changed = true;
        self.has_power_failed |= length < range.len();
        if self.has_power_failed {
            Err(NorFlashErrorKind::Other)
        } else {
            Ok(())
        }
    }
}

impl ErrorType for SimulatedFlash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for SimulatedFlash {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        check_read(self, offset, bytes.len())?;
        bytes.copy_from_slice(&self.bytes[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        MEMORY_BYTES
    }
}

impl NorFlash for SimulatedFlash {
    const WRITE_SIZE: usize = 1;
    const ERASE_SIZE: usize = BANK_BYTES;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        check_erase(self, from, to)?;
        self.erases += 1;
        self.stall_ms += u64::from(self.erase_ms);
        self.change(from as usize..to as usize, |cells| cells.fill(0xFF))
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        check_write(self, offset, bytes.len())?;
        // Only an erase can turn a zero into a one.
        self.change(offset as usize..offset as usize + bytes.len(), |cells| {
            cells
                .iter_mut()
                .zip(bytes)
                .for_each(|(cell, byte)| *cell &= byte);
        })
    }
}
