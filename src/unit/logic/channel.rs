//! Listening before talking: 80.179(e)(7), with the wait of M.493 Annex 4 §3.1.8.

use super::event::Event;
use super::rules::{CHANNEL_STUCK_MS, Rules, with_margin};
use super::status::{Channel, Fault};

/// The random part of the wait is 1 ms up to this.
const RANDOM_WAIT_MS: u32 = 50;

#[derive(Clone, Debug)]
pub(super) struct Listener {
    /// `None` until the first reading.
    channel: Option<Channel>,
    since_ms: u64,
    wait_ms: u64,
    random: u32,
    fault: Option<Fault>,
    pub is_proven: bool,
}

impl Listener {
    pub fn new(is_proven: bool, seed: u32) -> Self {
        Self {
            channel: None,
            since_ms: 0,
            wait_ms: 0,
            random: seed,
            fault: None,
            is_proven,
        }
    }

    pub fn step(
        &mut self,
        now_ms: u64,
        channel: Channel,
        rules: &Rules,
        emit: &mut impl FnMut(Event),
    ) {
        if self.channel != Some(channel) {
            self.is_proven |= self.channel == Some(Channel::Busy) && channel == Channel::Free;
            (self.channel, self.since_ms) = (Some(channel), now_ms);
            self.wait_ms = with_margin(rules.channel_wait_ms) + u64::from(self.random_wait_ms());
            emit(Event::Channel(channel));
        }
        let fault = match channel {
            Channel::Unknown => Some(Fault::ChannelUnknown),
            Channel::Busy if now_ms >= self.stuck_at_ms() => Some(Fault::ChannelStuck),
            _ => None,
        };
        Event::for_fault_change(self.fault, fault, None, emit);
        self.fault = fault;
    }

    /// Time in which the channel wasn't read is no part of the wait.
    pub fn restart_wait(&mut self, now_ms: u64) {
        if self.channel() == Channel::Free {
            self.since_ms = now_ms;
        }
    }

    /// A linear congruential generator: two units need only differ.
    fn random_wait_ms(&mut self) -> u32 {
        self.random = self
            .random
            .wrapping_mul(1_664_525)
            .wrapping_add(1_013_904_223);
        1 + (self.random >> 16) % (RANDOM_WAIT_MS - 1)
    }

    fn stuck_at_ms(&self) -> u64 {
        self.since_ms + u64::from(CHANNEL_STUCK_MS)
    }

    pub fn channel(&self) -> Channel {
        self.channel.unwrap_or(Channel::Unknown)
    }

    pub fn fault(&self) -> Option<Fault> {
        self.fault
    }

    /// When the channel will have been free for the whole wait, if it is free.
    pub fn open_at_ms(&self) -> Option<u64> {
        (self.channel() == Channel::Free).then_some(self.since_ms + self.wait_ms)
    }

    pub fn deadline_ms(&self) -> Option<u64> {
        (self.channel() == Channel::Busy && self.fault.is_none()).then(|| self.stuck_at_ms())
    }
}
