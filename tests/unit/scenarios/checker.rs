//! 80.179(e), read afresh, as a judge of what leaves the transmitter.
//!
//! It shares no code and no figure with the scheduler. It sees what was done to the boat, what the
//! unit was told, PTT and the calls. Of the unit's own account it believes only which input a call
//! is for: it keeps every count that could explain the calls so far, and objects when none is left.

use ch70::link::Command;
use ch70::runtime::{Action, Happening, SentCall, Timed};
use ch70::unit::{Cause, Channel, Circuit, Config, Contact, Sensor, Supervision};

const SECOND: u64 = 1_000;
const MINUTE: u64 = 60 * SECOND;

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
}

/// One way to account for an input's calls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Account {
    calls: u8,
    not_before_ms: u64,
    /// Trips after a quarter of an hour clear that no call has used yet. Two can be outstanding:
    /// an alarm that has had no call so far, and the next one.
    fresh_trips: u8,
}

fn interval_ms(calls: u8) -> u64 {
    [0, 5 * SECOND, 15 * MINUTE][usize::from(calls.min(2))]
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    Clear,
    Tripped,
    #[default]
    Neither,
}

#[derive(Debug, Default)]
struct Terminal {
    is_tripped: bool,
    forced: Option<Circuit>,
    state: State,
    since_ms: u64,
    has_rested: bool,
    has_tripped: bool,
    /// The most generous that any configuration has been, since the last rewiring.
    may_latch: bool,
    clear_delay_ms: u64,
    accounts: Vec<Account>,
}

impl Terminal {
    fn update(&mut self, now_ms: u64, sensor: Option<&Sensor>) {
        let state = sensor.map_or(State::Neither, |sensor| self.state_as(sensor));
        if state == self.state {
            return;
        }
        self.has_rested |= self.state == State::Clear && now_ms - self.since_ms >= 15 * MINUTE;
        (self.state, self.since_ms) = (state, now_ms);
        self.has_tripped |= state == State::Tripped;
        if state == State::Tripped && std::mem::take(&mut self.has_rested) {
            self.accounts
                .iter_mut()
                .for_each(|account| account.fresh_trips = (account.fresh_trips + 1).min(2));
        }
    }

    fn state_as(&self, sensor: &Sensor) -> State {
        let normal = if sensor.contact == Contact::NormallyOpen {
            Circuit::Open
        } else {
            Circuit::Short
        };
        match (self.forced, sensor.supervision) {
            (None, _) if self.is_tripped => State::Tripped,
            (None, _) => State::Clear,
            (Some(_), Supervision::TwoResistors) => State::Neither,
            (Some(circuit), _) if circuit != normal => State::Tripped,
            (Some(_), Supervision::None) => State::Clear,
            (Some(_), Supervision::OneResistor) => State::Neither,
        }
    }

    /// The least that it can owe.
    fn least_owed(&self) -> Account {
        let owed = |account: &Account| {
            if account.fresh_trips > 0 {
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

    fn judge(&mut self, call: &SentCall) -> Result<(), Breach> {
        // The clock may be slow, and a call that is already keyed goes.
        let clear_for_ms = call.start_ms - self.since_ms;
        let has_cleared = self.state == State::Clear && clear_for_ms > self.clear_delay_ms + SECOND;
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
    config: Option<Config>,
    terminals: [Terminal; 8],
    is_off: bool,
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
    pub fn new() -> Self {
        let mut checker = Self::default();
        checker
            .terminals
            .iter_mut()
            .for_each(|it| it.accounts.push(Account::default()));
        checker
    }

    /// The configuration that the unit is now known to hold.
    pub fn holds(&mut self, now_ms: u64, config: Option<&Config>) {
        if self.config.as_ref() == config {
            return;
        }
        let wiring = |config: Option<&Config>, index: usize| {
            (config?.sensors[index].as_ref()).map(|it| (it.condition, it.contact, it.supervision))
        };
        let is_loose = |&index: &usize| {
            wiring(config, index).is_none()
                || wiring(config, index) != wiring(self.config.as_ref(), index)
        };
        let loose: Vec<usize> = (0..8).filter(is_loose).collect();
        // Any of these sensors may have been moved to any of these inputs.
        let mut owed = Account::default();
        for debt in loose
            .iter()
            .map(|&index| self.terminals[index].least_owed())
        {
            owed.calls = owed.calls.max(debt.calls);
            owed.not_before_ms = owed.not_before_ms.max(debt.not_before_ms);
        }
        for index in loose {
            let Terminal {
                is_tripped, forced, ..
            } = self.terminals[index];
            self.terminals[index] = Terminal {
                is_tripped,
                forced,
                accounts: vec![owed],
                ..Terminal::default()
            };
        }
        self.config = config.cloned();
        for (input, sensor) in config.iter().flat_map(|config| config.inputs()) {
            let terminal = &mut self.terminals[input.index()];
            terminal.may_latch |= sensor.latch;
            terminal.clear_delay_ms = terminal.clear_delay_ms.max(sensor.clear_delay_ms.into());
        }
        self.update_terminals(now_ms);
    }

    fn update_terminals(&mut self, now_ms: u64) {
        for (index, terminal) in self.terminals.iter_mut().enumerate() {
            terminal.update(
                now_ms,
                self.config
                    .as_ref()
                    .and_then(|it| it.sensors[index].as_ref()),
            );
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
        match action {
            Action::Trip(input) => self.terminals[input.index()].is_tripped = true,
            Action::Clear(input) => self.terminals[input.index()].is_tripped = false,
            Action::Wire(input, circuit) => self.terminals[input.index()].forced = circuit,
            Action::Channel(channel) if self.is_channel_taken != (channel != Channel::Free) => {
                (self.is_channel_taken, self.channel_since_ms) = (channel != Channel::Free, now_ms);
            }
            Action::Moored(is_moored) => {
                self.is_disarmed &= !(self.is_under_way && is_moored);
                self.is_under_way = !is_moored;
            }
            Action::PowerOff => {
                (self.is_off, self.walk_test_until_ms) = (true, 0);
                self.last_end_ms = self.last_end_ms.map(|end_ms| end_ms.min(now_ms));
            }
            Action::PowerOn if std::mem::take(&mut self.is_off) => {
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
        require(!self.is_channel_taken, Breach::ChannelNotFree)?;
        require(start_ms >= self.walk_test_until_ms, Breach::ToldToBeSilent)?;
        require(
            self.config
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
                self.terminals[input.index()].judge(call)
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
