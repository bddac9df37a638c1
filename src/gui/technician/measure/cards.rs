//! The page's cards: the list, the calibration and the figures.

use eframe::egui::{Context, Ui};

use super::list::{self, Request};
use super::{Measure, Tab, signal};
use crate::gui::kit::{self, Icon};
use crate::gui::shared::Shared;
use crate::gui::technician::player;

const LIST_HEIGHT: f32 = 230.0;

impl Measure {
    pub(super) fn basis_ui(&mut self, ui: &mut Ui, shared: &mut Shared) {
        let is_live = self.sources.is_live();
        let mut run = self.sources.runs.get_mut(self.sources.selected.0);
        if let Some(run) = &run {
            self.basis.recorder.clone_from(&run.source.recorder);
        }
        ui.add_enabled_ui(!is_live, |ui| self.basis.ui(ui, shared));
        let Some(run) = &mut run else { return };
        run.source.recorder.clone_from(&self.basis.recorder);
        let options = self.basis.options_for(&run.source.recorder, shared);
        if !run.is_due(options)
            && !run.is_working()
            && run.found.iter().any(|it| it.options != options)
        {
            kit::note(
                ui,
                "Some signals' audio wasn't kept, so their figures are as they were first made.",
            );
        }
    }

    pub(super) fn confirm_removing(&mut self, ctx: &Context) {
        let Some((index, run)) = self
            .removing
            .and_then(|index| Some((index, self.sources.runs.get(index)?)))
        else {
            return;
        };
        let (mut is_removed, mut is_kept) = (false, false);
        let is_dismissed = kit::dialog(ctx, "Remove these signals?", |ui| {
            ui.label(format!("The figures from {} leave the list and the report. Those measured live can't be brought back.", run.source.name));
            ui.horizontal(|ui| {
                is_removed = kit::button(Icon::Trash2, "Remove them")
                    .danger()
                    .clicked(ui);
                is_kept = kit::button(Icon::X, "Keep them").clicked(ui);
            });
        });
        if is_removed {
            self.sources.remove(index);
        }
        self.removing
            .take_if(|_| is_removed || is_kept || is_dismissed);
    }

    pub(super) fn list_ui(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            kit::subheading(ui, format!("Signals: {}", self.sources.signals().count()));
            if let Some(run) = self.sources.runs.iter().rfind(|run| run.is_working()) {
                ui.add(player::progress(run.fraction))
                    .accessible_name("Measuring");
            }
        });
        if self.sources.runs.is_empty() {
            kit::note(ui, "Nothing is being measured.");
        }
        let (runs, selected) = (&self.sources.runs, self.sources.selected);
        match ui
            .scope(|ui| list::by_source(ui, runs, selected, LIST_HEIGHT))
            .inner
        {
            Some(Request::Select(place)) => {
                self.sources.select(place);
                self.tab = Tab::Signal;
                ui.ctx().request_repaint();
            }
            Some(Request::Remove(index)) => self.removing = Some(index),
            None => {}
        }
    }

    pub(super) fn results_ui(&mut self, ui: &mut Ui) {
        kit::segmented(
            ui,
            &mut self.tab,
            [
                (Tab::Signal, "The signal's figures"),
                (Tab::Audit, "Audit against 80.179(e)"),
            ],
        );
        if self.tab == Tab::Audit {
            return self.auditor.ui(ui);
        }
        // A call from the log has no figures until its turn comes.
        let is_working = self.sources.run().is_some_and(|run| run.is_working());
        let signal = self.sources.signal();
        let Some(signal) = signal.filter(|it| !is_working || !it.measurement.checks.is_empty())
        else {
            let (title, what_next) = match self
                .sources
                .run()
                .map(|run| run.is_live() || run.is_working())
            {
                None => (
                    "Nothing measured yet",
                    "Measure live, drop a recording on the window, or measure an example.",
                ),
                Some(true) => (
                    "Looking for signals",
                    "Calls, alarm signals, and steady mark, space or dot signals are found by themselves.",
                ),
                Some(false) => (
                    "No signal found",
                    "There is no call, alarm signal, or steady mark, space or dot signal in this audio. Check its level under Listen.",
                ),
            };
            return kit::empty_state(ui, Icon::Ruler, title, what_next);
        };
        signal::ui(ui, signal);
    }
}
