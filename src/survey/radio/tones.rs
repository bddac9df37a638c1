//! The tones and the baud rate of the radio's calls.

use super::identity::any_call;
use super::link::Link;
use crate::check::Verdict;
use crate::survey::guided::{Finding, Halt, Measured, Plot, Session, Test};

pub fn run(session: &mut Session) -> Result<Finding, Halt> {
    let mut link = Link::open(session)?;
    let mut calls = link.earlier();
    calls.retain(|call| !call.figures.is_empty());
    if calls.is_empty() {
        calls.extend(any_call(&mut link)?);
    }
    let all: Vec<&Measured> = calls.iter().rev().flat_map(|it| &it.figures).collect();
    let Some(first) = calls.first().filter(|it| !it.figures.is_empty()) else {
        return Ok(link.missed("no call to measure", link.hands_wait_s()));
    };
    let of = |figure: &Measured| {
        let alike = all.iter().copied().filter(|it| it.name == figure.name);
        alike.collect::<Vec<_>>()
    };
    let tones = first.figures.iter().filter(|it| it.ppm_of.is_none());
    let test = link.session.test;
    let telling = first
        .figures
        .iter()
        .filter_map(|it| most_telling(test, &of(it)));
    Ok(Finding {
        figures: telling.collect(),
        plots: tones.map(|tone| plot(tone, &of(tone))).collect(),
        ..Finding::pass(match calls.len() {
            1 => "measured on one call".into(),
            count => format!("measured on {count} calls"),
        })
    })
}

/// A sure failure, or else the most precise.
fn most_telling(test: &Test, figures: &[&Measured]) -> Option<Measured> {
    let rank = |figure: &Measured| {
        let passes = test.judge(figure).verdict != Some(Verdict::Fail);
        let doubt = figure.estimate.map_or(f64::MAX, |it| it.uncertainty);
        (passes, figure.is_doubtful, doubt.to_bits())
    };
    figures.iter().copied().min_by_key(|it| rank(it)).cloned()
}

fn plot(tone: &Measured, figures: &[&Measured]) -> Plot {
    let values = figures.iter().filter_map(|it| Some(it.estimate?.value));
    let line = |hz| vec![[0.0, hz], [figures.len() as f64 + 1.0, hz]];
    let limits = [tone.limit.min, tone.limit.max].into_iter().flatten();
    Plot {
        title: format!("{} of each call", tone.title),
        x_label: "call".into(),
        y_label: tone.unit.clone(),
        points: (1..).zip(values).map(|(n, hz)| [n.into(), hz]).collect(),
        limits: limits.map(line).collect(),
        ..Plot::default()
    }
}
