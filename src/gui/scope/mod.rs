//! The scope: a waveform with a message's annotation rows under it.
//!
//! It rolls with live audio, and freezes on a message. It knows no protocol: the rows, the symbols
//! and the words about them come from the message's `Annotations`.

mod capture;
mod controls;
mod cursors;
mod display;
mod focus;
mod frequency;
mod frozen;
mod inspector;
mod modulation;
mod rows;
mod span;
mod trace;

use std::ops::Range;
use std::sync::Arc;

use eframe::egui::Ui;

use super::kit;
use super::theme::Status;
use crate::dsp::SampleHistory;
use crate::dsp::rate::SampleRate;
use crate::signals::Row;
use frozen::Frozen;
use trace::Quantity;

pub use capture::Capture;
pub use focus::keep_focus;

pub const SHORTCUTS: [(&str, &str); 5] = [
    (
        "Left, Right",
        "Scope: choose the previous or the next symbol",
    ),
    ("Up, Down", "Scope: zoom to the symbol's DX or RX copy"),
    ("+, -, wheel", "Scope: zoom in or out"),
    ("Shift+Left, Shift+Right, drag", "Scope: move along"),
    ("Home, double click", "Scope: show the whole call"),
];

/// How much live audio is in view.
const LIVE_SECONDS: f64 = 1.0;
/// What the toolbar and the inspector take, if each fits on one line.
const TOOLS_HEIGHT: f32 = 68.0;

pub struct Scope {
    live: SampleHistory,
    frozen: Option<Frozen>,
    is_held: bool,
    is_unread: bool,
    quantity: Quantity,
    idle_rows: &'static [Row],
    empty_text: &'static str,
}

impl Scope {
    /// `empty_text` says what to do while there is nothing to show. `idle_rows` stand empty while
    /// there is no message, so that the waveform keeps its height when one comes.
    pub fn new(empty_text: &'static str, idle_rows: &'static [Row]) -> Self {
        Self {
            live: SampleHistory::new(SampleRate::DEFAULT, LIVE_SECONDS),
            frozen: None,
            is_held: false,
            is_unread: false,
            quantity: Quantity::Level,
            idle_rows,
            empty_text,
        }
    }

    /// Takes live audio, which shows while nothing is frozen.
    pub fn push(&mut self, rate: SampleRate, samples: &[f32]) {
        if rate != self.live.rate() {
            self.live = SampleHistory::new(rate, LIVE_SECONDS);
        }
        self.live.push(samples);
    }

    pub fn show(&mut self, capture: Arc<Capture>) {
        // A trace that was turned on for an unread burst goes with it.
        if std::mem::take(&mut self.is_unread) {
            self.quantity = Quantity::Level;
        }
        self.frozen = Some(Frozen::new(capture));
    }

    /// Shows the frequency of a stretch, in seconds, from which nothing was read.
    pub fn show_unread(&mut self, capture: Arc<Capture>, seconds: Range<f64>) {
        self.show(capture);
        self.look_at(seconds);
        (self.quantity, self.is_unread) = (Quantity::Frequency, true);
    }

    /// Says whether later calls are to leave the picture alone.
    pub fn hold(&mut self, is_held: bool) {
        self.is_held = is_held;
    }

    /// Shows a new version of the same message, and keeps the zoom and the chosen symbol.
    pub fn revise(&mut self, capture: Arc<Capture>) {
        let mut new = Frozen::new(capture);
        if let Some(old) = &self.frozen {
            new.selected = old
                .selected
                .filter(|&(index, _)| index < new.symbols().len());
            new.cursors = old.cursors;
            if old.span != old.capture.home() {
                new.span = old.span.within(new.capture.limits());
            }
        }
        self.frozen = Some(new);
    }

    /// Zooms to a stretch of what is shown, in seconds from its start.
    pub fn look_at(&mut self, seconds: Range<f64>) {
        if let Some(frozen) = &mut self.frozen {
            let (origin, hz) = (frozen.capture.origin(), f64::from(frozen.capture.rate.hz()));
            frozen.look_at((origin + seconds.start * hz..origin + seconds.end * hz).into());
        }
    }

    /// Rolls with the live audio again, until the next call.
    pub fn resume(&mut self) {
        self.frozen = None;
        self.is_held = false;
    }

    /// Forgets the live audio, once no more is coming.
    pub fn end_live(&mut self) {
        self.live = SampleHistory::new(self.live.rate(), LIVE_SECONDS);
        self.is_held = false;
    }

    /// Whether the user wants later calls to leave the picture alone.
    pub fn is_held(&self) -> bool {
        self.is_held
    }

    pub fn shown(&self) -> Option<&Arc<Capture>> {
        self.frozen.as_ref().map(|frozen| &frozen.capture)
    }

    /// The name and the meaning of each field of the message that is shown.
    pub fn fields(&self) -> impl Iterator<Item = (&str, &str)> {
        let fields = self
            .shown()
            .into_iter()
            .flat_map(|it| &it.annotations.fields);
        fields.map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// The scope with its toolbar and its inspector, about `height` tall in all.
    pub fn ui(&mut self, ui: &mut Ui, height: f32) {
        ui.horizontal_wrapped(|ui| {
            if self.live.end() > 0 {
                self.trigger_controls(ui);
            }
            self.zoom_controls(ui);
            self.view_controls(ui);
            if let Some(frozen) = &mut self.frozen
                && let Some(message) = &frozen.capture.message
            {
                inspector::status(ui, message, &frozen.capture.annotations);
                frozen.modulation.ui(ui, &frozen.capture);
                inspector::quality(ui, &frozen.capture.annotations);
            }
        });
        self.display(ui, height - TOOLS_HEIGHT);
        ui.horizontal_wrapped(|ui| self.inspect(ui));
    }

    /// The waveform and the rows alone.
    pub fn display(&mut self, ui: &mut Ui, height: f32) {
        let (rows, quantity) = match self.shown() {
            Some(capture) => (
                capture.annotations.rows.iter().map(|it| it.0).collect(),
                self.quantity,
            ),
            None => (self.idle_rows.to_vec(), Quantity::Level),
        };
        let rows = if display::has_room(height, &rows) {
            &rows[..]
        } else {
            &[]
        };
        let size = display::Size {
            height,
            rows,
            quantity,
        };
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            match &mut self.frozen {
                Some(frozen) => display::frozen(ui, frozen, size),
                None => display::live(
                    ui,
                    &self.live_capture(),
                    LIVE_SECONDS,
                    self.empty_text,
                    size,
                ),
            }
        });
    }

    fn live_capture(&self) -> Capture {
        let (rate, end) = (self.live.rate(), self.live.end());
        let start = end.saturating_sub(rate.samples(LIVE_SECONDS) as u64);
        Capture::new(rate, 0, self.live.slice(start..end).into(), None)
    }

    fn inspect(&mut self, ui: &mut Ui) {
        ui.set_min_height(ui.spacing().interact_size.y);
        let Some(frozen) = &mut self.frozen else {
            if self.live.end() > 0 {
                kit::note(ui, "The scope freezes on each call that it hears.");
            }
            return;
        };
        let annotations = &frozen.capture.annotations;
        if let Some(cursors) = frozen.cursors {
            let mean_hz = frozen.frequency.mean_hz(cursors.span());
            ui.label(cursors.readout(frozen.capture.rate, frozen.capture.origin(), mean_hz));
        } else if frozen.capture.message.is_none() {
            kit::note(
                ui,
                "Scroll to zoom, and drag to move along. The buttons above show the frequency, and cursors.",
            );
        } else if let Some((index, _)) = frozen.selected {
            if let Some(copy) = inspector::symbol(ui, annotations, index) {
                frozen.zoom_to_copy(copy);
            }
        } else if let Some(alert) = &annotations.alert {
            kit::status_line(ui, Status::Bad, alert);
        } else {
            kit::note(ui, annotations.hint);
        }
    }
}
