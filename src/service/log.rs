//! The log: ch70's `tracing` events, one to a line, in a file of bounded size.
//!
//! Whoever logs only formats a line and queues it. One job does all the I/O, so a slow disk can
//! delay neither PTT's release nor a frame.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{OnceLock, mpsc};
use std::time::Duration;

use tracing::Level;
use tracing_subscriber::{filter::Targets, fmt, prelude::*};

use super::job::{BackgroundJob, Supervisor};

pub const FILE_NAME: &str = "ch70.log";
const OLDER_FILE_NAME: &str = "ch70.old.log";
const MOST_FILE_BYTES: u64 = 1 << 20;
const MOST_LINE_CHARS: usize = 1000;
const MOST_WAITING: usize = 1024;
const LONGEST_FLUSH: Duration = Duration::from_secs(1);

static QUEUE: OnceLock<mpsc::SyncSender<Order>> = OnceLock::new();
static HAS_OVERFLOWED: AtomicBool = AtomicBool::new(false);

enum Order {
    Append(String),
    /// Dropped once all before it is written.
    Flush {
        _done: mpsc::Sender<()>,
    },
}

/// Flushes the log when it is dropped, even by a panic.
pub struct Log;

impl Log {
    /// Call it once. Nothing is created in `home` until there is an entry.
    pub fn start(home: &Path) -> Self {
        let (home, (queue, orders)) = (home.to_owned(), mpsc::sync_channel(MOST_WAITING));
        QUEUE.get_or_init(|| queue);
        BackgroundJob::spawn("the log", &Supervisor::terminal(), move |_| {
            // A save holds signals back on its own thread, and this one must not take them instead.
            #[cfg(unix)]
            let _ = nix::sys::signal::SigSet::all().thread_block();
            for order in orders {
                if let Order::Append(line) = order {
                    // Work goes on without a log.
                    let _ = append(&home, &line);
                }
                if HAS_OVERFLOWED.swap(false, Relaxed) {
                    tracing::warn!("entries were lost, as the disk was slow");
                }
            }
        })
        .detach();
        let lines = fmt::layer().with_target(false).with_writer(|| Entry);
        let own = Targets::new().with_target("ch70", Level::INFO);
        let _ = tracing_subscriber::registry()
            .with(own)
            .with(lines)
            .try_init();
        Self
    }
}

impl Drop for Log {
    fn drop(&mut self) {
        flush();
    }
}

/// Waits a moment for the entries so far to be written.
pub(super) fn flush() {
    let (_done, written) = mpsc::channel();
    send(Order::Flush { _done });
    let _ = written.recv_timeout(LONGEST_FLUSH);
}

fn send(order: Order) {
    if QUEUE.get().is_some_and(|it| it.try_send(order).is_err()) {
        HAS_OVERFLOWED.store(true, Relaxed);
    }
}

/// Takes one whole event in each write.
struct Entry;

impl Write for Entry {
    fn write(&mut self, event: &[u8]) -> io::Result<usize> {
        let text = String::from_utf8_lossy(event);
        let breaks_line = |it: char| it.is_control() || matches!(it, '\u{2028}' | '\u{2029}');
        let line: String = text.trim_end().chars().take(MOST_LINE_CHARS).collect();
        send(Order::Append(line.replace(breaks_line, "\u{fffd}") + "\n"));
        Ok(event.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Goes by the size on disk and opens the file anew, since the window and commands share it.
fn append(home: &Path, line: &str) -> io::Result<()> {
    fs::create_dir_all(home)?;
    let path = home.join(FILE_NAME);
    if fs::metadata(&path).is_ok_and(|it| it.len() + line.len() as u64 > MOST_FILE_BYTES) {
        fs::rename(&path, home.join(OLDER_FILE_NAME))?;
    }
    let mut file = File::options().create(true).append(true).open(path)?;
    file.write_all(line.as_bytes())
}
