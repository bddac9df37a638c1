//! The options that say how far the sound card's clock is trusted, and its calibration.

use std::path::PathBuf;

use super::recording::with_progress;
use crate::check::SoundCardClock;
use crate::cli::status::{Failure, Outcome, tell};
use crate::io::audio::Reader;
use crate::io::files::{HOME_VARIABLE, home_folder};
use crate::io::settings::{ClockCalibration, Settings};
use crate::service::measuring;

const HEADING: &str = "The sound card's clock";

#[derive(clap::Args)]
#[command(next_help_heading = HEADING)]
pub struct Choice {
    /// How fast the recording card's clock runs; a fast clock makes tones read low [default: 0]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    clock_ppm: Option<f64>,
    /// How well that is known [default: 100]
    #[arg(long, value_name = "U", allow_negative_numbers = true)]
    clock_uncertainty_ppm: Option<f64>,
    /// Use the calibration kept for this card, or keep the one given now
    #[arg(long, value_name = "NAME")]
    card: Option<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = HEADING)]
pub struct Reference {
    /// Find the clock's error instead, from a recording of a tone of exactly this frequency
    #[arg(long, value_name = "HZ", conflicts_with_all = ["clock_ppm", "clock_uncertainty_ppm", "report"])]
    pub reference_hz: Option<f64>,
    /// How well the reference's own frequency is known
    #[arg(
        long,
        value_name = "U",
        default_value_t = 1.0,
        requires = "reference_hz"
    )]
    reference_uncertainty_ppm: f64,
}

impl Choice {
    pub fn clock(&self) -> Result<SoundCardClock, Failure> {
        let is_typed = self.clock_ppm.is_some() || self.clock_uncertainty_ppm.is_some();
        if let (Some(card), false) = (&self.card, is_typed) {
            return kept_clock(card);
        }
        let uncertainty_ppm = self
            .clock_uncertainty_ppm
            .unwrap_or(SoundCardClock::UNCALIBRATED.uncertainty_ppm());
        let clock = SoundCardClock::new(self.clock_ppm.unwrap_or(0.0), uncertainty_ppm)
            .map_err(Failure::bad_input)?;
        self.keep(clock)?;
        Ok(clock)
    }

    pub fn keep(&self, clock: SoundCardClock) -> Outcome {
        let Some(card) = &self.card else {
            return Ok(());
        };
        let calibration = ClockCalibration {
            ppm: clock.ppm(),
            uncertainty_ppm: clock.uncertainty_ppm(),
            date: jiff::ZonedDateTime::now().date(),
        };
        Settings::update(&home()?, |settings| {
            settings.clocks.insert(card.clone(), calibration);
        })
        .map_err(Failure::bad_input)?;
        tell(format_args!("Kept as the calibration of {card}."));
        Ok(())
    }
}

impl Reference {
    pub fn find(&self, reader: &mut Reader, hz: f64) -> Result<SoundCardClock, Failure> {
        with_progress(reader, |reader, watch| {
            measuring::calibrate(reader, hz, self.reference_uncertainty_ppm, watch)
        })
    }
}

fn kept_clock(card: &str) -> Result<SoundCardClock, Failure> {
    let settings = Settings::load(&home()?).map_err(Failure::bad_input)?;
    let Some(kept) = settings.clocks.get(card) else {
        let cards = settings.clocks.keys();
        let known: String = cards.map(|card| format!("; {card:?} has one")).collect();
        return Err(Failure::bad_input(format_args!(
            "no calibration is kept for {card:?}{known}; make one with --reference-hz or --clock-ppm"
        )));
    };
    tell(format_args!(
        "Using the calibration of {card} from {}.",
        kept.date
    ));
    SoundCardClock::new(kept.ppm, kept.uncertainty_ppm).map_err(Failure::bad_input)
}

pub fn home() -> Result<PathBuf, Failure> {
    home_folder().ok_or_else(|| {
        Failure::bad_input(format_args!(
            "there is no folder for settings; name one in {HOME_VARIABLE}"
        ))
    })
}
