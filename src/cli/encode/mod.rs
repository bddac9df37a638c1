//! `ch70 encode`.

mod calls;
mod faults;
mod signals;

use std::path::PathBuf;

use super::options::parse_rate;
use super::status::{Failure, Outcome, tell};
use super::streams::{claim_output, unsaved};
use crate::dsp::rate::SampleRate;
use crate::io::audio::{AudioError, write_wav};
use crate::io::files::output_name;
use crate::signals::dsc::Band;
use crate::signals::tones::Tones;

pub use faults::FaultFlags;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(subcommand)]
    signal: Signal,
}

#[derive(clap::Subcommand)]
enum Signal {
    /// The moored-vessel alarm call of 47 CFR 80.179(e)
    Alarm(calls::Alarm),
    /// Any call, from the named fields of a `decode --json` line
    Call(calls::FromJson),
    /// Raw symbols, valid or not
    Symbols(calls::Raw),
    /// The radiotelephone alarm: 2200 Hz and 1300 Hz in turn
    TwoTone(signals::TwoTone),
    /// The radiotelegraph alarm: twelve dashes in a minute
    TelegraphAlarm(signals::TelegraphAlarm),
    /// Text in Morse code
    Morse(signals::Morse),
    /// A distress procedure in Morse code, or its card to speak from
    Procedure(signals::Steps),
    /// A steady Y tone, B tone or dot pattern
    Calibration(signals::Steady),
}

pub fn run(arguments: Arguments) -> Outcome {
    match arguments.signal {
        Signal::Alarm(signal) => signal.run(),
        Signal::Call(signal) => signal.run(),
        Signal::Symbols(signal) => signal.run(),
        Signal::TwoTone(signal) => signal.run(),
        Signal::TelegraphAlarm(signal) => signal.run(),
        Signal::Morse(signal) => signal.run(),
        Signal::Procedure(signal) => signal.run(),
        Signal::Calibration(signal) => signal.run(),
    }
}

#[derive(clap::Args)]
struct Output {
    /// The WAV file to write: mono, 16 bits; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Samples a second, 8000 to 384000
    #[arg(long, value_name = "HZ", default_value = "48000", value_parser = parse_rate)]
    rate: SampleRate,
}

impl Output {
    fn render(&self, tones: &Tones) -> Vec<f32> {
        tones.samples(self.rate).collect()
    }

    fn save(&self, what: &str, samples: &[f32]) -> Outcome {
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

    /// For anything that would start a rescue if it got out.
    fn save_with_warning(&self, what: &str, samples: &[f32]) -> Outcome {
        self.save(what, samples)?;
        tell("This is a distress signal. Never play it into a radio on an antenna.");
        Ok(())
    }
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum OneBand {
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
