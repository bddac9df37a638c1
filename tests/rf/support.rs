//! Measuring a capture, and the waveforms and sums that the tests share.

use std::f64::consts::{PI, TAU};

use ch70::internal::check::Verdict;
use ch70::internal::dsp::iq::Tuner;
use ch70::internal::dsp::{Estimate, Losses};
use ch70::internal::signals::Measurement;
use ch70::internal::signals::dsc::frame::Frame;
use ch70::internal::signals::dsc::{Band, Call, Mmsi};
use ch70::internal::signals::rf::{RfCalibration, RfMeter, RfOptions};
use num_complex::Complex64;

use super::air::Air;

pub const FREQUENCY: &str = "frequency_error_hz";
pub const DEVIATION: &str = "peak_deviation_hz";
pub const INDEX: &str = "modulation_index";
pub const DEPTH: &str = "am_depth_percent";
pub const BANDWIDTH: &str = "occupied_bandwidth_hz";
pub const MASK: &str = "mask_margin_db";
pub const TIME: &str = "time_on_air_s";

pub const CHANNEL_16_HZ: f64 = 156.8e6;

/// The rate at which the tuner has least to do, and the channel well off the DC spike.
pub fn vhf(channel_hz: f64, length_s: f64) -> Air {
    Air::new(192_000.0, channel_hz, 22_000.0, length_s)
}

pub fn calibrated() -> RfOptions {
    RfOptions {
        calibration: Some(RfCalibration::new(0.0, 0.05).unwrap()),
        ..RfOptions::default()
    }
}

pub fn sending(designator: &str) -> RfOptions {
    RfOptions {
        emission: Some(designator.parse().unwrap()),
        ..calibrated()
    }
}

pub fn test_call() -> Frame {
    Call::test(Band::Vhf, Mmsi::DEMO_RECIPIENT, Mmsi::DEMO_OWN).frame()
}

/// The RF meter alone, since the audio's meters take longer.
pub fn measure_all(air: &Air, options: RfOptions) -> Vec<Measurement> {
    let (mut meter, losses) = (RfMeter::new(air.tuning, options), Losses::default());
    let blocks = air.blocks(Tuner::new(air.tuning).with_wide(), 8192);
    let mut found: Vec<_> = (blocks.iter().flat_map(|it| meter.take(it, &losses))).collect();
    found.extend(meter.finish(&losses));
    found
}

#[track_caller]
pub fn measure(air: &Air, options: RfOptions) -> Measurement {
    let mut found = measure_all(air, options);
    let lines: Vec<_> = found.iter().map(Measurement::json).collect();
    assert_eq!(found.len(), 1, "{lines:?}");
    found.remove(0)
}

pub trait Figures {
    fn figure(&self, name: &str) -> Estimate;
    fn verdict_of(&self, name: &str) -> Option<Verdict>;

    /// The value is this near the truth, and its uncertainty reaches the truth.
    #[track_caller]
    fn assert_near(&self, name: &str, truth: f64, tolerance: f64) {
        let found = self.figure(name);
        let error = (found.value - truth).abs();
        assert!(
            error <= tolerance.min(found.uncertainty),
            "{name}: {found:?}, not {truth}"
        );
    }
}

impl Figures for Measurement {
    #[track_caller]
    fn figure(&self, name: &str) -> Estimate {
        match self.reading(name) {
            Some(reading) => reading.estimate,
            None => panic!("no {name} in {}", self.json()),
        }
    }

    fn verdict_of(&self, name: &str) -> Option<Verdict> {
        let check = self.checks.iter().find(|check| check.figure.name == name);
        check.map(|check| check.verdict)
    }
}

pub fn carrier(_: f64) -> Complex64 {
    Complex64::ONE
}

pub fn fm(tone_hz: f64, deviation_hz: f64) -> impl Fn(f64) -> Complex64 + Copy {
    move |time_s| Complex64::cis(deviation_hz / tone_hz * (TAU * tone_hz * time_s).sin())
}

/// Bessel's integral.
fn bessel(order: i32, x: f64) -> f64 {
    let angles = (0..400).map(|step| PI * (f64::from(step) + 0.5) / 400.0);
    let term = |angle: f64| (f64::from(order) * angle - x * angle.sin()).cos();
    angles.map(term).sum::<f64>() / 400.0
}

/// The offset and the share of the power of each line of [`fm`], in order.
pub fn fm_lines(tone_hz: f64, deviation_hz: f64) -> Vec<(f64, f64)> {
    let line = |order: i32| {
        let amplitude = bessel(order, deviation_hz / tone_hz);
        (f64::from(order) * tone_hz, amplitude * amplitude)
    };
    (-50..=50).map(line).collect()
}

/// 2.202(a), for lines in order.
pub fn occupied_hz(lines: &[(f64, f64)]) -> f64 {
    let tail = 0.005 * lines.iter().map(|line| line.1).sum::<f64>();
    let edge = |lines: &mut dyn Iterator<Item = &(f64, f64)>| {
        let mut outside = 0.0;
        let mut reached = lines.filter(|line| {
            outside += line.1;
            outside > tail
        });
        reached.next().unwrap().0
    };
    edge(&mut lines.iter().rev()) - edge(&mut lines.iter())
}

/// 80.211(f) for 25 W in 20 kHz, for lines that are `error_hz` off.
pub fn vhf_margin_db(lines: &[(f64, f64)], error_hz: f64) -> f64 {
    let margin = |&(hz, share): &(f64, f64)| {
        let needed_db = match (hz + error_hz).abs() {
            ..=10_000.0 => f64::NEG_INFINITY,
            ..=20_000.0 => 25.0,
            ..=50_000.0 => 35.0,
            _ => 57.0,
        };
        -10.0 * share.log10() - needed_db
    };
    lines.iter().map(margin).fold(f64::INFINITY, f64::min)
}
