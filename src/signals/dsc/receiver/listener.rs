//! One band's queue of candidates: which to read, when there is enough audio, and which to drop.

use std::collections::VecDeque;

use super::acquisition::{Acquired, Outcome, UNBEATABLE_EVIDENCE};
use super::clutter::Clutter;
use super::hypothesis::PROBE_SLOTS;
use super::phasing::{Candidate, OPENING_BITS, PhasingSearch};
use crate::dsp::fsk::{Baseband, FrontEnd, PassBand, Scale};
use crate::signals::dsc::band::Band;
use crate::signals::dsc::heard::Heard;

/// How many slots each try reads. The first holds most calls, so they are reported promptly; the
/// last holds the longest call with the longest expansion.
const TRY_SLOTS: [usize; 4] = [76, 104, 160, 284];
/// The phasing repeats its DX character, so it also correlates a few words early and late.
const RIVAL_REACH_BITS: f64 = 130.0;
/// A rival peak weaker than this share of the strongest is not worth a fit.
const RIVAL_STRENGTH_SHARE: f32 = 0.85;
/// Peaks this close together are one call's, in neighboring channels.
const SAME_CALL_BITS: usize = 5;
/// No sidelobe has this much evidence, so a candidate that does is a second call.
const SECOND_CALL_EVIDENCE: f32 = 55.0;
const MOST_RIVALS: usize = 6;
/// Noise as good as never correlates this well.
const LIKELY_CALL_STRENGTH: f32 = 6.5;
/// No call is this short, so an opening that comes this soon after another has cut it off.
const CUT_OFF_BITS: f64 = 420.0;
/// A call's own words correlate far less well than its phasing.
const CUT_OFF_STRENGTH_SHARE: f32 = 0.8;

pub struct Listener {
    band: Band,
    scale: Scale,
    pass_band: PassBand,
    baseband: Baseband,
    search: PhasingSearch,
    candidates: VecDeque<Candidate>,
    clutter: Clutter,
    /// The candidate being read, and which try is next.
    current: Option<(Acquired, usize)>,
    /// Candidates before this lie inside a call that was reported.
    taken_until_bit: f64,
    /// Candidates before this lie in the opening of a damaged call, so most are its sidelobes.
    shadowed_until_bit: f64,
    /// Candidates before this cut off an opening that gave no good call. Any that is cut off in its
    /// turn is passed over, so that endless phasing is read only at its ends.
    stuck_until_bit: f64,
    last_good_end_sample: u64,
}

impl Listener {
    pub fn new(band: Band, front_end: &FrontEnd) -> Self {
        Self {
            band,
            scale: front_end.scale(),
            pass_band: front_end.pass_band(band.fsk()),
            baseband: Baseband::new(band.fsk()),
            search: PhasingSearch::new(band),
            candidates: VecDeque::new(),
            clutter: Clutter::new(band.baud()),
            current: None,
            taken_until_bit: f64::MIN,
            shadowed_until_bit: f64::MIN,
            stuck_until_bit: f64::MIN,
            last_good_end_sample: 0,
        }
    }

    /// Takes the front end's last completed block.
    pub fn push(&mut self, front_end: &mut FrontEnd) -> Vec<Heard> {
        let is_silent = front_end.is_silent();
        let block = front_end.filtered(&self.pass_band);
        self.baseband.extend(block);
        self.search.push(block, is_silent, &mut self.candidates);
        let heard = self.read_until(self.baseband.end_bit());
        let searched_bit = self.baseband.end_bit() - 2.0 * OPENING_BITS as f64;
        let oldest_bit = self
            .current_start_bit()
            .or(self.candidates.front().map(|candidate| candidate.start_bit));
        self.baseband.forget_before(Acquired::first_bit(
            oldest_bit.unwrap_or(f64::MAX).min(searched_bit),
        ));
        heard
    }

    pub fn finish(&mut self) -> Vec<Heard> {
        self.read_until(f64::MAX)
    }

    /// Where the first call that is still being heard began, if there is one.
    pub fn likely_call_sample(&self) -> Option<u64> {
        let likely = || {
            self.candidates
                .iter()
                .find(|candidate| candidate.strength > LIKELY_CALL_STRENGTH)
        };
        let bit = self
            .current_start_bit()
            .or_else(|| Some(likely()?.start_bit))?;
        Some(
            self.scale
                .audio_sample(bit * self.band.fsk().samples_per_bit() as f64) as u64,
        )
    }

    fn current_start_bit(&self) -> Option<f64> {
        self.current
            .as_ref()
            .map(|(acquired, _)| acquired.start_bit())
    }

    fn read_until(&mut self, end_bit: f64) -> Vec<Heard> {
        let mut heard = Vec::new();
        while let Some((acquired, attempt)) = self
            .current
            .take()
            .or_else(|| Some((self.next_acquired(end_bit)?, 0)))
        {
            let needed_bit = Acquired::end_bit(acquired.start_bit(), TRY_SLOTS[attempt]);
            if needed_bit > end_bit {
                self.current = Some((acquired, attempt));
                break;
            }
            // Past the end of the stream, a longer try would add only silence.
            let is_last_try = attempt + 1 == TRY_SLOTS.len()
                || needed_bit > self.baseband.end_bit() + OPENING_BITS as f64 / 2.0;
            let outcome =
                acquired.read(&self.baseband, self.scale, TRY_SLOTS[attempt], is_last_try);
            if !outcome.is_good() {
                self.note_if_cut_off(acquired.candidate);
            }
            match outcome {
                Outcome::Call(call) => heard.push(self.accept(*call, acquired.start_bit())),
                Outcome::Unfinished => self.current = Some((acquired, attempt + 1)),
                Outcome::NoCall => self.clutter.add(acquired.candidate),
            }
        }
        heard
    }

    fn accept(&mut self, mut call: Heard, start_bit: f64) -> Heard {
        // A damaged call may have been talked over, so the search goes on inside it.
        let taken_bits = if call.is_good() {
            call.bits.len() - OPENING_BITS / 2
        } else {
            SAME_CALL_BITS
        };
        self.clutter.clear();
        self.shadowed_until_bit = start_bit + OPENING_BITS as f64;
        self.taken_until_bit = start_bit + taken_bits as f64;
        self.candidates
            .retain(|candidate| candidate.start_bit >= self.taken_until_bit);
        // The end of one call can pass for more dots of the next.
        if call.start_sample < self.last_good_end_sample {
            let dot_bits = ((call.phasing_sample - self.last_good_end_sample as f64)
                / call.samples_per_bit)
                .round();
            call.dot_bits = dot_bits as u32;
            call.start_sample = self.last_good_end_sample.min(call.phasing_sample as u64);
        }
        if call.is_good() {
            self.last_good_end_sample = call.end_sample;
        }
        call
    }

    /// The next candidate that beats its rivals, once all of them are known.
    fn next_acquired(&mut self, end_bit: f64) -> Option<Acquired> {
        loop {
            let first = *self.candidates.front()?;
            if Acquired::end_bit(first.start_bit + RIVAL_REACH_BITS, PROBE_SLOTS) > end_bit {
                return None;
            }
            if first.start_bit < self.stuck_until_bit {
                if Acquired::end_bit(first.start_bit, TRY_SLOTS[0]) > end_bit {
                    return None;
                }
                if self.note_if_cut_off(first) {
                    self.candidates.pop_front();
                    continue;
                }
            }
            let rivals = self.rivals_of(first);
            if first.start_bit < self.taken_until_bit || !rivals.contains(&first) {
                self.candidates.pop_front();
                continue;
            }
            let mut winner: Option<Acquired> = None;
            for &rival in &rivals {
                let evidence = winner.as_ref().map_or(f32::MIN, |winner| winner.evidence);
                if evidence < UNBEATABLE_EVIDENCE && !self.clutter.hides(rival) {
                    // A tie goes to the stronger correlation.
                    let fitted = Acquired::new(self.band, &self.baseband, rival);
                    let is_shadowed = rival.start_bit < self.shadowed_until_bit;
                    winner = fitted
                        .filter(|fitted| !is_shadowed || fitted.evidence > SECOND_CALL_EVIDENCE)
                        .filter(|fitted| fitted.evidence > evidence + 1.0)
                        .or(winner);
                }
            }
            // A doubtful winner further on may have rivals of its own, so it waits for its turn.
            let waiting = winner.take_if(|winner| {
                winner.candidate != first && winner.evidence < UNBEATABLE_EVIDENCE
            });
            let waiting = waiting.map(|winner| winner.candidate);
            // A sure winner left its rivals unfitted, and a later one may talk over it.
            let later_bit = winner
                .as_ref()
                .filter(|winner| winner.evidence >= UNBEATABLE_EVIDENCE)
                .map_or(f64::MAX, |winner| {
                    winner.start_bit() + SAME_CALL_BITS as f64
                });
            self.candidates.retain(|candidate| {
                Some(*candidate) == waiting
                    || candidate.start_bit > later_bit
                    || !rivals.contains(candidate)
            });
            if winner.is_some() {
                return winner;
            }
            self.note_if_cut_off(rivals[0]);
            for rival in rivals {
                if rival.start_bit >= self.shadowed_until_bit {
                    self.clutter.add(rival);
                }
            }
        }
    }

    /// Returns whether another opening, about as strong, follows too soon for a call to fit between.
    fn note_if_cut_off(&mut self, opening: Candidate) -> bool {
        let least_strength = LIKELY_CALL_STRENGTH.max(CUT_OFF_STRENGTH_SHARE * opening.strength);
        let next = (self.candidates.iter())
            .take_while(|next| next.start_bit <= opening.start_bit + CUT_OFF_BITS)
            .find(|next| {
                next.start_bit > opening.start_bit + RIVAL_REACH_BITS
                    && next.strength >= least_strength
                    && (next.centre_cycles - opening.centre_cycles).abs() < 1.0
            });
        // Noise that happens to come just before a call is no opening.
        let is_stuck =
            opening.strength > LIKELY_CALL_STRENGTH || opening.start_bit < self.stuck_until_bit;
        if let Some(next) = next.filter(|_| is_stuck) {
            self.stuck_until_bit = self.stuck_until_bit.max(next.start_bit + RIVAL_REACH_BITS);
        }
        next.is_some()
    }

    /// The candidates from `first` on that may be the same call and deserve a fit, strongest first.
    fn rivals_of(&self, first: Candidate) -> Vec<Candidate> {
        let near = self
            .candidates
            .iter()
            .take_while(|candidate| candidate.start_bit <= first.start_bit + RIVAL_REACH_BITS);
        let mut rivals: Vec<Candidate> = near.copied().collect();
        rivals.sort_by(|a, b| b.strength.total_cmp(&a.strength));
        let least_strength = RIVAL_STRENGTH_SHARE * rivals[0].strength;
        rivals.retain(|rival| rival.is_exact || rival.strength >= least_strength);
        rivals.truncate(MOST_RIVALS);
        rivals
    }
}
