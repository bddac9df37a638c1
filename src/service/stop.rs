//! The cancellation token.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

/// A flag that its clones share. Once set, it stays set.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    stops_so_far: Arc<AtomicU64>,
    stops_at_birth: u64,
    parent: Option<Arc<Stop>>,
}

impl Stop {
    /// Sets this flag, and every one renewed from it so far.
    pub fn set(&self) {
        self.stops_so_far.fetch_add(1, SeqCst);
    }

    pub fn is_set(&self) -> bool {
        self.stops_so_far.load(SeqCst) != self.stops_at_birth
            || self.parent.as_deref().is_some_and(Self::is_set)
    }

    /// Breaks once it is set.
    pub(super) fn flow(&self) -> ControlFlow<()> {
        match self.is_set() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    /// A flag that ignores earlier stops and follows later ones.
    pub(super) fn renewed(&self) -> Self {
        Self {
            stops_so_far: Arc::clone(&self.stops_so_far),
            stops_at_birth: self.stops_so_far.load(SeqCst),
            parent: self.parent.clone(),
        }
    }

    /// A flag that follows this one, and can be set without setting it.
    pub(super) fn child(self) -> Self {
        Self {
            parent: Some(Arc::new(self)),
            ..Self::default()
        }
    }
}
