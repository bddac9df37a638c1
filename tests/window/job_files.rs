//! Saving, opening, undoing and recovering a job.

use std::fs;

use ch70::internal::gui::Page;
use ch70::internal::install::{Job, JobDraft};
use eframe::egui::{Event, Key, Modifiers, PointerButton};
use tempfile::tempdir;

use crate::common::user::User;
use crate::common::wait::wait_for;

const NAME: &str = "Vessel's name";

fn at_the_vessel(home: &std::path::Path) -> User {
    let mut user = User::new(home);
    user.go_to(Page::Vessel);
    user
}

#[test]
fn a_saved_job_is_among_the_recent_ones_in_the_next_run() {
    let home = tempdir().unwrap();
    let path = home.path().join("tern.toml");
    let mut user = at_the_vessel(home.path());
    user.fill(NAME, "Tern");
    user.sees("Not saved");
    user.command(Key::S);
    user.choose_file(path.with_extension(""));
    user.sees("Saved ");
    assert_eq!(Job::open(&path).unwrap().vessel, "Tern");
    user.quit();

    let mut user = at_the_vessel(home.path());
    user.choose("Recent", "tern.toml");
    user.until("the job", |user| user.value(NAME) == "Tern");
    assert!(!user.can_see("Not saved"));
}

#[test]
fn a_half_typed_job_survives_a_crash() {
    let home = tempdir().unwrap();
    let mut user = at_the_vessel(home.path());
    user.fill("Boat's MMSI", "00 21");
    user.until("the draft", |_| {
        JobDraft::load(home.path())
            .unwrap()
            .is_some_and(|draft| draft.job.mmsi == "00 21")
    });
    drop(user);

    let mut user = at_the_vessel(home.path());
    user.sees("Not saved");
    assert_eq!(user.value("Boat's MMSI"), "00 21");
}

#[test]
fn a_removed_sensor_comes_back_with_undo() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    user.go_to(Page::Sensors);
    user.press("Remove input 2");
    user.sees("Add a sensor on input 2");
    user.command(Key::Z);
    user.until("the sensor", |user| {
        user.value("Input 2 name") == "Engine room smoke"
    });
    user.press("Redo");
    user.sees("Add a sensor on input 2");
}

#[test]
fn unsaved_work_is_never_replaced_unasked() {
    let home = tempdir().unwrap();
    let path = home.path().join("first.toml");
    let mut user = at_the_vessel(home.path());
    user.fill(NAME, "First");
    user.choose("New", "Blank job");
    user.sees("Save this job first?");
    user.press("Cancel");
    user.until("the job", |user| {
        user.value(NAME) == "First" && !user.can_see("Save this job first?")
    });

    user.choose("New", "Blank job");
    user.press("Save first");
    user.choose_file(&path);
    user.until("a blank job", |user| user.value(NAME).is_empty());
    assert_eq!(Job::open(&path).unwrap().vessel, "First");
}

#[test]
fn a_bad_file_is_explained_and_nothing_is_lost() {
    let home = tempdir().unwrap();
    let path = home.path().join("bad.toml");
    let text = "format = 1\nvesel = \"Tern\"\n";
    fs::write(&path, text).unwrap();
    let mut user = at_the_vessel(home.path());
    user.press("Open");
    user.choose_file("missing.toml");
    user.sees("no such file");
    user.choose_file(&path);
    user.sees("line 2");
    assert_eq!(user.value(NAME), "Sea Otter");

    user.press("Save as");
    user.choose_file(&path);
    user.sees("already exists");
    assert_eq!(fs::read_to_string(&path).unwrap(), text);
    user.press("Replace");
    user.sees("Saved ");
    assert_eq!(Job::open(&path).unwrap(), Job::demo());
}

/// With no pause between the clicks but for `between`, in which the window's clock stands still.
fn double_click(user: &mut User, row: &str, between: &str) {
    let pos = user.wait_for(row, |user| Some(user.control(row)?.rect().center()));
    let time = Some(user.window.ctx.time() + 1.0);
    let frame = |user: &mut User| {
        user.window.input_mut().time = time;
        user.window.step();
    };
    for _ in 0..2 {
        let events = &mut user.window.input_mut().events;
        events.push(Event::PointerMoved(pos));
        events.extend([true, false].map(|pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        }));
        frame(user);
        wait_for(|| {
            frame(user);
            user.can_see(between).then_some(())
        });
    }
}

#[test]
fn the_chooser_takes_typing_at_once_and_a_double_click_opens_one_folder_or_file() {
    let mut user = User::at(Page::Vessel);
    fs::create_dir_all(user.path("A/B")).unwrap();
    let mut job = Job::demo();
    job.vessel = "Tern".into();
    job.save(&user.path("A/tern.toml")).unwrap();
    user.click_in_sight("Open");
    user.until("the focus", |user| {
        user.control("File path").is_some_and(|it| it.is_focused())
    });
    let home = user.home.clone();
    user.choose_file(&home);
    user.sees("That is a folder");
    user.sees("Folder: A");
    user.window.run_steps(2);
    double_click(&mut user, "Folder: A", "Folder: B");
    assert_eq!(
        std::path::Path::new(&user.value("File path")),
        home.join("A")
    );
    user.window.run_steps(2);
    double_click(&mut user, "File: tern.toml", "tern.toml");
    user.until("the job", |user| user.value(NAME) == "Tern");
}
