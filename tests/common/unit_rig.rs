//! A simulated unit behind a real pseudo-terminal, on a cable that a test can spoil or pull.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::Duration;

use ch70::internal::io::serial::Pty;
use ch70::internal::unit::protocol::{Line, LineReader, open};
use ch70::internal::unit::simulator::Simulator;
use tempfile::TempDir;

/// Takes a line from the host, and gives the bytes that come back.
pub type Cable = Box<dyn FnMut(&mut Simulator, &[u8]) -> Vec<u8> + Send>;

pub struct Parts {
    pub unit: Simulator,
    pub cable: Cable,
    /// The cable is pulled when a line with this in it has reached the unit.
    pub pull_at: Option<&'static str>,
    pty: Option<Pty>,
    link: PathBuf,
    reader: LineReader,
}

pub struct Rig {
    parts: Arc<Mutex<Parts>>,
    pub home: TempDir,
}

impl Rig {
    pub fn new(unit: Simulator) -> Self {
        let home = tempfile::tempdir().unwrap();
        let (cable, link) = (Box::new(pass), home.path().join("port"));
        let mut parts = Parts {
            unit,
            cable,
            pull_at: None,
            pty: None,
            link,
            reader: LineReader::default(),
        };
        parts.plug_in();
        let parts = Arc::new(Mutex::new(parts));
        let served = Arc::downgrade(&parts);
        thread::spawn(move || {
            while let Some(parts) = served.upgrade() {
                parts.lock().unwrap().serve();
                thread::sleep(Duration::from_millis(1));
            }
        });
        Self { parts, home }
    }

    /// The same name for each pseudo-terminal in turn, as a replugged adapter has.
    pub fn port(&self) -> String {
        self.parts().link.to_str().unwrap().to_owned()
    }

    pub fn parts(&self) -> MutexGuard<'_, Parts> {
        self.parts.lock().unwrap()
    }
}

impl Parts {
    pub fn plug_in(&mut self) {
        let pty = self.pty.insert(Pty::new().unwrap());
        std::os::unix::fs::symlink(pty.path(), &self.link).unwrap();
    }

    pub fn unplug(&mut self) {
        std::fs::remove_file(&self.link).unwrap();
        self.pty = None;
    }

    fn serve(&mut self) {
        let Some(pty) = &mut self.pty else { return };
        let mut buffer = [0; 1024];
        let count = pty.read(&mut buffer, Duration::ZERO).unwrap();
        pty.write(&self.unit.read_serial()).unwrap();
        for &byte in &buffer[..count] {
            let Some(line) = self.reader.push(byte) else {
                continue;
            };
            let answer = (self.cable)(&mut self.unit, line);
            if self
                .pull_at
                .take_if(|words| String::from_utf8_lossy(line).contains(*words))
                .is_some()
            {
                return self.unplug();
            }
            pty.write(&answer).unwrap();
        }
    }
}

/// A sound cable.
pub fn pass(unit: &mut Simulator, line: &[u8]) -> Vec<u8> {
    unit.write_serial(&[line, b"\r\n"].concat());
    unit.read_serial()
}

/// The lines with `from` replaced in their bodies, and their checksums made good.
pub fn rewritten(lines: &[u8], from: &str, to: &str) -> Vec<u8> {
    let rewrite = |line: &[u8]| match open(line) {
        Ok(body) => Line::seal(body.replace(from, to)).as_bytes().to_vec(),
        Err(_) => [line, b"\r\n"].concat(),
    };
    lines
        .split(|byte| b"\r\n".contains(byte))
        .filter(|line| !line.is_empty())
        .flat_map(rewrite)
        .collect()
}
