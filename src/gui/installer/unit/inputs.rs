//! The live input lamps and, with the virtual unit, the buttons that stand in for a boat.

use eframe::egui::{Align, Label, Layout, Ui, vec2};

use super::Link;
use crate::gui::kit::{self, Icon};
use crate::gui::theme::{self, Status};
use crate::service::unit::UnitCommand;
use crate::unit::logic::{Alarm, Channel, Config, Hindrance, Input, InputStatus, Reading, Sensor};
use crate::unit::simulator::Action;

pub struct Lamp {
    pub input: Input,
    pub name: String,
    pub icon: Icon,
    pub status: Status,
    pub text: String,
    pub state: InputStatus,
    pub is_gps: bool,
}

impl Lamp {
    pub fn badge(&self, ui: &mut Ui) {
        kit::badge(ui, self.status, &self.text).accessible_name(self.spoken());
    }

    pub fn spoken(&self) -> String {
        format!("{}: {}", self.name, self.text)
    }
}

impl Link {
    /// One for each input that the unit uses.
    pub fn lamps(&self) -> impl Iterator<Item = Lamp> {
        self.config()
            .into_iter()
            .flat_map(Config::inputs)
            .filter_map(|(input, sensor)| {
                let state = *self.unit()?.status.input(input)?;
                let (status, text) = standing(input, &state, sensor);
                Some(Lamp {
                    input,
                    name: kit::sensor_title(input, &sensor.name),
                    icon: kit::condition_icon(sensor.condition),
                    status,
                    text,
                    state,
                    is_gps: sensor.gps_radius_m.is_some(),
                })
            })
    }

    pub fn lamp_rows(&self, ui: &mut Ui) {
        for lamp in self.lamps() {
            lamp_row(ui, lamp.icon, &lamp.name, |ui| {
                self.trip_button(ui, &lamp, self.state.history.spans.is_empty());
                lamp.badge(ui);
            });
        }
    }

    /// Shows only with the virtual unit.
    pub fn trip_button(&self, ui: &mut Ui, lamp: &Lamp, is_next: bool) {
        let (input, name) = (lamp.input, &lamp.name);
        let Some(boat) = self.state.boat else { return };
        let (icon, text, action) = match boat.tripped[input.index()] {
            true => (Icon::Undo2, "Release", Action::Clear(input)),
            false => (Icon::Hand, "Trip", Action::Trip(input)),
        };

        if kit::button(icon, text)
            .named(format!("{text} {name}"))
            .primary_if(is_next)
            .clicked(ui)
        {
            self.send(UnitCommand::Act(action));
        }
    }

    pub fn channel_lamp(&self, ui: &mut Ui) {
        let Some(unit) = self.unit() else { return };
        lamp_row(ui, Icon::RadioTower, "Channel 70", |ui| {
            if let Some(boat) = self.state.boat {
                let (icon, text, channel) = match boat.is_channel_busy {
                    true => (Icon::Undo2, "Free it", Channel::Free),
                    false => (Icon::Radio, "Make busy", Channel::Busy),
                };
                if kit::button(icon, text).clicked(ui) {
                    self.send(UnitCommand::Act(Action::Channel(channel)));
                }
            }
            let status = match unit.status.channel {
                Channel::Free => Status::Good,
                Channel::Busy => Status::Info,
                Channel::Unknown => Status::Warning,
            };
            kit::badge(ui, status, kit::sentence(unit.status.channel));
        });
    }

    pub fn faults(&self, ui: &mut Ui) {
        let Some(unit) = self.unit() else { return };
        let wiring = self.lamps().filter(|it| it.state.reading.fault().is_some());
        let others = unit
            .status
            .hindrances()
            .filter(|it| matches!(it, Hindrance::Fault(_)));
        for fault in wiring
            .map(|it| it.spoken())
            .chain(others.map(kit::sentence))
        {
            kit::notice(ui, Status::Warning, format!("Fault. {fault}"));
        }
    }

    pub fn any_input(&self, test: impl FnMut(&InputStatus) -> bool) -> bool {
        self.unit()
            .is_some_and(|unit| unit.status.inputs.iter().flatten().any(test))
    }

    pub fn has_latch(&self) -> bool {
        self.any_input(|input| input.alarm == Alarm::Latched)
    }

    pub fn reset_button(&self, ui: &mut Ui) {
        let reason = self
            .why_not_ready()
            .or((!self.has_latch()).then_some("No alarm is latched."));
        if kit::button(Icon::RotateCcw, "Reset latched alarms")
            .blocked(reason)
            .clicked(ui)
        {
            self.send(UnitCommand::Reset);
        }
    }
}

fn lamp_row(ui: &mut Ui, icon: Icon, name: &str, right: impl FnOnce(&mut Ui)) {
    let size = vec2(ui.available_width(), theme::CONTROL_HEIGHT);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        right(ui);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            kit::icon(ui, icon, 16.0, theme::tokens(ui.ctx()).text_weak);
            ui.add(Label::new(name).truncate());
        });
    });
}

fn standing(input: Input, status: &InputStatus, sensor: &Sensor) -> (Status, String) {
    match (status.reading, status.alarm) {
        (reading, _) if reading.fault().is_some() => (Status::Warning, kit::sentence(reading)),
        (_, Alarm::Latched) => (Status::Bad, "Latched".into()),
        (Reading::Clear, Alarm::Set) => (Status::Warning, "Clearing".into()),
        (_, Alarm::Set) => (Status::Bad, "Alarm".into()),
        (Reading::Tripped, _) if (1..100).contains(&status.set_percent) => {
            let left_s =
                f64::from(sensor.set_delay_ms) * f64::from(100 - status.set_percent) / 100_000.0;
            (
                Status::Warning,
                format!("Alarm in {}", kit::duration(left_s.ceil())),
            )
        }
        (Reading::Tripped, _) => (Status::Warning, "Tripped".into()),
        (Reading::Clear, _) if status.calls_left() == 0 => {
            (Status::Warning, "Clear, no calls left".into())
        }
        (Reading::Clear, _) if status.hold(input).is_some() => {
            (Status::Warning, "Clear, must wait".into())
        }
        (Reading::Clear, _) => (Status::Good, "Clear".into()),
        (reading, _) => (Status::Idle, kit::sentence(reading)),
    }
}
