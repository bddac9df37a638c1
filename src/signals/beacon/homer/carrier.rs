//! A homer's carrier from its spectrum, and its modulation from the mean cycle of its tone.

use std::f64::consts::{LN_2, TAU};

use num_complex::{Complex32, Complex64};
use rustfft::FftPlanner;

use super::train::{HOP_S, Sweep};
use crate::dsp::{Estimate, hann, mean, median};
use crate::signals::beacon::receiver::{Baseband, smoothed};

/// 80.1061(b).
const CARRIER_REACH_HZ: f64 = 30.0;
/// No tone is lower than this.
const GAP_HZ: f64 = 200.0;
/// Half of the authorized bandwidth.
const SIDEBAND_REACH_HZ: f64 = 12_500.0;
/// The phases of the carrier and of the tone are followed over twice this to each side.
const TRACKING_S: f64 = 0.005;
const CYCLE_BINS: usize = 32;

pub struct Carrier {
    pub offset_hz: Estimate,
    /// Of the signal's power.
    pub percent: Estimate,
}

pub struct Modulation {
    pub factor: Estimate,
    pub duty_percent: Estimate,
}

pub fn carrier(baseband: &Baseband) -> Option<Carrier> {
    let count = baseband.samples.len();
    let window = (0..count).map(|it| hann(it as f32 / count as f32));
    let mut bins: Vec<Complex32> = baseband
        .samples
        .iter()
        .zip(window)
        .map(|(z, it)| z * it)
        .collect();
    let size = count.next_power_of_two();
    bins.resize(size, Complex32::ZERO);
    FftPlanner::new().plan_fft_forward(size).process(&mut bins);
    bins.rotate_left(size / 2);
    let bin_hz = baseband.rate_hz / size as f64;
    let line = |(z, index): (&Complex32, usize)| {
        [
            (index as f64 - (size / 2) as f64) * bin_hz,
            z.norm_sqr().into(),
        ]
    };
    let lines: Vec<[f64; 2]> = bins.iter().zip(0..).map(line).collect();
    let peak_hz = lines.iter().max_by(|a, b| a[1].total_cmp(&b[1]))?[0];
    let within = |hz: f64| lines.iter().filter(move |it| (it[0] - peak_hz).abs() <= hz);
    let sum = |hz: f64| within(hz).map(|it| it[1]).sum::<f64>();
    let centroid_hz = within(CARRIER_REACH_HZ)
        .map(|it| it[0] * it[1])
        .sum::<f64>()
        / sum(CARRIER_REACH_HZ);

    // The sidebands raise the median of all, and phase noise that of the gap inside them.
    let all = within(SIDEBAND_REACH_HZ);
    let gap = within(GAP_HZ).filter(|it| (it[0] - peak_hz).abs() > CARRIER_REACH_HZ);
    let floor = median(all.clone().map(|it| it[1])).min(median(gap.map(|it| it[1])));
    let noise = floor / LN_2 * all.count() as f64;
    let share = |noise: f64| {
        (100.0 * sum(CARRIER_REACH_HZ) / (sum(SIDEBAND_REACH_HZ) - noise)).clamp(0.0, 100.0)
    };
    Some(Carrier {
        offset_hz: Estimate::new(centroid_hz, 2.0 + (centroid_hz - peak_hz).abs()),
        percent: Estimate::new(share(noise), 2.0 + (share(noise) - share(0.0)) / 2.0),
    })
}

/// Synchronous detection, folded on the tone's phase. Only the lower part of each sweep is used,
/// where the channel passes the most harmonics.
pub fn modulation(
    baseband: &Baseband,
    offset_hz: f64,
    sweeps: &[Sweep],
    under_hz: f64,
) -> Option<Modulation> {
    let reach = (TRACKING_S * baseband.rate_hz) as usize;
    let tracked = |values: &[Complex32]| smoothed(&smoothed(values, reach), reach);
    let back = |cycles: f64| Complex32::cis((-TAU * cycles.fract()) as f32);
    let mut cycle = [(Complex64::ZERO, 0.0); CYCLE_BINS];
    for sweep in sweeps {
        let (mut mixed, mut tone_cycles, mut cycles) = (Vec::new(), Vec::new(), 0.0);
        for pair in sweep
            .inner()
            .windows(2)
            .filter(|it| it[0][1] < under_hz && it[1][0] - it[0][0] < 4.0 * HOP_S)
        {
            for index in baseband.indices(pair[0][0]..pair[1][0]) {
                mixed.push(
                    baseband.samples[index] * back(offset_hz * index as f64 / baseband.rate_hz),
                );
                cycles += pair[0][1].midpoint(pair[1][1]) / baseband.rate_hz;
                tone_cycles.push(cycles);
            }
        }
        let along = mixed.iter().zip(tracked(&mixed));
        let detected: Vec<Complex32> = along
            .map(|(z, it)| z * it.conj().unscale(it.norm()))
            .collect();
        let level = mean(detected.iter().map(|z| z.re.into())) as f32;
        let beat = detected
            .iter()
            .zip(&tone_cycles)
            .map(|(z, &it)| back(it) * (z.re - level));
        let lags = tracked(&beat.collect::<Vec<_>>());
        for ((z, cycles), lag) in detected.iter().zip(tone_cycles).zip(lags) {
            let part = (cycles + f64::from(lag.arg()) / TAU).rem_euclid(1.0);
            let (sum, count) = &mut cycle[(part * CYCLE_BINS as f64) as usize % CYCLE_BINS];
            *sum += Complex64::new(z.re.into(), z.im.into());
            *count += 1.0;
        }
    }
    let cycle = cycle.map(|(sum, count)| sum / count);
    // Nothing but noise and stray phase modulation is in quadrature.
    let noise = mean(cycle.iter().map(|z| z.im * z.im)).sqrt();
    let mut levels = cycle.map(|z| z.re);
    levels.sort_by(f64::total_cmp);
    // The highest and the lowest eighth stand for the extremes, which noise and ringing exaggerate.
    let ends = |count: usize| {
        [&levels[..count], &levels[CYCLE_BINS - count..]].map(|it| mean(it.iter().copied()))
    };
    let factor = |[low, high]: [f64; 2]| ((high - low) / (high + low)).min(1.0);
    let [low, high] = ends(CYCLE_BINS / 8);
    let value = factor([low, high]);
    let over_half = |level: &f64| (2.0 * (level - low) / (high - low) - 0.5).clamp(0.0, 1.0);
    let doubt = noise / (high + low);
    (low + high > 0.0).then(|| Modulation {
        factor: Estimate::new(
            value,
            0.01 + 3.0 * doubt + (factor(ends(CYCLE_BINS / 4)) - value).abs() / 2.0,
        ),
        duty_percent: Estimate::new(
            100.0 * mean(levels.iter().map(over_half)),
            1.5 + 50.0 * doubt / value,
        ),
    })
}
