//! The ROM loader on USB, after ST's AN3156 and the DFU 1.1 class that it extends.
//!
//! A download to block 0 is a command, and one to block 2 is data for the address pointer. Neither
//! is carried out until the host asks for the status.

use std::time::Duration;

use nusb::transfer::TransferError;

use super::chip::{FLASH, Sector};
use super::image::Block;
use super::loader::{Loader, LoaderError};

const BLOCK_BYTES: usize = 2048;

const DNLOAD: u8 = 1;
const UPLOAD: u8 = 2;
const GETSTATUS: u8 = 3;
const CLRSTATUS: u8 = 4;
const ABORT: u8 = 6;

const COMMAND_BLOCK: u16 = 0;
const DATA_BLOCK: u16 = 2;
const SET_ADDRESS_POINTER: u8 = 0x21;
const ERASE: u8 = 0x41;

const IDLE: u8 = 2;
const DNBUSY: u8 = 4;
const DNLOAD_IDLE: u8 = 5;
const MANIFEST: u8 = 7;
const ERROR: u8 = 10;
/// The status that AN3156 gives to read protection.
const ERR_VENDOR: u8 = 0x0B;

/// DFU has no request for the chip's ID. These two areas, as the interfaces name them, are those of
/// an STM32F4 with 512 KiB, and among those AN2606's loader ID is the STM32F411's alone.
const AREAS: [&str; 2] = [
    "/0x08000000/04*016Kg,01*064Kg,03*128Kg",
    "/0x1FFFC000/01*016",
];
const LOADER_ID_ADDRESS: u32 = 0x1FFF_76DE;
const STM32F411_LOADER: u8 = 0xD0;

/// Of one operation. The datasheet allows 4 s for the largest sector's erase.
const LONGEST_BUSY: Duration = Duration::from_secs(20);
const SHORTEST_POLL: Duration = Duration::from_millis(1);
const RECOVERY_ATTEMPTS: usize = 10;
const RECOVERY_PAUSE: Duration = Duration::from_millis(500);

/// Class requests to the loader's interface, set to the flash.
pub trait ControlPipe {
    /// The names of the interface's alternate settings, in order.
    fn area_names(&self) -> &[String];
    fn send(&mut self, request: u8, value: u16, data: &[u8]) -> Result<(), TransferError>;
    fn receive(&mut self, request: u8, value: u16, length: u16) -> Result<Vec<u8>, TransferError>;
    fn pause(&mut self, time: Duration);
}

impl From<TransferError> for LoaderError {
    fn from(error: TransferError) -> Self {
        match error {
            TransferError::Stall => Self::Garbled,
            _ => Self::Lost,
        }
    }
}

struct Status {
    code: u8,
    poll: Duration,
    state: u8,
}

pub struct DfuLoader<P>(P);

impl<P: ControlPipe> DfuLoader<P> {
    /// The loader may be fresh, or wherever an interrupted run left it.
    pub fn connect(pipe: P) -> Result<Self, LoaderError> {
        let names = pipe.area_names();
        let has =
            |(index, area): (usize, &&str)| names.get(index).is_some_and(|it| it.contains(area));
        if !AREAS.iter().enumerate().all(has) {
            let areas = names[..names.len().min(AREAS.len())].join(" and ");
            return Err(LoaderError::WrongChip(format!("it has {areas:?}")));
        }
        let mut loader = Self(pipe);
        loader.recover()?;
        match loader.upload(LOADER_ID_ADDRESS, 2)?[0] {
            STM32F411_LOADER => Ok(loader),
            id => Err(LoaderError::WrongChip(format!(
                "its loader's ID is {id:#04X}, not {STM32F411_LOADER:#04X}"
            ))),
        }
    }

    /// Brings the loader to dfuIDLE. While it is busy it may stall any request.
    fn recover(&mut self) -> Result<(), LoaderError> {
        for _ in 0..RECOVERY_ATTEMPTS {
            match self.settled_status().map(|status| status.state) {
                Ok(IDLE) => return Ok(()),
                Ok(ERROR) => self.0.send(CLRSTATUS, 0, &[])?,
                Ok(_) => self.0.send(ABORT, 0, &[])?,
                Err(LoaderError::Garbled) => self.0.pause(RECOVERY_PAUSE),
                Err(error) => return Err(error),
            }
        }
        Err(LoaderError::NotOnUsb)
    }

    fn status(&mut self) -> Result<Status, LoaderError> {
        match self.0.receive(GETSTATUS, 0, 6)?[..] {
            [code, low, middle, high, state, _] => Ok(Status {
                code,
                poll: Duration::from_millis(u32::from_le_bytes([low, middle, high, 0]).into()),
                state,
            }),
            _ => Err(LoaderError::Garbled),
        }
    }

    /// Asks until the loader is no longer busy, waiting each time for as long as it says.
    fn settled_status(&mut self) -> Result<Status, LoaderError> {
        let mut time_left = LONGEST_BUSY;
        loop {
            let status = self.status()?;
            if status.state != DNBUSY {
                return Ok(status);
            }
            let wait = status.poll.max(SHORTEST_POLL);
            time_left = time_left.checked_sub(wait).ok_or(LoaderError::Lost)?;
            self.0.pause(wait);
        }
    }

    fn download(
        &mut self,
        block: u16,
        data: &[u8],
        action: &'static str,
        address: u32,
    ) -> Result<(), LoaderError> {
        self.0.send(DNLOAD, block, data)?;
        match self.settled_status()? {
            Status {
                state: DNLOAD_IDLE,
                code: 0,
                ..
            } => Ok(()),
            status => Err(refusal(&status, action, address)),
        }
    }

    fn command(&mut self, code: u8, action: &'static str, address: u32) -> Result<(), LoaderError> {
        let command = [&[code], &address.to_le_bytes()[..]].concat();
        self.download(COMMAND_BLOCK, &command, action, address)
    }

    /// An upload may begin only from dfuIDLE, and no download may follow it but from there.
    fn upload(&mut self, address: u32, length: usize) -> Result<Vec<u8>, LoaderError> {
        self.command(SET_ADDRESS_POINTER, "read", address)?;
        self.0.send(ABORT, 0, &[])?;
        let bytes = match self.0.receive(UPLOAD, DATA_BLOCK, length as u16) {
            Ok(bytes) if bytes.len() == length => bytes,
            Ok(_) | Err(TransferError::Stall) => {
                return Err(refusal(&self.status()?, "read", address));
            }
            Err(error) => return Err(error.into()),
        };
        self.0.send(ABORT, 0, &[])?;
        Ok(bytes)
    }
}

fn refusal(status: &Status, action: &'static str, address: u32) -> LoaderError {
    match status.code {
        ERR_VENDOR => LoaderError::Protected,
        _ => LoaderError::Refused { action, address },
    }
}

impl<P: ControlPipe> Loader for DfuLoader<P> {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn erase(&mut self, sector: Sector) -> Result<(), LoaderError> {
        self.command(ERASE, "erase", sector.address())
    }

    fn write(&mut self, block: &Block) -> Result<(), LoaderError> {
        self.command(SET_ADDRESS_POINTER, "write", block.address())?;
        self.download(DATA_BLOCK, block.bytes(), "write", block.address())
    }

    fn read(&mut self, block: &Block) -> Result<Vec<u8>, LoaderError> {
        self.upload(block.address(), block.bytes().len())
    }

    /// An empty download leaves the loader.
    fn start_program(&mut self) -> Result<(), LoaderError> {
        self.command(SET_ADDRESS_POINTER, "start", FLASH.start)?;
        self.0.send(DNLOAD, DATA_BLOCK, &[])?;
        match self.status()? {
            Status {
                state: MANIFEST, ..
            } => Ok(()),
            status => Err(refusal(&status, "start", FLASH.start)),
        }
    }
}
