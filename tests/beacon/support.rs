//! Messages that name no real beacon, and ways to hear and measure them.

use ch70::internal::check::Verdict;
use ch70::internal::dsp::iq::{Coverage, Tuner, Tuning};
use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::dsp::{Samples, Stream};
use ch70::internal::signals::beacon::{Beacon, Burst, Homer, IqReceiver, View};
use ch70::internal::signals::rf::RfCalibration;
use ch70::internal::signals::{ALL, Analyzer, Decoders, Measurement, Options, usual_channels};
use num_complex::Complex32;

use super::sender::sealed;

/// The example of T.001 Annex B.
pub const SHORT: &str = "56E6804002202009655250";
pub const SHORT_ID: &str = "ADCD00800440401";

/// From bit 25 on, each a width and a value. The first code's place is left out.
pub fn message(fields: &[(usize, u64)]) -> String {
    let bits =
        |&(width, value): &(usize, u64)| (0..width).rev().map(move |it| value >> it & 1 == 1);
    let bits: Vec<bool> = fields.iter().flat_map(bits).collect();
    sealed(&bits[..61], &bits[61..])
}

/// Standard location: the demo's MMSI, at 41°31′20″N 70°40′08″W.
pub fn long() -> String {
    let first = [(2, 0b10), (10, 338), (4, 0b0010), (20, 765_430), (4, 0)];
    let coarse = [(1, 0), (9, 166), (1, 1), (10, 283), (6, 0b11_0111)];
    let offsets = [(1, 1), (5, 1), (4, 5), (1, 0), (5, 4), (4, 13)];
    message(&[&first[..], &coarse, &offsets].concat())
}

/// By the receiver alone, at 16 kS/s.
pub fn heard(iq: &[Complex32]) -> Vec<Burst> {
    let view = View {
        rate_hz: 16e3,
        seen_hz: -7e3..7e3,
        spike_hz: 0.0,
        channel_hz: None,
    };
    let mut receiver = IqReceiver::new(view, false);
    let mut found = receiver.push(iq);
    found.extend(receiver.finish());
    found.into_iter().map(|it| it.burst).collect()
}

pub fn heard_in_audio(rate: SampleRate, audio: &[f32]) -> Vec<Burst> {
    let mut decoders = Decoders::new(&[&Beacon], rate);
    let found = [decoders.push([audio]), decoders.finish()].concat();
    found
        .iter()
        .map(|it| it.message.beacon().unwrap().clone())
        .collect()
}

/// What was called good.
pub fn hexes(bursts: &[Burst]) -> Vec<String> {
    bursts.iter().filter_map(|it| it.message?.hex()).collect()
}

pub fn tuning(rate_hz: f64, center_hz: f64) -> Tuning {
    let center_hz = Some(center_hz);
    Coverage { rate_hz, center_hz }.usual_tuning(&usual_channels(ALL))
}

pub fn tuned_to(channel_hz: f64, rate_hz: f64, center_hz: f64) -> Tuning {
    Tuning {
        offset_hz: channel_hz - center_hz,
        ..tuning(rate_hz, center_hz)
    }
}

/// By an exact crystal, and against the tuned channel.
pub fn measured(tuning: Tuning, iq: &[Complex32]) -> Vec<Measurement> {
    measured_if_stated(true, tuning, iq)
}

pub fn measured_if_stated(is_stated: bool, tuning: Tuning, iq: &[Complex32]) -> Vec<Measurement> {
    let mut options = Options::default();
    options.rf.is_channel_stated = is_stated;
    options.rf.calibration = Some(RfCalibration::EXACT);
    let mut analyzer = Analyzer::of_signals(&[&Beacon, &Homer], Stream::Iq(tuning), options);
    let mut tuner = Tuner::new(tuning);
    let mut found = Vec::new();
    for block in iq.chunks(4000) {
        found.extend(analyzer.push(Samples::Iq(&tuner.push(block, 0))));
    }
    [found, analyzer.finish()].concat()
}

pub fn measured_in_audio(rate: SampleRate, audio: &[f32]) -> Vec<Measurement> {
    let mut analyzer = Analyzer::of_signals(&[&Beacon, &Homer], rate.into(), Options::default());
    [analyzer.push(audio), analyzer.finish()].concat()
}

#[track_caller]
pub fn only<T: std::fmt::Debug>(mut found: Vec<T>) -> T {
    assert_eq!(found.len(), 1, "{found:?}");
    found.remove(0)
}

pub fn with_verdict(measurement: &Measurement, verdict: Verdict) -> Vec<&'static str> {
    let checks = measurement.checks.iter().filter(|it| it.verdict == verdict);
    checks.map(|it| it.figure.name).collect()
}

/// The truth lies within the figure's uncertainty, and that within `doubt`.
#[track_caller]
pub fn assert_figure(measurement: &Measurement, name: &str, truth: f64, doubt: f64) {
    let found = measurement.reading(name).expect(name).estimate;
    let is_near = (found.value - truth).abs() <= found.uncertainty && found.uncertainty <= doubt;
    assert!(is_near, "{name}: {found:?}, not {truth}");
}
