//! The slow work that a [`super::Sound`] keeps off the window's thread.

use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use super::decoder::LiveDecoder;
use super::input::{Block, News, Tap};
use super::messages::{HeardMessage, Opened, Origin, SoundEvent, Ticket};
use super::outbox::Outbox;
use super::recorder::{LiveRecorder, RecordError};
use super::unread::UnreadBursts;
use crate::dsp::Clip;
use crate::dsp::channels::into_loudest;
use crate::io::audio::{Reader, Recording};
use crate::service::decoding::for_each_message;
use crate::service::job::BackgroundJob;
use crate::service::stop::Stop;
use crate::signals::{self, Decoders};

/// How much of an opened recording is kept for the scope, and the most samples over all its channels.
const KEPT_S: f64 = 600.0;
const MOST_KEPT_SAMPLES: usize = 64_000_000;
const MOST_KEPT_BURSTS: usize = 2;
const PROGRESS_STEP: f32 = 0.01;
const CROWDED_WAIT: Duration = Duration::from_millis(50);

pub fn decode_clips(clips: &mpsc::Receiver<(Ticket, Clip)>, outbox: &Outbox) {
    answer_each(clips, outbox, |ticket, clip| {
        let mut decoders = Decoders::new(signals::ALL, clip.rate).keeping_audio();
        let found = [decoders.push([&clip.samples]), decoders.finish()].concat();
        let origin = Origin::Ticket(ticket);
        let call = |received| Arc::new(HeardMessage::new(received, clip.rate, origin));
        let calls = found.into_iter().map(call).collect();
        SoundEvent::Decoded { ticket, calls }
    });
}

/// Each clip is a job of its own, so that a panic costs those behind it nothing.
fn answer_each(
    clips: impl IntoIterator<Item = (Ticket, Clip)>,
    outbox: &Outbox,
    decode: fn(Ticket, Clip) -> SoundEvent,
) {
    for (ticket, clip) in clips {
        let job = BackgroundJob::spawn("decoding", &outbox.supervisor, move |_| {
            decode(ticket, clip)
        });
        outbox.post(job.join().unwrap_or(SoundEvent::NotDecoded { ticket }));
    }
}

pub fn listen(tap: &mut Tap, streams_samples: &AtomicBool, stop: &Stop, outbox: &Outbox) {
    let mut decoder = LiveDecoder::new(signals::ALL);
    let (mut was_sounding, mut bursts) = (false, None);
    let mut shown_end = None;
    let mut show_arriving = |message: Option<signals::Message>| {
        let end = message.as_ref().map(|it| it.samples.end);
        if std::mem::replace(&mut shown_end, end) != end {
            outbox.update(|status| status.arriving = message);
        }
    };
    let post = |calls: Vec<HeardMessage>| {
        for call in calls {
            outbox.post(SoundEvent::Heard(Arc::new(call)));
        }
    };
    while !stop.is_set() {
        match next_news_shown(tap, outbox) {
            Some(News::Audio(block)) => {
                if let Some(lost_s) = block.lost_s {
                    let at = jiff::Timestamp::now();
                    outbox.post(SoundEvent::InputLoss { lost_s, at });
                }
                let is_shown = streams_samples.load(Relaxed);
                let has_changed =
                    std::mem::replace(&mut was_sounding, block.is_sounding) != block.is_sounding;
                // Said again with each block, for a meter that starts while ch70 is playing.
                if has_changed || (block.is_sounding && is_shown) {
                    outbox.post(SoundEvent::Sounding(block.is_sounding));
                }
                if is_shown {
                    outbox.post(SoundEvent::Samples(block.clip.clone()));
                }
                let calls = decoder.push(&block);
                show_arriving(decoder.arriving());
                bursts.take_if(|_| !is_shown || block.lost_s.is_some());
                let start = || UnreadBursts::starting_with(&block, decoder.position_s());
                if is_shown
                    && let Some(unread) = bursts.get_or_insert_with(start).push(&block, &calls)
                {
                    outbox.post(SoundEvent::Unread(unread));
                }
                post(calls);
            }
            Some(News::Interrupted(_)) => {
                show_arriving(None);
                post(decoder.interrupt());
            }
            None => {}
        }
    }
    show_arriving(None);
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
            None => recorder.insert(LiveRecorder::create(path, &block)?),
        };
        recorder.push(&block)?;
        if let Some(lost_s) = block.lost_s {
            let loss = Block::loss_in_words(lost_s);
            let problem =
                format!("The recording has a gap, as {loss}. Don't measure or audit across it.");
            outbox.update(|status| status.problem = Some(problem));
        }
    }
    let Some(mut recorder) = recorder else {
        return Ok(());
    };
    // A slow disk may have left the end of the recording waiting.
    for block in tap.waiting_audio() {
        recorder.push(&block)?;
    }
    recorder.finish()
}

fn next_news_shown(tap: &mut Tap, outbox: &Outbox) -> Option<News> {
    let was_hearing = tap.is_hearing();
    let news = tap.next_news()?;
    // Only a change is shown, or a listener that lags would hide an outage with its old audio.
    if was_hearing && tap.is_hearing() {
        return Some(news);
    }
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
    let result = Err("the recording was not read to its end".into());
    answer(outbox, SoundEvent::Opened { ticket, result }, || {
        let result = read_recording(path, ticket, stop, outbox).map_err(|error| error.to_string());
        SoundEvent::Opened { ticket, result }
    });
}

/// Posts the answer to a request. If `work` panics `failure` is posted, so that no view waits on.
fn answer(outbox: &Outbox, failure: SoundEvent, work: impl FnOnce() -> SoundEvent) {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(event) => outbox.post(event),
        Err(panic) => {
            outbox.post(failure);
            resume_unwind(panic);
        }
    }
}

fn read_recording(
    path: &Path,
    ticket: Ticket,
    stop: &Stop,
    outbox: &Outbox,
) -> Result<Opened, Box<dyn Error>> {
    let mut reader = Reader::open(path)?;
    let rate = reader.rate();
    let (mut kept, mut unread) = (Vec::new(), Vec::new());
    let (mut call_count, mut noun, mut shown_fraction) = (0, None, 0.0);
    let decoders = Decoders::new(signals::ALL, reader.stream()).keeping_audio();
    let ending = for_each_message(&mut reader, decoders, |reader, block, found, bursts| {
        let most_kept = MOST_KEPT_SAMPLES / kept.len().max(block.len()).max(1);
        Recording::append(&mut kept, block, most_kept.min(rate.samples(KEPT_S)));
        unread.extend(bursts);
        unread.truncate(MOST_KEPT_BURSTS);
        call_count += found.len();
        noun = signals::shared_noun(found.iter().map(|it| it.message.signal.noun).chain(noun));
        for received in found {
            let call = HeardMessage::new(received, rate, Origin::Ticket(ticket));
            outbox.post(SoundEvent::Heard(Arc::new(call)));
        }
        let fraction = reader.progress().unwrap_or(0.0) as f32;
        if fraction >= shown_fraction + PROGRESS_STEP {
            shown_fraction = fraction;
            outbox.post(SoundEvent::Opening { ticket, fraction });
        }
        // A file can wait for a hidden window, so none of its calls need be lost.
        while outbox.is_crowded() && !stop.is_set() {
            thread::sleep(CROWDED_WAIT);
        }
        stop.flow()
    });
    if ending?.is_break() {
        return Err("opening was canceled".into());
    }
    Ok(Opened {
        clip: Clip::new(rate, into_loudest(kept)),
        seconds: rate.seconds(reader.frames_read()),
        call_count,
        noun,
        unread,
        warning: reader.warning(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::service::Supervisor;
    use crate::service::sound::messages::SoundStatus;

    #[test]
    fn a_request_is_answered_even_if_its_work_panics() {
        let outbox = Outbox::new(SoundStatus::default(), Supervisor::terminal());
        let failure = SoundEvent::NotDecoded { ticket: Ticket(7) };
        let work = AssertUnwindSafe(|| answer(&outbox, failure, || panic!("a bug")));
        assert!(catch_unwind(work).is_err(), "the job must still report it");
        let events = outbox.take_events();
        assert!(matches!(
            events[..],
            [SoundEvent::NotDecoded { ticket: Ticket(7) }]
        ));
    }

    #[test]
    fn the_clips_behind_one_that_panics_are_still_decoded() {
        let outbox = Outbox::new(SoundStatus::default(), Supervisor::terminal());
        let clip = Clip::new(crate::dsp::rate::SampleRate::DEFAULT, Vec::new());
        let clips = [1, 2].map(|number| (Ticket(number), clip.clone()));
        answer_each(clips, &outbox, |ticket, _| {
            assert!(ticket != Ticket(1), "a bug");
            let calls = Default::default();
            SoundEvent::Decoded { ticket, calls }
        });
        assert!(matches!(
            outbox.take_events()[..],
            [
                SoundEvent::NotDecoded { ticket: Ticket(1) },
                SoundEvent::Decoded {
                    ticket: Ticket(2),
                    ..
                }
            ]
        ));
    }
}
