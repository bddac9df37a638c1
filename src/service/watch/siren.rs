//! The siren. It passes the gate, and only an output that was declared a speaker is ever opened.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use super::messages::{Outbox, SirenState};
use crate::dsp::Clip;
use crate::dsp::rate::SampleRate;
use crate::gate::Play;
use crate::io::settings::{LeadsTo, SoundSettings};
use crate::io::sound::{Card, Direction};
use crate::service::job::BackgroundJob;
use crate::service::sound::{Hardware, PlayError, Route, Stage, TxPath, policy};
use crate::service::stop::Stop;
use crate::signals::tones::Tones;

/// Below DSC's tones and the two-tone alarm's, so that no receiver takes it for either.
const PITCHES_HZ: [f64; 2] = [960.0, 720.0];
const TONE_S: f64 = 0.4;
/// The output is checked anew before each such stretch.
const TONE_COUNT: usize = 10;
const PEAK: f32 = 0.9;
const POLL: Duration = Duration::from_millis(50);
const READ_SETTINGS_EVERY: Duration = Duration::from_secs(1);
const FIND_OUTPUT_EVERY: Duration = Duration::from_secs(30);

/// Gives the sound settings as they are now, since an output may be declared a radio at any time.
pub type SoundSource = Box<dyn Fn() -> Result<SoundSettings, String> + Send>;

pub struct Siren {
    is_wanted: Arc<AtomicBool>,
    _job: BackgroundJob<()>,
}

struct Player {
    hardware: Hardware,
    source: SoundSource,
    outbox: Arc<Outbox>,
    is_wanted: Arc<AtomicBool>,
}

/// A high-low warble.
pub fn siren() -> Clip {
    let mut tones = Tones::default();
    for &hz in PITCHES_HZ.iter().cycle().take(TONE_COUNT) {
        tones.tone(hz, TONE_S);
    }
    let rate = SampleRate::DEFAULT;
    let clip = Clip::new(rate, tones.samples(rate).collect());
    clip.scaled(PEAK / clip.peak())
}

impl Siren {
    pub fn start(hardware: Hardware, source: SoundSource, outbox: &Arc<Outbox>) -> Self {
        let is_wanted = Arc::<AtomicBool>::default();
        let player = Player {
            hardware,
            source,
            outbox: Arc::clone(outbox),
            is_wanted: Arc::clone(&is_wanted),
        };
        let _job = BackgroundJob::spawn("the siren", &outbox.supervisor, move |stop| {
            player.run(stop);
        });
        Self { is_wanted, _job }
    }

    pub fn sound(&self, is_wanted: bool) {
        self.is_wanted.store(is_wanted, Relaxed);
    }
}

impl Player {
    fn run(&self, stop: &Stop) {
        let play = Play::new(siren());
        // An output that failed to play isn't trusted again until it has played.
        let mut failure: Option<(Card, String)> = None;
        while !stop.is_set() {
            let settings = (self.source)();
            let speaker = settings.clone().and_then(|it| self.speaker(&it));
            let is_wanted = self.is_wanted.load(Relaxed);
            if let Ok(card) = &speaker
                && is_wanted
            {
                failure = self.play(&play, card, stop).err();
                if failure.is_none() {
                    continue;
                }
            }
            self.show(match (speaker, &failure) {
                (Err(cause), _) => SirenState::Mute(cause),
                (Ok(card), Some((failed, cause))) if card == *failed => {
                    SirenState::Mute(cause.clone())
                }
                (Ok(card), _) => SirenState::Set(card.name),
            });
            self.rest(&settings, is_wanted, stop);
        }
    }

    fn speaker(&self, settings: &SoundSettings) -> Result<Card, String> {
        let found = (self.hardware).find(Direction::Output, settings.output.as_deref());
        let card = found.map_err(|error| error.to_string())?;
        let name = &card.name;
        match policy::declaration(settings, &card, false) {
            Some(LeadsTo::Speaker) => Ok(card),
            Some(LeadsTo::Radio) => Err(format!(
                "the output \"{name}\" leads to a radio, and the watch never transmits; choose a speaker"
            )),
            None => Err(format!(
                "nobody has said that the output \"{name}\" leads to a speaker; say so in Sound and keying, or with `ch70 devices --declare speaker`"
            )),
        }
    }

    /// At full level, since the saved one is set for a radio's input.
    fn play(&self, play: &Play, card: &Card, stop: &Stop) -> Result<(), (Card, String)> {
        let path = TxPath {
            hardware: self.hardware.clone(),
            output: card.clone(),
            route: Route::Speaker,
            level_db: 0.0,
            input: None,
        };
        let (silence, mut has_begun) = (Stop::default(), false);
        let played = path.play(play, &silence, |stage, _| {
            if stop.is_set() || !self.is_wanted.load(Relaxed) {
                silence.set();
            } else if stage == Stage::Sounding && !std::mem::replace(&mut has_begun, true) {
                self.show(SirenState::Sounding(card.name.clone()));
            }
        });
        match played {
            Ok(_) | Err(PlayError::Stopped) => Ok(()),
            Err(error) => Err((card.clone(), error.to_string())),
        }
    }

    /// Waits until there is reason to look at the output again.
    fn rest(&self, settings: &Result<SoundSettings, String>, was_wanted: bool, stop: &Stop) {
        let (began, mut read_at) = (Instant::now(), Instant::now());
        while !stop.is_set()
            && self.is_wanted.load(Relaxed) == was_wanted
            && began.elapsed() < FIND_OUTPUT_EVERY
        {
            thread::sleep(POLL);
            if read_at.elapsed() > READ_SETTINGS_EVERY {
                read_at = Instant::now();
                if was_wanted || (self.source)() != *settings {
                    return;
                }
            }
        }
    }

    fn show(&self, siren: SirenState) {
        self.outbox.update(|state| state.siren = siren);
    }
}

impl Drop for Player {
    /// Even after a panic, the state must not promise a siren.
    fn drop(&mut self) {
        self.show(SirenState::Mute("it has stopped; start ch70 again".into()));
    }
}
