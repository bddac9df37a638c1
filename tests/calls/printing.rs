//! Text, CSV and NMEA.

use ch70::internal::signals::dsc::field::Key;
use ch70::internal::signals::dsc::formats::{self, CSV_HEADER};
use ch70::internal::signals::dsc::{CallDraft, Damage, Heard};

use super::support::{ALARM, ALERT, call, heard, rate, symbols};

fn damaged_alarm() -> Heard {
    let mut heard = heard(&call(ALARM).frame());
    heard.call.symbols[3].value = None;
    heard.call.damage = Some(Damage::Unreadable { count: 1 });
    heard
}

#[test]
fn text_gives_every_field_in_words() {
    let alert = call(ALERT)
        .with_expansion(&symbols("100 25 0 75 0 127"))
        .unwrap();
    let text = formats::text(&heard(&alert.frame()), rate());
    for words in [
        "good  Distress alert from 338765430: flooding",
        "(ship, United States)",
        "47°36.2500'N 122°20.7500'W",
        "14:05 UTC",
    ] {
        assert!(text.contains(words), "{words} is not in {text}");
    }
}

#[test]
fn a_damaged_call_is_explained_but_never_reaches_a_plotter() {
    let damaged = damaged_alarm();
    assert_eq!(
        formats::summary(&damaged),
        "Damaged call from 338765430: 1 symbol is unreadable in both copies"
    );
    let json = formats::json(&damaged, rate());
    assert_eq!(json["status"], "damaged");
    assert!(json["reason"].is_string() && json["symbols"][3].is_null() && json["to"].is_null());
    assert_eq!(json["moored_alarm"], false);
    assert!(formats::nmea(&damaged).is_empty());
}

#[test]
fn a_csv_row_fits_its_header_and_holds_no_formula() {
    let mut draft = CallDraft::of(&call(ALERT));
    draft.expand(Key::StationName, "-A1,B2").unwrap();
    let rows = [heard(&draft.build().unwrap().frame()), damaged_alarm()]
        .map(|heard| formats::csv_row(&heard, rate()));
    let table = format!("{CSV_HEADER}\n{}", rows.join("\n"));
    let rows: Vec<std::collections::HashMap<String, String>> =
        csv::Reader::from_reader(table.as_bytes())
            .deserialize()
            .map(Result::unwrap)
            .collect();
    assert_eq!(rows[0]["expansion"], "Station name: -A1,B2");
    assert_eq!(rows[0]["longitude_deg"], "-122.333333");
    assert!(rows[1]["symbols"].starts_with("120 120 36 ? 23"));
    for cell in rows.iter().flat_map(|row| row.values()) {
        assert!(
            !cell.starts_with(['=', '+', '-', '@']) || cell.parse::<f64>().is_ok(),
            "{cell}"
        );
    }
}

#[test]
fn nmea_puts_each_field_in_its_place() {
    for (symbols, fields) in [
        (ALARM, "20,3387654300,00,26,26,,,,,S,"),
        (
            "120 120 36 61 23 45 0 100 33 87 65 43 0 100 126 90 0 72 126×3 117",
            "20,3387654300,00,00,26,900072,,,,R,",
        ),
        (
            "116 116 112 0 36 61 23 40 110 33 87 65 43 0 105 99×5 88 88 100 127",
            "16,0036612340,12,10,00,9999999999,8888,3387654300,05,S,",
        ),
        (
            "123 123 0 36 61 23 40 100 33 87 65 43 0 101 126 90 0 26 105 1 23 122",
            "23,3387654300,00,01,26,900026,123,,,B,",
        ),
    ] {
        let sentences = formats::nmea(&heard(&call(symbols).frame()));
        assert_eq!(
            sentences[0].split_once('*').unwrap().0,
            format!("$CDDSC,{fields}")
        );
    }
}

#[test]
fn a_long_expansion_is_split_into_sentences_of_lawful_length() {
    let mut draft = CallDraft::of(&call(ALERT));
    Key::EXPANSIONS
        .into_iter()
        .for_each(|key| draft.expand(key, key.example()).unwrap());
    let sentences = formats::nmea(&heard(&draft.build().unwrap().frame()));
    assert!(
        sentences[1].starts_with("$CDDSE,3,1,A,3387654300,00,25007500,01,021200,"),
        "{sentences:?}"
    );
    assert!(
        sentences
            .iter()
            .all(|sentence| sentence.len() + "\r\n".len() <= 82)
    );
}

#[test]
fn the_end_of_a_phone_call_gives_its_duration_whether_or_not_it_was_asked_for() {
    let end_of_call = |rest: &str| {
        let text = format!("123 123 33 87 65 43 0 100 0 36 61 23 40 105 126 {rest}");
        heard(&call(&text).frame())
    };
    for rest in [
        "0 4 30 106 55 50 122",
        "0 4 30 106 55 50 127",
        "0 4 30 126 126 126 106 55 50 127",
    ] {
        let mut heard = end_of_call(rest);
        let json = formats::json(&heard, rate());
        assert_eq!(json["duration"], "00:04:30", "{rest}");
        assert_eq!(
            formats::call_from_json(&json.to_string()).ok(),
            formats::call(&heard)
        );
        assert!(!formats::text(&heard, rate()).contains("kHz"), "{rest}");
        assert!(!formats::nmea(&heard)[0].contains("000430"), "{rest}");
        heard.call.symbols.pop();
        heard.call.damage = Some(Damage::NoEnd);
        assert_eq!(
            formats::json(&heard, rate())["duration"],
            "00:04:30",
            "{rest}"
        );
    }
    for (rest, receive) in [
        ("2 18 20 2 18 20 106 55 117", "2182.0 kHz"),
        ("90 0 26 106 55 127", "channel 26"),
    ] {
        let json = formats::json(&end_of_call(rest), rate());
        assert!(
            json["receive"] == receive && json["duration"].is_null(),
            "{json}"
        );
    }

    let as_frequency = r#"{"format":"automatic","to":"338765430","category":"routine","from":"003661234",
        "first_telecommand":"end-of-call","receive":"43.0 kHz","transmit":"none","phone":"5550","end":"no-acknowledgement"}"#;
    assert_eq!(
        formats::call_from_json(as_frequency).ok(),
        formats::call(&end_of_call("0 4 30 126 126 126 106 55 50 127"))
    );
}

#[test]
fn atis_is_named_with_its_identity_and_no_call_without_a_sender_reaches_a_plotter() {
    let atis = call("121 121 92 44 26 99 99 127");
    let heard_atis = heard(&atis.frame());
    assert_eq!(
        formats::summary(&heard_atis),
        "ATIS (format 121, inland waterways) from 9244269999"
    );
    assert!(formats::text(&heard_atis, rate()).contains("ATIS identity       9244269999"));
    let json = formats::json(&heard_atis, rate());
    assert!(
        json["atis"] == "9244269999" && json["format"] == "national",
        "{json}"
    );
    assert_eq!(formats::call_from_json(&json.to_string()).unwrap(), atis);
    assert!(formats::nmea(&heard_atis).is_empty());

    for other in [
        "121 121 12 44 26 99 99 127",
        "121 121 92 44 26 99 127",
        "103 103 92 44 26 99 99 127",
    ] {
        let other = heard(&call(other).frame());
        assert_eq!(formats::summary(&other), "Call of another format");
        assert!(formats::nmea(&other).is_empty());
    }
}

#[test]
fn an_expansion_is_a_query_only_if_it_asks_for_data() {
    let flag = |expansion: &[u8]| {
        let test =
            ch70::Call::from_symbols(ch70::Band::Vhf, &crate::common::calls::TEST_CALL).unwrap();
        let sentences = formats::nmea(&heard(&test.with_expansion(expansion).unwrap().frame()));
        sentences[1].split(',').nth(3).unwrap().to_owned()
    };
    assert_eq!(flag(&[100, 25, 0, 75, 0, 117]), "A");
    assert_eq!(flag(&[100, 110, 117]), "Q");
}

#[test]
fn people_read_acknowledgment_and_scripts_keep_their_spelling() {
    let home = tempfile::tempdir().unwrap();
    let printed =
        |line: &str| crate::common::run(home.path(), &Vec::from_iter(line.split(' '))).stdout;
    let call = r#"{"format":"individual","to":"366123450","category":"safety","from":"338765430",
        "first_telecommand":"test","end":"this is an acknowledgement"}"#;
    std::fs::write(home.path().join("a.json"), call).unwrap();
    printed("encode call a.json --rate 8000 -o a.wav");
    assert!(printed("decode a.wav").contains("Test acknowledgment from"));
    for line in [
        "decode a.wav --json",
        "decode a.wav --csv",
        "measure a.wav --json",
    ] {
        assert!(
            printed(line).contains("Test acknowledgement from"),
            "{line}"
        );
    }
}
