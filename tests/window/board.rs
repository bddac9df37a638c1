//! The Firmware and Bring-up pages, with a model of the ROM loader and a unit behind real ports.

use ch70::internal::gui::Page;
use ch70::internal::unit::logic::{Channel, Kind};
use ch70::internal::unit::protocol::{Capability, FIRMWARE_MODEL, FIRMWARE_VERSION};
use ch70::internal::unit::simulator::{Action, Setup, Simulator};

use crate::common::unit_rig::Rig;
use crate::common::user::User;
use crate::flash::chip::{BASE, Chip};
use crate::flash::usart_rom::{OnPty, UsartRom};
use crate::flash::{CODE, hex, pattern, program};

const FLASHED: &str = "Flashed, and every byte read back";

fn real_board(change: impl FnOnce(&mut Setup)) -> Rig {
    let mut setup = Setup {
        kind: Kind::Real,
        model: FIRMWARE_MODEL,
        ..Setup::default()
    };
    change(&mut setup);
    Rig::new(Simulator::blank(setup))
}

fn connect(user: &mut User, rig: &Rig) {
    user.choose("Unit", "Another port…");
    user.fill("Port", &rig.port());
    user.press("Connect");
}

/// The rig's clock stands still unless it is run.
fn act(rig: &Rig, action: Action) {
    let unit = &mut rig.parts().unit;
    unit.apply(action);
    unit.run_until(unit.now_ms() + 500);
}

#[test]
fn only_a_flash_that_read_back_right_is_called_flashed() {
    let board = OnPty::new(UsartRom::new(Chip::in_service()));
    let mut user = User::at(Page::Firmware);
    user.sees("came with no firmware image");
    user.press("A serial adapter");
    user.fill("Port", &board.port);
    assert!(!user.can_press("Flash the board"));

    std::fs::write(user.path("flat.hex"), hex(&[pattern(BASE, 0x4010)])).unwrap();
    user.press("Choose a firmware file");
    user.choose_file("flat.hex");
    user.sees("would destroy the job");
    assert!(!user.can_press("Flash the board"));

    let own = user.path(format!("ch70-firmware-{FIRMWARE_VERSION}.hex"));
    std::fs::write(own, hex(&program(2000))).unwrap();
    user.press("Use ch70's own");
    board.rom().chip.bad_byte = Some(CODE + 5);
    user.press("Flash the board");
    user.sees("0x0800C005 reads back as");
    assert!(!user.can_see(FLASHED));

    board.rom().chip.bad_byte = None;
    // The loader is silent while it is held.
    let held = board.rom();
    user.press("Flash the board");
    assert!(user.is_held_up_closing());
    drop(held);
    user.sees(FLASHED);
    board.rom().chip.assert_holds(&program(2000));
    user.go_to(Page::BringUp);
    user.go_to(Page::Firmware);
    assert!(!user.can_see(FLASHED) && !user.can_see("reads back as"));
    assert!(!user.is_held_up_closing());
}

#[test]
fn older_firmware_is_pointed_out_and_the_unit_is_let_go_before_flashing() {
    let old = real_board(|it| it.capabilities = Capability::FIRST_RELEASE.into_iter().collect());
    let mut user = User::at(Page::Connect);
    let own = user.path(format!("ch70-firmware-{FIRMWARE_VERSION}.hex"));
    std::fs::write(own, hex(&program(4))).unwrap();
    connect(&mut user, &old);
    user.sees("firmware, 0.1.0, is older than ch70's");
    user.go_to(Page::BringUp);
    user.sees("The unit answers: To do");
    user.go_to(Page::Connect);
    user.press("Update the firmware");
    user.sees("Disconnect from the unit first");
    assert!(!user.can_press("Flash the board"));
    user.press("Disconnect from the unit");
    user.until("the button", |user| user.can_press("Flash the board"));
    user.press("A serial adapter");
    assert_eq!(user.value("Port"), old.port());
}

#[test]
fn bring_up_ticks_only_what_this_board_has_shown_or_the_builder_confirms() {
    let rig = real_board(|_| {});
    let mut user = User::at(Page::BringUp);
    user.sees("0 of 10 done");
    user.press("I measure 5 V");
    user.sees("First power: Confirmed");
    user.press("Next check");
    connect(&mut user, &rig);
    user.sees("The unit answers: Shown");
    user.sees("2 of 10 done");
    assert!(!user.can_see("is older than"));

    act(&rig, Action::Moored(false));
    user.sees("Moored switch: Shown");
    act(&rig, Action::Moored(true));
    act(&rig, Action::Channel(Channel::Busy));
    user.sees("Squelch line: Shown");
    act(&rig, Action::Channel(Channel::Unknown));
    user.sees("Squelch line: To do");
    act(&rig, Action::Channel(Channel::Free));

    user.press("Check 8");
    user.sees("Confirm the dummy load first");
    assert!(!user.can_press("Start 1300 Hz") && !user.can_press("Both tones gave"));
    user.press("Check 3");
    user.press("The radio is on a dummy load");
    user.press("Check 8");
    user.press("Start 1300 Hz");
    user.press("Both tones gave");
    user.press("Stop the tone");
    user.sees("No tone is on");
    user.sees("Deviation: Confirmed");

    user.press("Next check");
    user.press("With this trim");
    user.sees("Crystal trim: Confirmed");
    user.fill("Measured error", "42");
    user.key(eframe::egui::Key::Enter);
    user.press("Set the trim to -42 ppm");
    user.sees("Crystal trim: To do");
    user.sees("6 of 10 done");

    let other = real_board(|it| it.serial = "V-0002".into());
    user.press("Check 2");
    user.fill("Port", &other.port());
    user.press("Connect");
    user.sees("1 of 10 done");
}
