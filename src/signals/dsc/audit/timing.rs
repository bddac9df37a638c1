//! The count and the intervals of 80.179(e)(8). An interval runs from a call's end to the next start.

use std::ops::Range;

use super::call::Call;
use super::sender::{Options, Sender, count_of};
use super::split::{self, CALLS_PER_ALARM, Gaps, Outcome};
use crate::check::{Check, Figure, Limit, SoundCardClock};
use crate::dsp::Estimate;

const CALLS: Figure = count_of("calls", "number of calls");
const FIRST_REPEAT: Figure = Figure::new("first_repeat_s", "wait before the first repeat", "s", 2);
const LATER_REPEAT: Figure = Figure::new("later_repeat_s", "wait before a later repeat", "s", 2);
const ALARMS_NEEDED: Figure = count_of("alarms_needed", "alarms needed");
const LOST_SAMPLES: Figure = count_of("lost_samples", "breaks in the input");

const CLAUSE: &str = "80.179(e)(8)";
const LAWFUL: Gaps = Gaps {
    first_s: 5.0,
    later_s: 900.0,
};
/// A receiver may miss a call's first dots, and a log rounds its times.
pub const DOUBT_S: f64 = 0.01;

/// `losses_s` has, in order, the start of each call of any sender that follows lost samples.
pub fn judge(sender: &mut Sender, calls: &[&Call], losses_s: &[f64], options: Options) {
    let Options { alarms, clock, .. } = options;
    let spans: Vec<Range<f64>> = calls
        .iter()
        .filter(|call| call.is_read() || call.has_end())
        .map(|call| call.start_s..call.end_s)
        .collect();
    let count = Estimate::exact(spans.len() as f64);
    require_at_most(sender, CALLS, count, alarms * CALLS_PER_ALARM);

    let (strict, lenient) = (gaps(clock, 1.0), gaps(clock, -1.0));
    let losses: Vec<usize> = spans
        .iter()
        .map(|span| losses_s.partition_point(|&loss_s| loss_s <= span.start))
        .collect();
    // Any time may have gone missing at a loss, so a unit fails only if no amount would excuse it.
    let stretched: Vec<Range<f64>> = spans
        .iter()
        .zip(&losses)
        .map(|(span, &losses)| {
            let missing_s = losses as f64 * 2.0 * LAWFUL.later_s;
            span.start + missing_s..span.end + missing_s
        })
        .collect();
    let outcome = match split::search(&spans, alarms, strict) {
        found @ Outcome::Found(_) => found,
        _ => split::search(&stretched, alarms, lenient),
    };
    sender.calls = spans.iter().map(|span| (span.start, None)).collect();
    match outcome {
        Outcome::Found(alarm_of_call) => {
            judge_intervals(sender, &spans, &losses, &alarm_of_call, clock);
            for (call, alarm) in sender.calls.iter_mut().zip(alarm_of_call) {
                call.1 = Some(alarm + 1);
            }
        }
        Outcome::Impossible => {
            if alarms == 1 {
                judge_intervals(sender, &spans, &losses, &vec![0; spans.len()], clock);
            }
            judge_alarms_needed(sender, &stretched, alarms, lenient);
        }
        Outcome::TooHard => {
            let unknown = Estimate::new(alarms as f64, spans.len() as f64);
            require_at_most(sender, ALARMS_NEEDED, unknown, alarms);
            sender
                .notes
                .push("There are too many ways to split these calls. Audit a shorter part.".into());
        }
    }
    if let (Some(&first), Some(&last)) = (losses.first(), losses.last())
        && last > first
    {
        let why = "follows lost input samples, so time and perhaps calls are missing before it; record the unit again";
        sender.doubt(LOST_SAMPLES, CLAUSE, losses_s[first], last - first, why);
    }
}

fn require_at_most(sender: &mut Sender, figure: Figure, count: Estimate, most: usize) {
    let limit = Limit::at_most(most as f64);
    sender.checks.push(figure.check(count, limit, CLAUSE));
}

/// The rule's intervals as this clock shows them, moved by their uncertainty one way or the other.
fn gaps(clock: SoundCardClock, side: f64) -> Gaps {
    let shown = |lawful_s: f64| {
        let doubt_s = clock.duration(Estimate::new(lawful_s, DOUBT_S)).uncertainty;
        (lawful_s + side * doubt_s) * (1.0 + clock.ppm() / 1e6)
    };
    Gaps {
        first_s: shown(LAWFUL.first_s),
        later_s: shown(LAWFUL.later_s),
    }
}

/// `losses` has, for each call, how many times samples were lost before it.
fn judge_intervals(
    sender: &mut Sender,
    spans: &[Range<f64>],
    losses: &[usize],
    alarm_of_call: &[usize],
    clock: SoundCardClock,
) {
    let (mut first, mut later) = (Vec::new(), Vec::new());
    // Of each alarm: its last call, and whether that was a repeat.
    let mut previous: Vec<Option<(usize, bool)>> = vec![None; spans.len()];
    for (call, &alarm) in alarm_of_call.iter().enumerate() {
        if let Some((before, was_repeat)) = previous[alarm] {
            let (checks, figure, lawful_s) = if was_repeat {
                (&mut later, LATER_REPEAT, LAWFUL.later_s)
            } else {
                (&mut first, FIRST_REPEAT, LAWFUL.first_s)
            };
            let shown_s = spans[call].start - spans[before].end;
            let wait_s = clock.duration(Estimate::new(shown_s, DOUBT_S));
            let check = figure.check(wait_s, Limit::at_least(lawful_s), CLAUSE);
            checks.push(if losses[call] > losses[before] {
                check.undetermined()
            } else {
                check
            });
        }
        previous[alarm] = Some((call, previous[alarm].is_some()));
    }
    let worst = [first, later].map(|checks| checks.into_iter().reduce(Check::worse));
    sender.checks.extend(worst.into_iter().flatten());
}

/// No split into `alarms` series exists. This says how many it would take.
fn judge_alarms_needed(sender: &mut Sender, spans: &[Range<f64>], alarms: usize, gaps: Gaps) {
    let needed = split::fewest_alarms(spans, alarms + 1, gaps);
    let figure = Estimate::exact(needed.unwrap_or(alarms + 1) as f64);
    require_at_most(sender, ALARMS_NEEDED, figure, alarms);
    let many = match needed {
        Some(needed) => format!("{needed} separate alarms or more"),
        None => format!("more than {alarms} separate alarms"),
    };
    sender.notes.extend([
        format!("These calls are lawful only if there were {many}."),
        "A sensor that stays clear for 15 min and then trips again counts as a new alarm.".into(),
    ]);
}
