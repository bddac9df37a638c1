//! The beacon receiver's figures, on signals from the formulas in `tests/beacon/sender.rs`.
//!
//! `cargo bench --bench beacon -- [sensitivity] [audio] [wrong] [noise] [accuracy]` runs those, or all.

#[path = "../tests/beacon/sender.rs"]
#[allow(dead_code)]
mod sender;

use ch70::internal::dsp::iq::{Coverage, Mode, RATE, Tuner};
use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::dsp::{Samples, Stream};
use ch70::internal::signals::beacon::{AudioReceiver, Beacon, Burst, FrameSync, IqReceiver, View};
use ch70::internal::signals::rf::RfCalibration;
use ch70::internal::signals::{Analyzer, Options};
use num_complex::Complex32;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;
use sender::{Capture, Edge, SELF_TEST, Sender, discriminator, loudspeaker, random_message};

pub fn main() {
    let named: Vec<String> = std::env::args()
        .skip(1)
        .filter(|it| !it.starts_with('-'))
        .collect();
    let sections: [(&str, fn()); 5] = [
        ("sensitivity", sensitivity),
        ("audio", audio),
        ("wrong", wrong),
        ("noise", noise),
        ("accuracy", accuracy),
    ];
    for (name, section) in sections {
        if named.is_empty() || named.iter().any(|it| it == name) {
            section();
        }
    }
}

#[derive(Default)]
struct Tally {
    sent: u32,
    /// Every bit right and called good; and the ID right, whatever it was called.
    whole: u32,
    identity: u32,
    /// Anything that was given as sure, and wasn't sent.
    wrong: u32,
}

impl Tally {
    fn add(&mut self, hex: &str, heard: &[Burst]) {
        let sent = sender::bits_of(hex);
        self.sent += 1;
        for burst in heard {
            let read = burst.message.map(|it| it.frame(burst.sync).split_off(24));
            let is_right = burst.sync == FrameSync::SelfTest
                && read
                    .as_ref()
                    .is_none_or(|it| sent.starts_with(it) && (!burst.is_good() || *it == sent));
            if !is_right {
                println!(
                    "{hex} was misread: {}",
                    burst.clone().into_message(RATE).json()
                );
            }
            self.wrong += u32::from(!is_right);
            self.identity += u32::from(is_right && read.is_some());
            self.whole += u32::from(is_right && burst.is_good());
        }
    }

    fn percent(&self, count: u32) -> f64 {
        100.0 * f64::from(count) / f64::from(self.sent)
    }
}

/// A random message, with the bit rate 0.75 % off either way, and any edge that T.001 allows.
fn random_sender(random: &mut Pcg64Mcg, is_long: bool) -> (String, Sender) {
    let hex = random_message(random, is_long);
    let sender = Sender {
        bit_rate: if random.random() { 403.0 } else { 397.0 },
        rise_s: random.random_range(50e-6..250e-6),
        ..Sender::new(SELF_TEST, &hex)
    };
    (hex, sender)
}

/// About 1 kHz off tune either way, at a random place in the detector's frames.
fn random_capture(random: &mut Pcg64Mcg, rate_hz: f64, cn0_dbhz: f64) -> Capture {
    let offset_hz = random.random_range(990.0..1010.0) * if random.random() { 1.0 } else { -1.0 };
    Capture {
        margins_s: [random.random_range(0.2..0.25), 0.12],
        ..Capture::at(rate_hz, offset_hz, cn0_dbhz, random.random())
    }
}

fn iq_receiver(rate_hz: f64) -> IqReceiver {
    let view = View {
        rate_hz,
        seen_hz: -0.4 * rate_hz..0.4 * rate_hz,
        spike_hz: rate_hz,
        channel_hz: None,
    };
    IqReceiver::new(view, false)
}

fn from_iq(random: &mut Pcg64Mcg, rate_hz: f64, cn0_dbhz: f64, is_long: bool, tally: &mut Tally) {
    let (hex, sender) = random_sender(random, is_long);
    let mut receiver = iq_receiver(rate_hz);
    let mut heard = receiver.push(&sender.iq(random_capture(random, rate_hz, cn0_dbhz)));
    heard.extend(receiver.finish());
    tally.add(
        &hex,
        &heard.into_iter().map(|it| it.burst).collect::<Vec<_>>(),
    );
}

fn sensitivity() {
    println!("From IQ at 16 kS/s, 500 bursts each: % read");
    println!("dB-Hz   long  its ID   short  its ID  wrong");
    let mut random = Pcg64Mcg::seed_from_u64(1);
    for cn0_dbhz in [29, 30, 31, 32, 33, 34, 35, 36, 38, 50, 80] {
        let [long, short] = [true, false].map(|is_long| {
            let mut tally = Tally::default();
            (0..500).for_each(|_| from_iq(&mut random, 16e3, cn0_dbhz.into(), is_long, &mut tally));
            tally
        });
        print_row(cn0_dbhz, [&long, &short]);
    }
}

fn print_row(cn0_dbhz: i32, tallies: [&Tally; 2]) {
    print!("{cn0_dbhz:5}");
    for it in tallies {
        print!(
            " {:6.1}  {:6.1} ",
            it.percent(it.whole),
            it.percent(it.identity)
        );
    }
    println!("{:6}", tallies[0].wrong + tallies[1].wrong);
}

fn audio() {
    println!("Through an FM receiver, 200 bursts each, half of them long: % read");
    println!("dB-Hz  discr. its ID speaker  its ID  wrong");
    let mut random = Pcg64Mcg::seed_from_u64(2);
    for cn0_dbhz in [42, 44, 46, 48, 50, 56, 80] {
        let mut tallies = [Tally::default(), Tally::default()];
        for index in 0..200 {
            let (hex, sender) = random_sender(&mut random, index % 2 == 0);
            let spikes =
                discriminator(&sender.iq(random_capture(&mut random, 48e3, cn0_dbhz.into())));
            let polarity = if random.random() { 1.0 } else { -1.0 };
            for (audio, tally) in [spikes.clone(), loudspeaker(&spikes)]
                .iter()
                .zip(&mut tallies)
            {
                let mut receiver = AudioReceiver::new(RATE);
                let mut heard =
                    receiver.push(&audio.iter().map(|it| polarity * it).collect::<Vec<f32>>());
                heard.extend(receiver.finish());
                tally.add(
                    &hex,
                    &heard.into_iter().map(|it| it.burst).collect::<Vec<_>>(),
                );
            }
        }
        print_row(cn0_dbhz, [&tallies[0], &tallies[1]]);
    }
}

/// Nine in ten are at the levels where errors are made.
fn wrong() {
    let (mut random, mut tally) = (Pcg64Mcg::seed_from_u64(3), Tally::default());
    for index in 0..100_000 {
        let cn0_dbhz = random.random_range(if index % 20 < 18 {
            26.0..37.0
        } else {
            37.0..80.0
        });
        from_iq(&mut random, 8e3, cn0_dbhz, index % 2 == 0, &mut tally);
    }
    let Tally {
        sent,
        whole,
        identity,
        wrong,
    } = tally;
    println!(
        "{sent} bursts at 26 to 80 dB-Hz: {whole} read whole, {identity} identified, {wrong} wrong"
    );
}

fn noise() {
    const SECONDS: u32 = 36_000;
    let mut random = Pcg64Mcg::seed_from_u64(4);
    let mut draw = || 0.1 * random.sample::<f32, _>(StandardNormal);
    let (mut receiver, mut count) = (iq_receiver(32e3), 0);
    for _ in 0..SECONDS {
        let second: Vec<_> = (0..32_000)
            .map(|_| Complex32::new(draw(), draw()))
            .collect();
        count += receiver.push(&second).len();
    }
    println!("10 h of noise in IQ at 32 kS/s: {count} bursts");

    // Every other second is de-emphasized, which looks far more like a preamble.
    let mut receiver = AudioReceiver::new(SampleRate::new(8000).unwrap());
    let (mut level, mut count) = (0.0, 0);
    for second in 0..SECONDS {
        let mut sample = |_| {
            level = [0.0, 0.8][second as usize % 2] * level + draw();
            level
        };
        count += receiver
            .push(&(0..8000).map(&mut sample).collect::<Vec<f32>>())
            .len();
    }
    println!("10 h of noise in audio: {count} bursts");
}

fn accuracy() {
    const NAMES: [&str; 9] = [
        "bit_rate",
        "carrier_ms",
        "burst_ms",
        "frequency_error_hz",
        "phase_deviation_rad",
        "positive_deviation_rad",
        "rise_time_us",
        "fall_time_us",
        "symmetry",
    ];
    const COUNT: u32 = 90;
    let mut random = Pcg64Mcg::seed_from_u64(5);
    for cn0_dbhz in [70.0, 55.0, 45.0] {
        let mut errors = NAMES.map(|_| Vec::new());
        for index in 0..COUNT as usize {
            let (deviation, tilt) = (
                random.random_range(0.8..1.4),
                random.random_range(-0.05..0.05),
            );
            let sender = Sender {
                bit_rate: random.random_range(392.0..408.0),
                carrier_s: random.random_range(0.14..0.18),
                peaks_rad: [tilt + deviation, tilt - deviation],
                edge: [Edge::Linear, Edge::Tanh, Edge::Exponential][index % 3],
                rise_s: random.random_range(40e-6..300e-6),
                stretch_s: random.random_range(-90e-6..90e-6),
                ramp_s: random.random_range(0.0002..0.005),
                ..random_sender(&mut random, index % 2 == 0).1
            };
            let error_hz = random.random_range(-1400.0..1400.0);
            let truths = [
                sender.bit_rate,
                1e3 * sender.carrier_s,
                1e3 * sender.length_s(),
                error_hz,
                deviation,
                sender.peaks_rad[0],
                1e6 * sender.rise_s,
                1e6 * sender.rise_s,
                2.0 * sender.bit_rate * sender.stretch_s.abs(),
            ];
            let capture = Capture::at(250e3, error_hz - 23e3, cn0_dbhz, random.random());
            for found in measure(&sender.iq(capture)) {
                for ((name, truth), errors) in NAMES.iter().zip(truths).zip(&mut errors) {
                    let estimate = found.reading(name).map(|it| it.estimate);
                    errors.extend(estimate.map(|it| ((it.value - truth).abs(), it.uncertainty)));
                }
            }
        }
        println!(
            "{COUNT} bursts at {cn0_dbhz} dB-Hz: measured, median error, median uncertainty, truths outside it"
        );
        for (name, errors) in NAMES.iter().zip(errors) {
            let outside = errors.iter().filter(|(error, doubt)| error > doubt).count();
            let (mut errors, mut doubts): (Vec<f64>, Vec<f64>) = errors.into_iter().unzip();
            errors.sort_by(f64::total_cmp);
            doubts.sort_by(f64::total_cmp);
            let (count, middle) = (errors.len(), errors.len() / 2);
            println!(
                "  {name:24}{count:4}{:10.4}{:10.4}{outside:4}",
                errors[middle], doubts[middle]
            );
        }
    }
}

/// Of a capture at 250 kS/s that is centered on 406.06 MHz.
fn measure(iq: &[Complex32]) -> Vec<ch70::internal::signals::Measurement> {
    let coverage = Coverage {
        rate_hz: 250e3,
        center_hz: Some(406.06e6),
    };
    let tuning = coverage.tuned_to(406.037e6, Mode::Fm).unwrap();
    let mut options = Options::default();
    (options.rf.calibration, options.clock) =
        (Some(RfCalibration::EXACT), RfCalibration::EXACT.as_clock());
    let mut analyzer = Analyzer::of_signals(&[&Beacon], Stream::Iq(tuning), options);
    let found = analyzer.push(Samples::Iq(&Tuner::new(tuning).push(iq, 0)));
    [found, analyzer.finish()].concat()
}
