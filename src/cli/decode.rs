//! `ch70 decode`.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::options::SignalChoice;
use super::progress::Progress;
use super::sdr;
use super::status::{Failure, Outcome, complain, print_line, tell};
use super::streams::{for_each_file, prefix};
use crate::service::decoding::for_each_message;
use crate::signals::{Decoders, Form, Message, Printer, Received, Signal, Stamp, shared_noun};

#[derive(clap::Args)]
pub struct Arguments {
    /// A WAV, FLAC, MP3, Ogg, Opus, WebM, M4A, AIFF or IQ file, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    signal: SignalChoice,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    iq: sdr::FileArguments,
}

/// How calls are printed.
#[derive(clap::Args)]
#[group(multiple = false)]
pub struct Style {
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Print NMEA sentences: DSC and DSE for good calls only, and NRX for NAVTEX
    #[arg(long)]
    nmea: bool,
    /// Print a CSV table
    #[arg(long)]
    csv: bool,
}

impl Style {
    pub const fn form(&self) -> Form {
        match self {
            Self { json: true, .. } => Form::Json,
            Self { csv: true, .. } => Form::Csv,
            Self { nmea: true, .. } => Form::Nmea,
            _ => Form::Text,
        }
    }

    pub const fn output(&self) -> Output {
        Output(Printer::new(self.form()))
    }
}

/// Messages on their way to standard output.
pub struct Output(Printer);

impl Output {
    /// Prints what comes before the first message, even if none follows.
    pub fn begin(&mut self, signals: &[&dyn Signal], is_stamped: bool) -> Outcome {
        let header = match signals {
            [signal] => self.0.header(signal.info(), is_stamped),
            _ => None,
        };
        header.map_or(Ok(()), print_line)
    }

    pub fn print(&mut self, message: &Message, stamp: Option<&Stamp>) -> Outcome {
        self.0.lines(message, stamp).iter().try_for_each(print_line)
    }
}

pub fn run(arguments: Arguments) -> Outcome {
    let mut output = arguments.style.output();
    for_each_file(&arguments.files, |path, stamp| {
        decode(&arguments, path, stamp, &mut output)
    })
}

fn decode(
    arguments: &Arguments,
    path: &Path,
    stamp: Option<&Stamp>,
    output: &mut Output,
) -> Outcome {
    let signals = arguments.signal.signals();
    let mut reader = arguments.iq.open(path, &signals)?;
    let (rate, prefix) = (reader.rate(), prefix(stamp));
    let mut progress = Progress::new(&reader);
    let (mut good, mut damaged, mut noun) = (0, 0, None);
    output.begin(&signals, stamp.is_some())?;
    let decoders = Decoders::new(&signals, reader.stream());
    let ending = for_each_message(&mut reader, decoders, |reader, _, found, unread| {
        progress.show(reader);
        for burst in unread {
            progress.hide_during(|| tell(format_args!("{prefix}{burst}")));
        }
        let printed = found.iter().try_for_each(|Received { message, .. }| {
            noun = shared_noun(noun.into_iter().chain([message.signal.noun]));
            good += u64::from(message.is_good());
            damaged += u64::from(!message.is_good());
            progress.hide_during(|| output.print(message, stamp))
        });
        printed.map_or_else(ControlFlow::Break, ControlFlow::Continue)
    });
    drop(progress);
    if let ControlFlow::Break(failure) = ending.map_err(Failure::bad_input)? {
        return Err(failure);
    }
    reader.warning().into_iter().for_each(complain);
    if arguments.style.form() == Form::Text {
        let sought = shared_noun(signals.iter().map(|it| it.info().noun));
        let noun = noun.or(sought).unwrap_or_default();
        let tally = tally(noun, good, damaged, rate.seconds(reader.frames_read()));
        tell(format_args!(
            "{prefix}{tally} of {}.",
            sdr::in_words(reader.stream())
        ));
    }
    Ok(())
}

fn tally(noun: &str, good: u64, damaged: u64, seconds: f64) -> String {
    let calls = match (good, damaged) {
        (0, 0) => format!("No {noun}s"),
        (1, 0) => format!("1 {noun}"),
        (_, 0) => format!("{good} {noun}s"),
        _ => format!("{good} good and {damaged} damaged"),
    };
    format!("{calls} in {seconds:.1} s")
}
