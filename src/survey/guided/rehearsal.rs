//! A bench in virtual time, whose equipment is reached only through audio and IQ.

use std::collections::VecDeque;

use jiff::{SignedDuration, Timestamp};
use num_complex::Complex32;

use super::bench::{Arrival, Bench, Capture, Halt, Question, Rehearsed, Sent};
use super::virtual_sdr::{self, VirtualSdr};
use crate::dsp::Clip;
use crate::dsp::iq::{Channel, Coverage};
use crate::gate::{self, Destination, Play};
use crate::signals::rf::{Program, TransmitterFault};
use crate::signals::{Decoders, Measurement, Signal};

/// A sound that virtual equipment makes, and how long after its cause.
pub struct Emission {
    pub delay_s: f64,
    pub clip: Clip,
}

/// Equipment to practice on, together with the hands that work it and the eyes that read it.
pub trait VirtualEquipment {
    fn hear(&mut self, _audio: &Clip, _now: Timestamp) -> Option<Emission> {
        None
    }

    /// Does what a step has asked the person to do.
    fn operate(&mut self, _action: &str, _now: Timestamp) -> Option<Emission> {
        None
    }

    /// What it sends when that is done, as an SDR with this coverage takes it in.
    fn radiate(&mut self, _action: &str, _coverage: Coverage) -> Vec<Complex32> {
        Vec::new()
    }

    /// The next line on its data port.
    fn next_line(&mut self) -> Option<String> {
        None
    }

    fn answer(&mut self, question: &Question) -> Rehearsed;

    /// Its transmitter's channel for a program, and its fault. `None` if no SDR listens to it.
    fn transmitter(&self, _program: Program) -> Option<(f64, Option<TransmitterFault>)> {
        None
    }
}

pub struct VirtualBench<'a> {
    equipment: Box<dyn VirtualEquipment>,
    signals: &'static [&'static dyn Signal],
    is_stopped: &'a dyn Fn() -> bool,
    started: Timestamp,
    time_s: f64,
    on_their_way: VecDeque<Arrival>,
    sdr: Option<VirtualSdr>,
    /// What is sent before a capture starts is lost, as it would be.
    capture: Option<(Channel, Vec<Measurement>)>,
}

impl<'a> VirtualBench<'a> {
    pub fn new(
        equipment: Box<dyn VirtualEquipment>,
        signals: &'static [&'static dyn Signal],
        started: Timestamp,
        is_stopped: &'a dyn Fn() -> bool,
    ) -> Self {
        Self {
            equipment,
            signals,
            is_stopped,
            started,
            time_s: 0.0,
            on_their_way: VecDeque::new(),
            sdr: None,
            capture: None,
        }
    }

    fn receive(&mut self, emission: Option<Emission>) {
        let Some(Emission { delay_s, clip }) = emission else {
            return;
        };
        let mut decoders = Decoders::new(self.signals, clip.rate).keeping_audio();
        let found = [decoders.push([&clip.samples]), decoders.finish()].concat();
        let at_s = |sample| self.time_s + delay_s + clip.rate.seconds(sample);
        let arrivals = found.into_iter().map(|received| Arrival {
            start_s: at_s(received.message.samples.start),
            end_s: at_s(received.message.samples.end),
            message: received.message,
            audio: received.audio,
            first_sample: received.first_sample,
        });
        let arrivals: Vec<Arrival> = arrivals.collect();
        self.on_their_way.extend(arrivals);
    }
}

impl Bench for VirtualBench<'_> {
    fn destination(&self) -> Option<Destination> {
        Some(Destination::Speaker)
    }

    fn card(&self) -> Option<String> {
        None
    }

    fn now(&self) -> Timestamp {
        self.started + SignedDuration::from_secs_f64(self.time_s)
    }

    fn time_s(&self) -> f64 {
        self.time_s
    }

    fn lost_s(&self) -> f64 {
        0.0
    }

    fn send(&mut self, play: &Play) -> Result<Sent, Halt> {
        let cleared = gate::clear(play, self.destination()).map_err(Halt::Refused)?;
        let start_s = self.time_s;
        self.pause(start_s + cleared.seconds())?;
        let now = self.now();
        let emission = self.equipment.hear(&cleared.at_level(0.0), now);
        self.receive(emission);
        Ok(Sent {
            start_s,
            end_s: self.time_s,
            had_gap: false,
        })
    }

    fn listen(&mut self, until_s: f64) -> Result<Option<Arrival>, Halt> {
        let arrival = self.on_their_way.pop_front_if(|it| it.end_s <= until_s);
        self.pause(arrival.as_ref().map_or(until_s, |it| it.end_s))?;
        Ok(arrival)
    }

    fn pause(&mut self, until_s: f64) -> Result<(), Halt> {
        self.time_s = self.time_s.max(until_s);
        if (self.is_stopped)() {
            return Err(Halt::Stopped);
        }
        Ok(())
    }

    fn has_sdr(&self) -> bool {
        self.equipment.transmitter(Program::Calls).is_some()
    }

    fn start_rf(&mut self, program: Program) -> Result<(), Halt> {
        let transmitter = self.equipment.transmitter(program);
        self.sdr = transmitter.map(|(hz, fault)| VirtualSdr::new(hz, fault, program));
        Ok(())
    }

    fn next_rf(&mut self, until_s: f64) -> Result<Option<Measurement>, Halt> {
        (self.sdr.as_mut()).map_or(Ok(None), |sdr| sdr.next(until_s, self.is_stopped))
    }

    fn start_capture(&mut self, channel: Channel) -> Result<(), Halt> {
        self.capture = Some((channel, Vec::new()));
        Ok(())
    }

    fn finish_capture(
        &mut self,
        wait_s: f64,
        is_wanted: fn(&Measurement) -> bool,
    ) -> Result<Capture, Halt> {
        let (_, found) = self.capture.take().unzip();
        let found = found.unwrap_or_default();
        let wanted = found.iter().find(|it| is_wanted(it));
        self.pause(self.time_s + wanted.map_or(wait_s, |it| it.end_s))?;
        Ok(Capture {
            found,
            is_iq: true,
            ..Capture::default()
        })
    }

    fn open_port(&mut self, _name: &str, _baud: u32) -> Result<(), Halt> {
        while self.equipment.next_line().is_some() {}
        Ok(())
    }

    fn next_line(&mut self, until_s: f64) -> Result<Option<String>, Halt> {
        let line = self.equipment.next_line();
        self.pause(line.as_ref().map_or(until_s, |_| self.time_s))?;
        Ok(line)
    }

    fn cue(&mut self, action: &str) {
        if let Some((channel, found)) = &mut self.capture {
            let radiate = |coverage| self.equipment.radiate(action, coverage);
            found.extend(virtual_sdr::measure(self.signals, *channel, radiate));
        }
        let now = self.now();
        let emission = self.equipment.operate(action, now);
        self.receive(emission);
    }

    fn rehearse(&mut self, question: &Question) -> Option<Rehearsed> {
        Some(self.equipment.answer(question))
    }
}
