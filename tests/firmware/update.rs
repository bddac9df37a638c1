//! The real image, flashed by both loaders over a unit in service, and then booted.

use std::path::Path;
use std::process::Command;

use ch70::internal::io::flash::Image;
use ch70::internal::unit::logic::{Alarm, Input};
use ch70::internal::unit::protocol::FIRMWARE_VERSION;

use super::emulator::Emulator;
use crate::common::{Ran, run};
use crate::flash::by_usb;
use crate::flash::chip::Chip;
use crate::flash::dfu_rom::DfuRom;
use crate::flash::usart_rom::{OnPty, UsartRom};

#[test]
#[ignore = "needs Renode and a Cortex-M toolchain; scripts/test runs it"]
fn an_update_keeps_the_job_and_the_counts_that_the_first_release_stored() {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("packaging/firmware");
    let built = Ran::from(Command::new(script).output().unwrap());
    assert_eq!(built.code, Some(0), "{built:?}");
    let hex = Path::new(built.stdout.trim());
    assert!(hex.ends_with(format!("ch70-firmware-{FIRMWARE_VERSION}.hex")));
    let (elf, home) = (hex.with_extension("elf"), tempfile::tempdir().unwrap());

    let board = OnPty::new(UsartRom::new(Chip::in_service()));
    let flash = ["unit", "flash", "--port", &board.port, "--image"];
    for (cable_bytes, code) in [(50_000, 1), (usize::MAX, 0)] {
        board.rom().cable_bytes = cable_bytes;
        let ran = run(
            home.path(),
            &[&flash[..], &[elf.to_str().unwrap()]].concat(),
        );
        assert_eq!(ran.code, Some(code), "{ran:?}");
    }
    let chip = board.rom().chip.clone();
    chip.assert_unharmed();

    let mut by_dfu = DfuRom::new(Chip::in_service());
    by_usb(&mut by_dfu, &Image::open(hex).unwrap()).unwrap();
    assert!(by_dfu.chip.flash == chip.flash);

    let copy = home.path().join("flash.bin");
    std::fs::write(&copy, chip.flash).unwrap();
    is_the_same_unit(&Emulator::boot_with(&["--flash", copy.to_str().unwrap()]));
}

/// The figures are those that firmware 0.1.0 reported before its memory was copied.
fn is_the_same_unit(emulator: &Emulator) {
    let status = emulator.wait_for_status("the new firmware", |_| true);
    assert_eq!(
        (status.boot, status.armed, status.config_crc),
        (2, true, Some(0x6FCE_3A72))
    );
    let inputs = [1, 2].map(|number| *status.input(Input::new(number).unwrap()).unwrap());
    assert_eq!(
        inputs.map(|it| (it.alarm, it.calls_sent)),
        [(Alarm::Quiet, 0), (Alarm::Latched, 2)]
    );
    assert!(status.faults.is_empty() && emulator.keyings().is_empty());
    let job = emulator.ch70_unit(&["read"]);
    assert!(
        job.contains("Test boat") && job.contains("Galley smoke"),
        "{job}"
    );
    let log = emulator.ch70_unit(&["log"]);
    assert!(log.contains("call 2 of 5"), "{log}");
    let said = emulator.ch70_unit(&["status"]);
    assert!(said.contains(&FIRMWARE_VERSION.to_string()), "{said}");
}
