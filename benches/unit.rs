//! The CPU time of a simulated day, and random scenarios against the checker.
//!
//! `cargo bench --bench unit -- 1000000` runs that many scenarios.

#[path = "../tests/unit/scenarios/mod.rs"]
mod scenarios;

use std::process::ExitCode;

use ch70::internal::signals::dsc::Mmsi;
use ch70::internal::unit::logic::{Channel, Condition, Config, Input, Keyword, Rules, Sensor};
use ch70::internal::unit::simulator::{Action, Simulator, Step, Timed};

const DAY_MS: u64 = 86_400_000;
const DAY_LIMIT_S: f64 = 0.1;
const DEFAULT_SCENARIOS: u64 = 10_000;

fn main() -> ExitCode {
    let count = std::env::args().find_map(|argument| argument.parse().ok());
    let flood = [Step {
        at_ms: 10_000,
        action: Action::Trip(Input::ALL[0]),
    }];
    let passed = [
        time_a_day("one flood", &flood),
        time_a_day("a storm", &storm()),
        run_scenarios(count.unwrap_or(DEFAULT_SCENARIOS)),
    ];
    if passed.contains(&false) {
        ExitCode::FAILURE
    } else {
        ExitCode::SUCCESS
    }
}

/// Each input trips for 2 min in every 20, the channel is busy for 3 s of every 20, and the power
/// fails each hour.
fn storm() -> Vec<Step> {
    let spells = |first_ms: u64, period_ms, length_ms, start, end| {
        (first_ms..DAY_MS)
            .step_by(period_ms)
            .flat_map(move |at_ms| {
                [
                    Step {
                        at_ms,
                        action: start,
                    },
                    Step {
                        at_ms: at_ms + length_ms,
                        action: end,
                    },
                ]
            })
    };
    let trips = Input::ALL.into_iter().flat_map(|input| {
        let first_ms = u64::from(input.number()) * 7_000;
        spells(
            first_ms,
            1_200_000,
            120_000,
            Action::Trip(input),
            Action::Clear(input),
        )
    });
    let busy = spells(
        0,
        20_000,
        3_000,
        Action::Channel(Channel::Busy),
        Action::Channel(Channel::Free),
    );
    let cuts = spells(
        1_800_000,
        3_600_000,
        10_000,
        Action::PowerOff,
        Action::PowerOn,
    );
    trips.chain(busy).chain(cuts).collect()
}

fn time_a_day(name: &str, steps: &[Step]) -> bool {
    let mut config = Config::new(Mmsi::DEMO_OWN, Mmsi::DEMO_RECIPIENT);
    config.sensors = std::array::from_fn(|index| Some(Sensor::new(Condition::ALL[index])));
    let start_s = cpu_seconds();
    let mut unit = Simulator::armed(&config).expect("the configuration is lawful");
    let calls = unit
        .play(steps, DAY_MS)
        .iter()
        .filter_map(Timed::call)
        .count();
    let spent_s = cpu_seconds() - start_s;
    println!(
        "a day with {name}: {} actions, {calls} calls, {:.1} ms of CPU (limit {} ms)",
        steps.len(),
        spent_s * 1e3,
        DAY_LIMIT_S * 1e3
    );
    spent_s < DAY_LIMIT_S
}

fn run_scenarios(count: u64) -> bool {
    let start_s = cpu_seconds();
    let (mut calls, mut owed, mut breaches) = (0, 0, 0);
    for seed in 0..count {
        match scenarios::run(seed, Rules::LAWFUL, None) {
            Ok(tally) => (calls, owed) = (calls + tally.calls, owed + tally.owed),
            Err(breach) => {
                breaches += 1;
                println!("seed {seed}: {breach:?}");
            }
        }
    }
    let spent_s = cpu_seconds() - start_s;
    println!(
        "{count} scenarios, {calls} calls judged, {owed} of them owed, {breaches} breaches, {spent_s:.1} s of CPU"
    );
    breaches == 0
}

#[cfg(unix)]
fn cpu_seconds() -> f64 {
    let time = nix::time::clock_gettime(nix::time::ClockId::CLOCK_PROCESS_CPUTIME_ID);
    std::time::Duration::from(time.expect("the process has a CPU clock")).as_secs_f64()
}

/// Wall time stands in.
#[cfg(not(unix))]
fn cpu_seconds() -> f64 {
    std::time::UNIX_EPOCH
        .elapsed()
        .map_or(0.0, |time| time.as_secs_f64())
}
