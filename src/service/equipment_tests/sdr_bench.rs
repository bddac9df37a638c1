//! The SDR of a guided test, measuring the channels on which a step has the radio keyed.
//!
//! It tunes within the capture by itself, so the input stays on DSC's channel for the other steps.

use std::collections::VecDeque;

use num_complex::Complex32;

use crate::dsp::iq::{Mode, Tuner, Tuning};
use crate::dsp::{Samples, Stream};
use crate::io::iq::{Format, in_words};
use crate::io::settings::{Settings, VIRTUAL_DONGLE};
use crate::io::sound::Radio;
use crate::service::sound::{LiveInput, Stop, Tap};
use crate::signals::rf::{CHANNEL_70_HZ, Program, RfOptions};
use crate::signals::{Analyzer, Measurement, Options};
use crate::survey::guided::Halt;

/// So that the silence before the radio is keyed has been heard.
const SILENCE_S: f64 = 0.2;

pub struct SdrBench {
    input: LiveInput,
    /// A calibration in them stands before the one that is kept for the dongle.
    options: RfOptions,
    settings: Settings,
    listening: Option<Listening>,
}

struct Listening {
    tap: Tap,
    program: Program,
    /// Made when the first samples tell what the capture holds.
    channels: Option<Vec<(Tuner, Analyzer)>>,
    samples: Vec<Complex32>,
    found: VecDeque<Measurement>,
    time_s: f64,
}

impl SdrBench {
    pub fn new(input: LiveInput, options: RfOptions, settings: Settings) -> Self {
        Self {
            input,
            options,
            settings,
            listening: None,
        }
    }

    /// Returns once samples come.
    pub(super) fn start(&mut self, program: Program, stop: &Stop) -> Result<(), Halt> {
        self.listening = Some(Listening {
            tap: self.input.tap(),
            program,
            channels: None,
            samples: Vec::new(),
            found: VecDeque::new(),
            time_s: 0.0,
        });
        self.hear_until(SILENCE_S, stop)
    }

    pub(super) fn next(&mut self, until_s: f64, stop: &Stop) -> Result<Option<Measurement>, Halt> {
        self.hear_until(until_s, stop)?;
        let Some(listening) = &mut self.listening else {
            return Ok(None);
        };
        if listening.found.is_empty() {
            let channels = listening.channels.take().into_iter().flatten();
            (listening.found).extend(channels.flat_map(|(_, analyzer)| analyzer.finish()));
        }
        Ok(listening.found.pop_front())
    }

    /// Or until a transmission has been measured.
    fn hear_until(&mut self, until_s: f64, stop: &Stop) -> Result<(), Halt> {
        let Some(listening) = &mut self.listening else {
            return Ok(());
        };
        while listening.found.is_empty() && listening.time_s < until_s {
            if stop.is_set() {
                return Err(Halt::Stopped);
            }
            let block = (listening.tap.next_block()).map_err(|it| Halt::Broken(it.to_string()))?;
            let Some(block) = block else { continue };
            listening.time_s += block.clip.seconds() + block.lost_s.unwrap_or(0.0);
            let Some(radio) = &block.radio else { continue };
            if listening.channels.is_none() {
                let kept = self.settings.rf_calibration(&radio.dongle);
                let options = RfOptions {
                    calibration: self.options.calibration.or(kept),
                    ..listening.program.judged_by(self.options)
                };
                let tunings = tunings(radio, listening.program)?.into_iter();
                listening.channels = Some(tunings.map(|it| channel(it, options)).collect());
            }
            listening.take(radio, block.lost_s.is_some());
        }
        Ok(())
    }
}

impl Listening {
    fn take(&mut self, radio: &Radio, follows_loss: bool) {
        let clipped = Format::Cu8
            .decode(&radio.captured, &mut self.samples)
            .clipped;
        for (tuner, analyzer) in self.channels.iter_mut().flatten() {
            if follows_loss {
                analyzer.samples_lost();
            }
            let block = tuner.push(&self.samples, clipped);
            self.found.extend(analyzer.push(Samples::Iq(&block)));
        }
    }
}

fn channel(tuning: Tuning, rf: RfOptions) -> (Tuner, Analyzer) {
    let analyzer = Analyzer::of_signals(&[], Stream::Iq(tuning), Options::default());
    (Tuner::new(tuning).with_wide(), analyzer.with_rf(rf))
}

/// No radio sends speech on channel 70, so from there the step's own channel is listened to as well.
fn tunings(radio: &Radio, program: Program) -> Result<Vec<Tuning>, Halt> {
    if &*radio.dongle == VIRTUAL_DONGLE {
        let why = "the virtual transmitter is not the radio under test; rehearse instead";
        return Err(Halt::Broken(why.into()));
    }
    let tuned = radio.channel.tuning;
    if tuned.frequency_hz() != Some(CHANNEL_70_HZ) || program == Program::Calls {
        return Ok(vec![tuned]);
    }
    let own = tuned.coverage.tuned_to(program.vhf_channel_hz(), Mode::Fm);
    let own = own.ok_or_else(|| {
        let hz = in_words(program.vhf_channel_hz());
        Halt::Broken(format!(
            "the SDR's capture doesn't hold {hz}; tune it there for this step"
        ))
    })?;
    Ok([own]
        .into_iter()
        .chain(program.timer().is_none().then_some(tuned))
        .collect())
}
