//! The unit's memory: two banks of NOR flash, each a journal of records.
//!
//! A change is appended to the live bank. When that is full, or the configuration changes, all
//! that matters is copied to the other bank, whose header is written last. So a power cut at any
//! byte leaves the old state or the new, and the banks wear evenly.

mod ledger;
mod record;

use core::fmt::Write;

use embedded_storage::nor_flash::NorFlash;

use crate::link::{Draft, Log, Reply, SettingText, push_dropping_oldest};
use crate::unit::{Config, Ledger, LogEntry};
use record::{ALIGN, BLANK, EMPTY_BUFFER};

/// The version of the layout. A header keeps its form in every version.
const MEMORY_FORMAT: u8 = 1;

const MAGIC: [u8; 4] = *b"ch70";
const HEADER_BYTES: u32 = record::size(MAGIC.len() + 5);
/// Kept free, so that a call can be logged without an erase while the transmitter is keyed.
const RESERVE_BYTES: u32 = 512;

const HEADER: u8 = b'H';
const SETTING: u8 = b'S';
const SETTINGS_CRC: u8 = b'C';
const LEDGER: u8 = b'L';
const ENTRY: u8 = b'E';

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum MemoryError {
    #[error("the unit's memory is in format {0}, and this ch70 reads {MEMORY_FORMAT}; update ch70")]
    Newer(u8),
    #[error("this is not a unit's memory: it has {found} bytes, not {expected}")]
    WrongSize { found: usize, expected: usize },
    #[error("the unit's memory can't be read or written")]
    Failed,
}

/// What the memory held.
#[derive(Default)]
pub(super) struct Contents {
    pub config: Option<Config>,
    pub ledger: Option<Ledger>,
    pub log: Log,
}

/// What the memory should hold.
#[derive(Clone, Copy)]
pub(super) struct State<'a> {
    pub config: Option<&'a Config>,
    pub ledger: &'a Ledger,
    pub log: &'a Log,
}

#[derive(Clone, Copy, Debug)]
struct Bank {
    start: u32,
    /// Where the next record goes.
    next: u32,
    end: u32,
    generation: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Store {
    live: Option<Bank>,
    ledger: Option<Ledger>,
    /// The number of the latest log entry that is stored.
    latest_entry: u32,
}

impl Store {
    pub fn open<Flash: NorFlash>(flash: &mut Flash) -> Result<(Self, Contents), MemoryError> {
        const {
            assert!((ALIGN as usize).is_multiple_of(Flash::WRITE_SIZE));
            assert!((ALIGN as usize).is_multiple_of(Flash::READ_SIZE));
        }
        let banks = [Bank::find(flash, 0)?, Bank::find(flash, bank_bytes(flash))?];
        let mut live = banks
            .into_iter()
            .flatten()
            .max_by_key(|bank| bank.generation);
        let contents = match &mut live {
            Some(bank) => bank.read(flash)?,
            None => Contents::default(),
        };
        let latest_entry = latest_number(&contents.log);
        Ok((
            Self {
                live,
                ledger: contents.ledger,
                latest_entry,
            },
            contents,
        ))
    }

    pub fn holds(&self, state: State) -> bool {
        self.ledger.as_ref() == Some(state.ledger) && self.latest_entry == latest_number(state.log)
    }

    /// Stores a changed ledger and new log entries. It may erase, which is slow.
    pub fn save(&mut self, flash: &mut impl NorFlash, state: State) -> Result<(), MemoryError> {
        match (self.append(flash, state), self.live) {
            (Ok(()), Some(bank)) if bank.next + RESERVE_BYTES <= bank.end => Ok(()),
            _ => self.rewrite(flash, state),
        }
    }

    /// As [`Self::save`], but fails where that would erase.
    pub fn append(&mut self, flash: &mut impl NorFlash, state: State) -> Result<(), MemoryError> {
        let bank = self.live.as_mut().ok_or(MemoryError::Failed)?;
        if self.ledger.as_ref() != Some(state.ledger) {
            // After a failed write, there is no telling which ledger a restart would find.
            self.ledger = None;
            bank.append(flash, LEDGER, &ledger::encode(state.ledger))?;
            self.ledger = Some(*state.ledger);
        }
        let stored = self.latest_entry;
        for entry in state.log.iter().filter(|entry| entry.number > stored) {
            bank.append_entry(flash, entry)?;
            self.latest_entry = entry.number;
        }
        Ok(())
    }

    /// Stores everything, the configuration too, in the other bank.
    pub fn rewrite(&mut self, flash: &mut impl NorFlash, state: State) -> Result<(), MemoryError> {
        let size = bank_bytes(flash);
        let mut bank = match self.live {
            Some(live) => Bank::new(size - live.start, size, live.generation.saturating_add(1)),
            None => Bank::new(0, size, 1),
        };
        (flash.erase(bank.start, bank.end)).map_err(|_| MemoryError::Failed)?;
        if let Some(config) = state.config {
            for setting in config.settings() {
                bank.append(flash, SETTING, setting.text().as_bytes())?;
            }
            bank.append(flash, SETTINGS_CRC, &config.crc().to_le_bytes())?;
        }
        bank.append(flash, LEDGER, &ledger::encode(state.ledger))?;
        (state.log.iter()).try_for_each(|entry| bank.append_entry(flash, entry))?;
        bank.write_header(flash)?;
        *self = Self {
            live: Some(bank),
            ledger: Some(*state.ledger),
            latest_entry: latest_number(state.log),
        };
        Ok(())
    }
}

fn bank_bytes(flash: &impl NorFlash) -> u32 {
    (flash.capacity() / 2) as u32
}

fn latest_number(log: &Log) -> u32 {
    log.back().map_or(0, |entry| entry.number)
}

impl Bank {
    fn new(start: u32, size: u32, generation: u32) -> Self {
        Self {
            start,
            next: start + HEADER_BYTES,
            end: start + size,
            generation,
        }
    }

    /// The bank at `start`, if it has a header.
    fn find(flash: &mut impl NorFlash, start: u32) -> Result<Option<Self>, MemoryError> {
        let size = bank_bytes(flash);
        let mut buffer = EMPTY_BUFFER;
        let header = record::read(flash, start, start + size, &mut buffer)?
            .and_then(|(tag, payload)| payload.strip_prefix(&MAGIC).filter(|_| tag == HEADER));
        match header {
            Some(&[format, ..]) if format > MEMORY_FORMAT => Err(MemoryError::Newer(format)),
            Some(&[_, a, b, c, d]) => Ok(Some(Self::new(
                start,
                size,
                u32::from_le_bytes([a, b, c, d]),
            ))),
            _ => Ok(None),
        }
    }

    fn write_header(&self, flash: &mut impl NorFlash) -> Result<(), MemoryError> {
        let ([m, n, o, p], [a, b, c, d]) = (MAGIC, self.generation.to_le_bytes());
        record::write(
            flash,
            self.start,
            HEADER,
            &[m, n, o, p, MEMORY_FORMAT, a, b, c, d],
        )
    }

    /// Reads every whole record, passing over torn ones, and finds where the next one goes.
    fn read(&mut self, flash: &mut impl NorFlash) -> Result<Contents, MemoryError> {
        let (mut contents, mut draft) = (Contents::default(), Draft::default());
        let used_end = self.used_end(flash)?;
        let mut buffer = EMPTY_BUFFER;
        while self.next < used_end {
            self.next += match record::read(flash, self.next, self.end, &mut buffer)? {
                Some((tag, payload)) => {
                    contents.take(tag, payload, &mut draft);
                    record::size(payload.len())
                }
                None => ALIGN,
            };
        }
        Ok(contents)
    }

    /// Just past the last byte that isn't blank.
    fn used_end(&self, flash: &mut impl NorFlash) -> Result<u32, MemoryError> {
        const BLANK_CHUNK: [u8; 256] = [BLANK; _];
        let mut chunk = BLANK_CHUNK;
        for offset in (self.start..self.end).step_by(chunk.len()).rev() {
            record::read_bytes(flash, offset, &mut chunk)?;
            if chunk != BLANK_CHUNK {
                let blank_tail = chunk
                    .iter()
                    .rev()
                    .take_while(|&&byte| byte == BLANK)
                    .count();
                return Ok(offset + (chunk.len() - blank_tail) as u32);
            }
        }
        Ok(self.start)
    }

    fn append(
        &mut self,
        flash: &mut impl NorFlash,
        tag: u8,
        payload: &[u8],
    ) -> Result<(), MemoryError> {
        let (offset, size) = (self.next, record::size(payload.len()));
        if offset + size > self.end {
            return Err(MemoryError::Failed);
        }
        // Even a failed write has used its place.
        self.next += size;
        record::write(flash, offset, tag, payload)
    }

    fn append_entry(
        &mut self,
        flash: &mut impl NorFlash,
        entry: &LogEntry,
    ) -> Result<(), MemoryError> {
        let mut text = SettingText::new();
        write!(text, "{}", Reply::Entry(*entry)).map_err(|_| MemoryError::Failed)?;
        self.append(flash, ENTRY, text.as_bytes())
    }
}

impl Contents {
    /// A setting that was lost or spoiled shows in the CRC, and leaves no configuration.
    fn take(&mut self, tag: u8, payload: &[u8], draft: &mut Draft) {
        let text = || str::from_utf8(payload).unwrap_or("");
        match (tag, payload) {
            (SETTING, _) => _ = draft.set(text()),
            (SETTINGS_CRC, &[a, b, c, d]) => {
                let checked = draft.checked(u32::from_le_bytes([a, b, c, d]));
                self.config = checked.ok().flatten().cloned();
            }
            (LEDGER, _) => self.ledger = ledger::decode(payload).or(self.ledger),
            (ENTRY, _) => {
                if let Ok(Reply::Entry(entry)) = Reply::parse(text()) {
                    push_dropping_oldest(&mut self.log, entry);
                }
            }
            _ => {}
        }
    }
}
