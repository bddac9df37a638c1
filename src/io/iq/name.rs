//! What the name of a file says of the IQ in it, as the common recorders write it.

use std::path::Path;

use super::format::{Format, Kind};
use super::request::{Request, parse_hz};

/// It has a `kind` only if the name says that the file is IQ.
pub fn read(path: &Path) -> Request {
    let lower =
        |part: Option<&std::ffi::OsStr>| part.unwrap_or_default().to_string_lossy().to_lowercase();
    let (stem, ending) = (lower(path.file_stem()), lower(path.extension()));
    let words: Vec<&str> = stem.split(['_', '-', ' ', '(', ')']).collect();
    if let ["gqrx", _, _, center, rate, "fc", ..] = words[..] {
        return Request {
            kind: Some(Kind::Raw(Format::Cf32)),
            rate_hz: rate.parse().ok(),
            center_hz: center.parse().ok(),
            ..Request::default()
        };
    }
    let figure = |units: &[&str]| {
        let has_unit = |word: &&&str| units.iter().any(|unit| word.ends_with(unit));
        // As to rtl_433, the last counts, so a label may come first.
        let mut figures = words.iter().rev().filter(has_unit);
        figures.find_map(|word| parse_hz(word).ok())
    };
    // To rtl_433, `M` is always the center and `k` the rate.
    let center_hz = figure(&["m", "hz"]);
    let is_iq_wav = match words[0] {
        "sdrsharp" => words.contains(&"iq"),
        "hdsdr" => words.contains(&"rf"),
        "baseband" => center_hz.is_some(),
        _ => false,
    };
    Request {
        kind: Kind::named(&ending).filter(|&kind| kind != Kind::Wav || is_iq_wav),
        rate_hz: figure(&["k", "sps"]),
        center_hz,
        ..Request::default()
    }
}

/// SDR# and HDSDR mark their recordings of audio so.
pub fn says_audio(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    stem.split(['_', ' ']).any(|word| word == "AF")
}
