//! The results' part of a job file. A unit's status and settings keep their serial protocol's form.

use std::fmt::{self, Display};
use std::str::FromStr;

use toml::Value;

use super::results::{Handover, Results, Stamp, Trial, TrialCall, Verified};
use crate::install::document::{Entry, Table};
use crate::install::refusal::FileRefusal;
use crate::unit::logic::{Config, Input, Keyword, Tuning};
use crate::unit::protocol::{ConfigDraft, Reply};

pub const HEADINGS: [&str; 4] = ["walk_test", "trial_call", "verified", "handover"];
const STAMP_KEYS: [&str; 4] = ["at", "unit", "tested", "visit"];
const UNREADABLE_SYMBOL: &str = "?";

pub fn read(job: &Table) -> Result<Results, FileRefusal> {
    let [walk_tests, trials, verified, handovers] = HEADINGS.map(|heading| job.tables(heading));
    let mut results = Results {
        trial: trials?.pop().map(read_trial).transpose()?,
        verified: verified?.pop().map(read_verified).transpose()?,
        handovers: Result::from_iter(handovers?.into_iter().map(read_handover))?,
        ..Results::default()
    };
    for table in walk_tests? {
        let stamp = read_stamp(table, &["passed_input"])?;
        results.walk[entry(table, "passed_input")?.input()?.index()] = Some(stamp);
    }
    Ok(results)
}

fn damaged(line: usize, key: &str) -> FileRefusal {
    let cause = format!(
        "`{key}` is not as ch70 wrote it; delete this result from its [[heading]] on, and test again"
    );
    FileRefusal::at(line, cause)
}

fn entry<'a>(table: &'a Table, key: &str) -> Result<&'a Entry, FileRefusal> {
    table.get(key).ok_or_else(|| damaged(table.line, key))
}

fn parsed<T: FromStr>(table: &Table, key: &str) -> Result<T, FileRefusal> {
    let entry = entry(table, key)?;
    entry.text()?.parse().map_err(|_| damaged(entry.line, key))
}

fn read_stamp(table: &Table, other_keys: &[&str]) -> Result<Stamp, FileRefusal> {
    table.expect_keys(&[&STAMP_KEYS, other_keys].concat())?;
    Ok(Stamp {
        at: parsed(table, "at")?,
        unit: parsed(table, "unit")?,
        tested: parsed(table, "tested")?,
        visit: parsed(table, "visit")?,
    })
}

fn read_trial(table: &Table) -> Result<Trial, FileRefusal> {
    let stamp = read_stamp(table, &["heard", "damage", "listened", "radio_rang"])?;
    let damage = Some(table.text_or_blank("damage")?).filter(|it| !it.is_empty());
    let symbols = table.get("heard").map(Entry::text).transpose()?;
    let heard = symbols.map(|symbols| TrialCall {
        symbols: Vec::from_iter(symbols.split_whitespace().map(|it| it.parse().ok())),
        damage,
    });
    let radio_rang = table.get("radio_rang").map(Entry::flag).transpose()?;
    let listened = table.get("listened").map(Entry::flag).transpose()?;
    Ok(Trial {
        stamp,
        heard,
        was_listening: listened.unwrap_or(false),
        radio_rang,
    })
}

fn read_verified(table: &Table) -> Result<Verified, FileRefusal> {
    #[rustfmt::skip]
    table.expect_keys(&["at", "boat", "unit", "firmware", "kind", "status", "holds", "unit_lead_ms", "unit_trim_ppm"])?;
    let entry_of_status = entry(table, "status")?;
    let Ok(Reply::Status(status)) = Reply::parse(entry_of_status.text()?) else {
        return Err(damaged(entry_of_status.line, "status"));
    };
    let tuning = table.get("unit_lead_ms").map(|_| {
        Ok::<_, FileRefusal>(Tuning {
            ptt_lead_ms: parsed(table, "unit_lead_ms")?,
            trim_ppm: parsed(table, "unit_trim_ppm")?,
        })
    });
    Ok(Verified {
        written_since: None,
        at: parsed(table, "at")?,
        mmsi: parsed(table, "boat")?,
        unit: parsed(table, "unit")?,
        firmware: parsed(table, "firmware")?,
        kind: entry(table, "kind")?.keyword(&[])?,
        config: table.get("holds").map(read_config).transpose()?,
        status,
        tuning: tuning.transpose()?,
    })
}

fn read_handover(table: &Table) -> Result<Handover, FileRefusal> {
    table.expect_keys(&["visit", "at", "unit", "kind", "holds"])?;
    Ok(Handover {
        visit: parsed(table, "visit")?,
        at: parsed(table, "at")?,
        unit: parsed(table, "unit")?,
        kind: entry(table, "kind")?.keyword(&[])?,
        config: read_config(entry(table, "holds")?)?,
    })
}

fn read_config(entry: &Entry) -> Result<Config, FileRefusal> {
    let mut draft = ConfigDraft::default();
    let is_whole = entry.list().iter().all(|it| draft.set(it).is_ok());
    let config = draft.config().filter(|_| is_whole);
    config.cloned().ok_or_else(|| damaged(entry.line, "holds"))
}

pub fn write(f: &mut fmt::Formatter<'_>, results: &Results) -> fmt::Result {
    for (input, stamp) in Input::ALL.into_iter().zip(&results.walk) {
        if let Some(stamp) = stamp {
            writeln!(f, "\n[[walk_test]]\npassed_input = {input}")?;
            write_stamp(f, stamp)?;
        }
    }
    if let Some(trial) = &results.trial {
        write_trial(f, trial)?;
    }
    if let Some(verified) = &results.verified {
        write_verified(f, verified)?;
    }
    for handover in &results.handovers {
        writeln!(f, "\n[[handover]]\nvisit = {}", handover.visit)?;
        write_text(f, "at", handover.at)?;
        write_text(f, "unit", &handover.unit)?;
        write_text(f, "kind", handover.kind.keyword())?;
        write_config(f, &handover.config)?;
    }
    Ok(())
}

fn write_stamp(f: &mut fmt::Formatter<'_>, stamp: &Stamp) -> fmt::Result {
    write_text(f, "at", stamp.at)?;
    write_text(f, "unit", &stamp.unit)?;
    write_text(f, "tested", &stamp.tested)?;
    writeln!(f, "visit = {}", stamp.visit)
}

fn write_trial(f: &mut fmt::Formatter<'_>, trial: &Trial) -> fmt::Result {
    writeln!(f, "\n[[trial_call]]")?;
    write_stamp(f, &trial.stamp)?;
    if let Some(TrialCall { symbols, damage }) = &trial.heard {
        let text =
            |symbol: &Option<u8>| symbol.map_or(UNREADABLE_SYMBOL.into(), |it| it.to_string());
        write_text(
            f,
            "heard",
            Vec::from_iter(symbols.iter().map(text)).join(" "),
        )?;
        damage
            .iter()
            .try_for_each(|it| write_text(f, "damage", it))?;
    }
    if trial.was_listening {
        writeln!(f, "listened = true")?;
    }
    (trial.radio_rang).map_or(Ok(()), |rang| writeln!(f, "radio_rang = {rang}"))
}

fn write_verified(f: &mut fmt::Formatter<'_>, verified: &Verified) -> fmt::Result {
    writeln!(f, "\n[[verified]]")?;
    write_text(f, "at", verified.at)?;
    write_text(f, "boat", verified.mmsi)?;
    write_text(f, "unit", &verified.unit)?;
    write_text(f, "firmware", &verified.firmware)?;
    write_text(f, "kind", verified.kind.keyword())?;
    write_text(f, "status", Reply::Status(verified.status))?;
    if let Some(tuning) = verified.tuning {
        writeln!(f, "unit_lead_ms = {}", tuning.ptt_lead_ms)?;
        writeln!(f, "unit_trim_ppm = {}", tuning.trim_ppm)?;
    }
    (verified.config.iter()).try_for_each(|config| write_config(f, config))
}

fn write_config(f: &mut fmt::Formatter<'_>, config: &Config) -> fmt::Result {
    let settings = config.settings().map(|it| Value::from(it.to_string()));
    writeln!(f, "holds = {}", Value::Array(settings.collect()))
}

pub fn write_text(f: &mut fmt::Formatter<'_>, key: &str, text: impl Display) -> fmt::Result {
    writeln!(f, "{key} = {}", Value::from(text.to_string()))
}
