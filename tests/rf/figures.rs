//! Each figure on 8-bit IQ with the carrier 50 dB over the noise, and each verdict both ways.

use std::f64::consts::{PI, TAU};

use ch70::internal::check::Verdict::{Fail, Inconclusive, Pass};
use ch70::internal::signals::rf::{Emission, RfCalibration, RfOptions, Station};
use num_complex::Complex64;

use super::air::{Air, CHANNEL_70_HZ};
use super::sender::Sender;
use super::support::*;

fn tone_on_16(tone_hz: f64, deviation_hz: f64, error_hz: f64) -> Air {
    let air = vhf(CHANNEL_16_HZ, 0.34);
    (air.with(0.04..0.3, error_hz, 0.0, fm(tone_hz, deviation_hz))).noise(50.0, 1)
}

fn on_hf(channel_hz: f64, length_s: f64, hz: f64, wave: impl Fn(f64) -> Complex64) -> Air {
    let air = Air::new(48_000.0, channel_hz, -5000.0, length_s);
    air.with(0.0..length_s, hz, 0.0, wave).noise(50.0, 2)
}

#[test]
fn a_tone_has_the_figures_of_its_bessel_lines() {
    for (tone_hz, deviation_hz, error_hz, verdicts) in [
        (2500.0, 4500.0, 310.0, [Pass, Pass, Pass, Pass]),
        (3000.0, 4800.0, -1900.0, [Fail, Pass, Pass, Fail]),
        (1000.0, 6200.0, 1400.0, [Pass, Fail, Pass, Pass]),
        (2800.0, 9000.0, -40.0, [Pass, Fail, Fail, Fail]),
    ] {
        let found = measure(&tone_on_16(tone_hz, deviation_hz, error_hz), calibrated());
        let lines = fm_lines(tone_hz, deviation_hz);
        found.assert_near(FREQUENCY, error_hz, 10.0);
        found.assert_near(DEVIATION, deviation_hz, 0.03 * deviation_hz);
        found.assert_near(BANDWIDTH, occupied_hz(&lines), 0.04 * occupied_hz(&lines));
        found.assert_near(MASK, vhf_margin_db(&lines, error_hz), 1.0);
        found.assert_near(TIME, 0.26, 0.02);
        let names = [FREQUENCY, DEVIATION, BANDWIDTH, MASK];
        assert_eq!(names.map(|it| found.verdict_of(it)), verdicts.map(Some));
        assert_eq!(found.verdict_of(INDEX), None);
    }
}

#[test]
fn light_modulation_is_measured_but_not_held_against_the_transmitter() {
    let found = measure(&tone_on_16(300.0, 1000.0, 0.0), calibrated());
    found.assert_near(FREQUENCY, 0.0, 10.0);
    found.assert_near(DEVIATION, 1000.0, 30.0);
    assert_eq!(found.verdict_of(DEVIATION), Some(Inconclusive));
}

#[test]
fn a_call_has_its_index_and_fails_outside_ten_per_cent() {
    for (sender, index, verdict) in [
        (Sender::with_index(2.0), 2.0, Pass),
        (Sender::with_index(1.7), 1.7, Fail),
        (Sender::with_index(2.3), 2.3, Fail),
        (Sender::flat(4200.0), 4200.0 / 1300.0, Fail),
    ] {
        let (length_s, wave) = sender.send(&test_call());
        let air = vhf(CHANNEL_70_HZ, 0.6).with(0.03..0.03 + length_s, -420.0, 0.0, wave);
        let found = measure(&air.noise(50.0, 3), calibrated());
        let peak_hz = sender.deviations_hz[1];
        found.assert_near(INDEX, index, 0.03 * index);
        found.assert_near(DEVIATION, peak_hz, 0.03 * peak_hz);
        found.assert_near(FREQUENCY, -420.0, 10.0);
        assert_eq!(found.verdict_of(INDEX), Some(verdict));
        assert_eq!(found.verdict(), verdict, "{}", found.json());
    }
}

#[test]
fn a_steady_dsc_tone_has_an_index_and_a_test_tone_near_it_has_none() {
    let index_of = |tone_hz: f64| {
        let air = vhf(CHANNEL_70_HZ, 0.2).with(0.0..0.2, 0.0, 0.0, fm(tone_hz, 2600.0));
        measure(&air.noise(50.0, 4), calibrated())
    };
    index_of(1300.0).assert_near(INDEX, 2.0, 0.06);
    assert_eq!(index_of(1250.0).verdict_of(INDEX), None);
}

#[test]
fn a_spur_is_held_to_the_step_of_the_mask_that_it_lies_in() {
    for (spur_hz, spur_db, margin_db) in [
        (-15_000.0, -28.0, 3.0),
        (19_800.0, -30.0, 5.0),
        (-31_000.0, -30.0, -5.0),
        (-60_000.0, -48.0, -9.0),
    ] {
        let air = tone_on_16(1000.0, 4000.0, 0.0).with(0.04..0.3, spur_hz, spur_db, carrier);
        let found = measure(&air, calibrated());
        found.assert_near(MASK, margin_db, 1.0);
        let verdict = if margin_db > 0.0 { Pass } else { Fail };
        assert_eq!(found.verdict_of(MASK), Some(verdict), "{spur_hz}");
    }
}

#[test]
fn the_frequency_waits_for_a_calibration_and_a_fast_receiver_reads_low() {
    // A receiver 20 ppm fast sees a carrier that is 100 Hz high at 3036 Hz low.
    let air = tone_on_16(
        1000.0,
        4000.0,
        (CHANNEL_16_HZ + 100.0) / 1.000_02 - CHANNEL_16_HZ,
    );
    let raw = measure(&air, RfOptions::default());
    assert_eq!(raw.verdict_of(FREQUENCY), Some(Inconclusive));
    assert_ne!(raw.verdict(), Pass);
    let with = |ppm, uncertainty_ppm| RfOptions {
        calibration: Some(RfCalibration::new(ppm, uncertainty_ppm).unwrap()),
        ..RfOptions::default()
    };
    let found = measure(&air, with(20.0, 1.0));
    found.assert_near(FREQUENCY, 100.0, 10.0);
    assert_eq!(found.verdict(), Pass);
    let vague = measure(&air, with(20.0, 9.5));
    assert_eq!(vague.verdict_of(FREQUENCY), Some(Inconclusive));

    let from_carrier = RfCalibration::from_carrier(&raw.rf.unwrap(), 1.0).unwrap();
    assert!((from_carrier.ppm() - 19.36).abs() < 0.02, "{from_carrier}");
    assert!((1.35..1.5).contains(&from_carrier.uncertainty_ppm()));
}

#[test]
fn each_preset_has_its_tolerance_and_its_mask() {
    for (channel_hz, station, designator, tolerance_hz, clause) in [
        (156.8e6, Station::Ship, "16K0G3E", 1568.0, "80.211(f)"),
        (161.9e6, Station::Coast, "16K0F3E", 809.0, "80.211(f)"),
        (217.5e6, Station::Ship, "16K0F3E", 1087.0, "80.211(f)"),
        (
            121.5e6,
            Station::SurvivalCraft,
            "6K00A3E",
            6075.0,
            "80.211(d)",
        ),
        (121.5e6, Station::Ship, "3K20A3X", 6075.0, "80.211(e)"),
        (2187.5e3, Station::Ship, "300HJ2B", 10.0, "80.211(f)"),
        (4125e3, Station::Coast, "2K80J3E", 20.0, "80.211(a)"),
        (8364e3, Station::SurvivalCraft, "1K40H2A", 50.0, "80.211(d)"),
    ] {
        let air = Air::new(48_000.0, channel_hz, 2000.0, 0.15).with(0.0..0.15, 0.0, 0.0, carrier);
        let options = RfOptions {
            station,
            ..sending(designator)
        };
        let found = measure(&air.noise(50.0, 5), options);
        let check = |name| {
            found
                .checks
                .iter()
                .find(|it| it.figure.name == name)
                .unwrap()
        };
        assert_eq!(check(FREQUENCY).limit.max, Some(tolerance_hz));
        assert_eq!(check(MASK).clause, clause, "{designator}");
    }
}

#[test]
fn am_has_its_depth_also_past_full_modulation() {
    for (depth, verdict) in [(0.3, Inconclusive), (0.85, Pass), (1.2, Fail)] {
        let wave = |t: f64| Complex64::from(1.0 + depth * (TAU * 1100.0 * t).cos());
        let air = Air::new(96_000.0, 121.5e6, 14_000.0, 0.3).with(0.0..0.3, -2300.0, 0.0, wave);
        let found = measure(&air.noise(50.0, 6), sending("6K00A3E"));
        found.assert_near(DEPTH, 100.0 * depth, 3.0 * depth);
        found.assert_near(FREQUENCY, -2300.0, 10.0);
        found.assert_near(BANDWIDTH, 2200.0, 88.0);
        assert_eq!(found.verdict_of(DEPTH), Some(verdict));
    }
}

#[test]
fn an_alarm_on_h2b_is_judged_by_its_weaker_tone() {
    for (weaker, verdict) in [(0.8, Pass), (0.6, Fail)] {
        let alarm = |t: f64| match t % 0.5 < 0.25 {
            true => 1.0 + Complex64::from_polar(0.9, TAU * 2200.0 * t),
            false => 1.0 + Complex64::from_polar(weaker, TAU * 1300.0 * t),
        };
        let found = measure(&on_hf(2182e3, 1.0, 12.0, alarm), sending("1K40H2B"));
        found.assert_near(DEPTH, 100.0 * weaker, 3.0 * weaker);
        found.assert_near(FREQUENCY, 12.0, 2.0);
        assert_eq!(found.verdict_of(DEPTH), Some(verdict));
        assert_ne!(found.verdict_of(MASK), Some(Fail), "{}", found.json());
    }
}

#[test]
fn single_sideband_is_placed_by_its_test_tones_and_shows_its_intermodulation() {
    // The two tones of 2.1049, with third-order products at -1000 and 3200 Hz.
    let two_tones = |product: f64| {
        let lines = [
            (-1000.0, product),
            (400.0, 1.0),
            (1800.0, 1.0),
            (3200.0, product),
        ];
        move |t: f64| {
            (lines
                .iter()
                .map(|&(hz, it)| Complex64::from_polar(it, TAU * hz * t)))
            .sum()
        }
    };
    for (product, error_hz, verdict) in [(0.03, 8.0, Pass), (0.08, -31.0, Fail)] {
        let air = on_hf(4125e3, 0.6, error_hz, two_tones(product));
        let found = measure(&air, sending("2K80J3E"));
        let share = product * product / (2.0 + 2.0 * product * product);
        found.assert_near(FREQUENCY, error_hz, 2.0);
        found.assert_near(BANDWIDTH, 1400.0, 56.0);
        found.assert_near(MASK, -10.0 * share.log10() - 28.0, 1.0);
        let verdicts = [FREQUENCY, MASK].map(|name| found.verdict_of(name));
        assert_eq!(verdicts, [Some(verdict); 2], "{}", found.json());
    }
    let other_tone = measure(&on_hf(4125e3, 0.3, 1500.0, carrier), sending("2K80J3E"));
    assert_eq!(other_tone.verdict_of(FREQUENCY), Some(Inconclusive));
}

/// The power in the lines of a wave that repeats, by its Fourier series.
fn series(period_s: f64, most_hz: f64, wave: impl Fn(f64) -> Complex64) -> Vec<(f64, f64)> {
    let times = (0..1000).map(|step| period_s * f64::from(step) / 1000.0);
    let values: Vec<(f64, Complex64)> = times.map(|t| (t, wave(t))).collect();
    let line = |order: i32| {
        let hz = f64::from(order) / period_s;
        let terms = values
            .iter()
            .map(|(t, z)| z * Complex64::cis(-TAU * hz * t));
        (hz, terms.sum::<Complex64>().norm_sqr())
    };
    let most = (most_hz * period_s) as i32;
    (-most..=most).map(line).collect()
}

#[test]
fn narrow_keying_has_the_bandwidth_of_its_fourier_series() {
    // 100 Bd and 170 Hz of shift, with three marks to a space. The mean is 42.5 Hz high.
    let fsk = |t: f64| {
        let (periods, into_s) = ((t / 0.04).floor(), t % 0.04);
        let cycles = 85.0 * (0.02 * periods + into_s.min(0.06 - into_s));
        Complex64::cis(TAU * cycles)
    };
    let lines = series(0.04, 2000.0, |t| fsk(t) * Complex64::cis(-TAU * 42.5 * t));
    let found = measure(&on_hf(2187.5e3, 1.2, -6.0, fsk), calibrated());
    found.assert_near(FREQUENCY, -6.0, 3.0);
    found.assert_near(BANDWIDTH, occupied_hz(&lines), 0.04 * occupied_hz(&lines));
    assert_eq!(found.verdict_of(FREQUENCY), Some(Pass));

    // Morse dots of 40 ms, with edges of 6 ms.
    let dots = |t: f64| {
        let edge = ((t % 0.08).min(0.046 - t % 0.08) / 0.006).clamp(0.0, 1.0);
        Complex64::from((PI / 2.0 * edge).sin().powi(2))
    };
    let truth_hz = occupied_hz(&series(0.08, 1000.0, dots));
    let found = measure(&on_hf(8364e3, 1.6, 15.0, dots), sending("160HA1A"));
    found.assert_near(FREQUENCY, 15.0, 2.0);
    found.assert_near(BANDWIDTH, truth_hz, 0.04 * truth_hz);
}

#[test]
fn every_designator_is_held_to_its_own_bandwidth() {
    let mut count = 0;
    for emission in Emission::all() {
        // 80.205's table, by the designator's own necessary bandwidth.
        let authorized_hz = match &emission.to_string()[..4] {
            "280H" => 300.0,
            "160H" => 400.0,
            "300H" => 500.0,
            "2K66" | "1K40" => 2800.0,
            "2K80" => 3000.0,
            "6K00" => 8000.0,
            "16K0" => 20_000.0,
            _ => 25_000.0,
        };
        // Three lines that span half of it, or more than all of it.
        let width_hz = authorized_hz * [0.5, 1.1][count % 2];
        let wave = |t: f64| Complex64::from(1.0 + 0.6 * (PI * width_hz * t).cos());
        let length_s = (150.0 / authorized_hz).max(0.15);
        let channel_hz = if authorized_hz > 3e3 { 157e6 } else { 4e6 };
        let air = Air::new(48_000.0, channel_hz, 0.0, length_s).with(0.0..9.0, 20.0, 0.0, wave);
        let found = measure(&air.noise(50.0, 7), sending(&emission.to_string()));
        found.assert_near(BANDWIDTH, width_hz, 0.04 * width_hz);
        let verdict = [Pass, Fail][count % 2];
        assert_eq!(found.verdict_of(BANDWIDTH), Some(verdict), "{emission}");
        count += 1;
    }
    assert_eq!(count, 40);
    assert!("N0N".parse::<Emission>().is_err() && " 16k0g2b".parse::<Emission>().is_ok());
}
