//! The options that say which output to use, what it leads to, and how its radio is keyed.

use clap::builder::RangedI64ValueParser;

use crate::cli::status::{Failure, tell};
use crate::gate::Destination;
use crate::io::files;
use crate::io::serial::OPENING_PULSE_WARNING;
use crate::io::settings::{PttLine, PttSettings, Settings, SoundSettings};
use crate::io::sound::{Card, Direction, SoundError};
use crate::service::sound::{
    Hardware, Keyer, LEAD_RANGE_MS, LEVEL_RANGE_DB, LiveInput, PlayError, Route, TAIL_RANGE_MS,
    TxPath, policy,
};

#[derive(clap::Args)]
pub struct Wiring {
    /// The sound output, by its id or name [default: the window's choice, else the system's]
    #[arg(long, value_name = "D")]
    device: Option<String>,
    /// What the output leads to [default: antenna with --ptt, else as it was declared]
    #[arg(long, value_enum, ignore_case = true)]
    into: Option<Target>,
    /// The sound input that carries the receiver's audio [default: the window's choice]
    #[arg(long, value_name = "D")]
    pub input: Option<String>,
    /// The level, from -60 to 0 [default: the window's, else 0]
    #[arg(long, value_name = "DB", allow_negative_numbers = true, value_parser = parse_level)]
    level_db: Option<f32>,
}

#[derive(clap::Args)]
pub struct PttOptions {
    /// Key the radio by a serial port's line, as rts:PORT or dtr:PORT
    #[arg(long, value_name = "LINE:PORT", value_parser = parse_ptt)]
    ptt: Option<PttSettings>,
    /// How long PTT is held before the sound [default: 300]
    #[arg(long, value_name = "MS", requires = "ptt", value_parser = millis(*LEAD_RANGE_MS.end()))]
    lead_ms: Option<u32>,
    /// How long PTT is held after the sound [default: 100]
    #[arg(long, value_name = "MS", requires = "ptt", value_parser = millis(*TAIL_RANGE_MS.end()))]
    tail_ms: Option<u32>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// A speaker or a signal generator: anything, and never PTT
    Speaker,
    /// A radio on a dummy load, which you hereby confirm
    DummyLoad,
    /// A radio on an antenna
    Antenna,
}

/// The options joined with the saved settings. Nothing is open yet.
pub struct Wired<'a> {
    options: &'a Wiring,
    ptt: Option<PttSettings>,
    saved: SoundSettings,
    hardware: Hardware,
    output: Result<Card, SoundError>,
    /// `None` if the output is undeclared, and no option says.
    pub destination: Option<Destination>,
}

impl PttOptions {
    pub fn settings(&self) -> Option<PttSettings> {
        self.ptt.clone().map(|ptt| PttSettings {
            lead_ms: self.lead_ms.unwrap_or(ptt.lead_ms),
            tail_ms: self.tail_ms.unwrap_or(ptt.tail_ms),
            ..ptt
        })
    }
}

impl Wiring {
    pub fn resolve(&self, ptt: Option<PttSettings>) -> Result<Wired<'_>, Failure> {
        let (saved, hardware) = (saved_settings()?, Hardware::system());
        let wanted = self.device.as_deref().or(saved.output.as_deref());
        let output = hardware.find(Direction::Output, wanted);
        let card = output.as_ref().ok();
        let declared = card.and_then(|card| policy::declaration(&saved, card, false));
        let stated = self.into.map(|target| match target {
            Target::Speaker => Destination::Speaker,
            Target::DummyLoad => Destination::DummyLoad,
            Target::Antenna => Destination::Antenna,
        });
        let stated = stated.or(ptt.as_ref().map(|_| Destination::Antenna));
        if ptt.is_some() {
            // The receiver is asked for on opening, so that a dry run needs none.
            policy::may_key(stated, true).inspect_err(PlayError::log)?;
        }
        let destination = policy::destination(declared, stated).inspect_err(PlayError::log)?;
        Ok(Wired {
            options: self,
            ptt,
            saved,
            hardware,
            output,
            destination,
        })
    }
}

impl Wired<'_> {
    /// Opens the PTT port, if there is one. `needs_input` settles for the system's default input,
    /// except to watch an antenna's channel.
    pub fn open(self, needs_input: bool) -> Result<TxPath, Failure> {
        let is_antenna = self.destination == Some(Destination::Antenna);
        let chosen_input = self.options.input.as_deref();
        let wanted_input = chosen_input.or(self.saved.input.as_deref());
        if self.destination.is_some_and(Destination::is_radio) {
            policy::may_key(self.destination, wanted_input.is_some())
                .inspect_err(PlayError::log)?;
        }
        let output = self.output.clone()?;
        let input =
            (is_antenna || needs_input).then(|| self.hardware.find(Direction::Input, wanted_input));
        let input = input.transpose()?;
        let route = Route::new(self.destination, || self.keyer())?;
        Ok(TxPath {
            input: input.map(|card| LiveInput::new(&self.hardware, card)),
            hardware: self.hardware,
            output,
            route,
            level_db: self.options.level_db.unwrap_or(self.saved.level_db),
        })
    }

    fn keyer(&self) -> Result<Option<Keyer>, Failure> {
        let Some(ptt) = &self.ptt else {
            return Ok(None);
        };
        tell(OPENING_PULSE_WARNING);
        Keyer::open(&self.hardware, ptt, |_| {})
            .map(Some)
            .inspect_err(|error| tracing::error!("device error: {error}"))
            .map_err(Failure::bad_input)
    }
}

/// Unreadable settings are an error, since they may say that an output leads to a radio.
pub fn saved_settings() -> Result<SoundSettings, Failure> {
    let Some(home) = files::home_folder() else {
        return Ok(SoundSettings::default());
    };
    Ok(Settings::load(&home).map_err(Failure::bad_input)?.sound)
}

impl From<SoundError> for Failure {
    fn from(error: SoundError) -> Self {
        tracing::error!("device error: {error}");
        PlayError::Sound(error).into()
    }
}

impl From<PlayError> for Failure {
    fn from(error: PlayError) -> Self {
        match error {
            PlayError::Sound(SoundError::Missing(..) | SoundError::Ambiguous(..)) => {
                Self::bad_input(error)
            }
            PlayError::NeverKeyed => {
                Self::failed(format_args!("refused: {error}; leave out --ptt"))
            }
            PlayError::ChannelUnknown => Self::failed(format_args!("{error}, with --input")),
            _ => Self::failed(error),
        }
    }
}

fn parse_ptt(text: &str) -> Result<PttSettings, String> {
    let (line, port) = text.split_once(':').unwrap_or_default();
    let line = match (line.trim().to_lowercase().as_str(), port.trim()) {
        ("rts", port) if !port.is_empty() => PttLine::Rts,
        ("dtr", port) if !port.is_empty() => PttLine::Dtr,
        _ => return Err("write rts:PORT or dtr:PORT, as in rts:/dev/ttyUSB0 or dtr:COM3".into()),
    };
    Ok(PttSettings {
        port: port.trim().to_owned(),
        line,
        ..PttSettings::default()
    })
}

fn parse_level(text: &str) -> Result<f32, String> {
    let (least, most) = LEVEL_RANGE_DB.into_inner();
    match text.trim().parse() {
        Ok(level_db) if LEVEL_RANGE_DB.contains(&level_db) => Ok(level_db),
        _ => Err(format!("give a level from {least} to {most} dB")),
    }
}

fn millis(most: u32) -> RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(0..=i64::from(most))
}
