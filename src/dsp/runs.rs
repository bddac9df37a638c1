//! Cutting a clip into runs of steady tone, by least-squares sine fits to short blocks.

use std::f64::consts::TAU;

use super::clip::{Clip, Span, length_s, shrink};
use super::level::power_ratio;

/// Sound is told from silence, and a tone is followed, in blocks of this length.
pub const BLOCK_S: f64 = 0.005;
/// A block belongs to a tone while what is left of it lies this far down.
const FOLLOWING_DB: f64 = -15.0;
/// How long a tone may take to rise or fall.
pub const TONE_FADE_S: f64 = 0.055;
const SHORTEST_S: f64 = 0.025;
/// No tone is looked for this far below the loudest block.
const SILENCE_DB: f64 = -42.0;
/// The middle of the voice band.
const CENTER_HZ: f64 = 1700.0;

/// One steady tone.
#[derive(Clone, Debug)]
pub struct Run {
    pub span: Span,
    pub hz: f64,
}

impl Clip {
    /// The power of each block of this length.
    pub fn envelope(&self, block_s: f64) -> Vec<f64> {
        let block = |index: usize| index as f64 * block_s..(index + 1) as f64 * block_s;
        let count = (self.seconds() / block_s).ceil() as usize;
        (0..count).map(|index| self.power(&block(index))).collect()
    }

    /// The frequency of a tone below 3400 Hz that fills every span, whatever its phase in each.
    ///
    /// Prony's method, by least squares: in a sine, `x[n-k] + x[n+k] = 2 cos(kω) x[n]`.
    pub fn frequency(&self, spans: impl IntoIterator<Item = Span>) -> Option<f64> {
        let rate_hz = f64::from(self.rate.hz());
        let lag = (rate_hz / CENTER_HZ / 4.0) as usize;
        let (mut sides, mut middle) = (0.0, 0.0);
        for span in spans {
            for window in self.during(&span).windows(2 * lag + 1) {
                let sample = f64::from(window[lag]);
                sides += sample * (f64::from(window[0]) + f64::from(window[2 * lag]));
                middle += 2.0 * sample * sample;
            }
        }
        let hz = (sides / middle).acos() / TAU / lag as f64 * rate_hz;
        hz.is_finite().then_some(hz)
    }
}

/// The steady tone at the start of `within`. Its first block may hold an edge, and isn't fitted.
pub fn follow_tone(clip: &Clip, within: &Span) -> Option<Run> {
    let block = |index: u32| {
        within.start + f64::from(index) * BLOCK_S..within.start + f64::from(index + 1) * BLOCK_S
    };
    let rough_hz = clip.frequency([block(1), block(2)])?;
    let is_tone = |span: &Span| {
        span.end <= within.end
            && clip.fit_sine(span, rough_hz).residual_share() < power_ratio(FOLLOWING_DB)
    };
    let span = within.start..(1..).map(block).take_while(is_tone).last()?.end;
    let hz = clip
        .frequency([shrink(&span, TONE_FADE_S)])
        .unwrap_or(rough_hz);
    (length_s(&span) >= SHORTEST_S).then_some(Run { span, hz })
}

/// Every steady tone in a clip, whatever else it holds.
pub fn steady_tones(clip: &Clip) -> Vec<Run> {
    let loudest = clip.envelope(BLOCK_S).into_iter().fold(0.0, f64::max);
    let (mut at_s, mut tones) = (0.0, Vec::new());
    while at_s < clip.seconds() {
        if clip.power(&(at_s..at_s + BLOCK_S)) > loudest * power_ratio(SILENCE_DB)
            && let Some(tone) = follow_tone(clip, &(at_s..clip.seconds()))
        {
            at_s = tone.span.end;
            tones.push(tone);
        }
        at_s += BLOCK_S;
    }
    tones
}
