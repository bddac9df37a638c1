//! The expiry dates of the battery and of the hydrostatic release, as their labels give them.

use jiff::ToSpan;
use jiff::civil::Date;

use crate::survey::guided::{Entry, Finding, Halt, Role, Session};

const NONE: &str = "none";
const USAGE: &str = "write the month and the year, like 2031-03, 03/2031 or Mar 2031";
/// No battery or release lasts longer, so a later date is a slip.
const LONGEST_LIFE_YEARS: i16 = 15;
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

pub const BATTERY: Entry = Entry {
    name: "battery_expiry",
    title: "Battery expires",
    request: "the expiry date on the battery's label",
    example: "2031-03",
    check: |text| parse(text).map(|it| it.text),
    role: Role::Passing,
};

pub const RELEASE: Entry = Entry {
    name: "release_expiry",
    title: "Release expires",
    request: "the expiry date marked on the hydrostatic release, or none for a manual bracket",
    example: "2028-03",
    check: |text| match text.trim().eq_ignore_ascii_case(NONE) {
        true => Ok(NONE.into()),
        false => parse(text).map(|it| it.text),
    },
    role: Role::Passing,
};

struct Expiry {
    /// A label that names only a month holds to the end of it.
    last_day: Date,
    /// In ISO 8601's order.
    text: String,
}

pub fn battery(session: &mut Session) -> Result<Finding, Halt> {
    judge(session, &BATTERY)
}

pub fn release(session: &mut Session) -> Result<Finding, Halt> {
    judge(session, &RELEASE)
}

fn judge(session: &mut Session, entry: &'static Entry) -> Result<Finding, Halt> {
    let typed = session.entry(entry)?;
    let typed = typed.ok_or_else(|| Halt::Skipped("no date was given".into()))?;
    if typed == NONE {
        return Ok(Finding::pass("none is fitted, as the bracket is manual"));
    }
    let Expiry { last_day, text } = parse(&typed).map_err(Halt::Broken)?;
    let in_years = |years: i16| session.test.date.saturating_add(years.years());
    Ok(if last_day < session.test.date {
        Finding::fail(format!("expired {text}"))
    } else if last_day < in_years(1) {
        Finding::pass(format!(
            "expires {text}, so replace it before the next annual test"
        ))
    } else if last_day > in_years(LONGEST_LIFE_YEARS) {
        Finding::inconclusive(format!(
            "{text} is over {LONGEST_LIFE_YEARS} years away; read the label again"
        ))
    } else {
        Finding::pass(format!("expires {text}"))
    })
}

fn parse(typed: &str) -> Result<Expiry, String> {
    let typed = typed.to_lowercase();
    // "MAR2031" has no separator.
    let words = |is_part: fn(char) -> bool| {
        let words = typed.split(move |it| !is_part(it));
        words.filter(|it| !it.is_empty()).collect::<Vec<_>>()
    };
    let month = match words(char::is_alphabetic)[..] {
        [] => None,
        [name] if name.len() >= 3 => {
            let place = MONTHS.iter().position(|it| it.starts_with(name));
            Some(place.ok_or(USAGE)? as i8 + 1)
        }
        _ => return Err(USAGE.into()),
    };
    let small = |digits: &str| digits.parse::<i8>().map_err(|_| USAGE);
    let (year, month, day) = match (month, &words(char::is_numeric)[..]) {
        (Some(month), &[year]) => (year, month, None),
        (Some(month), &[day, year]) if year.len() == 4 => (year, month, Some(small(day)?)),
        (None, &[year, month]) if year.len() == 4 => (year, small(month)?, None),
        (None, &[month, year]) => (year, small(month)?, None),
        (None, &[year, month, day]) if year.len() == 4 => (year, small(month)?, Some(small(day)?)),
        (None, [_, _, _]) => {
            return Err("the day and the month could be either way round; write it like 2031-03-25, or 25 Mar 2031".into());
        }
        _ => return Err(USAGE.into()),
    };
    let year = match (year.len(), year.parse::<i16>()) {
        (2, Ok(year)) => 2000 + year,
        (4, Ok(year @ 1980..2100)) => year,
        _ => return Err(USAGE.into()),
    };
    let date = Date::new(year, month, day.unwrap_or(1)).map_err(|_| USAGE)?;
    Ok(Expiry {
        last_day: day.map_or(date.last_of_month(), |_| date),
        text: day.map_or(format!("{year}-{month:02}"), |_| date.to_string()),
    })
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    #[test]
    fn a_date_reads_as_labels_write_it_and_a_doubtful_one_is_refused() {
        for typed in [
            "2028-02",
            " 2028/2 ",
            "02/2028",
            "2.2028",
            "02/28",
            "FEB 2028",
            "feb2028",
            "February, 2028",
            "Feb-28",
            "2028 Feb",
        ] {
            let expiry = parse(typed).unwrap();
            assert_eq!(
                (&*expiry.text, expiry.last_day),
                ("2028-02", date(2028, 2, 29)),
                "{typed}"
            );
        }
        for typed in ["2028-02-03", "3 Feb 2028", "Feb 3, 2028"] {
            assert_eq!(parse(typed).unwrap().last_day, date(2028, 2, 3), "{typed}");
        }
        for typed in [
            "",
            "2028",
            "13/2028",
            "28/02",
            "02/03/2028",
            "28-02-03",
            "2028-02-30",
            "ma 2028",
            "soon",
            "2/8",
            "02/0028",
            "²/2028",
            "999999999999/1",
        ] {
            assert!(parse(typed).is_err(), "{typed}");
        }
    }
}
