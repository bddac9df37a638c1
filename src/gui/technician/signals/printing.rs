//! The form for a NAVTEX message, a text in mode B, or mode A's call.

use eframe::egui::{TextEdit, TextStyle, Ui};

use super::recipe::Recipe;
use crate::gui::kit::{self, Field};
use crate::gui::technician::compose::faults;
use crate::signals::dsc::Mmsi;
use crate::signals::nbdp::{MAX_TEXT_CHARACTERS, NavtexId, Sending, Transmission};

const TEXT_HEIGHT: f32 = 58.0;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Navtex,
    ToAll,
    Selective,
    Call,
}

pub struct Printing {
    kind: Kind,
    id: NavtexId,
    to: String,
    text: String,
    sending: Sending,
}

impl Default for Printing {
    fn default() -> Self {
        Self {
            kind: Kind::Navtex,
            id: NavtexId {
                station: 'X',
                subject: 'A',
                serial: 0,
            },
            to: Mmsi::DEMO_OWN.to_string(),
            text: "TEST MESSAGE. NOT FOR NAVIGATION.\n0123456789".into(),
            sending: Sending::default(),
        }
    }
}

impl Printing {
    pub fn form_ui(&mut self, ui: &mut Ui) {
        kit::row(ui, |ui| {
            let kinds = [
                (Kind::Navtex, "NAVTEX message"),
                (Kind::ToAll, "Mode B, to all"),
                (Kind::Selective, "Mode B, selective"),
                (Kind::Call, "Mode A, call only"),
            ];
            Field::new("Kind")
                .width(170.0)
                .choice(ui, &mut self.kind, kinds);
            match self.kind {
                Kind::Navtex => self.id_ui(ui),
                Kind::ToAll => {}
                Kind::Selective | Kind::Call => Field::new("To")
                    .hint("MMSI, or 4 or 5 digits")
                    .width(190.0)
                    .checked_text(ui, &mut self.to),
            }
            Field::new("Center").width(90.0).number(
                ui,
                &mut self.sending.center_hz,
                Sending::CENTER_HZ,
                " Hz",
            );
        });
        if self.kind != Kind::Call {
            // One more than the limit, so that a longer paste is refused and not cut short.
            let text = TextEdit::multiline(&mut self.text).char_limit(MAX_TEXT_CHARACTERS + 1);
            let text = text
                .font(TextStyle::Monospace)
                .desired_rows(2)
                .desired_width(f32::INFINITY);
            Field::new("Text")
                .width(ui.available_width())
                .show(ui, |ui| {
                    kit::scroll_area(TEXT_HEIGHT)
                        .show(ui, |ui| ui.add(text).accessible_name("Text"));
                });
        }
        kit::row(ui, |ui| {
            if self.kind != Kind::Call {
                Field::new("Corrupt")
                    .width(82.0)
                    .number(
                        ui,
                        &mut self.sending.spoiled_percent,
                        Sending::SPOILED_PERCENT,
                        " %",
                    )
                    .on_hover_text(
                        "The share of the text's characters that is unreadable in both copies",
                    );
            }
            faults::offsets(ui, &mut self.sending.faults);
            Field::new(" ").named("Noise").width(220.0).show(ui, |ui| {
                ui.horizontal(|ui| faults::noise_ui(ui, &mut self.sending.faults));
            });
        });
    }

    fn id_ui(&mut self, ui: &mut Ui) {
        let stations = ('A'..='Z').map(|letter| (letter, letter.to_string()));
        Field::new("Station")
            .width(70.0)
            .choice(ui, &mut self.id.station, stations);
        let named = |subject| {
            (
                subject,
                format!(
                    "{subject}: {}",
                    NavtexId { subject, ..self.id }.subject_name()
                ),
            )
        };
        let subjects: Vec<_> = ('A'..='Z').map(named).collect();
        Field::new("Subject")
            .width(250.0)
            .choice(ui, &mut self.id.subject, subjects);
        Field::new("Number")
            .width(70.0)
            .number(ui, &mut self.id.serial, 0..=99, "")
            .on_hover_text("A receiver prints number 0 every time, and any other only once");
    }

    pub fn recipe(&self) -> Result<Recipe, String> {
        let to = || self.to.parse().map_err(kit::sentence);
        let transmission = match self.kind {
            Kind::Navtex => Transmission::navtex(self.id, &self.text),
            Kind::ToAll => Transmission::fec(None, &self.text),
            Kind::Selective => Transmission::fec(Some(to()?), &self.text),
            Kind::Call => Ok(Transmission::arq_call(to()?)),
        };
        Ok(Recipe::Printing(
            transmission.map_err(kit::sentence)?,
            self.sending.clone(),
        ))
    }
}
