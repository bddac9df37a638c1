//! Faults that could hide: far out, in the noise, on the DC spike, or as another station.

use std::f64::consts::TAU;

use ch70::internal::check::Verdict::{Fail, Inconclusive, Pass};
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

#[test]
fn the_far_sidebands_of_hard_keying_count_in_its_bandwidth() {
    // A square wave's odd harmonics beyond the nth hold 1 / (π² n) of the power on each side, so
    // the 21st is the last within 0.5 %.
    let dots = |t: f64| Complex64::from(f64::from(t % 0.0625 < 0.03125));
    let air = Air::new(48_000.0, 4125e3, 9000.0, 2.2).with(0.2..2.2, 0.0, 0.0, dots);
    let found = measure(&air.noise(50.0, 8), sending("160HA1A"));
    let truth_hz = 2.0 * 21.0 * 16.0;
    let error_hz = found.figure(BANDWIDTH).value - truth_hz;
    assert!(error_hz.abs() < 0.11 * truth_hz, "{}", found.json());
}

#[test]
fn the_filters_ringing_is_not_added_to_keyed_or_clipped_modulation() {
    // A square wave of frequency is a triangle of phase.
    for (deviation_hz, verdict) in [(4600.0, Pass), (5400.0, Fail)] {
        let square = |t: f64| Complex64::cis(TAU * deviation_hz * (t % 0.002 - 0.001).abs());
        let air = vhf(CHANNEL_16_HZ, 0.42).with(0.1..0.4, 0.0, 0.0, square);
        let found = measure(&air.noise(50.0, 9), calibrated());
        found.assert_near(DEVIATION, deviation_hz, 0.03 * deviation_hz);
        assert_eq!(found.verdict_of(DEVIATION), Some(verdict));
    }
}
