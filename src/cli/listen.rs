//! `ch70 listen`.

use std::path::PathBuf;

use super::decode::Style;
use super::options::BandChoice;
use super::play::wiring::saved_settings;
use super::status::{Failure, Outcome, tell};
use crate::bench::sound::{Clip, Hardware, Input, stop_on_signal};
use crate::device::sound::Direction;
use crate::files::audio::WavRecorder;
use crate::modem::{Receiver, SampleRate};

#[derive(clap::Args)]
pub struct Arguments {
    /// The sound input, by its id or name [default: the window's choice, else the system's]
    #[arg(long, value_name = "D")]
    device: Option<String>,
    /// Stop after this much audio [default: at Ctrl-C]
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    seconds: Option<f64>,
    /// The band to listen for
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    band: BandChoice,
    /// Also record what is heard
    #[arg(long, value_name = "F.wav")]
    record: Option<PathBuf>,
    #[command(flatten)]
    style: Style,
}

/// What is set up once the card has shown its rate.
struct Session<'a> {
    style: &'a Style,
    rate: SampleRate,
    receiver: Receiver,
    recorder: Option<WavRecorder>,
    samples_left: usize,
}

pub fn run(arguments: Arguments) -> Outcome {
    let hardware = Hardware::system();
    let wanted = match arguments.device.clone() {
        None => saved_settings()?.input,
        chosen => chosen,
    };
    let card = hardware.find(Direction::Input, wanted.as_deref())?;
    let (input, stop) = (Input::new(&hardware, card), stop_on_signal());
    let mut session = None;
    let ending = input.tap().for_each(&stop, |block| {
        let session = match &mut session {
            Some(session) => session,
            None => session.insert(Session::begin(&arguments, &input.card().name, block.rate)?),
        };
        session.hear(&block)?;
        if session.samples_left == 0 {
            stop.set();
        }
        Ok(())
    });
    ending.and(session.map_or(Ok(()), Session::finish))
}

impl<'a> Session<'a> {
    fn begin(arguments: &'a Arguments, card_name: &str, rate: SampleRate) -> Result<Self, Failure> {
        let recorder = arguments
            .record
            .as_ref()
            .map(|path| WavRecorder::create(path, rate));
        let recorder = recorder.transpose().map_err(Failure::bad_input)?;
        tell(format_args!(
            "Listening on {card_name} at {} Hz. Ctrl-C stops.",
            rate.hz()
        ));
        arguments.style.begin()?;
        Ok(Self {
            style: &arguments.style,
            rate,
            receiver: Receiver::new(rate, arguments.band.band()),
            recorder,
            samples_left: arguments
                .seconds
                .map_or(usize::MAX, |seconds| rate.samples(seconds)),
        })
    }

    fn hear(&mut self, block: &Clip) -> Outcome {
        let samples = &block.samples[..block.samples.len().min(self.samples_left)];
        self.samples_left -= samples.len();
        if let Some(recorder) = &mut self.recorder {
            recorder.push(samples).map_err(Failure::failed)?;
        }
        let calls = self.receiver.push(samples);
        calls
            .iter()
            .try_for_each(|heard| self.style.print(heard, self.rate))
    }

    fn finish(mut self) -> Outcome {
        self.recorder
            .map(WavRecorder::finish)
            .transpose()
            .map_err(Failure::failed)?;
        let calls = self.receiver.finish();
        calls
            .iter()
            .try_for_each(|heard| self.style.print(heard, self.rate))
    }
}

fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text
        .trim()
        .parse()
        .ok()
        .filter(|seconds: &f64| seconds.is_finite() && *seconds > 0.0);
    seconds.ok_or("give a number of seconds above zero")
}
