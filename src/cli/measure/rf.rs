//! The options that say what transmitter an SDR hears, and how far the SDR's crystal is trusted.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;

use super::clock::home;
use crate::cli::status::{Failure, Outcome, print_line, tell};
use crate::io::settings::Settings;
use crate::signals::Measurement;
use crate::signals::rf::{
    CalibrationError, Emission, POWER_RANGE_W, RfCalibration, RfOptions, Station, Timer,
};

const HEADING: &str = "RF figures, from IQ";

/// What a recording and a guided test both take.
#[derive(Clone, clap::Args)]
#[group(id = "rf_basis")]
#[command(next_help_heading = HEADING)]
pub struct Basis {
    /// How fast the SDR's crystal runs; a fast one makes carriers read low. Without it no frequency is judged
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    rf_ppm: Option<f64>,
    /// How well that is known [default: 2]
    #[arg(long, value_name = "U", allow_negative_numbers = true)]
    rf_uncertainty_ppm: Option<f64>,
    /// Whose limits apply
    #[arg(long, default_value = "ship", ignore_case = true, value_parser = one_of(Station::ALL, Station::name))]
    station: Station,
    /// The transmitter's mean power, on which the outer mask depends [default: 25 for a VHF ship]
    #[arg(long, value_name = "W", value_parser = parse_power)]
    power_w: Option<f64>,
}

#[derive(clap::Args)]
#[group(id = "rf_figures")]
#[command(next_help_heading = HEADING)]
pub struct Arguments {
    #[command(flatten)]
    basis: Basis,
    /// The emission designator, like 16K0G2B or 2K80J3E [default: the channel's usual one]
    #[arg(long, value_name = "DESIGNATOR")]
    emission: Option<Emission>,
    /// Judge the time on the air as a test of this timer
    #[arg(long, ignore_case = true, value_parser = one_of(Timer::ALL, Timer::name))]
    timer: Option<Timer>,
    /// Use the calibration kept for this SDR, or keep the one given or found now
    #[arg(long, value_name = "NAME")]
    dongle: Option<String>,
    /// Find the SDR's error instead, from a carrier that is within U ppm of the channel
    #[arg(long, value_name = "U", conflicts_with_all = ["rf_ppm", "rf_uncertainty_ppm", "reference_hz", "report"])]
    pub rf_reference_ppm: Option<f64>,
}

impl Basis {
    /// With the typed calibration, if there is one.
    pub fn options(&self) -> Result<RfOptions, Failure> {
        let is_typed = self.rf_ppm.is_some() || self.rf_uncertainty_ppm.is_some();
        let uncertainty_ppm = self
            .rf_uncertainty_ppm
            .unwrap_or(RfCalibration::USUAL_DRIFT_PPM);
        let typed = RfCalibration::new(self.rf_ppm.unwrap_or(0.0), uncertainty_ppm);
        Ok(RfOptions {
            calibration: is_typed.then_some(typed.map_err(Failure::bad_input)?),
            station: self.station,
            power_w: self.power_w,
            ..RfOptions::default()
        })
    }
}

impl Arguments {
    pub fn options(&self) -> Result<RfOptions, Failure> {
        let mut options = RfOptions {
            emission: self.emission,
            timer: self.timer,
            ..self.basis.options()?
        };
        match (options.calibration, &self.dongle) {
            (Some(typed), _) => self.keep(typed)?,
            (None, Some(dongle)) if self.rf_reference_ppm.is_none() => {
                options.calibration = Some(kept(dongle)?);
            }
            (None, _) => {}
        }
        Ok(options)
    }

    /// From the longest transmission that was found.
    pub fn calibrate(&self, found: &[Measurement], reference_ppm: f64, is_json: bool) -> Outcome {
        let heard = found
            .iter()
            .filter_map(|it| Some((it.end_s - it.start_s, it.rf.as_ref()?)));
        let longest = heard.max_by(|a, b| a.0.total_cmp(&b.0));
        let calibration = (longest.ok_or(CalibrationError::NoReference))
            .and_then(|(_, detail)| RfCalibration::from_carrier(detail, reference_ppm))
            .map_err(Failure::bad_input)?;
        self.keep(calibration)?;
        let (ppm, uncertainty_ppm) = (calibration.ppm(), calibration.uncertainty_ppm());
        if is_json {
            print_line(json!({"rf_ppm": ppm, "rf_uncertainty_ppm": uncertainty_ppm}))
        } else {
            print_line(format_args!("SDR's crystal: {calibration}"))
        }
    }

    fn keep(&self, calibration: RfCalibration) -> Outcome {
        let Some(dongle) = &self.dongle else {
            return Ok(());
        };
        Settings::update(&home()?, |it| it.keep_rf_calibration(dongle, calibration))
            .map_err(Failure::bad_input)?;
        tell(format_args!("Kept as the calibration of {dongle}."));
        Ok(())
    }
}

fn kept(dongle: &str) -> Result<RfCalibration, Failure> {
    let settings = Settings::load(&home()?).map_err(Failure::bad_input)?;
    let Some(calibration) = settings.rf_calibration(dongle) else {
        let dongles = settings.dongles.keys();
        let known: String = dongles.map(|it| format!("; {it:?} has one")).collect();
        return Err(Failure::bad_input(format_args!(
            "no calibration is kept for {dongle:?}{known}; make one with --rf-reference-ppm or --rf-ppm"
        )));
    };
    if let Some(kept) = settings.dongles.get(dongle) {
        tell(format_args!(
            "Using the calibration of {dongle} from {}.",
            kept.date
        ));
    }
    Ok(calibration)
}

fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    all: [T; N],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.map(name)).try_map(move |text| {
        let is_named = |it: &T| name(*it).eq_ignore_ascii_case(&text);
        all.into_iter().find(is_named).ok_or("no such choice")
    })
}

fn parse_power(text: &str) -> Result<f64, String> {
    let watts = text.trim().parse().ok();
    let (least, most) = POWER_RANGE_W.into_inner();
    (watts.filter(|it| POWER_RANGE_W.contains(it))).ok_or(format!("give {least} to {most} watts"))
}
