//! `ch70 measure`.

pub mod clock;
pub mod recording;
mod report;
pub mod rf;
pub mod table;

use std::path::PathBuf;

use serde_json::json;

use super::sdr;
use super::status::{Failure, Outcome, print_line, tell};
use super::streams::{for_each_file, prefix};
use crate::check::{Check, Verdict};
use crate::dsp::Stream;
use crate::signals::rf::RfOptions;
use crate::signals::rf::figures::FREQUENCY_ERROR;
use crate::signals::tones::TwoToneRule;
use crate::signals::{ALL, Measurement, Options, Stamp};

use table::conclude;

#[derive(clap::Args)]
pub struct Arguments {
    /// A WAV, FLAC, MP3, Ogg, Opus, WebM, M4A, AIFF or IQ file, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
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
    #[command(flatten)]
    iq: sdr::FileArguments,
    #[command(flatten)]
    rf: rf::Arguments,
}

pub fn run(arguments: Arguments) -> Outcome {
    for path in &arguments.files {
        arguments.report.spare(path)?;
    }
    if let Some(hz) = arguments.reference.reference_hz {
        return calibrate(&arguments, hz);
    }
    let options = arguments.options()?;
    let mut found: Vec<(Measurement, Option<Stamp>)> = Vec::new();
    let read = for_each_file(&arguments.files, |path, stamp| {
        let mut reader = arguments.iq.open(path, ALL)?;
        let measured = recording::measure(&mut reader, options)?;
        if measured.is_empty() {
            tell(prefix(stamp) + &nothing_found(reader.stream()));
        }
        found.extend(measured.into_iter().map(|it| (it, stamp.cloned())));
        Ok(())
    });
    let measured: Vec<Measurement> = found.iter().map(|(it, _)| it.clone()).collect();
    if let Some(reference_ppm) = arguments.rf.rf_reference_ppm {
        read?;
        return (arguments.rf).calibrate(&measured, reference_ppm, arguments.json);
    }
    add_unmet(&mut found, &arguments.report.unmet(&measured)?);
    let printed = found
        .iter()
        .try_for_each(|(measurement, stamp)| print(measurement, stamp.as_ref(), arguments.json));
    let is_of_iq = |it: &Measurement| it.rf.is_some() || it.reading(FREQUENCY_ERROR.name).is_some();
    if !found.is_empty() && !arguments.json {
        match (measured.iter().any(is_of_iq), options.rf.calibration) {
            (false, _) => tell(format_args!("Sound card's clock: {}.", options.clock)),
            (true, Some(crystal)) => tell(format_args!("SDR's crystal: {crystal}.")),
            (true, None) => tell("SDR's crystal: not calibrated."),
        }
    }
    // A report that lacked one of its files would pass for the whole.
    read?;
    let checks = measured.iter().flat_map(|measurement| &measurement.checks);
    let judged = match measured.is_empty() {
        true => Ok(()),
        false => conclude(Verdict::of(checks), &Measurement::summary_of(&measured)),
    };
    let reported = arguments
        .report
        .write(&arguments.files, measured, options.clock);
    if let Err(Failure::BadInput(_)) = reported {
        return reported;
    }
    // The verdict stands even if whoever read the results has gone.
    judged.and(reported).and(printed)
}

fn nothing_found(stream: Stream) -> String {
    match stream.tuning() {
        None => "No DSC call, alarm or calibration signal was found.".into(),
        Some(_) => format!(
            "No transmission was found in the {}. Is --tune-hz its channel?",
            sdr::in_words(stream)
        ),
    }
}

fn calibrate(arguments: &Arguments, hz: f64) -> Outcome {
    let [path] = &arguments.files[..] else {
        return Err(Failure::bad_input("--reference-hz takes one recording"));
    };
    let mut reader = arguments.iq.open(path, ALL)?;
    let clock = arguments.reference.find(&mut reader, hz)?;
    arguments.clock.keep(clock)?;
    let (ppm, uncertainty_ppm) = (clock.ppm(), clock.uncertainty_ppm());
    if arguments.json {
        print_line(json!({"clock_ppm": ppm, "clock_uncertainty_ppm": uncertainty_ppm}))
    } else {
        print_line(format_args!("Sound card's clock: {clock}"))
    }
}

impl Arguments {
    fn options(&self) -> Result<Options, Failure> {
        Ok(Options {
            clock: self.clock.clock()?,
            two_tone_rule: if self.before_1983 {
                TwoToneRule::Before1983
            } else {
                TwoToneRule::From1983
            },
            has_no_squelch: self.no_squelch,
            rf: RfOptions {
                is_channel_stated: self.iq.names_channel(),
                ..self.rf.options()?
            },
        })
    }
}

/// Holds what was expected and not met against the calls, or with none against every signal.
fn add_unmet(found: &mut [(Measurement, Option<Stamp>)], unmet: &[Check]) {
    let has_calls = found.iter().any(|(it, _)| it.message.is_some());
    for (measurement, _) in found {
        if measurement.message.is_some() || !has_calls {
            measurement.checks.extend_from_slice(unmet);
        }
    }
}

fn print(measurement: &Measurement, stamp: Option<&Stamp>, is_json: bool) -> Outcome {
    if !is_json {
        return print_line(prefix(stamp) + &as_text(measurement));
    }
    let mut object = measurement.json();
    stamp.inspect(|stamp| stamp.put(&mut object));
    print_line(object)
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
    let rf = measurement.rf.iter();
    lines.extend(rf.map(|rf| format!("{}, with {}", rf.heading(), rf.mask_in_words())));
    lines.extend(table::lines(&measurement.checks, &measurement.readings));
    lines.extend(measurement.notes.iter().map(|&note| note.to_owned()));
    lines.join("\n  ") + "\n"
}
