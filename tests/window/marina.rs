//! Several boats of one marina: the list, the next boat, and another boat's unit.

use std::fs;

use ch70::internal::gui::Page;
use ch70::internal::install::{Detail, Job, JobDraft, Template};
use eframe::egui::{Event, Key};
use tempfile::tempdir;

use crate::common::user::User;
use crate::host::visit::Visit;

fn tern() -> Job {
    let mut job = Template::ALL[0].job();
    (job.vessel, job.mmsi, job.call_to) = ("Tern".into(), "211000020".into(), "211000010".into());
    job.attested.one_watt = true;
    *job.detail_mut(Detail::Owner) = "Ann Example".into();
    *job.detail_mut(Detail::Installer) = "Bo Example".into();
    job
}

fn with_tern_open() -> User {
    let mut user = User::at(Page::Vessel);
    tern().save(&user.path("tern.toml")).unwrap();
    user.drop_file("tern.toml");
    user.until("the job", |user| user.value("Vessel's name") == "Tern");
    user
}

fn fields(user: &User) -> [String; 4] {
    ["Boat's MMSI", "Recipient's MMSI", "Owner", "Installer"].map(|field| user.value(field))
}

#[test]
fn a_spreadsheet_becomes_a_list_of_boats_and_a_roster() {
    let mut user = User::at(Page::Marina);
    fs::write(user.path("boats.csv"), include_str!("../samples/boats.csv")).unwrap();
    user.press("Choose the folder");
    let folder = user.choose_file("jobs");
    user.sees("No boats yet");
    fs::write(folder.join("broken.toml"), "vesel = 1").unwrap();
    user.press("Import boats from CSV");
    user.choose_file("boats.csv");
    user.sees("3 new boats: Tern, Søren, Kittiwake");
    user.fill("Recipient's MMSI", "211000010");
    user.choose("Sensors to start with", "Small open boat");
    user.press("Make their jobs");
    user.sees("3 boats, 0 commissioned");
    user.sees("broken.toml: line 1");
    user.press("Print the roster");
    user.sees("roster.html");
    assert!(
        fs::read_to_string(folder.join("papers/roster.html"))
            .unwrap()
            .contains("555-0109")
    );

    user.fill("Find a boat", "c-9");
    user.until("one boat", |user| !user.can_press("Open Tern"));
    user.press("Open Søren");
    user.until("the job", |user| {
        fields(user) == ["338000012", "211000010", "Bo Example", ""]
    });
    user.go_to(Page::Connect);
    user.press("Connect");
    user.go_to(Page::Write);
    user.write();
    user.command(Key::S);
    user.go_to(Page::Marina);
    user.sees("Søren: Not complete");
}

#[test]
fn the_next_boat_keeps_the_installer_and_the_recipient_and_nothing_of_the_owner() {
    let mut user = with_tern_open();
    user.go_to(Page::Record);
    user.press("Next boat");
    user.press("The same sensors");
    user.until("the job", |user| {
        fields(user) == ["", "211000010", "", "Bo Example"]
    });
    user.key(Key::Tab);
    user.until("the first field", |user| {
        user.control("Vessel's name").unwrap().is_focused()
    });
    user.go_to(Page::Write);
    assert!(!user.can_see("the installer confirms"));
}

#[test]
fn a_job_typed_over_with_another_boat_drops_the_last_owner_and_spares_that_file() {
    let mut user = with_tern_open();
    user.fill("Boat's MMSI", "211000030");
    assert_eq!(user.value("Owner"), "Ann Example");
    user.fill("Vessel's name", "Puffin");
    user.sees("This is another boat now");
    user.command(Key::S);
    let puffin = Job::open(&user.save_as("puffin.toml")).unwrap();
    assert!(!puffin.attested.one_watt && !puffin.to_string().contains("Ann"));
    assert_eq!(puffin.detail(Detail::Installer), "Bo Example");
    assert_eq!(Job::open(&user.path("tern.toml")).unwrap(), tern());
}

#[test]
fn another_boats_unit_is_written_only_after_a_question_and_can_be_restored() {
    let mut user = with_tern_open();
    user.go_to(Page::QuickStart);
    user.write();
    user.press("Trip Bilge float");
    user.press("Skip to the next call");
    // A later call would rightly show under the next job.
    user.sees("call 3 of 5 is due");
    user.press("Make busy");
    user.sees("Free it");
    user.sees("ROUTINE CALL FROM 211000020");
    user.press("Use the example instead");
    user.press("Discard the changes");
    user.sees("programmed for Tern, not for the open job, Sea Otter");
    assert!(!user.can_see("FROM 211000020"));
    user.press("Write and verify");
    user.sees("Write over another boat?");
    user.press("Leave it as it is");
    user.sees("Tern, on the virtual unit");
    user.press("Write and verify");
    user.press("Write over it");
    user.sees("Sea Otter, on the virtual unit");
    user.sees("No alarm yet");
    user.go_to(Page::Write);
    user.press("Restore Tern (211000020)");
    user.sees("Tern, on the virtual unit");
}

#[test]
fn a_job_whose_unit_went_to_another_boat_says_so_however_it_is_opened() {
    let (home, mut visit) = (tempdir().unwrap(), Visit::commissioned());
    let mut user = User::new(home.path());
    visit.job.save(&user.path("kittiwake.toml")).unwrap();
    let open = |user: &mut User| {
        user.drop_file("kittiwake.toml");
        user.go_to(Page::Record);
    };
    open(&mut user);
    user.sees("The boat is commissioned");

    (visit.job.vessel, visit.job.mmsi) = ("Tern".into(), "338000011".into());
    let tern = &visit.wait(400).write().job;
    tern.save(&user.path("tern.toml")).unwrap();
    open(&mut user);
    user.sees("Its unit is now programmed for Tern");
    user.quit();
    let mut user = User::new(home.path());
    user.sees("Its unit is now programmed for Tern");
    assert!(!user.can_see("The boat is commissioned") && !user.can_see("Not saved"));
}

#[test]
fn practice_with_a_commissioned_boats_job_is_not_shown_as_that_boats_state() {
    let (mut user, job) = (User::at(Page::Vessel), Visit::commissioned().job);
    job.save(&user.path("kittiwake.toml")).unwrap();
    user.drop_file("kittiwake.toml");
    user.until("the job", |user| user.value("Vessel's name") == "Kittiwake");
    user.go_to(Page::QuickStart);
    user.write();
    user.go_to(Page::Status);
    user.sees("This virtual unit, not the one aboard: ");
    assert!(!user.can_see("Kittiwake: "));
}

#[test]
fn after_a_crash_a_customers_job_comes_back_in_its_steps_with_its_port() {
    let home = tempdir().unwrap();
    fs::write(home.path().join("settings.toml"), "unit_port = 'COM7'").unwrap();
    let (job, path) = (tern(), None);
    JobDraft { job, path }.save(home.path()).unwrap();
    let mut user = User::new(home.path());
    user.until("step 1", |user| {
        user.chosen_tabs() == ["Install", "1  Vessel"]
    });
    user.go_to(Page::Connect);
    assert_eq!(user.value("Port"), "COM7");
    user.sees("No unit");
    user.go_to(Page::Vessel);
    user.fill("Boat's MMSI", "211000030");
    user.fill("Vessel's name", "Puffin");
    user.sees("This is another boat now");
}

#[test]
fn a_saved_job_is_open_again_where_its_installer_left_off() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    tern().save(&user.path("tern.toml")).unwrap();
    user.drop_file("tern.toml");
    user.until("the job", |user| user.value("Vessel's name") == "Tern");
    user.quit();
    let mut user = User::new(home.path());
    user.until("the job", |user| user.value("Owner") == "Ann Example");
}

#[test]
fn a_slip_of_the_finger_leaves_a_delay_as_it_was() {
    let mut user = with_tern_open();
    user.go_to(Page::Sensors);
    user.fill("Input 1 alarm delay", "2");
    user.window.event(Event::Text(" mn".into()));
    user.sees("“2 mn” is not used");
    user.command(Key::S);
    user.sees("Saved");
    assert_eq!(Job::open(&user.path("tern.toml")).unwrap(), tern());
}

#[test]
fn times_and_distances_are_read_with_their_units_and_never_changed_in_silence() {
    let mut user = User::at(Page::Sensors);
    user.choose("Input 2 condition", "Disabled and adrift");
    user.choose("Input 2 contact type", "GPS radius");
    user.fill("Input 2 radius", "5");
    user.sees("Input 2: the GPS radius must be 15 to 5000 m");
    user.fill("Input 2 radius", "150 ft");
    user.fill("Input 1 restore delay", "soon");
    user.fill("Input 1 alarm delay", "2 min");
    user.sees("“soon” is not used");
    user.focus("Input 1 name");
    let typed = |user: &User| ["Input 1 alarm delay", "Input 2 radius"].map(|it| user.value(it));
    user.until("the values", |user| typed(user) == ["120 s", "46 m"]);
    user.choose("Move input 1 to", "5");
    user.until("the move", |user| {
        user.value("Input 5 alarm delay") == "120 s"
    });
    assert!(!user.can_see("“soon”"));
}
