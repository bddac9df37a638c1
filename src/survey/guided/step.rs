//! One step of a test, and the running of it.

use super::bench::{Bench, Halt, Person};
use super::record::{Attempt, Run, Test};
use super::session::{Finding, Session};
use crate::check::Verdict;

pub struct Step {
    /// Files and scripts rely on it.
    pub name: &'static str,
    pub title: &'static str,
    /// What to connect and press. `{bench}` stands for the bench's MMSI.
    pub instruction: &'static str,
    pub needs: Needs,
    /// It is part of a test only if it is asked for.
    pub is_optional: bool,
    /// It plays nothing, and waits for no call.
    pub is_silent: bool,
    /// It can do nothing without a capture of the input.
    pub captures: bool,
    /// It judges what this step heard, so it must be run again when that one is.
    pub rests_on: Option<&'static str>,
    /// What must be confirmed afterwards, if a crash leaves it unknown how far the step got.
    pub must_confirm: Option<&'static str>,
    pub run: fn(&mut Session) -> Result<Finding, Halt>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Needs {
    Nobody,
    /// Somebody works the equipment. A script may, if it names the step.
    Hands,
    /// Somebody answers questions.
    Answers,
}

impl Step {
    pub const fn new(
        name: &'static str,
        title: &'static str,
        needs: Needs,
        run: fn(&mut Session) -> Result<Finding, Halt>,
        instruction: &'static str,
    ) -> Self {
        Self {
            name,
            title,
            instruction,
            needs,
            is_optional: false,
            is_silent: false,
            captures: false,
            rests_on: None,
            must_confirm: None,
            run,
        }
    }

    pub const fn silent(self) -> Self {
        Self {
            is_silent: true,
            ..self
        }
    }

    pub fn instruction_for(&self, test: &Test) -> String {
        let bench = match test.details.bench_mmsi.trim() {
            "" => "the bench's MMSI",
            mmsi => mmsi,
        };
        self.instruction.replace("{bench}", bench)
    }

    /// Marks the test as the step begins, or says why it may not. Save the test before it runs.
    pub fn begin(&self, test: &mut Test) -> Result<(), String> {
        test.why_no_step().map_or(Ok(()), Err)?;
        test.await_confirmation(self.name, self.must_confirm);
        Ok(())
    }

    /// Runs it once. Give the result to [`Test::record`].
    pub fn attempt(&self, test: &Test, bench: &mut dyn Bench, person: &mut dyn Person) -> Run {
        let mut session = Session {
            attempt: Attempt::new(self.name, bench.now(), Verdict::Skipped, ""),
            test,
            bench,
            person,
            to_confirm: None,
        };
        let result = match self.needs {
            Needs::Answers if !session.is_attended() => Err(Halt::needs_person()),
            _ if self.is_silent => (self.run)(&mut session),
            _ => session.prepare().and_then(|()| (self.run)(&mut session)),
        };
        let finding = match result {
            Ok(finding) => Some(finding),
            Err(Halt::Stopped) => None,
            Err(Halt::Skipped(why)) => Some(Finding::new(Verdict::Skipped, why)),
            Err(Halt::Refused(why)) => {
                Some(Finding::new(Verdict::Skipped, format!("refused: {why}")))
            }
            Err(Halt::Broken(why)) => Some(Finding::inconclusive(why)),
        };
        let attempt = finding.map(|finding| Attempt {
            verdict: finding.verdict,
            detail: finding.detail,
            figures: finding.figures,
            plots: finding.plots,
            ..session.attempt
        });
        Run {
            step: self.name,
            attempt,
            to_confirm: session.to_confirm,
        }
    }

    pub fn skip(&self, test: &mut Test, now: jiff::Timestamp, why: &str) {
        if test.why_no_step().is_none() {
            let attempt = Attempt::new(self.name, now, Verdict::Skipped, why);
            test.attempts.push(attempt);
        }
    }
}

impl Test {
    /// Why no step may be run or skipped now.
    pub fn why_no_step(&self) -> Option<String> {
        match &self.unconfirmed {
            Some(open) => Some(format!("first confirm that {}", open.statement)),
            None => (self.attempts.len() >= Self::MAX_ATTEMPTS).then(|| {
                let most = Self::MAX_ATTEMPTS;
                format!("this test holds {most} attempts, which is the limit; start a new one")
            }),
        }
    }
}
