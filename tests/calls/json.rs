//! JSON out and back in.

use ch70::internal::io::call_log::read_log;
use ch70::internal::signals::dsc::field;
use ch70::internal::signals::dsc::formats::call_from_json;
use ch70::{Band, Call};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use super::support::{ALARM, ALERT, call, json, symbols, through_json};

const TYPED_ALARM: &str = r#"{"start_s":0.51,"end_s":1.04,"band":"vhf","status":"good","format":"individual",
    "category":"routine","to":"366123450","from":"338765430","moored_alarm":true}"#;

/// The symbols that steer the layout turn up far more often than by chance.
fn symbol() -> impl Strategy<Value = u8> {
    let steering = [
        0, 40, 55, 88, 90, 99, 104, 105, 106, 110, 112, 117, 121, 122, 126, 127,
    ];
    prop_oneof![0..128u8, select(steering.to_vec())]
}

fn end() -> impl Strategy<Value = u8> {
    select(vec![117, 122, 127])
}

/// One of these bodies with some symbols changed, then cut short or lengthened.
fn mangled(bodies: &'static [&'static str]) -> impl Strategy<Value = Vec<u8>> {
    let changes = vec((any::<Index>(), symbol()), 0..5);
    let cut = prop_oneof![3 => Just(0), 1 => 0..30usize];
    let tail = prop_oneof![3 => Just(Vec::new()), 1 => vec(symbol(), 0..20)];
    (select(bodies), changes, cut, tail, end()).prop_map(|(body, changes, cut, tail, end)| {
        let mut body = symbols(body);
        for (index, symbol) in changes {
            *index.get_mut(&mut body) = symbol;
        }
        body.truncate(body.len().saturating_sub(cut).max(1));
        [body, tail, vec![end]].concat()
    })
}

const CALLS: &[&str] = &[
    "120 36 61 23 45 0 100 33 87 65 43 0 100 126 90 0 72 126×3",
    "120 36 61 23 45 0 100 33 87 65 43 0 113 126 40 84 14 55 126×4",
    "120 36 61 23 45 0 108 33 87 65 43 0 109 126 55 14 73 61 22 20",
    "120 36 61 23 45 0 108 33 87 65 43 0 121 126 14 73 61 22 20 126 14 5",
    "120 36 61 23 45 0 112 33 87 65 43 0 112 126×5 110 99×5 88 88 100",
    "123 0 36 61 23 40 100 33 87 65 43 0 105 126 0 3 25 105 1 23 45 67",
    "123 0 36 61 23 40 100 33 87 65 43 0 109 126 2 18 20 2 18 20 106 12 34",
    "102 4 40 3 5 8 110 33 87 65 43 0 109 111 2 18 20 30 4 1",
    "116 112 33 87 65 43 0 110 33 87 65 43 0 101 14 73 61 22 20 14 5 100",
    "112 33 87 65 43 0 101 14 73 61 22 20 14 5 100",
];

const EXPANSIONS: &[&str] = &[
    "100 25 0 75 0 101 2 12 0 102 0 65 103 27 0",
    "104 29 15 11 41 25 30 106 0 4",
    "104 24 25 24 15",
    "104 29 35 23 12 25 22 41 1",
    "105 10 25 20 50 30 0 45 0 0 65 27 0",
    "100 110 102 126",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1_500,
        rng_seed: RngSeed::Fixed(70),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_call_encodes_back_from_its_named_fields(
        body in mangled(CALLS),
        expansion in proptest::option::of(mangled(EXPANSIONS)),
        band in select(vec![Band::Vhf, Band::Hf]),
    ) {
        let mut call = Call::from_symbols(band, &[&body[..1], &body].concat()).unwrap();
        if let Some(expansion) = expansion {
            call = call.with_expansion(&expansion).unwrap();
        }
        prop_assert_eq!(through_json(&call), call);
    }

    #[test]
    fn every_symbol_of_a_damaged_call_lies_in_one_field(body in mangled(CALLS), holes in vec(any::<Index>(), 0..6)) {
        let mut damaged = field::readable(&[&body[..1], &body].concat());
        for hole in holes {
            *hole.get_mut(&mut damaged) = None;
        }
        for fields in [field::fields(&damaged), field::expansion_fields(&damaged)] {
            prop_assert!(fields.iter().flat_map(|field| field.range.clone()).eq(0..damaged.len()));
            prop_assert!(fields.iter().all(|field| !field.words().to_string().is_empty()));
        }
    }
}

#[test]
fn the_alarm_has_the_promised_keys() {
    let printed = json(&call(ALARM));
    let promised = json!({"band":"vhf", "status":"good", "format":"individual", "category":"routine",
        "to":"366123450", "from":"338765430", "moored_alarm":true, "ecc":92, "symbols":symbols(ALARM)});
    for (key, value) in promised.as_object().unwrap() {
        assert_eq!(&printed[key], value, "{key}");
    }
}

#[test]
fn a_tenth_digit_and_an_unassigned_symbol_have_names() {
    let printed = json(&call(
        "120 120 36 61 23 45 7 119 33 87 65 43 0 100 126 90 0 72 126×3 117",
    ));
    assert_eq!(printed["to"], "366123450");
    assert_eq!(printed["to_tenth_digit"], 7);
    assert_eq!(printed["category"], "symbol 119");
}

#[test]
fn a_typed_object_needs_few_fields() {
    for (typed, expected) in [
        (TYPED_ALARM, ALARM),
        (
            r#"{"moored_alarm":true,"To":"366 123 450","FROM":338765430}"#,
            ALARM,
        ),
        (
            r#"[{"format":"Distress","from":"338765430"}]"#,
            "112 112 33 87 65 43 0 107 99×5 88 88 100 127",
        ),
        (
            r#"{"format":120,"to":"366123450","category":"safety","from":"338765430","first_telecommand":"test"}"#,
            "120 120 36 61 23 45 0 108 33 87 65 43 0 118 126×7 117",
        ),
    ] {
        assert_eq!(call_from_json(typed).unwrap(), call(expected), "{typed}");
    }
}

fn edited(symbols: &str, key: &str, value: Value) -> Result<Call, String> {
    let mut object = json(&call(symbols));
    object[key] = value;
    call_from_json(&object.to_string()).map_err(|error| error.to_string())
}

#[test]
fn an_edited_field_wins_over_the_symbols_beside_it() {
    let expected = ALARM.replace("36 61 23 45 0", "0 36 61 23 40");
    assert_eq!(edited(ALARM, "to", json!("003661234")), Ok(call(&expected)));
    assert_eq!(
        edited(ALARM, "category", json!("urgency")),
        Ok(call(&ALARM.replace("100", "110")))
    );
    assert_eq!(
        edited(ALERT, "nature", json!("sinking")),
        Ok(call(&ALERT.replace("101", "105")))
    );
    assert_eq!(edited(ALERT, "symbols", json!([1, 2])), Ok(call(ALERT)));
}

#[test]
fn a_bad_field_is_named_with_its_cause() {
    for (key, value, cause) in [
        (
            "to",
            json!("36612345"),
            "\"to\" is \"36612345\": an MMSI has nine digits",
        ),
        (
            "category",
            json!("urgent"),
            "one of routine, safety, urgency",
        ),
        ("from", Value::Null, "\"from\" was unreadable"),
        ("catgory", json!("safety"), "\"catgory\" is not a field"),
        ("format", json!("all-ships"), "\"to\" doesn't fit"),
        ("format", json!("area"), "needs \"area\""),
        ("nature", json!("fire"), "\"nature\" doesn't fit"),
        ("band", json!("uhf"), "\"vhf\" or \"hf\""),
        ("expansion", json!([100, 1]), "\"expansion\" must be like"),
    ] {
        let error = edited(ALARM, key, value).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
    let error = call_from_json(&TYPED_ALARM.repeat(2)).unwrap_err();
    assert_eq!(
        error.to_string(),
        "it holds 2 calls; keep the one to encode"
    );
}

#[test]
fn a_log_reads_as_printed_or_typed_and_a_bad_line_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log.json");
    let log = format!("\u{feff}{}\r\n\r\n{TYPED_ALARM}\n", json(&call(ALERT)));
    std::fs::write(&path, &log).unwrap();
    let read: Vec<_> = read_log(&path)
        .unwrap()
        .calls
        .into_iter()
        .map(|logged| logged.symbols)
        .collect();
    assert_eq!(
        read,
        [ALERT, ALARM].map(|text| field::readable(&symbols(text)).to_vec())
    );

    std::fs::write(&path, log + "{\"end_s\":1}\n").unwrap();
    let error = read_log(&path).unwrap_err().to_string();
    assert!(error.contains("line 5: missing field `start_s`"), "{error}");
}

#[test]
fn the_stored_sample_of_the_first_release_still_encodes() {
    let sample = include_str!("../samples/call-1.json");
    let stored: Value = serde_json::from_str(sample).unwrap();
    let call = call_from_json(sample).unwrap();
    assert_eq!(json!(call.symbols()), stored["symbols"]);
    assert_eq!(json!(call.expansion()), stored["expansion"]["symbols"]);
}

#[test]
fn a_log_of_the_first_release_is_audited_alike_among_other_signals_lines() {
    let home = tempfile::tempdir().unwrap();
    let audit = |log: &str| {
        std::fs::write(home.path().join("log.jsonl"), log).unwrap();
        let ran = crate::common::run(home.path(), &["audit", "log.jsonl", "--json"]);
        ran.json_lines().remove(0)
    };
    let old = include_str!("../samples/log-1.jsonl");
    assert!(!old.contains("\"signal\""));
    let audited = audit(old);
    assert_eq!(audited["senders"][0]["calls"].as_array().unwrap().len(), 2);

    let navtex = r#"{"signal":"navtex","status":"good","id":"XA00","text":"GALE"}"#;
    let named = old.replace("{\"start_s\"", "{\"signal\":\"dsc\",\"start_s\"");
    assert_eq!(audit(&format!("{navtex}\n{named}{navtex}\n")), audited);
    assert_eq!(audit(navtex)["verdict"], "inconclusive");

    assert!(call_from_json(named.lines().next().unwrap()).is_ok());
    let refusal = call_from_json(navtex).unwrap_err().to_string();
    assert!(refusal.contains("signal \"navtex\""), "{refusal}");
}
