//! The loopback self-test, against loops with known faults.

use ch70::internal::io::settings::LeadsTo;
use ch70::internal::service::equipment_tests::{ProcedureError, self_test};
use ch70::internal::survey::{judge, signal};

use super::handle::{armed_on_dummy_load, settings, start};
use crate::common::generator::*;
use crate::common::sound_rig::Rig;
use crate::common::wait::wait_for;

/// The signal at the tests' rate. Its tones lie far enough down to need no filter.
fn probe() -> Vec<f32> {
    let signal = signal();
    let step = (signal.rate.hz() / HZ) as usize;
    [
        silence(0.37),
        signal.samples.iter().step_by(step).copied().collect(),
        silence(0.3),
    ]
    .concat()
}

fn failures(heard: &[f32]) -> Vec<(&'static str, String)> {
    let findings = judge(&clip_at(HZ, heard)).into_iter();
    findings
        .filter_map(|finding| Some((finding.figure.name, finding.advice?)))
        .collect()
}

#[track_caller]
fn expect(heard: &[f32], name: &str, advice: &str) {
    let failures = failures(heard);
    assert!(
        failures
            .iter()
            .any(|failure| failure.0 == name && failure.1.contains(advice)),
        "{failures:?}"
    );
}

/// Each sample times a gain that follows the signal's recent power.
fn with_gain(follow_s: f32, gain_at_power: impl Fn(f32) -> f32) -> Vec<f32> {
    let mut power = 0.0;
    let process = |sample: f32| {
        power += (sample * sample - power) / (follow_s * HZ as f32);
        sample * gain_at_power(power)
    };
    probe().into_iter().map(process).collect()
}

#[test]
fn an_ordinary_loop_passes() {
    let with_hiss_and_offset: Vec<f32> = mix(&gain(&probe(), -8.0), &gain(&noise(7.0), -60.0), 0.0)
        .iter()
        .map(|sample| sample + 0.01)
        .collect();
    assert_eq!(failures(&with_hiss_and_offset), []);
}

#[test]
fn a_wrong_level_and_clipping_are_told_apart() {
    let clipped = |db: f32, limit: f32| {
        gain(&probe(), db)
            .iter()
            .map(|sample| sample.clamp(-limit, limit))
            .collect::<Vec<_>>()
    };
    assert_eq!(failures(&gain(&probe(), -30.0)).len(), 1);
    expect(&gain(&probe(), -30.0), "Level", "up by about 26 dB");
    expect(&clipped(10.0, 1.0), "Clipping", "input clips");
    expect(&clipped(0.0, 0.4), "Clipping", "output level down");
}

#[test]
fn each_kind_of_enhancement_is_found() {
    let sent = probe();
    let treble_cut: Vec<f32> = sent
        .windows(3)
        .map(|three| three.iter().sum::<f32>() / 3.0)
        .collect();
    expect(
        &with_gain(1.0, |power| 1.0 - 6.0 * power),
        "Steadiness",
        "enhancements",
    );
    expect(
        &with_gain(0.01, |power| 0.5 / (power + 1e-4).powf(0.2)),
        "Linearity",
        "compressor",
    );
    expect(
        &with_gain(0.01, |power| if power > 0.005 { 1.0 } else { 0.0 }),
        "Linearity",
        "noise gate",
    );
    expect(&treble_cut, "Tone balance", "equalizer");
    expect(&mix(&sent, &gain(&sent, -20.0), 0.1), "Echo", "cable");
}

#[test]
fn hum_silence_and_the_wrong_input_are_explained() {
    expect(
        &mix(&probe(), &gain(&tone(HZ, 50.0, 7.0), -25.0), 0.0),
        "Noise",
        "hum",
    );
    expect(&silence(7.0), "Loopback", "muted");
    expect(&voice(2.0), "Loopback", "microphone");
}

#[test]
fn the_window_runs_it_on_a_cable_and_never_into_a_radio() {
    let rig = Rig::default();
    let sound = armed_on_dummy_load(&rig);
    let refused = self_test::start(&sound);
    assert!(matches!(
        wait_for(|| refused.outcome()),
        Err(ProcedureError::WrongOutput(_))
    ));
    assert!(rig.state().played.is_empty());

    let sound = start(&rig, settings(LeadsTo::Speaker));
    let procedure = self_test::start(&sound);
    assert_eq!(wait_for(|| procedure.outcome()), Ok(()));
    assert_eq!(
        procedure.progress().findings[0].detail,
        "Nothing came back."
    );
}
