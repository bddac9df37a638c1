//! The status and the events, as every thread writes them and the window reads them.

use std::collections::VecDeque;
use std::mem::discriminant;
use std::sync::{Arc, Mutex};

use super::lock;
use super::messages::{SoundEvent, SoundStatus};

/// A hidden window takes no events, so the oldest must give way: samples after four seconds,
/// calls after this many events. An answer is never dropped, as there is only one to each request.
const MOST_SAMPLE_BLOCKS: usize = 128;
const MOST_EVENTS: usize = 2048;

pub struct Outbox {
    status: Mutex<Arc<SoundStatus>>,
    events: Mutex<VecDeque<SoundEvent>>,
    wake: Box<dyn Fn() + Send + Sync>,
}

impl Outbox {
    pub fn new(status: SoundStatus, wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self {
            status: Mutex::new(Arc::new(status)),
            events: Mutex::default(),
            wake: Box::new(wake),
        }
    }

    pub fn wake(&self) {
        (self.wake)();
    }

    pub fn status(&self) -> Arc<SoundStatus> {
        Arc::clone(&lock(&self.status))
    }

    /// Wakes the window only if something changed.
    pub fn update(&self, change: impl FnOnce(&mut SoundStatus)) {
        let mut status = lock(&self.status);
        let mut changed = SoundStatus::clone(&status);
        change(&mut changed);
        if changed != **status {
            *status = Arc::new(changed);
            drop(status);
            self.wake();
        }
    }

    pub fn post(&self, event: SoundEvent) {
        let mut events = lock(&self.events);
        let is_samples = |event: &SoundEvent| matches!(event, SoundEvent::Samples(_));
        let surplus = if is_samples(&event) {
            let count = events.iter().filter(|event| is_samples(event)).count();
            events
                .iter()
                .position(is_samples)
                .filter(|_| count >= MOST_SAMPLE_BLOCKS)
        } else if events.len() >= MOST_EVENTS {
            let is_minor = |event: &SoundEvent| {
                matches!(
                    event,
                    SoundEvent::Opening { .. } | SoundEvent::InputLoss { .. }
                )
            };
            let is_call = |event: &SoundEvent| matches!(event, SoundEvent::Heard(_));
            events
                .iter()
                .position(is_minor)
                .or_else(|| events.iter().position(is_call))
        } else {
            None
        };
        let notice = match surplus.and_then(|index| events.remove(index)) {
            Some(SoundEvent::Samples(_) | SoundEvent::InputLoss { .. }) => {
                Some(SoundEvent::SamplesLost)
            }
            Some(SoundEvent::Heard(_)) => Some(SoundEvent::CallsLost),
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

    pub fn take_events(&self) -> Vec<SoundEvent> {
        lock(&self.events).drain(..).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::Clip;
    use crate::dsp::rate::SampleRate;
    use crate::service::sound::messages::Ticket;
    use crate::service::sound::tx_path::PlayError;

    #[test]
    fn a_hidden_window_loses_only_old_samples_and_is_told() {
        let outbox = Outbox::new(SoundStatus::default(), || {});
        outbox.post(SoundEvent::Opening {
            ticket: Ticket(1),
            fraction: 0.5,
        });
        for index in 0..5000 {
            outbox.post(SoundEvent::Samples(Clip::new(
                SampleRate::DEFAULT,
                vec![index as f32],
            )));
        }
        let events = outbox.take_events();
        assert_eq!(events.len(), 2 + MOST_SAMPLE_BLOCKS);
        assert!(matches!(
            events[..2],
            [SoundEvent::SamplesLost, SoundEvent::Opening { .. }]
        ));
        assert!(
            matches!(events.last(), Some(SoundEvent::Samples(clip)) if clip.samples[0] == 4999.0)
        );
    }

    #[test]
    fn every_play_gets_its_answer_however_full_the_outbox_is() {
        let outbox = Outbox::new(SoundStatus::default(), || {});
        for index in 0..MOST_EVENTS + 10 {
            outbox.post(SoundEvent::Played {
                ticket: Ticket(index as u64),
                result: Err(PlayError::Stopped),
            });
        }
        assert_eq!(outbox.take_events().len(), MOST_EVENTS + 10);
    }
}
