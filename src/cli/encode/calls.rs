//! `encode alarm`, `encode test`, `encode call` and `encode symbols`.

use std::path::PathBuf;

use super::faults::FaultFlags;
use super::output::{OneBand, Output};
use crate::cli::status::{Failure, Outcome, complain};
use crate::cli::streams::claim_output;
use crate::io::files;
use crate::signals::dsc::frame::{Block, Frame};
use crate::signals::dsc::{Call, Mmsi, MmsiKind, alarm, formats};

/// Silence before and after a call, so that a sound card or a squelch doesn't clip its ends.
const MARGIN_S: f64 = 0.2;
const MAX_JSON_BYTES: u64 = 1 << 20;

#[derive(clap::Args)]
pub struct Alarm {
    /// The station to call
    #[arg(long, value_name = "MMSI")]
    to: Mmsi,
    /// The boat's own identity
    #[arg(long, value_name = "MMSI")]
    from: Mmsi,
    #[command(flatten)]
    sending: Sending,
}

impl Alarm {
    pub fn run(self) -> Outcome {
        let checks = [
            (self.to, alarm::check_recipient(self.to)),
            (self.from, alarm::check_own(self.from)),
        ];
        for (mmsi, check) in checks {
            match check {
                // A bench often uses made-up digits, and they harm nobody.
                Err(_) if mmsi.kind() == MmsiKind::Unassigned => {
                    complain(format_args!(
                        "{mmsi} has no standard form, so no real station has it"
                    ));
                }
                check => check.map_err(Failure::bad_input)?,
            }
        }
        self.sending
            .save(&Call::moored_alarm(self.to, self.from).frame())
    }
}

#[derive(clap::Args)]
pub struct Test {
    /// The radio to call
    #[arg(long, value_name = "MMSI")]
    to: Mmsi,
    /// The caller's own identity
    #[arg(long, value_name = "MMSI")]
    from: Mmsi,
    /// The band, which sets the tones and the rate
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    band: OneBand,
    /// Write the acknowledgment that --from sends to --to instead
    #[arg(long)]
    acknowledge: bool,
    #[command(flatten)]
    sending: Sending,
}

impl Test {
    pub fn run(self) -> Outcome {
        if let Some(group) = [self.to, self.from].into_iter().find(|it| it.is_group()) {
            return Err(Failure::bad_input(format_args!(
                "{group} is a group, and a test call is between two stations; give one station's MMSI"
            )));
        }
        let (band, to, from) = (self.band.into(), self.to, self.from);
        let call = match self.acknowledge {
            true => Call::test(band, from, to)
                .answer(from)
                .expect("a test call takes an answer"),
            false => Call::test(band, to, from),
        };
        self.sending.save(&call.frame())
    }
}

#[derive(clap::Args)]
pub struct FromJson {
    /// A file with one JSON object, or - for standard input. `symbols` and `ecc` are not read
    file: PathBuf,
    #[command(flatten)]
    sending: Sending,
}

impl FromJson {
    pub fn run(self) -> Outcome {
        claim_output(&self.sending.output.output, &[&self.file])?;
        let text = files::read_text(&self.file, MAX_JSON_BYTES).map_err(Failure::bad_input)?;
        let name = files::input_name(&self.file);
        let call = formats::call_from_json(&text)
            .map_err(|error| Failure::bad_input(format_args!("{}: {error}", name.display())))?;
        self.sending.save(&call.frame())
    }
}

#[derive(clap::Args)]
pub struct Raw {
    /// Numbers from 0 to 127, from the first format specifier to the end of sequence
    #[arg(required = true)]
    symbols: Vec<String>,
    /// The band, which sets the tones and the rate
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    band: OneBand,
    /// The error check to send, in place of the right one
    #[arg(long, value_name = "N", value_parser = formats::parse_symbol, conflicts_with = "wrong_ecc")]
    ecc: Option<u8>,
    /// An M.821 expansion, from its first specifier to its end of sequence
    #[arg(long, value_name = "SYMBOLS")]
    expansion: Option<String>,
    #[command(flatten)]
    sending: Sending,
}

impl Raw {
    pub fn run(self) -> Outcome {
        let parse = |text: &str| formats::parse_symbols(text).map_err(Failure::bad_input);
        let symbols = parse(&self.symbols.join(" "))?;
        let mut frame = Frame::new(self.band.into(), &symbols).map_err(Failure::bad_input)?;
        frame.call.ecc = self.ecc.unwrap_or(frame.call.ecc);
        if let Some(expansion) = &self.expansion {
            frame.expansion =
                Some(Block::expansion(&parse(expansion)?).map_err(Failure::bad_input)?);
        }
        self.sending.save(&frame)
    }
}

#[derive(clap::Args)]
struct Sending {
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    faults: FaultFlags,
}

impl Sending {
    fn save(&self, frame: &Frame) -> Outcome {
        let faults = self.faults.faults();
        let output = self.output.marked_if(faults != Default::default());
        let samples = faults
            .render(frame, output.rate, MARGIN_S)
            .map_err(Failure::bad_input)?;
        match Call::from_symbols(frame.band, frame.call.symbols()) {
            Ok(call) if call.is_distress_class() => {
                output.save_with_warning(&call.to_string(), &samples)
            }
            Ok(call) => output.save(&call.to_string(), &samples),
            Err(error) => output.save(&format!("no valid call, since {error}"), &samples),
        }
    }
}
