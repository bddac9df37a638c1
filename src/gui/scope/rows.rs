//! Draws a message's annotation rows under the waveform.

use eframe::egui::{
    Align2, Color32, Mesh, Painter, Rangef, Rect, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo,
    pos2,
};

use super::span::Span;
use super::trace::Screen;
use crate::gui::theme::{self, Tokens};
use crate::signals::{Annotation, Annotations, Row, RowKind, Style, SymbolCopy};

const ROW_PITCH: f32 = 21.0;
const ROW_GAP: f32 = 3.0;
/// A spaced cell is at least this wide where there is room, so that three digits fit.
const MIN_CELL_WIDTH: f32 = 27.0;
/// Narrower bits are drawn as a logic trace, without digits.
const MIN_DIGIT_WIDTH: f32 = 9.0;
/// Denser bits and cells than this to a point are merged, so that a long message costs no more.
const MAX_BITS_PER_POINT: f32 = 4.0;
const MAX_CELLS_PER_POINT: f32 = 0.3;
const TEXT_SIZE: f32 = 11.0;
const TIGHT_TEXT_SIZE: f32 = 9.0;

pub(super) fn height(row_count: usize) -> f32 {
    row_count as f32 * ROW_PITCH + row_count.min(1) as f32 * ROW_GAP
}

fn y_range(screen: &Screen, row: usize) -> Rangef {
    let top = screen.frame.bottom() + ROW_GAP + row as f32 * ROW_PITCH;
    Rangef::new(top, top + ROW_PITCH - ROW_GAP)
}

/// Draws the rows' names and their empty lanes.
pub(super) fn lanes(painter: &Painter, screen: &Screen, rows: &[Row]) {
    let tokens = theme::tokens(painter.ctx());
    for (index, row) in rows.iter().enumerate() {
        let lane = Rect::from_x_y_ranges(screen.frame.x_range(), y_range(screen, index));
        painter.rect_filled(lane, 2.0, tokens.plot);
        let at = pos2(lane.left() - 6.0, lane.center().y);
        painter.text(
            at,
            Align2::RIGHT_CENTER,
            row.name,
            theme::regular(TEXT_SIZE),
            tokens.text_weak,
        );
    }
}

/// What the user asked of the rows.
pub(super) enum Request {
    Select { symbol: usize, row: usize },
    ZoomTo(Span),
}

/// One frame's drawing of one message.
pub(super) struct Rows<'a> {
    pub ui: &'a Ui,
    /// Clipped to the width of the plot.
    pub painter: Painter,
    pub tokens: &'static Tokens,
    pub screen: &'a Screen,
    pub annotations: &'a Annotations,
    pub selected: Option<usize>,
}

impl Rows<'_> {
    /// What lies behind the waveform: the edges of bits, and the chosen symbol's copies.
    pub fn backdrop(&self) {
        let frame = self.screen.frame;
        for copy in self.selected_copies() {
            let band = self.band(copy, y_range(self.screen, copy.row).min);
            self.painter
                .rect_filled(band, 0.0, self.tokens.accent.gamma_multiply(0.14));
        }
        let bits = self.annotations.bits();
        if self.bit_width(bits) >= 2.0 * MIN_DIGIT_WIDTH {
            let edge = Stroke::new(1.0, self.tokens.border_strong.gamma_multiply(0.6));
            for (span, _) in self.visible(bits, MAX_BITS_PER_POINT) {
                self.painter
                    .vline(self.screen.x(span.start), frame.y_range(), edge);
            }
        }
    }

    pub fn show(&self) -> Option<Request> {
        let mut request = None;
        for (row, (Row { kind, .. }, spans)) in self.annotations.rows.iter().enumerate() {
            if *kind == RowKind::Bits {
                self.bits(row, spans);
                continue;
            }
            for (span, annotation) in self.visible(spans, MAX_CELLS_PER_POINT) {
                let rect = self.rect(row, span);
                match kind {
                    RowKind::Bars => self.bar(widened(rect), annotation),
                    RowKind::SpacedCells => {
                        request = self.cell(row, widened(rect), annotation).or(request)
                    }
                    _ => request = self.cell(row, rect, annotation).or(request),
                }
            }
        }
        for copy in self.selected_copies() {
            let band = self.band(copy, y_range(self.screen, 0).max);
            self.painter
                .rect_stroke(band, 2.0, (1.5, self.tokens.cursor), StrokeKind::Middle);
        }
        request
    }

    /// The spans in view, found by binary search. Where they are too dense, each run of neighbors
    /// is drawn as the one of most concern, so that no damage is lost from afar.
    fn visible<'a>(
        &self,
        spans: &'a [Annotation],
        most_per_point: f32,
    ) -> impl Iterator<Item = (Span, &'a Annotation)> {
        let frame = self.screen.frame.expand(MIN_CELL_WIDTH / 2.0);
        let [start, end] = [frame.left(), frame.right()].map(|x| self.screen.sample_at(x));
        let spans = &spans[spans.partition_point(|it| it.samples.end <= start)..];
        let spans = &spans[..spans.partition_point(|it| it.samples.start < end)];
        let run_length = 1 + (spans.len() as f32 / (frame.width() * most_per_point)) as usize;
        spans.chunks(run_length).filter_map(|run| {
            let span = run.first()?.samples.start..run.last()?.samples.end;
            Some((span.into(), run.iter().max_by_key(|it| it.style)?))
        })
    }

    fn selected_copies(&self) -> impl Iterator<Item = &SymbolCopy> {
        let symbol = self.selected.map(|index| &self.annotations.symbols[index]);
        symbol.into_iter().flat_map(|symbol| &symbol.copies)
    }

    fn is_selected(&self, annotation: &Annotation) -> bool {
        self.selected
            .is_some_and(|symbol| annotation.symbols.contains(&symbol))
    }

    /// From the top of the waveform down to `bottom`.
    fn band(&self, copy: &SymbolCopy, bottom: f32) -> Rect {
        let x_range = self.screen.x_range(copy.samples.clone().into());
        Rect::from_x_y_ranges(x_range, self.screen.frame.top()..=bottom)
    }

    fn rect(&self, row: usize, span: Span) -> Rect {
        Rect::from_x_y_ranges(
            self.screen.x_range(span).shrink(0.5),
            y_range(self.screen, row),
        )
    }

    fn colour(&self, style: Style) -> Color32 {
        match style {
            Style::Framing => self.tokens.text_weak,
            Style::Data => self.tokens.accent,
            Style::AlternateData => self.tokens.series[2],
            Style::Good => self.tokens.good,
            Style::Doubtful => self.tokens.warning,
            Style::Bad => self.tokens.bad,
        }
    }

    fn bit_width(&self, bits: &[Annotation]) -> f32 {
        let samples = bits
            .first()
            .map_or(0.0, |bit| bit.samples.end - bit.samples.start);
        (samples * self.screen.points_per_sample()) as f32
    }

    fn bits(&self, row: usize, bits: &[Annotation]) {
        let has_digits = self.bit_width(bits) >= MIN_DIGIT_WIDTH;
        let lane = y_range(self.screen, row).shrink(3.0);
        let mut logic_trace = Mesh::default();
        for (span, bit) in self.visible(bits, MAX_BITS_PER_POINT) {
            if has_digits {
                let colour = match bit.style {
                    Style::Data => self.tokens.trace,
                    style => self.colour(style),
                };
                let rect = self.rect(row, span);
                self.painter
                    .rect_filled(rect, 2.0, self.tokens.tint(colour));
                self.fit_text(rect, &bit.texts, self.tokens.text);
            } else {
                let top = lane.max - (lane.span() * bit.level).max(1.5);
                let bar = Rect::from_x_y_ranges(self.screen.x_range(span), top..=lane.max);
                logic_trace.add_colored_rect(bar, self.tokens.trace.gamma_multiply(0.8));
            }
        }
        self.painter.add(logic_trace);
    }

    fn bar(&self, rect: Rect, annotation: &Annotation) {
        let top = rect.bottom() - (rect.height() * annotation.level).max(2.0);
        let strength = if self.is_selected(annotation) {
            0.55
        } else {
            0.28
        };
        let colour = self.colour(annotation.style).gamma_multiply(strength);
        self.painter.rect_filled(rect.with_min_y(top), 2.0, colour);
        self.fit_text(rect, &annotation.texts, self.tokens.text_weak);
    }

    /// A cell with a label has a name, and can be clicked.
    fn cell(&self, row: usize, rect: Rect, annotation: &Annotation) -> Option<Request> {
        let colour = self.colour(annotation.style);
        let fill = self.tokens.tint(colour);
        let Some(label) = &annotation.label else {
            self.painter.rect_filled(rect, 3.0, fill);
            self.fit_text(rect, &annotation.texts, self.tokens.text_weak);
            return None;
        };
        let visible = rect.intersect(self.painter.clip_rect());
        if !visible.is_positive() {
            return None;
        }
        let id = self
            .ui
            .make_persistent_id((row, annotation.samples.start.to_bits()));
        // The arrow keys reach each symbol, so Tab needn't stop at a hundred cells.
        let response = self
            .ui
            .interact(visible, id, Sense::CLICK)
            .on_hover_ui(|ui| _ = ui.label(label));
        let is_selected = self.is_selected(annotation);
        response.widget_info(|| WidgetInfo::selected(Role::Cell, true, is_selected, label));
        let edge = match (is_selected, response.hovered()) {
            (true, _) => Stroke::new(2.0, self.tokens.cursor),
            (false, true) => Stroke::new(1.0, self.tokens.text),
            (false, false) => Stroke::new(1.0, colour.gamma_multiply(0.7)),
        };
        self.painter.rect(rect, 3.0, fill, edge, StrokeKind::Inside);
        self.fit_text(rect, &annotation.texts, self.tokens.text);
        if response.double_clicked() {
            return Some(Request::ZoomTo(annotation.samples.clone().into()));
        }
        let symbol = annotation.symbols.clone().next()?;
        response
            .clicked()
            .then_some(Request::Select { symbol, row })
    }

    /// Writes the first of `texts` that fits what is in view of the cell, in small type if it must.
    fn fit_text(&self, cell: Rect, texts: &[String], colour: Color32) {
        let room = cell.intersect(self.painter.clip_rect());
        let fitting = texts
            .iter()
            .flat_map(|text| [TEXT_SIZE, TIGHT_TEXT_SIZE].map(|size| (text, theme::regular(size))))
            .filter(|_| room.is_positive())
            .map(|(text, font)| self.painter.layout_no_wrap(text.clone(), font, colour))
            .find(|galley| galley.size().x + 1.0 <= room.width());
        if let Some(galley) = fitting {
            self.painter
                .galley(room.center() - galley.size() / 2.0, galley, colour);
        }
    }
}

/// A narrow cell borrows from the gaps beside it.
fn widened(cell: Rect) -> Rect {
    let borrowed = ((MIN_CELL_WIDTH - cell.width()) / 2.0)
        .min(cell.width() / 2.0)
        .max(0.0);
    cell.expand2([borrowed, 0.0].into())
}
