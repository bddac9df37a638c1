//! Where the log's names for stations come from, and the dialog that gives one.

use std::collections::BTreeMap;

use eframe::egui::{Context, Key};

use crate::gui::kit::{self, Field, Icon};
use crate::gui::shared::Shared;
use crate::service::message_log::Stations;
use crate::signals::dsc::Mmsi;

const MAX_NAME_CHARS: usize = 40;

#[derive(Default)]
pub struct Names {
    pub stations: Stations,
    /// What `stations` was made from.
    forms: [(String, String); 3],
    fleet: BTreeMap<Mmsi, String>,
    given: BTreeMap<String, String>,
    /// The station that is being named, and what has been typed.
    naming: Option<(Mmsi, String)>,
}

impl Names {
    /// Returns whether they have changed. A later source of names overrules an earlier.
    pub fn follow(&mut self, shared: &Shared) -> bool {
        let settings = &shared.settings;
        let forms = [
            (&settings.radio_mmsi, "Radio under test"),
            (&settings.bench_mmsi, "Bench"),
            (&shared.job.mmsi, &shared.job.vessel),
        ];
        let forms = forms.map(|(mmsi, name)| (mmsi.clone(), name.to_owned()));
        if (&forms, &shared.fleet, &settings.stations) == (&self.forms, &self.fleet, &self.given) {
            return false;
        }
        (self.forms, self.fleet, self.given) =
            (forms, shared.fleet.clone(), settings.stations.clone());
        let typed = |(mmsi, name): (&String, _)| Some((mmsi.parse::<Mmsi>().ok()?, name));
        let forms = self
            .forms
            .iter()
            .map(|(mmsi, name)| (mmsi, name))
            .filter_map(typed);
        let fleet = self.fleet.iter().map(|(&mmsi, name)| (mmsi, name));
        self.stations = Stations::default();
        for (mmsi, name) in forms
            .chain(fleet)
            .chain(self.given.iter().filter_map(typed))
        {
            self.stations.name(mmsi, name);
        }
        true
    }

    pub fn ask(&mut self, mmsi: Mmsi) {
        self.naming = Some((mmsi, self.stations.get(mmsi).unwrap_or_default().into()));
    }

    pub fn dialog(&mut self, ctx: &Context, given: &mut BTreeMap<String, String>) {
        let Some((mmsi, typed)) = &mut self.naming else {
            return;
        };
        let (mut is_kept, mut is_canceled) = (false, false);
        let is_dismissed = kit::dialog(ctx, "Name this station", |ui| {
            ui.label(format!("{mmsi}: {}", mmsi.description()));
            let field = Field::new("Station's name")
                .width(280.0)
                .note("Leave it empty to forget a name that you gave.");
            let response = field.text(ui, typed);
            is_kept = response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            if ui.memory(|memory| memory.focused().is_none()) && !is_kept {
                response.request_focus();
            }
            ui.horizontal(|ui| {
                is_kept |= kit::button(Icon::Check, "Keep the name")
                    .primary()
                    .clicked(ui);
                is_canceled = kit::button(Icon::X, "Cancel").clicked(ui);
            });
        });
        if is_kept {
            let name: String = typed.trim().chars().take(MAX_NAME_CHARS).collect();
            given.remove(&mmsi.to_string());
            given.extend((!name.is_empty()).then(|| (mmsi.to_string(), name)));
            ctx.request_repaint();
        }
        self.naming
            .take_if(|_| is_kept || is_canceled || is_dismissed);
    }
}
