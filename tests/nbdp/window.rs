//! The form, the NAVTEX page, the scope and the log.

use std::sync::Mutex;

use ch70::internal::gui::Page;
use ch70::internal::io::audio::write_wav;
use ch70::internal::io::call_store::LogLine;
use ch70::internal::io::settings::LeadsTo;

use super::air::{Air, interleaved, navtex, signals_of};
use super::support::{WARNING, rate};
use crate::common::sound_rig::Rig;
use crate::common::user::User;

#[test]
fn the_form_shows_what_a_receiver_reads_and_warns_before_it_plays() {
    let rig = Rig::default();
    let mut user = User::with_card(Page::Signals, &rig, LeadsTo::Speaker);
    user.click("NAVTEX and telex");
    user.fill("Text", "50°N");
    user.sees("Direct printing has no '°'");
    assert!(!user.can_press("Play"));
    user.fill("Text", "gale");
    user.sees("Good message");
    user.fill("Corrupt", "20");
    user.sees("1 character unreadable");
    assert!(!user.can_see("Good message"));
    user.click("Play");
    user.sees("This is a NAVTEX message");
    assert!(rig.state().played.is_empty());
}

#[test]
fn messages_are_listed_by_station_and_subject_and_are_there_after_a_restart() {
    let home = tempfile::tempdir().unwrap();
    let mut user = User::new(home.path());
    user.go_to(Page::Navtex);
    user.sees("No NAVTEX message yet");
    let mut cut = navtex("BA07", WARNING);
    cut.truncate(cut.len() - 300);
    let bits = [navtex("KE01", "FAIR\n"), navtex("KB02", "GALE\n"), cut].concat();
    write_wav(&user.path("three.wav"), rate(), &Air::CLEAR.carry(&bits)).unwrap();
    user.drop_file("three.wav");
    user.sees("Messages: 3");
    user.sees("Damaged: it has no NNNN");
    user.quit();

    let mut user = User::new(home.path());
    user.go_to(Page::Navtex);
    user.sees("Messages: 3");
    let listed = [
        "Station B",
        "BA07",
        "0.0 %, damaged",
        "Station K",
        "KB02",
        "KE01",
    ];
    let mut texts = user.texts();
    texts.retain(|it| listed.contains(&it.as_str()));
    texts.dedup();
    assert_eq!(texts, listed);
    user.click("KB02");
    user.sees("Read whole");
    user.click("Show on the scope");
    user.sees("Heard: 3");
    user.sees("Good message");
}

#[test]
fn text_appears_while_the_message_is_still_coming_in() {
    let rig = Rig::default();
    let mut user = User::with_card(Page::Navtex, &rig, LeadsTo::Speaker);
    // The station breaks off and idles for good, so that the test needn't be quick.
    let dx = format!(
        "{0}{1}{0}",
        "r".repeat(20),
        signals_of("\nZCZC KA42\nWRECK AT")
    );
    let mut samples = Air {
        rate_hz: 12_000,
        ..Air::CLEAR
    }
    .carry(&interleaved(&dx, usize::MAX));
    samples.truncate(samples.len() - 12_000);
    let idle = samples.split_off(samples.len() - 16_800);
    let station = Mutex::new(samples.into_iter().chain(idle.into_iter().cycle()));
    rig.state().wiring = Some(Box::new(move |air| {
        vec![station.lock().unwrap().by_ref().take(air.len()).collect()]
    }));
    user.click("Start listening");
    user.sees("Arriving: NAVTEX KA42");
    user.sees("WRECK AT");
    user.sees("Messages: 0");
    user.click("Stop listening");
    user.sees("Messages: 1");
    user.until("the end", |user| !user.can_see("Arriving"));
}

#[test]
fn the_first_saved_form_still_opens() {
    let line: LogLine =
        serde_json::from_str(include_str!("../samples/call-log-nbdp-1.jsonl")).unwrap();
    let message = line.message().unwrap();
    assert_eq!((message.summary(), message.is_good()), (line.summary, true));
    assert_eq!(message.json()["text"], "GALE\n");
}
