//! What belongs to the booth's staff: the sound, the screen's sleep, and the way out.

use eframe::egui::{Key, Role, Ui, WidgetInfo};

use super::controls::{is_pressed, tile};
use super::painter::{Area, ScaledPainter};
use crate::dsp::Clip;
use crate::gate::{Destination, Play};
use crate::gui::kit::Icon;
use crate::io::awake::KeepAwake;
use crate::service::demo::{Beat, RATE, Scene, Touch, ringer};
use crate::service::sound::{Sound, SoundCommand};
use crate::signals::dsc::Faults;

const LEAVE_HOLD_S: f64 = 2.0;
const MUTE: Area = [1444.0, 800.0, 1568.0, 890.0];

pub struct Kiosk {
    is_muted: bool,
    /// The last sound that was due: its call's noise seed, which no two calls share, and its beat.
    sounded: Option<(u64, Beat)>,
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

    /// Plays each call and each ring once, and only on an output that was declared a speaker.
    pub fn sound(&mut self, sound: &Sound, scene: &Scene) {
        if std::mem::replace(&mut self.is_muted, scene.is_muted) != scene.is_muted {
            sound.send(SoundCommand::StopPlaying);
        }
        let moment = &scene.moment;
        let is_due = moment.beat == Beat::Call || moment.is_ringing();
        let Some(reception) = moment.reception.as_deref().filter(|_| is_due) else {
            return;
        };
        let due = (reception.seed, moment.beat);
        if self.sounded.replace(due) == Some(due) || scene.is_muted || !has_speaker(sound) {
            return;
        }
        let (clip, ebn0_db) = match moment.beat {
            Beat::Call => {
                let samples = reception.sent.clone();
                (
                    Clip {
                        rate: RATE,
                        samples,
                    },
                    reception.ebn0_db,
                )
            }
            _ => (ringer(), None),
        };
        sound.send(SoundCommand::StopPlaying);
        sound.play(Play {
            clip,
            faults: ebn0_db.map(|db| Faults {
                ebn0_db: Some(db),
                seed: reception.seed,
                ..Faults::default()
            }),
            is_fast_forwarded: true,
        });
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

pub fn mute_button(
    ui: &Ui,
    painter: &ScaledPainter,
    scene: &Scene,
    sound: &Sound,
) -> Option<Touch> {
    let (icon, note) = match (scene.is_muted, has_speaker(sound)) {
        (true, _) => (Icon::VolumeX, "Muted"),
        (false, true) => (Icon::Volume2, "Sound on"),
        (false, false) => (Icon::VolumeOff, "No speaker"),
    };
    let response = tile(ui, painter, MUTE, "Mute", icon, note);
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, scene.is_muted, "Mute"));
    (response.clicked() || is_pressed(ui, Key::M)).then_some(Touch::Mute(!scene.is_muted))
}

pub fn has_speaker(sound: &Sound) -> bool {
    let status = sound.status();
    status.output.is_some() && status.destination == Some(Destination::Speaker)
}
