//! The ROM loader's USB side, from AN3156 and DFU 1.1's table of states. A request that the state
//! doesn't allow is stalled, and leaves it in dfuERROR.

use std::time::Duration;

use ch70::internal::io::flash::ControlPipe;
use nusb::transfer::TransferError;

use super::chip::{BASE, Chip};

const ERR_TARGET: u8 = 0x01;
const ERR_VENDOR: u8 = 0x0B;
const ERR_STALLED: u8 = 0x0F;
const SYSTEM_MEMORY: std::ops::Range<u32> = 0x1FFF_0000..0x1FFF_7800;

#[derive(Clone, Debug, PartialEq)]
enum State {
    Idle,
    /// A block has come, and waits for a status request.
    DnloadSync(u16, Vec<u8>),
    /// With the status that the work will end in.
    Busy(Duration, u8),
    DnloadIdle,
    ManifestSync,
    UploadIdle,
    Error(u8),
    Gone,
}

#[derive(Clone)]
pub struct DfuRom {
    pub chip: Chip,
    pub names: Vec<String>,
    pub loader_id: u8,
    pub stalls: usize,
    /// How many more requests and waits there are before the host is cut off.
    pub steps_left: usize,
    state: State,
    pointer: u32,
}

impl DfuRom {
    pub fn new(chip: Chip) -> Self {
        // As `dfu-util --list` shows a Black Pill.
        let names = [
            "@Internal Flash  /0x08000000/04*016Kg,01*064Kg,03*128Kg",
            "@Option Bytes  /0x1FFFC000/01*016 e",
            "@OTP Memory /0x1FFF7800/01*512 e,01*016 e",
            "@Device Feature/0xFFFF0000/01*004 e",
        ];
        Self {
            chip,
            names: names.map(String::from).into(),
            loader_id: 0xD0,
            stalls: 0,
            steps_left: usize::MAX,
            state: State::Idle,
            pointer: BASE,
        }
    }

    fn step(&mut self) -> Result<(), TransferError> {
        let left = self.steps_left.checked_sub(1);
        let left = left.filter(|_| self.state != State::Gone);
        self.steps_left = left.ok_or(TransferError::Disconnected)?;
        Ok(())
    }

    fn stall<T>(&mut self, status: u8) -> Result<T, TransferError> {
        (self.state, self.stalls) = (State::Error(status), self.stalls + 1);
        Err(TransferError::Stall)
    }

    fn address(&self, block: u16, length: usize) -> u32 {
        self.pointer + u32::from(block - 2) * length as u32
    }

    /// Returns how long it takes, in milliseconds, and its status.
    fn carry_out(&mut self, block: u16, data: &[u8]) -> (u64, u8) {
        let status = |is_done| if is_done { 0 } else { ERR_TARGET };
        let argument = || u32::from_le_bytes(data[1..].try_into().unwrap());
        match (block, data) {
            (0, [0x21, _, _, _, _]) => {
                let at = argument();
                let exists = SYSTEM_MEMORY.contains(&at) || self.chip.read(at, 1).is_some();
                self.pointer = if exists { at } else { self.pointer };
                (0, status(exists))
            }
            (0, [0x41] | [0x92]) => {
                self.chip.erase_all();
                (16_000, 0)
            }
            _ if self.chip.is_read_protected => (0, ERR_VENDOR),
            (0, [0x41, _, _, _, _]) => {
                let sector = self.chip.sector_at(argument());
                (4_000, status(sector.is_some_and(|it| self.chip.erase(it))))
            }
            (2.., [_, _, ..]) => {
                let address = self.address(block, data.len());
                (104, status(self.chip.program(address, data)))
            }
            _ => (0, ERR_STALLED),
        }
    }

    fn status(&mut self) -> Result<Vec<u8>, TransferError> {
        self.state = match self.state.clone() {
            State::DnloadSync(block, data) => {
                let (ms, status) = self.carry_out(block, &data);
                State::Busy(Duration::from_millis(ms), status)
            }
            State::Busy(Duration::ZERO, 0) => State::DnloadIdle,
            State::Busy(Duration::ZERO, status) => State::Error(status),
            State::Busy(..) => return self.stall(ERR_STALLED),
            State::ManifestSync => {
                self.chip.started_at = Some(self.pointer);
                State::Gone
            }
            other => other,
        };
        let (status, wait, state) = match self.state {
            State::Busy(wait, _) => (0, wait, 4),
            State::DnloadIdle => (0, Duration::ZERO, 5),
            State::Gone => (0, Duration::ZERO, 7),
            State::UploadIdle => (0, Duration::ZERO, 9),
            State::Error(status) => (status, Duration::ZERO, 10),
            _ => (0, Duration::ZERO, 2),
        };
        let ms = wait.as_millis().to_le_bytes();
        Ok(vec![status, ms[0], ms[1], ms[2], state, 0])
    }

    fn upload(&mut self, block: u16, length: usize) -> Result<Vec<u8>, TransferError> {
        if self.chip.is_read_protected {
            return self.stall(ERR_VENDOR);
        }
        let address = self.address(block, length);
        self.state = State::UploadIdle;
        if SYSTEM_MEMORY.contains(&address) {
            let byte = |at| if at == 0x1FFF_76DE { self.loader_id } else { 0 };
            return Ok((address..).take(length).map(byte).collect());
        }
        match self.chip.read(address, length) {
            Some(bytes) => Ok(bytes.to_vec()),
            None => self.stall(ERR_TARGET),
        }
    }
}

impl ControlPipe for &mut DfuRom {
    fn area_names(&self) -> &[String] {
        &self.names
    }

    fn send(&mut self, request: u8, value: u16, data: &[u8]) -> Result<(), TransferError> {
        use State::{DnloadIdle, DnloadSync, Error, Idle, ManifestSync, UploadIdle};

        self.step()?;
        self.state = match (request, &self.state, data.len()) {
            (1, Idle | DnloadIdle, 1..=2048) => DnloadSync(value, data.to_vec()),
            (1, DnloadIdle, 0) => ManifestSync,
            (4, Error(_), 0) | (6, Idle | DnloadIdle | UploadIdle, 0) => Idle,
            _ => return self.stall(ERR_STALLED),
        };
        Ok(())
    }

    fn receive(&mut self, request: u8, value: u16, length: u16) -> Result<Vec<u8>, TransferError> {
        self.step()?;
        match (request, &self.state, value, length) {
            (3, _, 0, 6) => self.status(),
            (2, State::Idle | State::UploadIdle, 2.., 2..=2048) => {
                self.upload(value, length.into())
            }
            _ => self.stall(ERR_STALLED),
        }
    }

    fn pause(&mut self, time: Duration) {
        if let (Ok(()), State::Busy(left, _)) = (self.step(), &mut self.state) {
            *left = left.saturating_sub(time);
        }
    }
}
