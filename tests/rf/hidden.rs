//! Faults that could hide: far out, in the noise, on the DC spike, or as another station.

use std::f64::consts::{PI, TAU};

use ch70::internal::check::Verdict::{Fail, Inconclusive, Pass};
use ch70::internal::signals::rf::RfOptions;
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::air::Air;
use super::support::*;

fn keyed(air: Air) -> Air {
    air.with(0.1..0.4, 0.0, 0.0, fm(1000.0, 4500.0))
}

#[test]
fn a_spur_beyond_the_measured_span_keeps_the_mask_from_passing() {
    let air = || keyed(Air::new(384_000.0, CHANNEL_16_HZ, 60_000.0, 0.5));
    let found = measure(
        &air().with(0.1..0.4, 100e3, -35.0, carrier).noise(50.0, 1),
        calibrated(),
    );
    assert_eq!(found.verdict_of(MASK), Some(Inconclusive));
    found.assert_near("stray_offset_hz", 100e3, 500.0);
    found.assert_near("stray_level_db", -35.0, 3.0);

    let image = |t| fm(1000.0, 4500.0)(t).conj();
    let others = air()
        .with(0.0..0.5, 100e3, -10.0, fm(700.0, 4000.0))
        .with(0.1..0.4, -120e3, -35.0, image)
        .dc_spike(-30.0);
    assert_eq!(
        measure(&others.noise(50.0, 2), calibrated()).verdict(),
        Pass
    );
}

#[test]
fn noise_that_comes_with_the_key_is_the_transmitters() {
    // White over the whole capture, with a twentieth of the carrier's power.
    let hiss = |t: f64| {
        let mut random = Pcg64Mcg::seed_from_u64(t.to_bits());
        Complex64::cis(random.random_range(0.0..TAU))
    };
    for (on_s, verdict) in [(0.1..0.4, Fail), (0.0..0.42, Inconclusive)] {
        let air = vhf(CHANNEL_16_HZ, 0.42)
            .with(on_s.clone(), 0.0, 0.0, fm(1000.0, 4500.0))
            .with(on_s, 0.0, -13.0, hiss);
        let found = measure(&air.noise(50.0, 3), calibrated());
        let verdicts = [BANDWIDTH, MASK].map(|name| found.verdict_of(name));
        assert_eq!(verdicts, [Some(verdict); 2], "{}", found.json());
    }
}

#[test]
fn a_spur_on_the_dc_spike_fails_and_the_spike_alone_does_not() {
    for (db, verdict) in [(-25.0, Fail), (-34.0, Inconclusive), (-60.0, Pass)] {
        let spur = keyed(vhf(CHANNEL_16_HZ, 0.42)).with(0.1..0.4, -22.05e3, db, carrier);
        let found = measure(&spur.dc_spike(-60.0).noise(50.0, 4), calibrated());
        assert_eq!(found.verdict_of(MASK), Some(verdict), "{}", found.json());
    }

    // With no silence to learn the spike from, and so faint that rounding makes spurs too.
    let faint = vhf(CHANNEL_16_HZ, 0.4).with(0.0..0.4, 0.0, -12.0, fm(1000.0, 4500.0));
    let found = measure(&faint.dc_spike(-25.0).noise(62.0, 5), calibrated());
    assert_ne!(found.verdict_of(MASK), Some(Fail), "{}", found.json());
}

#[test]
fn with_no_silence_the_bandwidth_does_not_pass_beside_what_may_be_a_neighbor() {
    let air = vhf(CHANNEL_16_HZ, 0.4)
        .with(0.0..0.4, 0.0, 0.0, fm(1000.0, 4500.0))
        .with(0.0..0.4, 25e3, -10.0, fm(1000.0, 4500.0));
    let found = measure(&air.noise(50.0, 6), calibrated());
    assert_eq!(found.verdict_of(BANDWIDTH), Some(Inconclusive));
}

#[test]
fn the_mask_hangs_from_all_the_power_of_a_signal_that_is_far_too_wide() {
    let air = vhf(CHANNEL_16_HZ, 0.42).with(0.1..0.4, 500.0, 0.0, fm(1000.0, 16_000.0));
    let truth_db = vhf_margin_db(&fm_lines(1000.0, 16_000.0), 500.0);
    measure(&air.noise(50.0, 7), calibrated()).assert_near(MASK, truth_db, 1.0);
}

/// Dots with no shaping, `hz` a second, and the lines of their Fourier series.
fn hard_dots(hz: f64) -> (impl Fn(f64) -> Complex64, Vec<(f64, f64)>) {
    let line = |order: i32| match order {
        0 => (0.0, 0.25),
        _ => (
            f64::from(order) * hz,
            (f64::from(order % 2) / (PI * f64::from(order))).powi(2),
        ),
    };
    let dots = move |t: f64| Complex64::from(f64::from((t * hz).fract() < 0.5));
    (dots, (-20_000..=20_000).map(line).collect())
}

#[test]
fn the_far_sidebands_of_hard_keying_count_in_its_bandwidth() {
    // At 10 Hz it takes 420 Hz of the 400 allowed. At 60 Hz its edges lie beyond the mask's last step.
    for (hz, start_s, verdicts) in [
        (7.0, 0.2, &[Pass][..]),
        (10.0, 0.2, &[Fail, Inconclusive]),
        (10.0, 0.0, &[Fail, Inconclusive]),
        (16.0, 0.2, &[Fail]),
        (60.0, 0.0, &[Fail]),
    ] {
        let (dots, lines) = hard_dots(hz);
        let air = Air::new(48_000.0, 4125e3, 9000.0, 3.0).with(start_s..3.0, 0.0, 0.0, dots);
        let found = measure(&air.noise(50.0, 8), sending("160HA1A"));
        found.assert_near(BANDWIDTH, occupied_hz(&lines), 0.04 * occupied_hz(&lines));
        let verdict = found.verdict_of(BANDWIDTH).unwrap();
        assert!(verdicts.contains(&verdict), "{}", found.json());
    }
}

#[test]
fn in_noise_the_bandwidth_of_hard_keying_covers_the_truth_and_does_not_pass() {
    for over_noise_db in [15.0, 25.0, 35.0] {
        let (dots, lines) = hard_dots(10.0);
        let air = Air::new(48_000.0, 4125e3, 9000.0, 2.0).with(0.2..2.0, 0.0, -12.0, dots);
        let found = measure(&air.noise(over_noise_db + 12.0, 9), sending("160HA1A"));
        found.assert_near(BANDWIDTH, occupied_hz(&lines), f64::INFINITY);
        assert_ne!(found.verdict_of(BANDWIDTH), Some(Pass));
    }
}

/// A square wave of frequency is a triangle of phase.
fn square_fm(tone_hz: f64, deviation_hz: f64) -> impl Fn(f64) -> Complex64 {
    move |t| Complex64::cis(TAU * deviation_hz / tone_hz * ((t * tone_hz).fract() - 0.5).abs())
}

fn on_16(wave: impl Fn(f64) -> Complex64) -> Air {
    vhf(CHANNEL_16_HZ, 0.3).with(0.05..0.28, 0.0, 0.0, wave)
}

#[test]
fn the_filters_ringing_is_not_added_to_keyed_modulation() {
    for tone_hz in [100.0, 500.0, 2500.0, 4000.0] {
        for (deviation_hz, verdict) in [(4500.0, Pass), (5500.0, Fail)] {
            let air = on_16(square_fm(tone_hz, deviation_hz));
            let found = measure(&air.noise(50.0, 9), calibrated());
            found.assert_near(DEVIATION, deviation_hz, 0.03 * deviation_hz);
            assert_eq!(found.verdict_of(DEVIATION), Some(verdict), "{tone_hz}");
        }
    }

    // With the ringing, this depth would pass.
    let square = |t: f64| Complex64::from(1.0 + 0.7 * (TAU * 700.0 * t).sin().signum());
    let air = Air::new(192_000.0, 121.5e6, 9000.0, 0.3).with(0.0..0.3, 0.0, 0.0, square);
    let found = measure(&air.noise(50.0, 10), sending("2K66A3N"));
    found.assert_near(DEPTH, 70.0, 2.1);
    assert_eq!(found.verdict_of(DEPTH), Some(Fail));
}

#[test]
fn a_tone_above_the_voice_band_counts_in_the_deviation() {
    for tone_hz in [4000.0, 5000.0, 8000.0, 11_000.0] {
        for (deviation_hz, verdict) in [(4700.0, Pass), (5300.0, Fail)] {
            let air = on_16(fm(tone_hz, deviation_hz));
            let found = measure(&air.noise(50.0, 11), calibrated());
            found.assert_near(DEVIATION, deviation_hz, 0.03 * deviation_hz);
            assert_eq!(found.verdict_of(DEVIATION), Some(verdict), "{tone_hz}");
        }
    }
}

#[test]
fn where_a_wide_filter_is_of_no_use_the_deviation_still_covers_the_truth() {
    let whistle = || on_16(|t| fm(1000.0, 4600.0)(t) * fm(8000.0, 600.0)(t));
    let neighbor = |air: Air| air.with(0.0..0.3, 25e3, -6.0, fm(700.0, 3000.0));
    for (air, over_noise_db) in [
        (whistle(), 35.0),
        (neighbor(whistle()), 50.0),
        (on_16(fm(5000.0, 5200.0)), 30.0),
        (on_16(fm(15_000.0, 5200.0)), 50.0),
        (neighbor(on_16(fm(5000.0, 5200.0))), 50.0),
        (on_16(square_fm(2500.0, 5200.0)), 30.0),
    ] {
        let found = measure(&air.noise(over_noise_db, 12), calibrated());
        found.assert_near(DEVIATION, 5200.0, f64::INFINITY);
    }
}

#[test]
fn on_406_mhz_the_frequency_passes_only_by_a_stated_channel() {
    let air = Air::new(48_000.0, 406.025e6, 9000.0, 0.2).with(0.0..0.2, 100.0, 0.0, carrier);
    let air = air.noise(50.0, 13);
    for (is_channel_stated, verdict) in [(true, Pass), (false, Inconclusive)] {
        let options = RfOptions {
            is_channel_stated,
            ..calibrated()
        };
        assert_eq!(measure(&air, options).verdict_of(FREQUENCY), Some(verdict));
    }
}
