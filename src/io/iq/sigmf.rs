//! The metadata of a SigMF recording (version 1.2), as far as ch70 reads and writes it.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Deserializer, Serialize, de};

use super::error::{IqError, Problem};
use super::format::{Format, Kind};
use super::request::Request;
use crate::io::files;

pub const META_ENDING: &str = "sigmf-meta";
pub const DATA_ENDING: &str = "sigmf-data";
/// Annotations can be many.
const MAX_BYTES: u64 = 8 << 20;

#[derive(Deserialize, Serialize)]
pub struct Metadata {
    pub global: Global,
    #[serde(default)]
    pub captures: Vec<Segment>,
    /// The format requires the key.
    #[serde(skip_deserializing)]
    pub annotations: [(); 0],
}

#[derive(Default, Deserialize, Serialize)]
pub struct Global {
    #[serde(rename = "core:datatype")]
    pub datatype: String,
    #[serde(rename = "core:sample_rate")]
    pub rate_hz: Option<f64>,
    #[serde(rename = "core:version", skip_deserializing)]
    pub version: &'static str,
    #[serde(rename = "core:recorder", skip_deserializing)]
    pub recorder: &'static str,
    #[serde(rename = "core:hw", skip_deserializing)]
    pub hardware: String,
    #[serde(rename = "core:extensions", skip_deserializing)]
    pub extensions: serde_json::Value,
    /// The channel that was listened to.
    #[serde(rename = "ch70:channel_hz")]
    pub channel_hz: Option<f64>,
    #[serde(rename = "core:num_channels", skip_serializing)]
    pub channels: Option<f64>,
    /// The samples' file, if it has another name than the metadata.
    #[serde(rename = "core:dataset", skip_serializing)]
    pub dataset: Option<PathBuf>,
    #[serde(rename = "core:trailing_bytes", default, skip_serializing)]
    #[serde(deserialize_with = "count")]
    pub trailing_bytes: u64,
}

/// An unbroken stretch of the samples.
#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Segment {
    #[serde(rename = "core:sample_start", default)]
    #[serde(deserialize_with = "count")]
    pub first_sample: u64,
    #[serde(rename = "core:frequency")]
    pub center_hz: Option<f64>,
    #[serde(rename = "core:datetime", skip_deserializing)]
    pub time: String,
    #[serde(rename = "core:header_bytes", default, skip_serializing)]
    #[serde(deserialize_with = "count")]
    pub header_bytes: u64,
}

/// To JSON, `1e6` and `0.0` are whole numbers too.
fn count<'de, D: Deserializer<'de>>(from: D) -> Result<u64, D::Error> {
    match f64::deserialize(from)? {
        count if count >= 0.0 && count.fract() == 0.0 => Ok(count as u64),
        other => Err(de::Error::custom(format_args!("{other} is not a count"))),
    }
}

/// Whether it names either file of a recording.
pub fn is_named(path: &Path) -> bool {
    has_ending(path, META_ENDING) || has_ending(path, DATA_ENDING)
}

pub fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension()
        .is_some_and(|it| it.eq_ignore_ascii_case(ending))
}

/// The file of a recording that has this ending.
pub fn sibling(path: &Path, ending: &str) -> PathBuf {
    match has_ending(path, ending) {
        true => path.to_owned(),
        false => path.with_extension(ending),
    }
}

impl Metadata {
    pub fn read(path: &Path) -> Result<Self, IqError> {
        let invalid = |why: String| Problem::Metadata(why).in_file(path);
        let text = files::read_text(path, MAX_BYTES)?;
        let metadata: Self = serde_json::from_str(&text).map_err(|it| invalid(it.to_string()))?;
        if !metadata.captures.is_sorted_by_key(|it| it.first_sample) {
            return Err(invalid("its captures are out of order".into()));
        }
        if let Some(count) = metadata.global.channels.filter(|&count| count > 1.0) {
            return Err(invalid(format!(
                "it has {count} channels, and ch70 reads one"
            )));
        }
        Ok(metadata)
    }

    pub fn format(&self) -> Result<Format, Problem> {
        match &*self.global.datatype.trim().to_lowercase() {
            "cu8" | "cu8_le" => Ok(Format::Cu8),
            "ci8" | "ci8_le" => Ok(Format::Cs8),
            "ci16_le" => Ok(Format::Cs16),
            "cf32_le" => Ok(Format::Cf32),
            other => Err(Problem::Datatype(other.chars().take(20).collect())),
        }
    }

    pub fn request(&self) -> Request {
        Request {
            kind: self.format().ok().map(Kind::Raw),
            rate_hz: self.global.rate_hz,
            center_hz: self.captures.first().and_then(|first| first.center_hz),
            tune_hz: self.global.channel_hz,
            mode: None,
        }
    }

    /// The format allows only a file beside the metadata.
    pub fn data_path(&self, path: &Path) -> PathBuf {
        match self.global.dataset.as_deref().and_then(Path::file_name) {
            Some(name) => path.with_file_name(name),
            None => sibling(path, DATA_ENDING),
        }
    }
}
