//! The options that take IQ in place of audio: from a file, or live from an SDR.

use std::path::Path;

use super::status::{Failure, complain};
use crate::dsp::Stream;
use crate::dsp::iq::Mode;
use crate::io::audio::{AudioError, Reader};
use crate::io::iq::{self, Kind, Request, parse_hz, parse_mode};
use crate::io::sdr::{GAIN_RANGE_DB, PPM_RANGE, Sdr, Source};
use crate::service::sound::Block;
use crate::signals::{Signal, usual_channels};

const HEADING: &str = "IQ and SDR";
/// Clipping that goes on is told again after so long.
const CLIPPING_QUIET_S: f64 = 60.0;

/// What a file and an SDR both take.
#[derive(Clone, Copy, clap::Args)]
#[group(id = "tuning")]
struct Tuning {
    /// The IQ's sample rate; for a file that is not IQ, that of raw signed 16-bit mono audio, as rtl_fm writes it
    #[arg(long, value_name = "HZ", value_parser = parse_hz, help_heading = HEADING)]
    rate: Option<f64>,
    /// The frequency at the middle of the capture, like 156.8M
    #[arg(long, visible_alias = "center-hz", value_name = "HZ", value_parser = parse_hz, help_heading = HEADING)]
    centre_hz: Option<f64>,
    /// The channel [default: the signal's usual one if the capture holds it, else the center]
    #[arg(long, value_name = "HZ", value_parser = parse_hz, allow_negative_numbers = true, help_heading = HEADING)]
    tune_hz: Option<f64>,
    /// fm, am, usb, or data, which is USB with the channel at 1700 Hz [default: the channel's usual one]
    #[arg(long, value_parser = parse_mode, help_heading = HEADING)]
    mode: Option<Mode>,
}

/// For a command that reads a recording.
#[derive(Clone, Copy, clap::Args)]
#[group(id = "iq_file")]
pub struct FileArguments {
    /// The file is IQ: cu8, cs8, cs16, cf32 or wav. SigMF and the usual file names need no flags
    #[arg(long, value_name = "FORMAT", value_parser = parse_kind, help_heading = HEADING)]
    iq: Option<Kind>,
    #[command(flatten)]
    tuning: Tuning,
}

/// For a command that listens live.
#[derive(Clone, clap::Args)]
#[group(id = "live_sdr")]
pub struct Arguments {
    /// Listen with an SDR: usb[:N], tcp:HOST:PORT for rtl_tcp, or virtual[:FAULT]
    #[arg(long, value_name = "SOURCE", help_heading = HEADING)]
    sdr: Option<Source>,
    #[command(flatten)]
    tuning: Tuning,
    /// The SDR's gain, 0 to 50 [default: 20]
    #[arg(long, value_name = "DB", requires = "sdr", value_parser = parse_gain, help_heading = HEADING)]
    gain_db: Option<f64>,
    /// Have the SDR correct a crystal that runs this many ppm fast
    #[arg(long, value_name = "N", requires = "sdr", allow_negative_numbers = true, help_heading = HEADING,
          value_parser = clap::value_parser!(i32).range(i64::from(*PPM_RANGE.start())..=i64::from(*PPM_RANGE.end())))]
    sdr_ppm: Option<i32>,
}

impl Tuning {
    const fn request(self, kind: Option<Kind>) -> Request {
        Request {
            kind,
            rate_hz: self.rate,
            center_hz: self.centre_hz,
            tune_hz: self.tune_hz,
            mode: self.mode,
        }
    }
}

impl FileArguments {
    pub const fn names_channel(&self) -> bool {
        self.tuning.tune_hz.is_some()
    }

    /// Audio, or IQ tuned by default to where these signals are.
    pub fn open(&self, path: &Path, signals: &[&dyn Signal]) -> Result<Reader, Failure> {
        Reader::open_as(path, self.tuning.request(self.iq), signals).map_err(|error| match error {
            AudioError::NotAudio(_) => Failure::bad_input(format_args!(
                "{error}, or give --rate for raw 16-bit samples, or --iq for IQ"
            )),
            _ => Failure::bad_input(error),
        })
    }
}

/// What a recording is heard as, to follow "10 s of".
pub fn in_words(stream: Stream) -> String {
    let Some(tuning) = stream.tuning() else {
        return "audio".into();
    };
    let channel = match tuning.frequency_hz() {
        Some(hz) => iq::in_words(hz),
        None => format!("{} from its center", iq::in_words(tuning.offset_hz)),
    };
    format!("IQ, at {channel} in mode {}", iq::mode_name(tuning.mode))
}

impl Arguments {
    /// For a command that may read a recording instead, with the same tuning.
    pub const fn for_file(&self, iq: Option<Kind>) -> FileArguments {
        let tuning = self.tuning;
        FileArguments { iq, tuning }
    }

    /// The id of the input to listen to: the SDR's, or else the sound `device` that was named.
    pub fn input_id(
        &self,
        device: Option<&str>,
        signals: &[&dyn Signal],
    ) -> Result<Option<String>, Failure> {
        let request = self.tuning.request(None);
        let Some(source) = self.sdr.clone() else {
            return match request == Request::default() {
                true => Ok(device.map(String::from)),
                false => Err(Failure::bad_input(
                    "--rate, --centre-hz, --tune-hz and --mode are for an SDR; give --sdr too",
                )),
            };
        };
        if device.is_some() {
            return Err(Failure::bad_input("give a sound input or --sdr, not both"));
        }
        let mut sdr = Sdr {
            source,
            request,
            gain_db: self.gain_db,
            ppm: self.sdr_ppm,
        };
        let tuning = sdr.tuning(&usual_channels(signals));
        let tuning = tuning.map_err(Failure::bad_input)?;
        (sdr.request.tune_hz, sdr.request.mode) = (tuning.frequency_hz(), Some(tuning.mode));
        Ok(Some(sdr.id()))
    }
}

/// Counts what an SDR clipped and lost, and tells of it.
#[derive(Default)]
pub struct Health {
    captured: u64,
    clipped: u64,
    lost: u64,
    seconds: f64,
    told_s: Option<f64>,
}

impl Health {
    pub fn note(&mut self, block: &Block) {
        let Some(radio) = &block.radio else { return };
        let channel = &radio.channel;
        self.captured += channel.captured;
        self.clipped += channel.clipped;
        self.lost += (block.lost_s.unwrap_or(0.0) * channel.tuning.coverage.rate_hz) as u64;
        self.seconds += block.clip.seconds();
        let is_due = |told_s: f64| self.seconds > told_s + CLIPPING_QUIET_S;
        if channel.clipped > 0 && self.told_s.is_none_or(is_due) {
            self.told_s = Some(self.seconds);
            complain("the SDR is clipping; lower --gain-db, or add loss ahead of it");
        }
    }

    /// `None` for a sound card.
    pub fn tally(&self) -> Option<String> {
        let Self {
            captured,
            clipped,
            lost,
            ..
        } = self;
        (*captured > 0).then(|| {
            format!("The SDR gave {captured} samples: {clipped} clipped, and about {lost} lost.")
        })
    }
}

pub fn parse_kind(text: &str) -> Result<Kind, &'static str> {
    Kind::named(text).ok_or("give cu8, cs8, cs16, cf32 or wav")
}

fn parse_gain(text: &str) -> Result<f64, &'static str> {
    let db = text.trim().parse().ok();
    db.filter(|db| GAIN_RANGE_DB.contains(db))
        .ok_or("give 0 to 50 dB")
}
