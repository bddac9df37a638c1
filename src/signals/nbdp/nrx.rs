//! NAVTEX messages as the `NRX` sentences of NMEA 0183, written and read.

use super::code::UNREAD;
use super::navtex::Navtex;
use crate::dsp::nmea_checksum;

/// A sentence has at most 82 bytes. These lie between its `$` and its `*`.
const MAX_BODY_BYTES: usize = 76;
const RESERVED: &str = "$*,!\\^~";
/// The most that a sentence's three digits can count.
const MAX_SENTENCES: usize = 999;
/// Messages whose sentences may be interleaved.
const MAX_OPEN: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NrxError {
    #[error("an NRX sentence has a wrong checksum; check the baud rate and the cable")]
    Checksum,
    #[error("an NRX sentence is not laid out as NMEA 0183 has it")]
    Malformed,
    #[error("part of an NRX message is missing before its sentence {0}")]
    Missing(usize),
}

/// The sentences, without their CR LF. `sequence` ties them together, and is taken modulo 100.
/// Audio tells neither the frequency nor the time, so those fields are empty.
pub fn sentences(message: &Navtex, sequence: u8) -> Vec<String> {
    let text = message.text.replace('\n', "\r\n");
    let (id, status) = (message.id).map_or((String::new(), 'V'), |id| (id.to_string(), 'A'));
    let (count, bad) = (text.chars().count(), text.matches(UNREAD).count());
    let room = MAX_BODY_BYTES - "CRNRX,001,001,00,".len();
    let mut parts = vec![format!("{id},,,,,,{count},{bad},{status},")];
    for character in text.chars() {
        let escaped = match character {
            ' '..='}' if !RESERVED.contains(character) => character.to_string(),
            _ => format!("^{:02X}", u8::try_from(character).unwrap_or(UNREAD as u8)),
        };
        match parts.last_mut() {
            Some(part) if part.len() + escaped.len() <= room => *part += &escaped,
            _ => parts.push(format!(",,,,,,,,,{escaped}")),
        }
    }
    let sentence = |(number, part): (usize, &String)| {
        let (total, sequence) = (parts.len(), sequence % 100);
        let body = format!("CRNRX,{total:03},{number:03},{sequence:02},{part}");
        format!("${body}*{:02X}", nmea_checksum(&body))
    };
    (1..).zip(&parts).map(sentence).collect()
}

/// A message that a receiver put out.
#[derive(Clone, Debug, PartialEq)]
pub struct Nrx {
    pub message: Navtex,
    /// By the receiver's own count, from 0 to 1.
    pub stated_error_rate: Option<f64>,
    /// The receiver didn't mark it `V`.
    pub is_valid: bool,
}

/// Puts messages together from a receiver's lines, in the standard's form or in Furuno's.
#[derive(Debug, Default)]
pub struct NrxReader {
    open: Vec<Part>,
}

/// A sentence, or all of a message's sentences up to `number`.
#[derive(Debug)]
struct Part {
    key: String,
    number: usize,
    total: usize,
    nrx: Nrx,
}

impl NrxReader {
    /// Returns the message that the line completes. Lines that are not `NRX` are passed over.
    pub fn push(&mut self, line: &str) -> Result<Option<Nrx>, NrxError> {
        let Some((_, sentence)) = line.trim_end().split_once('$') else {
            return Ok(None);
        };
        if sentence.get(2..6) != Some("NRX,") {
            return Ok(None);
        }
        let mut part = parse(sentence)?;
        let earlier = self.open.iter().position(|it| it.key == part.key);
        match earlier.map(|index| self.open.remove(index)) {
            _ if part.number == 1 => {}
            Some(mut earlier)
                if (earlier.number + 1, earlier.total) == (part.number, part.total) =>
            {
                earlier.nrx.message.text += &part.nrx.message.text;
                part.nrx = earlier.nrx;
            }
            _ => return Err(NrxError::Missing(part.number)),
        }
        if part.number == part.total {
            part.nrx.message.text.retain(|it| it != '\r');
            return Ok(Some(part.nrx));
        }
        if self.open.len() == MAX_OPEN {
            self.open.remove(0);
        }
        self.open.push(part);
        Ok(None)
    }
}

fn parse(sentence: &str) -> Result<Part, NrxError> {
    let is_furuno = sentence[6..].starts_with(|it: char| !it.is_ascii_digit());
    let checksum = sentence.rsplit_once('*').and_then(|(body, digits)| {
        let sum = u8::from_str_radix(digits, 16).ok()?;
        (digits.len() == 2).then_some((body, sum))
    });
    let body = match checksum {
        Some((body, sum)) if sum == nmea_checksum(body) => body,
        None if is_furuno => sentence,
        _ => return Err(NrxError::Checksum),
    };
    let part = if is_furuno { furuno } else { standard }(&body[6..]);
    part.filter(|it| (1..=it.total).contains(&it.number) && it.total <= MAX_SENTENCES)
        .ok_or(NrxError::Malformed)
}

fn standard(fields: &str) -> Option<Part> {
    let fields: Vec<&str> = fields.splitn(13, ',').collect();
    let [
        total,
        number,
        key,
        id,
        _,
        _,
        _,
        _,
        _,
        count,
        bad,
        status,
        text,
    ] = fields[..]
    else {
        return None;
    };
    let counts = count.parse::<u32>().ok().zip(bad.parse::<u32>().ok());
    Some(Part {
        key: key.into(),
        number: number.parse().ok()?,
        total: total.parse().ok()?,
        nrx: Nrx {
            message: Navtex {
                id: id.parse().ok(),
                text: unescaped(text)?,
            },
            stated_error_rate: counts.map(|(count, bad)| f64::from(bad) / f64::from(count.max(1))),
            is_valid: status != "V",
        },
    })
}

/// A line of the message to a sentence.
fn furuno(fields: &str) -> Option<Part> {
    let fields: Vec<&str> = fields.splitn(10, ',').collect();
    let [id, number, total, _, _, _, _, _, percent, text] = fields[..] else {
        return None;
    };
    Some(Part {
        key: id.into(),
        number: number.parse().ok()?,
        total: total.parse().ok()?,
        nrx: Nrx {
            message: Navtex {
                id: id.parse().ok(),
                text: unescaped(text)? + "\n",
            },
            stated_error_rate: percent.parse().ok().map(|it: f64| it / 100.0),
            is_valid: true,
        },
    })
}

fn unescaped(text: &str) -> Option<String> {
    let mut pieces = text.split('^');
    let mut plain = pieces.next()?.to_owned();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        plain.push(u8::from_str_radix(digits, 16).ok()?.into());
        plain += rest;
    }
    Some(plain)
}
