//! The unit's memory: two banks of NOR flash, each a journal of records.
//!
//! A change is appended to the live bank. When that is full, or the configuration changes, all
//! that matters is copied to the other bank, whose header is written last. So a power cut at any
//! byte leaves the old state or the new, and the banks wear evenly.

mod bank;
mod record;
mod recovery;
mod state_codec;

use embedded_storage::nor_flash::NorFlash;

use super::logic::{Config, PersistentState};
use super::protocol::Log;
use super::runtime::retention::latest_number;
use bank::{Bank, bank_bytes};
use record::{ALIGN, PERSISTENT, SETTING, SETTINGS_CRC};

pub use bank::Contents;
pub use record::MemoryError;

/// Kept free, so that a call can be counted and logged without an erase.
const RESERVE_BYTES: u32 = 512;
/// Left free by a fresh copy, so that the longest job and log don't cost an erase for each entry.
const SPARE_BYTES: u32 = 4 * RESERVE_BYTES;

/// What the memory should hold.
#[derive(Clone, Copy)]
pub(super) struct State<'a> {
    pub config: Option<&'a Config>,
    pub persistent: &'a PersistentState,
    pub log: &'a Log,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Store {
    live: Option<Bank>,
    persistent: Option<PersistentState>,
    /// The number of the latest log entry that is stored.
    latest_entry: u32,
    stalls: u32,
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
            persistent: contents.persistent,
            latest_entry: latest_number(&contents.log),
            stalls: 0,
        };
        if contents.is_damaged {
            store.retire_bank();
        }
        Ok((store, contents))
    }

    /// How often it has held up the processor since it was opened: for an erase, or a check.
    pub fn stalls(&self) -> u32 {
        self.stalls
    }

    /// Scrubbing: returns whether the live bank still reads as it was saved. If not, the next save
    /// makes a fresh copy.
    #[inline(never)] // Or what it reads would stay on a board's stack for good.
    pub fn check(&mut self, flash: &mut impl NorFlash) -> bool {
        self.stalls = self.stalls.wrapping_add(1);
        let is_as_saved = |found: &Contents| {
            found.persistent == self.persistent && latest_number(&found.log) == self.latest_entry
        };
        let is_sound =
            (self.live).is_some_and(|live| recovery::reads_whole(flash, live, is_as_saved));
        if !is_sound {
            self.retire_bank();
        }
        is_sound
    }

    /// Puts nothing more in the live bank, so that the next save makes a fresh copy in the other.
    fn retire_bank(&mut self) {
        self.persistent = None;
        if let Some(bank) = &mut self.live {
            bank.next = bank.end;
        }
    }

    /// Stores a changed persistent state and new log entries, and renews the reserve. It may erase, which is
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
        if self.persistent.as_ref() != Some(state.persistent) {
            // After a failed write, there is no telling which persistent state a restart would find.
            self.persistent = None;
            bank.append(flash, PERSISTENT, &state_codec::encode(state.persistent))?;
            self.persistent = Some(*state.persistent);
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
        self.stalls = self.stalls.wrapping_add(1);
        flash
            .erase(bank.start, bank.end)
            .map_err(|_| MemoryError::Failed)?;
        if let Some(config) = state.config {
            for setting in config.settings() {
                bank.append(flash, SETTING, setting.text().as_bytes())?;
            }
            bank.append(flash, SETTINGS_CRC, &config.crc().to_le_bytes())?;
        }
        bank.append(flash, PERSISTENT, &state_codec::encode(state.persistent))?;
        bank.append_log(flash, state.log, SPARE_BYTES)?;
        bank.write_header(flash)?;
        *self = Self {
            live: Some(bank),
            persistent: Some(*state.persistent),
            latest_entry: latest_number(state.log),
            stalls: self.stalls,
        };
        Ok(())
    }
}
