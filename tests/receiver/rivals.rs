//! No wrong call from what isn't noise: slipped audio, flipped bits and second callers.

use ch70::internal::signals::dsc::frame::Block;
use ch70::internal::signals::dsc::{Band, Damage, HeardSymbol, Receiver, word};

use super::honesty::{DOT_BITS, copies, with_words};
use super::mishaps::{Aim, Mishap, Tally};
use super::{ALARM, ALERT, RATE, audio_of, decode_vhf, only, vhf};

fn sample_of(bit: f64) -> usize {
    RATE.samples((DOT_BITS as f64 + bit) / 1200.0)
}

/// A call less `bits` of audio from the start of a slot.
fn dropping(symbols: &[u8], slot: usize, bits: f64) -> Vec<f32> {
    let (mut audio, first_bit) = (audio_of(vhf(symbols).bits()), 10.0 * slot as f64);
    audio.drain(sample_of(first_bit)..sample_of(first_bit + bits));
    audio
}

/// A call with some bits flipped, each given by its slot and its place in the word.
fn flipping(symbols: &[u8], flips: &[(usize, usize)]) -> Vec<f32> {
    with_words(symbols, |slot, sent| {
        let here = flips.iter().filter(|flip| flip.0 == slot);
        here.fold(sent, |word, flip| word ^ 1 << flip.1)
    })
}

#[track_caller]
fn assert_damaged_or_as_sent(audio: &[f32], sent: &[u8]) {
    for heard in decode_vhf(audio).iter().filter(|heard| heard.is_good()) {
        assert_eq!(heard.call.values().unwrap(), sent);
    }
}

#[test]
fn no_mishap_gives_a_wrong_call_and_a_second_caller_is_read() {
    for mishap in Mishap::ALL {
        for (band, count) in [(Band::Vhf, 16), (Band::Hf, 1)] {
            let tally = mishap.tally(band, Aim::Worst, 25.0, 0..count);
            assert_eq!(tally.wrong, 0, "{mishap:?} on {band:?}");
            if mishap == Mishap::TakenOver {
                assert_eq!(tally.read, tally.sent, "{band:?}");
            }
        }
    }
}

#[test]
fn the_tally_counts_a_call_that_was_not_sent_as_wrong() {
    let trial = Mishap::Dropped.trial(Band::Vhf, Aim::Random, 25.0, 0);
    let mut tally = Tally::default();
    tally.add(&trial, &decode_vhf(&audio_of(vhf(&ALERT).bits())));
    assert_eq!((tally.read, tally.wrong, tally.other_valid), (0, 1, 0));
}

#[test]
fn shifted_words_that_resemble_an_end_and_a_check_are_neither() {
    let tally = Mishap::Repeated.tally(Band::Vhf, Aim::Random, 25.0, 6_010_686..6_010_687);
    assert_eq!((tally.read, tally.wrong), (0, 0));
}

#[test]
fn a_flawless_call_is_good_however_unusual_its_symbols() {
    let unusual = [
        120, 120, 0, 0, 0, 0, 1, 100, 0, 0, 0, 0, 1, 100, 126, 2, 67, 9, 45, 10, 81, 117,
    ];
    assert!(only(decode_vhf(&audio_of(vhf(&unusual).bits()))).is_good());
}

#[test]
fn a_lost_buffer_never_ends_an_alert_early() {
    for slot in (28..44).step_by(2) {
        assert_damaged_or_as_sent(&dropping(&ALERT, slot, 12.0), &ALERT);
    }
}

#[test]
fn a_run_of_fillers_that_lost_some_is_good_only_if_no_trace_is_left() {
    let damage = |slot, bits| only(decode_vhf(&dropping(&ALARM, slot, bits))).call.damage;
    // This is the shorter call, bit for bit.
    assert_eq!(damage(44, 40.0), None);
    // The clock steps, or a copy is left without its partner.
    assert_eq!(damage(44, 40.3), Some(Damage::Spliced));
    assert_eq!(damage(40, 80.0), Some(Damage::Spliced));
}

#[test]
fn a_stray_length_needs_every_copy_and_a_standard_one_does_not() {
    let short = [&ALARM[..15], &[127]].concat();
    for (symbols, damage) in [(&short[..], Some(Damage::Spliced)), (&ALARM[..], None)] {
        let heard = only(decode_vhf(&flipping(symbols, &[(copies(4)[1], 2)])));
        assert_eq!(heard.call.damage, damage);
    }
}

#[test]
fn the_halves_of_two_calls_are_not_one_call() {
    // Two symbols straddle the join, and the check holds whichever call's copies are taken.
    let mut other = ALARM;
    (other[9], other[10]) = (ALARM[9] ^ 5, ALARM[10] ^ 5);
    let [first, second] = [ALARM, other].map(|symbols| audio_of(vhf(&symbols).bits()));
    let join = sample_of(10.0 * HeardSymbol::call_dx_slot(11) as f64);
    assert!(!only(decode_vhf(&[&first[..join], &second[join..]].concat())).is_good());
}

#[test]
fn three_flipped_bits_do_not_move_a_ship() {
    let alert = [
        112, 112, 33, 87, 65, 43, 0, 101, 14, 73, 61, 22, 20, 14, 5, 100, 127,
    ];
    let flips = [(copies(15)[0], 2), (copies(12)[0], 6), (copies(12)[1], 2)];
    assert_damaged_or_as_sent(&flipping(&alert, &flips), &alert);
}

#[test]
fn a_call_with_a_whole_copy_of_each_symbol_is_read_through_flips() {
    let flips: Vec<_> = (2..10)
        .map(|place| (copies(place)[place % 2], place))
        .collect();
    let heard = only(decode_vhf(&flipping(&ALARM, &flips)));
    assert!(heard.is_good() && heard.frame() == Some(vhf(&ALARM)));
}

#[test]
fn spoiled_copies_at_the_end_or_side_by_side_are_not_taken_for_a_slip() {
    let [dx, rx] = [0, 1].map(|copy| move |place, bit| (copies(place)[copy], bit));
    for flips in [
        [rx(20, 0), rx(21, 3), rx(22, 1)],
        [rx(12, 0), dx(13, 3), dx(14, 1)],
    ] {
        let heard = only(decode_vhf(&flipping(&ALARM, &flips)));
        assert!(heard.is_good(), "{flips:?}: {:?}", heard.call.damage);
    }
}

#[test]
fn the_check_overrules_no_clean_copy_while_another_symbol_is_lost() {
    let audio = with_words(&ALARM, |slot, sent| match slot {
        _ if slot == copies(4)[0] => word::encode(77),
        _ if slot == copies(9)[0] => sent ^ 1 << 8,
        _ if slot == copies(9)[1] => sent ^ 1 << 9,
        _ if slot == copies(15)[1] => sent ^ 1 << 9,
        _ => sent,
    });
    assert!(!only(decode_vhf(&audio)).is_good());
}

#[test]
fn a_cut_off_call_keeps_its_identities_and_is_given_no_end() {
    let audio = audio_of(vhf(&ALARM).bits());
    let heard = only(decode_vhf(&audio[..sample_of(440.0)]));
    assert_eq!(heard.call.damage, Some(Damage::NoEnd));
    assert_eq!(heard.call.values().unwrap()[..13], ALARM[..13]);
}

#[test]
fn a_call_is_read_however_soon_it_talks_over_another() {
    let [first, second] = [&ALARM[..], &ALERT].map(|symbols| audio_of(vhf(symbols).bits()));
    for after_ms in (20..260).step_by(15) {
        let audio = [&first[..8 * after_ms], &second].concat();
        let heard = Receiver::decode(RATE, Some(Band::Vhf), &audio);
        let good: Vec<_> = heard.iter().filter(|call| call.is_good()).collect();
        assert!(
            matches!(good[..], [call] if call.frame() == Some(vhf(&ALERT))),
            "{after_ms} ms"
        );
    }
}

#[test]
fn one_garbled_format_specifier_spoils_only_an_alert() {
    for place in 0..2 {
        let garbled =
            |slot, sent| sent ^ (0b10_0110_1010 * u16::from(copies(place).contains(&slot)));
        let heard = only(decode_vhf(&with_words(&ALARM, garbled)));
        assert!(heard.is_good() && heard.frame() == Some(vhf(&ALARM)));
        assert!(!only(decode_vhf(&with_words(&ALERT, garbled))).is_good());
    }
}

#[test]
fn an_expansion_may_follow_the_check_with_no_gap() {
    let (alert, expansion) = (vhf(&ALERT), [100, 25, 0, 75, 0, 127]);
    // Sent as one block, whose check is then the expansion's own.
    let joined = vhf(&[&ALERT[..], &[alert.call.ecc], &expansion].concat());
    let heard = only(decode_vhf(&audio_of(joined.bits())));
    let mut expected = alert;
    expected.expansion = Some(Block::expansion(&expansion).unwrap());
    assert!(heard.is_good() && heard.frame() == Some(expected));
}
