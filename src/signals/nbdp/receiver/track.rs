//! Reads mode B slot by slot, and steers its timing and its tuning by each word that it decides.

use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};

use super::acquisition::Lock;
use super::channel::{Channel, Outputs, Reading, likeliest};
use super::clock::ClockFilter;
use super::slot::{self, Slot};
use super::timebase::{Timebase, tones_cycles};
use super::waveforms::half_turns;
use crate::dsp::fsk::{Baseband, Excerpt, MatchedFilters, PerTone, narrow};
use crate::signals::nbdp::code::{WORD_BITS, bits};
use crate::signals::nbdp::heard::{HeardWord, Keying};

/// One excerpt serves this many slots.
const BATCH_SLOTS: usize = 4;
/// The early and the late gate lie this far from the clock.
const GATE_BITS: f64 = 0.2;
/// The deviation of the center at first, and of what each slot adds.
const FIRST_MISTUNING_CYCLES: f64 = 0.06;
const DRIFT_CYCLES: f64 = 0.001;

pub struct Track {
    timing: ClockFilter,
    pub center_cycles: f64,
    center_variance: f64,
    is_inverted: bool,
    channel: Channel,
    timebase: Timebase,
}

impl Track {
    /// It first reads through the lock's own stretch, so that it starts with its loops settled.
    pub fn new(baseband: &Baseband, lock: &Lock, timebase: Timebase) -> Self {
        let mut track = Self {
            timing: ClockFilter::new(lock.clock),
            center_cycles: lock.center_cycles,
            center_variance: FIRST_MISTUNING_CYCLES.powi(2),
            is_inverted: lock.is_inverted,
            channel: Channel::new(lock.noise),
            timebase,
        };
        let slots = track.read_until(baseband, lock.end_bit());
        track.timing.skip(-(slots.len() as f64));
        track.channel.forget_phase();
        track
    }

    pub fn bit_length(&self) -> f64 {
        self.timing.clock.bit_length
    }

    /// Reads whole batches of slots.
    pub fn read_until(&mut self, baseband: &Baseband, end_bit: f64) -> Vec<Slot> {
        let mut slots = Vec::new();
        loop {
            let clock = self.timing.clock;
            let batch_end_bit = clock.time_of((BATCH_SLOTS * WORD_BITS) as f64);
            if batch_end_bit > end_bit {
                return slots;
            }
            let excerpt = baseband.excerpt(
                clock.start_bit - 1.0..batch_end_bit + 1.0,
                self.center_cycles,
            );
            let filters = MatchedFilters::new(&excerpt, self.cycles());
            slots.extend((0..BATCH_SLOTS).map(|_| self.read_slot(&excerpt, &filters)));
        }
    }

    fn cycles(&self) -> PerTone<f64> {
        tones_cycles(self.center_cycles, self.is_inverted)
    }

    fn outputs(&self, filters: &MatchedFilters<WORD_BITS>, late_bits: f64) -> Outputs {
        let mut outputs = [[Complex32::ZERO; 2]; WORD_BITS];
        filters.fill(self.timing.clock, late_bits, &mut outputs);
        outputs
    }

    fn read_slot(&mut self, excerpt: &Excerpt, filters: &MatchedFilters<WORD_BITS>) -> Slot {
        let (clock, center_cycles) = (self.timing.clock, self.center_cycles);
        let phase_radians = self.timing.phase_radians;
        let twist = Complex32::cis(phase_radians as f32 / 2.0);
        let outputs = (self.outputs(filters, 0.0)).map(|[b, y]| [b * twist.conj(), y * twist]);
        let powers = std::array::from_fn(|bit| {
            let per_bit = excerpt.samples_per_bit;
            let first = ((clock.time_of(bit as f64) - excerpt.first_bit) * per_bit as f64).round();
            let samples = excerpt.samples.iter().skip(first as usize).take(per_bit);
            samples.map(Complex32::norm_sqr).sum::<f32>() / per_bit as f32
        });
        let turns = half_turns(self.cycles(), clock.bit_length);
        let reading = self.channel.read(&outputs, powers, turns);

        if reading.presence * reading.snr > 1.0 {
            self.steer_by_edges(filters, &reading);
            self.steer_by_phase(&outputs, turns, &reading);
        }
        self.timing.skip(1.0);
        self.center_variance += DRIFT_CYCLES.powi(2);
        let end_bit = clock.time_of(WORD_BITS as f64);
        let wraps = ((self.timing.phase_radians - phase_radians) / TAU).round();
        let moved_cycles = center_cycles * (self.timing.clock.start_bit - end_bit) + wraps / 2.0;
        let retuned_cycles = (center_cycles - self.center_cycles) * WORD_BITS as f64;
        let [next, each] =
            [moved_cycles, retuned_cycles].map(|it| narrow(Complex64::cis(TAU * it)));
        self.channel.rotate(next, each);

        let word = HeardWord {
            start_sample: self.timebase.sample(clock.start_bit),
            word: likeliest(&reading.chances),
        };
        let keying = Keying {
            center_hz: self.timebase.hz(center_cycles),
            samples_per_bit: self.timebase.samples_in(clock.bit_length),
            is_inverted: self.is_inverted,
            signal: reading.signal,
            noise: reading.noise,
        };
        Slot {
            likelihoods: slot::likelihoods(&reading.chances, 0),
            end_bit,
            heard: Some((word, keying)),
        }
    }

    /// An early-late gate, and the turn inside each bit. Neither needs the phase to hold.
    fn steer_by_edges(&mut self, filters: &MatchedFilters<WORD_BITS>, reading: &Reading) {
        let snr = f64::from(reading.presence * reading.snr);
        let known = || bits(reading.word).enumerate();
        let [early, late] = [-GATE_BITS, GATE_BITS].map(|late_bits| {
            let outputs = self.outputs(filters, late_bits);
            let power = |(bit, is_y): (usize, bool)| {
                reading.weights[bit] * outputs[bit][usize::from(is_y)].norm_sqr()
            };
            known().map(power).sum::<f32>()
        });
        let clear = known().filter(|&(bit, _)| reading.weights[bit] == 1.0);
        let filters_cycles = filters.cycles[0].midpoint(filters.cycles[1]);
        let mistuning = filters.mistuning_cycles(self.timing.clock, clear);
        self.retune(
            filters_cycles + mistuning - self.center_cycles,
            0.4 / snr + 0.002,
        );
        let late_bits = 0.8 * (late - early) / (late + early + f32::MIN_POSITIVE);
        self.timing
            .observe_edges(late_bits.into(), 0.4 / snr + 0.002);
    }

    /// With the word's own waveform taken out, what is left turns by the errors alone.
    fn steer_by_phase(&mut self, outputs: &Outputs, turns: PerTone<Complex32>, reading: &Reading) {
        let (mut phasor, mut by_tone) = (Complex32::ONE, [Complex32::ZERO; 2]);
        let mut left = [Complex32::ZERO; WORD_BITS];
        for (bit, tone) in bits(reading.word).map(usize::from).enumerate() {
            left[bit] = outputs[bit][tone] * phasor * turns[tone] * reading.weights[bit];
            by_tone[tone] += left[bit];
            phasor *= turns[tone] * turns[tone];
        }
        let lead_radians = f64::from((by_tone[0] * by_tone[1].conj()).arg());
        let coherence = f64::from(reading.coherence);
        let snr = (coherence * f64::from(reading.snr)).max(1e-6);
        let [b_cycles, y_cycles] = self.cycles();
        self.timing
            .observe_phase(lead_radians, b_cycles - y_cycles, 2.5 / snr);
        // Until the phase is near, no coherent model can win and say that it is to be trusted.
        self.timing.phase_radians +=
            0.3 * f64::from(reading.presence - reading.coherence) * lead_radians;

        let [first, last] = [&left[..3], &left[4..]].map(|it| it.iter().sum::<Complex32>());
        let radians_per_cycle = 4.0 * TAU;
        let mistuning = f64::from((last * first.conj()).arg()) / radians_per_cycle;
        self.retune(mistuning, 3.0 / snr / radians_per_cycle.powi(2));
    }

    fn retune(&mut self, mistuning_cycles: f64, variance: f64) {
        let gain = self.center_variance / (self.center_variance + variance);
        self.center_cycles += gain * mistuning_cycles;
        self.center_variance *= 1.0 - gain;
    }
}
