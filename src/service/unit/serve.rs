//! The virtual unit behind a pseudo-terminal, in real time, with its memory in a folder.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::virtual_unit::virtual_serial;
use crate::io::files::{FileError, write_own_file};
use crate::io::serial::Pty;
use crate::unit::simulator::{Action, MEMORY_BYTES, Setup, Simulator, Timed};
use crate::unit::store::MemoryError;

const MEMORY_FILE: &str = "memory.bin";
const LOCK_FILE: &str = "lock";

#[derive(Debug, thiserror::Error)]
pub enum ServeError {
    #[error("the pseudo-terminal failed: {0}")]
    Pty(#[from] io::Error),
    #[error(transparent)]
    File(#[from] FileError),
    #[error("another virtual unit is using {}; stop it, or use another folder", .0.display())]
    InUse(PathBuf),
    #[error("can't use {}: {source}; it is left as it is, so move it or use another folder", path.display())]
    Memory { path: PathBuf, source: MemoryError },
}

pub struct Server {
    pty: Pty,
    simulator: Simulator,
    /// The memory's file, and the lock on its folder.
    memory: Option<(PathBuf, File)>,
    started: Instant,
    skipped_ms: u64,
}

impl Server {
    /// With no `folder`, the unit forgets everything when it stops.
    pub fn start(folder: Option<&Path>) -> Result<Self, ServeError> {
        let memory = match folder {
            Some(folder) => Some((folder.join(MEMORY_FILE), lock(folder)?)),
            None => None,
        };
        let setup = Setup {
            serial: virtual_serial(folder, MEMORY_FILE),
            ..Setup::default()
        };
        let simulator = match &memory {
            Some((path, _)) => restore(setup, path)?,
            None => Simulator::blank(setup),
        };
        Ok(Self {
            pty: Pty::new()?,
            simulator,
            memory,
            started: Instant::now(),
            skipped_ms: 0,
        })
    }

    /// The name of the unit's serial port.
    pub fn path(&self) -> &str {
        self.pty.path()
    }

    pub fn memory_path(&self) -> Option<&Path> {
        self.memory.as_ref().map(|(path, _)| path.as_path())
    }

    pub fn act(&mut self, action: Action) {
        self.simulator.apply(action);
    }

    /// Moves the unit's clock forward, at the next [`Self::serve`].
    pub fn skip(&mut self, ms: u64) {
        self.skipped_ms = self.skipped_ms.saturating_add(ms);
    }

    /// Waits up to `timeout` for the host, answers it, and returns all that has happened.
    pub fn serve(&mut self, timeout: Duration) -> Result<Vec<Timed>, ServeError> {
        let mut buffer = [0; 1024];
        let count = self.pty.read(&mut buffer, timeout)?;
        let now_ms = (self.started.elapsed().as_millis() as u64).saturating_add(self.skipped_ms);
        let mut happenings = self.simulator.run_until(now_ms);
        self.simulator.write_serial(&buffer[..count]);
        happenings.extend(self.simulator.run_until(now_ms));
        // What the unit is about to claim must outlive a kill.
        if let (Some((path, _)), Some(image)) = (&self.memory, self.simulator.take_changed_memory())
        {
            write_own_file(path, image)?;
        }
        self.pty.write(&self.simulator.read_serial())?;
        Ok(happenings)
    }
}

fn lock(folder: &Path) -> Result<File, ServeError> {
    let path = folder.join(LOCK_FILE);
    let file = fs::create_dir_all(folder)
        .and_then(|()| File::create(&path))
        .map_err(|source| FileError::Write { path, source })?;
    match file.try_lock() {
        Err(fs::TryLockError::WouldBlock) => Err(ServeError::InUse(folder.to_owned())),
        // Some network file systems have no locks.
        Ok(()) | Err(fs::TryLockError::Error(_)) => Ok(file),
    }
}

fn restore(setup: Setup, path: &Path) -> Result<Simulator, ServeError> {
    let mut image = Vec::new();
    let limit_bytes = 2 * MEMORY_BYTES as u64;
    let path = path.to_owned();
    match File::open(&path).and_then(|file| file.take(limit_bytes).read_to_end(&mut image)) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Simulator::blank(setup)),
        Err(source) => Err(FileError::Read { path, source }.into()),
        Ok(_) => Simulator::with_memory(setup, &image)
            .map_err(|source| ServeError::Memory { path, source }),
    }
}
