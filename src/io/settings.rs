//! What ch70 remembers between runs. Arming and the dummy-load attestation are never among it.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use toml::{Table, Value};

use super::company::Company;
use super::files::{self, FileError};
use crate::check::Limit;
use crate::signals::rf::RfCalibration;

/// What the virtual transmitter is heard through. It needs no calibration.
pub const VIRTUAL_DONGLE: &str = "virtual";

const FILE_NAME: &str = "settings.toml";
const FORMAT: i64 = 1;
const LIMIT_BYTES: u64 = 1024 * 1024;
const MAX_RECENT_JOBS: usize = 8;

/// Sound cards are kept by name, whether or not they are plugged in.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub theme: Theme,
    /// The latest first.
    pub recent_jobs: Vec<PathBuf>,
    /// The window's last page in each workspace, the latest first. It ignores those it doesn't know.
    pub recent_pages: Vec<String>,
    pub company: Company,
    /// What the booth's QR code holds. With none, there is no code.
    pub booth_link: String,
    /// The identity that the bench calls from, as it was typed. It is empty until then.
    pub bench_mmsi: String,
    /// Likewise, that of the radio now on the bench.
    pub radio_mmsi: String,
    /// The folder with a job for each boat.
    pub marina_folder: Option<PathBuf>,
    /// The port of the unit that was connected last. It is offered, and never opened unasked.
    pub unit_port: Option<String>,
    /// Of the job that was saved last.
    pub last_job: Legacy,
    pub sound: SoundSettings,
    /// The names that the user gave to stations in the call log, by MMSI.
    pub stations: BTreeMap<String, String>,
    pub clocks: BTreeMap<String, ClockCalibration>,
    /// Who made the last guided test.
    pub technician: String,
    /// The workshop's own limits, by kind of equipment and then by quantity.
    pub test_limits: BTreeMap<String, BTreeMap<String, Limit>>,
    /// Each SDR's crystal.
    pub dongles: BTreeMap<String, ClockCalibration>,
    pub watch: WatchSettings,
}

/// The window's harbor watch.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct WatchSettings {
    #[serde(rename = "on")]
    pub is_on: bool,
    /// The program to run for each alarm.
    pub on_alarm: Option<PathBuf>,
}

/// What a new job takes over from the last.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Legacy {
    pub installer: String,
    pub recipient: String,
    pub call_to: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Theme {
    Day,
    #[default]
    Dark,
    Night,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SoundSettings {
    /// `None` is the system's default.
    pub output: Option<String>,
    pub input: Option<String>,
    pub level_db: f32,
    /// What the user said that each output leads to.
    pub leads_to: BTreeMap<String, LeadsTo>,
    pub ptt: Option<PttSettings>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PttSettings {
    pub port: String,
    /// How the port described itself when it was chosen, since another adapter may take its name.
    pub adapter: Option<String>,
    pub line: PttLine,
    pub lead_ms: u32,
    pub tail_ms: u32,
}

impl Default for PttSettings {
    fn default() -> Self {
        Self {
            port: String::new(),
            adapter: None,
            line: PttLine::Rts,
            lead_ms: 300,
            tail_ms: 100,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PttLine {
    Rts,
    Dtr,
}

/// A radio counts as on an antenna until the user attests a dummy load, for that run alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LeadsTo {
    Speaker,
    Radio,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ClockCalibration {
    pub ppm: f64,
    pub uncertainty_ppm: f64,
    pub date: jiff::civil::Date,
}

#[derive(Debug, thiserror::Error)]
pub enum SettingsError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("the settings in {} can't be used ({cause}); correct that file, or delete it to start afresh", path.display())]
    Broken { path: PathBuf, cause: String },
    #[error("the settings in {} are from a newer ch70 (format {format}); upgrade, or move that file away", path.display())]
    Newer { path: PathBuf, format: i64 },
}

impl Settings {
    /// A missing file gives the defaults.
    pub fn load(home: &Path) -> Result<Self, SettingsError> {
        Ok(read(&home.join(FILE_NAME))?.1)
    }

    /// Reads, changes and saves. A file that can't be read is left as it is.
    pub fn update(home: &Path, change: impl FnOnce(&mut Self)) -> Result<(), SettingsError> {
        let before = Self::load(home)?;
        let mut after = before.clone();
        change(&mut after);
        after.save_changes(home, &before)
    }

    /// Saves only what differs from `before`, so that another running ch70 keeps its own changes.
    pub fn save_changes(&self, home: &Path, before: &Self) -> Result<(), SettingsError> {
        let path = home.join(FILE_NAME);
        let (mut saved, _) = read(&path)?;
        let table =
            |settings: &Self| Table::try_from(settings).map_err(|error| broken(&path, error));
        merge(&mut saved, &table(before)?, table(self)?);
        saved.insert("format".into(), FORMAT.into());
        files::write_with_folder(&path, saved.to_string().as_bytes())?;
        Ok(())
    }

    /// TOML allows `nan` and `inf`, and a negative uncertainty would turn doubt into a pass.
    fn check(&self) -> Result<(), String> {
        if !self.sound.level_db.is_finite() {
            return Err("`level_db` should be a number".into());
        }
        for (name, limit) in self.test_limits.values().flatten() {
            if !limit.is_usable() {
                return Err(format!(
                    "the limit of {name} needs a number for `min` or `max`, with `min` the lower"
                ));
            }
        }
        let is_usable = |clock: &ClockCalibration| {
            clock.ppm.is_finite() && (0.0..f64::INFINITY).contains(&clock.uncertainty_ppm)
        };
        let mut clocks = self.clocks.iter().chain(&self.dongles);
        match clocks.find(|(_, clock)| !is_usable(clock)) {
            Some((card, _)) => Err(format!(
                "the clock of {card} needs a number for `ppm`, and 0 or more for `uncertainty_ppm`"
            )),
            None => Ok(()),
        }
    }

    pub fn rf_calibration(&self, dongle: &str) -> Option<RfCalibration> {
        if dongle == VIRTUAL_DONGLE {
            return Some(RfCalibration::EXACT);
        }
        let kept = self.dongles.get(dongle)?;
        RfCalibration::new(kept.ppm, kept.uncertainty_ppm).ok()
    }

    /// With today's date.
    pub fn keep_rf_calibration(&mut self, dongle: &str, calibration: RfCalibration) {
        let kept = ClockCalibration {
            ppm: calibration.ppm(),
            uncertainty_ppm: calibration.uncertainty_ppm(),
            date: jiff::ZonedDateTime::now().date(),
        };
        self.dongles.insert(dongle.into(), kept);
    }

    pub fn remember_job(&mut self, path: &Path) {
        // TOML can't hold any other path, and one such entry would block every save.
        if path.to_str().is_some() {
            self.recent_jobs.retain(|known| known != path);
            self.recent_jobs.insert(0, path.to_owned());
            self.recent_jobs.truncate(MAX_RECENT_JOBS);
        }
    }
}

fn read(path: &Path) -> Result<(Table, Settings), SettingsError> {
    let text = match files::read_text(path, LIMIT_BYTES) {
        Err(FileError::Read { source, .. }) if source.kind() == io::ErrorKind::NotFound => {
            String::new()
        }
        other => other?,
    };
    let misread = |error: toml::de::Error| {
        let before = error
            .span()
            .and_then(|span| text.get(..span.start))
            .unwrap_or_default();
        broken(
            path,
            format_args!("line {}: {}", before.split('\n').count(), error.message()),
        )
    };
    let table = tidy(text.parse().map_err(misread)?, "");
    match table.get("format") {
        None | Some(Value::Integer(FORMAT)) => {
            let settings: Settings = table.clone().try_into().map_err(|error| {
                // Only the text knows its lines.
                let in_text = toml::from_str::<Settings>(&text).err();
                in_text.map_or_else(|| broken(path, error), misread)
            })?;
            settings.check().map_err(|cause| broken(path, cause))?;
            Ok((table, settings))
        }
        Some(&Value::Integer(format)) if format > FORMAT => Err(SettingsError::Newer {
            path: path.to_owned(),
            format,
        }),
        Some(_) => Err(broken(path, format_args!("`format` should be {FORMAT}"))),
    }
}

/// Spells keys and choices as ch70 does, in the table under `heading`. Cards' names stay as they are.
fn tidy(table: Table, heading: &str) -> Table {
    let is_by_card = matches!(heading, "leads_to" | "clocks" | "dongles");
    let plain = |word: &str| word.trim().to_lowercase().replace(['-', ' '], "_");
    let tidy_entry = |(key, value): (String, Value)| {
        let key = if is_by_card { key } else { plain(&key) };
        let is_choice = heading == "leads_to" || key == "theme" || key == "line";
        let value = match value {
            Value::Integer(number) if key.ends_with("_mmsi") => number.to_string().into(),
            Value::Table(table) => tidy(table, &key).into(),
            Value::String(choice) if is_choice => plain(&choice).into(),
            Value::Datetime(date) => date.to_string().into(),
            other => other,
        };
        (key, value)
    };
    table.into_iter().map(tidy_entry).collect()
}

fn broken(path: &Path, cause: impl ToString) -> SettingsError {
    SettingsError::Broken {
        path: path.to_owned(),
        cause: cause.to_string(),
    }
}

/// Applies to `saved` the difference between `before` and `after`.
fn merge(saved: &mut Table, before: &Table, after: Table) {
    saved.retain(|key, _| after.contains_key(key) || !before.contains_key(key));
    for (key, value) in after {
        match (saved.get_mut(&key), before.get(&key), value) {
            (_, Some(old), new) if *old == new => {}
            (Some(Value::Table(saved)), Some(Value::Table(old)), Value::Table(new)) => {
                merge(saved, old, new)
            }
            (_, _, new) => drop(saved.insert(key, new)),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    const SAMPLE: &str = include_str!("../../tests/samples/settings-1.toml");

    fn home_with(text: &str) -> tempfile::TempDir {
        let home = tempfile::tempdir().unwrap();
        fs::write(home.path().join(FILE_NAME), text).unwrap();
        home
    }

    #[test]
    fn the_first_format_opens_however_it_was_saved() {
        for text in [
            SAMPLE.to_owned(),
            format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n")),
            SAMPLE.replace("\"2026-03-14\"", "2026-03-14"),
            SAMPLE.to_uppercase().replace("USB AUDIO", "USB Audio"),
            SAMPLE.replace("night", " Night ").replace('_', "-"),
        ] {
            let settings = Settings::load(home_with(&text).path()).unwrap();
            assert_eq!(settings.theme, Theme::Night);
            assert_eq!(settings.sound.level_db, -12.0);
            assert_eq!(settings.sound.leads_to["USB Audio"], LeadsTo::Radio);
            assert_eq!(
                settings.clocks["USB Audio"].date,
                jiff::civil::date(2026, 3, 14)
            );
        }
    }

    #[test]
    fn a_broken_or_newer_file_is_explained_and_never_overwritten() {
        let cases = [
            ("format = 2\ntheme = 7", "newer ch70 (format 2)"),
            ("format = 1\ntheme = \"pink\"", "line 2"),
            ("format = 1\n\n[sound", "line 3"),
            ("[sound]\nlevel_db = nan", "`level_db` should be a number"),
            (&SAMPLE.replace("= 2.0", "= -2.0"), "clock of USB Audio"),
        ];
        for (text, cause) in cases {
            let home = home_with(text);
            let day = Settings {
                theme: Theme::Day,
                ..Settings::default()
            };
            let error = day
                .save_changes(home.path(), &Settings::default())
                .unwrap_err();
            assert!(error.to_string().contains(cause), "{error}");
            assert_eq!(
                fs::read_to_string(home.path().join(FILE_NAME)).unwrap(),
                text
            );
        }
    }

    #[test]
    fn two_programs_keep_each_others_changes() {
        let home = home_with(SAMPLE);
        let before = Settings::load(home.path()).unwrap();
        Settings::update(home.path(), |other| other.sound.level_db = -3.0).unwrap();
        let mut ours = before.clone();
        ours.sound.output = None;
        ours.sound
            .leads_to
            .insert("Headphones".into(), LeadsTo::Speaker);
        ours.save_changes(home.path(), &before).unwrap();

        ours.sound.level_db = -3.0;
        assert_eq!(Settings::load(home.path()).unwrap(), ours);
    }

    #[test]
    fn the_first_save_makes_the_folder_and_recent_jobs_are_bounded() {
        let scratch = tempfile::tempdir().unwrap();
        let home = scratch.path().join("new/home");
        for number in (0..20).chain([15]) {
            let path = PathBuf::from(format!("{number}.toml"));
            Settings::update(&home, |settings| settings.remember_job(&path)).unwrap();
        }
        let recent = Settings::load(&home).unwrap().recent_jobs;
        assert_eq!(recent.len(), MAX_RECENT_JOBS);
        assert_eq!(recent[..2], [Path::new("15.toml"), Path::new("19.toml")]);
    }
}
