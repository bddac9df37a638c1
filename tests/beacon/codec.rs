//! Messages and IDs, against outside vectors and against fields laid out by hand.

use ch70::internal::signals::beacon::{BeaconMessage, PasteError, Pasted};
use ch70::internal::signals::dsc::Mmsi;
use proptest::prelude::*;
use serde_json::{Value, json};

use super::sender::{bits_of, hex_of};
use super::support::{SHORT, SHORT_ID, long, message};
use crate::common::shared;

fn read(text: &str) -> Value {
    text.parse::<Pasted>().expect(text).json()
}

#[track_caller]
fn assert_says(hex: &str, expected: Value) {
    let found = read(hex);
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&found[key], value, "{key} of {hex}");
    }
}

#[test]
fn the_outside_vectors_have_their_ids_and_their_meanings() {
    let Some(path) = shared("beacon-facts.md") else {
        return;
    };
    let (text, mut count) = (std::fs::read_to_string(path).unwrap(), 0);
    let rows = text.split("## 5.").nth(1).unwrap().lines();
    for row in rows.filter(|it| it.starts_with("| `")) {
        let cells: Vec<&str> = row
            .split('|')
            .map(|it| it.trim().trim_matches('`'))
            .collect();
        let pasted: Pasted = cells[1].parse().unwrap();
        assert_eq!(pasted.message.id(), cells[2]);
        assert_eq!(pasted.message.hex().unwrap(), cells[1]);
        let (ours, of_id) = (pasted.text(), read(cells[2]));
        let words = cells[3].split([' ', ',', '¹']);
        let is_fact = |word: &&str| {
            word.contains(|c: char| c.is_ascii_digit())
                || *word == word.to_uppercase()
                || word.ends_with("ing")
        };
        for word in words.filter(is_fact) {
            assert!(ours.contains(word), "{word} in {ours}");
        }
        for key in ["id", "mmsi", "call_sign", "serial", "country", "protocol"] {
            assert_eq!(of_id[key], pasted.json()[key]);
        }
        assert!(of_id["latitude_deg"].is_null() && of_id["hex"].is_null());
        count += 1;
    }
    assert_eq!(count, 10);
}

#[test]
fn the_standards_example_is_a_float_free_epirb() {
    let expected = json!({"id": SHORT_ID, "country_code": 366, "serial": 8193, "homer": "121.5 MHz",
        "beacon_type": "float-free EPIRB", "automatic": true, "mmsi": null, "self_test": null});
    assert_says(SHORT, expected);
}

#[test]
fn each_user_protocol_gives_its_own_identity() {
    let user = |code, identity: &[(usize, u64)], tail| {
        message(
            &[
                &[(2, 0b01), (10, 338), (3, code)][..],
                identity,
                &[(6, tail)],
            ]
            .concat(),
        )
    };
    let ship = |name| [(36, name), (6, 0o35), (2, 0), (2, 0b10)];
    let expected = json!({"mmsi": "338765430", "beacon_number": "1", "homer": "9 GHz SART", "emergency": "grounding"});
    assert_says(
        &user(0b010, &ship(0o34_25_01_12_20_15), 0b10_0100),
        expected,
    );
    let expected =
        json!({"mmsi": null, "call_sign": "Q/Z-7", "automatic": true, "emergency": null});
    assert_says(
        &user(0b010, &ship(0o44_75_27_61_30_34), 0b01_0100),
        expected,
    );
    assert_says(
        &user(0b110, &ship(0o75_67_65_61 << 12 | 0x90A), 0),
        json!({"call_sign": "QXYZ90"}),
    );
    let serial = [
        (3, 0b110),
        (1, 1),
        (20, 999_999),
        (10, 0),
        (10, 1000),
        (2, 0),
    ];
    let expected = json!({"beacon_type": "PLB", "serial": 999_999, "certificate": 1000, "homer": "none", "emergency": null});
    assert_says(&user(0b011, &serial, 0b10_0100), expected);
    for (code, protocol) in [
        (0b001, "aviation user"),
        (0b100, "national user"),
        (0b111, "test user"),
        (0, "orbitography"),
    ] {
        assert_says(
            &user(code, &[(46, 5)], 0),
            json!({"protocol": protocol, "serial": null}),
        );
    }
}

#[test]
fn an_offset_adds_to_the_magnitude_in_any_hemisphere_and_a_default_is_no_position() {
    let expected = json!({"mmsi": "338765430", "latitude_deg": 41.5222, "longitude_deg": -70.6689, "position_step_arcsec": 4});
    assert_says(&long(), expected);
    let cut = json!({"latitude_deg": 41.5, "longitude_deg": -70.75, "position_step_arcsec": 900});
    assert_says(&long()[..22], cut);

    let rls = |latitude, longitude, offsets| {
        let first = [
            (2, 0b10),
            (10, 338),
            (4, 0b1101),
            (2, 1),
            (4, 15),
            (20, 765_430),
        ];
        message(
            &[
                &first[..],
                &[
                    (9, latitude),
                    (10, longitude),
                    (8, 0b1010_0001),
                    (18, offsets),
                ],
            ]
            .concat(),
        )
    };
    let expected = json!({"mmsi": "338765430", "beacon_number": "second", "homer": "none on 121.5 MHz",
        "latitude_deg": -10.55, "longitude_deg": 19.9833});
    assert_says(
        &rls(256 + 21, 40, 0b1_0011_0000 << 9 | 0b0_0001_0000),
        expected,
    );
    let nowhere = rls(255, 511, 0b1_0000_1111 << 9 | 0b1_0000_1111);
    assert_says(
        &nowhere,
        json!({"latitude_deg": null, "id": read(&rls(3, 4, 0))["id"]}),
    );
    // Twenty bits can hold more than an MMSI's six digits.
    let over = message(&[
        (2, 0),
        (10, 338),
        (4, 0b0010),
        (20, 1_000_001),
        (25, 0),
        (6, 0b11_0100),
    ]);
    assert_says(&over, json!({"mmsi": null}));
}

#[test]
fn our_own_messages_are_those_laid_out_by_hand() {
    let degrees = [
        41.0 + 31.0 / 60.0 + 20.0 / 3600.0,
        -(70.0 + 40.0 / 60.0 + 8.0 / 3600.0),
    ];
    let ours = BeaconMessage::standard_location(Mmsi::DEMO_OWN, true, Some(degrees));
    assert_eq!(ours.hex().unwrap(), long());
    let nowhere = BeaconMessage::standard_location(Mmsi::DEMO_OWN, true, None);
    assert_eq!(
        (nowhere.id(), nowhere.details().position),
        (ours.id(), None)
    );
    let by_hand = [
        (2, 1),
        (10, 338),
        (3, 0b010),
        (42, 0o34_25_01_12_20_15_15),
        (4, 1),
        (6, 0b01_0000),
    ];
    assert_eq!(
        BeaconMessage::maritime_user(Mmsi::DEMO_OWN, true)
            .hex()
            .unwrap(),
        message(&by_hand)
    );
}

#[test]
fn text_is_taken_as_people_paste_it_and_refused_with_its_cause() {
    for text in [
        " adcd0 08004\u{a0}40401\r\n",
        "0xADCD0-08004–40401",
        "15-Hex ID: ADCD0 08004 40401",
        "UIN ADCD00800440401",
        "\u{feff}\"ADCD00800440401\"",
    ] {
        assert_eq!(read(text)["id"], SHORT_ID);
    }
    assert_eq!(
        read("Hex ID: 15 15 00 80 04 40 40 1")["id"],
        read("151500800440401")["id"]
    );
    assert_says(
        &format!("FFFED0{SHORT}00000000"),
        json!({"hex": SHORT, "self_test": true}),
    );
    assert_says(
        &format!("FF FE 2F {}", long()),
        json!({"hex": long(), "self_test": false}),
    );
    for (text, error) in [
        ("ADCDO0800440401", PasteError::LookAlike('O', '0')),
        ("ADCD0080044040é", PasteError::NotHex('é')),
        ("ADCD0080044040", PasteError::Length(14)),
        ("", PasteError::Length(0)),
        (&"A".repeat(23)[..], PasteError::SecondGeneration),
        (&"A".repeat(100_000)[..], PasteError::TooLong),
        (
            &format!("FFFE00{SHORT}")[..],
            PasteError::Sync("FFFE00".into()),
        ),
    ] {
        assert_eq!(text.parse::<Pasted>(), Err(error));
    }
}

#[test]
fn a_pasted_message_with_any_protected_bit_wrong_is_refused() {
    for index in 1..120 {
        let mut bits = bits_of(&long());
        bits[index] ^= true;
        let code = if index < 82 { "BCH-1" } else { "BCH-2" };
        let error = hex_of(&bits).parse::<Pasted>().unwrap_err();
        assert!(error.to_string().contains(code), "{index}: {error}");
    }
}

proptest! {
    #[test]
    fn the_fields_of_any_message_cover_each_bit_once(first: u64, second: u64) {
        let tail = if first >> 60 & 1 == 1 { 26 } else { 6 };
        let hex = message(&[(61, first), (tail, second)]);
        let id = hex.parse::<Pasted>().unwrap().message.id();
        for (text, start) in [(&hex[..], 25), (&hex[..22], 25), (&id[..], 26)] {
            let message = text.parse::<Pasted>().unwrap().message;
            let bits: Vec<usize> = message.details().fields.into_iter().flat_map(|it| it.bits).collect();
            prop_assert_eq!(bits, Vec::from_iter(start..start + 4 * text.len()));
            prop_assert_eq!(&message.id(), &id);
        }
    }

    #[test]
    fn any_text_is_read_or_refused(text in "[0-9A-Fa-fxO é-]{0,50}") {
        if let Ok(pasted) = text.parse::<Pasted>() {
            prop_assert_eq!(pasted.message.id().len(), 15);
        }
    }
}
