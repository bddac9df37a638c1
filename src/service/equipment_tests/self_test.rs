//! A sound card's output, looped back to its input, tested for what would wreck DSC tones.

use super::{Procedure, ProcedureError, unless_stopped, wrong_output};
use crate::check::Check;
use crate::dsp::Clip;
use crate::gate::{Destination, Play};
use crate::service::job::JobContext;
use crate::service::sound::{Block, Sound, Stop, Tap, TxPath};
use crate::survey::{judge, signal};

/// How long the input is heard after the output has ended, for the delay round the loop.
const RUN_OUT_S: f64 = 1.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Progress {
    /// How much of the test signal has been played, from 0 to 1.
    pub fraction: f32,
    /// Empty until the end.
    pub findings: Vec<Check>,
}

pub fn check_destination(destination: Option<Destination>) -> Result<(), ProcedureError> {
    match destination {
        Some(Destination::Speaker) => Ok(()),
        _ => Err(wrong_output(
            "the sound card check needs a cable from the output to the input, and no radio; say that the output leads to a speaker",
        )),
    }
}

/// Plays the test signal and judges what comes back. `report` gets the share played so far.
pub fn run(
    tx_path: &TxPath,
    stop: &Stop,
    mut report: impl FnMut(f32),
) -> Result<Vec<Check>, ProcedureError> {
    check_destination(tx_path.route.destination())?;
    let mut tap = tx_path.input.as_ref().ok_or(ProcedureError::NoInput)?.tap();
    // The input must be running before the signal starts.
    let rate = wait_for_block(&mut tap, stop)?.clip.rate;
    tx_path.play(&Play::new(signal()), stop, |_, fraction| report(fraction))?;
    let mut blocks = tap.waiting_blocks()?;
    let mut run_out_s = 0.0;
    while run_out_s < RUN_OUT_S {
        let block = blocks.push_mut(wait_for_block(&mut tap, stop)?);
        run_out_s += block.clip.seconds();
    }
    if blocks.iter().any(|block| block.lost_s.is_some()) {
        return Err(ProcedureError::SamplesLost);
    }
    let heard = blocks
        .iter()
        .flat_map(|block| block.clip.samples.iter().copied());
    Ok(judge(&Clip::new(rate, heard.collect())))
}

fn wait_for_block(tap: &mut Tap, stop: &Stop) -> Result<Block, ProcedureError> {
    loop {
        unless_stopped(stop)?;
        if let Some(block) = tap.next_block()? {
            return Ok(block);
        }
    }
}

pub fn start(sound: &Sound) -> Procedure<Progress> {
    sound.run_with_output(
        "the sound card check",
        |tx_path, job: &JobContext<Progress>| {
            let mut shown = 0.0;
            let findings = run(tx_path?, &job.stop, |fraction| {
                if std::mem::replace(&mut shown, fraction) != fraction {
                    job.report(|progress| progress.fraction = fraction);
                }
            })?;
            job.report(|progress| progress.findings = findings);
            Ok(())
        },
    )
}
