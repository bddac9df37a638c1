//! Mode B and NAVTEX, from the tests' own station and from recordings.

use ch70::internal::io::audio::Recording;
use ch70::internal::signals::Decoders;
use ch70::internal::signals::nbdp::{Heard, Mode, Nbdp, Receiver};

use super::air::{Air, broadcast, interleaved, navtex, signals_of};
use super::support::{WARNING, hear, only, rate};
use crate::common::shared;

/// Both copies of the signal where `words` first end become seven Y.
fn spoiled(whole: &str, words: &[&str]) -> Vec<bool> {
    let mut bits = broadcast(whole);
    for word in words {
        let end = whole.find(word).unwrap() + word.len();
        let place = 20 + signals_of(&format!("\n{}", &whole[..end])).len() - 1;
        for slot in [2 * place, 2 * place + 5] {
            bits[7 * slot..][..7].fill(true);
        }
    }
    bits
}

#[test]
fn the_recordings_are_read_to_the_letter() {
    let read = |name: &str| {
        let path = shared(&format!("recordings/nbdp/{name}.wav"))?;
        let text = std::fs::read_to_string(path.with_extension("txt")).unwrap();
        let recording = Recording::load(&path).unwrap();
        let heard = Receiver::decode(recording.rate, &recording.channels[0]);
        Some((only(heard), text.replace('\r', "").trim().to_owned()))
    };
    let Some((heard, text)) = read("mondolfo-20211106") else {
        return;
    };
    let whole = format!("ZCZC {}\n{}", heard.id().unwrap(), heard.text);
    assert!(
        whole.starts_with(&text) && format!("{text}\nTEM").starts_with(&whole),
        "{whole}"
    );
    assert_eq!(heard.damage().unwrap(), "it has no NNNN");
    assert!((heard.keying.center_hz - 1002.0).abs() < 2.0);

    let (heard, text) = read("generated-example").unwrap();
    assert_eq!(
        (heard.text.trim(), heard.damage(), &heard.header),
        (&*text, None, &None)
    );
}

#[test]
fn the_center_the_sideband_and_the_clock_are_found_unaided() {
    for (rate_hz, center_hz, clock_ppm, is_lower_sideband) in [
        (8000, 400.0, 10_000.0, false),
        (11_025, 2990.0, -10_000.0, true),
        (44_100, 1234.5, 0.0, true),
    ] {
        let air = Air {
            rate_hz,
            center_hz,
            clock_ppm,
            is_lower_sideband,
            ebn0_db: 12.0,
            ..Air::CLEAR
        };
        let heard = only(hear(air, &navtex("KA42", WARNING)));
        assert_eq!((&*heard.text, heard.damage()), (WARNING, None));
        assert_eq!(heard.id().unwrap().to_string(), "KA42");
        assert_eq!(heard.keying.is_inverted, is_lower_sideband);
        assert!((heard.keying.center_hz - center_hz).abs() < 2.0);
        assert!(
            (heard.keying.snr_db() - 12.0).abs() < 1.5,
            "{}",
            heard.keying.snr_db()
        );
    }
}

#[test]
fn every_character_of_the_code_is_read() {
    let text = "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG\n0123456789 -?:().,'=/+\n------------------------------";
    let heard = only(hear(Air::CLEAR, &broadcast(text)));
    assert_eq!(
        (&*heard.text, heard.mode, heard.is_good()),
        (text, Mode::Fec, true)
    );
}

#[test]
fn messages_in_a_row_are_told_apart_whatever_is_wrong_with_their_marks() {
    let whole = "ZCZC AB01\nNO END\nZCZC AB02\nSECOND\nNNNN\n\nZCZC CD03\nTHIRD\nNNNN\n\nZCZC EF04\nLAST\nNNNN\n\n";
    let heard = hear(
        Air::CLEAR,
        &spoiled(whole, &["SECOND\nNN", "CD0", "THIRD\nNNNN\n\nZC"]),
    );
    let told = |it: &Heard| {
        format!(
            "{} {:?} {}",
            it.header.as_ref().unwrap(),
            it.text,
            it.damage().unwrap_or("good".into())
        )
    };
    let expected = [
        r#"AB01 "NO END\n" it has no NNNN"#,
        r#"AB02 "SECOND\n" good"#,
        r#"CD*3 "THIRD\n" its header has an error"#,
        r#"EF04 "LAST\n" good"#,
    ];
    assert_eq!(heard.iter().map(told).collect::<Vec<_>>(), expected);
    assert!(heard[2].id().is_none() && heard[2].is_search_and_rescue());
}

#[test]
fn a_lost_digit_is_a_star_and_a_lost_shift_spoils_no_more_than_itself() {
    let whole = format!("ZCZC KA42\n{WARNING}NNNN\n");
    let heard = only(hear(Air::CLEAR, &spoiled(&whole, &["50-1", "KEE"])));
    assert_eq!(heard.text, "WRECK AT 50-*2.3N 001-45.6W\nKE*P CLEAR\n");
    assert_eq!(heard.damage().unwrap(), "2 characters unreadable");
    assert_eq!(heard.error_rate(), 2.0 / 39.0);

    let mut bits = broadcast("AT 50-12.3N KEEP CLEAR");
    let shift = 20 + signals_of("\nAT ").len();
    for slot in [2 * shift, 2 * shift + 5] {
        bits[7 * slot..][..7].fill(false);
    }
    assert_eq!(
        only(hear(Air::CLEAR, &bits)).text,
        "AT *50-12.3N KEEP CLEAR"
    );
}

#[test]
fn two_valid_copies_that_differ_are_a_star() {
    let (mut bits, other) = (broadcast("DEPTH 15 METERS"), broadcast("DEPTH 75 METERS"));
    let first = (0..bits.len())
        .find(|&bit| bits[bit] != other[bit])
        .unwrap()
        / 7
        * 7;
    bits[first..first + 7].copy_from_slice(&other[first..first + 7]);
    assert_eq!(only(hear(Air::CLEAR, &bits)).text, "DEPTH *5 METERS");
}

#[test]
fn a_message_joined_in_its_figures_is_read_from_there_and_is_not_good() {
    let skipped = 20 + signals_of("\nZCZC KA42\nWRECK AT 5").len();
    let heard = only(hear(
        Air::CLEAR,
        &navtex("KA42", WARNING)[14 * skipped + 3..],
    ));
    assert!(
        heard.text.ends_with("0-12.3N 001-45.6W\nKEEP CLEAR\n") && WARNING.ends_with(&heard.text),
        "{}",
        heard.text
    );
    assert_eq!(
        (heard.id(), heard.damage().unwrap()),
        (None, "its start was missed".into())
    );
}

#[test]
fn a_selective_call_names_its_station_on_either_sideband() {
    for (signals, to, is_lower_sideband) in [
        ("PEARDBY", "364775427", false),
        ("XQKM", "1234", true),
        ("QCXT", "32610", false),
    ] {
        let call = format!("{signals}b").repeat(6);
        let dx = format!("{}{call}{}aaaaaa", "r".repeat(16), signals_of("\nETA 0600"));
        let heard = only(hear(
            Air {
                is_lower_sideband,
                ..Air::CLEAR
            },
            &interleaved(&dx, 16),
        ));
        assert_eq!(
            (heard.mode, &*heard.text, heard.damage()),
            (Mode::Selective, "ETA 0600", None)
        );
        assert_eq!(
            (&*heard.to.unwrap().to_string(), heard.keying.is_inverted),
            (to, is_lower_sideband)
        );
    }
}

#[test]
fn text_shows_within_two_seconds_and_does_not_depend_on_the_blocks() {
    let samples = Air::CLEAR.carry(&navtex("KA42", WARNING));
    let (mut receiver, mut heard) = (Receiver::new(rate()), Vec::new());
    let sent_s = Air::LEAD_S + 0.14 * (20 + signals_of("\nZCZC KA42\nWRECK").len()) as f64;
    let (first, rest) = samples.split_at(rate().samples(sent_s + 2.0));
    assert_eq!(receiver.push(first), []);
    let so_far = receiver.arriving().unwrap();
    assert!(
        so_far.text.starts_with("WRECK") && WARNING.starts_with(&so_far.text) && !so_far.is_good()
    );
    rest.chunks(137)
        .for_each(|block| heard.extend(receiver.push(block)));
    heard.extend(receiver.finish());
    assert_eq!(heard, Receiver::decode(rate(), &samples));
}

#[test]
fn a_message_carries_on_across_samples_that_the_input_says_it_lost() {
    let samples = Air::CLEAR.carry(&navtex("KA42", WARNING));
    let [lost_from, lost_to] = [8.0, 8.1].map(|at_s| rate().samples(at_s));
    let mut decoders = Decoders::new(&[&Nbdp], rate()).live_from(0).keeping_audio();
    let mut found = decoders.push([&samples[..lost_from]]);
    found.extend(decoders.skip_to(lost_to as u64));
    found.extend(decoders.push([&samples[lost_to..]]));
    found.extend(decoders.finish());
    let heard = found.iter().map(|it| it.message.nbdp().unwrap().clone());
    assert_eq!(only(heard.collect()).text, WARNING);
}

#[test]
fn samples_that_are_no_audio_give_nothing_and_do_no_harm() {
    let junk = [f32::NAN, f32::INFINITY, 1e30, -9e4, 9e4, 1e-40, 0.0].repeat(3000);
    let samples = [
        junk,
        Air::CLEAR.carry(&navtex("KA42", WARNING)),
        vec![0.0; 100_000],
    ]
    .concat();
    assert_eq!(only(Receiver::decode(rate(), &samples)).text, WARNING);
    assert_eq!(Receiver::decode(rate(), &[]), []);
}
