//! Booth mode's stories, told by the real unit and read by the real receiver.
//!
//! Nothing here has a port, a file or a sound card. Its only call is a virtual unit's routine call.

mod office;
mod reception;
mod script;
mod show;

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use super::job::{BackgroundJob, JobContext, Supervisor};
use super::stop::Stop;

pub use office::{Office, ringer};
pub use reception::{RATE, Reception, caller, ebn0_db};
pub use script::{BOAT, Beat, Moment, sensor_name};
pub use show::{Scene, Show, Touch};

const TICK: Duration = Duration::from_millis(16);
/// After a stall the story carries on, rather than jumping.
const MAX_STEP_S: f64 = 0.25;

/// A [`Show`] in real time, which ends when this is dropped.
pub struct Stage {
    touches: Sender<Touch>,
    job: BackgroundJob<(), Option<Arc<Scene>>>,
}

impl Stage {
    pub fn start(supervisor: Supervisor) -> Self {
        let (touches, received) = channel();
        let work = move |job: &JobContext<_>| run(&received, job);
        let job = BackgroundJob::with_progress("the demo", &supervisor, Stop::default(), work);
        Self { touches, job }
    }

    pub fn touch(&self, touch: Touch) {
        // The thread ends only when this handle does.
        let _ = self.touches.send(touch);
    }

    /// `None` for the first few milliseconds.
    pub fn scene(&self) -> Option<Arc<Scene>> {
        self.job.progress()
    }
}

fn run(touches: &Receiver<Touch>, job: &JobContext<Option<Arc<Scene>>>) {
    let mut show = Show::default();
    let mut advanced = Instant::now();
    loop {
        let elapsed = std::mem::replace(&mut advanced, Instant::now()).elapsed();
        let scene = show.advance(elapsed.as_secs_f64().min(MAX_STEP_S));
        job.update(|shown| *shown = Some(scene.into()));
        match touches.recv_timeout(TICK) {
            Ok(touch) => show.touch(touch),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        touches.try_iter().for_each(|touch| show.touch(touch));
    }
}
