//! The RF figures and weak calls: `cargo bench --bench rf -- [PART]... [TRIALS]`.
//!
//! The parts are `cost`, `accuracy`, `weak`, `crowded` and `wrong`; with none named, all run. Every run is seeded.

#[path = "../tests/rf/air.rs"]
#[allow(dead_code)]
mod air;
#[path = "../tests/rf/sender.rs"]
mod sender;
#[path = "../tests/rf/support.rs"]
#[allow(dead_code)]
mod support;
#[path = "../tests/receiver/traffic.rs"]
#[allow(dead_code)]
mod traffic;

use std::collections::BTreeMap;
use std::time::Instant;

use ch70::internal::dsp::iq::{IqBlock, RATE, Tuner};
use ch70::internal::dsp::{Losses, Samples, Stream};
use ch70::internal::signals::dsc::{Band, Dsc, Receiver};
use ch70::internal::signals::rf::RfMeter;
use ch70::internal::signals::{Decoders, Measurement};
use rand::{RngExt, SeedableRng};

use air::{Air, CHANNEL_70_HZ};
use sender::{Sender, calls_in, score};
use support::*;
use traffic::{Random, random_call};

const NOMINAL: Sender = Sender::with_index(2.0);
const SENDERS: [(&str, Sender); 8] = [
    ("Index 2", NOMINAL),
    ("Index 1.5", Sender::with_index(1.5)),
    ("Index 2.5", Sender::with_index(2.5)),
    ("Index 2, filtered, with drift and hum", NOMINAL.rough()),
    (
        "Index 2, baud 0.3 % off",
        Sender {
            baud: 1203.6,
            ..NOMINAL
        },
    ),
    ("No pre-emphasis, 2.6 kHz", Sender::flat(2600.0)),
    ("No pre-emphasis, 3.4 kHz", Sender::flat(3400.0)),
    ("No pre-emphasis, 4.2 kHz", Sender::flat(4200.0)),
];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let trials = arguments.iter().find_map(|it| it.parse().ok());
    let parts = [
        ("cost", cost as fn(u64), 300),
        ("accuracy", accuracy, 100),
        ("weak", weak, 50),
        ("crowded", crowded, 100),
        ("wrong", wrong, 1000),
    ];
    let is_named = |name: &str| arguments.iter().any(|it| it == name);
    let runs_all = !parts.iter().any(|part| is_named(part.0));
    for (name, run, usual_trials) in parts {
        if runs_all || is_named(name) {
            run(trials.unwrap_or(usual_trials));
        }
    }
}

/// Tones and calls at random, in 8 bits with the carrier 50 dB over the noise in 16 kHz.
fn accuracy(trials: u64) {
    let mut worst: BTreeMap<(&str, &str), (f64, u32, u32)> = BTreeMap::new();
    let mut note = |found: &Measurement, name, truth: f64, unit| {
        let found = found.figure(name);
        let error = (found.value - truth).abs();
        let (most, outside, count) = worst.entry((name, unit)).or_default();
        *most = most.max(if unit == "%" {
            100.0 * error / truth
        } else {
            error
        });
        (*outside, *count) = (*outside + u32::from(error > found.uncertainty), *count + 1);
    };
    let mut random = Random::seed_from_u64(1);
    for seed in 0..trials {
        let mut pick = |low: f64, high: f64| random.random_range(low..high);
        let (tone_hz, deviation_hz) = (pick(300.0, 3000.0), pick(1000.0, 7000.0));
        let (error_hz, start_s, length_s) = (pick(-3e3, 3e3), pick(0.05, 0.1), pick(0.3, 0.6));
        let (spur_hz, spur_db, index) = (pick(-48e3, -30e3), pick(-42.0, -28.0), pick(1.5, 2.5));
        let air = |channel_hz| Air::new(250_000.0, channel_hz, 30_000.0, 0.8);

        let on_s = start_s..start_s + length_s;
        let tone = air(CHANNEL_16_HZ)
            .with(on_s.clone(), error_hz, 0.0, fm(tone_hz, deviation_hz))
            .with(on_s, spur_hz, spur_db, carrier);
        let found = measure(&tone.noise(50.0, seed), calibrated());
        let mut lines = fm_lines(tone_hz, deviation_hz);
        lines.push((spur_hz - error_hz, 10f64.powf(spur_db / 10.0)));
        lines.sort_by(|a, b| a.0.total_cmp(&b.0));
        note(&found, FREQUENCY, error_hz, "Hz");
        note(&found, DEVIATION, deviation_hz, "%");
        note(&found, BANDWIDTH, occupied_hz(&lines), "%");
        note(&found, MASK, vhf_margin_db(&lines, error_hz), "dB");
        note(&found, TIME, length_s, "s");

        let (length_s, wave) = Sender::with_index(index).send(&test_call());
        let call = air(CHANNEL_70_HZ).with(start_s..start_s + length_s, error_hz, 0.0, wave);
        let found = measure(&call.noise(50.0, seed), calibrated());
        note(&found, FREQUENCY, error_hz, "Hz");
        note(&found, DEVIATION, 2100.0 * index, "%");
        note(&found, INDEX, index, "%");
    }
    for ((name, unit), (most, outside, count)) in worst {
        println!(
            "{name}: worst error {most:.3} {unit}; {outside} of {count} outside the uncertainty"
        );
    }
}

/// Per cent read by ch70, and in brackets by the discriminator alone.
fn weak(trials: u64) {
    const OVER_NOISE_DB: [f64; 5] = [-6.0, -5.0, -4.0, -2.0, 1.0];
    println!("Carrier over the noise in 16 kHz: {OVER_NOISE_DB:?} dB; {trials} calls a point");
    let (mut random, mut wrong) = (Random::seed_from_u64(2), 0);
    for (name, sender) in SENDERS {
        let cells = OVER_NOISE_DB.map(|db| {
            let mut read = [0; 2];
            for _ in 0..trials {
                let frame = random_call(Band::Vhf, &mut random);
                let air = sender.weakly(&frame, db, &mut random);
                let (is_read, others) = score(&calls_in(&air, 4096), &frame);
                read[0] += u64::from(is_read);
                wrong += others;
                if db > 0.0 {
                    let blocks = air.blocks(Tuner::new(air.tuning), 4096).into_iter();
                    let audio: Vec<f32> = blocks.flat_map(|block| block.audio).collect();
                    let plain = Receiver::decode(RATE, Some(Band::Vhf), &audio);
                    read[1] += u64::from(score(&plain, &frame).0);
                }
            }
            let [ours, plain] = read.map(|count| 100 * count / trials);
            if db > 0.0 {
                format!("{ours} ({plain})")
            } else {
                ours.to_string()
            }
        });
        println!("| {name} | {} |", cells.join(" | "));
    }
    println!("Wrong and good: {wrong}");
}

/// One long capture for each level, in which a call from another sender follows within 0.3 s.
fn crowded(trials: u64) {
    let mut random = Random::seed_from_u64(4);
    for db in [-4.0, 1.0] {
        let frames: Vec<_> = (0..trials)
            .map(|_| random_call(Band::Vhf, &mut random))
            .collect();
        let (mut air, mut at_s) = (Air::new(48_000.0, CHANNEL_70_HZ, 0.0, trials as f64), 0.0);
        for frame in &frames {
            let (length_s, wave) = NOMINAL.send(frame);
            at_s += length_s + random.random_range(0.0..0.3);
            air = air.with(
                at_s - length_s..at_s,
                random.random_range(-3e3..3e3),
                -14.0,
                wave,
            );
        }
        let heard = calls_in(&air.noise(db + 14.0, 1), 4096);
        let read = frames.iter().filter(|frame| score(&heard, frame).0).count();
        let good = heard.iter().filter(|call| call.is_good()).count();
        println!(
            "Crowded, at {db} dB: {read} of {trials} read, in {} lines, of which {good} good",
            heard.len()
        );
    }
}

/// Where about half are read, which is where a wrong one is likeliest.
fn wrong(trials: u64) {
    let (mut random, mut read, mut wrong) = (Random::seed_from_u64(3), 0, 0);
    for (_, sender) in SENDERS.into_iter().cycle().take(trials as usize) {
        let frame = random_call(Band::Vhf, &mut random);
        let air = sender.weakly(&frame, random.random_range(-8.0..-4.0), &mut random);
        let (is_read, others) = score(&calls_in(&air, 4096), &frame);
        (read, wrong) = (read + u32::from(is_read), wrong + others);
    }
    println!("{trials} calls from -8 to -4 dB: {read} read, {wrong} wrong and good");
}

/// Of the decoder and of the meter, after the tuner.
fn cost(seconds: u64) {
    let air = || Air::new(192_000.0, CHANNEL_70_HZ, 22_000.0, 2.0);
    let (length_s, _) = NOMINAL.send(&test_call());
    let call = |db| air().with(0.5..0.5 + length_s, 0.0, db, NOMINAL.send(&test_call()).1);
    let tone = |db| air().with(0.0..2.0, 0.0, db, fm(1000.0, 4000.0));
    let repeated = |blocks: &[IqBlock], seconds: u64, take: &mut dyn FnMut(&IqBlock)| {
        let started = Instant::now();
        (0..seconds / 2).for_each(|_| blocks.iter().for_each(&mut *take));
        1e3 * started.elapsed().as_secs_f64() / seconds as f64
    };

    let held = tone(0.0).noise(50.0, 1);
    let blocks = held.blocks(Tuner::new(held.tuning).with_wide(), 8192);
    let (mut meter, losses) = (RfMeter::new(held.tuning, calibrated()), Losses::default());
    let ms = repeated(&blocks, seconds, &mut |block| {
        drop(meter.take(block, &losses))
    });
    let length_s = meter.finish(&losses).map(|it| it.figure(TIME).value);
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    println!(
        "Measuring one transmission of {:.3} s: {ms:.1} ms a second; peak memory {}",
        length_s.unwrap_or(0.0),
        peak.map_or("not known here", str::trim)
    );

    for (name, air) in [
        ("an empty channel", air()),
        ("a strong call every 2 s", call(0.0)),
        ("a call at -4 dB every 2 s", call(-24.0)),
        ("a strong tone", tone(0.0)),
        ("a tone at 0 dB, which is the worst case", tone(-20.0)),
    ] {
        let air = air.noise(20.0, 2);
        let blocks = air.blocks(Tuner::new(air.tuning), 8192);
        let mut decoders = Decoders::new(&[Dsc::on(Some(Band::Vhf))], Stream::Iq(air.tuning));
        let mut receiver = Receiver::new(RATE, Some(Band::Vhf));
        let ours = repeated(&blocks, 40, &mut |it| {
            drop(decoders.push([Samples::Iq(it)]))
        });
        let plain = repeated(&blocks, 40, &mut |it| drop(receiver.push(&it.audio)));
        println!(
            "Decoding {name}: {ours:.2} ms a second; the discriminator's audio alone, {plain:.2}"
        );
    }
}
