//! A spectrum over a waterfall, of live audio or of one stretch of it.

use std::collections::VecDeque;

use eframe::egui::{
    Align2, Color32, ColorImage, Image, Pos2, Rect, Sense, StrokeKind, TextureHandle,
    TextureOptions, Ui, pos2, vec2,
};
use egui_plot::{Line, LineStyle, PlotBounds, VLine};

use super::chart;
use crate::dsp::rate::SampleRate;
use crate::dsp::{self, decibels, mean, power_ratio};
use crate::gui::{kit, theme};

/// The voice band, which every sample rate covers.
const TOP_HZ: f64 = 4000.0;
const BIN_COUNT: usize = 256;
const BIN_HZ: f64 = TOP_HZ / BIN_COUNT as f64;
const FLOOR_DB: f32 = -100.0;
const ROW_COUNT: usize = 120;
const LIVE_ROW_S: f64 = 0.05;
/// How many rows of live audio the curve averages.
const LIVE_AVERAGED_ROWS: usize = 6;
/// The waterfall's colours span this much, down from its strongest signal.
const COLOUR_RANGE_DB: f32 = 45.0;
/// The waterfall is never turned up further than this, so that silence stays dark.
const FAINTEST_TOP_DB: f32 = -35.0;

/// Levels from 0 Hz to [`TOP_HZ`], in dBFS.
type Levels = [f32; BIN_COUNT];

pub struct Spectrum {
    rate: SampleRate,
    transform: dsp::Spectrum,
    /// The newest first.
    rows: VecDeque<Levels>,
    row_s: f64,
    is_live: bool,
    unread: Vec<f32>,
    curve: Levels,
    /// With the theme that it was made in, as its hottest colour. `None` if it is stale.
    texture: Option<(Color32, TextureHandle)>,
}

impl Default for Spectrum {
    fn default() -> Self {
        Self {
            rate: SampleRate::DEFAULT,
            transform: dsp::Spectrum::new(SampleRate::DEFAULT, BIN_HZ),
            rows: VecDeque::new(),
            row_s: LIVE_ROW_S,
            is_live: false,
            unread: Vec::new(),
            curve: [FLOOR_DB; BIN_COUNT],
            texture: None,
        }
    }
}

impl Spectrum {
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn is_live(&self) -> bool {
        self.is_live
    }

    /// Takes the next of the live audio.
    pub fn push(&mut self, rate: SampleRate, samples: &[f32]) {
        if !self.is_live || rate != self.rate {
            self.restart(rate, LIVE_ROW_S);
            self.is_live = true;
        }
        self.unread.extend(samples);
        let mut start = 0;
        while start + self.transform.size() <= self.unread.len() {
            self.rows
                .push_front(levels(&mut self.transform, &self.unread[start..]));
            start += rate.samples(LIVE_ROW_S);
        }
        if start > 0 {
            self.unread.drain(..start);
            self.rows.truncate(ROW_COUNT);
            self.average(LIVE_AVERAGED_ROWS);
        }
    }

    /// Shows the whole of a stretch of audio.
    pub fn show(&mut self, rate: SampleRate, samples: &[f32]) {
        self.restart(rate, rate.seconds(samples.len() as u64) / ROW_COUNT as f64);
        self.is_live = false;
        if !samples.is_empty() {
            let last_start = samples.len().saturating_sub(self.transform.size());
            let starts = (0..ROW_COUNT)
                .rev()
                .map(|row| row * last_start / (ROW_COUNT - 1));
            self.rows
                .extend(starts.map(|start| levels(&mut self.transform, &samples[start..])));
            self.average(ROW_COUNT);
        }
    }

    fn restart(&mut self, rate: SampleRate, row_s: f64) {
        if rate != self.rate {
            self.rate = rate;
            self.transform = dsp::Spectrum::new(rate, BIN_HZ);
        }
        self.row_s = row_s;
        self.rows.clear();
        self.unread.clear();
    }

    fn average(&mut self, row_count: usize) {
        let rows = self.rows.iter().take(row_count);
        self.curve = std::array::from_fn(|bin| {
            decibels(mean(rows.clone().map(|row| power_ratio(row[bin].into())))) as f32
        });
        self.texture = None;
    }

    /// `markers` are frequencies to point out, with their names.
    pub fn ui(&mut self, ui: &mut Ui, height: f32, markers: &[(&str, f64)]) {
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let top = ui.cursor().top();
            let points = self
                .curve
                .iter()
                .enumerate()
                .map(|(bin, &db)| [bin as f64 * BIN_HZ, db.into()]);
            let frame = curve(ui, points.collect(), height * 0.55, markers);
            let size = vec2(ui.available_width(), top + height - ui.cursor().top());
            let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
            let seconds = kit::duration(self.row_s * ROW_COUNT as f64);
            kit::describe(
                &response,
                format!("Waterfall of {seconds}, the latest at the top"),
            );
            self.waterfall(
                ui,
                Rect::from_x_y_ranges(frame.x_range(), rect.y_range()),
                &seconds,
            );
        });
    }

    fn waterfall(&mut self, ui: &Ui, rect: Rect, seconds: &str) {
        let tokens = theme::tokens(ui.ctx());
        let hottest = tokens.heat(1.0);
        if self.texture.as_ref().is_none_or(|(was, _)| *was != hottest) {
            let (ctx, image) = (ui.ctx(), self.image(tokens));
            let texture = ctx.load_texture("waterfall", image, TextureOptions::LINEAR);
            self.texture = Some((hottest, texture));
        }
        if let Some((_, texture)) = &self.texture {
            Image::new(texture).paint_at(ui, rect);
        }
        let painter = ui.painter();
        painter.rect_stroke(rect, 0.0, (1.0, tokens.border), StrokeKind::Inside);
        let [top, bottom] = if self.is_live {
            ["now".into(), format!("-{seconds}")]
        } else {
            [seconds.into(), "0 s".into()]
        };
        let gap = vec2(4.0, 0.0);
        caption(ui, rect.left_top() - gap, Align2::RIGHT_TOP, &top);
        caption(ui, rect.left_bottom() - gap, Align2::RIGHT_BOTTOM, &bottom);
    }

    fn image(&self, tokens: &theme::Tokens) -> ColorImage {
        let palette: [_; 64] = std::array::from_fn(|step| tokens.heat(step as f32 / 63.0));
        let levels = self.rows.iter().flatten();
        let top_db = levels.clone().fold(FAINTEST_TOP_DB, |top, &db| top.max(db));
        let colour = |&db: &f32| palette[((1.0 + (db - top_db) / COLOUR_RANGE_DB) * 63.0) as usize];
        let mut pixels: Vec<_> = levels.map(colour).collect();
        pixels.resize(BIN_COUNT * ROW_COUNT, palette[0]);
        ColorImage::new([BIN_COUNT, ROW_COUNT], pixels)
    }
}

/// Plots levels in dBFS against hertz. Returns where the plot's frame is.
pub fn curve(ui: &mut Ui, points: Vec<[f64; 2]>, height: f32, markers: &[(&str, f64)]) -> Rect {
    let tokens = theme::tokens(ui.ctx());
    let top_hz = points.last().map_or(TOP_HZ, |&[hz, _]| hz);
    let strongest = points
        .iter()
        .max_by(|one, other| one[1].total_cmp(&other[1]));
    let name = format!(
        "Spectrum, strongest at {:.0} Hz",
        strongest.map_or(0.0, |&[hz, _]| hz)
    );
    let plot = chart::fixed(ui, "spectrum", (1000.0, "Hz"), (40.0, "dB"));
    let shown = plot.height(height).show(ui, |plot| {
        plot.set_plot_bounds(PlotBounds::from_min_max(
            [0.0, FLOOR_DB.into()],
            [top_hz, 10.0],
        ));
        for &(_, hz) in markers {
            let line = VLine::new("", hz)
                .color(tokens.text_weak)
                .style(LineStyle::dashed_dense());
            plot.vline(line.allow_hover(false));
        }
        plot.line(
            Line::new("", points)
                .color(tokens.trace)
                .fill(FLOOR_DB)
                .fill_alpha(0.18),
        );
    });
    kit::describe(&shown.response, name);
    let frame = *shown.transform.frame();
    let sides = [(Align2::RIGHT_TOP, -3.0), (Align2::LEFT_TOP, 3.0)];
    for (&(name, hz), (anchor, gap)) in markers.iter().zip(sides.into_iter().cycle()) {
        let at = pos2(
            shown.transform.position_from_point_x(hz) + gap,
            frame.top() + 2.0,
        );
        caption(ui, at, anchor, name);
    }
    frame
}

fn caption(ui: &Ui, at: Pos2, anchor: Align2, text: &str) {
    let font = theme::regular(theme::SMALL);
    let colour = theme::tokens(ui.ctx()).text_weak;
    ui.painter().text(at, anchor, text, font, colour);
}

/// The spectrum at the start of `samples`, on the same scale at every sample rate.
fn levels(transform: &mut dsp::Spectrum, samples: &[f32]) -> Levels {
    transform.update(&samples[..transform.size().min(samples.len())]);
    let scale = BIN_HZ / transform.bin_hz();
    let levels: Vec<f32> = transform.levels_dbfs().take(2 * BIN_COUNT).collect();
    std::array::from_fn(|bin| {
        let nearest = levels.get((bin as f64 * scale).round() as usize);
        nearest.map_or(FLOOR_DB, |db| db.max(FLOOR_DB))
    })
}
