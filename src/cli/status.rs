//! How a command ends, and how it prints its results.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static IS_DIVERTED: AtomicBool = AtomicBool::new(false);

pub type Outcome = Result<(), Failure>;

#[derive(Debug)]
pub enum Failure {
    /// A check failed or was inconclusive, or the action was refused.
    Failed(String),
    /// Bad usage or input.
    BadInput(String),
    /// Whoever read our output has gone, as `head` does.
    OutputClosed,
}

impl Failure {
    pub fn failed(message: impl Display) -> Self {
        Self::Failed(message.to_string())
    }

    pub fn bad_input(message: impl Display) -> Self {
        Self::BadInput(message.to_string())
    }
}

pub fn exit_code(outcome: Outcome) -> ExitCode {
    let (code, message) = match outcome {
        Ok(()) | Err(Failure::OutputClosed) => return ExitCode::SUCCESS,
        Err(Failure::Failed(message)) => (1, message),
        Err(Failure::BadInput(message)) => (2, message),
    };
    complain(message);
    ExitCode::from(code)
}

/// Sends results to standard error, as standard output is to carry a file.
pub fn divert_results() {
    IS_DIVERTED.store(true, Relaxed);
}

/// Prints one line of results. Unlike `println!`, it doesn't panic on a closed pipe.
pub fn print_line(line: impl Display) -> Outcome {
    if IS_DIVERTED.load(Relaxed) {
        tell(line);
        return Ok(());
    }
    writeln!(io::stdout(), "{line}").map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::OutputClosed,
        _ => Failure::failed(format_args!("can't write the results: {error}")),
    })
}

/// Prints a message for the person at the terminal.
pub fn tell(message: impl Display) {
    // With standard error gone there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "{message}");
}

/// Tells of a fault, under the program's name.
pub fn complain(message: impl Display) {
    tell(format_args!("ch70: {message}"));
}
