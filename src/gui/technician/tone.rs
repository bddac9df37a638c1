//! The live readout of a steady tone, to trim by.

use eframe::egui::{Align2, Rect, RichText, Sense, StrokeKind, Ui, pos2, vec2};

use super::measure::status;
use crate::check::Verdict;
use crate::dsp::Rating;
use crate::gui::kit::{self, Icon};
use crate::gui::shared::Shared;
use crate::gui::theme::{self, Status};
use crate::service::message_log::Recorder;
use crate::service::sound::SoundEvent;
use crate::signals::dsc::Band;
use crate::signals::dsc::measure::limits::TONE_TOLERANCE_HZ;
use crate::signals::tones::{ToneReadout, Trim};

/// From the middle of the needle's scale to either end.
const SCALE_HZ: f64 = 3.0 * TONE_TOLERANCE_HZ;

#[derive(Default)]
pub struct ToneMeter {
    readout: Option<ToneReadout>,
    /// The band of the last tones that were shown, and the levels of its mark and its space.
    levels: Option<(Band, [Option<f64>; 2])>,
}

impl ToneMeter {
    pub fn on_sound(&mut self, event: &SoundEvent) {
        match event {
            SoundEvent::Samples(clip) => {
                self.readout.take_if(|readout| readout.rate() != clip.rate);
                self.readout
                    .get_or_insert_with(|| ToneReadout::new(clip.rate))
                    .push(&clip.samples);
            }
            SoundEvent::InputLoss { .. } | SoundEvent::SamplesLost => self.readout = None,
            _ => {}
        }
    }

    /// Once no samples are coming, so that an old reading can't pass for a new one.
    pub fn forget(&mut self) {
        self.readout = None;
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &Shared) {
        if !shared.sound.status().hears_calls() {
            self.forget();
            return kit::empty_state(
                ui,
                Icon::Gauge,
                "Not listening",
                "Start listening, and have the radio send a steady tone.",
            );
        }
        let clock = Recorder::input(&shared.sound).clock(&shared.settings);
        match self.readout.as_ref().and_then(ToneReadout::tone) {
            Some(tone) => {
                ui.horizontal_wrapped(|ui| {
                    let hz = format!("{:.1} Hz", tone.true_hz(clock).value);
                    ui.label(RichText::new(hz).font(theme::mono(28.0)));
                    ui.monospace(format!("{:.1} dBFS", tone.dbfs));
                });
                if let Some(trim) = tone.trim(clock) {
                    self.note_level(&trim, tone.dbfs);
                    trim_ui(ui, &trim);
                }
                if tone.is_clipped {
                    kit::status_line(ui, Status::Bad, Rating::Clipped.advice());
                }
            }
            None => kit::empty_state(
                ui,
                Icon::Gauge,
                "No steady tone",
                "Have the radio send its mark or its space.",
            ),
        }
        if let Some((_, [Some(mark), Some(space)])) = self.levels {
            kit::note(
                ui,
                format!(
                    "Twist {:+.1} dB: the last space over the last mark.",
                    space - mark
                ),
            );
        }
    }

    fn note_level(&mut self, trim: &Trim, dbfs: f64) {
        self.levels.take_if(|(band, _)| *band != trim.band);
        let (_, levels) = self.levels.get_or_insert((trim.band, [None; 2]));
        levels[usize::from(!trim.is_mark)] = Some(dbfs);
    }
}

fn trim_ui(ui: &mut Ui, trim: &Trim) {
    let (verdict, offset_hz) = (trim.check.verdict, trim.check.value() - trim.nominal_hz);
    needle(ui, offset_hz, status(verdict));
    let judged = match verdict {
        Verdict::Pass => "within",
        Verdict::Fail => "outside",
        _ => "at the edge of",
    };
    let name = kit::sentence(trim.check.row().title);
    let text = format!(
        "{name} {} Hz: {offset_hz:+.1} Hz, {judged} ±{TONE_TOLERANCE_HZ} Hz",
        trim.nominal_hz
    );
    kit::status_line(ui, status(verdict), text);
}

fn needle(ui: &mut Ui, offset_hz: f64, status: Status) {
    let tokens = theme::tokens(ui.ctx());
    let (whole, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), 40.0), Sense::hover());
    kit::describe(&response, "Tuning needle");
    let scale = whole.with_max_y(whole.top() + 22.0);
    let x = |hz: f64| {
        scale.center().x + (hz / SCALE_HZ).clamp(-1.0, 1.0) as f32 * (scale.width() / 2.0 - 3.0)
    };
    let painter = ui.painter();
    painter.rect(
        scale,
        3.0,
        tokens.plot,
        (1.0, tokens.border_strong),
        StrokeKind::Inside,
    );
    let allowed = Rect::from_x_y_ranges(
        x(-TONE_TOLERANCE_HZ)..=x(TONE_TOLERANCE_HZ),
        scale.y_range().shrink(1.0),
    );
    painter.rect_filled(allowed, 0.0, tokens.control);
    for (hz, text) in [
        (-TONE_TOLERANCE_HZ, "low"),
        (0.0, "0"),
        (TONE_TOLERANCE_HZ, "high"),
    ] {
        painter.vline(x(hz), scale.y_range(), (1.0, tokens.border_strong));
        let at = pos2(x(hz), whole.bottom());
        painter.text(
            at,
            Align2::CENTER_BOTTOM,
            text,
            theme::regular(theme::SMALL),
            tokens.text_weak,
        );
    }
    painter.vline(x(offset_hz), scale.y_range(), (4.0, tokens.status(status)));
}
