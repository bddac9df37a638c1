//! The composer: any call, with faults on purpose, shown as it would be heard.

pub(super) mod faults;
mod form;
mod reply;

use std::sync::Arc;

use eframe::egui::{Context, Label, RichText, Ui};

use super::file_dialogs::FileDialogs;
use super::handoff::{Handoff, Named};
use super::player::Player;
use crate::dsp::Clip;
use crate::dsp::rate::SampleRate;
use crate::gate::Play;
use crate::gui::kit::{self, Icon, Latest};
use crate::gui::scope::{Capture, Scope};
use crate::gui::shared::Shared;
use crate::gui::theme::{self, Status};
use crate::service::message_log::Recorder;
use crate::service::sound::{Sound, SoundCommand, SoundEvent, policy};
use crate::signals::dsc::frame::{Block, Frame};
use crate::signals::dsc::{Call, FaultError, Faults, Mmsi, ROWS, Receiver};
use form::Form;
use reply::Reply;

const RATE: SampleRate = SampleRate::DEFAULT;
/// Silence, or noise, on each side of the call.
const MARGIN_S: f64 = 0.1;
const MIN_SCOPE_HEIGHT: f32 = 250.0;

pub struct Composer {
    form: Form,
    faults: Faults,
    rendering: Latest<(Frame, Faults), Result<Rendered, FaultError>>,
    /// It waits for the call to be rendered as the form now has it.
    due: Option<Action>,
    scope: Scope,
    player: Player,
    reply: Option<Reply>,
}

#[derive(Clone, Copy)]
enum Action {
    Play,
    Save,
    Measure,
    Log,
}

struct Rendered {
    /// The gate is given the faultless call, and adds the faults itself.
    play: Play,
    /// The call, if it asks for an acknowledgement.
    asking: Option<Call>,
    /// With its faults, and what the receiver made of it.
    capture: Arc<Capture>,
}

impl Default for Composer {
    fn default() -> Self {
        Self {
            form: Form::default(),
            faults: Faults::default(),
            rendering: Latest::default(),
            due: None,
            scope: Scope::new("The call shows here once the form is complete.", &ROWS),
            player: Player::default(),
            reply: None,
        }
    }
}

pub fn takes_an_answer(call: &Call) -> bool {
    call.answer(Mmsi::DEMO_OWN).is_some()
}

impl Composer {
    pub fn on_sound(&mut self, event: &SoundEvent) {
        self.player.on_sound(event);
        if let Some(reply) = &mut self.reply {
            reply.on_sound(event);
        }
    }

    pub fn edit(&mut self, call: &Call) {
        self.form = Form::of(call);
        self.faults = Faults::default();
    }

    pub fn answer(&mut self, call: &Call, shared: &mut Shared) {
        let own = shared
            .settings
            .bench_mmsi
            .parse()
            .ok()
            .or(self.form.own_mmsi());
        let from = policy::answerer(call, own, &shared.sound.status());
        match from.and_then(|from| call.answer(from)) {
            Some(answer) => {
                self.edit(&answer);
                self.due = Some(Action::Play);
            }
            None => shared
                .alerts
                .warning("Type the bench's own MMSI under From, then answer again."),
        }
    }

    /// Drops a request to play that has not yet reached the gate.
    pub fn cancel(&mut self) {
        self.due = None;
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &mut Shared, dialogs: &mut FileDialogs) {
        self.form.share_identities(&mut shared.settings);
        let (sound, frame) = (&shared.sound, self.form.frame());
        kit::columns(ui, &[1.15, 1.0], |ui, column| match column {
            0 => kit::card(ui, "", |ui| self.form.ui(ui)),
            _ => kit::card(ui, "", |ui| {
                faults::ui(ui, &mut self.faults, frame.as_ref().ok())
            }),
        });
        let frame = self.form.frame();
        self.update(ui.ctx(), frame.as_ref().ok());
        self.act(ui.ctx(), sound, dialogs);
        let bottom = ui.cursor().top() + kit::height_left(ui) - theme::GAP;
        kit::card(ui, "", |ui| {
            let problem = match (&frame, self.rendering.output()) {
                (Err(problem), _) => Some(problem.clone()),
                (_, Some(Err(error))) => Some(kit::sentence(error)),
                _ => None,
            };
            ui.horizontal_wrapped(|ui| self.buttons(ui, sound, problem.as_deref()));
            self.player.outcome_ui(ui);
            self.reply.iter().for_each(|reply| reply.ui(ui, sound));
            if let Some(problem) = problem {
                kit::status_line(ui, Status::Bad, problem);
            } else if let Ok(frame) = &frame {
                symbols(ui, frame);
            }
            if self
                .scope
                .shown()
                .is_some_and(|capture| capture.message.is_none())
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

    fn update(&mut self, ctx: &Context, frame: Option<&Frame>) {
        let Some(frame) = frame else {
            self.scope.resume();
            return self.cancel();
        };
        let input = (frame.clone(), self.faults.clone());
        if self.rendering.follow(ctx, &input, render) {
            self.player.forget();
            self.reply = None;
        }
        let Some(Ok(rendered)) = self.rendering.output() else {
            return self.scope.resume();
        };
        if !self
            .scope
            .shown()
            .is_some_and(|shown| Arc::ptr_eq(shown, &rendered.capture))
        {
            self.scope.revise(Arc::clone(&rendered.capture));
        }
    }

    fn buttons(&mut self, ui: &mut Ui, sound: &Sound, problem: Option<&str>) {
        let mut asked = self
            .player
            .button(ui, sound, "Play", problem)
            .then_some(Action::Play);
        for (action, icon, text) in [
            (Action::Save, Icon::Save, "Save as WAV"),
            (Action::Measure, Icon::Ruler, "Measure it"),
            (Action::Log, Icon::ListPlus, "Read it into the log"),
        ] {
            if kit::button(icon, text).blocked(problem).clicked(ui) {
                asked = Some(action);
            }
        }
        if asked.is_some() {
            self.due = asked;
            ui.ctx().request_repaint();
        }
    }

    fn act(&mut self, ctx: &Context, sound: &Sound, dialogs: &mut FileDialogs) {
        let due = self.due.take_if(|_| self.rendering.is_current());
        let (
            Some(action),
            Some(Ok(Rendered {
                play,
                asking,
                capture,
            })),
        ) = (due, self.rendering.output())
        else {
            return;
        };
        let clip = capture.clip();
        let named = |clip| Named::new("Compose", clip, Recorder::None);
        match action {
            Action::Play => {
                if asking.is_some() && sound.status().input.is_some() {
                    sound.send(SoundCommand::Listen(true));
                }
                self.player.play(sound, play.clone());
                self.reply = asking
                    .clone()
                    .zip(self.player.ticket())
                    .map(|(call, ticket)| Reply::to(call, ticket));
            }
            Action::Save => dialogs.save_wav(ctx, "call.wav", clip),
            Action::Measure => Handoff::Measure(named(clip)).send(ctx),
            Action::Log => Handoff::Log(named(clip)).send(ctx),
        }
    }
}

fn symbols(ui: &mut Ui, frame: &Frame) {
    let block = |block: &Block| format!("{}, ECC {}", form::spaced(block.symbols()), block.ecc);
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

fn render((frame, faults): &(Frame, Faults)) -> Result<Rendered, FaultError> {
    let samples = faults.render(frame, RATE, MARGIN_S)?;
    let message = Receiver::decode(RATE, Some(frame.band), &samples)
        .into_iter()
        .next()
        .map(|heard| heard.into_message(RATE));
    let mut play = Play::new(Clip::new(RATE, Faults::default().render(frame, RATE, 0.0)?));
    play.faults = (!faults::are_none(faults)).then(|| faults.clone());
    Ok(Rendered {
        play,
        asking: Call::from_symbols(frame.band, frame.call.symbols())
            .ok()
            .filter(takes_an_answer),
        capture: Arc::new(Capture::new(RATE, 0, samples.into(), message)),
    })
}
