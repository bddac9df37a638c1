//! The saved tests: a file each, in the folder `tests`.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::guided::{Role, Test, TestVerdict};
use super::kinds::equipment;
use crate::io::files::{self, FileError};
use crate::io::settings::ClockCalibration;
use crate::signals::dsc::Mmsi;

const FOLDER: &str = "tests";
const FORMAT: u64 = 1;
const LIMIT_BYTES: u64 = 16 << 20;
/// Only so many are listed, the latest first. An older one still opens by its number.
const MAX_LISTED: usize = 5000;

#[derive(Debug, thiserror::Error)]
pub enum TestFileError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{} is not a test that can be read ({cause}); it is left as it is", path.display())]
    Broken { path: PathBuf, cause: String },
    #[error("{} is from a newer ch70 ({what}); upgrade to open it", path.display())]
    Newer { path: PathBuf, what: String },
}

#[derive(Clone, Debug, Default)]
pub struct History {
    /// The latest first.
    pub tests: Vec<(Test, TestVerdict)>,
    /// A sentence for each file that isn't among them.
    pub problems: Vec<String>,
}

impl Test {
    pub fn path(home: &Path, number: &str) -> PathBuf {
        home.join(FOLDER).join(format!("{number}.json"))
    }

    pub fn save(&self, home: &Path) -> Result<(), FileError> {
        let mut file = json!({"format": FORMAT});
        if let (Value::Object(file), Value::Object(fields)) = (&mut file, json!(self)) {
            file.extend(fields);
        }
        let text = format!("{file:#}\n");
        files::write_with_folder(&Self::path(home, &self.number), text.as_bytes())
    }

    pub fn load(path: &Path) -> Result<Self, TestFileError> {
        let broken = |cause: &dyn ToString| TestFileError::Broken {
            path: path.into(),
            cause: cause.to_string(),
        };
        let newer = |what| TestFileError::Newer {
            path: path.into(),
            what,
        };
        let text = files::read_text(path, LIMIT_BYTES)?;
        let file: Value = serde_json::from_str(&text).map_err(|error| broken(&error))?;
        match file["format"].as_u64() {
            Some(FORMAT) => {}
            Some(format) if format > FORMAT => return Err(newer(format!("format {format}"))),
            _ => return Err(broken(&format_args!("`format` should be {FORMAT}"))),
        }
        let test: Self = serde_json::from_value(file).map_err(|error| broken(&error))?;
        let kind = equipment(&test.kind).ok_or_else(|| newer(format!("kind {:?}", test.kind)))?;
        // To pass over a step could turn a failure into a pass.
        let attempted = test.attempts.iter().map(|attempt| &attempt.step);
        if let Some(step) = (test.steps.iter().chain(attempted)).find(|it| kind.step(it).is_none())
        {
            return Err(newer(format!("step {step:?}")));
        }
        let is_plain = |it: char| it.is_ascii_alphanumeric() || it == '-';
        if test.number.is_empty() || !test.number.chars().all(is_plain) {
            return Err(broken(&"`number` should be letters, digits and dashes"));
        }
        Ok(test)
    }

    /// Gives a new test a number that no file has.
    pub fn take_free_number(&mut self, is_taken: impl Fn(&str) -> bool) {
        let first = self.number.clone();
        for copy in 2.. {
            if !is_taken(&self.number) {
                return;
            }
            self.number = format!("{first}-{copy}");
        }
    }

    /// Whether each word of `query` is in its ship, MMSI, date, number or equipment.
    pub fn matches(&self, query: &str) -> bool {
        let details = &self.details;
        let text = [
            &details.ship,
            &details.call_sign,
            &details.plain_mmsi(),
            &self.identity().unwrap_or_default(),
            &self.date.to_string(),
            &self.number,
            &self.kind,
            &details.model,
            &details.serial_number,
            &self.label_identity(),
        ];
        let text = text.map(|it| it.to_lowercase()).join("\n");
        let is_there = |word: &str| {
            let as_mmsi = word.parse::<Mmsi>();
            text.contains(word) || as_mmsi.is_ok_and(|it| text.contains(&it.to_string()))
        };
        query.to_lowercase().split_whitespace().all(is_there)
    }

    /// Its ship and its kind of equipment, in a few words.
    pub fn subject(&self) -> String {
        let ship = Some(self.details.ship.trim().to_owned()).filter(|it| !it.is_empty());
        let label = Some(self.label_identity()).filter(|it| !it.is_empty());
        let ship = ship
            .or(self.identity())
            .or(label)
            .unwrap_or("No name".into());
        let remark = if self.is_virtual() {
            " (rehearsal)"
        } else {
            ""
        };
        format!("{ship}, {}{remark}", self.equipment().title)
    }

    /// Makes it a test of the same equipment as an earlier one.
    pub fn take_subject(&mut self, earlier: &Self) {
        let (new, old) = (&mut self.details, earlier.details.clone());
        (new.ship, new.call_sign, new.mmsi) = (old.ship, old.call_sign, old.mmsi);
        (new.model, new.serial_number) = (old.model, old.serial_number);
        let entries = earlier.equipment().entries.iter();
        for entry in entries.filter(|it| it.role != Role::Passing) {
            new.set_entry(entry.name, earlier.details.entry(entry.name));
        }
    }

    /// Such as a beacon's 15-hex ID. It is blank where the kind has none.
    fn label_identity(&self) -> String {
        let mut entries = self.equipment().entries.iter();
        let entry = entries.find(|it| it.role == Role::Identity);
        entry.map_or_else(String::new, |it| it.plain(self.details.entry(it.name)))
    }

    /// A ship may carry two radios with one MMSI, which only their serial numbers tell apart.
    fn is_of_same_equipment(&self, other: &Self) -> bool {
        let agree = |of: fn(&Self) -> String| {
            let [one, other] = [self, other].map(|it| of(it).trim().to_lowercase());
            (!one.is_empty() && !other.is_empty()).then_some(one == other)
        };
        let mmsi = agree(|it| it.identity().unwrap_or_default());
        let is_same = (agree(|it| it.details.serial_number.clone()))
            .or(agree(Self::label_identity))
            .or(mmsi)
            .or(agree(|it| it.details.ship.clone()));
        (self.kind == other.kind && self.is_virtual() == other.is_virtual())
            && is_same == Some(true)
    }
}

impl History {
    /// A test that gains one of the `kept` calibrations is saved with it, as the next replaces it.
    pub fn load(home: &Path, kept: &BTreeMap<String, ClockCalibration>) -> Self {
        let (mut history, path) = (Self::default(), home.join(FOLDER));
        let mut paths: Vec<PathBuf> = match fs::read_dir(&path) {
            Ok(entries) => entries.flatten().map(|entry| entry.path()).collect(),
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            Err(source) => {
                let error = FileError::Read { path, source };
                history.problems.push(error.to_string());
                Vec::new()
            }
        };
        paths.retain(|path| (path.extension()).is_some_and(|it| it.eq_ignore_ascii_case("json")));
        let stem = |path: &PathBuf| path.file_stem().map(|it| it.to_string_lossy().into_owned());
        paths.sort_by_cached_key(|path| std::cmp::Reverse(stem(path).map(|it| age_key(&it))));
        if paths.len() > MAX_LISTED {
            let problem = format!("only the latest {MAX_LISTED} of {} are listed", paths.len());
            history.problems.push(problem);
        }
        for path in paths.iter().take(MAX_LISTED) {
            match Test::load(path) {
                Ok(mut test) => {
                    if test.calibrate(kept) && *path == Test::path(home, &test.number) {
                        let unsaved = test.save(home).err();
                        history.problems.extend(unsaved.map(|it| it.to_string()));
                    }
                    history.put(test);
                }
                Err(error) => history.problems.push(error.to_string()),
            }
        }
        history
    }

    pub fn calibrate(&mut self, kept: &BTreeMap<String, ClockCalibration>) {
        for (test, verdict) in &mut self.tests {
            if test.calibrate(kept) {
                *verdict = test.outcome().verdict;
            }
        }
    }

    pub fn get(&self, number: &str) -> Option<&Test> {
        let mut all = self.tests.iter().map(|(test, _)| test);
        all.find(|test| test.number == number)
    }

    /// Adds a test, or replaces what was known of it.
    pub fn put(&mut self, test: Test) {
        let key = |it: &Test| (it.date, age_key(&it.number));
        let wanted = key(&test);
        let place = (self.tests).binary_search_by(|(it, _)| wanted.cmp(&key(it)));
        let verdict = test.outcome().verdict;
        match place {
            Ok(index) => self.tests[index] = (test, verdict),
            Err(index) => self.tests.insert(index, (test, verdict)),
        }
    }

    /// The last test of the same equipment, on an earlier day, that has figures to compare.
    pub fn before(&self, test: &Test) -> Option<&Test> {
        let has_figures = |it: &Test| it.attempts.iter().any(|it| !it.figures.is_empty());
        let mut all = self.tests.iter().map(|(it, _)| it);
        all.find(|it| it.date < test.date && has_figures(it) && it.is_of_same_equipment(test))
    }
}

/// Numbers sort by time once a rehearsal's letter is moved to their end.
fn age_key(number: &str) -> (String, bool) {
    let plain = number.trim_start_matches('V');
    (plain.into(), plain != number)
}
