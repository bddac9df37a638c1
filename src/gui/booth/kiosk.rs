//! What belongs to the booth's staff: the sound, the screen's sleep, and the way out.

use eframe::egui::{Align2, Key, Role, Sense, Ui, WidgetInfo};

use super::controls::{control, describe, is_pressed};
use super::painter::{Area, ScaledPainter, middle_of};
use super::radio::on_air;
use crate::dsp::Clip;
use crate::gate::{Destination, Play};
use crate::gui::kit::Icon;
use crate::io::awake::KeepAwake;
use crate::service::demo::{RATE, Scene};
use crate::service::sound::{Sound, SoundCommand};
use crate::signals::dsc::Faults;

const LEAVE_HOLD_S: f64 = 2.0;
const LEAVE_HINT: &str = "Staff: hold Ctrl+Shift+L to leave";
const MUTE: Area = [1520.0, 18.0, 1568.0, 66.0];

pub struct Kiosk {
    is_muted: bool,
    /// The noise seed of the last call that was due to sound, which no two calls share.
    sounded: Option<u64>,
    chord_since_s: Option<f64>,
    _awake: KeepAwake,
}

impl Kiosk {
    pub fn new() -> Self {
        Self {
            is_muted: false,
            sounded: None,
            chord_since_s: None,
            _awake: KeepAwake::screen("Booth mode"),
        }
    }

    /// Plays each call once, and only on an output that was declared a speaker.
    pub fn sound(&mut self, sound: &Sound, scene: &Scene) {
        let Some(reception) = on_air(&scene.moment) else {
            return;
        };
        let is_new = self.sounded.replace(reception.seed) != Some(reception.seed);
        if is_new && !self.is_muted && has_speaker(sound) {
            let seed = reception.seed;
            sound.play(Play {
                clip: Clip {
                    rate: RATE,
                    samples: reception.sent.clone(),
                },
                faults: reception.ebn0_db.map(|db| Faults {
                    ebn0_db: Some(db),
                    seed,
                    ..Faults::default()
                }),
                is_fast_forwarded: true,
            });
        }
    }

    pub fn mute_button(&mut self, ui: &Ui, painter: &ScaledPainter, sound: &Sound) {
        let tokens = painter.tokens;
        let fill = tokens.card.gamma_multiply(0.6);
        let response = control(ui, painter, MUTE, "Mute", Sense::click(), fill);
        if response.clicked() || is_pressed(ui, Key::M) {
            self.is_muted = !self.is_muted;
            sound.send(SoundCommand::StopPlaying);
        }
        response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, self.is_muted, "Mute"));
        let (icon, note) = match (self.is_muted, has_speaker(sound)) {
            (true, _) => (Icon::VolumeX, "Muted"),
            (false, true) => (Icon::Volume2, "Sound on"),
            (false, false) => (Icon::VolumeOff, "Silent: no speaker is set up"),
        };
        painter.icon(middle_of(MUTE), icon, 24.0, tokens.text);
        for (text, y) in [(note, MUTE[1] + 13.0), (LEAVE_HINT, MUTE[3] - 13.0)] {
            let written = painter.regular(15.0, tokens.text_weak).write(
                (MUTE[0] - 12.0, y),
                Align2::RIGHT_CENTER,
                text,
            );
            describe(ui, written, text, text);
        }
    }

    /// Whether the chord has been held for long enough.
    pub fn wants_to_leave(&mut self, ui: &Ui, painter: &ScaledPainter) -> bool {
        let is_held = ui.input(|it| it.modifiers.ctrl && it.modifiers.shift && it.key_down(Key::L));
        let now_s = ui.ctx().time();
        self.chord_since_s = self.chord_since_s.or(Some(now_s)).filter(|_| is_held);
        let Some(since_s) = self.chord_since_s else {
            return false;
        };
        let tokens = painter.tokens;
        let share = ((now_s - since_s) / LEAVE_HOLD_S) as f32;
        painter.panel(
            [560.0, 380.0, 1040.0, 480.0],
            16.0,
            tokens.card,
            tokens.accent,
        );
        painter
            .strong(27.0, tokens.text)
            .centered((800.0, 416.0), "Keep holding to leave");
        painter.block(
            [590.0, 448.0, 590.0 + 420.0 * share.min(1.0), 458.0],
            tokens.accent,
        );
        share >= 1.0
    }
}

fn has_speaker(sound: &Sound) -> bool {
    let status = sound.status();
    status.output.is_some() && status.destination == Some(Destination::Speaker)
}
