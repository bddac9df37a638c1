//! Both loaders, in no real time.

use ch70::internal::io::flash::{Image, LoaderError, UsartLoader};
use ch70::internal::service::Stop;
use ch70::internal::service::flash::{FlashError, FlashFault, Flashed, Stage, flash_with};

use super::chip::{BASE, Chip};
use super::dfu_rom::DfuRom;
use super::usart_rom::{Awaiting, UsartRom};
use super::{CODE, by_serial, by_usb, image, pattern, program};

const STARTED: Result<Flashed, FlashError> = Ok(Flashed { is_started: true });

fn by_each_cable(chip: &Chip, image: &Image) -> [(Result<Flashed, FlashError>, Chip); 2] {
    let (mut serial, mut usb) = (UsartRom::new(chip.clone()), DfuRom::new(chip.clone()));
    let results = (by_serial(&mut serial, image), by_usb(&mut usb, image));
    if results == (STARTED, STARTED) {
        assert_eq!((serial.nacks, usb.stalls), (0, 0));
    }
    [(results.0, serial.chip), (results.1, usb.chip)]
}

fn is_wrong_chip(result: &Result<Flashed, FlashError>) -> bool {
    matches!(
        result,
        Err(FlashError::NotBegun(FlashFault::Loader(
            LoaderError::WrongChip(_)
        )))
    )
}

#[test]
fn just_the_images_sectors_are_erased_and_the_vector_table_goes_first_and_comes_last() {
    for (parts, sectors) in [
        (program(1), &[0, 3][..]),
        (program(80 * 1024), &[0, 3, 4]),
        (program(80 * 1024 + 1), &[0, 3, 4, 5]),
        (
            vec![pattern(BASE, 0x4000), pattern(0x0807_FFFD, 3)],
            &[0, 7],
        ),
    ] {
        for (result, chip) in by_each_cable(&Chip::in_service(), &image(&parts)) {
            assert_eq!(result, STARTED);
            chip.assert_holds(&parts);
            assert_eq!(chip.erased, sectors);
            assert_eq!(chip.written.last(), Some(&BASE));
            assert_eq!(chip.started_at, Some(BASE));
        }
    }
}

#[test]
fn a_wrong_byte_anywhere_is_named_and_leaves_nothing_to_start() {
    for address in [BASE, BASE + 407, CODE, CODE + 2047, CODE + 4998] {
        let mut bad = Chip::in_service();
        bad.bad_byte = Some(address);
        for (result, chip) in by_each_cable(&bad, &image(&program(4999))) {
            let Err(FlashError::Unfinished(FlashFault::Mismatch { address: at, .. })) = result
            else {
                panic!("{address:#X}: {result:?}");
            };
            assert_eq!(at, address);
            assert!(!chip.would_start() && chip.started_at.is_none());
            chip.assert_unharmed();
        }
    }
}

#[test]
fn a_protected_chip_is_never_called_flashed_and_never_unprotected() {
    let (mut unreadable, mut unwritable) = (Chip::in_service(), Chip::in_service());
    (unreadable.is_read_protected, unwritable.is_write_protected) = (true, true);
    for (result, chip) in by_each_cable(&unreadable, &image(&program(300))) {
        assert_eq!(
            result,
            Err(FlashError::NotBegun(LoaderError::Protected.into()))
        );
        chip.assert_untouched();
        chip.assert_unharmed();
    }
    for (result, _) in by_each_cable(&unwritable, &image(&program(300))) {
        assert!(result.unwrap_err().to_string().contains("write-protected"));
    }
}

#[test]
fn another_chip_is_refused_before_anything_is_erased() {
    let firmware = image(&program(300));
    let mut f401 = UsartRom::new(Chip::in_service());
    f401.id = 0x433;
    assert!(is_wrong_chip(&by_serial(&mut f401, &firmware)));
    f401.chip.assert_untouched();

    let others: [fn(&mut DfuRom); 4] = [
        |f401ce| f401ce.loader_id = 0xD1,
        |f401cc| f401cc.names[0] = "@Internal Flash  /0x08000000/04*016Kg,01*064Kg,01*128Kg".into(),
        |f722| f722.names[1] = "@Option Bytes  /0x1FFF0000/01*032 e".into(),
        |nameless| nameless.names.clear(),
    ];
    for change in others {
        let mut rom = DfuRom::new(Chip::in_service());
        change(&mut rom);
        assert!(is_wrong_chip(&by_usb(&mut rom, &firmware)));
        rom.chip.assert_untouched();
    }

    let mut half = Chip::in_service();
    half.flash.truncate(256 * 1024);
    let large = image(&[pattern(BASE, 8), pattern(0x0804_0000, 4)]);
    for (result, chip) in by_each_cable(&half, &large) {
        assert!(is_wrong_chip(&result), "{result:?}");
        chip.assert_untouched();
    }
}

/// An interrupted chip holds its old program, or the whole new one, or starts none.
#[track_caller]
fn assert_safe(chip: &Chip, result: &Result<Flashed, FlashError>, parts: &[(u32, Vec<u8>)]) {
    chip.assert_unharmed();
    match result {
        Ok(_) => chip.assert_holds(parts),
        Err(FlashError::NotBegun(_)) => chip.assert_untouched(),
        Err(_) if chip.would_start() && !chip.erased.is_empty() => chip.assert_holds(parts),
        Err(_) => {}
    }
}

#[test]
fn after_a_serial_cable_is_pulled_at_any_byte_running_again_finishes() {
    // The second part ends where the unit's memory begins, so that any overrun would reach it.
    let parts = vec![
        pattern(BASE, 8),
        pattern(BASE + 0x3FFC, 4),
        pattern(CODE, 4),
    ];
    let (firmware, fresh) = (image(&parts), UsartRom::new(Chip::in_service()));
    let mut resets = 0;
    for cable_bytes in 0.. {
        let mut rom = fresh.clone();
        rom.cable_bytes = cable_bytes;
        let first = by_serial(&mut rom, &firmware);
        assert_safe(&rom.chip, &first, &parts);
        if rom.chip.started_at.is_some() {
            assert!(cable_bytes > 6 * 256);
            break;
        }
        rom.cable_bytes = usize::MAX;
        let awaits_erase_count = rom.awaiting == Awaiting::Sectors && rom.part.is_empty();
        let mut second = by_serial(&mut rom, &firmware);
        if awaits_erase_count {
            // The sync byte is then the start of a huge count, and the message asks for a reset.
            assert!(second.unwrap_err().to_string().contains("tap NRST"));
            (rom, resets) = (UsartRom::new(rom.chip), resets + 1);
            second = by_serial(&mut rom, &firmware);
        }
        assert_eq!(second, STARTED, "cut after {cable_bytes} bytes");
        rom.chip.assert_holds(&parts);
    }
    assert_eq!(resets, 4, "before and after the ACK of each of two erases");
}

#[test]
fn after_usb_is_cut_at_any_request_running_again_finishes_with_or_without_power() {
    let parts = program(2049);
    let (firmware, fresh) = (image(&parts), DfuRom::new(Chip::in_service()));
    for steps in 0.. {
        let mut rom = fresh.clone();
        rom.steps_left = steps;
        let first = by_usb(&mut rom, &firmware);
        assert_safe(&rom.chip, &first, &parts);
        let mut restarted = DfuRom::new(rom.chip.clone());
        assert_eq!(by_usb(&mut restarted, &firmware), STARTED);
        restarted.chip.assert_holds(&parts);
        if first.is_ok() {
            assert!(steps > 40);
            break;
        }
        rom.steps_left = usize::MAX;
        assert_eq!(by_usb(&mut rom, &firmware), STARTED, "cut after {steps}");
        rom.chip.assert_holds(&parts);
    }
}

#[test]
fn progress_only_rises_and_a_stop_leaves_the_loader_between_commands() {
    let (firmware, mut rom) = (image(&program(3000)), UsartRom::new(Chip::in_service()));
    let (stop, mut loader) = (Stop::default(), UsartLoader::connect(&mut rom).unwrap());
    let stopped = flash_with(&mut loader, &firmware, &stop, |progress| {
        if progress.stage == Stage::ReadingBack {
            stop.set();
        }
    });
    assert_eq!(stopped, Err(FlashError::Unfinished(FlashFault::Stopped)));
    assert!(rom.awaiting == Awaiting::Command && !rom.chip.would_start());

    let (mut seen, mut loader) = (Vec::new(), UsartLoader::connect(&mut rom).unwrap());
    let result = flash_with(&mut loader, &firmware, &Stop::default(), |it| seen.push(it));
    assert_eq!(result, STARTED);
    assert!(seen.windows(2).all(|it| it[0].fraction < it[1].fraction));
    assert!((0.9..1.0).contains(&seen.last().unwrap().fraction));
}
