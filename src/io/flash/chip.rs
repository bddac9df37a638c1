//! The STM32F411's flash, and the part of it that is the unit's memory.

use std::ops::Range;

pub const FLASH: Range<u32> = 0x0800_0000..0x0808_0000;
/// Sectors 1 and 2, which hold the job, the call counts and the log.
pub const UNIT_MEMORY: Range<u32> = 0x0800_4000..0x0800_C000;
/// An STM32F411xC gives the same identity as an xE, and its flash ends here.
pub const SMALLEST_FLASH_END: u32 = 0x0804_0000;

const SECTOR_STARTS_KIB: [u32; 8] = [0, 16, 32, 48, 64, 128, 256, 384];

/// The least that can be erased.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sector(u8);

impl Sector {
    /// `address` must lie in [`FLASH`].
    pub(super) fn holding(address: u32) -> Self {
        let kib = (address - FLASH.start) / 1024;
        Self(SECTOR_STARTS_KIB.partition_point(|&start| start <= kib) as u8 - 1)
    }

    pub fn number(self) -> u8 {
        self.0
    }

    pub fn address(self) -> u32 {
        FLASH.start + 1024 * SECTOR_STARTS_KIB[usize::from(self.0)]
    }
}
