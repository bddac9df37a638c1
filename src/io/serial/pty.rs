//! A pseudo-terminal: our end of a serial port that any program can open.

use std::io::{self, ErrorKind, Read, Write};
use std::time::{Duration, Instant};

use serialport::{ClearBuffer, SerialPort, TTYPort};

/// Below what any system's terminal holds, so that a write never blocks.
const MAX_UNREAD_BYTES: u32 = 768;
const CHUNK_BYTES: usize = 128;
/// Output that stays unread this long has no listener.
const LISTENER_PATIENCE: Duration = Duration::from_millis(500);

/// Dropping it is, to a client, like pulling the cable.
pub struct Pty {
    ours: TTYPort,
    /// Held open so that the terminal outlives its clients.
    theirs: TTYPort,
    path: String,
}

impl Pty {
    pub fn new() -> io::Result<Self> {
        let (ours, theirs) = TTYPort::pair()?;
        Ok(Self {
            path: theirs.name().ok_or(ErrorKind::NotFound)?,
            // Unlike the originals, these are not inherited by child processes.
            ours: ours.try_clone_native()?,
            theirs: theirs.try_clone_native()?,
        })
    }

    /// The name that a client opens.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Waits up to `timeout` for bytes, and returns how many came: 0 if none did.
    pub fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        // A client that was killed leaves the terminal marked exclusive, and closing a copy clears
        // the mark. Live clients still keep each other out, by their file locks.
        drop(self.theirs.try_clone_native()?);
        self.ours.set_timeout(timeout)?;
        match self.ours.read(buffer) {
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {
                Ok(0)
            }
            result => result,
        }
    }

    /// As on a real wire, what nobody reads is lost.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.ours.set_timeout(LISTENER_PATIENCE)?;
        for chunk in bytes.chunks(CHUNK_BYTES) {
            self.make_room()?;
            self.ours.write_all(chunk)?;
        }
        Ok(())
    }

    fn make_room(&mut self) -> io::Result<()> {
        let started = Instant::now();
        while self.theirs.bytes_to_read()? > MAX_UNREAD_BYTES {
            if started.elapsed() > LISTENER_PATIENCE {
                self.theirs.clear(ClearBuffer::Input)?;
            } else {
                std::thread::sleep(Duration::from_millis(1));
            }
        }
        Ok(())
    }
}
