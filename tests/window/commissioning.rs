//! The installer's steps, in order, on the virtual unit.

use std::fs;

use ch70::internal::gui::Page;
use ch70::internal::install::Job;
use tempfile::tempdir;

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

fn walk(user: &mut User) {
    user.press("Start the walk test");
    user.sees("No call will be sent");
    user.press("Trip Bilge float");
    user.press("Release Bilge float");
    user.sees("Input 1: Seen");
    assert!(user.can_see("Input 2: Not seen"));
    user.press("End the walk test");
}

#[test]
fn a_boat_goes_from_a_template_to_a_record_of_what_was_really_seen() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    prepare(&mut user);
    user.press("Next step");
    user.press("Connect");
    user.sees("No configuration");
    user.sees("hello");
    user.press("Next step");
    user.sees("two resistors");
    user.write();
    user.sees("Attested");
    user.press("Next step");
    walk(&mut user);
    user.press("Next step");
    user.press("Send a trial call");
    user.sees("will call 211000010");
    user.press("Send the call");
    user.sees("Sent, and decoded from the audio");
    user.sees("The next may go in");
    user.go_to(Page::Connect);
    user.press("Disconnect");
    user.go_to(Page::Trial);
    user.sees("No unit is connected");
    user.press("It rang");
    user.go_to(Page::Record);
    user.quit();

    // The findings outlast the window, and come back with their unit.
    let mut user = User::new(home.path());
    user.go_to(Page::Record);
    user.sees("No trial call was made");
    user.go_to(Page::Connect);
    user.press("Connect");
    user.sees("calling 211000010");
    user.go_to(Page::Record);
    user.sees("Input 2 was not seen in the walk test");
    assert!(!user.can_see("Input 1 was not seen") && !user.can_see("radio rang"));

    for (paper, holds) in [
        (
            "commissioning record",
            "120 120 21 10 0 1 0 100 21 10 0 2 0 126",
        ),
        ("owner's card", "Bilge float"),
        ("recipient's card", "211000020"),
    ] {
        let path = home.path().join(format!("{paper}.html"));
        user.press(&format!("Save the {paper}"));
        user.choose_file(&path);
        user.sees(&format!("Open the {paper}"));
        let html = fs::read_to_string(path).unwrap();
        assert!(
            html.contains(holds) && html.contains("Tern &lt;b&gt;"),
            "{html}"
        );
    }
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
    user.sees("Backup of what was there");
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
fn the_unit_is_disarmed_its_latch_reset_and_its_log_downloaded() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    user.write();
    user.press("Trip Hull shock sensor");
    user.press("Release Hull shock sensor");
    user.sees("Hull shock sensor: Latched");
    user.press("Reset latched alarms");
    user.sees("Hull shock sensor: Clear");
    user.go_to(Page::Record);
    user.press("Disarm the unit");
    user.sees("Virtual unit: not armed");
    user.go_to(Page::Connect);
    user.press("The unit's events");
    user.press("Download");
    user.sees("input 3: alarm set");
    user.sees("disarmed");
}

#[test]
fn a_forgotten_walk_test_is_owned_up_to_and_can_be_ended_where_it_hinders() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    user.write();
    for (step, hindrance, after) in [
        (
            Page::Trial,
            "End the walk test first",
            "Virtual unit: armed",
        ),
        (
            Page::Record,
            "no alarm sends a call",
            "Armed: an alarm sends a call",
        ),
    ] {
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
    user.sees("A GPS radius can't be tripped by hand");
    assert!(!user.can_see("may not count"));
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
