//! The tones from inside single bits: how far the phase moves between a bit's two halves.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{COVERAGE, Keyed, MIN_BITS, Pair};
use crate::measure::Estimate;
use crate::measure::statistics::mean;

const FLOOR_HZ: f64 = 0.05;
const MAX_STEPS: usize = 12;

/// Retunes the mixers until a further step would be lost in the uncertainty.
pub fn converge(keyed: &mut Keyed) {
    for _ in 0..MAX_STEPS {
        let hz = tones(keyed);
        let is_settled = |is_y| {
            (hz.of(is_y).value - keyed.mixers.of(is_y).hz).abs() < hz.of(is_y).uncertainty / 10.0
        };
        if is_settled(true) && is_settled(false) {
            return;
        }
        keyed.retune(Pair::from_fn(|is_y| hz.of(is_y).value));
    }
}

/// One step towards each tone from where the mixers stand.
pub fn tones(keyed: &Keyed) -> Pair<Estimate> {
    Pair::from_fn(|is_y| {
        let mixer = keyed.mixers.of(is_y);
        let rate_hz = keyed.excerpt.rate_hz();
        let (turns, spacings): (Vec<Complex64>, Vec<f64>) = (keyed.settled_bits(is_y).into_iter())
            .map(|bit| {
                let span = keyed.grid.inside(bit as f64);
                let middle = span.start.midpoint(span.end);
                let (early, late) = (mixer.fit(span.start..middle), mixer.fit(middle..span.end));
                let expected =
                    Complex64::cis(TAU * mixer.hz / rate_hz * (span.end - span.start) / 2.0);
                (
                    late.phasor * (early.phasor * expected).conj(),
                    late.middle - early.middle,
                )
            })
            .filter(|(turn, _)| turn.norm_sqr() > 0.0)
            .unzip();
        if turns.len() < MIN_BITS {
            return Estimate::new(mixer.hz, keyed.baud());
        }
        let sum: Complex64 = turns.iter().sum();
        let across: f64 = turns
            .iter()
            .map(|turn| (turn * sum.conj()).im.powi(2))
            .sum();
        let hz_per_radian = rate_hz / (TAU * mean(spacings));
        let deviation_hz = hz_per_radian * across.sqrt() / sum.norm_sqr();
        Estimate::new(
            mixer.hz + hz_per_radian * sum.arg(),
            COVERAGE * deviation_hz,
        )
        .widened(FLOOR_HZ)
    })
}
