//! `ch70 audit`.

use std::path::{Path, PathBuf};

use super::measure::table::{self, conclude};
use super::measure::{clock, recording};
use super::status::{Failure, Outcome, complain, print_line};
use crate::check::SoundCardClock;
use crate::io::call_log::CallLogFile;
use crate::service::measuring::Calls;
use crate::signals::Options;
use crate::signals::dsc::Mmsi;
use crate::signals::dsc::audit::{self, Audit, Call, NOT_SHOWN, Sender};

const MAX_ALARMS: i64 = 1000;

#[derive(clap::Args)]
pub struct Arguments {
    /// A recording, or a log that `decode --json` or `listen --json` printed; - is standard input
    file: PathBuf,
    /// How many separate alarms each sender had; a call doesn't name its sensor
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=MAX_ALARMS))]
    alarms: u16,
    /// Judge this sender alone [default: those whose calls look like alarms, or else all]
    #[arg(long, value_name = "MMSI")]
    from: Option<Mmsi>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    clock: clock::Choice,
}

pub fn run(arguments: Arguments) -> Outcome {
    let clock = arguments.clock.clock()?;
    let calls = read_calls(&arguments.file, clock)?;
    let options = audit::Options {
        alarms: arguments.alarms.into(),
        clock,
        from: arguments.from,
    };
    let audit = audit::judge(&calls, options);
    let printed = if arguments.json {
        print_line(audit.json())
    } else {
        print_line(as_text(&audit))
    };
    if calls.is_empty() {
        printed
    } else {
        conclude(audit.verdict(), &audit.summary()).and(printed)
    }
}

fn read_calls(path: &Path, clock: SoundCardClock) -> Result<Vec<Call>, Failure> {
    let options = Options {
        clock,
        ..Options::default()
    };
    Ok(match Calls::open(path).map_err(Failure::bad_input)? {
        Calls::Log(CallLogFile { calls, warning }) => {
            warning.into_iter().for_each(complain);
            calls
        }
        Calls::Recording(mut reader) => recording::measure(&mut reader, options)?
            .iter()
            .filter_map(Call::measured)
            .collect(),
    })
}

fn as_text(audit: &Audit) -> String {
    let sender = |sender: &Sender| {
        let mut lines = vec![format!(
            "From {}: {} ({})",
            sender.mmsi,
            sender.verdict().name(),
            sender.summary()
        )];
        lines.extend(table::lines(&sender.checks, &[]));
        lines.extend(sender.notes.iter().cloned());
        lines.join("\n  ")
    };
    let mut paragraphs: Vec<String> = audit.senders.iter().map(sender).collect();
    paragraphs.push(audit.notes.join("\n"));
    let not_shown = NOT_SHOWN.map(|(clause, what)| format!("\n  {clause:<13} {what}"));
    paragraphs.push(format!("Audio can't show:{}", not_shown.concat()));
    paragraphs.push(format!(
        "Verdict: {} ({})",
        audit.verdict().name(),
        audit.summary()
    ));
    paragraphs.join("\n\n")
}
