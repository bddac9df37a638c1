//! The sound engine's mailbox, and which of its events give way when the window takes none.

use std::collections::VecDeque;
use std::mem::discriminant;

use super::messages::{SoundEvent, SoundStatus};
use crate::service::mailbox::{Event, MOST_EVENTS, Mailbox};

/// About four seconds.
const MOST_SAMPLE_BLOCKS: usize = 128;

pub type Outbox = Mailbox<SoundStatus, SoundEvent>;

impl Event for SoundEvent {
    /// Old samples go first, then calls. An answer is never dropped, as each request has only one.
    fn make_room(&self, events: &mut VecDeque<Self>) {
        let is_samples = |it: &Self| matches!(it, Self::Samples(_));
        let is_minor = |it: &Self| {
            matches!(
                it,
                Self::Opening { .. } | Self::InputLoss { .. } | Self::Sounding(_)
            )
        };
        let is_call = |it: &Self| matches!(it, Self::Heard(_));
        let oldest = |is_wanted: fn(&Self) -> bool| events.iter().position(is_wanted);
        let surplus = if is_samples(self) {
            let count = events.iter().filter(|event| is_samples(event)).count();
            oldest(is_samples).filter(|_| count >= MOST_SAMPLE_BLOCKS)
        } else if matches!(self, Self::Unread(_)) {
            oldest(|it| matches!(it, Self::Unread(_)))
        } else if events.len() >= MOST_EVENTS {
            oldest(is_minor).or_else(|| oldest(is_call))
        } else {
            None
        };
        let notice = match surplus.and_then(|index| events.remove(index)) {
            Some(Self::Samples(_) | Self::InputLoss { .. } | Self::Sounding(_)) => {
                Self::SamplesLost
            }
            Some(Self::Heard(_)) => Self::CallsLost,
            _ => return,
        };
        let is_told = |event: &Self| discriminant(event) == discriminant(&notice);
        if !events.iter().any(is_told) {
            events.push_front(notice);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::Clip;
    use crate::dsp::rate::SampleRate;
    use crate::service::Supervisor;
    use crate::service::sound::messages::Ticket;
    use crate::service::sound::outcome::PlayError;

    #[test]
    fn a_hidden_window_loses_only_old_samples_and_is_told() {
        let outbox = Outbox::new(SoundStatus::default(), Supervisor::terminal());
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
        let outbox = Outbox::new(SoundStatus::default(), Supervisor::terminal());
        for index in 0..MOST_EVENTS + 10 {
            outbox.post(SoundEvent::Played {
                ticket: Ticket(index as u64),
                result: Err(PlayError::Stopped),
            });
        }
        assert_eq!(outbox.take_events().len(), MOST_EVENTS + 10);
    }
}
