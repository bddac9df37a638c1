//! The mailbox: a long-lived worker's latest state and its events, which the window reads without waiting.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use super::job::Supervisor;
use super::lock;

pub const MOST_EVENTS: usize = 2048;

/// A hidden window takes no events, so some must give way.
pub trait Event: Sized {
    /// Bounds the queue before this event joins it. By default the oldest is dropped.
    fn make_room(&self, waiting: &mut VecDeque<Self>) {
        if waiting.len() >= MOST_EVENTS {
            waiting.pop_front();
        }
    }
}

pub struct Mailbox<S, E> {
    state: Mutex<Arc<S>>,
    events: Mutex<VecDeque<E>>,
    pub supervisor: Supervisor,
}

impl<S, E> Mailbox<S, E> {
    pub fn new(state: S, supervisor: Supervisor) -> Arc<Self> {
        Arc::new(Self {
            state: Mutex::new(Arc::new(state)),
            events: Mutex::default(),
            supervisor,
        })
    }

    pub fn state(&self) -> Arc<S> {
        Arc::clone(&lock(&self.state))
    }

    /// Wakes nobody.
    pub fn replace(&self, state: S) {
        *lock(&self.state) = Arc::new(state);
    }

    /// Wakes the supervisor only if something changed.
    pub fn update(&self, change: impl FnOnce(&mut S))
    where
        S: Clone + PartialEq,
    {
        let mut state = lock(&self.state);
        let mut changed = S::clone(&state);
        change(&mut changed);
        if changed != **state {
            *state = Arc::new(changed);
            drop(state);
            self.supervisor.wake();
        }
    }

    pub fn post(&self, event: E)
    where
        E: Event,
    {
        let mut events = lock(&self.events);
        event.make_room(&mut events);
        events.push_back(event);
        drop(events);
        self.supervisor.wake();
    }

    /// Whether work that can wait should, so that no event is lost.
    pub fn is_crowded(&self) -> bool {
        lock(&self.events).len() >= MOST_EVENTS / 2
    }

    /// Oldest first.
    pub fn take_events(&self) -> Vec<E> {
        lock(&self.events).drain(..).collect()
    }
}
