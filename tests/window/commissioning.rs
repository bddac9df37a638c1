//! The installer's steps, in order, on the virtual unit.

use std::fs;

use ch70::internal::gui::Page;
use ch70::internal::install::Job;
use ch70::internal::io::settings::LeadsTo;
use tempfile::tempdir;

use crate::common::sound_rig::Rig;
use crate::common::user::{LAPTOP, User};

fn prepare(user: &mut User) {
    user.go_to(Page::Vessel);
    user.press("New");
    user.press("Small open boat");
    user.until("blank MMSIs", |user| user.value("Boat's MMSI").is_empty());
    user.fill("Vessel's name", "Tern <b>");
    user.give_identities();
    user.press("The radio is set to 1 W at most");
    user.press("The radio sends on channel 70 only");
    user.press("Next step");
    user.choose("Input 2 end of line", "Two resistors");
}

fn walk(user: &mut User, name: &str, input: u8) {
    user.press(&format!("Trip {name}"));
    user.sees(&format!("Input {input}: Must clear"));
    user.press(&format!("Release {name}"));
    user.sees(&format!("Input {input}: Passed"));
}

#[test]
fn a_boat_goes_from_a_template_to_a_record_of_what_was_really_seen() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    prepare(&mut user);
    user.sees("Input 2: a normally open contact, a resistor across it, and one in series");
    user.press("Next step");
    user.press("Connect");
    user.sees("No boat yet");
    user.sees("the unit started");
    user.press("Raw serial lines");
    user.sees("Z read  ");
    user.press("Next step");
    user.sees("two resistors");
    user.write();
    user.sees("Confirmed");
    user.press("Next step");
    user.press("Start the walk test");
    user.sees("No call will be sent");
    walk(&mut user, "Bilge float", 1);
    assert!(user.can_see("Input 2: Not tested"));
    user.press("End the walk test");
    user.press("Next step");
    user.press("Send a trial call");
    user.sees("will call 211000010");
    user.press("Send the call");
    user.sees("Sent, and decoded from the audio");
    user.sees("The next may go in");
    user.go_to(Page::Status);
    user.sees("Tern <b>: will call");
    user.sees("9.4 kΩ");
    user.go_to(Page::Connect);
    user.press("Disconnect");
    user.go_to(Page::Trial);
    user.sees("No unit is connected");
    user.press("It rang");
    user.go_to(Page::Record);
    user.quit();

    // The results outlast the window, and the papers need no unit.
    let mut user = User::new(home.path());
    user.sees("High water float (input 2) has not passed");
    user.sees("as last verified on");
    assert!(!user.can_see("(input 1) has not") && !user.can_see("radio rang"));
    user.press("Save all three papers");
    user.choose_file("tern.toml");
    user.sees("Print the commissioning record");
    for (paper, holds) in [
        ("record", "from 211000020 to 211000010"),
        ("owner", "Bilge float"),
        ("recipient", "211000020"),
    ] {
        let html = fs::read_to_string(user.path(format!("papers/tern-{paper}.html"))).unwrap();
        assert!(
            html.contains(holds) && html.contains("Tern &lt;b&gt;"),
            "{html}"
        );
    }

    user.go_to(Page::Connect);
    user.press("Connect");
    user.go_to(Page::WalkTest);
    user.sees("Only High water float is left to test");
    user.press("Start the walk test");
    walk(&mut user, "High water float", 2);
    user.press("End the walk test");
    user.go_to(Page::Record);
    user.sees("the record says that this was practice");
    assert!(!user.can_see("Print the commissioning record"));
    user.press("Save all three papers");
    let path = user.path("tern.toml");
    user.until("the handover", |_| {
        Job::open(&path).unwrap().is_handed_over()
    });
}

#[test]
fn a_second_write_shows_the_difference_first_and_backs_up_what_was_there() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    user.write();
    user.fill("Recipient's MMSI", "211000010");
    user.go_to(Page::Write);
    for words in [
        "In the unit",
        "366123450",
        "211000010",
        "doesn't hold this job",
    ] {
        user.sees(words);
    }
    assert!(!user.can_see("Re-arm time"));
    user.write();
    user.sees("What was there is backed up");
    let only_entry = |folder: std::path::PathBuf| {
        fs::read_dir(folder)
            .unwrap()
            .next()
            .unwrap()
            .unwrap()
            .path()
    };
    let backup = only_entry(only_entry(home.path().join("backups")));
    assert_eq!(Job::open(&backup).unwrap().config(), Job::demo().config());
}

#[test]
fn the_unit_is_disarmed_its_latch_reset_and_its_history_told() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    user.write();
    user.press("Trip Hull shock sensor");
    user.sees("ROUTINE CALL FROM");
    user.press("Release Hull shock sensor");
    user.sees("Hull shock sensor: Latched");
    user.press("Reset latched alarms");
    user.sees("Hull shock sensor: Clear");
    user.go_to(Page::Record);
    user.press("Disarm the unit");
    user.sees("Sea Otter: won't call");
    user.go_to(Page::Connect);
    user.sees(": Hull shock sensor, ");
    user.sees("disarmed");
}

#[test]
fn a_forgotten_walk_test_is_owned_up_to_and_can_be_ended_where_it_hinders() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    user.write();
    for (step, hindrance) in [
        (Page::Trial, "End the walk test first"),
        (Page::Record, "A walk test is running"),
    ] {
        let after = "Will call";
        user.go_to(Page::WalkTest);
        user.press("Start the walk test");
        user.go_to(step);
        user.sees(hindrance);
        assert!(!user.can_see(after));
        user.press("End the walk test");
        user.sees(after);
    }
}

#[test]
fn a_unit_that_holds_another_job_is_not_taken_for_ready() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    user.write();
    user.go_to(Page::Vessel);
    user.choose("New", "Workboat or fishing vessel");
    user.give_identities();
    user.go_to(Page::WalkTest);
    user.sees("may not count for its record");
    user.go_to(Page::Record);
    user.sees("Armed, but the unit doesn't hold this job");

    user.go_to(Page::Write);
    user.sees("Mooring circle");
    for control in ["The radio sends on channel 70 only", "Write and verify"] {
        let bottom = user.control(control).unwrap().rect().bottom();
        assert!(bottom < LAPTOP[1] / 2.0, "{control} is under the changes");
    }
    user.write();
    user.go_to(Page::WalkTest);
    user.press("Start the walk test");
    user.sees("Input 8: Passed");
    assert!(!user.can_see("may not count"));
}

#[test]
fn a_stuck_float_beeps_does_not_pass_and_sends_no_call_unasked() {
    let card = Rig::default();
    let mut user = User::with_card(Page::QuickStart, &card, LeadsTo::Speaker);
    user.write();
    user.go_to(Page::WalkTest);
    user.press("Start the walk test");
    user.sees("No call will be sent");
    user.press("Trip Aft bilge float");
    user.sees("Input 1: Must clear");
    user.until("a beep", |_| !card.state().played.is_empty());
    user.press("End the walk test");
    user.sees("Still tripped: Aft bilge float");
    user.press("Disarm, then end it");
    user.sees("The test is not running");
    assert!(user.can_see("Input 1: Not tested"));
}

#[test]
fn a_step_that_needs_a_unit_leads_back_to_connecting() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    for step in [Page::Write, Page::WalkTest, Page::Trial] {
        user.go_to(step);
        user.press("Go to step 3");
        user.sees("Which port is it?");
    }
    user.press("Find the port");
    user.sees("Unplug the unit's cable now");
}
