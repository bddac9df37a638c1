//! Step 5: seeing each input trip and clear again, with no call.

use eframe::egui::{Align, Color32, Frame, Label, Layout, Margin, RichText, Ui, Vec2, vec2};

use super::lacks_configured_unit;
use crate::gate::Destination;
use crate::gui::installer::unit::Link;
use crate::gui::installer::unit::inputs::Lamp;
use crate::gui::kit::{self, Icon};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::theme::{self, GAP, Status};
use crate::install::{Job, Stamp, local_now, moment};
use crate::service::unit::Connected;
use crate::unit::logic::{Alarm, Blocker, Reading, WALK_TEST_MS};

const MIN_TILE_WIDTH: f32 = 240.0;
/// Longer words are set smaller, so that they aren't cut off.
const LARGE_CHARS: usize = 12;

pub fn ui(ui: &mut Ui, shared: &mut Shared, link: &mut Link) {
    if lacks_configured_unit(ui, shared, link) {
        return;
    }
    control(ui, link, &shared.job);
    let Some(unit) = link.unit() else { return };
    if let Some(why) = why_not_counted(link, unit, &shared.job) {
        kit::notice(ui, Status::Warning, why);
    }
    ui.add_space(2.0);
    let across = ((ui.available_width() + GAP) / (MIN_TILE_WIDTH + GAP))
        .clamp(1.0, 4.0)
        .floor();
    let width = ((ui.available_width() + GAP) / across - GAP).floor();
    kit::row(ui, |ui| {
        ui.spacing_mut().item_spacing = Vec2::splat(GAP);
        for lamp in link.lamps() {
            ui.allocate_ui_with_layout(vec2(width, 0.0), Layout::top_down(Align::Min), |ui| {
                tile(ui, link, &lamp, &mut shared.job)
            });
        }
    });
    ui.add_space(GAP / 2.0);
    kit::columns(ui, &[1.0, 1.0], |ui, column| match column {
        0 => kit::card(ui, "How it passes", |ui| guide(ui, shared, link)),
        _ => kit::card(ui, "The busy-channel line", |ui| channel(ui, link, unit)),
    });
}

fn why_not_counted(link: &Link, unit: &Connected, job: &Job) -> Option<&'static str> {
    if !link.holds(job) {
        Some(
            "The unit doesn't hold this job, so what is tested here may not count for its record. Write it in step 4 first.",
        )
    } else if !unit.sighting("", local_now()).is_of(job) {
        Some("This job has results from a real unit, so practice on a virtual one is not recorded.")
    } else {
        None
    }
}

/// The open job's result must not show under another unit's or another boat's sensor.
fn passed<'a>(link: &Link, lamp: &Lamp, job: &'a Job) -> Option<&'a Stamp> {
    job.walked(lamp.input).filter(|_| link.is_unit_of(job))
}

fn control(ui: &mut Ui, link: &mut Link, job: &Job) {
    let Some(status) = link.unit().map(|unit| unit.status) else {
        return;
    };
    let untested = link.lamps().filter(|it| passed(link, it, job).is_none());
    let is_old = |it: Lamp| passed(link, &it, job).is_some_and(|it| job.is_from_earlier_visit(it));
    let to_do = match &Vec::from_iter(untested.map(|lamp| lamp.name))[..] {
        [] if link.lamps().any(is_old) => "No sensor needs a new test.".to_owned(),
        [] => "Every sensor has passed.".to_owned(),
        [name] => format!("Only {name} is left to test."),
        names => format!("{} sensors are left to test.", names.len()),
    };
    let (status, text) = match status.walk_test_ms {
        Some(left_ms) => {
            let left = kit::duration((f64::from(left_ms) / 1000.0).ceil());
            (Status::Info, format!("No call will be sent for {left}."))
        }
        None if status.armed => (
            Status::Warning,
            "The unit is armed: until the test starts, a trip sends a call.".into(),
        ),
        None => (Status::Idle, "The test is not running.".into()),
    };
    kit::top_aligned(ui, |ui| {
        link.walk_test_button(ui);
        ui.vertical(|ui| {
            ui.add_space(5.0);
            kit::status_line(ui, status, format!("{text} {to_do}"));
        });
    });
}

/// Large enough to read from the bilge.
fn tile(ui: &mut Ui, link: &Link, lamp: &Lamp, job: &mut Job) {
    let tokens = theme::tokens(ui.ctx());
    let frame = Frame::new()
        .fill(tokens.card)
        .stroke((1.0, tokens.border))
        .corner_radius(theme::CARD_RADIUS);
    frame.inner_margin(GAP - 2.0).show(ui, |ui| {
        ui.take_available_width();
        ui.spacing_mut().item_spacing = vec2(8.0, 4.0);
        ui.horizontal(|ui| {
            kit::numeral(ui, lamp.input.number(), false);
            ui.add(Label::new(&lamp.name).truncate());
        });
        reading(ui, lamp);
        ui.horizontal(|ui| {
            result(ui, link, lamp, job);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                link.trip_button(ui, lamp, false)
            });
        });
    });
}

/// A tripped sensor is a solid block, which stands out even where every color is red.
fn reading(ui: &mut Ui, lamp: &Lamp) {
    let tokens = theme::tokens(ui.ctx());
    let color = tokens.status(lamp.status);
    let is_lit = lamp.state.reading == Reading::Tripped || lamp.state.alarm != Alarm::Quiet;
    let (fill, ink) = match lamp.status {
        _ if is_lit => (color, tokens.on_accent),
        Status::Warning => (tokens.tint(color), color),
        _ => (Color32::TRANSPARENT, color),
    };
    let frame = Frame::new().fill(fill).corner_radius(theme::CONTROL_RADIUS);
    frame.inner_margin(Margin::symmetric(6, 3)).show(ui, |ui| {
        ui.take_available_width();
        ui.horizontal(|ui| {
            kit::icon(ui, lamp.icon, 30.0, ink);
            let size = if lamp.text.len() > LARGE_CHARS {
                17.0
            } else {
                24.0
            };
            let text = RichText::new(&lamp.text).font(theme::strong(size));
            (ui.add(Label::new(text.color(ink)).truncate())).accessible_name(lamp.spoken());
        });
    });
}

fn result(ui: &mut Ui, link: &Link, lamp: &Lamp, job: &mut Job) {
    let stamp = passed(link, lamp, job);
    let passed_at = stamp.map(|stamp| stamp.at);
    let (status, text) = match (stamp, lamp.state.reading) {
        // It may have died since, and would then never trip.
        (Some(stamp), _) if job.is_from_earlier_visit(stamp) => (Status::Info, "Passed earlier"),
        (Some(_), _) => (Status::Good, "Passed"),
        (None, Reading::Tripped) if link.is_in_walk_test() => (Status::Warning, "Must clear"),
        (None, _) => (Status::Idle, "Not tested"),
    };
    let badge =
        kit::badge(ui, status, text).accessible_name(format!("Input {}: {text}", lamp.input));
    let Some(at) = passed_at else { return };
    badge.on_hover_text(moment(at));
    let again = kit::tool_button(Icon::RotateCcw, format!("Test {} again", lamp.name));
    if !link.is_in_walk_test() && again.clicked(ui) {
        job.results.walk[lamp.input.index()] = None;
    }
}

fn guide(ui: &mut Ui, shared: &mut Shared, link: &Link) {
    let length = kit::duration(f64::from(WALK_TEST_MS) / 1000.0);
    kit::note(
        ui,
        format!(
            "Trip each sensor, and let it clear again. A GPS radius passes at the dock, on a steady fix. The test ends by itself after {length}."
        ),
    );
    link.faults(ui);
    if link.has_latch() {
        link.reset_button(ui);
    }
    if shared.sound.status().destination == Some(Destination::Speaker) {
        kit::note(
            ui,
            "ch70 beeps once at a trip, twice at a pass, and three times near the end.",
        );
    } else if kit::button(Icon::Volume2, "Set up a speaker, to hear beeps").clicked(ui) {
        shared.go_to(Page::Sound);
    }
}

fn channel(ui: &mut Ui, link: &Link, unit: &Connected) {
    link.channel_lamp(ui);
    let mut blockers = unit.status.blockers.iter();
    match blockers
        .find(|blocker| matches!(blocker, Blocker::ChannelUnknown | Blocker::ChannelUnproven))
    {
        Some(blocker) => kit::status_line(ui, Status::Warning, kit::sentence(blocker)),
        None => kit::status_line(
            ui,
            Status::Good,
            "The unit can tell a busy channel from a free one.",
        ),
    };
    kit::note(
        ui,
        "The unit must hold a call back while another is on the air, so it won't arm until it has seen the squelch open and close.",
    );
}
