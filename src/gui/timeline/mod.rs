//! The timeline: a lane for each alarm and one for the channel, on an axis that folds long waits.

mod axis;
mod canvas;
mod lanes;
mod readout;

use eframe::egui::{Key, Label, Rangef, Response, RichText, Sense, Ui, WidgetInfo, vec2};

use super::{kit, theme};
use crate::install::{SpanKind, UnitHistory};
use crate::unit::logic::{Config, Input};
use axis::Axis;
use canvas::{CHANNEL_HEIGHT, Canvas, LANE_HEIGHT, RULER_HEIGHT};
use readout::input_of;

pub const SHORTCUTS: [(&str, &str); 1] = [("Left, Right", "Timeline: step from event to event")];

const NAME_WIDTH: f32 = 132.0;
/// Of a long past, only this many of the latest events show.
const PAST_MOMENTS: usize = 48;
/// The silence after the last call is part of the story, so the axis runs on into it.
const SILENCE_SHOWN_S: f64 = 900.0;

#[must_use = "a timeline appears only through `show`"]
pub struct Timeline<'a> {
    history: &'a UnitHistory,
    config: &'a Config,
    now_s: Option<f64>,
    scale: f32,
}

impl<'a> Timeline<'a> {
    pub fn new(history: &'a UnitHistory, config: &'a Config) -> Self {
        Self {
            history,
            config,
            now_s: None,
            scale: 1.0,
        }
    }

    /// Whatever lies after this moment is shown as due.
    pub fn now(mut self, now_s: f64) -> Self {
        self.now_s = Some(now_s);
        self
    }

    pub fn scale(self, scale: f32) -> Self {
        Self { scale, ..self }
    }

    /// `cursor_s` is the moment that the user has scrubbed to.
    pub fn show(self, ui: &mut Ui, cursor_s: &mut Option<f64>) {
        let moments_s = self.moments_s();
        let inputs = self.lanes(moments_s[0]);
        let height =
            (inputs.len() as f32 * LANE_HEIGHT + CHANNEL_HEIGHT + RULER_HEIGHT) * self.scale;
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click_and_drag());
        let name_width = (NAME_WIDTH * self.scale).min(rect.width() / 4.0);
        let plot = rect.with_min_x(rect.left() + name_width);
        let axis = Axis::new(
            &moments_s,
            Rangef::new(plot.left(), plot.right()).shrink(4.0 * self.scale),
        );
        if let Some(scrubbed_s) = scrub(ui, &response, &axis, &moments_s, cursor_s.or(self.now_s)) {
            *cursor_s = Some(scrubbed_s);
        }
        let canvas = Canvas {
            history: self.history,
            config: self.config,
            now_s: self.now_s,
            scale: self.scale,
            painter: ui.painter_at(rect.expand(2.0)),
            tokens: theme::tokens(ui.ctx()),
            axis,
            rect,
            plot,
        };
        canvas.paint(&inputs, *cursor_s, response.has_focus());
        let value_s = cursor_s.or(self.now_s).unwrap_or_default();
        response.widget_info(|| WidgetInfo::slider(true, value_s, "Timeline"));
    }

    /// Shows the timeline, and under it says in words how things stand at the cursor.
    pub fn show_with_readout(self, ui: &mut Ui, cursor_s: &mut Option<f64>) {
        let (history, config, now_s) = (self.history, self.config, self.now_s);
        self.show(ui, cursor_s);
        let text = match (*cursor_s, now_s) {
            (Some(at_s), _) => format!(
                "At {}. {}",
                kit::clock(at_s),
                readout::at(history, config, at_s)
            ),
            (None, Some(now_s)) => readout::at(history, config, now_s),
            (None, None) => "Drag along the timeline to read it at any moment.".into(),
        };
        ui.add(Label::new(RichText::new(text).size(theme::SMALL + 0.5)).wrap());
    }

    /// When anything begins or ends, in order. There is always at least one.
    fn moments_s(&self) -> Vec<f64> {
        let UnitHistory { spans, calls, .. } = self.history;
        let mut moments_s: Vec<f64> = spans.iter().map(|span| span.seconds.start).collect();
        let closed = spans.iter().filter(|span| !span.is_open);
        moments_s.extend(closed.map(|span| span.seconds.end));
        for call in calls {
            moments_s.extend([call.seconds.start, call.seconds.end]);
        }
        let silences = spans
            .iter()
            .filter(|span| span.is_open && matches!(span.kind, SpanKind::Silent(_)));
        let ends_s = silences
            .map(|span| span.seconds.start + SILENCE_SHOWN_S)
            .chain(self.now_s);
        moments_s.push(ends_s.fold(self.history.end_s, f64::max));
        moments_s.sort_by(f64::total_cmp);
        moments_s.dedup();
        let past = self
            .now_s
            .map_or(0, |now_s| moments_s.partition_point(|&at_s| at_s < now_s));
        moments_s.split_off(past.saturating_sub(PAST_MOMENTS))
    }

    /// The inputs on which anything has happened since `since_s`.
    fn lanes(&self, since_s: f64) -> Vec<Input> {
        let spans = self.history.spans.iter();
        let recent = spans.filter(|span| span.is_open || span.seconds.end >= since_s);
        let is_used = |input: &Input| recent.clone().any(|it| input_of(it.kind) == Some(*input));
        Input::ALL.into_iter().filter(is_used).collect()
    }
}

fn scrub(
    ui: &Ui,
    response: &Response,
    axis: &Axis,
    moments_s: &[f64],
    from_s: Option<f64>,
) -> Option<f64> {
    if let Some(pointer) = response.interact_pointer_pos() {
        response.request_focus();
        return Some(axis.seconds(pointer.x));
    }
    if !response.has_focus() {
        return None;
    }
    kit::keep_sideways_arrows(ui, response);
    let mut moments_s = moments_s.iter().copied();
    if ui.input(|input| input.key_pressed(Key::ArrowRight)) {
        moments_s.find(|&at_s| Some(at_s) > from_s)
    } else if ui.input(|input| input.key_pressed(Key::ArrowLeft)) {
        moments_s.rfind(|&at_s| Some(at_s) < from_s)
    } else {
        None
    }
}
