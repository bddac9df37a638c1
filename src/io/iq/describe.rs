//! Whether a file is IQ, and what is known of it.

use std::path::Path;

use super::error::{IqError, Problem};
use super::file::{Samples, TunedFile};
use super::format::Kind;
use super::name;
use super::raw::Raw;
use super::request::Request;
use super::sigmf::{self, META_ENDING, Metadata};
use crate::dsp::iq::Channel;
use crate::io::audio::{AudioError, ByteSource, Start, StereoWav};

pub enum Opened {
    Iq(Box<TunedFile>),
    /// Nothing says that it is IQ. None of it has been used up.
    Other(ByteSource),
}

/// Opens a file, or `-`. With no channel stated, it is tuned to the usual one of `channels`.
pub fn open(path: &Path, stated: Request, channels: &[Channel]) -> Result<Opened, AudioError> {
    if sigmf::has_ending(path, "sigmf") {
        return Err(Problem::Archive.in_file(path).into());
    }
    let meta_path = sigmf::sibling(path, META_ENDING);
    // Samples whose metadata is gone can still be read by the flags.
    if sigmf::is_named(path) && (stated.kind.is_none() || meta_path.exists()) {
        return open_sigmf(&meta_path, stated, channels);
    }
    let mut input = ByteSource::open(path)?;
    let name = input.name().to_owned();
    let refuse = |problem: Problem| AudioError::from(problem.in_file(&name));
    let named = name::read(path);
    let is_meant = stated.center_hz.is_some() || stated.tune_hz.is_some() || stated.mode.is_some();
    let kind = match (stated.kind.or(named.kind), input.start()?) {
        (Some(_), Start::Wav { .. }) => Kind::Wav,
        (Some(_), Start::OtherAudio) => return Err(refuse(Problem::Audio)),
        (Some(Kind::Wav), Start::Unknown) => return Err(refuse(Problem::NotWav)),
        (Some(kind), Start::Unknown) => kind,
        (None, Start::Wav { iq_center_hz })
            if is_meant || iq_center_hz.is_some() && !name::says_audio(path) =>
        {
            Kind::Wav
        }
        (None, Start::OtherAudio) if is_meant => return Err(refuse(Problem::Audio)),
        (None, _) if is_meant => return Err(refuse(Problem::NoFormat)),
        (None, _) => return Ok(Opened::Other(input)),
    };
    let (samples, header) = match kind {
        Kind::Raw(format) => (Samples::Raw(Raw::new(input, format)), Request::default()),
        Kind::Wav => wav(input)?,
    };
    let tuning = stated
        .or(header)
        .or(named)
        .tuning(channels)
        .map_err(refuse)?;
    Ok(Opened::Iq(TunedFile::new(samples, tuning)?.into()))
}

fn wav(mut input: ByteSource) -> Result<(Samples, Request), AudioError> {
    let center_hz = match input.start()? {
        Start::Wav { iq_center_hz } => iq_center_hz,
        _ => None,
    };
    let wav = StereoWav::open(input)?;
    let channels = match wav.channels() {
        2 => None,
        1 => Some("one channel".into()),
        many => Some(format!("{many} channels")),
    };
    if let Some(channels) = channels {
        return Err(Problem::Channels(channels)
            .in_file(wav.input().name())
            .into());
    }
    let header = Request {
        rate_hz: Some(wav.rate_hz().into()),
        center_hz,
        ..Request::default()
    };
    Ok((Samples::Wav(wav.into()), header))
}

fn open_sigmf(path: &Path, stated: Request, channels: &[Channel]) -> Result<Opened, AudioError> {
    let refuse = |problem: Problem| -> IqError { problem.in_file(path) };
    let metadata = Metadata::read(path)?;
    let format = match stated.kind {
        Some(Kind::Raw(format)) => format,
        _ => metadata.format().map_err(refuse)?,
    };
    let mut kept = metadata.request();
    // The recorded channel goes with the recorded center.
    kept.tune_hz = kept.tune_hz.filter(|_| stated.center_hz.is_none());
    let request = stated.or(kept).or(name::read(path));
    let tuning = request.tuning(channels).map_err(refuse)?;
    let input = ByteSource::open(&metadata.data_path(path))?;
    let raw = Raw::new(input, format).in_segments(metadata);
    Ok(Opened::Iq(
        TunedFile::new(Samples::Raw(raw), tuning)?.into(),
    ))
}
