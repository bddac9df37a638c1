//! `ch70 play`.

pub mod wiring;

use std::path::{Path, PathBuf};

use wiring::{PttOptions, Wiring};

use super::encode::FaultFlags;
use super::status::{Failure, Outcome, print_line, tell};
use crate::bench::sound::gate::{self, Refusal};
use crate::bench::sound::{Clip, Destination, Play, PlayError, Stage, stop_on_signal};
use crate::files::audio::Recording;
use crate::signal::Faults;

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
    let (mix, channels) = load(&arguments.file)?;
    let wired = arguments.wiring.resolve(arguments.ptt.settings())?;
    let destination = wired.destination;
    let refused = |refusal| refusal_failure(refusal, destination);
    let judged_as = destination.unwrap_or(Destination::Antenna);
    // Only the mix is played, but an alarm that the mix happens to cancel is still a reason to stop.
    for channel in channels {
        if let Err(alarm @ Refusal::Alarming { .. }) = gate::inspect(&Play::new(channel), judged_as)
        {
            return Err(refused(alarm));
        }
    }
    let faults = Some(arguments.faults.faults()).filter(|faults| *faults != Faults::default());
    let play = Play {
        faults,
        ..Play::new(mix)
    };
    if arguments.dry_run {
        gate::inspect(&play, judged_as).map_err(refused)?;
        return print_line(format_args!("The gate passes this for {judged_as}."));
    }

    let cleared = gate::clear(&play, destination).map_err(refused)?;
    let station = wired.open(false)?;
    let played = station.send(&cleared, &stop_on_signal(), |stage, _| {
        if stage == Stage::WaitingForChannel {
            tell("Waiting for a free channel.");
        }
    })?;
    if played.had_gap {
        tell("ch70: the sound card ran dry, so the sound had a gap; close other programs");
    }
    let keying = if played.was_keyed {
        ", with PTT held"
    } else {
        ""
    };
    tell(format_args!(
        "Played {:.2} s on {}{keying}.",
        played.seconds, station.output.name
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
    Failure::failed(format_args!("{}{hint}", PlayError::Refused(refusal)))
}

/// The mix of a file's distinct channels, and those channels if there are several.
fn load(path: &Path) -> Result<(Clip, Vec<Clip>), Failure> {
    let Recording {
        rate,
        channels,
        warning,
    } = Recording::load(path).map_err(Failure::bad_input)?;
    if let Some(warning) = warning {
        tell(format_args!("ch70: {warning}"));
    }
    let channels: Vec<Clip> = channels
        .into_iter()
        .map(|samples| Clip::new(rate, samples))
        .collect();
    if let [only] = &channels[..] {
        return Ok((only.clone(), Vec::new()));
    }
    let length = channels
        .iter()
        .map(|channel| channel.samples.len())
        .min()
        .unwrap_or(0);
    let mean = |index: usize| {
        channels
            .iter()
            .map(|channel| channel.samples[index])
            .sum::<f32>()
            / channels.len() as f32
    };
    Ok((Clip::new(rate, (0..length).map(mean).collect()), channels))
}
