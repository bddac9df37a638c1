//! How weak a test call a radio still acknowledges.

mod radios;

use std::thread;
use std::time::Duration;

use super::{Procedure, ProcedureError, unless_stopped};
use crate::gate::{Play, Refusal};
use crate::service::job::JobContext;
use crate::service::sound::{PlayError, Sound, Stop, TxPath};
use crate::signals::dsc::{Call, Faults};
use crate::survey::{Answers, Plan, Point, Scale, call_audio};
use radios::{Radio, Trial};

pub use radios::check_destination;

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
pub type Sweep = Procedure<Progress>;

struct Sender<'a> {
    plan: &'a Plan,
    radio: Radio<'a>,
    next_seed: u64,
    stop: &'a Stop,
}

/// Runs a sweep to its end. The virtual radio needs no output.
pub fn run(
    plan: &Plan,
    tx_path: Option<&TxPath>,
    stop: &Stop,
    sweep_ui: &mut impl SweepUi,
) -> Result<(), ProcedureError> {
    plan.check().map_err(ProcedureError::BadPlan)?;
    let mut sender = Sender {
        plan,
        radio: Radio::connect(plan, tx_path)?,
        // Neighboring seeds must not give the same noise one call apart.
        next_seed: plan.seed.rotate_left(32),
        stop,
    };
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
    const NAME: &str = "the sweep";
    if plan.answers == Answers::VirtualRadio {
        sound.run_silently(NAME, move |mut job| run(&plan, None, &job.stop, &mut job))
    } else {
        sound.run_with_output(NAME, move |tx_path, mut job| {
            run(&plan, Some(tx_path?), &job.stop, &mut job)
        })
    }
}

impl Sweep {
    /// Says that the generator is at [`Progress::wanted_level_dbm`].
    pub fn proceed(&self) {
        self.edit_progress(|progress| progress.wanted_level_dbm = None);
    }
}

impl SweepUi for &JobContext<Progress> {
    fn show(&mut self, progress: &Progress) {
        self.report(|shown| shown.clone_from(progress));
    }

    fn set_generator(&mut self, level_dbm: f64) -> Result<(), ProcedureError> {
        self.report(|shown| shown.wanted_level_dbm = Some(level_dbm));
        while self.update(|shown| shown.wanted_level_dbm.is_some()) && !self.stop.is_set() {
            thread::sleep(ASK_AGAIN);
        }
        self.report(|shown| shown.wanted_level_dbm = None);
        Ok(unless_stopped(&self.stop)?)
    }
}

impl Sender<'_> {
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
        let call = Call::test(plan.band, plan.to, plan.from);
        let play = Play {
            faults: Some(faults),
            ..Play::new(call_audio(&call, Plan::RATE))
        };
        let trial = Trial {
            plan,
            call,
            play,
            step,
            seed,
        };
        self.radio.acknowledges(&trial, self.stop)
    }
}
