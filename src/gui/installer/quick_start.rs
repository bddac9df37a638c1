//! The whole job on one screen: describe, write, trip, and see the calls.

use eframe::egui::{Align, Frame, Label, Layout, Rangef, RichText, Ui, vec2};

use super::form::{self, Problems};
use super::job::{JobAction, Replacement};
use super::unit::Link;
use super::{Installer, live_timeline};
use crate::gui::kit::{self, Field, Icon};
use crate::gui::shared::Shared;
use crate::gui::theme::{self, Status};
use crate::install::Job;
use crate::unit::logic::{Alarm, Input};

const SCOPE_HEIGHT: Rangef = Rangef {
    min: 260.0,
    max: 520.0,
};
const RADIO_HEIGHT: f32 = 64.0;
/// The page's heading and the status bar.
const SHELL_HEIGHT: f32 = 96.0;
/// The rest of a sensor's row is just wide enough for the longest condition.
const NAME_SHARE: f32 = 0.468;

impl Installer {
    pub fn quick_start(&mut self, ui: &mut Ui, shared: &mut Shared) {
        // By the window's height, so that a bar which comes or goes doesn't move the buttons below.
        let room = ui.ctx().content_rect().height() - SHELL_HEIGHT;
        let scope_height = SCOPE_HEIGHT.clamp(room / 2.0 - RADIO_HEIGHT).round();
        self.whose_job(ui, shared);
        kit::columns(ui, &[1.0, 1.86], |ui, column| {
            if column == 0 {
                let (is_described, is_written) =
                    (shared.job.config().is_ok(), self.link.holds(&shared.job));
                let title = format!("Describe the boat: {}", shared.job.title());
                step(ui, 1, &title, true, |ui| describe(ui, &mut shared.job));
                step(ui, 2, "Write it to a unit", is_described, |ui| {
                    write(ui, &mut self.link, &shared.job)
                });
                step(ui, 3, "Trip a sensor", is_written, |ui| {
                    trip(ui, &self.link, &shared.job)
                });
            } else {
                kit::card(ui, "", |ui| self.ashore(ui, shared));
                self.monitor
                    .card(ui, shared, self.link.is_real(), scope_height);
                live_timeline::card(ui, &mut self.link, &mut self.cursor_s);
            }
        });
    }

    fn whose_job(&mut self, ui: &mut Ui, shared: &mut Shared) {
        if self.document.path().is_none() && shared.job.has_demo_identity() {
            return;
        }
        ui.horizontal_wrapped(|ui| {
            if kit::button(Icon::Sailboat, "Use the example instead").clicked(ui) {
                let example = Replacement::Job(Box::new(Job::demo()));
                self.document.replace(ui.ctx(), shared, example);
            }
            let boat = shared.job.title();
            ui.label(format!("This page edits the open job, {boat}."));
        });
    }

    /// The display of the recipient's radio, and the way on.
    fn ashore(&mut self, ui: &mut Ui, shared: &mut Shared) {
        let tokens = theme::tokens(ui.ctx());
        let (text, ink) = match self.monitor.caller() {
            Some(mmsi) => (format!("ROUTINE CALL FROM {mmsi}"), tokens.warning),
            None => ("CH 16   NO CALL".to_owned(), tokens.text_weak),
        };
        ui.horizontal_wrapped(|ui| {
            kit::subheading(ui, "The recipient's radio");
            let display = Frame::new().fill(tokens.inset).stroke((1.0, ink));
            display.corner_radius(4).inner_margin(5).show(ui, |ui| {
                ui.add(Label::new(RichText::new(text).font(theme::mono(14.0)).color(ink)).extend())
            });
            if kit::button(Icon::ArrowRight, "Set up a real boat").clicked(ui) {
                self.document.act(ui.ctx(), shared, JobAction::New);
            }
        });
    }
}

fn step(ui: &mut Ui, number: u8, title: &str, is_reached: bool, body: impl FnOnce(&mut Ui)) {
    kit::card(ui, "", |ui| {
        ui.allocate_ui_with_layout(
            vec2(ui.available_width(), 22.0),
            Layout::left_to_right(Align::Center),
            |ui| {
                kit::numeral(ui, number, is_reached);
                ui.add(
                    Label::new(RichText::new(title).font(theme::strong(theme::BODY + 1.0)))
                        .truncate(),
                );
            },
        );
        body(ui);
    });
}

fn describe(ui: &mut Ui, job: &mut Job) {
    let problems = Problems::of(job);
    form::mmsis(ui, job, &problems);
    let room = ui.available_width() - kit::ICON_BUTTON_WIDTH - ui.spacing().item_spacing.x;
    for (input, slot) in Input::ALL.into_iter().zip(&mut job.sensors) {
        let Some(sensor) = slot else { continue };
        let field = |what: &str, share: f32| {
            Field::new(format!("Input {input} {what}"))
                .unlabelled()
                .width((room * share).floor())
        };
        let is_removed = kit::row(ui, |ui| {
            field("name", NAME_SHARE)
                .hint(format!("Input {input}"))
                .text(ui, &mut sensor.name);
            form::condition(ui, field("condition", 1.0 - NAME_SHARE), sensor);
            kit::tool_button(Icon::Trash2, format!("Remove input {input}")).clicked(ui)
        });
        slot.take_if(|_| is_removed);
        for cause in problems.of_input(input) {
            kit::status_line(ui, Status::Bad, kit::sentence(cause));
        }
    }
    if let Some(free) = Input::ALL
        .into_iter()
        .find(|it| job.sensors[it.index()].is_none())
        && kit::button(Icon::Plus, "Add a sensor").quiet().clicked(ui)
    {
        form::add_sensor(job, free);
    }
}

fn write(ui: &mut Ui, link: &mut Link, job: &Job) {
    link.target_fields(ui);
    ui.horizontal_wrapped(|ui| {
        if link.has_port_chosen() {
            link.connect_button(ui);
        }
        link.write_button(ui, job);
    });
    link.connection_trouble(ui);
    link.write_outcome(ui, job);
}

fn trip(ui: &mut Ui, link: &Link, job: &Job) {
    let (Some(unit), Some(_)) = (link.unit(), link.config()) else {
        kit::note(
            ui,
            "Press “Write and verify”, and the unit's sensors appear here.",
        );
        return;
    };
    link.lamp_rows(ui);
    link.channel_lamp(ui);
    if link.has_latch() {
        link.reset_button(ui);
    }
    if link.any_input(|input| input.calls_left() == 0) {
        let way_out = if link.is_real() {
            ""
        } else {
            " “Start again” gives a fresh unit."
        };
        kit::note(
            ui,
            format!(
                "An input that has had its five calls is silent until it has been out of alarm for the re-arm time.{way_out}"
            ),
        );
    } else if Input::ALL.into_iter().any(|input| {
        let state = unit.status.input(input);
        state.is_some_and(|it| it.alarm == Alarm::Quiet && it.hold(input).is_some())
    }) {
        kit::note(
            ui,
            "A trip before the re-arm time is the same alarm, and waits for that alarm's next call.",
        );
    }
    // While all is well, and while an alarm runs its course, the lamps and the timeline tell it.
    if !unit.answer().reasons.is_empty() || !link.holds(job) {
        link.answer(ui, job);
    }
    if !unit.status.armed {
        link.arm_button(ui, job);
    } else if link.is_real() && !link.is_in_walk_test() {
        kit::status_line(
            ui,
            Status::Warning,
            "Trip the sensor itself. The unit is armed, so its radio really calls; the walk test is the silent way.",
        );
    }
}
