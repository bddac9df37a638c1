//! The transmit gate. An interface with VOX keys on sound alone, so it stands before all output.
//!
//! An output takes nothing but a [`Cleared`], and only [`clear`] makes one. For a radio, the gate
//! allows by list: it decodes the samples, remakes each signal that it finds from steady tones, and
//! requires that nothing is left over and that [`PERMITS`] lists all that it found. That judgement is
//! its own, so a new signal is refused until the table says otherwise. A speaker may carry anything,
//! after a warning of any hazard that a signal in the registry finds.

mod account;
mod accounted;
mod channels;
mod fit;
mod keyed;
mod list;
mod policy;
mod refusal;
mod spoil;
mod tones;

use crate::dsp::{Clip, amplitude_ratio, noise};
use crate::signals;
use crate::signals::dsc::frame::Frame;
use crate::signals::dsc::{Band, Faults, hazard, pre_emphasise};
use account::require_numbers;
use accounted::Accounted;

pub use channels::choose_channel;
pub use policy::{Destination, PERMITS};
pub use refusal::Refusal;

/// Audio to put before the gate.
#[derive(Clone, Debug)]
pub struct Play {
    pub clip: Clip,
    /// Added after the gate. The clip must then hold one call, and no fault of its own.
    pub faults: Option<Faults>,
    /// It comes from simulated time, so only a speaker may carry it.
    pub is_fast_forwarded: bool,
}

impl Play {
    pub fn new(clip: Clip) -> Self {
        Self {
            clip,
            faults: None,
            is_fast_forwarded: false,
        }
    }
}

/// Audio that the gate has passed for one destination.
#[derive(Debug)]
pub struct Cleared {
    clip: Clip,
    destination: Option<Destination>,
    band: Option<Band>,
}

/// Passes audio to be played, or says why not. An undeclared output (`None`) may carry the kinds of
/// call that an antenna may.
pub fn clear(play: &Play, destination: Option<Destination>) -> Result<Cleared, Refusal> {
    let (clip, calls) = pass_signal(play, destination)?;
    if destination.is_some_and(Destination::is_radio)
        && let Some(demo) = calls
            .iter()
            .flat_map(list::identities)
            .find(|mmsi| mmsi.is_demo())
    {
        return Err(Refusal::DemoIdentity(demo));
    }
    let band = calls.first().map(|frame| frame.band);
    Ok(Cleared {
        clip,
        destination,
        band,
    })
}

/// Answers as [`clear`] does for all but the identities, and yields nothing that can be played.
pub fn inspect(play: &Play, destination: Option<Destination>) -> Result<(), Refusal> {
    pass_signal(play, destination).map(drop)
}

/// What to say before a speaker plays a clip, if any signal has a hazard in it.
pub fn speaker_warning(clip: &Clip) -> Option<String> {
    let what = signals::hazard_in(clip)?.what;
    Some(format!(
        "This is {what}. Make sure that no transmitter, and no radio's microphone, can pick it up."
    ))
}

/// Every rule that the signal alone decides. Returns the audio to play, and for a radio the calls in it.
fn pass_signal(
    play: &Play,
    destination: Option<Destination>,
) -> Result<(Clip, Vec<Frame>), Refusal> {
    if destination.is_some_and(Destination::is_radio) && play.is_fast_forwarded {
        return Err(Refusal::FastForwarded);
    }
    require_numbers(&play.clip)?;
    let spoiling = play.faults.as_ref().filter(|faults| faults.spoil_a_call());
    let (clip, calls) = match destination.unwrap_or(Destination::Antenna) {
        Destination::Speaker => (for_speaker(&play.clip, spoiling)?, Vec::new()),
        radio => for_radio(&play.clip, spoiling, radio)?,
    };
    if destination == Some(Destination::Antenna) && calls.len() > 1 {
        return Err(Refusal::SeveralCalls(calls.len()));
    }
    // A spoiled call is made anew, and has its pre-emphasis already.
    if spoiling.is_none() && play.faults.as_ref().is_some_and(|it| it.has_pre_emphasis) {
        let mut samples = pre_emphasise(&clip.samples, clip.rate);
        noise::keep_from_clipping(&mut samples);
        return Ok((Clip::new(clip.rate, samples), calls));
    }
    Ok((clip, calls))
}

fn for_radio(
    clip: &Clip,
    spoiling: Option<&Faults>,
    destination: Destination,
) -> Result<(Clip, Vec<Frame>), Refusal> {
    let clip = &account::centred(clip);
    let signals =
        account::for_radio(clip, destination).map_err(|refusal| account::explain(clip, refusal))?;
    let calls: Vec<Frame> = signals
        .iter()
        .filter_map(|signal| signal.frame.clone())
        .collect();
    let clip = match (spoiling, &calls[..]) {
        (None, _) => only_signals(clip, &signals),
        (Some(_), _) if destination == Destination::Antenna => {
            return Err(Refusal::FaultsOnAntenna);
        }
        (Some(faults), [frame]) if signals.len() == 1 => {
            spoil::render_for_radio(frame, faults, clip.rate)?
        }
        (Some(_), _) => return Err(Refusal::NothingToSpoil),
    };
    // A call quiet enough to count as silence is still played, and so counts towards the length.
    account::require_short(clip.seconds())?;
    Ok((clip, calls))
}

fn for_speaker(clip: &Clip, spoiling: Option<&Faults>) -> Result<Clip, Refusal> {
    let Some(faults) = spoiling else {
        return Ok(clip.clone());
    };
    let [heard] = &hazard::hear(clip)[..] else {
        return Err(Refusal::NothingToSpoil);
    };
    let frame = heard.frame().ok_or(Refusal::NothingToSpoil)?;
    spoil::render(&frame, faults, clip.rate)
}

/// The signals' own samples, with true silence between them and none before or after.
fn only_signals(clip: &Clip, signals: &[Accounted]) -> Clip {
    let spans: Vec<_> = signals
        .iter()
        .map(|signal| clip.indices(&signal.span))
        .collect();
    let first = spans.iter().map(|span| span.start).min().unwrap_or(0);
    let mut samples = vec![0.0; spans.iter().map(|span| span.end).max().unwrap_or(0) - first];
    for span in spans {
        samples[span.start - first..span.end - first].copy_from_slice(&clip.samples[span]);
    }
    Clip::new(clip.rate, samples)
}

impl Cleared {
    /// The samples, turned down by `level_db`, and further if they would clip.
    pub fn at_level(&self, level_db: f32) -> Clip {
        let gain = amplitude_ratio(level_db.min(0.0).into()) as f32 / self.clip.peak().max(1.0);
        self.clip.scaled(gain)
    }

    pub fn seconds(&self) -> f64 {
        self.clip.seconds()
    }

    pub fn destination(&self) -> Option<Destination> {
        self.destination
    }

    /// The band of a call for a radio.
    pub fn band(&self) -> Option<Band> {
        self.band
    }
}
