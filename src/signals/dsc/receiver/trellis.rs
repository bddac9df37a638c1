//! The forward algorithm and the Viterbi algorithm, on a trellis whose state is the error check so far.
//!
//! A symbol x of weight w (likelihood times prior) takes state s to s ⊕ x. The forward algorithm sums
//! all paths, α'(s ⊕ x) = Σ α(s) w(x), and Viterbi keeps the best, with max for Σ. The sums cover all
//! formats, lengths and symbols, so the best reading's share of the total is its posterior probability.

use super::grammar::{Prior, Shape, gapless_odds};
use super::likelihood::{self, Slots};
use crate::signals::dsc::frame::{END_SYMBOLS, MAX_SYMBOLS};
use crate::signals::dsc::word::SYMBOL_COUNT;

type Weights = [f64; SYMBOL_COUNT];

/// A symbol this much less likely than the best at its place can't sway a verdict.
const NEGLIGIBLE_SYMBOL: f64 = 1e-10;
const NEGLIGIBLE_BRANCH: f64 = 1e-12;
/// The chance of a block that runs on past all that was heard.
const UNENDED_CHANCE: f64 = 1e-3;
/// After its last symbol a block has three more DX slots: the check, and the end twice more.
pub const TAIL_PLACES: usize = 3;

/// The weights of the readings of one block.
#[derive(Default)]
pub struct Readings {
    /// The likeliest reading whose error check holds.
    pub best: Vec<u8>,
    best_weight: f64,
    /// All readings whose check holds.
    checked_weight: f64,
    /// All readings whatever their check, by their count of symbols.
    weight_by_length: Vec<f64>,
    unended_weight: f64,
}

impl Readings {
    /// Reads the block whose first symbol is in `first_slot`.
    pub fn new(slots: &Slots, first_slot: usize, shapes: &[Shape]) -> Self {
        let places =
            (slots.likelihoods.len().saturating_sub(first_slot) / 2).min(MAX_SYMBOLS + TAIL_PLACES);
        let places: Vec<Place> = (0..places.max(2 + TAIL_PLACES))
            .map(|place| Place::new(slots, first_slot + 2 * place))
            .collect();
        let mut readings = Self {
            weight_by_length: vec![0.0; places.len()],
            ..Self::default()
        };
        let mut openings: Vec<(Shape, Weights)> = shapes
            .iter()
            .map(|&shape| (shape, opening(shape, &places)))
            .collect();
        openings.sort_by(|a, b| total(&b.1).total_cmp(&total(&a.1)));
        let likeliest = total(&openings[0].1);
        for (shape, opening) in openings
            .iter()
            .filter(|(_, opening)| total(opening) > likeliest * NEGLIGIBLE_BRANCH)
        {
            readings.follow(*shape, opening, &places);
        }
        readings
    }

    /// The posterior odds that some other reading whose check holds is the right one, or that the block
    /// hasn't ended.
    pub fn rival_odds(&self) -> f64 {
        if self.best_weight > 0.0 {
            (self.checked_weight - self.best_weight + self.unended_weight) / self.best_weight
        } else {
            f64::INFINITY
        }
    }

    /// The chance that the check holds, judged from the symbols' own copies. It is 1 for a clean
    /// call, 1/128 with a symbol lost, and tiny where the sender's check is wrong.
    pub fn check_chance(&self) -> f64 {
        self.checked_weight / self.weight_by_length.iter().sum::<f64>()
    }

    /// The count of symbols, if one is likely whatever the check says.
    pub fn likely_length(&self) -> Option<usize> {
        let all =
            self.weight_by_length.iter().sum::<f64>() + self.unended_weight * SYMBOL_COUNT as f64;
        self.weight_by_length
            .iter()
            .position(|&weight| weight > 0.9 * all)
    }

    fn follow(&mut self, shape: Shape, opening: &Weights, places: &[Place]) {
        let mut paths = Paths::new();
        paths.extend(opening);
        for place in shape.opening_places()..places.len() - TAIL_PLACES {
            self.close(shape, &paths, place, places);
            let weights = places[place].under(&shape.body_prior(place));
            if total(&paths.sums) * total(&weights)
                < self.weight_by_length.iter().sum::<f64>() * NEGLIGIBLE_BRANCH
            {
                return;
            }
            paths.extend(&weights);
        }
        self.unended_weight += total(&paths.sums) * UNENDED_CHANCE;
    }

    /// Adds the readings whose end of sequence is at `place`.
    fn close(&mut self, shape: Shape, paths: &Paths, place: usize, places: &[Place]) {
        let check = &places[place + 1].both;
        let unchecked = total(&paths.sums) * total(check);
        for end in END_SYMBOLS.map(usize::from) {
            let repeats = places[place + 2].dx[end] * places[place + 3].dx[end];
            let copies = places[place].both[end] * (repeats + places[place + 2].gapless);
            let weight = copies * shape.length_chance(place + 1) / END_SYMBOLS.len() as f64;
            self.weight_by_length[place + 1] += weight * unchecked;
            // An end that fits this badly loses to going on, by far more than a verdict can feel.
            if copies < NEGLIGIBLE_BRANCH * total(&places[place].both) {
                continue;
            }
            let mut best_state = None;
            for state in 0..SYMBOL_COUNT {
                let closed = weight * check[state ^ end];
                self.checked_weight += closed * paths.sums[state];
                if closed * paths.bests[state] > self.best_weight {
                    (self.best_weight, best_state) = (closed * paths.bests[state], Some(state));
                }
            }
            if let Some(state) = best_state {
                self.best = paths.trace(state, shape);
                self.best.push(end as u8);
            }
        }
    }
}

/// What was heard of the symbol at one place.
///
/// Each weight is taken against "this place lies past the end", where the copies may still
/// agree, as in an expansion. So a reading gains nothing by running on.
struct Place {
    both: Weights,
    dx: Weights,
    gapless: f64,
}

impl Place {
    fn new(slots: &Slots, dx_slot: usize) -> Self {
        let both = slots.both_copies(dx_slot);
        let past_the_end = f64::from(likelihood::mean(&both)).midpoint(1.0);
        let weights =
            |values: &likelihood::Likelihoods| values.map(|value| f64::from(value) / past_the_end);
        Self {
            both: weights(&both),
            dx: weights(slots.at(dx_slot)),
            gapless: f64::from(gapless_odds(&both)) / past_the_end,
        }
    }

    fn under(&self, prior: &Prior) -> Weights {
        std::array::from_fn(|symbol| self.both[symbol] * prior[symbol])
    }
}

fn opening(shape: Shape, places: &[Place]) -> Weights {
    places[..shape.opening_places()]
        .iter()
        .fold(shape.opening_prior(), |weights, place| {
            place.under(&weights)
        })
}

fn total(weights: &Weights) -> f64 {
    weights.iter().sum()
}

/// For each value of the check so far: the forward sum of all paths to it, and the Viterbi survivor.
struct Paths {
    sums: Weights,
    bests: Weights,
    /// For each step, the best paths before it and its symbols' weights, to trace back through.
    steps: Vec<(Weights, Weights)>,
}

impl Paths {
    fn new() -> Self {
        let start = std::array::from_fn(|state| if state == 0 { 1.0 } else { 0.0 });
        Self {
            sums: start,
            bests: start,
            steps: Vec::new(),
        }
    }

    /// A symbol takes each state to `state ^ symbol`. Its low bits shuffle the lanes of a group of
    /// states and its high bits the groups, so that each group is worked as one vector.
    fn extend(&mut self, weights: &Weights) {
        const LANES: usize = 4;
        const GROUPS: usize = SYMBOL_COUNT / LANES;
        let (mut sums, mut bests) = ([0.0; SYMBOL_COUNT], [0.0; SYMBOL_COUNT]);
        let symbols = significant(weights);
        for low in (0..LANES).filter(|&low| symbols.iter().any(|symbol| symbol % LANES == low)) {
            let [old_sums, old_bests] = [&self.sums, &self.bests].map(|old| {
                let group = |group| std::array::from_fn(|lane| old[(group * LANES + lane) ^ low]);
                std::array::from_fn::<[f64; LANES], GROUPS, _>(group)
            });
            for &symbol in symbols.iter().filter(|&symbol| symbol % LANES == low) {
                let groups = sums.as_chunks_mut::<LANES>().0.iter_mut();
                for (group, (sums, bests)) in
                    groups.zip(bests.as_chunks_mut::<LANES>().0).enumerate()
                {
                    let from = (group ^ (symbol / LANES)) % GROUPS;
                    for lane in 0..LANES {
                        sums[lane] += old_sums[from][lane] * weights[symbol];
                        let best = old_bests[from][lane] * weights[symbol];
                        bests[lane] = if best > bests[lane] {
                            best
                        } else {
                            bests[lane]
                        };
                    }
                }
            }
        }
        self.steps.push((self.bests, *weights));
        (self.sums, self.bests) = (sums, bests);
    }

    /// The Viterbi traceback.
    fn trace(&self, mut state: usize, shape: Shape) -> Vec<u8> {
        let mut path = Vec::new();
        for (bests, weights) in self.steps.iter().rev() {
            let weight = |symbol: &usize| bests[state ^ symbol] * weights[*symbol];
            let symbols = (0..SYMBOL_COUNT).rev();
            let symbol = symbols
                .max_by(|a, b| weight(a).total_cmp(&weight(b)))
                .unwrap_or(0);
            path.push(symbol as u8);
            state ^= symbol;
        }
        let opening = path[path.len() - 1];
        path.resize(path.len() + shape.opening_places() - 1, opening);
        path.reverse();
        path
    }
}

/// Beam pruning.
fn significant(weights: &Weights) -> Vec<usize> {
    let least = total(weights) * NEGLIGIBLE_SYMBOL;
    (0..SYMBOL_COUNT)
        .filter(|&index| weights[index] > least)
        .collect()
}
