//! The two-tone and radiotelegraph alarms, lawful and not.

use ch70::internal::check::Verdict;
use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::tones::{TwoToneRule, alarm};
use ch70::internal::signals::{Measurement, Options};

use super::generate::*;
use super::truth::*;

fn padded(rate_hz: u32, tones: &[Tone]) -> Audio {
    Audio::new(rate_hz).silence(0.213).tones(tones).silence(0.3)
}

/// Of an alarm that is too short, as most here are for speed.
fn other_failures(measured: &Measurement) -> Vec<&'static str> {
    assert_eq!(with_verdict(measured, Verdict::Inconclusive), [""; 0]);
    with_verdict(measured, Verdict::Fail)
        .into_iter()
        .filter(|&name| name != "length_s")
        .collect()
}

fn dashes(count: usize) -> Vec<Tone> {
    vec![
        Tone {
            gap_s: 1.0,
            ..Tone::new(750.0, 4.0)
        };
        count
    ]
}

#[test]
fn each_figure_is_accurate_at_any_rate() {
    let high = Tone {
        gap_s: 0.0027,
        peak: 0.28,
        ..Tone::new(2213.4, 0.2563)
    };
    let tones = [high, Tone::new(1291.7, 0.2481)].repeat(3);
    for rate_hz in [8_000, 11_025, 44_100, 48_000, 192_000] {
        let measured = padded(rate_hz, &tones).measure_one("two-tone");
        assert_reads(&measured, "high_tone_hz", 2213.4, 0.05, rate_hz);
        assert_reads(&measured, "low_tone_hz", 1291.7, 0.05, rate_hz);
        assert_reads(&measured, "tone_length_ms", 256.3, 0.3, rate_hz);
        assert_reads(&measured, "gap_ms", 2.7, 0.3, rate_hz);
        assert_reads(
            &measured,
            "level_difference_db",
            20.0 * (0.28 / PEAK).log10(),
            0.01,
            rate_hz,
        );
        assert_reads(&measured, "length_s", 1.5213, 0.0003, rate_hz);
    }
}

#[test]
fn an_alarm_made_and_filtered_by_sox_passes() {
    let folder = tempfile::tempdir().unwrap();
    tool(
        folder.path(),
        "sox -R -r 48000 -n -b 16 pair.wav synth 0.25 sine 2210 gain -7 : synth 0.25 sine 1290 gain -6",
    );
    tool(
        folder.path(),
        "sox -R pair.wav alarm.wav repeat 63 pad 0.5 0.5 sinc 300-3000 rate 8000",
    );
    let measured = Audio::load(&folder.path().join("alarm.wav")).measure_one("two-tone");
    assert_reads(&measured, "high_tone_hz", 2210.0, 0.05, ());
    assert_reads(&measured, "low_tone_hz", 1290.0, 0.05, ());
    assert_reads(&measured, "tone_length_ms", 250.0, 0.4, ());
    assert_reads(&measured, "level_difference_db", 1.0, 0.02, ());
    assert_reads(&measured, "length_s", 32.0, 0.001, ());
    assert_eq!(measured.verdict(), Verdict::Pass);
}

#[test]
fn our_own_alarm_is_within_a_tenth_of_each_tolerance() {
    let samples = alarm::two_tone(2.0)
        .unwrap()
        .samples(SampleRate::DEFAULT)
        .collect();
    let measured = Audio {
        rate_hz: 48_000,
        samples,
    }
    .measure_one("two-tone");
    for (name, nominal, tolerance) in [
        ("high_tone_hz", 2200.0, 33.0),
        ("low_tone_hz", 1300.0, 19.5),
        ("tone_length_ms", 250.0, 10.0),
        ("gap_ms", 0.0, 4.0),
        ("level_difference_db", 0.0, 1.6),
    ] {
        assert_reads(&measured, name, nominal, tolerance / 10.0, ());
    }
}

#[test]
fn one_bad_tone_among_good_ones_fails_its_own_check_alone() {
    let cases = [
        (Tone::new(2240.0, 0.25), "high_tone_hz", 2240.0),
        (Tone::new(1900.0, 0.25), "high_tone_hz", 1900.0),
        (Tone::new(2200.0, 0.262), "tone_length_ms", 262.0),
        (Tone::new(2200.0, 0.1), "tone_length_ms", 100.0),
        (Tone::new(2200.0, 1.5), "tone_length_ms", 1500.0),
        (
            Tone {
                gap_s: 0.005,
                ..Tone::new(2200.0, 0.25)
            },
            "gap_ms",
            5.0,
        ),
        (
            Tone {
                gap_s: 0.3,
                ..Tone::new(2200.0, 0.25)
            },
            "gap_ms",
            300.0,
        ),
        (
            Tone {
                peak: PEAK / 10.0,
                ..Tone::new(2200.0, 0.25)
            },
            "level_difference_db",
            20.0,
        ),
    ];
    for (bad, name, value) in cases {
        let mut tones = two_tone(9);
        tones[4] = bad;
        let measured = padded(8_000, &tones).measure_one("two-tone");
        assert_eq!(other_failures(&measured), [name]);
        assert_reads(&measured, name, value, 0.4, ());
    }
}

#[test]
fn an_alarm_that_is_wrong_throughout_is_still_found() {
    type Spoil = fn(&mut Tone);
    let cases: [(Spoil, &[&str]); 4] = [
        (|tone| tone.hz *= 0.88, &["high_tone_hz", "low_tone_hz"]),
        (|tone| tone.length_s = 0.5, &["tone_length_ms"]),
        (|tone| tone.length_s = 0.125, &["tone_length_ms"]),
        (|tone| tone.gap_s = 0.25, &["gap_ms"]),
    ];
    for (spoil, failures) in cases {
        let mut tones = two_tone(8);
        tones.iter_mut().for_each(spoil);
        assert_eq!(
            other_failures(&padded(8_000, &tones).measure_one("two-tone")),
            failures
        );
    }
}

#[test]
fn an_alarm_too_short_or_too_long_fails() {
    for count in [119, 241] {
        let measured = Audio::new(8_000)
            .tones(&two_tone(count))
            .measure_one("two-tone");
        assert_eq!(with_verdict(&measured, Verdict::Fail), ["length_s"]);
    }
}

#[test]
fn an_alarm_that_the_recording_cuts_has_no_known_length() {
    let mut audio = Audio::new(8_000).tones(&two_tone(8));
    audio.samples.drain(..700);
    let measured = audio.measure_one("two-tone");
    assert_eq!(measured.summary(), "no failures; length not determined");
}

#[test]
fn an_older_generator_has_wider_limits() {
    let tones: Vec<_> = two_tone(8)
        .into_iter()
        .map(|tone| Tone {
            length_s: 0.22,
            gap_s: 0.04,
            ..tone
        })
        .collect();
    let audio = padded(8_000, &tones);
    assert_eq!(
        other_failures(&audio.measure_one("two-tone")),
        ["tone_length_ms", "gap_ms"]
    );
    let older = audio.measure_with(Options {
        two_tone_rule: TwoToneRule::Before1983,
        ..Options::default()
    });
    assert_eq!(other_failures(&older[0]), [""; 0]);
}

#[test]
fn hum_stronger_than_the_alarm_changes_nothing() {
    let mut audio = padded(8_000, &two_tone(8));
    let hum = Audio::new(8_000).tones(&[Tone {
        peak: 0.7,
        ..Tone::new(60.0, 3.0)
    }]);
    audio
        .samples
        .iter_mut()
        .zip(hum.samples)
        .for_each(|(sample, hum)| *sample = *sample / 4.0 + hum);
    assert_eq!(other_failures(&audio.measure_one("two-tone")), [""; 0]);
}

#[test]
fn tones_lost_in_deep_noise_are_not_blamed_on_the_generator() {
    let found = padded(8_000, &two_tone(24))
        .noisy(3000.0 * ratio(-4.5), 1)
        .measure();
    assert!(!found.is_empty());
    assert!(
        found
            .iter()
            .all(|measured| measured.verdict() == Verdict::Inconclusive)
    );
}

#[test]
fn a_telegraph_alarm_passes_with_twelve_right_dashes() {
    let mut tones = dashes(12);
    tones[5] = Tone {
        gap_s: 0.9123,
        ..Tone::new(750.0, 4.1234)
    };
    let measured = padded(8_000, &tones).measure_one("telegraph-alarm");
    assert_eq!(measured.verdict(), Verdict::Pass);
    assert_reads(&measured, "dash_length_ms", 4123.4, 0.5, ());
    assert_reads(&measured, "gap_ms", 912.3, 0.5, ());
    assert_reads(&measured, "tone_hz", 750.0, 0.01, ());
}

#[test]
fn a_telegraph_alarm_fails_on_its_count_and_on_one_short_dash() {
    let mut tones = dashes(5);
    tones[2].length_s = 1.5;
    let measured = padded(8_000, &tones).measure_one("telegraph-alarm");
    assert_eq!(
        with_verdict(&measured, Verdict::Fail),
        ["dashes", "dash_length_ms"]
    );
}

#[test]
fn a_start_that_a_squelch_may_have_cut_fails_only_without_one() {
    let mut dashes = [Tone {
        gap_s: 1.0,
        ..Tone::new(1000.0, 4.0)
    }; 4];
    dashes[0].length_s = 3.7;
    for (tones, name) in [
        (&two_tone(119)[..], "length_s"),
        (&dashes, "dash_length_ms"),
    ] {
        let audio = Audio::new(8_000).silence(0.5).tones(tones).silence(0.5);
        let maybe_squelched = audio.measure_with(Options::default()).remove(0);
        assert_eq!(
            with_verdict(&maybe_squelched, Verdict::Inconclusive),
            [name]
        );
        assert!(with_verdict(&audio.measure()[0], Verdict::Fail).contains(&name));
    }
}
