//! Clean permitted signals pass, whoever made them.

use std::f32::consts::{PI, TAU};

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::gate::Destination::{Antenna, DummyLoad, Speaker};
use ch70::internal::gate::{self, Play};
use ch70::internal::signals::dsc::frame::{Block, Frame};
use ch70::internal::signals::dsc::{
    Band, Damage, Faults, Modulation, Receiver, modulate, pre_emphasise,
};
use ch70::internal::signals::morse;
use ch70::internal::signals::tones::{Calibration, alarm};
use proptest::prelude::*;

use crate::common::generator::*;

#[test]
fn a_routine_call_passes_at_any_rate_from_any_kind_of_modulator() {
    for rate_hz in [8_000, 11_025, 16_000, 22_050, 44_100, 48_000, 192_000] {
        let (plain, rate) = (
            Generator::new(rate_hz, Band::Vhf),
            SampleRate::new(rate_hz).unwrap(),
        );
        let ours = modulate(
            frame(Band::Vhf, &routine()).bits(),
            Modulation::nominal(Band::Vhf),
            rate,
        );
        let made = [
            ("stepped", plain.call(&routine())),
            (
                "two oscillators",
                Generator {
                    has_two_oscillators: true,
                    ..plain
                }
                .call(&routine()),
            ),
            (
                "at the limits",
                Generator {
                    offset_hz: 10.0,
                    clock_ppm: -30.0,
                    ..plain
                }
                .call(&routine()),
            ),
            ("pre-emphasised", pre_emphasise(&ours, rate)),
            ("ours", ours),
        ];
        for (how, samples) in made {
            assert_eq!(
                ask_at(rate_hz, &rounded(&samples, 16), Antenna),
                Ok(()),
                "{how}, {rate_hz} Hz"
            );
        }
    }
}

#[test]
fn level_depth_fades_and_a_faint_floor_make_no_difference() {
    let call = vhf(&routine());
    let padded = [silence(0.3), call.clone(), silence(0.3)].concat();
    let ramp = |index: usize| (index.min(call.len() - index) as f32 / 120.0).min(1.0);
    let made = [
        ("full scale", gain(&padded, 6.0)),
        ("-60 dB in 16 bits", rounded(&gain(&padded, -54.0), 16)),
        ("-100 dB as floats", gain(&padded, -94.0)),
        ("8 bits", rounded(&padded, 8)),
        (
            "10 ms fades",
            call.iter()
                .enumerate()
                .map(|(index, sample)| sample * ramp(index))
                .collect(),
        ),
        (
            "a floor 50 dB down",
            mix(&padded, &gain(&noise(1.2), -50.0), 0.0),
        ),
    ];
    for (how, samples) in made {
        assert_eq!(ask(&samples, Antenna), Ok(()), "{how}");
    }
}

#[test]
fn a_dc_offset_is_no_sound_and_is_not_played() {
    let padded = [silence(0.1), vhf(&routine()), silence(0.1)].concat();
    let offset: Vec<f32> = padded.iter().map(|sample| sample + 0.05).collect();
    for bits in [8, 16] {
        let cleared = gate::clear(&play(&rounded(&offset, bits)), Some(Antenna)).unwrap();
        let sent = cleared.at_level(0.0).samples;
        let mean = sent.iter().sum::<f32>() / sent.len() as f32;
        assert!(mean.abs() < 0.002, "{mean} in {bits} bits");
    }
}

#[test]
fn a_call_may_have_been_resampled_or_filtered() {
    let call = [silence(0.1), vhf(&routine()), silence(0.1)].concat();
    // A windowed sinc, which rings at its cut-off as a resampler's filter does.
    let low_pass = |cutoff_hz: f32| -> Vec<f32> {
        let tap = |index: usize| {
            let from_middle = index as f32 - 47.5;
            let sinc = (TAU * cutoff_hz / HZ as f32 * from_middle).sin() / (PI * from_middle);
            sinc * (PI * from_middle / 96.0).cos().powi(2)
        };
        let taps: Vec<f32> = (0..96).map(tap).collect();
        call.windows(96)
            .map(|window| {
                window
                    .iter()
                    .zip(&taps)
                    .map(|(sample, tap)| sample * tap)
                    .sum()
            })
            .collect()
    };
    assert_eq!(ask(&low_pass(3800.0), Antenna), Ok(()));
    let voice_band: Vec<f32> = low_pass(3400.0)
        .iter()
        .zip(low_pass(300.0))
        .map(|(all, bass)| all - bass)
        .collect();
    assert_eq!(ask(&voice_band, Antenna), Ok(()));
}

#[test]
fn dots_may_end_on_either_tone_and_a_modem_may_add_idle_bits() {
    let bits = bits_with(&frame(Band::Vhf, &routine()), &[]);
    let other_dots: Vec<bool> = bits[..20].iter().map(|dot| !dot).collect();
    for bits in [
        [&other_dots, &bits[20..]].concat(),
        [&[true; 2], &bits[..], &[true; 2]].concat(),
    ] {
        assert_eq!(
            ask(&Generator::new(HZ, Band::Vhf).key(&bits), Antenna),
            Ok(())
        );
    }
}

#[test]
fn an_antenna_takes_test_calls_acknowledgements_and_hf_calls() {
    for symbols in [
        individual(108, 118, 117),
        individual(108, 118, 122),
        individual(100, 100, 122),
    ] {
        assert_eq!(ask(&vhf(&symbols), Antenna), Ok(()), "{symbols:?}");
    }
    let long_dots = Frame::new(Band::Hf, &routine()).unwrap();
    let off_tune = Generator {
        offset_hz: -10.0,
        clock_ppm: 30.0,
        ..Generator::new(8_000, Band::Hf)
    };
    assert_eq!(
        ask_at(8_000, &off_tune.key(&bits_with(&long_dots, &[])), Antenna),
        Ok(())
    );
}

#[test]
fn a_dummy_load_takes_other_individual_calls_which_an_antenna_does_not() {
    let mut expanded = frame(Band::Vhf, &individual(100, 121, 122));
    expanded.expansion = Some(Block::expansion(&[100, 12, 34, 56, 78, 122]).unwrap());
    let expanded = Generator::new(HZ, Band::Vhf).key(&bits_with(&expanded, &[]));
    for samples in [
        vhf(&individual(108, 100, 117)),
        vhf(&individual(108, 121, 117)),
        expanded,
    ] {
        assert_eq!(ask(&samples, DummyLoad), Ok(()));
        assert!(matches!(
            ask(&samples, Antenna),
            Err(gate::Refusal::NotListed { .. })
        ));
    }
}

#[test]
fn a_dummy_load_takes_calibration_and_alarm_signals_which_an_antenna_does_not() {
    let rate = SampleRate::new(8_000).unwrap();
    let dots: Vec<bool> = (0..2400).map(|index| index % 2 == 1).collect();
    let drifting = Generator {
        offset_hz: 10.0,
        clock_ppm: 200.0,
        ..Generator::new(8_000, Band::Vhf)
    };
    let mut made = vec![
        two_tone(8_000, 60.0),
        two_tone(8_000, 2.04),
        alarm::two_tone(3.0).unwrap().samples(rate).collect(),
        alarm::telegraph(800.0).unwrap().samples(rate).collect(),
        tone(8_000, 1310.0, 0.5),
        drifting.key(&dots),
    ];
    for band in [Band::Vhf, Band::Hf] {
        made.extend(Calibration::ALL.map(|signal| signal.samples(band, 1.0, rate).unwrap()));
    }
    for (index, samples) in made.iter().enumerate() {
        assert_eq!(ask_at(8_000, samples, DummyLoad), Ok(()), "signal {index}");
        if samples.len() < 100_000 {
            let answer = ask_at(8_000, samples, Antenna);
            assert!(
                matches!(answer, Err(gate::Refusal::NotListed { .. })),
                "signal {index}: {answer:?}"
            );
        }
    }
}

#[test]
fn several_permitted_signals_may_follow_one_another() {
    let call = vhf(&routine());
    assert_eq!(
        ask(
            &[&call[..], &call, &silence(0.2), &call].concat(),
            DummyLoad
        ),
        Ok(())
    );
    assert_eq!(
        ask(
            &[tone(HZ, 2100.0, 1.0), call, silence(0.1), two_tone(HZ, 1.0)].concat(),
            DummyLoad
        ),
        Ok(())
    );
}

#[test]
fn a_speaker_takes_anything_but_alarms_are_named_for_a_warning() {
    let noisy_alarm = mix(
        &[voice(0.3), two_tone(HZ, 2.0)].concat(),
        &gain(&noise(2.3), -25.0),
        0.0,
    );
    let warnings = [
        (vhf(&alert()), Some("a distress alert")),
        (noisy_alarm, Some("the two-tone alarm")),
        (vhf(&routine()), None),
        (voice(1.0), None),
    ];
    for (samples, warning) in warnings {
        assert_eq!(ask(&samples, Speaker), Ok(()));
        assert_eq!(
            ch70::internal::signals::hazard_in(&clip_at(HZ, &samples)).map(|hazard| hazard.what),
            warning
        );
    }
}

#[test]
fn a_radio_gets_the_signals_own_samples_and_nothing_from_beside_them() {
    let call = vhf(&routine());
    let samples = [
        gain(&noise(1.0), -50.0),
        call.clone(),
        gain(&noise(1.0), -50.0),
    ]
    .concat();
    let sent = gate::clear(&play(&samples), Some(Antenna))
        .unwrap()
        .at_level(0.0)
        .samples;
    assert!(sent.len().abs_diff(call.len()) <= 2);
    assert!(samples.windows(sent.len()).any(|window| *window == *sent));
}

#[test]
fn faults_are_added_after_the_gate_and_follow_their_seed() {
    let sent = |seed| {
        let faults = Faults {
            ebn0_db: Some(20.0),
            has_wrong_error_check: true,
            seed,
            ..Faults::default()
        };
        gate::clear(
            &Play {
                faults: Some(faults),
                ..play(&vhf(&routine()))
            },
            Some(DummyLoad),
        )
        .unwrap()
        .at_level(0.0)
    };
    let clip = sent(1);
    let heard = Receiver::decode(clip.rate, None, &clip.samples);
    assert!(matches!(
        heard[0].call.damage,
        Some(Damage::WrongErrorCheck { .. })
    ));
    assert!(clip == sent(1) && clip != sent(2));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 16, rng_seed: prop::test_runner::RngSeed::Fixed(70), ..ProptestConfig::default() })]

    #[test]
    fn any_routine_call_passes(
        digits in prop::array::uniform16(0..100u8),
        rate_hz in 8_000..24_000u32,
        offset_hz in -10.0..10.0,
        peak in 0.01..1.0,
    ) {
        let symbols = [&[120, 120], &digits[..5], &[100], &digits[5..10], &[100, 126], &digits[10..], &[117]].concat();
        let samples = Generator { offset_hz, peak, ..Generator::new(rate_hz, Band::Vhf) }.call(&symbols);
        prop_assert_eq!(ask_at(rate_hz, &rounded(&samples, 16), Antenna), Ok(()));
    }
}

#[test]
fn morse_distress_is_named_for_a_warning_at_any_speed_and_pitch_and_in_noise() {
    let rate = SampleRate::new(HZ).unwrap();
    for (words_per_minute, pitch_hz) in [(8.0, 3000.0), (12.0, 800.0), (16.0, 400.0)] {
        let keying = morse::MorseSpeed {
            words_per_minute,
            pitch_hz,
        };
        let sos = Some("SOS in Morse code");
        for (text, warning) in [("K <SOS>", sos), ("SOS", sos), ("BOS", None)] {
            let clean: Vec<f32> = morse::key(text, keying).unwrap().samples(rate).collect();
            let hiss = gain(&noise(rate.seconds(clean.len() as u64)), -25.0);
            for samples in [mix(&clean, &hiss, 0.0), clean] {
                let named = ch70::internal::signals::hazard_in(&clip_at(HZ, &samples))
                    .map(|hazard| hazard.what);
                assert_eq!(named, warning, "{text}, {keying:?}");
            }
        }
    }
}

#[test]
fn pre_emphasis_and_a_seed_are_no_faults_and_the_emphasis_is_played() {
    let sent = |samples: &[f32], has_pre_emphasis, destination| {
        let faults = Some(Faults {
            has_pre_emphasis,
            seed: 7,
            ..Faults::default()
        });
        let play = Play {
            faults,
            ..play(samples)
        };
        gate::clear(&play, Some(destination)).unwrap().at_level(0.0)
    };
    let call = vhf(&routine());
    let plain = gate::clear(&play(&call), Some(Antenna)).unwrap();
    assert_eq!(sent(&call, false, Antenna), plain.at_level(0.0));
    let emphasised = sent(&call, true, Antenna);
    assert_ne!(emphasised, plain.at_level(0.0));
    let heard = Receiver::decode(emphasised.rate, None, &emphasised.samples);
    assert_eq!(heard[0].call.values(), Some(routine()));

    // 6 dB an octave puts B above Y by the ratio of their frequencies.
    let [y, b] = [1300.0, 2100.0].map(|hz| {
        let clip = sent(&tone(HZ, hz, 1.0), true, DummyLoad);
        clip.samples
            .iter()
            .map(|sample| sample * sample)
            .sum::<f32>()
    });
    assert!(((b / y).sqrt() - 2100.0 / 1300.0).abs() < 0.05, "{b} {y}");
}
