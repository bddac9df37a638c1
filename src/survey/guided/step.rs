//! A kind of equipment as a list of steps, and the running of one.

use jiff::{ToSpan, ZonedDateTime};

use super::bench::{Answer, Bench, Form, Halt, Person, Question};
use super::figure::Measured;
use super::quantity::Quantity;
use super::record::{Attempt, Details, Plot, Run, Test};
use super::rehearsal::VirtualEquipment;
use crate::check::Verdict;
use crate::io::settings::Settings;
use crate::signals::Signal;
use crate::signals::rf::ATTENUATOR_WARNING;

pub struct Equipment {
    /// As `ch70 test` takes it. Files and scripts rely on it.
    pub name: &'static str,
    pub title: &'static str,
    pub steps: &'static [Step],
    /// Those that are typed, and then those that the steps measure.
    pub readings: &'static [Quantity],
    pub other_quantities: &'static [Quantity],
    /// What the bench listens for.
    pub signals: &'static [&'static dyn Signal],
    /// The bench speaks to it under an MMSI of its own.
    pub needs_bench_mmsi: bool,
    pub faults: &'static [Fault],
    /// Fills in what a rehearsal needs and nobody gave.
    pub example: fn(&mut Details),
    pub make_virtual: fn(&Test) -> Box<dyn VirtualEquipment>,
}

/// Something wrong with the virtual equipment.
pub struct Fault {
    pub name: &'static str,
    pub title: &'static str,
    /// The step that must find it.
    pub step: &'static str,
}

pub struct Step {
    /// Files and scripts rely on it.
    pub name: &'static str,
    pub title: &'static str,
    /// What to connect and press. `{bench}` stands for the bench's MMSI.
    pub instruction: &'static str,
    pub needs: Needs,
    /// It is part of a test only if it is asked for.
    pub is_optional: bool,
    /// It uses no sound card.
    pub is_silent: bool,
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

/// What a step found. A figure outside its limit fails the step too.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub verdict: Verdict,
    pub detail: String,
    pub figures: Vec<Measured>,
    pub plots: Vec<Plot>,
}

/// One attempt at a step, under way.
pub struct Session<'a> {
    pub test: &'a Test,
    pub bench: &'a mut dyn Bench,
    /// What is kept of it besides its finding.
    pub attempt: Attempt,
    person: &'a mut dyn Person,
    to_confirm: Option<&'static str>,
}

impl Equipment {
    pub fn step(&self, name: &str) -> Option<&'static Step> {
        self.steps.iter().find(|step| step.name == name)
    }

    /// All whose limits can be edited.
    pub fn quantities(&self) -> impl Iterator<Item = &'static Quantity> + use<> {
        self.readings.iter().chain(self.other_quantities)
    }

    /// A test with the usual steps, and with what the workshop keeps in its settings.
    pub fn new_test(
        &self,
        now: &ZonedDateTime,
        virtual_faults: Option<Vec<String>>,
        settings: &Settings,
    ) -> Test {
        let mut details = Details {
            technician: settings.technician.clone(),
            next_due: now.date().saturating_add(1.year()).to_string(),
            ..Details::default()
        };
        match virtual_faults {
            Some(_) => (self.example)(&mut details),
            None => details.bench_mmsi.clone_from(&settings.bench_mmsi),
        }
        let mark = virtual_faults.as_ref().map_or("", |_| "V");
        // A rehearsal's fault brings in the step that finds it.
        let is_given = |fault: &&Fault| virtual_faults.iter().flatten().any(|it| it == fault.name);
        let needed: Vec<&str> = self
            .faults
            .iter()
            .filter(is_given)
            .map(|it| it.step)
            .collect();
        let usual =
            (self.steps.iter()).filter(|step| !step.is_optional || needed.contains(&step.name));
        let limits = settings.test_limits.get(self.name);
        Test {
            number: format!("{mark}{}", now.strftime("%Y%m%d-%H%M%S")),
            kind: self.name.into(),
            date: now.date(),
            virtual_faults,
            details,
            steps: usual.map(|step| step.name.into()).collect(),
            limits: limits.cloned().unwrap_or_default(),
            clocks: Default::default(),
            unconfirmed: None,
            attempts: Vec::new(),
        }
    }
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
            must_confirm: None,
            run,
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

impl Finding {
    pub fn new(verdict: Verdict, detail: impl Into<String>) -> Self {
        Self {
            verdict,
            detail: detail.into(),
            figures: Vec::new(),
            plots: Vec::new(),
        }
    }

    pub fn pass(detail: impl Into<String>) -> Self {
        Self::new(Verdict::Pass, detail)
    }

    pub fn fail(detail: impl Into<String>) -> Self {
        Self::new(Verdict::Fail, detail)
    }

    pub fn inconclusive(detail: impl Into<String>) -> Self {
        Self::new(Verdict::Inconclusive, detail)
    }
}

impl Session<'_> {
    /// A radio answers a call by itself, so the very first step may key it into an SDR.
    fn prepare(&mut self) -> Result<(), Halt> {
        let is_first = (self.test.attempts.iter()).all(|it| it.verdict == Verdict::Skipped);
        if is_first && self.bench.has_sdr() && !self.test.is_virtual() {
            self.warn_of_attenuator()?;
        }
        self.bench.catch_up()
    }

    /// Where there is nobody to confirm it, it is only told.
    pub fn warn_of_attenuator(&mut self) -> Result<(), Halt> {
        if !self.is_attended() {
            self.tell(ATTENUATOR_WARNING);
            return Ok(());
        }
        let question = Question {
            name: "attenuator",
            text: ATTENUATOR_WARNING.into(),
            form: Form::Ready,
        };
        let rehearsed = self.bench.rehearse(&question);
        match self.person.ask(&question, rehearsed)? {
            Answer::Yes => Ok(()),
            _ => Err(Halt::Skipped("the attenuator was not confirmed".into())),
        }
    }

    pub fn is_attended(&self) -> bool {
        self.person.is_present()
    }

    /// A step that is run again takes nothing from what was heard before.
    pub fn is_retry(&self) -> bool {
        let attempts = self.test.attempts_at(&self.attempt.step);
        attempts.iter().any(|it| it.verdict != Verdict::Skipped)
    }

    pub fn tell(&mut self, text: &str) {
        self.person.tell(text);
    }

    /// Asks for something to be done to the equipment, and doesn't wait.
    pub fn request(&mut self, action: &str, text: &str) {
        self.person.tell(text);
        self.bench.cue(action);
    }

    pub fn ask(&mut self, name: &'static str, text: &str, form: Form) -> Result<Answer, Halt> {
        let text = text.into();
        let question = Question { name, text, form };
        let rehearsed = self.bench.rehearse(&question);
        let answer = self.person.ask(&question, rehearsed)?;
        match (&question.form, &answer) {
            (Form::Readings(_), _) => {}
            (Form::Ready | Form::Setting(_), Answer::No) => {
                return Err(Halt::Skipped("skipped by the technician".into()));
            }
            _ => self.bench.catch_up()?,
        }
        Ok(answer)
    }

    /// Returns once the person has done as `text` says.
    pub fn ready(&mut self, name: &'static str, text: &str) -> Result<(), Halt> {
        self.ask(name, text, Form::Ready).map(drop)
    }

    pub fn yes_or_no(&mut self, name: &'static str, text: &str) -> Result<bool, Halt> {
        Ok(self.ask(name, text, Form::YesOrNo)? == Answer::Yes)
    }

    /// However the step ends, the test goes no further until the person makes this statement.
    /// Where there is nobody to make it, it is only told.
    pub fn require_confirmation(&mut self, statement: &'static str) {
        if self.is_attended() {
            self.to_confirm = Some(statement);
        } else {
            self.tell(&format!("Make sure that {statement}."));
        }
    }
}
