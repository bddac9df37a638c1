//! The options of `ch70 measure --report`.

use std::path::{Path, PathBuf};

use super::table::conclude;
use crate::check::{Check, SoundCardClock, Verdict, summary};
use crate::cli::options::kept_settings;
use crate::cli::status::{Failure, Outcome, tell};
use crate::cli::streams::{claim_output, unsaved};
use crate::io::files;
use crate::report::{TestReport, TypedReading};
use crate::signals::Measurement;
use crate::signals::dsc::Mmsi;
use crate::survey::{PositionError, parse_position};

#[derive(clap::Args)]
#[group(id = "report_options", requires = "report")]
#[command(next_help_heading = "The printable report")]
pub struct Arguments {
    /// Write a report, as one HTML file; - is standard output
    #[arg(long, value_name = "F.html")]
    report: Option<PathBuf>,
    /// The ship's name
    #[arg(long, value_name = "TEXT")]
    ship: Option<String>,
    /// Its call sign
    #[arg(long, value_name = "TEXT")]
    call_sign: Option<String>,
    /// The radio's make and model
    #[arg(long, value_name = "TEXT")]
    radio: Option<String>,
    /// The radio's serial number
    #[arg(long, value_name = "TEXT")]
    serial_number: Option<String>,
    /// Who made the test
    #[arg(long, value_name = "TEXT")]
    inspector: Option<String>,
    /// The identity that the radio should send
    #[arg(long, value_name = "MMSI")]
    expected_mmsi: Option<Mmsi>,
    /// The position that it should send, like "41 30.5 N 70 40.2 W"
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = position)]
    expected_position: Option<String>,
    /// A reading from another instrument, like "Forward power=24 W"; give it once for each
    #[arg(long, value_name = "NAME=VALUE", value_parser = typed_reading)]
    reading: Vec<TypedReading>,
}

impl Arguments {
    /// Refuses to write the report over the recording.
    pub fn spare(&self, recording: &Path) -> Outcome {
        self.report
            .as_deref()
            .map_or(Ok(()), |report| claim_output(report, &[recording]))
    }

    /// What the radio was expected to send and was not heard to, and the readings that don't pass.
    pub fn unmet(&self, measurements: &[Measurement]) -> Result<Vec<Check>, Failure> {
        if self.report.is_none() {
            return Ok(Vec::new());
        }
        let report = TestReport {
            expected_mmsi: self
                .expected_mmsi
                .map(|it| it.to_string())
                .unwrap_or_default(),
            expected_position: self.expected_position.clone().unwrap_or_default(),
            measurements: measurements.to_vec(),
            rf_readings: self.reading.clone(),
            limits: kept_settings()?.test_limits,
            ..TestReport::default()
        };
        let compared = report.comparisons().into_iter();
        let all = compared.chain(report.reading_checks());
        Ok(all.filter(|it| it.verdict > Verdict::Skipped).collect())
    }

    /// Fails, once the report is written, if the radio didn't send what was expected, or a typed
    /// reading is outside its limit.
    pub fn write(
        self,
        recordings: &[PathBuf],
        measurements: Vec<Measurement>,
        clock: SoundCardClock,
    ) -> Outcome {
        let Some(path) = self.report else {
            return Ok(());
        };
        let expected_mmsi = self.expected_mmsi.map(|mmsi| mmsi.to_string());
        let settings = kept_settings()?;
        let names = recordings
            .iter()
            .map(|it| files::input_name(it).display().to_string());
        let report = TestReport {
            source: names.collect::<Vec<_>>().join(", "),
            bench_mmsi: settings.bench_mmsi,
            company: settings.company,
            limits: settings.test_limits,
            ship: self.ship.unwrap_or_default(),
            call_sign: self.call_sign.unwrap_or_default(),
            radio: self.radio.unwrap_or_default(),
            serial_number: self.serial_number.unwrap_or_default(),
            inspector: self.inspector.unwrap_or_default(),
            date: jiff::ZonedDateTime::now().date().to_string(),
            expected_mmsi: expected_mmsi.unwrap_or_default(),
            expected_position: self.expected_position.unwrap_or_default(),
            rf_readings: self.reading,
            clock,
            measurements,
            ..TestReport::default()
        };
        let html = report.html().map_err(Failure::bad_input)?;
        files::write_atomically(&path, html.as_bytes()).map_err(unsaved)?;
        tell(format_args!(
            "Wrote {}.",
            files::output_name(&path).display()
        ));
        let compared = report.comparisons().into_iter();
        compared
            .filter(|it| it.verdict != Verdict::Skipped)
            .try_for_each(|it| {
                let title = it.figure.title;
                conclude(
                    it.verdict,
                    &format!("{title}: expected {}, decoded {}", it.expected, it.detail),
                )
            })?;
        match &report.reading_checks()[..] {
            [] => Ok(()),
            typed => conclude(Verdict::of(typed), &summary(typed)),
        }
    }
}

fn position(text: &str) -> Result<String, PositionError> {
    parse_position(text).map(|_| text.to_owned())
}

fn typed_reading(text: &str) -> Result<TypedReading, &'static str> {
    let (name, value) = text
        .split_once('=')
        .ok_or("write it as NAME=VALUE, like \"Forward power=24 W\"")?;
    Ok(TypedReading {
        name: name.trim().to_owned(),
        value: value.trim().to_owned(),
    })
}
