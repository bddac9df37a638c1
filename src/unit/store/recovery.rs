//! Reading the memory at a start: telling a power cut from damage, and saving what can be saved.

use embedded_storage::nor_flash::NorFlash;

use super::bank::{Bank, Contents, HEADER_BYTES, MAGIC, bank_bytes};
use super::record::{
    self, ALIGN, BLANK, EMPTY_BUFFER, ENTRY, Flaw, HEADER, MEMORY_FORMAT, MemoryError, PERSISTENT,
    Record, SETTING, SETTINGS_CRC,
};
use super::state_codec;
use crate::unit::logic::{Arming, Cause, Config, Event, PersistentState};
use crate::unit::protocol::{ConfigDraft, Reply};
use crate::unit::runtime::retention::{self, latest_number};

#[derive(Clone, Copy, PartialEq)]
enum Header {
    /// Blank, or cut off by the power: the bank was never put in use.
    Unwritten,
    Spoiled,
    Read {
        generation: u32,
        is_damaged: bool,
    },
}

/// The live bank, if there is one, and what the memory holds.
pub(super) fn recover(flash: &mut impl NorFlash) -> Result<(Option<Bank>, Contents), MemoryError> {
    let size = bank_bytes(flash);
    let headers = [
        (0, read_header(flash, 0)?),
        (size, read_header(flash, size)?),
    ];
    let headed = headers
        .into_iter()
        .filter_map(|(start, header)| match header {
            Header::Read {
                generation,
                is_damaged,
            } => Some((Bank::new(start, size, generation), is_damaged)),
            _ => None,
        });
    let (mut live, mut scan) = (None, Scan::default());
    if let Some((bank, is_damaged)) = headed.max_by_key(|(bank, _)| bank.generation) {
        scan.read(flash, live.insert(bank))?;
        scan.contents.is_damaged |= is_damaged;
    }
    for (start, _) in headers.into_iter().filter(|it| it.1 == Header::Spoiled) {
        // An erase that was cut short spoils a header too, but only that of the older bank.
        let generation = live.map_or(1, |live: Bank| live.generation.saturating_add(1));
        let (mut bank, mut rival) = (Bank::new(start, size, generation), Scan::default());
        rival.read(flash, &mut bank)?;
        let is_later = latest_number(&rival.contents.log) > latest_number(&scan.contents.log);
        scan.contents.is_damaged |= live.is_none();
        if is_later {
            (live, scan) = (Some(bank), rival);
            scan.contents.is_damaged = true;
        }
    }
    if let Some(live) = live.filter(|_| scan.is_config_lost()) {
        // Any other configuration may call the wrong station, or misread the sensors.
        let wanted_crc = scan.settings_crc.or(scan.draft.config().map(Config::crc));
        let mut other = Scan::default();
        other.read(flash, &mut Bank::new(size - live.start, size, 0))?;
        scan.contents.config = other
            .contents
            .config
            .filter(|it| Some(it.crc()) == wanted_crc);
        scan.contents.is_damaged = true;
    }
    Ok((live, scan.contents))
}

/// Whether a start would find no damage in this bank, and the contents that are expected.
pub(super) fn reads_whole(
    flash: &mut impl NorFlash,
    live: Bank,
    is_expected: impl FnOnce(&Contents) -> bool,
) -> bool {
    let header = Header::Read {
        generation: live.generation,
        is_damaged: false,
    };
    let mut bank = Bank::new(live.start, bank_bytes(flash), live.generation);
    let mut scan = Scan::default();
    read_header(flash, live.start) == Ok(header)
        && scan.read(flash, &mut bank).is_ok()
        && !(scan.contents.is_damaged || scan.is_config_lost())
        && is_expected(&scan.contents)
}

fn read_header(flash: &mut impl NorFlash, start: u32) -> Result<Header, MemoryError> {
    let (mut buffer, end) = (EMPTY_BUFFER, start + bank_bytes(flash));
    if let Some(Record {
        tag: HEADER,
        payload,
        flaw,
    }) = record::read(flash, start, end, &mut buffer)?
    {
        match payload.strip_prefix(&MAGIC) {
            Some(&[format, ..]) if format > MEMORY_FORMAT => {
                return Err(MemoryError::Newer(format));
            }
            Some(&[_, a, b, c, d]) => {
                return Ok(Header::Read {
                    generation: u32::from_le_bytes([a, b, c, d]),
                    is_damaged: flaw == Some(Flaw::Flipped),
                });
            }
            _ => {}
        }
    }
    let mut bytes = [BLANK; HEADER_BYTES as usize];
    record::read_bytes(flash, start, &mut bytes)?;
    Ok(match bytes {
        // The last byte of its CRC, and its padding.
        [HEADER | BLANK, .., BLANK, BLANK] => Header::Unwritten,
        _ => Header::Spoiled,
    })
}

/// One pass over a bank.
#[derive(Default)]
struct Scan {
    contents: Contents,
    draft: ConfigDraft,
    settings_crc: Option<u32>,
    /// Something unreadable has come since the latest persistent state, and may have been a later one.
    is_after_gap: bool,
}

impl Scan {
    /// Reads every record that it can, and finds where the next one goes.
    fn read(&mut self, flash: &mut impl NorFlash, bank: &mut Bank) -> Result<(), MemoryError> {
        let used_end = used_end(flash, bank)?;
        let mut buffer = EMPTY_BUFFER;
        // Where the unreadable record that is being passed over says that it ends.
        let mut claimed_end = 0;
        while bank.next < used_end {
            if let Some(record) = record::read(flash, bank.next, bank.end, &mut buffer)? {
                bank.next += record::size(record.payload.len());
                claimed_end = 0;
                self.take(&record);
                continue;
            }
            let mut chunk = [BLANK; ALIGN as usize];
            record::read_bytes(flash, bank.next, &mut chunk)?;
            if bank.next >= claimed_end && chunk[0] != BLANK {
                claimed_end = bank.next + record::extent(chunk[1]);
            }
            // A power cut leaves the last byte blank, and can't tear what came before the header.
            let last = claimed_end
                .checked_sub(bank.next + 1)
                .and_then(|at| chunk.get(at as usize));
            self.contents.is_damaged |=
                last.is_some_and(|&byte| byte != BLANK) || self.contents.persistent.is_none();
            self.is_after_gap = true;
            bank.next += ALIGN;
        }
        // That last byte must stay blank, or the next start would take the tear for damage.
        bank.next = bank
            .next
            .max(claimed_end.next_multiple_of(ALIGN))
            .min(bank.end);
        self.contents.is_damaged |= self.contents.persistent.is_none();
        Ok(())
    }

    fn take(&mut self, &Record { tag, payload, flaw }: &Record) {
        let contents = &mut self.contents;
        let is_appended = contents.persistent.is_some();
        contents.is_damaged |= flaw.is_some_and(|it| it == Flaw::Flipped || !is_appended);
        let text = || str::from_utf8(payload).unwrap_or("");
        match (tag, payload) {
            (SETTING, _) => _ = self.draft.set(text()),
            // A setting that was lost shows in this CRC, and leaves no configuration.
            (SETTINGS_CRC, &[a, b, c, d]) => {
                let crc = *self.settings_crc.insert(u32::from_le_bytes([a, b, c, d]));
                contents.config = self.draft.checked(crc).ok().flatten().cloned();
            }
            (PERSISTENT, _) => {
                let start = |it: PersistentState| Some((it.boots, it.started_at_unix_s?));
                let before = contents.persistent.and_then(start);
                contents.persistent = state_codec::decode(payload).or(contents.persistent);
                // The entries that were stored before the unit knew the time.
                let learned = contents
                    .persistent
                    .and_then(start)
                    .filter(|&it| Some(it) != before);
                if let Some((boot, started_at_unix_s)) = learned {
                    retention::date_start(&mut contents.log, boot, started_at_unix_s);
                }
                self.is_after_gap = false;
            }
            (ENTRY, _) => {
                let Ok(Reply::Entry(entry)) = Reply::parse(text()) else {
                    return;
                };
                retention::push(&mut contents.log, entry);
                // After a power cut the first record is always a persistent state.
                if self.is_after_gap {
                    contents.is_damaged = true;
                    let persistent = contents.persistent.get_or_insert_default();
                    persistent.boots = persistent.boots.max(entry.report.boot);
                    redo(persistent, entry.report.event);
                }
            }
            _ => {}
        }
    }

    fn is_config_lost(&self) -> bool {
        self.contents.config.is_none()
            && (self.settings_crc.is_some() || self.draft.config().is_some())
    }
}

/// Makes up from the log for a persistent state that may have been lost.
fn redo(persistent: &mut PersistentState, event: Event) {
    match event {
        Event::Armed => (persistent.arming, persistent.is_channel_proven) = (Arming::Armed, true),
        Event::Disarmed => (persistent.arming, persistent.centre) = (Arming::Disarmed, None),
        Event::Call(Cause::Alarm { input, number }) => {
            let series = &mut persistent.series[input.index()];
            (series.calls_sent, persistent.has_called) = (number, true);
            series.is_open |= number == 1;
        }
        Event::Rearmed(input) => persistent.series[input.index()].is_open = false,
        _ => {}
    }
}

/// Just past the last byte that isn't blank.
fn used_end(flash: &mut impl NorFlash, bank: &Bank) -> Result<u32, MemoryError> {
    const BLANK_CHUNK: [u8; 256] = [BLANK; _];
    let mut chunk = BLANK_CHUNK;
    for offset in (bank.start..bank.end).step_by(chunk.len()).rev() {
        record::read_bytes(flash, offset, &mut chunk)?;
        if chunk != BLANK_CHUNK {
            let blank_tail = chunk.iter().rev().take_while(|&&it| it == BLANK).count();
            return Ok(offset + (chunk.len() - blank_tail) as u32);
        }
    }
    Ok(bank.start)
}
