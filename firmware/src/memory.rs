//! Flash sectors 1 and 2 as the runtime's two banks. memory.x keeps the code out of them.

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash, check_erase, check_read, check_write,
};
use stm32f4xx_hal::flash::{FlashExt, UnlockedFlash};
use stm32f4xx_hal::pac::FLASH;

const SECTOR_BYTES: usize = 16 * 1024;
const START: usize = SECTOR_BYTES;
/// Enough for 48 MHz down to the 1.7 V at which the chip resets. The HAL's one holds only to 2.4 V.
const WAIT_STATES: u8 = 2;
/// OPERR, WRPERR, PGAERR, PGPERR, PGSERR and RDERR.
const ERROR_FLAGS: u32 = 0x1F2;

pub struct Memory(FLASH);

impl Memory {
    pub fn new(flash: FLASH) -> Self {
        // An erase doesn't reach the data cache, which would then spoil the read after a write.
        flash.acr().modify(|_, control| {
            // SAFETY: more wait states than are needed are always allowed.
            unsafe { control.latency().bits(WAIT_STATES) };
            control.dcen().clear_bit()
        });
        Self(flash)
    }

    /// The HAL leaves the error flags set, so one failure would fail all that follows.
    fn unlocked(&mut self) -> UnlockedFlash<'_> {
        // SAFETY: writing ones to these flags only clears them.
        self.0
            .sr()
            .write(|flags| unsafe { flags.bits(ERROR_FLAGS) });
        self.0.unlocked()
    }
}

impl ErrorType for Memory {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Memory {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        check_read(self, offset, bytes.len())?;
        bytes.copy_from_slice(&FlashExt::read(&self.0)[START + offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        2 * SECTOR_BYTES
    }
}

impl NorFlash for Memory {
    const WRITE_SIZE: usize = 1;
    const ERASE_SIZE: usize = SECTOR_BYTES;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        check_erase(self, from, to)?;
        let sector = |offset| ((START + offset as usize) / SECTOR_BYTES) as u8;
        (sector(from)..sector(to))
            .try_for_each(|sector| self.unlocked().erase(sector))
            .map_err(|_| NorFlashErrorKind::Other)
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        check_write(self, offset, bytes.len())?;
        self.unlocked()
            .program(START + offset as usize, bytes.iter())
            .map_err(|_| NorFlashErrorKind::Other)
    }
}
