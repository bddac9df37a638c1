//! CPU time and memory of `ch70 decode` on one channel of a 2.4 MS/s capture, beside rtl_433's.

use std::f64::consts::TAU;
use std::path::Path;

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::dsc::{Band, Mmsi, Modulation, alarm, modulate};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use crate::process::{CH70, cpu_seconds, peak_memory};
use crate::traffic::Random;

const RATE_HZ: usize = 2_400_000;
/// The tones are made at this rate, and joined by straight lines.
const AUDIO_RATE_HZ: usize = 240_000;
/// Channel 70, from the center in the file's name.
const OFFSET_HZ: f64 = -275e3;
const NAME: &str = "minute_156.8M_2400k.cu8";

/// Ten seconds of cu8: noise of 4 steps RMS, and one call of 40 steps with an index of 2.
fn ten_seconds(seed: u64) -> Vec<u8> {
    let frame = alarm::frame(Mmsi::DEMO_RECIPIENT, Mmsi::DEMO_OWN);
    let rate = SampleRate::new(AUDIO_RATE_HZ as u32).expect("the rate is in range");
    let tones = modulate(frame.bits(), Modulation::nominal(Band::Vhf), rate);
    let radians_per_unit = 2.0 / f64::from(tones.iter().copied().fold(0.0, f32::max));
    let stride = RATE_HZ / AUDIO_RATE_HZ;
    let carrier = |index: usize| {
        let at = index.checked_sub(RATE_HZ)?;
        let (from, to) = (*tones.get(at / stride)?, *tones.get(at / stride + 1)?);
        let tone = f64::from(from + (to - from) * (at % stride) as f32 / stride as f32);
        let radians = TAU * OFFSET_HZ * index as f64 / RATE_HZ as f64 + radians_per_unit * tone;
        Some([40.0 * radians.cos(), 40.0 * radians.sin()])
    };
    let mut random = Random::seed_from_u64(seed);
    (0..10 * RATE_HZ)
        .flat_map(|index| carrier(index).unwrap_or_default())
        .map(|part| (128.0 + part + 4.0 * random.sample::<f64, _>(StandardNormal)) as u8)
        .collect()
}

pub fn speed_and_memory() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(NAME);
    let file = path.to_str().expect("a plain path");
    let minute: Vec<u8> = (0..6).flat_map(ten_seconds).collect();
    std::fs::write(&path, &minute).expect("room on the disk");
    let (ours_s, calls) = cpu_seconds(CH70, &["decode", file, "--json"]).expect("ch70 runs");
    print!("1 min of cu8 at 2.4 MS/s, {calls} calls of 6: {ours_s:.3} s of CPU; ");
    match cpu_seconds("rtl_433", &["-r", file]) {
        Some((other_s, _)) => println!(
            "rtl_433 {other_s:.3} s, {:.1} times as much",
            other_s / ours_s
        ),
        None => println!("install rtl-433 to compare"),
    }
    std::fs::remove_file(&path).expect("the file was just written");
    for minutes in [1, 30] {
        let flags = ["--iq", "cu8", "--rate", "2.4M", "--centre-hz", "156.8M"];
        let peak = peak_memory(&flags, &minute, minutes);
        println!("Peak memory for {minutes} min of IQ: {peak}");
    }
}
