//! One sound input, shared by all who listen to it. It is open only while somebody does, and is
//! opened again for as long as they do.

mod block;
mod levels;
pub(super) mod outlet;
mod tap;
mod timeline;

use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::{Duration, SystemTime};

use super::hardware::Hardware;
use crate::io::awake::KeepAwake;
use crate::io::sdr::Sdr;
use crate::io::sound::{Card, Direction, SoundError};
use crate::service::lock;
use levels::Levels;
use outlet::Outlet;
use timeline::Timeline;

pub use block::Block;
pub use tap::{News, Tap};

const READ_EVERY: Duration = Duration::from_millis(16);
const REOPEN_EVERY: Duration = Duration::from_millis(200);
/// A minute or more of audio. A listener further behind than this loses samples, and is told.
const MOST_WAITING_BLOCKS: usize = 4096;
/// An SDR's are far larger. These are a quarter of a minute or more.
const MOST_WAITING_SDR_BLOCKS: usize = 1024;

#[derive(Clone)]
pub struct LiveInput {
    hardware: Hardware,
    card: Card,
    outlets: Arc<Mutex<Vec<Outlet>>>,
}

impl LiveInput {
    pub fn new(hardware: &Hardware, card: Card) -> Self {
        Self {
            hardware: hardware.clone(),
            outlets: hardware.inputs.outlets(&card.id),
            card,
        }
    }

    pub fn card(&self) -> &Card {
        &self.card
    }

    /// If the card can't be opened, the tap says so.
    pub fn tap(&self) -> Tap {
        let name = self.card.name.clone();
        let (room, stalled) = if Sdr::is_id(&self.card.id) {
            let words = format!("{name} gives no samples; check the SDR and what leads to it");
            (MOST_WAITING_SDR_BLOCKS, SoundError::Sdr(words))
        } else {
            (MOST_WAITING_BLOCKS, SoundError::Stalled(name))
        };
        let (sender, blocks) = mpsc::sync_channel(room);
        let mut outlets = lock(&self.outlets);
        if outlets.is_empty() {
            let input = self.clone();
            thread::spawn(move || input.serve_taps());
        }
        outlets.push(Outlet {
            blocks: sender,
            dropped_s: None,
        });
        Tap::new(blocks, stalled)
    }

    fn serve_taps(&self) {
        let _awake = KeepAwake::system("Listening for calls");
        let mut timeline = Timeline::default();
        while let Err(error) = self.feed_taps(&mut timeline) {
            let mut outlets = lock(&self.outlets);
            for block in timeline.interrupt() {
                outlets.retain_mut(|outlet| outlet.send(Ok(block.clone())));
            }
            outlets.retain_mut(|outlet| outlet.send(Err(error.clone())));
            if outlets.is_empty() {
                return;
            }
            drop(outlets);
            thread::sleep(REOPEN_EVERY);
        }
    }

    /// Returns once the last tap has gone.
    fn feed_taps(&self, timeline: &mut Timeline) -> Result<(), SoundError> {
        // Found afresh, as other cards may have come or gone meanwhile.
        let card = self.hardware.find(Direction::Input, Some(&self.card.id))?;
        let mut capture = self.hardware.open_input(&card)?;
        let mut levels = Levels::default();
        loop {
            thread::sleep(READ_EVERY);
            // The time of day, since the steady clock stands still while the computer sleeps.
            let now_s = SystemTime::UNIX_EPOCH
                .elapsed()
                .map_or(0.0, |time| time.as_secs_f64());
            if let Some(frames) = capture.read()? {
                let mut block = levels.block(capture.rate(), frames);
                block.is_sounding = self.hardware.sounding.is_on();
                block.radio = capture.take_radio().map(Arc::new);
                let age_s = block.radio.as_ref().map_or(0.0, |radio| radio.age_s);
                timeline.push(block, now_s - age_s);
            }
            let mut outlets = lock(&self.outlets);
            for block in timeline.take_settled(now_s) {
                outlets.retain_mut(|outlet| outlet.send(Ok(block.clone())));
            }
            if outlets.is_empty() {
                // Closed under the lock, so that the next tap finds the card free.
                drop(capture);
                return Ok(());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::rate::SampleRate;
    use crate::io::sound::Frames;

    pub fn tenth_of_a_second() -> Block {
        let frames = Frames {
            channels: vec![vec![0.0; 4800]],
            follows_loss: false,
        };
        Levels::default().block(SampleRate::DEFAULT, frames)
    }

    #[test]
    fn a_listener_that_falls_behind_is_kept_and_told_how_much_it_missed() {
        let (sender, blocks) = mpsc::sync_channel(1);
        let mut outlet = Outlet {
            blocks: sender,
            dropped_s: None,
        };
        assert!((0..3).all(|_| outlet.send(Ok(tenth_of_a_second()))));
        assert_eq!(blocks.recv().unwrap().unwrap().lost_s, None);
        outlet.send(Ok(tenth_of_a_second()));
        assert_eq!(blocks.recv().unwrap().unwrap().lost_s, Some(0.2));
    }
}
