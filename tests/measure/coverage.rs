//! In noise, an uncertainty must hold the truth, and must not be much wider than that needs.

use std::collections::BTreeMap;

use ch70::internal::signals::Measurement;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::generate::*;
use super::truth::estimate;

/// For each figure, every error with the uncertainty that was given for it.
#[derive(Default)]
struct Tally(BTreeMap<&'static str, Vec<(f64, f64)>>);

impl Tally {
    fn add(&mut self, measured: &Measurement, truths: &[(&'static str, f64)]) {
        for &(name, truth) in truths {
            let found = estimate(measured, name);
            self.0
                .entry(name)
                .or_default()
                .push(((found.value - truth).abs(), found.uncertainty));
        }
    }

    fn assert_honest(&self, case: &str) {
        let (mut all, mut all_missed) = (0, 0);
        for (name, trials) in &self.0 {
            let missed = trials
                .iter()
                .filter(|(error, uncertainty)| error > uncertainty)
                .count();
            let worst = trials.iter().map(|trial| trial.0).fold(0.0, f64::max);
            let usual = trials.iter().map(|trial| trial.1).sum::<f64>() / trials.len() as f64;
            println!(
                "{case}, {name}: {missed} of {} missed, worst error {worst:.4}, mean uncertainty {usual:.4}",
                trials.len()
            );
            assert!(
                *name == "dot_bits" || usual < 8.0 * worst,
                "{case}: {name} is too timid"
            );
            (all, all_missed) = (all + trials.len(), all_missed + missed);
        }
        assert!(
            all_missed <= 1 + all / 100,
            "{case}: {all_missed} of {all} missed"
        );
    }
}

fn calls(modem: Modem, ebn0_db: f64, trials: u64) {
    let mut tally = Tally::default();
    for seed in 0..trials {
        let mut random = Pcg64::seed_from_u64(seed);
        let mut off = |most: f64| random.random_range(-most..most);
        let fsk = Fsk {
            modem,
            y_hz: 1300.0 + off(10.0),
            b_hz: 2100.0 + off(10.0),
            baud: 1200.0 + off(0.3),
            ..VHF
        };
        let found = call(11_025, fsk, 20)
            .noisy(1200.0 * ratio(ebn0_db), seed)
            .measure();
        for measured in &found {
            tally.add(
                measured,
                &[
                    ("y_tone_hz", fsk.y_hz),
                    ("b_tone_hz", fsk.b_hz),
                    ("baud", fsk.baud),
                    ("dot_bits", 20.0),
                    ("tilt_db", 0.0),
                ],
            );
        }
    }
    assert!(tally.0["baud"].len() as u64 >= trials * 9 / 10);
    tally.assert_honest(&format!("{modem:?} call at {ebn0_db} dB"));
}

/// The noise is stated in 3 kHz.
fn alarms(snr_db: f64, tone_count: usize, trials: u64) {
    let mut tally = Tally::default();
    for seed in 0..trials {
        let tones = [
            Tone {
                gap_s: 0.002,
                ..Tone::new(2210.0, 0.253)
            },
            Tone {
                gap_s: 0.002,
                ..Tone::new(1295.0, 0.253)
            },
        ];
        let audio = Audio::new(8_000)
            .silence(0.2)
            .tones(&tones.repeat(tone_count / 2))
            .silence(0.2);
        let measured = audio
            .noisy(3000.0 * ratio(snr_db), seed)
            .measure_one("two-tone");
        let truths = [
            ("high_tone_hz", 2210.0),
            ("low_tone_hz", 1295.0),
            ("tone_length_ms", 253.0),
            ("gap_ms", 2.0),
            ("level_difference_db", 0.0),
        ];
        tally.add(&measured, &truths);
    }
    tally.assert_honest(&format!("two-tone alarm at {snr_db} dB"));
}

#[test]
fn a_calls_uncertainties_hold_in_noise() {
    calls(Modem::Ideal, 8.0, 12);
    calls(Modem::RoundedEdges, 20.0, 12);
    calls(Modem::Switched, 14.0, 12);
}

#[test]
fn an_alarms_uncertainties_hold_in_noise() {
    alarms(3.0, 12, 5);
    alarms(15.0, 12, 5);
}

#[test]
#[ignore = "slow: gives the figures of docs/benchmarks.md"]
fn uncertainties_hold_over_many_trials() {
    for (modem, ebn0_db) in [
        (Modem::Ideal, 6.0),
        (Modem::Ideal, 12.0),
        (Modem::Ideal, 30.0),
        (Modem::RoundedEdges, 20.0),
        (Modem::Switched, 12.0),
    ] {
        calls(modem, ebn0_db, 100);
    }
    for snr_db in [0.0, 10.0, 20.0] {
        alarms(snr_db, 128, 15);
    }
}
