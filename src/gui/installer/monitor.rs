//! Plays the virtual unit's calls, and shows what the receiver reads in a unit's audio.
//!
//! Only samples come in. The symbols that the unit encoded never reach this file.

use std::sync::Arc;

use eframe::egui::{Context, Ui};

use crate::dsp::Clip;
use crate::gate::Play;
use crate::gui::kit::{self, Icon};
use crate::gui::scope::{Capture, Scope};
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::service::sound::{HeardMessage, Origin, PlayError, SoundCommand, SoundEvent, Ticket};
use crate::service::unit::CallAudio;
use crate::signals::dsc::{Mmsi, ROWS, formats};

const NO_CALL: &str = "The unit's next call shows here, with its bits, symbols and fields.";
/// Room for the scope's figures to wrap, so that a call doesn't move the buttons below.
const WRAPPED_LINE_HEIGHT: f32 = 20.0;

pub struct Monitor {
    scope: Scope,
    heard: Option<Arc<HeardMessage>>,
    rolling: Option<Rolling>,
    decoding: Vec<Ticket>,
    playing: Option<Ticket>,
    why_unplayed: Option<String>,
}

/// A call that is running through the scope as it sounds.
struct Rolling {
    clip: Clip,
    started_s: f64,
    shown_samples: usize,
}

impl Default for Monitor {
    fn default() -> Self {
        Self {
            scope: Scope::new(NO_CALL, &ROWS),
            heard: None,
            rolling: None,
            decoding: Vec::new(),
            playing: None,
            why_unplayed: None,
        }
    }
}

impl Monitor {
    pub fn sound(&mut self, ctx: &Context, shared: &Shared, audio: CallAudio) {
        let clip = Clip::new(audio.rate, audio.samples);
        self.decoding.push(shared.sound.decode(clip.clone()));
        if shared.wants_unit_sound() {
            let play = Play {
                is_fast_forwarded: audio.is_fast_forwarded,
                ..Play::new(clip.clone())
            };
            self.playing = Some(shared.sound.play(play));
        }
        self.scope = Scope::new(NO_CALL, &ROWS);
        self.heard = None;
        self.rolling = Some(Rolling {
            clip,
            started_s: ctx.time(),
            shown_samples: 0,
        });
    }

    /// Returns the call that the event brings, if any. Live calls count only with a real unit.
    pub fn on_sound(
        &mut self,
        event: &SoundEvent,
        is_unit_real: bool,
    ) -> Option<Arc<HeardMessage>> {
        let call = match event {
            SoundEvent::Decoded { ticket, calls } if self.decoding.contains(ticket) => {
                self.decoding.retain(|other| other != ticket);
                calls.first()?
            }
            SoundEvent::NotDecoded { ticket } => {
                self.decoding.retain(|other| other != ticket);
                return None;
            }
            // What ch70 itself played is no evidence of the unit.
            SoundEvent::Heard(call) if call.is_own => return None,
            SoundEvent::Heard(call) if call.origin == Origin::Live && is_unit_real => call,
            SoundEvent::Played { ticket, result } if self.playing == Some(*ticket) => {
                let failure = result
                    .as_ref()
                    .err()
                    .filter(|error| !matches!(error, PlayError::Stopped | PlayError::Busy));
                self.why_unplayed = failure.map(ToString::to_string);
                return None;
            }
            _ => return None,
        };
        self.heard = Some(Arc::clone(call));
        if self.rolling.is_none() {
            self.freeze();
        }
        self.heard.clone()
    }

    /// Whom a radio would name, once a good call has ended.
    pub fn caller(&self) -> Option<Mmsi> {
        let heard = self.heard.as_ref().filter(|_| self.rolling.is_none())?;
        let call = formats::call(heard.message.dsc()?)?;
        call.from().filter(|_| call.is_moored_alarm())
    }

    fn freeze(&mut self) {
        if let Some(call) = &self.heard {
            let capture = Capture::new(
                call.clip.rate,
                call.first_sample,
                Arc::clone(&call.clip.samples),
                Some(call.message.clone()),
            );
            // A scope that has seen live audio would offer to go back to it.
            self.scope = Scope::new(NO_CALL, &ROWS);
            self.scope.show(Arc::new(capture));
        }
    }

    fn roll(&mut self, ctx: &Context) {
        let Some(rolling) = &mut self.rolling else {
            return;
        };
        let (clip, shown) = (&rolling.clip, rolling.shown_samples);
        let due = clip.rate.samples(ctx.time() - rolling.started_s);
        let due = due.clamp(shown, clip.samples.len());
        self.scope.push(clip.rate, &clip.samples[shown..due]);
        rolling.shown_samples = due;
        if due == clip.samples.len() {
            self.rolling = None;
            self.freeze();
        }
        ctx.request_repaint();
    }

    pub fn card(&mut self, ui: &mut Ui, shared: &Shared, is_unit_real: bool, height: f32) {
        self.roll(ui.ctx());
        let heard = self.heard.clone().filter(|_| self.rolling.is_none());
        let is_sending = self.rolling.is_some();
        let is_decoding = !self.decoding.is_empty();
        let summary = |ui: &mut Ui| match &heard {
            Some(call) => _ = ui.label(kit::sentence(call.message.summary())),
            None if is_sending => _ = kit::badge(ui, Status::Info, "Sending"),
            None if is_decoding => _ = ui.weak("Decoding…"),
            None => _ = ui.weak("No call yet"),
        };
        kit::card_with(ui, "Read from the audio", summary, |ui| {
            ui.scope(|ui| {
                ui.set_min_height(height + WRAPPED_LINE_HEIGHT);
                match heard {
                    Some(_) => self.scope.ui(ui, height),
                    None => self.scope.display(ui, height + WRAPPED_LINE_HEIGHT),
                }
            });
            if is_unit_real {
                listening(ui, shared);
            } else {
                self.silence(ui, shared);
            }
        });
    }

    fn silence(&self, ui: &mut Ui, shared: &Shared) {
        let status = shared.sound.status();
        let undeclared = (!shared.wants_unit_sound())
            .then_some("say what is plugged into the output, under Sound and keying");
        if let Some(why) = status
            .output_error
            .as_deref()
            .or(undeclared)
            .or(self.why_unplayed.as_deref())
        {
            kit::status_line(ui, Status::Idle, format!("You won't hear it: {why}"));
        }
    }
}

fn listening(ui: &mut Ui, shared: &Shared) {
    let status = shared.sound.status();
    if let Some(why) = &status.input_error {
        kit::status_line(
            ui,
            Status::Warning,
            format!("ch70 can't hear the unit: {why}"),
        );
    } else if !status.is_listening {
        ui.horizontal_wrapped(|ui| {
            if kit::button(Icon::Mic, "Listen for the call").clicked(ui) {
                shared.sound.send(SoundCommand::Listen(true));
            }
            ui.weak("Wire a receiver on channel 70 to the sound input.");
        });
    }
}
