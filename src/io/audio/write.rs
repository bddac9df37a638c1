//! Writing 16-bit mono WAV.

use std::fs::File;
use std::io::{self, BufWriter, Cursor, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use hound::{SampleFormat, WavSpec, WavWriter};

use super::error::{AudioError, Problem};
use crate::dsp::rate::SampleRate;
use crate::io::files;

/// A WAV file counts its bytes, header and all, in 32 bits.
const MAX_SAMPLES: usize = (u32::MAX as usize - 64) / 2;

/// Saves a whole recording. A crash leaves any earlier file of that name as it was.
pub fn write_wav(path: &Path, rate: SampleRate, samples: &[f32]) -> Result<(), AudioError> {
    refuse_terminal(path)?;
    let mut bytes = Cursor::new(Vec::new());
    let mut writer =
        WavWriter::new(&mut bytes, spec(rate)).map_err(|error| unsaved(path, error))?;
    append(&mut writer, path, samples)?;
    writer.finalize().map_err(|error| unsaved(path, error))?;
    Ok(files::write_atomically(path, bytes.get_ref())?)
}

/// Saves audio as it comes. The header is kept up to date, so a crash loses a second at most.
pub struct WavRecorder {
    path: PathBuf,
    /// `None` on standard output, where the header states no length.
    writer: Option<WavWriter<BufWriter<File>>>,
}

impl WavRecorder {
    pub fn create(path: &Path, rate: SampleRate) -> Result<Self, AudioError> {
        refuse_terminal(path)?;
        let writer = if files::is_standard_stream(path) {
            files::write_atomically(path, &spec(rate).into_header_for_infinite_file())?;
            None
        } else {
            let writer =
                WavWriter::create(path, spec(rate)).map_err(|error| unsaved(path, error))?;
            tracing::info!("recording: {}", path.display());
            Some(writer)
        };
        Ok(Self {
            path: path.to_owned(),
            writer,
        })
    }

    pub fn push(&mut self, samples: &[f32]) -> Result<(), AudioError> {
        let Some(writer) = &mut self.writer else {
            let bytes: Vec<u8> = samples
                .iter()
                .map(quantize)
                .flat_map(i16::to_le_bytes)
                .collect();
            return Ok(files::write_atomically(&self.path, &bytes)?);
        };
        let rate_hz = writer.spec().sample_rate;
        let second = writer.len() / rate_hz;
        append(writer, &self.path, samples)?;
        if writer.len() / rate_hz > second {
            writer.flush().map_err(|error| unsaved(&self.path, error))?;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(), AudioError> {
        self.writer
            .map_or(Ok(()), WavWriter::finalize)
            .map_err(|error| unsaved(&self.path, error))
    }
}

const fn spec(rate: SampleRate) -> WavSpec {
    WavSpec {
        channels: 1,
        sample_rate: rate.hz(),
        bits_per_sample: 16,
        sample_format: SampleFormat::Int,
    }
}

fn append(
    writer: &mut WavWriter<impl Write + Seek>,
    path: &Path,
    samples: &[f32],
) -> Result<(), AudioError> {
    if writer.len() as usize + samples.len() > MAX_SAMPLES {
        return Err(Problem::Full.in_file(path));
    }
    samples
        .iter()
        .try_for_each(|sample| writer.write_sample(quantize(sample)))
        .map_err(|error| unsaved(path, error))
}

/// The cast clips what is over full scale.
fn quantize(sample: &f32) -> i16 {
    (sample * 32_768.0).round() as i16
}

fn refuse_terminal(path: &Path) -> Result<(), AudioError> {
    if files::is_standard_stream(path) && io::stdout().is_terminal() {
        return Err(Problem::Terminal.in_file(files::output_name(path)));
    }
    Ok(())
}

fn unsaved(path: &Path, error: hound::Error) -> AudioError {
    let source = match error {
        hound::Error::IoError(error) => error,
        other => io::Error::other(other),
    };
    files::unsaved(path, source).into()
}
