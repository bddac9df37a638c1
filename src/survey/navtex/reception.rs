//! The test message, character by character, and the alarm.

use super::feed::{Feed, Message, Printed, number_00};
use crate::check::Limit;
use crate::dsp::Estimate;
use crate::survey::guided::{Finding, Halt, Quantity, Session, Source, readings};

pub const SOUNDED: &str = "sounded";

/// It has 100 characters besides its spaces, so a count of them is a percentage.
const TEST_TEXT: &str = "0123456789ABCDEFGHIJKLMNOPQRSTU\nVWXYZ -?:().,/\nTHIS IS A TEST OF THIS RECEIVER\n0123456789ABCDEFGHIJKLMNOPQRSTU\n";
const ALARM_TEXT: &str = "TEST ONLY\nNOBODY IS IN DISTRESS\n";

/// Up to 4 % a message counts as received.
pub const WRONG_CHARACTERS: Quantity = Quantity {
    name: "wrong_characters",
    title: "Wrong characters",
    unit: "in 100",
    decimals: 0,
    limit: Limit {
        min: Some(0.0),
        max: Some(4.0),
    },
    clause: "",
    aliases: &["wrong", "errors"],
    is_required: true,
};

pub fn test_message(session: &mut Session) -> Result<Finding, Halt> {
    let (mut feed, message) = (
        Feed::open(session)?,
        Message::new(number_00('A'), TEST_TEXT),
    );
    feed.send(&message, "")?;
    let passed = Finding::pass(format!("printed {}, {}", message.id, feed.witness()));
    match feed.printed(&message, true)? {
        None => Ok(Finding::fail(format!("did not print {}", message.id))),
        Some(Printed::Text(text)) => {
            let count = Estimate::exact(wrong_characters(&text) as f64);
            let figures = vec![WRONG_CHARACTERS.measured(count, Source::Nmea)];
            Ok(Finding { figures, ..passed })
        }
        Some(Printed::Seen) => {
            let text = format!(
                "Count the characters that are wrong, starred or missing. It should read:\n{}",
                TEST_TEXT.trim_end()
            );
            let figures = readings::take(session, &text, &[WRONG_CHARACTERS], Vec::new())?.figures;
            Ok(Finding { figures, ..passed })
        }
    }
}

pub fn alarm(session: &mut Session) -> Result<Finding, Halt> {
    let (mut feed, message) = (
        Feed::open(session)?,
        Message::new(number_00('D'), ALARM_TEXT),
    );
    feed.send(&message, "")?;
    if feed.printed(&message, true)?.is_none() {
        return Ok(Finding::fail(format!("did not print {}", message.id)));
    }
    if feed.session.is_attended() {
        return Ok(
            match session.yes_or_no(SOUNDED, "Did the receiver sound its alarm?")? {
                true => Finding::pass("printed XD00 and sounded, as heard by the technician"),
                false => Finding::fail("printed XD00, but sounded no alarm"),
            },
        );
    }
    if !feed.has_reported_alarm()? {
        let why = "printed XD00, but its port reported no alarm, and nobody was there to hear one";
        return Ok(Finding::inconclusive(why));
    }
    session.attempt.not_checked.push("the alarm's sound".into());
    Ok(Finding::pass(
        "printed XD00 and raised its alarm, by its NMEA output",
    ))
}

/// The edit distance from the test text to the stretch of `printed` that is most like it (Sellers),
/// since a receiver may add the header and the end, and break the lines anew.
fn wrong_characters(printed: &str) -> usize {
    let solid = |text: &str| Vec::from_iter(text.chars().filter(|it| !it.is_whitespace()));
    let printed = solid(printed);
    let mut row = vec![0; printed.len() + 1];
    for sent in solid(TEST_TEXT) {
        let mut diagonal = row[0];
        row[0] += 1;
        for (index, &got) in printed.iter().enumerate() {
            let least =
                (diagonal + usize::from(got != sent)).min(row[index].min(row[index + 1]) + 1);
            diagonal = std::mem::replace(&mut row[index + 1], least);
        }
    }
    row.into_iter().min().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrong_missing_and_extra_characters_count_but_the_header_and_line_breaks_do_not() {
        let framed = format!("ZCZC XA00\r\n{}NNNN", TEST_TEXT.replace(' ', "\r\n"));
        assert_eq!(wrong_characters(&framed), 0);
        assert_eq!(wrong_characters(&framed.replace('K', "*")), 2);
        assert_eq!(
            wrong_characters(&framed.replace("VWX", "").replace("OF", "OFF")),
            4
        );
        assert_eq!(wrong_characters(""), 100);
    }
}
