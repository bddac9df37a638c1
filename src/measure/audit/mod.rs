//! Judges a black-box unit's calls against 47 CFR 80.179(e), sender by sender.

mod call;
mod form;
mod split;
mod timing;

use std::collections::BTreeMap;

use super::{Check, Clock, Estimate, Figure, Limit, Verdict, summary};
use crate::dsc::Mmsi;
pub use call::Call;

const DAMAGED: Figure = Figure::new("damaged_calls", "damaged calls", "", 0);
const OVER_OTHERS: Figure = Figure::new("calls_over_others", "calls over another's", "", 0);

/// Two stations that start within one unit of the standard's wait can't have heard each other.
const UNHEARD_S: f64 = 0.05;
/// No call lasts longer.
const LONGEST_CALL_S: f64 = 40.0;

/// Each clause that calls alone can't prove, and what it asks. None of them stops a pass.
pub const NOT_SHOWN: [(&str, &str); 5] = [
    ("80.179(e)", "that the vessel was moored"),
    ("80.179(e)(2)", "which condition started a call"),
    ("80.179(e)(5)", "that the power is 1 W at most"),
    ("80.179(e)(7)", "that the channel was 70"),
    (
        "80.179(e)(7)",
        "that the unit waits for a busy channel, unless another call fell due with its own",
    ),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    /// How many alarms each sender is taken to have had. A call doesn't name its sensor.
    pub alarms: usize,
    pub clock: Clock,
    /// Judges this sender alone.
    pub from: Option<Mmsi>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Audit {
    pub alarms: usize,
    pub senders: Vec<Sender>,
    /// The calls that were not judged.
    pub other_calls: usize,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sender {
    pub mmsi: Mmsi,
    /// When each call starts, and which alarm, from 1, it belongs to in a lawful split, if one exists.
    pub calls: Vec<(f64, Option<usize>)>,
    pub checks: Vec<Check>,
    pub notes: Vec<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            alarms: 1,
            clock: Clock::UNCALIBRATED,
            from: None,
        }
    }
}

impl Audit {
    /// The worst value of each check, among all the senders.
    pub fn checks(&self) -> Vec<Check> {
        let mut worst: Vec<Check> = Vec::new();
        for &check in self.senders.iter().flat_map(|sender| &sender.checks) {
            match worst
                .iter_mut()
                .find(|known| known.reading.figure == check.reading.figure)
            {
                Some(known) => *known = known.worse(check),
                None => worst.push(check),
            }
        }
        worst
    }

    pub fn verdict(&self) -> Verdict {
        Verdict::of(&self.checks())
    }

    pub fn summary(&self) -> String {
        if self.senders.is_empty() {
            "no calls to judge".into()
        } else {
            summary(&self.checks())
        }
    }
}

impl Sender {
    pub fn verdict(&self) -> Verdict {
        Verdict::of(&self.checks)
    }

    pub fn summary(&self) -> String {
        summary(&self.checks)
    }

    /// Adds a check that none of the sender's calls has some fault, and says which first does.
    fn forbid(
        &mut self,
        figure: Figure,
        clause: &'static str,
        faulty: &[&Call],
        fault: &str,
    ) -> &mut Check {
        if let Some(first) = faulty.first() {
            let more = match faulty.len() - 1 {
                0 => String::new(),
                more => format!(" (and {more} more)"),
            };
            self.notes
                .push(format!("The call at {:.2} s{more} {fault}.", first.start_s));
        }
        let check = figure.check(
            Estimate::exact(faulty.len() as f64),
            Limit::at_most(0.0),
            clause,
        );
        self.checks.push_mut(check)
    }
}

/// The calls may come in any order.
pub fn judge(calls: &[Call], options: Options) -> Audit {
    let mut all: Vec<&Call> = calls.iter().collect();
    all.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
    // Logs that were joined may hold a call twice.
    all.dedup();
    let mut by_sender: BTreeMap<Mmsi, Vec<&Call>> = BTreeMap::new();
    for &call in &all {
        if let Some(from) = call.from() {
            by_sender.entry(from).or_default().push(call);
        }
    }
    // Others use the channel too. But a unit may be so wrong that no call of its looks like an alarm.
    let is_unit = |calls: &[&Call]| calls.iter().any(|call| form::resembles_alarm(call));
    let has_unit = by_sender.values().any(|calls| is_unit(calls));
    by_sender.retain(|&mmsi, calls| match options.from {
        Some(chosen) => mmsi == chosen,
        None if has_unit => is_unit(calls),
        None => calls.iter().any(|call| call.is_read()),
    });

    let damaged: Vec<&Call> = all.iter().copied().filter(|call| !call.is_read()).collect();
    let other_calls = all.len() - by_sender.values().map(Vec::len).sum::<usize>();
    let sender = |(&mmsi, own): (&Mmsi, &Vec<&Call>)| {
        let mut sender = Sender {
            mmsi,
            calls: Vec::new(),
            checks: Vec::new(),
            notes: Vec::new(),
        };
        form::judge(&mut sender, own);
        judge_channel(&mut sender, own, &all);
        timing::judge(&mut sender, own, options);
        judge_damage(&mut sender, &damaged);
        sender
    };
    let senders: Vec<Sender> = by_sender.iter().map(sender).collect();
    let notes = notes(options, other_calls, has_unit || senders.is_empty());
    Audit {
        alarms: options.alarms,
        senders,
        other_calls,
        notes,
    }
}

fn notes(options: Options, other_calls: usize, is_unit_known: bool) -> Vec<String> {
    let mut notes = vec![match options.alarms {
        1 => {
            "A call doesn't name its sensor, so each sender is assumed to have had 1 alarm.".into()
        }
        alarms => format!(
            "A call doesn't name its sensor, so each sender is assumed to have had up to {alarms} alarms."
        ),
    }];
    if !is_unit_known && options.from.is_none() {
        notes.push("No call looks like a moored-vessel alarm, so every sender is judged.".into());
    }
    match other_calls {
        0 => {}
        1 => notes
            .push("1 call from another station, or from an unreadable one, is not judged.".into()),
        count => notes.push(format!(
            "{count} calls from other stations, or from unreadable ones, are not judged."
        )),
    }
    notes
}

/// A call must not begin while another station's is on the channel.
fn judge_channel(sender: &mut Sender, own: &[&Call], all: &[&Call]) {
    let begun_over = |is_sure: bool| -> Vec<&Call> {
        let is_over = |call: &&Call| {
            let earlier =
                &all[..all.partition_point(|other| other.start_s < call.start_s - UNHEARD_S)];
            (earlier
                .iter()
                .rev()
                .take_while(|other| other.start_s > call.start_s - LONGEST_CALL_S))
            .filter(|other| other.end_s > call.start_s + timing::DOUBT_S && other.band == call.band)
            .any(|other| other.from() != call.from() && (other.has_end() || !is_sure))
        };
        own.iter().copied().filter(is_over).collect()
    };
    let (surely, perhaps) = (begun_over(true), begun_over(false));
    if surely.is_empty() && !perhaps.is_empty() {
        let check = sender.forbid(
            OVER_OTHERS,
            "80.179(e)(7)",
            &perhaps,
            "may have begun during a call whose end was lost",
        );
        *check = check.undetermined();
    } else {
        sender.forbid(
            OVER_OTHERS,
            "80.179(e)(7)",
            &surely,
            "began while another station's call was on the channel",
        );
    }
}

/// A damaged call proves no fault. But if it may be this sender's, a pass can't be sure.
fn judge_damage(sender: &mut Sender, damaged: &[&Call]) {
    let mmsi = sender.mmsi;
    let doubtful: Vec<&Call> = damaged
        .iter()
        .copied()
        .filter(|call| call.may_be_from(mmsi))
        .collect();
    if !doubtful.is_empty() {
        let check = sender.forbid(
            DAMAGED,
            "80.179(e)(6)",
            &doubtful,
            "is damaged and may be this sender's; record it more cleanly",
        );
        *check = check.undetermined();
    }
}
