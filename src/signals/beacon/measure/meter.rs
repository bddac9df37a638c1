//! Finds each burst in a stream, and holds its figures to their limits.

use super::frequency::{Clipping, judge_frequency};
use super::phase::Phase;
use super::{envelope, quieting};
use crate::check::{Check, Figure, Limit, Verdict};
use crate::dsp::iq::Tuning;
use crate::dsp::{Estimate, Stream};
use crate::signals::beacon::burst::{self, Burst, Carrier};
use crate::signals::beacon::channels::nearest_hz;
use crate::signals::beacon::codec::{FrameSync, LONG_BITS, SHORT_BITS};
use crate::signals::beacon::figures::{self as f, FREQUENCY_ERROR};
use crate::signals::beacon::formats::LIVE_WARNING;
use crate::signals::beacon::receiver::{Receiver, Reception};
use crate::signals::measurement::{MeasuredKind, Measurement, Options};
use crate::signals::rf::CHANNEL_ASSUMED;
use crate::signals::signal::{Meter, Step};

const KIND: MeasuredKind = MeasuredKind {
    name: f::BURST,
    title: "406 MHz beacon",
    band: None,
    markers: &[],
    max_gap_s: 0.05,
};
/// The clauses of the digital message, and of the modulation.
const TIMING: &str = "T.001 §2.2";
const MODULATION: &str = "T.001 §2.3";
/// 5 ppm, which is tighter than what T.001 allows over five years.
const TOLERANCE_HZ: f64 = 2030.0;
const FIVE_YEAR_TOLERANCE_HZ: f64 = 5000.0;
/// The longest that the power may take to rise.
const RAMP_MS: f64 = 5.0;

pub struct BurstMeter {
    stream: Stream,
    options: Options,
    receiver: Receiver,
    clipping: Clipping,
}

impl Meter for BurstMeter {
    fn advance(&mut self, step: Step) -> Vec<Measurement> {
        if let Some(block) = step.samples.iq() {
            self.clipping.note(block, step.history.end_s());
        }
        let heard = match step.is_end {
            true => self.receiver.finish(),
            false => self.receiver.push(step.samples),
        };
        heard.into_iter().map(|it| self.measure(it, step)).collect()
    }
}

impl BurstMeter {
    pub fn new(stream: Stream, options: Options) -> Option<Self> {
        Some(Self {
            stream,
            options,
            receiver: Receiver::new(stream, true)?,
            clipping: Clipping::default(),
        })
    }

    fn measure(&self, reception: Reception, step: Step) -> Measurement {
        let burst = reception.burst;
        let mut found = Measurement::new(KIND, burst.start_s(), burst.end_s());
        found
            .notes
            .extend((burst.sync == FrameSync::Live).then_some(LIVE_WARNING));
        let is_rls = (burst.message).is_some_and(|it| it.details().protocol.starts_with("RLS"));
        let limit = Limit::around(burst::BIT_RATE, if is_rls { 0.4 } else { 4.0 });
        let bit_rate = self.options.clock.frequency(reception.bit_rate);
        found
            .checks
            .push(f::BIT_RATE.check(bit_rate, limit, TIMING));

        match (&reception.baseband, burst.carrier, self.stream.tuning()) {
            (Some(baseband), Some(carrier), Some(tuning)) => {
                let phase = Phase::new(baseband, &burst, carrier.cn0_dbhz);
                self.measure_iq(&mut found, &phase, carrier, tuning);
            }
            _ => {
                let edges_s = quieting::edges_s(step.history, &burst);
                let figures = [f::QUIET_CARRIER_LENGTH, f::QUIET_BURST_LENGTH];
                self.lengths(&mut found, &burst, figures, edges_s);
                allow_for_ramps(&mut found);
                found.notes.push(match edges_s {
                    [Some(_), Some(_)] => "Audio shows when the receiver was quieted, which a slow rise of the power puts early. Frequency and modulation need IQ.",
                    _ => "The lengths are timed by the hiss before and after the burst. Open the squelch, and record from before it to after it.",
                });
            }
        }
        found.checks.push(message_check(&burst, &mut found.notes));
        found.message = Some(burst.into_message(self.stream.rate()));
        found
    }

    fn lengths(
        &self,
        found: &mut Measurement,
        burst: &Burst,
        figures: [Figure; 2],
        [start_s, end_s]: [Option<Estimate>; 2],
    ) {
        // Audio is late by its filters.
        let first_bit_s = Estimate::new(
            burst.first_bit_s,
            if burst.carrier.is_some() { 1e-4 } else { 3e-4 },
        );
        let bits = if burst.bit_count > SHORT_BITS {
            LONG_BITS
        } else {
            SHORT_BITS
        };
        let nominal_s = [0, bits].map(|bits| burst::CARRIER_S + bits as f64 / burst::BIT_RATE);
        let ends_s = [Some(first_bit_s), end_s];
        for ((figure, nominal_s), end_s) in figures.into_iter().zip(nominal_s).zip(ends_s) {
            let length_s = start_s
                .zip(end_s)
                .map(|(start_s, end_s)| end_s.minus(start_s));
            let length_ms = length_s.map(|it| self.options.clock.duration(it).times(1e3));
            let limit = Limit::around(1e3 * nominal_s, 10.0 * nominal_s);
            found
                .checks
                .push(figure.check_if_measured(length_ms, limit, TIMING));
        }
    }

    fn measure_iq(&self, found: &mut Measurement, phase: &Phase, carrier: Carrier, tuning: Tuning) {
        let (burst, edges_s) = (phase.burst, envelope::edges_s(phase));
        self.lengths(found, burst, [f::CARRIER_LENGTH, f::BURST_LENGTH], edges_s);
        if edges_s.contains(&None) {
            found
                .notes
                .push("The start or the end of the burst was not heard.");
        }
        let start_s = edges_s[0].map_or(phase.baseband.start_s, |it| it.value);
        let [rest_hz, imbalance] = phase.carrier(burst.first_bit_s - start_s);
        let offset_hz = rest_hz.minus(Estimate::exact(-carrier.offset_hz));
        self.frequency(found, tuning, offset_hz);

        let deviation = phase.deviation_rad;
        let peaks = [-1.0, 1.0].map(|sign| deviation.minus(imbalance.times(sign)));
        let limit = Limit::around(burst::DEVIATION_RAD, 0.1);
        for (figure, value) in [
            (f::DEVIATION, deviation),
            (f::ADVANCE, peaks[0]),
            (f::RETARD, peaks[1]),
        ] {
            found.checks.push(figure.check(value, limit, MODULATION));
        }
        let [rise, fall] = [1.0, -1.0].map(|direction| phase.edge(direction));
        for (figure, edge) in [(f::RISE_TIME, &rise), (f::FALL_TIME, &fall)] {
            let length_us = edge.as_ref().map(|it| it.length_s.times(1e6));
            let limit = Limit::around(150.0, 100.0);
            found
                .checks
                .push(figure.check_if_measured(length_us, limit, MODULATION));
        }
        let wider_s = rise
            .zip(fall)
            .map(|(rise, fall)| fall.middle_s.minus(rise.middle_s));
        let symmetry = wider_s.map(|it| it.times(2.0 * burst.bit_rate * it.value.signum()));
        (found.checks).push(f::SYMMETRY.check_if_measured(
            symmetry,
            Limit::at_most(0.05),
            MODULATION,
        ));
        if burst.is_inverted {
            let detail = "a 1 begins with a phase lag";
            found
                .checks
                .push(Check::finding("phase sense", Verdict::Inconclusive, detail));
            found.notes.push("The phase is upside down. Either the capture has I and Q swapped, which also mirrors the frequency, or the beacon is faulty.");
        }
        found
            .readings
            .push(f::CARRIER_TO_NOISE.reading(Estimate::new(carrier.cn0_dbhz, 2.0)));
        let by_amplitude = [f::CARRIER_LENGTH, f::BURST_LENGTH];
        let by_phase = [
            f::DEVIATION,
            f::ADVANCE,
            f::RETARD,
            f::RISE_TIME,
            f::FALL_TIME,
        ];
        self.clipping
            .excuse(found, &[&by_amplitude[..], &by_phase].concat());
        if carrier.cn0_dbhz < 56.0 && found.verdict() == Verdict::Inconclusive {
            found.notes.push("The signal is weak for measuring. Bring the beacon nearer, or raise the SDR's gain.");
        }
    }

    fn frequency(&self, found: &mut Measurement, tuning: Tuning, offset_hz: Estimate) {
        let options = self.options.rf;
        let channel = |hz: f64| match tuning.frequency_hz() {
            Some(tuned_hz) if options.is_channel_stated => (FREQUENCY_ERROR, tuned_hz),
            _ => (f::NEAREST_FREQUENCY_ERROR, nearest_hz(hz)),
        };
        judge_frequency(found, (tuning, options), offset_hz, TOLERANCE_HZ, channel);
        if !options.is_channel_stated && tuning.frequency_hz().is_some() {
            let has_passed = (found.checks.last()).is_some_and(|it| it.verdict == Verdict::Pass);
            let is_open = |it| has_passed && it == f::NEAREST_FREQUENCY_ERROR;
            found.excuse(is_open, CHANNEL_ASSUMED);
        }
        let has_aged =
            |it: &Check| it.verdict == Verdict::Fail && it.value().abs() < FIVE_YEAR_TOLERANCE_HZ;
        if found.checks.last().is_some_and(has_aged) {
            found.notes.push("T.001 lets a beacon drift 5 kHz in five years (on 406.028 MHz, 2 kHz upward), but 80.209 allows only 5 ppm.");
        }
    }
}

/// A receiver is quieted for as long as there is any carrier, so each ramp of the power adds to a length.
fn allow_for_ramps(found: &mut Measurement) {
    for check in &mut found.checks {
        let ramps = match check.figure {
            it if it == f::QUIET_CARRIER_LENGTH => 1.0,
            it if it == f::QUIET_BURST_LENGTH => 2.0,
            _ => continue,
        };
        let excess_ms = (check.estimate.zip(check.limit.max))
            .map(|(length, most)| length.value - length.uncertainty - most);
        if excess_ms.is_some_and(|it| (0.0..ramps * RAMP_MS).contains(&it)) {
            check.verdict = Verdict::Inconclusive;
        }
    }
}

/// A burst that was not read whole, or that had a bit wrong though it was strong, doesn't pass.
fn message_check(burst: &Burst, notes: &mut Vec<&'static str>) -> Check {
    let (verdict, detail) = match burst.is_good() {
        false => (Verdict::Inconclusive, burst.status()),
        true if burst.snr_db > 13.0 && !burst.corrected.is_empty() => {
            notes.push("A bit was plainly wrong, and was corrected. If that happens again, the beacon sends it so.");
            (Verdict::Inconclusive, "corrected")
        }
        true => (Verdict::Pass, "good"),
    };
    Check {
        expected: "its codes hold".into(),
        clause: "T.001 Annex B",
        ..Check::finding("message", verdict, detail)
    }
}
