//! How weak a test call a radio still acknowledges.

mod radios;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread;
use std::time::Duration;

use super::{Procedure, ProcedureError, Reporter, unless_stopped};
use crate::dsp::Clip;
use crate::dsp::rate::SampleRate;
use crate::gate::{Destination, Refusal};
use crate::service::sound::{Play, PlayError, Sound, Stop, TxPath};
use crate::signals::dsc::{Call, Faults, Modulation, modulate};
use crate::survey::{Answers, Plan, Point, Scale};
use radios::{Radio, Trial};

/// Low, so that the noise lies in a radio's audio band and doesn't eat the output's headroom.
const RATE: SampleRate = match SampleRate::new(9600) {
    Ok(rate) => rate,
    Err(_) => SampleRate::DEFAULT,
};
const CLEAN_TRIES: u32 = 3;
/// Noise can make a call read as an alarm. The gate withholds it, and the next seed is tried.
/// So it is when the input lost samples.
const MOST_SEEDS_A_CALL: u32 = 20;
const ASK_AGAIN: Duration = Duration::from_millis(50);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Progress {
    /// A clean call has been acknowledged, so the steps have begun.
    pub has_answered: bool,
    /// One for each step begun. The last grows call by call.
    pub points: Vec<Point>,
    /// The level in dBm that the generator must be set to before [`Sweep::proceed`].
    pub wanted_level_dbm: Option<f64>,
}

/// What a running sweep needs from its user.
pub trait SweepUi {
    fn show(&mut self, progress: &Progress);

    /// Returns once the generator has been set.
    fn set_generator(&mut self, level_dbm: f64) -> Result<(), ProcedureError>;
}

/// A sweep that runs behind the window.
pub struct Sweep {
    pub procedure: Procedure<Progress>,
    may_proceed: Arc<AtomicBool>,
}

struct WindowSweepUi {
    reporter: Reporter<Progress>,
    may_proceed: Arc<AtomicBool>,
    stop: Stop,
}

struct Sender<'a> {
    plan: &'a Plan,
    radio: Radio<'a>,
    call: Call,
    clean: Clip,
    next_seed: u64,
    stop: &'a Stop,
}

/// A sweep sends far more test calls than a working channel should carry.
pub fn check_destination(destination: Option<Destination>) -> Result<(), ProcedureError> {
    match destination {
        Some(Destination::Speaker | Destination::DummyLoad) => Ok(()),
        Some(Destination::Antenna) | None => Err(ProcedureError::WrongOutput(
            "a sweep never goes on the air; send it into a signal generator, or a radio on a dummy load",
        )),
    }
}

/// Runs a sweep to its end. The virtual radio needs no output.
pub fn run(
    plan: &Plan,
    tx_path: Option<&TxPath>,
    stop: &Stop,
    sweep_ui: &mut impl SweepUi,
) -> Result<(), ProcedureError> {
    plan.check()?;
    let mut sender = Sender::new(plan, Radio::connect(plan, tx_path)?, stop);
    sender.prove_the_path()?;
    let mut progress = Progress {
        has_answered: true,
        ..Progress::default()
    };
    sweep_ui.show(&progress);
    for (index, &step) in plan.steps.iter().enumerate() {
        if plan.scale == Scale::GeneratorLevel && plan.answers != Answers::VirtualRadio {
            sweep_ui.set_generator(step)?;
        }
        progress.points.push(Point {
            step,
            sent: 0,
            acknowledged: 0,
        });
        for _ in 0..plan.calls_per_step {
            progress.points[index].acknowledged += u32::from(sender.is_acknowledged(Some(step))?);
            progress.points[index].sent += 1;
            sweep_ui.show(&progress);
        }
    }
    Ok(())
}

pub fn start(sound: &Sound, plan: Plan) -> Sweep {
    let is_virtual = plan.answers == Answers::VirtualRadio;
    let stop = if is_virtual {
        sound.stop_with_everything()
    } else {
        sound.stop_with_playing()
    };
    let (procedure, reporter) = Procedure::new(sound, &stop);
    let may_proceed = Arc::new(AtomicBool::new(false));
    let mut sweep_ui = WindowSweepUi {
        reporter,
        may_proceed: Arc::clone(&may_proceed),
        stop: stop.clone(),
    };
    let mut sweep = move |tx_path: Result<Option<TxPath>, PlayError>| {
        let stop = sweep_ui.stop.clone();
        let tx_path = tx_path.map_err(ProcedureError::from);
        let outcome =
            tx_path.and_then(|tx_path| run(&plan, tx_path.as_ref(), &stop, &mut sweep_ui));
        sweep_ui.reporter.finish(outcome);
    };
    if is_virtual {
        thread::spawn(move || sweep(Ok(None)));
    } else {
        sound.run(Box::new(move |tx_path, _| sweep(tx_path.map(Some))), stop);
    }
    Sweep {
        procedure,
        may_proceed,
    }
}

impl Sweep {
    /// Says that the generator is at [`Progress::wanted_level_dbm`].
    pub fn proceed(&self) {
        self.may_proceed.store(true, SeqCst);
    }
}

impl SweepUi for WindowSweepUi {
    fn show(&mut self, progress: &Progress) {
        self.reporter.update(|shown| shown.clone_from(progress));
    }

    fn set_generator(&mut self, level_dbm: f64) -> Result<(), ProcedureError> {
        self.may_proceed.store(false, SeqCst);
        self.reporter
            .update(|shown| shown.wanted_level_dbm = Some(level_dbm));
        while !self.may_proceed.load(SeqCst) && !self.stop.is_set() {
            thread::sleep(ASK_AGAIN);
        }
        self.reporter.update(|shown| shown.wanted_level_dbm = None);
        Ok(unless_stopped(&self.stop)?)
    }
}

impl<'a> Sender<'a> {
    fn new(plan: &'a Plan, radio: Radio<'a>, stop: &'a Stop) -> Self {
        let call = Call::test(plan.band, plan.to, plan.from);
        let clean = Clip::new(
            RATE,
            modulate(call.frame().bits(), Modulation::nominal(plan.band), RATE),
        );
        // Neighbouring seeds must not give the same noise one call apart.
        Self {
            plan,
            radio,
            call,
            clean,
            next_seed: plan.seed.rotate_left(32),
            stop,
        }
    }

    fn prove_the_path(&mut self) -> Result<(), ProcedureError> {
        for _ in 0..CLEAN_TRIES {
            if self.is_acknowledged(None)? {
                return Ok(());
            }
        }
        Err(ProcedureError::NoAnswer)
    }

    fn is_acknowledged(&mut self, step: Option<f64>) -> Result<bool, ProcedureError> {
        for _ in 1..MOST_SEEDS_A_CALL {
            match self.try_next_seed(step) {
                Err(
                    ProcedureError::Play(PlayError::Refused(Refusal::SpoiledIntoAlarm(_)))
                    | ProcedureError::SamplesLost,
                ) => {}
                result => return result,
            }
        }
        self.try_next_seed(step)
    }

    fn try_next_seed(&mut self, step: Option<f64>) -> Result<bool, ProcedureError> {
        let (plan, seed) = (self.plan, self.next_seed);
        self.next_seed = seed.wrapping_add(1);
        let ebn0_db = step.filter(|_| plan.scale == Scale::Noise);
        let faults = Faults {
            ebn0_db,
            has_pre_emphasis: plan.has_pre_emphasis,
            seed,
            ..Faults::default()
        };
        let play = Play {
            faults: Some(faults),
            ..Play::new(self.clean.clone())
        };
        self.radio.acknowledges(
            &Trial {
                plan,
                call: &self.call,
                play,
                step,
                seed,
            },
            self.stop,
        )
    }
}
