//! What is typed before the steps: the ship, the equipment, the bench, and which steps to run.

use eframe::egui::Ui;

use super::bench::{self, field};
use super::limits;
use super::open::{OpenTest, Tab};
use super::question::entry_field;
use crate::check::Verdict;
use crate::gui::kit::{self, Icon};
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::signals::dsc::{Mmsi, MmsiError};
use crate::survey::guided::{Details, Reach, Test};
use crate::survey::parse_position;

const ENTRY_WIDTH: f32 = 220.0;

pub fn ui(ui: &mut Ui, open: &mut OpenTest, shared: &mut Shared) {
    let (kind, before) = (open.test.equipment(), open.test.details.clone());
    ui.add_enabled_ui(open.running.is_none(), |ui| {
        kit::columns(ui, &[1.1, 1.0], |ui, column| {
            if column == 0 {
                kit::card(ui, "Ship and equipment", |ui| ship_ui(ui, &mut open.test));
                kit::card(ui, "Bench", |ui| bench::ui(ui, &mut open.test, shared));
                let next = kit::button(Icon::ArrowRight, "Go on to the steps").primary();
                let problem = typing_problem(&open.test);
                if next.blocked(problem.as_ref()).clicked(ui) {
                    open.tab = Tab::Steps;
                }
                if let Some(problem) = problem {
                    kit::status_line(ui, Status::Idle, problem.replace(", under Details", ""));
                }
            } else {
                if !kind.entries.is_empty() {
                    kit::card(ui, "From its labels", |ui| entries_ui(ui, &mut open.test));
                }
                kit::card(ui, "Steps in this test", |ui| scope_ui(ui, &mut open.test));
                if kind.quantities().next().is_some() {
                    kit::card(ui, "Limits", |ui| limits::ui(ui, &mut open.test, shared));
                }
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

fn ship_ui(ui: &mut Ui, test: &mut Test) {
    let (kind, details) = (test.equipment(), &mut test.details);
    kit::row(ui, |ui| {
        field("Ship").text(ui, &mut details.ship);
        field("Call sign").text(ui, &mut details.call_sign);
        field("MMSI on the license").mmsi(ui, &mut details.mmsi);
    });
    kit::row(ui, |ui| {
        field("Make and model").text(ui, &mut details.model);
        field("Serial number").text(ui, &mut details.serial_number);
        if kind.reach == Reach::Calls {
            let position = field("Position here").hint("47 36 N 122 20 W");
            let position = position.error(position_problem(details));
            position.checked_text(ui, &mut details.position);
        }
    });
    if kind.reach == Reach::Calls {
        kit::note(
            ui,
            "What the equipment sends is compared with this MMSI and position. Either may be left blank.",
        );
    }
}

fn entries_ui(ui: &mut Ui, test: &mut Test) {
    for pair in test.equipment().entries.chunks(2) {
        kit::row(ui, |ui| {
            for entry in pair {
                let typed = test.details.entries.get(entry.name);
                let mut text = typed.cloned().unwrap_or_default();
                entry_field(ui, entry, &mut text, ENTRY_WIDTH);
                test.details.set_entry(entry.name, &text);
            }
        });
    }
    kit::note(
        ui,
        "A step asks for what it needs, if you leave it blank here.",
    );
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
        _ if details
            .nmea
            .as_ref()
            .is_some_and(|it| it.name.trim().is_empty()) =>
        {
            Some("Name the NMEA port, under Details.".into())
        }
        _ if test.equipment().reach != Reach::Calls => {
            let mut entries = test.equipment().entries.iter();
            entries.find_map(|it| it.problem(details.entry(it.name)).map(kit::sentence))
        }
        (_, Err(_)) => Some("Type the bench's MMSI, under Details.".into()),
        _ if own == bench => Some("The equipment and the bench need different MMSIs.".into()),
        _ => position_problem(details),
    }
}
