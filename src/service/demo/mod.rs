//! Booth mode's stories, told by the real unit and read by the real receiver.
//!
//! Nothing here has a port, a file or a sound card. Its only signal is a virtual unit's routine call.

mod reception;
mod script;
mod show;

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

pub use reception::{RATE, Reception, caller, ebn0_db};
pub use script::{BOAT, Beat, Moment, sensor_name};
pub use show::{Scene, Show, Touch};

const TICK: Duration = Duration::from_millis(16);
/// After a stall the story carries on, rather than jumping.
const MAX_STEP_S: f64 = 0.25;

type Latest = Mutex<Option<Arc<Scene>>>;

/// A [`Show`] in real time, on a thread that ends when this is dropped.
pub struct Stage {
    touches: Sender<Touch>,
    latest: Arc<Latest>,
}

impl Stage {
    pub fn start() -> Self {
        let (touches, received) = channel();
        let latest = Arc::default();
        let published = Arc::clone(&latest);
        std::thread::spawn(move || run(&received, &published));
        Self { touches, latest }
    }

    pub fn touch(&self, touch: Touch) {
        // The thread ends only when this handle does.
        let _ = self.touches.send(touch);
    }

    /// `None` for the first few milliseconds.
    pub fn scene(&self) -> Option<Arc<Scene>> {
        self.latest
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }
}

fn run(touches: &Receiver<Touch>, latest: &Latest) {
    let mut show = Show::default();
    let mut advanced = Instant::now();
    loop {
        let real_s = std::mem::replace(&mut advanced, Instant::now())
            .elapsed()
            .as_secs_f64();
        let scene = show.advance(real_s.min(MAX_STEP_S));
        *latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(scene.into());
        match touches.recv_timeout(TICK) {
            Ok(first) => [first]
                .into_iter()
                .chain(touches.try_iter())
                .for_each(|it| show.touch(it)),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}
