//! Measures generated audio, and holds the figures against what was generated.

use std::path::Path;

use ch70::internal::check::{SoundCardClock, Verdict};
use ch70::internal::dsp::Estimate;
use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::io::audio::{Recording, write_wav};
use ch70::internal::signals::{Analyzer, Measurement, Options};

use super::generate::Audio;

impl Audio {
    /// With a perfect clock and no squelch, so that every uncertainty is the measurement's own.
    pub fn measure(&self) -> Vec<Measurement> {
        self.measure_with(Options {
            clock: SoundCardClock::new(0.0, 0.0).unwrap(),
            has_no_squelch: true,
            ..Options::default()
        })
    }

    pub fn measure_with(&self, options: Options) -> Vec<Measurement> {
        Analyzer::measure(
            SampleRate::new(self.rate_hz).unwrap(),
            options,
            &self.samples,
        )
    }

    #[track_caller]
    pub fn measure_one(&self, signal: &str) -> Measurement {
        let mut found = self.measure();
        assert_eq!(names(&found), [signal], "at {} Hz", self.rate_hz);
        found.remove(0)
    }

    pub fn save(&self, path: &Path) {
        write_wav(path, SampleRate::new(self.rate_hz).unwrap(), &self.samples).unwrap();
    }

    pub fn load(path: &Path) -> Self {
        let mut recording = Recording::load(path).unwrap();
        Self {
            rate_hz: recording.rate.hz(),
            samples: recording.channels.remove(0),
        }
    }

    /// After sox has applied these effects.
    pub fn through_sox(&self, effects: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        self.save(&folder.path().join("in.wav"));
        tool(folder.path(), &format!("sox -R in.wav out.wav {effects}"));
        Self::load(&folder.path().join("out.wav"))
    }
}

pub fn tool(folder: &Path, line: &str) {
    let mut words = line.split_whitespace();
    let status = crate::common::tool(words.next().unwrap())
        .args(words)
        .current_dir(folder)
        .status();
    assert!(status.unwrap().success(), "`{line}` failed");
}

pub fn names(found: &[Measurement]) -> Vec<&'static str> {
    found
        .iter()
        .map(|measurement| measurement.signal.name)
        .collect()
}

#[track_caller]
pub fn estimate(measurement: &Measurement, name: &str) -> Estimate {
    measurement.reading(name).unwrap().estimate
}

/// The figure is within `accuracy` of the truth, and its uncertainty covers its error.
#[track_caller]
pub fn assert_reads(
    measurement: &Measurement,
    name: &str,
    truth: f64,
    accuracy: f64,
    case: impl std::fmt::Debug,
) {
    let Estimate { value, uncertainty } = estimate(measurement, name);
    let error = (value - truth).abs();
    assert!(
        error <= accuracy && error <= uncertainty + 1e-6,
        "{case:?}: {name} is {value} ±{uncertainty}, not {truth}"
    );
}

/// The names of the checks with this verdict.
pub fn with_verdict(measurement: &Measurement, verdict: Verdict) -> Vec<&'static str> {
    let checks = measurement
        .checks
        .iter()
        .filter(|check| check.verdict == verdict);
    checks.map(|check| check.figure.name).collect()
}
