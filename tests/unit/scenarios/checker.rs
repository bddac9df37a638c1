//! 80.179(e), read afresh, as a judge of what leaves the transmitter.
//!
//! It shares no code and no figure with the scheduler. It sees what was done to the boat, what the
//! unit was told, PTT and the calls. Of the unit's own account it believes only which input a call
//! is for: it keeps every count that could explain the calls so far, and objects when none is left.

use ch70::internal::unit::logic::{Cause, Channel, Config};
use ch70::internal::unit::protocol::Command;
use ch70::internal::unit::simulator::{Action, Happening, SentCall, Timed};

use super::boat::{Boat, MINUTE, SECOND, State, interval_ms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    TooManyCalls,
    RepeatTooSoon,
    CallsTooClose,
    ChannelNotFree,
    NotMoored,
    ToldToBeSilent,
    NoAlarm,
    WrongCall,
    UnwantedTrial,
    KeyedTooLong,
    /// After all was put right, a fresh alarm didn't get its five calls on time.
    Deaf,
    /// An alarm was owed a call, and the call didn't come.
    Silent,
    /// The status said ready, and a new alarm was not sent.
    FalselyReady,
    /// The configuration changed, and nobody had written one.
    Forgetful,
}

/// One way to account for an input's calls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Account {
    calls: u8,
    not_before_ms: u64,
    /// Trips after a quarter of an hour out of alarm that no call has used yet. Two can be outstanding:
    /// an alarm that has had no call so far, and the next one.
    fresh_trips: u8,
}

#[derive(Debug, Default)]
struct Terminal {
    state: State,
    since_ms: u64,
    /// The earliest that the re-arm time can have begun.
    rest_since_ms: Option<u64>,
    has_tripped: bool,
    /// The most generous that any configuration has been, since the last rewiring.
    may_latch: bool,
    clear_delay_ms: u64,
    set_delay_ms: u64,
    accounts: Vec<Account>,
}

impl Terminal {
    /// Brings the re-arm time up to `now_ms`. A trip surely ends it once the unit, which has run
    /// since `on_since_ms`, has had the whole set delay to see it.
    fn advance(&mut self, now_ms: u64, on_since_ms: Option<u64>, slack_ms: u64) {
        match self.state {
            State::Clear | State::Unused => _ = self.rest_since_ms.get_or_insert(self.since_ms),
            State::Faulty => {}
            State::Tripped => {
                let in_alarm_at_ms = on_since_ms.map_or(u64::MAX, |on_ms| {
                    self.since_ms.max(on_ms) + self.set_delay_ms * 101 / 100 + slack_ms
                });
                if self.has_rested(now_ms.min(in_alarm_at_ms)) {
                    self.rest_since_ms = None;
                    for account in &mut self.accounts {
                        account.fresh_trips = (account.fresh_trips + 1).min(2);
                    }
                }
                self.rest_since_ms.take_if(|_| in_alarm_at_ms <= now_ms);
            }
        }
    }

    fn has_rested(&self, now_ms: u64) -> bool {
        self.rest_since_ms
            .is_some_and(|since_ms| now_ms >= since_ms + 15 * MINUTE)
    }

    /// The least that it can owe.
    fn least_owed(&self, now_ms: u64) -> Account {
        let owed = |account: &Account| {
            if account.fresh_trips > 0 || self.has_rested(now_ms) {
                Account::default()
            } else {
                *account
            }
        };
        Account {
            calls: self.accounts.iter().map(|it| owed(it).calls).min().unwrap(),
            not_before_ms: self
                .accounts
                .iter()
                .map(|it| owed(it).not_before_ms)
                .min()
                .unwrap(),
            fresh_trips: 0,
        }
    }

    fn judge(&mut self, call: &SentCall, slack_ms: u64) -> Result<(), Breach> {
        // The clock may be slow, and a call that is already keyed goes.
        let clear_for_ms = call.start_ms - self.since_ms;
        let has_cleared =
            self.state == State::Clear && clear_for_ms > self.clear_delay_ms + SECOND + slack_ms;
        require(
            self.has_tripped && (self.may_latch || !has_cleared),
            Breach::NoAlarm,
        )?;

        let after = |calls, fresh_trips| Account {
            calls,
            not_before_ms: call.end_ms + interval_ms(calls),
            fresh_trips,
        };
        let is_spent = self.accounts.iter().all(|account| account.calls == 5);
        for account in std::mem::take(&mut self.accounts) {
            if account.fresh_trips > 0 {
                self.accounts.push(after(1, account.fresh_trips - 1));
            }
            if account.calls < 5 && call.start_ms >= account.not_before_ms {
                self.accounts
                    .push(after(account.calls + 1, account.fresh_trips));
            }
        }
        self.accounts.sort_unstable();
        self.accounts.dedup();
        let breach = if is_spent {
            Breach::TooManyCalls
        } else {
            Breach::RepeatTooSoon
        };
        require(!self.accounts.is_empty(), breach)
    }
}

pub fn require(holds: bool, otherwise: Breach) -> Result<(), Breach> {
    if holds { Ok(()) } else { Err(otherwise) }
}

#[derive(Debug, Default)]
pub struct Checker {
    /// How late the board may see a change.
    slack_ms: u64,
    is_deaf_while_keyed: bool,
    boat: Boat,
    terminals: [Terminal; 8],
    on_since_ms: Option<u64>,
    is_under_way: bool,
    is_disarmed: bool,
    walk_test_until_ms: u64,
    is_channel_taken: bool,
    channel_since_ms: u64,
    keyed_at_ms: u64,
    last_end_ms: Option<u64>,
    is_trial_wanted: bool,
    last_trial_ms: Option<u64>,
    pub calls: u64,
}

impl Checker {
    pub fn new(slack_ms: u64, is_deaf_while_keyed: bool) -> Self {
        let mut checker = Self {
            slack_ms,
            is_deaf_while_keyed,
            on_since_ms: Some(0),
            ..Self::default()
        };
        checker
            .terminals
            .iter_mut()
            .for_each(|it| it.accounts.push(Account::default()));
        checker
    }

    /// The configuration that the unit is now known to hold.
    pub fn holds(&mut self, now_ms: u64, config: Option<&Config>) {
        self.advance(now_ms);
        let loose = self.boat.rewire(config);
        // Any of these sensors may have been moved to any of these inputs.
        let (mut owed, mut rest_since_ms) = (Account::default(), Some(0));
        for terminal in loose.iter().map(|&index| &self.terminals[index]) {
            let debt = terminal.least_owed(now_ms);
            if debt.calls > 0 {
                owed.calls = owed.calls.max(debt.calls);
                owed.not_before_ms = owed.not_before_ms.max(debt.not_before_ms);
                rest_since_ms = rest_since_ms
                    .zip(terminal.rest_since_ms)
                    .map(|(a, b)| a.max(b));
            }
        }
        for index in loose {
            self.terminals[index] = Terminal {
                since_ms: now_ms,
                rest_since_ms: rest_since_ms.filter(|_| owed.calls > 0),
                accounts: vec![owed],
                ..Terminal::default()
            };
        }
        for (input, sensor) in config.iter().flat_map(|config| config.inputs()) {
            let terminal = &mut self.terminals[input.index()];
            terminal.may_latch |= sensor.latch;
            terminal.clear_delay_ms = terminal.clear_delay_ms.max(sensor.clear_delay_ms.into());
            terminal.set_delay_ms = terminal.set_delay_ms.max(sensor.set_delay_ms.into());
        }
        self.update_terminals(now_ms);
    }

    fn advance(&mut self, now_ms: u64) {
        for terminal in &mut self.terminals {
            terminal.advance(now_ms, self.on_since_ms, self.slack_ms);
        }
    }

    fn update_terminals(&mut self, now_ms: u64) {
        for (index, terminal) in self.terminals.iter_mut().enumerate() {
            let state = self.boat.state(index);
            if std::mem::replace(&mut terminal.state, state) != state {
                terminal.since_ms = now_ms;
            }
            terminal.has_tripped |= state == State::Tripped;
        }
    }

    /// A command that got no `ok` may still have been obeyed, if the power then failed.
    pub fn told(&mut self, now_ms: u64, command: &Command, was_accepted: bool) {
        match command {
            Command::Arm => self.is_disarmed = false,
            Command::Disarm => self.is_disarmed |= was_accepted,
            Command::StartWalkTest if was_accepted => {
                self.walk_test_until_ms = now_ms + 14 * MINUTE
            }
            Command::EndWalkTest => self.walk_test_until_ms = 0,
            Command::Trial { .. } => self.is_trial_wanted |= was_accepted,
            _ => {}
        }
    }

    pub fn see(&mut self, &Timed { at_ms, ref what }: &Timed) -> Result<(), Breach> {
        self.advance(at_ms);
        match what {
            Happening::Action(action) => self.act(at_ms, *action),
            Happening::Ptt(true) => {
                self.keyed_at_ms = at_ms;
                let is_free = !self.is_channel_taken && at_ms - self.channel_since_ms > 200;
                require(is_free, Breach::ChannelNotFree)?;
            }
            Happening::Ptt(false) => {
                require(at_ms - self.keyed_at_ms < SECOND, Breach::KeyedTooLong)?
            }
            Happening::Call(call) => self.judge(call)?,
            Happening::Unit(_) => {}
        }
        Ok(())
    }

    fn act(&mut self, now_ms: u64, action: Action) {
        self.boat.act(action);
        match action {
            Action::Channel(channel) if self.is_channel_taken != (channel != Channel::Free) => {
                (self.is_channel_taken, self.channel_since_ms) = (channel != Channel::Free, now_ms);
            }
            Action::Moored(is_moored) => {
                self.is_disarmed &= !(self.is_under_way && is_moored);
                self.is_under_way = !is_moored;
            }
            Action::PowerOff => {
                (self.on_since_ms, self.walk_test_until_ms) = (None, 0);
                self.last_end_ms = self.last_end_ms.map(|end_ms| end_ms.min(now_ms));
            }
            Action::PowerOn if self.on_since_ms.is_none() => {
                self.on_since_ms = Some(now_ms);
                for account in self.terminals.iter_mut().flat_map(|it| &mut it.accounts) {
                    account.not_before_ms = now_ms + interval_ms(account.calls);
                }
            }
            _ => {}
        }
        self.update_terminals(now_ms);
    }

    fn judge(&mut self, call: &SentCall) -> Result<(), Breach> {
        self.calls += 1;
        let start_ms = call.start_ms;
        require(!self.is_under_way, Breach::NotMoored)?;
        require(
            !self.is_channel_taken || self.is_deaf_while_keyed,
            Breach::ChannelNotFree,
        )?;
        require(start_ms >= self.walk_test_until_ms, Breach::ToldToBeSilent)?;
        require(
            self.boat
                .config
                .as_ref()
                .is_some_and(|it| is_the_rules_call(call, it)),
            Breach::WrongCall,
        )?;
        let last_end_ms = self.last_end_ms.replace(call.end_ms);
        require(
            last_end_ms.is_none_or(|end_ms| start_ms >= end_ms + 5 * SECOND),
            Breach::CallsTooClose,
        )?;
        match call.cause {
            Cause::Alarm { input, .. } => {
                require(!self.is_disarmed, Breach::ToldToBeSilent)?;
                self.terminals[input.index()].judge(call, self.slack_ms)
            }
            Cause::Trial => {
                let last_ms = self.last_trial_ms.replace(start_ms);
                let is_spaced = last_ms.is_none_or(|last_ms| start_ms >= last_ms + 5 * MINUTE);
                require(
                    std::mem::take(&mut self.is_trial_wanted) && is_spaced,
                    Breach::UnwantedTrial,
                )
            }
        }
    }
}

/// 80.179(e)(6)
fn is_the_rules_call(call: &SentCall, config: &Config) -> bool {
    let digits = |pairs: &[u8]| {
        pairs
            .iter()
            .fold(0, |sum, &pair| sum * 100 + u64::from(pair))
    };
    let symbols = call.frame.call.symbols();
    symbols[..2] == [120, 120]
        && digits(&symbols[2..7]) == u64::from(config.call_to.number()) * 10
        && symbols[7] == 100
        && digits(&symbols[8..13]) == u64::from(config.mmsi.number()) * 10
        && symbols[13..] == [126, 126, 126, 126, 126, 126, 126, 126, 127]
}
