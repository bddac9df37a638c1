//! A digital downconverter: a mixer, a short filter that decimates by a whole number, and a sharp
//! one that resamples to the exact rate.

use num_complex::Complex32;

use super::fir::Fir;
use super::mixer::Mixer;

/// The first filter stops at about this many times the final rate, where the two cost about the same.
const OVERSAMPLING: f64 = 4.0;
/// The share of a rate, on each side of 0 Hz, that can be kept flat.
pub const FLAT_SHARE: f64 = 0.45;
/// Samples go through all the stages in pieces that fit the processor's first cache.
const PIECE: usize = 2048;

/// Flat to 0.01 dB in its pass band, with aliases 80 dB down there, and no delay.
pub struct Downconverter {
    mixer: Mixer,
    coarse: Option<Fir>,
    fine: Fir,
    /// Output samples for each input sample.
    ratio: f64,
    taken: u64,
    made: u64,
}

impl Downconverter {
    /// Moves `offset_hz` to 0 Hz, and keeps `pass_hz` on each side, or as much as both rates can hold.
    pub fn new(from_hz: f64, offset_hz: f64, to_hz: f64, pass_hz: f64) -> Self {
        let slower_hz = from_hz.min(to_hz);
        let pass_hz = pass_hz.min(FLAT_SHARE * slower_hz);
        // What lies between the two folds back beside the pass band, not into it.
        let stop_hz = slower_hz - pass_hz;
        let factor = coarse_factor(from_hz / to_hz);
        let middle_hz = from_hz / factor;
        let coarse = || Fir::low_pass(from_hz, factor, pass_hz, middle_hz - pass_hz);
        Self {
            mixer: Mixer::new(-offset_hz / from_hz),
            coarse: (factor > 1.0).then(coarse),
            fine: Fir::low_pass(middle_hz, middle_hz / to_hz, pass_hz, stop_hz),
            ratio: to_hz / from_hz,
            taken: 0,
            made: 0,
        }
    }

    /// Appends the samples that these complete.
    pub fn push(&mut self, samples: &[Complex32], out: &mut Vec<Complex32>) {
        let before = out.len();
        for piece in samples.chunks(PIECE) {
            let middle = &mut self.fine.input;
            if let Some(coarse) = &mut self.coarse {
                self.mixer.mix(piece, &mut coarse.input);
                coarse.run(|re, im| {
                    middle.re.push(re);
                    middle.im.push(im);
                });
            } else {
                self.mixer.mix(piece, middle);
            }
            self.fine.run(|re, im| out.push(Complex32 { re, im }));
        }
        self.taken += samples.len() as u64;
        self.made += (out.len() - before) as u64;
    }

    /// The same at half the cost, for a stream that is all real and has no offset.
    pub fn push_real(&mut self, samples: &[f32], out: &mut Vec<Complex32>) {
        let before = out.len();
        for piece in samples.chunks(PIECE) {
            let middle = &mut self.fine.input.re;
            if let Some(coarse) = &mut self.coarse {
                coarse.input.re.extend_from_slice(piece);
                coarse.run_real(|sample| middle.push(sample));
            } else {
                middle.extend_from_slice(piece);
            }
            self.fine.run_real(|sample| out.push(sample.into()));
        }
        self.taken += samples.len() as u64;
        self.made += (out.len() - before) as u64;
    }

    /// Ends the stream with the last samples, so that what came out lasts as long as what went in.
    pub fn finish(&mut self, out: &mut Vec<Complex32>) {
        let due = (self.taken as f64 * self.ratio).round() as u64;
        let end = out.len() + due.saturating_sub(self.made) as usize;
        while out.len() < end {
            self.push(&[Complex32::ZERO; 64], out);
        }
        out.truncate(end);
    }
}

/// One that leaves the second filter a whole step is preferred, since that halves its work.
fn coarse_factor(ratio: f64) -> f64 {
    let most = (ratio / OVERSAMPLING).max(1.0) as u32;
    let mut near = (most - most / 3..=most).rev();
    let whole = near.find(|&factor| (ratio / f64::from(factor)).fract() == 0.0);
    whole.unwrap_or(most).into()
}
