//! The virtual transmitter, heard through its IQ by the meter that a real SDR feeds.

use num_complex::Complex32;

use super::bench::Halt;
use crate::dsp::Losses;
use crate::dsp::iq::{Coverage, Mode, Tuning, WIDE_RATE_HZ};
use crate::signals::Measurement;
use crate::signals::rf::{
    Program, RfCalibration, RfMeter, RfOptions, TransmitterFault, VirtualTransmitter,
};

/// Enough for MF/HF's mask. A timer needs only the carrier, so its minutes pass quickly.
const NARROW_RATE_HZ: f64 = 12_000.0;
const TIMER_RATE_HZ: f64 = 3000.0;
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
