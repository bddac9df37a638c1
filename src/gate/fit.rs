//! The gate's residual test: a signal is remade from steady tones, and nothing may be left over.
//!
//! Every permitted signal is a row of steady tones. Each is taken out by a least-squares sine fit, with
//! its own level and phase, so any generator's signal fits, while speech, noise or a second call stays.

use std::cell::OnceCell;
use std::ops::Deref;

use super::refusal::Refusal;
use crate::dsp::{Clip, Run, SumsOfSquares, decibels, length_s, power_ratio, shrink};

/// How far below a signal everything else must lie to count as nothing.
pub const CLEAN_DB: f64 = -42.0;
/// The limit where tones change, which filters and coarse sample rates smear.
const SMEARED_DB: f64 = -10.0;
/// A longer tone is fitted in pieces, so that its frequency needn't be exact.
const PIECE_S: f64 = 0.02;
/// The leftover is judged over this much audio at a time, so that a short burst can't average out.
const WINDOW_S: f64 = 0.015;
/// Rounding to 8 or 16 bits is excused only in a signal this far above it.
const ROUNDING_DB: f64 = -20.0;

/// The middle of both bands' tones.
const CENTRE_HZ: f64 = 1700.0;

/// A clip, with what the gate's limits need to know of it.
pub struct Audio<'a> {
    clip: &'a Clip,
    rate_hz: f64,
    /// The power of one step of the format that the samples were stored in.
    rounding_power: f64,
    in_band: OnceCell<Clip>,
}

impl Deref for Audio<'_> {
    type Target = Clip;

    fn deref(&self) -> &Clip {
        self.clip
    }
}

impl<'a> Audio<'a> {
    pub fn new(clip: &'a Clip) -> Self {
        let is_8_bit = clip
            .samples
            .windows(2)
            .all(|pair| ((pair[1] - pair[0]) * 256.0).fract() == 0.0);
        let step: f64 = if is_8_bit { 1.0 / 128.0 } else { 1.0 / 32768.0 };
        Self {
            clip,
            rate_hz: f64::from(clip.rate.hz()),
            rounding_power: step * step,
            in_band: OnceCell::new(),
        }
    }

    /// The audio around the DSC tones, where a second call would lie. It falls to nothing at 0 and
    /// 3400 Hz, and so leaves out the ringing of filters and resamplers. It smears edges by 0.3 ms.
    pub fn in_band(&self) -> Audio<'_> {
        let lag = (self.rate_hz / CENTRE_HZ / 2.0).round() as usize;
        let filter = |window: &[f32]| window[lag] / 2.0 - (window[0] + window[2 * lag]) / 4.0;
        let filtered =
            || std::iter::repeat_n(0.0, lag).chain(self.samples.windows(2 * lag + 1).map(filter));
        Audio {
            clip: self
                .in_band
                .get_or_init(|| Clip::new(self.rate, filtered().collect())),
            in_band: OnceCell::new(),
            ..*self
        }
    }

    /// The most power that is `limit_db` below a signal's, or is only the format's rounding.
    pub fn negligible_power(&self, signal_power: f64, limit_db: f64) -> f64 {
        signal_power * power_ratio(limit_db)
            + self
                .rounding_power
                .min(signal_power * power_ratio(ROUNDING_DB))
    }

    /// Requires the runs to explain nearly all of their audio, edges included.
    pub fn require_shape(&self, runs: &[Run]) -> Result<(), Refusal> {
        // Many generators move each change of tone to a whole sample.
        let margin_s = 0.6 / self.rate_hz;
        let runs = runs.iter().map(|run| Run {
            span: shrink(&run.span, margin_s),
            hz: run.hz,
        });
        self.require_leftover_below(runs, SMEARED_DB)
    }

    pub fn require_leftover_below(
        &self,
        runs: impl Iterator<Item = Run>,
        limit_db: f64,
    ) -> Result<(), Refusal> {
        let pieces: Vec<(f64, SumsOfSquares)> = runs
            .flat_map(pieces)
            .map(|piece| (piece.span.start, self.fit_sine(&piece.span, piece.hz)))
            .collect();
        let window_count = (WINDOW_S * self.rate_hz) as usize;
        for (first, &(at_s, _)) in pieces.iter().enumerate() {
            let mut window = SumsOfSquares::default();
            let is_full = pieces[first..].iter().any(|&(_, fit)| {
                window = window + fit;
                window.count >= window_count
            });
            if !is_full {
                break;
            }
            if window.residual
                > window.count as f64 * self.negligible_power(window.power(), limit_db)
            {
                return Err(Refusal::Impure {
                    at_s,
                    below_db: -decibels(window.residual_share()),
                    limit_db,
                });
            }
        }
        Ok(())
    }
}

fn pieces(run: Run) -> impl Iterator<Item = Run> {
    let count = (length_s(&run.span) / PIECE_S).ceil();
    let edge = move |index: usize| run.span.start + length_s(&run.span) * index as f64 / count;
    (0..count as usize).map(move |index| Run {
        span: edge(index)..edge(index + 1),
        hz: run.hz,
    })
}
