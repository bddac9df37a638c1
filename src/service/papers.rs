//! Saves the installer's papers, in a folder `papers` beside the jobs.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use jiff::ZonedDateTime;

use crate::install::{Job, Marina};
use crate::io::company::Company;
use crate::io::files::write_atomically;
use crate::report::commissioning::{Paper, roster};

const FOLDER: &str = "papers";

/// The record and both cards, named after the job's file.
pub fn save_papers(
    job: &Job,
    job_path: &Path,
    company: &Company,
) -> Result<Vec<(Paper, PathBuf)>, Box<dyn Error>> {
    let stem = job_path.file_stem().unwrap_or_default().display();
    let save_one = |paper: Paper| {
        let html = paper.html(job, company, ZonedDateTime::now().date())?;
        let name = format!("{stem}{}", paper.file_ending(job));
        Ok((paper, save(&job_path.with_file_name(FOLDER), &name, &html)?))
    };
    Paper::ALL.into_iter().map(save_one).collect()
}

/// Of the jobs as they are on disk now.
pub fn save_roster(
    jobs: &Path,
    home: Option<&Path>,
    company: &Company,
) -> Result<PathBuf, Box<dyn Error>> {
    let marina = Marina::read_with_backups(jobs, home)?;
    let html = roster(&marina, company, ZonedDateTime::now().date())?;
    save(&jobs.join(FOLDER), "roster.html", &html)
}

fn save(folder: &Path, name: &str, html: &str) -> Result<PathBuf, Box<dyn Error>> {
    // If it can't be made, the save says why.
    let _ = fs::create_dir(folder);
    let path = folder.join(name);
    write_atomically(&path, html.as_bytes())?;
    Ok(path)
}
