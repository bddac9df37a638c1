//! `ch70 measure`.

pub mod clock;
pub mod recording;
mod report;
pub mod table;

use std::path::PathBuf;

use serde_json::json;

use super::status::{Failure, Outcome, print_line, tell};
use crate::check::{Verdict, summary};
use crate::io::audio::Reader;
use crate::signals::tones::TwoToneRule;
use crate::signals::{Measurement, Options};

use table::conclude;

#[derive(clap::Args)]
pub struct Arguments {
    /// A WAV, FLAC, MP3, Ogg, Opus, WebM, M4A or AIFF file, or - for standard input
    file: PathBuf,
    /// Print one JSON object a signal
    #[arg(long)]
    json: bool,
    /// Judge a two-tone alarm by 80.221(b), for a generator installed before 1983
    #[arg(long)]
    before_1983: bool,
    /// State that the audio came by cable or with the squelch open, so that too few dots fail
    #[arg(long)]
    no_squelch: bool,
    #[command(flatten)]
    clock: clock::Choice,
    #[command(flatten)]
    reference: clock::Reference,
    #[command(flatten)]
    report: report::Arguments,
}

pub fn run(arguments: Arguments) -> Outcome {
    arguments.report.spare(&arguments.file)?;
    let mut reader = Reader::open(&arguments.file).map_err(Failure::bad_input)?;
    if let Some(clock) = arguments.reference.find(&mut reader)? {
        arguments.clock.keep(clock)?;
        let (ppm, uncertainty_ppm) = (clock.ppm(), clock.uncertainty_ppm());
        return if arguments.json {
            print_line(json!({"clock_ppm": ppm, "clock_uncertainty_ppm": uncertainty_ppm}))
        } else {
            print_line(format_args!("Sound card's clock: {clock}"))
        };
    }
    let options = Options {
        clock: arguments.clock.clock()?,
        two_tone_rule: if arguments.before_1983 {
            TwoToneRule::Before1983
        } else {
            TwoToneRule::From1983
        },
        has_no_squelch: arguments.no_squelch,
    };
    let found = recording::measure(&mut reader, options)?;
    let printed = found.iter().try_for_each(|measurement| {
        if arguments.json {
            print_line(measurement.json())
        } else {
            print_line(as_text(measurement))
        }
    });
    if found.is_empty() {
        tell("No DSC call, alarm or calibration signal was found.");
    } else if !arguments.json {
        tell(format_args!("Sound card's clock: {}.", options.clock));
    }
    let checks = found.iter().flat_map(|measurement| &measurement.checks);
    let judged = if found.is_empty() {
        Ok(())
    } else {
        conclude(Verdict::of(checks.clone()), &summary(checks))
    };
    let reported = arguments.report.write(found, options.clock);
    if let Err(Failure::BadInput(_)) = reported {
        return reported;
    }
    // The verdict stands even if whoever read the results has gone.
    judged.and(reported).and(printed)
}

fn as_text(measurement: &Measurement) -> String {
    let mut lines = vec![format!(
        "{}, {:.2} to {:.2} s: {} ({})",
        measurement.signal.title,
        measurement.start_s,
        measurement.end_s,
        measurement.verdict().name(),
        measurement.summary()
    )];
    lines.extend(measurement.message.iter().map(|message| message.summary()));
    lines.extend(table::lines(&measurement.checks, &measurement.readings));
    lines.extend(measurement.notes.iter().map(|&note| note.to_owned()));
    lines.join("\n  ") + "\n"
}
