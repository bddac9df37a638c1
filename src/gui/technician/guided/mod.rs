//! The guided test and its history. The open test is saved as it changes.

mod bench;
mod details;
mod history;
mod limits;
mod open;
mod question;
mod results;
mod start;
mod steps;

use eframe::egui::{Context, Ui};

use super::file_dialogs::FileDialogs;
use super::measure::Calibration;
use crate::gui::company::CompanyCard;
use crate::gui::kit::{self, Icon, Task};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::service::sound::SoundEvent;
use crate::survey::History;
use crate::survey::guided::Test;
use history::HistoryView;
use open::{OpenTest, Tab};
use start::Start;

#[derive(Default)]
pub struct Guided {
    open: Option<OpenTest>,
    history: History,
    loading: Task<History>,
    /// The folder has been read once.
    has_history: bool,
    /// Whether one of its pages showed in the last frame. `None` before the first.
    was_shown: Option<bool>,
    /// The last saves of tests that were closed.
    closing: Vec<Task<Result<(), String>>>,
    start: Start,
    history_view: HistoryView,
    company: CompanyCard,
    calibration: Option<Calibration>,
}

impl Guided {
    /// Runs every frame, whichever page shows.
    pub fn logic(&mut self, ctx: &Context, shared: &mut Shared) {
        // At the start for an alert that still stands, and later for what the command has saved.
        let is_shown = matches!(shared.page(), Page::GuidedTest | Page::History);
        if (self.was_shown.replace(is_shown)).is_none_or(|was_shown| is_shown && !was_shown) {
            self.load(ctx, shared);
        }
        if let Some(loaded) = self.loading.poll() {
            // Those closed since the folder was read are newer than their files were.
            for (known, _) in std::mem::replace(&mut self.history, loaded).tests {
                let saved = self.history.get(&known.number);
                if saved.is_none_or(|it| it.attempts.len() <= known.attempts.len()) {
                    self.history.put(known);
                }
            }
            if let Some(test) = self.dangerous().filter(|_| self.open.is_none()) {
                self.open = Some(OpenTest::new(test.clone(), shared));
            }
        }
        self.has_history |= !self.loading.is_running();
        let failures = self.closing.iter_mut().filter_map(|it| it.poll()?.err());
        failures.for_each(|error| shared.alerts.error(error));
        self.closing.retain(Task::is_running);
        if let Some(open) = &mut self.open {
            open.logic(ctx, shared);
        }
    }

    /// A saved test whose alert may still be sounding.
    fn dangerous(&self) -> Option<&Test> {
        let mut tests = self.history.tests.iter().map(|(test, _)| test);
        tests.find(|it| it.unconfirmed.is_some() && !it.is_virtual())
    }

    /// A test that opened sooner could hide a standing alert, or be overwritten by its last save.
    fn why_not_open(&self) -> Option<String> {
        let is_unread = self.loading.is_running() && self.dangerous().is_some();
        (!self.has_history || is_unread || !self.closing.is_empty())
            .then(|| "One moment: ch70 is busy with the saved tests.".into())
    }

    pub fn wants_samples(&self) -> bool {
        (self.calibration.as_ref()).is_some_and(Calibration::wants_samples)
    }

    pub fn on_sound(&mut self, event: &SoundEvent) {
        if let Some(calibration) = &mut self.calibration {
            calibration.on_sound(event);
        }
    }

    /// Saves what is left as the window closes.
    pub fn finish(&mut self) -> Result<(), String> {
        let closed: Vec<_> = self.closing.iter_mut().filter_map(Task::wait).collect();
        let open = self.open.take().map(OpenTest::finish);
        closed.into_iter().chain(open).collect()
    }

    pub fn test_ui(&mut self, ui: &mut Ui, shared: &mut Shared, dialogs: &mut FileDialogs) {
        let Some(open) = &mut self.open else {
            let busy = self.why_not_open();
            if let Some(test) = self.start.ui(ui, shared, &self.history, busy.as_deref()) {
                self.switch_to(ui.ctx(), Some(test), shared);
            }
            return;
        };
        let is_closed = ui.horizontal_wrapped(|ui| toolbar(ui, open)).inner;
        question::confirmation(ui, open);
        match open.tab {
            Tab::Details => details::ui(ui, open, shared),
            Tab::Steps => steps::ui(ui, open, shared),
            Tab::Report => kit::columns(ui, &[2.0, 1.0], |ui, column| match column {
                0 => kit::card(ui, "", |ui| {
                    let before = self.history.before(&open.test);
                    results::ui(ui, &open.test, before);
                    results::calibration(ui, &open.test, shared, &mut self.calibration);
                    results::last_words(ui, &mut open.test);
                    results::save_button(ui, &open.test, before, shared, dialogs);
                }),
                _ => self.company.ui(ui, shared),
            }),
        }
        self.calibration.take_if(|it| !it.ui(ui.ctx(), shared));
        if is_closed {
            self.switch_to(ui.ctx(), None, shared);
        }
    }

    pub fn history_ui(&mut self, ui: &mut Ui, shared: &mut Shared, dialogs: &mut FileDialogs) {
        if !self.has_history {
            let what_next = "They are being read from disk.";
            return kit::empty_state(ui, Icon::Hourglass, "Opening the saved tests", what_next);
        }
        self.remember_open_test();
        self.history.calibrate(&shared.settings.clocks);
        let busy = self.open.as_ref().and_then(OpenTest::why_not_close);
        let busy = busy.or(self.why_not_open());
        let view = &mut self.history_view;
        if let Some(test) = view.ui(ui, &self.history, busy, shared, dialogs) {
            if (self.open.as_ref()).is_none_or(|it| it.test.number != test.number) {
                self.switch_to(ui.ctx(), Some(test), shared);
            }
            shared.go_to(Page::GuidedTest);
        }
    }

    fn load(&mut self, ctx: &Context, shared: &Shared) {
        let (home, clocks) = (shared.home.clone(), shared.settings.clocks.clone());
        let load = move || {
            home.map(|it| History::load(&it, &clocks))
                .unwrap_or_default()
        };
        self.loading.start(ctx, load);
    }

    /// One that was opened and never touched has no file, and is no part of the history.
    fn remember_open_test(&mut self) {
        let touched = self.open.as_ref().filter(|it| it.is_touched());
        if let Some(open) = touched.filter(|it| self.history.get(&it.test.number) != Some(&it.test))
        {
            self.history.put(open.test.clone());
        }
    }

    fn switch_to(&mut self, ctx: &Context, test: Option<Test>, shared: &Shared) {
        self.remember_open_test();
        let next = test.map(|test| OpenTest::new(test, shared));
        if let Some(last) = std::mem::replace(&mut self.open, next) {
            let task = self.closing.push_mut(Task::default());
            task.start(ctx, move || last.finish());
        }
        // The next alert opens from its file, which the command may have changed meanwhile.
        if self.open.is_none() && self.dangerous().is_some() {
            self.load(ctx, shared);
        }
        ctx.request_repaint();
    }
}

/// Returns whether the test is to be closed.
fn toolbar(ui: &mut Ui, open: &mut OpenTest) -> bool {
    ui.heading(format!("{} test", open.test.equipment().title));
    let tabs = [
        (Tab::Details, "1  Details"),
        (Tab::Steps, "2  Steps"),
        (Tab::Report, "3  Report"),
    ];
    kit::segmented(ui, &mut open.tab, tabs);
    let close = kit::button(Icon::X, "Close the test").blocked(open.why_not_close());
    let is_closed = close.hint("It stays in the history.").clicked(ui);
    ui.weak(format!("No. {}", open.test.number));
    if open.test.is_virtual() {
        kit::badge(ui, Status::Warning, "Rehearsal");
    }
    is_closed
}
