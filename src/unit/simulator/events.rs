//! What can be done to a simulated boat, and what then happens.

use crate::dsp::rate::SampleRate;
use crate::signals::dsc::frame::Frame;
use crate::signals::dsc::{Modulation, modulate};
use crate::unit::logic::{Cause, Channel, Circuit, Event, Input};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GpsState {
    Good,
    Lost,
    Jumping,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Puts the sensor in its alarm state, however it is wired. For a GPS radius, the boat drifts.
    Trip(Input),
    Clear(Input),
    /// Fixes what the input measures, whatever the sensor does: `Open` is a cut wire, and `Short`
    /// a shorted one. `None` mends it.
    Wire(Input, Option<Circuit>),
    Channel(Channel),
    /// Moves the switch: `true` is moored, `false` under way.
    Moored(bool),
    PressReset,
    Gps(GpsState),
    PowerOff,
    PowerOn,
    /// The power fails once the unit has written this many more bytes of its memory.
    PowerOffAfterBytes(u32),
}

/// An action, and when it is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub at_ms: u64,
    pub action: Action,
}

/// A call as it left the transmitter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SentCall {
    pub cause: Cause,
    pub start_ms: u64,
    /// Earlier than the audio's end if the power failed before the call was handed out.
    pub end_ms: u64,
    pub frame: Frame,
    /// With the unit's trim, and its crystal's error.
    pub modulation: Modulation,
}

impl SentCall {
    /// The call's audio from the unit's own transmitter, with full scale at ±1.
    pub fn audio(&self, rate: SampleRate) -> Vec<f32> {
        let mut samples = modulate(self.frame.bits(), self.modulation, rate);
        samples.truncate(rate.samples((self.end_ms - self.start_ms) as f64 / 1000.0));
        samples
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Happening {
    /// An action was taken. A failing supply shows as [`Action::PowerOff`].
    Action(Action),
    /// Any event of the unit's but [`Event::Call`].
    Unit(Event),
    /// A call's audio starts.
    Call(Box<SentCall>),
    Ptt(bool),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Timed {
    /// Simulated time, which runs on through power cuts.
    pub at_ms: u64,
    pub what: Happening,
}

impl Timed {
    pub fn call(&self) -> Option<&SentCall> {
        match &self.what {
            Happening::Call(call) => Some(call),
            _ => None,
        }
    }
}
