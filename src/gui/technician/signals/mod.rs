//! Signals that are not calls: the alarms, the distress procedures, direct printing and calibration.

mod printing;
mod procedures;
mod recipe;

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use eframe::egui::{Context, Ui};

use super::file_dialogs::FileDialogs;
use super::handoff::{Handoff, Named};
use super::listen::listen_button;
use super::player::Player;
use super::spectrum::Spectrum;
use super::tone::ToneMeter;
use crate::dsp::Clip;
use crate::gate::Play;
use crate::gui::kit::{self, Field, Icon, Latest};
use crate::gui::scope::{Capture, Scope};
use crate::gui::shared::Shared;
use crate::gui::sound::level_field;
use crate::gui::theme::{self, Status};
use crate::service::message_log::Recorder;
use crate::service::sound::Sound;

use crate::signals::dsc::Band;
use crate::signals::morse::{self, MorseSpeed};
use crate::signals::tones::{Calibration, LENGTH_S, alarm};
use printing::Printing;
use procedures::Procedures;
use recipe::Recipe;

/// The waterfall shows this much of the start, so that single tones can be told apart.
const SPECTRUM_S: f64 = 3.0;
/// It leaves room for the rows of a message.
const PRINTING_HEIGHT: f32 = 250.0;
const CLOSE_UP_S: f64 = 0.012;
const PREVIEW_HEIGHT: RangeInclusive<f32> = 170.0..=380.0;

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    TwoTone,
    Telegraph,
    Procedures,
    Printing,
    Calibration,
}

pub struct Signals {
    tab: Tab,
    two_tone_s: f64,
    telegraph_hz: f64,
    calibration: Calibration,
    calibration_band: Band,
    calibration_s: f64,
    procedures: Procedures,
    printing: Printing,
    rendering: Latest<Recipe, Result<Arc<Capture>, String>>,
    scope: Scope,
    spectrum: Spectrum,
    pub player: Player,
}

impl Default for Signals {
    fn default() -> Self {
        Self {
            tab: Tab::TwoTone,
            two_tone_s: alarm::DEFAULT_LENGTH_S,
            telegraph_hz: MorseSpeed::default().pitch_hz,
            calibration: Calibration::Y,
            calibration_band: Band::Vhf,
            calibration_s: 10.0,
            procedures: Procedures::default(),
            printing: Printing::default(),
            rendering: Latest::default(),
            scope: Scope::new("The signal shows here.", &[]),
            spectrum: Spectrum::default(),
            player: Player::default(),
        }
    }
}

impl Signals {
    /// Whether it shows the tone on the input.
    pub fn wants_samples(&self) -> bool {
        self.tab == Tab::Calibration
    }

    pub fn ui(
        &mut self,
        ui: &mut Ui,
        shared: &Shared,
        dialogs: &mut FileDialogs,
        tone: &mut ToneMeter,
    ) {
        let tabs = [
            Tab::TwoTone,
            Tab::Telegraph,
            Tab::Procedures,
            Tab::Printing,
            Tab::Calibration,
        ];
        kit::segmented(ui, &mut self.tab, tabs.map(|tab| (tab, tab.title())));
        ui.add_space(4.0);
        if self.tab == Tab::Procedures {
            self.procedures.follow_job(shared);
            return kit::columns(ui, &[1.0, 1.0], |ui, column| match column {
                0 => self.procedure_ui(ui, &shared.sound, dialogs),
                _ => kit::card(ui, "Prompt card", |ui| self.procedures.card_ui(ui)),
            });
        }
        kit::card(ui, "", |ui| {
            match self.tab {
                Tab::Printing => self.printing.form_ui(ui),
                _ => self.form_ui(ui, &shared.sound),
            }
            self.actions(ui, &shared.sound, dialogs);
        });
        let height = (kit::height_left(ui) - 4.0 * theme::GAP)
            .clamp(*PREVIEW_HEIGHT.start(), *PREVIEW_HEIGHT.end());
        let widths: &[f32] = match self.tab {
            Tab::Printing => &[1.0],
            Tab::Calibration => &[1.2, 1.0, 1.0],
            _ => &[1.6, 1.0],
        };
        kit::columns(ui, widths, |ui, column| match column {
            0 if self.tab == Tab::Printing => {
                kit::card(ui, "", |ui| self.scope.ui(ui, height.max(PRINTING_HEIGHT)))
            }
            0 => kit::card(ui, "Waveform", |ui| self.scope.ui(ui, height)),
            2 => {
                let listen = |ui: &mut Ui| listen_button(ui, &shared.sound);
                kit::card_with(ui, "Tone on the input", listen, |ui| tone.ui(ui, shared));
            }
            _ => kit::card(ui, "Spectrum, and the start as a waterfall", |ui| {
                self.spectrum.ui(ui, height, &self.markers())
            }),
        });
    }

    fn procedure_ui(&mut self, ui: &mut Ui, sound: &Sound, dialogs: &mut FileDialogs) {
        kit::card(ui, "", |ui| {
            self.procedures.form_ui(ui);
            self.actions(ui, sound, dialogs);
        });
        kit::card(ui, "What sounds", |ui| {
            self.scope.display(ui, *PREVIEW_HEIGHT.start())
        });
    }

    fn form_ui(&mut self, ui: &mut Ui, sound: &Sound) {
        kit::note(ui, self.tab.description());
        let field = |label| Field::new(label).width(110.0);
        kit::row(ui, |ui| match self.tab {
            Tab::TwoTone => field("Length").number(ui, &mut self.two_tone_s, LENGTH_S, " s"),
            Tab::Telegraph => {
                field("Pitch").number(ui, &mut self.telegraph_hz, morse::PITCH_HZ, " Hz")
            }
            Tab::Calibration | Tab::Procedures | Tab::Printing => {
                let signals = [
                    (Calibration::Y, "Mark (Y)"),
                    (Calibration::B, "Space (B)"),
                    (Calibration::Dots, "Dots"),
                ];
                Field::new("Signal")
                    .width(240.0)
                    .show(ui, |ui| kit::segmented(ui, &mut self.calibration, signals));
                super::band::band_field(ui, &mut self.calibration_band);
                field("Length").number(ui, &mut self.calibration_s, LENGTH_S, " s");
                level_field(ui, sound)
                    .on_hover_text("For all that ch70 plays, from the next Play on")
            }
        });
        if self.tab == Tab::TwoTone && !alarm::LAWFUL_LENGTH_S.contains(&self.two_tone_s) {
            kit::status_line(
                ui,
                Status::Warning,
                "A real alarm lasts 30 to 60 s. This length is only for testing.",
            );
        }
    }

    fn recipe(&self) -> Result<Recipe, String> {
        let tones = match self.tab {
            Tab::TwoTone => alarm::two_tone(self.two_tone_s).map_err(kit::sentence),
            Tab::Telegraph => alarm::telegraph(self.telegraph_hz).map_err(kit::sentence),
            Tab::Procedures => self.procedures.tones(),
            Tab::Printing => return self.printing.recipe(),
            Tab::Calibration => {
                return Ok(Recipe::Calibration {
                    signal: self.calibration,
                    band: self.calibration_band,
                    length_s: self.calibration_s,
                });
            }
        };
        tones.map(Recipe::Tones)
    }

    /// The part that says more than the whole would, where the whole is one level throughout.
    fn close_up(&self) -> Option<Range<f64>> {
        match self.tab {
            Tab::TwoTone => Some(
                alarm::TONE_LENGTH_S - CLOSE_UP_S / 2.0..alarm::TONE_LENGTH_S + CLOSE_UP_S / 2.0,
            ),
            Tab::Calibration => Some(0.0..CLOSE_UP_S),
            Tab::Telegraph | Tab::Procedures | Tab::Printing => None,
        }
    }

    fn markers(&self) -> Vec<(&'static str, f64)> {
        match self.tab {
            Tab::TwoTone => alarm::MARKERS.into(),
            Tab::Calibration => crate::signals::dsc::markers(self.calibration_band).into(),
            Tab::Telegraph | Tab::Procedures | Tab::Printing => Vec::new(),
        }
    }

    /// The signal of the form as it stands. `None` while it is being made.
    fn update(&mut self, ctx: &Context) -> Result<Option<Clip>, String> {
        let recipe = self.recipe().inspect_err(|_| self.scope.resume())?;
        if self.rendering.follow(ctx, &recipe, Recipe::render) {
            self.scope.resume();
            self.player.forget();
        }
        let Some(rendered) = self.rendering.output() else {
            return Ok(None);
        };
        let capture = rendered.as_ref()?;
        if self.scope.shown().is_none() {
            let start =
                &capture.samples[..capture.rate.samples(SPECTRUM_S).min(capture.samples.len())];
            self.spectrum.show(capture.rate, start);
            self.scope.show(Arc::clone(capture));
            if let Some(seconds) = self.close_up() {
                self.scope.look_at(seconds);
            }
        }
        Ok(self.rendering.is_current().then(|| capture.clip()))
    }

    fn actions(&mut self, ui: &mut Ui, sound: &Sound, dialogs: &mut FileDialogs) {
        let signal = self.update(ui.ctx());
        let blocked = match &signal {
            Ok(Some(_)) => None,
            Ok(None) => Some("The signal is being made."),
            Err(problem) => Some(problem.as_str()),
        };
        ui.horizontal_wrapped(|ui| {
            let is_played = self.player.button(ui, sound, "Play", blocked);
            let is_saved = kit::button(Icon::Save, "Save as WAV")
                .blocked(blocked)
                .clicked(ui);
            let is_measured = kit::button(Icon::Ruler, "Measure it")
                .blocked(blocked)
                .clicked(ui);
            let Ok(Some(clip)) = signal.clone() else {
                return;
            };
            ui.weak(format!("{} long", kit::duration(clip.seconds())));
            if is_played {
                self.player.play(sound, Play::new(clip));
            } else if is_saved {
                dialogs.save_wav(ui.ctx(), self.tab.file_name(), clip);
            } else if is_measured {
                Handoff::Measure(Named::new(self.tab.title(), clip, Recorder::None)).send(ui.ctx());
            }
        });
        if let Err(problem) = signal {
            kit::status_line(ui, Status::Info, problem);
        }
        self.player.outcome_ui(ui);
    }
}

impl Tab {
    fn title(self) -> &'static str {
        match self {
            Self::TwoTone => "Two-tone alarm",
            Self::Telegraph => "Radiotelegraph alarm",
            Self::Procedures => "Procedures",
            Self::Printing => "NAVTEX and telex",
            Self::Calibration => "Calibration",
        }
    }

    fn file_name(self) -> &'static str {
        match self {
            Self::TwoTone => "two-tone.wav",
            Self::Telegraph => "radiotelegraph-alarm.wav",
            Self::Procedures => "procedure.wav",
            Self::Printing => "direct-printing.wav",
            Self::Calibration => "calibration.wav",
        }
    }

    fn description(self) -> &'static str {
        match self {
            Self::TwoTone => {
                "The radiotelephone alarm of 80.317(b) and 80.221(c): 2200 Hz and 1300 Hz in turn, 250 ms each. Stop or Esc ends it at any moment, and it is ready again at once."
            }
            Self::Telegraph => {
                "The radiotelegraph alarm of 80.317(a): twelve dashes of 4 s, 1 s apart."
            }
            Self::Procedures | Self::Printing | Self::Calibration => {
                "Steady signals at the level of a call. On VHF set the deviation to 2.6 kHz with the mark (1300 Hz), and expect 4.2 kHz with the space (2100 Hz). Dots show the baud rate."
            }
        }
    }
}
