//! The ROM loader's serial side, from AN3155. Like the chip, it never gives up waiting for a byte.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use ch70::internal::io::flash::ByteLink;
use ch70::internal::io::serial::PortError;

use super::chip::Chip;

const ACK: u8 = 0x79;
const NACK: u8 = 0x1F;
const COMMANDS: [u8; 11] = [0, 1, 2, 0x11, 0x21, 0x31, 0x44, 0x63, 0x73, 0x82, 0x92];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Awaiting {
    Speed,
    Command,
    AddressFor(u8),
    ReadCount(u32),
    Data(u32),
    Sectors,
    /// It has taken a wrong speed, or left for the program.
    Reset,
}

#[derive(Clone)]
pub struct UsartRom {
    pub chip: Chip,
    pub id: u16,
    pub awaiting: Awaiting,
    pub part: Vec<u8>,
    pub nacks: usize,
    /// How many more bytes get through, counting both ways, before the cable is pulled.
    pub cable_bytes: usize,
    output: VecDeque<u8>,
}

impl UsartRom {
    pub fn new(chip: Chip) -> Self {
        Self {
            chip,
            id: 0x431,
            awaiting: Awaiting::Speed,
            part: Vec::new(),
            nacks: 0,
            cable_bytes: usize::MAX,
            output: VecDeque::new(),
        }
    }

    fn carries_a_byte(&mut self) -> bool {
        let is_whole = self.cable_bytes > 0;
        self.cable_bytes -= usize::from(is_whole);
        is_whole
    }

    fn hear(&mut self, byte: u8) {
        if !self.carries_a_byte() {
            return;
        }
        self.part.push(byte);
        if self.part.len() < self.part_length() {
            return;
        }
        let part = std::mem::take(&mut self.part);
        let (answer, next) = self.answer(&part).unwrap_or_else(|| {
            self.nacks += 1;
            (vec![NACK], Awaiting::Command)
        });
        self.awaiting = next;
        for byte in answer {
            if self.carries_a_byte() {
                self.output.push_back(byte);
            }
        }
    }

    fn part_length(&self) -> usize {
        match (self.awaiting, &self.part[..]) {
            (Awaiting::Speed | Awaiting::Reset, _) => 1,
            (Awaiting::Command | Awaiting::ReadCount(_), _) => 2,
            (Awaiting::AddressFor(_), _) => 5,
            (Awaiting::Data(_), part) => usize::from(part[0]) + 3,
            (Awaiting::Sectors, [_] | [0xFF, 0xF0..=0xFF, ..]) => 3,
            (Awaiting::Sectors, part) => 2 * half_word(part) + 5,
        }
    }

    /// `None` is a NACK.
    fn answer(&mut self, part: &[u8]) -> Option<(Vec<u8>, Awaiting)> {
        let sum = part.iter().fold(0, |sum, byte| sum ^ byte);
        let body = &part[..part.len() - 1];
        let then = |next| Some((vec![ACK], next));
        match self.awaiting {
            Awaiting::Speed if part == [0x7F] => then(Awaiting::Command),
            Awaiting::Speed | Awaiting::Reset => Some((Vec::new(), Awaiting::Reset)),
            Awaiting::Command if sum == 0xFF => self.command(part[0]),
            Awaiting::AddressFor(command) if sum == 0 => {
                let address = u32::from_be_bytes(body.try_into().unwrap());
                self.chip.read(address, 1)?;
                then(match command {
                    0x11 => Awaiting::ReadCount(address),
                    0x31 => Awaiting::Data(address),
                    _ => {
                        self.chip.started_at = Some(address);
                        Awaiting::Reset
                    }
                })
            }
            Awaiting::ReadCount(address) if sum == 0xFF => {
                let bytes = self.chip.read(address, usize::from(part[0]) + 1)?;
                Some(([&[ACK], bytes].concat(), Awaiting::Command))
            }
            Awaiting::Data(address) if sum == 0 => {
                let data = &body[1..];
                let is_aligned = address.is_multiple_of(4) && data.len().is_multiple_of(4);
                then(Awaiting::Command).filter(|_| is_aligned && self.chip.program(address, data))
            }
            Awaiting::Sectors if sum == 0 && body.len() == 2 => {
                self.chip.erase_all();
                then(Awaiting::Command)
            }
            Awaiting::Sectors if sum == 0 => {
                let mut sectors = body[2..].chunks(2).map(half_word);
                then(Awaiting::Command).filter(|_| sectors.all(|it| self.chip.erase(it)))
            }
            _ => None,
        }
    }

    fn command(&mut self, code: u8) -> Option<(Vec<u8>, Awaiting)> {
        let says = |bytes: &[u8]| Some(([&[ACK], bytes, &[ACK]].concat(), Awaiting::Command));
        let [high, low] = self.id.to_be_bytes();
        match code {
            0x00 => says(&[&[11, 0x31], &COMMANDS[..]].concat()),
            0x01 => says(&[0x31, 0, 0]),
            0x02 => says(&[1, high, low]),
            0x63 | 0x73 | 0x82 | 0x92 => {
                self.chip.misuses.push(format!("command {code:#X}"));
                None
            }
            _ if self.chip.is_read_protected => None,
            0x11 | 0x21 | 0x31 => Some((vec![ACK], Awaiting::AddressFor(code))),
            0x44 => Some((vec![ACK], Awaiting::Sectors)),
            _ => None,
        }
    }
}

fn half_word(bytes: &[u8]) -> usize {
    usize::from(u16::from_be_bytes([bytes[0], bytes[1]]))
}

/// With no port between, a wait takes no time. Answers come in small pieces, as from an adapter.
impl ByteLink for &mut UsartRom {
    fn name(&self) -> &str {
        "the model"
    }

    fn send(&mut self, bytes: &[u8]) -> Result<(), PortError> {
        bytes.iter().for_each(|&byte| self.hear(byte));
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], _: Duration) -> Result<usize, PortError> {
        let count = buffer.len().min(self.output.len()).min(62);
        buffer[..count].fill_with(|| self.output.pop_front().unwrap());
        Ok(count)
    }
}

/// The loader behind a real pseudo-terminal, for as long as this lives.
pub struct OnPty {
    rom: Arc<Mutex<UsartRom>>,
    pub port: String,
}

impl OnPty {
    pub fn new(rom: UsartRom) -> Self {
        let mut pty = ch70::internal::io::serial::Pty::new().unwrap();
        let (port, rom) = (pty.path().to_owned(), Arc::new(Mutex::new(rom)));
        let served = Arc::downgrade(&rom);
        std::thread::spawn(move || {
            let mut buffer = [0; 1024];
            while let Some(rom) = served.upgrade() {
                let count = pty.read(&mut buffer, Duration::from_millis(50)).unwrap();
                let mut rom = rom.lock().unwrap();
                buffer[..count].iter().for_each(|&byte| rom.hear(byte));
                pty.write(&Vec::from_iter(rom.output.drain(..))).unwrap();
            }
        });
        Self { rom, port }
    }

    pub fn rom(&self) -> MutexGuard<'_, UsartRom> {
        self.rom.lock().unwrap()
    }
}
