//! The loopback check of a sound card, and simulated loops to learn it by.

use eframe::egui::{RichText, Ui};

use super::listen::no_input;
use super::{measure, player};
use crate::check::{Check, Verdict};
use crate::gui::kit::{self, Icon, Task};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::theme::{self, Status};
use crate::service::equipment_tests::Procedure;
use crate::service::equipment_tests::self_test::{self, Progress};
use crate::survey::{self, VirtualLoop};

const STEPS: [&str; 3] = [
    "1. Unplug the radio, and join the sound card's output to its input with a cable.",
    "2. Under Sound and keying, choose that output and input, and say that the output leads to a speaker.",
    "3. Run the check. It plays tones and one test call, and listens to what comes back.",
];

/// The ids of the output and the input, and the level in dB.
type Loop = ([Option<String>; 2], f32);

fn chosen_loop(shared: &Shared) -> Loop {
    let status = shared.sound.status();
    let ids = [&status.output, &status.input].map(|card| Some(card.as_ref()?.id.clone()));
    (ids, status.settings.level_db)
}

#[derive(Default)]
pub enum SelfTest {
    #[default]
    NotRun,
    Real(Procedure<Progress>, Loop),
    Simulated(VirtualLoop, Task<Vec<Check>>, Vec<Check>),
}

impl SelfTest {
    pub fn ui(&mut self, ui: &mut Ui, shared: &mut Shared) {
        // Findings say nothing of another card, or another level. A failure stays in sight.
        if let Self::Real(procedure, checked) = self
            && *checked != chosen_loop(shared)
            && matches!(procedure.outcome(), Some(Ok(())))
        {
            *self = Self::NotRun;
        }
        kit::columns(ui, &[1.0, 1.4], |ui, column| {
            if column == 0 {
                kit::card(ui, "Check the sound card", |ui| self.real_ui(ui, shared));
                kit::card(ui, "Or see what it finds, with no sound card", |ui| {
                    self.simulated_ui(ui)
                });
            } else {
                kit::card(ui, "Findings", |ui| self.findings_ui(ui));
            }
        });
    }

    fn real_ui(&mut self, ui: &mut Ui, shared: &mut Shared) {
        for step in STEPS {
            ui.label(step);
        }
        let status = shared.sound.status();
        let no_output = status.output_error.as_ref().map(kit::sentence);
        let blocked = no_output.or_else(|| no_input(&shared.sound));
        if let Some(why) = &blocked {
            kit::status_line(ui, Status::Idle, why);
        }
        ui.horizontal_wrapped(|ui| {
            match self {
                Self::Real(procedure, _) if procedure.is_running() => {
                    if kit::stop_button("Stop the check").clicked(ui) {
                        procedure.stop();
                    }
                }
                _ => {
                    if kit::button(Icon::Play, "Run the check")
                        .primary()
                        .blocked(blocked)
                        .clicked(ui)
                    {
                        *self = Self::Real(self_test::start(&shared.sound), chosen_loop(shared));
                    }
                }
            }
            if kit::button(Icon::SlidersHorizontal, "Choose the sound cards").clicked(ui) {
                shared.go_to(Page::Sound);
            }
        });
    }

    fn simulated_ui(&mut self, ui: &mut Ui) {
        kit::note(
            ui,
            "The same test signal goes through a simulated cable, and is judged in the same way.",
        );
        ui.horizontal_wrapped(|ui| {
            for kind in VirtualLoop::ALL {
                let is_shown = matches!(self, Self::Simulated(shown, ..) if *shown == kind);
                if kit::button(Icon::Cable, kind.name())
                    .selected(is_shown)
                    .clicked(ui)
                {
                    let mut task = Task::default();
                    task.start(ui.ctx(), move || {
                        survey::judge(&kind.carry(&survey::signal()))
                    });
                    *self = Self::Simulated(kind, task, Vec::new());
                }
            }
        });
    }

    fn findings_ui(&mut self, ui: &mut Ui) {
        match self {
            Self::NotRun => kit::empty_state(
                ui,
                Icon::Stethoscope,
                "Not run yet",
                "Run the check, or try a simulated cable.",
            ),
            Self::Simulated(kind, task, findings) => {
                findings.extend(task.poll().into_iter().flatten());
                kit::note(
                    ui,
                    format!(
                        "Simulated: {}. This says nothing of your own sound card.",
                        kind.name().to_lowercase()
                    ),
                );
                list(ui, findings);
            }
            Self::Real(procedure, _) => match procedure.outcome() {
                None => {
                    ui.add(player::progress(procedure.progress().fraction))
                        .accessible_name("Sound card check");
                }
                Some(Ok(())) => list(ui, &procedure.progress().findings),
                Some(Err(error)) => player::failure_ui(ui, &error),
            },
        }
    }
}

fn list(ui: &mut Ui, findings: &[Check]) {
    let failed = findings
        .iter()
        .filter(|finding| finding.verdict != Verdict::Pass);
    match failed.count() {
        _ if findings.is_empty() => ui.weak("Judging…"),
        0 => kit::notice(ui, Status::Good, "This loop is fit for DSC."),
        1 => kit::notice(ui, Status::Bad, "One thing needs fixing."),
        count => kit::notice(ui, Status::Bad, format!("{count} things need fixing.")),
    };
    for finding in findings {
        ui.separator();
        let text = format!("{}: {}", finding.figure.title, finding.detail);
        kit::status_line(ui, measure::status(finding.verdict), text);
        if let Some(advice) = &finding.advice {
            ui.indent(finding.figure.name, |ui| {
                ui.label(RichText::new(advice.to_string()).font(theme::strong(theme::BODY)))
            });
        }
    }
}
