//! The frequency trace: the tone at each instant, whether or not anything was decoded.

use std::ops::Range;
use std::sync::Arc;

use eframe::egui::{Context, Mesh, Painter, Rect, Shape, Stroke, pos2};

use super::capture::Capture;
use super::span::Span;
use super::trace::Screen;
use crate::dsp::{FrequencyTrace, mean};
use crate::gui::kit::Latest;
use crate::gui::theme;

/// The trace is made in pieces this long, so that moving along seldom needs a new one.
const PIECE_S: f64 = 5.0;
const LONGEST_VIEW_S: f64 = 30.0;

#[derive(Default)]
pub(super) struct Frequency(Latest<Stretch, FrequencyTrace>);

#[derive(Clone)]
struct Stretch {
    capture: Arc<Capture>,
    indices: Range<usize>,
}

/// It is held only against others of the same capture.
impl PartialEq for Stretch {
    fn eq(&self, other: &Self) -> bool {
        self.indices == other.indices
    }
}

impl Stretch {
    /// Its positions count from the start of the stream.
    fn trace(&self) -> FrequencyTrace {
        let Self { capture, indices } = self;
        let mut trace = FrequencyTrace::of(
            capture.rate,
            &capture.samples[indices.clone()],
            capture.tones_hz,
        );
        trace.first += capture.first_sample as f64 + indices.start as f64;
        trace
    }
}

impl Frequency {
    /// Has the trace made for what is in view. Returns `false` if that is too long.
    pub fn follow(&mut self, ctx: &Context, capture: &Arc<Capture>, span: Span) -> bool {
        let (Range { start, end }, piece) = (capture.indices(span), capture.rate.samples(PIECE_S));
        if end - start > capture.rate.samples(LONGEST_VIEW_S) {
            return false;
        }
        let indices = start / piece * piece..end.next_multiple_of(piece).min(capture.samples.len());
        let capture = Arc::clone(capture);
        self.0
            .follow(ctx, &Stretch { capture, indices }, Stretch::trace);
        true
    }

    /// `None` unless all of the span has been traced, and none of it is silent.
    pub fn mean_hz(&self, span: Span) -> Option<f64> {
        let trace = self.0.output()?;
        let indices = trace.between(span.start, span.end);
        let is_traced =
            !indices.is_empty() && indices.len() as f64 + 2.0 > span.length() / trace.step;
        Some(mean(trace.hz[indices].iter().map(|&hz| hz.into())))
            .filter(|hz| is_traced && hz.is_finite())
    }

    /// As a line from near, and from afar as each column's extremes.
    pub fn paint(&self, painter: &Painter, screen: &Screen, tones_hz: [f64; 2]) {
        let tokens = theme::tokens(painter.ctx());
        for hz in tones_hz {
            let ends =
                [screen.frame.left(), screen.frame.right()].map(|x| pos2(x, screen.y(hz as f32)));
            painter.extend(Shape::dashed_line(&ends, (1.0, tokens.text_weak), 4.0, 4.0));
        }
        let Some(trace) = self.0.output() else { return };
        let indices = trace.between(screen.span.start - trace.step, screen.span.end + trace.step);
        let x = |index: usize| screen.x(trace.first + index as f64 * trace.step);
        let per_column = (indices.len() as f32 / screen.frame.width()) as usize;
        if per_column < 2 {
            let points: Vec<_> = indices
                .map(|index| pos2(x(index), screen.y(trace.hz[index])))
                .collect();
            for run in points
                .split(|point| point.y.is_nan())
                .filter(|run| run.len() > 1)
            {
                painter.line(run.to_vec(), Stroke::new(1.3, tokens.trace));
            }
            return;
        }
        let mut mesh = Mesh::default();
        for start in indices.clone().step_by(per_column) {
            let column = trace.hz[start..(start + per_column + 1).min(indices.end)]
                .iter()
                .copied();
            let [low, high] = [f32::min, f32::max].map(|pick| column.clone().fold(f32::NAN, pick));
            if !low.is_nan() {
                let y_range = screen.y(high) - 0.6..=screen.y(low) + 0.6;
                mesh.add_colored_rect(
                    Rect::from_x_y_ranges(x(start)..=x(start + per_column), y_range),
                    tokens.trace,
                );
            }
        }
        painter.add(mesh);
    }
}
