//! The direct-printing receiver's figures: `cargo bench --bench nbdp -- [PART]...`.
//!
//! With no part named it runs them all. Every run is seeded, and no signal is ch70's own.

#[path = "../tests/nbdp/air.rs"]
mod air;
#[cfg(unix)]
mod process;

use std::path::Path;

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::nbdp::{Heard, Receiver};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use air::{Air, Phase, dsc_call, errors, navtex, prose};

const MESSAGES: u64 = 40;
const CHARACTERS: usize = 300;
const PARTS: &[(&str, fn())] = &[
    ("curve", curve),
    ("tuning", tuning),
    ("paths", paths),
    ("slips", slips),
    ("recording", recording),
    ("no-text", no_text),
    #[cfg(unix)]
    ("speed", speed),
];

fn main() {
    let named: Vec<String> = std::env::args()
        .skip(1)
        .filter(|it| !it.starts_with('-'))
        .collect();
    let names: Vec<&str> = PARTS.iter().map(|it| it.0).collect();
    for name in named.iter().filter(|it| !names.contains(&it.as_str())) {
        eprintln!("no part named {name} here: use {}", names.join(", "));
    }
    for (name, part) in PARTS {
        if named.is_empty() || named.iter().any(|it| it == name) {
            part();
        }
    }
}

fn rate(hz: u32) -> SampleRate {
    SampleRate::new(hz).expect("a usual rate")
}

fn text_of(heard: &[Heard]) -> String {
    heard.iter().map(|it| it.text.as_str()).collect()
}

/// Any center, rate and sideband, and a clock up to 200 ppm off.
fn any_station(seed: u64) -> Air {
    let mut random = Pcg64::seed_from_u64(seed);
    Air {
        rate_hz: [8000, 11_025, 12_000][seed as usize % 3],
        center_hz: random.random_range(400.0..3000.0),
        clock_ppm: random.random_range(-200.0..200.0),
        is_lower_sideband: random.random(),
        seed,
        ..Air::CLEAR
    }
}

/// A row: the characters that are wrong, missing or `*`; those that are not `*`; and the baseline's.
fn row(name: &str, path: impl Fn(Air) -> Air) {
    let (mut counts, mut characters, mut false_goods) = ([0; 3], 0, 0);
    for seed in 0..MESSAGES {
        let (air, text) = (path(any_station(seed)), prose(CHARACTERS, seed));
        let bits = navtex("KA42", &text);
        let samples = air.carry(&bits);
        let heard = Receiver::decode(rate(air.rate_hz), &samples);
        let read = text_of(&heard);
        counts[0] += errors(&text, &read, false);
        counts[1] += errors(&text, &read, true);
        let whole = format!("ZCZC KA42\n{text}NNNN\n\n");
        counts[2] += errors(&whole, &air.read_by_soft_bits(&samples, bits.len()), false)
            * text.len()
            / whole.len();
        characters += text.len();
        false_goods += heard
            .iter()
            .filter(|it| it.is_good() && it.text != text)
            .count();
    }
    let [wrong, unmarked, baseline] = counts.map(|count| 100.0 * count as f64 / characters as f64);
    println!(
        "{name:<44}{wrong:6.2} % wrong, {unmarked:5.2} % not as *; soft bits {baseline:6.2} %; {false_goods} falsely good"
    );
}

fn curve() {
    for ebn0_db in [1.0, 2.0, 3.0, 4.5, 6.0] {
        row(&format!("{ebn0_db} dB"), |air| Air { ebn0_db, ..air });
    }
    for phase in [Phase::Random, Phase::Switched] {
        for ebn0_db in [6.0, 9.0] {
            row(&format!("{ebn0_db} dB, phase {phase:?}"), |air| Air {
                ebn0_db,
                phase,
                ..air
            });
        }
    }
}

fn tuning() {
    let weak = |air| Air {
        ebn0_db: 4.5,
        ..air
    };
    row("4.5 dB, clock 1 % off", |air| Air {
        clock_ppm: 1e4f64.copysign(air.clock_ppm),
        ..weak(air)
    });
    row("4.5 dB, drifting 0.5 Hz a second", |air| Air {
        drift_hz_per_s: 0.5,
        ..weak(air)
    });
    row("4.5 dB, shift 180 Hz", |air| Air {
        shift_hz: 180.0,
        ..weak(air)
    });
    row("9 dB, shift 200 Hz", |air| Air {
        shift_hz: 200.0,
        ebn0_db: 9.0,
        ..air
    });
}

fn paths() {
    for (ebn0_db, fading_hz, is_selective) in [
        (10.0, 0.2, false),
        (10.0, 1.0, false),
        (16.0, 0.2, false),
        (16.0, 1.0, false),
        (10.0, 5.0, false),
        (10.0, 0.5, true),
    ] {
        let kind = if is_selective {
            ", each tone apart"
        } else {
            ""
        };
        row(
            &format!("{ebn0_db} dB, Rayleigh {fading_hz} Hz{kind}"),
            |air| Air {
                ebn0_db,
                fading_hz,
                is_selective,
                ..air
            },
        );
    }
    for (ebn0_db, crashes_per_s) in [(6.0, 1.0), (10.0, 3.0)] {
        row(
            &format!("{ebn0_db} dB, {crashes_per_s} crashes a second"),
            |air| Air {
                ebn0_db,
                crashes_per_s,
                ..air
            },
        );
    }
}

/// Three buffers are dropped from each message. Then each is joined in its text, with no phasing.
fn slips() {
    for (ebn0_db, most_s) in [(12.0, 0.03), (12.0, 0.2), (6.0, 0.03), (6.0, 0.2)] {
        let (mut counts, mut whole) = ([0; 2], 0);
        for seed in 0..MESSAGES {
            let (air, text) = (
                Air {
                    ebn0_db,
                    ..any_station(seed)
                },
                prose(CHARACTERS, seed),
            );
            let mut samples = air.carry(&navtex("KA42", &text));
            let mut random = Pcg64::seed_from_u64(seed);
            for from_s in [36.0, 23.0, 10.0] {
                let at_s = from_s + random.random_range(0.0..8.0);
                let [first, end] = [at_s, at_s + random.random_range(0.002..most_s)]
                    .map(|it| rate(air.rate_hz).samples(it));
                samples.drain(first..end);
            }
            let heard = Receiver::decode(rate(air.rate_hz), &samples);
            whole += u64::from(matches!(&heard[..], [one] if one.id().is_some() && one.is_ended));
            counts = [0, 1].map(|at| counts[at] + errors(&text, &text_of(&heard), at == 1));
        }
        let [lost, unmarked] = counts.map(|count| count as f64 / (3 * MESSAGES) as f64);
        println!(
            "{ebn0_db} dB, up to {most_s} s dropped: {lost:.2} characters a slip, {unmarked:.2} not as *; {whole} of {MESSAGES} messages in one piece"
        );
    }
    for ebn0_db in [4.5, 12.0] {
        let mut lost = 0;
        for seed in 0..MESSAGES {
            let (air, text) = (
                Air {
                    ebn0_db,
                    ..any_station(seed)
                },
                prose(CHARACTERS / 2, seed),
            );
            let bits = &navtex("KA42", &text)[700 + 3 * seed as usize..];
            let samples = &air.carry(bits)[air.rate_hz as usize..];
            let read = text_of(&Receiver::decode(rate(air.rate_hz), samples));
            let signals = (700 + 3 * seed as usize).div_ceil(14) - 20;
            let missed = |count: &usize| {
                air::signals_of(&format!("\nZCZC KA42\n{}", &text[..*count])).len() <= signals
            };
            let sent = &text[(0..text.len()).take_while(missed).last().unwrap_or(0)..];
            lost += errors(sent, &read[read.len().saturating_sub(sent.len())..], false);
        }
        println!(
            "{ebn0_db} dB, joined in mid-message: {:.2} characters wrong in each",
            lost as f64 / MESSAGES as f64
        );
    }
}

fn recording() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../shared/recordings/nbdp/mondolfo-20211106.wav");
    let (Ok(wav), Ok(text)) = (
        hound::WavReader::open(&path),
        std::fs::read_to_string(path.with_extension("txt")),
    ) else {
        return println!("The Mondolfo recording is not in ../shared");
    };
    let rate = rate(wav.spec().sample_rate);
    let samples: Vec<f32> = wav
        .into_samples::<i16>()
        .flatten()
        .map(|it| f32::from(it) / 32768.0)
        .collect();
    let heard = Receiver::decode(rate, &samples);
    let header = heard
        .first()
        .and_then(|it| it.header.clone())
        .unwrap_or_default();
    let (read, text) = (
        format!("ZCZC {header}\n{}", text_of(&heard)),
        text.replace('\r', ""),
    );
    let text = text.trim();
    let wrong = errors(text, read.get(..text.len()).unwrap_or(&read), false);
    println!(
        "Mondolfo: {wrong} of {} characters wrong, and then {:?}",
        text.len(),
        read.get(text.len()..)
    );
}

fn no_text() {
    let listen = |name: &str, next: &dyn Fn(u64) -> Vec<f32>| {
        let (mut receiver, mut samples, mut heard) = (Receiver::new(rate(8000)), 0, Vec::new());
        for seed in 0.. {
            let audio = next(seed);
            heard.extend(receiver.push(&audio));
            samples += audio.len();
            if samples >= 10 * 3600 * 8000 {
                break;
            }
        }
        heard.extend(receiver.finish());
        println!(
            "10 h of {name}: {} messages, {:?}",
            heard.len(),
            text_of(&heard)
        );
    };
    listen("noise", &|seed| {
        Air {
            seed,
            crashes_per_s: (seed % 3) as f64,
            ..Air::CLEAR
        }
        .noise(60.0)
    });
    listen("DSC", &|seed| {
        let air = Air {
            rate_hz: 8000,
            ebn0_db: (3 + seed % 28) as f64,
            fading_hz: f64::from(u8::from(seed % 5 == 0)),
            ..any_station(seed)
        };
        let vhf = Air {
            center_hz: 1700.0,
            shift_hz: 800.0,
            clock_ppm: 11e6,
            ebn0_db: 30.0,
            ..air
        };
        match seed % 8 {
            0 => vhf.carry(&dsc_call(20, seed)),
            calls => air.carry(
                &dsc_call([20, 200][calls as usize % 2], seed).repeat(calls as usize / 3 + 1),
            ),
        }
    });
}

#[cfg(unix)]
fn speed() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("navtex.wav");
    let file = path.to_str().expect("a plain path");
    let format = hound::WavSpec {
        channels: 1,
        sample_rate: 48_000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut bytes = Vec::new();
    for (name, ebn0_db, messages) in [
        ("noise alone", 10.0, 0),
        ("NAVTEX at 20 dB", 20.0, 10),
        ("NAVTEX at 4.5 dB", 4.5, 10),
    ] {
        let mut wav =
            hound::WavWriter::create(&path, format).expect("the target folder is writable");
        for seed in 0..10 {
            let air = Air {
                rate_hz: 48_000,
                ebn0_db,
                seed,
                ..Air::CLEAR
            };
            let mut minute = air.noise(60.0);
            if seed < messages {
                air.key(&mut minute, 1.0, &navtex("KA42", &prose(250, seed)), 1.0);
            }
            let minute: Vec<i16> = minute.into_iter().map(|it| (it * 32767.0) as i16).collect();
            bytes = minute.iter().flat_map(|it| it.to_le_bytes()).collect();
            minute
                .into_iter()
                .try_for_each(|it| wav.write_sample(it))
                .expect("room on the disk");
        }
        wav.finalize().expect("room on the disk");
        let (own_s, lines) = process::cpu_seconds(
            process::CH70,
            &["decode", file, "--json", "--signal", "nbdp"],
        )
        .expect("ch70 runs");
        let other = process::cpu_seconds(
            "minimodem",
            &["--rx", "-q", "-M", "1615", "-S", "1785", "-f", file, "100"],
        );
        let other = other.map_or("not installed".into(), |it| format!("{:.3} s", it.0));
        println!(
            "10 min of {name}, 48 kHz, {lines} messages: {own_s:.3} s of CPU; minimodem {other}"
        );
    }
    std::fs::remove_file(path).expect("the file was just written");
    for minutes in [1, 600] {
        let peak = process::peak_memory(&["--rate", "48000", "--signal", "nbdp"], &bytes, minutes);
        println!("Peak memory for {minutes} min: {peak}");
    }
}
