//! The tones from inside single bits, by a phase-difference estimator on each bit's two halves.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::keyed::{COVERAGE, Keyed, MIN_BITS, Pair};
use crate::dsp::estimate::Estimate;
use crate::dsp::sine::Sine;
use crate::dsp::statistics::mean;

const FLOOR_HZ: f64 = 0.05;
const MAX_STEPS: usize = 12;

/// Retunes the mixers until a further step would be lost in the uncertainty.
pub fn converge(keyed: &mut Keyed) {
    for _ in 0..MAX_STEPS {
        let hz = tones(keyed, 1.0);
        let is_settled = |is_y| {
            (hz.of(is_y).value - keyed.mixers.of(is_y).hz).abs() < hz.of(is_y).uncertainty / 10.0
        };
        if is_settled(true) && is_settled(false) {
            return;
        }
        keyed.retune(Pair::from_fn(|is_y| hz.of(is_y).value));
    }
}

/// How far a filter in the path may have moved the tones. It bends each bit, much as a wrong shift
/// would. That leaves the sines something unexplained, as noise does too, and it makes the middles
/// of the bits disagree with the wholes, which shows only with enough samples in a bit.
pub fn bending_hz(keyed: &Keyed) -> f64 {
    // Both factors cover the usual audio filters and resamplers.
    const BAUDS_PER_RMS: f64 = 1.5;
    const PER_DISAGREEMENT: f64 = 3.0;
    const MIN_SAMPLES_PER_BIT: f64 = 13.0;
    let sines: Vec<Sine> = keyed.heard().map(|bit| keyed.sine(bit)).collect();
    let energy = mean(sines.iter().map(|sine| sine.energy)).max(f64::MIN_POSITIVE);
    let from_residual = BAUDS_PER_RMS
        * keyed.baud()
        * (mean(sines.iter().map(|sine| sine.residual)) / energy).sqrt();
    if keyed.grid.samples_per_bit < MIN_SAMPLES_PER_BIT {
        return from_residual;
    }
    let (whole, middle) = (tones(keyed, 1.0), tones(keyed, 0.6));
    let disagreement = (whole.y.value - middle.y.value).hypot(whole.b.value - middle.b.value);
    from_residual.min(PER_DISAGREEMENT * disagreement)
}

/// One step towards each tone from where the mixers stand, from this share of each bit.
pub fn tones(keyed: &Keyed, share: f64) -> Pair<Estimate> {
    Pair::from_fn(|is_y| {
        let mixer = keyed.mixers.of(is_y);
        let rate_hz = keyed.excerpt.rate_hz();
        let (turns, spacings): (Vec<Complex64>, Vec<f64>) = keyed
            .settled_bits(is_y)
            .into_iter()
            .map(|bit| {
                let span = keyed.grid.inside(bit as f64);
                let middle = span.start.midpoint(span.end);
                let half = share * (span.end - span.start) / 2.0;
                let early = mixer.fit(middle - half..middle);
                let late = mixer.fit(middle..middle + half);
                let expected = Complex64::cis(TAU * mixer.hz / rate_hz * half);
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
