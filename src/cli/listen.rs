//! `ch70 listen`.

use std::path::PathBuf;
use std::time::Instant;

use super::decode::{Output, Style};
use super::options::SignalChoice;
use super::play::wiring::saved_settings;
use super::sdr;
use super::status::{Failure, Outcome, complain, tell};
use super::ticker::Ticker;
use crate::io::sound::{Direction, SoundError};
use crate::service::sound::{
    Block, Hardware, HeardMessage, LiveDecoder, LiveInput, LiveRecorder, News, Stop, Tap,
    stop_on_signal,
};
use crate::signals::rf::ATTENUATOR_WARNING;
use crate::signals::{Form, Stamp};

#[derive(clap::Args)]
pub struct Arguments {
    /// The sound input, by its id or name [default: the window's choice, else the system's]
    #[arg(long, value_name = "D")]
    device: Option<String>,
    /// Stop after this long, outages included [default: at Ctrl-C]
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    seconds: Option<f64>,
    #[command(flatten)]
    signal: SignalChoice,
    /// Also record what is heard; - is standard output, and F.sigmf-data takes an SDR's IQ
    #[arg(long, value_name = "F.wav")]
    record: Option<PathBuf>,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    sdr: sdr::Arguments,
}

struct Session<'a> {
    arguments: &'a Arguments,
    card_name: &'a str,
    decoder: LiveDecoder,
    output: Output,
    ticker: Ticker,
    /// Audio has come, and the heading has been printed.
    has_begun: bool,
    recorder: Option<LiveRecorder>,
    recording: Outcome,
    health: sdr::Health,
    /// Why the input is away, while it is.
    outage: Option<SoundError>,
}

pub fn run(arguments: Arguments) -> Outcome {
    if let Some(path) = &arguments.record {
        super::streams::claim_output(path, &[])?;
    }
    let hardware = Hardware::system();
    let (device, signals) = (arguments.device.as_deref(), arguments.signal.signals());
    let wanted = match arguments.sdr.input_id(device, &signals)? {
        None => saved_settings()?.input,
        chosen => chosen,
    };
    let card = hardware.find(Direction::Input, wanted.as_deref())?;
    let input = LiveInput::new(&hardware, card);
    let mut session = Session {
        arguments: &arguments,
        card_name: &input.card().name,
        decoder: LiveDecoder::new(&signals),
        output: arguments.style.output(),
        ticker: Ticker::default(),
        has_begun: false,
        recorder: None,
        recording: Ok(()),
        health: sdr::Health::default(),
        outage: None,
    };
    let ending = session.follow(&stop_on_signal(), input.tap());
    ending.and(session.finish())
}

impl Session<'_> {
    fn follow(&mut self, stop: &Stop, mut tap: Tap) -> Outcome {
        let started = Instant::now();
        let length_s = self.arguments.seconds.unwrap_or(f64::INFINITY);
        while !stop.is_set() {
            match tap.next_news() {
                Some(News::Audio(block)) => {
                    let left_s = length_s - self.decoder.position_s();
                    let is_last = block.lost_s.unwrap_or(0.0) + block.clip.seconds() >= left_s;
                    self.hear(&block.first(left_s))?;
                    if is_last {
                        break;
                    }
                }
                Some(News::Interrupted(error)) => self.interrupt(error)?,
                None => {}
            }
            if self.outage.is_some() && started.elapsed().as_secs_f64() >= length_s {
                break;
            }
        }
        Ok(())
    }

    fn begin(&mut self, first: &Block) -> Outcome {
        if let Some(path) = &self.arguments.record {
            self.recorder = Some(LiveRecorder::create(path, first).map_err(Failure::bad_input)?);
        }
        let rate_hz = match first.stream().tuning() {
            Some(tuning) => tuning.coverage.rate_hz,
            None => first.clip.rate.hz().into(),
        };
        let name = self.card_name;
        tell(format_args!(
            "Listening on {name} at {rate_hz} Hz. Ctrl-C stops."
        ));
        if first.radio.is_some() {
            tell(ATTENUATOR_WARNING);
        }
        self.has_begun = true;
        self.output.begin(&self.arguments.signal.signals(), true)
    }

    fn hear(&mut self, block: &Block) -> Outcome {
        if !self.has_begun {
            self.begin(block)?;
        } else if self.outage.is_some() {
            tell(format_args!("Listening again on {}.", self.card_name));
        }
        self.outage = None;
        self.health.note(block);
        if let Some(lost_s) = block.lost_s {
            let recording = match self.recorder {
                Some(_) => ", and the recording has a gap there",
                None => "",
            };
            complain(format_args!(
                "{} at {:.1} s; a call may have been missed{recording}",
                Block::loss_in_words(lost_s),
                self.decoder.position_s()
            ));
        }
        if let Some(Err(error)) = self.recorder.as_mut().map(|recorder| recorder.push(block)) {
            complain(format_args!(
                "the recording has ended, and listening goes on: {error}"
            ));
            (self.recorder, self.recording) = (None, Err(Failure::failed(error)));
        }
        let calls = self.decoder.push(block);
        self.print(&calls)?;
        if self.arguments.style.form() == Form::Text {
            self.ticker.show(self.decoder.arriving().as_ref());
        }
        Ok(())
    }

    fn interrupt(&mut self, error: SoundError) -> Outcome {
        // A card that can't even be opened is more likely the wrong one than one that is away.
        if !self.has_begun && !matches!(error, SoundError::Stalled(_)) {
            return Err(error.into());
        }
        complain(format_args!("{error}. Nothing is heard until it is back."));
        self.outage = Some(error);
        let calls = self.decoder.interrupt();
        self.print(&calls)
    }

    fn print(&mut self, calls: &[HeardMessage]) -> Outcome {
        calls.iter().try_for_each(|call| {
            self.ticker.show(None);
            let stamp = Stamp {
                received_at: Some(call.at),
                source: self.card_name.to_owned(),
            };
            self.output.print(&call.message, Some(&stamp))
        })
    }

    fn finish(mut self) -> Outcome {
        let saved = self.recorder.take().map_or(Ok(()), LiveRecorder::finish);
        let calls = self.decoder.finish();
        self.print(&calls)?;
        self.health.tally().into_iter().for_each(tell);
        saved.map_err(Failure::failed).and(self.recording)?;
        let cause = "the sound input didn't come back before the end";
        self.outage.map_or(Ok(()), |_| Err(Failure::failed(cause)))
    }
}

fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    match text.trim().parse::<f64>() {
        Ok(seconds) if seconds.is_finite() && seconds > 0.0 => Ok(seconds),
        _ => Err("give a number of seconds above zero"),
    }
}
