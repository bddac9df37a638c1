//! The window's call log on disk: a JSON line for each message, in two files of bounded size.
//!
//! Each line stands alone, so a broken or newer line costs no other, and is left as it is. Only what
//! is left of a line whose writing was cut short is ever removed.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::files::{self, FileError};
use crate::signals::{self, Alert, Message};

pub const FORMAT: u32 = 1;
const FILE_NAMES: [&str; 2] = ["call-log.jsonl", "call-log.old.jsonl"];
/// Past this size the file takes the place of the old one. It is over 100,000 clean calls.
const ROTATE_BYTES: u64 = 96 << 20;
/// Far longer than any line.
const TAIL_BYTES: u64 = 4 << 20;

/// One message. All that its row and the filter need is at hand, so that opening decodes nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LogLine {
    pub format: u32,
    pub signal: String,
    /// When a live message ended.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub received_at: Option<Timestamp>,
    /// When a recorded one was read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub read_at: Option<Timestamp>,
    pub source: String,
    pub start_s: f64,
    pub end_s: f64,
    pub good: bool,
    pub summary: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub alert: Option<Alert>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub snr_db: Option<f32>,
    /// It was heard while ch70 was playing.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub own: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub samples_lost_before: bool,
    /// The `start_s` of the earlier message from this source that it answers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub acknowledges: Option<f64>,
    /// Likewise, of the one that it repeats.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub repeats: Option<f64>,
    /// What the filter searches, in lower case.
    pub words: String,
    /// The message, in its signal's own notation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub heard: Option<String>,
}

/// What the files held.
#[derive(Debug, Default)]
pub struct Stored {
    /// The oldest first.
    pub lines: Vec<LogLine>,
    /// What could not be read, in sentences.
    pub warnings: Vec<String>,
}

pub struct CallStore {
    /// The current file, and the old one.
    paths: [PathBuf; 2],
    rotate_bytes: u64,
}

impl LogLine {
    /// `None` for a signal that this ch70 doesn't know, or a line that was tampered with.
    pub fn message(&self) -> Option<Message> {
        let signal = signals::ALL
            .iter()
            .find(|it| it.info().name == self.signal)?;
        Some(Message {
            samples_lost_before: self.samples_lost_before,
            ..signal.restored(self.heard.as_ref()?)?
        })
    }
}

impl CallStore {
    pub fn in_folder(home: &Path) -> Self {
        Self::rotating_at(home, ROTATE_BYTES)
    }

    pub fn rotating_at(home: &Path, rotate_bytes: u64) -> Self {
        Self {
            paths: FILE_NAMES.map(|name| home.join(name)),
            rotate_bytes,
        }
    }

    /// The latest lines, `most` at most. A torn last line is removed, and so is reported only once.
    pub fn read(&self, most: usize) -> Stored {
        let mut stored = Stored::default();
        let [current, _] = &self.paths;
        if current.is_file() && matches!(cut_torn_line(current), Ok(true)) {
            let warning = "The last call wasn't saved whole, as after a crash or a power cut, and is missing from the call log.";
            stored.warnings.push(warning.into());
        }
        for path in &self.paths {
            if stored.lines.len() == most {
                break;
            }
            match files::read_bytes(path, 2 * ROTATE_BYTES) {
                Ok(bytes) => stored.take_from_the_end(&bytes, path, most),
                Err(FileError::Read { source, .. }) if source.kind() == io::ErrorKind::NotFound => {
                }
                Err(error) => stored
                    .warnings
                    .push(format!("Earlier calls aren't shown: {error}.")),
            }
        }
        stored.lines.reverse();
        stored
    }

    /// One write adds them all, so that two windows' lines don't mingle.
    pub fn append(&self, lines: &[LogLine]) -> Result<(), FileError> {
        let [path, old] = &self.paths;
        let write = || {
            if path.is_file() {
                cut_torn_line(path)?;
            }
            if fs::metadata(path).is_ok_and(|it| it.is_file() && it.len() >= self.rotate_bytes) {
                fs::rename(path, old)?;
            }
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            let mut file = File::options()
                .read(true)
                .append(true)
                .create(true)
                .open(path)?;
            take_turn(&file);
            let mut bytes = Vec::from_iter(lacks_line_end(&mut file)?.then_some(b'\n'));
            for line in lines {
                serde_json::to_writer(&mut bytes, line)?;
                bytes.push(b'\n');
            }
            file.write_all(&bytes)?;
            file.sync_data()
        };
        write().map_err(|source| files::unsaved(path, source))
    }

    pub fn clear(&self) -> Result<(), FileError> {
        self.paths
            .iter()
            .try_for_each(|path| match fs::remove_file(path) {
                Err(source) if source.kind() != io::ErrorKind::NotFound => {
                    Err(files::unsaved(path, source))
                }
                _ => Ok(()),
            })
    }
}

/// So that a line which another window is still writing isn't taken for torn. On Windows a lock would
/// keep readers out too.
fn take_turn(file: &File) {
    if cfg!(unix) {
        // A disk without locks still keeps the log.
        let _ = file.lock();
    }
}

/// Returns whether there was one.
fn cut_torn_line(path: &Path) -> io::Result<bool> {
    let mut file = File::options().read(true).write(true).open(path)?;
    take_turn(&file);
    if !lacks_line_end(&mut file)? {
        return Ok(false);
    }
    let (start, mut tail) = (
        file.metadata()?.len().saturating_sub(TAIL_BYTES),
        Vec::new(),
    );
    file.seek(SeekFrom::Start(start))?;
    file.read_to_end(&mut tail)?;
    let whole_bytes = memchr::memrchr2(b'\n', b'\r', &tail).map_or(0, |end| end + 1);
    let was_torn = is_torn(&tail[whole_bytes..]);
    if was_torn {
        file.set_len(start + whole_bytes as u64)?;
    }
    Ok(was_torn)
}

/// Whether it is the start of an object and no more. A power cut can leave zeros for the rest.
fn is_torn(line: &[u8]) -> bool {
    let written = line
        .iter()
        .rposition(|&byte| byte != 0)
        .map_or(0, |last| last + 1);
    matches!(line.first(), Some(b'{' | 0))
        && serde_json::from_slice::<Value>(&line[..written]).is_err_and(|it| it.is_eof())
}

fn lacks_line_end(file: &mut File) -> io::Result<bool> {
    let mut last = [b'\n'];
    if file.metadata()?.len() > 0 {
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut last)?;
    }
    Ok(last != [b'\n'])
}

impl Stored {
    fn take_from_the_end(&mut self, bytes: &[u8], path: &Path, most: usize) {
        #[derive(Deserialize)]
        struct Version {
            format: u32,
        }

        let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
        let starts = memchr::memrchr2_iter(b'\n', b'\r', bytes)
            .map(|end| end + 1)
            .chain([0]);
        let (mut end, mut broken, mut newer) = (bytes.len(), 0, 0);
        for start in starts {
            let text = bytes[start..std::mem::replace(&mut end, start)].trim_ascii();
            if self.lines.len() == most {
                break;
            }
            match serde_json::from_slice::<LogLine>(text) {
                Ok(line) if line.format == FORMAT => self.lines.push(line),
                // Earlier releases wrote on after a torn line, which holds no call to recover.
                _ if text.is_empty() || is_torn(text) => {}
                _ if serde_json::from_slice(text).is_ok_and(|it: Version| it.format > FORMAT) => {
                    newer += 1
                }
                _ => broken += 1,
            }
        }
        let causes = [
            (broken, "can't be read"),
            (newer, "must be read by a newer ch70"),
        ];
        for (count, cause) in causes.into_iter().filter(|&(count, _)| count > 0) {
            let lines = if count == 1 { "line" } else { "lines" };
            self.warnings.push(format!(
                "{count} {lines} of {} {cause}. The other calls are shown, and the file is left as it is.",
                path.display()
            ));
        }
    }
}
