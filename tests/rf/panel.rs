//! The measurements on the RF page, and the calibration of a dongle there.

use ch70::internal::gui::Page;

use super::air::Air;
use super::support::{CHANNEL_16_HZ, fm};
use crate::common::user::User;

#[test]
fn a_known_carrier_calibrates_the_dongle_and_only_then_is_the_frequency_judged() {
    let mut user = User::at(Page::Rf);
    let drop_carrier = |user: &mut User, name: &str, hz: f64| {
        let air = Air::new(48_000.0, CHANNEL_16_HZ, 0.0, 0.3);
        let air = air
            .with(0.05..0.3, hz, 0.0, fm(1000.0, 4500.0))
            .noise(50.0, 1);
        let name = format!("{name}_156.8M_48k.cu8");
        std::fs::write(user.path(&name), air.cu8()).unwrap();
        user.drop_file(&name);
    };
    // A crystal that is 20 ppm fast.
    drop_carrier(&mut user, "reference", -3136.0);
    user.sees("Frequency error: inconclusive");
    user.sees("Spectrum under the emission mask");
    user.press("Calibrate the SDR");
    assert!(!user.can_press("Keep, with today's date"));
    user.press("Measure from this carrier");
    user.sees("Measured: +20.00");
    user.press("Keep, with today's date");
    user.sees("Frequency error: pass");

    drop_carrier(&mut user, "radio", -3136.0 + 1200.0);
    user.sees("1200 Hz");
    user.sees("Frequency error: pass");
    user.choose("Station", "Coast");
    user.sees("Frequency error: fail");
    user.choose("Recorded with", "An unknown SDR");
    user.sees("Frequency error: inconclusive");
}
