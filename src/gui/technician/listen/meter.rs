//! The level of the input, and what to do about it.

use std::collections::VecDeque;

use eframe::egui::{Sense, StrokeKind, Ui, vec2};

use crate::dsp::rate::SampleRate;
use crate::dsp::{Level, Rating};
use crate::gui::kit;
use crate::gui::theme::{self, Status};

/// The left end of the bar.
const FLOOR_DBFS: f64 = -70.0;
/// The advice follows the highest peak of this long, so that one short call is enough to judge by.
const HOLD_S: f64 = 5.0;

#[derive(Default)]
pub struct Meter {
    /// Each block's level, and the time at its end. The newest is last.
    levels: VecDeque<(Level, f64)>,
}

impl Meter {
    pub fn push(&mut self, rate: SampleRate, samples: &[f32]) {
        let now_s = self.levels.back().map_or(0.0, |&(_, end_s)| end_s)
            + rate.seconds(samples.len() as u64);
        self.levels.push_back((Level::of(samples), now_s));
        self.levels.retain(|&(_, end_s)| now_s - end_s < HOLD_S);
    }

    fn held(&self) -> Level {
        let levels = self.levels.iter().map(|&(level, _)| level);
        let worst = levels.max_by(|one, other| {
            let by_peak = one.peak_dbfs.total_cmp(&other.peak_dbfs);
            one.is_clipped.cmp(&other.is_clipped).then(by_peak)
        });
        worst.unwrap_or(Level::of(&[]))
    }

    pub fn ui(&self, ui: &mut Ui) {
        let tokens = theme::tokens(ui.ctx());
        let held = self.held();
        let status = match held.rating() {
            Rating::Silent => Status::Idle,
            Rating::Low | Rating::High => Status::Warning,
            Rating::Good => Status::Good,
            Rating::Clipped => Status::Bad,
        };
        let (rect, response) = ui.allocate_exact_size(vec2(130.0, 14.0), Sense::hover());
        kit::describe(&response, "Input level");
        let x = |level: Level| {
            rect.left() + rect.width() * (1.0 - level.peak_dbfs / FLOOR_DBFS).clamp(0.0, 1.0) as f32
        };
        let painter = ui.painter();
        painter.rect(
            rect,
            3.0,
            tokens.plot,
            (1.0, tokens.border_strong),
            StrokeKind::Outside,
        );
        if let Some(&(now, _)) = self.levels.back() {
            painter.rect_filled(rect.with_max_x(x(now)), 2.0, tokens.status(status));
        }
        painter.vline(x(held), rect.y_range(), (2.0, tokens.text));
        ui.monospace(format!("{:>4.0} dBFS", held.peak_dbfs))
            .on_hover_text("The highest peak of the last five seconds");
        kit::badge(ui, status, held.rating().advice());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_clipped_call_is_remembered_for_five_seconds() {
        let mut meter = Meter::default();
        let mut feed = |level: f32, tenths: usize| {
            (0..tenths).for_each(|_| meter.push(SampleRate::DEFAULT, &[level; 4800]));
            meter.held().rating()
        };
        assert_eq!(feed(0.0, 3), Rating::Silent);
        assert_eq!(feed(0.01, 3), Rating::Low);
        assert_eq!(feed(-1.0, 1), Rating::Clipped);
        assert_eq!(feed(0.3, 48), Rating::Clipped);
        assert_eq!(feed(0.3, 3), Rating::Good);
    }
}
