//! Positions, order, and independence from how the audio arrives.

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::dsc::frame::Frame;
use ch70::internal::signals::dsc::{Band, Modulation, Receiver, modulate};
use rand::{RngExt, SeedableRng};

use super::traffic::Random;
use super::{ALARM, ALERT, RATE, audio_of, decode_vhf, only, vhf};

#[test]
fn a_call_is_placed_to_a_fraction_of_a_bit_at_any_rate() {
    for hz in [8_000, 8_001, 11_025, 44_100, 48_000, 96_001, 192_000] {
        let rate = SampleRate::new(hz).unwrap();
        let call = modulate(vhf(&ALARM).bits(), Modulation::nominal(Band::Vhf), rate);
        let lead = rate.samples(0.123);
        let heard = only(Receiver::decode(
            rate,
            Some(Band::Vhf),
            &[vec![0.0; lead], call.clone()].concat(),
        ));
        let bit = f64::from(hz) / 1200.0;
        assert_eq!(
            (heard.frame(), heard.dot_bits),
            (Some(vhf(&ALARM)), 20),
            "{hz} Hz"
        );
        assert!(
            (heard.start_sample.abs_diff(lead as u64) as f64) < 0.2 * bit,
            "{hz} Hz: {}",
            heard.start_sample
        );
        assert!(
            (heard.end_sample.abs_diff((lead + call.len()) as u64) as f64) < 0.2 * bit,
            "{hz} Hz"
        );
        assert!(
            (heard.slot_samples(12).start - lead as f64 - 140.0 * bit).abs() < 0.1 * bit,
            "{hz} Hz"
        );
        assert!(
            heard.bits.iter().copied().eq(vhf(&ALARM).bits().skip(20)),
            "{hz} Hz"
        );
    }
}

#[test]
fn the_dots_are_counted_whichever_tone_they_end_on() {
    for (count, last_is_y) in [(0, false), (7, false), (20, true), (64, false), (200, true)] {
        let dots = (0..count)
            .rev()
            .map(|to_come| (to_come % 2 == 0) == last_is_y);
        let audio = [
            vec![0.0; 900],
            audio_of(dots.chain(vhf(&ALARM).bits().skip(20))),
        ]
        .concat();
        assert_eq!(only(decode_vhf(&audio)).dot_bits, count);
    }
}

#[test]
fn five_alerts_with_no_gap_are_five_calls() {
    for band in [Band::Vhf, Band::Hf] {
        let frame = Frame::new(band, &ALERT).unwrap();
        let audio = modulate(
            (0..5).flat_map(|_| frame.bits()),
            Modulation::nominal(band),
            RATE,
        );
        let heard = Receiver::decode(RATE, None, &audio);
        assert_eq!(
            heard.iter().map(|call| call.frame()).collect::<Vec<_>>(),
            vec![Some(frame.clone()); 5]
        );
        assert!(
            heard
                .iter()
                .all(|call| call.is_good() && call.dot_bits == u32::from(frame.dot_bits)),
            "{band:?}"
        );
    }
}

#[test]
fn a_call_that_talks_over_another_is_read() {
    let audio = [
        &audio_of(vhf(&ALERT).bits())[..2200],
        &audio_of(vhf(&ALARM).bits()),
    ]
    .concat();
    let heard = decode_vhf(&audio);
    assert_eq!(
        heard.iter().map(|call| call.is_good()).collect::<Vec<_>>(),
        [false, true]
    );
    assert_eq!(heard[1].frame(), Some(vhf(&ALARM)));
}

#[test]
fn calls_come_in_order_however_the_stream_is_cut() {
    let hf = modulate(
        Frame::new(Band::Hf, &ALERT).unwrap().bits(),
        Modulation::nominal(Band::Hf),
        RATE,
    );
    let audio = [
        audio_of(vhf(&ALARM).bits()),
        hf,
        audio_of(vhf(&ALERT).bits()),
    ]
    .concat();
    let whole = Receiver::decode(RATE, None, &audio);
    assert_eq!(
        whole.iter().map(|call| call.band).collect::<Vec<_>>(),
        [Band::Vhf, Band::Hf, Band::Vhf]
    );

    let (mut random, mut receiver, mut rest) = (
        Random::seed_from_u64(1),
        Receiver::new(RATE, None),
        &audio[..],
    );
    let mut pieces = Vec::new();
    while !rest.is_empty() {
        let piece;
        (piece, rest) = rest.split_at(random.random_range(0..700).min(rest.len()));
        pieces.extend(receiver.push(piece));
    }
    pieces.extend(receiver.finish());
    assert_eq!(pieces, whole);
}

#[test]
fn a_live_call_is_reported_within_half_a_second_of_its_end() {
    let audio = [audio_of(vhf(&ALARM).bits()), vec![0.0; RATE.samples(0.5)]].concat();
    assert!(only(Receiver::new(RATE, None).push(&audio)).is_good());
}

#[test]
fn the_level_of_the_audio_does_not_matter() {
    for gain in [1e-5, 30_000.0] {
        let audio: Vec<f32> = audio_of(vhf(&ALARM).bits())
            .iter()
            .map(|sample| sample * gain)
            .collect();
        assert!(only(decode_vhf(&audio)).is_good(), "{gain}");
    }
}

#[test]
fn stuck_phasing_is_reported_only_at_its_ends_and_the_call_after_it_is_good() {
    for (band, stuck_bits) in [(Band::Vhf, 120), (Band::Vhf, 180), (Band::Hf, 160)] {
        let frame = Frame::new(band, &ALERT).unwrap();
        let opening = || frame.bits().skip(frame.dot_bits.into());
        let stuck = (0..20).flat_map(|_| opening().take(stuck_bits));
        let audio = modulate(stuck.chain(opening()), Modulation::nominal(band), RATE);
        let heard = Receiver::decode(RATE, Some(band), &audio);
        let (last, earlier) = heard.split_last().unwrap();
        assert!(last.is_good(), "{band:?}, {stuck_bits} bits");
        assert_eq!(last.call.values().unwrap(), ALERT);
        assert!(earlier.len() <= 2 && earlier.iter().all(|it| !it.is_good()));
    }
}
