//! The input of a guided test whose equipment sends only once: recorded as it comes, and measured.

use std::fs;
use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use crate::dsp::iq::Channel;
use crate::io::sdr::{Sdr, Source};
use crate::io::settings::Settings;
use crate::io::sound::Direction;
use crate::service::sound::{Block, Hardware, LiveInput, LiveRecorder, Stop, Tap};
use crate::signals::rf::RfCalibration;
use crate::signals::{Analyzer, Measurement, Options, Signal, merge_channels};
use crate::survey::guided::{Capture, Halt};

/// So much is heard before the equipment is asked to send.
const LEAD_S: f64 = 0.5;
/// And so much after the wanted signal, for another that the same press sends.
const TAIL_S: f64 = 3.0;
/// An SDR that was last on another band takes a moment to come free.
const RETUNING: Duration = Duration::from_secs(1);
const RETRY_AFTER: Duration = Duration::from_millis(100);

/// Opens nothing until a capture starts.
pub struct Capturing {
    pub hardware: Hardware,
    /// A sound card's id or an SDR's. `None` is the system's default input.
    pub input: Option<String>,
    /// It stands before the one that is kept for the dongle.
    pub calibration: Option<RfCalibration>,
    pub settings: Settings,
    /// The test's own file, beside which its captures are kept.
    pub test_path: Option<PathBuf>,
}

pub(super) struct Recording {
    tap: Tap,
    /// The file, and its name. `None` if it couldn't be written.
    file: Option<(LiveRecorder, String)>,
    /// One for each of the input's channels.
    analyzers: Vec<Analyzer>,
    capture: Capture,
    time_s: f64,
}

impl Capturing {
    pub(super) fn start(
        &self,
        signals: &[&dyn Signal],
        channel: Channel,
        stop: &Stop,
    ) -> Result<Recording, Halt> {
        let id = self.tuned_input(channel)?;
        let card = (self.hardware.find(Direction::Input, id.as_deref())).map_err(broken)?;
        let mut tap = LiveInput::new(&self.hardware, card).tap();
        let tapped = Instant::now();
        let first = loop {
            match next_block(&mut tap, stop) {
                Err(Halt::Broken(_)) if tapped.elapsed() < RETUNING => thread::sleep(RETRY_AFTER),
                block => break block?,
            }
        };
        let (options, calibration) = self.options(&first);
        let analyzer = |_| Analyzer::of_signals(signals, first.stream(), options);
        let mut recording = Recording {
            tap,
            file: self.create_file(&first),
            analyzers: first.samples().iter().map(analyzer).collect(),
            capture: Capture {
                is_iq: first.radio.is_some(),
                calibration: Some(calibration),
                ..Capture::default()
            },
            time_s: 0.0,
        };
        recording.take(&first);
        while recording.time_s < LEAD_S {
            recording.hear(stop)?;
        }
        recording.capture.flaw = None;
        Ok(recording)
    }

    fn tuned_input(&self, channel: Channel) -> Result<Option<String>, Halt> {
        let Some(mut sdr) = self.input.as_deref().and_then(Sdr::from_id) else {
            return Ok(self.input.clone());
        };
        if matches!(sdr.source, Source::Virtual(_)) {
            let why = "the virtual transmitter is not the equipment under test; rehearse instead";
            return Err(Halt::Broken(why.into()));
        }
        (sdr.request.tune_hz, sdr.request.mode) = (Some(channel.hz), Some(channel.mode));
        // A center that the user chose stays, if it holds the channel.
        if sdr.tuning(&[]).is_err() {
            sdr.request.center_hz = None;
        }
        Ok(Some(sdr.id()))
    }

    /// With what they rest on, in words.
    fn options(&self, first: &Block) -> (Options, String) {
        let mut options = Options::default();
        let Some(radio) = &first.radio else {
            return (options, format!("sound card {}", options.clock));
        };
        let kept = self.settings.dongles.get(&*radio.dongle);
        options.rf.calibration = (self.calibration).or(self.settings.rf_calibration(&radio.dongle));
        let words = match (options.rf.calibration, kept) {
            (None, _) => "SDR not calibrated".into(),
            (Some(crystal), Some(kept)) if self.calibration.is_none() => {
                format!("SDR calibrated on {} ({crystal})", kept.date)
            }
            (Some(crystal), _) => format!("SDR's crystal stated as {crystal}"),
        };
        (options, words)
    }

    /// The first free name of the form `NUMBER-capture-1.wav`.
    fn create_file(&self, first: &Block) -> Option<(LiveRecorder, String)> {
        let test_path = self.test_path.as_ref()?;
        let number = test_path.file_stem()?.to_string_lossy();
        let ending = first.radio.as_ref().map_or("wav", |_| "sigmf-data");
        let mut names = (1..).map(|count| format!("{number}-capture-{count}.{ending}"));
        let name = names.find(|name| !test_path.with_file_name(name).exists())?;
        // If this fails, so does the file.
        let _ = fs::create_dir_all(test_path.parent()?);
        let file = LiveRecorder::create(&test_path.with_file_name(&name), first);
        Some((file.inspect_err(log_unkept).ok()?, name))
    }
}

impl Recording {
    /// A signal that has been heard is given even if the input then fails, or the step is stopped.
    pub(super) fn finish(
        mut self,
        wait_s: f64,
        is_wanted: fn(&Measurement) -> bool,
        stop: &Stop,
    ) -> Result<Capture, Halt> {
        let mut until_s = self.time_s + wait_s;
        let mut result = Ok(());
        while self.time_s < until_s && result.is_ok() {
            result = self.hear(stop);
            if self.capture.found.iter().any(is_wanted) {
                until_s = until_s.min(self.time_s + TAIL_S);
            }
        }
        let found = self.analyzers.into_iter().map(Analyzer::finish);
        let mut capture = self.capture;
        capture.found = merge_channels(found.chain([capture.found]));
        capture.file = (self.file)
            .and_then(|(file, name)| file.finish().inspect_err(log_unkept).ok().and(Some(name)));
        match result {
            Err(halt) if !capture.found.iter().any(is_wanted) => Err(halt),
            _ => Ok(capture),
        }
    }

    fn hear(&mut self, stop: &Stop) -> Result<(), Halt> {
        let block = next_block(&mut self.tap, stop)?;
        self.take(&block);
        Ok(())
    }

    fn take(&mut self, block: &Block) {
        (self.file).take_if(|(file, _)| file.push(block).inspect_err(log_unkept).is_err());
        self.time_s += block.clip.seconds() + block.lost_s.unwrap_or(0.0);
        if block
            .radio
            .as_ref()
            .is_some_and(|it| it.channel.clipped > 0)
        {
            let flaw = "the SDR clipped, so lower its gain or move it further off";
            self.capture.flaw = Some(flaw.into());
        }
        if let Some(lost_s) = block.lost_s {
            self.capture.flaw = Some(Block::loss_in_words(lost_s));
        }
        for (analyzer, samples) in self.analyzers.iter_mut().zip(block.samples()) {
            if block.lost_s.is_some() {
                analyzer.samples_lost();
            }
            self.capture.found.extend(analyzer.push(samples));
        }
    }
}

fn next_block(tap: &mut Tap, stop: &Stop) -> Result<Block, Halt> {
    while !stop.is_set() {
        if let Some(block) = tap.next_block().map_err(broken)? {
            return Ok(block);
        }
    }
    Err(Halt::Stopped)
}

fn broken(error: impl ToString) -> Halt {
    tracing::error!("device error: {}", error.to_string());
    Halt::Broken(error.to_string())
}

/// The step goes on, as the equipment may have sent already, and says that nothing was kept.
fn log_unkept(error: &impl ToString) {
    tracing::error!("the capture isn't kept: {}", error.to_string());
}
