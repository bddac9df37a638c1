//! With no test open: start one, rehearse one, or go on with one.

use eframe::egui::Ui;

use crate::gui::kit::{self, Field, Icon};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::survey::guided::{Equipment, Test, TestVerdict};
use crate::survey::{History, KINDS};

const LEAD: &str = "Step by step, to one page that you sign. It is saved as you go.";
const MOST_UNFINISHED: usize = 8;

#[derive(Default)]
pub struct Start {
    /// Its place in [`KINDS`].
    kind: usize,
    fault: Option<&'static str>,
}

pub fn new_test(
    kind: &Equipment,
    virtual_faults: Option<Vec<String>>,
    shared: &Shared,
    history: &History,
) -> Test {
    let now = jiff::ZonedDateTime::now();
    let mut test = kind.new_test(&now, virtual_faults, &shared.settings);
    test.take_free_number(|number| history.get(number).is_some());
    test
}

impl Start {
    /// Returns the test to open. `busy` says why none can be.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        shared: &mut Shared,
        history: &History,
        busy: Option<&str>,
    ) -> Option<Test> {
        kit::heading(ui, Page::GuidedTest.title(), LEAD);
        let mut chosen = None;
        kit::columns(ui, &[1.0, 1.0], |ui, column| {
            let found = match column {
                0 => kit::card(ui, "New test", |ui| self.new_ui(ui, shared, history, busy)),
                _ => kit::card(ui, "Unfinished", |ui| {
                    unfinished_ui(ui, shared, history, busy)
                }),
            };
            chosen = found.or(chosen.take());
        });
        chosen
    }

    fn new_ui(
        &mut self,
        ui: &mut Ui,
        shared: &Shared,
        history: &History,
        busy: Option<&str>,
    ) -> Option<Test> {
        let kinds = KINDS.iter().map(|kind| kind.title).enumerate();
        if kit::segmented(ui, &mut self.kind, kinds) {
            self.fault = None;
        }
        let kind = KINDS[self.kind];
        let usual = kind.steps.iter().filter(|step| !step.is_optional);
        let titles: Vec<&str> = usual.map(|step| step.title).collect();
        kit::note(ui, format!("{}.", titles.join(" · ")));
        let is_started = kit::button(Icon::Play, "Start a test")
            .primary()
            .blocked(busy)
            .clicked(ui);
        ui.separator();
        kit::subheading(ui, "Or rehearse, with no hardware");
        kit::note(
            ui,
            "The same steps run on virtual equipment, which is reached only through audio and IQ. Give it a fault, and see which step finds it.",
        );
        let faults = kind.faults.iter().map(|it| (Some(it.name), it.title));
        let faults = [(None, "None")].into_iter().chain(faults);
        Field::new("Fault")
            .width(260.0)
            .choice(ui, &mut self.fault, faults);
        if let Some(fault) = kind.faults.iter().find(|it| Some(it.name) == self.fault) {
            let step = kind.step(fault.step).map_or("", |step| step.title);
            kit::note(ui, format!("It should fail: {step}."));
        }
        let is_rehearsed = kit::button(Icon::Sparkles, "Rehearse")
            .blocked(busy)
            .clicked(ui);
        let faults = is_rehearsed.then(|| self.fault.into_iter().map(Into::into).collect());
        (is_started || is_rehearsed).then(|| new_test(kind, faults, shared, history))
    }
}

fn unfinished_ui(
    ui: &mut Ui,
    shared: &mut Shared,
    history: &History,
    busy: Option<&str>,
) -> Option<Test> {
    let tests = history.tests.iter();
    let unfinished = tests.filter(|(test, verdict)| match verdict {
        TestVerdict::Incomplete => true,
        TestVerdict::Fail => (test.steps.iter()).any(|step| test.attempts_at(step).is_empty()),
        TestVerdict::Pass => false,
    });
    let unfinished: Vec<_> = unfinished.take(MOST_UNFINISHED).collect();
    if unfinished.is_empty() {
        kit::note(ui, "A test that you leave halfway waits here.");
    }
    let mut chosen = None;
    for (test, _) in unfinished {
        kit::top_aligned(ui, |ui| {
            let resume = kit::button(Icon::Play, "Resume").named(format!("Resume {}", test.number));
            if resume.blocked(busy).clicked(ui) {
                chosen = Some(test.clone());
            }
            ui.vertical(|ui| {
                ui.label(format!("{}, {}", test.subject(), test.date));
                kit::note(ui, kit::sentence(test.outcome().summary()));
            });
        });
    }
    if kit::button(Page::History.icon(), "See every saved test").clicked(ui) {
        shared.go_to(Page::History);
    }
    chosen
}
