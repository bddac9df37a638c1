//! The rule, clause by clause, with what blocks writing or arming.

use eframe::egui::{Label, RichText, Ui, WidgetText};

use crate::check::Verdict;
use crate::gui::kit::{self, Field};
use crate::gui::theme::{self, Status};
use crate::install::Checklist;

const BADGE_WIDTH: f32 = 108.0;
const BLOCKING_BADGE_WIDTH: f32 = 122.0;

pub fn card(ui: &mut Ui, checklist: &Checklist) {
    let width = if checklist.why_not_arm().is_some() {
        BLOCKING_BADGE_WIDTH
    } else {
        BADGE_WIDTH
    };
    kit::card(ui, "Checklist of 47 CFR 80.179(e)", |ui| {
        for check in &checklist.checks {
            let (status, word) = match check.verdict {
                Verdict::Pass => (Status::Good, "Met"),
                Verdict::Attested => (Status::Info, "Confirmed"),
                Verdict::Skipped | Verdict::Inconclusive => (Status::Idle, "Not checked"),
                Verdict::Fail if check.is_fatal => (Status::Bad, "Blocks writing"),
                Verdict::Fail => (Status::Warning, "Blocks arming"),
            };
            kit::top_aligned(ui, |ui| {
                Field::new(word)
                    .unlabelled()
                    .width(width)
                    .show(ui, |ui| kit::badge(ui, status, word));
                ui.vertical(|ui| {
                    ui.spacing_mut().item_spacing.y = 1.0;
                    let rule = RichText::new(check.figure.title);
                    let clause = RichText::new(format!("  {}", check.clause))
                        .font(theme::regular(theme::SMALL))
                        .weak();
                    ui.add(Label::new(WidgetText::concat(ui, [rule, clause])).wrap());
                    kit::note(ui, kit::sentence(&check.detail));
                });
            });
            ui.add_space(2.0);
        }
    });
}
