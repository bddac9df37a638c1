//! Which call goes next and when, and the course of one transmission.

use super::channel::Listener;
use super::event::{Cause, Event};
use super::input::Input;
use super::input_state::InputState;
use super::limits::INPUT_COUNT;
use super::persistent_state::PersistentState;
use super::rules::{
    CALL_MS, PTT_TAIL_MS, Rules, TRIAL_INTERVAL_MS, TRIAL_PATIENCE_MS, with_margin,
};
use super::status::Channel;
use super::tuning::Tuning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Lead,
    Audio,
}

#[derive(Clone, Copy, Debug)]
struct Transmission {
    cause: Cause,
    phase: Phase,
    until_ms: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Schedule {
    pub rules: Rules,
    pub tuning: Tuning,
    pub inputs: [InputState; INPUT_COUNT],
    pub has_called: bool,
    /// No call of any kind goes before this.
    quiet_until_ms: u64,
    /// When the next trial call may be asked for, while that is still to come.
    pub trial_allowed_at_ms: Option<u64>,
    trial_asked_at_ms: Option<u64>,
    /// The call that has been reported as held back.
    held_back: Option<Cause>,
    transmission: Option<Transmission>,
}

impl Schedule {
    pub fn after_restart(persistent: &PersistentState, rules: Rules) -> Self {
        let state = |input: Input| {
            InputState::after_restart(input, persistent.series[input.index()], &rules)
        };
        Self {
            rules,
            tuning: persistent.tuning,
            inputs: Input::ALL.map(state),
            has_called: persistent.has_called,
            quiet_until_ms: with_margin(if persistent.has_called {
                rules.spacing_ms
            } else {
                0
            }),
            trial_allowed_at_ms: persistent
                .is_trial_recent
                .then(|| with_margin(TRIAL_INTERVAL_MS)),
            trial_asked_at_ms: None,
            held_back: None,
            transmission: None,
        }
    }

    pub fn is_keyed(&self) -> bool {
        self.transmission.is_some()
    }

    pub fn ask_trial(&mut self, now_ms: u64) {
        self.trial_asked_at_ms.get_or_insert(now_ms);
    }

    pub fn give_up_trial(&mut self, emit: &mut impl FnMut(Event)) {
        if self.trial_asked_at_ms.take().is_some() {
            emit(Event::TrialGivenUp);
        }
    }

    fn trial_expires_at_ms(&self) -> Option<u64> {
        let asked_at_ms = self.trial_asked_at_ms.filter(|_| !self.is_keyed())?;
        Some(asked_at_ms + u64::from(TRIAL_PATIENCE_MS))
    }

    /// When an input's next call may go, if it has one to come and the channel is free.
    pub fn next_call_at_ms(&self, input: Input) -> Option<u64> {
        let state = &self.inputs[input.index()];
        state
            .wants_call(&self.rules)
            .then(|| state.due_ms.max(self.quiet_until_ms))
    }

    /// When an input's series may have another call, counting one that is on the air now.
    pub fn due_ms(&self, input: Input) -> u64 {
        let state = &self.inputs[input.index()];
        match self.transmission {
            Some(Transmission {
                cause: Cause::Alarm { input: keyed, .. },
                until_ms,
                ..
            }) if keyed == input => until_ms + self.rules.wait_after_ms(state.series.calls_sent),
            _ => state.due_ms,
        }
    }

    /// The call that may go first, and when. Of those that may go now, first calls lead, so that
    /// news doesn't wait behind repeats; a trial call comes last.
    fn next_call(&self, now_ms: u64, is_watching: bool) -> Option<(Cause, u64)> {
        let alarms = Input::ALL
            .into_iter()
            .filter(|_| is_watching)
            .filter_map(|input| {
                let at_ms = self.next_call_at_ms(input)?;
                let number = self.inputs[input.index()].series.calls_sent + 1;
                Some((Cause::Alarm { input, number }, at_ms))
            });
        let trial = self
            .trial_asked_at_ms
            .map(|_| (Cause::Trial, self.quiet_until_ms));
        alarms
            .chain(trial)
            .min_by_key(|&(cause, at_ms)| match cause {
                Cause::Alarm { number, .. } => (at_ms.max(now_ms), number),
                Cause::Trial => (at_ms.max(now_ms), u8::MAX),
            })
    }

    pub fn step(
        &mut self,
        now_ms: u64,
        listener: &Listener,
        is_watching: bool,
        emit: &mut impl FnMut(Event),
    ) {
        self.trial_allowed_at_ms.take_if(|at_ms| *at_ms <= now_ms);
        if let Some(transmission) = self.transmission {
            let is_wanted = match transmission.cause {
                Cause::Alarm { .. } => is_watching,
                Cause::Trial => self.trial_asked_at_ms.is_some(),
            };
            if transmission.phase == Phase::Lead && !is_wanted {
                return self.withdraw(now_ms);
            }
            return self.transmit(now_ms, transmission, listener.channel(), emit);
        }
        if self
            .trial_expires_at_ms()
            .is_some_and(|at_ms| at_ms <= now_ms)
        {
            self.give_up_trial(emit);
        }
        let due = self
            .next_call(now_ms, is_watching)
            .filter(|&(_, at_ms)| at_ms <= now_ms);
        match (due, listener.open_at_ms()) {
            (None, _) => self.held_back = None,
            (Some((cause, _)), None) => self.hold_back(cause, emit),
            (Some((cause, _)), Some(open_at_ms)) if open_at_ms <= now_ms => self.key(now_ms, cause),
            (Some(_), Some(_)) => {}
        }
    }

    fn hold_back(&mut self, cause: Cause, emit: &mut impl FnMut(Event)) {
        if self.held_back.replace(cause) != Some(cause) {
            emit(Event::HeldBack(cause));
        }
    }

    /// Counts the call first. The runtime stores that before it lets PTT follow.
    fn key(&mut self, now_ms: u64, cause: Cause) {
        match cause {
            Cause::Alarm { input, number } => self.inputs[input.index()].series.calls_sent = number,
            Cause::Trial => {
                self.trial_allowed_at_ms = Some(now_ms + with_margin(TRIAL_INTERVAL_MS))
            }
        }
        self.has_called = true;
        self.held_back = None;
        let until_ms = now_ms + u64::from(self.tuning.ptt_lead_ms);
        self.transmission = Some(Transmission {
            cause,
            phase: Phase::Lead,
            until_ms,
        });
    }

    /// Starts the lead again, since storing the count may have taken a while.
    pub fn restart_lead(&mut self, now_ms: u64) {
        if let Some(transmission) = &mut self.transmission {
            transmission.until_ms = now_ms + u64::from(self.tuning.ptt_lead_ms);
        }
    }

    fn transmit(
        &mut self,
        now_ms: u64,
        transmission: Transmission,
        channel: Channel,
        emit: &mut impl FnMut(Event),
    ) {
        let Transmission {
            cause,
            phase,
            until_ms,
        } = transmission;
        match phase {
            Phase::Lead if channel != Channel::Free => {
                self.withdraw(now_ms);
                self.hold_back(cause, emit);
            }
            _ if now_ms < until_ms => {}
            Phase::Lead => {
                let until_ms = now_ms + u64::from(CALL_MS + PTT_TAIL_MS);
                self.transmission = Some(Transmission {
                    cause,
                    phase: Phase::Audio,
                    until_ms,
                });
                self.trial_asked_at_ms.take_if(|_| cause == Cause::Trial);
                emit(Event::Call(cause));
            }
            Phase::Audio => self.finish(now_ms, cause, emit),
        }
    }

    /// Gives up a call that is keyed, before any of its audio.
    fn withdraw(&mut self, now_ms: u64) {
        self.uncount();
        self.keep_quiet(now_ms);
    }

    /// Takes the call that was about to go off the count.
    pub fn uncount(&mut self) {
        match self.transmission.take().map(|it| it.cause) {
            Some(Cause::Alarm { input, .. }) => {
                let calls_sent = &mut self.inputs[input.index()].series.calls_sent;
                *calls_sent = calls_sent.saturating_sub(1);
            }
            Some(Cause::Trial) => self.trial_allowed_at_ms = None,
            None => {}
        }
    }

    fn finish(&mut self, now_ms: u64, cause: Cause, emit: &mut impl FnMut(Event)) {
        self.transmission = None;
        self.keep_quiet(now_ms);
        match cause {
            Cause::Alarm { input, .. } => {
                let state = &mut self.inputs[input.index()];
                state.due_ms = now_ms + self.rules.wait_after_ms(state.series.calls_sent);
                if state.series.calls_sent >= self.rules.calls_per_alarm {
                    emit(Event::Silenced(input));
                }
            }
            Cause::Trial => {
                self.trial_allowed_at_ms = Some(now_ms + with_margin(TRIAL_INTERVAL_MS));
            }
        }
    }

    pub fn keep_quiet(&mut self, now_ms: u64) {
        self.quiet_until_ms = now_ms + with_margin(self.rules.spacing_ms);
    }

    pub fn deadline_ms(&self, now_ms: u64, listener: &Listener, is_watching: bool) -> Option<u64> {
        if let Some(transmission) = self.transmission {
            return Some(transmission.until_ms);
        }
        let call_at_ms = self
            .next_call(now_ms, is_watching)
            .and_then(|(cause, at_ms)| {
                let report_at_ms = (self.held_back != Some(cause)).then_some(at_ms);
                listener
                    .open_at_ms()
                    .map(|open_at_ms| open_at_ms.max(at_ms))
                    .or(report_at_ms)
            });
        let times_ms = [
            call_at_ms,
            self.trial_expires_at_ms(),
            self.trial_allowed_at_ms,
        ];
        times_ms.into_iter().flatten().min()
    }
}
