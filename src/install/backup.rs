//! Copies of what a unit held before it was written to. Each is a job file.

use std::fs;
use std::path::{Path, PathBuf};

use jiff::civil::DateTime;
use jiff::tz::TimeZone;

use super::job::Job;
use super::words::local_now;
use crate::io::files::{FileError, write_with_folder};
use crate::unit::logic::Config;

const BACKUPS_PER_UNIT: usize = 50;
const STAMP_FORMAT: &str = "%Y%m%dT%H%M%S%.6fZ";

#[derive(Clone, Debug, PartialEq)]
pub struct Backup {
    /// When it was replaced, in local time.
    pub at: DateTime,
    pub config: Config,
}

fn folder(home: &Path, serial_number: &str) -> PathBuf {
    // A serial number is whatever the unit says, so it must not steer the path.
    let unit = serial_number.replace(|each: char| !each.is_ascii_alphanumeric(), "-");
    home.join("backups").join(format!("unit-{unit}"))
}

/// Saves `config` under `home`, in a folder for the unit, and returns the file's path.
pub fn back_up(home: &Path, serial_number: &str, config: &Config) -> Result<PathBuf, FileError> {
    let folder = folder(home, serial_number);
    let path = folder.join(format!("{}.toml", time_stamp()));
    write_with_folder(&path, Job::from(config).to_string().as_bytes())?;
    let earlier = files(&folder).into_iter().filter(|it| *it != path);
    for oldest in earlier.skip(BACKUPS_PER_UNIT - 1) {
        // One too many does no harm.
        let _ = fs::remove_file(oldest);
    }
    Ok(path)
}

/// Those of a unit's backups that can be restored, newest first.
pub fn backups(home: &Path, serial_number: &str) -> Vec<Backup> {
    let read = |path: PathBuf| {
        Some(Backup {
            at: made_at(&path)?,
            config: Job::open_finished(&path).ok()?.1,
        })
    };
    let files = files(&folder(home, serial_number));
    files.into_iter().filter_map(read).collect()
}

/// When this computer last wrote over what a unit held, to the second. A time still to come is
/// that of a wrong clock.
pub(super) fn last_written(home: &Path, serial_number: &str) -> Option<DateTime> {
    let (files, now) = (files(&folder(home, serial_number)), local_now());
    let times = files.iter().filter_map(|path| made_at(path));
    let mut times = times.filter_map(|at| at.with().subsec_nanosecond(0).build().ok());
    times.find(|&at| at <= now)
}

/// In local time.
fn made_at(path: &Path) -> Option<DateTime> {
    let utc = DateTime::strptime(STAMP_FORMAT, path.file_stem()?.to_str()?).ok()?;
    let utc = utc.to_zoned_datetime(TimeZone::UTC).ok()?;
    Some(utc.with_time_zone(TimeZone::system()).datetime())
}

/// The present in UTC, in a form that sorts and suits a file name.
pub(super) fn time_stamp() -> String {
    jiff::Timestamp::now().strftime(STAMP_FORMAT).to_string()
}

/// Newest first.
fn files(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path.to_string_lossy().ends_with("Z.toml"))
        .collect();
    files.sort_by(|a, b| b.cmp(a));
    files
}
