//! Checks against values and programs from outside the project.
//!
//! The vectors name real ships, so they are read from beside the project and never copied into it.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::io::audio::write_wav;
use ch70::internal::signals::dsc::formats;
use ch70::{Band, Call, Mmsi};
use serde_json::json;

use super::support::{ALARM, call, decode, heard, rate, symbols, through_json};
use crate::common;

fn shared_text(name: &str) -> Option<String> {
    Some(fs::read_to_string(common::shared(name)?).unwrap())
}

fn code_spans(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

#[test]
fn published_calls_have_their_error_checks_and_their_meanings() {
    let Some(facts) = shared_text("dsc-facts.md") else {
        return;
    };
    let rows: Vec<Vec<&str>> = facts
        .split_once("## 7. Vectors")
        .unwrap()
        .1
        .lines()
        .filter(|line| line.starts_with("| `"))
        .map(|line| line.split('|').skip(1).map(str::trim).collect())
        .collect();
    assert!(rows.len() >= 9);
    for row in rows {
        let mut blocks = code_spans(row[0]);
        let mut call = call(blocks.next().unwrap());
        if let Some(expansion) = blocks.next() {
            call = call.with_expansion(&symbols(expansion)).unwrap();
        }
        let frame = call.frame();
        let checks: Vec<String> = [Some(&frame.call), frame.expansion.as_ref()]
            .into_iter()
            .flatten()
            .map(|block| block.ecc.to_string())
            .collect();
        assert_eq!(checks.join(", then "), row[1]);
        assert_eq!(through_json(&call), call);

        // Every identity, angle and time in the meaning must be in our words too.
        let text = formats::text(&heard(&frame), rate());
        let figures = row[2]
            .split([' ', ','])
            .map(|word| word.trim_end_matches(':').replace('′', "'"));
        for figure in
            figures.filter(|word| word.parse::<Mmsi>().is_ok() || word.contains(['\'', ':']))
        {
            assert!(text.contains(&figure), "{figure} is not in {text}");
        }
    }
}

#[test]
fn a_real_radios_sentences_are_made_again_from_the_call_that_they_report() {
    let Some(facts) = shared_text("dsc-facts.md") else {
        return;
    };
    let sentence = |start: &str| {
        code_spans(facts.split_once("## 5. NMEA").unwrap().1)
            .find(|span| span.starts_with(start))
            .unwrap()
    };
    let (dsc, dse) = (sentence("$CDDSC,12"), sentence("$CDDSE"));
    let typed = json!({"format":"distress", "from":&dsc[10..19], "nature":"adrift", "position":"42 31N 83 12W",
        "time":"20:19", "expansion":{"fields":[{"position_decimals":".4589 .4494"}]}});
    let call = formats::call_from_json(&typed.to_string()).unwrap();
    assert_eq!(formats::nmea(&heard(&call.frame())), [dsc, dse]);
}

#[test]
fn every_call_heard_on_the_air_encodes_back_from_its_named_fields() {
    let Some(table) = shared_text("recordings/calls.csv") else {
        return;
    };
    let rows: Vec<csv::StringRecord> = csv::Reader::from_reader(table.as_bytes())
        .records()
        .map(Result::unwrap)
        .collect();
    assert!(rows.len() >= 250);
    for row in rows {
        let mut call = call(&row[5]);
        if !row[6].is_empty() {
            call = call.with_expansion(&symbols(&row[6])).unwrap();
        }
        assert_eq!(through_json(&call), call);
    }
}

#[test]
fn exactly_the_allotted_codes_have_a_country() {
    let Some(table) = shared_text("mid.csv") else {
        return;
    };
    for mid in 200..800 {
        let listed = table
            .lines()
            .find_map(|line| line.strip_prefix(&format!("{mid},")));
        let country = Mmsi::new(mid * 1_000_000).unwrap().country();
        assert_eq!(country.is_some(), listed.is_some(), "{mid}");
        // The list has no accents.
        if let Some((country, listed)) = country
            .zip(listed)
            .filter(|(country, _)| country.is_ascii())
        {
            assert_eq!(country, &listed[3..]);
        }
    }
}

/// Each band as minimodem is told it: mark, space, baud.
const MODEMS: [(Band, [&str; 3]); 2] = [
    (Band::Vhf, ["1300", "2100", "1200"]),
    (Band::Hf, ["1615", "1785", "100"]),
];

fn minimodem([mark, space, baud]: [&str; 3]) -> Command {
    let mut command = common::tool("minimodem");
    command.args([
        "-q",
        "-M",
        mark,
        "-S",
        space,
        "--startbits",
        "0",
        "--stopbits",
        "0",
        baud,
    ]);
    command
}

/// The alarm call's bits after its dots, from M.493's own description and none of our code.
fn alarm_bits() -> String {
    let message = [symbols(ALARM), vec![92]].concat();
    let dx = [&[125; 6], &message[..], &[127, 127]].concat();
    let rx = [&[111, 110, 109, 108, 107, 106, 105, 104], &message[..]].concat();
    let word = |symbol: u8| {
        let least_first: String = format!("{symbol:07b}").chars().rev().collect();
        format!("{least_first}{:03b}", least_first.matches('0').count())
    };
    dx.into_iter()
        .zip(rx)
        .flat_map(|(dx, rx)| [word(dx), word(rx)])
        .collect()
}

#[test]
fn an_outside_modem_reads_the_standards_bits_from_our_audio() {
    for (band, settings) in MODEMS {
        let mut modem = minimodem(settings);
        let file = tempfile::Builder::new().suffix(".wav").tempfile().unwrap();
        let mut samples =
            ch70::encode(&Call::from_symbols(band, &symbols(ALARM)).unwrap(), 48_000).unwrap();
        samples.extend([0.0; 9_600]);
        write_wav(file.path(), SampleRate::DEFAULT, &samples).unwrap();
        let output = modem
            .args(["--rx", "--binary-raw", "10", "-f"])
            .arg(file.path())
            .output()
            .unwrap();
        let bits = String::from_utf8(output.stdout).unwrap().replace('\n', "");
        assert!(
            bits.contains(&format!("1010{}", alarm_bits())),
            "{band:?}: {bits}"
        );
    }
}

#[test]
fn we_read_the_call_from_an_outside_modems_audio() {
    let bits = "10".repeat(10) + &alarm_bits();
    let bytes: Vec<u8> = bits
        .as_bytes()
        .chunks(8)
        .map(|byte| byte.iter().rev().fold(0, |byte, bit| byte << 1 | bit & 1))
        .collect();
    for (_, settings) in MODEMS {
        let mut modem = minimodem(settings);
        let home = tempfile::tempdir().unwrap();
        modem
            .args(["--tx", "-R", "12000", "-f", "call.wav"])
            .current_dir(&home);
        let mut sending = modem.stdin(Stdio::piped()).spawn().unwrap();
        sending.stdin.take().unwrap().write_all(&bytes).unwrap();
        assert!(sending.wait().unwrap().success());
        let calls = decode(home.path(), "call.wav");
        assert_eq!(
            (&calls[0]["status"], &calls[0]["symbols"]),
            (&json!("good"), &json!(symbols(ALARM)))
        );
    }
}
