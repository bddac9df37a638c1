//! A capture's spectrum over its waterfall, in which a click chooses the channel.

use std::sync::Arc;

use eframe::egui::{
    Align2, Color32, ColorImage, CursorIcon, Image, Pos2, Rangef, Rect, Sense, Shape, StrokeKind,
    TextureHandle, TextureOptions, Ui, pos2, remap, vec2,
};

use crate::dsp::iq::waterfall::{BIN_COUNT, ROW_COUNT, Row};
use crate::dsp::iq::{Coverage, Tuning};
use crate::dsp::{decibels, tick_step};
use crate::gui::{kit, theme};
use crate::io::iq::in_words;
use crate::service::rf_view::View;
use crate::signals::{ALL, usual_channels};

const SPECTRUM_HEIGHT: f32 = 104.0;
const AXIS_HEIGHT: f32 = 20.0;
const WATERFALL_HEIGHT: f32 = 96.0;
const LABELS_WIDTH: f32 = 58.0;
const NAME_WIDTH: f32 = 70.0;
const FLOOR_DB: f32 = -100.0;
const LIVE_AVERAGED_ROWS: usize = 4;
/// The colors span this much, up from the noise.
const COLOR_RANGE_DB: f32 = 55.0;
/// A click this near a signal's usual channel, in points, means that channel.
const SNAP_POINTS: f32 = 6.0;
/// Marine VHF's channels, with those between them.
const VHF_RASTER_HZ: f64 = 12_500.0;

#[derive(Default)]
pub struct Panorama {
    picture: Option<Picture>,
}

struct Picture {
    /// The newest row and the theme's hottest color, which tell when it is stale.
    made_of: (Row, Color32),
    curve_db: Vec<f32>,
    texture: TextureHandle,
}

/// From frequencies to the screen. A capture with no center counts from 0 Hz.
struct Axis {
    coverage: Coverage,
    x: Rangef,
}

impl Axis {
    fn x_of(&self, hz: f64) -> f32 {
        let share = (hz - self.coverage.center_hz.unwrap_or(0.0)) / self.coverage.rate_hz;
        self.x.center() + share as f32 * self.x.span()
    }

    fn hz_at(&self, x: f32) -> f64 {
        let share = f64::from((x - self.x.center()) / self.x.span());
        self.coverage.center_hz.unwrap_or(0.0) + share * self.coverage.rate_hz
    }

    /// The channel that a click here means.
    fn channel_at(&self, x: f32) -> f64 {
        let mut usual = usual_channels(ALL).into_iter().map(|channel| channel.hz);
        let hz = self.hz_at(x);
        let step_hz = match hz {
            156e6..163e6 => VHF_RASTER_HZ,
            _ => tick_step(self.coverage.rate_hz / 1000.0),
        };
        let near = usual.find(|&hz| (self.x_of(hz) - x).abs() <= SNAP_POINTS);
        near.unwrap_or((hz / step_hz).round() * step_hz)
    }
}

impl Panorama {
    /// Returns the channel that was clicked.
    pub fn ui(&mut self, ui: &mut Ui, view: &View, tuning: Tuning, is_live: bool) -> Option<f64> {
        let height = SPECTRUM_HEIGHT + AXIS_HEIGHT + WATERFALL_HEIGHT;
        let (whole, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
        let plots = whole.with_min_x(whole.left() + LABELS_WIDTH);
        let spectrum = plots.with_max_y(plots.top() + SPECTRUM_HEIGHT);
        let waterfall = plots.with_min_y(plots.bottom() - WATERFALL_HEIGHT);
        let axis = Axis {
            coverage: tuning.coverage,
            x: plots.x_range(),
        };
        let picture = self.picture(ui, &view.rows, is_live)?;
        paint_spectrum(ui, spectrum, &axis, &picture.curve_db);
        Image::new(&picture.texture).paint_at(ui, waterfall);
        let row_count = picture.texture.resolution()[1];
        paint_times(ui, waterfall, view.row_s * row_count as f64, is_live);
        let channel_hz = tuning.frequency_hz().unwrap_or(tuning.offset_hz);
        paint_channel(
            ui,
            [spectrum, waterfall],
            &axis,
            channel_hz,
            tuning.mode.reach_hz(),
        );

        let response = ui.interact(plots, ui.scope_id().with("panorama"), Sense::CLICK);
        let [from, to] = [plots.left(), plots.right()].map(|x| in_words(axis.hz_at(x)));
        let tuned = in_words(channel_hz);
        kit::describe(
            &response,
            format!("Spectrum from {from} to {to}, tuned to {tuned}"),
        );
        let pointed_hz =
            axis.channel_at(response.hover_pos().or(response.interact_pointer_pos())?.x);
        let response = response.on_hover_cursor(CursorIcon::Crosshair);
        let hint = format!("Click to tune to {}", in_words(pointed_hz));
        response
            .on_hover_text_at_pointer(hint)
            .clicked()
            .then_some(pointed_hz)
    }

    fn picture(&mut self, ui: &Ui, rows: &[Row], is_live: bool) -> Option<&Picture> {
        let (tokens, newest) = (theme::tokens(ui.ctx()), rows.first()?);
        let made_of = (Arc::clone(newest), tokens.heat(1.0));
        self.picture
            .take_if(|old| !Arc::ptr_eq(&old.made_of.0, newest) || old.made_of.1 != made_of.1);
        Some(self.picture.get_or_insert_with(|| {
            let image = image(rows, if is_live { ROW_COUNT } else { rows.len() }, tokens);
            Picture {
                made_of,
                curve_db: curve_db(rows, is_live),
                texture: ui
                    .ctx()
                    .load_texture("RF waterfall", image, TextureOptions::LINEAR),
            }
        }))
    }
}

/// The mean of the last moment, or the peak of a whole file.
fn curve_db(rows: &[Row], is_live: bool) -> Vec<f32> {
    let recent = &rows[..rows.len().min(LIVE_AVERAGED_ROWS)];
    let power = |bin: usize| match is_live {
        true => recent.iter().map(|row| row[bin]).sum::<f32>() / recent.len() as f32,
        false => rows.iter().map(|row| row[bin]).fold(0.0, f32::max),
    };
    let level = |bin| (decibels(power(bin).into()) as f32).clamp(FLOOR_DB, 0.0);
    (0..BIN_COUNT).map(level).collect()
}

fn image(rows: &[Row], height: usize, tokens: &theme::Tokens) -> ColorImage {
    let palette: [_; 64] = std::array::from_fn(|step| tokens.heat(step as f32 / 63.0));
    let mut newest = rows[0].to_vec();
    let (_, &mut noise, _) = newest.select_nth_unstable_by(BIN_COUNT / 2, f32::total_cmp);
    let noise = noise.max(10f32.powf(FLOOR_DB / 10.0));
    let mut pixels = Vec::with_capacity(BIN_COUNT * height);
    for row in rows {
        let step = |power: f32| (10.0 * 63.0 / COLOR_RANGE_DB * (power / noise).log10()) as usize;
        pixels.extend(row.iter().map(|&power| palette[step(power).min(63)]));
    }
    pixels.resize(BIN_COUNT * height, palette[0]);
    ColorImage::new([BIN_COUNT, height], pixels)
}

fn paint_spectrum(ui: &Ui, rect: Rect, axis: &Axis, curve_db: &[f32]) {
    let (tokens, painter) = (theme::tokens(ui.ctx()), ui.painter());
    let y_of = |db: f32| remap(db, FLOOR_DB..=0.0, rect.bottom()..=rect.top());
    painter.rect_filled(rect, 0.0, tokens.plot);
    for db in [-10.0, -50.0, -90.0] {
        painter.hline(rect.x_range(), y_of(db), (1.0, tokens.grid));
        let at = pos2(rect.left() - 4.0, y_of(db));
        caption(ui, at, Align2::RIGHT_CENTER, format!("{db} dBFS"));
    }
    let step_hz = tick_step(axis.coverage.rate_hz * f64::from(110.0 / rect.width()));
    let first = (axis.hz_at(rect.left()) / step_hz).ceil();
    let ticks = (0..).map(|index| (first + f64::from(index)) * step_hz + 0.0);
    for hz in ticks.take_while(|&hz| axis.x_of(hz) < rect.right() - 36.0) {
        painter.vline(axis.x_of(hz), rect.y_range(), (1.0, tokens.grid));
        let at = pos2(axis.x_of(hz), rect.bottom() + 3.0);
        caption(ui, at, Align2::CENTER_TOP, in_words(hz));
    }
    let point = |(bin, &db): (usize, &f32)| {
        pos2(
            rect.left() + rect.width() * bin as f32 / BIN_COUNT as f32,
            y_of(db),
        )
    };
    let points = curve_db.iter().enumerate().map(point).collect();
    painter.add(Shape::line(points, (1.0, tokens.trace)));
    let mut named: Vec<f32> = Vec::new();
    for channel in usual_channels(ALL) {
        let x = axis.x_of(channel.hz + channel.mode.reach_hz()) + 6.0;
        let middle = axis.x_of(channel.hz);
        if axis.x.contains(middle) {
            let mark = [rect.top(), rect.bottom()].map(|y| pos2(middle, y));
            painter.extend(Shape::dashed_line(&mark, (1.0, tokens.text_weak), 2.0, 4.0));
            let (at, anchor) = match x + NAME_WIDTH < rect.right() {
                true => (pos2(x, rect.top() + 12.0), Align2::LEFT_TOP),
                false => (
                    pos2(rect.right() - 3.0, rect.top() + 12.0),
                    Align2::RIGHT_TOP,
                ),
            };
            // The beacons' channels lie too close together for each to be named.
            if named.iter().all(|it| (it - x).abs() > NAME_WIDTH) {
                named.push(x);
                caption(ui, at, anchor, channel.name);
            }
        }
    }
}

fn paint_times(ui: &Ui, rect: Rect, seconds: f64, is_live: bool) {
    let [top, bottom] = match is_live {
        true => ["now".into(), format!("-{}", kit::duration(seconds))],
        false => [kit::duration(seconds), "0 s".into()],
    };
    let gap = vec2(4.0, 0.0);
    caption(ui, rect.left_top() - gap, Align2::RIGHT_TOP, top);
    caption(ui, rect.left_bottom() - gap, Align2::RIGHT_BOTTOM, bottom);
}

fn paint_channel(ui: &Ui, plots: [Rect; 2], axis: &Axis, hz: f64, reach_hz: f64) {
    let tokens = theme::tokens(ui.ctx());
    let x = Rangef::new(axis.x_of(hz - reach_hz), axis.x_of(hz + reach_hz)).expand(2.0);
    for plot in plots {
        let (painter, band) = (
            ui.painter_at(plot),
            Rect::from_x_y_ranges(x, plot.y_range()),
        );
        painter.rect_stroke(plot, 0.0, (1.0, tokens.border), StrokeKind::Inside);
        let (fill, edge) = (
            tokens.cursor.gamma_multiply(0.12),
            tokens.cursor.gamma_multiply(0.6),
        );
        painter.rect(band, 0.0, fill, (1.0, edge), StrokeKind::Outside);
    }
}

fn caption(ui: &Ui, at: Pos2, anchor: Align2, text: impl ToString) {
    let (font, color) = (
        theme::regular(theme::SMALL),
        theme::tokens(ui.ctx()).text_weak,
    );
    ui.painter().text(at, anchor, text, font, color);
}
