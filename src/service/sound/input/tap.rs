//! One listener's end of an input. It keeps its own watch, so a driver that hangs can't hide a stall.

use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use super::block::Block;
use crate::io::sound::SoundError;

/// Short enough for a listener to notice promptly that it should stop.
const LONGEST_WAIT: Duration = Duration::from_millis(20);
const LONGEST_STALL: Duration = Duration::from_secs(1);
/// An idle sound server can take two seconds to serve a new stream.
const LONGEST_OPENING: Duration = Duration::from_secs(3);

/// The input's samples from the moment that it was tapped.
pub struct Tap {
    blocks: mpsc::Receiver<Result<Block, SoundError>>,
    stalled: SoundError,
    /// `None` once a block has come.
    tapped_at: Option<Instant>,
    /// Added up wait by wait, so that time in which this program was frozen isn't the card's.
    waited: Duration,
    is_interrupted: bool,
}

/// What a listener that outlasts failures hears of.
pub enum News {
    Audio(Block),
    /// Once for each outage. The audio that ends it follows a loss.
    Interrupted(SoundError),
}

impl Tap {
    pub(super) fn new(
        blocks: mpsc::Receiver<Result<Block, SoundError>>,
        stalled: SoundError,
    ) -> Self {
        Self {
            blocks,
            stalled,
            tapped_at: Some(Instant::now()),
            waited: Duration::ZERO,
            is_interrupted: false,
        }
    }

    /// The next block, or `None` if none comes within a moment.
    pub fn next_block(&mut self) -> Result<Option<Block>, SoundError> {
        match self.blocks.recv_timeout(LONGEST_WAIT) {
            Ok(block) => return Ok(Some(self.arrived(block?))),
            Err(mpsc::RecvTimeoutError::Timeout) => {}
            Err(mpsc::RecvTimeoutError::Disconnected) => thread::sleep(LONGEST_WAIT),
        }
        self.waited += LONGEST_WAIT;
        if self.waited > self.tapped_at.map_or(LONGEST_STALL, |_| LONGEST_OPENING) {
            return Err(self.stalled.clone());
        }
        Ok(None)
    }

    /// The blocks that have come already.
    pub fn waiting_blocks(&mut self) -> Result<Vec<Block>, SoundError> {
        let blocks: Vec<Block> = self.blocks.try_iter().collect::<Result<_, _>>()?;
        Ok(blocks.into_iter().map(|it| self.arrived(it)).collect())
    }

    /// As [`Self::waiting_blocks`], across any outage.
    pub fn waiting_audio(&mut self) -> Vec<Block> {
        let blocks: Vec<Block> = self.blocks.try_iter().flatten().collect();
        blocks.into_iter().map(|it| self.arrived(it)).collect()
    }

    /// Whether the latest news was audio.
    pub fn is_hearing(&self) -> bool {
        self.tapped_at.is_none() && !self.is_interrupted
    }

    /// As [`Self::next_block`], for a listener that waits for the input to come back.
    pub fn next_news(&mut self) -> Option<News> {
        match self.next_block() {
            Ok(block) => block.map(News::Audio),
            Err(_) if self.is_interrupted => None,
            Err(error) => {
                self.is_interrupted = true;
                tracing::error!("device error: {error}");
                Some(News::Interrupted(error))
            }
        }
    }

    fn arrived(&mut self, mut block: Block) -> Block {
        self.waited = Duration::ZERO;
        let was_interrupted = std::mem::take(&mut self.is_interrupted);
        match self.tapped_at.take() {
            // What was lost before the tap was made is nothing to its listener.
            Some(then) => block.lost_s = was_interrupted.then(|| then.elapsed().as_secs_f64()),
            None if was_interrupted => block.add_loss(0.0),
            None => {}
        }
        block
    }
}
