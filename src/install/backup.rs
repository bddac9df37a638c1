//! Copies of what a unit held before it was written to. Each is a job file.

use std::fs;
use std::path::{Path, PathBuf};

use super::job::Job;
use crate::io::files::{FileError, write_with_folder};
use crate::unit::logic::Config;

const BACKUPS_PER_UNIT: usize = 50;

/// Saves `config` under `home`, in a folder for the unit, and returns the file's path.
pub fn back_up(home: &Path, serial_number: &str, config: &Config) -> Result<PathBuf, FileError> {
    // A serial number is whatever the unit says, so it must not steer the path.
    let unit = serial_number.replace(|each: char| !each.is_ascii_alphanumeric(), "-");
    let folder = home.join("backups").join(format!("unit-{unit}"));
    let path = folder.join(format!("{}.toml", time_stamp()));
    write_with_folder(&path, Job::from(config).to_string().as_bytes())?;
    remove_oldest(&folder, &path);
    Ok(path)
}

/// The present in UTC, in a form that sorts and suits a file name.
pub(super) fn time_stamp() -> String {
    jiff::Timestamp::now()
        .strftime("%Y%m%dT%H%M%S%.6fZ")
        .to_string()
}

fn remove_oldest(folder: &Path, newest: &Path) {
    let mut earlier: Vec<PathBuf> = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path != newest && path.to_string_lossy().ends_with("Z.toml"))
        .collect();
    earlier.sort();
    for path in earlier.iter().rev().skip(BACKUPS_PER_UNIT - 1) {
        // One too many does no harm.
        let _ = fs::remove_file(path);
    }
}
