//! Calibration signals, several signals in one stream, and the clock's calibration.

use ch70::internal::check::{Calibrator, Verdict};
use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::{Analyzer, Options};

use super::generate::*;
use super::truth::*;
use crate::common::calls::ALARM;

#[test]
fn steady_tones_are_named_and_judged() {
    for (hz, signal, name, verdict) in [
        (1303.21, "y-tone", "y_tone_hz", Verdict::Pass),
        (2139.5, "b-tone", "b_tone_hz", Verdict::Fail),
        (1615.0, "y-tone", "y_tone_hz", Verdict::Pass),
        (1773.0, "b-tone", "b_tone_hz", Verdict::Fail),
    ] {
        let measured = Audio::new(11_025)
            .tones(&[Tone::new(hz, 0.6)])
            .measure_one(signal);
        assert_reads(&measured, name, hz, 0.01, ());
        assert_reads(&measured, "level_dbfs", -12.04, 0.02, ());
        assert_reads(&measured, "length_s", 0.6, 0.001, ());
        assert_eq!(measured.verdict(), verdict);
    }
}

#[test]
fn dots_are_measured_from_any_modem_at_any_rate() {
    for rate_hz in [8_000, 44_100, 48_000] {
        for modem in [Modem::Ideal, Modem::RoundedEdges, Modem::Switched] {
            let fsk = Fsk {
                modem,
                y_hz: 1304.0,
                b_hz: 2093.0,
                baud: 1200.6,
                b_peak: 0.3,
            };
            let measured = Audio::new(rate_hz)
                .silence(0.11)
                .keyed(fsk, &dots(1201))
                .silence(0.1)
                .measure_one("dots");
            let case = (rate_hz, modem);
            assert_reads(&measured, "y_tone_hz", fsk.y_hz, 0.5, case);
            assert_reads(&measured, "b_tone_hz", fsk.b_hz, 0.5, case);
            assert_reads(&measured, "baud", fsk.baud, 0.06, case);
            assert_reads(&measured, "length_s", 1201.0 / fsk.baud, 0.001, case);
            assert_eq!(with_verdict(&measured, Verdict::Fail), ["baud"]);
        }
    }
}

#[test]
fn mf_hf_dots_longer_than_a_piece_are_one_signal() {
    let measured = Audio::new(8_000).keyed(HF, &dots(1400)).measure_one("dots");
    assert_reads(&measured, "length_s", 14.0, 0.001, ());
    assert_eq!(measured.verdict(), Verdict::Pass);
}

#[test]
fn filtered_dots_never_fail_on_tones_that_are_right() {
    for effects in [
        "rate 8000",
        "rate 44100",
        "sinc 300-3000",
        "lowpass -1 300 gain 12",
        "highpass 300 lowpass 3000",
    ] {
        let measured = Audio::new(48_000)
            .keyed(VHF, &dots(800))
            .through_sox(effects)
            .measure_one("dots");
        assert_reads(&measured, "y_tone_hz", 1300.0, 400.0, effects);
        assert_reads(&measured, "b_tone_hz", 2100.0, 400.0, effects);
        assert_reads(&measured, "baud", 1200.0, 0.12, effects);
    }
}

#[test]
fn dots_in_light_noise_still_pass() {
    let audio = Audio::new(48_000)
        .keyed(VHF, &dots(2400))
        .noisy(1200.0 * ratio(30.0), 1);
    assert_eq!(audio.measure_one("dots").summary(), "every check passes");
}

fn one_of_each() -> Audio {
    Audio::new(8_000)
        .tones(&[Tone::new(1300.0, 1.0), Tone::new(2100.0, 1.0)])
        .keyed(VHF, &dots(1200))
        .silence(0.3)
        .keyed(VHF, &call_bits(20, &ALARM))
        .keyed(VHF, &call_bits(20, &ALARM))
        .silence(0.2)
        .tones(&two_tone(8))
        .silence(0.5)
        .tones(&[Tone::new(1300.0, 1.0)])
}

#[test]
fn several_signals_in_one_recording_are_each_found_once_even_in_noise() {
    let expected = [
        "y-tone", "b-tone", "dots", "dsc", "dsc", "two-tone", "y-tone",
    ];
    assert_eq!(names(&one_of_each().measure()), expected);
    assert_eq!(
        names(&one_of_each().noisy(1200.0 * ratio(10.0), 1).measure()),
        expected
    );
}

#[test]
fn live_input_gives_the_same_figures_without_waiting_for_the_end() {
    let audio = one_of_each().silence(7.0);
    let mut analyzer = Analyzer::new(SampleRate::new(8_000).unwrap(), Options::default());
    let mut live: Vec<_> = audio
        .samples
        .chunks(317)
        .flat_map(|chunk| analyzer.push(chunk))
        .collect();
    live.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
    let whole = audio.measure_with(Options::default());
    assert!(
        live.iter()
            .map(|found| &found.checks)
            .eq(whole.iter().map(|found| &found.checks))
    );
    assert_eq!((live.len(), analyzer.finish().len()), (7, 0));
}

#[test]
fn noise_silence_and_other_tones_are_no_signal() {
    let mut audio = Audio::new(8_000)
        .silence(8.0)
        .noisy(3000.0, 1)
        .silence(0.5)
        .tones(&[Tone::new(1000.0, 1.0)]);
    audio.samples.extend([f32::NAN, f32::INFINITY, f32::MAX]);
    assert_eq!(names(&audio.measure()), [""; 0]);
    assert_eq!(names(&Audio::new(8_000).measure()), [""; 0]);
}

#[test]
fn a_reference_tone_gives_the_cards_error() {
    let calibrate = |hz: f64| {
        let mut calibrator = Calibrator::new(SampleRate::new(8_000).unwrap(), 1000.0, 0.5);
        calibrator.push(
            &Audio::new(8_000)
                .tones(&[Tone::new(hz, 24.0)])
                .noisy(1e5, 3)
                .samples,
        );
        calibrator.finish()
    };
    // A card 47 ppm fast takes more samples of each cycle.
    let clock = calibrate(1000.0 / 1.000_047).unwrap();
    assert!(
        (clock.ppm() - 47.0).abs() < 0.3 && clock.uncertainty_ppm() < 1.5,
        "{clock}"
    );
    assert!(calibrate(1010.0).is_err());
}
