//! Choosing the unit: the virtual one, a listed port, a typed one, or whichever is replugged.

use std::sync::Arc;

use eframe::egui::{Key, Ui};

use super::Link;
use crate::gui::kit::{self, Field, Icon};
use crate::gui::theme::Status;
use crate::io::serial::OPENING_PULSE_WARNING;
use crate::service::unit::{Connection, Finder, Target, UnitCommand, UnitTask};

impl Link {
    pub fn target_fields(&mut self, ui: &mut Ui) {
        let listed = |name: &str| self.state.ports.iter().any(|port| port.name == name);
        let typed = match &self.chosen {
            Target::Port(name) if !listed(name) => name.clone(),
            _ => String::new(),
        };
        let mut options = vec![(Target::Virtual, "Virtual unit (no hardware)".to_owned())];
        let ports = self.state.ports.iter();
        options.extend(ports.map(|port| {
            (
                Target::Port(port.name.clone()),
                format!("{} · {}", port.name, port.description),
            )
        }));
        options.push((Target::Port(typed), "Another port…".to_owned()));
        let before = self.chosen.clone();
        kit::row(ui, |ui| {
            let field = Field::new("Unit")
                .unlabelled()
                .width(ui.available_width() - kit::ICON_BUTTON_WIDTH);
            field.choice(ui, &mut self.chosen, options);
            let again = kit::button(Icon::RefreshCw, "Look for ports again");
            if again.icon_only().clicked(ui) {
                self.refresh_ports();
            }
        });
        // In the frame of the click itself, the field would lose the focus to that click.
        let is_unnamed = self.chosen != before && self.chosen == Target::Port(String::new());
        let needs_focus = std::mem::replace(&mut self.is_port_unnamed, is_unnamed);
        let mut is_entered = false;
        if let Target::Port(name) = &mut self.chosen {
            let response = Field::new("Port")
                .width(f32::INFINITY)
                .hint("Such as COM3 or /dev/ttyUSB0")
                .text(ui, name);
            if needs_focus {
                response.request_focus();
            }
            is_entered = response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        }
        // What is on screen must be what a write goes to.
        let open = self.state.connection.target();
        if self.chosen != before && (open.is_some() || self.is_connecting) {
            self.pending_write = None;
            self.send(UnitCommand::Disconnect);
        }
        if let Some(target) = self.target().filter(|it| is_entered && open != Some(it)) {
            self.connect(target);
        }
    }

    /// `None` until the port has a name.
    fn target(&self) -> Option<Target> {
        match &self.chosen {
            Target::Port(name) if name.trim().is_empty() => None,
            Target::Port(name) => Some(Target::Port(name.trim().to_owned())),
            Target::Virtual => Some(Target::Virtual),
        }
    }

    pub fn refresh_ports(&self) {
        self.send(UnitCommand::RefreshPorts);
    }

    pub fn has_port_chosen(&self) -> bool {
        self.chosen != Target::Virtual
    }

    pub fn connect_button(&mut self, ui: &mut Ui) {
        if self.state.connection != Connection::Disconnected {
            if kit::button(Icon::Unplug, "Disconnect").clicked(ui) {
                self.send(UnitCommand::Disconnect);
            }
            return;
        }
        let target = self.target();
        let unnamed = target.is_none().then_some("Type the port's name first.");
        if kit::button(Icon::Plug, "Connect")
            .primary()
            .blocked(unnamed)
            .enabled(!self.is_busy())
            .clicked(ui)
            && let Some(target) = target
        {
            self.connect(target);
        }
    }

    /// Says nothing while all is well.
    pub fn connection_trouble(&self, ui: &mut Ui) {
        match (&self.state.connection, &self.connect_failure) {
            _ if self.state.working == Some(UnitTask::Connect) => {
                kit::status_line(ui, Status::Idle, "Connecting…")
            }
            (Connection::Reconnecting { cause, .. }, _) => kit::notice(
                ui,
                Status::Warning,
                format!("Contact is lost, and ch70 keeps trying: {cause}"),
            ),
            (Connection::Disconnected, Some(cause)) => kit::notice(ui, Status::Bad, cause),
            (Connection::Disconnected, None) if self.has_port_chosen() => {
                kit::note(ui, OPENING_PULSE_WARNING)
            }
            _ => return,
        };
    }

    pub fn finder(&mut self, ui: &mut Ui) {
        let state = Arc::clone(&self.state);
        match &state.finder {
            Finder::Idle => kit::note(
                ui,
                "Unplug the unit and plug it in again, and ch70 sees which port it is. No port is opened.",
            ),
            Finder::Unplug => kit::notice(
                ui,
                Status::Info,
                "Unplug the unit's cable now. If it isn't in yet, plug it in.",
            ),
            Finder::Replug => kit::notice(ui, Status::Info, "Now plug it in again."),
            Finder::Found(port) => kit::notice(
                ui,
                Status::Good,
                format!(
                    "Found {} ({}). {OPENING_PULSE_WARNING}",
                    port.name, port.description
                ),
            ),
        };
        ui.horizontal_wrapped(|ui| {
            if let Finder::Found(port) = &state.finder
                && kit::button(Icon::Plug, format!("Connect to {}", port.name))
                    .primary()
                    .clicked(ui)
            {
                self.connect(Target::Port(port.name.clone()));
            }
            let is_looking = state.finder.is_looking();
            let (icon, text) = if is_looking {
                (Icon::X, "Stop looking")
            } else {
                (Icon::Search, "Find the port")
            };
            if kit::button(icon, text).clicked(ui) {
                self.send(UnitCommand::FindPort(!is_looking));
            }
        });
    }
}
