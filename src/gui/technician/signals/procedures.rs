//! The distress procedures: their details, and the prompt card that is filled in from them.

use eframe::egui::{Label, RichText, Ui};

use crate::gui::kit::{self, Field, Icon};
use crate::gui::shared::Shared;
use crate::gui::technician::job::JobFollower;
use crate::gui::theme;
use crate::signals::morse::distress_script::{
    self, Details, Mode, Procedure, ScriptAction, ScriptStep,
};
use crate::signals::morse::{self, MorseSpeed};
use crate::signals::tones::Tones;

const FIELD_WIDTH: f32 = 160.0;

pub struct Procedures {
    procedure: Procedure,
    mode: Mode,
    details: Details,
    keying: MorseSpeed,
    has_optional_steps: bool,
    /// The one step to sound, if not all.
    only_step: Option<usize>,
    job: JobFollower,
}

impl Default for Procedures {
    fn default() -> Self {
        Self {
            procedure: Procedure::Distress,
            mode: Mode::Telephone,
            details: Details::default(),
            keying: MorseSpeed::default(),
            has_optional_steps: true,
            only_step: None,
            job: JobFollower::default(),
        }
    }
}

impl Procedures {
    pub fn follow_job(&mut self, shared: &Shared) {
        let details = &mut self.details;
        let fields = [
            &mut details.vessel,
            &mut details.call_sign,
            &mut details.mmsi,
        ];
        self.job.fill(shared, fields);
    }

    fn steps(&self) -> Vec<ScriptStep> {
        let mut steps = self.procedure.steps(self.mode, &self.details);
        steps.retain(|step| self.has_optional_steps || !step.is_optional);
        steps
    }

    pub fn tones(&self) -> Result<Tones, String> {
        let steps = self.steps();
        let chosen = self
            .only_step
            .and_then(|index| steps.get(index..=index))
            .unwrap_or(&steps);
        let tones = distress_script::tones(chosen, self.keying).map_err(kit::sentence)?;
        if tones == Tones::default() {
            Err("This is all spoken: read it from the card.".into())
        } else {
            Ok(tones)
        }
    }

    pub fn form_ui(&mut self, ui: &mut Ui) {
        let before = (self.procedure, self.mode, self.has_optional_steps);
        kit::row(ui, |ui| {
            Field::new("Procedure").width(240.0).choice(
                ui,
                &mut self.procedure,
                Procedure::ALL.map(|each| (each, each.title())),
            );
            let modes = [(Mode::Telephone, "Voice"), (Mode::Telegraph, "Morse")];
            Field::new("By")
                .width(118.0)
                .show(ui, |ui| kit::segmented(ui, &mut self.mode, modes));
            if self.mode == Mode::Telegraph {
                Field::new("Words a minute").width(100.0).number(
                    ui,
                    &mut self.keying.words_per_minute,
                    morse::WORDS_PER_MINUTE,
                    "",
                );
                Field::new("Pitch").width(80.0).number(
                    ui,
                    &mut self.keying.pitch_hz,
                    morse::PITCH_HZ,
                    " Hz",
                );
            }
        });
        kit::row(ui, |ui| self.details_ui(ui));
        if self.procedure != Procedure::Acknowledgement {
            ui.checkbox(
                &mut self.has_optional_steps,
                "With the steps that may be left out when time is short",
            );
        }
        if before != (self.procedure, self.mode, self.has_optional_steps) {
            self.only_step = None;
        }
    }

    fn details_ui(&mut self, ui: &mut Ui) {
        let details = &mut self.details;
        let is_own = self.procedure == Procedure::Distress;
        let is_reply = self.procedure == Procedure::Acknowledgement;
        let mut ask = |label, hint, text| {
            let field = Field::new(label).width(FIELD_WIDTH);
            field.hint(hint).text(ui, text);
        };
        ask("Vessel", "From the job", &mut details.vessel);
        ask("Call sign", "WXY1234", &mut details.call_sign);
        if !is_own {
            let hint = "Its call sign or name";
            ask("Station in distress", hint, &mut details.casualty);
        } else if self.mode == Mode::Telephone {
            ask("MMSI", "From the job", &mut details.mmsi);
        }
        ask("Position", "47 36N 122 20W", &mut details.position);
        if is_reply {
            ask("Speed", "8 knots", &mut details.speed);
            ask("Time to arrive", "40 minutes", &mut details.time_to_arrive);
        } else {
            ask("Nature of distress", "Flooding", &mut details.nature);
            ask("Help wanted", "Need pumps", &mut details.assistance);
        }
    }

    pub fn card_ui(&mut self, ui: &mut Ui) {
        kit::note(ui, self.procedure.when());
        for (index, step) in self.steps().iter().enumerate() {
            ui.separator();
            ui.horizontal_wrapped(|ui| self.step_title(ui, index, step));
            let words = step.action.to_string();
            let text = match step.action {
                _ if is_spoken(step) => RichText::new(words).font(theme::strong(theme::BODY + 2.5)),
                ScriptAction::Words { .. } => RichText::new(words.replace('\n', "  ")).monospace(),
                _ => RichText::new(words),
            };
            ui.add(Label::new(text).wrap());
        }
    }

    fn step_title(&mut self, ui: &mut Ui, index: usize, step: &ScriptStep) {
        let optional = if step.is_optional {
            ", may be left out"
        } else {
            ""
        };
        let verb = if is_spoken(step) { "Say: " } else { "" };
        ui.label(
            RichText::new(format!("{}. {verb}{}", index + 1, step.title))
                .color(theme::tokens(ui.ctx()).accent),
        );
        ui.weak(format!("{}{optional}", step.clause));
        if self.mode == Mode::Telegraph && step.action != ScriptAction::Wait {
            let is_only = self.only_step == Some(index);
            let only = kit::button(Icon::Focus, "Only this")
                .named(format!("Sound only step {}", index + 1));
            if only.quiet().selected(is_only).clicked(ui) {
                self.only_step = (!is_only).then_some(index);
            }
        }
    }
}

fn is_spoken(step: &ScriptStep) -> bool {
    matches!(step.action, ScriptAction::Words { mode, .. } if mode == Mode::Telephone)
}
