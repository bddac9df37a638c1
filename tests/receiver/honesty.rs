//! The receiver shows what was sent, and invents nothing.

use ch70::internal::signals::dsc::frame::{Block, RX_DELAY_SLOTS};
use ch70::internal::signals::dsc::{Band, Damage, HeardSymbol, Receiver, Source, word};
use rand::{RngExt, SeedableRng};

use super::air::Sender;
use super::cases::RATE_HZ;
use super::traffic::{Random, random_call, random_expansion};
use super::{ALARM, ALERT, RATE, audio_of, decode_vhf, only, vhf};

pub const DOT_BITS: usize = 20;

/// A call whose words in some slots are replaced.
pub fn with_words(symbols: &[u8], replaced: impl Fn(usize, u16) -> u16) -> Vec<f32> {
    let frame = vhf(symbols);
    let words = frame
        .slots()
        .enumerate()
        .flat_map(|(slot, symbol)| word::bits(replaced(slot, word::encode(symbol))));
    audio_of(frame.bits().take(DOT_BITS).chain(words))
}

pub fn copies(index: usize) -> [usize; 2] {
    [
        HeardSymbol::call_dx_slot(index),
        HeardSymbol::call_dx_slot(index) + RX_DELAY_SLOTS,
    ]
}

fn mute_slots(audio: &mut [f32], slots: impl IntoIterator<Item = usize>) {
    let sample = |slot: usize| RATE.samples((DOT_BITS + 10 * slot) as f64 / 1200.0);
    slots
        .into_iter()
        .for_each(|slot| audio[sample(slot)..sample(slot + 1)].fill(0.0));
}

#[test]
fn a_wrong_error_check_is_shown_as_sent_at_12_db() {
    for seed in 0..60 {
        let mut random = Random::seed_from_u64(seed);
        let band = if seed < 54 { Band::Vhf } else { Band::Hf };
        let mut frame = random_call(band, &mut random);
        let computed = frame.call.ecc;
        // Two neighbouring bits are the easiest error to mend by mistake.
        frame.call.ecc ^= if seed % 2 == 0 {
            3 << (seed / 2 % 6)
        } else {
            random.random_range(1..128)
        };
        let air = Sender::within_tolerance(band, &mut random)
            .send(&frame, RATE_HZ, &mut random)
            .noise(12.0, &mut random);
        let heard = only(Receiver::decode(RATE, Some(band), &air.audio()));
        assert_eq!(heard.call.values().unwrap(), frame.call.symbols());
        assert_eq!(
            heard.call.damage,
            Some(Damage::WrongErrorCheck {
                received: frame.call.ecc,
                computed
            })
        );
    }
}

#[test]
fn noise_tones_and_random_words_hold_no_call() {
    let mut random = Random::seed_from_u64(7);
    let noise: Vec<f32> = (0..20 * RATE_HZ)
        .map(|_| random.random_range(-0.5..0.5))
        .collect();
    let words: Vec<u16> = (0..600)
        .map(|_| word::encode(random.random_range(0..128)))
        .collect();
    let signals = [
        noise,
        vec![0.0; 16_000],
        vec![f32::NAN; 16_000],
        audio_of((0..3000).map(|_| true)),
        audio_of((0..3000).map(|bit| bit % 2 == 0)),
        audio_of((0..3000).map(|bit| bit / 300 % 2 == 0)),
        audio_of((0..300).flat_map(|_| word::bits(word::encode(125)))),
        audio_of((0..300).flat_map(|_| word::bits(word::encode(120)))),
        audio_of(words.into_iter().flat_map(word::bits)),
    ];
    for (index, signal) in signals.iter().enumerate() {
        assert_eq!(Receiver::decode(RATE, None, signal), [], "signal {index}");
    }
}

#[test]
fn each_symbol_names_the_copy_that_supplied_it() {
    let mut audio = audio_of(vhf(&ALARM).bits());
    mute_slots(&mut audio, [copies(3)[0], copies(9)[1]]);
    let heard = only(decode_vhf(&audio));
    assert_eq!(
        (heard.call.values().unwrap(), heard.call.damage),
        (ALARM.to_vec(), None)
    );
    assert_eq!(
        [2, 3, 9].map(|index| heard.call.symbols[index].source),
        [Source::Both, Source::Rx, Source::Dx]
    );
}

#[test]
fn copies_that_differ_are_settled_by_the_error_check() {
    for slot in [2, 4, 15, 22].into_iter().flat_map(copies) {
        let heard = only(decode_vhf(&with_words(&ALARM, |at, sent| {
            if at == slot { word::encode(77) } else { sent }
        })));
        assert_eq!(
            (heard.call.values().unwrap(), heard.call.damage),
            (ALARM.to_vec(), None)
        );
    }
}

#[test]
fn a_symbol_lost_or_sent_invalid_in_both_copies_is_not_filled_in() {
    for index in [4, 10, 16] {
        let mut lost = audio_of(vhf(&ALARM).bits());
        mute_slots(&mut lost, copies(index));
        let invalid = with_words(&ALARM, |slot, sent| {
            sent ^ u16::from(copies(index).contains(&slot)) << 2
        });
        for audio in [lost, invalid] {
            let heard = only(decode_vhf(&audio));
            assert_eq!(heard.call.damage, Some(Damage::Unreadable { count: 1 }));
            let values: Vec<Option<u8>> = heard
                .call
                .symbols
                .iter()
                .map(|symbol| symbol.value)
                .collect();
            let expected: Vec<Option<u8>> = (0..ALARM.len())
                .map(|place| (place != index).then_some(ALARM[place]))
                .collect();
            assert_eq!(values, expected);
        }
    }
}

#[test]
fn an_alert_needs_both_format_specifiers_and_other_calls_one() {
    for (symbols, damage) in [
        (&ALERT[..], Some(Damage::FormatUnconfirmed)),
        (&ALARM[..], None),
    ] {
        let mut audio = audio_of(vhf(symbols).bits());
        mute_slots(&mut audio, copies(0));
        assert_eq!(only(decode_vhf(&audio)).call.damage, damage);
    }
}

#[test]
fn format_specifiers_that_differ_are_shown_as_sent() {
    for (symbols, first, second) in [
        (&ALARM[..], 112, 120),
        (&ALARM[..], 120, 112),
        (&ALERT[..], 120, 112),
    ] {
        let sent = [&[first, second], &symbols[2..]].concat();
        let heard = only(decode_vhf(&audio_of(vhf(&sent).bits())));
        assert_eq!(
            (heard.call.values().unwrap(), heard.call.damage),
            (sent, Some(Damage::FormatUnconfirmed))
        );
    }
}

#[test]
fn a_call_cut_off_anywhere_before_its_check_is_never_good() {
    let audio = audio_of(vhf(&ALARM).bits());
    for slots in (20..=56).step_by(3) {
        let heard = only(decode_vhf(
            &audio[..RATE.samples((DOT_BITS + 10 * slots) as f64 / 1200.0)],
        ));
        assert!(!heard.is_good(), "{slots} slots");
        for (symbol, sent) in heard.call.symbols.iter().zip(ALARM) {
            assert!(
                symbol.value.is_none_or(|value| value == sent),
                "{slots} slots: {heard:?}"
            );
        }
    }
}

#[test]
fn a_call_ends_at_its_end_although_its_expansion_also_sums_to_zero() {
    for seed in 0..20 {
        let mut random = Random::seed_from_u64(seed);
        let mut frame = random_call(Band::Vhf, &mut random);
        frame.expansion = Some(random_expansion(&frame, &mut random));
        let air = Sender::within_tolerance(Band::Vhf, &mut random)
            .send(&frame, RATE_HZ, &mut random)
            .noise(7.0, &mut random);
        assert_eq!(only(decode_vhf(&air.audio())).frame(), Some(frame));
    }
}

#[test]
fn a_stray_symbol_after_the_end_is_no_expansion() {
    let stray = [100, 126]
        .into_iter()
        .flat_map(|symbol| word::bits(word::encode(symbol)));
    let heard = only(decode_vhf(&audio_of(vhf(&ALARM).bits().chain(stray))));
    assert_eq!(heard.frame(), Some(vhf(&ALARM)));
}

#[test]
fn a_calls_own_late_echo_is_no_expansion() {
    let call = audio_of(vhf(&ALARM).bits());
    for delay_ms in (50..400).step_by(50) {
        let mut audio = [call.clone(), vec![0.0; 8 * delay_ms]].concat();
        audio[8 * delay_ms..]
            .iter_mut()
            .zip(&call)
            .for_each(|(sample, early)| *sample += 0.1 * early);
        assert_eq!(
            only(decode_vhf(&audio)).frame(),
            Some(vhf(&ALARM)),
            "{delay_ms} ms"
        );
    }
}

#[test]
fn calls_outside_the_tables_read_as_sent() {
    let acs = [
        120, 120, 0, 36, 61, 23, 40, 106, 33, 87, 65, 43, 0, 109, 122, 8, 41, 45, 8, 41, 45, 117,
    ];
    let longest: Vec<u8> = [123, 123].into_iter().chain(0..61).chain([122]).collect();
    let mut frames = [
        &[120, 120, 127][..],
        &[77, 77, 1, 2, 3, 125, 111, 117],
        &acs,
        &longest,
        &ALERT,
    ]
    .map(vhf);
    frames[4].expansion = Some(
        Block::expansion(&[
            104, 29, 15, 11, 41, 25, 30, 30, 15, 28, 102, 1, 20, 103, 27, 5, 106, 0, 4, 127,
        ])
        .unwrap(),
    );
    for frame in frames {
        let heard = only(decode_vhf(&audio_of(frame.bits())));
        assert_eq!((heard.frame(), heard.call.damage), (Some(frame), None));
    }
}

#[test]
fn an_error_check_that_looks_like_an_end_is_no_trouble() {
    for wanted in [117, 122, 127] {
        let mut symbols = ALARM;
        symbols[3] ^= vhf(&ALARM).call.ecc ^ wanted;
        let heard = only(decode_vhf(&audio_of(vhf(&symbols).bits())));
        assert_eq!(
            (heard.frame(), heard.call.ecc.value),
            (Some(vhf(&symbols)), Some(wanted))
        );
    }
}

#[test]
fn three_phasing_characters_or_none_at_all_are_enough() {
    let mut random = Random::seed_from_u64(3);
    let garbage: Vec<u16> = (0..12).map(|_| random.random_range(0..1024)).collect();
    let few = with_words(&ALARM, |slot, sent| {
        if slot < 12 && slot != 7 {
            garbage[slot]
        } else {
            sent
        }
    });
    let late = audio_of(vhf(&ALARM).bits().skip(DOT_BITS + 160));
    for audio in [few, late] {
        let heard = only(decode_vhf(&audio));
        assert_eq!(
            (heard.call.values().unwrap(), heard.call.damage),
            (ALARM.to_vec(), None)
        );
    }
}
