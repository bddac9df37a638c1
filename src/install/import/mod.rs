//! A marina's list of boats, from CSV as spreadsheets save it.

mod cells;
mod columns;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::job::{Detail, Job, JobField};
use super::marina::{MAX_BOATS, Marina};
use super::refusal::{FileRefusal, InstallError, excerpt};
use crate::io::files::{input_name, read_text};
use crate::signals::dsc::Mmsi;
use crate::unit::logic::Keyword;
use columns::{Column, Header};

const MAX_CSV_BYTES: u64 = 4 << 20;
const DELIMITERS: [u8; 4] = *b",;\t|";
/// A title and a logo may stand above the headings.
const MAX_ROWS_ABOVE: usize = 30;

/// What a file would add to a marina. Nothing is saved yet.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Import {
    /// With only what the file says.
    pub boats: Vec<Job>,
    /// What was left out, or is to be checked.
    pub notes: Vec<String>,
}

struct Row {
    line: usize,
    cells: Vec<String>,
}

impl Import {
    /// A boat that the marina has already is left out, so a longer list can be imported again.
    pub fn read(path: &Path, marina: &Marina) -> Result<Self, InstallError> {
        let text = read_text(path, MAX_CSV_BYTES).map_err(|error| {
            let is_workbook = |ending: &&str| path.extension().is_some_and(|it| it == *ending);
            match ["xlsx", "xls", "ods", "numbers"]
                .into_iter()
                .find(is_workbook)
            {
                Some(_) => FileRefusal::whole_file("save the sheet as CSV first").in_file(path),
                None => error.into(),
            }
        })?;
        Self::parse(&text, marina).map_err(|refusal| refusal.in_file(input_name(path)))
    }

    pub fn parse(text: &str, marina: &Marina) -> Result<Self, FileRefusal> {
        let (delimiter, above, header) = find_header(text)?;
        let mut import = Self::default();
        import.notes.extend(header.unused_note());
        let mut known: HashSet<String> = marina.boats.iter().map(|it| key(&it.job)).collect();
        for Row { line, cells } in rows(text, delimiter).skip(above + 1) {
            let swallows_rows = |cell: &String| {
                let delimiters = cell.matches(char::from(delimiter)).count();
                cell.contains('\n') && delimiters >= header.columns.len().max(3) - 1
            };
            if cells.iter().any(swallows_rows) {
                let cause = "a quote opens here and runs over the rows below; close or remove it";
                return Err(FileRefusal::at(line, cause.into()));
            }
            let mut notes = Vec::new();
            match read_boat(&header, &cells, &mut notes) {
                Some(boat) if known.insert(key(&boat)) => import.boats.push(boat),
                Some(boat) => {
                    let name = excerpt(&boat.title());
                    notes = vec![format!(
                        "{name} is left out: that boat or MMSI is there already"
                    )];
                }
                None => {}
            }
            (import.notes).extend(notes.iter().map(|note| format!("line {line}: {note}")));
            if import.boats.len().max(import.notes.len()) + marina.boats.len() > MAX_BOATS {
                let cause = format!("a marina holds {MAX_BOATS} boats at most; split the list");
                return Err(FileRefusal::at(line, cause));
            }
        }
        Ok(import)
    }

    /// Saves a new job for each boat, and replaces no file. `base` gives the sensors, and the
    /// recipient and installer where the list has none.
    pub fn save(&self, base: &Job, folder: &Path) -> Result<Vec<PathBuf>, InstallError> {
        let save = |boat: &Job| {
            let mut job = boat.clone();
            job.sensors.clone_from(&base.sensors);
            job.inherit(&base.legacy());
            let stem = job.file_stem();
            let mut path = folder.join(format!("{stem}.toml"));
            for number in 2.. {
                if path.symlink_metadata().is_err() {
                    break;
                }
                path = folder.join(format!("{stem}-{number}.toml"));
            }
            job.save(&path)?;
            Ok(path)
        };
        self.boats.iter().map(save).collect()
    }
}

/// What tells one boat from another.
fn key(job: &Job) -> String {
    match job.mmsi.parse::<Mmsi>() {
        Ok(mmsi) => mmsi.to_string(),
        Err(_) => format!("{}\n{}", job.vessel, job.detail(Detail::Berth)).to_lowercase(),
    }
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    reader.into_records().flatten().map(move |record| {
        // A record's position is that of the blank lines before it.
        let (line, byte) = (record.position()).map_or((1, 0), |at| (at.line(), at.byte()));
        let blank = text
            .bytes()
            .skip(byte as usize)
            .take_while(|&it| it == b'\n');
        Row {
            line: line as usize + blank.count(),
            cells: cells::rejoined(record.iter(), char::from(delimiter)),
        }
    })
}

/// The delimiter, and the row, that give the most known headings. Also how many rows are above.
fn find_header(text: &str) -> Result<(u8, usize, Header), FileRefusal> {
    let candidates = DELIMITERS.into_iter().flat_map(|delimiter| {
        let top = rows(text, delimiter).take(MAX_ROWS_ABOVE).enumerate();
        top.map(move |(above, row)| (delimiter, above, row.line, Header::new(&row.cells)))
    });
    let best = candidates
        .filter(|(.., header)| header.names_boats())
        .min_by_key(|(.., header)| std::cmp::Reverse(header.known()));
    let (delimiter, above, line, header) = best.ok_or_else(|| {
        FileRefusal::whole_file(
            "no row of headings was found; name the columns, such as Boat, MMSI, Slip, Owner, Phone",
        )
    })?;
    match header.ambiguity() {
        Some(cause) => Err(FileRefusal::at(line, cause)),
        None => Ok((delimiter, above, header)),
    }
}

/// `None` for a row that is no boat.
fn read_boat(header: &Header, cells: &[String], notes: &mut Vec<String>) -> Option<Job> {
    let cells: Vec<String> = cells.iter().map(|cell| cells::text(cell)).collect();
    let filled: Vec<&String> = cells.iter().filter(|cell| !cell.is_empty()).collect();
    let first = excerpt(filled.first()?);
    if Header::new(&cells).columns == header.columns {
        return None;
    }
    if (cells.iter().skip(header.columns.len())).any(|cell| !cell.is_empty()) {
        notes.push(format!(
            "`{first}` is left out: it has more cells than headings; quote any text with a comma"
        ));
        return None;
    }
    let mut job = Job::default();
    for (column, cell) in header.columns.iter().zip(&cells) {
        match *column {
            _ if cell.is_empty() => {}
            Some(Column::Vessel) => job.vessel.clone_from(cell),
            Some(Column::Mmsi) => job.mmsi = cells::mmsi(cell, false, notes),
            Some(Column::CallTo) => job.call_to = cells::mmsi(cell, true, notes),
            Some(Column::Detail(detail)) => cells::add(job.detail_mut(detail), detail, cell, notes),
            None => {}
        }
    }
    let is_total = first.to_lowercase().starts_with("total");
    let is_lone_text = filled.len() == 1 && header.known() > 2;
    if job.mmsi.parse::<Mmsi>().is_err() && (job.vessel.is_empty() || is_total || is_lone_text) {
        *notes = vec![format!("`{first}` is left out: the row names no boat")];
        return None;
    }
    notes.extend(job.problems().iter().filter_map(|problem| {
        let what = match problem.field {
            JobField::Vessel => "name",
            JobField::Mmsi => "MMSI",
            JobField::CallTo if !job.call_to.is_empty() => "recipient's MMSI",
            JobField::Detail(detail) => detail.keyword(),
            _ => return None,
        };
        let name = excerpt(&job.title());
        Some(format!("check the {what} of {name}: {}", problem.cause))
    }));
    Some(job)
}
