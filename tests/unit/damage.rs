//! A memory that is damaged says so, and the unit goes on calling wherever that is safe.

use ch70::internal::unit::logic::Condition::Flooding;
use ch70::internal::unit::logic::{Config, Event, Fault, Lamp};
use ch70::internal::unit::protocol::Command::{Arm, Disarm, Write};
use ch70::internal::unit::simulator::Action::{PowerOffAfterBytes, PowerOn, Trip};
use ch70::internal::unit::simulator::MEMORY_BYTES;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::boat::{Boat, ONE, TWO, flooding};
use super::memory::{SAMPLE, reopened, sample_config};

const BANK_BYTES: usize = MEMORY_BYTES / 2;
const DAY_S: u32 = 86_400;

#[track_caller]
fn assert_fault_shows(boat: &mut Boat) {
    let fault = Event::Fault {
        fault: Fault::Memory,
        input: None,
    };
    assert!(boat.status().faults.contains(Fault::Memory) && !boat.status().is_ready());
    assert_eq!(boat.unit.lamp(), Lamp::Fault);
    assert!(boat.log().iter().any(|entry| entry.report.event == fault));
}

fn image(boat: &Boat) -> Vec<u8> {
    boat.unit.memory().image().to_vec()
}

fn last_place_of(image: &[u8], bytes: &[u8]) -> usize {
    image
        .windows(bytes.len())
        .rposition(|it| it == bytes)
        .unwrap()
}

#[test]
fn any_one_flipped_bit_leaves_the_job_the_counts_and_the_log() {
    let sound = &mut reopened(SAMPLE).unwrap();
    let (inputs, entries) = (sound.status().inputs, sound.log().len());
    // The live bank's records, each byte in turn with a different bit.
    let used = BANK_BYTES..=SAMPLE.iter().rposition(|&byte| byte != 0xFF).unwrap();
    for at in used {
        let mut image = SAMPLE.to_vec();
        image[at] ^= 1 << ((at + at / 8) % 8);
        let mut boat = reopened(&image).unwrap();
        let status = boat.status();
        assert_eq!(boat.unit.config(), Some(&sample_config()), "byte {at}");
        assert_eq!((status.armed, status.inputs), (true, inputs), "byte {at}");
        let is_shown = status.faults.contains(Fault::Memory);
        assert_eq!(
            boat.log().len(),
            entries + usize::from(is_shown),
            "byte {at}"
        );
        // Padding means nothing, and a last byte may have been cut off by the power.
        let is_at_an_end = SAMPLE[at] == 0xFF || SAMPLE[at + 1] == 0xFF || (at + 1) % 8 == 0;
        assert!(is_shown || is_at_an_end, "byte {at}");
    }
}

#[test]
fn a_flipped_bit_is_a_fault_until_the_job_is_written_and_the_unit_still_calls() {
    let mut image = image(&Boat::with([Flooding]));
    let at = last_place_of(&image, b"366123450");
    image[at] ^= 1;
    let boat = &mut reopened(&image).unwrap();
    assert_fault_shows(boat);
    assert_fault_shows(boat.restarts());
    let mut flooded = Boat::from(boat.unit.clone());
    assert_eq!(flooded.does(Trip(ONE)).at(3_600).numbers(), [1, 2, 3, 4, 5]);
    assert!(boat.told(Write(flooding())).status().is_ready());
    assert!(boat.restarts().status().is_ready());
}

#[test]
fn damage_under_a_running_unit_is_found_within_a_day_and_costs_nothing() {
    let mut called = Boat::with([Flooding]);
    let sound = image(called.does(Trip(ONE)).at(3_600));
    let end = sound.iter().rposition(|&byte| byte != 0xFF).unwrap() + 1;
    let recipient = last_place_of(&sound, b"366123450");
    let header = last_place_of(&sound, b"ch70") - 2;
    // Cells that lose their charge read as ones. The last two would pass for a power cut.
    for faded in [recipient..recipient + 9, header..header + 16, end - 4..end] {
        let boat = &mut Boat::from(called.unit.clone());
        for bit in (8 * faded.start..8 * faded.end).filter(|it| sound[it / 8] >> (it % 8) & 1 == 0)
        {
            boat.unit.flip_memory_bit(bit);
        }
        assert!(boat.at(DAY_S + 1).status().faults.contains(Fault::Memory));
        assert!(boat.restarts().status().faults.contains(Fault::Memory));
        assert_eq!(
            (boat.unit.config(), boat.status().armed),
            (Some(&flooding()), true)
        );
        assert_eq!(boat.input(ONE).calls_left(), 0);
    }
    assert!(!called.at(3 * DAY_S).status().faults.contains(Fault::Memory));
    assert_eq!(image(&called), sound);
}

#[test]
fn a_memory_of_noise_is_a_fault_and_is_not_armed() {
    let mut random = Pcg32::seed_from_u64(1);
    let noise = (0..MEMORY_BYTES).map(|_| random.random()).collect();
    for image in [noise, vec![0; MEMORY_BYTES]] {
        let boat = &mut reopened(&image).unwrap();
        assert_fault_shows(boat);
        assert!(!boat.restarts().status().armed);
        assert_fault_shows(boat);
        assert!(boat.told(Write(flooding())).status().is_ready());
    }
}

#[test]
fn a_lost_job_is_taken_from_the_other_bank_only_if_that_holds_the_same() {
    let spoiled = |boat: &Boat| {
        let mut image = image(boat);
        let live = (boat.unit.memory().erases() as usize + 1) % 2 * BANK_BYTES;
        let at = live + last_place_of(&image[live..][..BANK_BYTES], b"call_to=");
        image[at..at + 12].fill(0);
        reopened(&image).unwrap()
    };
    let other_recipient = Config {
        call_to: "366000002".parse().unwrap(),
        ..flooding()
    };
    let mut boat = Boat::armed(&other_recipient);
    boat.told(Write(flooding()));
    let lost = &mut spoiled(&boat);
    assert_eq!((lost.unit.config(), lost.status().armed), (None, false));
    assert_fault_shows(lost);

    let erases = boat.unit.memory().erases();
    while boat.unit.memory().erases() == erases {
        boat.told(Disarm).told(Arm);
    }
    let saved = &mut spoiled(&boat);
    assert_eq!(
        (saved.unit.config(), saved.status().armed),
        (Some(&flooding()), true)
    );
    assert_fault_shows(saved);
}

#[test]
fn a_lost_job_leaves_the_counts() {
    let mut image = SAMPLE.to_vec();
    let at = last_place_of(&image, b"366123450");
    image[at..at + 9].fill(b'1');
    let boat = &mut reopened(&image).unwrap();
    assert_fault_shows(boat);
    boat.does(Trip(TWO)).told(Write(sample_config()));
    assert_eq!(boat.input(TWO).calls_sent, 2);
}

#[test]
fn a_spoiled_header_does_not_bring_back_the_job_before() {
    let mut boat = Boat::armed(&sample_config());
    let mut image = image(boat.told(Write(flooding())));
    image[..12].fill(0);
    let boat = &mut reopened(&image).unwrap();
    assert_eq!(
        (boat.unit.config(), boat.status().armed),
        (Some(&flooding()), true)
    );
    assert_fault_shows(boat);
}

#[test]
fn a_lost_count_or_arming_is_made_up_from_the_log() {
    let with_last_ledger_spoiled = |boat: &Boat| {
        let mut image = image(boat);
        let at = last_place_of(&image, b"L\x46");
        image[at + 2..at + 12].fill(0x55);
        reopened(&image).unwrap()
    };
    let armed = &mut with_last_ledger_spoiled(Boat::with([Flooding]).told(Disarm).told(Arm));
    assert!(armed.status().armed);
    assert_fault_shows(armed);
    let called = with_last_ledger_spoiled(Boat::with([Flooding]).does(Trip(ONE)).at(60));
    assert_eq!(called.input(ONE).calls_left(), 3);
}

#[test]
fn power_cuts_in_a_row_are_no_damage() {
    for bytes in 0..140 {
        let mut boat = Boat::with([Flooding]);
        boat.does(PowerOffAfterBytes(bytes));
        _ = boat.unit.command(Disarm);
        for more in [9, 70, 30] {
            boat.does(PowerOffAfterBytes(more)).does(PowerOn);
        }
        let status = boat.restarts().restarts().at(2 * DAY_S).status();
        assert!(status.faults.is_empty(), "cut after {bytes} bytes");
    }
}
