//! The folder of jobs, read again whenever it changes.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use crate::install::watch::Roster;
use crate::install::{FolderStamp, InstallError, Marina};
use crate::service::job::{BackgroundJob, Supervisor};

const LOOK_EVERY: Duration = Duration::from_secs(2);
/// While a job is broken it is read again this often, since mending its permissions leaves no stamp.
const LOOKS_BETWEEN_RETRIES: u32 = 30;
const LONGEST_FIRST_READING: Duration = Duration::from_secs(5);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Boats {
    pub roster: Roster,
    /// Whatever could keep a boat from being named.
    pub warnings: Vec<String>,
}

impl Boats {
    /// The folder as it is now. A boat whose job has broken is kept from `self`.
    pub fn reread(&self, folder: &Path) -> Result<Self, InstallError> {
        let marina = Marina::read(folder)?;
        let (roster, mut warnings) = (Roster::of(&marina, &self.roster), marina.warnings());
        if roster.count() == 0 {
            let folder = folder.display();
            warnings.push(format!(
                "{folder} has no usable job, so every boat is unknown"
            ));
        }
        Ok(Self { roster, warnings })
    }

    fn kept(&self, cause: impl std::fmt::Display) -> Self {
        let kept = match self.roster.count() {
            0 => "every boat is unknown",
            _ => "the boats are kept as they last were",
        };
        Self {
            roster: self.roster.clone(),
            warnings: vec![format!("{cause}. Meanwhile {kept}")],
        }
    }
}

/// Polls, since a network share sends no notice of a change.
pub struct Folder {
    readings: mpsc::Receiver<Arc<Boats>>,
    _job: BackgroundJob<()>,
}

impl Folder {
    /// Waits a moment for the first reading, so that the first call finds its boat.
    pub fn follow(path: PathBuf, supervisor: &Supervisor) -> (Self, Arc<Boats>) {
        let late = Boats::default().kept(format_args!("{} is slow to read", path.display()));
        let (sender, readings) = mpsc::sync_channel(1);
        let _job = BackgroundJob::spawn("reading the jobs", supervisor, move |stop| {
            let (mut boats, mut read_stamp) = (Arc::<Boats>::default(), None);
            for look in (0..LOOKS_BETWEEN_RETRIES).cycle() {
                // Taken first, so that a change during the reading is seen next time.
                let stamp = Some(FolderStamp::of(&path).map_err(|error| error.to_string()));
                if stamp != read_stamp || (look == 0 && !boats.warnings.is_empty()) {
                    let reread = boats.reread(&path);
                    boats = reread.unwrap_or_else(|error| boats.kept(error)).into();
                    read_stamp = stamp;
                    let _ = sender.send(Arc::clone(&boats));
                }
                thread::sleep(LOOK_EVERY);
                if stop.is_set() {
                    return;
                }
            }
        });
        let first = readings.recv_timeout(LONGEST_FIRST_READING);
        (Self { readings, _job }, first.unwrap_or(late.into()))
    }

    pub fn changed(&self) -> Option<Arc<Boats>> {
        self.readings.try_recv().ok()
    }
}
