//! The virtual transmitter, heard as through a dongle: in real time, and in eight bits.

use std::thread;
use std::time::{Duration, Instant};

use num_complex::Complex32;

use super::link::{Link, Opened};
use crate::dsp::iq::Coverage;
use crate::signals::dsc::Dsc;
use crate::signals::rf::{TransmitterFault, VirtualTransmitter};

const BLOCK: Duration = Duration::from_millis(20);

struct VirtualLink {
    transmitter: VirtualTransmitter,
    samples: Vec<Complex32>,
    due: Instant,
}

/// It is on channel 70, wherever the receiver is tuned.
pub fn open(fault: Option<TransmitterFault>, coverage: Coverage) -> Opened {
    let channel_hz = Dsc::on(None).channels()[0].hz;
    let link = Box::new(VirtualLink {
        transmitter: VirtualTransmitter::new(coverage, channel_hz, fault),
        samples: vec![Complex32::ZERO; (BLOCK.as_secs_f64() * coverage.rate_hz) as usize],
        due: Instant::now(),
    });
    Opened { link, coverage }
}

impl Link for VirtualLink {
    fn read(&mut self) -> Result<Vec<u8>, String> {
        self.due += BLOCK;
        self.transmitter.fill(&mut self.samples);
        let mut bytes = Vec::with_capacity(2 * self.samples.len());
        for sample in &self.samples {
            bytes.push((127.5 * sample.re + 128.0) as u8);
            bytes.push((127.5 * sample.im + 128.0) as u8);
        }
        thread::sleep(self.due.saturating_duration_since(Instant::now()));
        Ok(bytes)
    }

    /// A busy computer only makes it late: it loses nothing.
    fn read_at(&self) -> Instant {
        self.due
    }
}
