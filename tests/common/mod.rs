//! What the tests share.

pub mod calls;
pub mod generator;
pub mod iq;
pub mod rtl_tcp;
pub mod sound_rig;
pub mod sound_server;
#[cfg(unix)]
pub mod unit_rig;
pub mod user;
pub mod wait;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// The program under test, kept away from the user's own settings.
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
pub fn run(home: &Path, arguments: &[&str]) -> Ran {
    ch70(home).args(arguments).output().unwrap().into()
}

/// Runs an ignored test of `module_path!()` in a process of its own, for what reaches every thread.
pub fn alone(module_path: &str, test: &str) -> Command {
    let (_crate, module) = module_path.split_once("::").unwrap();
    let mut command = Command::new(std::env::current_exe().unwrap());
    let name = format!("{module}::{test}");
    command.args([&name, "--exact", "--ignored", "--nocapture"]);
    command
}

/// An outside program. A test fails without it.
#[track_caller]
pub fn tool(name: &str) -> Command {
    let is_installed = Command::new(name).arg("--version").output().is_ok();
    assert!(is_installed, "{name} is missing; scripts/test installs it");
    Command::new(name)
}

/// Outside data kept beside the project. A test skips, and says so, only if the whole folder is
/// absent.
#[track_caller]
pub fn shared(name: &str) -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    if !folder.exists() {
        let test = std::thread::current();
        let test = test.name().unwrap_or_default();
        // The test runner hides `eprintln!` when a test passes.
        let _ = writeln!(std::io::stderr(), "skipped: {test} needs ../shared/{name}");
        return None;
    }
    let path = folder.join(name);
    assert!(path.exists(), "../shared is here, but has no {name}");
    Some(path)
}

/// Every call on any channel of a recording, once, in order of time.
pub fn calls_on(
    recording: &ch70::internal::io::audio::Recording,
    band: Option<ch70::Band>,
) -> Vec<ch70::internal::signals::dsc::Heard> {
    use ch70::internal::signals::Decoders;
    use ch70::internal::signals::dsc::Dsc;

    let mut decoders = Decoders::new(&[Dsc::on(band)], recording.rate);
    let found = [decoders.push(&recording.channels), decoders.finish()].concat();
    let heard = found.iter().map(|it| it.message.dsc().unwrap().clone());
    let mut calls: Vec<_> = heard.collect();
    calls.sort_by_key(|heard| heard.start_sample);
    calls
}

/// Every file with this extension, at any depth.
pub fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let expand = |path: PathBuf| {
        if path.is_dir() {
            files_under(&path, extension)
        } else {
            vec![path]
        }
    };
    paths
        .flat_map(expand)
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .collect()
}
