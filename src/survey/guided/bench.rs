//! What a step is given: the bench that reaches the equipment, and the person who works it.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::Timestamp;

use super::entry::Entry;
use super::quantity::Quantity;
use crate::dsp::iq::Channel;
use crate::gate::{Destination, Play, Refusal};
use crate::signals::rf::Program;
use crate::signals::{Measurement, Message};

/// Why a step ended with no finding.
#[derive(Clone, Debug, PartialEq)]
pub enum Halt {
    Stopped,
    Skipped(String),
    /// The gate won't pass what the step has to send.
    Refused(Refusal),
    /// The bench itself failed, which says nothing of the equipment.
    Broken(String),
}

/// A message from the equipment's side. Times are on the bench's clock.
#[derive(Clone, Debug)]
pub struct Arrival {
    pub message: Message,
    pub audio: Arc<[f32]>,
    /// Where `audio` begins in the message's stream.
    pub first_sample: u64,
    pub start_s: f64,
    pub end_s: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sent {
    pub start_s: f64,
    pub end_s: f64,
    /// The output broke the signal, so the equipment can't be blamed for missing it.
    pub had_gap: bool,
}

/// What the input held while the equipment was asked to send.
#[derive(Clone, Debug, Default)]
pub struct Capture {
    pub found: Vec<Measurement>,
    /// It came from an SDR, and not from a receiver's audio.
    pub is_iq: bool,
    /// Why the equipment can't be blamed for what is missing from it.
    pub flaw: Option<String>,
    /// The name of the file that keeps it. Virtual equipment's is never kept.
    pub file: Option<String>,
    /// How well the input's own clock is known, in words.
    pub calibration: Option<String>,
}

/// The only door to the equipment under test.
pub trait Bench {
    /// What the output leads to. `None` if nobody has said.
    fn destination(&self) -> Option<Destination>;

    /// The sound card whose clock times what is heard. `None` if the audio is computed, and so exact.
    fn card(&self) -> Option<String>;

    fn now(&self) -> Timestamp;

    /// The bench's clock. Where it listens for messages, that runs with the audio that it has heard.
    fn time_s(&self) -> f64;

    /// How much audio has been lost so far. Every loss adds something.
    fn lost_s(&self) -> f64;

    /// Plays through the gate, to the last sample.
    fn send(&mut self, play: &Play) -> Result<Sent, Halt>;

    /// The next message, or `None` if there is none by then.
    fn listen(&mut self, until_s: f64) -> Result<Option<Arrival>, Halt>;

    /// Lets time pass. Messages wait for [`Self::listen`].
    fn pause(&mut self, until_s: f64) -> Result<(), Halt>;

    /// Brings the clock up to the present, after time that was spent elsewhere.
    fn catch_up(&mut self) -> Result<(), Halt> {
        Ok(())
    }

    /// Whether an SDR hears the equipment's transmitter.
    fn has_sdr(&self) -> bool {
        false
    }

    /// Has the SDR measure from now on, for a transmitter that is about to do this.
    fn start_rf(&mut self, _program: Program) -> Result<(), Halt> {
        Ok(())
    }

    /// The next transmission. At `until_s` from that start, one that goes on is measured as far as it got.
    fn next_rf(&mut self, _until_s: f64) -> Result<Option<Measurement>, Halt> {
        Ok(None)
    }

    /// Begins to record and measure the input, with an SDR tuned to `channel`. Returns once samples come.
    fn start_capture(&mut self, channel: Channel) -> Result<(), Halt>;

    /// Goes on until a little after a signal that `is_wanted`, or else for `wait_s`.
    fn finish_capture(
        &mut self,
        wait_s: f64,
        is_wanted: fn(&Measurement) -> bool,
    ) -> Result<Capture, Halt>;

    /// Opens the equipment's data port, and forgets all that it has sent so far.
    fn open_port(&mut self, name: &str, baud: u32) -> Result<(), Halt>;

    /// The next line from that port, or `None` if there is none by then.
    fn next_line(&mut self, until_s: f64) -> Result<Option<String>, Halt>;

    /// A person has been asked to do this to the equipment. Virtual equipment does it itself.
    fn cue(&mut self, _action: &str) {}

    /// What virtual equipment shows to whoever has to answer.
    fn rehearse(&mut self, _question: &Question) -> Option<Rehearsed> {
        None
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    /// By which virtual equipment knows it.
    pub name: &'static str,
    pub text: String,
    pub form: Form,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// Something to do or make sure of first. "No" skips the step.
    Ready,
    /// As `Ready`, where an instrument is to be set to this value.
    Setting(f64),
    YesOrNo,
    Readings(Vec<&'static Quantity>),
    Entry(&'static Entry),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Yes,
    No,
    /// By their quantities' names. One that wasn't read is left out.
    Readings(BTreeMap<String, f64>),
    /// Blank if nothing was typed.
    Text(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rehearsed {
    /// What the virtual equipment shows, in a sentence. It may be empty.
    pub panel: String,
    /// What an honest person would say.
    pub answer: Answer,
}

/// The technician.
pub trait Person {
    /// Whether anybody can work the equipment and answer.
    fn is_present(&self) -> bool;

    /// Says what to do now, or what is being waited for.
    fn tell(&mut self, text: &str);

    fn ask(&mut self, question: &Question, rehearsed: Option<Rehearsed>) -> Result<Answer, Halt>;
}

impl Halt {
    pub fn needs_person() -> Self {
        Self::Skipped("it needs a person".into())
    }
}
