//! What ch70 makes, read by the tests' own soft-bit reader, and what the gate does with it.

use ch70::internal::dsp::Clip;
use ch70::internal::gate::{self, Destination, Play, Refusal};
use ch70::internal::signals::dsc::Faults;
use ch70::internal::signals::nbdp::{Identity, Mode, Receiver, Sending, TextError, Transmission};
use proptest::prelude::*;

use super::air::{Air, bits_of, interleaved, prose, signals_of};
use super::support::{only, rate};

fn render(transmission: &Transmission) -> Clip {
    Sending::default().render(transmission, rate()).unwrap()
}

fn navtex(id: &str, text: &str) -> Transmission {
    Transmission::navtex(id.parse().unwrap(), text).unwrap()
}

/// By counting zero crossings: about 32 in a bit of Y, and 36 in one of B. Silence has none.
fn bits_in(clip: &Clip) -> Vec<Option<bool>> {
    let bit = |samples: &[f32]| {
        let crossings = samples
            .windows(2)
            .filter(|it| (it[0] < 0.0) != (it[1] < 0.0))
            .count();
        (crossings > 20).then_some(crossings < 34)
    };
    clip.samples[2000..clip.samples.len() - 2000]
        .chunks(80)
        .map(bit)
        .collect()
}

#[test]
fn each_kind_is_keyed_bit_for_bit_as_the_tests_own_station_keys_it() {
    let keyed = |bits: Vec<bool>| bits.into_iter().map(Some).collect::<Vec<_>>();
    let (phasing, end) = (|pairs| "r".repeat(pairs), "a".repeat(17));
    let text = "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG 0123456789 -?:().,'=/+\n";
    let dx = phasing(72) + &signals_of(&format!("\nZCZC XA00\n{text}NNNN\n")) + "\n" + &end;
    assert_eq!(
        bits_in(&render(&navtex("xa00", &text.to_lowercase()))),
        keyed(interleaved(&dx, usize::MAX))
    );

    for (to, signals, blocks) in [
        ("364775427", "PEARDBY", "PrErARDBY"),
        ("1234", "XQKM", "XrQKMr"),
        ("32610", "QCXT", "QrCXTr"),
    ] {
        let to: Identity = to.parse().unwrap();
        let dx = phasing(16) + &format!("{signals}b").repeat(6) + &signals_of("\nHI") + &end;
        assert_eq!(
            bits_in(&render(&Transmission::fec(Some(to), "HI").unwrap())),
            keyed(interleaved(&dx, 16))
        );

        let cycle = |block: &[bool]| [keyed(block.to_vec()), vec![None; 24]].concat();
        let cycles: Vec<_> = bits_of(&blocks.repeat(2))
            .chunks(21)
            .flat_map(cycle)
            .collect();
        let call = render(&Transmission::arq_call(to));
        assert!(bits_in(&call).starts_with(&cycles), "{to}");
        let heard = only(Receiver::decode(rate(), &call.samples));
        assert_eq!(
            (heard.mode, heard.to, &*heard.text, heard.is_good()),
            (Mode::Arq, Some(to), "", true)
        );
    }
}

#[test]
fn the_share_that_is_spoiled_is_the_share_that_is_starred() {
    let text = prose(100, 5);
    for spoiled_percent in [2.0, 25.0, 45.0] {
        let sending = Sending {
            spoiled_percent,
            ..Sending::default()
        };
        let clip = sending.render(&navtex("XA01", &text), rate()).unwrap();
        let heard = only(Receiver::decode(rate(), &clip.samples));
        assert!(heard.id().is_some() && heard.is_ended && !heard.is_good());
        assert!(
            heard
                .text
                .chars()
                .zip(text.chars())
                .all(|(read, sent)| read == sent || read == '*'),
            "{}",
            heard.text
        );
        let extra = 100.0 * heard.error_rate() - spoiled_percent;
        assert!(
            (-0.5..=0.5 + spoiled_percent / 5.0).contains(&extra),
            "{}",
            heard.text
        );
    }
}

#[test]
fn one_spoiled_copy_is_repaired_and_noise_is_as_stated() {
    let read = |faults: Faults| {
        let clip = Sending {
            faults,
            ..Sending::default()
        }
        .render(&Transmission::fec(None, "ABCDEF").unwrap(), rate());
        only(Receiver::decode(rate(), &clip.unwrap().samples))
    };
    let spoils = ["1:dx", "2.6:rx", "4"].map(|it| it.parse().unwrap()).into();
    assert_eq!(
        read(Faults {
            spoils,
            ..Faults::default()
        })
        .text,
        "ABCD*F"
    );
    let snr_db = read(Faults {
        ebn0_db: Some(10.0),
        ..Faults::default()
    })
    .keying
    .snr_db();
    assert!((snr_db - 10.0).abs() < 1.0, "{snr_db}");
}

#[test]
fn what_the_code_lacks_is_refused_by_name() {
    let refusal = |text: &str| Transmission::navtex("XA00".parse().unwrap(), text).unwrap_err();
    for (text, name) in [
        ("50°N", "'°'"),
        ("A*B", "'*'"),
        ("café", "'é'"),
        ("A\tB", "U+0009"),
        ("A_B", "'_'"),
    ] {
        assert!(refusal(text).to_string().contains(name), "{text}");
    }
    assert_eq!(refusal(" \n"), TextError::Empty);
    assert_eq!(refusal("END nnnn"), TextError::Marker("NNNN"));
    assert_eq!(refusal(&"A".repeat(4001)), TextError::TooLong(4001));
    assert_eq!(
        navtex("XA00", "\u{feff}one\r\ntwo\r"),
        navtex("XA00", "ONE\nTWO")
    );
}

#[test]
fn none_of_it_reaches_a_radio_and_navtex_reaches_a_speaker_with_a_warning() {
    let to = "364775427".parse().unwrap();
    for (transmission, name, has_warning) in [
        (navtex("XA00", "GALE"), "a NAVTEX message", true),
        (
            navtex("XD00", "MAN OVERBOARD"),
            "a NAVTEX search-and-rescue message",
            true,
        ),
        (
            Transmission::fec(Some(to), "HELLO").unwrap(),
            "direct printing",
            false,
        ),
        (Transmission::arq_call(to), "direct printing", false),
    ] {
        let play = Play::new(render(&transmission));
        assert_eq!(gate::inspect(&play, Some(Destination::Speaker)), Ok(()));
        let warning = gate::speaker_warning(&play.clip);
        assert_eq!(
            warning.map(|it| it.contains(name)),
            has_warning.then_some(true)
        );
        let radio = if has_warning {
            Destination::DummyLoad
        } else {
            Destination::Antenna
        };
        let refusal = gate::inspect(&play, Some(radio)).unwrap_err();
        assert!(
            matches!(refusal, Refusal::Alarming { what, .. } if what == name),
            "{refusal}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6, rng_seed: proptest::test_runner::RngSeed::Fixed(17), ..ProptestConfig::default() })]

    #[test]
    fn any_text_comes_back_at_any_center(text in "[A-Y][-A-M0-9?:().,'=/+ \n]{0,30}", center_hz in 400.0..3000.0) {
        let clip = Sending { center_hz, ..Sending::default() }.render(&Transmission::fec(None, &text).unwrap(), rate()).unwrap();
        prop_assert_eq!(&only(Receiver::decode(rate(), &clip.samples)).text, &text);
        let padded = [vec![0.0; 6000], clip.samples.to_vec()].concat();
        let bit_count = (clip.samples.len() - 4000) / 80;
        prop_assert_eq!(Air { center_hz, ..Air::CLEAR }.read_by_soft_bits(&padded, bit_count), text);
    }
}
