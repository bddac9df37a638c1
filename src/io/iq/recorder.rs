//! Recording an SDR's samples as SigMF, as they come.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use serde_json::json;

use super::format::Format;
use super::sigmf::{self, DATA_ENDING, Global, META_ENDING, Metadata, Segment};
use crate::dsp::iq::Tuning;
use crate::io::files::{self, FileError};

/// Each loss rewrites the metadata, so their number is bounded.
const MAX_SEGMENTS: usize = 10_000;

/// The metadata is whole at all times, so a crash loses nothing that was written.
pub struct SigmfRecorder {
    data: File,
    data_path: PathBuf,
    metadata: Metadata,
    center_hz: Option<f64>,
    samples: u64,
}

impl SigmfRecorder {
    /// Whether a recording of this name is meant to be SigMF.
    pub fn takes(path: &Path) -> bool {
        sigmf::is_named(path) || sigmf::has_ending(path, "sigmf")
    }

    /// The file that the samples of a recording of this name go to.
    pub fn data_path(path: &Path) -> PathBuf {
        sigmf::sibling(path, DATA_ENDING)
    }

    /// `path` names either of the two files.
    pub fn create(path: &Path, tuning: Tuning, hardware: &str) -> Result<Self, FileError> {
        let data_path = Self::data_path(path);
        let data = File::create(&data_path).map_err(|error| files::unsaved(&data_path, error))?;
        tracing::info!("recording: {}", data_path.display());
        let global = Global {
            datatype: "cu8".into(),
            rate_hz: Some(tuning.coverage.rate_hz),
            version: "1.2.0",
            recorder: concat!("ch70 ", env!("CARGO_PKG_VERSION")),
            hardware: hardware.into(),
            extensions: json!([{"name": "ch70", "version": "1.0.0", "optional": true}]),
            channel_hz: tuning.frequency_hz(),
            ..Global::default()
        };
        let mut recorder = Self {
            data,
            data_path,
            metadata: Metadata {
                global,
                captures: Vec::new(),
                annotations: [],
            },
            center_hz: tuning.coverage.center_hz,
            samples: 0,
        };
        recorder.begin_segment()?;
        Ok(recorder)
    }

    /// Takes cu8. A loss begins a new segment, so that nothing is measured across it.
    pub fn push(&mut self, bytes: &[u8], follows_loss: bool) -> Result<(), FileError> {
        if follows_loss && self.samples > 0 {
            self.begin_segment()?;
        }
        self.samples += (bytes.len() / Format::Cu8.sample_bytes()) as u64;
        let written = self.data.write_all(bytes);
        written.map_err(|error| files::unsaved(&self.data_path, error))
    }

    pub fn finish(self) -> Result<(), FileError> {
        let synced = self.data.sync_all();
        synced.map_err(|error| files::unsaved(&self.data_path, error))
    }

    fn begin_segment(&mut self) -> Result<(), FileError> {
        if self.metadata.captures.len() == MAX_SEGMENTS {
            let why = format!("the SDR has lost samples {MAX_SEGMENTS} times; lower its rate");
            return Err(files::unsaved(&self.data_path, std::io::Error::other(why)));
        }
        self.metadata.captures.push(Segment {
            first_sample: self.samples,
            center_hz: self.center_hz,
            time: format!("{:.3}", Timestamp::now()),
            header_bytes: 0,
        });
        let text = serde_json::to_string_pretty(&self.metadata).expect("it has only text keys");
        let path = self.data_path.with_extension(META_ENDING);
        files::write_own_file(&path, (text + "\n").as_bytes())
    }
}
