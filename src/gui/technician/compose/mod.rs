//! The composer: any call, with faults on purpose, shown as it would be heard.

mod faults;
mod form;

use std::sync::Arc;

use eframe::egui::{Context, Label, RichText, Ui};

use super::desk::{self, Desk, Handoff, Named, Recorder};
use super::latest::Latest;
use super::player::Player;
use crate::bench::sound::{Clip, Destination, Event, Play, Sound};
use crate::dsc::frame::Block;
use crate::dsc::{Call, Frame, Mmsi};
use crate::gui::kit::{self, Icon, Status};
use crate::gui::scope::{Capture, Scope};
use crate::gui::{Shared, theme};
use crate::modem::{Receiver, SampleRate};
use crate::signal::{Faults, SignalError};
use form::Form;

const RATE: SampleRate = SampleRate::DEFAULT;
/// Silence, or noise, on each side of the call.
const MARGIN_S: f64 = 0.1;
const MIN_SCOPE_HEIGHT: f32 = 250.0;

pub struct Composer {
    form: Form,
    faults: Faults,
    rendering: Latest<(Frame, Faults), Result<Rendered, SignalError>>,
    rendered: Option<Result<Rendered, SignalError>>,
    /// The user has asked to play what is being rendered.
    is_play_due: bool,
    scope: Scope,
    player: Player,
}

struct Rendered {
    /// The gate is given the faultless call, and adds the faults itself.
    play: Play,
    /// With its faults, and what the receiver made of it.
    capture: Arc<Capture>,
}

impl Default for Composer {
    fn default() -> Self {
        Self {
            form: Form::default(),
            faults: Faults::default(),
            rendering: Latest::default(),
            rendered: None,
            is_play_due: false,
            scope: Scope::new("The call shows here once the form is complete."),
            player: Player::default(),
        }
    }
}

pub fn takes_an_answer(call: &Call) -> bool {
    call.answer(Mmsi::DEMO_OWN).is_some()
}

impl Composer {
    pub fn edit(&mut self, call: &Call) {
        self.form = Form::of(call);
        self.faults = Faults::default();
    }

    /// A radio on the bench takes an answer only from the station that it called. On the air the
    /// bench never speaks as another station.
    pub fn answer(&mut self, call: &Call, shared: &mut Shared) {
        let is_on_air = shared.sound.status().destination == Some(Destination::Antenna);
        let called = call.to().filter(|to| !is_on_air && !to.is_group());
        match called
            .or(self.form.own_mmsi())
            .and_then(|own| call.answer(own))
        {
            Some(answer) => {
                self.edit(&answer);
                self.is_play_due = true;
            }
            None => shared
                .alerts
                .warning("Type the bench's own MMSI under From, then answer again."),
        }
    }

    pub fn on_sound(&mut self, event: &Event) {
        self.player.on_sound(event);
    }

    /// Drops a request to play that has not yet reached the gate.
    pub fn cancel(&mut self) {
        self.is_play_due = false;
    }

    pub fn ui(&mut self, ui: &mut Ui, sound: &Sound, desk: &mut Desk) {
        kit::heading(
            ui,
            "Compose",
            "Make any call, spoil it on purpose, and see how a receiver reads it.",
        );
        let frame = self.form.frame();
        kit::columns(ui, &[1.15, 1.0], |ui, column| match column {
            0 => kit::card(ui, "", |ui| self.form.ui(ui)),
            _ => kit::card(ui, "", |ui| {
                faults::ui(ui, &mut self.faults, frame.as_ref().ok())
            }),
        });
        let frame = self.form.frame();
        self.keep_up(ui.ctx(), frame.as_ref().ok(), sound);
        let bottom = ui.cursor().top() + desk::height_left(ui) - theme::GAP;
        kit::card(ui, "", |ui| {
            let problem = frame
                .as_ref()
                .err()
                .cloned()
                .or_else(|| self.rendered.as_ref()?.as_ref().err().map(kit::sentence));
            ui.horizontal_wrapped(|ui| self.actions(ui, sound, desk, problem.as_deref()));
            self.player.outcome_ui(ui);
            match (problem, &frame) {
                (Some(problem), _) => drop(kit::status_line(ui, Status::Bad, problem)),
                (None, frame) => frame.iter().for_each(|frame| symbols(ui, frame)),
            }
            if self
                .scope
                .shown()
                .is_some_and(|capture| capture.heard.is_none())
            {
                kit::status_line(
                    ui,
                    Status::Warning,
                    "The receiver finds no call in this audio.",
                );
            }
            self.scope
                .ui(ui, (bottom - ui.cursor().top()).max(MIN_SCOPE_HEIGHT));
        });
    }

    fn keep_up(&mut self, ctx: &Context, frame: Option<&Frame>, sound: &Sound) {
        let Some(frame) = frame else {
            self.scope.resume();
            return self.cancel();
        };
        if let Some(rendered) =
            self.rendering
                .follow(ctx, &(frame.clone(), self.faults.clone()), render)
        {
            self.rendered = Some(rendered);
            self.player.forget();
        }
        let Some(Ok(rendered)) = &self.rendered else {
            self.is_play_due &= !self.rendering.is_current();
            return self.scope.resume();
        };
        if !self
            .scope
            .shown()
            .is_some_and(|shown| Arc::ptr_eq(shown, &rendered.capture))
        {
            self.scope.revise(Arc::clone(&rendered.capture));
        }
        if self.rendering.is_current() && std::mem::take(&mut self.is_play_due) {
            self.player.play(sound, rendered.play.clone());
        }
    }

    fn actions(&mut self, ui: &mut Ui, sound: &Sound, desk: &mut Desk, problem: Option<&str>) {
        if self.player.button(ui, sound, "Play", problem) {
            self.is_play_due = true;
            ui.ctx().request_repaint();
        }
        let shown = self.scope.shown().filter(|_| self.rendering.is_current());
        let mut button = |icon, text| {
            let is_clicked = kit::button(icon, text).blocked(problem).clicked(ui);
            let capture = shown.filter(|_| is_clicked)?;
            let clip = Clip {
                rate: capture.rate,
                samples: Arc::clone(&capture.samples),
            };
            Some(Named {
                name: "Composer".into(),
                clip,
                recorder: Recorder::None,
            })
        };
        let saved = button(Icon::Save, "Save as WAV");
        let measured = button(Icon::Ruler, "Measure it").map(Handoff::Measure);
        let logged = button(Icon::ListPlus, "Read it into the log").map(Handoff::Log);
        desk.handoff = measured.or(logged);
        if let Some(Named { clip, .. }) = saved {
            desk.save_wav(ui.ctx(), "call.wav", clip);
        }
    }
}

fn symbols(ui: &mut Ui, frame: &Frame) {
    let block = |block: &Block| format!("{}, check {}", form::spaced(block.symbols()), block.ecc);
    let expansion = frame
        .expansion
        .as_ref()
        .map(|each| format!("; then {}", block(each)));
    let text = format!(
        "Symbols {}{}",
        block(&frame.call),
        expansion.unwrap_or_default()
    );
    ui.add(
        Label::new(RichText::new(text).monospace())
            .wrap()
            .selectable(true),
    );
}

fn render((frame, faults): &(Frame, Faults)) -> Result<Rendered, SignalError> {
    let samples = faults.render(frame, RATE, MARGIN_S)?;
    let heard = Receiver::decode(RATE, Some(frame.band), &samples)
        .into_iter()
        .next();
    let mut play = Play::new(Clip::new(RATE, Faults::default().render(frame, RATE, 0.0)?));
    play.faults = (!faults::are_none(faults)).then(|| faults.clone());
    Ok(Rendered {
        play,
        capture: Arc::new(Capture::new(RATE, 0, samples.into(), heard)),
    })
}
