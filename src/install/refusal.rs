//! Why a job or a scenario was not accepted.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use crate::io::files::FileError;

const EXCERPT_CHARS: usize = 60;

/// One thing wrong with a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileRefusal {
    pub line: Option<usize>,
    pub cause: String,
    /// The file is well formed, but asks for what 80.179(e) forbids.
    pub breaks_rule: bool,
}

impl FileRefusal {
    pub(super) fn at(line: usize, cause: String) -> Self {
        Self {
            line: Some(line),
            ..Self::whole_file(cause)
        }
    }

    pub(super) fn whole_file(cause: impl Into<String>) -> Self {
        Self {
            line: None,
            cause: cause.into(),
            breaks_rule: false,
        }
    }

    pub(super) fn in_file(self, path: &Path) -> InstallError {
        InstallError::Refused {
            path: path.to_owned(),
            refusals: vec![self],
        }
    }
}

impl Display for FileRefusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}: {}", self.cause),
            None => f.write_str(&self.cause),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum InstallError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{}", list(path, refusals))]
    Refused {
        path: PathBuf,
        refusals: Vec<FileRefusal>,
    },
}

fn list(path: &Path, refusals: &[FileRefusal]) -> String {
    let line = |refusal| format!("{}: {refusal}", path.display());
    Vec::from_iter(refusals.iter().map(line)).join("\n")
}

/// Enough of a user's text to recognise it, with nothing that a terminal would obey.
pub(super) fn excerpt(text: &str) -> String {
    let mut excerpt: String = text
        .chars()
        .take(EXCERPT_CHARS)
        .map(|each| if each.is_control() { ' ' } else { each })
        .collect();
    if text.chars().nth(EXCERPT_CHARS).is_some() {
        excerpt.push('…');
    }
    excerpt
}
