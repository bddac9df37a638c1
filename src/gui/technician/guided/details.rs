//! What is typed before the steps: the ship, the equipment, the bench, and which steps to run.

use eframe::egui::Ui;

use super::limits;
use super::open::{OpenTest, Tab};
use crate::check::Verdict;
use crate::gui::kit::{self, Field, Icon};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::technician::listen::no_input;
use crate::gui::theme::Status;
use crate::signals::dsc::{Mmsi, MmsiError};
use crate::survey::guided::{Details, Test};
use crate::survey::parse_position;

const FIELD_WIDTH: f32 = 170.0;

pub fn ui(ui: &mut Ui, open: &mut OpenTest, shared: &mut Shared) {
    let before = open.test.details.clone();
    ui.add_enabled_ui(open.running.is_none(), |ui| {
        kit::columns(ui, &[1.1, 1.0], |ui, column| {
            if column == 0 {
                kit::card(ui, "Ship and equipment", |ui| {
                    ship_ui(ui, &mut open.test.details)
                });
                kit::card(ui, "Bench", |ui| bench_ui(ui, &mut open.test, shared));
                let next = kit::button(Icon::ArrowRight, "Go on to the steps").primary();
                if next.blocked(typing_problem(&open.test)).clicked(ui) {
                    open.tab = Tab::Steps;
                }
            } else {
                kit::card(ui, "Steps in this test", |ui| scope_ui(ui, &mut open.test));
                kit::card(ui, "Limits", |ui| limits::ui(ui, &mut open.test, shared));
            }
        });
    });
    let details = &open.test.details;
    if details.mmsi != before.mmsi {
        open.share_identity(shared);
    }
    if details.technician != before.technician {
        shared.settings.technician.clone_from(&details.technician);
    }
    if details.bench_mmsi != before.bench_mmsi && !open.test.is_virtual() {
        shared.settings.bench_mmsi.clone_from(&details.bench_mmsi);
    }
}

fn field(label: &str) -> Field {
    Field::new(label).width(FIELD_WIDTH)
}

fn ship_ui(ui: &mut Ui, details: &mut Details) {
    kit::row(ui, |ui| {
        field("Ship").text(ui, &mut details.ship);
        field("Call sign").text(ui, &mut details.call_sign);
        field("MMSI on the license").mmsi(ui, &mut details.mmsi);
    });
    kit::row(ui, |ui| {
        field("Make and model").text(ui, &mut details.model);
        field("Serial number").text(ui, &mut details.serial_number);
        let position = field("Position here").hint("47 36 N 122 20 W");
        let position = position.error(position_problem(details));
        position.checked_text(ui, &mut details.position);
    });
    kit::note(
        ui,
        "What the equipment sends is compared with this MMSI and position. Either may be left blank.",
    );
}

fn bench_ui(ui: &mut Ui, test: &mut Test, shared: &mut Shared) {
    let needs_mmsi = test.equipment().needs_bench_mmsi;
    kit::row(ui, |ui| {
        field("Technician").text(ui, &mut test.details.technician);
        if needs_mmsi {
            field("The bench's MMSI").mmsi(ui, &mut test.details.bench_mmsi);
        }
    });
    kit::note(ui, "Typed once, and kept for the next test.");
    if test.is_virtual() {
        return;
    }
    ui.checkbox(
        &mut test.details.has_pre_emphasis,
        "Pre-emphasis, for a generator or a data socket that has none",
    );
    match (sound_problem(shared), shared.sound.status().destination) {
        (None, Some(to)) => {
            kit::status_line(ui, Status::Info, format!("The output leads to {to}."))
        }
        (problem, _) => kit::status_line(ui, Status::Warning, problem.unwrap_or_default()),
    };
    sound_button(ui, shared);
}

pub fn sound_button(ui: &mut Ui, shared: &mut Shared) {
    if kit::button(Page::Sound.icon(), "Set up the sound").clicked(ui) {
        shared.go_to(Page::Sound);
    }
}

fn scope_ui(ui: &mut Ui, test: &mut Test) {
    let steps = test.equipment().steps;
    let halves: Vec<_> = steps.chunks(steps.len().div_ceil(2)).collect();
    ui.columns(halves.len(), |columns| {
        for (ui, half) in columns.iter_mut().zip(halves) {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.spacing_mut().interact_size.y = 23.0;
            for step in half {
                let has_failed = step.outcome(test).verdict == Verdict::Fail;
                let mut is_in = has_failed || test.includes(step.name);
                let checkbox = eframe::egui::Checkbox::new(&mut is_in, step.title);
                let response = ui.add_enabled(!has_failed, checkbox);
                if response
                    .on_disabled_hover_text("A failed step stays in.")
                    .changed()
                {
                    test.steps.retain(|it| it != step.name);
                    test.steps.extend(is_in.then(|| step.name.into()));
                }
            }
        }
    });
    kit::note(ui, "The report names the usual steps that you leave out.");
}

fn position_problem(details: &Details) -> Option<String> {
    let error = parse_position(&details.position).err();
    error
        .filter(|_| !details.position.trim().is_empty())
        .map(kit::sentence)
}

/// What in the details keeps a step from running.
pub fn typing_problem(test: &Test) -> Option<String> {
    let details = &test.details;
    let [own, bench] = [&details.mmsi, &details.bench_mmsi].map(|it| it.parse::<Mmsi>());
    match (own, bench) {
        (Err(error), _) if error != MmsiError::Empty => Some(kit::sentence(error)),
        _ if !test.equipment().needs_bench_mmsi => position_problem(details),
        (_, Err(_)) => Some("Type the bench's MMSI, under Details.".into()),
        _ if own == bench => Some("The equipment and the bench need different MMSIs.".into()),
        _ => position_problem(details),
    }
}

/// What keeps the bench from reaching real equipment.
pub fn sound_problem(shared: &Shared) -> Option<String> {
    let status = shared.sound.status();
    let unready = match status.destination {
        None => Some("Say what the sound output leads to."),
        Some(to) if to.is_radio() && !status.is_armed => Some("Keying is not armed."),
        Some(_) => None,
    };
    let no_output = status.output_error.as_ref().map(kit::sentence);
    (no_output.or_else(|| no_input(&shared.sound))).or(unready.map(Into::into))
}
