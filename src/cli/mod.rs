//! The command line. Results go to standard output, messages and progress to standard error.

mod audit;
mod beacon;
mod check;
mod decode;
mod devices;
mod encode;
mod generate;
mod listen;
mod marina;
mod measure;
mod options;
mod play;
mod progress;
mod sdr;
mod self_test;
mod simulate;
mod status;
mod streams;
mod sweep;
mod test;
mod ticker;
mod unit;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::io::files::home_folder;
use crate::service::log::Log;
use status::Outcome;

/// Test bench and configurator for marine Digital Selective Calling (DSC).
///
/// With no command, ch70 opens its window.
#[derive(Parser)]
#[command(name = "ch70", version, args_conflicts_with_subcommands = true)]
#[command(
    after_help = "Exit status: 0 done or passed; 1 failed, inconclusive or refused; 2 bad usage or input.\n\n\
        Keyings, refusals, writes and device errors are logged to ch70.log in the folder CH70_HOME, if \
        that is set, else in ~/.config/ch70 (Linux), ~/Library/Application Support/ch70 (macOS) or \
        %APPDATA%\\ch70\\config (Windows)."
)]
struct Arguments {
    /// Open the window in booth mode
    #[arg(long)]
    demo: bool,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Write a call or a test signal to a WAV file
    #[command(subcommand)]
    Encode(Box<encode::Signal>),
    /// Read the DSC calls, NAVTEX messages or beacon bursts in a recording
    Decode(decode::Arguments),
    /// Explain a 406 MHz beacon's 15-hex ID or hex message
    Beacon(beacon::Arguments),
    /// List sound cards, serial ports and SDRs, without opening a port
    Devices(devices::Arguments),
    /// Decode live, from a sound card or an SDR
    Listen(listen::Arguments),
    /// Play a recording, if the transmit gate permits it
    Play(play::Arguments),
    /// Measure each signal in a recording against its limits
    Measure(Box<measure::Arguments>),
    /// Judge a unit's calls against 47 CFR 80.179(e)
    Audit(audit::Arguments),
    /// Test a radio, an EPIRB or a NAVTEX receiver step by step, and save the result
    Test(Box<test::Arguments>),
    /// List the saved tests, or print the report of one
    Tests(test::history::Arguments),
    /// Find how weak a call a radio still acknowledges
    Sweep(sweep::Arguments),
    /// Check a sound card's loopback for clipping, level and "enhancements"
    SelfTest(self_test::Arguments),
    /// Check a job file against 47 CFR 80.179(e)
    Check(check::Arguments),
    /// Run a job through a scenario in virtual time
    Simulate(simulate::Arguments),
    /// Configure and control an alarm unit over serial, or serve a virtual one
    Unit(unit::Arguments),
    /// Keep the harbor watch: name each boat that calls, and wake someone
    Watch(watch::Arguments),
    /// List the boats in a folder of jobs, or import them from CSV
    #[command(subcommand)]
    Marina(marina::Action),
    /// Write the manual pages and shell completions
    #[command(hide = true)]
    Generate(generate::Arguments),
}

pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let _log = home_folder().map(|home| Log::start(&home));
    status::exit_code(match arguments.command {
        None => open_window(arguments.demo),
        Some(Command::Encode(signal)) => encode::run(*signal),
        Some(Command::Decode(arguments)) => decode::run(arguments),
        Some(Command::Beacon(arguments)) => beacon::run(arguments),
        Some(Command::Devices(arguments)) => devices::run(arguments),
        Some(Command::Listen(arguments)) => listen::run(arguments),
        Some(Command::Play(arguments)) => play::run(arguments),
        Some(Command::Measure(arguments)) => measure::run(*arguments),
        Some(Command::Audit(arguments)) => audit::run(arguments),
        Some(Command::Test(arguments)) => test::run(*arguments),
        Some(Command::Tests(arguments)) => test::history::run(arguments),
        Some(Command::Sweep(arguments)) => sweep::run(arguments),
        Some(Command::SelfTest(arguments)) => self_test::run(arguments),
        Some(Command::Check(arguments)) => check::run(arguments),
        Some(Command::Simulate(arguments)) => simulate::run(arguments),
        Some(Command::Unit(arguments)) => unit::run(arguments),
        Some(Command::Watch(arguments)) => watch::run(arguments),
        Some(Command::Marina(action)) => marina::run(action),
        Some(Command::Generate(arguments)) => generate::run(arguments, Arguments::command()),
    })
}

#[cfg(feature = "gui")]
fn open_window(is_booth: bool) -> Outcome {
    crate::gui::run(is_booth).map_err(status::Failure::failed)
}

#[cfg(not(feature = "gui"))]
fn open_window(_is_booth: bool) -> Outcome {
    Err(status::Failure::bad_input(
        "this build has no window; run `ch70 --help` for its commands",
    ))
}
