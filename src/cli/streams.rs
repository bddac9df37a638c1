//! The files that a command is given: none that it reads is written over, and `-` is shared fairly.

use std::path::Path;

use super::status::{Failure, Outcome, divert_results};
use crate::io::files;

/// Call before reading anything. Refuses an `output` that is one of the `inputs`, by any name. If
/// it is standard output, the command's other results go to standard error.
pub fn claim_output(output: &Path, inputs: &[&Path]) -> Outcome {
    if let Some(input) = inputs
        .iter()
        .find(|input| files::would_replace(output, input))
    {
        return Err(Failure::bad_input(format_args!(
            "writing {} would replace {}, which this command reads; give the output another name",
            files::output_name(output).display(),
            files::input_name(input).display()
        )));
    }
    if files::is_standard_stream(output) {
        divert_results();
    }
    Ok(())
}

/// A reader that has gone, as `head` does, is no fault.
pub fn unsaved(error: files::FileError) -> Failure {
    match &error {
        files::FileError::Write { source, .. }
            if source.kind() == std::io::ErrorKind::BrokenPipe =>
        {
            Failure::OutputClosed
        }
        _ => Failure::bad_input(error),
    }
}
