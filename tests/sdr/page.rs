//! The RF page, as a technician uses it.

use ch70::internal::gui::Page;
use eframe::egui::{Key, vec2};
use egui_kittest::kittest::Queryable;

use crate::common::calls::ALARM;
use crate::common::iq::{bytes, vhf_call};
use crate::common::rtl_tcp::{Act, RtlTcp};
use crate::common::run;
use crate::common::user::User;

fn enter(user: &mut User, field: &str, text: &str) {
    user.fill(field, text);
    user.key(Key::Enter);
}

#[test]
fn a_file_asks_for_what_it_lacks_and_a_click_in_its_spectrum_tunes_to_a_call() {
    let mut user = User::at(Page::Rf);
    let air = bytes(&vhf_call(&ALARM, 96_000, 25e3, 0.1), "cu8");
    std::fs::write(user.path("air.cu8"), air).unwrap();
    user.drop_file("air.cu8");
    user.sees("give Sample rate");
    enter(&mut user, "Sample rate", "96k");
    enter(&mut user, "Center", "156.8");
    user.sees("Add MHz or kHz");
    enter(&mut user, "Center", "156.8 MHz");
    user.sees("Spectrum from 156.752 MHz to 156.848 MHz, tuned to 156.8 MHz");
    user.until("the end", |user| !user.can_see("Reading the file"));
    assert!(!user.can_see("Moored-vessel alarm"));

    let plot = user.window.get_by_label_contains("Spectrum from").rect();
    let at = plot.center() + vec2(plot.width() * 24.0 / 96.0, 0.0);
    user.window.hover_at(at);
    user.window.step();
    user.window.drag_at(at);
    user.window.drop_at(at);
    user.sees("tuned to 156.825 MHz");
    user.sees("Heard: 1. The last: Moored-vessel alarm from 338765430");
    enter(&mut user, "Channel", "157 MHz");
    user.sees("157 MHz is outside; check Channel");
}

#[test]
fn a_server_is_recorded_and_becomes_the_input_which_a_retuned_page_does_not_move() {
    let call = || vec![Act::Clip, Act::Call(ALARM.into())];
    let server = RtlTcp::start(vec![call(), call()]);
    let mut user = User::at(Page::Rf);
    user.press("rtl_tcp");
    assert!(!user.can_press("Start") && user.can_see("70 dB"));
    enter(&mut user, "Server", &server.address());
    user.choose("Sample rate", "240 kS/s");
    user.press("Start");
    user.sees("Clipped samples: 24000");
    user.sees("Heard: 1");
    user.press("Record");
    let path = user.choose_file("air.sigmf-data");
    user.until("samples", |_| path.metadata().is_ok_and(|it| it.len() > 0));
    user.press("Stop recording");
    user.sees(&format!("Saved {}", path.display()));
    let ran = run(&user.path(""), &["decode", "air.sigmf-meta"]);
    assert!(ran.stderr.contains("of IQ, at 156.525 MHz"), "{ran:?}");

    let tuned = server.commands();
    enter(&mut user, "Channel", "156.55 MHz");
    user.sees("tuned to 156.55 MHz");
    assert!(!user.can_see("Heard: "));
    assert_eq!(server.commands(), tuned);
    user.press("Stop receiving");
    user.sees("Stopped");

    enter(&mut user, "Channel", "156.525 MHz");
    user.press("Use as the input");
    user.go_to(Page::Listen);
    user.press("Start listening");
    user.sees("Good call");
    let tuned = server.commands();
    user.go_to(Page::Rf);
    user.press("Start");
    enter(&mut user, "Channel", "156.6 MHz");
    user.sees("tuned to 156.6 MHz");
    user.sees("the other pages hear 156.525 MHz");
    assert_eq!(server.commands(), tuned);
}

#[test]
fn the_virtual_transmitter_needs_no_dongle_and_is_never_offered_as_the_input() {
    let mut user = User::at(Page::Rf);
    user.press("Start");
    user.sees("tuned to 156.525 MHz");
    user.sees("Heard: 1");
    assert!(user.can_see("Clipped samples: 0.") && user.can_see("Losses: 0"));
    assert!(user.control("Use as the input").is_none());
}
