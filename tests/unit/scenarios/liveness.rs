//! The other half of the rule: an alarm that is owed a call gets it.
//!
//! The checker gives the unit every benefit of the doubt about what it *may* send. This judge does
//! the same about what it *must* send: it keeps the most calls that an input can have used, and the
//! latest that its alarm can have set. Of the unit's own account it too believes only which input a
//! call is for.

use ch70::internal::unit::logic::{Cause, Channel, Config};
use ch70::internal::unit::protocol::Command;
use ch70::internal::unit::simulator::{Action, Happening, Timed};

use super::boat::{Boat, MINUTE, SECOND, State, interval_ms};
use super::checker::{Breach, require};

/// For the wait for a free channel, and the lead before the audio.
const PROMPTLY_MS: u64 = SECOND;

/// On a slow clock, and with the unit's own margin.
fn at_most(ms: u64) -> u64 {
    ms + ms / 200 + 2
}

#[derive(Clone, Copy, Debug, Default)]
struct Terminal {
    state: State,
    since_ms: u64,
    /// The fullest that the set timer can be, in tripped milliseconds.
    timer_ms: f64,
    /// The latest that the re-arm time can have begun.
    rest_since_ms: Option<u64>,
    is_rearmed: bool,
    calls: u8,
    due_ms: u64,
    /// Since when its alarm has surely been set.
    set_at_ms: Option<u64>,
    is_latched: bool,
    /// Some configuration since the last rewiring had no latch.
    may_not_latch: bool,
}

impl Terminal {
    fn run_rearm_time(&mut self, from_ms: u64, now_ms: u64, set_delay_ms: f64, slack_ms: u64) {
        let seen_at_ms = self.since_ms + slack_ms;
        if matches!(self.state, State::Clear | State::Unused) && seen_at_ms <= now_ms {
            self.rest_since_ms.get_or_insert(seen_at_ms);
        }
        let elapsed_ms = (now_ms - from_ms) as f64;
        let mut may_set_at_ms = u64::MAX;
        if self.state == State::Tripped {
            may_set_at_ms = from_ms + ((set_delay_ms - self.timer_ms) / 1.01) as u64;
            self.timer_ms =
                (self.timer_ms + elapsed_ms * 1.01).min(set_delay_ms.max(self.timer_ms));
        } else {
            self.timer_ms = (self.timer_ms - elapsed_ms * 0.245).max(0.0);
        }
        self.is_rearmed |= self.rest_since_ms.is_some_and(|since_ms| {
            since_ms + at_most(15 * MINUTE) + slack_ms <= now_ms.min(may_set_at_ms)
        });
        if may_set_at_ms <= now_ms {
            self.rest_since_ms = None;
            if std::mem::take(&mut self.is_rearmed) {
                (self.calls, self.due_ms, self.set_at_ms) = (0, 0, None);
            }
        }
    }

    fn count_call(&mut self, end_ms: u64) {
        self.calls = (self.calls + 1).min(5);
        self.due_ms = end_ms + at_most(interval_ms(self.calls));
    }
}

#[derive(Debug, Default)]
pub struct Liveness {
    /// How late the board may see a change.
    slack_ms: u64,
    boat: Boat,
    terminals: [Terminal; 8],
    now_ms: u64,
    is_off: bool,
    /// The power is set to fail in the middle of some write.
    is_power_failing: bool,
    is_keyed_without_call: bool,
    is_under_way: bool,
    is_seen_under_way: bool,
    wants_arming: bool,
    is_armed: bool,
    arming_changed_at_ms: u64,
    /// No call is owed before this, for a walk test, a restart or a write.
    watching_from_ms: u64,
    channel: Option<Channel>,
    channel_since_ms: u64,
    quiet_until_ms: u64,
    /// How many calls came that it was waiting for.
    pub calls_owed: u64,
}

impl Liveness {
    /// For a new virtual unit, which arms once it is configured.
    pub fn new(slack_ms: u64) -> Self {
        Self {
            slack_ms,
            wants_arming: true,
            channel: Some(Channel::Free),
            ..Self::default()
        }
    }

    /// Objects if a call was overdue by `now_ms`.
    pub fn advance(&mut self, now_ms: u64) -> Result<(), Breach> {
        let from_ms = std::mem::replace(&mut self.now_ms, now_ms);
        if self.is_off {
            return Ok(());
        }
        for (index, terminal) in self.terminals.iter_mut().enumerate() {
            let set_delay_ms = self.boat.sensor(index).map_or(0, |it| it.set_delay_ms);
            terminal.run_rearm_time(from_ms, now_ms, set_delay_ms.into(), self.slack_ms);
            if !self.is_armed {
                continue;
            }
            let watched_ms = terminal.since_ms.max(self.watching_from_ms);
            let sets_by_ms = watched_ms + at_most(set_delay_ms.into()) + self.slack_ms;
            if terminal.state == State::Tripped && sets_by_ms <= now_ms {
                terminal.set_at_ms.get_or_insert(sets_by_ms);
                terminal.is_latched = !terminal.may_not_latch;
            }
            let Some(set_at_ms) = terminal.set_at_ms else {
                continue;
            };
            if terminal.calls < 5 && self.channel == Some(Channel::Free) {
                let waits_ms = [
                    terminal.due_ms,
                    self.watching_from_ms,
                    self.channel_since_ms,
                    self.quiet_until_ms,
                ];
                let free_at_ms = waits_ms.into_iter().fold(set_at_ms, u64::max);
                require(
                    now_ms <= free_at_ms + PROMPTLY_MS + self.slack_ms,
                    Breach::Silent,
                )?;
            }
        }
        Ok(())
    }

    pub fn see(&mut self, &Timed { at_ms, ref what }: &Timed) -> Result<(), Breach> {
        self.advance(at_ms)?;
        match what {
            Happening::Action(action) => self.act(*action),
            Happening::Ptt(is_keyed) => {
                self.is_keyed_without_call = *is_keyed;
                self.quiet_until_ms = at_ms + at_most(5 * SECOND) + u64::from(*is_keyed) * SECOND;
            }
            Happening::Call(call) => {
                self.is_keyed_without_call = false;
                if let Cause::Alarm { input, .. } = call.cause {
                    let terminal = &mut self.terminals[input.index()];
                    self.calls_owed +=
                        u64::from(terminal.set_at_ms.is_some() && terminal.calls < 5);
                    terminal.count_call(at_ms + SECOND);
                }
            }
            Happening::Unit(_) => {}
        }
        Ok(())
    }

    fn act(&mut self, action: Action) {
        self.boat.act(action);
        match action {
            Action::Channel(channel) if self.channel != Some(channel) => {
                (self.channel, self.channel_since_ms) = (Some(channel), self.now_ms);
            }
            Action::Moored(is_moored) => self.is_under_way = !is_moored,
            Action::PressReset => self.forget_alarms(|_| true),
            Action::PowerOffAfterBytes(_) => self.is_power_failing = true,
            Action::PowerOff => self.lose_power(),
            Action::PowerOn if self.is_off => self.restart(),
            _ => {}
        }
        self.follow_boat();
    }

    fn lose_power(&mut self) {
        // A call is counted before it is keyed, so one that the cut prevented may be spent.
        let is_call_lost = std::mem::take(&mut self.is_power_failing) | self.is_keyed_without_call;
        if std::mem::replace(&mut self.is_off, true) {
            return;
        }
        if is_call_lost {
            for terminal in &mut self.terminals {
                terminal.count_call(self.now_ms);
            }
        }
        // What changed just now may not have been stored.
        let stored_until_ms = self.now_ms.saturating_sub(2 * SECOND + self.slack_ms);
        self.forget_alarms(|it| !it.is_latched || it.set_at_ms >= Some(stored_until_ms));
        if self.arming_changed_at_ms >= stored_until_ms {
            (self.is_armed, self.wants_arming, self.is_seen_under_way) = (false, false, false);
        }
    }

    /// The pending wait and the re-arm time start again.
    fn restart(&mut self) {
        (self.is_off, self.watching_from_ms) = (false, self.now_ms);
        self.quiet_until_ms = self.now_ms + at_most(5 * SECOND);
        for terminal in &mut self.terminals {
            (terminal.since_ms, terminal.rest_since_ms) = (self.now_ms, None);
            terminal.due_ms = self.now_ms + at_most(interval_ms(terminal.calls));
        }
    }

    fn forget_alarms(&mut self, applies: impl Fn(&Terminal) -> bool) {
        for terminal in self.terminals.iter_mut().filter(|it| applies(it)) {
            (terminal.set_at_ms, terminal.is_latched) = (None, false);
        }
    }

    fn set_arming(&mut self, wants_arming: bool, is_armed: bool) {
        if (self.wants_arming, self.is_armed) != (wants_arming, is_armed) {
            (self.wants_arming, self.is_armed) = (wants_arming, is_armed);
            self.arming_changed_at_ms = self.now_ms;
            self.watching_from_ms = self.watching_from_ms.max(self.now_ms);
            self.forget_alarms(|it| !it.is_latched);
        }
    }

    fn follow_boat(&mut self) {
        for (index, terminal) in self.terminals.iter_mut().enumerate() {
            let state = self.boat.state(index);
            if std::mem::replace(&mut terminal.state, state) != state {
                terminal.since_ms = self.now_ms;
                // The board may see a trip go on for this much longer than it does.
                terminal.timer_ms +=
                    f64::from(state == State::Tripped) * (self.slack_ms + 2) as f64;
            }
        }
        self.forget_alarms(|it| it.state == State::Clear && !it.is_latched);
        if self.is_off {
            return;
        }
        let was_under_way = std::mem::replace(&mut self.is_seen_under_way, self.is_under_way);
        if was_under_way != self.is_under_way {
            // A move and its return within one erase go unseen.
            let is_seen = self.now_ms >= self.arming_changed_at_ms + self.slack_ms;
            self.set_arming(was_under_way && is_seen, false);
            self.arming_changed_at_ms = self.now_ms;
        }
        let is_configured = self.boat.config.is_some();
        if self.wants_arming || !is_configured {
            let may_arm = is_configured && self.channel != Some(Channel::Unknown);
            self.set_arming(
                self.wants_arming,
                self.wants_arming && is_configured && (self.is_armed || may_arm),
            );
        }
        // It may not have armed yet when the squelch line goes.
        if self.channel == Some(Channel::Unknown)
            && self.now_ms < self.arming_changed_at_ms + self.slack_ms
        {
            self.is_armed = false;
        }
    }

    /// A command that got no `ok` may still have been obeyed, if the power then failed.
    pub fn told(&mut self, command: &Command, was_accepted: bool) {
        match command {
            Command::Arm if was_accepted && !self.is_off => self.set_arming(true, true),
            Command::Disarm if was_accepted || self.is_off => self.set_arming(false, false),
            Command::Reset => self.forget_alarms(|_| true),
            Command::StartWalkTest if was_accepted => {
                self.watching_from_ms = self.now_ms + at_most(15 * MINUTE);
                self.forget_alarms(|it| !it.is_latched);
            }
            Command::EndWalkTest if was_accepted => {
                self.watching_from_ms = self.watching_from_ms.min(self.now_ms);
            }
            _ => {}
        }
    }

    /// The configuration that the unit is now known to hold.
    pub fn holds(&mut self, config: Option<&Config>) {
        let loose = self.boat.rewire(config);
        let mut heir = Terminal {
            since_ms: self.now_ms,
            ..Terminal::default()
        };
        // A series that has closed leaves no count behind.
        let debtors = loose.iter().map(|&index| self.terminals[index]);
        let mut rest_since_ms = Some(0);
        for debtor in debtors.filter(|it| it.calls > 0 && !it.is_rearmed) {
            heir.calls = heir.calls.max(debtor.calls);
            heir.due_ms = heir.due_ms.max(debtor.due_ms);
            rest_since_ms = rest_since_ms
                .zip(debtor.rest_since_ms)
                .map(|(a, b)| a.max(b));
        }
        heir.rest_since_ms = rest_since_ms.filter(|_| heir.calls > 0);
        loose
            .into_iter()
            .for_each(|index| self.terminals[index] = heir);
        for (input, sensor) in config.iter().flat_map(|config| config.inputs()) {
            self.terminals[input.index()].may_not_latch |= !sensor.latch;
        }
        self.watching_from_ms = self.watching_from_ms.max(self.now_ms);
        self.follow_boat();
    }
}
