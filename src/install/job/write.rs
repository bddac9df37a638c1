//! Writing a job file.

use std::fmt::{self, Display};
use std::path::Path;

use super::results_file::{self, write_text};
use super::{Detail, FORMAT, Job, JobSensor, JobTuning, MAX_JOB_BYTES, Results};
use crate::io::files::{FileError, write_atomically};
use crate::unit::logic::{Keyword, MIN_REARM_S, Supervision};

impl Job {
    /// Saves it in one step, finished or not.
    pub fn save(&self, path: &Path) -> Result<(), FileError> {
        let text = self.to_string();
        if text.len() as u64 > MAX_JOB_BYTES {
            // It could never be opened again.
            let (path, limit_bytes) = (path.to_owned(), MAX_JOB_BYTES);
            return Err(FileError::TooLarge { path, limit_bytes });
        }
        write_atomically(path, text.as_bytes())
    }

    /// The oldest format that holds it, so that an older ch70 opens whatever it can.
    fn format(&self) -> u32 {
        let later_details = [
            Detail::Description,
            Detail::SecondContact,
            Detail::SecondPhone,
        ];
        let fits_first = later_details.iter().all(|&it| self.detail(it).is_empty())
            && self.tuning == JobTuning::default()
            && self.results == Results::default();
        if fits_first { 1 } else { FORMAT }
    }
}

/// The text of its file.
impl Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "format = {}", self.format())?;
        write_text(f, "vessel", &self.vessel)?;
        write_text(f, "mmsi", &self.mmsi)?;
        write_text(f, "call_to", &self.call_to)?;
        if self.rearm_s != MIN_REARM_S {
            writeln!(f, "rearm_s = {}", self.rearm_s)?;
        }
        writeln!(f, "attest_one_watt = {}", self.attested.one_watt)?;
        writeln!(f, "attest_channel_70 = {}", self.attested.channel_70)?;
        if let Some(lead_ms) = self.tuning.ptt_lead_ms {
            writeln!(f, "ptt_lead_ms = {lead_ms}")?;
        }
        if let Some(trim_ppm) = self.tuning.trim_ppm {
            writeln!(f, "trim_ppm = {trim_ppm}")?;
        }
        for &detail in Detail::ALL {
            if !self.detail(detail).is_empty() {
                write_text(f, detail.keyword(), self.detail(detail))?;
            }
        }
        for (input, sensor) in self.inputs() {
            writeln!(f, "\n[[sensor]]\ninput = {input}")?;
            write_sensor(f, sensor)?;
        }
        results_file::write(f, &self.results)
    }
}

fn write_sensor(f: &mut fmt::Formatter<'_>, sensor: &JobSensor) -> fmt::Result {
    write_text(f, "name", &sensor.name)?;
    write_text(f, "condition", sensor.condition.keyword())?;
    write_text(f, "contact", sensor.contact.keyword())?;
    if sensor.supervision != Supervision::None {
        write_text(f, "supervision", sensor.supervision.keyword())?;
    }
    if let Some(radius_m) = sensor.gps_radius_m {
        writeln!(f, "gps_radius_m = {radius_m}")?;
    }
    writeln!(f, "set_delay_s = {}", sensor.set_delay_s)?;
    writeln!(f, "clear_delay_s = {}", sensor.clear_delay_s)?;
    writeln!(f, "latch = {}", sensor.latch)
}
