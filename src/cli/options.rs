//! Option values that several commands take.

use crate::dsp::rate::SampleRate;
use crate::signals::dsc::Band;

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
