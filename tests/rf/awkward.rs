//! What a real bench adds: transients, cut files, spikes, neighbors, noise, clipping and lost samples.

use std::f64::consts::TAU;

use ch70::internal::check::Verdict::{Fail, Inconclusive, Pass};
use ch70::internal::signals::rf::RfOptions;
use num_complex::Complex64;

use super::air::{Air, CHANNEL_70_HZ};
use super::sender::Sender;
use super::support::*;

fn keyed(air: Air, db: f64) -> Air {
    air.with(0.1..0.4, 200.0, db, fm(1000.0, 4500.0))
}

#[test]
fn noise_a_dc_spike_or_a_neighbor_alone_is_no_transmission() {
    let centered = || Air::new(96_000.0, CHANNEL_16_HZ, 0.0, 0.3);
    let neighbor = centered().with(0.1..0.3, 25_000.0, 0.0, fm(2500.0, 6000.0));
    for air in [
        centered(),
        centered().noise(10.0, 1),
        centered().dc_spike(-28.0).noise(50.0, 2),
        neighbor.noise(55.0, 3),
    ] {
        assert_eq!(measure_all(&air, calibrated()), []);
    }
}

#[test]
fn the_transient_of_keying_is_not_taken_for_deviation_or_error() {
    // The power rises for 20 ms, and the carrier starts 4 kHz high and settles in 15 ms steps of e.
    let wave = |t: f64| {
        let pull = TAU * 4000.0 * 0.015 * (1.0 - (-t / 0.015).exp());
        fm(1000.0, 4500.0)(t) * Complex64::from_polar((t / 0.02).min(1.0), pull)
    };
    let air = vhf(CHANNEL_16_HZ, 0.55).with(0.05..0.5, 700.0, 0.0, wave);
    let found = measure(&air.noise(50.0, 4), calibrated());
    found.assert_near(FREQUENCY, 700.0, 10.0);
    found.assert_near(DEVIATION, 4500.0, 135.0);
    found.assert_near(TIME, 0.45, 0.02);
    assert_eq!(found.verdict(), Pass);
}

#[test]
fn a_dc_spike_neither_fails_the_mask_nor_adds_to_the_deviation() {
    for offset_hz in [0.0, 22_000.0] {
        let air = keyed(Air::new(192_000.0, CHANNEL_16_HZ, offset_hz, 0.42), 0.0);
        let found = measure(&air.dc_spike(-27.0).noise(50.0, 5), calibrated());
        found.assert_near(DEVIATION, 4500.0, 135.0);
        found.assert_near(BANDWIDTH, occupied_hz(&fm_lines(1000.0, 4500.0)), 400.0);
        found.assert_near(TIME, 0.3, 0.02);
        assert_eq!(found.verdict(), Pass, "{}", found.json());
    }
}

#[test]
fn a_neighbor_hides_the_mask_and_spoils_nothing_else() {
    for own_s in [0.1..0.4, 0.0..0.4] {
        let air = vhf(CHANNEL_16_HZ, 0.4)
            .with(own_s, 200.0, 0.0, fm(1000.0, 4500.0))
            .with(0.0..0.4, 25_000.0, -3.0, fm(700.0, 4000.0));
        let found = measure(&air.noise(50.0, 6), calibrated());
        found.assert_near(FREQUENCY, 200.0, 10.0);
        found.assert_near(DEVIATION, 4500.0, 135.0);
        found.assert_near(BANDWIDTH, occupied_hz(&fm_lines(1000.0, 4500.0)), 400.0);
        assert_eq!(found.verdict_of(MASK), Some(Inconclusive));
    }
}

#[test]
fn the_mask_is_open_under_the_floor_when_clipped_and_in_a_narrow_capture() {
    let wide = || vhf(CHANNEL_16_HZ, 0.42);
    let narrow = Air::new(48_000.0, CHANNEL_16_HZ, 0.0, 0.42);
    for (air, deviation) in [
        (keyed(wide(), 0.0).noise(35.0, 7), Pass),
        (keyed(wide(), 10.0).noise(50.0, 8), Inconclusive),
        (keyed(narrow, 0.0).noise(50.0, 9), Pass),
    ] {
        let found = measure(&air, calibrated());
        let verdicts = [FREQUENCY, DEVIATION, MASK].map(|name| found.verdict_of(name));
        assert_eq!(verdicts, [Pass, deviation, Inconclusive].map(Some));
    }
    // What stands clear of a high floor still fails.
    let spur = keyed(wide(), 0.0).with(0.1..0.4, -30_000.0, -28.0, carrier);
    let found = measure(&spur.noise(35.0, 10), calibrated());
    assert_eq!(found.verdict_of(MASK), Some(Fail));
}

#[test]
fn in_noise_a_good_call_never_fails_and_the_uncertainty_covers_the_truth() {
    for over_noise_db in [9.0, 14.0, 20.0, 30.0] {
        let (length_s, wave) = Sender::with_index(2.0).send(&test_call());
        let air = Air::new(96_000.0, CHANNEL_70_HZ, 5000.0, 0.6);
        let air = air.with(0.03..0.03 + length_s, 900.0, -10.0, wave);
        let found = measure(&air.noise(over_noise_db + 10.0, 11), calibrated());
        assert_eq!(found.verdict(), Inconclusive, "{}", found.json());
        if over_noise_db > 12.0 {
            found.assert_near(FREQUENCY, 900.0, 30.0);
            found.assert_near(DEVIATION, 4200.0, 2000.0);
            found.assert_near(INDEX, 2.0, 0.2);
        }
    }
}

#[test]
fn speech_has_the_deviation_of_its_loudest_syllable() {
    // Harmonics of 140 Hz, louder with each syllable. The frequency is the phase's derivative.
    let phase = |t: f64| {
        let vowel = [(3.0, 1.0), (5.0, 0.6), (9.0, 0.25), (16.0, 0.08)];
        let sound = vowel.map(|(order, level)| level * (TAU * 140.0 * order * t + order).sin());
        4.0 * t * (TAU * 2.5 * t).sin().powi(2) * sound.iter().sum::<f64>()
    };
    let times = (0..60_000).map(|step| f64::from(step) * 1e-5);
    let hz = times.map(|t| (phase(t + 1e-7) - phase(t)).abs() / 1e-7 / TAU);
    let peak_hz = hz.fold(0.0, f64::max);
    let air = Air::new(96_000.0, CHANNEL_16_HZ, 20_000.0, 0.62);
    let air = air.with(0.0..0.62, -60.0, 0.0, |t| Complex64::cis(phase(t)));
    let found = measure(&air.noise(50.0, 12), calibrated());
    found.assert_near(DEVIATION, peak_hz, 0.03 * peak_hz);
    found.assert_near(FREQUENCY, -60.0, 10.0);
    assert_eq!(found.verdict_of(INDEX), None);
}

#[test]
fn samples_dropped_unmarked_fail_nothing() {
    for count in [13, 101, 250] {
        let air = keyed(vhf(CHANNEL_16_HZ, 0.42), 0.0).noise(50.0, 13);
        let found = measure(&air.dropping(0.25, count), calibrated());
        found.assert_near(DEVIATION, 4500.0, 135.0);
        assert_ne!(found.verdict(), Fail, "{}", found.json());
    }
}

#[test]
fn each_of_several_transmissions_is_measured_over_a_weak_one_that_never_stops() {
    let air = Air::new(48_000.0, CHANNEL_16_HZ, 12_000.0, 0.9)
        .with(0.0..0.9, 1500.0, -35.0, carrier)
        .with(0.15..0.35, 100.0, 0.0, fm(1000.0, 4000.0))
        .with(0.5..0.75, -300.0, -6.0, fm(1000.0, 4000.0));
    let found = measure_all(&air.noise(55.0, 14), calibrated());
    let [first, second] = found.try_into().unwrap();
    first.assert_near(TIME, 0.2, 0.02);
    second.assert_near(TIME, 0.25, 0.02);
    second.assert_near(FREQUENCY, -300.0, 10.0);
}

#[test]
fn a_long_transmission_is_reported_as_it_goes_and_keeps_its_worst_moment() {
    let wave = |t: f64| {
        fm(
            1000.0,
            if (1.3..1.4).contains(&t) {
                5600.0
            } else {
                4000.0
            },
        )(t)
    };
    let air = Air::new(48_000.0, CHANNEL_16_HZ, 0.0, 2.0).with(0.1..2.0, 50.0, 0.0, wave);
    let options = RfOptions {
        reports_progress: true,
        ..calibrated()
    };
    let [early, whole] = measure_all(&air.noise(50.0, 15), options)
        .try_into()
        .unwrap();
    assert!(early.rf.unwrap().is_ongoing && early.start_s == whole.start_s);
    whole.assert_near(DEVIATION, 5600.0, 168.0);
    assert!(!whole.rf.unwrap().is_ongoing);
}
