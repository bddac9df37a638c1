//! Beacons in the window: the log, the scope, the alert, Measure, and pasting.

use ch70::internal::dsp::Clip;
use ch70::internal::dsp::iq::RATE;
use ch70::internal::gui::Page;
use ch70::internal::io::settings::LeadsTo;

use super::sender::{Capture, LIVE, SELF_TEST, Sender, discriminator};
use super::support::{SHORT, SHORT_ID, long};
use crate::common::generator::rate;
use crate::common::iq;
use crate::common::sound_rig::Rig;
use crate::common::user::User;

fn audio(sync: &str, hex: &str) -> Vec<f32> {
    let iq = Sender::new(sync, hex).iq(Capture::at(48e3, 0.0, 65.0, 1));
    let clip = Clip::new(RATE, discriminator(&iq)).resampled(rate());
    clip.samples.to_vec()
}

#[test]
fn a_live_frame_sync_raises_an_alert_on_every_page_and_a_self_test_does_not() {
    let rig = Rig::default();
    let mut user = User::with_card(Page::Listen, &rig, LeadsTo::Speaker);
    user.click("Start listening");
    user.sees(", listening");
    rig.state().air.extend(audio(SELF_TEST, SHORT));
    user.sees("Good burst");
    user.sees("Frame sync: self-test");
    user.sees("Serial number: 8193");
    assert!(user.can_see(SHORT_ID) && !user.can_see("LIVE BEACON"));

    user.go_to(Page::Help);
    rig.state().air.extend(audio(LIVE, &long()));
    user.sees("LIVE BEACON");
    user.sees("338765430), ID 2A4575BEC0FFBFF");
    user.click("Show Listen");
    user.sees("Frame sync: live");
    assert!(!user.can_see("Good burst"));
}

#[test]
fn a_dropped_capture_is_read_and_measured() {
    let mut user = User::at(Page::Listen);
    let burst = Sender::new(SELF_TEST, &long()).iq(Capture::at(96e3, -10e3, 65.0, 1));
    std::fs::write(user.path("b_406.05M_96k.cu8"), iq::bytes(&burst, "cu8")).unwrap();
    user.drop_file("b_406.05M_96k.cu8");
    user.sees("Good burst");
    user.sees("406.0400 MHz");
    user.go_to(Page::Measure);
    user.drop_file("b_406.05M_96k.cu8");
    user.sees("Beacon self-test at");
    user.sees("Phase deviation: pass");
}

#[test]
fn a_pasted_id_is_explained_and_a_mistyped_one_is_not() {
    let mut user = User::at(Page::Listen);
    user.click("Beacon ID");
    user.fill("15-hex ID or hex message", "adcd0 08004 40401");
    user.sees("float-free EPIRB");
    user.fill("15-hex ID or hex message", "ADCDO0800440401");
    user.sees("is it the digit 0?");
    assert!(!user.can_see("float-free EPIRB"));
    user.click("Close");
    user.until("the dialog to go", |user| {
        !user.can_see("Explain a beacon's")
    });
}

#[test]
fn measure_opens_on_the_burst_and_not_on_its_carrier() {
    let mut user = User::at(Page::Measure);
    let burst = Sender::new(SELF_TEST, &long()).iq(Capture::at(96e3, 0.0, 65.0, 1));
    std::fs::write(user.path("b_406.04M_96k.cu8"), iq::bytes(&burst, "cu8")).unwrap();
    user.drop_file("b_406.04M_96k.cu8");
    user.sees("Signals: 2");
    assert!(user.can_see("Phase deviation: pass"), "{:?}", user.texts());
}
