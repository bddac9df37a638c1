//! One transmission: open the output, wait for the channel, key, play to the last sample, release.

use std::thread;
use std::time::{Duration, Instant};

use super::channel;
use super::hardware::Hardware;
use super::input::LiveInput;
use super::keyer::{Keyed, Keyer, POLL};
use super::outcome::{PlayError, Played, Stage};
use crate::gate::{self, Cleared, Destination, Play};
use crate::io::sound::{Card, Playback, Progress};
use crate::service::stop::Stop;
use crate::signals::dsc::Band;

/// How far a transmission may overrun before the watchdog ends it. With the gate's longest signal
/// and the longest lead and tail, no radio is keyed for 70 s; 80.203(c) cuts off at 5 min.
const WATCHDOG_SLACK: Duration = Duration::from_secs(3);

/// What an output leads to, and for a radio how it is keyed: by a line, or else by its own VOX.
#[derive(Clone)]
pub enum Route {
    /// The user hasn't said, so the gate passes only the kinds of call that an antenna may carry.
    Undeclared,
    Speaker,
    DummyLoad(Option<Keyer>),
    Antenna(Option<Keyer>),
}

/// An output with all that is needed to send through it.
#[derive(Clone)]
pub struct TxPath {
    pub hardware: Hardware,
    pub output: Card,
    pub route: Route,
    pub level_db: f32,
    /// The receiver's audio. An antenna needs it, to know that the channel is free.
    pub input: Option<LiveInput>,
}

/// A transmission under way.
struct OnAir<'a> {
    // Fields drop in this order: PTT is released first, since closing a failed card can hang.
    keyed: Option<Keyed>,
    playback: Box<dyn Playback>,
    /// `None` unless a radio may be transmitting.
    deadline: Option<Instant>,
    stop: &'a Stop,
}

impl Route {
    /// `keyer` is asked only for a radio.
    pub fn new<E>(
        destination: Option<Destination>,
        keyer: impl FnOnce() -> Result<Option<Keyer>, E>,
    ) -> Result<Self, E> {
        Ok(match destination {
            None => Self::Undeclared,
            Some(Destination::Speaker) => Self::Speaker,
            Some(Destination::DummyLoad) => Self::DummyLoad(keyer()?),
            Some(Destination::Antenna) => Self::Antenna(keyer()?),
        })
    }

    pub fn destination(&self) -> Option<Destination> {
        match self {
            Self::Undeclared => None,
            Self::Speaker => Some(Destination::Speaker),
            Self::DummyLoad(_) => Some(Destination::DummyLoad),
            Self::Antenna(_) => Some(Destination::Antenna),
        }
    }

    fn keyer(&self) -> Option<&Keyer> {
        match self {
            Self::DummyLoad(keyer) | Self::Antenna(keyer) => keyer.as_ref(),
            Self::Undeclared | Self::Speaker => None,
        }
    }
}

impl TxPath {
    /// Asks the gate, then sends. `report` gets the stage and the share sent so far.
    pub fn play(
        &self,
        play: &Play,
        stop: &Stop,
        report: impl FnMut(Stage, f32),
    ) -> Result<Played, PlayError> {
        let cleared = gate::clear(play, self.route.destination()).map_err(PlayError::from);
        self.send(&cleared.inspect_err(PlayError::log)?, stop, report)
    }

    /// Logs the sound's start and end unless it goes to a speaker, since VOX keys on sound alone.
    pub fn send(
        &self,
        cleared: &Cleared,
        stop: &Stop,
        mut report: impl FnMut(Stage, f32),
    ) -> Result<Played, PlayError> {
        let (card, destination) = (&self.output.name, self.route.destination());
        let mut has_begun = false;
        let result = self.transmit(cleared, stop, |stage, fraction| {
            if stage == Stage::Sounding && destination != Some(Destination::Speaker) && !has_begun {
                has_begun = true;
                let to = destination.map_or("an undeclared output".into(), |it| it.to_string());
                tracing::info!("sending: {:.2} s through {card} to {to}", cleared.seconds());
            }
            report(stage, fraction);
        });
        match (has_begun, &result) {
            (true, Ok(_)) => tracing::info!("sent: all of it through {card}"),
            (true, Err(_)) => tracing::warn!("sent: only part of it through {card}"),
            (false, _) => {}
        }
        result.inspect_err(PlayError::log)
    }

    fn transmit(
        &self,
        cleared: &Cleared,
        stop: &Stop,
        mut report: impl FnMut(Stage, f32),
    ) -> Result<Played, PlayError> {
        let destination = self.route.destination();
        if cleared.destination() != destination {
            return Err(PlayError::ClearedForOther);
        }
        let receiver = match self.route {
            Route::Antenna(_) => Some(self.input.as_ref().ok_or(PlayError::ChannelUnknown)?),
            _ => None,
        };
        let playback = self
            .hardware
            .open_output(&self.output, cleared, self.level_db)?;
        let mut on_air = OnAir {
            keyed: None,
            playback,
            deadline: None,
            stop,
        };
        while on_air.poll()? == Progress::Opening {}
        if let Some(receiver) = receiver {
            let band = cleared.band().unwrap_or(Band::Vhf);
            channel::wait_until_free(&mut receiver.tap(), band, stop, |stage| report(stage, 0.0))?;
        }

        let keyer = self.route.keyer();
        let (lead, tail) = keyer
            .map(|keyer| (keyer.lead, keyer.tail))
            .unwrap_or_default();
        let deadline = Instant::now()
            + lead
            + Duration::from_secs_f64(cleared.seconds())
            + tail
            + WATCHDOG_SLACK;
        on_air.deadline = destination
            .is_some_and(Destination::is_radio)
            .then_some(deadline);
        on_air.check()?;
        on_air.keyed = keyer.map(|keyer| keyer.key(deadline, stop)).transpose()?;
        report(Stage::Sounding, 0.0);
        on_air.hold(lead)?;
        let sounding = self.hardware.sounding.begin();
        let had_gap = on_air.play_out(|fraction| report(Stage::Sounding, fraction))?;
        drop(sounding);
        on_air.hold(tail)?;
        on_air.keyed.iter().try_for_each(Keyed::release)?;
        Ok(Played {
            seconds: cleared.seconds(),
            was_keyed: keyer.is_some(),
            had_gap,
        })
    }
}

impl OnAir<'_> {
    /// Waits a moment, and then says whether to go on.
    fn poll(&mut self) -> Result<Progress, PlayError> {
        thread::sleep(POLL);
        self.check()
    }

    fn check(&mut self) -> Result<Progress, PlayError> {
        let progress = self.playback.poll();
        let was_released = self
            .keyed
            .as_ref()
            .is_some_and(|keyed| !keyed.is_still_keyed());
        if self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            Err(PlayError::Watchdog)
        } else if self.stop.is_set() || was_released {
            Err(PlayError::Stopped)
        } else {
            Ok(progress?)
        }
    }

    fn hold(&mut self, time: Duration) -> Result<(), PlayError> {
        let end = Instant::now() + time;
        while Instant::now() < end {
            self.poll()?;
        }
        Ok(())
    }

    /// Returns whether the signal had a gap.
    fn play_out(&mut self, mut report: impl FnMut(f32)) -> Result<bool, PlayError> {
        self.playback.start();
        loop {
            match self.poll()? {
                Progress::Running { had_gap: true, .. } | Progress::Drained { had_gap: true }
                    if self.deadline.is_some() =>
                {
                    return Err(PlayError::Gap);
                }
                Progress::Drained { had_gap } => return Ok(had_gap),
                Progress::Running { fraction, .. } => report(fraction),
                Progress::Opening => {}
            }
        }
    }
}
