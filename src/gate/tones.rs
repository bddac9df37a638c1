//! Finding the calibration and alarm signals in audio that holds no call.

use std::ops::RangeInclusive;

use super::accounted::{Accounted, FADE_S};
use super::fit::{Audio, CLEAN_DB};
use super::keyed::{self, TONE_TOLERANCE_HZ};
use super::policy::{CALIBRATION, Permit, TELEGRAPH_ALARM, TWO_TONE_ALARM};
use super::refusal::Refusal;
use crate::dsp::{BLOCK_S, Run, Span, TONE_FADE_S, decibels, follow_tone, length_s, shrink};
use crate::signals::dsc::Band;

/// What is too changeable to follow, at the quiet end of a fade, lies this far down.
const FADE_END_DB: f64 = -10.0;
/// Longer than a dash of the slowest Morse, so that keying a calibration tone spells nothing.
const SHORTEST_CALIBRATION_S: f64 = 0.48;

/// The alarm signals, with wider limits than the rules': a bench must send ones that should fail.
const TWO_TONE_HZ: [RangeInclusive<f64>; 2] = [2090.0..=2310.0, 1235.0..=1365.0];
const TWO_TONE_STEP_S: RangeInclusive<f64> = 0.15..=0.36;
const TWO_TONE_GAP_S: f64 = 0.075;
const DASH_HZ: RangeInclusive<f64> = 300.0..=3000.0;
const DASH_S: RangeInclusive<f64> = 3.0..=6.0;
const DASH_GAP_S: RangeInclusive<f64> = 0.5..=1.6;

/// The permitted signals in `within`. It leaves out whatever it doesn't know.
pub fn find(audio: &Audio, within: &Span, silence_power: f64) -> Result<Vec<Accounted>, Refusal> {
    let (mut signals, mut tones) = (Vec::new(), Vec::new());
    let (mut at_s, mut unknown_s) = (within.start, 0.0);
    // Past this much unknown sound the clip is refused anyway.
    while at_s < within.end && unknown_s < 3.0 * FADE_S {
        let rest = at_s..within.end;
        if audio.power(&(at_s..at_s + BLOCK_S)) <= silence_power {
            at_s += BLOCK_S;
        } else if let Some(tone) = follow_tone(audio, &rest) {
            (at_s, unknown_s) = (tone.span.end + BLOCK_S, 0.0);
            tones.push(tone);
        } else if let Some(span) = follow_dots(audio, &rest, tones.last())? {
            (at_s, unknown_s) = (span.end, 0.0);
            signals.push(Accounted {
                span,
                permit: CALIBRATION,
                frame: None,
            });
        } else {
            at_s += BLOCK_S;
            unknown_s += BLOCK_S;
        }
    }
    let mut rest = &tones[..];
    while !rest.is_empty() {
        let (count, permit) = name(rest);
        let (named, later) = rest.split_at(count);
        if let Some(permit) = permit {
            let cores = named.iter().map(|tone| Run {
                span: shrink(&tone.span, TONE_FADE_S),
                hz: tone.hz,
            });
            audio.require_leftover_below(cores, CLEAN_DB)?;
            for pair in named.windows(2) {
                require_quiet_between(audio, &pair[0], &pair[1])?;
            }
            signals.push(Accounted {
                span: named[0].span.start..named[count - 1].span.end,
                permit,
                frame: None,
            });
        }
        rest = later;
    }
    Ok(signals)
}

/// An alarm's gaps are played with it, so they may hold only the ends of its fades.
fn require_quiet_between(audio: &Audio, tone: &Run, next: &Run) -> Result<(), Refusal> {
    let tone_power = audio.power(&tone.span).max(audio.power(&next.span));
    // The block after a tone holds its edge.
    let gap = tone.span.end + BLOCK_S..next.span.start;
    let middle = shrink(&gap, FADE_S);
    for (span, limit_db) in [(gap, FADE_END_DB), (middle, CLEAN_DB)] {
        let power = audio.power(&span);
        if length_s(&span) > BLOCK_S / 2.0 && power > audio.negligible_power(tone_power, limit_db) {
            return Err(Refusal::Impure {
                at_s: span.start,
                below_db: decibels(tone_power / power),
                limit_db,
            });
        }
    }
    Ok(())
}

fn follow_dots(
    audio: &Audio,
    within: &Span,
    last_tone: Option<&Run>,
) -> Result<Option<Span>, Refusal> {
    // The search is slow, and every change of a two-tone alarm would start one.
    if last_tone.is_some_and(|tone| within.start - tone.span.end < FADE_S) {
        return Ok(None);
    }
    match keyed::follow_dots(audio, Band::Vhf, within)? {
        None => keyed::follow_dots(audio, Band::Hf, within),
        found => Ok(found),
    }
}

/// How many of the first tones make one signal, and which.
fn name(tones: &[Run]) -> (usize, Option<Permit>) {
    let chain = |follows: fn(&Run, &Run) -> bool| {
        1 + tones
            .windows(2)
            .take_while(|pair| follows(&pair[0], &pair[1]))
            .count()
    };
    match (chain(is_two_tone_step), chain(is_dash_step)) {
        (count @ 3.., _) => (count, Some(TWO_TONE_ALARM)),
        (_, count @ 3..) => (count, Some(TELEGRAPH_ALARM)),
        _ => (1, is_calibration(&tones[0]).then_some(CALIBRATION)),
    }
}

// In both alarms the last tone may be cut short, so only the earlier of a pair has a least length.

fn is_two_tone_step(tone: &Run, next: &Run) -> bool {
    let [high, low] = &TWO_TONE_HZ;
    (high.contains(&tone.hz) && low.contains(&next.hz)
        || low.contains(&tone.hz) && high.contains(&next.hz))
        && TWO_TONE_STEP_S.contains(&(next.span.start - tone.span.start))
        && next.span.start - tone.span.end <= TWO_TONE_GAP_S
        && length_s(&next.span) <= *TWO_TONE_STEP_S.end()
}

fn is_dash_step(dash: &Run, next: &Run) -> bool {
    DASH_HZ.contains(&dash.hz)
        && (next.hz - dash.hz).abs() <= TONE_TOLERANCE_HZ
        && DASH_S.contains(&length_s(&dash.span))
        && DASH_GAP_S.contains(&(next.span.start - dash.span.end))
        && length_s(&next.span) <= *DASH_S.end()
}

fn is_calibration(tone: &Run) -> bool {
    let mut tones_hz = [Band::Vhf, Band::Hf]
        .into_iter()
        .flat_map(|band| [band.y_tone_hz(), band.b_tone_hz()]);
    length_s(&tone.span) >= SHORTEST_CALIBRATION_S
        && tones_hz.any(|hz| (tone.hz - f64::from(hz)).abs() <= TONE_TOLERANCE_HZ)
}
