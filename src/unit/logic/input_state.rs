//! One input: its set and clear timers, its latch, its count of calls and its re-arming.

use super::config::Sensor;
use super::event::Event;
use super::input::{Input, Reading};
use super::limits::MIN_REARM_S;
use super::persistent_state::Series;
use super::rules::{CALLS_PER_ALARM, Rules, with_margin};
use super::status::{Alarm, InputStatus, Outlook};
use super::telemetry::WalkStage;

/// The set timer is a leaky integrator. It gains this much for each tripped millisecond, and
/// leaks one for each other.
const GAIN: u64 = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct InputState {
    input: Input,
    pub series: Series,
    /// When the series' next call may go.
    pub due_ms: u64,
    is_set: bool,
    reading: Reading,
    reading_since_ms: u64,
    /// The set timer, as it stood at `level_at_ms`.
    level: u64,
    /// A twin of the set timer that also runs while the unit isn't watching, so that disarming
    /// can't pass a trip off as rest.
    contact_level: u64,
    level_at_ms: u64,
    /// When the re-arm time began: at the first clear reading since `contact_level` was full.
    rest_since_ms: Option<u64>,
    seen_clear: bool,
    pub walk: WalkStage,
}

impl InputState {
    /// The unit can't know how long it was off, so the whole pending interval starts again.
    pub fn after_restart(input: Input, series: Series, rules: &Rules) -> Self {
        Self::fresh(input, series, rules.wait_after_ms(series.calls_sent))
    }

    fn fresh(input: Input, series: Series, due_ms: u64) -> Self {
        Self {
            input,
            series,
            due_ms,
            is_set: series.is_latched,
            reading: Reading::Waiting,
            reading_since_ms: 0,
            level: 0,
            contact_level: 0,
            level_at_ms: 0,
            rest_since_ms: None,
            seen_clear: false,
            walk: WalkStage::Untested,
        }
    }

    /// Starts over for another sensor, bound by the count and the waits of `strictest`.
    pub fn rewire(
        &mut self,
        strictest: Option<Carryover>,
        now_ms: u64,
        emit: &mut impl FnMut(Event),
    ) {
        self.clear(emit);
        self.read(Reading::Waiting, now_ms, emit);
        *self = Self::fresh(self.input, Series::default(), 0);
        if let Some(carryover) = strictest {
            self.series = Series {
                calls_sent: carryover.calls_sent,
                is_open: true,
                is_latched: false,
                rearm_s: carryover.rearm_s,
            };
            (self.due_ms, self.rest_since_ms) = (carryover.due_ms, carryover.rest_since_ms);
        }
    }

    /// A series that has closed, or has had no call, owes nothing.
    pub fn carryover(&self) -> Option<Carryover> {
        (self.series.is_open && self.series.calls_sent > 0).then_some(Carryover {
            calls_sent: self.series.calls_sent,
            due_ms: self.due_ms,
            rearm_s: self.series.rearm_s,
            rest_since_ms: self.rest_since_ms,
        })
    }

    /// An input with no sensor is not in alarm, so what it owes runs out after the re-arm time.
    pub fn step_unused(&mut self, now_ms: u64, emit: &mut impl FnMut(Event)) {
        self.clear(emit);
        self.rest_since_ms.get_or_insert(now_ms);
        if self
            .unused_deadline_ms()
            .is_some_and(|at_ms| at_ms <= now_ms)
        {
            self.series = Series::default();
        }
    }

    pub fn unused_deadline_ms(&self) -> Option<u64> {
        self.rearms_at_ms(MIN_REARM_S)
    }

    /// Runs the timers up to `now_ms` on the old reading, then takes the new one.
    pub fn step(
        &mut self,
        now_ms: u64,
        reading: Reading,
        context: InputContext,
        emit: &mut impl FnMut(Event),
    ) {
        self.run_timers(now_ms, context, emit);
        if reading != self.reading {
            emit(Event::Input {
                input: self.input,
                reading,
            });
            self.read(reading, now_ms, emit);
            self.run_timers(now_ms, context, emit);
        }
        if matches!(reading, Reading::Clear | Reading::Waiting) {
            self.rest_since_ms.get_or_insert(now_ms);
        }
    }

    fn read(&mut self, reading: Reading, now_ms: u64, emit: &mut impl FnMut(Event)) {
        Event::for_fault_change(
            self.reading.fault(),
            reading.fault(),
            Some(self.input),
            emit,
        );
        (self.reading, self.reading_since_ms) = (reading, now_ms);
    }

    fn run_timers(&mut self, now_ms: u64, context: InputContext, emit: &mut impl FnMut(Event)) {
        let has_come = |time_ms: Option<u64>| time_ms.is_some_and(|time_ms| time_ms <= now_ms);
        let in_alarm_at_ms = self.fills_at_ms(self.contact_level, context);
        // After a late step both may have passed, and the earlier one counts.
        let rearms_at_ms = self.rearms_at_ms(context.rearm_s);
        if has_come(rearms_at_ms.filter(|&at_ms| at_ms <= in_alarm_at_ms.unwrap_or(u64::MAX))) {
            self.series.is_open = false;
            emit(Event::Rearmed(self.input));
        }
        if has_come(in_alarm_at_ms) {
            self.rest_since_ms = None;
        }

        let elapsed_ms = now_ms - core::mem::replace(&mut self.level_at_ms, now_ms);
        let run = |level: u64| match self.reading {
            Reading::Tripped => (level + elapsed_ms * GAIN).min(context.full_level()),
            _ => level.saturating_sub(elapsed_ms),
        };
        self.contact_level = run(self.contact_level);
        self.level = if context.is_watching {
            run(self.level)
        } else {
            0
        };
        if has_come(self.sets_at_ms(context)) {
            self.set(now_ms, context, emit);
        }
        if has_come(self.clears_at_ms(context)) {
            self.clear(emit);
        }
    }

    fn fills_at_ms(&self, level: u64, context: InputContext) -> Option<u64> {
        (self.reading == Reading::Tripped)
            .then(|| self.level_at_ms + context.full_level().saturating_sub(level).div_ceil(GAIN))
    }

    fn sets_at_ms(&self, context: InputContext) -> Option<u64> {
        let is_news = !(self.is_set && self.series.is_open);
        self.fills_at_ms(self.level, context)
            .filter(|_| context.is_watching && is_news)
    }

    fn clears_at_ms(&self, context: InputContext) -> Option<u64> {
        match self.reading {
            _ if !self.is_set || self.series.is_latched => None,
            _ if !context.is_watching => Some(0),
            Reading::Clear => {
                Some(self.reading_since_ms + u64::from(context.sensor.clear_delay_ms))
            }
            _ => None,
        }
    }

    fn rearms_at_ms(&self, rearm_s: u32) -> Option<u64> {
        let since_ms = self.rest_since_ms.filter(|_| self.series.is_open)?;
        Some(since_ms + with_margin(rearm_s.max(self.series.rearm_s) * 1000))
    }

    pub fn deadline_ms(&self, context: InputContext) -> Option<u64> {
        let times_ms = [
            self.sets_at_ms(context),
            self.clears_at_ms(context),
            self.rearms_at_ms(context.rearm_s),
        ];
        times_ms.into_iter().flatten().min()
    }

    fn set(&mut self, now_ms: u64, context: InputContext, emit: &mut impl FnMut(Event)) {
        if !self.series.is_open {
            self.series.calls_sent = 0;
            self.series.is_open = true;
            self.series.rearm_s = context.rearm_s;
            self.due_ms = now_ms;
        }
        self.series.is_latched |= context.sensor.latch;
        self.is_set = true;
        emit(Event::AlarmSet(self.input));
    }

    fn clear(&mut self, emit: &mut impl FnMut(Event)) {
        self.series.is_latched = false;
        if core::mem::take(&mut self.is_set) {
            emit(Event::AlarmCleared(self.input));
        }
    }

    /// Lets go of the latch, unless the input is still tripped.
    pub fn reset(&mut self, emit: &mut impl FnMut(Event)) {
        if self.series.is_latched && self.reading != Reading::Tripped {
            self.clear(emit);
        }
    }

    pub fn forget_seen(&mut self) {
        (self.seen_clear, self.walk) = (false, WalkStage::Untested);
    }

    pub fn note_seen(&mut self) {
        self.seen_clear |= self.reading == Reading::Clear;
        self.walk = self.walk.after(self.reading);
    }

    pub fn reading(&self) -> Reading {
        self.reading
    }

    pub fn is_set(&self) -> bool {
        self.is_set
    }

    pub fn wants_call(&self, rules: &Rules) -> bool {
        self.is_set && self.series.calls_sent < rules.calls_per_alarm
    }

    /// What an alarm that set now would get, if the series' next call may go at `due_ms`.
    pub fn outlook(&self, now_ms: u64, due_ms: u64, context: InputContext) -> Outlook {
        if !self.series.is_open {
            return Outlook::FRESH;
        }
        let calls_left = CALLS_PER_ALARM.saturating_sub(self.series.calls_sent);
        let ends_ms = [
            (calls_left > 0).then_some(due_ms),
            self.rearms_at_ms(context.rearm_s),
        ];
        let end_ms = ends_ms.into_iter().flatten().min();
        Outlook {
            calls_left,
            hold_ms: end_ms.map(|end_ms| end_ms.saturating_sub(now_ms) as u32),
        }
    }

    pub fn status(
        &self,
        context: InputContext,
        next_call_ms: Option<u32>,
        outlook: Outlook,
    ) -> InputStatus {
        let without_delay = 100 * u64::from(self.reading == Reading::Tripped);
        let percent = (self.level * 100).checked_div(context.full_level());
        let is_counting = self.series.is_open || self.is_set;
        InputStatus {
            reading: self.reading,
            alarm: match (self.is_set, self.series.is_latched) {
                (false, _) => Alarm::Quiet,
                (true, false) => Alarm::Set,
                (true, true) => Alarm::Latched,
            },
            set_percent: percent.unwrap_or(without_delay).min(100) as u8,
            calls_sent: if is_counting {
                self.series.calls_sent
            } else {
                0
            },
            next_call_ms,
            seen: self.seen_clear && self.walk != WalkStage::Untested,
            outlook: Some(outlook),
        }
    }
}

/// What an input is to do just now.
#[derive(Clone, Copy)]
pub(super) struct InputContext<'a> {
    pub sensor: &'a Sensor,
    pub rearm_s: u32,
    /// Armed, and not in a walk test.
    pub is_watching: bool,
}

impl InputContext<'_> {
    fn full_level(self) -> u64 {
        u64::from(self.sensor.set_delay_ms) * GAIN
    }
}

/// The calls that an alarm has used up, and the waits that it still owes.
#[derive(Clone, Copy)]
pub(super) struct Carryover {
    calls_sent: u8,
    due_ms: u64,
    rearm_s: u32,
    rest_since_ms: Option<u64>,
}

impl Carryover {
    pub fn strictest(self, other: Self) -> Self {
        Self {
            calls_sent: self.calls_sent.max(other.calls_sent),
            due_ms: self.due_ms.max(other.due_ms),
            rearm_s: self.rearm_s.max(other.rearm_s),
            rest_since_ms: self
                .rest_since_ms
                .zip(other.rest_since_ms)
                .map(|(a, b)| a.max(b)),
        }
    }
}
