//! Decides whether a waveform holds a burst, and how much of its message is sure.

use std::ops::Range;

use super::slicer::Slices;
use super::waveform::{RATE_HZ, SyncMatch, Waveform};
use crate::dsp::{Estimate, decibels};
use crate::signals::beacon::burst::Burst;
use crate::signals::beacon::codec::bch::{self, Code, Correction};
use crate::signals::beacon::codec::{
    BeaconMessage, Bits, Extent, FrameSync, LONG_BITS, SHORT_BITS, SYNC_BITS,
};

const SYNCS_TRIED: usize = 3;
/// A field is sure if the odds that another was sent are under this.
const MOST_ODDS: f64 = 1e-6;
/// Corrections that cost more than this are likelier to be of something other than noise.
const MOST_COST: f64 = 14.0;
/// The sync must be this much likelier where it is than up to so many bits to either side: the codes are
/// cyclic, so a shifted message may pass them.
const SYNC_MARGIN: f64 = 14.0;
const SYNC_SHIFTS: isize = 12;
/// With no identity to vouch for it, a burst is told of only from this Eb/N0 up.
const LEAST_DAMAGED_EBN0: f64 = 2.0;

pub struct Reading {
    pub burst: Burst,
    pub bit_rate: Estimate,
}

impl Reading {
    /// Of several readings of one burst, the greatest is kept.
    pub fn rank(&self) -> impl PartialOrd + use<> {
        let burst = &self.burst;
        (burst.is_good(), burst.message.is_some(), burst.snr_db)
    }

    pub fn best(readings: impl IntoIterator<Item = Self>) -> Option<Self> {
        (readings.into_iter()).reduce(|one, other| {
            if other.rank() > one.rank() {
                other
            } else {
                one
            }
        })
    }
}

/// The burst whose bit 1 begins within `starts`. Its times count from the waveform's first sample.
pub fn read(
    waveform: &Waveform,
    noise: Option<&Waveform>,
    starts: Range<usize>,
) -> Option<Reading> {
    // A lesser match may be a run of the message's own bits, so it counts only if its code holds.
    let mut first = None;
    for (index, found) in waveform.syncs(starts, SYNCS_TRIED).into_iter().enumerate() {
        match read_at(waveform, noise, found) {
            Some(reading) if reading.burst.message.is_some() => return Some(reading),
            reading if index == 0 => first = reading,
            _ => {}
        }
    }
    first
}

fn read_at(waveform: &Waveform, noise: Option<&Waveform>, found: SyncMatch) -> Option<Reading> {
    let held = (waveform.samples.len() as f64 - found.clock.start) / found.clock.period;
    let slice = |clock, count: usize| {
        let (clock, bit_rate) = waveform.refined(clock, count.min(held as usize));
        (
            clock,
            bit_rate,
            Slices::new(waveform, noise, clock, found.polarity),
        )
    };
    let (mut clock, mut bit_rate, mut slices) = slice(waveform.clock(found), SHORT_BITS);
    if !(slices.follows_carrier() && is_in_sync(&slices.ratios(), found.sync)) {
        return None;
    }
    let stops_short = slices.stops_short();
    if !stops_short && slices.ratios()[24] > 0.0 {
        (clock, bit_rate, slices) = slice(clock, LONG_BITS);
    }
    let mut burst = Burst {
        sync: found.sync,
        message: None,
        bits: Bits::ZEROS,
        bit_count: SHORT_BITS,
        corrected: Vec::new(),
        unsure: Vec::new(),
        first_bit_s: clock.start / RATE_HZ,
        bit_rate: bit_rate.value,
        is_inverted: found.polarity < 0.0,
        snr_db: decibels(slices.ebn0()),
        carrier: None,
    };
    decode(&mut burst, &slices.ratios(), stops_short);
    burst.bit_count = burst.bit_count.min(slices.count());
    let is_sync_whole = burst.bits.field(1..=SYNC_BITS) == found.sync.pattern();
    let is_told = burst.message.is_some() || (is_sync_whole && slices.ebn0() >= LEAST_DAMAGED_EBN0);
    (is_told && burst.bit_count > SYNC_BITS).then_some(Reading { burst, bit_rate })
}

fn is_in_sync(ratios: &[f64], sync: FrameSync) -> bool {
    let cost = |sync: FrameSync, shift: isize| -> f64 {
        let against = |number: usize| {
            let ratio = ratios[(number - 1).checked_add_signed(shift)?];
            Some(if sync.bit(number) { -ratio } else { ratio }.max(0.0))
        };
        (1..=SYNC_BITS).filter_map(against).sum()
    };
    let own = cost(sync, 0);
    let shifts =
        (-SYNC_SHIFTS..=SYNC_SHIFTS).flat_map(|shift| FrameSync::BOTH.map(|it| (it, shift)));
    let mut rivals = shifts.filter(|&it| it != (sync, 0));
    let wrong = (1..=SYNC_BITS).filter(|&it| (ratios[it - 1] > 0.0) != sync.bit(it));
    let wrong = wrong.count();
    (wrong <= 1 || (wrong <= 3 && own < MOST_COST))
        && rivals.all(|(sync, shift)| cost(sync, shift) > own + SYNC_MARGIN)
}

/// Fills in the bits, the corrections and the message.
fn decode(burst: &mut Burst, ratios: &[f64], stops_short: bool) {
    let sureness: Vec<f64> = ratios.iter().map(|it| it.abs()).collect();
    for number in (1..=LONG_BITS).filter(|&it| ratios[it - 1] > 0.0) {
        burst.bits.flip(number);
    }
    let mut bits = burst.bits;
    let mut correct = |code: &Code, is_credible: fn(&Correction) -> bool| {
        let found = code.correct(&burst.bits, &sureness);
        let found = found.filter(|it| it.odds_against < MOST_ODDS && is_credible(it))?;
        found.flips.iter().for_each(|&number| bits.flip(number));
        burst.corrected.extend(found.flips);
        Some(bits)
    };
    // One error, however sure its bit, leaves the first code 15 bits of check. The second has too few.
    let first = correct(&bch::FIRST, |it| it.cost < MOST_COST || it.flips.len() == 1);
    let is_flagged_long = first.map_or(ratios[24] > 0.0, |it| it.bit(25));
    let is_long = is_flagged_long && !stops_short;
    burst.message = first.map(|first| {
        let whole = if is_long {
            correct(&bch::SECOND, |it| it.cost < MOST_COST).map(|it| (it, Extent::Long))
        } else {
            let may_stop = !is_flagged_long || burst.sync == FrameSync::SelfTest;
            (may_stop && is_tail_sure(&first, &sureness)).then_some((first, Extent::Short))
        };
        let (bits, extent) = whole.unwrap_or((first, Extent::FirstField));
        BeaconMessage::new(bits, extent)
    });
    burst.bit_count = if is_long { LONG_BITS } else { SHORT_BITS };
    let last_sure = burst.message.map_or(SYNC_BITS, |it| it.extent().last_bit());
    let is_unsure = |number: &usize| sureness[number - 1] < SURE_ALONE;
    burst.unsure = (last_sure + 1..=burst.bit_count)
        .filter(is_unsure)
        .collect();
}

/// A bit with no code over it is wrong, at this ratio, a few times in ten million at the worst level.
const SURE_ALONE: f64 = 10.5;
/// How much less will do for a bit that has the value which the standard gives it.
const EXPECTED: f64 = 4.0;

/// Bits 107 to 112 of a short burst have no code, so each must be sure by itself.
fn is_tail_sure(bits: &Bits, sureness: &[f64]) -> bool {
    let expected = match (bits.bit(26), bits.bit(25)) {
        (true, false) if !bits.bit(107) && bits.field(109..=112) == 0 => 109..113,
        (false, _) if bits.field(107..=109) == 0b110 && bits.field(37..=40) != 0b1101 => 107..110,
        _ => 0..0,
    };
    (107..=SHORT_BITS).all(|number| {
        let allowance = if expected.contains(&number) {
            EXPECTED
        } else {
            0.0
        };
        sureness[number - 1] + allowance >= SURE_ALONE
    })
}
