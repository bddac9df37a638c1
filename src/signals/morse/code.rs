//! Keying text, and knowing a distress or urgency signal by its rhythm.

use std::ops::RangeInclusive;

use crate::signals::range::{OutOfRange, within};
use crate::signals::tones::Tones;

/// The speeds that 80.319(b) allows.
pub const WORDS_PER_MINUTE: RangeInclusive<f64> = 8.0..=16.0;
pub const PITCH_HZ: RangeInclusive<f64> = 400.0..=3000.0;
const MAX_CHARACTERS: usize = 500;

/// The standard word, PARIS, with the space after it.
const UNITS_PER_WORD: f64 = 50.0;

/// What starts a rescue, with a space between letters.
const ALARMS: [(&str, &str); 4] = [
    ("...---...", "SOS in Morse code"),
    ("... --- ...", "SOS in Morse code"),
    ("-- .- -.-- -.. .- -.--", "MAYDAY in Morse code"),
    ("-..- -..- -..-", "the urgency signal XXX in Morse code"),
];
/// Between a dot and a dash, and between the gaps within a letter and after it.
const LONG_UNITS: f64 = 2.0;
/// Longer than a dash or a gap between words, even from a slow hand.
const LONGEST_UNITS: f64 = 12.0;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum MorseError {
    #[error(transparent)]
    OutOfRange(#[from] OutOfRange),
    #[error("Morse has no sign for {0:?}; use letters, digits and . , : ? ' - / ( ) \" = + @")]
    NotMorse(char),
    #[error("a < in Morse text needs its >, as in <SOS>")]
    OpenProsign,
    #[error("there is nothing to send; give some text")]
    NoText,
    #[error("the text is too long; the limit is {MAX_CHARACTERS} characters")]
    TextTooLong,
    #[error("the {0} is blank; fill it in to send this in Morse")]
    Blank(&'static str),
}

/// How Morse is sent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MorseSpeed {
    pub words_per_minute: f64,
    pub pitch_hz: f64,
}

impl Default for MorseSpeed {
    fn default() -> Self {
        Self {
            words_per_minute: 12.0,
            pitch_hz: 800.0,
        }
    }
}

/// Keys a text. Letters in angle brackets run together as one sign, as in `<SOS>`.
pub fn key(text: &str, keying: MorseSpeed) -> Result<Tones, MorseError> {
    let speed = within(
        "a speed",
        keying.words_per_minute,
        "words a minute",
        WORDS_PER_MINUTE,
    )?;
    let pitch_hz = within("a pitch", keying.pitch_hz, "Hz", PITCH_HZ)?;
    if text.chars().count() > MAX_CHARACTERS {
        return Err(MorseError::TextTooLong);
    }
    let unit_s = 60.0 / (UNITS_PER_WORD * speed);
    let mut tones = Tones::default();
    let mut pause_units = 0.0;
    // Positions are typed with a degree sign, which Morse lacks.
    for word in text.replace('°', " ").split_whitespace() {
        for sign in signs(word)? {
            for element in sign.chars() {
                tones.pause(pause_units * unit_s);
                tones.tone(pitch_hz, if element == '-' { 3.0 } else { 1.0 } * unit_s);
                pause_units = 1.0;
            }
            pause_units = 3.0;
        }
        pause_units = 7.0;
    }
    if tones == Tones::default() {
        Err(MorseError::NoText)
    } else {
        Ok(tones)
    }
}

/// Names the distress or urgency signal that some marks spell, at any speed. Each has its start and
/// its end in seconds.
pub fn alarm_in(marks: impl Iterator<Item = (f64, f64)>) -> Option<&'static str> {
    let marks: Vec<(f64, f64)> = marks.collect();
    let is_spelled = |code: &str| (0..marks.len()).any(|first| spells(&marks, first, code));
    let found = ALARMS.iter().find(|(code, _)| is_spelled(code));
    found.map(|&(_, name)| name)
}

fn spells(marks: &[(f64, f64)], first: usize, code: &str) -> bool {
    let end = first + code.bytes().filter(|&element| element != b' ').count();
    if end > marks.len() {
        return false;
    }
    let length_s = |index: usize| marks[index].1 - marks[index].0;
    let gap_before_s = |index: usize| match (index.checked_sub(1), marks.get(index)) {
        (Some(earlier), Some(mark)) => mark.0 - marks[earlier].1,
        _ => f64::INFINITY,
    };
    // Heavy or light keying moves time from the gaps to the marks or back, so their mean holds.
    let dot_s = (first..end).map(length_s).fold(f64::INFINITY, f64::min);
    let gap_s = (first + 1..end)
        .map(gap_before_s)
        .fold(f64::INFINITY, f64::min);
    let unit_s = (dot_s + gap_s) / 2.0;
    let is_long = |seconds: f64| seconds > LONG_UNITS * unit_s;
    let mut heard = String::new();
    for index in first..end {
        let gap_s = if index > first {
            gap_before_s(index)
        } else {
            0.0
        };
        if gap_s.max(length_s(index)) > LONGEST_UNITS * unit_s {
            return false;
        }
        heard.extend(is_long(gap_s).then_some(' '));
        heard.push(if is_long(length_s(index)) { '-' } else { '.' });
    }
    // Letters must be whole: the B of BOSTON ends as an S does.
    heard == code
        && (!code.contains(' ') || is_long(gap_before_s(first)) && is_long(gap_before_s(end)))
}

/// The dots and dashes of each sign in a word.
fn signs(word: &str) -> Result<Vec<String>, MorseError> {
    let mut signs = Vec::new();
    let mut rest = word;
    while let Some(first) = rest.chars().next() {
        let (letters, after) = match rest.strip_prefix('<') {
            Some(inside) => inside.split_once('>').ok_or(MorseError::OpenProsign)?,
            None => rest.split_at(first.len_utf8()),
        };
        signs.push(letters.chars().map(code).collect::<Result<_, _>>()?);
        rest = after;
    }
    Ok(signs)
}

fn code(character: char) -> Result<&'static str, MorseError> {
    const LETTERS: [&str; 26] = [
        ".-", "-...", "-.-.", "-..", ".", "..-.", "--.", "....", "..", ".---", "-.-", ".-..", "--",
        "-.", "---", ".--.", "--.-", ".-.", "...", "-", "..-", "...-", ".--", "-..-", "-.--",
        "--..",
    ];
    const DIGITS: [&str; 10] = [
        "-----", ".----", "..---", "...--", "....-", ".....", "-....", "--...", "---..", "----.",
    ];
    Ok(match character.to_ascii_uppercase() {
        letter @ 'A'..='Z' => LETTERS[letter as usize - 'A' as usize],
        digit @ '0'..='9' => DIGITS[digit as usize - '0' as usize],
        'É' | 'é' => "..-..",
        '.' => ".-.-.-",
        ',' => "--..--",
        ':' => "---...",
        '?' => "..--..",
        '\'' | '’' | '′' => ".----.",
        '-' | '–' => "-....-",
        '/' => "-..-.",
        '(' => "-.--.",
        ')' => "-.--.-",
        '"' | '“' | '”' | '″' => ".-..-.",
        '=' => "-...-",
        '+' => ".-.-.",
        '@' => ".--.-.",
        _ => return Err(MorseError::NotMorse(character)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One character for each unit of time, at 12 words a minute.
    fn tape(text: &str) -> String {
        let mut tape = String::new();
        for (start_s, end_s) in key(text, MorseSpeed::default()).unwrap().spans_s() {
            tape += &" ".repeat((start_s / 0.1).round() as usize - tape.len());
            tape += &"#".repeat(((end_s - start_s) / 0.1).round() as usize);
        }
        tape
    }

    #[test]
    fn letters_words_and_the_distress_sign_are_spaced_as_the_standard_says() {
        assert_eq!(tape("de  k"), "### # #   #       ### # ###");
        assert_eq!(tape("<SOS>"), "# # # ### ### ### # # #");
        assert_eq!(tape("SOS"), "# # #   ### ### ###   # # #");
    }

    #[test]
    fn paris_goes_as_many_times_a_minute_as_the_speed_says() {
        for words in [8, 13, 16] {
            let keying = MorseSpeed {
                words_per_minute: words as f64,
                ..MorseSpeed::default()
            };
            let tones = key(&("PARIS ".repeat(words) + "E"), keying).unwrap();
            assert!((tones.spans_s().last().unwrap().0 - 60.0).abs() < 1e-9);
        }
    }

    #[test]
    fn distress_and_urgency_are_known_by_their_rhythm_however_they_were_typed() {
        let alarm = |text| alarm_in(key(text, MorseSpeed::default()).unwrap().spans_s());
        for text in [
            "<SOS>",
            "sos",
            "S O S",
            "<VTB>",
            "<SOSSOS>",
            "CQ SOS DE WXY",
        ] {
            assert_eq!(alarm(text), Some("SOS in Morse code"), "{text}");
        }
        assert_eq!(alarm("mayday relay"), Some("MAYDAY in Morse code"));
        assert!(alarm("XXX XXX").unwrap().contains("urgency"));
        for text in ["BOSTON HOSTS", "VVV DE WXY1234", "SO", "50 5", "XX"] {
            assert_eq!(alarm(text), None, "{text}");
        }
    }

    #[test]
    fn what_cannot_be_sent_is_refused() {
        let keying = MorseSpeed::default();
        assert_eq!(key("A#", keying), Err(MorseError::NotMorse('#')));
        assert_eq!(key("<SOS", keying), Err(MorseError::OpenProsign));
        assert_eq!(key(" ", keying), Err(MorseError::NoText));
        assert_eq!(key(&"E".repeat(501), keying), Err(MorseError::TextTooLong));
        for words_per_minute in [7.9, 16.1] {
            assert!(
                key(
                    "E",
                    MorseSpeed {
                        words_per_minute,
                        ..keying
                    }
                )
                .is_err()
            );
        }
    }
}
