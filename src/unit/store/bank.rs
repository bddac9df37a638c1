//! One bank of the memory: a header, then a journal of records.

use core::fmt::Write;

use embedded_storage::nor_flash::NorFlash;

use super::record::{self, ENTRY, HEADER, MEMORY_FORMAT, MemoryError};
use crate::unit::logic::{Config, LogEntry, PersistentState};
use crate::unit::protocol::{Log, Reply, SettingText};

pub const MAGIC: [u8; 4] = *b"ch70";
pub const HEADER_BYTES: u32 = record::size(MAGIC.len() + 5);
/// What the memory held.
#[derive(Default)]
pub struct Contents {
    pub config: Option<Config>,
    pub persistent: Option<PersistentState>,
    pub log: Log,
    /// Something was spoiled, whether or not it could be put right.
    pub is_damaged: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Bank {
    pub start: u32,
    /// Where the next record goes.
    pub next: u32,
    pub end: u32,
    pub generation: u32,
}

pub fn bank_bytes(flash: &impl NorFlash) -> u32 {
    (flash.capacity() / 2) as u32
}

impl Bank {
    pub fn new(start: u32, size: u32, generation: u32) -> Self {
        Self {
            start,
            next: start + HEADER_BYTES,
            end: start + size,
            generation,
        }
    }

    pub fn write_header(&self, flash: &mut impl NorFlash) -> Result<(), MemoryError> {
        let ([m, n, o, p], [a, b, c, d]) = (MAGIC, self.generation.to_le_bytes());
        let payload = [m, n, o, p, MEMORY_FORMAT, a, b, c, d];
        record::write(flash, self.start, HEADER, &payload)
    }

    pub fn append(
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

    pub fn append_entry(
        &mut self,
        flash: &mut impl NorFlash,
        entry: &LogEntry,
    ) -> Result<(), MemoryError> {
        self.append(flash, ENTRY, entry_text(entry).as_bytes())
    }

    /// Appends the log, less its oldest entries if they would leave under `spare_bytes` free.
    pub fn append_log(
        &mut self,
        flash: &mut impl NorFlash,
        log: &Log,
        spare_bytes: u32,
    ) -> Result<(), MemoryError> {
        let room = (self.end - self.next).saturating_sub(spare_bytes);
        let fitting = log.iter().rev().scan(room, |room, entry| {
            *room = room.checked_sub(record::size(entry_text(entry).len()))?;
            Some(())
        });
        let mut kept = log.iter().skip(log.len() - fitting.count());
        kept.try_for_each(|entry| self.append_entry(flash, entry))
    }
}

fn entry_text(entry: &LogEntry) -> SettingText {
    let mut text = SettingText::new();
    write!(text, "{}", Reply::Entry(*entry)).expect("the longest entry fits");
    text
}
