//! Whether a new alarm would be sent, and what stands in its way.

use core::fmt;

use super::input::{Input, Reading};
use super::rules::CALLS_PER_ALARM;
use super::status::{Blocker, Fault, InputStatus, Status};

/// A reason why a unit is not ready.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hindrance {
    Disarmed,
    WalkTest,
    Blocked(Blocker),
    Fault(Fault),
    /// The wiring, or the GPS, gives the input no reading.
    Unread(Input, Reading),
    NoCenter(Input),
    /// With the time until it re-arms, if that is known.
    NoCallsLeft(Input, Option<u32>),
    /// With the time until its next call may go, if that is known.
    Waiting(Input, Option<u32>),
}

impl Hindrance {
    pub fn input(self) -> Option<Input> {
        match self {
            Self::Unread(input, _)
            | Self::NoCenter(input)
            | Self::NoCallsLeft(input, _)
            | Self::Waiting(input, _) => Some(input),
            _ => None,
        }
    }
}

impl InputStatus {
    /// The calls that an alarm would get if it set now. With no outlook, the least it can be.
    pub fn calls_left(&self) -> u8 {
        let unsent = CALLS_PER_ALARM.saturating_sub(self.calls_sent);
        self.outlook.map_or(unsent, |outlook| outlook.calls_left)
    }

    /// The count or the wait that keeps a new alarm from calling at once.
    pub fn hold(&self, input: Input) -> Option<Hindrance> {
        let hold_ms = match self.outlook {
            Some(outlook) => outlook.hold_ms,
            // Such a unit doesn't tell of the wait that follows a call.
            None => (self.calls_sent == 0).then_some(0),
        };
        match (self.calls_left(), hold_ms) {
            (0, _) => Some(Hindrance::NoCallsLeft(input, hold_ms)),
            (_, Some(0)) => None,
            _ => Some(Hindrance::Waiting(input, hold_ms)),
        }
    }
}

impl Status {
    /// A new alarm on any input would be sent, and no fault stands.
    pub fn is_ready(&self) -> bool {
        self.hindrances().next().is_none()
    }

    /// Those of the whole unit come first.
    pub fn hindrances(&self) -> impl Iterator<Item = Hindrance> {
        let has_no_input = self.inputs.iter().all(Option::is_none);
        let blockers = self.blockers.with_if(has_no_input, Blocker::NotConfigured);
        let inputs = Input::ALL
            .into_iter()
            .filter_map(|input| Some((input, self.input(input)?)));
        let named = inputs.clone();
        let faults = self.faults.iter().filter(move |&fault| {
            !named
                .clone()
                .any(|(_, it)| it.reading.fault() == Some(fault))
        });
        let of_inputs = inputs.flat_map(|(input, state)| {
            let unread = match state.reading {
                Reading::Clear | Reading::Tripped => None,
                Reading::Waiting => self.armed.then_some(Hindrance::NoCenter(input)),
                reading => Some(Hindrance::Unread(input, reading)),
            };
            unread.into_iter().chain(state.hold(input))
        });
        ((!self.armed).then_some(Hindrance::Disarmed).into_iter())
            .chain(self.walk_test_ms.map(|_| Hindrance::WalkTest))
            .chain(faults.map(Hindrance::Fault))
            .chain(blockers.iter().map(Hindrance::Blocked))
            .chain(of_inputs)
    }
}

impl fmt::Display for Hindrance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let minutes = |ms: u32| ms.div_ceil(60_000);
        if let Some(input) = self.input() {
            write!(f, "input {input} ")?;
        }
        match *self {
            Self::Disarmed => f.write_str("the unit is not armed"),
            Self::WalkTest => f.write_str("a walk test is running"),
            Self::Blocked(blocker) => blocker.fmt(f),
            Self::Fault(fault) => fault.fmt(f),
            Self::Unread(_, reading) => write!(f, "can't call: {reading}"),
            Self::NoCenter(_) => f.write_str("can't call until steady GPS fixes give it a center"),
            Self::NoCallsLeft(_, Some(ms)) => write!(
                f,
                "can't call: it has no calls left until it re-arms, in {} min",
                minutes(ms)
            ),
            Self::NoCallsLeft(_, None) => f.write_str(
                "can't call: it has no calls left until it has been out of alarm for the re-arm time",
            ),
            Self::Waiting(_, Some(ms)) => {
                write!(f, "can't call for up to {} min, the wait after the last call", minutes(ms))
            }
            Self::Waiting(_, None) => f.write_str("may have to wait up to 15 min after its last call"),
        }
    }
}
