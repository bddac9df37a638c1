//! One sound input, shared by all who listen to it. It is open only while somebody does.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use super::{Card, Clip, Hardware, Stop, lock};
use crate::device::sound::{Direction, SoundError};

const READ_EVERY: Duration = Duration::from_millis(16);
/// A minute or more of audio. A listener further behind than this is cut off.
const MOST_WAITING_BLOCKS: usize = 4096;
/// Short enough for a listener to notice promptly that it should stop.
const LONGEST_WAIT: Duration = Duration::from_millis(20);

type Block = Result<Clip, SoundError>;
type Taps = Mutex<Vec<mpsc::SyncSender<Block>>>;

#[derive(Clone)]
pub struct Input {
    hardware: Hardware,
    card: Card,
    taps: Arc<Taps>,
}

/// The input's samples from the moment that it was tapped, in consecutive blocks.
pub struct Tap {
    blocks: mpsc::Receiver<Block>,
    card_name: String,
}

impl Input {
    pub fn new(hardware: &Hardware, card: Card) -> Self {
        Self {
            hardware: hardware.clone(),
            card,
            taps: Arc::default(),
        }
    }

    pub fn card(&self) -> &Card {
        &self.card
    }

    /// If the card can't be opened, the tap says so.
    pub fn tap(&self) -> Tap {
        let (sender, blocks) = mpsc::sync_channel(MOST_WAITING_BLOCKS);
        let mut taps = lock(&self.taps);
        if taps.is_empty() {
            let input = self.clone();
            thread::spawn(move || {
                if let Err(error) = input.feed_taps() {
                    for tap in lock(&input.taps).drain(..) {
                        let _ = tap.try_send(Err(error.clone()));
                    }
                }
            });
        }
        taps.push(sender);
        Tap {
            blocks,
            card_name: self.card.name.clone(),
        }
    }

    fn feed_taps(&self) -> Result<(), SoundError> {
        let mut capture = self.hardware.open_input(&self.card)?;
        loop {
            thread::sleep(READ_EVERY);
            let block = Clip::new(capture.rate(), capture.read()?);
            let mut taps = lock(&self.taps);
            taps.retain(|tap| block.samples.is_empty() || tap.try_send(Ok(block.clone())).is_ok());
            if taps.is_empty() {
                // Closed under the lock, so that the next tap finds the card free.
                drop(capture);
                return Ok(());
            }
        }
    }
}

impl Tap {
    /// The next block, or `None` if none comes within a moment.
    pub fn next_block(&self) -> Result<Option<Clip>, SoundError> {
        match self.blocks.recv_timeout(LONGEST_WAIT) {
            Ok(block) => block.map(Some),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(SoundError::Unusable(
                Direction::Input,
                self.card_name.clone(),
                "this machine can't keep up with it".into(),
            )),
        }
    }

    /// Hands over each block until `stop` is set or something fails.
    pub fn for_each<E: From<SoundError>>(
        &self,
        stop: &Stop,
        mut each: impl FnMut(Clip) -> Result<(), E>,
    ) -> Result<(), E> {
        while !stop.is_set() {
            self.next_block()?.map(&mut each).transpose()?;
        }
        Ok(())
    }

    /// The blocks that have come already.
    pub fn waiting_blocks(&self) -> Result<Vec<Clip>, SoundError> {
        self.blocks.try_iter().collect()
    }
}
