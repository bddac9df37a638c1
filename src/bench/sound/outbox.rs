//! The status and the events, as every thread writes them and the window reads them.

use std::collections::VecDeque;
use std::mem::discriminant;
use std::sync::{Arc, Mutex};

use super::{Event, Status, lock};

/// A hidden window takes no events, so the oldest must give way: samples after four seconds,
/// calls after this many events. An answer is never dropped, as there is only one to each request.
const MOST_SAMPLE_BLOCKS: usize = 128;
const MOST_EVENTS: usize = 2048;

pub struct Outbox {
    status: Mutex<Arc<Status>>,
    events: Mutex<VecDeque<Event>>,
    wake: Box<dyn Fn() + Send + Sync>,
}

impl Outbox {
    pub fn new(status: Status, wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self {
            status: Mutex::new(Arc::new(status)),
            events: Mutex::default(),
            wake: Box::new(wake),
        }
    }

    pub fn wake(&self) {
        (self.wake)();
    }

    pub fn status(&self) -> Arc<Status> {
        Arc::clone(&lock(&self.status))
    }

    /// Wakes the window only if something changed.
    pub fn update(&self, change: impl FnOnce(&mut Status)) {
        let mut status = lock(&self.status);
        let mut changed = Status::clone(&status);
        change(&mut changed);
        if changed != **status {
            *status = Arc::new(changed);
            drop(status);
            self.wake();
        }
    }

    pub fn post(&self, event: Event) {
        let mut events = lock(&self.events);
        let is_samples = |event: &Event| matches!(event, Event::Samples(_));
        let surplus = if is_samples(&event) {
            let count = events.iter().filter(|event| is_samples(event)).count();
            events
                .iter()
                .position(is_samples)
                .filter(|_| count >= MOST_SAMPLE_BLOCKS)
        } else if events.len() >= MOST_EVENTS {
            let is_minor =
                |event: &Event| matches!(event, Event::Opening { .. } | Event::InputLoss { .. });
            let is_call = |event: &Event| matches!(event, Event::Heard(_));
            (events.iter().position(is_minor)).or_else(|| events.iter().position(is_call))
        } else {
            None
        };
        let notice = match surplus.and_then(|index| events.remove(index)) {
            Some(Event::Samples(_) | Event::InputLoss { .. }) => Some(Event::SamplesLost),
            Some(Event::Heard(_)) => Some(Event::CallsLost),
            _ => None,
        };
        if let Some(notice) = notice
            && !(events.iter()).any(|event| discriminant(event) == discriminant(&notice))
        {
            events.push_front(notice);
        }
        events.push_back(event);
        drop(events);
        self.wake();
    }

    /// Whether work that can wait should, so that no event is lost.
    pub fn is_crowded(&self) -> bool {
        lock(&self.events).len() >= MOST_EVENTS / 2
    }

    pub fn take_events(&self) -> Vec<Event> {
        lock(&self.events).drain(..).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::sound::{Clip, PlayError, Ticket};
    use crate::modem::SampleRate;

    #[test]
    fn a_hidden_window_loses_only_old_samples_and_is_told() {
        let outbox = Outbox::new(Status::default(), || {});
        outbox.post(Event::Opening {
            ticket: Ticket(1),
            fraction: 0.5,
        });
        for index in 0..5000 {
            outbox.post(Event::Samples(Clip::new(
                SampleRate::DEFAULT,
                vec![index as f32],
            )));
        }
        let events = outbox.take_events();
        assert_eq!(events.len(), 2 + MOST_SAMPLE_BLOCKS);
        assert!(matches!(
            events[..2],
            [Event::SamplesLost, Event::Opening { .. }]
        ));
        assert!(matches!(events.last(), Some(Event::Samples(clip)) if clip.samples[0] == 4999.0));
    }

    #[test]
    fn every_play_gets_its_answer_however_full_the_outbox_is() {
        let outbox = Outbox::new(Status::default(), || {});
        for index in 0..MOST_EVENTS + 10 {
            outbox.post(Event::Played {
                ticket: Ticket(index as u64),
                result: Err(PlayError::Stopped),
            });
        }
        assert_eq!(outbox.take_events().len(), MOST_EVENTS + 10);
    }
}
