//! The conditions that the receiver is held to, and how a run of calls through one is scored.

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::dsc::frame::Frame;
use ch70::internal::signals::dsc::{Band, Heard};
use rand::{RngExt, SeedableRng};

use super::air::{Air, Phase, Sender};
use super::traffic::{Random, random_call};

/// Enough for both tones, and the quickest to simulate.
pub const RATE_HZ: u32 = 8_000;

pub type Path = fn(Sender, &Frame, &mut Random) -> Air;

fn either(value: f64, random: &mut Random) -> f64 {
    if random.random() { value } else { -value }
}

fn with_phase(phase: Phase, sender: Sender, frame: &Frame, r: &mut Random) -> Air {
    Sender { phase, ..sender }
        .send(frame, 24_000, r)
        .noise(12.0, r)
}

fn with_clock_off(sender: Sender, frame: &Frame, r: &mut Random) -> Air {
    Sender {
        baud: sender.baud * (1.0 + either(0.003, r)),
        ..sender
    }
    .send(frame, RATE_HZ, r)
    .noise(12.0, r)
}

fn with_wobble(sender: Sender, frame: &Frame, r: &mut Random) -> Air {
    let air = sender.send(frame, 4 * RATE_HZ, r);
    air.wobbling(0.005, 2.0, r).noise(25.0, r)
}

pub const IMPAIRMENTS: &[(&str, Band, Path)] = &[
    (
        "FM, carrier 4 dB over noise, flat audio",
        Band::Vhf,
        |s, f, r| s.send(f, 48_000, r).through_fm(4.0, false, r),
    ),
    (
        "FM, carrier 4 dB over noise, de-emphasis",
        Band::Vhf,
        |s, f, r| s.send(f, 48_000, r).through_fm(4.0, true, r),
    ),
    ("12 dB, phase jumps at random", Band::Vhf, |s, f, r| {
        with_phase(Phase::Random, s, f, r)
    }),
    ("12 dB, two free oscillators", Band::Vhf, |s, f, r| {
        with_phase(Phase::TwoOscillators, s, f, r)
    }),
    ("12 dB, phase reset each bit", Band::Vhf, |s, f, r| {
        with_phase(Phase::Reset, s, f, r)
    }),
    ("12 dB, both tones 40 Hz off", Band::Vhf, |s, f, r| {
        s.shifted(either(40.0, r))
            .send(f, RATE_HZ, r)
            .noise(12.0, r)
    }),
    (
        "12 dB, tones 40 Hz off opposite ways",
        Band::Vhf,
        |s, f, r| {
            let hz = either(40.0, r);
            Sender {
                y_hz: s.y_hz + hz,
                b_hz: s.b_hz - hz,
                ..s
            }
            .send(f, RATE_HZ, r)
            .noise(12.0, r)
        },
    ),
    ("12 dB, clock 0.3 % off", Band::Vhf, with_clock_off),
    ("12 dB, clipped to one bit", Band::Vhf, |s, f, r| {
        s.send(f, RATE_HZ, r).noise(12.0, r).clipped()
    }),
    ("12 dB, hum and DC 25 dB over", Band::Vhf, |s, f, r| {
        s.send(f, RATE_HZ, r)
            .noise(12.0, r)
            .hum(55.0 + either(5.0, r), 25.0)
    }),
    ("20 dB, room echo at -6 dB", Band::Vhf, |s, f, r| {
        s.send(f, RATE_HZ, r).room(-6.0, r).noise(20.0, r)
    }),
    ("20 dB, room echo at -3 dB", Band::Vhf, |s, f, r| {
        s.send(f, RATE_HZ, r).room(-3.0, r).noise(20.0, r)
    }),
    ("20 dB, room echo at 0 dB", Band::Vhf, |s, f, r| {
        s.send(f, RATE_HZ, r).room(0.0, r).noise(20.0, r)
    }),
    ("20 dB, a 25 ms dropout", Band::Vhf, |s, f, r| {
        s.send(f, RATE_HZ, r)
            .muted(r.random_range(0.0..0.43), 0.025)
            .noise(20.0, r)
    }),
    ("20 dB, first 70 ms lost", Band::Vhf, |s, f, r| {
        s.send(f, RATE_HZ, r).noise(20.0, r).muted(0.0, 0.07)
    }),
    (
        "25 dB, speed wobbling 0.5 % at 2 Hz",
        Band::Vhf,
        with_wobble,
    ),
    ("9 dB, 100 Hz mistuned", Band::Hf, |s, f, r| {
        s.shifted(either(100.0, r))
            .send(f, RATE_HZ, r)
            .noise(9.0, r)
    }),
    (
        "9 dB, center anywhere from 500 to 2900 Hz",
        Band::Hf,
        |s, f, r| {
            s.shifted(r.random_range(-1200.0..1200.0))
                .send(f, RATE_HZ, r)
                .noise(9.0, r)
        },
    ),
    ("9 dB, wrong sideband", Band::Hf, |s, f, r| {
        Sender {
            y_hz: s.b_hz,
            b_hz: s.y_hz,
            ..s
        }
        .send(f, RATE_HZ, r)
        .noise(9.0, r)
    }),
    ("22 dB, Rayleigh fading, 0.5 Hz", Band::Hf, |s, f, r| {
        s.send(f, RATE_HZ, r).fading(&[0.0], 0.5, r).noise(22.0, r)
    }),
    (
        "22 dB, two fading paths 2 ms apart, 1 Hz",
        Band::Hf,
        |s, f, r| {
            s.send(f, RATE_HZ, r)
                .fading(&[0.0, 0.002], 1.0, r)
                .noise(22.0, r)
        },
    ),
    (
        "9 dB, carrier 10 dB over, 200 to 500 Hz away",
        Band::Hf,
        |s, f, r| {
            let away_hz = r.random_range(200.0..500.0);
            s.send(f, RATE_HZ, r)
                .carrier(1700.0 + either(away_hz, r), 10.0)
                .noise(9.0, r)
        },
    ),
    ("12 dB, phase jumps at random", Band::Hf, |s, f, r| {
        with_phase(Phase::Random, s, f, r)
    }),
    ("12 dB, clock 0.3 % off", Band::Hf, with_clock_off),
    ("25 dB, speed wobbling 0.5 % at 2 Hz", Band::Hf, with_wobble),
];

/// One seeded call through a path.
pub fn transmit(
    band: Band,
    seed: u64,
    path: impl Fn(Sender, &Frame, &mut Random) -> Air,
) -> (Frame, Air) {
    let mut random = Random::seed_from_u64(seed);
    let frame = random_call(band, &mut random);
    let air = path(
        Sender::within_tolerance(band, &mut random),
        &frame,
        &mut random,
    );
    (frame, air)
}

#[derive(Debug, Default, PartialEq)]
pub struct Score {
    pub sent: u32,
    pub read: u32,
    /// Calls marked good that were not sent, second reports of one call among them.
    pub wrong: u32,
    pub damaged: u32,
}

/// Whether the call, and its expansion if that is marked good, are those of `frame`.
pub fn is_as_sent(heard: &Heard, frame: &Frame) -> bool {
    let expansion = heard.expansion.iter().find(|block| block.damage.is_none());
    let sent_expansion = frame.expansion.as_ref().map(|block| block.symbols());
    heard.call.values().as_deref() == Some(frame.call.symbols())
        && expansion.is_none_or(|block| block.values().as_deref() == sent_expansion)
}

impl Score {
    pub fn add(&mut self, frame: &Frame, heard: &[Heard]) {
        let good = heard.iter().filter(|call| call.is_good());
        let read = u32::from(good.clone().any(|call| is_as_sent(call, frame)));
        self.sent += 1;
        self.read += read;
        self.wrong += good.count() as u32 - read;
        self.damaged += heard.iter().filter(|call| !call.is_good()).count() as u32;
    }
}

/// Scores a decoder on one call for each seed.
pub fn score(
    band: Band,
    seeds: std::ops::Range<u64>,
    path: impl Fn(Sender, &Frame, &mut Random) -> Air,
    decode: impl Fn(SampleRate, &[f32]) -> Vec<Heard>,
) -> Score {
    let mut score = Score::default();
    for seed in seeds {
        let (frame, air) = transmit(band, seed, &path);
        score.add(&frame, &decode(air.rate(), &air.audio()));
    }
    score
}
