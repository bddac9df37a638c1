//! `ch70 generate`, which packagers run. It is hidden, and promises nothing.

use std::path::{Path, PathBuf};
use std::{fs, io};

use clap_complete::Shell;

use super::status::{Failure, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    /// Gets the folders man and completions
    folder: PathBuf,
}

pub fn run(arguments: Arguments, command: clap::Command) -> Outcome {
    let folder = arguments.folder;
    write(&folder, command).map_err(|error| {
        Failure::failed(format_args!("can't write to {}: {error}", folder.display()))
    })
}

fn write(folder: &Path, mut command: clap::Command) -> io::Result<()> {
    let (man, completions) = (folder.join("man"), folder.join("completions"));
    fs::create_dir_all(&man)?;
    fs::create_dir_all(&completions)?;
    clap_mangen::generate_to(command.clone(), man)?;
    for shell in [Shell::Bash, Shell::Zsh, Shell::Fish, Shell::PowerShell] {
        clap_complete::generate_to(shell, &mut command, "ch70", &completions)?;
    }
    Ok(())
}
