//! A marina: a folder with a job for each boat.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::job::{Detail, Job};
use super::later::LastSeen;
use super::refusal::{FileRefusal, InstallError};
use crate::io::files::FileError;
use crate::signals::dsc::Mmsi;
use crate::unit::logic::Kind;

pub(super) const MAX_BOATS: usize = 5_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Marina {
    /// By slip, then by name. An unfinished job is a boat too.
    pub boats: Vec<MarinaBoat>,
    pub broken: Vec<BrokenJob>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct MarinaBoat {
    pub path: PathBuf,
    pub job: Job,
    /// `None` while the job's is blank or wrong.
    pub mmsi: Option<Mmsi>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BrokenJob {
    pub path: PathBuf,
    /// It names the file.
    pub cause: String,
}

impl Marina {
    /// A job that can't be read is listed as broken, and stops nothing.
    pub fn read(folder: &Path) -> Result<Self, InstallError> {
        let mut marina = Self::as_saved(folder)?;
        let seen = LastSeen::among(marina.jobs());
        (marina.boats.iter_mut()).for_each(|boat| seen.correct(&mut boat.job));
        Ok(marina)
    }

    fn as_saved(folder: &Path) -> Result<Self, InstallError> {
        let mut marina = Self::default();
        for path in job_files(folder)? {
            // Opening a named pipe would wait for its other end.
            let opened = match path.is_file() {
                true => Job::open(&path).map_err(|error| error.to_string()),
                false => Err(format!("{} is not a file", path.display())),
            };
            match opened {
                Ok(job) => {
                    let mmsi = job.mmsi.parse().ok();
                    marina.boats.push(MarinaBoat { path, job, mmsi });
                }
                Err(cause) => marina.broken.push(BrokenJob { path, cause }),
            }
        }
        marina.boats.sort_by_cached_key(|MarinaBoat { job, .. }| {
            let slip = job.detail(Detail::Berth);
            (slip.is_empty(), natural(slip), natural(&job.vessel))
        });
        Ok(marina)
    }

    /// For showing the boats' states, which the backups under `home` may put in doubt.
    pub fn read_with_backups(folder: &Path, home: Option<&Path>) -> Result<Self, InstallError> {
        let mut marina = Self::read(folder)?;
        (marina.boats.iter_mut()).for_each(|boat| boat.job.follow_backups(home));
        Ok(marina)
    }

    fn jobs(&self) -> impl Iterator<Item = &Job> {
        self.boats.iter().map(|boat| &boat.job)
    }

    /// There is more than one if jobs share it.
    pub fn with_mmsi(&self, mmsi: Mmsi) -> impl Iterator<Item = &MarinaBoat> {
        self.boats.iter().filter(move |it| it.mmsi == Some(mmsi))
    }

    /// Whatever would keep a call from being put down to the right boat.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings: Vec<String> = self.broken.iter().map(|it| it.cause.clone()).collect();
        let mut files: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for boat in &self.boats {
            let file = boat.path.file_name().unwrap_or_default().display();
            match boat.job.mmsi.parse::<Mmsi>() {
                Ok(mmsi) => (files.entry(mmsi.to_string()).or_default()).push(file.to_string()),
                Err(error) => warnings.push(format!("{file} has no usable MMSI: {error}")),
            }
        }
        let shared = files.iter().filter(|(_, files)| files.len() > 1);
        warnings.extend(shared.map(|(mmsi, files)| {
            let files = files.join(" and ");
            format!("{files} share the MMSI {mmsi}; keep one job for each boat")
        }));
        warnings
    }
}

impl Job {
    /// Takes in what the jobs in `folders`, and the backups under `home`, know of its unit.
    pub fn catch_up(&mut self, folders: &[PathBuf], home: Option<&Path>) {
        if self.verified().is_some_and(|it| it.kind == Kind::Real) {
            let marinas = Vec::from_iter(folders.iter().flat_map(|it| Marina::as_saved(it)));
            LastSeen::among(marinas.iter().flat_map(Marina::jobs)).correct(self);
            self.follow_backups(home);
        }
    }
}

/// The names, sizes and times of a folder's jobs: a cheap way to see that one has changed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FolderStamp(Vec<(PathBuf, Option<(u64, SystemTime)>)>);

impl FolderStamp {
    pub fn of(folder: &Path) -> Result<Self, InstallError> {
        let stamp = |path: PathBuf| {
            let metadata = fs::metadata(&path).ok();
            let stamp = metadata.and_then(|it| Some((it.len(), it.modified().ok()?)));
            (path, stamp)
        };
        Ok(Self(job_files(folder)?.into_iter().map(stamp).collect()))
    }
}

/// Hidden files are left out, such as the `._` companions that macOS writes to a USB stick.
fn job_files(folder: &Path) -> Result<Vec<PathBuf>, InstallError> {
    let unread = |source| FileError::Read {
        path: folder.to_owned(),
        source,
    };
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).map_err(unread)? {
        let entry = entry.map_err(unread)?;
        let name = entry.file_name().to_string_lossy().to_lowercase();
        if name.ends_with(".toml") && !name.starts_with('.') && !entry.path().is_dir() {
            paths.push(entry.path());
        }
        if paths.len() > MAX_BOATS {
            let cause = format!("it has over {MAX_BOATS} jobs; check that it is the right folder");
            return Err(FileRefusal::whole_file(cause).in_file(folder));
        }
    }
    paths.sort();
    Ok(paths)
}

/// A key for natural sort order, in which C-9 comes before C-10.
fn natural(text: &str) -> Vec<(usize, Vec<u8>)> {
    let text = text.to_lowercase();
    let runs = (text.as_bytes()).chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let key = |run: &[u8]| match run[0].is_ascii_digit() {
        true => (run.len(), run.to_vec()),
        false => (usize::MAX, run.to_vec()),
    };
    runs.map(key).collect()
}
