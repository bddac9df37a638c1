//! What a unit did, or will do, as the spans and calls of a timeline.

use std::ops::Range;

use super::scenario::Scenario;
use crate::unit::logic::{
    Alarm, CALL_MS, CALLS_PER_ALARM, Cause, Channel, Config, Event, Input, Reading, Rules, Status,
};
use crate::unit::protocol::LinkError;
use crate::unit::simulator::{Action, Happening, Simulator, Timed};

const MAX_SPANS: usize = 400;
const MAX_CALLS: usize = 200;
const CALL_S: f64 = CALL_MS as f64 / 1000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpanKind {
    /// The contact is in its alarm state. Until `Alarm` begins, the set delay is running.
    Tripped(Input),
    Alarm(Input),
    /// From the fifth call until the input re-arms.
    Silent(Input),
    /// A call is due, but the channel is busy.
    HeldBack(Input),
    Busy,
    PowerOff,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    pub kind: SpanKind,
    pub seconds: Range<f64>,
    /// It had not ended by [`UnitHistory::end_s`].
    pub is_open: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CallMark {
    pub cause: Cause,
    pub seconds: Range<f64>,
}

/// Both lists are in order of their starts, and forget their oldest.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct UnitHistory {
    pub spans: Vec<Span>,
    pub calls: Vec<CallMark>,
    pub end_s: f64,
}

/// What an armed unit with this configuration would do in this scenario.
pub fn what_if(config: &Config, scenario: &Scenario) -> Result<UnitHistory, LinkError> {
    let mut history = UnitHistory::default();
    history.follow(&Simulator::armed(config)?.play(&scenario.steps, scenario.length_ms));
    history.extend_to(seconds(scenario.length_ms));
    Ok(history)
}

pub(crate) fn seconds(ms: u64) -> f64 {
    ms as f64 / 1000.0
}

impl UnitHistory {
    /// Adds what a simulated board saw. That includes what happened while the power was off.
    pub(crate) fn follow(&mut self, happenings: &[Timed]) {
        for Timed { at_ms, what } in happenings {
            let at_s = seconds(*at_ms);
            match *what {
                Happening::Action(action) => self.follow_action(at_s, action),
                Happening::Unit(event) => self.record(at_s, event),
                Happening::Call(ref call) => self.add_call(at_s, call.cause),
                Happening::Ptt(_) => self.extend_to(at_s),
            }
        }
    }

    fn follow_action(&mut self, at_s: f64, action: Action) {
        match action {
            Action::Trip(input) => self.set(at_s, SpanKind::Tripped(input), true),
            Action::Clear(input) => self.set(at_s, SpanKind::Tripped(input), false),
            Action::Channel(channel) => self.record(at_s, Event::Channel(channel)),
            Action::PowerOff => {
                self.set(at_s, SpanKind::PowerOff, true);
                for input in Input::ALL {
                    self.set(at_s, SpanKind::HeldBack(input), false);
                }
            }
            Action::PowerOn => self.set(at_s, SpanKind::PowerOff, false),
            _ => {}
        }
    }

    /// Makes up for events that came before the connection, or were lost on the line.
    pub(crate) fn agree_with(&mut self, at_s: f64, status: &Status) {
        self.record(at_s, Event::Channel(status.channel));
        for input in Input::ALL {
            let state = status.input(input);
            let is_tripped = state.is_some_and(|it| it.reading == Reading::Tripped);
            self.set(at_s, SpanKind::Tripped(input), is_tripped);
            let is_set = state.is_some_and(|it| it.alarm != Alarm::Quiet);
            self.set(at_s, SpanKind::Alarm(input), is_set);
            let is_silent = state.is_some_and(|it| it.calls_sent >= CALLS_PER_ALARM);
            self.set(at_s, SpanKind::Silent(input), is_silent && !status.keyed);
        }
    }

    /// Adds the calls due from a unit that can't be run ahead: the next that its status tells of,
    /// and the rest at the rule's least intervals.
    pub(crate) fn add_calls_due(&mut self, now_s: f64, status: &Status) {
        let mut due = Vec::new();
        for input in Input::ALL {
            let Some(state) = status.input(input) else {
                continue;
            };
            let Some(wait_ms) = state.next_call_ms else {
                continue;
            };
            let mut at_s = now_s + seconds(wait_ms.into());
            for number in state.calls_sent.saturating_add(1)..=CALLS_PER_ALARM {
                due.push((at_s, Event::Call(Cause::Alarm { input, number })));
                let wait_ms = match number {
                    1 => Rules::LAWFUL.first_repeat_ms,
                    _ => Rules::LAWFUL.later_repeat_ms,
                };
                at_s += CALL_S;
                if number == CALLS_PER_ALARM {
                    due.push((at_s, Event::Silenced(input)));
                }
                at_s += seconds(wait_ms.into());
            }
        }
        due.sort_by(|a, b| a.0.total_cmp(&b.0));
        due.into_iter()
            .for_each(|(at_s, event)| self.record(at_s, event));
    }

    pub(crate) fn record(&mut self, at_s: f64, event: Event) {
        use SpanKind::{Busy, HeldBack, Silent, Tripped};
        match event {
            Event::Input { input, reading } => {
                self.set(at_s, Tripped(input), reading == Reading::Tripped);
            }
            Event::Channel(channel) => self.set(at_s, Busy, channel == Channel::Busy),
            Event::AlarmSet(input) => self.set(at_s, SpanKind::Alarm(input), true),
            Event::AlarmCleared(input) => {
                self.set(at_s, SpanKind::Alarm(input), false);
                self.set(at_s, HeldBack(input), false);
            }
            Event::HeldBack(Cause::Alarm { input, .. }) => self.set(at_s, HeldBack(input), true),
            Event::Call(cause) => self.add_call(at_s, cause),
            Event::Silenced(input) => self.set(at_s, Silent(input), true),
            Event::Rearmed(input) => self.set(at_s, Silent(input), false),
            _ => {}
        }
    }

    fn add_call(&mut self, at_s: f64, cause: Cause) {
        self.extend_to(at_s);
        if let Cause::Alarm { input, .. } = cause {
            self.set(at_s, SpanKind::HeldBack(input), false);
        }
        if self.calls.len() == MAX_CALLS {
            self.calls.remove(0);
        }
        let seconds = at_s..at_s + CALL_S;
        self.calls.push(CallMark { cause, seconds });
    }

    /// Begins or ends a span. Saying what is already so changes nothing.
    pub(crate) fn set(&mut self, at_s: f64, kind: SpanKind, holds: bool) {
        self.extend_to(at_s);
        let mut open = self.spans.iter_mut().filter(|span| span.is_open);
        match open.rfind(|span| span.kind == kind) {
            Some(span) => span.is_open = holds,
            None if holds => {
                let oldest = self.spans.iter().position(|span| !span.is_open);
                if let Some(oldest) = oldest.filter(|_| self.spans.len() >= MAX_SPANS) {
                    self.spans.remove(oldest);
                }
                self.spans.push(Span {
                    kind,
                    seconds: self.end_s..self.end_s,
                    is_open: true,
                });
            }
            None => {}
        }
    }

    /// Lets time pass with no event.
    pub fn extend_to(&mut self, at_s: f64) {
        if at_s > self.end_s {
            self.end_s = at_s;
            for span in self.spans.iter_mut().filter(|span| span.is_open) {
                span.seconds.end = at_s;
            }
        }
    }
}
