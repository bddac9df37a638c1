//! The card beside the log: the chosen call's fields, the spectrum, or the live tone.

use eframe::egui::Ui;

use super::{Listen, Tab, navtex};
use crate::gui::kit::{self, Icon};
use crate::gui::shared::Shared;
use crate::gui::technician::tone::ToneMeter;
use crate::gui::theme::Status;
use crate::signals::dsc::{Band, markers};

impl Listen {
    pub(super) fn side_ui(
        &mut self,
        ui: &mut Ui,
        height: f32,
        shared: &Shared,
        tone: &mut ToneMeter,
    ) {
        let tabs = [
            (Tab::Fields, "Fields in words"),
            (Tab::Spectrum, "Spectrum"),
            (Tab::Tone, "Tone"),
        ];
        kit::segmented(ui, &mut self.tab, tabs);
        ui.set_min_height(height);
        let heard = self
            .scope
            .shown()
            .and_then(|capture| capture.message.as_ref());
        match self.tab {
            Tab::Spectrum if self.spectrum.is_empty() => {
                kit::empty_state(
                    ui,
                    Icon::AudioLines,
                    "No audio yet",
                    "The two tones of a call show here.",
                );
            }
            Tab::Spectrum => {
                self.spectrum.ui(
                    ui,
                    height,
                    &heard.map_or(markers(Band::Vhf).into(), |message| message.markers()),
                );
            }
            Tab::Tone => tone.ui(ui, shared),
            Tab::Fields => {
                let area = kit::scroll_area(height).auto_shrink(false);
                match &shared.sound.status().arriving {
                    Some(message) if !self.scope.is_held() => {
                        navtex::arriving_ui(ui, message, height)
                    }
                    _ => drop(area.show(ui, |ui| self.fields_ui(ui))),
                }
            }
        }
    }

    fn fields_ui(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 4.0;
        let is_call = self.scope.shown().is_some_and(|it| it.message.is_some());
        let stations = &self.calls.names.stations;
        kit::facts(
            ui,
            self.scope.fields().map(|(name, value)| {
                (name, stations.beside_identities(value).replace(") (", ", "))
            }),
        );
        match &self.unread {
            Some((unread, _)) => {
                kit::notice(ui, Status::Warning, unread.burst.to_string());
                if kit::button(Icon::ChartLine, "Show the unread burst").clicked(ui) {
                    self.show_unread();
                    self.scope.hold(true);
                }
            }
            None if is_call => {}
            None => kit::empty_state(
                ui,
                Icon::List,
                "No call chosen",
                "Choose a call in the log to read its fields.",
            ),
        }
    }
}
