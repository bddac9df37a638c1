//! What a sweep is to do.

use std::ops::RangeInclusive;

use super::sweep_curve::{Point, sensitivity};
use crate::dsp::noise::EBN0_DB;
use crate::dsp::rate::SampleRate;
use crate::signals::dsc::{Band, Mmsi};

#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub band: Band,
    /// The radio under test.
    pub to: Mmsi,
    pub from: Mmsi,
    pub scale: Scale,
    /// In the unit of `scale`, and in the order to be tried.
    pub steps: Vec<f64>,
    pub calls_per_step: u32,
    pub has_pre_emphasis: bool,
    pub seed: u64,
    pub answers: Answers,
    /// How long after each call an answer still counts.
    pub wait_s: f64,
}

/// What falls from step to step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// Eb/N0 in dB: ch70 adds the noise.
    Noise,
    /// dBm: the calls are clean, and the user sets the signal generator for each step.
    GeneratorLevel,
}

/// Where the acknowledgements come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answers {
    /// No hardware: the calls go to a [`super::VirtualRadio`], in virtual time.
    VirtualRadio,
    /// The sound input.
    Audio,
    /// A `DSC` sentence that reports our call.
    Nmea { port: String, baud: u32 },
}

impl Plan {
    /// Low, so that the noise lies in a radio's audio band and doesn't eat the output's headroom.
    pub const RATE: SampleRate = match SampleRate::new(9600) {
        Ok(rate) => rate,
        Err(_) => SampleRate::DEFAULT,
    };
    pub const MOST_STEPS: usize = 100;
    pub const CALLS_PER_STEP: RangeInclusive<u32> = 1..=1000;
    pub const WAIT_S: RangeInclusive<f64> = 0.5..=60.0;

    pub fn check(&self) -> Result<(), String> {
        let (steps, unit) = (self.scale.range(), self.scale.unit());
        let problem = if !(1..=Self::MOST_STEPS).contains(&self.steps.len()) {
            format!("give from 1 to {} steps", Self::MOST_STEPS)
        } else if let Some(step) = self.steps.iter().find(|step| !steps.contains(step)) {
            format!(
                "a step of {step} {unit} is out of range; use {} to {} {unit}",
                steps.start(),
                steps.end()
            )
        } else if !Self::CALLS_PER_STEP.contains(&self.calls_per_step) {
            format!(
                "send from 1 to {} calls per step",
                Self::CALLS_PER_STEP.end()
            )
        } else if !Self::WAIT_S.contains(&self.wait_s) {
            format!(
                "wait from {} to {} s for an answer",
                Self::WAIT_S.start(),
                Self::WAIT_S.end()
            )
        } else if self.to == self.from {
            "the radio and the bench need different MMSIs".into()
        } else {
            return Ok(());
        };
        Err(problem)
    }

    /// What a sweep that ran to its end has found, in a sentence.
    pub fn conclusion(&self, points: &[Point]) -> String {
        let radio = match self.answers {
            Answers::VirtualRadio => "The virtual radio",
            _ => "The radio",
        };
        match sensitivity(points) {
            Some(step) => format!(
                "{radio} acknowledged 90 % of the calls down to {step} {}.",
                self.scale.unit()
            ),
            None => {
                format!("{radio} missed more than 10 % of the calls even at the strongest step.")
            }
        }
    }
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            band: Band::Vhf,
            to: Mmsi::DEMO_RECIPIENT,
            from: Mmsi::DEMO_OWN,
            scale: Scale::Noise,
            steps: Scale::Noise.usual_steps(),
            calls_per_step: 20,
            has_pre_emphasis: false,
            seed: 0,
            answers: Answers::VirtualRadio,
            wait_s: 5.0,
        }
    }
}

impl Scale {
    pub fn name(self) -> &'static str {
        match self {
            Self::Noise => "Eb/N0",
            Self::GeneratorLevel => "Generator level",
        }
    }

    pub fn unit(self) -> &'static str {
        match self {
            Self::Noise => "dB",
            Self::GeneratorLevel => "dBm",
        }
    }

    pub fn usual_steps(self) -> Vec<f64> {
        match self {
            Self::Noise => vec![16.0, 14.0, 12.0, 11.0, 10.0, 9.0, 8.0, 6.0],
            Self::GeneratorLevel => vec![-107.0, -110.0, -113.0, -116.0, -118.0, -120.0, -122.0],
        }
    }

    fn range(self) -> RangeInclusive<f64> {
        match self {
            Self::Noise => EBN0_DB,
            Self::GeneratorLevel => -145.0..=-50.0,
        }
    }
}

/// Reads steps as people type them: `14, 12, 10.5`, or with spaces or semicolons between.
pub fn parse_steps(text: &str) -> Result<Vec<f64>, String> {
    let text = text.replace(['\u{2212}', '\u{2013}'], "-");
    let separators: &[char] = if text.contains(';') {
        &[';', ' ']
    } else {
        &[',', ' ', '\t']
    };
    let step = |word: &str| {
        // Where semicolons part the steps, a comma is the decimal mark.
        let number = word.replace(',', ".").parse();
        number.map_err(|_| format!("{word:?} is not a number; write the steps like 14, 12, 10.5"))
    };
    text.trim()
        .split(separators)
        .filter(|word| !word.is_empty())
        .map(step)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_read_alike_however_they_are_typed() {
        for typed in [
            "-107,-110.5",
            " -107, -110.5 ",
            "\u{2212}107 \u{2212}110.5",
            "-107; -110,5",
        ] {
            assert_eq!(parse_steps(typed), Ok(vec![-107.0, -110.5]));
        }
        assert!(parse_steps("12, ten").unwrap_err().contains("\"ten\""));
    }
}
