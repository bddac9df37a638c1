//! Draws the timeline's frame, ruler and markers.

use eframe::egui::{Align2, Color32, Painter, Pos2, Rangef, Rect, Stroke, StrokeKind, pos2, vec2};

use super::axis::Axis;
use crate::gui::kit;
use crate::gui::theme::{self, Tokens};
use crate::install::UnitHistory;
use crate::unit::logic::{Config, Input};

pub(super) const LANE_HEIGHT: f32 = 46.0;
pub(super) const CHANNEL_HEIGHT: f32 = 28.0;
pub(super) const RULER_HEIGHT: f32 = 22.0;
pub(super) const TEXT_SIZE: f32 = 11.0;

pub(super) struct Canvas<'a> {
    pub history: &'a UnitHistory,
    pub config: &'a Config,
    pub now_s: Option<f64>,
    pub scale: f32,
    pub painter: Painter,
    pub tokens: &'static Tokens,
    pub axis: Axis,
    pub rect: Rect,
    /// `rect` without the lanes' names.
    pub plot: Rect,
}

impl Canvas<'_> {
    pub(super) fn paint(&self, inputs: &[Input], cursor_s: Option<f64>, has_focus: bool) {
        let lanes = self
            .plot
            .with_max_y(self.plot.bottom() - self.scaled(RULER_HEIGHT));
        self.painter.rect_filled(lanes, 4, self.tokens.plot);
        let markers_s = self.now_s.into_iter().chain(cursor_s);
        let markers: Vec<f32> = markers_s.map(|at_s| self.axis.x(at_s)).collect();
        self.ruler(lanes, &markers);
        let mut top = lanes.top();
        for &input in inputs {
            let lane = Rangef::new(top, top + self.scaled(LANE_HEIGHT));
            self.painter.hline(
                lanes.x_range(),
                lane.max,
                Stroke::new(1.0, self.tokens.grid),
            );
            self.alarm_lane(input, lane);
            top = lane.max;
        }
        self.channel_lane(Rangef::new(top, top + self.scaled(CHANNEL_HEIGHT)));
        let outline = if has_focus {
            self.tokens.accent
        } else {
            self.tokens.border
        };
        self.painter
            .rect_stroke(lanes, 4, Stroke::new(1.0, outline), StrokeKind::Outside);
        if let Some(now_s) = self.now_s {
            self.marker(lanes, now_s, "now".into(), self.tokens.accent);
        }
        if let Some(cursor_s) = cursor_s {
            self.marker(lanes, cursor_s, kit::clock(cursor_s), self.tokens.cursor);
        }
    }

    pub(super) fn scaled(&self, length: f32) -> f32 {
        length * self.scale
    }

    pub(super) fn stroke(&self, width: f32, colour: Color32) -> Stroke {
        Stroke::new(self.scaled(width), colour)
    }

    /// Writes the first of `texts` that fits in `width`, and says where.
    pub(super) fn fitted(
        &self,
        at: Pos2,
        anchor: Align2,
        texts: &[&str],
        width: f32,
        colour: Color32,
    ) -> Option<Rect> {
        let font = theme::regular(self.scaled(TEXT_SIZE));
        let lay_out = |&text: &&str| {
            self.painter
                .layout_no_wrap(text.into(), font.clone(), colour)
        };
        let galley = texts.iter().map(lay_out).find(|it| it.size().x <= width)?;
        let rect = anchor.anchor_size(at, galley.size());
        self.painter.galley(rect.min, galley, colour);
        Some(rect)
    }

    /// No time is written where it would be under one of the `markers`.
    fn ruler(&self, lanes: Rect, markers: &[f32]) {
        let line = Stroke::new(1.0, self.tokens.border_strong);
        let y = lanes.bottom() + self.scaled(RULER_HEIGHT) * 0.6;
        let mut written_to = f32::MIN;
        for stretch in self.axis.stretches() {
            if stretch.is_folded {
                let fold = Rect::from_x_y_ranges(stretch.x, lanes.y_range());
                self.painter.rect_filled(
                    fold,
                    0,
                    self.tokens.plot.lerp_to_gamma(self.tokens.grid, 0.45),
                );
                self.break_mark(pos2(stretch.x.center(), lanes.bottom()));
                continue;
            }
            let step_s = [1, 5, 10, 30, 60].into_iter().find(|&step_s| {
                f64::from(stretch.x.span()) * step_s as f64
                    / (stretch.seconds.end - stretch.seconds.start)
                    >= 6.0
            });
            let whole_seconds = stretch.seconds.start.ceil() as u64..=stretch.seconds.end as u64;
            for at_s in whole_seconds.step_by(step_s.unwrap_or(600)) {
                let x = self.axis.x(at_s as f64);
                self.painter
                    .vline(x, lanes.bottom()..=lanes.bottom() + self.scaled(3.0), line);
                if x - written_to > self.scaled(46.0) {
                    let is_covered = markers
                        .iter()
                        .any(|marker| (marker - x).abs() < self.scaled(42.0));
                    let ink = if is_covered {
                        Color32::TRANSPARENT
                    } else {
                        self.tokens.text_weak
                    };
                    let (text, room) = (kit::clock(at_s as f64), 2.0 * (self.rect.right() - x));
                    let written =
                        self.fitted(pos2(x, y), Align2::CENTER_CENTER, &[&text], room, ink);
                    written_to = written.map_or(written_to, |rect| rect.right());
                }
            }
        }
    }

    /// The two slashes of a broken axis.
    fn break_mark(&self, centre: Pos2) {
        let slant = vec2(2.5, -5.0) * self.scale;
        for offset in [-2.5, 2.5] {
            let middle = centre + vec2(self.scaled(offset), 0.0);
            self.painter.line_segment(
                [middle - slant, middle + slant],
                self.stroke(1.2, self.tokens.text_weak),
            );
        }
    }

    fn marker(&self, lanes: Rect, at_s: f64, text: String, colour: Color32) {
        let x = self.axis.x(at_s);
        self.painter.vline(
            x,
            lanes.top()..=lanes.bottom() + self.scaled(6.0),
            self.stroke(1.5, colour),
        );
        let galley = self.painter.layout_no_wrap(
            text,
            theme::strong(self.scaled(TEXT_SIZE)),
            self.tokens.on_accent,
        );
        let size = galley.size() + vec2(12.0, 3.0) * self.scale;
        let centre = pos2(
            x.min(self.rect.right() - size.x / 2.0),
            lanes.bottom() + self.scaled(RULER_HEIGHT) * 0.6,
        );
        self.painter
            .rect_filled(Rect::from_center_size(centre, size), size.y / 2.0, colour);
        self.painter
            .galley(centre - galley.size() / 2.0, galley, self.tokens.on_accent);
    }
}
