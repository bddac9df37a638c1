//! CPU time and memory of the real `ch70 decode`, as the kernel counts them.

use std::path::Path;

use ch70::internal::signals::dsc::Band;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use crate::cases::transmit;
use crate::process::{CH70, cpu_seconds, peak_memory};
use crate::traffic::Random;

const RATE_HZ: u32 = 48_000;

/// A minute of noise with six calls in it.
fn minute(seed: u64, eb_n0_db: f64) -> Vec<i16> {
    const PEAK: f32 = 2000.0;
    let deviation = PEAK * (RATE_HZ as f32 / 4800.0).sqrt() / 10f32.powf(eb_n0_db as f32 / 20.0);
    let mut random = Random::seed_from_u64(seed);
    let ten_seconds = |call: u64| {
        let mut audio = transmit(Band::Vhf, 6 * seed + call, |sender, frame, random| {
            sender.send(frame, RATE_HZ, random)
        })
        .1
        .audio();
        let gain = PEAK / audio.iter().copied().fold(0.0, f32::max);
        audio.resize(10 * RATE_HZ as usize, 0.0);
        audio.into_iter().map(move |sample| sample * gain)
    };
    (0..6)
        .flat_map(ten_seconds)
        .map(|sample| (sample + deviation * random.sample::<f32, _>(StandardNormal)) as i16)
        .collect()
}

pub fn speed() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("ten-minutes.wav");
    let file = path.to_str().expect("a plain path");
    for eb_n0_db in [20.0, 5.0] {
        let format = hound::WavSpec {
            channels: 1,
            sample_rate: RATE_HZ,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        let mut wav =
            hound::WavWriter::create(&path, format).expect("the target folder is writable");
        (0..10)
            .flat_map(|seed| minute(seed, eb_n0_db))
            .try_for_each(|sample| wav.write_sample(sample))
            .expect("room on the disk");
        wav.finalize().expect("room on the disk");

        let decode = |band| {
            cpu_seconds(CH70, &["decode", file, "--json", "--band", band]).expect("ch70 runs")
        };
        let ((vhf_s, calls), (auto_s, _)) = (decode("vhf"), decode("auto"));
        print!(
            "10 min at 48 kHz, {calls} calls at {eb_n0_db} dB: {vhf_s:.3} s of CPU ({auto_s:.3} s with --band auto); "
        );
        match cpu_seconds(
            "minimodem",
            &["--rx", "-q", "-M", "1300", "-S", "2100", "-f", file, "1200"],
        ) {
            Some((other_s, _)) => println!(
                "minimodem {other_s:.3} s, {:.1} times as much",
                other_s / vhf_s
            ),
            None => println!("install minimodem to compare"),
        }
    }
    std::fs::remove_file(path).expect("the file was just written");
}

pub fn memory() {
    let bytes: Vec<u8> = minute(0, 12.0)
        .into_iter()
        .flat_map(i16::to_le_bytes)
        .collect();
    for minutes in [1, 600] {
        let peak = peak_memory(&["--rate", "48000"], &bytes, minutes);
        println!("Peak memory for {minutes} min, both bands: {peak}");
    }
}
