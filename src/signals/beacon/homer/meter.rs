//! Finds each train of sweeps in a stream, and holds its figures to their limits.

use std::collections::VecDeque;

use num_complex::Complex32;

use super::carrier;
use super::tracker::Tracker;
use super::train::Train;
use crate::check::{Check, Limit, Verdict};
use crate::dsp::iq::{PASS_HZ, RATE, Tuning};
use crate::dsp::{Estimate, Stream};
use crate::signals::beacon::figures as f;
use crate::signals::beacon::measure::{Clipping, judge_frequency};
use crate::signals::beacon::receiver::Baseband;
use crate::signals::measurement::{MeasuredKind, Measurement, Options};
use crate::signals::signal::{Meter, Step};

const KIND: MeasuredKind = MeasuredKind {
    name: f::HOMER,
    title: "Homing signal",
    band: None,
    markers: &[("Lowest", 300.0), ("Highest", 1600.0)],
    max_gap_s: 0.05,
};
pub const HOMING_HZ: f64 = 121.5e6;
const TOLERANCE: f64 = 50e-6;
const ICAO: &str = "ICAO Annex 10";
/// So much IQ is kept, and so much at the end of a train is measured.
const KEPT_S: f64 = 3.5;
const MEASURED_S: f64 = 1.3;

pub struct HomerMeter {
    stream: Stream,
    options: Options,
    tracker: Tracker,
    clipping: Clipping,
    iq: VecDeque<Complex32>,
}

impl Meter for HomerMeter {
    fn advance(&mut self, step: Step) -> Vec<Measurement> {
        let trains = match step.samples.iq() {
            _ if step.is_end => self.tracker.finish(),
            Some(block) => {
                self.clipping.note(block, step.history.end_s());
                self.iq.extend(&block.narrow);
                (self.iq).drain(..self.iq.len().saturating_sub(RATE.samples(KEPT_S)));
                let envelope = block.narrow.iter().map(|z| z.norm_sqr().sqrt());
                self.tracker.push(envelope)
            }
            None => self.tracker.push(step.samples.audio().iter().copied()),
        };
        let end_s = step.history.end_s();
        trains.iter().map(|it| self.measure(it, end_s)).collect()
    }
}

impl HomerMeter {
    pub fn new(stream: Stream, options: Options) -> Self {
        Self {
            stream,
            options,
            tracker: Tracker::new(stream.rate()),
            clipping: Clipping::default(),
            iq: VecDeque::new(),
        }
    }

    fn measure(&self, train: &Train, now_s: f64) -> Measurement {
        let mut found = Measurement::new(KIND, train.start_s(), train.end_s());
        let clock = self.options.clock;
        let [from, to] = train.ends_hz().map(|it| clock.frequency(it));
        let is_down = to.value < from.value;
        let (top, bottom) = if is_down { (from, to) } else { (to, from) };
        let rate = train.sweeps_per_s().map(|it| clock.frequency(it));
        found.checks.extend([
            f::SWEEP_RATE.check_if_measured(rate, Limit::between(2.0, 4.0), ICAO),
            f::SWEEP_RANGE.check(top.minus(bottom), Limit::at_least(700.0), ICAO),
            f::SWEEP_TOP.check(top, Limit::at_most(1600.0), ICAO),
            f::SWEEP_BOTTOM.check(bottom, Limit::at_least(300.0), ICAO),
        ]);
        let slope = rate.map(|it| to.minus(from).times(it.value));
        found
            .readings
            .extend(slope.map(|it| f::SWEEP_SLOPE.reading(it)));
        found.notes.push(match is_down {
            true => "It sweeps downward. The sweep's limits are those for an ELT.",
            false => "It sweeps upward, which an EPIRB may and an ELT may not. The sweep's limits are those for an ELT.",
        });
        match self.stream.tuning() {
            Some(tuning) => self.measure_iq(&mut found, train, tuning, now_s),
            None => found.notes.push("Frequency and modulation need IQ."),
        }
        found
    }

    fn measure_iq(&self, found: &mut Measurement, train: &Train, tuning: Tuning, now_s: f64) {
        let first_s = now_s - RATE.seconds(self.iq.len() as u64);
        let start_s = train.start_s().max(train.end_s() - MEASURED_S).max(first_s);
        let [skipped, end] = [start_s, train.end_s()].map(|it| RATE.samples(it - first_s));
        let baseband = Baseband {
            samples: self.iq.iter().take(end).skip(skipped).copied().collect(),
            rate_hz: RATE.hz().into(),
            start_s,
            reach_hz: PASS_HZ,
        };
        let Some(carrier) = carrier::carrier(&baseband) else {
            return;
        };
        let is_doubled = tuning.frequency_hz().is_some_and(|hz| hz > 1.5 * HOMING_HZ);
        let channel_hz = if is_doubled {
            2.0 * HOMING_HZ
        } else {
            HOMING_HZ
        };
        let channel = |_| (f::FREQUENCY_ERROR, channel_hz);
        let receiver = (tuning, self.options.rf);
        judge_frequency(
            found,
            receiver,
            carrier.offset_hz,
            TOLERANCE * channel_hz,
            channel,
        );

        let [from, to] = train.ends_hz().map(|it| it.value);
        let seen = carrier::modulation(
            &baseband,
            carrier.offset_hz.value,
            &train.0,
            from.midpoint(to),
        );
        let [factor, duty]: [Option<Estimate>; 2] = [
            seen.as_ref().map(|it| it.factor),
            seen.map(|it| it.duty_percent),
        ];
        let factor =
            f::MODULATION_FACTOR.check_if_measured(factor, Limit::at_least(0.85), "unverified");
        let duty =
            f::DUTY.check_if_measured(duty, Limit::between(33.0, 55.0), "ICAO; 55 % unverified");
        let is_duty_high = duty.value() > 55.0;
        let checks = [
            f::CARRIER_SHARE.check(carrier.percent, Limit::at_least(30.0), "80.1061(b)"),
            unverified(factor, true, &mut found.notes),
            unverified(duty, is_duty_high, &mut found.notes),
        ];
        found.checks.extend(checks);
        (self.clipping).excuse(found, &[f::CARRIER_SHARE, f::MODULATION_FACTOR, f::DUTY]);
    }
}

/// A limit that was not checked against its source fails nothing.
fn unverified(check: Check, is_at_stake: bool, notes: &mut Vec<&'static str>) -> Check {
    const NOTE: &str = "A figure is outside a limit that was not verified at its source, so it is left open. See the beacon's own specification.";
    if !is_at_stake || check.verdict != Verdict::Fail {
        return check;
    }
    notes.extend((!notes.contains(&NOTE)).then_some(NOTE));
    check.undetermined()
}
