//! The DSC calls in a log that `decode --json` or `listen --json` printed. Other signals' lines are skipped.
//!
//! The window's own log reads too.

use std::io::Read;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use serde::Deserialize;
use serde_json::Value;

use super::call_store::LogLine;
use super::files::{self, FileError};
use crate::signals::dsc::Band;
use crate::signals::dsc::audit::Call;
use crate::signals::dsc::formats::{call_from_json, other_signal, parse_band};

/// About 50,000 calls.
const MAX_LOG_BYTES: u64 = 64 << 20;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct CallLogFile {
    pub calls: Vec<Call>,
    /// What was wrong with a log that could still be read.
    pub warning: Option<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum LogError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{}, line {line}: {cause}; a log is what `ch70 decode --json` prints", path.display())]
    Line {
        path: PathBuf,
        line: usize,
        cause: String,
    },
}

/// The keys that matter here. Any others are passed over, since later releases may add some.
#[derive(Deserialize)]
struct Line {
    start_s: f64,
    end_s: f64,
    band: Option<Value>,
    status: Option<String>,
    symbols: Option<Vec<Option<u8>>>,
    ecc: Option<u8>,
    expansion: Option<Value>,
    samples_lost_before: Option<bool>,
}

/// `start_s` counts afresh each time that listening begins. So live calls are put on one time line
/// by their dates, and the break between two runs counts as a loss.
#[derive(Default)]
struct Runs(Vec<Run>);

struct Run {
    /// When it began, in seconds of UTC.
    began_s: f64,
    first_call_end_s: f64,
}

impl Runs {
    /// The input's delay varies by less than this, and its clock drifts by less than that share.
    const SLACK_S: f64 = 2.0;
    const DRIFT: f64 = 0.002;

    fn place(&mut self, call: &mut Call, received_at: Timestamp) {
        let began_s = received_at.as_millisecond() as f64 / 1000.0 - call.end_s;
        let is_its =
            |run: &Run| (run.began_s - began_s).abs() < Self::SLACK_S + Self::DRIFT * call.end_s;
        let index = self.0.iter().rposition(is_its).unwrap_or_else(|| {
            self.0.push(Run {
                began_s,
                first_call_end_s: call.end_s,
            });
            self.0.len() - 1
        });
        let run = &self.0[index];
        call.samples_lost_before |= index > 0 && call.end_s == run.first_call_end_s;
        let offset_s = run.began_s - self.0[0].began_s;
        call.start_s += offset_s;
        call.end_s += offset_s;
    }
}

/// Reads objects one after another, on a line each or not, or in a list. `-` is standard input.
pub fn read_log(path: &Path) -> Result<CallLogFile, LogError> {
    let text = files::read_text(path, MAX_LOG_BYTES)?;
    parse(&text, files::input_name(path))
}

/// As [`read_log`], for what is already open.
pub fn read_log_from(input: impl Read, name: &Path) -> Result<CallLogFile, LogError> {
    parse(&files::read_text_from(input, name, MAX_LOG_BYTES)?, name)
}

fn parse(text: &str, name: &Path) -> Result<CallLogFile, LogError> {
    let error = |line, cause| LogError::Line {
        path: name.to_owned(),
        line,
        cause,
    };
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<Value>();
    let (mut log, mut runs) = (CallLogFile::default(), Runs::default());
    while let Some(value) = values.next() {
        let objects = match value {
            Ok(Value::Array(list)) => list,
            Ok(object) => vec![object],
            Err(_)
                if values.byte_offset() > 0 && is_half_written(&text[values.byte_offset()..]) =>
            {
                log.warning = Some(format!(
                    "{} is cut off in its last line, line {}, so that call was left out",
                    name.display(),
                    text.trim_end().lines().count()
                ));
                break;
            }
            Err(cause) if cause.is_eof() => {
                return Err(error(cause.line(), "it is cut off".into()));
            }
            Err(cause) => return Err(error(cause.line(), "it is not JSON".into())),
        };
        let is_dsc = |object: &&Value| object.as_object().and_then(other_signal).is_none();
        for object in objects.iter().filter(is_dsc) {
            let line = || text[..values.byte_offset()].lines().count();
            let mut call = logged(object).map_err(|cause| error(line(), cause))?;
            if let Ok(received_at) = Timestamp::deserialize(&object["received_at"]) {
                runs.place(&mut call, received_at);
            }
            log.calls.push(call);
        }
    }
    Ok(log)
}

/// Whether this is one line that begins an object and stops, as when its writer is still at work.
fn is_half_written(rest: &str) -> bool {
    // The cut may fall within a character.
    let line = rest.trim().trim_end_matches(char::REPLACEMENT_CHARACTER);
    line.starts_with('{')
        && !line.contains('\n')
        && serde_json::from_str::<Value>(line).is_err_and(|error| error.is_eof())
}

fn logged(object: &Value) -> Result<Call, String> {
    if !object.is_object() {
        return Err("it is not a JSON object".into());
    }
    if object.get("heard").is_some() {
        let line = LogLine::deserialize(object).map_err(|cause| cause.to_string())?;
        return logged(&line.message().ok_or("its \"heard\" is no call")?.json());
    }
    let line = Line::deserialize(object).map_err(|cause| cause.to_string())?;
    if line.end_s < line.start_s {
        return Err("the call ends before it starts".into());
    }
    let status = line.status.map(|status| status.trim().to_lowercase());
    let is_good = match status.as_deref() {
        None | Some("good") => true,
        Some("damaged") => false,
        Some(other) => {
            return Err(format!(
                "\"status\" must be \"good\" or \"damaged\", not {other:?}"
            ));
        }
    };
    let symbols = match line.symbols {
        Some(symbols) => symbols,
        None if is_good => {
            let call = call_from_json(&object.to_string()).map_err(|cause| cause.to_string())?;
            call.symbols().iter().copied().map(Some).collect()
        }
        None => Vec::new(),
    };
    if let Some(symbol) = symbols.iter().flatten().find(|&&symbol| symbol > 127) {
        return Err(format!("{symbol} is not a symbol"));
    }
    let band = line.band.as_ref().map_or(Some(Band::Vhf), parse_band);
    Ok(Call {
        start_s: line.start_s,
        end_s: line.end_s,
        band: band.ok_or("\"band\" must be \"vhf\" or \"hf\"")?,
        is_good,
        has_wrong_error_check: !is_good && Call::is_error_check_wrong(&symbols, line.ecc),
        is_out_of_limits: None,
        symbols,
        has_expansion: line.expansion.is_some(),
        samples_lost_before: line.samples_lost_before.unwrap_or(false),
    })
}
