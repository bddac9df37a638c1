//! Accounting for every stretch of a clip that isn't silence.

use super::accounted::{Accounted, FADE_S};
use super::fit::{Audio, CLEAN_DB};
use super::policy::{CALL, Destination, LONGEST_SIGNAL_S};
use super::refusal::Refusal;
use super::{keyed, list, tones};
use crate::dsp::{BLOCK_S, Clip, Span, dc_offset, decibels, length_s, shrink};
use crate::signals::dsc::{Heard, hazard};
use crate::signals::nbdp;

/// Stray sound this far below the signals is background, and not another signal.
const FAINT_DB: f64 = 20.0;
/// A smaller mean than this share of the peak is the signal's own.
const LEAST_OFFSET: f32 = 0.002;

/// The signals of a clip, in order, if a radio may carry them all and there is nothing else.
pub fn for_radio(clip: &Clip, destination: Destination) -> Result<Vec<Accounted>, Refusal> {
    let audio = Audio::new(clip);
    let (loud, silence_power) = loud_blocks(&audio);
    let (Some(first), Some(last)) = (loud.first(), loud.last()) else {
        return Err(Refusal::Silent);
    };
    require_short(last.end - first.start)?;
    let mut signals = calls(&audio, destination)?;
    for gap in gaps(&signals, audio.seconds()) {
        signals.extend(tones::find(&audio, &gap, silence_power)?);
    }
    signals.sort_by(|a, b| a.span.start.total_cmp(&b.span.start));

    let is_unlisted = |signal: &&Accounted| !signal.permit.radios.contains(&destination);
    if let Some(signal) = signals.iter().find(is_unlisted) {
        return Err(Refusal::NotListed {
            what: signal.permit.what,
            at_s: signal.span.start,
            destination,
        });
    }
    let is_near_signal = |block: &Span| {
        let middle_s = block.start + length_s(block) / 2.0;
        signals
            .iter()
            .any(|signal| shrink(&signal.span, -FADE_S).contains(&middle_s))
    };
    match loud.iter().find(|block| !is_near_signal(block)) {
        Some(block) => Err(explain_stray(&audio, block, &signals, destination)),
        None => Ok(signals),
    }
}

/// Direct printing is on no list, so it has been refused already. This names it as the cause.
pub fn explain(clip: &Clip, refusal: Refusal) -> Refusal {
    if !matches!(refusal, Refusal::Unaccounted { .. } | Refusal::TooLong(_)) {
        return refusal;
    }
    let heard = nbdp::hear(clip);
    heard.first().map_or(refusal, |heard| Refusal::Alarming {
        what: nbdp::hazard_of(heard).map_or("direct printing", |hazard| hazard.what),
        at_s: clip.rate.seconds(heard.start_sample),
    })
}

pub fn require_short(seconds: f64) -> Result<(), Refusal> {
    if seconds > LONGEST_SIGNAL_S + 2.0 * FADE_S {
        return Err(Refusal::TooLong(seconds));
    }
    Ok(())
}

/// Faint sound passes for silence by ear, so its refusal gives its level.
fn explain_stray(
    audio: &Audio,
    block: &Span,
    signals: &[Accounted],
    destination: Destination,
) -> Refusal {
    let powers = signals.iter().map(|signal| audio.power(&signal.span));
    let below_db = decibels(powers.fold(0.0, f64::max) / audio.power(block));
    let at_s = block.start;
    if below_db >= FAINT_DB {
        Refusal::Impure {
            at_s,
            below_db,
            limit_db: CLEAN_DB,
        }
    } else {
        Refusal::Unaccounted { at_s, destination }
    }
}

/// The clip without a sound card's DC offset, which is no sound.
pub fn centred(clip: &Clip) -> Clip {
    let mean = dc_offset(&clip.samples) as f32;
    if mean.abs() <= clip.peak() * LEAST_OFFSET {
        return clip.clone();
    }
    // In whole 16-bit steps, so that the file's own steps can still be told.
    clip.without_offset((mean * 32768.0).round() / 32768.0)
}

/// Refuses the first call that would raise an alarm, damaged or not.
pub fn require_no_alarm(clip: &Clip, calls: &[Heard]) -> Result<(), Refusal> {
    hazard::first(calls).map_or(Ok(()), |(hazard, sample)| {
        Err(Refusal::Alarming {
            what: hazard.what,
            at_s: clip.rate.seconds(sample),
        })
    })
}

pub fn require_numbers(clip: &Clip) -> Result<(), Refusal> {
    let are_numbers = clip.samples.iter().all(|sample| sample.is_finite());
    are_numbers.then_some(()).ok_or(Refusal::NotAudio)
}

/// The blocks that aren't silence, and the most power that is.
fn loud_blocks(audio: &Audio) -> (Vec<Span>, f64) {
    let block = |index: usize| index as f64 * BLOCK_S..(index + 1) as f64 * BLOCK_S;
    let powers = audio.envelope(BLOCK_S);
    let silence_power =
        audio.negligible_power(powers.iter().copied().fold(0.0, f64::max), CLEAN_DB);
    let loud = (0..powers.len()).filter(|&index| powers[index] > silence_power);
    (loud.map(block).collect(), silence_power)
}

fn calls(audio: &Audio, destination: Destination) -> Result<Vec<Accounted>, Refusal> {
    let calls = hazard::hear(audio);
    require_no_alarm(audio, &calls)?;
    let verify = |heard: &Heard| {
        let at_s = audio.rate.seconds(heard.start_sample);
        let damage = heard
            .call
            .damage
            .or(heard.expansion.as_ref().and_then(|block| block.damage));
        let Some(frame) = heard.frame().filter(|_| damage.is_none()) else {
            let why = damage.map_or("it can't be read".into(), |damage| damage.to_string());
            return Err(Refusal::Damaged { at_s, why });
        };
        list::permit(&frame, destination).map_err(|what| Refusal::NotListed {
            what,
            at_s,
            destination,
        })?;
        let span = keyed::verify_call(audio, heard, &frame, destination)?;
        Ok(Accounted {
            span,
            permit: CALL,
            frame: Some(frame),
        })
    };
    calls.iter().map(verify).collect()
}

fn gaps(signals: &[Accounted], end_s: f64) -> Vec<Span> {
    let starts = [0.0]
        .into_iter()
        .chain(signals.iter().map(|signal| signal.span.end));
    let ends = signals
        .iter()
        .map(|signal| signal.span.start)
        .chain([end_s]);
    starts.zip(ends).map(|(start, end)| start..end).collect()
}
