//! What the ROM loader does, whichever cable reaches it.

use super::chip::Sector;
use super::image::Block;
use crate::io::serial::PortError;

pub(super) const ENTRY: &str = "hold BOOT0, tap NRST, let go of BOOT0";

pub trait Loader {
    /// The size of the blocks that it writes and reads.
    fn block_bytes(&self) -> usize;
    /// Like `write`, it reports no error on a write-protected sector. Only reading back shows that.
    fn erase(&mut self, sector: Sector) -> Result<(), LoaderError>;
    fn write(&mut self, block: &Block) -> Result<(), LoaderError>;
    /// What the flash holds in the block's place.
    fn read(&mut self, block: &Block) -> Result<Vec<u8>, LoaderError>;
    /// Leaves the loader for the program in the flash.
    fn start_program(&mut self) -> Result<(), LoaderError>;
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LoaderError {
    #[error(transparent)]
    Port(#[from] PortError),
    #[error(
        "no ROM loader answers on {0}; check the power and that TX and RX are crossed, keep the \
        board's USB-C off the computer, then {ENTRY} and try again"
    )]
    NotOnPort(String),
    #[error(
        "no board is in its ROM loader on USB; plug its USB-C in with a data cable, {ENTRY} and \
        try again. A cold chip may need several tries, or the serial adapter"
    )]
    NotOnUsb,
    #[error("{0} boards are in their ROM loaders on USB; unplug all but the one to flash")]
    SeveralOnUsb(usize),
    #[error("can't open the board on USB: {0}")]
    UsbUnusable(String),
    #[error("the chip is no STM32F411 ({0}); the firmware needs a Black Pill with an STM32F411CE")]
    WrongChip(String),
    #[error(
        "the chip is read-protected; ch70 leaves that alone, since lifting it erases the unit's \
        memory. STM32CubeProgrammer can lift it"
    )]
    Protected,
    #[error("the ROM loader refused to {action} at {address:#010X}; check the cable and the power")]
    Refused { action: &'static str, address: u32 },
    #[error("the ROM loader stopped answering; check the cable and the power")]
    Lost,
    #[error("the ROM loader's answer made no sense; check the cable and its ground")]
    Garbled,
}
