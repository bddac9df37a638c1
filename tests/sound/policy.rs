//! Where an output leads, whether it may key, and whose MMSI may answer through it.

use ch70::internal::gate::Destination::{Antenna, DummyLoad, Speaker};
use ch70::internal::io::settings::{LeadsTo, SoundSettings};
use ch70::internal::io::sound::Card;
use ch70::internal::service::sound::PlayError::{
    ChannelUnknown, DeclaredRadio, NeverKeyed, Undeclared,
};
use ch70::internal::service::sound::{SoundStatus, policy};
use ch70::internal::signals::dsc::{Band, Call, Mmsi};

fn card() -> Card {
    Card {
        id: "default".into(),
        name: "default".into(),
        wiring_id: "default with usb".into(),
    }
}

#[test]
fn a_declaration_from_before_a_change_of_cards_can_only_tighten() {
    let (speaker, radio) = (Some(LeadsTo::Speaker), Some(LeadsTo::Radio));
    for (wiring_id, said, if_user_can_be_asked, otherwise) in [
        ("default with usb", LeadsTo::Speaker, speaker, speaker),
        ("default with usb", LeadsTo::Radio, radio, radio),
        ("default with hdmi", LeadsTo::Speaker, None, None),
        ("default with hdmi", LeadsTo::Radio, None, radio),
        ("another card", LeadsTo::Radio, None, None),
    ] {
        let saved = SoundSettings {
            leads_to: [(wiring_id.to_owned(), said)].into(),
            ..SoundSettings::default()
        };
        assert_eq!(
            [true, false].map(|can_ask| policy::declaration(&saved, &card(), can_ask)),
            [if_user_can_be_asked, otherwise],
            "{wiring_id}, {said:?}"
        );
    }
}

#[test]
fn what_is_stated_for_a_run_holds_unless_it_calls_a_radio_a_speaker() {
    let stated = [None, Some(Speaker), Some(DummyLoad), Some(Antenna)];
    for (declared, unstated, as_speaker) in [
        (None, None, Ok(Some(Speaker))),
        (Some(LeadsTo::Speaker), Some(Speaker), Ok(Some(Speaker))),
        (Some(LeadsTo::Radio), Some(Antenna), Err(DeclaredRadio)),
    ] {
        assert_eq!(
            stated.map(|stated| policy::destination(declared, stated)),
            [Ok(unstated), as_speaker, Ok(stated[2]), Ok(stated[3])]
        );
    }
}

#[test]
fn only_a_radio_is_keyed_and_an_antenna_only_with_a_receiver() {
    for (destination, deaf, hearing) in [
        (None, Err(Undeclared), Err(Undeclared)),
        (Some(Speaker), Err(NeverKeyed), Err(NeverKeyed)),
        (Some(DummyLoad), Ok(()), Ok(())),
        (Some(Antenna), Err(ChannelUnknown), Ok(())),
    ] {
        let answers = [false, true].map(|has_receiver| policy::may_key(destination, has_receiver));
        assert_eq!(answers, [deaf, hearing], "{destination:?}");
    }
}

#[test]
fn the_bench_answers_as_the_called_station_only_off_the_air() {
    let (called, own) = (Mmsi::DEMO_RECIPIENT, "338000010".parse().unwrap());
    let call = Call::test(Band::Vhf, called, Mmsi::DEMO_OWN);
    for (output, destination, from) in [
        (None, None, called),
        (Some(card()), Some(Speaker), called),
        (Some(card()), Some(DummyLoad), called),
        (Some(card()), Some(Antenna), own),
        (Some(card()), None, own),
    ] {
        let status = SoundStatus {
            output,
            destination,
            ..SoundStatus::default()
        };
        assert_eq!(policy::answerer(&call, Some(own), &status), Some(from));
    }
}
