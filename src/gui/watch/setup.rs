//! What the watch is given: the boats, the receiver, the speaker and the user's program.

use eframe::egui::{Label, Ui};

use crate::gui::kit::{self, FileChooser, Icon};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::io::settings::LeadsTo;
use crate::service::sound::SoundCommand;
use crate::service::watch::{SirenState, WatchCommand, WatchState};

const WARNINGS_HEIGHT: f32 = 90.0;

#[derive(Default)]
pub struct Setup {
    folder: FileChooser,
    program: FileChooser,
}

impl Setup {
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        shared: &mut Shared,
        state: &WatchState,
        command: &mut Option<WatchCommand>,
    ) {
        kit::card(ui, "Boats", |ui| self.boats(ui, shared, state));
        kit::card(ui, "Receiver and siren", |ui| {
            sound(ui, shared, state, command)
        });
        kit::card(ui, "Text or push message", |ui| {
            self.program(ui, shared, state)
        });
        if let Some(folder) = self.folder.ui(ui.ctx()) {
            shared.settings.marina_folder = Some(folder);
        }
        if let Some(program) = self.program.ui(ui.ctx()) {
            shared.settings.watch.on_alarm = Some(program);
        }
    }

    fn boats(&mut self, ui: &mut Ui, shared: &Shared, state: &WatchState) {
        match &shared.settings.marina_folder {
            Some(folder) => {
                let count = state.boats.roster.count();
                let plural = if count == 1 { "" } else { "s" };
                let text = format!("{count} boat{plural} in {}", folder.display());
                ui.add(Label::new(text).truncate())
            }
            None => kit::note(
                ui,
                "A call carries only an MMSI. The marina's folder of jobs gives its name, slip and phone.",
            ),
        };
        if !state.boats.warnings.is_empty() {
            let scroll = kit::scroll_area(WARNINGS_HEIGHT).id_salt("broken jobs");
            scroll.show(ui, |ui| {
                for warning in &state.boats.warnings {
                    kit::status_line(ui, Status::Warning, kit::sentence(warning));
                }
            });
        }
        if kit::button(Icon::FolderOpen, "Choose the folder…").clicked(ui) {
            self.folder.folder(ui.ctx(), "The marina's folder of jobs");
        }
    }

    fn program(&mut self, ui: &mut Ui, shared: &mut Shared, state: &WatchState) {
        let chosen = &mut shared.settings.watch.on_alarm;
        match (chosen.as_deref().map(kit::file_name), &state.program) {
            (None, _) => kit::note(
                ui,
                "A program of yours can be run for each alarm, to reach a phone. The manual has an example.",
            ),
            (Some(_), Some(Err(why))) => kit::status_line(ui, Status::Bad, kit::sentence(why)),
            (Some(name), Some(Ok(()))) => kit::status_line(
                ui,
                Status::Good,
                format!("“{name}” last ran with no error."),
            ),
            (Some(name), None) => {
                let untried =
                    format!("“{name}” runs for each alarm. Trip a virtual boat to try it.");
                kit::status_line(ui, Status::Info, untried)
            }
        };
        ui.horizontal_wrapped(|ui| {
            if kit::button(Icon::Send, "Choose a program…").clicked(ui) {
                let title = "The program to run for each alarm";
                self.program.open(ui.ctx(), title, &[]);
            }
            chosen.take_if(|_| kit::button(Icon::X, "Run none").quiet().clicked(ui));
        });
    }
}

fn sound(ui: &mut Ui, shared: &mut Shared, state: &WatchState, command: &mut Option<WatchCommand>) {
    let status = shared.sound.status();
    let input = match (&status.input, &status.settings.input) {
        (Some(card), Some(_)) => format!("Channel 70 comes in on “{}”.", card.name),
        (None, Some(id)) => format!("The chosen input, “{id}”, is missing."),
        (_, None) => "No input is chosen, and the system's may be a microphone.".into(),
    };
    let is_chosen = status.input.is_some() && status.settings.input.is_some();
    let standing = if is_chosen {
        Status::Info
    } else {
        Status::Warning
    };
    kit::status_line(ui, standing, input);
    let undeclared = (status.output.as_ref()).filter(|_| status.destination.is_none());
    let (standing, siren) = match (&state.siren, undeclared) {
        (SirenState::Mute(_), Some(card)) => (
            Status::Warning,
            format!(
                "The siren is silent until you say what is plugged into “{}”.",
                card.name
            ),
        ),
        (SirenState::Mute(why), None) => (Status::Bad, format!("The siren can't sound: {why}.")),
        (SirenState::Set(name), _) => (Status::Info, format!("The siren is set to “{name}”.")),
        (SirenState::Sounding(name), _) => (Status::Info, format!("Sounding on “{name}”.")),
        (SirenState::Unknown, _) => (Status::Idle, "Looking for the speaker.".into()),
    };
    kit::status_line(ui, standing, siren);
    ui.horizontal_wrapped(|ui| {
        if undeclared.is_some() {
            if kit::button(Icon::Speaker, "It is a speaker").clicked(ui) {
                shared.sound.send(SoundCommand::Declare(LeadsTo::Speaker));
            }
        } else if kit::button(Icon::Volume2, "Test the siren").clicked(ui) {
            *command = Some(WatchCommand::TestSiren);
        }
        for (page, text) in [(Page::Sound, "Choose the cards"), (Page::Rf, "Use an SDR")] {
            if kit::button(page.icon(), text).clicked(ui) {
                shared.go_to(page);
            }
        }
    });
}
