//! Every type of call against the standard's tables, written out here by symbol.

use ch70::internal::signals::dsc::field::{self, Key};
use ch70::internal::signals::dsc::{CallDraft, CallType};
use ch70::{Band, Call, Mmsi};

use super::support::{ALARM, ALERT, call, symbols, through_json};

/// Writes out the identities and the distress details that [`compose`] types.
fn spelt(table: &str) -> Vec<u8> {
    let parts = [
        ("to", "36 61 23 45 0"),
        ("from", "33 87 65 43 0"),
        ("casualty", "23 21 11 11 10"),
        ("area", "4 40 3 5 8"),
        ("D", "101 14 73 61 22 20 14 5"),
        ("phone", "105 1 23 45 67"),
    ];
    symbols(
        &parts
            .iter()
            .fold(table.to_owned(), |text, (name, symbols)| {
                text.replace(name, symbols)
            }),
    )
}

fn compose(call_type: CallType, band: Band) -> Call {
    let mut draft = CallDraft::new(call_type, band);
    for key in call_type.inputs(band) {
        match key {
            Key::Casualty => draft.set(key, "232111111").unwrap(),
            Key::Phone => draft.set(key, "123-4567").unwrap(),
            Key::To
            | Key::From
            | Key::Area
            | Key::Nature
            | Key::Position
            | Key::Time
            | Key::Duration => {
                draft.set(key, key.example()).unwrap();
            }
            _ => assert!(draft.text(key).is_some(), "{key:?} has no starting value"),
        }
    }
    draft
        .build()
        .unwrap_or_else(|error| panic!("{call_type:?}: {error}"))
}

#[test]
fn each_type_has_the_symbols_of_its_table() {
    use Band::{Hf, Vhf};
    use CallType::*;
    #[rustfmt::skip]
    let tables = [
        (MooredAlarm, Vhf, ALARM),
        (Test, Vhf, "120×2 to 108 from 118 126×7 117"),
        (TestAcknowledgement, Hf, "120×2 to 108 from 118 126×7 122"),
        (Individual, Vhf, "120×2 to 100 from 100 126 90 0 72 126×3 117"),
        (IndividualAcknowledgement, Hf, "120×2 to 100 from 109 126 2 18 20 2 18 20 122"),
        (UnableToComply, Vhf, "120×2 to 100 from 104 100 90 0 72 126×3 122"),
        (PositionRequest, Vhf, "120×2 to 108 from 121 126×7 117"),
        (PositionReply, Vhf, "120×2 to 108 from 121 126 14 73 61 22 20 126 14 5 122"),
        (Polling, Vhf, "120×2 to 100 from 103 126×7 117"),
        (PollingAcknowledgement, Vhf, "120×2 to 100 from 103 126×7 122"),
        (Group, Vhf, "114×2 to 100 from 100 126 90 0 72 126×3 127"),
        (AllShips, Vhf, "116×2 108 from 100 126 90 0 16 126×3 127"),
        (Area, Hf, "102×2 area 108 from 109 126 2 18 20 2 18 20 127"),
        (Automatic, Vhf, "123×2 to 100 from 100 126 90 0 72 phone 117"),
        (AutomaticAcknowledgement, Hf, "123×2 to 100 from 109 126 2 18 20 2 18 20 phone 122"),
        (AutomaticEnd, Vhf, "123×2 to 100 from 105 126 90 0 72 phone 117"),
        (AutomaticEndAcknowledgement, Vhf, "123×2 to 100 from 105 126 0 3 25 phone 122"),
        (DistressAlert, Hf, "112×2 from D 109 127"),
        (DistressAcknowledgement, Vhf, "116×2 112 from 110 casualty D 100 127"),
        (DistressCancel, Vhf, "116×2 112 from 110 from D 100 127"),
        (RelayToStation, Vhf, "120×2 to 112 from 112 casualty D 100 117"),
        (RelayToGroup, Vhf, "114×2 to 112 from 112 casualty D 100 127"),
        (RelayToAllShips, Vhf, "116×2 112 from 112 casualty D 100 127"),
        (RelayToArea, Hf, "102×2 area 112 from 112 casualty D 109 127"),
        (RelayAcknowledgement, Vhf, "120×2 to 112 from 112 casualty D 100 122"),
        (RelayAcknowledgementToGroup, Vhf, "114×2 to 112 from 112 casualty D 100 122"),
        (RelayAcknowledgementToAllShips, Vhf, "116×2 112 from 112 casualty D 100 122"),
    ];
    assert_eq!(tables.map(|(call_type, ..)| call_type), CallType::ALL);
    for (call_type, band, table) in tables {
        assert_eq!(
            compose(call_type, band).symbols(),
            spelt(table),
            "{call_type:?}"
        );
    }
}

#[test]
fn each_type_is_known_again_and_survives_json_on_both_bands() {
    for band in [Band::Vhf, Band::Hf] {
        for call_type in CallType::ALL
            .into_iter()
            .filter(|call_type| call_type.is_on(band))
        {
            let call = compose(call_type, band);
            assert_eq!(call.call_type(), call_type);
            assert_eq!(through_json(&call), call);
            let is_distress = call_type.name().to_lowercase().contains("distress")
                || call_type.name().to_lowercase().contains("relay");
            assert_eq!(call.is_distress_class(), is_distress, "{call_type:?}");
        }
    }
}

#[test]
fn each_call_gets_its_proper_answer_or_none() {
    use CallType::*;
    for call_type in CallType::ALL {
        let expected = match call_type {
            Test => Some("120×2 from 108 to 118 126×7 122"),
            Individual => Some("120×2 from 100 to 100 126 90 0 72 126×3 122"),
            PositionRequest => Some("120×2 from 108 to 121 126 99×5 126 88 88 122"),
            Polling => Some("120×2 from 100 to 103 126×7 122"),
            Automatic => Some("123×2 from 100 to 100 126 90 0 72 phone 122"),
            AutomaticEnd => Some("123×2 from 100 to 105 126 126×3 phone 122"),
            DistressAlert => Some("116×2 112 to 110 from D 100 127"),
            RelayToStation => Some("120×2 from 112 to 112 casualty D 100 122"),
            RelayToGroup => Some("114×2 to 112 to 112 casualty D 100 122"),
            RelayToAllShips | RelayToArea => Some("116×2 112 to 112 casualty D 100 122"),
            _ => None,
        };
        let call = compose(call_type, Band::Vhf);
        let answer = call.answer(Mmsi::DEMO_RECIPIENT);
        assert_eq!(
            answer.as_ref().map(|answer| answer.symbols().to_vec()),
            expected.map(spelt),
            "{call_type:?}"
        );
        if let Some(answer) = answer {
            assert!(answer.acknowledges(&call), "{call_type:?}");
            assert!(
                !call.acknowledges(&call) && !answer.acknowledges(&answer),
                "{call_type:?}"
            );
        }
    }
}

#[test]
fn a_test_call_is_acknowledged_only_by_the_station_or_group_that_was_called() {
    let mmsi = |text: &str| text.parse::<Mmsi>().unwrap();
    let is_acknowledged = |called, answerer| {
        let test = Call::test(Band::Vhf, mmsi(called), Mmsi::DEMO_OWN);
        test.answer(mmsi(answerer)).unwrap().acknowledges(&test)
    };
    assert!(is_acknowledged("003660000", "003661234"));
    assert!(!is_acknowledged("366123450", "003661234"));
}

#[test]
fn only_the_rules_own_form_is_a_moored_alarm() {
    assert!(call(ALARM).is_moored_alarm());
    for index in [7, 13, 14, 15, 20, 21] {
        let mut changed = symbols(ALARM);
        changed[index] = 117;
        assert!(
            !Call::from_symbols(Band::Vhf, &changed)
                .unwrap()
                .is_moored_alarm(),
            "symbol {index}"
        );
    }
    assert!(
        !Call::from_symbols(Band::Hf, &symbols(ALARM))
            .unwrap()
            .is_moored_alarm()
    );
}

#[test]
fn fields_are_typed_in_the_ways_that_people_write_them() {
    #[rustfmt::skip]
    let cases = [
        (Key::Receive, "72", Some("channel 72")),
        (Key::Receive, "Ch 06", Some("channel 6")),
        (Key::Receive, "2182 kHz", Some("2182.0 kHz")),
        (Key::Receive, "8414.55", Some("8414.55 kHz")),
        (Key::Receive, "symbols 30 4 1", Some("HF channel 401")),
        (Key::Receive, "symbols 40 84 14 55", Some("8414.55 kHz")),
        (Key::Receive, "2182", None),
        (Key::Position, "47°36′n, 122°20′w", Some("47°36'N 122°20'W")),
        (Key::Position, "symbols 23 35 21 51 13", Some("33°52'S 151°13'E")),
        (Key::Position, "47 36.5N 122 20W", None),
        (Key::Position, "47 60N 122 20W", None),
        (Key::Position, "91N 0E", None),
        (Key::Time, "0905", Some("09:05")),
        (Key::Time, "9:05 UTC", Some("09:05")),
        (Key::Time, "9:05 pm", None),
        (Key::Time, "24:00", None),
        (Key::Category, " Safety ", Some("safety")),
        (Key::Nature, "Man_Overboard", Some("man-overboard")),
        (Key::Nature, "119", Some("symbol 119")),
        (Key::Nature, "intrusion", None),
        (Key::Phone, "(206) 555-0123", Some("2065550123")),
    ];
    for (key, typed, expected) in cases {
        let mut draft = CallDraft::empty(Band::Vhf);
        let shown = draft
            .set(key, typed)
            .ok()
            .map(|()| draft.text(key).unwrap().to_string());
        assert_eq!(shown.as_deref(), expected, "{typed}");
    }
}

#[test]
fn every_expansion_field_has_its_symbols_and_its_words() {
    #[rustfmt::skip]
    let expected = [
        ("100 25 0 75 0", "0.2500' more of latitude, 0.7500' of longitude"),
        ("101 2 12 0", "GPS, HDOP 1.2, WGS-84"),
        ("102 0 65", "6.5 kn"),
        ("103 27 0", "270.0°"),
        ("104 29 15 11 41 25 30 30 15 28", "SEA OTTER"),
        ("105 10 25 20 50 30 0 45 0 0 65 27 0", "corner 10.25' and 20.50' more, size 30.00' by 45.00' more, 6.5 kn, 270.0°"),
        ("106 0 4", "4"),
    ];
    for (key, (table, words)) in Key::EXPANSIONS.into_iter().zip(expected) {
        let mut draft = CallDraft::of(&call(ALERT));
        draft.expand(key, key.example()).unwrap();
        let call = draft.build().unwrap();
        assert_eq!(call.expansion().unwrap(), symbols(&format!("{table} 127")));
        let readable = field::readable(call.expansion().unwrap());
        assert_eq!(
            field::expansion_fields(&readable)[0].words().to_string(),
            words
        );
    }
}

#[test]
fn a_damaged_call_still_shows_the_fields_that_were_read() {
    let mut damaged = field::readable(&symbols(ALERT));
    for index in [0, 9, 16] {
        damaged[index] = None;
    }
    let shown: Vec<String> = field::fields(&damaged)
        .iter()
        .map(|field| format!("{:?} {}: {}", field.range, field.key.label(), field.words()))
        .collect();
    let expected = [
        "0..2 Format: unreadable: symbols ? 112",
        "2..7 From: 338765430 (ship, United States)",
        "7..8 Nature of distress: flooding",
        "8..13 Position: unreadable: symbols 14 ? 61 22 20",
        "13..15 Time of position: 14:05 UTC",
        "15..16 Mode to follow: FM telephony",
        "16..17 End: unreadable: symbol ?",
    ];
    assert_eq!(shown, expected);
}
