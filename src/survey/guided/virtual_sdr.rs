//! Virtual equipment, heard through its IQ by the meters that a real SDR feeds.

use num_complex::Complex32;

use super::bench::Halt;
use crate::dsp::iq::{Channel, Coverage, Mode, Tuner, Tuning, WIDE_RATE_HZ};
use crate::dsp::{Losses, Samples, Stream};
use crate::signals::rf::{
    Program, RfCalibration, RfMeter, RfOptions, TransmitterFault, VirtualTransmitter,
};
use crate::signals::{Analyzer, Measurement, Options, Signal};

/// Enough for MF/HF's mask. A timer needs only the carrier, so its minutes pass quickly.
const NARROW_RATE_HZ: f64 = 12_000.0;
const TIMER_RATE_HZ: f64 = 3000.0;
/// A receiver takes what is at a capture's very center for the SDR's own spike.
const CENTER_OFF_HZ: f64 = 20e3;
const BLOCK_S: f64 = 0.1;

pub struct VirtualSdr {
    transmitter: VirtualTransmitter,
    meter: RfMeter,
    block: Vec<Complex32>,
    time_s: f64,
}

impl VirtualSdr {
    pub fn new(channel_hz: f64, fault: Option<TransmitterFault>, program: Program) -> Self {
        let mode = Mode::usual_at(channel_hz, &[]);
        let coverage = Coverage {
            rate_hz: match (program.timer(), mode) {
                (Some(_), _) => TIMER_RATE_HZ,
                (None, Mode::Fm) => WIDE_RATE_HZ,
                (None, _) => NARROW_RATE_HZ,
            },
            center_hz: Some(channel_hz),
        };
        let tuning = Tuning {
            coverage,
            offset_hz: 0.0,
            mode,
        };
        let options = RfOptions {
            calibration: Some(RfCalibration::EXACT),
            ..RfOptions::default()
        };
        Self {
            transmitter: VirtualTransmitter::new(coverage, channel_hz, fault).running(program),
            meter: RfMeter::untuned(tuning, program.judged_by(options)),
            block: vec![Complex32::ZERO; (BLOCK_S * coverage.rate_hz) as usize],
            time_s: 0.0,
        }
    }

    /// As [`super::bench::Bench::next_rf`].
    pub fn next(
        &mut self,
        until_s: f64,
        is_stopped: &dyn Fn() -> bool,
    ) -> Result<Option<Measurement>, Halt> {
        let losses = Losses::default();
        while self.time_s < until_s {
            if is_stopped() {
                return Err(Halt::Stopped);
            }
            self.time_s += BLOCK_S;
            self.transmitter.fill(&mut self.block);
            if let Some(found) = self.meter.push(&self.block, false, &losses).pop() {
                return Ok(Some(found));
            }
        }
        Ok(self.meter.finish(&losses))
    }
}

/// The signals in one short transmission, which `radiate` makes for an SDR on this channel.
pub fn measure(
    signals: &[&dyn Signal],
    channel: Channel,
    radiate: impl FnOnce(Coverage) -> Vec<Complex32>,
) -> Vec<Measurement> {
    let coverage = Coverage {
        rate_hz: WIDE_RATE_HZ,
        center_hz: Some(channel.hz + CENTER_OFF_HZ),
    };
    let tuning = Tuning {
        coverage,
        offset_hz: -CENTER_OFF_HZ,
        mode: channel.mode,
    };
    let mut options = Options::default();
    options.rf.calibration = Some(RfCalibration::EXACT);
    let mut analyzer = Analyzer::of_signals(signals, Stream::Iq(tuning), options);
    let (mut tuner, mut found) = (Tuner::new(tuning), Vec::new());
    for block in radiate(coverage).chunks((BLOCK_S * coverage.rate_hz) as usize) {
        found.extend(analyzer.push(Samples::Iq(&tuner.push(block, 0))));
    }
    found.extend(analyzer.finish());
    found
}
