//! The streaming receiver. docs/navtex.md walks through its stages in signal order.
//!
//! A spectrum finds two tones. A cyclic statistic finds their bit clock, and the code's redundancy
//! finds the words. Mode B is then tracked slot by slot, each matched against every waveform that
//! seven bits can have. Mode A is followed burst by burst. It reads one signal at a time.

mod acquisition;
mod arq;
mod arq_bursts;
mod arq_link;
mod assembler;
mod channel;
mod clock;
mod fec;
mod likelihood;
mod printer;
mod search;
mod slot;
mod timebase;
mod track;
mod waveforms;
mod window;

use std::ops::Range;

use super::heard::Heard;
use crate::dsp::fsk::{Baseband, FrontEnd, FskFormat, PassBand};
use crate::dsp::rate::SampleRate;
use acquisition::Lock;
use arq::ArqReader;
use fec::FecReader;
use search::ToneSearch;
use timebase::Timebase;
use window::Window;

const FORMAT: FskFormat = FskFormat::NARROW_BAND;
/// The filters reach this far past what they read.
const REACH_BITS: f64 = 6.0;
/// The shortest and the longest stretch in which a lock is looked for.
const WINDOW_BITS: Range<f64> = 120.0..1000.0;
/// A weak signal may have been there this long before the spectrum shows it.
const UNSEEN_BITS: f64 = 300.0;
const MIN_TRY_INTERVAL_BITS: f64 = 45.0;
/// At the end of the stream, the last window may hold this many slips.
const LAST_TRIES: usize = 3;

/// Finds and reads direct printing in a stream of mono samples, with full scale at ±1.
///
/// The messages don't depend on how the stream is cut into pushes.
pub struct Receiver {
    front_end: FrontEnd,
    pass_band: PassBand,
    baseband: Baseband,
    timebase: Timebase,
    search: ToneSearch,
    reader: Option<Reader>,
    /// Nothing before this is worth another look.
    settled_bit: f64,
    next_try_bit: f64,
    heard: Vec<Heard>,
}

enum Reader {
    Fec(Box<FecReader>),
    Arq(Box<ArqReader>),
}

impl Receiver {
    pub fn new(rate: SampleRate) -> Self {
        Self::joining_at(rate, 0)
    }

    /// For a stream that is joined at this sample.
    pub fn joining_at(rate: SampleRate, first_sample: u64) -> Self {
        let front_end = FrontEnd::new(rate);
        Self {
            pass_band: front_end.pass_band(FORMAT),
            baseband: Baseband::new(FORMAT),
            timebase: Timebase::new(front_end.scale(), first_sample),
            search: ToneSearch::new(),
            front_end,
            reader: None,
            settled_bit: 0.0,
            next_try_bit: 0.0,
            heard: Vec::new(),
        }
    }

    /// Reads a whole recording.
    pub fn decode(rate: SampleRate, samples: &[f32]) -> Vec<Heard> {
        let mut receiver = Self::new(rate);
        let mut heard = receiver.push(samples);
        heard.extend(receiver.finish());
        heard
    }

    /// Takes the next samples, and returns the messages that they complete.
    pub fn push(&mut self, mut samples: &[f32]) -> Vec<Heard> {
        while self.front_end.fill(&mut samples) {
            let block = self.front_end.filtered(&self.pass_band);
            self.baseband.extend(block);
            self.search.push(block);
            let now_bit = self.baseband.end_bit() - REACH_BITS;
            if self.read_until(now_bit) {
                self.close();
            }
            if now_bit >= self.next_try_bit {
                self.try_to_lock(now_bit);
            }
            (self.baseband).forget_before(now_bit - WINDOW_BITS.end - 100.0);
        }
        std::mem::take(&mut self.heard)
    }

    /// The message that is coming in, as far as it has been read.
    pub fn arriving(&self) -> Option<Heard> {
        match self.reader.as_ref()? {
            Reader::Fec(reader) => reader.arriving(),
            Reader::Arq(reader) => reader.arriving(),
        }
    }

    /// Ends the stream, and returns the messages still open.
    pub fn finish(&mut self) -> Vec<Heard> {
        let last_sample = self.timebase.first_sample + self.front_end.samples_taken();
        // Mode A looks a cycle past each block.
        let mut heard = self.push(&vec![0.0; 6 * self.front_end.flush_samples()]);
        let now_bit = self.baseband.end_bit() - REACH_BITS;
        for _ in 0..LAST_TRIES {
            self.try_to_lock(now_bit);
            self.read_until(now_bit);
        }
        self.close();
        heard.append(&mut self.heard);
        for message in &mut heard {
            message.end_sample = message.end_sample.min(last_sample);
        }
        heard
    }

    /// Returns whether the signal has been gone too long to wait for.
    fn read_until(&mut self, now_bit: f64) -> bool {
        match &mut self.reader {
            Some(Reader::Fec(it)) => it.read_until(&self.baseband, now_bit, &mut self.heard),
            Some(Reader::Arq(it)) => it.read_until(&self.baseband, now_bit, &mut self.heard),
            None => false,
        }
    }

    /// Where the signal was last read well, unless it still is.
    fn doubt_from_bit(&self) -> Option<f64> {
        match &self.reader {
            Some(Reader::Fec(it)) => it.doubt_from_bit(),
            Some(Reader::Arq(it)) => it.doubt_from_bit(),
            None => Some(self.settled_bit),
        }
    }

    fn try_to_lock(&mut self, now_bit: f64) {
        let Some(from_bit) = self.doubt_from_bit() else {
            return;
        };
        let bits = (from_bit.max(self.settled_bit)).max(now_bit - WINDOW_BITS.end)..now_bit;
        if bits.end - bits.start < WINDOW_BITS.start {
            return;
        }
        self.next_try_bit = now_bit + MIN_TRY_INTERVAL_BITS;
        let centers = self.search.centers_cycles();
        if centers.is_empty() {
            self.settled_bit = self.settled_bit.max(now_bit - UNSEEN_BITS);
        } else if !centers
            .into_iter()
            .any(|center| self.lock(bits.clone(), center))
        {
            // A signal of another kind may go on for hours, so the longer windows are tried less often.
            self.next_try_bit = self
                .next_try_bit
                .max(now_bit + (bits.end - bits.start) / 4.0);
        }
    }

    fn lock(&mut self, bits: Range<f64>, center_cycles: f64) -> bool {
        let window = Window::new(&self.baseband, bits, center_cycles);
        let known = match &self.reader {
            Some(Reader::Fec(reader)) => reader.bit_length_near(center_cycles),
            _ => None,
        };
        let reader = if let Some(lock) = Lock::find(&window, known) {
            if let Some(Reader::Fec(reader)) = &mut self.reader
                && known.is_some()
            {
                reader.relock(&self.baseband, &lock, &mut self.heard);
                return true;
            }
            Reader::Fec(FecReader::new(&self.baseband, &lock, self.timebase).into())
        } else if known.is_none()
            && let Some(reader) = ArqReader::find(&window, self.timebase)
        {
            // A link that is open finds its own blocks again.
            if matches!(&self.reader, Some(Reader::Arq(open)) if open.is_like(&reader)) {
                return true;
            }
            Reader::Arq(reader.into())
        } else {
            return false;
        };
        self.close();
        self.reader = Some(reader);
        true
    }

    fn close(&mut self) {
        let read_bit = match self.reader.take() {
            Some(Reader::Fec(reader)) => reader.close(&mut self.heard),
            Some(Reader::Arq(reader)) => reader.close(&mut self.heard),
            None => return,
        };
        self.settled_bit = self.settled_bit.max(read_bit);
    }
}
