//! A capture on the screen: where the user has zoomed to, and which symbol is chosen.

use std::sync::Arc;

use eframe::egui::{Key, Modifiers, Response, Ui};

use super::capture::Capture;
use super::cursors::Cursors;
use super::frequency::Frequency;
use super::modulation::Modulation;
use super::rows::Request;
use super::span::Span;
use super::trace::Screen;
use crate::signals::Symbol;

/// How much closer one press of a key or a button zooms.
pub(super) const ZOOM_STEP: f64 = 2.0;
/// Points of scrolling that zoom by a factor of e.
const SCROLL_PER_ZOOM: f64 = 120.0;
const SHORT_WINDOW: f32 = 500.0;

pub(super) struct Frozen {
    pub capture: Arc<Capture>,
    pub modulation: Modulation,
    pub frequency: Frequency,
    pub cursors: Option<Cursors>,
    pub span: Span,
    /// The indices of a symbol and of one of its copies.
    pub selected: Option<(usize, usize)>,
}

impl Frozen {
    pub fn new(capture: Arc<Capture>) -> Self {
        Self {
            span: capture.home(),
            capture,
            modulation: Modulation::default(),
            frequency: Frequency::default(),
            cursors: None,
            selected: None,
        }
    }

    pub fn fit(&mut self) {
        self.span = self.capture.home();
    }

    /// Zooms about the chosen symbol if it is in view, and else about the middle.
    pub fn zoom(&mut self, factor: f64) {
        let chosen = self
            .selected_span()
            .filter(|chosen| chosen.overlaps(self.span));
        let anchor = chosen
            .unwrap_or(self.span)
            .middle()
            .clamp(self.span.start, self.span.end);
        self.look_at(self.span.zoomed(factor, anchor));
    }

    /// Fills the scope with one copy of the chosen symbol, or with its last if it has no such copy.
    pub fn zoom_to_copy(&mut self, copy: usize) {
        self.selected = self.selected.map(|(index, _)| (index, copy));
        if let Some(span) = self.selected_span() {
            self.grant(Request::ZoomTo(span));
        }
    }

    pub fn grant(&mut self, request: Request) {
        match request {
            Request::Select { symbol, row } => {
                let copy = self.symbols()[symbol]
                    .copies
                    .iter()
                    .position(|it| it.row == row);
                self.selected = Some((symbol, copy.unwrap_or(0)));
            }
            Request::ZoomTo(span) => self.look_at(span.padded(0.15)),
        }
    }

    pub fn symbols(&self) -> &[Symbol] {
        &self.capture.annotations.symbols
    }

    pub fn look_at(&mut self, span: Span) {
        self.span = span.within(self.capture.limits());
    }

    fn selected_span(&self) -> Option<Span> {
        let (index, copy) = self.selected?;
        let copies = &self.symbols()[index].copies;
        Some(copies.get(copy).or(copies.last())?.samples.clone().into())
    }

    pub fn follow_pointer(&mut self, ui: &Ui, response: &Response, screen: &Screen) {
        if response.double_clicked() {
            return self.fit();
        }
        if let Some(at) = response
            .interact_pointer_pos()
            .filter(|_| response.clicked())
        {
            self.select_at(screen.sample_at(at.x));
        }
        let mut panned = response.drag_delta().x;
        // Where the scope fills the window, the wheel must scroll the page until the scope is clicked.
        let has_wheel = response.has_focus() || ui.ctx().content_rect().height() > SHORT_WINDOW;
        if let Some(at) = ui
            .ctx()
            .pointer_hover_pos()
            .filter(|_| has_wheel && response.contains_pointer())
        {
            // Taken, so that the page around the scope doesn't scroll too.
            let scroll = ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta));
            let pinch = ui.input(|input| input.zoom_delta());
            let factor = f64::from(pinch) * (f64::from(scroll.y) / SCROLL_PER_ZOOM).exp();
            if factor != 1.0 {
                self.look_at(self.span.zoomed(factor, screen.sample_at(at.x)));
            }
            panned += scroll.x;
        }
        if panned != 0.0 {
            self.look_at(
                self.span
                    .shifted(f64::from(-panned) / screen.points_per_sample()),
            );
        }
    }

    /// Chooses the symbol that a sample belongs to, or none.
    fn select_at(&mut self, sample: f64) {
        self.selected = self
            .symbols()
            .iter()
            .enumerate()
            .find_map(|(index, symbol)| {
                let mut copies = symbol.copies.iter();
                Some((index, copies.position(|it| it.samples.contains(&sample))?))
            });
    }

    pub fn follow_keys(&mut self, ui: &Ui) {
        let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
        let plain = |key| pressed(Modifiers::NONE, key);
        for (key, direction) in [(Key::ArrowLeft, -1), (Key::ArrowRight, 1)] {
            if pressed(Modifiers::SHIFT, key) {
                self.look_at(
                    self.span
                        .shifted(self.span.length() * direction as f64 / 4.0),
                );
            } else if plain(key) {
                self.step(direction);
            }
        }
        for (key, copy) in [(Key::ArrowUp, 0), (Key::ArrowDown, 1)] {
            if plain(key) {
                self.zoom_to_copy(copy);
            }
        }
        if plain(Key::Plus) || plain(Key::Equals) {
            self.zoom(ZOOM_STEP);
        }
        if plain(Key::Minus) {
            self.zoom(1.0 / ZOOM_STEP);
        }
        if plain(Key::Home) {
            self.fit();
        }
    }

    /// Chooses the next or the previous symbol, and brings it into view.
    fn step(&mut self, direction: isize) {
        let Some(last) = self.symbols().len().checked_sub(1) else {
            return;
        };
        self.selected = Some(self.selected.map_or((0, 0), |(index, copy)| {
            (index.saturating_add_signed(direction).min(last), copy)
        }));
        if let Some(span) = self.selected_span() {
            self.look_at(self.span.revealing(span.padded(0.15)));
        }
    }
}
