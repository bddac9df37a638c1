//! `encode`, `decode` and `measure`, as a script uses them.

use std::f64::consts::TAU;

use ch70::internal::io::audio::write_wav;
use num_complex::Complex32;
use serde_json::json;
use tempfile::tempdir;

use super::air::{Air, broadcast, dsc_call, navtex};
use super::support::{WARNING, rate};
use crate::common::{iq, run};

#[test]
fn a_navtex_message_goes_through_a_file_and_out_in_every_form() {
    let home = tempdir().unwrap();
    let ch70 = |line: &str| run(home.path(), &line.split('|').collect::<Vec<_>>());
    let made = ch70(
        "encode|navtex|--id|XA00|--text|First line\nsecond line|--centre-hz|1000|--rate|8000|-o|m.wav",
    );
    assert!(
        made.code == Some(0) && made.stderr.contains("Never play it into a transmitter"),
        "{made:?}"
    );

    let [line] = &ch70("decode|m.wav|--signal|nbdp|--json").json_lines()[..] else {
        panic!()
    };
    let expected = json!({"signal": "navtex", "status": "good", "id": "XA00", "text": "FIRST LINE\nSECOND LINE\n", "error_rate": 0.0});
    assert!(
        expected
            .as_object()
            .unwrap()
            .iter()
            .all(|(key, value)| line[key] == *value),
        "{line}"
    );
    assert!(
        ch70("decode|m.wav|--signal|NAVTEX|--nmea")
            .stdout
            .contains(",XA00,,,,,,25,0,A,FIRST LINE^0D^0A")
    );
    let text = ch70("decode|m.wav|--signal|all");
    assert!(
        text.stdout
            .contains("good  NAVTEX XA00, navigational warning\n    FIRST LINE\n"),
        "{text:?}"
    );
    assert!(!text.stderr.contains("Unread"), "{text:?}");
    assert_eq!(ch70("decode|m.wav|--json").stdout, "");
}

#[test]
fn a_selective_text_is_made_with_faults_and_a_spreadsheet_takes_it_as_text() {
    let home = tempdir().unwrap();
    let ch70 = |line: &str| run(home.path(), &line.split(' ').collect::<Vec<_>>());
    assert_eq!(
        ch70(
            "encode nbdp --text =SUM(1) --to 002320014 --spoil 2 --ebn0-db 15 --rate 8000 -o s.wav"
        )
        .code,
        Some(0)
    );
    let line = &ch70("decode s.wav --signal nbdp --json").json_lines()[0];
    let values = ["signal", "status", "mode", "to", "text"].map(|key| &line[key]);
    assert_eq!(
        values,
        ["nbdp", "damaged", "selective", "002320014", "=S*M(1)"]
    );
    assert!(
        ch70("decode s.wav --signal nbdp --csv")
            .stdout
            .ends_with(",'=S*M(1)\n")
    );
    assert_eq!(ch70("decode s.wav --signal nbdp --nmea").stdout, "");

    for (flags, cause) in [
        ("navtex --id X100 --text A", "as in XA00"),
        ("navtex --id XA00 --text 50°N", "no '°'"),
        ("nbdp --text A --to 123", "9 digits"),
        ("nbdp --text A --centre-hz 5000", "400 to 3000"),
        ("nbdp --text A --spoil 1", "no character 1"),
        ("nbdp --text A --wrong-ecc", "DSC's alone"),
        ("nbdp --arq", "--to"),
    ] {
        let refused = ch70(&format!("encode {flags} -o no.wav"));
        assert!(
            refused.code == Some(2) && refused.stderr.contains(cause),
            "{refused:?}"
        );
    }
    assert!(!home.path().join("no.wav").exists());
}

#[test]
fn text_is_read_after_dsc_and_from_either_channel_once() {
    let home = tempdir().unwrap();
    let bits = [dsc_call(200, 1), broadcast("AFTER THE CALL")].concat();
    write_wav(
        &home.path().join("both.wav"),
        rate(),
        &Air::CLEAR.carry(&bits),
    )
    .unwrap();
    let lines = run(
        home.path(),
        &["decode", "both.wav", "--signal", "all", "--json"],
    )
    .json_lines();
    assert_eq!(
        lines.iter().map(|it| &it["signal"]).collect::<Vec<_>>(),
        ["dsc", "nbdp"]
    );

    let [left, right] = [2.0, 15.0].map(|ebn0_db| {
        Air {
            ebn0_db,
            ..Air::CLEAR
        }
        .carry(&navtex("KA42", WARNING))
    });
    let format = hound::WavSpec {
        channels: 2,
        sample_rate: 8000,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut wav = hound::WavWriter::create(home.path().join("two.wav"), format).unwrap();
    left.iter()
        .zip(&right)
        .flat_map(|(a, b)| [*a, *b])
        .for_each(|it| wav.write_sample(it).unwrap());
    wav.finalize().unwrap();
    let lines = run(
        home.path(),
        &["decode", "two.wav", "--signal", "nbdp", "--json"],
    )
    .json_lines();
    assert_eq!(
        lines.iter().map(|it| &it["text"]).collect::<Vec<_>>(),
        [WARNING]
    );
}

#[test]
fn iq_that_holds_518_khz_is_tuned_to_it() {
    let (home, mut turns) = (tempdir().unwrap(), 0.0);
    let hz = navtex("KA42", "GALE\n")
        .into_iter()
        .flat_map(|is_y| [if is_y { 2915.0 } else { 3085.0 }; 240]);
    let sample = |hz: f64| {
        turns = (turns + hz / 24_000.0) % 1.0;
        Complex32::from_polar(0.3, (TAU * turns) as f32)
    };
    std::fs::write(
        home.path().join("mf.iq"),
        iq::bytes(&hz.map(sample).collect::<Vec<_>>(), "cs16"),
    )
    .unwrap();
    let line = "decode mf.iq --iq cs16 --rate 24000 --centre-hz 515000 --signal nbdp --json";
    let ran = run(home.path(), &line.split(' ').collect::<Vec<_>>());
    let [line] = &ran.json_lines()[..] else {
        panic!("{ran:?}")
    };
    assert_eq!(
        (&line["id"], &line["text"], &line["inverted"]),
        (&json!("KA42"), &json!("GALE\n"), &json!(false))
    );
}
