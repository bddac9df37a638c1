//! `ch70 watch`.

mod live;
mod printer;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

use super::progress::Progress;
use super::sdr;
use super::status::{Failure, Outcome, complain, tell};
use crate::io::audio::Reader;
use crate::io::files;
use crate::io::iq::Kind;
use crate::service::decoding::for_each_message;
use crate::service::watch::{Boats, Program, Replay, acknowledge_all, channel_70};
use crate::signals::Decoders;
use printer::Printer;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder with a job for each boat
    #[arg(long, value_name = "DIR", required_unless_present_any = ["acknowledge", "rehearse"])]
    jobs: Option<PathBuf>,
    /// Watch over a recording, in its own time, with no siren and no journal; - is standard input
    #[arg(long, value_name = "F", conflicts_with_all = ["wiring", "sdr"])]
    file: Option<PathBuf>,
    /// The recording is IQ: cu8, cs8, cs16, cf32 or wav. SigMF and the usual file names need no flags
    #[arg(long, value_name = "FORMAT", requires = "file", value_parser = sdr::parse_kind)]
    iq: Option<Kind>,
    /// Run this for each alarm, with no shell and the event's JSON on its standard input
    #[arg(long, value_name = "PROGRAM")]
    on_alarm: Option<PathBuf>,
    /// Stop a run of PROGRAM after this long [default: 20]
    #[arg(long, value_name = "S", requires = "on_alarm", value_parser = clap::value_parser!(u64).range(1..=3600))]
    timeout: Option<u64>,
    #[command(flatten)]
    wiring: live::Wiring,
    /// Acknowledge every waiting alarm, which silences a running watch
    #[arg(long, conflicts_with_all = ["file", "on_alarm", "rehearse"])]
    acknowledge: bool,
    /// Trip a virtual boat, and watch its five calls in fast time
    #[arg(long, conflicts_with_all = ["file", "wiring", "sdr"])]
    rehearse: bool,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    radio: sdr::Arguments,
}

impl Arguments {
    fn program(&self) -> Option<Program> {
        Some(Program {
            path: self.on_alarm.clone()?,
            timeout: (self.timeout).map_or(Program::USUAL_TIMEOUT, Duration::from_secs),
        })
    }
}

pub fn run(arguments: Arguments) -> Outcome {
    let (printer, program) = (Printer::new(arguments.json), arguments.program());
    if arguments.acknowledge {
        return acknowledge(&printer);
    }
    let Some(folder) = arguments.jobs.filter(|_| !arguments.rehearse) else {
        return with_replay(program, |replay| {
            let events = replay.rehearse();
            events.iter().try_for_each(|event| printer.event(event))
        });
    };
    let boats = Boats::default().reread(&folder);
    let boats = boats.map_err(Failure::bad_input)?;
    let Some(file) = arguments.file else {
        let live::Wiring { device, siren } = arguments.wiring;
        let device = (arguments.radio).input_id(device.as_deref(), &[channel_70()])?;
        return live::run(folder, program, live::Wiring { device, siren }, &printer);
    };
    let recording = arguments.radio.for_file(arguments.iq);
    let reader = recording.open(&file, &[channel_70()])?;
    boats.warnings.iter().for_each(complain);
    with_replay(program, |replay| read(reader, &boats, replay, &printer))
}

/// However the work ends, the programs get to finish.
fn with_replay(program: Option<Program>, work: impl FnOnce(&mut Replay) -> Outcome) -> Outcome {
    let unusable = program.as_ref().and_then(|it| it.check().err());
    let mut replay = Replay::new(program.filter(|_| unusable.is_none()), complain);
    unusable.into_iter().for_each(complain);
    let outcome = work(&mut replay);
    replay.finish();
    outcome
}

fn read(mut reader: Reader, boats: &Boats, replay: &mut Replay, printer: &Printer) -> Outcome {
    let (mut progress, mut count) = (Progress::new(&reader), 0);
    let decoders = Decoders::new(&[channel_70()], reader.stream());
    let ending = for_each_message(&mut reader, decoders, |reader, _, found, _| {
        progress.show(reader);
        let events = found.iter();
        let mut events = events.filter_map(|it| replay.hear(&it.message, &boats.roster));
        let printed = events.try_for_each(|event| {
            count += 1;
            progress.hide_during(|| printer.event(&event))
        });
        printed.map_or_else(ControlFlow::Break, ControlFlow::Continue)
    });
    drop(progress);
    if let ControlFlow::Break(failure) = ending.map_err(Failure::bad_input)? {
        return Err(failure);
    }
    reader.warning().into_iter().for_each(complain);
    if count == 0 {
        tell("No alarm was heard.");
    }
    Ok(())
}

fn acknowledge(printer: &Printer) -> Outcome {
    let homeless = || Failure::failed("this account has no home folder; set CH70_HOME");
    let home = files::home_folder().ok_or_else(homeless)?;
    let records = acknowledge_all(&home).map_err(Failure::failed)?;
    if records.is_empty() {
        let home = home.display();
        tell(format_args!("No alarm is waiting in {home}."));
    }
    records.iter().try_for_each(|record| printer.record(record))
}
