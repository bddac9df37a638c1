//! Autosave: keeps a file in ch70's folder in step with a value, in the background.

use std::error::Error;
use std::path::{Path, PathBuf};

use super::job::{BackgroundJob, Supervisor};
use crate::install::JobDraft;
use crate::io::settings::Settings;

pub trait Save: Clone + PartialEq + Send + 'static {
    /// What the user is told before the cause of a failure.
    const WARNING: &str;

    /// `saved` is what was loaded or saved last.
    fn save_in(&self, home: &Path, saved: &Self) -> Result<(), Box<dyn Error>>;
}

#[derive(Default)]
pub struct Autosave<T> {
    /// `None` where nothing can be saved, or the file must be left alone.
    home: Option<PathBuf>,
    saved: T,
    tried: T,
    saving: Option<BackgroundJob<Result<(), String>>>,
    has_failed: bool,
}

impl<T: Save> Autosave<T> {
    pub fn new(home: Option<PathBuf>, saved: T) -> Self {
        Self {
            home,
            tried: saved.clone(),
            saved,
            saving: None,
            has_failed: false,
        }
    }

    /// Notes what the file holds already.
    pub fn found(&mut self, value: &T) {
        (self.saved, self.tried) = (value.clone(), value.clone());
    }

    /// Call it every frame. Changes made during a save are saved together after it. Returns a
    /// warning for the first of a run of failures.
    pub fn update(&mut self, value: &T, supervisor: &Supervisor) -> Option<String> {
        let ended = self.saving.take_if(|job| !job.is_running());
        let warning = ended.and_then(|job| self.conclude(job));
        let is_due = self.saving.is_none() && *value != self.tried;
        if let Some(home) = self.home.clone().filter(|_| is_due) {
            self.tried.clone_from(value);
            let (value, saved) = (value.clone(), self.saved.clone());
            self.saving = Some(BackgroundJob::spawn("saving", supervisor, move |_| {
                save(&value, &home, &saved)
            }));
        }
        warning
    }

    /// Saves what is left as the window closes.
    pub fn finish(&mut self, value: &T) -> Result<(), String> {
        self.saving.take().and_then(|job| self.conclude(job));
        match &self.home {
            Some(home) if self.has_failed || *value != self.saved => save(value, home, &self.saved),
            _ => Ok(()),
        }
    }

    fn conclude(&mut self, job: BackgroundJob<Result<(), String>>) -> Option<String> {
        let result = job.join();
        let had_failed = std::mem::replace(&mut self.has_failed, result != Some(Ok(())));
        if !self.has_failed {
            self.saved.clone_from(&self.tried);
        }
        let cause = result?.err().filter(|_| !had_failed)?;
        Some(format!("{}{cause}", T::WARNING))
    }
}

fn save<T: Save>(value: &T, home: &Path, saved: &T) -> Result<(), String> {
    value
        .save_in(home, saved)
        .map_err(|error| error.to_string())
}

impl Save for Settings {
    const WARNING: &str = "";

    fn save_in(&self, home: &Path, saved: &Self) -> Result<(), Box<dyn Error>> {
        Ok(self.save_changes(home, saved)?)
    }
}

/// `None` while the job has no unsaved changes.
impl Save for Option<JobDraft> {
    const WARNING: &str = "No draft of this job is being kept, so save it often: ";

    fn save_in(&self, home: &Path, _: &Self) -> Result<(), Box<dyn Error>> {
        match self {
            Some(draft) => draft.save(home)?,
            None => JobDraft::discard(home),
        }
        Ok(())
    }
}
