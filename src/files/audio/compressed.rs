//! FLAC, MP3, Ogg, M4A, AIFF and compressed WAV, through Symphonia.

use std::io;

use symphonia::core::codecs::audio::well_known::CODEC_ID_OPUS;
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};

use super::{Problem, Source, finite};

/// A file may fall this far short of its stated length through a codec's delay and padding.
const LENGTH_SLACK_FRAMES: u64 = 4_096;
/// After this many bad packets in a row, the rest is taken to be no audio.
const MAX_BAD_PACKETS: u32 = 1_000;

pub(super) struct Compressed {
    format: Box<dyn FormatReader>,
    track: Track,
    /// Known once a packet has been decoded.
    rate_hz: u32,
    /// The first packet's samples, decoded early to learn the rate.
    first: Option<Vec<Vec<f32>>>,
    frames_read: u64,
    bad_packets: u64,
    stopped_by: Option<&'static str>,
}

struct Track {
    id: u32,
    frames: Option<u64>,
    decoder: Box<dyn AudioDecoder>,
}

impl Track {
    fn find(format: &dyn FormatReader) -> Result<Self, Problem> {
        let track = format
            .default_track(TrackType::Audio)
            .ok_or(Problem::NotAudio)?;
        let codec = (track.codec_params.as_ref())
            .and_then(|codec| codec.audio())
            .ok_or(Problem::NotAudio)?;
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(codec, &AudioDecoderOptions::default());
        let name = if codec.codec == CODEC_ID_OPUS {
            "Opus audio"
        } else {
            "audio in a rare codec"
        };
        Ok(Self {
            id: track.id,
            frames: track.num_frames,
            decoder: decoder.map_err(|_| Problem::Unsupported(name))?,
        })
    }
}

impl Compressed {
    pub fn open(input: Box<dyn MediaSource>) -> Result<Self, Problem> {
        let stream = MediaSourceStream::new(input, Default::default());
        let format = symphonia::default::get_probe()
            .probe(&Hint::new(), stream, Default::default(), Default::default())
            .map_err(|error| match error {
                Error::IoError(error) => Problem::Io(error),
                Error::DecodeError(cause) | Error::LimitError(cause) => Problem::Damaged(cause),
                _ => Problem::NotAudio,
            })?;
        let mut source = Self {
            track: Track::find(format.as_ref())?,
            format,
            rate_hz: 0,
            first: None,
            frames_read: 0,
            bad_packets: 0,
            stopped_by: None,
        };
        let mut first = Vec::new();
        if !source.read(&mut first)? {
            return Err(Problem::Damaged("none of its audio could be decoded"));
        }
        source.first = Some(first);
        Ok(source)
    }

    fn stop(&mut self, cause: &'static str) -> bool {
        self.stopped_by = Some(cause);
        false
    }
}

impl Source for Compressed {
    fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    fn frames(&self) -> Option<u64> {
        self.track.frames
    }

    fn read(&mut self, channels: &mut Vec<Vec<f32>>) -> Result<bool, Problem> {
        if let Some(first) = self.first.take() {
            *channels = first;
            return Ok(true);
        }
        for _ in 0..MAX_BAD_PACKETS {
            let packet = match self.format.next_packet() {
                Ok(Some(packet)) => packet,
                Ok(None) => return Ok(false),
                // Ogg files may be chained, one after another.
                Err(Error::ResetRequired) => {
                    self.track = Track {
                        frames: None,
                        ..Track::find(self.format.as_ref())?
                    };
                    continue;
                }
                Err(Error::IoError(error)) if error.kind() != io::ErrorKind::UnexpectedEof => {
                    return Err(error.into());
                }
                Err(_) => return Ok(self.stop("is cut off or damaged")),
            };
            if packet.track_id != self.track.id {
                continue;
            }
            match self.track.decoder.decode(&packet) {
                Ok(audio) if audio.is_empty() => continue,
                Ok(audio) if self.rate_hz != 0 && audio.spec().rate() != self.rate_hz => {
                    return Ok(self.stop("changes its sample rate"));
                }
                Ok(audio) => {
                    self.rate_hz = audio.spec().rate();
                    audio.copy_to_vecs_planar(channels);
                    channels
                        .iter_mut()
                        .flatten()
                        .for_each(|sample| *sample = finite(*sample));
                }
                Err(_) if channels.is_empty() => continue,
                // Silence as long as the last packet keeps later calls at their times.
                Err(_) => {
                    self.bad_packets += 1;
                    channels.iter_mut().for_each(|channel| channel.fill(0.0));
                }
            }
            self.frames_read += channels.first().map_or(0, Vec::len) as u64;
            return Ok(true);
        }
        Ok(self.stop("is damaged"))
    }

    fn warning(&self) -> Option<String> {
        let is_short = self
            .track
            .frames
            .is_some_and(|stated| self.frames_read + LENGTH_SLACK_FRAMES < stated);
        let seconds = self.frames_read as f64 / f64::from(self.rate_hz);
        match self
            .stopped_by
            .or(is_short.then_some("is cut off, or states too long a length: it ends"))
        {
            Some(cause) => Some(format!(
                "{cause} after {seconds:.2} s; it was read that far"
            )),
            None => (self.bad_packets > 0).then(|| {
                format!(
                    "is damaged: {} of its packets were read as silence",
                    self.bad_packets
                )
            }),
        }
    }
}
