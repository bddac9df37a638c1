//! The job being edited, kept so that a crash loses none of it.

use std::fs;
use std::path::{Path, PathBuf};

use super::backup::time_stamp;
use super::document::Table;
use super::job::{Job, MAX_JOB_BYTES};
use super::refusal::{FileRefusal, InstallError};
use crate::io::files::{read_text, write_with_folder};

const FILE_NAME: &str = "draft.toml";
const FORMAT: u32 = 1;
/// Room for the job with every character escaped.
const MAX_DRAFT_BYTES: u64 = 8 * MAX_JOB_BYTES;

#[derive(Clone, Debug, PartialEq)]
pub struct JobDraft {
    pub job: Job,
    /// The file that it was opened from or last saved to.
    pub path: Option<PathBuf>,
}

impl JobDraft {
    /// The draft in the `home` folder, if there is one.
    pub fn load(home: &Path) -> Result<Option<Self>, InstallError> {
        let file = home.join(FILE_NAME);
        if !file.exists() {
            return Ok(None);
        }
        let draft = Self::parse(&read_text(&file, MAX_DRAFT_BYTES)?);
        draft.map(Some).map_err(|refusal| refusal.in_file(&file))
    }

    fn parse(text: &str) -> Result<Self, FileRefusal> {
        let table = Table::parse(text, FORMAT, &[])?;
        let path = table.text_or_blank("path")?;
        Ok(Self {
            job: Job::parse(table.require("job", "\"\"")?.text()?)?,
            path: (!path.is_empty()).then(|| path.into()),
        })
    }

    pub fn save(&self, home: &Path) -> Result<(), InstallError> {
        Self::set_aside_if_unreadable(home)?;
        let mut table = toml::Table::new();
        table.insert("format".into(), FORMAT.into());
        if let Some(path) = self.path.as_deref().and_then(Path::to_str) {
            table.insert("path".into(), path.into());
        }
        table.insert("job".into(), self.job.to_string().into());
        let file = home.join(FILE_NAME);
        Ok(write_with_folder(&file, table.to_string().as_bytes())?)
    }

    /// For when the job has been saved or given up. A draft that can't be read stays.
    pub fn discard(home: &Path) {
        if Self::load(home).is_ok() {
            // At worst it is offered again.
            let _ = fs::remove_file(home.join(FILE_NAME));
        }
    }

    /// A draft from a newer ch70, or a damaged one, is somebody's work too.
    fn set_aside_if_unreadable(home: &Path) -> Result<(), InstallError> {
        let Err(error) = Self::load(home) else {
            return Ok(());
        };
        let aside = format!("draft-{}.toml", time_stamp());
        fs::rename(home.join(FILE_NAME), home.join(aside)).map_err(|_| error)
    }
}
