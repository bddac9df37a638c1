//! `ch70 unit`.

mod events;
mod flash;
mod report;
#[cfg(unix)]
mod serve;
mod tuning;

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::status::{Failure, Outcome, print_line, tell};
use crate::check::Verdict;
use crate::install::{Job, JobTuning, date_log, diff, tuning_diff};
use crate::io::files::home_folder;
use crate::io::serial::{OPENING_PULSE_WARNING, PortError};
use crate::service::sound::stop_on_signal;
use crate::service::unit::{PortWire, Session, UnitError, verify};
use crate::unit::logic::{Hindrance, Status};
use crate::unit::protocol::{Command, LinkError};

pub use events::happening_line;

#[derive(clap::Args)]
#[command(after_help = OPENING_PULSE_WARNING)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Run a virtual unit on a pseudo-terminal, whose path is the first line printed
    #[command(
        after_help = "Standard input takes a scenario's actions, one to a line, such as \
        `trip 1` or `channel-busy`. `skip SECONDS` moves the unit's clock forward."
    )]
    #[cfg_attr(not(unix), allow(dead_code))]
    Serve(ServeArguments),
    /// Back up what the unit holds, write a job to it, and read that back
    Write {
        /// The job file
        job: PathBuf,
        #[command(flatten)]
        report: Report,
    },
    /// Print the unit's configuration as a job file
    Read(Link),
    /// Print the unit's state
    Status(Report),
    /// Print the unit's event log, oldest first
    Log(Report),
    /// Start watching the sensors
    Arm(Link),
    /// Stop watching the sensors
    Disarm(Link),
    /// End latched alarms
    Reset(Link),
    /// Print or change the unit's PTT lead and crystal trim
    Tune {
        #[command(flatten)]
        wanted: tuning::TuneArguments,
        #[command(flatten)]
        report: Report,
    },
    /// Sound a steady tone for setting the deviation; it never raises PTT
    Tone {
        #[command(flatten)]
        wanted: tuning::ToneArguments,
        #[command(flatten)]
        link: Link,
    },
    /// Check a unit against the serial protocol, without making it transmit
    Verify(Report),
    /// Put the firmware on a board, or update it, through the chip's ROM loader
    Flash(flash::Arguments),
}

#[derive(clap::Args)]
#[cfg_attr(not(unix), allow(dead_code))]
struct ServeArguments {
    /// The folder for the unit's memory; without it the unit forgets when it stops
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
    /// Keep the audio of the latest call in this WAV file
    #[arg(long, value_name = "FILE")]
    audio: Option<PathBuf>,
    /// Print each event as a JSON object, after the path
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
struct Link {
    /// The unit's serial port, such as /dev/ttyUSB0 or COM3
    #[arg(long)]
    port: String,
}

#[derive(clap::Args)]
struct Report {
    #[command(flatten)]
    link: Link,
    /// Print JSON, one object to a line
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Outcome {
    match arguments.action {
        #[cfg(unix)]
        Action::Serve(it) => serve::run(it.state.as_deref(), it.audio.as_deref(), it.json),
        #[cfg(not(unix))]
        Action::Serve(_) => Err(Failure::failed(
            "this system has no pseudo-terminals; use the virtual unit in the window",
        )),
        Action::Write { job, report } => write(&job, &report),
        Action::Read(link) => read(&link),
        Action::Status(report) => status(&report),
        Action::Log(report) => log(&report),
        Action::Arm(link) => arm(&link),
        Action::Disarm(link) => order(&link, Command::Disarm, "disarmed"),
        Action::Reset(link) => order(&link, Command::Reset, "latches reset"),
        Action::Tune { wanted, report } => tuning::tune(report.link.greet()?, &wanted, report.json),
        Action::Tone { wanted, link } => tuning::tone(link.greet()?, &wanted),
        Action::Verify(report) => check_protocol(&report),
        Action::Flash(arguments) => flash::run(arguments),
    }
}

/// A port that can't be used, or has no unit on it, is bad input. The rest is a failed action.
impl From<UnitError> for Failure {
    fn from(error: UnitError) -> Self {
        if error.is_loss_of_contact() {
            tracing::error!("device error: {error}");
        }
        match error {
            UnitError::Port(PortError::Gone(_)) => Self::failed(error),
            UnitError::Port(_) | UnitError::Link(LinkError::Garbled) => Self::bad_input(error),
            _ => Self::failed(error),
        }
    }
}

impl Link {
    fn open(&self) -> Result<PortWire, UnitError> {
        Ok(PortWire::open(&self.port)?)
    }

    /// The hello makes sure of the protocol before anything else is asked.
    fn greet(&self) -> Result<Session<PortWire>, UnitError> {
        let mut session = Session::new(self.open()?);
        session.greet()?;
        Ok(session)
    }
}

fn write(job: &Path, report: &Report) -> Outcome {
    let (job, config) = Job::open_finished(job)?;
    let mut session = Session::new(report.link.open()?);
    let (mut tune, mut tuning_changes) = (None, Vec::new());
    if job.tuning != JobTuning::default() {
        let unit = session.handshake()?;
        tune = unit.tune_command(job.tuning)?;
        tuning_changes = tuning_diff(unit.tuning(), job.tuning);
    }
    let written = session.write(&config, home_folder().as_deref())?;
    if let Some(held) = written
        .replaced
        .as_ref()
        .filter(|it| it.mmsi != config.mmsi)
    {
        let boat = format!("{} ({})", held.vessel, held.mmsi);
        tell(format_args!(
            "warning: the unit was programmed for another boat, {}",
            boat.trim_start()
        ));
    }
    tune.map(|command| session.run(command)).transpose()?;
    // The write stands, whether or not the unit answers this.
    match session.status() {
        Ok(status) => warn_unless_ready(&status),
        Err(error) => tell(format_args!(
            "warning: the unit didn't say whether it is ready: {error}"
        )),
    }
    let changes = [diff(written.replaced.as_ref(), &config), tuning_changes].concat();
    let crc = format!("{:08X}", written.crc);
    if report.json {
        let changes = changes
            .iter()
            .map(|it| json!({"setting": it.setting, "before": it.before, "after": it.after}));
        let backup = written.backup.as_deref().map(Path::to_string_lossy);
        return print_line(
            json!({"crc": crc, "backup": backup, "changes": Value::from_iter(changes)}),
        );
    }
    changes.iter().try_for_each(print_line)?;
    if let Some(backup) = written.backup {
        tell(format_args!(
            "what the unit held is kept in {}",
            backup.display()
        ));
    }
    print_line(format_args!("written, read back and verified: CRC {crc}"))
}

fn warn_unless_ready(status: &Status) {
    for hindrance in status.hindrances() {
        match hindrance {
            Hindrance::Disarmed => {
                tell("the unit is not armed; `ch70 unit arm` arms it, or says why it can't")
            }
            Hindrance::Blocked(_) if !status.armed => {}
            _ => tell(format_args!("warning: {hindrance}")),
        }
    }
}

fn read(link: &Link) -> Outcome {
    let (config, crc) = link.greet()?.read()?;
    let config = config.ok_or_else(|| {
        Failure::failed("the unit has no configuration; give it one with `ch70 unit write`")
    })?;
    if config.crc() != crc {
        tell("warning: the unit holds settings that this ch70 doesn't know, and they are left out");
    }
    print_line(Job::from(&config).to_string().trim_end())
}

fn status(report: &Report) -> Outcome {
    let unit = Session::new(report.link.open()?).handshake()?;
    if report.json {
        print_line(report::json(&unit))
    } else {
        report::lines(&unit).iter().try_for_each(print_line)
    }
}

fn log(report: &Report) -> Outcome {
    let mut session = Session::new(report.link.open()?);
    let config = session.handshake()?.config;
    let (entries, status) = (session.log()?, session.status()?);
    let entries = date_log(&entries, &status, config.as_ref(), jiff::Timestamp::now());
    entries
        .iter()
        .try_for_each(|entry| print_line(events::log_line(entry, report.json)))
}

fn arm(link: &Link) -> Outcome {
    let mut session = link.greet()?;
    session.run(Command::Arm)?;
    // It is armed, whether or not it answers this.
    session.status().iter().for_each(warn_unless_ready);
    print_line("armed")
}

fn order(link: &Link, command: Command, done: &str) -> Outcome {
    link.greet()?.run(command)?;
    print_line(done)
}

fn check_protocol(report: &Report) -> Outcome {
    let stop = stop_on_signal();
    let (mut wire, port) = (report.link.open()?, &report.link.port);
    tracing::info!("unit on {port}: Verify, which writes settings and then restores them");
    let run = verify(&mut wire, home_folder().as_deref(), || stop.is_set())?;
    // First, since whatever reads the findings may have been ended too.
    for left in &run.left {
        tracing::warn!("unit on {port}: Verify: {left}");
        tell(format_args!("warning: {left}"));
    }
    let findings = run.findings;
    for finding in &findings {
        let (name, requirement) = (finding.figure.name, finding.figure.title);
        let verdict = finding.verdict.name();
        let detail = Some(&finding.detail).filter(|detail| !detail.is_empty());
        if report.json {
            print_line(
                json!({"name": name, "verdict": verdict, "requirement": requirement, "detail": detail}),
            )?;
        } else {
            let detail = detail
                .map(|detail| format!(": {detail}"))
                .unwrap_or_default();
            print_line(format_args!("{verdict:<8}{name:<16}{requirement}{detail}"))?;
        }
    }
    let failed = findings.iter().filter(|it| it.verdict == Verdict::Fail);
    let names: Vec<_> = failed.map(|it| it.figure.name).collect();
    match names.join(", ") {
        _ if !run.left.is_empty() => {
            Err(Failure::failed("the unit could not be put back as it was"))
        }
        _ if run.was_interrupted => Err(Failure::failed(
            "interrupted before the last check; the unit is as it was found",
        )),
        names if names.is_empty() => Ok(()),
        names => Err(Failure::failed(format_args!(
            "the unit does not follow the protocol: {names}"
        ))),
    }
}
