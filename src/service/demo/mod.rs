//! Booth mode's stories, told by the real unit and read by the real receiver.
//!
//! Nothing here has a port, a file or a sound card. Its only call is a virtual unit's routine call.

mod office;
mod reception;
mod script;
mod show;

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use super::job::{BackgroundJob, JobContext, Supervisor};
use super::stop::Stop;

pub use office::{Office, ringer};
pub use reception::{RATE, Reception, caller, ebn0_db};
pub use script::{BOAT, Beat, Moment, Story, sensor_name};
pub use show::{Scene, Show, Touch};

/// After a stall the story carries on, rather than jumping.
const MAX_STEP_S: f64 = 0.25;

/// The time of a frame on the window's clock, and what was touched in it.
type Frame = (f64, Vec<Touch>);

/// A [`Show`] that keeps pace with the window, and ends when this is dropped.
pub struct Stage {
    frames: Sender<Frame>,
    job: BackgroundJob<(), Option<Arc<Scene>>>,
}

impl Stage {
    pub fn start(supervisor: Supervisor) -> Self {
        let (frames, received) = channel();
        let work = move |job: &JobContext<_>| run(&received, job);
        let job = BackgroundJob::with_progress("the demo", &supervisor, Stop::default(), work);
        Self { frames, job }
    }

    /// Call it every frame. The story moves only then, so no part of it passes unseen.
    pub fn advance_to(&self, now_s: f64, touches: Vec<Touch>) {
        // The thread ends only when this handle does.
        let _ = self.frames.send((now_s, touches));
    }

    /// `None` for the first few milliseconds.
    pub fn scene(&self) -> Option<Arc<Scene>> {
        self.job.progress()
    }
}

fn run(frames: &Receiver<Frame>, job: &JobContext<Option<Arc<Scene>>>) {
    let (mut show, mut advanced_s) = (Show::default(), None);
    while let Ok((mut now_s, mut touches)) = frames.recv() {
        for (later_s, more) in frames.try_iter() {
            now_s = later_s;
            touches.extend(more);
        }
        touches.into_iter().for_each(|touch| show.touch(touch));
        let step_s = now_s - advanced_s.replace(now_s).unwrap_or(now_s);
        let scene = show.advance(step_s.clamp(0.0, MAX_STEP_S));
        job.update(|shown| *shown = Some(scene.into()));
    }
}
