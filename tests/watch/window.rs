//! The watch in the window.

use std::path::Path;

use ch70::internal::gui::Page;
use ch70::internal::io::settings::{LeadsTo, Settings};
use ch70::internal::service::watch::Desk;
use ch70::internal::signals::dsc::Band;
use eframe::egui::{Key, Vec2};

use super::support::*;
use crate::common::calls::TEST_CALL;
use crate::common::generator::{Generator, HZ, alert, frame};
use crate::common::sound_rig::{CARD, Rig, Step};
use crate::common::user::{LAPTOP, User};

/// A window whose watch was left on, and whose input has a converter's faint noise.
fn office(home: &Path, leads_to: LeadsTo) -> (User, Rig) {
    let set = |settings: &mut Settings| {
        settings.marina_folder = Some(home.join("jobs"));
        settings.watch.is_on = true;
        settings.sound.leads_to.insert(CARD.into(), leads_to);
    };
    Settings::update(home, set).unwrap();
    let rig = Rig::default();
    rig.state().wiring = Some(Box::new(|air| vec![[&[air[0] + 1e-4], &air[1..]].concat()]));
    (User::with_hardware(home, rig.hardware()), rig)
}

fn acknowledge(user: &mut User) {
    user.window.run_steps(45);
    user.press("Acknowledge");
}

#[test]
fn a_newcomer_trips_a_virtual_boat_and_the_watch_names_it_as_a_rehearsal() {
    let mut user = User::at(Page::Watch);
    user.sees("Not watching");
    user.press("Trip a virtual boat");
    for words in ["REHEARSAL", "Sea Otter", "Slip C-14", "SIREN CAN'T SOUND"] {
        user.sees(words);
    }
    user.sees("Call 2 of 5. Call 3 is due in 15 min.");
    user.press("Acknowledge");
    user.sees("Nothing to show");
    assert!(user.can_press("Trip a virtual boat"));
    assert!(!user.path("watch.jsonl").exists());
}

#[test]
fn an_alarm_covers_any_page_and_only_its_own_button_takes_it_away() {
    let home = harbor();
    let (mut user, rig) = office(home.path(), LeadsTo::Speaker);
    user.sees("Harbor watch on");
    rig.state().air.extend(on_air(&alarm_symbols(OTTER)));
    user.sees("BOAT ALARM");
    // Too soon to have been read.
    user.press("Acknowledge");
    rig.wait_for(Step::SoundStarted);
    for key in [Key::Escape, Key::Enter, Key::Space] {
        user.key(key);
    }
    rig.state().air.extend(on_air(&alarm_symbols(STRANGER)));
    user.sees("1 more waiting: Unknown boat, MMSI 211000990");
    for words in ["Sea Otter", "Slip C-14", "555-0142", "Call 1 of 5"] {
        assert!(user.can_see(words), "{words}");
    }
    assert!(user.tab("Quick start").is_none());
    user.quit();

    let (mut user, rig) = office(home.path(), LeadsTo::Speaker);
    user.sees("Slip C-14");
    user.window.set_size(Vec2::from(LAPTOP) / 2.0).run_steps(45);
    user.click_in_sight("Acknowledge");
    user.sees("No job in the folder has this MMSI");
    rig.state().air.extend(on_air(&alert()));
    user.sees("DISTRESS CALL");
    acknowledge(&mut user);
    user.sees("No job in the folder has this MMSI");
    acknowledge(&mut user);
    user.sees("and 2 more");
    user.press("Show Harbor watch");
    user.sees("Acknowledged alarms");
    user.sees("Acknowledged: Sea Otter, slip C-14.");
}

#[test]
fn a_known_boats_damaged_alarm_wakes_the_office_and_outlasts_a_restart() {
    let home = harbor();
    let (mut user, rig) = office(home.path(), LeadsTo::Speaker);
    user.sees("Harbor watch on");
    let mut spoiled = frame(Band::Vhf, &alarm_symbols(OTTER));
    spoiled.call.ecc ^= 0x55;
    let audio = Generator::new(HZ, Band::Vhf).key(&Vec::from_iter(spoiled.bits()));
    rig.state().air.extend(audio);
    user.sees("POSSIBLE ALARM");
    rig.wait_for(Step::SoundStarted);
    user.quit();
    let (mut user, _rig) = office(home.path(), LeadsTo::Speaker);
    user.sees("Slip C-14");
    assert!(user.can_see("POSSIBLE ALARM") && !user.can_see("BOAT ALARM"));
}

#[test]
fn a_watch_that_cannot_sound_hear_or_run_says_so_on_every_page() {
    let home = harbor();
    let other = Desk::open(Some(home.path())).unwrap();
    let (mut user, rig) = office(home.path(), LeadsTo::Radio);
    user.sees("THE WATCH ISN'T RUNNING");
    assert!(!user.can_see("Harbor watch on"));
    drop(other);
    user.sees("THE SIREN CAN'T SOUND");
    user.go_to(Page::Watch);
    user.sees("On watch, with faults");
    user.go_to(Page::Help);
    rig.state().is_stalled = true;
    user.sees("No boat's alarm can be heard");
    acknowledge(&mut user);
    user.until("the page", |user| user.tab("Help").is_some());
    assert!(user.can_see("THE WATCH CAN'T HEAR") && !user.can_see("Harbor watch on"));
    assert_eq!(rig.steps(), []);
}

#[test]
fn the_office_sets_the_watch_up_on_its_page() {
    let (home, rig) = (harbor(), Rig::default());
    save_job(home.path(), "broken", "format = 1\nvesel = \"Typo\"\n");
    let mut user = User::with_hardware(home.path(), rig.hardware());
    user.go_to(Page::Watch);
    user.press("Choose the folder");
    user.choose_file("jobs");
    user.sees("2 boats in");
    user.sees("broken.toml: line 2");
    user.press("It is a speaker");
    user.sees("The siren is set to");
    user.press("Test the siren");
    rig.wait_for(Step::SoundStarted);
    #[cfg(unix)]
    {
        script(
            home.path(),
            "notify",
            "cat >/dev/null; echo no network; exit 1",
        );
        user.press("Choose a program");
        user.choose_file("notify");
        user.press("Trip a virtual boat");
        user.sees("for Sea Otter, slip C-14: no network");
        acknowledge(&mut user);
    }
    user.press("Start the watch");
    user.sees("has given only zeros");
    user.quit();
    assert!(Settings::load(home.path()).unwrap().watch.is_on);
}

#[test]
fn closing_the_window_is_held_up_only_while_the_watch_is_on() {
    let home = harbor();
    let (mut user, _rig) = office(home.path(), LeadsTo::Speaker);
    user.press("Harbor watch on");
    assert!(user.is_held_up_closing());
    user.press("Keep watching");
    user.press("Stop the watch");
    user.sees("Not watching");
    assert!(!user.is_held_up_closing());
}

#[test]
fn the_page_is_green_only_once_a_call_has_proved_the_radio() {
    let home = harbor();
    let (mut user, rig) = office(home.path(), LeadsTo::Speaker);
    user.go_to(Page::Watch);
    user.sees("On watch, not yet proven");
    rig.state().air.extend(on_air(&TEST_CALL));
    user.sees("A call was last heard");
    user.until("the plain verdict", |user| {
        user.texts().contains(&"On watch".into())
    });
    save_job(home.path(), "otter", "vesel = 1");
    user.sees("On watch, with faults");
}

#[test]
fn an_input_that_was_lost_and_is_back_has_to_be_proved_again() {
    let home = harbor();
    let (mut user, rig) = office(home.path(), LeadsTo::Speaker);
    user.go_to(Page::Watch);
    user.sees("On watch, not yet proven");
    rig.state().air.extend(on_air(&TEST_CALL));
    user.sees("A call was last heard");
    rig.state().is_unplugged = true;
    // At first it "has stopped", and then it "is missing".
    user.sees(&format!("The sound input \"{CARD}\""));
    rig.state().is_unplugged = false;
    user.sees("No call has been heard since it was opened");
}
