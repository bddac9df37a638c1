//! Draws what is in the timeline's lanes: spans, calls and the waits between them.

use std::ops::Range;

use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{Align2, Color32, Pos2, Rangef, Rect, Stroke, StrokeKind, pos2, vec2};

use super::canvas::{Canvas, TEXT_SIZE};
use super::readout::{calls_on, input_of, lane_name};
use crate::gui::kit::{self, Icon};
use crate::gui::theme;
use crate::install::{Span, SpanKind};
use crate::unit::logic::{Cause, Input};

const BAR_HEIGHT: f32 = 17.0;
const DISC_RADIUS: f32 = 8.5;

/// A span's layer, of which a higher covers a lower; its color; and its names, the longest first.
struct Look(u8, Color32, &'static [&'static str]);

impl Canvas<'_> {
    fn is_in_view(&self, seconds: &Range<f64>) -> bool {
        seconds.end >= self.axis.stretches()[0].seconds.start
    }

    fn is_past(&self, at_s: f64) -> bool {
        self.now_s.is_none_or(|now_s| at_s <= now_s)
    }

    fn lane_name(&self, lane: Rangef, icon: Icon, name: String) {
        let left = pos2(self.rect.left(), lane.center());
        kit::paint_icon(
            &self.painter,
            left + vec2(self.scaled(8.0), 0.0),
            icon,
            self.scaled(15.0),
            self.tokens.text_weak,
        );
        let mut job = LayoutJob::simple(
            name,
            theme::regular(self.scaled(theme::SMALL)),
            self.tokens.text,
            0.0,
        );
        let max_width = self.plot.left() - left.x - self.scaled(26.0);
        job.wrap = TextWrapping {
            max_width,
            max_rows: 2,
            ..TextWrapping::default()
        };
        let galley = self.painter.layout_job(job);
        self.painter.galley(
            left + vec2(self.scaled(22.0), -galley.size().y / 2.0),
            galley,
            self.tokens.text,
        );
    }

    pub(super) fn alarm_lane(&self, input: Input, lane: Rangef) {
        let config = self.config;
        let icon = config.sensor(input).map_or(Icon::CircleDashed, |sensor| {
            kit::condition_icon(sensor.condition)
        });
        self.lane_name(lane, icon, lane_name(config, input));
        let bar = Rangef::new(
            lane.max - self.scaled(BAR_HEIGHT + 5.0),
            lane.max - self.scaled(5.0),
        );
        let calls: Vec<_> = calls_on(self.history, input)
            .filter(|(_, seconds)| self.is_in_view(seconds))
            .collect();
        let covers: Vec<_> = calls.iter().map(|call| self.axis.span(call.1)).collect();
        self.spans(Some(input), bar, &covers);
        let disc_y = lane.min + self.scaled(DISC_RADIUS + 4.0);
        for pair in calls.windows(2).filter(|pair| pair[1].0 > 1) {
            self.interval(pair[0].1.end..pair[1].1.start, disc_y);
        }
        for (number, seconds) in calls {
            self.call(seconds, Rangef::new(disc_y, bar.max));
            self.disc(
                pos2(self.axis.span(seconds).center(), disc_y),
                number,
                self.is_past(seconds.start),
            );
        }
    }

    pub(super) fn channel_lane(&self, lane: Rangef) {
        self.lane_name(lane, Icon::RadioTower, "Channel 70".into());
        let bar = Rangef::point(lane.center()).expand(self.scaled(BAR_HEIGHT) / 2.0);
        self.spans(None, bar, &[]);
        let calls = self.history.calls.iter();
        for call in calls.filter(|call| self.is_in_view(&call.seconds)) {
            self.call(&call.seconds, bar);
            if call.cause == Cause::Trial {
                let at = pos2(self.axis.x(call.seconds.end) + 4.0, bar.center());
                self.fitted(
                    at,
                    Align2::LEFT_CENTER,
                    &["trial call"],
                    self.plot.right() - at.x,
                    self.tokens.text,
                );
            }
        }
    }

    /// Each span is named in the widest part of it that no other span or call covers.
    fn spans(&self, input: Option<Input>, bar: Rangef, calls: &[Rangef]) {
        let spans = self
            .history
            .spans
            .iter()
            .filter(|span| input_of(span.kind) == input);
        let mut spans: Vec<(Look, Rangef)> = spans
            .filter(|span| span.is_open || self.is_in_view(&span.seconds))
            .map(|span| (self.look(span), self.extent(span)))
            .collect();
        spans.sort_by_key(|&(Look(layer, ..), _)| layer);
        for (index, (Look(_, colour, names), x)) in spans.iter().enumerate() {
            let rect = Rect::from_x_y_ranges(x.min..=x.max.max(x.min + 2.0), bar);
            let fill = self.tokens.plot.lerp_to_gamma(*colour, 0.2);
            let edge = Stroke::new(1.0, fill.lerp_to_gamma(*colour, 0.5));
            self.outlined(rect, 3, fill, edge);
            let covers = spans[index + 1..]
                .iter()
                .map(|(_, x)| *x)
                .chain(calls.iter().copied());
            let free = widest_gap(*x, covers.collect());
            let at = pos2(free.center(), bar.center());
            self.fitted(
                at,
                Align2::CENTER_CENTER,
                names,
                free.span() - 6.0,
                self.tokens.text,
            );
        }
    }

    fn outlined(&self, rect: Rect, radius: u8, fill: Color32, edge: Stroke) {
        self.painter
            .rect(rect, radius, fill, edge, StrokeKind::Inside);
    }

    fn extent(&self, span: &Span) -> Rangef {
        let Range { start, end } = span.seconds;
        let end = if span.is_open { f64::MAX } else { end };
        self.axis.span(&(start..end))
    }

    /// A call that is only due is hollow.
    fn call(&self, seconds: &Range<f64>, y: Rangef) {
        let x = self.axis.span(seconds);
        let rect = Rect::from_x_y_ranges(
            Rangef::point(x.center()).expand((x.span() / 2.0).max(1.5)),
            y,
        );
        let fill = if self.is_past(seconds.start) {
            self.tokens.accent
        } else {
            self.tokens.plot
        };
        self.outlined(rect, 2, fill, self.stroke(1.0, self.tokens.accent));
    }

    fn disc(&self, centre: Pos2, number: u8, is_sent: bool) {
        let tokens = self.tokens;
        let (fill, ink) = if is_sent {
            (tokens.accent, tokens.on_accent)
        } else {
            (tokens.plot, tokens.accent)
        };
        self.painter.circle(
            centre,
            self.scaled(DISC_RADIUS),
            fill,
            self.stroke(1.2, tokens.accent),
        );
        self.painter.text(
            centre,
            Align2::CENTER_CENTER,
            number,
            theme::strong(self.scaled(TEXT_SIZE)),
            ink,
        );
    }

    /// The wait between two calls, as a dimension line.
    fn interval(&self, seconds: Range<f64>, y: f32) {
        let x = self.axis.span(&seconds).shrink(self.scaled(DISC_RADIUS));
        let wait_s = seconds.end - seconds.start;
        let texts = [&*kit::duration(wait_s), &kit::duration(wait_s.floor())];
        if let Some(written) = self.fitted(
            pos2(x.center(), y),
            Align2::CENTER_CENTER,
            &texts,
            x.span(),
            self.tokens.text,
        ) {
            for side in [
                Rangef::new(x.min, written.left() - 4.0),
                Rangef::new(written.right() + 4.0, x.max),
            ] {
                if side.span() > 0.0 {
                    self.painter
                        .hline(side, y, self.stroke(1.0, self.tokens.border_strong));
                }
            }
        }
    }

    fn look(&self, span: &Span) -> Look {
        let tokens = self.tokens;
        let sets_alarm = |input| {
            self.history.spans.iter().any(|other| {
                other.kind == SpanKind::Alarm(input) && span.seconds.contains(&other.seconds.start)
            })
        };
        match span.kind {
            SpanKind::Tripped(input) if sets_alarm(input) => {
                Look(0, tokens.warning, &["tripped: the delay runs", "delay"])
            }
            SpanKind::Tripped(_) => Look(0, tokens.warning, &["tripped"]),
            SpanKind::Alarm(_) => Look(1, tokens.bad, &["alarm"]),
            SpanKind::Silent(_) => {
                Look(2, tokens.text_weak, &["silent after five calls", "silent"])
            }
            SpanKind::HeldBack(_) => Look(3, tokens.series[2], &["held back", "held"]),
            SpanKind::Busy => Look(0, tokens.series[2], &["busy"]),
            SpanKind::PowerOff => Look(1, tokens.text_weak, &["power off", "off"]),
        }
    }
}

fn widest_gap(within: Rangef, mut covers: Vec<Rangef>) -> Rangef {
    covers.push(Rangef::point(within.max));
    covers.sort_by(|one, other| one.min.total_cmp(&other.min));
    let (mut widest, mut left) = (Rangef::point(within.min), within.min);
    for cover in covers {
        let gap = Rangef::new(left, cover.min.min(within.max));
        if gap.span() > widest.span() {
            widest = gap;
        }
        left = left.max(cover.max);
    }
    widest
}
