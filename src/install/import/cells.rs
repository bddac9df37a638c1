//! Undoes what a spreadsheet does to names, MMSIs and phone numbers.

use crate::install::job::Detail;
use crate::install::refusal::excerpt;
use crate::install::typed::{narrow, plain_spaces};
use crate::signals::dsc::Mmsi;

const NOTHING: [&str; 7] = ["-", "–", "n/a", "#n/a", "null", "none", "unknown"];

/// After `, ` a quote doesn't open a cell in strict CSV, which would split `, "Lee, Ann"` in two.
pub fn rejoined<'a>(parts: impl Iterator<Item = &'a str>, delimiter: char) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for part in parts {
        let is_open =
            |cell: &&mut String| cell.starts_with(" \"") && cell.matches('"').count() % 2 == 1;
        match cells.last_mut().filter(is_open) {
            Some(cell) => cell.extend([delimiter].into_iter().chain(part.chars())),
            None => cells.push(part.to_owned()),
        }
    }
    cells
}

/// One line of plain text, without the `="…"` that keeps a cell from turning into a number.
pub fn text(cell: &str) -> String {
    let wrapped = ["=\"", " \""].iter().find_map(|it| cell.strip_prefix(it));
    let inner = wrapped.and_then(|it| it.trim_end().strip_suffix('"'));
    let cell = inner.map_or(cell.to_owned(), |it| it.replace("\"\"", "\""));
    let cell = plain_spaces(&cell).replace(char::is_control, " ");
    let cell = Vec::from_iter(cell.split_whitespace()).join(" ");
    match NOTHING.contains(&cell.to_lowercase().as_str()) {
        true => String::new(),
        false => cell,
    }
}

/// The digits of a whole number that was saved as `338,765,430`, `338765430.00` or
/// `3.3876543E+08`. `Err` where the sheet has rounded digits away.
fn whole_number(cell: &str) -> Result<String, ()> {
    let cell: String = cell.chars().map(narrow).collect();
    let cell = cell.trim_start_matches('\'');
    let is_digits = |text: &str| text.bytes().all(|it| it.is_ascii_digit());
    if let Some((mantissa, exponent)) = cell.split_once(['E', 'e'])
        && let (digits, Ok(exponent)) =
            (mantissa.replace(['.', ','], ""), exponent.parse::<usize>())
        && !digits.is_empty()
        && is_digits(&digits)
    {
        let (whole, fraction) = digits
            .split_at_checked(exponent.saturating_add(1))
            .ok_or(())?;
        let is_whole = fraction.bytes().all(|it| it == b'0');
        return is_whole.then(|| whole.to_owned()).ok_or(());
    }
    let fractions = [".0", ".00", ",0", ",00"];
    let whole = fractions.iter().find_map(|it| cell.strip_suffix(it));
    let digits = whole.unwrap_or(cell).replace([',', '\'', '’'], "");
    Ok(if is_digits(&digits) {
        digits
    } else {
        whole.unwrap_or(cell).to_owned()
    })
}

fn rounded(cell: &str) -> String {
    let cell = excerpt(cell);
    format!("the sheet has rounded `{cell}`; format its column as text, and type it again")
}

/// Nine digits if the cell is an MMSI, and else what was typed, for the job's form to point at.
pub fn mmsi(cell: &str, is_recipient: bool, notes: &mut Vec<String>) -> String {
    let Ok(mut number) = whole_number(cell) else {
        notes.push(rounded(cell));
        return cell.to_owned();
    };
    // A coast station's starts with two zeros, which a sheet drops.
    if is_recipient && number.len() == 7 && number.bytes().all(|it| it.is_ascii_digit()) {
        notes.push(format!("the recipient {number} is read as 00{number}"));
        number.insert_str(0, "00");
    }
    (number.parse::<Mmsi>()).map_or_else(|_| cell.to_owned(), |mmsi| mmsi.to_string())
}

/// A detail may be spread over columns, such as a first and a last name.
pub fn add(text: &mut String, detail: Detail, cell: &str, notes: &mut Vec<String>) {
    let is_phone = matches!(detail, Detail::OwnerPhone | Detail::SecondPhone);
    if !text.is_empty() {
        text.push_str(if is_phone { ", " } else { " " });
    }
    match is_phone.then(|| whole_number(cell)) {
        Some(Ok(number)) => text.push_str(&number),
        Some(Err(())) => {
            notes.push(rounded(cell));
            text.push_str(cell);
        }
        None => text.push_str(cell),
    }
}
