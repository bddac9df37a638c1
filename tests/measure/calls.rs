//! The tones, the baud and the dots of DSC calls.

use std::io::Write;
use std::process::Stdio;

use ch70::internal::check::{SoundCardClock, Verdict};
use ch70::internal::signals::Options;

use super::generate::*;
use super::truth::*;
use crate::common;
use crate::common::calls::ALARM;

const RATES_HZ: [u32; 7] = [8_000, 9_600, 11_025, 22_050, 44_100, 48_000, 192_000];

fn assert_accurate(rate_hz: u32, fsk: Fsk, baud_ppm: f64) {
    let measured = call(rate_hz, fsk, 20).measure_one("dsc");
    let case = (rate_hz, fsk);
    assert_reads(&measured, "y_tone_hz", fsk.y_hz, 0.5, case);
    assert_reads(&measured, "b_tone_hz", fsk.b_hz, 0.5, case);
    assert_reads(&measured, "baud", fsk.baud, fsk.baud * baud_ppm / 1e6, case);
    assert_reads(&measured, "dot_bits", 20.0, 0.0, case);
    assert_reads(
        &measured,
        "tilt_db",
        20.0 * (fsk.b_peak / PEAK).log10(),
        0.1,
        case,
    );
    assert!(
        (measured.start_s - 0.1).abs() < 0.001,
        "{case:?} starts at {}",
        measured.start_s
    );
}

fn assert_accurate_at_any_rate(modem: Modem, baud_ppm: f64) {
    for rate_hz in RATES_HZ {
        assert_accurate(rate_hz, Fsk { modem, ..VHF }, baud_ppm);
        assert_accurate(
            rate_hz,
            Fsk {
                modem,
                y_hz: 1313.7,
                b_hz: 2078.2,
                baud: 1200.6,
                b_peak: 0.4,
            },
            baud_ppm,
        );
    }
}

#[test]
fn an_ideal_call_is_measured_at_any_rate() {
    assert_accurate_at_any_rate(Modem::Ideal, 1.0);
}

#[test]
fn edges_rounded_to_whole_samples_are_measured_at_any_rate() {
    assert_accurate_at_any_rate(Modem::RoundedEdges, 60.0);
}

#[test]
fn switched_oscillators_are_measured_at_any_rate() {
    assert_accurate_at_any_rate(Modem::Switched, 100.0);
}

#[test]
fn a_phase_that_restarts_in_each_bit_is_measured_at_any_rate() {
    assert_accurate_at_any_rate(Modem::Restarted, 100.0);
}

#[test]
fn mf_hf_calls_are_measured_from_any_modem() {
    for modem in [
        Modem::Ideal,
        Modem::RoundedEdges,
        Modem::Switched,
        Modem::Restarted,
    ] {
        assert_accurate(
            11_025,
            Fsk {
                modem,
                y_hz: 1621.3,
                b_hz: 1788.1,
                baud: 100.01,
                ..HF
            },
            20.0,
        );
    }
}

#[test]
fn the_two_hundred_dots_of_mf_hf_belong_to_their_call() {
    let measured = call(8_000, HF, 200).measure_one("dsc");
    assert_reads(&measured, "dot_bits", 200.0, 0.0, ());
    assert_eq!(measured.verdict(), Verdict::Pass);
    assert_eq!(
        with_verdict(&call(8_000, HF, 150).measure_one("dsc"), Verdict::Fail),
        ["dot_bits"]
    );
}

#[test]
fn a_radios_filters_and_clipping_do_not_move_the_figures() {
    let fsk = Fsk {
        y_hz: 1296.0,
        b_hz: 2107.0,
        baud: 1200.12,
        ..VHF
    };
    for effects in [
        "rate 8000",
        "sinc 300-3000",
        "lowpass -1 300 gain 12",
        "highpass 300 lowpass 3000",
        "gain 24 gain -6",
        "dcshift 0.4",
    ] {
        let measured = call(48_000, fsk, 20)
            .through_sox(effects)
            .measure_one("dsc");
        assert_reads(&measured, "y_tone_hz", fsk.y_hz, 0.5, effects);
        assert_reads(&measured, "b_tone_hz", fsk.b_hz, 0.5, effects);
        assert_reads(&measured, "baud", fsk.baud, 0.012, effects);
        assert_reads(&measured, "dot_bits", 20.0, 0.0, effects);
    }
}

#[test]
fn minimodem_is_measured_at_the_tones_that_it_was_given() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("call.wav");
    let bits = call_bits(24, &ALARM);
    let bytes: Vec<u8> = bits
        .chunks(8)
        .map(|byte| {
            byte.iter()
                .rev()
                .fold(0, |sum, &bit| 2 * sum + u8::from(bit))
        })
        .collect();
    let mut minimodem = common::tool("minimodem")
        .args("--tx -M 1305 -S 2088 --startbits 0 --stopbits 0 -v 0.5 -R 48000 1200 -f".split(' '))
        .arg(&path)
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    minimodem.stdin.take().unwrap().write_all(&bytes).unwrap();
    assert!(minimodem.wait().unwrap().success());

    let measured = Audio::load(&path).measure_one("dsc");
    assert_reads(&measured, "y_tone_hz", 1305.0, 0.5, ());
    assert_reads(&measured, "b_tone_hz", 2088.0, 0.5, ());
    assert_eq!(with_verdict(&measured, Verdict::Fail), ["b_tone_hz"]);
}

#[test]
fn dots_are_counted_whichever_tone_they_end_on_and_whatever_comes_before() {
    for count in [0, 1, 7, 10, 19, 20, 21, 200] {
        let after_squelch_noise = Audio::new(8_000).silence(0.1).noisy(2_000.0, count as u64);
        for (lead, audio) in [
            ("silence", Audio::new(8_000).silence(0.1)),
            ("noise", after_squelch_noise),
        ] {
            let measured = audio
                .keyed(VHF, &call_bits(count, &ALARM))
                .silence(0.1)
                .measure_one("dsc");
            assert_reads(
                &measured,
                "dot_bits",
                count as f64,
                f64::from(lead == "noise"),
                lead,
            );
            if lead == "silence" {
                assert_eq!(
                    measured.verdict(),
                    if count < 20 {
                        Verdict::Fail
                    } else {
                        Verdict::Pass
                    }
                );
            }
        }
    }
}

#[test]
fn a_steady_tone_before_the_dots_is_not_counted() {
    let bits = [vec![true; 30], call_bits(10, &ALARM)].concat();
    let measured = Audio::new(8_000)
        .silence(0.1)
        .keyed(VHF, &bits)
        .silence(0.1)
        .measure_one("dsc");
    assert_reads(&measured, "dot_bits", 10.0, 0.0, ());
}

#[test]
fn a_recording_that_starts_within_the_dots_leaves_them_open() {
    let mut audio = call(8_000, VHF, 20);
    audio.samples.drain(..850);
    assert_eq!(
        with_verdict(&audio.measure_one("dsc"), Verdict::Inconclusive),
        ["dot_bits"]
    );
}

#[test]
fn the_baud_is_judged_only_as_far_as_the_clock_is_known() {
    let verdict = |baud_ppm: f64, clock: SoundCardClock| {
        let audio = call(
            8_000,
            Fsk {
                baud: 1200.0 * (1.0 + baud_ppm / 1e6),
                ..VHF
            },
            20,
        );
        let measured = audio
            .measure_with(Options {
                clock,
                ..Options::default()
            })
            .remove(0);
        (measured.verdict(), measured.summary())
    };
    let open = (
        Verdict::Inconclusive,
        "no failures; baud not determined".to_owned(),
    );
    assert_eq!(verdict(0.0, SoundCardClock::UNCALIBRATED), open);
    assert_eq!(verdict(125.0, SoundCardClock::UNCALIBRATED), open);
    assert_eq!(
        verdict(135.0, SoundCardClock::UNCALIBRATED).0,
        Verdict::Fail
    );
    assert_eq!(
        verdict(25.0, SoundCardClock::new(0.0, 2.0).unwrap()).0,
        Verdict::Pass
    );
    assert_eq!(
        verdict(-35.0, SoundCardClock::new(0.0, 2.0).unwrap()).0,
        Verdict::Fail
    );
    // A card that runs fast makes a right baud look slow.
    assert_eq!(
        verdict(-80.0, SoundCardClock::new(80.0, 2.0).unwrap()).0,
        Verdict::Pass
    );
}

#[test]
fn a_call_far_off_its_tones_and_baud_is_measured_and_fails() {
    let fsk = Fsk {
        y_hz: 1340.0,
        b_hz: 2140.0,
        baud: 1203.6,
        ..VHF
    };
    assert_accurate(8_000, fsk, 2.0);
    assert_eq!(
        with_verdict(&call(8_000, fsk, 20).measure_one("dsc"), Verdict::Fail),
        ["y_tone_hz", "b_tone_hz", "baud"]
    );
}

#[test]
fn spoiled_bits_and_a_dropout_leave_the_figures_alone() {
    let mut bits = call_bits(20, &ALARM);
    (bits[183], bits[304]) = (!bits[183], !bits[304]);
    let mut audio = Audio::new(8_000)
        .silence(0.1)
        .keyed(VHF, &bits)
        .silence(0.1);
    audio.samples[4000..4200].fill(0.0);
    let measured = audio.measure_one("dsc");
    assert_reads(&measured, "y_tone_hz", 1300.0, 0.5, ());
    assert_reads(&measured, "b_tone_hz", 2100.0, 0.5, ());
}

#[test]
fn hum_far_stronger_than_the_call_leaves_the_figures_alone() {
    let mut audio = call(8_000, VHF, 20);
    let hum = Audio::new(8_000).tones(&[Tone {
        peak: 18.0 * PEAK,
        ..Tone::new(60.0, 1.0)
    }]);
    audio
        .samples
        .iter_mut()
        .zip(hum.samples)
        .for_each(|(sample, hum)| *sample = (*sample + hum) / 5.0);
    let measured = audio.measure_one("dsc");
    assert_reads(&measured, "y_tone_hz", 1300.0, 1.0, ());
    assert_reads(&measured, "b_tone_hz", 2100.0, 1.0, ());
}

#[test]
fn a_wrong_error_check_fails() {
    let mut bits = call_bits(20, &ALARM);
    // Both copies of the check become the end-of-sequence symbol that comes before the first.
    bits.copy_within(560..570, 580);
    bits.copy_within(560..570, 630);
    let measured = Audio::new(8_000)
        .silence(0.1)
        .keyed(VHF, &bits)
        .silence(0.1)
        .measure_one("dsc");
    assert_eq!(with_verdict(&measured, Verdict::Fail), ["error_check"]);
}

#[test]
fn real_stations_seldom_fail() {
    let Some(folder) = common::shared("recordings/vhf") else {
        return;
    };
    let mut paths: Vec<_> = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    let calls: Vec<_> = paths
        .iter()
        .step_by(7)
        .flat_map(|path| Audio::load(path).measure_with(Options::default()))
        .collect();
    assert!(
        calls.len() >= 34 && names(&calls).iter().all(|&name| name == "dsc"),
        "{:?}",
        names(&calls)
    );
    // One of them did send its alert with no position, which rightly fails.
    let failed = calls.iter().filter(|call| {
        let failures = with_verdict(call, Verdict::Fail);
        failures.iter().any(|&name| name != "positions")
    });
    assert!(100 * failed.count() <= 3 * calls.len());
}

#[test]
fn a_faint_whistle_beside_a_call_is_no_signal_but_a_weak_tone_by_itself_is() {
    let whistle = |peak: f64| {
        [Tone {
            peak,
            ..Tone::new(2185.0, 0.5)
        }]
    };
    let beside_a_call = |peak: f64| {
        let audio = Audio::new(8_000)
            .tones(&whistle(peak))
            .keyed(VHF, &call_bits(20, &ALARM));
        names(
            &audio
                .silence(3.0)
                .tones(&whistle(peak))
                .silence(0.1)
                .measure(),
        )
    };
    assert_eq!(beside_a_call(PEAK / 160.0), ["dsc"]);
    assert_eq!(beside_a_call(PEAK / 4.0), ["b-tone", "dsc", "b-tone"]);
    let alone = Audio::new(8_000)
        .silence(0.1)
        .tones(&whistle(PEAK / 160.0))
        .silence(0.1);
    assert_eq!(alone.measure_one("b-tone").verdict(), Verdict::Fail);
}
