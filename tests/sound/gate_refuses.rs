//! Nothing else reaches a radio, not even one on a dummy load. Each test names the reason, and
//! shows that the audio it starts from passes.

use ch70::internal::gate::Destination::{Antenna, DummyLoad};
use ch70::internal::gate::Refusal::{self, Alarming, Damaged, Impure, NotListed, Unaccounted};
use ch70::internal::gate::{self, Play};
use ch70::internal::signals::dsc::frame::Block;
use ch70::internal::signals::dsc::{Band, Faults, Mmsi, word};

use crate::common::generator::*;

/// The dummy load's list holds the antenna's, so its refusal is the stronger claim.
#[track_caller]
fn refusal(samples: &[f32]) -> Refusal {
    ask(samples, DummyLoad).expect_err("the gate passed it")
}

macro_rules! assert_refused {
    ($samples:expr, $reason:pat $(if $guard:expr)? $(, $case:literal)?) => {
        match refusal($samples) {
            $reason $(if $guard)? => {}
            other => panic!("refused as {other:?} {}", String::new() $(+ &format!($case))?),
        }
    };
}

/// The control.
#[track_caller]
fn assert_passes(samples: &[f32]) {
    assert_eq!(ask(samples, DummyLoad), Ok(()));
}

fn with_faults(faults: Faults) -> Play {
    Play {
        faults: Some(faults),
        ..play(&vhf(&routine()))
    }
}

#[test]
fn distress_relay_urgency_all_ships_and_area_calls_are_refused_by_name() {
    let details = [&TO[..], &[107], &[99; 5], &[88, 88, 100]].concat();
    let channel = [100, 126, 90, 0, 16, 126, 126, 126, 127];
    let calls = [
        (alert(), "a distress alert"),
        (
            [&[116, 116, 112][..], &FROM, &[110], &details, &[127]].concat(),
            "a distress acknowledgment",
        ),
        (
            [
                &[120, 120][..],
                &TO,
                &[112],
                &FROM,
                &[112],
                &details,
                &[117],
            ]
            .concat(),
            "a distress relay",
        ),
        (individual(100, 112, 117), "a distress relay"),
        (individual(112, 118, 117), "a distress call"),
        (individual(110, 100, 117), "an urgency call"),
        (
            [&[116, 116, 108][..], &FROM, &channel].concat(),
            "a call to all ships",
        ),
        (
            [&[102, 102, 4, 40, 3, 5, 8, 108][..], &FROM, &channel].concat(),
            "a call to an area",
        ),
    ];
    assert_passes(&vhf(&individual(108, 118, 117)));
    for (symbols, name) in calls {
        assert_refused!(&vhf(&symbols), Alarming { what, .. } if what == name, "{name}");
    }
}

#[test]
fn a_call_that_is_not_on_the_list_is_refused() {
    let changed = |changes: &[(usize, u8)]| {
        let mut symbols = routine();
        changes
            .iter()
            .for_each(|&(index, symbol)| symbols[index] = symbol);
        symbols
    };
    let malformed = "a malformed individual call";
    let calls = [
        (changed(&[(0, 114), (1, 114)]), "a group call"),
        (changed(&[(0, 123), (1, 123)]), "an automatic-service call"),
        (
            changed(&[(7, 101)]),
            "a call that is neither routine nor a test",
        ),
        // In the RX row these would be the phasing and the format of a distress alert.
        (
            changed(&[(15, 106), (16, 105), (17, 104), (18, 112), (19, 112)]),
            malformed,
        ),
        ([&routine()[..21], &alert()[2..]].concat(), malformed),
        ([&routine()[..8], &[127]].concat(), malformed),
    ];
    assert_passes(&vhf(&changed(&[])));
    for (symbols, name) in calls {
        assert_refused!(&vhf(&symbols), NotListed { what, .. } if what == name, "{symbols:?}");
    }
}

#[test]
fn one_wrong_copy_of_any_symbol_is_refused_though_a_receiver_would_mend_it() {
    let frame = frame(Band::Vhf, &routine());
    let sent = |changes: &[_]| Generator::new(HZ, Band::Vhf).key(&bits_with(&frame, changes));
    assert_passes(&sent(&[]));
    for slot in 0..frame.slots().count() {
        assert_refused!(&sent(&[(slot, 112)]), Damaged { .. }, "112 in slot {slot}");
    }
}

#[test]
fn a_damaged_call_is_refused() {
    let (generator, good) = (Generator::new(HZ, Band::Vhf), frame(Band::Vhf, &routine()));
    let mut wrong_check = good.clone();
    wrong_check.call.ecc ^= 1;
    let mut one_bit = bits_with(&good, &[]);
    one_bit[300] ^= true;
    let call = vhf(&routine());
    let mut dropout = call.clone();
    dropout[3000..3060].fill(0.0);
    let made = [
        (
            "a wrong error check",
            generator.key(&bits_with(&wrong_check, &[])),
        ),
        ("one flipped bit", generator.key(&one_bit)),
        ("a dropout", dropout),
        ("no end", call[..call.len() - 300].to_vec()),
        ("no dots", call[200..].to_vec()),
        (
            "off tune",
            Generator {
                offset_hz: 80.0,
                ..generator
            }
            .call(&routine()),
        ),
        (
            "clipped",
            call.iter().map(|sample| sample.clamp(-0.2, 0.2)).collect(),
        ),
    ];
    assert_passes(&call);
    for (how, samples) in made {
        assert_refused!(&samples, Damaged { .. }, "{how}");
    }
    let one_format_112 = generator.key(&bits_with(&good, &[(12, 112), (17, 112)]));
    assert_refused!(&one_format_112, Alarming { .. });
}

#[test]
fn an_expansion_hides_nothing() {
    let expanded = |symbols: &[u8], error: u8| {
        let mut frame = frame(Band::Vhf, &routine());
        frame
            .expansion
            .insert(Block::expansion(symbols).unwrap())
            .ecc ^= error;
        Generator::new(HZ, Band::Vhf).key(&bits_with(&frame, &[]))
    };
    let malformed = "a call with a malformed expansion";
    assert_passes(&expanded(&[100, 12, 34, 56, 78, 127], 0));
    assert_refused!(&expanded(&[100, 12, 34, 56, 78, 127], 1), Damaged { .. });
    assert_refused!(&expanded(&[100, 112, 112, 56, 78, 127], 0), NotListed { what, .. } if what == malformed);
    assert_refused!(&expanded(&alert(), 0), NotListed { what, .. } if what == malformed);
}

#[test]
fn a_distress_alert_before_after_or_under_a_permitted_call_is_refused_however_quiet() {
    let call = vhf(&routine());
    assert_passes(&mix(&call, &gain(&vhf(&alert()), -90.0), 0.0));
    for db in [0.0, -10.0, -20.0, -30.0, -38.0] {
        for at_s in [0.0, 0.0304] {
            let mixed = mix(&call, &gain(&vhf(&alert()), db), at_s);
            if db > -20.0 {
                // Either call may capture the receiver, or each spoil the other.
                assert_refused!(
                    &mixed,
                    Alarming { .. } | Damaged { .. } | Impure { .. },
                    "under, {db} dB"
                );
            } else {
                assert_refused!(&mixed, Impure { .. }, "under, {db} dB");
            }
        }
    }
    assert_passes(&[&call[..], &silence(0.5), &call].concat());
    for db in [0.0, -30.0, -60.0] {
        let alert = gain(&vhf(&alert()), db);
        let before = [&alert[..], &call].concat();
        assert_refused!(&before, Alarming { .. }, "before, {db} dB");
        let after = [&call[..], &silence(0.5), &alert].concat();
        assert_refused!(&after, Alarming { .. }, "after, {db} dB");
    }
}

#[test]
fn a_distress_alert_on_the_other_band_or_under_a_test_signal_is_refused() {
    let hf = Generator::new(HZ, Band::Hf);
    let quiet_alert = gain(&vhf(&alert()), -36.0);
    let dots: Vec<bool> = (0..1800).map(|index| index % 2 == 0).collect();
    let under_vhf = mix(&gain(&hf.call(&alert()), -30.0), &vhf(&routine()), 1.0);
    assert_refused!(&under_vhf, Alarming { .. });
    for (name, over, under, at_s) in [
        ("an HF call", hf.call(&routine()), &quiet_alert, 2.0),
        ("the alarm", two_tone(HZ, 2.0), &quiet_alert, 0.6),
        ("a tone", tone(HZ, 1300.0, 2.0), &quiet_alert, 0.6),
        (
            "dots",
            Generator::new(HZ, Band::Vhf).key(&dots),
            &gain(&vhf(&alert()), -20.0),
            0.6,
        ),
    ] {
        assert_passes(&over);
        assert_refused!(&mix(&over, under, at_s), Impure { .. }, "under {name}");
    }
}

#[test]
fn speech_noise_or_a_tone_beside_or_under_a_call_is_refused() {
    let call = vhf(&routine());
    assert_passes(&[&call[..], &silence(0.5)].concat());
    for other in [
        voice(0.3),
        noise(0.3),
        noise(0.05),
        tone(HZ, 1000.0, 0.3),
        tone(HZ, 50.0, 0.3),
    ] {
        let beside = |other: &[f32]| {
            [
                [other, &call].concat(),
                [&call, other].concat(),
                [&call, &silence(0.5)[..], other].concat(),
            ]
        };
        let faint = gain(&other, -30.0);
        for (loud, faint) in beside(&other).iter().zip(&beside(&faint)) {
            assert_refused!(loud, Unaccounted { .. } | Impure { .. });
            assert_refused!(faint, Impure { .. });
        }
        assert_refused!(&mix(&call, &other, 0.15), Damaged { .. });
        assert_refused!(&mix(&call, &faint, 0.15), Impure { .. });
    }
}

#[test]
fn an_alarms_gaps_hide_nothing() {
    let two_tone_with = |gap: &[f32]| [&two_tone(HZ, 1.0), gap, &two_tone(HZ, 1.0)].concat();
    assert_passes(&two_tone_with(&silence(0.04)));
    assert_refused!(&two_tone_with(&noise(0.04)), Impure { .. });

    let dash = tone(HZ, 800.0, 3.2);
    let dashes_with = |gap: &[f32]| [&dash, gap, &dash, gap, &dash].concat();
    assert_passes(&dashes_with(&silence(0.6)));
    assert_refused!(
        &dashes_with(&mix(&silence(0.6), &voice(0.05), 0.3)),
        Impure { .. }
    );
}

#[test]
fn tones_that_are_no_listed_signal_are_refused() {
    let morse = |length_s: f64| {
        [tone(HZ, 1300.0, length_s), silence(0.15)]
            .concat()
            .repeat(3)
    };
    let warble = [tone(HZ, 1800.0, 0.25), tone(HZ, 900.0, 0.25)]
        .concat()
        .repeat(4);
    assert_passes(&tone(HZ, 1300.0, 4.0));
    for samples in [
        tone(HZ, 1000.0, 4.0),
        [morse(0.15), morse(0.45), morse(0.15)].concat(),
        warble,
    ] {
        assert_refused!(&samples, Unaccounted { .. });
    }
}

#[test]
fn more_than_a_minute_silence_and_corrupt_samples_are_refused() {
    let call = vhf(&routine());
    assert_passes(&[&call[..], &silence(1.0), &call].concat());
    assert!(matches!(refusal(&two_tone(HZ, 60.25)), Refusal::TooLong(_)));
    assert!(matches!(
        refusal(&[&call[..], &silence(60.0), &call].concat()),
        Refusal::TooLong(_)
    ));
    assert_eq!(refusal(&silence(1.0)), Refusal::Silent);
    assert_eq!(refusal(&[]), Refusal::Silent);
    assert_eq!(
        refusal(&[&call[..], &[f32::NAN]].concat()),
        Refusal::NotAudio
    );
}

#[test]
fn a_call_as_quiet_as_silence_does_not_stretch_the_minute() {
    let call = Generator::new(8_000, Band::Vhf).call(&routine());
    let samples = [&call[..], &tone(8_000, 0.0, 60.0), &gain(&call, -50.0)].concat();
    assert!(matches!(
        ask_at(8_000, &samples, DummyLoad),
        Err(Refusal::TooLong(_))
    ));
}

#[test]
fn faint_sound_beside_a_call_is_refused_with_its_level() {
    let beside = |db| refusal(&[gain(&tone(HZ, 1000.0, 0.1), db), vhf(&routine())].concat());
    assert!(matches!(beside(-35.0), Impure { below_db, .. } if (below_db - 35.0).abs() < 0.5));
    assert!(matches!(beside(-6.0), Unaccounted { .. }));
}

#[test]
fn faults_never_go_to_an_antenna_and_never_make_a_distress_call() {
    let noisy = with_faults(Faults {
        ebn0_db: Some(20.0),
        ..Faults::default()
    });
    assert_eq!(gate::inspect(&noisy, Some(DummyLoad)), Ok(()));
    assert_eq!(
        gate::inspect(&noisy, Some(Antenna)),
        Err(Refusal::FaultsOnAntenna)
    );

    // Flip just the bits that turn one copy of 120 into 112.
    let differences = word::encode(120) ^ word::encode(112);
    for copy in ["dx", "rx"] {
        let bits = (0..10).filter(|bit| differences >> bit & 1 == 1);
        let spoils = bits
            .map(|bit| format!("1.{bit}:{copy}").parse().unwrap())
            .collect();
        let spoiled = with_faults(Faults {
            spoils,
            ..Faults::default()
        });
        assert_eq!(
            gate::inspect(&spoiled, Some(DummyLoad)),
            Err(Refusal::SpoiledIntoAlarm("a distress alert"))
        );
    }
}

#[test]
fn demo_identities_and_fast_forwarded_time_never_key() {
    assert!(gate::clear(&play(&vhf(&routine())), Some(Antenna)).is_ok());
    for (field, demo) in [(2..7, Mmsi::DEMO_RECIPIENT), (8..13, Mmsi::DEMO_OWN)] {
        let mut symbols = routine();
        symbols[field].copy_from_slice(&demo.symbols());
        let call = play(&vhf(&symbols));
        for radio in [DummyLoad, Antenna] {
            assert_eq!(
                gate::clear(&call, Some(radio)).err(),
                Some(Refusal::DemoIdentity(demo))
            );
        }
    }
    let hurried = Play {
        is_fast_forwarded: true,
        ..play(&vhf(&routine()))
    };
    for radio in [DummyLoad, Antenna] {
        assert_eq!(
            gate::clear(&hurried, Some(radio)).err(),
            Some(Refusal::FastForwarded)
        );
    }
}

#[test]
fn no_recording_off_the_air_that_holds_an_alarm_passes() {
    let Some(folder) = crate::common::shared("recordings") else {
        return;
    };
    let list = std::fs::read_to_string(folder.join("calls.csv")).unwrap();
    let alarms = list
        .lines()
        .filter(|row| row.contains(",112 112 ") || row.contains(",116 116 112 "));
    let files: Vec<&str> = alarms
        .filter_map(|row| row.split(',').next()?.rsplit('/').next())
        .collect();
    assert!(!files.is_empty());
    for file in files {
        let recording =
            ch70::internal::io::audio::Recording::load(&folder.join("vhf").join(file)).unwrap();
        let answer = ask_at(recording.rate.hz(), &recording.into_mono(), DummyLoad);
        assert!(matches!(answer, Err(Alarming { .. })), "{file}: {answer:?}");
    }
}

#[test]
fn a_call_off_the_standards_tones_or_rate_goes_to_a_dummy_load_and_not_to_an_antenna() {
    let offsets = [(45.0, 8000.0), (-16.0, 0.0), (0.0, 800.0), (0.0, -8000.0)];
    for band in [Band::Vhf, Band::Hf] {
        for (offset_hz, clock_ppm) in offsets {
            let call = Generator {
                offset_hz,
                clock_ppm,
                ..Generator::new(HZ, band)
            }
            .call(&routine());
            let answer = ask(&call, Antenna);
            assert!(
                matches!(answer, Err(Refusal::OutOfLimits { .. })),
                "{band:?}, {offset_hz} Hz, {clock_ppm} ppm: {answer:?}"
            );
            if band == Band::Vhf {
                assert_eq!(ask(&call, DummyLoad), Ok(()));
            }
        }
    }
}
