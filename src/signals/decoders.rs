//! Messages from any number of channels, each reported once.

use std::sync::Arc;

use super::merge::{Merge, Report};
use super::message::Message;
use super::signal::{MessageDecoder, Signal, longest_s};
use crate::dsp::channels::{fan_out, is_copy, moves};
use crate::dsp::{SampleHistory, Samples, Stream};

/// Audio kept either side of a message.
const MARGIN_S: f64 = 0.1;
/// How long a damaged live message waits for another channel to read it better.
const LIVE_WAIT_S: f64 = 1.0;

#[derive(Clone, Debug)]
pub struct Received {
    pub message: Message,
    /// From the channel that it was read on. Empty unless [`Decoders::keeping_audio`].
    pub audio: Arc<[f32]>,
    /// Where `audio` begins in the stream.
    pub first_sample: u64,
    channel: usize,
}

/// Each signal's decoder on each channel of an unbroken stream.
pub struct Decoders {
    signals: Vec<&'static dyn Signal>,
    stream: Stream,
    is_live: bool,
    keeps_audio: bool,
    position: u64,
    channels: Vec<Option<Channel>>,
    merge: Merge<Received>,
}

struct Channel {
    decoders: Vec<Box<dyn MessageDecoder>>,
    history: Option<SampleHistory>,
}

impl Decoders {
    /// For a recording: a message waits until every channel has had its say.
    pub fn new(signals: &[&'static dyn Signal], stream: impl Into<Stream>) -> Self {
        Self {
            signals: signals.to_vec(),
            stream: stream.into(),
            is_live: false,
            keeps_audio: false,
            position: 0,
            channels: Vec::new(),
            merge: Merge::new(longest_s(signals)),
        }
    }

    /// For an input that is joined at this sample. A good message is reported at once, and a channel
    /// is decoded only once it differs from silence and from those that are.
    pub fn live_from(mut self, first_sample: u64) -> Self {
        (self.is_live, self.position) = (true, first_sample);
        self
    }

    /// Gives each message its audio, at the cost of a history as long as the signals state.
    pub fn keeping_audio(mut self) -> Self {
        self.keeps_audio = true;
        self
    }

    /// Takes the next samples of each channel, and returns the messages now due, in order of their starts.
    pub fn push<'a>(
        &mut self,
        block: impl IntoIterator<Item = impl Into<Samples<'a>>>,
    ) -> Vec<Received> {
        let block: Vec<Samples> = block.into_iter().map(Into::into).collect();
        for index in 0..block.len() {
            if index == self.channels.len() {
                self.channels.push(None);
            }
            if self.channels[index].is_none() && self.is_worth_decoding(block[index], &block) {
                self.channels[index] = Some(self.start_channel());
            }
        }
        self.position += block.first().map_or(0, |samples| samples.count());
        let mut new = Vec::new();
        for (index, (channel, &samples)) in
            fan_out(&mut self.channels, &block, |_| None).enumerate()
        {
            let Some(channel) = channel else { continue };
            if let Some(history) = &mut channel.history {
                history.push(samples.audio());
            }
            new.extend(channel.read(index, |decoder| decoder.push(samples)));
        }
        self.merged(new, self.stream.seconds(self.position))
    }

    /// The long message that is coming in, from the channel that reads it best.
    pub fn arriving(&self) -> Option<Message> {
        let decoders = self.channels.iter().flatten().flat_map(|it| &it.decoders);
        let messages = decoders.filter_map(|decoder| decoder.arriving());
        messages.max_by(|a, b| a.rank().1.total_cmp(&b.rank().1))
    }

    pub fn reads(&self, signal: &dyn Signal) -> bool {
        self.signals.iter().any(|it| it.info() == signal.info())
    }

    pub const fn stream(&self) -> Stream {
        self.stream
    }

    /// The input lost what lay before this sample. Returns the messages that the loss ends.
    pub fn skip_to(&mut self, sample: u64) -> Vec<Received> {
        let lost_samples = sample.saturating_sub(self.position);
        self.position += lost_samples;
        let (mut channels, mut new) = (std::mem::take(&mut self.channels), Vec::new());
        for (index, channel) in channels.iter_mut().enumerate() {
            let Some(channel) = channel else { continue };
            let Channel { decoders, history } = self.start_channel();
            let mut fresh = decoders.into_iter();
            new.extend(channel.read(index, |decoder| {
                match (decoder.bridge(lost_samples), fresh.next()) {
                    (None, Some(fresh)) => std::mem::replace(decoder, fresh).finish(),
                    (bridged, _) => bridged.unwrap_or_default(),
                }
            }));
            channel.history = history;
        }
        self.channels = channels;
        self.merged(new, f64::INFINITY)
    }

    /// Ends the stream, and returns the messages still open.
    pub fn finish(mut self) -> Vec<Received> {
        let channels = self.channels.iter_mut().enumerate();
        let new = channels
            .filter_map(|(index, channel)| Some(channel.as_mut()?.read(index, |it| it.finish())))
            .flatten()
            .collect();
        self.merged(new, f64::INFINITY)
    }

    fn is_worth_decoding(&self, own: Samples, block: &[Samples]) -> bool {
        let (true, Samples::Audio(own)) = (self.is_live, own) else {
            return true;
        };
        let mut others = self.channels.iter().zip(block);
        moves(own) && !others.any(|(it, other)| it.is_some() && is_copy(own, other.audio()))
    }

    fn start_channel(&self) -> Channel {
        let decoder = |signal: &&dyn Signal| signal.decoder(self.stream, self.position);
        let history = SampleHistory::new(self.stream.rate(), longest_s(&self.signals));
        Channel {
            decoders: self.signals.iter().filter_map(decoder).collect(),
            history: self.keeps_audio.then(|| history.starting_at(self.position)),
        }
    }

    fn merged(&mut self, new: Vec<Received>, until_s: f64) -> Vec<Received> {
        let is_alone = self.channels.iter().flatten().count() == 1;
        for received in new {
            let message = &received.message;
            let wait_s = match self.is_live {
                _ if is_alone => 0.0,
                true if message.is_good() => 0.0,
                true => LIVE_WAIT_S,
                false => message.channel_lag_s().unwrap_or(message.signal.longest_s),
            };
            let due_s = self.stream.seconds(self.position) + wait_s;
            self.merge.offer(received, due_s);
        }
        let mut due = self.merge.release(until_s);
        due.sort_by_key(|received| received.message.samples.start);
        due
    }
}

impl Channel {
    fn read(
        &mut self,
        channel: usize,
        messages: impl FnMut(&mut Box<dyn MessageDecoder>) -> Vec<Message>,
    ) -> Vec<Received> {
        let with_audio = |message: Message| {
            let span = &message.samples;
            let cut = |history: &SampleHistory| {
                let margin = history.rate().samples(MARGIN_S) as u64;
                let held = history.held(span.start.saturating_sub(margin)..span.end + margin);
                (held.start, history.slice(held).into())
            };
            let (first_sample, audio) = self
                .history
                .as_ref()
                .map(|history| message.own_audio().unwrap_or_else(|| cut(history)))
                .unwrap_or((span.start, Arc::default()));
            Received {
                message,
                audio,
                first_sample,
                channel,
            }
        };
        let messages = self.decoders.iter_mut().flat_map(messages);
        messages.map(with_audio).collect()
    }
}

impl Report for Received {
    fn is_same(&self, later: &Self) -> bool {
        self.channel != later.channel
            && self.message.signal == later.message.signal
            && self.message.is_same_transmission(&later.message)
    }

    fn quality(&self) -> (bool, impl PartialOrd) {
        (self.message.is_good(), self.message.rank())
    }
}
