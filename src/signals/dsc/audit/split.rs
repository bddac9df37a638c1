//! Splits one sender's calls into lawful series, by backtracking search with memoized dead ends.
//!
//! Each call in turn either opens a series or repeats one. Of the series that are ready to repeat,
//! the one with the fewest calls is always as good as any other: where a split chose another, the
//! two can trade their remaining calls (an exchange argument). So the search has two branches for each call.
//! It prunes a state whose series can't hold the crowded times ahead.

use std::collections::HashSet;
use std::ops::Range;

pub const CALLS_PER_ALARM: usize = 5;
/// Dead ends times series. It bounds the time and the memory of one search.
const MAX_WORK: usize = 8_000_000;
/// For more calls than this, nobody wants to know how many alarms would excuse them.
const MAX_CALLS_TO_EXCUSE: usize = 200;

/// How many calls a series has before each kind of move.
const OPEN: Range<usize> = 0..1;
const REPEAT: Range<usize> = 1..CALLS_PER_ALARM;

/// The least time from one call's end to the next one's start.
#[derive(Clone, Copy)]
pub struct Gaps {
    pub first_s: f64,
    pub later_s: f64,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The series of each call, numbered from 0 in order of their first calls.
    Found(Vec<usize>),
    Impossible,
    TooHard,
}

/// The calls are in order of their starts.
pub fn search(calls: &[Range<f64>], alarms: usize, gaps: Gaps) -> Outcome {
    if calls.len() > alarms * CALLS_PER_ALARM {
        return Outcome::Impossible;
    }
    Search::new(calls, alarms.min(calls.len()), gaps).run()
}

/// The fewest series that hold the calls, given that it is `at_least`. `None` if that is too hard.
pub fn fewest_alarms(calls: &[Range<f64>], at_least: usize, gaps: Gaps) -> Option<usize> {
    if calls.len() > MAX_CALLS_TO_EXCUSE {
        return None;
    }
    (at_least..).find_map(|alarms| match search(calls, alarms, gaps) {
        Outcome::Found(_) => Some(Some(alarms)),
        Outcome::Impossible => None,
        Outcome::TooHard => Some(None),
    })?
}

#[derive(Clone, Copy, Default)]
struct Series {
    calls: usize,
    /// The first call that could be its next.
    ready_at: usize,
}

/// A call that has been given to a series.
struct Move {
    series: usize,
    before: Series,
}

struct Search {
    /// For each call, the first that may follow it as a first repeat, and as a later one.
    next: Vec<[usize; 2]>,
    /// From each call on, the most calls in one, two and three spans too short for a later repeat.
    crowds: Vec<[usize; 3]>,
    series: Vec<Series>,
    moves: Vec<Move>,
    dead_ends: HashSet<Vec<u32>>,
}

impl Search {
    fn new(calls: &[Range<f64>], alarms: usize, gaps: Gaps) -> Self {
        // One sender's calls can't overlap. Where a log says they do, none ends before an earlier one.
        let mut end_s = f64::NEG_INFINITY;
        let next: Vec<[usize; 2]> = calls
            .iter()
            .enumerate()
            .map(|(index, call)| {
                end_s = end_s.max(call.end);
                // Only later calls are searched, since an absurd time swallows any gap added to it.
                let later = &calls[index + 1..];
                [gaps.first_s, gaps.later_s].map(|gap_s| {
                    index + 1 + later.partition_point(|other| other.start - end_s < gap_s)
                })
            })
            .collect();
        let mut crowds = vec![[0; 3]; calls.len() + 1];
        for (index, &[_, crowd_end]) in next.iter().enumerate().rev() {
            let [one, two, _] = crowds[crowd_end];
            let from_here = [0, one, two].map(|later| crowd_end - index + later);
            crowds[index] =
                std::array::from_fn(|spans| crowds[index + 1][spans].max(from_here[spans]));
        }
        Self {
            next,
            crowds,
            series: vec![Series::default(); alarms],
            moves: Vec::new(),
            dead_ends: HashSet::new(),
        }
    }

    fn run(mut self) -> Outcome {
        if self.has_burst() {
            return Outcome::Impossible;
        }
        while self.moves.len() < self.next.len() {
            let is_open = self.has_room() && !self.dead_ends.contains(&self.state());
            if is_open && (self.try_move(REPEAT) || self.try_move(OPEN)) {
                continue;
            }
            if !self.back_up() {
                return Outcome::Impossible;
            }
            if self.dead_ends.len() * self.series.len() > MAX_WORK {
                return Outcome::TooHard;
            }
        }
        Outcome::Found(self.moves.iter().map(|made| made.series).collect())
    }

    /// Takes moves back until a repeat can be made an opening instead. `false` if none can.
    fn back_up(&mut self) -> bool {
        while let Some(last) = self.moves.pop() {
            self.series[last.series] = last.before;
            if REPEAT.contains(&last.before.calls) && self.try_move(OPEN) {
                return true;
            }
            self.dead_ends.insert(self.state());
        }
        false
    }

    /// Whether more calls than there are series fall too close together even for a first repeat.
    fn has_burst(&self) -> bool {
        let mut calls = self.next.iter().enumerate();
        calls.any(|(index, &[burst_end, _])| burst_end - index > self.series.len())
    }

    /// Gives the next call to a series that is ready, and has one of these counts.
    fn try_move(&mut self, counts: Range<usize>) -> bool {
        let call = self.moves.len();
        let ready = self
            .series
            .iter()
            .enumerate()
            .filter(|(_, series)| counts.contains(&series.calls) && series.ready_at <= call);
        let Some((index, &before)) = ready.min_by_key(|(_, series)| series.calls) else {
            return false;
        };
        self.series[index] = Series {
            calls: before.calls + 1,
            ready_at: self.next[call][before.calls.min(1)],
        };
        self.moves.push(Move {
            series: index,
            before,
        });
        true
    }

    /// In each crowded span a series has one call, and one more in all if it is yet to open.
    fn has_room(&self) -> bool {
        let call = self.moves.len();
        let room = |spans: usize| -> usize {
            let each = |series: &Series| {
                (spans + usize::from(series.calls == 0)).min(CALLS_PER_ALARM - series.calls)
            };
            self.series.iter().map(each).sum()
        };
        (1..=3).all(|spans| self.crowds[call][spans - 1] <= room(spans)) && self.has_room_soon()
    }

    /// In the crowded span that begins now, series that still wait can't help until they are ready.
    fn has_room_soon(&self) -> bool {
        let call = self.moves.len();
        let alive = self.series.iter().filter(|it| REPEAT.contains(&it.calls));
        let mut ready_at: Vec<usize> = alive.map(|series| series.ready_at).collect();
        ready_at.sort_unstable();
        let unopened = self.series.iter().filter(|it| it.calls == 0).count();
        let beyond_the_unopened = call + 2 * unopened..self.next[call][1];
        beyond_the_unopened.enumerate().all(|(needed, index)| {
            ready_at
                .get(needed)
                .is_some_and(|&ready_at| ready_at <= index)
        })
    }

    /// All that matters of the past: how many series have each count, and which of them still wait.
    fn state(&self) -> Vec<u32> {
        let call = self.moves.len();
        let mut state = vec![0; CALLS_PER_ALARM + 1];
        for series in &self.series {
            state[series.calls] += 1;
            if series.ready_at > call && series.calls < CALLS_PER_ALARM {
                state.push((series.ready_at * CALLS_PER_ALARM + series.calls) as u32);
            }
        }
        state[CALLS_PER_ALARM + 1..].sort_unstable();
        state
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;

    const GAPS: Gaps = Gaps {
        first_s: 5.0,
        later_s: 900.0,
    };

    fn may_follow(series: &[Range<f64>], call: &Range<f64>) -> bool {
        match series {
            [] => true,
            [first] => call.start - first.end >= 5.0,
            [.., last] => series.len() < 5 && call.start - last.end >= 900.0,
        }
    }

    /// Tries every call in every series, with no cleverness to share a mistake with.
    fn fits(calls: &[Range<f64>], series: &mut [Vec<Range<f64>>]) -> bool {
        let Some((call, rest)) = calls.split_first() else {
            return true;
        };
        (0..series.len()).any(|index| {
            may_follow(&series[index], call) && {
                series[index].push(call.clone());
                let does_fit = fits(rest, series);
                series[index].pop();
                does_fit
            }
        })
    }

    fn assert_lawful(calls: &[Range<f64>], alarms: usize, alarm_of_call: &[usize]) {
        let mut series = vec![Vec::new(); alarms];
        for (call, &alarm) in calls.iter().zip(alarm_of_call) {
            assert!(
                may_follow(&series[alarm], call),
                "{calls:?} as {alarm_of_call:?}"
            );
            series[alarm].push(call.clone());
        }
    }

    /// Full series, each begun at a random time within `spread_s`.
    fn lawful_calls(random: &mut Pcg64, alarms: usize, spread_s: f64) -> Vec<Range<f64>> {
        let mut calls = Vec::new();
        for _ in 0..alarms {
            let mut start_s = random.random_range(0.0..spread_s);
            for gap_s in [5.0, 900.0, 900.0, 900.0, 0.0] {
                calls.push(start_s..start_s + 0.5);
                start_s += 0.5 + gap_s + random.random_range(0.1..20.0);
            }
        }
        calls.sort_by(|a, b| a.start.total_cmp(&b.start));
        calls
    }

    #[test]
    fn the_search_agrees_with_trying_everything() {
        let mut random = Pcg64::seed_from_u64(1);
        let mut lawful_count = 0;
        for _ in 0..3000 {
            let alarms = random.random_range(1..=3);
            let mut start_s = 0.0;
            let calls: Vec<_> = (0..random.random_range(2 * alarms..=5 * alarms))
                .map(|_| {
                    start_s += [2.0, 7.0, 300.0, 460.0, 890.0, 910.0][random.random_range(0..6)];
                    start_s..start_s + random.random_range(0.4..2.0)
                })
                .collect();
            let outcome = search(&calls, alarms, GAPS);
            if let Outcome::Found(alarm_of_call) = &outcome {
                assert_lawful(&calls, alarms, alarm_of_call);
                lawful_count += 1;
            } else {
                assert_eq!(outcome, Outcome::Impossible);
                assert!(!fits(&calls, &mut vec![Vec::new(); alarms]), "{calls:?}");
            }
        }
        assert!((600..2400).contains(&lawful_count), "{lawful_count}");
    }

    #[test]
    fn many_full_series_are_untangled_and_one_call_moved_is_still_decided() {
        let mut random = Pcg64::seed_from_u64(2);
        for alarms in [8, 12] {
            for spread_s in [100.0, 1000.0, 3000.0, 10_000.0] {
                for _ in 0..5 {
                    let mut calls = lawful_calls(&mut random, alarms, spread_s);
                    let Outcome::Found(alarm_of_call) = search(&calls, alarms, GAPS) else {
                        panic!("{alarms} alarms in {spread_s} s");
                    };
                    assert_lawful(&calls, alarms, &alarm_of_call);

                    let moved = calls.remove(random.random_range(0..calls.len()));
                    let start_s = moved.start - random.random_range(0.0..1500.0);
                    calls.insert(
                        calls.partition_point(|call| call.start < start_s),
                        start_s..start_s + 0.5,
                    );
                    assert_ne!(
                        search(&calls, alarms, GAPS),
                        Outcome::TooHard,
                        "{alarms} alarms in {spread_s} s"
                    );
                }
            }
        }
    }
}
