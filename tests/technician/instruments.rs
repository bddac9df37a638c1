//! The tone readout, the frequency trace and the cursors; what Measure keeps; browsing for a file.

use std::f64::consts::TAU;
use std::fs;
use std::sync::Mutex;

use ch70::internal::check::{SoundCardClock, Verdict};
use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::dsp::{FrequencyTrace, noise};
use ch70::internal::gui::Page;
use ch70::internal::io::audio::write_wav;
use ch70::internal::io::settings::LeadsTo;
use ch70::internal::signals::dsc::Faults;
use ch70::internal::signals::tones::ToneReadout;
use eframe::egui::Key;

use super::support::call_audio;
use crate::common::calls::TEST_CALL;
use crate::common::generator::rate;
use crate::common::sound_rig::Rig;
use crate::common::user::User;

/// Tones with no break in their phase, each with its length in seconds.
fn tones(rate: SampleRate, peak: f64, tones: &[(f64, f64)]) -> Vec<f32> {
    let each = tones
        .iter()
        .flat_map(|&(hz, seconds)| std::iter::repeat_n(hz, rate.samples(seconds)));
    let sample = |turns: &mut f64, hz| {
        *turns += hz / f64::from(rate.hz());
        Some((peak * (TAU * *turns).sin()).clamp(-1.0, 1.0) as f32)
    };
    each.scan(0.0, sample).collect()
}

/// A tone of a whole number of hertz, which lasts however long the test takes.
fn send_steadily(rig: &Rig, hz: f64) {
    let tone = Mutex::new(tones(rate(), 0.25, &[(hz, 1.0)]).into_iter().cycle());
    rig.state().wiring = Some(Box::new(move |air| {
        vec![tone.lock().unwrap().by_ref().take(air.len()).collect()]
    }));
}

#[test]
fn the_readout_finds_a_tone_through_hum_and_noise_and_none_in_keying_or_silence() {
    for rate in [8000, 44_100].map(|hz| SampleRate::new(hz).unwrap()) {
        let read = |samples: &[f32]| {
            let mut readout = ToneReadout::new(rate);
            samples.chunks(700).for_each(|block| readout.push(block));
            readout.tone()
        };
        for (hz, nominal_hz, verdict) in [
            (1306.3, 1300.0, Verdict::Pass),
            (2088.0, 2100.0, Verdict::Fail),
            (1795.2, 1785.0, Verdict::Inconclusive),
        ] {
            let hum = tones(rate, 0.3, &[(60.0, 0.6)]);
            let mut samples: Vec<f32> = tones(rate, 0.1, &[(hz, 0.6)])
                .iter()
                .zip(hum)
                .map(|(a, b)| a + b)
                .collect();
            noise::add(&mut samples, 0.02, 1);
            let tone = read(&samples).unwrap();
            assert!(
                (tone.hz - hz).abs() < 0.2 && (tone.dbfs + 20.0).abs() < 0.3 && !tone.is_clipped,
                "{tone:?}"
            );
            let trim = tone.trim(SoundCardClock::UNCALIBRATED).unwrap();
            assert_eq!((trim.nominal_hz, trim.check.verdict), (nominal_hz, verdict));
        }
        let other = read(&tones(rate, 1.5, &[(1500.0, 0.6)])).unwrap();
        assert!(other.is_clipped && other.trim(SoundCardClock::UNCALIBRATED).is_none());
        let dots = [(1615.0, 0.01), (1785.0, 0.01)].repeat(30);
        let ended = [
            tones(rate, 0.5, &[(1300.0, 0.5)]),
            vec![0.0; rate.samples(0.6)],
        ]
        .concat();
        assert_eq!((read(&tones(rate, 0.5, &dots)), read(&ended)), (None, None));
    }
}

#[test]
fn the_trace_has_each_tone_where_it_was_sent_and_nothing_in_silence() {
    for (rate_hz, [low, high], bit_s) in [
        (48_000, [1300.0, 2100.0], 0.005),
        (8000, [1615.0, 1785.0], 0.03),
    ] {
        let rate = SampleRate::new(rate_hz).unwrap();
        let bit = rate.samples(bit_s) as f64;
        let samples = [
            tones(rate, 0.2, &[(low, bit_s), (high + 30.0, bit_s)]),
            vec![0.0; 2 * bit as usize],
        ]
        .concat();
        let trace = FrequencyTrace::of(rate, &samples, [low, high]);
        let at = |bits: f64| f64::from(trace.hz[trace.between(bits * bit, f64::MAX).start]);
        assert!(
            (at(0.5) - low).abs() < 10.0 && (at(1.5) - high - 30.0).abs() < 10.0,
            "{} {}",
            at(0.5),
            at(1.5)
        );
        let middle = low.midpoint(high + 30.0);
        assert!(at(0.96) < middle && at(1.02) > middle && at(3.0).is_nan());
    }
}

#[test]
fn a_steady_tone_is_read_live_beside_the_calibration_tones_and_forgotten_with_the_input() {
    let rig = Rig::default();
    let mut user = User::with_card(Page::Signals, &rig, LeadsTo::Speaker);
    user.click("Calibration");
    assert!(user.can_press("Level, in dB"));
    user.click("Start listening");
    user.sees("No steady tone");
    send_steadily(&rig, 1304.0);
    user.sees("Mark (Y) 1300 Hz: +4.0 Hz, within ±10 Hz");
    send_steadily(&rig, 2085.0);
    user.sees("Space (B) 2100 Hz: -15.0 Hz, outside ±10 Hz");
    user.click("Stop listening");
    user.sees("Not listening");
}

#[test]
fn a_live_burst_that_does_not_decode_is_frozen_with_its_tones_and_cursors_time_it() {
    let rig = Rig::default();
    let mut user = User::with_card(Page::Listen, &rig, LeadsTo::Speaker);
    user.click("Start listening");
    user.sees("Scope, live");
    let fast = Faults {
        baud_offset_ppm: 50_000.0,
        ..Faults::default()
    };
    rig.state().air.extend(call_audio(&TEST_CALL, &fast));
    user.sees("Hz at 1260 Bd");
    user.sees("Scope, frozen");
    user.click("Cursors");
    let figure = |text: &str, before: &str| -> f64 {
        text.split(before)
            .next()
            .unwrap()
            .rsplit(' ')
            .next()
            .unwrap()
            .parse()
            .unwrap()
    };
    let readout = user.sees("mean tone");
    // A third of the burst's 640 bits.
    assert!(
        (figure(&readout, " ms apart") - 169.0).abs() < 20.0,
        "{readout}"
    );
    user.focus("Cursor 2");
    user.window.step();
    (0..5).for_each(|_| user.key(Key::ArrowRight));
    assert!(figure(&user.sees("ms apart"), " ms apart") > figure(&readout, " ms apart") + 3.0);
}

#[test]
fn what_was_measured_live_stays_beside_listens_calls_and_takes_a_later_calibration() {
    let rig = Rig::default();
    let mut user = User::with_card(Page::Measure, &rig, LeadsTo::Speaker);
    user.click("Measure live");
    user.sees(", listening");
    rig.state().air.extend(vec![0.0; rate().samples(1.0)]);
    let loud = call_audio(&TEST_CALL, &Faults::default())
        .into_iter()
        .map(|it| (2.4 * it).clamp(-1.0, 1.0));
    rig.state().air.extend(loud);
    user.sees("Baud: inconclusive");
    user.sees("Clipping: ");
    user.click("Stop measuring");
    user.click("Calibrate");
    user.fill("Clock error", "100");
    user.fill("Uncertainty", "1");
    user.click("Keep, with today's date");
    user.sees("Baud: fail");
    user.sees("±30 ppm of 1200 Bd");

    for _ in 0..2 {
        user.click("Add Listen's calls");
        user.sees("Signals: 2");
    }
    user.until("both to fail", |user| {
        user.texts()
            .iter()
            .filter(|it| it.ends_with("Z, fail"))
            .count()
            == 2
    });
    user.click("Remove interface, from the log");
    user.click("Remove them");
    user.sees("Signals: 1");

    assert!(user.is_held_up_closing());
    user.press("Go back");
    user.press("Save a report");
    user.save_as("signals.html");
    assert!(!user.is_held_up_closing());
}

#[test]
fn a_file_is_found_by_browsing_and_other_kinds_are_not_listed() {
    let mut user = User::at(Page::Listen);
    fs::create_dir(user.path("Boats")).unwrap();
    fs::write(user.path("Boats/notes.txt"), "").unwrap();
    write_wav(
        &user.path("Boats/Tern.WAV"),
        rate(),
        &call_audio(&TEST_CALL, &Faults::default()),
    )
    .unwrap();
    user.click("Open a recording");
    let boats = user.path("Boats");
    user.fill("File path", boats.to_str().unwrap());
    user.sees("File: Tern.WAV");
    user.click("Up one folder");
    user.click("Folder: Boats");
    user.click("File: Tern.WAV");
    assert!(!user.can_see("notes.txt"));
    user.click("Choose");
    user.sees("Read Tern.WAV: 1 call");
}

#[test]
fn the_grip_gives_the_log_more_rows() {
    let mut user = User::at(Page::Listen);
    user.click("Load example calls");
    user.sees("Heard: 7");
    let top = |user: &User| user.control("Answer").unwrap().rect().top();
    let before = top(&user);
    user.focus("Height of the scope");
    user.window.step();
    (0..5).for_each(|_| user.key(Key::ArrowUp));
    user.window.step();
    assert!(top(&user) < before - 80.0, "{} from {before}", top(&user));
}
