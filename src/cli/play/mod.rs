//! `ch70 play`.

pub mod wiring;

use std::path::{Path, PathBuf};

use super::encode::FaultFlags;
use super::status::{Failure, Outcome, complain, print_line, tell};
use crate::dsp::Clip;
use crate::gate::{self, Destination, Play, Refusal};
use crate::io::audio::Recording;
use crate::service::sound::{PlayError, Stage, stop_on_signal};
use wiring::{PttOptions, Wiring};

#[derive(clap::Args)]
pub struct Arguments {
    /// A recording in any format that `decode` reads
    file: PathBuf,
    #[command(flatten)]
    wiring: Wiring,
    #[command(flatten)]
    ptt: PttOptions,
    /// Open nothing, and only ask the gate about the signal, not its identities or the channel
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    faults: FaultFlags,
}

pub fn run(arguments: Arguments) -> Outcome {
    let channels = load(&arguments.file)?;
    let wired = arguments.wiring.resolve(arguments.ptt.settings())?;
    let destination = wired.destination;
    let refused = |refusal| refusal_failure(refusal, destination);
    let chosen = gate::choose_channel(channels, destination).map_err(refused)?;
    if chosen.leaves_sound_out {
        complain("the file's channels hold different sounds, and only the loudest is played");
    }
    let play = Play {
        faults: Some(arguments.faults.faults()),
        ..Play::new(chosen.clip)
    };
    if destination == Some(Destination::Speaker)
        && let Some(warning) = gate::speaker_warning(&play.clip)
    {
        tell(format_args!("Warning: {warning}"));
    }
    if arguments.dry_run {
        gate::inspect(&play, destination).map_err(refused)?;
        let undeclared = "an undeclared output, which takes the kinds of call that an antenna does";
        let output = destination.map_or(undeclared.into(), |it| it.to_string());
        return print_line(format_args!("The gate passes this for {output}."));
    }

    let cleared = gate::clear(&play, destination).map_err(refused)?;
    let tx_path = wired.open(false)?;
    let played = tx_path.send(&cleared, &stop_on_signal(), |stage, _| match stage {
        Stage::WaitingForChannel => tell("Waiting for a free channel."),
        Stage::WaitingForSignOfLife => {
            tell("The input gives only zeros. Open the receiver's squelch for a moment.")
        }
        Stage::Preparing | Stage::Sounding => {}
    })?;
    if played.had_gap {
        complain("the sound card ran dry, so the sound had a gap; close other programs");
    }
    let keying = if played.was_keyed {
        ", with PTT held"
    } else {
        ""
    };
    tell(format_args!(
        "Played {:.2} s on {}{keying}.",
        played.seconds, tx_path.output.name
    ));
    Ok(())
}

fn refusal_failure(refusal: Refusal, destination: Option<Destination>) -> Failure {
    if let Refusal::BadFaults(error) = refusal {
        return Failure::bad_input(error);
    }
    let hint = match destination {
        None => {
            "\nNobody has said what this output leads to, so it is taken for an antenna. If it is a speaker, add --into speaker."
        }
        Some(_) => "",
    };
    let error = PlayError::Refused(refusal);
    error.log();
    Failure::failed(format_args!("{error}{hint}"))
}

/// A file's distinct channels.
fn load(path: &Path) -> Result<Vec<Clip>, Failure> {
    let recording = Recording::load(path).map_err(Failure::bad_input)?;
    recording.warning.into_iter().for_each(complain);
    let clip = |samples| Clip::new(recording.rate, samples);
    Ok(recording.channels.into_iter().map(clip).collect())
}
