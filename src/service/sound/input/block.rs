//! A block of live input, and what was lost before it.

use std::sync::Arc;

use crate::dsp::{Clip, Samples, Stream};
use crate::io::sound::Radio;

/// Unbroken samples of the input.
#[derive(Clone, Debug)]
pub struct Block {
    /// The channel that has lately been loudest, for what takes only one.
    pub clip: Clip,
    pub channels: Vec<Arc<[f32]>>,
    /// Samples are missing just before these, for about this long. Too short a loss to time is 0.
    pub lost_s: Option<f64>,
    /// How long every channel has stood still. Infinite if none has moved since the card was opened.
    pub lifeless_s: f64,
    /// ch70 was playing as these came in.
    pub is_sounding: bool,
    /// Only an SDR has it.
    pub radio: Option<Arc<Radio>>,
}

impl Block {
    pub fn stream(&self) -> Stream {
        match &self.radio {
            Some(radio) => Stream::Iq(radio.channel.tuning),
            None => Stream::Audio(self.clip.rate),
        }
    }

    /// Each channel, as decoders and meters take it.
    pub fn samples(&self) -> Vec<Samples<'_>> {
        match &self.radio {
            Some(radio) => vec![Samples::Iq(&radio.channel)],
            None => self.channels.iter().map(Samples::from).collect(),
        }
    }

    pub(super) fn add_loss(&mut self, seconds: f64) {
        *self.lost_s.get_or_insert(0.0) += seconds;
    }

    /// No more than the first `seconds` of it, counted from the start of its loss.
    pub fn first(mut self, seconds: f64) -> Self {
        self.lost_s = self.lost_s.map(|lost_s| lost_s.min(seconds));
        let left_s = seconds - self.lost_s.unwrap_or(0.0);
        if left_s < self.clip.seconds() {
            let count = self.clip.rate.samples(left_s);
            for samples in self.channels.iter_mut().chain([&mut self.clip.samples]) {
                *samples = samples[..count].into();
            }
            if let Some(radio) = self.radio.as_mut().map(Arc::make_mut) {
                radio.channel.truncate(count);
                radio.captured.truncate(2 * radio.channel.captured as usize);
            }
        }
        self
    }

    /// What to tell the user of [`Self::lost_s`].
    pub fn loss_in_words(lost_s: f64) -> String {
        if lost_s < 0.1 {
            "the sound input lost samples".into()
        } else {
            format!("the sound input lost about {lost_s:.1} s of samples")
        }
    }
}
