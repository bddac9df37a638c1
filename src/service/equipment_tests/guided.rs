//! One step of a guided test, run behind the window.

use std::error::Error;
use std::path::Path;
use std::thread;
use std::time::Duration;

use jiff::Timestamp;

use super::capturing::Capturing;
use super::live_bench::LiveBench;
use super::sdr_bench::SdrBench;
use crate::io::sdr::Sdr;
use crate::io::settings::Settings;
use crate::service::autosave::Save;
use crate::service::job::{BackgroundJob, JobContext, Panic};
use crate::service::sound::{PlayError, Sound, TxPath};
use crate::signals::rf::RfOptions;
use crate::survey::guided::{Answer, Halt, Person, Question, Reach, Rehearsed, Run, Step, Test};

const NAME: &str = "the test's step";
const ASK_AGAIN: Duration = Duration::from_millis(50);

#[derive(Clone, Debug, Default)]
pub struct Progress {
    /// What the step last told the technician.
    pub told: String,
    /// It waits for [`StepJob::answer`].
    pub question: Option<(Question, Option<Rehearsed>)>,
    answer: Option<Answer>,
}

pub type StepJob = BackgroundJob<Result<Run, Panic>, Progress>;

/// Call [`Step::begin`] first.
pub fn start(
    sound: &Sound,
    settings: &Settings,
    home: Option<&Path>,
    test: Test,
    step: &'static Step,
) -> StepJob {
    if test.is_virtual() {
        return sound.run_silently(NAME, move |mut job| {
            let stop = &job.stop;
            let is_stopped = || stop.is_set();
            let mut bench = test.virtual_bench(Timestamp::now(), &is_stopped);
            Ok(step.attempt(&test, &mut bench, &mut job))
        });
    }
    let capturing = Capturing {
        hardware: sound.hardware(),
        input: sound.status().settings.input.clone(),
        calibration: None,
        settings: settings.clone(),
        test_path: home.map(|home| Test::path(home, &test.number)),
    };
    let chosen = capturing.input.as_deref().and_then(Sdr::from_id);
    let chosen = chosen.filter(|_| test.equipment().reach == Reach::Calls);
    let (input, settings) = (chosen.map(|sdr| sound.sdr_input(sdr)), settings.clone());
    let attempt = move |tx_path: Result<&TxPath, PlayError>, mut job: &JobContext<Progress>| {
        let input = input.and_then(|input| input.recv().ok()?.ok());
        let sdr = input.map(|input| SdrBench::new(input, RfOptions::default(), settings));
        let bench = LiveBench::new(test.equipment(), tx_path, &job.stop);
        let mut bench = bench.with_sdr(sdr).with_capturing(capturing);
        Ok(step.attempt(&test, &mut bench, &mut job))
    };
    if step.is_silent {
        sound.run_silently(NAME, move |job| attempt(Err(PlayError::Busy), job))
    } else {
        sound.run_with_output(NAME, attempt)
    }
}

impl StepJob {
    pub fn answer(&self, answer: Answer) {
        self.edit_progress(|progress| {
            progress.answer = progress.question.take().map(|_| answer);
        });
    }
}

impl Person for &JobContext<Progress> {
    fn is_present(&self) -> bool {
        true
    }

    fn tell(&mut self, text: &str) {
        self.report(|progress| progress.told = text.into());
    }

    fn ask(&mut self, question: &Question, rehearsed: Option<Rehearsed>) -> Result<Answer, Halt> {
        self.report(|progress| progress.question = Some((question.clone(), rehearsed)));
        while !self.stop.is_set() {
            if let Some(answer) = self.update(|progress| progress.answer.take()) {
                return Ok(answer);
            }
            thread::sleep(ASK_AGAIN);
        }
        Err(Halt::Stopped)
    }
}

/// `None` while no test is open.
impl Save for Option<Test> {
    const WARNING: &str = "This test isn't being kept, so save its report before you close ch70: ";

    fn save_in(&self, home: &Path, _: &Self) -> Result<(), Box<dyn Error>> {
        Ok(self.iter().try_for_each(|test| test.save(home))?)
    }
}
