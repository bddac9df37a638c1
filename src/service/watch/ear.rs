//! The input, and a dead man's switch on it: only fresh proof of hearing holds off the deaf alarm.

use std::sync::mpsc::{self, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use super::messages::Hearing;
use crate::install::watch::Moment;
use crate::io::settings::VIRTUAL_DONGLE;
use crate::io::sound::Direction;
use crate::service::job::{BackgroundJob, Supervisor};
use crate::service::sound::{Block, Hardware, HeardMessage, LiveDecoder, LiveInput, News, Tap};
use crate::service::stop::Stop;
use crate::signals::dsc::{Band, Dsc};
use crate::signals::{Message, Signal};

/// Long enough for a sound server to restart, or a card to be moved to another socket.
pub const DEAF_AFTER: Duration = Duration::from_secs(10);
/// A working converter always has some noise, but a virtual input may rest at zero for a while.
const LIFELESS_AFTER_S: f64 = 60.0;
/// Room to tune out the error of a cheap crystal, and well short of the next channel.
const MOST_OFFSET_HZ: f64 = 10e3;
const PULSE_EVERY: Duration = Duration::from_millis(500);
const LONGEST_PULSE_GAP: Duration = Duration::from_secs(4);
const RETRY_EVERY: Duration = Duration::from_secs(2);
const MOST_WAITING: usize = 1024;

pub enum Sensed {
    Message(Message, Moment),
    Loss { lost_s: f64 },
    Pulse(Hearing),
}

pub struct Ear {
    hardware: Hardware,
    input: Option<String>,
    supervisor: Supervisor,
    sensed: mpsc::Receiver<Sensed>,
    job: BackgroundJob<()>,
    hearing: Hearing,
    opened: Instant,
    last_pulse: Instant,
    last_audio: Instant,
}

pub fn channel_70() -> &'static dyn Signal {
    Dsc::on(Some(Band::Vhf))
}

impl Ear {
    pub fn open(hardware: Hardware, input: Option<String>, supervisor: Supervisor) -> Self {
        let (sender, sensed) = mpsc::sync_channel(MOST_WAITING);
        let (its_hardware, its_input) = (hardware.clone(), input.clone());
        let job = BackgroundJob::spawn("the watch's listening", &supervisor, move |stop| {
            find_and_listen(&its_hardware, its_input.as_deref(), &sender, stop);
        });
        let now = Instant::now();
        Self {
            hardware,
            input,
            supervisor,
            sensed,
            job,
            hearing: Hearing::Opening,
            opened: now,
            last_pulse: now,
            last_audio: now,
        }
    }

    pub fn next_sensed(&mut self) -> Option<Sensed> {
        let sensed = self.sensed.try_recv().ok();
        if let Some(Sensed::Pulse(hearing)) = &sensed {
            (self.hearing, self.last_pulse) = (hearing.clone(), Instant::now());
            if matches!(hearing, Hearing::Listening(_) | Hearing::Lifeless(_)) {
                self.last_audio = self.last_pulse;
            }
        } else if sensed.is_none() && !self.job.is_running() && self.opened.elapsed() > RETRY_EVERY
        {
            // A bug in a decoder must not end the watch.
            let (hardware, supervisor) = (self.hardware.clone(), self.supervisor.clone());
            *self = Self {
                last_audio: self.last_audio,
                ..Self::open(hardware, self.input.clone(), supervisor)
            };
        }
        sensed
    }

    pub fn hearing(&self) -> Hearing {
        match &self.hearing {
            Hearing::Failed(_) => self.hearing.clone(),
            _ if self.last_pulse.elapsed() > LONGEST_PULSE_GAP => Hearing::Failed(
                "the input doesn't answer; check the card and the sound server".into(),
            ),
            hearing => hearing.clone(),
        }
    }

    /// The cause, once nothing has been heard for too long.
    pub fn deafness(&self) -> Option<String> {
        (self.last_audio.elapsed() > DEAF_AFTER).then(|| match self.hearing() {
            Hearing::Failed(cause) => cause,
            _ => "the input can't be opened".into(),
        })
    }
}

fn find_and_listen(hardware: &Hardware, input: Option<&str>, to: &SyncSender<Sensed>, stop: &Stop) {
    while !stop.is_set() {
        match hardware.find(Direction::Input, input) {
            Ok(card) => {
                let name = card.name.clone();
                listen(LiveInput::new(hardware, card).tap(), &name, to, stop);
            }
            Err(error) => {
                let _ = to.send(Sensed::Pulse(Hearing::Failed(error.to_string())));
                thread::sleep(RETRY_EVERY);
            }
        }
    }
}

fn listen(mut tap: Tap, name: &str, to: &SyncSender<Sensed>, stop: &Stop) {
    let mut decoder = LiveDecoder::new(&[channel_70()]);
    let (mut told, mut told_at) = (Hearing::Opening, Instant::now());
    // The receiving end goes only with `stop`.
    let tell = |sensed| drop(to.send(sensed));
    while !stop.is_set() {
        let (hearing, heard) = match tap.next_news() {
            Some(News::Audio(block)) => {
                if let Some(lost_s) = block.lost_s {
                    tell(Sensed::Loss { lost_s });
                }
                let heard = decoder.push(&block);
                (judge(name, &block, decoder.position_s()), heard)
            }
            Some(News::Interrupted(error)) => {
                (Hearing::Failed(error.to_string()), decoder.interrupt())
            }
            None => continue,
        };
        if hearing != told || told_at.elapsed() > PULSE_EVERY {
            (told, told_at) = (hearing.clone(), Instant::now());
            tell(Sensed::Pulse(hearing));
        }
        for HeardMessage { message, at, .. } in heard {
            tell(Sensed::Message(message, Moment::at(at)));
        }
    }
}

/// Whether a boat's call would be in this block. The window's SDR may have been tuned elsewhere.
fn judge(name: &str, block: &Block, listened_s: f64) -> Hearing {
    let (wanted, lifeless_s) = (channel_70().channels()[0], block.lifeless_s);
    let is_mistuned = block.stream().tuning().is_some_and(|tuning| {
        let is_near = |hz: f64| (hz - wanted.hz).abs() <= MOST_OFFSET_HZ;
        tuning.mode != wanted.mode || !tuning.frequency_hz().is_some_and(is_near)
    });
    if (block.radio.as_ref()).is_some_and(|radio| *radio.dongle == *VIRTUAL_DONGLE) {
        Hearing::Failed("the input is the virtual transmitter; choose a real receiver".into())
    } else if is_mistuned {
        Hearing::Failed(format!(
            "the input \"{name}\" is not on channel 70; tune it to 156.525 MHz, FM"
        ))
    } else if lifeless_s.min(listened_s) > LIFELESS_AFTER_S {
        Hearing::Failed(format!(
            "the input \"{name}\" gives only zeros; unmute it and allow ch70 the microphone, or open the receiver's squelch"
        ))
    } else if lifeless_s.is_infinite() {
        Hearing::Lifeless(name.into())
    } else {
        Hearing::Listening(name.into())
    }
}
