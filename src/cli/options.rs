//! Option values that several commands take.

use clap::builder::{PossibleValue, PossibleValuesParser};

use super::status::Failure;
use crate::dsp::rate::SampleRate;
use crate::io::files;
use crate::io::settings::Settings;
use crate::signals::dsc::{Band, Dsc};
use crate::signals::{self, Signal, nbdp};

const ALL_SIGNALS: &str = "all";

/// What to decode.
#[derive(clap::Args)]
pub struct SignalChoice {
    /// The band to listen for
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    band: BandChoice,
    /// The signal to read
    #[arg(long, default_value = Dsc::on(None).info().name, value_parser = signal_names(), ignore_case = true)]
    signal: String,
}

/// Those in the registry that carry messages.
fn decodable() -> impl Iterator<Item = &'static dyn Signal> {
    let all = signals::ALL.iter().copied();
    all.filter(|signal| !signal.info().csv_header.is_empty())
}

fn signal_names() -> PossibleValuesParser {
    let names = decodable().map(|signal| signal.info().name);
    let value =
        |name| PossibleValue::new(name).aliases((name == nbdp::NAME).then_some(nbdp::NAVTEX_NAME));
    PossibleValuesParser::new(names.chain([ALL_SIGNALS]).map(value))
}

impl SignalChoice {
    /// At least one.
    pub fn signals(&self) -> Vec<&'static dyn Signal> {
        let dsc = Dsc::on(self.band.band());
        let chosen = self
            .signal
            .to_lowercase()
            .replace(nbdp::NAVTEX_NAME, nbdp::NAME);
        let is_named = |name: &str| chosen == name;
        decodable()
            .filter(|signal| is_named(ALL_SIGNALS) || is_named(signal.info().name))
            .map(|signal| {
                if signal.info() == dsc.info() {
                    dsc
                } else {
                    signal
                }
            })
            .collect()
    }
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum BandChoice {
    /// Both bands
    #[default]
    Auto,
    /// Channel 70, 1200 Bd
    Vhf,
    /// MF and HF, 100 Bd
    Hf,
}

impl BandChoice {
    pub const fn band(self) -> Option<Band> {
        match self {
            Self::Auto => None,
            Self::Vhf => Some(Band::Vhf),
            Self::Hf => Some(Band::Hf),
        }
    }
}

/// `48000`, or `48k` as `rtl_fm` takes it.
pub fn parse_rate(text: &str) -> Result<SampleRate, String> {
    let lower = text.trim().to_lowercase();
    let number = lower.trim_end_matches("hz").trim_end();
    let (number, scale) = number
        .strip_suffix('k')
        .map_or((number, 1.0), |number| (number, 1000.0));
    let is_whole = |hz: &f64| (hz - hz.round()).abs() < 1e-6;
    let hz = number.trim_end().parse().ok().map(|it: f64| it * scale);
    let hz = hz.filter(|hz| is_whole(hz) && (0.0..=f64::from(u32::MAX)).contains(hz));
    let hz = hz.ok_or("a sample rate is a whole number of hertz, like 48000")?;
    SampleRate::new(hz.round() as u32).map_err(|error| error.to_string())
}

/// The defaults, if the account has no home folder.
pub fn kept_settings() -> Result<Settings, Failure> {
    let settings = files::home_folder().map(|home| Settings::load(&home));
    let settings = settings.transpose().map_err(Failure::bad_input)?;
    Ok(settings.unwrap_or_default())
}
