//! `ch70 decode`.

use std::ops::ControlFlow;
use std::path::PathBuf;

use super::options::{BandChoice, parse_rate};
use super::progress::Progress;
use super::status::{Failure, Outcome, complain, print_line, tell};
use crate::dsp::rate::SampleRate;
use crate::io::audio::{AudioError, ByteSource, Reader};
use crate::service::decoding::for_each_message;
use crate::signals::dsc::Dsc;
use crate::signals::{Decoders, Form, Message, Received, Signal};

#[derive(clap::Args)]
pub struct Arguments {
    /// A WAV, FLAC, MP3, Ogg, Opus, WebM, M4A or AIFF file, or - for standard input
    file: PathBuf,
    /// The band to listen for
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    band: BandChoice,
    /// Read raw signed 16-bit mono samples at this rate, as rtl_fm writes them
    #[arg(long, value_name = "HZ", value_parser = parse_rate)]
    rate: Option<SampleRate>,
    #[command(flatten)]
    style: Style,
}

/// How calls are printed.
#[derive(clap::Args)]
#[group(multiple = false)]
pub struct Style {
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Print NMEA DSC and DSE sentences, for good calls only
    #[arg(long)]
    nmea: bool,
    /// Print a CSV table
    #[arg(long)]
    csv: bool,
}

impl Style {
    const fn form(&self) -> Form {
        match self {
            Self { json: true, .. } => Form::Json,
            Self { csv: true, .. } => Form::Csv,
            Self { nmea: true, .. } => Form::Nmea,
            _ => Form::Text,
        }
    }

    /// Prints what comes before the first message.
    pub fn begin(&self, signal: &dyn Signal) -> Outcome {
        self.form().header(signal.info()).map_or(Ok(()), print_line)
    }

    pub fn print(&self, message: &Message) -> Outcome {
        let mut lines = self.form().lines(message);
        lines.extend((self.form() == Form::Text).then(String::new));
        lines.iter().try_for_each(print_line)
    }
}

pub fn run(arguments: Arguments) -> Outcome {
    let Arguments { band, style, .. } = &arguments;
    let mut reader = open(&arguments)?;
    let rate = reader.rate();
    let mut progress = Progress::new(&reader);
    let (mut good, mut damaged) = (0, 0);
    let signal = Dsc::on(band.band());
    style.begin(signal)?;
    let decoders = Decoders::new(&[signal], rate);
    let ending = for_each_message(&mut reader, decoders, |reader, _, found, unread| {
        progress.show(reader);
        for burst in unread {
            progress.hide_during(|| tell(burst));
        }
        let printed = found.iter().try_for_each(|Received { message, .. }| {
            good += u64::from(message.is_good());
            damaged += u64::from(!message.is_good());
            progress.hide_during(|| style.print(message))
        });
        printed.map_or_else(ControlFlow::Break, ControlFlow::Continue)
    });
    drop(progress);
    if let ControlFlow::Break(failure) = ending.map_err(Failure::bad_input)? {
        return Err(failure);
    }
    reader.warning().into_iter().for_each(complain);
    if style.form() == Form::Text {
        tell(tally(good, damaged, rate.seconds(reader.frames_read())));
    }
    Ok(())
}

fn open(arguments: &Arguments) -> Result<Reader, Failure> {
    let reader =
        ByteSource::open(&arguments.file).and_then(|input| Reader::new(input, arguments.rate));
    reader.map_err(|error| match error {
        AudioError::NotAudio(_) => Failure::bad_input(format_args!(
            "{error}, or give --rate for raw 16-bit samples"
        )),
        _ => Failure::bad_input(error),
    })
}

fn tally(good: u64, damaged: u64, seconds: f64) -> String {
    let calls = match (good, damaged) {
        (0, 0) => "No calls".into(),
        (1, 0) => "1 call".into(),
        (_, 0) => format!("{good} calls"),
        _ => format!("{good} good and {damaged} damaged"),
    };
    format!("{calls} in {seconds:.1} s of audio.")
}
