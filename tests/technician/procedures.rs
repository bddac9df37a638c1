use ch70::internal::gui::Page;
use ch70::internal::io::settings::LeadsTo;

use crate::common::generator::{silence, vhf};
use crate::common::sound_rig::Rig;
use crate::common::user::User;
use crate::guided::support::{BENCH, RADIO, assert_has, test_acknowledgement};

#[test]
fn the_virtual_radio_gives_a_curve_with_intervals() {
    let mut user = User::at(Page::Sweep);
    user.fill("Steps of", "20, twelve");
    user.sees("\"twelve\" is not a number");
    assert!(!user.can_press("Start the sweep"));
    user.fill("Steps of", "20, 0");
    user.fill("Calls per step", "4");
    user.click("Start the sweep");
    user.sees("The virtual radio acknowledged 90 % of the calls down to 20 dB.");
    // Wilson's interval for 4 of 4 starts at 4 / (4 + 1.96²).
    for shown in [
        "4 of 4",
        "51 to 100 %",
        "0 of 4",
        "0 to 49 %",
        "against Eb/N0, 2 points",
    ] {
        user.sees(shown);
    }
    assert!(!user.is_held_up_closing(), "a rehearsal is no loss");
    user.press("Save a report");
    let html = std::fs::read_to_string(user.save_as("sweep.html")).unwrap();
    assert_has(
        &html,
        &["Virtual equipment", "down to 20 dB", "0 of 4", "<svg"],
    );
}

#[test]
fn a_real_radios_sweep_is_not_discarded_unasked_until_its_report_is_saved() {
    let rig = Rig::default();
    rig.state().reply = Some(Box::new(|_| {
        [silence(0.3), vhf(&test_acknowledgement())].concat()
    }));
    let mut user = User::with_card(Page::Sweep, &rig, LeadsTo::Speaker);
    user.choose("Radio", "Real, heard by audio");
    user.fill("The radio's MMSI", RADIO);
    user.fill("The bench's MMSI", BENCH);
    user.fill("Steps of", "20");
    user.fill("Calls per step", "1");
    user.press("Start the sweep");
    user.sees("The radio acknowledged 90 %");
    assert!(user.is_held_up_closing());
    user.press("Go back");
    user.press("Start the sweep");
    user.press("Go back");
    user.press("Save a report");
    let html = std::fs::read_to_string(user.save_as("sweep.html")).unwrap();
    assert_has(&html, &[RADIO, "1 of 1"]);
    assert!(!html.contains("Virtual") && !user.is_held_up_closing());
    assert_eq!(rig.state().played.len(), 2);
}

#[test]
fn a_sweep_stops_when_asked() {
    let mut user = User::at(Page::Sweep);
    user.fill("Calls per step", "1000");
    user.click("Start the sweep");
    user.click("Stop the sweep");
    user.sees("Stopped before the end.");
    user.press("Save a report");
    let html = std::fs::read_to_string(user.save_as("sweep.html")).unwrap();
    assert!(html.contains("did not reach its end") && !html.contains("90 % of"));
}

#[test]
fn each_simulated_cable_gets_its_own_advice() {
    let mut user = User::at(Page::SelfTest);
    assert!(!user.can_press("Run the check"));
    user.click("A good cable");
    user.sees("This loop is fit for DSC.");
    for (cable, advice) in [
        ("Too much gain", " down"),
        ("Too little gain", " up"),
        ("Audio enhancements on", "Turn off audio enhancements"),
    ] {
        user.click(cable);
        user.sees(" fixing.");
        assert!(user.can_see(advice), "{cable}: {:#?}", user.texts());
    }
}

#[test]
fn the_self_test_plays_its_signal_and_finds_that_no_cable_brings_it_back() {
    let rig = Rig::default();
    let mut user = User::with_card(Page::SelfTest, &rig, LeadsTo::Speaker);
    user.click("Run the check");
    user.sees("One thing needs fixing.");
    assert_eq!(rig.state().played.len(), 1);

    user.go_to(Page::Sound);
    user.choose("Listen to", "laptop");
    user.go_to(Page::SelfTest);
    user.sees("Not run yet");
}
