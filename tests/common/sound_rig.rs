//! A sound card and a PTT line that record what is done to them. A pty has no modem lines.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use ch70::internal::dsp::Clip;
use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::io::ptt::{Lines, PttPort};
use ch70::internal::io::serial::PortError;
use ch70::internal::io::settings::{PttLine, PttSettings};
use ch70::internal::io::sound::{
    Capture, Card, Cards, Direction, Frames, Playback, Progress, SoundError,
};
use ch70::internal::service::sound::{Hardware, Keyer, LiveInput, Route, TxPath};

use super::generator::{rate, silence};
use super::wait::wait_for;

pub const CARD: &str = "interface";
pub const LEAD: Duration = Duration::from_millis(60);
pub const TAIL: Duration = Duration::from_millis(40);
/// How many polls a signal takes to play.
const POLLS: u32 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    PortOpened,
    Keyed,
    Released,
    PortClosed,
    SoundStarted,
    SoundDrained,
}

/// What goes wrong once the sound has started, or with the line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fault {
    #[default]
    None,
    CardVanishes,
    CardRunsDry,
    CardNeverEnds,
    /// The thread that plays is stuck in the driver until the fault is cleared.
    CardHangs,
    CardPanics,
    LineWontRise,
    LineWontDrop,
}

type Reply = Box<dyn Fn(&Clip) -> Vec<f32> + Send>;
type Wiring = Box<dyn Fn(&[f32]) -> Vec<Vec<f32>> + Send>;

#[derive(Default)]
pub struct State {
    pub fault: Fault,
    pub is_unplugged: bool,
    /// The machine has no sound card and no port at all.
    pub is_bare: bool,
    pub log: Vec<(Step, Instant)>,
    pub played: Vec<Clip>,
    /// What the input will hear next. Silence follows it.
    pub air: VecDeque<f32>,
    /// The input's channels, made from the air. Without it there is one.
    pub wiring: Option<Wiring>,
    /// The input gives nothing, and no error.
    pub is_stalled: bool,
    /// The input reports one overrun, once no more than this many samples of `air` are left.
    pub overruns_with_left: Option<usize>,
    /// Puts on the air what comes back when a signal has been played.
    pub reply: Option<Reply>,
    /// Prints each step, for a test that watches from another process.
    pub is_printing: bool,
}

#[derive(Clone, Default)]
pub struct Rig(Arc<Mutex<State>>);

struct RecordedLine(Rig);

struct RecordedPlayback {
    rig: Rig,
    clip: Clip,
    polls: Option<u32>,
}

pub fn ptt() -> PttSettings {
    let millis = |time: Duration| time.as_millis() as u32;
    PttSettings {
        port: "recorder".into(),
        adapter: None,
        line: PttLine::Rts,
        lead_ms: millis(LEAD),
        tail_ms: millis(TAIL),
    }
}

fn card(id: &str) -> Card {
    Card {
        id: id.into(),
        name: id.into(),
        wiring_id: id.into(),
    }
}

impl Rig {
    pub fn with_fault(fault: Fault) -> Self {
        let rig = Self::default();
        rig.state().fault = fault;
        rig
    }

    pub fn bare() -> Self {
        let rig = Self::default();
        rig.state().is_bare = true;
        rig
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }

    pub fn hardware(&self) -> Hardware {
        Hardware::new(Arc::new(self.clone()), Arc::new(self.clone()))
    }

    pub fn keyer(&self) -> Option<Keyer> {
        Some(Keyer::open(&self.hardware(), &ptt(), |_| {}).unwrap())
    }

    pub fn tx_path(&self, route: Route) -> TxPath {
        let hardware = self.hardware();
        let input = Some(LiveInput::new(&hardware, card(CARD)));
        TxPath {
            hardware,
            output: card(CARD),
            route,
            level_db: 0.0,
            input,
        }
    }

    pub fn steps(&self) -> Vec<Step> {
        self.state().log.iter().map(|&(step, _)| step).collect()
    }

    #[track_caller]
    pub fn wait_for(&self, step: Step) -> Instant {
        wait_for(|| Some(self.state().log.iter().find(|(done, _)| *done == step)?.1))
    }

    fn fault(&self) -> Fault {
        self.state().fault
    }

    fn record(&self, step: Step) {
        let mut state = self.state();
        state.log.push((step, Instant::now()));
        if state.is_printing {
            println!("step {step:?}");
        }
    }
}

impl Lines for Rig {
    fn open(&self, port: &str, _: PttLine) -> Result<Box<dyn PttPort>, PortError> {
        if self.state().is_bare {
            return Err(PortError::Missing(port.into()));
        }
        self.record(Step::PortOpened);
        Ok(Box::new(RecordedLine(self.clone())))
    }
}

impl PttPort for RecordedLine {
    fn set(&mut self, is_keyed: bool) -> Result<(), PortError> {
        let rig = &self.0;
        let is_line_step = |step: &Step| matches!(step, Step::Keyed | Step::Released);
        let was_keyed = rig.steps().into_iter().rfind(is_line_step) == Some(Step::Keyed);
        match (was_keyed, is_keyed, rig.fault()) {
            (_, true, Fault::LineWontRise) | (true, false, Fault::LineWontDrop) => {
                return Err(PortError::Gone("recorder".into()));
            }
            (false, true, _) => rig.record(Step::Keyed),
            (true, false, _) => rig.record(Step::Released),
            _ => {}
        }
        Ok(())
    }
}

impl Drop for RecordedLine {
    fn drop(&mut self) {
        self.0.record(Step::PortClosed);
    }
}

impl Cards for Rig {
    fn list(&self, _: Direction) -> Vec<Card> {
        if self.state().is_bare {
            return Vec::new();
        }
        let interface = (!self.state().is_unplugged).then_some(CARD);
        interface.into_iter().chain(["laptop"]).map(card).collect()
    }

    fn find(&self, direction: Direction, wanted: Option<&str>) -> Result<Card, SoundError> {
        if self.state().is_bare {
            return Err(SoundError::NoCard(direction));
        }
        let found = self
            .list(direction)
            .into_iter()
            .find(|card| wanted.is_none_or(|id| id == card.id));
        found.ok_or_else(|| SoundError::Missing(direction, wanted.unwrap().into()))
    }

    fn open_output(
        &self,
        _: &Card,
        rate: SampleRate,
        samples: Arc<[f32]>,
    ) -> Result<Box<dyn Playback>, SoundError> {
        Ok(Box::new(RecordedPlayback {
            rig: self.clone(),
            clip: Clip { rate, samples },
            polls: None,
        }))
    }

    fn open_input(&self, _: &Card) -> Result<Box<dyn Capture>, SoundError> {
        Ok(Box::new(self.clone()))
    }
}

impl Playback for RecordedPlayback {
    fn start(&mut self) {
        self.polls = Some(0);
        self.rig.state().played.push(self.clip.clone());
        self.rig.record(Step::SoundStarted);
    }

    fn poll(&mut self) -> Result<Progress, SoundError> {
        let running = |had_gap| {
            Ok(Progress::Running {
                fraction: 0.0,
                had_gap,
            })
        };
        let Some(polls) = &mut self.polls else {
            return running(false);
        };
        match self.rig.fault() {
            Fault::CardVanishes => return Err(SoundError::Lost(Direction::Output, CARD.into())),
            Fault::CardRunsDry => return running(true),
            Fault::CardNeverEnds => return running(false),
            Fault::CardHangs => wait_for(|| (self.rig.fault() != Fault::CardHangs).then_some(())),
            Fault::CardPanics => panic!("the driver has a bug"),
            _ => {}
        }
        *polls += 1;
        if *polls == POLLS {
            self.rig.record(Step::SoundDrained);
            let mut state = self.rig.state();
            let reply = state.reply.as_ref().map(|reply| reply(&self.clip));
            state.air.extend(reply.unwrap_or_default());
        }
        if *polls >= POLLS {
            Ok(Progress::Drained { had_gap: false })
        } else {
            running(false)
        }
    }
}

/// A tenth of a second comes with each read, so the input runs faster than the clock.
impl Capture for Rig {
    fn rate(&self) -> SampleRate {
        rate()
    }

    fn read(&mut self) -> Result<Option<Frames>, SoundError> {
        let mut state = self.state();
        if state.is_unplugged {
            return Err(SoundError::Lost(Direction::Input, CARD.into()));
        }
        if state.is_stalled {
            return Ok(None);
        }
        let left = state.air.len();
        let follows_loss = state.overruns_with_left.take_if(|at| left <= *at).is_some();
        let air: Vec<f32> = silence(0.1)
            .into_iter()
            .map(|quiet| state.air.pop_front().unwrap_or(quiet))
            .collect();
        let channels = match &state.wiring {
            Some(wiring) => wiring(&air),
            None => vec![air],
        };
        Ok(Some(Frames {
            channels,
            follows_loss,
        }))
    }
}
