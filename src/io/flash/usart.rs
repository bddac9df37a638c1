//! The ROM loader on a serial adapter, after ST's AN3155.
//!
//! A command is a byte and its complement. Each further part ends with its XOR, and each is
//! answered by ACK or NACK. Numbers are big-endian, and counts are one less.

use std::time::Duration;

use super::chip::{FLASH, Sector};
use super::image::Block;
use super::loader::{Loader, LoaderError};
use crate::io::serial::{Port, PortError};

const BAUD: u32 = 115_200;
const STM32F411: u16 = 0x431;
const BLOCK_BYTES: usize = 256;

const SYNC: u8 = 0x7F;
const ACK: u8 = 0x79;
const NACK: u8 = 0x1F;
const GET_ID: u8 = 0x02;
const READ_MEMORY: u8 = 0x11;
const GO: u8 = 0x21;
const WRITE_MEMORY: u8 = 0x31;
const EXTENDED_ERASE: u8 = 0x44;

const SYNC_TIMEOUT: Duration = Duration::from_secs(1);
const ANSWER_TIMEOUT: Duration = Duration::from_secs(3);
/// The datasheet allows 4 s for the largest sector.
const ERASE_TIMEOUT: Duration = Duration::from_secs(10);
/// A pause that ends whatever the loader was sending. Adapters hold bytes back for 16 ms.
const QUIET: Duration = Duration::from_millis(100);
const SYNC_ATTEMPTS: usize = 6;
/// The longest part that ch70 sends: a count, a block and a checksum.
const LONGEST_PART_BYTES: usize = BLOCK_BYTES + 2;

/// A serial line to the loader.
pub trait ByteLink {
    fn name(&self) -> &str;
    fn send(&mut self, bytes: &[u8]) -> Result<(), PortError>;
    /// Waits up to `timeout` for bytes, and returns how many came: 0 if none did.
    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, PortError>;
}

impl ByteLink for Port {
    fn name(&self) -> &str {
        self.name()
    }

    fn send(&mut self, bytes: &[u8]) -> Result<(), PortError> {
        self.write(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, PortError> {
        self.read(buffer, timeout)
    }
}

pub struct UsartLoader<L>(L);

impl UsartLoader<Port> {
    pub fn open(port: &str) -> Result<Self, LoaderError> {
        let mut port = Port::open(port, BAUD)?;
        port.set_even_parity();
        Self::connect(port)
    }
}

impl<L: ByteLink> UsartLoader<L> {
    /// The loader may be fresh, or wherever a pulled cable left it.
    pub fn connect(link: L) -> Result<Self, LoaderError> {
        let mut loader = Self(link);
        match loader.synchronize()? {
            Some(STM32F411) => Ok(loader),
            Some(id) => Err(LoaderError::WrongChip(format!(
                "its ID is {id:#05X}, not {STM32F411:#05X}"
            ))),
            None => Err(LoaderError::NotOnPort(loader.0.name().into())),
        }
    }

    /// Brings the loader to the start of a command, and proves it by asking for the chip's ID.
    ///
    /// A fresh loader takes its speed from one sync byte. One that has its speed takes two for a bad
    /// command. One that is inside a command has no timeout, and must be fed to the end of it. Sync
    /// bytes do that safely: they make no command and no sector number, and a write that they
    /// complete stays within its own block, which is erased again.
    fn synchronize(&mut self) -> Result<Option<u16>, LoaderError> {
        for _ in 0..SYNC_ATTEMPTS {
            if self.is_answered(&[SYNC], SYNC_TIMEOUT)?
                || self.is_answered(&[SYNC], SYNC_TIMEOUT)?
            {
                match self.get_id() {
                    Ok(id) => return Ok(Some(id)),
                    Err(LoaderError::Port(error)) => return Err(error.into()),
                    Err(_) => self.discard_input(QUIET)?,
                };
            } else if !self.is_answered(&[SYNC; LONGEST_PART_BYTES], ANSWER_TIMEOUT)? {
                break;
            }
        }
        Ok(None)
    }

    fn is_answered(&mut self, bytes: &[u8], timeout: Duration) -> Result<bool, PortError> {
        self.0.send(bytes)?;
        self.discard_input(timeout)
    }

    /// Returns whether there was any. It gives up on a device that never stops talking.
    fn discard_input(&mut self, timeout: Duration) -> Result<bool, PortError> {
        let mut buffer = [0; 2 * LONGEST_PART_BYTES];
        let first = self.0.receive(&mut buffer, timeout)?;
        let (mut latest, mut total) = (first, first);
        while latest > 0 && total < buffer.len() {
            latest = self.0.receive(&mut buffer, QUIET)?;
            total += latest;
        }
        Ok(first > 0)
    }

    fn get_id(&mut self) -> Result<u16, LoaderError> {
        self.command(GET_ID)?;
        match self.receive(4, ANSWER_TIMEOUT)?[..] {
            [1, high, low, ACK] => Ok(u16::from_be_bytes([high, low])),
            _ => Err(LoaderError::Garbled),
        }
    }

    fn receive(&mut self, count: usize, timeout: Duration) -> Result<Vec<u8>, LoaderError> {
        let (mut bytes, mut filled) = (vec![0; count], 0);
        while filled < count {
            match self.0.receive(&mut bytes[filled..], timeout)? {
                0 => return Err(LoaderError::Lost),
                more => filled += more,
            }
        }
        Ok(bytes)
    }

    /// Sends a part, and fails with `refusal` if the answer is NACK.
    fn exchange(
        &mut self,
        part: &[u8],
        timeout: Duration,
        refusal: LoaderError,
    ) -> Result<(), LoaderError> {
        self.0.send(part)?;
        match self.receive(1, timeout)?[0] {
            ACK => Ok(()),
            NACK => Err(refusal),
            _ => Err(LoaderError::Garbled),
        }
    }

    /// Only read protection makes the loader refuse a command that it knows.
    fn command(&mut self, code: u8) -> Result<(), LoaderError> {
        self.exchange(&[code, !code], ANSWER_TIMEOUT, LoaderError::Protected)
    }

    /// Returns the error for a refusal of the command's next part.
    fn command_at(
        &mut self,
        code: u8,
        action: &'static str,
        address: u32,
    ) -> Result<LoaderError, LoaderError> {
        let refusal = LoaderError::Refused { action, address };
        self.command(code)?;
        let part = with_checksum(&address.to_be_bytes());
        self.exchange(&part, ANSWER_TIMEOUT, refusal.clone())?;
        Ok(refusal)
    }
}

fn with_checksum(bytes: &[u8]) -> Vec<u8> {
    [bytes, &[bytes.iter().fold(0, |sum, byte| sum ^ byte)]].concat()
}

impl<L: ByteLink> Loader for UsartLoader<L> {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn erase(&mut self, sector: Sector) -> Result<(), LoaderError> {
        self.command(EXTENDED_ERASE)?;
        let one_sector = with_checksum(&[0, 0, 0, sector.number()]);
        let (action, address) = ("erase", sector.address());
        let refusal = LoaderError::Refused { action, address };
        self.exchange(&one_sector, ERASE_TIMEOUT, refusal)
    }

    fn write(&mut self, block: &Block) -> Result<(), LoaderError> {
        let refusal = self.command_at(WRITE_MEMORY, "write", block.address())?;
        let part = with_checksum(&[&[count(block)], block.bytes()].concat());
        self.exchange(&part, ANSWER_TIMEOUT, refusal)
    }

    fn read(&mut self, block: &Block) -> Result<Vec<u8>, LoaderError> {
        let refusal = self.command_at(READ_MEMORY, "read", block.address())?;
        self.exchange(&[count(block), !count(block)], ANSWER_TIMEOUT, refusal)?;
        self.receive(block.bytes().len(), ANSWER_TIMEOUT)
    }

    fn start_program(&mut self) -> Result<(), LoaderError> {
        self.command_at(GO, "start", FLASH.start).map(drop)
    }
}

fn count(block: &Block) -> u8 {
    (block.bytes().len() - 1) as u8
}
