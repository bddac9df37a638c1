//! The unit's memory: two banks of NOR flash, each a journal of records.
//!
//! A change is appended to the live bank. When that is full, or the configuration changes, all
//! that matters is copied to the other bank, whose header is written last. So a power cut at any
//! byte leaves the old state or the new, and the banks wear evenly.

mod record;
mod recovery;
mod state_codec;

use core::fmt::Write;

use embedded_storage::nor_flash::NorFlash;

use super::logic::{Config, LogEntry, PersistentState};
use super::protocol::{Log, Reply, SettingText};
use record::ALIGN;

/// The version of the layout. A header keeps its form in every version.
const MEMORY_FORMAT: u8 = 1;

const MAGIC: [u8; 4] = *b"ch70";
const HEADER_BYTES: u32 = record::size(MAGIC.len() + 5);
/// Kept free, so that a call can be counted and logged without an erase.
const RESERVE_BYTES: u32 = 512;

const HEADER: u8 = b'H';
const SETTING: u8 = b'S';
const SETTINGS_CRC: u8 = b'C';
const LEDGER: u8 = b'L';
const ENTRY: u8 = b'E';
const TAGS: [u8; 5] = [HEADER, SETTING, SETTINGS_CRC, LEDGER, ENTRY];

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
    pub ledger: Option<PersistentState>,
    pub log: Log,
    /// Something was spoiled, whether or not it could be put right.
    pub is_damaged: bool,
}

/// What the memory should hold.
#[derive(Clone, Copy)]
pub(super) struct State<'a> {
    pub config: Option<&'a Config>,
    pub ledger: &'a PersistentState,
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
    ledger: Option<PersistentState>,
    /// The number of the latest log entry that is stored.
    latest_entry: u32,
    erases: u32,
}

impl Store {
    pub fn open<Flash: NorFlash>(flash: &mut Flash) -> Result<(Self, Contents), MemoryError> {
        const {
            assert!((ALIGN as usize).is_multiple_of(Flash::WRITE_SIZE));
            assert!((ALIGN as usize).is_multiple_of(Flash::READ_SIZE));
        }
        let (live, contents) = recovery::recover(flash)?;
        let mut store = Self {
            live,
            ledger: contents.ledger,
            latest_entry: latest_number(&contents.log),
            erases: 0,
        };
        if contents.is_damaged {
            store.retire_bank();
        }
        Ok((store, contents))
    }

    /// How many erases it has tried since it was opened.
    pub fn erases(&self) -> u32 {
        self.erases
    }

    /// Puts nothing more in the live bank, so that the next save makes a fresh copy in the other.
    fn retire_bank(&mut self) {
        self.ledger = None;
        if let Some(bank) = &mut self.live {
            bank.next = bank.end;
        }
    }

    /// Stores a changed ledger and new log entries, and renews the reserve. It may erase, which is
    /// slow. With nothing to do, it leaves the memory alone.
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
            bank.append(flash, LEDGER, &state_codec::encode(state.ledger))?;
            self.ledger = Some(*state.ledger);
        }
        let stored = self.latest_entry;
        if stored == latest_number(state.log) {
            return Ok(());
        }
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
        self.erases = self.erases.wrapping_add(1);
        flash
            .erase(bank.start, bank.end)
            .map_err(|_| MemoryError::Failed)?;
        if let Some(config) = state.config {
            for setting in config.settings() {
                bank.append(flash, SETTING, setting.text().as_bytes())?;
            }
            bank.append(flash, SETTINGS_CRC, &config.crc().to_le_bytes())?;
        }
        bank.append(flash, LEDGER, &state_codec::encode(state.ledger))?;
        state
            .log
            .iter()
            .try_for_each(|entry| bank.append_entry(flash, entry))?;
        bank.write_header(flash)?;
        *self = Self {
            live: Some(bank),
            ledger: Some(*state.ledger),
            latest_entry: latest_number(state.log),
            erases: self.erases,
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

    fn write_header(&self, flash: &mut impl NorFlash) -> Result<(), MemoryError> {
        let ([m, n, o, p], [a, b, c, d]) = (MAGIC, self.generation.to_le_bytes());
        record::write(
            flash,
            self.start,
            HEADER,
            &[m, n, o, p, MEMORY_FORMAT, a, b, c, d],
        )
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
