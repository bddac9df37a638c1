//! A polyphase low-pass filter that changes the rate by any ratio, with no delay.

use std::f64::consts::TAU;

use crate::dsp::level::is_silence;
use crate::dsp::window::{kaiser, sinc};

const STOP_BAND_DB: f64 = 86.0;
/// Between two samples. Linear interpolation between these errs by less than the stop band lets by.
const PHASE_BITS: u32 = 7;
const PHASES: usize = 1 << PHASE_BITS;
/// As many running sums as two of the narrowest vector registers hold.
const LANES: usize = 8;

/// I and Q apart, so that a vector register holds consecutive samples of one.
#[derive(Default)]
pub struct Planes {
    pub re: Vec<f32>,
    pub im: Vec<f32>,
}

pub struct Fir {
    /// Input samples for each output sample.
    step: Position,
    /// Of the next output's first tap in `input`.
    next: Position,
    /// The taps for each phase. A whole step needs only the first.
    phases: Vec<Vec<f32>>,
    /// Append to it. It begins with zeros, which center the taps on the first sample.
    pub input: Planes,
}

/// Samples in fixed point, which is quicker to split than a float and never drifts.
#[derive(Clone, Copy, Default)]
struct Position {
    whole: usize,
    fraction: u64,
}

impl Fir {
    /// A Kaiser-windowed sinc, as short as its transition band allows.
    pub fn low_pass(from_hz: f64, step: f64, pass_hz: f64, stop_hz: f64) -> Self {
        let transition = TAU * (stop_hz - pass_hz) / from_hz;
        let least = (STOP_BAND_DB - 7.95) / (2.285 * transition);
        let length = (least.ceil() as usize).next_multiple_of(LANES);
        let (reach, cutoff) = (length as f64 / 2.0, (pass_hz + stop_hz) / from_hz);
        let taps = |phase: usize| {
            let middle = reach - 1.0 + phase as f64 / PHASES as f64;
            let tap = |x: f64| cutoff * sinc(cutoff * x) * kaiser(x / reach, STOP_BAND_DB);
            (0..length)
                .map(|index| tap(index as f64 - middle) as f32)
                .collect()
        };
        let last_phase = if step.fract() == 0.0 { 0 } else { PHASES };
        let zeros = vec![0.0; length / 2 - 1];
        Self {
            step: Position {
                whole: step as usize,
                fraction: (step.fract() * 2f64.powi(64)) as u64,
            },
            next: Position::default(),
            phases: (0..=last_phase).map(taps).collect(),
            input: Planes {
                re: zeros.clone(),
                im: zeros,
            },
        }
    }

    /// Gives I and Q of each sample that the input so far completes.
    pub fn run(&mut self, mut give: impl FnMut(f32, f32)) {
        let filter = |input: &Planes, at: usize, taps: &[f32]| {
            totals(&lane_sums(&input.re[at..], &input.im[at..], taps))
        };
        let used = self.step_through(filter, |[i, q]| give(i, q));
        self.input.im.drain(..used);
    }

    /// The same for a real signal, of which only I was appended.
    pub fn run_real(&mut self, mut give: impl FnMut(f32)) {
        let filter = |input: &Planes, at: usize, taps: &[f32]| [dot(&input.re[at..], taps), 0.0];
        if is_silence(&self.input.re) {
            self.step_through(|_, _, _| [0.0; 2], |[i, _]| give(i));
        } else {
            self.step_through(filter, |[i, _]| give(i));
        }
        self.input.im.resize(self.input.re.len(), 0.0);
    }

    /// Returns how many samples of I it dropped.
    #[inline(always)]
    fn step_through(
        &mut self,
        filter: impl Fn(&Planes, usize, &[f32]) -> [f32; 2],
        mut give: impl FnMut([f32; 2]),
    ) -> usize {
        let (length, held) = (self.phases[0].len(), self.input.re.len());
        let mut next = self.next;
        while next.whole + length <= held {
            let phase = (next.fraction >> (64 - PHASE_BITS)) as usize;
            let [i, q] = filter(&self.input, next.whole, &self.phases[phase]);
            if next.fraction == 0 {
                give([i, q]);
            } else {
                let part = (next.fraction << PHASE_BITS >> 48) as u16 as f32 / 65_536.0;
                let [next_i, next_q] = filter(&self.input, next.whole, &self.phases[phase + 1]);
                give([i + part * (next_i - i), q + part * (next_q - q)]);
            }
            let (fraction, carry) = next.fraction.overflowing_add(self.step.fraction);
            next.whole += self.step.whole + carry as usize;
            next.fraction = fraction;
        }
        let used = next.whole.min(held);
        self.input.re.drain(..used);
        next.whole -= used;
        self.next = next;
        used
    }
}

/// The sum of the products. There must be as many samples as taps, or more.
#[inline(always)]
pub fn dot(samples: &[f32], taps: &[f32]) -> f32 {
    let sums = real_lane_sums(samples, taps);
    let mut sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    let mut index = taps.len() / LANES * LANES;
    while index < taps.len() {
        sum += samples[index] * taps[index];
        index += 1;
    }
    sum
}

#[inline(never)]
fn real_lane_sums(samples: &[f32], taps: &[f32]) -> [f32; 4] {
    let taps = taps.as_chunks::<LANES>().0;
    let samples = &samples.as_chunks::<LANES>().0[..taps.len()];
    let (mut sums, mut index) = ([0.0; LANES], 0);
    while index < taps.len() {
        accumulate(&mut sums, &samples[index], &taps[index]);
        index += 1;
    }
    [
        sums[0] + sums[4],
        sums[1] + sums[5],
        sums[2] + sums[6],
        sums[3] + sums[7],
    ]
}

/// The hot loop. Separate sums vectorize where one would not, and `while` keeps unoptimized builds
/// quick. Inlined beside the totals, it has I paired with Q, and spends its time on shuffles.
#[inline(never)]
fn lane_sums(re: &[f32], im: &[f32], taps: &[f32]) -> [[f32; 4]; 2] {
    let (mut i, mut q) = ([0.0; LANES], [0.0; LANES]);
    let taps = taps.as_chunks::<LANES>().0;
    let count = taps.len();
    let re = &re.as_chunks::<LANES>().0[..count];
    let im = &im.as_chunks::<LANES>().0[..count];
    let mut index = 0;
    while index < count {
        accumulate(&mut i, &re[index], &taps[index]);
        accumulate(&mut q, &im[index], &taps[index]);
        index += 1;
    }
    [
        [i[0] + i[4], i[1] + i[5], i[2] + i[6], i[3] + i[7]],
        [q[0] + q[4], q[1] + q[5], q[2] + q[6], q[3] + q[7]],
    ]
}

#[inline(always)]
fn accumulate(sums: &mut [f32; LANES], x: &[f32; LANES], taps: &[f32; LANES]) {
    sums[0] += x[0] * taps[0];
    sums[1] += x[1] * taps[1];
    sums[2] += x[2] * taps[2];
    sums[3] += x[3] * taps[3];
    sums[4] += x[4] * taps[4];
    sums[5] += x[5] * taps[5];
    sums[6] += x[6] * taps[6];
    sums[7] += x[7] * taps[7];
}

#[inline(always)]
fn totals([i, q]: &[[f32; 4]; 2]) -> [f32; 2] {
    [(i[0] + i[1]) + (i[2] + i[3]), (q[0] + q[1]) + (q[2] + q[3])]
}
