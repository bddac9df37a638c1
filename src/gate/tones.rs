//! Finding the calibration and alarm signals in audio that holds no call.

use std::ops::RangeInclusive;

use super::fit::{Audio, CLEAN_DB, Run};
use super::keyed::{self, TONE_TOLERANCE_HZ};
use super::refusal::Refusal;
use super::{Accounted, BLOCK_S, FADE_S, Kind};
use crate::dsp::{Span, decibels, length_s, power_ratio, shrink};
use crate::signals::dsc::Band;
use crate::signals::morse;

/// A block belongs to a tone while what is left of it lies this far down.
const FOLLOWING_DB: f64 = -15.0;
/// How long a tone may take to rise or fall.
const TONE_FADE_S: f64 = 0.055;
/// What is too changeable to follow, at the quiet end of a fade, lies this far down.
const FADE_END_DB: f64 = -10.0;
/// Longer than a dash of the slowest Morse, so that keying a calibration tone spells nothing.
const SHORTEST_CALIBRATION_S: f64 = 0.48;

/// Keying is read from the envelope in blocks of this length, sliced this far below the loudest.
const ENVELOPE_S: f64 = 0.01;
const KEYED_DB: f64 = -6.0;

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
                kind: Kind::Calibration,
            });
        } else {
            at_s += BLOCK_S;
            unknown_s += BLOCK_S;
        }
    }
    let mut rest = &tones[..];
    while !rest.is_empty() {
        let (count, kind) = name(rest);
        let (named, later) = rest.split_at(count);
        if let Some(kind) = kind {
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
                kind,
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

/// Names an alarm signal or Morse distress anywhere in the audio, clean or not.
pub fn first_alarm(audio: &Audio, silence_power: f64) -> Option<&'static str> {
    let (mut at_s, mut tones) = (0.0, Vec::new());
    while at_s < audio.seconds() {
        if audio.power(&(at_s..at_s + BLOCK_S)) > silence_power
            && let Some(tone) = follow_tone(audio, &(at_s..audio.seconds()))
        {
            at_s = tone.span.end;
            tones.push(tone);
        }
        at_s += BLOCK_S;
    }
    let mut kinds = tones.windows(3).filter_map(|tones| name(tones).1);
    let alarm = kinds.find(|kind| !matches!(kind, Kind::Calibration));
    alarm.map(|kind| kind.name()).or_else(|| {
        let marks = tones.iter().map(|tone| (tone.span.start, tone.span.end));
        morse::alarm_in(marks).or_else(|| morse::alarm_in(loud_spans(audio).into_iter()))
    })
}

/// Where the envelope is high. It finds keying that is too noisy or harsh to follow as a tone.
fn loud_spans(audio: &Audio) -> Vec<(f64, f64)> {
    let edge_s = |index: usize| index as f64 * ENVELOPE_S;
    let powers = audio.envelope(ENVELOPE_S);
    let threshold = powers.iter().copied().fold(0.0, f64::max) * power_ratio(KEYED_DB);
    let (mut spans, mut start) = (Vec::new(), 0);
    for run in powers.chunk_by(|a, b| (*a > threshold) == (*b > threshold)) {
        if run[0] > threshold {
            spans.push((edge_s(start), edge_s(start + run.len())));
        }
        start += run.len();
    }
    spans
}

/// The steady tone at the start of `within`. Its first block may hold an edge, and isn't fitted.
fn follow_tone(audio: &Audio, within: &Span) -> Option<Run> {
    let block = |index: u32| {
        within.start + f64::from(index) * BLOCK_S..within.start + f64::from(index + 1) * BLOCK_S
    };
    let rough_hz = audio.frequency([block(1), block(2)])?;
    let is_tone = |span: &Span| {
        span.end <= within.end
            && audio.fit_sine(span, rough_hz).residual_share() < power_ratio(FOLLOWING_DB)
    };
    let span = within.start..(1..).map(block).take_while(is_tone).last()?.end;
    let hz = audio
        .frequency([shrink(&span, TONE_FADE_S)])
        .unwrap_or(rough_hz);
    (length_s(&span) >= FADE_S).then_some(Run { span, hz })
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
fn name(tones: &[Run]) -> (usize, Option<Kind>) {
    let chain = |follows: fn(&Run, &Run) -> bool| {
        1 + tones
            .windows(2)
            .take_while(|pair| follows(&pair[0], &pair[1]))
            .count()
    };
    match (chain(is_two_tone_step), chain(is_dash_step)) {
        (count @ 3.., _) => (count, Some(Kind::TwoToneAlarm)),
        (_, count @ 3..) => (count, Some(Kind::TelegraphAlarm)),
        _ => (1, is_calibration(&tones[0]).then_some(Kind::Calibration)),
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
