//! Mends TOML as people type it, line for line, so that errors still name the right line.

use toml::de::DeValue;

const DOUBLE_QUOTES: [char; 6] = ['"', '“', '”', '„', '«', '»'];
const SINGLE_QUOTES: [char; 3] = ['\'', '‘', '’'];

/// Quotes bare values, straightens curly quotes and drops invisible characters.
pub fn mend(text: &str, lists: &[&str]) -> String {
    let mut is_in_long_string = false;
    let mut mended = String::with_capacity(text.len());
    for line in text.lines() {
        let toggles = (line.matches("\"\"\"").count() + line.matches("'''").count()) % 2 == 1;
        if is_in_long_string || toggles {
            mended.push_str(line);
        } else {
            mended.push_str(&mend_line(plain_spaces(line).trim(), lists));
        }
        is_in_long_string ^= toggles;
        mended.push('\n');
    }
    mended
}

/// The one spelling of a key or a choice: `Set-Delay S` and `set_delay_s` are the same.
pub fn canonical(word: &str) -> String {
    let word: String = plain_spaces(word).chars().map(narrow).collect();
    let word = word.trim_end_matches(['.', ' ']).to_lowercase();
    let parts = word.split([' ', '\t', '_', '-', '‐', '‑', '–', '—']);
    let parts: Vec<&str> = parts.filter(|part| !part.is_empty()).collect();
    parts.join("_")
}

/// East Asian keyboards type letters and digits at full width.
pub fn narrow(character: char) -> char {
    match character {
        '！'..='～' => char::from((u32::from(character) - u32::from('！')) as u8 + b'!'),
        _ => character,
    }
}

/// Word processors and web pages leave these behind in whatever is copied from them.
pub fn plain_spaces(text: &str) -> String {
    let is_invisible = |each| {
        matches!(
            each,
            '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}'
        )
    };
    text.chars()
        .filter(|&each| !is_invisible(each))
        .map(|each| match each {
            '\t' | '\n' => each,
            _ if each.is_whitespace() => ' ',
            _ => each,
        })
        .collect()
}

fn mend_line(line: &str, lists: &[&str]) -> String {
    if line.starts_with("```") {
        // The fence around a job copied from a manual or a message.
        return String::new();
    }
    if line.starts_with('[') {
        return mend_heading(line, lists).unwrap_or_else(|| line.to_owned());
    }
    match line.split_once(['=', ':']) {
        Some((key, value)) if is_bare_key(key) => {
            format!("{} = {}", canonical(key), mend_value(value.trim()))
        }
        _ => line.to_owned(),
    }
}

fn is_bare_key(key: &str) -> bool {
    key.starts_with(|first: char| first.is_ascii_alphabetic())
        && key
            .chars()
            .all(|each| each.is_ascii_alphanumeric() || "_- \t".contains(each))
}

/// A list's heading may have single brackets, or be in the plural.
fn mend_heading(line: &str, lists: &[&str]) -> Option<String> {
    let name = canonical(without_comment(line).trim_matches(['[', ']']));
    let singular = name.strip_suffix('s').unwrap_or(&name);
    lists.contains(&singular).then(|| format!("[[{singular}]]"))
}

fn mend_value(value: &str) -> String {
    let bare = without_comment(value);
    if value.starts_with(['[', '{']) || DeValue::parse(value).is_ok() {
        return value.to_owned();
    }
    let text = if value.starts_with(DOUBLE_QUOTES) {
        between_quotes(value, &DOUBLE_QUOTES)
    } else if value.starts_with(SINGLE_QUOTES) {
        between_quotes(value, &SINGLE_QUOTES)
    } else {
        Some(bare.to_owned())
    };
    text.map_or(value.to_owned(), |text| toml::Value::from(text).to_string())
}

/// The text up to the first closing quote that ends the value.
fn between_quotes(value: &str, quotes: &[char]) -> Option<String> {
    let inner = value.strip_prefix(quotes)?;
    let (end, quote) = inner.match_indices(quotes).find(|&(at, quote)| {
        let rest = inner[at + quote.len()..].trim_start_matches([' ', '\t', ',', ';']);
        rest.is_empty() || rest.starts_with('#')
    })?;
    let quoted = &value[..value.len() - inner.len() + end + quote.len()];
    // Where it is good TOML as it stands, its escapes keep their meaning.
    let parsed = DeValue::parse(quoted).ok();
    let text = parsed.as_ref().and_then(|value| value.get_ref().as_str());
    Some(text.unwrap_or(&inner[..end]).to_owned())
}

/// In `Pump #2` the sign starts no comment, but in `10 #2 is slower` it does.
fn without_comment(value: &str) -> &str {
    let is_words = value.starts_with(char::is_alphabetic);
    let start = value.match_indices('#').find(|&(at, _)| {
        !(is_words && value[at + 1..].starts_with(|next: char| next.is_ascii_digit()))
    });
    start.map_or(value, |(at, _)| &value[..at]).trim_end()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_typed_form_becomes_the_toml_that_was_meant() {
        for (typed, meant) in [
            ("mmsi = 003669999", r#"mmsi = "003669999""#),
            (
                "Call To: 366 123 450 # ashore",
                r#"call_to = "366 123 450""#,
            ),
            ("name = Pump #2 # aft", r#"name = "Pump #2""#),
            ("name = “Pump # 2” # aft", r#"name = "Pump # 2""#),
            ("name = ‘Ann’s boat’", r#"name = "Ann’s boat""#),
            (r#"name = "S\u00f8ren" # x"#, r#"name = "Søren""#),
            (r#"name = "Port\Stbd""#, r#"name = 'Port\Stbd'"#),
            ("\u{a0}input\u{a0}=\u{200b} 1", "input = 1"),
            ("[ Sensors ] # more", "[[sensor]]"),
            (r#"name = "never closed"#, r#"name = "never closed"#),
            ("# a = b c", "# a = b c"),
        ] {
            assert_eq!(mend(typed, &["sensor"]).trim_end(), meant, "{typed}");
        }
    }
}
