//! The slow work that a [`super::Sound`] keeps off the window's thread.

use std::error::Error;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use super::decoder::LiveDecoder;
use super::hearing::{HeardCall, History, Origin};
use super::input::{Block, News, Tap};
use super::messages::{Opened, SoundEvent};
use super::outbox::Outbox;
use super::recorder::{LiveRecorder, RecordError};
use super::ticket::Ticket;
use crate::dsp::Clip;
use crate::io::audio::{ChannelReceivers, Reader, Recording, silence};
use crate::service::stop::Stop;
use crate::signals::dsc::{BurstFinder, Heard, Receiver};

/// How much of an opened recording is kept for the scope, and the most samples over all its channels.
const KEPT_S: f64 = 600.0;
const MOST_KEPT_SAMPLES: usize = 64_000_000;
const MOST_KEPT_BURSTS: usize = 2;
const PROGRESS_STEP: f32 = 0.01;
const CROWDED_WAIT: Duration = Duration::from_millis(50);

pub fn decode_clips(clips: &mpsc::Receiver<(Ticket, Clip)>, outbox: &Outbox) {
    for (ticket, clip) in clips {
        let mut history = History::new(clip.rate, Origin::Ticket(ticket));
        history.push(&clip.samples);
        let heard = Receiver::decode(clip.rate, None, &clip.samples);
        let calls = heard
            .into_iter()
            .map(|heard| Arc::new(history.cut(heard)))
            .collect();
        outbox.post(SoundEvent::Decoded { ticket, calls });
    }
}

pub fn listen(tap: &mut Tap, streams_samples: &AtomicBool, stop: &Stop, outbox: &Outbox) {
    let mut decoder = LiveDecoder::new(None);
    let post = |calls: Vec<HeardCall>| {
        calls
            .into_iter()
            .for_each(|call| outbox.post(SoundEvent::Heard(Arc::new(call))));
    };
    while !stop.is_set() {
        match next_news_shown(tap, outbox) {
            Some(News::Audio(block)) => {
                if let Some(lost_s) = block.lost_s {
                    outbox.post(SoundEvent::InputLoss {
                        lost_s,
                        at: jiff::Timestamp::now(),
                    });
                }
                if streams_samples.load(Relaxed) {
                    outbox.post(SoundEvent::Samples(block.clip.clone()));
                }
                post(decoder.push(&block));
            }
            Some(News::Interrupted(_)) => post(decoder.interrupt()),
            None => {}
        }
    }
    post(decoder.finish());
}

pub fn record(tap: &mut Tap, path: &Path, stop: &Stop, outbox: &Outbox) -> Result<(), RecordError> {
    let mut recorder: Option<LiveRecorder> = None;
    while !stop.is_set() {
        let Some(News::Audio(block)) = next_news_shown(tap, outbox) else {
            continue;
        };
        let recorder = match &mut recorder {
            Some(recorder) => recorder,
            None => recorder.insert(LiveRecorder::create(path, block.clip.rate)?),
        };
        recorder.push(&block)?;
        if let Some(lost_s) = block.lost_s {
            let loss = Block::loss_in_words(lost_s);
            let problem =
                format!("The recording has a gap, as {loss}. Don't measure or audit across it.");
            outbox.update(|status| status.problem = Some(problem));
        }
    }
    recorder.map_or(Ok(()), LiveRecorder::finish)
}

fn next_news_shown(tap: &mut Tap, outbox: &Outbox) -> Option<News> {
    let news = tap.next_news()?;
    let input_error = match &news {
        News::Audio(_) => None,
        News::Interrupted(error) => Some(error.to_string()),
    };
    outbox.update(|status| {
        (status.is_hearing, status.input_error) = (input_error.is_none(), input_error)
    });
    Some(news)
}

pub fn open_recording(path: &Path, ticket: Ticket, stop: &Stop, outbox: &Outbox) {
    let result = read_recording(path, ticket, stop, outbox).map_err(|error| error.to_string());
    outbox.post(SoundEvent::Opened { ticket, result });
}

fn read_recording(
    path: &Path,
    ticket: Ticket,
    stop: &Stop,
    outbox: &Outbox,
) -> Result<Opened, Box<dyn Error>> {
    let mut reader = Reader::open(path)?;
    let rate = reader.rate();
    let mut receivers = ChannelReceivers::new(rate, None);
    let (mut bursts, mut unread) = (BurstFinder::new(rate), Vec::new());
    let (mut histories, mut kept): (Vec<History>, Vec<Vec<f32>>) = Default::default();
    let (mut call_count, mut shown_fraction, mut frames) = (0, 0.0, 0);
    let mut post = |calls: Vec<Heard>, histories: &[History]| {
        for call in calls
            .iter()
            .filter_map(|heard| cut_from_its_channel(heard, histories))
        {
            call_count += 1;
            outbox.post(SoundEvent::Heard(call));
        }
    };
    while let Some(block) = reader.next_block()? {
        while histories.len() < block.len() {
            let history = histories.push_mut(History::new(rate, Origin::Ticket(ticket)));
            silence(frames).for_each(|samples| history.push(samples));
            kept.push(kept.first().cloned().unwrap_or_default());
        }
        frames += block[0].len() as u64;
        let most_kept = rate
            .samples(KEPT_S)
            .min(MOST_KEPT_SAMPLES / kept.len().max(1));
        for ((history, kept), samples) in histories
            .iter_mut()
            .zip(&mut kept)
            .zip(block.iter().cycle())
        {
            history.push(samples);
            kept.extend(samples.iter().take(most_kept.saturating_sub(kept.len())));
        }
        let calls = receivers.push(block);
        unread.extend(bursts.push(block, &calls));
        unread.truncate(MOST_KEPT_BURSTS);
        post(calls, &histories);
        let fraction = reader.progress().unwrap_or(0.0) as f32;
        if fraction >= shown_fraction + PROGRESS_STEP {
            shown_fraction = fraction;
            outbox.post(SoundEvent::Opening { ticket, fraction });
        }
        wait_for_room(outbox, stop)?;
    }
    let calls = receivers.finish();
    unread.extend(bursts.finish(&calls));
    post(calls, &histories);
    let loudest = Recording {
        rate,
        channels: kept,
        warning: None,
    }
    .into_mono();
    let seconds = rate.seconds(reader.frames_read());
    Ok(Opened {
        clip: Clip::new(rate, loudest),
        seconds,
        call_count,
        unread,
        warning: reader.warning(),
    })
}

/// A file can wait for a hidden window, so none of its calls need be lost.
fn wait_for_room(outbox: &Outbox, stop: &Stop) -> Result<(), &'static str> {
    while outbox.is_crowded() && !stop.is_set() {
        thread::sleep(CROWDED_WAIT);
    }
    if stop.is_set() {
        Err("opening was cancelled")
    } else {
        Ok(())
    }
}

fn cut_from_its_channel(heard: &Heard, histories: &[History]) -> Option<Arc<HeardCall>> {
    let mut cuts = histories
        .iter()
        .map(|history| Arc::new(history.cut(heard.clone())));
    let holds_call = |cut: &Arc<HeardCall>| {
        let again = Receiver::decode(cut.clip.rate, Some(heard.band), &cut.clip.samples);
        again
            .iter()
            .any(|again| again.call.values() == heard.call.values())
    };
    let found = (histories.len() > 1).then(|| cuts.clone().find(holds_call));
    found.flatten().or_else(|| cuts.next())
}
