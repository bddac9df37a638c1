//! Shifts IQ in frequency, by a table of one short run of the oscillator and a phase for each run.
//!
//! No sample depends on the one before it, so the loop vectorizes and no error builds up.

use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};

use super::fir::Planes;

const RUN: usize = 512;

pub struct Mixer {
    cycles_per_sample: f64,
    cos: Vec<f32>,
    sin: Vec<f32>,
    position: u64,
}

impl Mixer {
    pub fn new(cycles_per_sample: f64) -> Self {
        let phasor = |index| Complex64::cis(TAU * cycles_per_sample * index as f64);
        let run = (0..RUN).map(phasor).map(|z| (z.re as f32, z.im as f32));
        let (cos, sin) = run.unzip();
        Self {
            cycles_per_sample,
            cos,
            sin,
            position: 0,
        }
    }

    /// Appends the shifted samples.
    pub fn mix(&mut self, mut samples: &[Complex32], out: &mut Planes) {
        let mut at = out.re.len();
        out.re.resize(at + samples.len(), 0.0);
        out.im.resize(at + samples.len(), 0.0);
        while !samples.is_empty() {
            let within = (self.position % RUN as u64) as usize;
            let (run, rest) = samples.split_at(samples.len().min(RUN - within));
            let cycles = (self.position - within as u64) as f64 * self.cycles_per_sample;
            let (sin, cos) = (TAU * cycles.fract()).sin_cos();
            turn(
                run,
                Complex32::new(cos as f32, sin as f32),
                (&self.cos[within..], &self.sin[within..]),
                &mut out.re[at..],
                &mut out.im[at..],
            );
            self.position += run.len() as u64;
            (samples, at) = (rest, at + run.len());
        }
    }
}

/// The products are written out, which keeps unoptimized builds quick.
fn turn(run: &[Complex32], by: Complex32, table: (&[f32], &[f32]), re: &mut [f32], im: &mut [f32]) {
    let count = run.len();
    let (cos, sin) = (&table.0[..count], &table.1[..count]);
    let (re, im) = (&mut re[..count], &mut im[..count]);
    let mut index = 0;
    while index < count {
        let Complex32 { re: i, im: q } = run[index];
        let (i, q) = (i * by.re - q * by.im, i * by.im + q * by.re);
        re[index] = i * cos[index] - q * sin[index];
        im[index] = i * sin[index] + q * cos[index];
        index += 1;
    }
}
