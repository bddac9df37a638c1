//! The sweep as a step: ever weaker test calls, until the radio misses more than one in ten.

use super::link::Link;
use super::silence::Silence;
use crate::check::Limit;
use crate::dsp::Estimate;
use crate::gate::{Destination, Refusal};
use crate::signals::dsc::{Band, Call, CallType, Faults};
use crate::survey::guided::{Finding, Form, Halt, Quantity, Session, Source};
use crate::survey::sweep_curve::{Point, curve, sensitivity};

pub const SET_GENERATOR: &str = "set-generator";

/// Our own limit: 4 dB or more above where a conventional decoder starts to miss calls.
pub const IN_NOISE: Quantity = Quantity {
    name: "sensitivity_ebn0_db",
    title: "Weakest Eb/N0",
    unit: "dB",
    decimals: 0,
    limit: Limit::at_most(16.0),
    clause: "",
    aliases: &[],
    is_required: true,
};
/// Our own limit: 1 µV across 50 Ω.
pub const BY_GENERATOR: Quantity = Quantity {
    name: "sensitivity_dbm",
    title: "Weakest RF level",
    unit: "dBm",
    limit: Limit::at_most(-107.0),
    ..IN_NOISE
};

const EBN0_DB: [f64; 5] = [20.0, 16.0, 14.0, 12.0, 10.0];
const GENERATOR_DBM: [f64; 6] = [-101.0, -107.0, -110.0, -113.0, -116.0, -119.0];
/// An answer is waited for twice as long as the clean call's took, and this much more.
const SLACK_S: f64 = 2.0;
const STRONG_DBM: f64 = -70.0;
/// Noise can make a call read as an alarm, and the input can lose samples. Then another is sent.
const MOST_SEEDS_A_CALL: u32 = 10;

pub fn in_noise(session: &mut Session) -> Result<Finding, Halt> {
    sweep(&mut Link::open(session)?, &IN_NOISE, &EBN0_DB)
}

pub fn by_generator(session: &mut Session) -> Result<Finding, Halt> {
    if session.bench.destination() != Some(Destination::Speaker) {
        return Err(Halt::Skipped("it needs a signal generator".into()));
    }
    let link = &mut Link::open(session)?;
    set_generator(link, STRONG_DBM)?;
    let finding = sweep(link, &BY_GENERATOR, &GENERATOR_DBM)?;
    // The finding stands, whatever is answered.
    let _ = set_generator(link, STRONG_DBM);
    Ok(finding)
}

fn set_generator(link: &mut Link, level_dbm: f64) -> Result<(), Halt> {
    let text = format!("Set the generator to give {level_dbm} dBm at the radio.");
    let form = Form::Setting(level_dbm);
    link.session.ask(SET_GENERATOR, &text, form).map(drop)
}

fn sweep(link: &mut Link, quantity: &Quantity, levels: &[f64]) -> Result<Finding, Halt> {
    if matches!(
        link.session.bench.destination(),
        None | Some(Destination::Antenna)
    ) {
        let why = "a sweep never goes on the air; say that the output leads to a signal generator, or to a radio on a dummy load";
        return Err(Halt::Skipped(why.into()));
    }
    let (call, first_wait_s) = (link.addressed(CallType::Test)?, link.answer_wait_s());
    link.session.tell("Sending a clean test call.");
    let Some(clean) = link.call(&call, first_wait_s)? else {
        return Ok(link.missed("a clean test call was not acknowledged", first_wait_s));
    };
    let calls = if link.band == Band::Vhf { 10 } else { 5 };
    let wait_s = 2.0 * clean.delay_s.unwrap_or_default() + SLACK_S;
    let (mut points, mut seed) = (Vec::new(), 0);
    for &level in levels {
        let ebn0_db = (*quantity == IN_NOISE).then_some(level);
        if ebn0_db.is_none() {
            set_generator(link, level)?;
        }
        let text = format!("Sending {calls} test calls at {level} {}.", quantity.unit);
        link.session.tell(&text);
        let point = points.push_mut(Point {
            step: level,
            sent: 0,
            acknowledged: 0,
        });
        while point.sent < calls {
            point.acknowledged += u32::from(is_answered(link, &call, ebn0_db, wait_s, &mut seed)?);
            point.sent += 1;
        }
        if sensitivity(&points) != Some(level) {
            break;
        }
    }
    Ok(conclude(quantity, &points))
}

fn is_answered(
    link: &mut Link,
    call: &Call,
    ebn0_db: Option<f64>,
    wait_s: f64,
    seed: &mut u64,
) -> Result<bool, Halt> {
    for _ in 0..MOST_SEEDS_A_CALL {
        *seed += 1;
        let faults = Faults {
            ebn0_db,
            seed: *seed,
            ..Faults::default()
        };
        link.silence = Silence::new(link.session.bench.lost_s());
        match link.send(call, faults) {
            Err(Halt::Refused(Refusal::SpoiledIntoAlarm(_))) => continue,
            sent => sent?,
        };
        let answer = link.wait_for(wait_s, |it| it.delay_s.is_some())?;
        // After a loss an answer isn't counted either, as that would favor the radio.
        if !link.silence.is_ours(link.session.bench.lost_s()) {
            return Ok(answer.is_some());
        }
    }
    let why = "the sound card keeps losing samples; close other programs and try again";
    Err(Halt::Broken(why.into()))
}

fn conclude(quantity: &Quantity, points: &[Point]) -> Finding {
    let (name, unit) = (quantity.title.trim_start_matches("Weakest "), quantity.unit);
    let plots = vec![curve(format!("{name}, {unit}"), points)];
    let Some(level) = sensitivity(points) else {
        let count = |it: &Point| format!("{} of {} at {}", it.acknowledged, it.sent, it.step);
        let counts: String = points.iter().map(count).collect();
        let finding = Finding::fail(format!("acknowledged only {counts} {unit}"));
        return Finding { plots, ..finding };
    };
    Finding {
        figures: vec![quantity.measured(Estimate::exact(level), Source::Audio)],
        plots,
        ..Finding::pass(format!(
            "acknowledged 90 % of the calls down to {level} {unit}"
        ))
    }
}
