//! `ch70 unit flash`, through a real pseudo-terminal.

use std::fs;

use tempfile::{TempDir, tempdir};

use super::chip::{BASE, Chip};
use super::usart_rom::{Awaiting, OnPty, UsartRom};
use super::{CODE, hex, pattern, program};
use crate::common::{Ran, run, tool};
use ch70::internal::unit::protocol::FIRMWARE_VERSION;

const CODE_BYTES: u32 = 3001;

fn bench(change: impl FnOnce(&mut UsartRom)) -> (TempDir, OnPty) {
    let (home, mut rom) = (tempdir().unwrap(), UsartRom::new(Chip::in_service()));
    fs::write(home.path().join("new.hex"), hex(&program(CODE_BYTES))).unwrap();
    change(&mut rom);
    (home, OnPty::new(rom))
}

fn flash(home: &TempDir, board: &OnPty, more: &[&str]) -> Ran {
    let command = [&["unit", "flash", "--port", &board.port], more].concat();
    run(home.path(), &command)
}

#[track_caller]
fn assert_fails(ran: &Ran, code: i32, words: &str) {
    assert_eq!((ran.code, &*ran.stdout), (Some(code), ""), "{ran:?}");
    assert!(ran.stderr.contains(words), "{ran:?}");
}

#[test]
fn a_cable_pulled_within_a_write_is_status_1_and_running_again_finishes() {
    let (home, board) = bench(|rom| rom.cable_bytes = 1000);
    let ran = flash(&home, &board, &["--image", "new.hex"]);
    assert_fails(&ran, 1, "until you flash it again");
    assert!(matches!(board.rom().awaiting, Awaiting::Data(_)));

    board.rom().cable_bytes = usize::MAX;
    let ran = flash(&home, &board, &["--image", "new.hex"]);
    assert_eq!(ran.code, Some(0), "{ran:?}");
    assert!(ran.stdout.contains("verified: 3409 bytes"), "{ran:?}");
    assert!(ran.stderr.contains("% reading back"), "{ran:?}");
    board.rom().chip.assert_holds(&program(CODE_BYTES));
}

#[test]
fn a_wrong_byte_and_a_wrong_chip_are_status_1() {
    let (home, board) = bench(|rom| rom.chip.bad_byte = Some(CODE + 3000));
    let ran = flash(&home, &board, &["--image", "new.hex"]);
    assert_fails(&ran, 1, "the byte at 0x0800CBB8");

    let (home, board) = bench(|rom| rom.id = 0x423);
    let ran = flash(&home, &board, &["--image", "new.hex"]);
    assert_fails(&ran, 1, "its ID is 0x423");
    board.rom().chip.assert_untouched();
}

#[test]
fn a_bad_image_or_bad_usage_is_status_2_and_the_board_hears_nothing() {
    let (home, board) = bench(|_| {});
    fs::write(home.path().join("flat.hex"), hex(&[pattern(BASE, 0x4010)])).unwrap();
    for (more, words) in [
        (&["--image", "flat.hex"][..], "in the unit's memory"),
        (&["--image", "none.hex"], "no such file"),
        (&["--usb"], "cannot be used with"),
        (&[], "came with no firmware image"),
    ] {
        assert_fails(&flash(&home, &board, more), 2, words);
    }
    assert_fails(&run(home.path(), &["unit", "flash"]), 2, "--usb");
    assert_eq!(board.rom().awaiting, Awaiting::Speed);
}

#[test]
fn a_board_that_is_not_in_its_loader_gets_the_way_in() {
    let (home, board) = bench(|rom| rom.awaiting = Awaiting::Reset);
    let ran = flash(&home, &board, &["--image", "new.hex"]);
    assert_fails(&ran, 2, "hold BOOT0");
}

#[test]
fn the_image_is_found_where_each_package_puts_it() {
    let root = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let program_path = root.path().join("bin/ch70");
    fs::create_dir(root.path().join("bin")).unwrap();
    fs::hard_link(env!("CARGO_BIN_EXE_ch70"), &program_path).unwrap();
    for folder in ["bin", "share/ch70", "Resources", "home"] {
        let folder = root.path().join(folder);
        let path = folder.join(format!("ch70-firmware-{FIRMWARE_VERSION}.hex"));
        fs::create_dir_all(folder).unwrap();
        fs::write(&path, hex(&program(4))).unwrap();
        let board = OnPty::new(UsartRom::new(Chip::in_service()));
        let mut command = std::process::Command::new(&program_path);
        command.env("CH70_HOME", root.path().join("home"));
        command.args(["unit", "flash", "--port", &board.port]);
        let ran = Ran::from(command.output().unwrap());
        assert_eq!(ran.code, Some(0), "{path:?}: {ran:?}");
        board.rom().chip.assert_holds(&program(4));
        fs::remove_file(path).unwrap();
    }
}

/// So the model and ch70 don't merely share a misreading of AN3155.
#[test]
fn the_model_is_one_that_stm32flash_can_program() {
    let (home, board) = bench(|_| {});
    let part = pattern(CODE, 1000);
    fs::write(home.path().join("code.bin"), &part.1).unwrap();
    let mut command = tool("stm32flash");
    command.args(["-m", "8n1", "-w", "code.bin", "-v", "-S", "0x0800C000:1000"]);
    command.args(["-g", "0x08000000", &board.port]);
    let ran = Ran::from(command.current_dir(&home).output().unwrap());
    assert!(
        ran.code == Some(0) && ran.stdout.contains("F411"),
        "{ran:?}"
    );
    let chip = &board.rom().chip;
    chip.assert_holds(&[part]);
    assert_eq!((&chip.erased[..], chip.started_at), (&[3][..], Some(BASE)));
}
