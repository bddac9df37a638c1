//! The technician at a terminal, or whoever stands in where there is none.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};

use crate::cli::status::tell;
use crate::survey::guided::{Answer, Entry, Form, Halt, Needs, Person, Quantity, Question};
use crate::survey::guided::{Rehearsed, Step, StepOutcome, Test};

#[derive(PartialEq)]
enum Who {
    Technician,
    /// The virtual equipment's own.
    Virtual,
    Nobody,
}

pub struct Terminal {
    who: Who,
    /// Those given as options.
    readings: BTreeMap<String, f64>,
}

impl Terminal {
    pub fn new(is_virtual: bool, readings: BTreeMap<String, f64>) -> Self {
        let who = match (is_virtual, io::stdin().is_terminal()) {
            (true, _) => Who::Virtual,
            (false, true) => Who::Technician,
            (false, false) => Who::Nobody,
        };
        Self { who, readings }
    }

    /// Says what a step needs, and returns why it is skipped if it is.
    pub fn introduce(&mut self, step: &Step, test: &Test) -> Option<&'static str> {
        if self.who != Who::Technician {
            return None;
        }
        let (title, instruction) = (step.title, step.instruction_for(test));
        tell(format_args!("\n{title}\n{instruction}"));
        let choice = self.choose("Enter starts the step, and s skips it:", &["", "s"]);
        match choice {
            Some("") => None,
            None if step.needs == Needs::Nobody => None,
            _ => Some("skipped by the technician"),
        }
    }

    pub fn wants_retry(&mut self, outcome: &StepOutcome) -> bool {
        let (verdict, detail) = (outcome.verdict.name(), outcome.detail());
        let prompt = format!("{verdict}: {detail}\nEnter goes on, and r tries again:");
        self.choose(&prompt, &["", "r"]) == Some("r")
    }

    /// It takes the whole word, so that a stray Enter can't confirm.
    pub fn confirms(&mut self, statement: &str) -> bool {
        let prompt = format!("Make sure that {statement}. Then type done:");
        self.who == Who::Virtual || self.choose(&prompt, &["done"]).is_some()
    }

    /// `None` if there is nobody, or the input has ended.
    fn line(&mut self, prompt: &str) -> Option<String> {
        if self.who != Who::Technician {
            return None;
        }
        tell(prompt);
        let line = io::stdin().lines().next().and_then(Result::ok);
        if line.is_none() {
            self.who = Who::Nobody;
        }
        line
    }

    fn choose(&mut self, prompt: &str, choices: &[&'static str]) -> Option<&'static str> {
        loop {
            let line = self.line(prompt)?;
            if let Some(choice) = choices
                .iter()
                .find(|it| it.eq_ignore_ascii_case(line.trim()))
            {
                return Some(choice);
            }
        }
    }

    fn read_entry(&mut self, request: &str, entry: &Entry) -> Option<String> {
        loop {
            let line = self.line(&format!("{request} For example, {}:", entry.example))?;
            match entry.problem(&line) {
                None => return Some(line),
                Some(problem) => tell(problem),
            }
        }
    }

    fn read(&mut self, quantity: &Quantity) -> Option<f64> {
        loop {
            let line = self.line(&format!("{}, or Enter for none:", quantity.label()));
            match quantity.parse(&line.filter(|it| !it.trim().is_empty())?) {
                Ok(value) => return Some(value),
                Err(error) => tell(error),
            }
        }
    }
}

impl Person for Terminal {
    fn is_present(&self) -> bool {
        self.who != Who::Nobody
    }

    fn tell(&mut self, text: &str) {
        if self.who != Who::Virtual {
            tell(text);
        }
    }

    fn ask(&mut self, question: &Question, rehearsed: Option<Rehearsed>) -> Result<Answer, Halt> {
        match (&question.form, rehearsed.map(|it| it.answer)) {
            (_, Some(Answer::Readings(mut readings))) => {
                readings.extend(self.readings.clone());
                Ok(Answer::Readings(readings))
            }
            (_, Some(answer)) => Ok(answer),
            (Form::Readings(_), None) if !self.is_present() && self.readings.is_empty() => {
                Err(Halt::needs_person())
            }
            (Form::Readings(quantities), None) => {
                // Options count once, so that a retry asks.
                let mut readings = std::mem::take(&mut self.readings);
                if self.is_present() {
                    tell(&question.text);
                }
                for quantity in quantities {
                    if !readings.contains_key(quantity.name) {
                        readings.extend(self.read(quantity).map(|it| (quantity.name.into(), it)));
                    }
                }
                Ok(Answer::Readings(readings))
            }
            (Form::Entry(entry), None) => {
                let text = self.read_entry(&question.text, entry);
                Ok(Answer::Text(text.unwrap_or_default()))
            }
            (form, None) => {
                let hint = match form {
                    Form::YesOrNo => "y or n:",
                    _ => "y when that is so, or n to skip the step:",
                };
                let prompt = format!("{}\nType {hint}", question.text);
                match self.choose(&prompt, &["y", "yes", "n", "no"]) {
                    Some("y" | "yes") => Ok(Answer::Yes),
                    Some(_) => Ok(Answer::No),
                    None => Err(Halt::needs_person()),
                }
            }
        }
    }
}
