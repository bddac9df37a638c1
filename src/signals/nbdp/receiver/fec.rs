//! Mode B's slots to characters: it holds each until those after it show that the lock was good.
//!
//! The test is Page's cumulative sum of the pairs' evidence. Where that sum peaks, the signal ended
//! or slipped. A new lock is joined on there, across as many lost slots as make the copies agree.

use super::acquisition::Lock;
use super::assembler::Assembler;
use super::printer::Printer;
use super::slot::{self, Slot};
use super::timebase::Timebase;
use super::track::Track;
use crate::dsp::fsk::Baseband;
use crate::signals::nbdp::code::{Code, RX_DELAY_SLOTS, WORD_BITS, inverted};
use crate::signals::nbdp::heard::Heard;

/// Words read a bit early or late give less than this a pair, in nats.
const TOLL: f32 = 1.5;
/// A character is let go once the sum has risen this far after it, which takes four clear pairs.
const CONFIRMED: f32 = 18.0;
/// A fall this far from the peak, or this many pairs unconfirmed, asks for a new lock.
const FALLEN: f32 = 8.0;
const STALE_PAIRS: usize = 20;
/// 10 s, which outlasts most fades.
const LOST_PAIRS: usize = 72;
/// A new lock must be this much better than the old, over its own stretch.
const BETTER: f32 = 8.0;
/// A lock further away than this is another station's.
const SAME_STATION_CYCLES: f64 = 0.4;
/// Two pairs' first copies come before any RX slot of their own.
const LEAD_SLOTS: usize = RX_DELAY_SLOTS - 1;
/// Across a gap that can't be counted, this many lost slots leave one `*`.
const UNCOUNTED_SLOTS: usize = LEAD_SLOTS + 2;
const BRIDGED: f32 = 3.5;
/// Across two lost slots only one character can agree, and like ones are common.
const BRIDGE_TRUST: f32 = 0.93;
const PAIR_BITS: f64 = 2.0 * WORD_BITS as f64;
/// A slip costs the sum this much at least, since it parts the copies of two characters.
const DIP: f32 = 5.0;
/// So many words must be invalid a bit early, and as many a bit late, to show that there was no slip.
const WITNESSES: usize = 2;

pub struct FecReader {
    track: Track,
    timebase: Timebase,
    /// From the DX slot of the first character that is held.
    slots: Vec<Slot>,
    /// For each held character that has both its slots.
    evidence: Vec<f32>,
    /// The running mean of those that were let go.
    usual_evidence: f32,
    printer: Printer,
    assembler: Assembler,
}

impl FecReader {
    pub fn new(baseband: &Baseband, lock: &Lock, timebase: Timebase) -> Self {
        Self {
            track: Track::new(baseband, lock, timebase),
            timebase,
            slots: vec![Slot::lost(lock.clock.start_bit); LEAD_SLOTS],
            evidence: Vec::new(),
            usual_evidence: lock.evidence / lock.pairs as f32,
            printer: Printer::new(),
            assembler: Assembler::default(),
        }
    }

    /// Returns whether the signal is lost.
    pub fn read_until(
        &mut self,
        baseband: &Baseband,
        end_bit: f64,
        heard: &mut Vec<Heard>,
    ) -> bool {
        self.slots.extend(self.track.read_until(baseband, end_bit));
        self.weigh();
        let (peak, mut rise) = (self.peak(self.toll()), 0.0);
        let confirmed = (0..peak).rev().find(|&pair| {
            rise += self.evidence[pair] - TOLL;
            rise >= CONFIRMED
        });
        let has_stopped = self.evidence.len() - peak > STALE_PAIRS;
        self.release(
            if has_stopped {
                peak
            } else {
                confirmed.unwrap_or(0)
            },
            heard,
        );
        self.evidence.len() > LOST_PAIRS
    }

    pub fn arriving(&self) -> Option<Heard> {
        self.assembler.arriving()
    }

    pub fn doubt_from_bit(&self) -> Option<f64> {
        let peak = self.peak(self.toll());
        let fall: f32 = self.evidence[peak..]
            .iter()
            .map(|it| self.toll() - it)
            .sum();
        (fall > FALLEN || self.evidence.len() > STALE_PAIRS).then(|| self.end_bit(peak))
    }

    pub fn bit_length_near(&self, center_cycles: f64) -> Option<f64> {
        let is_near = (self.track.center_cycles - center_cycles).abs() < SAME_STATION_CYCLES;
        is_near.then(|| self.track.bit_length())
    }

    /// Takes a lock that was found after the peak, which may be the very one that is held.
    pub fn relock(&mut self, baseband: &Baseband, lock: &Lock, heard: &mut Vec<Heard>) {
        let held = self.evidence.len();
        let first = (0..held)
            .take_while(|&it| self.slots[2 * it].end_bit < lock.clock.start_bit)
            .count();
        let last = (first + lock.pairs).min(held);
        // The old lock may fit well a bit off, but the new one has beaten it on equal terms.
        let moved_bits =
            (lock.clock.start_bit - self.end_bit(first.saturating_sub(2))).rem_euclid(PAIR_BITS);
        let has_slipped = (0.6..1.5).contains(&moved_bits.min(PAIR_BITS - moved_bits));
        if !has_slipped && self.evidence[first..last].iter().sum::<f32>() + BETTER > lock.evidence {
            // As ever, the last few wait for what follows them.
            return self.release(last.saturating_sub(3), heard);
        }
        let kept = self.peak(self.toll());
        let gap_slots = (lock.clock.start_bit - self.end_bit(kept)) / WORD_BITS as f64;
        self.slots.truncate(2 * kept + LEAD_SLOTS);
        self.evidence.truncate(kept);
        self.track = Track::new(baseband, lock, self.timebase);
        let new = self.track.read_until(baseband, lock.end_bit());

        let old = &self.slots[2 * kept..];
        let is_bridged = |&lost: &usize| {
            let pairs = old[lost..]
                .iter()
                .step_by(2)
                .zip(new[1..].iter().step_by(2));
            let agree = |(dx, rx): (&Slot, &Slot)| {
                slot::evidence(&dx.likelihoods, &rx.likelihoods) > BRIDGED
            };
            gap_slots < lost as f64 + 1.0 && pairs.into_iter().all(agree)
        };
        let counted = 2 * (gap_slots / 2.0).round() as usize;
        let lost = [0, 2]
            .into_iter()
            .find(is_bridged)
            .unwrap_or(counted.max(UNCOUNTED_SLOTS));
        if lost == 2 {
            self.printer.trust = BRIDGE_TRUST;
        }
        self.slots
            .extend(vec![Slot::lost(lock.clock.start_bit); lost]);
        // Those before the new lock are settled, though the lost slots give them no evidence.
        let settled = self.slots.len() / 2;
        self.slots.extend(new);
        self.weigh();
        self.release(settled, heard);
    }

    /// Ends the transmission where its evidence did, and returns that bit.
    pub fn close(mut self, heard: &mut Vec<Heard>) -> f64 {
        let kept = self.peak(TOLL / 2.0);
        let end_bit = self.end_bit(kept);
        // Some senders end a selective call upright.
        let next_dx = self.slots[2 * kept..].iter().step_by(2).take(4);
        let is_alpha = |slot: &&Slot| {
            slot.heard
                .is_some_and(|it| it.0.word == inverted(Code::ALPHA.word()))
        };
        let has_upright_end = next_dx.filter(is_alpha).count() >= 2;
        let unrepeated = if has_upright_end { 0 } else { LEAD_SLOTS / 2 };
        self.slots.truncate(2 * kept + LEAD_SLOTS);
        self.slots.extend([Slot::lost(end_bit); LEAD_SLOTS]);
        self.evidence.truncate(kept);
        self.weigh();
        self.release(kept + unrepeated, heard);
        for character in self.printer.flush() {
            heard.extend(self.assembler.push(character));
        }
        heard.extend(self.assembler.close(has_upright_end));
        end_bit
    }

    fn weigh(&mut self) {
        let pairs = self.slots[2 * self.evidence.len()..]
            .windows(RX_DELAY_SLOTS + 1)
            .step_by(2);
        let evidence =
            pairs.map(|it| slot::evidence(&it[0].likelihoods, &it[RX_DELAY_SLOTS].likelihoods));
        self.evidence.extend(evidence);
    }

    /// A strong signal that is read half a bit late still gives more than the least toll.
    fn toll(&self) -> f32 {
        TOLL.max(0.55 * self.usual_evidence)
    }

    /// How many of the held characters give the greatest sum. Most common letters end alike, so a
    /// whole line can be valid a bit early. After a dip, a new peak must therefore rule that out.
    fn peak(&self, toll: f32) -> usize {
        let (mut sum, mut best, mut dip) = (0.0, (0, 0.0), DIP);
        let mut witnesses = [WITNESSES; 2];
        for (pair, &evidence) in self.evidence.iter().enumerate() {
            sum += evidence - toll;
            if best.1 - sum > dip {
                (dip, witnesses) = (best.1 - sum, [0; 2]);
            } else if evidence > toll && dip > DIP {
                for at in [2 * pair, 2 * pair + RX_DELAY_SLOTS] {
                    let [early, late] = slot::rules_out_slip(&self.slots, at).map(usize::from);
                    witnesses = [witnesses[0] + early, witnesses[1] + late];
                }
            }
            if sum > best.1 && witnesses.iter().all(|&it| it >= WITNESSES) {
                (best, dip) = ((pair + 1, sum), DIP);
            }
        }
        best.0
    }

    /// Where the RX slot of the last of so many characters ends.
    fn end_bit(&self, characters: usize) -> f64 {
        self.slots[2 * characters + LEAD_SLOTS - 1].end_bit
    }

    fn release(&mut self, characters: usize, heard: &mut Vec<Heard>) {
        for pair in 0..characters {
            let [dx, rx] = [0, RX_DELAY_SLOTS].map(|delay| &self.slots[2 * pair + delay]);
            for character in self.printer.push(dx, rx) {
                heard.extend(self.assembler.push(character));
            }
        }
        self.slots.drain(..2 * characters);
        for evidence in self.evidence.drain(..characters) {
            self.usual_evidence += (evidence - self.usual_evidence) / STALE_PAIRS as f32;
        }
    }
}
