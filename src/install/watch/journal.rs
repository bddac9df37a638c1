//! The journal: a write-ahead log of the watch's records, one JSON object a line.
//!
//! A full journal is copied aside, and begun again with a snapshot. What can't be written is kept
//! for the next try, so a failing disk stops nothing. A lock keeps out a second watch.

use std::fs::{self, File, TryLockError};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::record::Record;
use super::state::Watch;
use crate::io::files::{self, FileError};

const FILE_NAME: &str = "watch.jsonl";
const OLDER_FILE_NAME: &str = "watch.old.jsonl";
const LOCK_FILE_NAME: &str = "watch.lock";
const FORMAT: u64 = 1;
/// Over 8000 ordinary records, and several times an ordinary snapshot at its largest.
const FULL_BYTES: u64 = 4 << 20;
const LIMIT_BYTES: u64 = 4 * FULL_BYTES;

#[derive(Debug, thiserror::Error)]
pub enum JournalError {
    #[error("another watch is running with the folder {}; stop it, or give this one its own with {}", .0.display(), files::HOME_VARIABLE)]
    Taken(PathBuf),
    #[error("{} is from a newer ch70 (format {format}); upgrade, or move that file away", path.display())]
    Newer { path: PathBuf, format: u64 },
    #[error(transparent)]
    File(#[from] FileError),
}

#[derive(Deserialize)]
struct Heading {
    format: u64,
}

pub struct Journal {
    path: PathBuf,
    lock: Option<File>,
    /// Where the last whole line ends. Whatever lies beyond was torn, and is cut off.
    whole_bytes: u64,
    unsaved: String,
}

/// What a journal holds.
#[derive(Default)]
pub struct Recovered {
    pub watch: Watch,
    pub warning: Option<String>,
    whole_bytes: u64,
}

impl Journal {
    /// Takes the journal in `home` for this watch alone. One that can't be read is left as it is.
    pub fn open(home: &Path) -> Result<(Self, Recovered), JournalError> {
        // A disk that can't hold the lock can't hold the journal, and saving will say so.
        let _ = fs::create_dir_all(home);
        let mut options = File::options();
        options.create(true).write(true).truncate(false);
        let lock = options.open(home.join(LOCK_FILE_NAME)).ok();
        if let Some(Err(TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock) {
            return Err(JournalError::Taken(home.to_owned()));
        }
        let recovered = Self::read(home)?;
        let journal = Self {
            path: home.join(FILE_NAME),
            lock,
            whole_bytes: recovered.whole_bytes,
            unsaved: String::new(),
        };
        Ok((journal, recovered))
    }

    /// Changes nothing, so it may be done while a watch runs.
    pub fn read(home: &Path) -> Result<Recovered, JournalError> {
        let (path, mut recovered) = (home.join(FILE_NAME), Recovered::default());
        if !path.exists() {
            return Ok(recovered);
        }
        let mut damaged = Vec::new();
        for (number, line) in (1..).zip(files::read_lines(&path, LIMIT_BYTES)?) {
            let line = &line?;
            let is_torn = !line.ends_with(b"\n");
            recovered.whole_bytes += if is_torn { 0 } else { line.len() as u64 };
            if is_torn {
                damaged.push(number);
            } else if let Ok(Heading { format }) = serde_json::from_slice(line) {
                if format > FORMAT {
                    let path = path.clone();
                    return Err(JournalError::Newer { path, format });
                }
            } else if let Ok(record) = serde_json::from_slice(line) {
                recovered.watch.apply(record);
            } else if !line.trim_ascii().is_empty() {
                damaged.push(number);
            }
        }
        recovered.warning = damaged.first().map(|first| {
            let (path, count) = (path.display(), damaged.len());
            format!("{path} is damaged at line {first} ({count} in all), as after a power cut; an alarm may be missing from it")
        });
        Ok(recovered)
    }

    /// Returns once the record is on disk. `watch` is the state with the record applied.
    pub fn append(&mut self, record: &Record, watch: &Watch) -> Result<(), FileError> {
        // With more than this the next save is a snapshot.
        if self.unsaved.len() as u64 <= FULL_BYTES {
            self.unsaved += &(record.json() + "\n");
        }
        self.save(watch)
    }

    /// Writes whatever isn't on disk yet.
    pub fn save(&mut self, watch: &Watch) -> Result<(), FileError> {
        if self.unsaved.is_empty() {
            return Ok(());
        }
        let length = fs::metadata(&self.path).map_or(0, |file| file.len());
        let grown_bytes = self.whole_bytes + self.unsaved.len() as u64;
        // A shorter file was removed or replaced while the watch ran.
        if self.whole_bytes == 0 || length < self.whole_bytes || grown_bytes > FULL_BYTES {
            self.begin_again(watch, length > 0)?;
        } else {
            self.extend().map_err(|source| self.unwritten(source))?;
            self.whole_bytes = grown_bytes;
        }
        self.unsaved = String::new();
        Ok(())
    }

    fn extend(&self) -> io::Result<()> {
        let mut file = File::options().write(true).open(&self.path)?;
        file.set_len(self.whole_bytes)?;
        file.seek(SeekFrom::End(0))?;
        file.write_all(self.unsaved.as_bytes())?;
        file.sync_data()
    }

    fn begin_again(&mut self, watch: &Watch, keeps_older: bool) -> Result<(), FileError> {
        if keeps_older {
            // A copy, so that at no instant is there no journal.
            let older = self.path.with_file_name(OLDER_FILE_NAME);
            fs::copy(&self.path, older).map_err(|source| self.unwritten(source))?;
        }
        let mut text = format!("{{\"format\":{FORMAT}}}\n");
        text.extend(watch.snapshot().map(|record| record.json() + "\n"));
        files::write_with_folder(&self.path, text.as_bytes())?;
        self.whole_bytes = text.len() as u64;
        Ok(())
    }

    fn unwritten(&self, source: io::Error) -> FileError {
        let path = self.path.clone();
        FileError::Write { path, source }
    }
}

impl Drop for Journal {
    /// Closing is not enough: a program that is just being started shares the file for a moment.
    fn drop(&mut self) {
        let _ = self.lock.as_ref().map(File::unlock);
    }
}
