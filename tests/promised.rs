//! A program that uses each library item promised to later releases, and nothing else. If it stops
//! compiling, a user's program has too.

use std::collections::{BTreeSet, HashSet};
use std::error::Error;
use std::fmt::Debug;

use ch70::{Band, Call, CallError, Decoded, Decoder, Mmsi, MmsiError, MmsiKind, RateError, encode};

const ALERT: [u8; 17] = [
    112, 112, 33, 87, 65, 43, 0, 101, 14, 73, 61, 22, 20, 14, 5, 100, 127,
];

#[test]
fn the_types_keep_their_traits() {
    fn value<T: Clone + Debug + PartialEq + Send + Sync>() {}
    fn error<T: Copy + Eq + Error + Send + Sync + 'static>() {}
    fn movable<T: Send>() {}
    value::<(Call, Decoded)>();
    error::<CallError>();
    error::<MmsiError>();
    error::<RateError>();
    movable::<Decoder>();
    let mmsi = Mmsi::new(338_765_430).unwrap();
    assert_eq!(BTreeSet::from([mmsi, mmsi]).len(), 1);
    assert_eq!(HashSet::from([(mmsi, mmsi.kind(), Band::Vhf); 2]).len(), 1);
}

#[test]
fn an_identity_parses_and_names_its_kind() {
    let mmsi: Mmsi = "338 765-430".parse().unwrap();
    assert_eq!(mmsi.to_string(), "338765430");
    assert_eq!(
        (mmsi.number(), mmsi.country(), mmsi.is_group()),
        (338_765_430, Some("United States"), false)
    );
    for (number, kind) in [
        (338_765_430, MmsiKind::Ship),
        (33_876_543, MmsiKind::GroupOfShips),
        (3_381_234, MmsiKind::CoastStation),
        (9_990_000, MmsiKind::GroupOfCoastStations),
        (111_338_123, MmsiKind::SarAircraft),
        (111_338_000, MmsiKind::GroupOfSarAircraft),
        (979_123_456, MmsiKind::AutonomousDevice),
        (833_812_345, MmsiKind::Handheld),
        (983_381_234, MmsiKind::CraftOfParentShip),
        (993_381_234, MmsiKind::AidToNavigation),
        (970_123_456, MmsiKind::AisSart),
        (972_123_456, MmsiKind::ManOverboardDevice),
        (974_123_456, MmsiKind::Epirb),
        (100_000_000, MmsiKind::Unassigned),
    ] {
        assert_eq!(Mmsi::new(number).unwrap().kind(), kind);
    }
    assert_eq!(MmsiKind::Ship.to_string(), "ship");
    for (text, error) in [
        ("", MmsiError::Empty),
        ("33876543x", MmsiError::NotADigit('x')),
        ("338", MmsiError::WrongLength(3)),
    ] {
        assert_eq!(text.parse::<Mmsi>(), Err(error));
    }
}

#[test]
fn a_call_is_made_and_asked() {
    let [to, from] = [366_123_450, 338_765_430].map(|number| Mmsi::new(number).unwrap());
    let alarm = Call::moored_alarm(to, from);
    assert_eq!((alarm.to(), alarm.from()), (Some(to), Some(from)));
    assert!(alarm.is_moored_alarm() && !alarm.is_distress_class());

    let expansion = [100, 25, 0, 75, 0, 127];
    let alert = Call::from_symbols(Band::Hf, &ALERT).unwrap();
    let alert = alert.with_expansion(&expansion).unwrap();
    assert_eq!(
        (alert.band(), alert.symbols(), alert.expansion()),
        (Band::Hf, &ALERT[..], Some(&expansion[..]))
    );
    assert_eq!(alert.to_string(), "Distress alert from 338765430: flooding");
    for (symbols, error) in [
        (&[120, 112, 127][..], CallError::NoFormat),
        (&[120, 120, 5], CallError::NoEnd),
        (&[120, 120, 200, 127], CallError::OutOfRange),
    ] {
        assert_eq!(Call::from_symbols(Band::Vhf, symbols), Err(error));
    }
}

#[test]
fn a_call_goes_to_audio_and_back() {
    let band = Band::Vhf;
    assert_eq!(
        [band.baud(), band.y_tone_hz(), band.b_tone_hz()],
        [1200, 1300, 2100]
    );
    let call = Call::from_symbols(band, &ALERT).unwrap();
    let mut decoder = Decoder::new(8_000).unwrap();
    let mut decoded: Vec<Decoded> = decoder.push(&encode(&call, 8_000).unwrap());
    decoded.extend(decoder.finish());
    assert_eq!((decoded.len(), &decoded[0].call), (1, &call));
    assert!(decoded[0].start_s < 0.01 && (decoded[0].end_s - 0.45).abs() < 0.01);
    let refused: RateError = encode(&call, 100).unwrap_err();
    assert_eq!(Decoder::new(100).err(), Some(refused));
}
