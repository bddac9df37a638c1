//! State that the main loop shares with an interrupt handler.

use core::cell::RefCell;

use cortex_m::interrupt::{Mutex, free};

pub struct Shared<T>(Mutex<RefCell<Option<T>>>);

impl<T> Shared<T> {
    pub const fn empty() -> Self {
        Self(Mutex::new(RefCell::new(None)))
    }

    pub fn fill(&self, value: T) {
        free(|section| self.0.borrow(section).replace(Some(value)));
    }

    /// Runs `action` with interrupts off. `None` until it has been filled.
    pub fn with<R>(&self, action: impl FnOnce(&mut T) -> R) -> Option<R> {
        free(|section| self.0.borrow(section).borrow_mut().as_mut().map(action))
    }
}
