//! The output's question, arming, Esc, and what is and isn't remembered.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use ch70::internal::gui::Page;
use ch70::internal::io::ptt::{Lines, PttPort};
use ch70::internal::io::serial::PortError;
use ch70::internal::io::settings::{LeadsTo, PttLine, Settings, Theme};
use ch70::internal::service::sound::Hardware;
use eframe::egui::Key;
use tempfile::tempdir;

use crate::common::sound_rig::{CARD, Fault, Rig, Step, ptt};
use crate::common::user::User;

const DUMMY_LOAD: &str = "I have checked that the radio is on a dummy load";

fn with_radio(home: &Path, card: &Rig) -> User {
    Settings::update(home, |settings| {
        settings.sound.ptt = Some(ptt());
        settings.sound.leads_to.insert(CARD.into(), LeadsTo::Radio);
    })
    .unwrap();
    User::with_hardware(home, card.hardware())
}

fn arm(user: &mut User) {
    user.go_to(Page::Sound);
    user.press(DUMMY_LOAD);
    user.sees("raises DTR");
    user.press("Arm keying");
    user.sees("KEYING ARMED: the radio is on a dummy load");
    user.go_to(Page::QuickStart);
}

#[test]
fn nothing_sounds_until_the_user_says_where_the_output_leads() {
    let (home, card) = (tempdir().unwrap(), Rig::default());
    let mut user = User::with_hardware(home.path(), card.hardware());
    user.write();
    user.press("Stay silent");
    user.press("Trip Hull shock sensor");
    user.sees("Moored-vessel alarm");
    assert!(!user.can_see("Before ch70 makes a sound"));
    assert_eq!(card.steps(), []);
}

#[test]
fn the_level_is_set_by_ear_with_a_sample_call() {
    let (home, card) = (tempdir().unwrap(), Rig::default());
    let mut user = User::with_hardware(home.path(), card.hardware());
    user.go_to(Page::Sound);
    user.press("A speaker or signal generator");
    let peak = |user: &mut User, index: usize| {
        user.press("Play a sample call");
        user.until("a sound", |_| card.state().played.len() > index);
        card.state().played[index]
            .samples
            .iter()
            .copied()
            .fold(0.0, f32::max)
    };
    let loud = peak(&mut user, 0);
    user.control("Level, in dB")
        .unwrap()
        .set_value_accesskit(-20.0);
    user.until("the level", |_| {
        Settings::load(home.path()).unwrap().sound.level_db == -20.0
    });
    assert!((peak(&mut user, 1) / loud - 0.1).abs() < 0.001);
}

#[test]
fn esc_disarms_and_closes_the_port() {
    let (home, card) = (tempdir().unwrap(), Rig::default());
    let mut user = with_radio(home.path(), &card);
    assert_eq!(card.steps(), [], "no port is opened at the start");
    arm(&mut user);
    user.key(Key::Escape);
    user.until("the banner to go", |user| !user.can_see("KEYING ARMED"));
    card.wait_for(Step::PortClosed);
}

#[test]
fn the_watchdog_shows_that_it_acted() {
    let (home, card) = (tempdir().unwrap(), Rig::with_fault(Fault::CardNeverEnds));
    let mut user = with_radio(home.path(), &card);
    arm(&mut user);
    user.give_identities();
    user.write();
    user.press("Trip Hull shock sensor");
    user.sees("watchdog");
    assert!(card.steps().contains(&Step::Released));
    user.press("Understood");
}

#[test]
fn a_demo_identity_never_keys_and_the_window_says_why() {
    let (home, card) = (tempdir().unwrap(), Rig::default());
    let mut user = with_radio(home.path(), &card);
    arm(&mut user);
    user.write();
    user.press("Trip Hull shock sensor");
    user.sees("You won't hear it: refused");
    assert_eq!(card.steps(), [Step::PortOpened]);
}

#[test]
fn the_theme_is_remembered_but_arming_and_the_dummy_load_are_not() {
    let (home, card) = (tempdir().unwrap(), Rig::default());
    let mut user = with_radio(home.path(), &card);
    arm(&mut user);
    user.press("Red night theme");
    user.quit();
    assert_eq!(Settings::load(home.path()).unwrap().theme, Theme::Night);

    let mut user = User::with_hardware(home.path(), card.hardware());
    user.sees("To an antenna");
    assert!(!user.can_see("KEYING ARMED"));
}

#[test]
fn an_unplugged_card_stays_chosen_and_no_other_takes_its_place() {
    let (home, card) = (tempdir().unwrap(), Rig::default());
    let mut user = User::with_hardware(home.path(), card.hardware());
    user.go_to(Page::Sound);
    user.choose("Play through", CARD);
    user.press("A radio");
    user.until("the settings", |_| {
        !Settings::load(home.path())
            .unwrap()
            .sound
            .leads_to
            .is_empty()
    });
    user.quit();
    let before = Settings::load(home.path()).unwrap().sound;

    card.state().is_unplugged = true;
    let mut user = User::with_hardware(home.path(), card.hardware());
    user.go_to(Page::Sound);
    user.sees("Silent");
    user.until("the choice", |user| {
        user.value("Play through") == "interface (not plugged in)"
    });
    user.press("Day theme");
    user.quit();
    assert_eq!(Settings::load(home.path()).unwrap().sound, before);
}

#[test]
fn settings_from_a_newer_version_are_left_alone() {
    let home = tempdir().unwrap();
    let path = home.path().join("settings.toml");
    fs::write(&path, "format = 9").unwrap();
    let mut user = User::new(home.path());
    user.sees("from a newer ch70");
    user.press("Day theme");
    user.quit();
    assert_eq!(fs::read_to_string(path).unwrap(), "format = 9");
}

#[test]
fn a_panic_in_the_background_is_shown() {
    struct Buggy;
    impl Lines for Buggy {
        fn open(&self, _: &str, _: PttLine) -> Result<Box<dyn PttPort>, PortError> {
            // It skips the panic hook, which would release the PTT of the tests that run beside it.
            std::panic::resume_unwind(Box::new("no such line"))
        }
    }
    let hardware = Hardware::new(Arc::new(Rig::default()), Arc::new(Buggy));
    let mut user = User::at_with(Page::Sound, hardware, |settings| {
        settings.sound.ptt = Some(ptt());
        settings.sound.leads_to.insert(CARD.into(), LeadsTo::Radio);
    });
    user.press(DUMMY_LOAD);
    user.sees("raises DTR");
    user.press("Arm keying");
    user.sees("The sound failed on a bug in ch70 (no such line)");
    assert!(!user.can_see("KEYING ARMED"));
}
