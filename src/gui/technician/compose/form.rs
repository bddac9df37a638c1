//! The call's own fields, as the user types them.

use std::collections::BTreeMap;

use eframe::egui::{Popup, Ui};

use crate::gui::kit::{self, Field, Icon};
use crate::gui::technician::band::band_field;
use crate::io::settings::Settings;
use crate::signals::dsc::field::notation::FieldError;
use crate::signals::dsc::field::{self, Key};
use crate::signals::dsc::frame::Frame;
use crate::signals::dsc::{Band, Call, CallDraft, CallType, Mmsi, formats};

const FIELD_WIDTH: f32 = 178.0;
const EXAMPLE_GROUP: &str = "036612345";

pub struct Form {
    band: Band,
    /// `None` for raw symbols, valid or not.
    call_type: Option<CallType>,
    /// Holds the fields that the form doesn't ask for.
    base: CallDraft,
    texts: BTreeMap<Key, String>,
    expansion: Vec<(Key, String)>,
    raw_symbols: String,
    /// To and From as they last agreed with the settings. `None` in a copy of another station's call.
    shared_identities: Option<[String; 2]>,
}

impl Default for Form {
    fn default() -> Self {
        Self {
            shared_identities: Some(
                [Mmsi::DEMO_OWN, Mmsi::DEMO_RECIPIENT].map(|it| it.to_string()),
            ),
            ..Self::of(&Call::test(Band::Vhf, Mmsi::DEMO_OWN, Mmsi::DEMO_RECIPIENT))
        }
    }
}

impl Form {
    pub fn of(call: &Call) -> Self {
        let call_type =
            Some(call.call_type()).filter(|call_type| CallType::ALL.contains(call_type));
        let bare = Call::from_symbols(call.band(), call.symbols());
        let base = CallDraft::of(bare.as_ref().unwrap_or(call));
        let texts = Key::CALL
            .into_iter()
            .filter_map(|key| Some((key, base.text(key)?.to_string())))
            .collect();
        let expansion = field::readable(call.expansion().unwrap_or_default());
        let expansion = field::expansion_fields(&expansion)
            .iter()
            .filter(|field| Key::EXPANSIONS.contains(&field.key))
            .filter_map(|field| Some((field.key, field.text()?.to_string())))
            .collect();
        Self {
            band: call.band(),
            call_type,
            base,
            texts,
            expansion,
            raw_symbols: spaced(call.symbols()),
            shared_identities: None,
        }
    }

    /// To is the radio on the bench and From the bench, as on every other page. Typing either in a
    /// test call sets it for them all.
    pub fn share_identities(&mut self, settings: &mut Settings) {
        let Some(agreed) = &mut self.shared_identities else {
            return;
        };
        let kept = [
            (Key::To, &mut settings.radio_mmsi),
            (Key::From, &mut settings.bench_mmsi),
        ];
        for ((key, kept), agreed) in kept.into_iter().zip(agreed) {
            let Some(text) = self.texts.get_mut(&key) else {
                continue;
            };
            let is_station = |text: &str| text.parse::<Mmsi>().is_ok_and(|it| !it.is_group());
            if is_station(kept) && kept != agreed {
                text.clone_from(kept);
                agreed.clone_from(kept);
            } else if self.call_type == Some(CallType::Test) && is_station(text) && text != agreed {
                kept.clone_from(text);
                agreed.clone_from(text);
            }
        }
    }

    /// The identity that the bench sends as.
    pub fn own_mmsi(&self) -> Option<Mmsi> {
        self.texts.get(&Key::From)?.parse().ok()
    }

    /// The frame to send, or what is wrong with the form.
    pub fn frame(&self) -> Result<Frame, String> {
        let Some(call_type) = self.call_type else {
            return raw_frame(self.band, &self.raw_symbols);
        };
        let blame = |key: Key| move |error: FieldError| format!("{}: {error}", key.label());
        let mut draft = self.base.clone();
        for key in call_type.inputs(self.band) {
            if let Some(text) = self.texts.get(&key) {
                draft.set(key, text).map_err(blame(key))?;
            }
        }
        for (key, text) in &self.expansion {
            draft.expand(*key, text).map_err(blame(*key))?;
        }
        draft
            .build()
            .map(|call| call.frame())
            .map_err(kit::sentence)
    }

    pub fn ui(&mut self, ui: &mut Ui) {
        kit::row(ui, |ui| self.kind_ui(ui));
        kit::row(ui, |ui| match self.call_type {
            Some(call_type) => {
                for key in call_type.inputs(self.band) {
                    if let Some(text) = self.texts.get_mut(&key) {
                        input(ui, self.band, key, text);
                    }
                }
                for (key, text) in &mut self.expansion {
                    input(ui, self.band, *key, text);
                }
            }
            None => self.raw_ui(ui),
        });
    }

    fn kind_ui(&mut self, ui: &mut Ui) {
        let (mut band, mut call_type) = (self.band, self.call_type);
        let types = CallType::ALL
            .into_iter()
            .filter(|each| each.is_on(self.band) || Some(*each) == self.call_type);
        let types = types
            .map(|each| (Some(each), each.name()))
            .chain([(None, "Raw symbols")]);
        Field::new("Type of call")
            .width(250.0)
            .choice(ui, &mut call_type, types);
        band_field(ui, &mut band);
        if self.call_type.is_some() {
            Field::new("M.821")
                .width(120.0)
                .show(ui, |ui| self.expansion_menu(ui));
        }
        if (band, call_type) != (self.band, self.call_type) {
            self.change(band, call_type);
        }
    }

    fn expansion_menu(&mut self, ui: &mut Ui) {
        let button = kit::button(Icon::ListPlus, "Expansion").show(ui);
        Popup::menu(&button).show(|ui| {
            for key in Key::EXPANSIONS {
                let mut is_there = self.expansion.iter().any(|(each, _)| *each == key);
                if ui.checkbox(&mut is_there, key.label()).changed() {
                    self.expansion.retain(|(each, _)| *each != key);
                    self.expansion
                        .extend(is_there.then(|| (key, key.example().into())));
                }
            }
        });
    }

    /// Starts another type of call, and keeps what was typed that still means the same.
    fn change(&mut self, band: Band, call_type: Option<CallType>) {
        if let (Some(_), Ok(frame)) = (self.call_type, self.frame()) {
            self.raw_symbols = spaced(frame.call.symbols());
        }
        self.band = band;
        self.call_type = match call_type {
            Some(each) if !each.is_on(band) => Some(CallType::Test),
            other => other,
        };
        let Some(call_type) = self.call_type else {
            return;
        };
        self.base = CallDraft::new(call_type, band);
        for key in call_type.inputs(band) {
            let is_kept = key.is_identity()
                || matches!(
                    key,
                    Key::Nature | Key::Position | Key::Time | Key::Area | Key::Phone
                );
            let usual = self.base.text(key).filter(|_| !is_kept);
            let text = usual.map_or_else(|| key.example().into(), |text| text.to_string());
            if !is_kept || !self.texts.contains_key(&key) {
                self.texts.insert(key, text);
            }
        }
        self.match_example_address(call_type);
    }

    /// An address that the user didn't type follows the type: a group's or a ship's.
    fn match_example_address(&mut self, call_type: CallType) {
        let ship = Mmsi::DEMO_OWN.to_string();
        let is_to_group = matches!(
            call_type,
            CallType::Group | CallType::RelayToGroup | CallType::RelayAcknowledgementToGroup
        );
        let examples = [ship.as_str(), EXAMPLE_GROUP];
        if let Some(to) = self.texts.get_mut(&Key::To)
            && examples.contains(&to.as_str())
        {
            *to = if is_to_group { EXAMPLE_GROUP } else { &ship }.to_owned();
        }
    }

    fn raw_ui(&mut self, ui: &mut Ui) {
        Field::new("Symbols")
            .width(ui.available_width())
            .note(
                "From the first format specifier to the end of sequence. The error check is added.",
            )
            .error(raw_frame(self.band, &self.raw_symbols).err())
            .text(ui, &mut self.raw_symbols);
    }
}

fn input(ui: &mut Ui, band: Band, key: Key, text: &mut String) {
    let label = match (key, band) {
        (Key::Receive, Band::Vhf) => field::WORKING_CHANNEL,
        _ => key.label(),
    };
    let field = Field::new(label).width(FIELD_WIDTH).hint(key.example());
    if key.choices().iter().any(|code| code.name == text) {
        field.choice(
            ui,
            text,
            key.choices()
                .iter()
                .map(|code| (code.name.to_owned(), kit::sentence(code.words))),
        );
        return;
    }
    let field = match text.parse::<Mmsi>() {
        Ok(mmsi) if key.is_identity() => field.note(kit::sentence(mmsi.description())),
        _ => field.error(CallDraft::empty(band).set(key, text).err()),
    };
    field.checked_text(ui, text);
}

fn raw_frame(band: Band, text: &str) -> Result<Frame, String> {
    let symbols = formats::parse_symbols(text).map_err(kit::sentence)?;
    Frame::new(band, &symbols).map_err(kit::sentence)
}

pub fn spaced(symbols: &[u8]) -> String {
    symbols
        .iter()
        .map(u8::to_string)
        .collect::<Vec<_>>()
        .join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_type_starts_as_a_call_of_that_type_and_reopens_unchanged() {
        let mut form = Form::default();
        for band in [Band::Vhf, Band::Hf] {
            for call_type in CallType::ALL.into_iter().filter(|each| each.is_on(band)) {
                form.change(band, Some(call_type));
                form.expansion =
                    Key::EXPANSIONS.map(|key| (key, key.example().into()))[..3].to_vec();
                let frame = form
                    .frame()
                    .unwrap_or_else(|error| panic!("{call_type:?}: {error}"));
                let call = Call::from_symbols(band, frame.call.symbols()).unwrap();
                assert_eq!(call.call_type(), call_type);
                let call = call
                    .with_expansion(frame.expansion.as_ref().unwrap().symbols())
                    .unwrap();
                assert_eq!(Form::of(&call).frame(), Ok(frame));
            }
        }
    }
}
