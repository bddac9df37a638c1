//! Judges a black-box unit's calls against 47 CFR 80.179(e), sender by sender.

mod call;
mod channel;
mod damaged;
mod form;
mod sender;
mod split;
mod timing;

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::mmsi::Mmsi;
use crate::check::{Check, Verdict, summary};
use crate::dsp::rounded;
use channel::Overlap;
use damaged::Damaged;

pub use call::Call;
pub use sender::{Options, Sender};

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

#[derive(Clone, Debug, PartialEq)]
pub struct Audit {
    pub alarms: usize,
    pub senders: Vec<Sender>,
    /// The calls that were not judged.
    pub other_calls: usize,
    pub notes: Vec<String>,
}

impl Audit {
    /// What `audit --json` prints.
    pub fn json(&self) -> Value {
        let sender = |sender: &Sender| {
            let calls = sender
                .calls
                .iter()
                .map(|&(start_s, alarm)| json!({"start_s": rounded(start_s, 4), "alarm": alarm}));
            json!({
                "from": sender.mmsi.to_string(),
                "verdict": sender.verdict(),
                "checks": sender.checks,
                "calls": calls.collect::<Vec<_>>(),
                "notes": sender.notes,
            })
        };
        json!({
            "verdict": self.verdict(),
            "summary": self.summary(),
            "alarms": self.alarms,
            "checks": self.checks(),
            "senders": self.senders.iter().map(sender).collect::<Vec<_>>(),
            "other_calls": self.other_calls,
            "not_shown": NOT_SHOWN.map(|(clause, what)| json!({"clause": clause, "what": what})),
            "notes": self.notes,
        })
    }

    /// The worst value of each check, among all the senders.
    pub fn checks(&self) -> Vec<Check> {
        let mut worst: Vec<Check> = Vec::new();
        for check in self.senders.iter().flat_map(|sender| &sender.checks) {
            match worst.iter_mut().find(|known| known.figure == check.figure) {
                Some(known) => *known = known.clone().worse(check.clone()),
                None => worst.push(check.clone()),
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

/// The calls may come in any order.
pub fn judge(calls: &[Call], options: Options) -> Audit {
    let mut all: Vec<&Call> = calls.iter().collect();
    all.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
    // Logs that were joined may hold a call twice.
    all.dedup();
    let mut by_sender: BTreeMap<Mmsi, (Vec<&Call>, Vec<Overlap>)> = BTreeMap::new();
    for (&call, overlap) in all.iter().zip(channel::overlaps(&all)) {
        if let Some(from) = call.from() {
            by_sender.entry(from).or_default().extend([(call, overlap)]);
        }
    }
    // Others use the channel too. But a unit may be so wrong that no call of its looks like an alarm.
    let is_unit = |calls: &[&Call]| calls.iter().any(|call| form::resembles_alarm(call));
    let has_unit = by_sender.values().any(|(calls, _)| is_unit(calls));
    by_sender.retain(|&mmsi, (calls, _)| match options.from {
        Some(chosen) => mmsi == chosen,
        None if has_unit => is_unit(calls),
        None => calls.iter().any(|call| call.is_read()),
    });

    let damaged = Damaged::among(&all);
    let after_losses = all.iter().filter(|call| call.samples_lost_before);
    let losses_s: Vec<f64> = after_losses.map(|call| call.start_s).collect();
    let judged_calls: usize = by_sender.values().map(|(own, _)| own.len()).sum();
    let other_calls = all.len() - judged_calls;
    let sender = |(&mmsi, (own, overlaps)): (&Mmsi, &(Vec<&Call>, Vec<Overlap>))| {
        let mut sender = Sender {
            mmsi,
            calls: Vec::new(),
            checks: Vec::new(),
            notes: Vec::new(),
        };
        form::judge(&mut sender, own);
        channel::judge(&mut sender, own, overlaps);
        timing::judge(&mut sender, own, &losses_s, options);
        damaged.judge(&mut sender);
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
    let assumed = match options.alarms {
        1 => "1 alarm".into(),
        alarms => format!("up to {alarms} alarms"),
    };
    let mut notes = vec![format!(
        "A call doesn't name its sensor, so each sender is assumed to have had {assumed}."
    )];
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
