//! Decides each character, or prints `*`.
//!
//! Which signal it is rests on its two copies alone. Whether it is a letter or a figure, and whether
//! a lost one was traffic at all, comes from a hidden Markov model with fixed-lag smoothing: one
//! lost shift would otherwise spoil a whole line.

use std::collections::VecDeque;

use super::slot::{self, Likelihoods, Slot};
use crate::signals::nbdp::code::{Case, Code, UNREAD};
use crate::signals::nbdp::heard::Character;

/// A signal, and a case, less likely than these print as `*`.
const SURE_SIGNAL: f32 = 0.9;
const SURE_CASE: f32 = 0.85;
/// A character waits for this many after it at most, and for none if its state is all but certain.
const LAG: usize = 14;
const CERTAIN: f32 = 0.9999;
/// A signal less likely than this was not sent, so that no odd text, such as a row of dashes, can
/// overrule a shift that was read.
const LEAST_CHANCE: f32 = 1e-3;

/// How often each letter's signal is sent in a thousand, roughly: as a letter, and as a figure.
const LETTER_SHARES: [u8; 26] = [
    62, 12, 24, 30, 85, 16, 16, 30, 55, 4, 8, 32, 20, 56, 55, 16, 4, 50, 50, 66, 22, 10, 16, 4, 12,
    4,
];
const FIGURE_SHARES: [u8; 26] = [
    25, 2, 8, 1, 52, 1, 1, 1, 42, 1, 4, 4, 50, 20, 42, 100, 70, 50, 3, 50, 42, 2, 60, 15, 42, 2,
];
const CASES: [Case; 2] = [Case::Letters, Case::Figures];

/// Letters and figures in traffic, and then the same two while idle.
type States = [f32; 4];

pub struct Printer {
    /// The probabilities before the first character that waits.
    states: States,
    waiting: VecDeque<Waiting>,
    /// It scales the confidence of the next character that is decided.
    pub trust: f32,
}

struct Waiting {
    character: Character,
    likelihoods: Likelihoods,
    /// From each state to each, with this character's likelihood.
    transitions: [States; 4],
}

impl Printer {
    /// A transmission starts in letters, but one that is joined may be in figures.
    pub fn new() -> Self {
        Self {
            states: [0.4, 0.1, 0.5, 0.0],
            waiting: VecDeque::new(),
            trust: 1.0,
        }
    }

    /// Returns the characters that are now decided.
    pub fn push(&mut self, dx: &Slot, rx: &Slot) -> Vec<Character> {
        let likelihoods = slot::combined(&dx.likelihoods, &rx.likelihoods);
        let total: f32 = likelihoods.iter().sum();
        let is_possible = |code: &Code| likelihoods[code.index()] > LEAST_CHANCE * total;
        let mut transitions = [[0.0; 4]; 4];
        for (from, row) in transitions.iter_mut().enumerate() {
            for code in Code::all().filter(is_possible) {
                let case = code.shift().map_or(from % 2, |case| case as usize);
                row[case + 2 * usize::from(code.is_service())] +=
                    prior(code, from) * likelihoods[code.index()] / total;
            }
        }
        let character = Character {
            code: None,
            printed: None,
            confidence: 0.0,
            copies: [dx, rx].map(|slot| slot.heard.map(|it| it.0)),
            keying: dx.heard.or(rx.heard).map(|it| it.1).unwrap_or_default(),
        };
        self.waiting.push_back(Waiting {
            character,
            likelihoods,
            transitions,
        });
        std::iter::from_fn(|| self.decide(LAG)).collect()
    }

    pub fn flush(&mut self) -> Vec<Character> {
        std::iter::from_fn(|| self.decide(0)).collect()
    }

    /// The forward-backward algorithm, for the first character that waits.
    fn decide(&mut self, lag: usize) -> Option<Character> {
        let dot = |a: States, b: States| (0..4).map(|at| a[at] * b[at]).sum::<f32>();
        let first = self.waiting.front()?.transitions;
        let forward = normalized(std::array::from_fn(|to| {
            dot(self.states, first.map(|row| row[to]))
        }));
        let backward = (self.waiting.iter().skip(1).rev()).fold([1.0; 4], |after, it| {
            normalized(it.transitions.map(|row| dot(row, after)))
        });
        let smoothed = normalized(std::array::from_fn(|at| forward[at] * backward[at]));
        if self.waiting.len() <= lag && smoothed.iter().all(|&it| it < CERTAIN) {
            return None;
        }
        self.states = forward;
        let mut character = self.waiting.pop_front()?.read(smoothed);
        character.confidence *= std::mem::replace(&mut self.trust, 1.0);
        Some(character)
    }
}

impl Waiting {
    fn read(self, [letters, figures, idle @ ..]: States) -> Character {
        let idle = idle[0] + idle[1];
        let is_idle = idle > 0.5;
        let likelihood = |code: &Code| self.likelihoods[code.index()];
        let rivals = Code::all().filter(|code| code.is_service() == is_idle);
        let total: f32 = rivals.clone().map(|it| likelihood(&it)).sum();
        let best = rivals.max_by(|a, b| likelihood(a).total_cmp(&likelihood(b)));
        let chance = best.map_or(0.0, |best| likelihood(&best) / total);
        let code = best.filter(|_| chance >= SURE_SIGNAL);
        let (printed, confidence) = match code.map(|code| CASES.map(|case| code.printed(case))) {
            _ if is_idle => (None, idle),
            None => (Some(UNREAD), chance),
            Some([letter, figure]) if letter == figure => (letter, chance * (1.0 - idle)),
            Some([letter, _]) if letters >= SURE_CASE => (letter, chance * letters),
            Some([_, figure]) if figures >= SURE_CASE => (figure, chance * figures),
            Some(_) => (Some(UNREAD), chance * letters.max(figures)),
        };
        Character {
            code,
            printed,
            confidence,
            ..self.character
        }
    }
}

fn normalized(states: States) -> States {
    let total = states.iter().sum::<f32>() + f32::MIN_POSITIVE;
    states.map(|it| it / total)
}

/// The probability of a signal in a state.
fn prior(code: Code, state: usize) -> f32 {
    let (case, is_idle) = (state % 2, state >= 2);
    let in_a_thousand = match code {
        Code::RQ if is_idle => 850,
        _ if code.is_service() => [2, 50][usize::from(is_idle)],
        Code::CARRIAGE_RETURN | Code::LINE_FEED => 25,
        Code::LETTERS => [10, 170][case],
        Code::FIGURES => [35, 10][case],
        Code::SPACE => [130, 90][case],
        Code::BLANK => 1,
        _ => u16::from([LETTER_SHARES, FIGURE_SHARES][case][code.index()]),
    };
    let is_resuming = is_idle && !code.is_service();
    f32::from(in_a_thousand) / if is_resuming { 20_000.0 } else { 1000.0 }
}
