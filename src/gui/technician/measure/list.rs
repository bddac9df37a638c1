//! The signals that were found, a row each, under their sources.

use eframe::egui::{Align, AtomExt, Button, Label, Layout, RichText, Ui, vec2};
use jiff::Timestamp;

use super::verdicts;
use crate::gui::kit::{self, Icon};
use crate::gui::theme::{self, Status};
use crate::service::measure_run::MeasureRun;
use crate::signals::Measurement;

/// The index of a source, and of one of its signals.
pub type Place = (usize, usize);

pub enum Request {
    Select(Place),
    Remove(usize),
}

/// Returns the index of the one that was clicked.
pub fn ui(
    ui: &mut Ui,
    measurements: &[Measurement],
    selected: usize,
    height: f32,
) -> Option<usize> {
    let mut clicked = None;
    rows(ui, measurements.len(), height, |ui, index| {
        if signal_row(ui, &measurements[index], None, false, index == selected) {
            clicked = Some(index);
        }
    });
    clicked
}

fn rows(ui: &mut Ui, count: usize, height: f32, mut row: impl FnMut(&mut Ui, usize)) {
    ui.spacing_mut().item_spacing.y = 1.0;
    let area = kit::scroll_area(height).stick_to_bottom(true);
    area.show_rows(ui, theme::CONTROL_HEIGHT, count, |ui, shown| {
        shown.for_each(|index| row(ui, index))
    });
}

pub(super) fn by_source(
    ui: &mut Ui,
    runs: &[MeasureRun],
    selected: Place,
    height: f32,
) -> Option<Request> {
    let ends = runs.iter().scan(0, |end, run| {
        *end += 1 + run.found.len();
        Some(*end)
    });
    let (ends, mut request) = (Vec::from_iter(ends), None);
    rows(ui, ends.last().map_or(0, |&end| end), height, |ui, row| {
        let index = ends.partition_point(|&end| end <= row);
        let run = &runs[index];
        let asked = match (run.found.len() + row).checked_sub(ends[index]) {
            None => source_row(ui, index, run),
            Some(signal) => {
                let (place, it) = ((index, signal), &run.found[signal]);
                signal_row(
                    ui,
                    &it.measurement,
                    it.received_at,
                    it.is_own,
                    selected == place,
                )
                .then_some(Request::Select(place))
            }
        };
        request = asked.or(request.take());
    });
    request
}

fn source_row(ui: &mut Ui, index: usize, run: &MeasureRun) -> Option<Request> {
    let size = vec2(ui.available_width(), theme::CONTROL_HEIGHT);
    let name = &run.source.name;
    let made = if run.is_generated {
        ", made by ch70"
    } else {
        ""
    };
    let row = ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        let remove = kit::tool_button(Icon::X, format!("Remove {name}")).enabled(!run.is_live());
        let is_removed = remove.clicked(ui);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(Label::new(RichText::new(format!("{name}{made}")).small().weak()).truncate());
        });
        is_removed
    });
    row.inner.then_some(Request::Remove(index))
}

fn signal_row(
    ui: &mut Ui,
    measurement: &Measurement,
    received_at: Option<Timestamp>,
    is_own: bool,
    is_selected: bool,
) -> bool {
    let tokens = theme::tokens(ui.ctx());
    let verdict = measurement.verdict();
    let (status, word) = match is_own {
        true => (Status::Idle, "own"),
        false => (verdicts::status(verdict), verdict.name()),
    };
    let icon = RichText::new(kit::status_icon(status).unicode()).font(theme::icons(15.0));
    let time = RichText::new(time(measurement, received_at)).small().weak();
    let row = Button::selectable(
        is_selected,
        (
            icon.color(tokens.status(status)),
            what(measurement).atom_shrink(true),
        ),
    )
    .right_text(time)
    .truncate()
    .min_size(vec2(ui.available_width(), theme::CONTROL_HEIGHT));
    let name = format!("{}, {word}", dated_title(measurement, received_at));
    ui.add(row)
        .accessible_name(&name)
        .on_hover_text(name)
        .clicked()
}

fn what(measurement: &Measurement) -> String {
    let Some(message) = &measurement.message else {
        return measurement.signal.title.into();
    };
    match message
        .dsc_call()
        .and_then(|call| Some((call.call_type(), call.from()?)))
    {
        Some((call_type, from)) => format!("{} from {from}", call_type.name()),
        None => message.summary().split(':').take(1).collect(),
    }
}

fn time(measurement: &Measurement, received_at: Option<Timestamp>) -> String {
    match received_at {
        Some(at) => at.strftime("%H:%M:%SZ").to_string(),
        None => format!("{:.1} s", measurement.start_s.max(0.0)),
    }
}

pub fn title(measurement: &Measurement) -> String {
    dated_title(measurement, None)
}

pub(super) fn dated_title(measurement: &Measurement, received_at: Option<Timestamp>) -> String {
    format!(
        "{} at {}",
        what(measurement),
        time(measurement, received_at)
    )
}
