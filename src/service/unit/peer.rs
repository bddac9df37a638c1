//! The two things that the bench can be connected to, and how time passes for each.

use std::path::Path;
use std::time::Instant;

use super::error::UnitError;
use super::session::{PortWire, Session, Wire};
use super::state::{Boat, CallAudio};
use super::virtual_unit::{VirtualUnit, virtual_serial};
use crate::dsp::rate::SampleRate;
use crate::install::{Job, SpanKind, UnitHistory, seconds};
use crate::io::serial::{PortError, PortInfo, is_pseudo_terminal, list_ports};
use crate::unit::logic::{Config, Report, Status};
use crate::unit::protocol::Command;
use crate::unit::simulator::{Action, SentCall};

const MAX_SPEED: f64 = 3_600.0;
const SILENCE_AROUND_CALL_S: f64 = 0.1;
const VIRTUAL_JOB_FILE: &str = "virtual-unit.toml";
/// A longer gap is the computer's sleep, which the virtual unit sleeps through too.
const MAX_TICK_S: f64 = 2.0;

pub enum Peer {
    Virtual(Box<VirtualPeer>),
    Port(Box<PortPeer>),
}

impl Peer {
    pub fn session(&mut self) -> Result<&mut Session<dyn Wire>, UnitError> {
        match self {
            Self::Virtual(peer) if !peer.boat.has_power => Err(UnitError::PowerOff),
            Self::Virtual(peer) => Ok(&mut peer.session),
            Self::Port(peer) => match &mut peer.session {
                Some(session) => Ok(session),
                None => Err(PortError::Gone(peer.name.clone()).into()),
            },
        }
    }
}

pub struct VirtualPeer {
    pub session: Session<VirtualUnit>,
    pub boat: Boat,
    ticked: Instant,
    /// Time too short to run, carried to the next tick.
    owed_ms: f64,
    has_run_ahead: bool,
}

impl VirtualPeer {
    pub fn start(home: Option<&Path>) -> Result<Self, UnitError> {
        let serial = virtual_serial(home, VIRTUAL_JOB_FILE);
        let kept = home.and_then(|home| Job::open_finished(&home.join(VIRTUAL_JOB_FILE)).ok());
        Self::holding(&serial, kept.map(|(_, config)| config))
    }

    /// With no past, and no calls counted.
    pub fn holding(serial: &str, config: Option<Config>) -> Result<Self, UnitError> {
        let mut session = Session::new(VirtualUnit::with_serial(serial));
        if let Some(config) = config {
            session.run(Command::Write(config))?;
            session.lines.clear();
            session.reports.clear();
        }
        Ok(Self {
            session,
            boat: Boat::default(),
            ticked: Instant::now(),
            owed_ms: 0.0,
            has_run_ahead: false,
        })
    }

    /// Keeps the configuration for the next virtual unit. Failing to is no reason to fail a write.
    pub fn remember(home: &Path, config: &Config) {
        let path = home.join(VIRTUAL_JOB_FILE);
        if !path.exists() || Job::open(&path).is_ok() {
            let _ = std::fs::create_dir_all(home);
            let _ = Job::from(config).save(&path);
        }
    }

    /// A call takes its real time even in fast-forward, so that each can be heard.
    pub fn speed(&self) -> f64 {
        if self.session.wire.is_keyed() {
            self.boat.speed.min(1.0)
        } else {
            self.boat.speed
        }
    }

    pub fn catch_up(&mut self) {
        let elapsed = std::mem::replace(&mut self.ticked, Instant::now()).elapsed();
        self.owed_ms += elapsed.as_secs_f64().min(MAX_TICK_S) * 1000.0 * self.speed();
        self.session.wire.run_to_call(self.owed_ms as u64);
        self.owed_ms = self.owed_ms.fract();
    }

    pub fn act(&mut self, action: Action) {
        self.boat.follow(action);
        self.session.wire.act(action);
    }

    pub fn set_speed(&mut self, speed: f64) {
        self.boat.speed = if speed.is_nan() {
            1.0
        } else {
            speed.clamp(0.0, MAX_SPEED)
        };
        self.has_run_ahead |= speed > 1.0;
    }

    pub fn skip_to_next_call(&mut self) {
        if let Some(wait_ms) = self.session.wire.until_next_call_ms() {
            self.has_run_ahead = true;
            self.session.wire.run_for(wait_ms);
        }
    }

    pub fn take_audio(&mut self) -> Option<CallAudio> {
        let call = self.session.wire.take_call()?;
        let rate = SampleRate::DEFAULT;
        let samples = audio_with_silence(&call, rate);
        Some(CallAudio {
            cause: call.cause,
            rate,
            samples,
            is_fast_forwarded: self.has_run_ahead,
        })
    }
}

/// A call's samples with a little silence on each side, as a receiver would meet them.
pub(crate) fn audio_with_silence(call: &SentCall, rate: SampleRate) -> Vec<f32> {
    let silence = vec![0.0; rate.samples(SILENCE_AROUND_CALL_S)];
    [&silence[..], &call.audio(rate), &silence].concat()
}

pub struct PortPeer {
    name: String,
    /// The adapter that had the name when the user chose it. A pseudo-terminal is never listed.
    adapter: Option<PortInfo>,
    /// `None` while the cable is out.
    session: Option<Session<PortWire>>,
    past: UnitHistory,
    /// The unit's latest start, and when on the history's axis its uptime was 0.
    boot: Option<(u32, f64)>,
    heard: Instant,
}

impl PortPeer {
    pub fn open(name: &str) -> Result<Self, PortError> {
        Ok(Self {
            name: name.to_owned(),
            adapter: adapter(name),
            session: Some(Session::new(PortWire::open(name)?)),
            past: UnitHistory::default(),
            boot: None,
            heard: Instant::now(),
        })
    }

    /// A port held open would make its adapter come back under another name.
    pub fn close(&mut self) {
        self.session = None;
    }

    /// Another adapter may have taken the name, and may be wired to a radio's PTT.
    pub fn reopen(&mut self) -> Result<(), UnitError> {
        if self.session.is_none() {
            if is_pseudo_terminal(&self.name) {
                return Err(UnitError::PtyClosed(self.name.clone()));
            }
            if adapter(&self.name) != self.adapter {
                return Err(PortError::Gone(self.name.clone()).into());
            }
            self.session = Some(Session::new(PortWire::open(&self.name)?));
        }
        Ok(())
    }

    /// For when the port leads to another unit, or the unit to another boat.
    pub fn forget_past(&mut self) {
        (self.past, self.boot) = (UnitHistory::default(), None);
    }

    pub fn record(&mut self, report: Report) {
        let at_s = self.time_s(report.boot, report.uptime_ms);
        self.past.record(at_s, report.event);
    }

    /// The present, and the history with the calls due.
    pub fn outlook(&mut self, status: &Status) -> (f64, UnitHistory) {
        let now_s = self.time_s(status.boot, status.uptime_ms);
        self.past.agree_with(now_s, status);
        let mut outlook = self.past.clone();
        outlook.add_calls_due(now_s, status);
        (now_s, outlook)
    }

    /// A restart sets the unit's clock back, and only our own can tell how long it was away.
    fn time_s(&mut self, boot: u32, uptime_ms: u64) -> f64 {
        let away = std::mem::replace(&mut self.heard, Instant::now()).elapsed();
        let (uptime_s, last_s) = (seconds(uptime_ms), self.past.end_s);
        let started_s = match self.boot {
            Some((known, started_s)) if known == boot => started_s,
            Some(_) => {
                let started_s = last_s + (away.as_secs_f64() - uptime_s).max(0.0);
                self.past.set(last_s, SpanKind::PowerOff, true);
                self.past.set(started_s, SpanKind::PowerOff, false);
                started_s
            }
            None => -uptime_s,
        };
        self.boot = Some((boot, started_s));
        started_s + uptime_s
    }
}

fn adapter(name: &str) -> Option<PortInfo> {
    list_ports().into_iter().find(|port| port.name == name)
}
