//! Which messages a receiver prints: by station, by subject, once only, and by their error rates.

use super::feed::{Feed, Message, STATION, WARNING, number_00};
use crate::signals::nbdp::NavtexId;
use crate::survey::guided::{Finding, Halt, Session};

pub const REJECT_STATION: &str = "reject-station";
pub const REJECT_SUBJECT: &str = "reject-subject";
pub const OTHER_STATION: char = 'W';
pub const OTHER_SUBJECT: char = 'F';

/// With its first line a text has about 100 characters, so each that is spoiled is 1 %. It is
/// plain words, which leave no doubt that a spoiled character was no shift.
const FILLER: &str =
    "THIS IS ONLY A TEST OF IT\nTHIS IS ONLY A TEST OF IT\nTHIS IS ONLY A TEST OF IT\n";

struct Trial {
    message: Message,
    must_print: bool,
    /// As it follows "printed" or "did not print".
    what: String,
}

fn wanted(message: Message, what: &str) -> Trial {
    Trial {
        what: format!("{}, {what}", message.id),
        message,
        must_print: true,
    }
}

fn unwanted(message: Message, what: &str) -> Trial {
    Trial {
        must_print: false,
        ..wanted(message, what)
    }
}

fn first(id: NavtexId) -> Message {
    Message::new(id, "TEST ONLY FIRST COPY\n")
}

fn second(id: NavtexId) -> Message {
    Message {
        mark: "the words SECOND COPY".into(),
        ..Message::new(id, "TEST ONLY SECOND COPY\n")
    }
}

fn long(message: Message, spoiled_percent: u8) -> Message {
    Message {
        text: message.text + FILLER,
        mark: match spoiled_percent {
            0 => message.mark,
            percent => format!("about {percent} characters starred"),
        },
        spoiled_percent,
        ..message
    }
}

pub fn station_filter(session: &mut Session) -> Result<Finding, Halt> {
    let mut feed = Feed::open(session)?;
    let text =
        format!("On the receiver, turn station {OTHER_STATION} off, and leave {STATION} on.");
    feed.have_set(REJECT_STATION, &text)?;
    let [off, on] = [OTHER_STATION, STATION].map(|station| feed.fresh_id(station, WARNING));
    let trials = [
        unwanted(first(off), "from a station that is turned off"),
        wanted(first(on), "from a station that is selected"),
    ];
    let good = format!("ignored station {OTHER_STATION}, and printed {STATION}");
    run(feed, &trials, &good)
}

pub fn subject_filter(session: &mut Session) -> Result<Finding, Halt> {
    let mut feed = Feed::open(session)?;
    let text = format!(
        "On the receiver, turn subject {OTHER_SUBJECT} off, and leave station {STATION} on."
    );
    feed.have_set(REJECT_SUBJECT, &text)?;
    let [off, on] = [OTHER_SUBJECT, WARNING].map(|subject| feed.fresh_id(STATION, subject));
    let trials = [
        unwanted(first(off), "on a subject that is turned off"),
        wanted(first(on), "a navigational warning"),
    ];
    let good = format!("ignored subject {OTHER_SUBJECT}, and printed {WARNING}");
    run(feed, &trials, &good)
}

pub fn repeats(session: &mut Session) -> Result<Finding, Halt> {
    let mut feed = Feed::open(session)?;
    let (id, zero) = (feed.fresh_id(STATION, WARNING), number_00(WARNING));
    let trials = [
        wanted(first(id), "a new message"),
        unwanted(second(id), "a repeat"),
        wanted(first(zero), "whose number is always printed"),
        wanted(second(zero), "a repeat of number 00"),
    ];
    run(
        feed,
        &trials,
        "ignored a repeat, and printed number 00 each time",
    )
}

pub fn limit_4(session: &mut Session) -> Result<Finding, Halt> {
    let mut feed = Feed::open(session)?;
    let [good, poor] = [(); 2].map(|()| feed.fresh_id(STATION, WARNING));
    let trials = [
        wanted(long(first(good), 2), "with 2 % corrupted"),
        unwanted(
            long(second(good), 0),
            "a repeat of one that had only 2 % corrupted",
        ),
        wanted(long(first(poor), 10), "with 10 % corrupted"),
        wanted(
            long(second(poor), 0),
            "a clean repeat of one that had 10 % corrupted",
        ),
    ];
    run(
        feed,
        &trials,
        "took a copy with 2 % corrupted as received, and replaced one with 10 %",
    )
}

pub fn limit_33(session: &mut Session) -> Result<Finding, Halt> {
    let mut feed = Feed::open(session)?;
    let [junk, poor] = [(); 2].map(|()| feed.fresh_id(STATION, WARNING));
    let trials = [
        unwanted(long(first(junk), 45), "with 45 % corrupted"),
        wanted(long(first(poor), 25), "with 25 % corrupted"),
    ];
    run(
        feed,
        &trials,
        "dropped a message with 45 % corrupted, and kept one with 25 %",
    )
}

/// The last trial must print, which shows that the receiver was listening, and has had its say.
fn run(mut feed: Feed, trials: &[Trial], good: &str) -> Result<Finding, Halt> {
    for (index, trial) in trials.iter().enumerate() {
        let place = format!(", {} of {}", index + 1, trials.len());
        feed.send(&trial.message, &place)?;
        if feed.printed(&trial.message, trial.must_print)?.is_some() != trial.must_print {
            let did = if trial.must_print {
                "did not print"
            } else {
                "printed"
            };
            return Ok(Finding::fail(format!("{did} {}", trial.what)));
        }
    }
    let late = (trials.iter()).find(|it| !it.must_print && feed.has_unclaimed(it.message.id));
    Ok(match late {
        Some(trial) => Finding::fail(format!("printed {}", trial.what)),
        None => Finding::pass(format!("{good}, {}", feed.witness())),
    })
}
