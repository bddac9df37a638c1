//! CPU time of the real commands beside minimodem's, against the speeds that they must reach.

use std::f64::consts::TAU;
use std::path::Path;

use ch70::internal::signals::dsc::frame::Frame;
use ch70::internal::signals::dsc::{Band, word};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use crate::cases::transmit;
use crate::process::{CH70, cpu_seconds};
use crate::traffic::Random;

const RATE_HZ: u32 = 48_000;
const MINUTES: u64 = 10;
const PEAK: f32 = 2000.0;
/// Each command, and how many times as fast as minimodem it must be.
const COMMANDS: [(&str, f64); 3] = [
    ("decode", 4.0),
    ("decode --band vhf", 10.0),
    ("measure", 1.0),
];
/// How many times the cost of noise endless phasing may have.
const MOST_PHASING_COST: f64 = 20.0;

/// A minute of noise with six calls in it. The noise is that of a VHF call at this Eb/N0.
pub fn minute(band: Band, seed: u64, eb_n0_db: f64) -> Vec<i16> {
    let ten_seconds = |call: u64| {
        let send = |sender: crate::air::Sender, frame: &Frame, random: &mut Random| {
            sender.send(frame, RATE_HZ, random)
        };
        let mut audio = transmit(band, 6 * seed + call, send).1.audio();
        let gain = PEAK / audio.iter().copied().fold(0.0, f32::max);
        audio.resize(10 * RATE_HZ as usize, 0.0);
        audio.into_iter().map(move |sample| sample * gain)
    };
    in_noise((0..6).flat_map(ten_seconds), seed, eb_n0_db).collect()
}

fn in_noise(
    audio: impl Iterator<Item = f32>,
    seed: u64,
    eb_n0_db: f64,
) -> impl Iterator<Item = i16> {
    let deviation = PEAK * (RATE_HZ as f32 / 4800.0).sqrt() / 10f32.powf(eb_n0_db as f32 / 20.0);
    let mut random = Random::seed_from_u64(seed);
    audio.map(move |sample| (sample + deviation * random.sample::<f32, _>(StandardNormal)) as i16)
}

/// The first slots of the phasing sequence, over and over.
fn endless_phasing(band: Band, slot_count: usize) -> impl Iterator<Item = f32> {
    let symbols: Vec<u8> = (104..=111)
        .rev()
        .flat_map(|rx| [125, rx])
        .take(slot_count)
        .collect();
    let bits = symbols
        .into_iter()
        .cycle()
        .flat_map(|it| word::bits(word::encode(it)));
    let tones_hz = bits.map(move |is_y| {
        if is_y {
            band.y_tone_hz()
        } else {
            band.b_tone_hz()
        }
    });
    let per_bit = (RATE_HZ / band.baud()) as usize;
    (tones_hz.flat_map(move |hz| std::iter::repeat_n(hz, per_bit))).scan(0.0, |cycles, hz| {
        *cycles = (*cycles + f64::from(hz) / f64::from(RATE_HZ)) % 1.0;
        Some(PEAK * (TAU * *cycles).sin() as f32)
    })
}

fn write(path: &Path, samples: impl Iterator<Item = i16>) {
    let format = hound::WavSpec {
        channels: 1,
        sample_rate: RATE_HZ,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut wav = hound::WavWriter::create(path, format).expect("the target folder is writable");
    (samples.take((MINUTES * 60) as usize * RATE_HZ as usize))
        .try_for_each(|sample| wav.write_sample(sample))
        .expect("room on the disk");
    wav.finalize().expect("room on the disk");
}

/// Prints both tables, and returns whether every row was reached.
pub fn speed() -> bool {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("ten-minutes.wav");
    let file = path.to_str().expect("a plain path");
    let ours = |command: &str| {
        let arguments: Vec<&str> = command.split(' ').chain([file, "--json"]).collect();
        cpu_seconds(CH70, &arguments).expect("ch70 runs")
    };
    let mut misses = 0;
    let mut verdict = |is_reached: bool| {
        misses += u32::from(!is_reached);
        if is_reached { "reached" } else { "MISSED" }
    };

    println!(
        "| File | Command | Lines | CPU, s | minimodem, s | Times as fast | Must reach |\n|---|---|--:|--:|--:|--:|---|"
    );
    for (name, band, eb_n0_db) in [
        ("VHF calls at 20 dB", Band::Vhf, 20.0),
        ("VHF calls in silence", Band::Vhf, f64::INFINITY),
        ("MF/HF calls at 31 dB", Band::Hf, 20.0),
    ] {
        write(
            &path,
            (0..MINUTES).flat_map(|seed| minute(band, seed, eb_n0_db)),
        );
        let arguments = ["--rx", "-q", "-M", "1300", "-S", "2100", "-f", file, "1200"];
        let (other_s, _) = cpu_seconds("minimodem", &arguments).expect("minimodem is installed");
        for (command, least) in COMMANDS {
            if band == Band::Hf && command.ends_with("vhf") {
                continue;
            }
            let (our_s, lines) = ours(command);
            let ratio = other_s / our_s;
            // A command that gives up early is quick too.
            let verdict = verdict(ratio >= least && lines >= 50);
            println!(
                "| {name} | `{command}` | {lines} | {our_s:.3} | {other_s:.3} | {ratio:.1} | {least}: {verdict} |"
            );
        }
    }

    println!(
        "\n| `decode` of endless phasing | CPU, s | Noise, s | Times the cost | At most |\n|---|--:|--:|--:|---|"
    );
    write(&path, in_noise(std::iter::repeat(0.0), 0, 20.0));
    let (noise_s, _) = ours("decode");
    for (band, slot_count) in [Band::Vhf, Band::Hf]
        .into_iter()
        .flat_map(|it| [(it, 12), (it, 16)])
    {
        write(&path, endless_phasing(band, slot_count).map(|it| it as i16));
        let (our_s, _) = ours("decode");
        let ratio = our_s / noise_s;
        let verdict = verdict(ratio <= MOST_PHASING_COST);
        println!(
            "| {band:?}, {slot_count} slots | {our_s:.3} | {noise_s:.3} | {ratio:.1} | {MOST_PHASING_COST}: {verdict} |"
        );
    }
    std::fs::remove_file(&path).expect("the file was just written");
    misses == 0
}
