//! What the test programs share.

// Each test program uses only part of this.
#![allow(dead_code)]

pub mod sound_server;

use std::path::{Path, PathBuf};
#[cfg(feature = "cli")]
use std::process::Command;
use std::process::Output;

/// The program under test, kept away from the user's own settings.
#[cfg(feature = "cli")]
pub fn ch70(home: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ch70"));
    command.env("CH70_HOME", home).current_dir(home);
    command
}

/// What a finished command left behind.
#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    /// Standard output as `--json` prints it.
    #[cfg(feature = "std")]
    pub fn json_lines(&self) -> Vec<serde_json::Value> {
        self.stdout
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

/// Runs ch70 to its end in `home`.
#[cfg(feature = "cli")]
pub fn run(home: &Path, arguments: &[&str]) -> Ran {
    ch70(home).args(arguments).output().unwrap().into()
}

/// Outside data kept beside the project. Where it is missing, says so and returns `None`.
pub fn shared(name: &str) -> Option<PathBuf> {
    use std::io::Write;

    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../shared")
        .join(name);
    if !path.exists() {
        // The test runner hides `eprintln!` when a test passes.
        let _ = writeln!(std::io::stderr(), "skipped: ../shared/{name} is not here");
    }
    path.exists().then_some(path)
}
