//! The receivers, on bursts from formulas: what they must read, and what they must not call good.

use ch70::internal::dsp::iq::{RATE, Tuner};
use ch70::internal::dsp::{Samples, Stream, noise};
use ch70::internal::signals::beacon::{Beacon, Burst, FrameSync};
use ch70::internal::signals::{Decoders, Signal};
use num_complex::Complex32;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::sender::{Capture, LIVE, SELF_TEST, Sender, discriminator, loudspeaker, random_message};
use super::support::{SHORT, SHORT_ID, heard, heard_in_audio, hexes, long, only, tuning};

fn strong(sender: &Sender) -> Vec<Complex32> {
    sender.iq(Capture::at(16e3, 1000.0, 60.0, 1))
}

fn read_of_twenty(cn0_dbhz: f64, is_long: bool) -> usize {
    let mut random = Pcg64Mcg::seed_from_u64(cn0_dbhz as u64);
    let is_read = |&seed: &u64| {
        let hex = random_message(&mut random, is_long);
        let sender = Sender {
            bit_rate: [397.0, 403.0][seed as usize % 2],
            ..Sender::new(SELF_TEST, &hex)
        };
        let read = hexes(&heard(
            &sender.iq(Capture::at(16e3, -1000.0, cn0_dbhz, seed)),
        ));
        assert!(read.is_empty() || read == [hex]);
        !read.is_empty()
    };
    (0..20).filter(is_read).count()
}

#[test]
fn weak_bursts_off_tune_and_off_rate_are_read_and_weaker_ones_are_not_misread() {
    assert!(read_of_twenty(33.0, true) >= 18);
    assert!(read_of_twenty(36.0, false) >= 17);
    assert!(read_of_twenty(28.0, true) <= 2);
}

#[test]
fn random_bits_after_a_sync_are_never_called_good() {
    let mut random = Pcg64Mcg::seed_from_u64(7);
    for round in 0..40 {
        let mut sender = Sender::new(SELF_TEST, &long());
        let (first, status) = [(25, "damaged"), (106, "partial")][round % 2];
        sender.bits[first..].fill_with(|| random.random());
        assert_eq!(only(heard(&strong(&sender))).status(), status);
    }
}

#[test]
fn one_plain_error_is_corrected_and_told_and_several_are_not_trusted() {
    let mut sender = Sender::new(SELF_TEST, SHORT);
    sender.bits[59] ^= true;
    let burst = only(heard(&strong(&sender)));
    assert_eq!(
        (burst.corrected.clone(), hexes(&[burst])),
        (vec![60], vec![SHORT.to_owned()])
    );
    sender.bits[70] ^= true;
    assert_eq!(only(heard(&strong(&sender))).message, None);
}

#[test]
fn faded_bits_are_restored_by_the_codes_but_an_unprotected_one_is_left_in_doubt() {
    let faded = |numbers: &[usize]| {
        let mut iq = strong(&Sender::new(SELF_TEST, SHORT));
        for number in numbers {
            let first = (16e3 * 0.41) as usize + 40 * (number - 1);
            iq[first - 2..first + 42].fill(Complex32::ZERO);
        }
        only(heard(&iq))
    };
    assert_eq!(hexes(&[faded(&[30, 41, 52, 63, 90])]), [SHORT]);
    let burst = faded(&[108]);
    assert_eq!((burst.status(), &burst.unsure[..]), ("partial", &[108][..]));
    let line = burst.into_message(RATE).json();
    assert!(line["hex"].is_null() && line["automatic"].is_null() && line["id"] == SHORT_ID);
}

#[test]
fn a_long_message_may_stop_at_bit_112_only_in_a_self_test() {
    let cut = &long()[..22];
    assert_eq!(hexes(&heard(&strong(&Sender::new(SELF_TEST, cut)))), [cut]);
    assert_eq!(
        only(heard(&strong(&Sender::new(LIVE, cut)))).status(),
        "partial"
    );
    let audio = discriminator(&Sender::new(SELF_TEST, cut).iq(Capture::at(48e3, 0.0, 65.0, 1)));
    assert_eq!(hexes(&heard_in_audio(RATE, &audio)), [cut]);
    // A recording that ends there says nothing of where the burst did.
    let whole = strong(&Sender::new(SELF_TEST, &long()));
    assert_eq!(
        only(heard(&whole[..(16e3 * 0.695) as usize])).status(),
        "partial"
    );
}

#[test]
fn audio_is_read_from_a_discriminator_or_a_loudspeaker_either_way_up() {
    let sender = Sender {
        bit_rate: 396.0,
        ..Sender::new(LIVE, &long())
    };
    let spikes = discriminator(&sender.iq(Capture::at(48e3, 2000.0, 54.0, 3)));
    for audio in [loudspeaker(&spikes), spikes] {
        for gain in [1.0, -0.01] {
            let audio: Vec<f32> = audio.iter().map(|it| gain * it).collect();
            let burst = only(heard_in_audio(RATE, &audio));
            assert_eq!(
                (burst.sync, burst.is_inverted),
                (FrameSync::Live, gain < 0.0)
            );
            assert_eq!(hexes(&[burst]), [long()]);
        }
    }
}

#[test]
fn noise_tones_and_a_bare_carrier_give_nothing() {
    let mut audio: Vec<f32> = (0..144_000)
        .map(|it| 0.3 * (it as f32 / 19.0986).sin())
        .collect();
    audio[..48_000].fill(f32::NAN);
    noise::add(&mut audio[96_000..], 0.2, 1);
    assert_eq!(heard_in_audio(RATE, &audio), []);
    let keyed = |time_s: f64| (f64::from(time_s % 1.0 > 0.5), 0.0);
    assert_eq!(heard(&Capture::at(16e3, 500.0, 50.0, 1).of(5.0, keyed)), []);
}

#[test]
fn two_beacons_at_once_are_each_read_once_beside_a_dc_spike_and_a_mirror_image() {
    let tuning = tuning(125e3, 406.04e6);
    let near = Sender::new(SELF_TEST, &long()).iq(Capture::at(125e3, 36e3, 75.0, 1));
    let far = Capture::at(125e3, 700.0, 90.0, 2);
    let far = Sender::new(LIVE, SHORT).iq(Capture {
        margins_s: [0.3, 0.18],
        ..far
    });
    let mixed = |(near, far): (&Complex32, Complex32)| near + 0.03 * near.conj() + 0.04 * far + 0.1;
    let iq: Vec<Complex32> = near.iter().zip(far).map(mixed).collect();
    let read = |block_len: usize| -> Vec<Burst> {
        let (mut tuner, mut found) = (Tuner::new(tuning), Vec::new());
        let mut decoders = Decoders::new(&[&Beacon], Stream::Iq(tuning));
        for block in iq.chunks(block_len) {
            found.extend(decoders.push([Samples::Iq(&tuner.push(block, 0))]));
        }
        found.extend(decoders.finish());
        found
            .iter()
            .map(|it| it.message.beacon().unwrap().clone())
            .collect()
    };
    let bursts = read(2500);
    assert_eq!(
        (bursts.len(), hexes(&bursts)),
        (2, vec![long(), SHORT.into()])
    );
    for (burst, hz) in bursts.iter().zip([406_076e3, 406_040.7e3]) {
        assert!((burst.carrier.unwrap().frequency_hz.unwrap() - hz).abs() < 2.0);
    }
    assert_eq!(read(77_777), bursts);
}

#[test]
fn a_logged_burst_comes_back_whole_and_a_tampered_one_not_at_all() {
    let message = only(heard(&strong(&Sender::new(SELF_TEST, SHORT)))).into_message(RATE);
    let saved = message.saved().unwrap();
    assert_eq!(Beacon.restored(&saved), Some(message));
    assert_eq!(Beacon.restored(&saved.replace("56E6", "56E7")), None);
    assert_eq!(
        Beacon.restored(&saved.replace("\"bit_count\":112", "\"bit_count\":999")),
        None
    );
    let sample = Beacon
        .restored(include_str!("../samples/burst-1.json"))
        .unwrap();
    assert_eq!(sample.json()["hex"], SHORT);
}
