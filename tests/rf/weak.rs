//! VHF calls under the discriminator's threshold. The benchmark `weak_calls` draws the curves.

use ch70::internal::dsp::iq::{RATE, Tuner};
use ch70::internal::signals::dsc::frame::Frame;
use ch70::internal::signals::dsc::{Band, Damage, Receiver};
use rand::SeedableRng;

use super::air::{Air, CHANNEL_70_HZ};
use super::sender::{Sender, calls_in, score};
use super::support::{fm, test_call};
use crate::receiver::traffic::{Random, random_call};

const NOMINAL: Sender = Sender::with_index(2.0);

/// Calls from these times and offsets, with the carrier 3 dB under the noise in 16 kHz.
fn under_noise(length_s: f64, calls: &[(f64, f64, &Frame)]) -> Air {
    let add = |air: Air, &(start_s, hz, frame): &(f64, f64, &Frame)| {
        let (length_s, wave) = NOMINAL.send(frame);
        air.with(start_s..start_s + length_s, hz, -14.0, wave)
    };
    let empty = Air::new(48_000.0, CHANNEL_70_HZ, 0.0, length_s);
    calls.iter().fold(empty, add).noise(11.0, 1)
}

#[test]
fn calls_that_the_discriminator_loses_are_read_from_any_transmitter() {
    let mut random = Random::seed_from_u64(1);
    let fast = Sender {
        baud: 1203.0,
        ..NOMINAL
    };
    for (sender, over_noise_db) in [
        (NOMINAL, -4.0),
        (Sender::with_index(1.5), -4.0),
        (Sender::with_index(2.4), -3.0),
        (fast.rough(), -3.0),
        (Sender::flat(3400.0), -2.0),
    ] {
        let frame = random_call(Band::Vhf, &mut random);
        let air = sender.weakly(&frame, over_noise_db, &mut random);
        let heard = calls_in(&air, 4000);
        assert_eq!((score(&heard, &frame), heard.len()), ((true, 0), 1));

        let blocks = air.blocks(Tuner::new(air.tuning), 4000);
        let audio: Vec<f32> = blocks.into_iter().flat_map(|it| it.audio).collect();
        let plain = Receiver::decode(RATE, Some(Band::Vhf), &audio);
        assert_eq!(score(&plain, &frame), (false, 0));
    }
}

#[test]
fn weak_calls_come_once_each_in_order_and_in_place_however_the_stream_is_cut() {
    let mut random = Random::seed_from_u64(2);
    let frames = [(); 2].map(|()| random_call(Band::Vhf, &mut random));
    let (length_s, strong) = NOMINAL.send(&test_call());
    let air = under_noise(
        2.7,
        &[(0.2, 2900.0, &frames[0]), (1.1, -1700.0, &frames[1])],
    );
    let air = air
        .with(2.1..2.1 + length_s, 0.0, 3.0, strong)
        .dc_spike(-20.0);
    let heard = calls_in(&air, 777);
    let sent = [(&frames[0], 0.2), (&frames[1], 1.1), (&test_call(), 2.1)];
    assert_eq!(heard.len(), sent.len());
    for (call, (frame, start_s)) in heard.iter().zip(sent) {
        assert!(call.is_good() && call.call.values().unwrap() == frame.call.symbols());
        let phasing_s = call.phasing_sample / 48_000.0;
        assert!(
            (phasing_s - start_s - 20.0 / 1200.0).abs() < 5e-4,
            "{phasing_s}"
        );
    }
    assert_eq!(calls_in(&air, 100_000), heard);
}

#[test]
fn senders_on_different_frequencies_are_read_with_no_pause_between_them() {
    let frame = test_call();
    let calls =
        [(0.1, -2500.0), (0.64, 1800.0), (1.18, 1860.0)].map(|(at_s, hz)| (at_s, hz, &frame));
    let heard = calls_in(&under_noise(1.8, &calls), 4000);
    assert_eq!(
        heard.iter().map(|it| it.is_good()).collect::<Vec<_>>(),
        [true; 3]
    );
}

#[test]
fn a_weak_call_with_a_wrong_check_is_not_made_good() {
    let mut frame = test_call();
    frame.call.ecc ^= 5;
    let heard = calls_in(&under_noise(0.9, &[(0.2, 500.0, &frame)]), 4000);
    let [call] = heard.try_into().unwrap();
    assert!(matches!(
        call.call.damage,
        Some(Damage::WrongErrorCheck { .. })
    ));
}

/// From the audio alone the first is another call, and good; the second has a wrong check.
#[test]
fn bits_that_the_demodulator_swaps_are_caught_in_the_iq() {
    for seed in [62, 184] {
        let mut random = Random::seed_from_u64(seed);
        let frame = random_call(Band::Vhf, &mut random);
        let air = Sender::flat(4200.0).weakly(&frame, -4.5, &mut random);
        let [call] = calls_in(&air, 4096).try_into().unwrap();
        assert!(!call.is_read(), "{seed}");
    }
}

#[test]
fn noise_and_a_weak_tone_give_no_call() {
    let air = under_noise(1.2, &[]).with(0.4..1.0, 0.0, -12.0, fm(1700.0, 3400.0));
    assert_eq!(calls_in(&air, 4000), []);
}
