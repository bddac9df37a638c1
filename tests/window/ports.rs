//! A unit that behaves as a real one does, behind a real pseudo-terminal.

use std::fs;
use std::sync::mpsc::channel;

use ch70::internal::gui::Page;
use ch70::internal::install::Job;
use ch70::internal::io::serial::Pty;
use ch70::internal::io::settings::Settings;
use ch70::internal::signals::dsc::{Modulation, alarm, modulate};
use ch70::internal::unit::logic::{Channel, Input, Kind};
use ch70::internal::unit::protocol::{Capability, Command, Outcome};
use ch70::internal::unit::simulator::{Action, Setup, Simulator};
use eframe::egui::Key;
use tempfile::tempdir;

use crate::common::unit_rig::{Rig, pass};
use crate::common::user::User;
use crate::common::{generator, sound_rig};

fn real_unit() -> Rig {
    Rig::new(Simulator::blank(Setup {
        kind: Kind::Real,
        ..Setup::default()
    }))
}

fn connect(user: &mut User, port: &str) {
    user.click("Unit");
    user.click_in_sight("Another port…");
    user.until("the box", |user| {
        let field = user.control("Port");
        field.is_some_and(|it| it.is_focused() || !user.value("Port").is_empty())
    });
    user.fill("Port", port);
    user.key(Key::Enter);
}

/// The rig's clock stands still unless it is run.
fn run(rig: &Rig, action: Option<Action>) {
    let unit = &mut rig.parts().unit;
    action.into_iter().for_each(|action| unit.apply(action));
    unit.run_until(unit.now_ms() + 500);
}

#[test]
fn a_real_unit_arms_only_once_the_checklist_is_met_and_its_trial_call_is_not_taken_on_trust() {
    let (rig, card) = (real_unit(), sound_rig::Rig::default());
    let mut user = User::with_hardware(rig.home.path(), card.hardware());
    connect(&mut user, &rig.port());
    user.write();
    assert!(user.control("Arm the unit").is_none() && !user.can_see("Trip Aft"));
    user.go_to(Page::Write);
    user.sees("Blocks arming");
    user.sees("is a demo identity");

    user.go_to(Page::Vessel);
    user.give_identities();
    user.press("The radio is set to 1 W at most");
    user.press("The radio sends on channel 70 only");
    user.go_to(Page::Write);
    user.write();
    user.sees("has not yet seen the channel busy");
    run(&rig, Some(Action::Channel(Channel::Busy)));
    run(&rig, Some(Action::Channel(Channel::Free)));

    user.go_to(Page::Trial);
    user.press("Listen for the call");
    user.sees("listening");
    user.press("Send a trial call");
    user.press("Send the call");
    user.until("the call", |user| {
        run(&rig, None);
        user.can_see("Sent, but not heard on the sound input")
    });
    rig.parts().unit.run_until(7_200_000);
    // A call counts only near the unit's report, so the air is never without one.
    let call = alarm::frame("211000010".parse().unwrap(), "211000020".parse().unwrap());
    let audio = modulate(
        call.bits(),
        Modulation::nominal(call.band),
        generator::rate(),
    );
    user.press("Send a trial call");
    user.press("Send the call");
    user.until("the call", |user| {
        let air = &mut card.state().air;
        if air.is_empty() {
            air.extend(audio.iter().chain(&generator::silence(0.5)));
        }
        run(&rig, None);
        user.can_see("Sent, and decoded from the audio")
    });
    (0..4).for_each(|_| run(&rig, None));
    user.go_to(Page::Record);
    user.press("Arm the unit");
    user.until("the answer", |user| {
        run(&rig, None);
        user.can_see("Sea Otter: will call")
    });
    assert!(rig.parts().unit.status().unwrap().armed);
}

#[test]
fn an_armed_unit_that_would_not_call_is_not_shown_as_ready() {
    let mut unit = Simulator::armed(&Job::demo().config().unwrap()).unwrap();
    unit.apply(Action::Trip(Input::ALL[0]));
    unit.run_until(3_600_000);
    unit.apply(Action::Clear(Input::ALL[0]));
    unit.run_until(3_700_000);
    let rig = Rig::new(unit);
    let mut user = User::new(rig.home.path());
    connect(&mut user, &rig.port());
    user.sees("May not call");
    user.go_to(Page::WalkTest);
    user.sees("Clear, no calls left");
    user.go_to(Page::Record);
    user.sees("Aft bilge float can't call");
    assert!(!user.can_see("ill call"));
    rig.parts().unit.run_until(4_600_000);
    user.sees("Sea Otter: will call");
}

#[test]
fn a_return_visit_shows_old_passes_as_old_and_none_under_another_boats_unit() {
    let job = Job::parse(include_str!("../samples/job-2.toml")).unwrap();
    let mut unit = Simulator::blank(Setup {
        kind: Kind::Real,
        ..Setup::default()
    });
    unit.command(Command::Write(job.config().unwrap())).unwrap();
    let rig = Rig::new(unit);
    let name = format!("{} {}", Setup::default().model, Setup::default().serial);
    let text = job
        .to_string()
        .replace(&job.verified().unwrap().unit, &name);
    let jobs = rig.home.path().join("jobs");
    fs::create_dir(&jobs).unwrap();
    fs::write(jobs.join("boat.toml"), text).unwrap();
    Settings::update(rig.home.path(), |it| it.marina_folder = Some(jobs.clone())).unwrap();

    let mut user = User::new(rig.home.path());
    user.go_to(Page::Marina);
    user.sees(&format!("{}: Commissioned", job.vessel));
    user.press(&format!("Open {}", job.vessel));
    user.sees("Which port is it?");
    connect(&mut user, &rig.port());
    user.go_to(Page::WalkTest);
    user.sees("Input 1: Passed earlier");
    // It is disarmed, though its file doesn't say so yet.
    user.go_to(Page::Marina);
    user.sees(&format!("{}: Not complete", job.vessel));

    let other = Job::demo().config().unwrap();
    rig.parts().unit.command(Command::Write(other)).unwrap();
    user.go_to(Page::WalkTest);
    user.sees("Input 1: Not tested");
    user.go_to(Page::Record);
    user.sees("Its unit is now programmed for Sea Otter");
}

#[test]
fn the_ptt_lead_the_trim_and_the_time_reach_the_unit_and_the_first_firmware_works_without() {
    let first_firmware = Capability::FIRST_RELEASE.into_iter().collect();
    for (capabilities, can_tune) in [
        (Setup::default().capabilities, true),
        (first_firmware, false),
    ] {
        let rig = Rig::new(Simulator::blank(Setup {
            capabilities,
            battery_clock_rate: None,
            ..Setup::default()
        }));
        let mut user = User::new(rig.home.path());
        connect(&mut user, &rig.port());
        user.write();
        user.go_to(Page::Status);
        user.sees("Sea Otter: will call");
        user.go_to(Page::Vessel);
        user.fill("PTT lead", "450 ms");
        user.fill("Crystal trim", "-12");
        user.go_to(Page::Write);
        if !can_tune {
            user.sees("Can't write yet");
            continue;
        }
        user.write();
        let Ok(Outcome::Telemetry(told)) = rig.parts().unit.command(Command::Telemetry) else {
            panic!("no telemetry")
        };
        let tuning = told.tuning.unwrap();
        assert_eq!((tuning.ptt_lead_ms, tuning.trim_ppm), (450, -12));
        let now_s = jiff::Timestamp::now().as_second();
        assert!(now_s.abs_diff(told.clock.unwrap().unix_s.into()) < 3600);
    }
}

#[test]
fn a_cable_pulled_during_a_write_is_not_reported_as_written_and_contact_returns() {
    let rig = real_unit();
    let mut user = User::new(rig.home.path());
    connect(&mut user, &rig.port());
    rig.parts().pull_at = Some("commit");
    user.go_to(Page::Write);
    user.press("Write and verify");
    user.sees("Not verified");
    user.sees("Unit lost: reconnecting");
    user.go_to(Page::WalkTest);
    user.sees("Contact with the unit is lost");
    user.go_to(Page::Write);
    rig.parts().plug_in();
    user.sees("The write was cut off, but it took");
    user.write();
}

#[test]
fn the_end_of_a_walk_test_a_restart_and_the_calls_after_it_are_announced_on_any_page() {
    let rig = Rig::new(Simulator::armed(&Job::demo().config().unwrap()).unwrap());
    let mut user = User::new(rig.home.path());
    connect(&mut user, &rig.port());
    user.go_to(Page::WalkTest);
    user.press("Start the walk test");
    user.sees("No call will be sent for 15 min");
    user.go_to(Page::Help);
    assert!(!user.can_see("about to end"));
    rig.parts().unit.run_until(800_000);
    user.sees("The walk test is about to end");
    user.press("Keep testing");
    user.until("more time", |user| !user.can_see("about to end"));

    for action in [
        Action::Trip(Input::ALL[0]),
        Action::Trip(Input::ALL[1]),
        Action::PowerOff,
        Action::PowerOn,
    ] {
        rig.parts().unit.apply(action);
    }
    user.sees("The unit restarted, which ended the walk test");
    rig.parts().unit.run_until(900_000);
    let news = user.sees("the unit sent call 2 of 5");
    assert!(news.contains("Sea Otter, at "), "{news}");
    user.sees("Sea Otter: 2 alarms, calling");
}

#[test]
fn a_missing_or_silent_port_is_explained_and_the_job_stays() {
    let (home, silent) = (tempdir().unwrap(), Pty::new().unwrap());
    let mut user = User::new(home.path());
    user.give_identities();
    connect(&mut user, home.path().join("no-port").to_str().unwrap());
    user.sees("does not exist");
    connect(&mut user, silent.path());
    user.sees("is silent");
    assert_eq!(user.value("Boat's MMSI"), "211 000 020");
}

#[test]
fn a_port_that_is_changed_while_it_connects_is_not_the_one_that_ends_up_open() {
    let (slow, (release, released)) = (real_unit(), channel::<()>());
    let port = slow.port();
    slow.parts().cable = Box::new(move |unit, line| {
        let _ = released.recv();
        pass(unit, line)
    });
    let wanted = Rig::new(Simulator::armed(&Job::demo().config().unwrap()).unwrap());
    let mut user = User::at(Page::Connect);
    connect(&mut user, &port);
    user.fill("Port", &wanted.port());
    user.key(Key::Enter);
    drop(release);
    user.sees("Sea Otter, on ");
}
