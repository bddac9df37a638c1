//! The receiver's figures: `cargo bench --bench receiver -- [PART]... [CALLS]`.
//!
//! With no part named it runs `curve`, `impairments` and `speed`. `false-calls`, `mishaps` and
//! `memory` take minutes, and `iq` one. `knee` is the curve from 1 to 5 dB, and `speed` fails if it misses a row.
//! CALLS is for each row of `mishaps`. Every run is seeded. The thresholds were set on seeds from 50,000,000 up.

#[path = "../../tests/receiver/air.rs"]
mod air;
#[path = "../../tests/receiver/cases.rs"]
mod cases;
#[cfg(unix)]
mod iq;
#[cfg(unix)]
mod memory;
#[path = "../../tests/receiver/mishaps.rs"]
mod mishaps;
mod plot;
#[cfg(unix)]
#[path = "../process/mod.rs"]
mod process;
#[cfg(unix)]
mod speed;
#[path = "../../tests/receiver/traffic.rs"]
mod traffic;

use std::ops::{Range, RangeInclusive};
use std::process::ExitCode;

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::dsc::frame::Frame;
use ch70::internal::signals::dsc::{Band, ConventionalReceiver, Receiver};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use air::{Air, Sender};
use cases::{IMPAIRMENTS, RATE_HZ, Score, score};
use mishaps::{Aim, Mishap};
use traffic::{Random, random_expansion};

const CALLS_A_POINT: u64 = 500;

fn main() -> ExitCode {
    let mut is_reached = true;
    let (counts, named): (Vec<String>, Vec<String>) = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .partition(|argument| argument.parse::<u64>().is_ok());
    let calls_a_row = counts.first().and_then(|count| count.parse().ok());
    let usual = ["curve", "impairments", "speed"].map(String::from).to_vec();
    for part in if named.is_empty() { usual } else { named } {
        match part.as_str() {
            "curve" => curve(0..=14),
            "knee" => curve(1..=5),
            "impairments" => impairments(),
            "false-calls" => false_calls(),
            "mishaps" => mishaps(calls_a_row.unwrap_or(20_000)),
            #[cfg(unix)]
            "speed" => is_reached &= speed::speed(),
            #[cfg(unix)]
            "memory" => memory::memory(),
            #[cfg(unix)]
            "iq" => iq::speed_and_memory(),
            other => eprintln!(
                "no part named {other} here: use curve, knee, impairments, false-calls, mishaps, speed, memory or iq"
            ),
        }
    }
    ExitCode::from(u8::from(!is_reached))
}

fn percent(score: &Score) -> f64 {
    100.0 * f64::from(score.read) / f64::from(score.sent)
}

fn ours(band: Band, seeds: Range<u64>, path: impl Fn(Sender, &Frame, &mut Random) -> Air) -> Score {
    score(band, seeds, path, |rate, audio| {
        Receiver::decode(rate, Some(band), audio)
    })
}

fn conventional(
    band: Band,
    seeds: Range<u64>,
    path: impl Fn(Sender, &Frame, &mut Random) -> Air,
) -> Score {
    score(band, seeds, path, |rate, audio| {
        ConventionalReceiver::decode(rate, band, audio)
    })
}

fn white_noise(eb_n0_db: f64) -> impl Fn(Sender, &Frame, &mut Random) -> Air + Copy {
    move |sender, frame, random| sender.send(frame, RATE_HZ, random).noise(eb_n0_db, random)
}

fn curve(points_db: RangeInclusive<u64>) {
    println!(
        "| Band | Eb/N0, dB | Read, % | Wrong | Conventional: read, % | Wrong |\n|---|--:|--:|--:|--:|--:|"
    );
    let mut lines = Vec::new();
    for band in [Band::Vhf, Band::Hf] {
        let (mut our_points, mut conventional_points) = (Vec::new(), Vec::new());
        for eb_n0_db in points_db.clone() {
            let (seeds, db) = (
                eb_n0_db * CALLS_A_POINT..(eb_n0_db + 1) * CALLS_A_POINT,
                eb_n0_db as f64,
            );
            let (a, b) = (
                ours(band, seeds.clone(), white_noise(db)),
                conventional(band, seeds, white_noise(db)),
            );
            println!(
                "| {band:?} | {db} | {:.1} | {} | {:.1} | {} |",
                percent(&a),
                a.wrong,
                percent(&b),
                b.wrong
            );
            our_points.push((db, percent(&a)));
            conventional_points.push((db, percent(&b)));
        }
        lines.push(plot::Line {
            band,
            is_ours: true,
            points: our_points,
        });
        lines.push(plot::Line {
            band,
            is_ours: false,
            points: conventional_points,
        });
    }
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("sensitivity.svg");
    std::fs::write(&path, plot::svg(&lines)).expect("the target folder is writable");
    println!("\nThe plot is in {}.\n", path.display());
}

fn impairments() {
    println!("| Band | Case | Read, % | Wrong | Conventional: read, % |\n|---|---|--:|--:|--:|");
    for &(name, band, path) in IMPAIRMENTS {
        let seeds = 1_000_000
            ..1_000_000
                + if band == Band::Vhf {
                    CALLS_A_POINT
                } else {
                    200
                };
        let (a, b) = (
            ours(band, seeds.clone(), path),
            conventional(band, seeds, path),
        );
        println!(
            "| {band:?} | {name} | {:.1} | {} | {:.1} |",
            percent(&a),
            a.wrong,
            percent(&b)
        );
    }
    println!();
}

fn mishaps(calls_a_row: u64) {
    println!("| Band | Mishap | Aim | Calls | Read, % | Wrong | Another valid call |");
    println!("|---|---|---|--:|--:|--:|--:|");
    for band in [Band::Vhf, Band::Hf] {
        for (aim, count) in [(Aim::Random, calls_a_row), (Aim::Worst, 1_000)] {
            for mishap in Mishap::ALL {
                let tally = mishap.tally(band, aim, 25.0, 7_000_000..7_000_000 + count);
                println!(
                    "| {band:?} | {mishap:?} | {aim:?} | {count} | {:.1} | {} | {} |",
                    100.0 * f64::from(tally.read) / f64::from(tally.sent),
                    tally.wrong,
                    tally.other_valid
                );
            }
        }
    }
    println!();
}

/// Most of the calls are at the levels where a wrong reading is likeliest.
fn false_calls() {
    const LEVELS_DB: [f64; 10] = [-2.0, 0.0, 1.0, 2.0, 2.5, 3.0, 3.5, 4.0, 6.0, 10.0];
    let any_level = |sender: Sender, frame: &Frame, random: &mut Random| {
        white_noise(LEVELS_DB[random.random_range(0..LEVELS_DB.len())])(sender, frame, random)
    };
    println!(
        "VHF from -2 to 10 dB: {:?}",
        ours(Band::Vhf, 2_000_000..2_090_000, any_level)
    );
    println!(
        "MF/HF from -2 to 10 dB: {:?}",
        ours(Band::Hf, 3_000_000..3_010_000, any_level)
    );

    let (mut mended, mut expansions) = (0, Score::default());
    for seed in 4_000_000..4_005_000 {
        let mut random = Random::seed_from_u64(seed);
        let mut frame = traffic::random_call(Band::Vhf, &mut random);
        let hear = |frame: &Frame, db: f64, random: &mut Random| {
            let air = white_noise(db)(Sender::within_tolerance(Band::Vhf, random), frame, random);
            Receiver::decode(air.rate(), Some(Band::Vhf), &air.audio())
        };
        frame.expansion = Some(random_expansion(&frame, &mut random));
        expansions.add(&frame, &hear(&frame, 3.0, &mut random));
        frame.call.ecc ^= random.random_range(1..128);
        let is_as_sent = |heard: &[ch70::internal::signals::dsc::Heard]| matches!(heard, [call] if !call.is_good() && call.frame().as_ref() == Some(&frame));
        mended += u32::from(!is_as_sent(&hear(&frame, 12.0, &mut random)));
    }
    println!("VHF at 3 dB with an expansion: {expansions:?}");
    println!("Of 5000 with a wrong error check at 12 dB, not shown as sent and damaged: {mended}");

    let mut random = Random::seed_from_u64(5_000_000);
    let mut receiver = Receiver::new(SampleRate::new(RATE_HZ).expect("a supported rate"), None);
    let mut second = || {
        (0..RATE_HZ)
            .map(|_| 0.1 * random.sample::<f32, _>(StandardNormal))
            .collect::<Vec<_>>()
    };
    let reports = (0..36_000)
        .map(|_| receiver.push(&second()).len())
        .sum::<usize>()
        + receiver.finish().len();
    println!("Reports from 10 hours of noise, both bands: {reports}\n");
}
