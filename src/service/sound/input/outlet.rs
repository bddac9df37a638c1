//! The sending ends of an input's taps. A card or an SDR may open only once, so all its taps share them.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, TrySendError};
use std::sync::{Arc, Mutex, Weak};

use super::block::Block;
use crate::io::sound::SoundError;
use crate::service::lock;

type Outlets = Mutex<Vec<Outlet>>;

pub(super) struct Outlet {
    pub blocks: mpsc::SyncSender<Result<Block, SoundError>>,
    /// The audio that it has had no room for.
    pub dropped_s: Option<f64>,
}

/// The inputs that somebody holds, by id.
#[derive(Clone, Default)]
pub struct HeldInputs(Arc<Mutex<BTreeMap<String, Weak<Outlets>>>>);

impl HeldInputs {
    pub(super) fn outlets(&self, id: &str) -> Arc<Outlets> {
        let mut held = lock(&self.0);
        held.retain(|_, outlets| outlets.strong_count() > 0);
        let outlets = held.get(id).and_then(Weak::upgrade).unwrap_or_default();
        held.insert(id.into(), Arc::downgrade(&outlets));
        outlets
    }
}

impl Outlet {
    /// Returns whether the tap is still there.
    pub(super) fn send(&mut self, mut message: Result<Block, SoundError>) -> bool {
        if let Ok(block) = &mut message
            && let Some(dropped_s) = self.dropped_s.take()
        {
            block.add_loss(dropped_s);
        }
        match self.blocks.try_send(message) {
            Err(TrySendError::Disconnected(_)) => return false,
            Err(TrySendError::Full(Ok(block))) => {
                self.dropped_s = Some(block.lost_s.unwrap_or(0.0) + block.clip.seconds());
            }
            _ => {}
        }
        true
    }
}
