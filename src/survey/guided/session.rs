//! A step under way: its dealings with the technician, and what it finds.

use super::bench::{Answer, Bench, Form, Halt, Person, Question};
use super::entry::Entry;
use super::figure::{Measured, in_sentence};
use super::record::{Attempt, Plot, Test};
use crate::check::Verdict;
use crate::signals::rf::ATTENUATOR_WARNING;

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
    pub(super) person: &'a mut dyn Person,
    pub(super) to_confirm: Option<&'static str>,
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
    pub(super) fn prepare(&mut self) -> Result<(), Halt> {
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

    /// A check that only the technician can make, which goes by its step's name. The findings are
    /// for yes and for no.
    pub fn inspect(
        &mut self,
        name: &'static str,
        text: &str,
        [good, bad]: [&str; 2],
    ) -> Result<Finding, Halt> {
        Ok(match self.yes_or_no(name, text)? {
            true => Finding::pass(format!("{good}, as seen by the technician")),
            false => Finding::fail(bad),
        })
    }

    /// What was typed for an entry, as it is understood. It is asked for if it is blank, and on a
    /// second try if it is still what the first was judged against.
    pub fn entry(&mut self, entry: &'static Entry) -> Result<Option<String>, Halt> {
        let mut text = self.test.details.entry(entry.name).to_owned();
        let last = self.test.counted(&self.attempt.step);
        let is_as_before = last.and_then(|it| it.compared_entries.get(entry.name)) == Some(&text);
        if self.is_attended() && (text.is_empty() || is_as_before) {
            let request = format!("Type {}.", entry.request);
            if let Answer::Text(typed) = self.ask(entry.name, &request, Form::Entry(entry))?
                && !typed.trim().is_empty()
            {
                text = typed.trim().into();
            }
        }
        self.compare(entry, text)
    }

    /// As [`Self::entry`], for one that a step can do without.
    pub fn entry_if_typed(&mut self, entry: &'static Entry) -> Result<Option<String>, Halt> {
        self.compare(entry, self.test.details.entry(entry.name).into())
    }

    fn compare(&mut self, entry: &Entry, text: String) -> Result<Option<String>, Halt> {
        let understood = (!text.is_empty()).then(|| (entry.check)(&text));
        (self.attempt.compared_entries).insert(entry.name.into(), text);
        let named = |why| Halt::Broken(format!("{}: {why}", in_sentence(entry.title)));
        understood.transpose().map_err(named)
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
