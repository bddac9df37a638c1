//! Starting the next boat's job, and keeping the last boat out of it.

use eframe::egui::{Atom, Button, Context, RichText, Ui, WidgetText, vec2};

use super::{Document, Replacement};
use crate::gui::kit::{self, Icon};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::theme;
use crate::install::{Job, Template};

impl Document {
    pub(super) fn choose_template(&mut self, ctx: &Context, shared: &mut Shared) {
        let mut chosen = None;
        let is_dismissed = kit::dialog(ctx, "Start a job from", |ui| {
            let legacy = shared.legacy();
            let kept = [&legacy.installer, &legacy.recipient, &legacy.call_to];
            let kept = Vec::from_iter(
                kept.map(String::as_str)
                    .into_iter()
                    .filter(|it| !it.is_empty()),
            );
            if !kept.is_empty() {
                kit::note(ui, format!("Kept from the last job: {}.", kept.join(", ")));
            }
            for (title, summary, mut job) in starting_points(&shared.job) {
                if option(ui, title, summary) {
                    if !job.has_demo_identity() {
                        job.inherit(&legacy);
                    }
                    chosen = Some(job);
                }
            }
            ui.horizontal_wrapped(|ui| {
                let listed = kit::button(Page::Marina.icon(), "A boat of the marina's list");
                if shared.settings.marina_folder.is_some() && listed.clicked(ui) {
                    shared.go_to(Page::Marina);
                    ui.close();
                }
                if kit::button(Icon::X, "Cancel").clicked(ui) {
                    ui.close();
                }
            });
        });
        self.is_choosing_template = !is_dismissed && chosen.is_none();
        if let Some(job) = chosen {
            self.replace(ctx, shared, Replacement::Job(Box::new(job)));
            shared.go_to(Page::Vessel);
        }
    }

    /// A job that is typed over with another boat drops the last one's owner, confirmations and
    /// results, and leaves that boat's file alone. All comes back if the MMSI does.
    pub(super) fn follow_change_of_boat(&mut self, shared: &mut Shared) {
        let Some(earlier) = self.unchanged.as_ref().or(self.recovered.as_ref()) else {
            return;
        };
        let job = &mut shared.job;
        if let Some((results, path)) = self.set_aside.take_if(|_| job.mmsi == earlier.mmsi) {
            (job.results, self.path) = (results, path);
        } else if self.set_aside.is_none() && job.is_other_boat_than(earlier) {
            self.set_aside = Some((job.results.clone(), self.path.clone()));
            job.forget(earlier);
            // After "Save as" the file is no longer the earlier boat's own.
            self.path.take_if(|_| !self.is_copy);
            shared.alerts.warning(format!(
                "This is another boat now, so the details, confirmations and results of {} are cleared. Undo brings them back.",
                earlier.title()
            ));
        }
    }
}

fn starting_points(current: &Job) -> Vec<(&'static str, String, Job)> {
    let mut points = Vec::new();
    if current.inputs().next().is_some() && !current.has_demo_identity() {
        let mut alike = Job::default();
        alike.sensors.clone_from(&current.sensors);
        let summary = format!("As on {}", current.title());
        points.push(("The same sensors", summary, alike));
    }
    points.extend(Template::ALL.map(|it| (it.title, it.summary(), it.job())));
    points.push(("Blank job", "No sensors".into(), Job::default()));
    let demo = "Demo MMSIs, for the virtual unit only";
    points.push(("The example", demo.into(), Job::demo()));
    points
}

/// Returns whether it was chosen.
fn option(ui: &mut Ui, title: &str, summary: String) -> bool {
    let title_text = RichText::new(format!("{title}\n")).font(theme::strong(theme::BODY));
    let text = WidgetText::concat(ui, [title_text, RichText::new(summary).small().weak()]);
    let button = Button::new((text, Atom::grow()))
        .wrap()
        .min_size(vec2(ui.available_width(), 46.0));
    ui.add(button).accessible_name(title).clicked()
}
