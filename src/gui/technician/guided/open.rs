//! The test that is open: its running step, and its saving.

use std::collections::BTreeMap;

use eframe::egui::Context;

use crate::check::Verdict;
use crate::gui::kit::Icon;
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::shell::Banner;
use crate::gui::theme::Status;
use crate::service::Autosave;
use crate::service::equipment_tests::guided::{self, StepJob};
use crate::survey::guided::{Reach, Step, Test};

#[derive(Clone, Copy, PartialEq)]
pub enum Tab {
    Details,
    Steps,
    Report,
}

pub struct OpenTest {
    pub test: Test,
    pub tab: Tab,
    pub selected: &'static Step,
    pub running: Option<(&'static Step, StepJob)>,
    /// Each step that passes starts the next.
    pub is_running_all: bool,
    /// Readings and entries as they are being typed, by their names.
    pub typed: BTreeMap<&'static str, String>,
    /// The step that has just ended, unless it was stopped.
    ended: Option<&'static Step>,
    as_opened: Test,
    autosave: Autosave<Option<Test>>,
}

impl OpenTest {
    pub fn new(test: Test, shared: &Shared) -> Self {
        let next = next_open(&test, None);
        Self {
            tab: match next {
                _ if test.unconfirmed.is_some() => Tab::Steps,
                _ if test.attempts.is_empty() && !test.is_virtual() => Tab::Details,
                Some(_) => Tab::Steps,
                None => Tab::Report,
            },
            selected: next.unwrap_or(&test.equipment().steps[0]),
            ended: None,
            running: None,
            is_running_all: false,
            typed: BTreeMap::new(),
            autosave: Autosave::new(shared.home.clone(), Some(test.clone())),
            as_opened: test.clone(),
            test,
        }
    }

    /// Whether it has a file, or is about to.
    pub fn is_touched(&self) -> bool {
        !self.test.attempts.is_empty() || self.test != self.as_opened
    }

    pub fn why_not_close(&self) -> Option<String> {
        let open = self.test.unconfirmed.as_ref();
        match self.running {
            Some(_) => Some("A step is running. Stop it first.".into()),
            None => open.map(|it| format!("First confirm that {}.", it.statement)),
        }
    }

    pub fn start(&mut self, step: &'static Step, shared: &mut Shared) {
        match step.begin(&mut self.test) {
            Ok(()) => {
                let (home, test) = (shared.home.as_deref(), self.test.clone());
                let job = guided::start(&shared.sound, &shared.settings, home, test, step);
                (self.selected, self.running) = (step, Some((step, job)));
            }
            Err(why) => {
                self.is_running_all = false;
                shared.alerts.warning(why);
            }
        }
    }

    pub fn skip(&mut self, step: &'static Step) {
        let now = jiff::Timestamp::now();
        step.skip(&mut self.test, now, "skipped by the technician");
        self.selected = next_open(&self.test, Some(step)).unwrap_or(step);
        self.ended = None;
    }

    pub fn confirm(&mut self) {
        self.test.confirm();
        self.move_on();
    }

    pub fn logic(&mut self, ctx: &Context, shared: &mut Shared) {
        if let Some((step, job)) = self.running.take_if(|(_, job)| !job.is_running()) {
            let run = job.join().and_then(Result::ok);
            let has_ended = run.as_ref().is_some_and(|it| it.attempt.is_some());
            self.ended = has_ended.then_some(step);
            run.into_iter().for_each(|run| self.test.record(run));
            // The details hold them now, and may be edited.
            for entry in self.test.equipment().entries {
                self.typed.remove(entry.name);
            }
            self.share_identity(shared);
            self.move_on();
            ctx.request_repaint();
        }
        if self.is_running_all && self.running.is_none() && self.test.unconfirmed.is_none() {
            self.start(self.selected, shared);
        }
        self.warn_elsewhere(shared);
        self.test.calibrate(&shared.settings.clocks);
        let test = Some(self.test.clone());
        shared.alerts.autosave(ctx, &mut self.autosave, &test);
    }

    /// A danger stands on every page until it is confirmed to be over.
    fn warn_elsewhere(&self, shared: &mut Shared) {
        let is_due =
            self.running.is_none() && !self.test.is_virtual() && shared.page() != Page::GuidedTest;
        if let Some(open) = self.test.unconfirmed.as_ref().filter(|_| is_due) {
            let banner = Banner::new("guided test", Status::Bad, Icon::Siren, "NOT CONFIRMED");
            let text = format!("Make sure that {}.", open.statement);
            shared
                .banners
                .show(banner.text(text).page(Page::GuidedTest));
        }
    }

    /// The other pages then call the same radio.
    pub fn share_identity(&self, shared: &mut Shared) {
        if !self.test.is_virtual() && self.test.equipment().reach == Reach::Calls {
            shared.settings.radio_mmsi = self.test.identity().unwrap_or_default();
        }
    }

    /// After a pass goes to the next step, or to the report. Anything else is left in sight.
    fn move_on(&mut self) {
        if self.test.unconfirmed.is_some() {
            return;
        }
        let has_passed = |step: &&'static Step| step.outcome(&self.test).verdict == Verdict::Pass;
        let passed = self.ended.filter(has_passed);
        let next = passed.and_then(|step| next_open(&self.test, Some(step)));
        self.is_running_all &= next.is_some();
        self.selected = next.unwrap_or(self.selected);
        if passed.is_some() && next_open(&self.test, None).is_none() {
            self.tab = Tab::Report;
        }
    }

    /// Blocks until it is saved.
    pub fn finish(mut self) -> Result<(), String> {
        self.autosave.finish(&Some(self.test))
    }
}

/// The first step that has neither passed nor failed, of those that come after `last`.
pub fn next_open(test: &Test, last: Option<&Step>) -> Option<&'static Step> {
    let steps = test.equipment().steps;
    let first = steps
        .iter()
        .position(|it| Some(it.name) == last.map(|it| it.name));
    steps[first.map_or(0, |index| index + 1)..]
        .iter()
        .find(|step| {
            let verdict = step.outcome(test).verdict;
            test.includes(step.name) && !matches!(verdict, Verdict::Pass | Verdict::Fail)
        })
}
