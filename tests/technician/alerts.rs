//! What must not go unseen: a distress call, and the answer to a call.

use ch70::internal::gui::Page;
use ch70::internal::io::settings::{LeadsTo, Settings};
use ch70::internal::signals::dsc::{Band, Call, Faults};

use super::support::{call_audio, test_answer};
use crate::common::calls::TEST_CALL;
use crate::common::generator::rate;
use crate::common::sound_rig::{CARD, Fault, Rig, Step};
use crate::common::user::User;

const ALERT: [u8; 17] = [
    112, 112, 21, 10, 0, 2, 0, 101, 14, 73, 61, 22, 20, 14, 5, 100, 127,
];

fn hear(rig: &Rig, symbols: &[u8]) {
    rig.state()
        .air
        .extend(call_audio(symbols, &Faults::default()));
}

fn listening(rig: &Rig) -> User {
    let mut user = User::with_card(Page::Listen, rig, LeadsTo::Speaker);
    user.click("Start listening");
    user.sees(", listening");
    user
}

#[test]
fn a_distress_call_stands_on_every_page_until_it_is_dismissed_and_moves_no_control() {
    let rig = Rig::default();
    let mut user = listening(&rig);
    hear(&rig, &TEST_CALL);
    user.sees("Good call");
    user.sees("1200.00 Bd");
    assert!(!user.can_see(" CALL"));
    let place = user.control("Answer").unwrap().rect();

    let mut urgent = TEST_CALL;
    urgent[7] = 110;
    hear(&rig, &urgent);
    user.sees("URGENCY CALL");
    user.sees("Urgency call");
    user.sees("1200.00 Bd");
    assert!(!user.can_see("Good call"));
    assert_eq!(user.control("Answer").unwrap().rect(), place);

    user.click("Hold");
    user.go_to(Page::Help);
    for symbols in [&ALERT[..], &urgent] {
        hear(&rig, symbols);
    }
    user.sees("DISTRESS CALL, and 2 more");
    user.sees("Distress alert from 211000020: flooding at 47°36'N 122°20'W. Heard at 20");
    for page in Page::in_shell() {
        user.go_to(page);
        assert!(user.can_see("DISTRESS CALL"), "{page:?}");
    }
    user.click("Show Listen");
    user.sees("Nature of distress: flooding");
    user.click("Dismiss the alert");
    user.until("the alert to go", |user| !user.can_see(" CALL"));
}

#[test]
fn a_relay_names_the_vessel_in_distress_and_its_position() {
    let relay = [
        116, 116, 112, 21, 10, 0, 1, 0, 112, 21, 10, 0, 2, 0, 107, 14, 73, 61, 22, 20, 14, 5, 100,
        127,
    ];
    assert_eq!(
        Call::from_symbols(Band::Vhf, &relay).unwrap().to_string(),
        "All-ships distress relay from 211000010: undesignated, vessel 211000020 at 47°36'N 122°20'W"
    );
}

#[test]
fn a_chosen_call_stays_chosen_and_one_that_the_filter_hides_is_not_answered() {
    let rig = Rig::default();
    let mut user = listening(&rig);
    hear(&rig, &TEST_CALL);
    user.click("Good, ");
    hear(&rig, &ALERT);
    user.sees("Heard: 2");
    assert!(user.can_see("Good call") && user.can_press("Answer"));
    user.click("Distress");
    user.sees("Heard: 1 of 2");
    assert!(!user.can_press("Answer"));
}

#[test]
fn compose_calls_the_kept_radio_and_says_that_it_acknowledged_only_if_it_did() {
    let rig = Rig::default();
    let mut user = User::at_with(Page::Compose, rig.hardware(), |settings| {
        settings
            .sound
            .leads_to
            .insert(CARD.into(), LeadsTo::Speaker);
        settings.radio_mmsi = "366123450".into();
    });
    user.fill("From", "338765430");
    user.sees("Symbols 120 120 36 61 23 45 0 108 33 87 65 43 0");
    user.until("the bench's MMSI to be kept", |user| {
        Settings::load(&user.home).unwrap().bench_mmsi == "338765430"
    });
    user.click("Play");
    user.sees(", listening");
    user.sees("Played for");
    let mut from_another = test_answer();
    from_another[9] += 1;
    hear(&rig, &from_another);
    user.go_to(Page::Listen);
    user.sees("Heard: 1");
    user.go_to(Page::Compose);
    assert!(!user.can_see("The radio acknowledged"));
    rig.state().is_stalled = true;
    user.sees("an acknowledgment may have been missed");
    rig.state().is_stalled = false;
    user.sees("A call may have been missed");
    assert!(user.can_see("an acknowledgment may have been missed"));
    hear(&rig, &test_answer());
    user.sees("The radio acknowledged the test call after");
}

#[test]
fn a_call_heard_while_the_bench_plays_is_its_own_and_gets_no_verdict() {
    let rig = Rig::with_fault(Fault::CardNeverEnds);
    let mut user = User::with_card(Page::Measure, &rig, LeadsTo::Speaker);
    user.click("Measure live");
    user.sees(", listening");
    user.go_to(Page::Compose);
    user.click("Play");
    user.until("the sound", |_| rig.steps().contains(&Step::SoundStarted));
    user.go_to(Page::Measure);
    rig.state().air.extend(vec![0.0; rate().samples(0.5)]);
    hear(&rig, &TEST_CALL);
    user.sees("taken for the bench's own");
    assert!(
        user.sees("Z, own")
            .starts_with("Test call from 338765430 at ")
    );

    rig.state().fault = Fault::None;
    user.until("the sound's end", |user| !user.can_see("Stop (Esc)"));
    hear(&rig, &test_answer());
    assert!(
        user.sees("Z, inconclusive")
            .starts_with("Test acknowledgment from 366123450")
    );
    user.go_to(Page::Listen);
    assert!(user.sees(", acknowledged after").starts_with("Own, "));
}

#[test]
fn the_benchs_own_sound_gets_no_verdict_either_if_measuring_starts_in_the_middle_of_it() {
    let rig = Rig::with_fault(Fault::CardNeverEnds);
    let mut user = listening(&rig);
    user.go_to(Page::Compose);
    user.click("Play");
    user.until("the sound", |_| rig.steps().contains(&Step::SoundStarted));
    hear(&rig, &test_answer());
    user.go_to(Page::Listen);
    user.sees("Own, ");
    user.go_to(Page::Measure);
    user.click("Measure live");
    hear(&rig, &TEST_CALL);
    assert!(user.sees("Test call from 338765430 at").ends_with("Z, own"));
    user.click("Stop measuring");
    assert!(!user.can_press("Save a report"));
}
