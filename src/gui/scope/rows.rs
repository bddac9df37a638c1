//! The rows under the waveform: bits, the two copies of each symbol, confidence and fields.

use eframe::egui::{
    Align2, Color32, Mesh, Painter, Rangef, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui,
    WidgetInfo, pos2,
};

use super::decoded::{self, Decoded, Sending};
use super::span::Span;
use super::trace::Screen;
use crate::gui::theme::{self, Tokens};
use crate::signals::dsc::frame::{self, FIRST_SYMBOL_SLOT};
use crate::signals::dsc::word::{self, WORD_BITS};
use crate::signals::dsc::{Heard, HeardSymbol, Source};

const ROW_PITCH: f32 = 21.0;
const ROW_GAP: f32 = 3.0;
pub(super) const HEIGHT: f32 = Row::ALL.len() as f32 * ROW_PITCH + ROW_GAP;
/// A symbol's cell is at least this wide where there is room, so that three digits fit.
const MIN_CELL_WIDTH: f32 = 27.0;
/// Narrower bits are drawn as a logic trace, without digits.
const MIN_DIGIT_WIDTH: f32 = 9.0;
const TEXT_SIZE: f32 = 11.0;
const TIGHT_TEXT_SIZE: f32 = 9.0;
/// Below this confidence a symbol's bar warns.
const DOUBTFUL: f32 = 0.99;

#[derive(Clone, Copy)]
enum Row {
    Bits,
    Dx,
    Rx,
    Confidence,
    Fields,
}

impl Row {
    const ALL: [(Self, &str); 5] = [
        (Self::Bits, "Bits"),
        (Self::Dx, "DX"),
        (Self::Rx, "RX"),
        (Self::Confidence, "Confidence"),
        (Self::Fields, "Fields"),
    ];

    fn of(sending: Sending) -> Self {
        match sending {
            Sending::Dx => Self::Dx,
            Sending::Rx => Self::Rx,
        }
    }

    fn y_range(self, screen: &Screen) -> Rangef {
        let top = screen.frame.bottom() + ROW_GAP + self as u8 as f32 * ROW_PITCH;
        Rangef::new(top, top + ROW_PITCH - ROW_GAP)
    }
}

/// Draws the rows' names and their empty lanes.
pub(super) fn lanes(painter: &Painter, screen: &Screen) {
    let tokens = theme::tokens(painter.ctx());
    for (row, name) in Row::ALL {
        let lane = Rect::from_x_y_ranges(screen.frame.x_range(), row.y_range(screen));
        painter.rect_filled(lane, 2.0, tokens.plot);
        let at = pos2(lane.left() - 6.0, lane.center().y);
        painter.text(
            at,
            Align2::RIGHT_CENTER,
            name,
            theme::regular(TEXT_SIZE),
            tokens.text_weak,
        );
    }
}

/// What the user asked of the rows.
pub(super) enum Request {
    Select(usize, Sending),
    ZoomTo(Span),
}

/// One frame's drawing of one call.
pub(super) struct Rows<'a> {
    pub ui: &'a Ui,
    /// Clipped to the width of the plot.
    pub painter: Painter,
    pub tokens: &'static Tokens,
    pub screen: &'a Screen,
    pub heard: &'a Heard,
    pub decoded: &'a Decoded,
    pub selected: Option<usize>,
}

impl Rows<'_> {
    /// What lies behind the waveform: the edges of bits, and the chosen symbol's two copies.
    pub fn backdrop(&self) {
        let frame = self.screen.frame;
        for (sending, span) in self.selected_copies() {
            let x_range = self.screen.x_range(span);
            let band = Rect::from_x_y_ranges(
                x_range,
                frame.top()..=Row::of(sending).y_range(self.screen).min,
            );
            self.painter
                .rect_filled(band, 0.0, self.tokens.accent.gamma_multiply(0.14));
        }
        if self.bit_width() >= 2.0 * MIN_DIGIT_WIDTH {
            let edge = Stroke::new(1.0, self.tokens.border_strong.gamma_multiply(0.6));
            for (bit, _) in self.visible_bits() {
                self.painter.vline(
                    self.screen.x(self.heard.bit_sample(bit)),
                    frame.y_range(),
                    edge,
                );
            }
        }
    }

    pub fn show(&self) -> Option<Request> {
        self.bits();
        self.preamble();
        self.outline_selection();
        let mut request = None;
        for (index, symbol) in self.decoded.symbols.iter().enumerate() {
            self.confidence(index, symbol);
            for sending in Sending::BOTH {
                request = self.copy(index, symbol, sending).or(request);
            }
        }
        for (index, field) in self.decoded.fields.iter().enumerate() {
            request = self.field(index, field).or(request);
        }
        request
    }

    fn selected_copies(&self) -> impl Iterator<Item = (Sending, Span)> {
        let symbol = self.selected.map(|index| &self.decoded.symbols[index]);
        Sending::BOTH.into_iter().filter_map(move |sending| {
            Some((
                sending,
                self.heard.slot_samples(sending.slot(symbol?)).into(),
            ))
        })
    }

    fn outline_selection(&self) {
        for (_, span) in self.selected_copies() {
            let y_range = self.screen.frame.top()..=Row::Bits.y_range(self.screen).max;
            let band = Rect::from_x_y_ranges(self.screen.x_range(span), y_range);
            self.painter
                .rect_stroke(band, 2.0, (1.5, self.tokens.cursor), StrokeKind::Middle);
        }
    }

    fn bit_width(&self) -> f32 {
        (self.heard.samples_per_bit * self.screen.points_per_sample()) as f32
    }

    fn bit_span(&self, bit: i64) -> Span {
        (self.heard.bit_sample(bit)..self.heard.bit_sample(bit + 1)).into()
    }

    fn visible_bits(&self) -> impl Iterator<Item = (i64, bool)> {
        let numbered = (0..).zip(self.heard.bits.iter().copied());
        numbered.filter(|&(bit, _)| self.bit_span(bit).overlaps(self.screen.span))
    }

    fn bits(&self) {
        if self.bit_width() < MIN_DIGIT_WIDTH {
            return self.logic_trace();
        }
        for (bit, is_one) in self.visible_bits() {
            let cell = self.cell(Row::Bits, self.bit_span(bit));
            let is_check_bit = bit as usize % WORD_BITS >= 7;
            let colour = if is_check_bit {
                self.tokens.text_weak
            } else {
                self.tokens.trace
            };
            self.painter
                .rect_filled(cell, 2.0, self.tokens.tint(colour));
            let texts = if is_one {
                ["1 (Y)", "1"]
            } else {
                ["0 (B)", "0"]
            };
            self.fit_text(cell, &texts, self.tokens.text);
        }
    }

    fn logic_trace(&self) {
        let lane = Row::Bits.y_range(self.screen).shrink(3.0);
        let mut mesh = Mesh::default();
        for (bit, is_one) in self.visible_bits() {
            let top = if is_one { lane.min } else { lane.max - 1.5 };
            let bar =
                Rect::from_x_y_ranges(self.screen.x_range(self.bit_span(bit)), top..=lane.max);
            mesh.add_colored_rect(bar, self.tokens.trace.gamma_multiply(0.8));
        }
        self.painter.add(mesh);
    }

    /// The dots and the phasing characters.
    fn preamble(&self) {
        let heard = self.heard;
        let phasing_end = heard.slot_samples(FIRST_SYMBOL_SLOT).start - heard.samples_per_bit * 5.0;
        let dots = format!("{} dots", heard.dot_bits);
        let parts: [(Span, &[&str]); 2] = [
            (
                (heard.start_sample as f64..heard.phasing_sample).into(),
                &[&dots, "Dots"],
            ),
            ((heard.phasing_sample..phasing_end).into(), &["Phasing"]),
        ];
        for (span, texts) in parts.into_iter().filter(|(span, _)| span.length() > 0.0) {
            self.plain_cell(self.cell(Row::Fields, span), texts);
        }
        for slot in 0..FIRST_SYMBOL_SLOT + frame::RX_DELAY_SLOTS {
            if frame::phasing_symbol(slot).is_some() {
                let read = word::decode(word::from_bits(decoded::slot_bits(heard, slot)));
                let text = read.map_or_else(|| "×".into(), |symbol| symbol.to_string());
                let sending = Sending::BOTH[slot % 2];
                self.plain_cell(self.slot_cell(sending, slot), &[&text]);
            }
        }
    }

    fn plain_cell(&self, cell: Rect, texts: &[&str]) {
        self.painter
            .rect_filled(cell, 3.0, self.tokens.tint(self.tokens.text_weak));
        self.fit_text(cell, texts, self.tokens.text_weak);
    }

    fn copy(&self, index: usize, symbol: &HeardSymbol, sending: Sending) -> Option<Request> {
        let slot = sending.slot(symbol);
        let cell = self.slot_cell(sending, slot);
        let value = decoded::value_text(symbol);
        let (text, colour) = match symbol.source {
            _ if sending.supplied(symbol) => (value, self.field_colour(index)),
            Source::Neither => (value, self.tokens.bad),
            Source::Combined | Source::ErrorCheck => (format!("~{value}"), self.tokens.warning),
            _ => ("×".into(), self.tokens.bad),
        };
        let name = || {
            let state = if sending.supplied(symbol) {
                ""
            } else {
                ", spoiled"
            };
            format!(
                "Symbol {} {}: {}{state}",
                index,
                sending.name(),
                decoded::value_text(symbol)
            )
        };
        let is_selected = self.selected == Some(index);
        let response = self.control(cell, ("copy", slot), is_selected, colour, name)?;
        self.fit_text(
            cell,
            &[&text, text.trim_start_matches('~')],
            self.tokens.text,
        );
        if response.double_clicked() {
            return Some(Request::ZoomTo(self.heard.slot_samples(slot).into()));
        }
        response
            .clicked()
            .then_some(Request::Select(index, sending))
    }

    fn confidence(&self, index: usize, symbol: &HeardSymbol) {
        let cell = self.slot_cell(Sending::Dx, symbol.dx_slot);
        let lane = Row::Confidence.y_range(self.screen);
        let colour = match symbol.confidence {
            _ if symbol.value.is_none() => self.tokens.bad,
            confidence if confidence < DOUBTFUL => self.tokens.warning,
            _ => self.tokens.good,
        };
        let top = lane.max - (lane.span() * symbol.confidence).max(2.0);
        let bar = Rect::from_x_y_ranges(cell.x_range(), top..=lane.max);
        let strength = if self.selected == Some(index) {
            0.55
        } else {
            0.28
        };
        self.painter
            .rect_filled(bar, 2.0, colour.gamma_multiply(strength));
        let percent = (symbol.confidence * 100.0).floor();
        let whole = Rect::from_x_y_ranges(cell.x_range(), lane);
        self.fit_text(
            whole,
            &[&format!("{percent} %"), &percent.to_string()],
            self.tokens.text_weak,
        );
    }

    fn field(&self, index: usize, field: &decoded::Field) -> Option<Request> {
        let span = self.decoded.span(self.heard, field.symbols.clone());
        let cell = self.cell(Row::Fields, span);
        let colour = if field.is_sound {
            self.field_colour(field.symbols.start)
        } else {
            self.tokens.bad
        };
        let is_selected = self
            .selected
            .is_some_and(|symbol| field.symbols.contains(&symbol));
        let whole = format!("{}: {}", field.name, field.value);
        let response = self.control(cell, ("field", index), is_selected, colour, || {
            whole.clone()
        })?;
        // The words in brackets, such as an MMSI's country, are the first to go.
        let brief = field.value.split(" (").next().unwrap_or_default();
        let texts = [
            &whole,
            &format!("{}: {brief}", field.name),
            brief,
            &field.name,
        ];
        self.fit_text(cell, &texts, self.tokens.text);
        if response.double_clicked() {
            return Some(Request::ZoomTo(span));
        }
        response
            .clicked()
            .then_some(Request::Select(field.symbols.start, Sending::Dx))
    }

    /// Neighbouring fields take turns, so that the eye can tell where one ends.
    fn field_colour(&self, symbol: usize) -> Color32 {
        let fields = &self.decoded.fields;
        let index = fields
            .iter()
            .position(|field| field.symbols.contains(&symbol));
        [self.tokens.accent, self.tokens.series[2]][index.unwrap_or(0) % 2]
    }

    /// Paints a cell that can be clicked and has a name. `None` if it is out of view.
    fn control(
        &self,
        cell: Rect,
        salt: (&str, usize),
        is_selected: bool,
        colour: Color32,
        name: impl Fn() -> String,
    ) -> Option<Response> {
        let visible = cell.intersect(self.painter.clip_rect());
        if !visible.is_positive() {
            return None;
        }
        // The arrow keys reach each symbol, so Tab needn't stop at a hundred cells.
        let response = self
            .ui
            .interact(visible, self.ui.make_persistent_id(salt), Sense::CLICK);
        response.widget_info(|| WidgetInfo::selected(Role::Cell, true, is_selected, name()));
        let edge = match (is_selected, response.hovered()) {
            (true, _) => Stroke::new(2.0, self.tokens.cursor),
            (false, true) => Stroke::new(1.0, self.tokens.text),
            (false, false) => Stroke::new(1.0, colour.gamma_multiply(0.7)),
        };
        self.painter.rect(
            cell,
            3.0,
            self.tokens.tint(colour),
            edge,
            StrokeKind::Inside,
        );
        Some(response.on_hover_ui(|ui| {
            ui.label(name());
        }))
    }

    fn cell(&self, row: Row, span: Span) -> Rect {
        Rect::from_x_y_ranges(
            self.screen.x_range(span).shrink(0.5),
            row.y_range(self.screen),
        )
    }

    /// DX and RX take turns, so a narrow cell can borrow from the empty slots beside it.
    fn slot_cell(&self, sending: Sending, slot: usize) -> Rect {
        let cell = self.cell(Row::of(sending), self.heard.slot_samples(slot).into());
        let borrowed = ((MIN_CELL_WIDTH - cell.width()) / 2.0)
            .min(cell.width() / 2.0)
            .max(0.0);
        cell.expand2([borrowed, 0.0].into())
    }

    /// Writes the first of `texts` that fits what is in view of the cell, smaller if none does.
    fn fit_text(&self, cell: Rect, texts: &[&str], colour: Color32) {
        let room = cell.intersect(self.painter.clip_rect());
        let sized = |size| texts.iter().map(move |&text| (text, theme::regular(size)));
        let fitting = sized(TEXT_SIZE)
            .chain(sized(TIGHT_TEXT_SIZE))
            .filter(|_| room.is_positive())
            .map(|(text, font)| self.painter.layout_no_wrap(text.into(), font, colour))
            .find(|galley| galley.size().x + 1.0 <= room.width());
        if let Some(galley) = fitting {
            self.painter
                .galley(room.center() - galley.size() / 2.0, galley, colour);
        }
    }
}
