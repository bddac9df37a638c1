//! An open SDR: a thread that only takes its bytes, and the tuner that makes them a channel.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use num_complex::Complex32;

use super::choice::{Sdr, Source};
use super::link::{Link, Opened};
use super::{tcp, usb, virtual_link};
use crate::dsp::iq::{self, Channel, Tuner, Tuning};
use crate::dsp::rate::SampleRate;
use crate::io::iq::Format;
use crate::io::settings::VIRTUAL_DONGLE;
use crate::io::sound::{Capture, Frames, Radio, SoundError};

/// Of 256 KiB at most. With these waiting the link is not read, and the clock shows any loss.
const MOST_WAITING_READS: usize = 256;
/// No block is longer, which bounds what waits for a slow listener.
const LONGEST_BLOCK_S: f64 = 0.064;
/// After so long without a byte, the link is opened afresh.
const LONGEST_SILENCE: Duration = Duration::from_secs(3);

type Arrival = Result<(Vec<u8>, Instant), String>;

struct SdrCapture {
    source: Source,
    dongle: Arc<str>,
    /// `None` only while it is dropped.
    arrivals: Option<(Receiver<Arrival>, JoinHandle<()>)>,
    is_closing: Arc<AtomicBool>,
    /// Told once the bytes before it have been read.
    failure: Option<String>,
    waiting: Vec<u8>,
    last_arrival: Instant,
    /// Those that the tuner has taken since its last block.
    taken: Vec<u8>,
    samples: Vec<Complex32>,
    rate_hz: f64,
    tuner: Tuner,
    radio: Option<Radio>,
}

/// With no channel stated, it is tuned to the first of `channels`.
pub fn open(sdr: &Sdr, channels: &[Channel]) -> Result<Box<dyn Capture>, SoundError> {
    let wanted = sdr.tuning(channels)?;
    let opened = match &sdr.source {
        Source::Usb(index) => usb::open(*index, sdr, wanted.coverage),
        Source::Tcp { host, port } => tcp::open(&format!("{host}:{port}"), sdr, wanted.coverage),
        Source::Virtual(fault) => Ok(virtual_link::open(*fault, wanted.coverage)),
    };
    let Opened { link, coverage } = opened.map_err(|problem| sdr.source.error(problem))?;
    let channel = wanted.frequency_hz().zip(coverage.center_hz);
    let tuning = Tuning {
        coverage,
        offset_hz: channel.map_or(wanted.offset_hz, |(hz, center_hz)| hz - center_hz),
        mode: wanted.mode,
    };
    let (sender, arrivals) = mpsc::sync_channel(MOST_WAITING_READS);
    let is_closing = Arc::<AtomicBool>::default();
    let closing = Arc::clone(&is_closing);
    let thread = thread::spawn(move || take_bytes(link, &sender, &closing));
    Ok(Box::new(SdrCapture {
        source: sdr.source.clone(),
        dongle: dongle_name(sdr).into(),
        arrivals: Some((arrivals, thread)),
        is_closing,
        failure: None,
        waiting: Vec::new(),
        last_arrival: Instant::now(),
        taken: Vec::new(),
        samples: Vec::new(),
        rate_hz: coverage.rate_hz,
        tuner: Tuner::new(tuning).with_wide(),
        radio: None,
    }))
}

/// A correction in the driver leaves another error to calibrate, so it is part of the name.
fn dongle_name(sdr: &Sdr) -> String {
    let name = match &sdr.source {
        Source::Usb(index) => match usb::dongles().get(*index) {
            Some(serial) if !serial.is_empty() => format!("usb:{serial}"),
            _ => sdr.source.to_string(),
        },
        Source::Tcp { .. } => sdr.source.to_string(),
        Source::Virtual(_) => return VIRTUAL_DONGLE.into(),
    };
    match sdr.ppm {
        Some(ppm) => format!("{name},ppm={ppm}"),
        None => name,
    }
}

fn take_bytes(mut link: Box<dyn Link>, arrivals: &SyncSender<Arrival>, is_closing: &AtomicBool) {
    let mut silent_since = Instant::now();
    while !is_closing.load(Relaxed) {
        let arrival = match link.read() {
            Ok(bytes) if !bytes.is_empty() => Ok((bytes, link.read_at())),
            Ok(_) if silent_since.elapsed() < LONGEST_SILENCE => continue,
            Ok(_) => Err("has stopped giving samples; check that its dongle is plugged in".into()),
            Err(problem) => Err(problem),
        };
        let is_last = arrival.is_err();
        if arrivals.send(arrival).is_err() || is_last {
            return;
        }
        silent_since = Instant::now();
    }
}

impl SdrCapture {
    fn gather(&mut self, wanted_bytes: usize) {
        while self.waiting.len() < wanted_bytes
            && let Some(Ok(arrival)) = self.arrivals.as_ref().map(|it| it.0.try_recv())
        {
            match arrival {
                Ok((bytes, at)) => {
                    self.waiting.extend_from_slice(&bytes);
                    self.last_arrival = at;
                }
                Err(problem) => self.failure = Some(problem),
            }
        }
    }
}

impl Capture for SdrCapture {
    fn rate(&self) -> SampleRate {
        iq::RATE
    }

    fn read(&mut self) -> Result<Option<Frames>, SoundError> {
        let most_bytes = 2 * (LONGEST_BLOCK_S * self.rate_hz) as usize;
        self.gather(most_bytes);
        let bytes = &self.waiting[..most_bytes.min(self.waiting.len() & !1)];
        if bytes.is_empty() {
            let failure = self.failure.as_ref();
            return failure.map_or(Ok(None), |problem| Err(self.source.error(problem)));
        }
        let unread_s = ((self.waiting.len() - bytes.len()) / 2) as f64 / self.rate_hz;
        let age_s = self.last_arrival.elapsed().as_secs_f64() + unread_s;
        let clipped = Format::Cu8.decode(bytes, &mut self.samples).clipped;
        let channel = self.tuner.push(&self.samples, clipped);
        let is_stuck = bytes[2..] == bytes[..bytes.len() - 2];
        self.taken.extend_from_slice(bytes);
        self.waiting.drain(..2 * self.samples.len());
        if channel.audio.is_empty() {
            return Ok(None);
        }
        // A converter that stands still must not pass for one that hears hiss.
        let audio = match is_stuck {
            true => vec![0.0; channel.audio.len()],
            false => channel.audio.clone(),
        };
        self.radio = Some(Radio {
            channel,
            captured: std::mem::take(&mut self.taken),
            dongle: Arc::clone(&self.dongle),
            age_s,
        });
        Ok(Some(Frames {
            channels: vec![audio],
            follows_loss: false,
        }))
    }

    fn take_radio(&mut self) -> Option<Radio> {
        self.radio.take()
    }
}

/// Waits for the thread, so that whoever opens the SDR next finds it free.
impl Drop for SdrCapture {
    fn drop(&mut self) {
        self.is_closing.store(true, Relaxed);
        if let Some((arrivals, thread)) = self.arrivals.take() {
            drop(arrivals);
            let _ = thread.join();
        }
    }
}
