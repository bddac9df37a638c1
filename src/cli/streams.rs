//! The files that a command is given: none that it reads is written over, and `-` is shared fairly.

use std::path::{Path, PathBuf};

use super::status::{Failure, Outcome, complain, divert_results};
use crate::io::files;
use crate::signals::Stamp;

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

/// Gives `read` each file, and with several also the stamp that tells their results apart. One that
/// can't be read is named, and costs the others nothing.
pub fn for_each_file(
    paths: &[PathBuf],
    mut read: impl FnMut(&Path, Option<&Stamp>) -> Outcome,
) -> Outcome {
    if let [path] = paths {
        return read(path, None);
    }
    let mut unread = 0;
    for path in paths {
        let stamp = Stamp {
            received_at: None,
            source: files::input_name(path).display().to_string(),
        };
        match read(path, Some(&stamp)) {
            Err(Failure::BadInput(why)) => {
                complain(why);
                unread += 1;
            }
            other => other?,
        }
    }
    match unread {
        0 => Ok(()),
        _ => Err(Failure::bad_input(format_args!(
            "{unread} of {} files could not be read",
            paths.len()
        ))),
    }
}

/// What a message about one of several files begins with.
pub fn prefix(stamp: Option<&Stamp>) -> String {
    stamp.map_or_else(String::new, |stamp| format!("{}: ", stamp.source))
}
