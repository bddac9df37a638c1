//! The file that `encode` writes, and its warning.

use std::path::PathBuf;

use crate::cli::options::parse_rate;
use crate::cli::status::{Failure, Outcome, tell};
use crate::cli::streams::{claim_output, unsaved};
use crate::dsp::Clip;
use crate::dsp::rate::SampleRate;
use crate::io::audio::{AudioError, write_wav};
use crate::io::files::output_name;
use crate::signals::dsc::Band;
use crate::signals::hazard_in;
use crate::signals::tones::Tones;

#[derive(clap::Args)]
pub struct Output {
    /// The WAV file to write: mono, 16 bits; - is standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Samples a second, 8000 to 384000
    #[arg(long, value_name = "HZ", default_value = "48000", value_parser = parse_rate)]
    pub rate: SampleRate,
}

impl Output {
    pub fn render(&self, tones: &Tones) -> Vec<f32> {
        tones.samples(self.rate).collect()
    }

    /// Warns if any signal in the registry finds distress in the samples.
    pub fn save(&self, what: &str, samples: &[f32]) -> Outcome {
        let hazard = hazard_in(&Clip::new(self.rate, samples.to_vec()));
        if hazard.is_some_and(|hazard| hazard.is_distress) {
            self.save_with_warning(what, samples)
        } else {
            self.write(what, samples)
        }
    }

    pub fn write(&self, what: &str, samples: &[f32]) -> Outcome {
        claim_output(&self.output, &[])?;
        write_wav(&self.output, self.rate, samples).map_err(|error| match error {
            AudioError::File(error) => unsaved(error),
            _ => Failure::bad_input(error),
        })?;
        let seconds = self.rate.seconds(samples.len() as u64);
        tell(format_args!(
            "Wrote {} ({seconds:.2} s): {what}",
            output_name(&self.output).display()
        ));
        Ok(())
    }

    /// For what was made as distress, even if it is too short or too spoiled to be recognized.
    pub fn save_with_warning(&self, what: &str, samples: &[f32]) -> Outcome {
        self.write(what, samples)?;
        tell("This is a distress signal. Never play it into a radio on an antenna.");
        Ok(())
    }
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum OneBand {
    /// Channel 70, 1200 Bd
    #[default]
    Vhf,
    /// MF and HF, 100 Bd
    Hf,
}

impl From<OneBand> for Band {
    fn from(band: OneBand) -> Self {
        match band {
            OneBand::Vhf => Self::Vhf,
            OneBand::Hf => Self::Hf,
        }
    }
}
