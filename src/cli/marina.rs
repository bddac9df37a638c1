//! `ch70 marina`.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::status::{Failure, Outcome, print_line, tell};
use crate::install::{Detail, Import, Job, Marina, Prospect, moment};
use crate::io::files::home_folder;
use crate::unit::logic::Keyword;

#[derive(clap::Subcommand)]
pub enum Action {
    /// List the boats, each with its state as last verified
    List(Folder),
    /// Make a job for each new boat in a spreadsheet that was saved as CSV
    Import {
        /// The CSV file, with headings such as Boat, MMSI, Slip, Owner and Phone
        file: PathBuf,
        /// A job whose sensors, recipient and installer each boat starts with
        #[arg(long, value_name = "JOB")]
        like: Option<PathBuf>,
        /// Print the boats, and save nothing
        #[arg(long)]
        dry_run: bool,
        #[command(flatten)]
        folder: Folder,
    },
}

#[derive(clap::Args)]
pub struct Folder {
    /// The marina's folder of jobs
    #[arg(long, value_name = "DIR")]
    jobs: PathBuf,
    /// Print JSON, one object to a line
    #[arg(long)]
    json: bool,
}

pub fn run(action: Action) -> Outcome {
    match action {
        Action::List(folder) => list(&folder),
        Action::Import {
            file,
            like,
            dry_run,
            folder,
        } => import(&file, like.as_deref(), dry_run, &folder),
    }
}

fn list(folder: &Folder) -> Outcome {
    let marina = Marina::read_with_backups(&folder.jobs, home_folder().as_deref())?;
    warn(&marina.warnings());
    (marina.boats.iter()).try_for_each(|it| print_boat(&it.job, Some(&it.path), folder.json))
}

fn import(file: &Path, like: Option<&Path>, is_dry_run: bool, folder: &Folder) -> Outcome {
    let base = like.map(Job::open).transpose()?.unwrap_or_default();
    let marina = match folder.jobs.exists() {
        true => Marina::read(&folder.jobs)?,
        false => Marina::default(),
    };
    let import = Import::read(file, &marina)?;
    warn(&import.notes);
    let mut paths = Vec::new();
    if !is_dry_run {
        fs::create_dir_all(&folder.jobs).map_err(|error| {
            Failure::bad_input(format_args!(
                "can't make {}: {error}",
                folder.jobs.display()
            ))
        })?;
        paths = import.save(&base, &folder.jobs)?;
    }
    (import.boats.iter().enumerate()).try_for_each(|(index, boat)| {
        print_boat(boat, paths.get(index).map(PathBuf::as_path), folder.json)
    })
}

fn warn(warnings: &[String]) {
    for warning in warnings {
        tell(format_args!("warning: {warning}"));
    }
}

fn print_boat(job: &Job, path: Option<&Path>, is_json: bool) -> Outcome {
    let (stage, verified) = (job.stage().title(), job.verified());
    if is_json {
        let mut fields = json!({"vessel": job.vessel, "mmsi": job.mmsi, "call_to": job.call_to});
        for &detail in Detail::ALL {
            fields[detail.keyword()] = job.detail(detail).into();
        }
        fields["file"] = json!(path.map(Path::to_string_lossy));
        fields["state"] = stage.to_lowercase().replace(' ', "-").into();
        fields["verified_at"] = Value::from(verified.map(|it| it.at.to_string()));
        let is_ready = verified.map(|it| it.answer().prospect == Prospect::WillCall);
        fields["ready"] = is_ready.into();
        return print_line(fields);
    }
    let seen = verified.map(|it| format!("; {} as of {}", it.headline(), moment(it.at)));
    let (slip, name, mmsi) = (job.detail(Detail::Berth), job.title(), &job.mmsi);
    let line = format!(
        "{slip:<8} {name:<24} {mmsi:<9}  {stage}{}",
        seen.unwrap_or_default()
    );
    print_line(line.replace(char::is_control, " "))
}
