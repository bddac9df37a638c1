//! What `ch70 unit status` prints.

use serde_json::{Value, json};

use crate::install::seconds;
use crate::service::unit::Connected;
use crate::unit::logic::{CALLS_PER_ALARM, Input, InputStatus, Keyword, Position, Sensor, Set};

fn inputs(unit: &Connected) -> impl Iterator<Item = (Input, &Sensor, &InputStatus)> {
    unit.config
        .iter()
        .flat_map(|config| config.inputs())
        .filter_map(|(input, sensor)| Some((input, sensor, unit.status.input(input)?)))
}

pub fn lines(unit: &Connected) -> Vec<String> {
    let (hello, config, status) = (&unit.hello, &unit.config, &unit.status);
    let mut lines = vec![
        format!(
            "{}: {}, firmware {}, protocol {}",
            unit.name(),
            hello.kind,
            hello.firmware,
            hello.protocol
        ),
        format!(
            "start {}, running for {} s",
            status.boot,
            status.uptime_ms / 1000
        ),
        match config.as_ref().zip(status.config_crc) {
            Some((it, crc)) => format!(
                "configuration {crc:08X}: {} ({}) calls {}",
                it.vessel, it.mmsi, it.call_to
            ),
            None => "no configuration".to_owned(),
        },
        format!(
            "{}, {}, channel {}{}",
            if status.armed { "armed" } else { "disarmed" },
            if status.moored { "moored" } else { "under way" },
            status.channel,
            if status.keyed { ", transmitting" } else { "" }
        ),
        match Vec::from_iter(status.hindrances().map(|it| it.to_string())).join("; ") {
            reasons if reasons.is_empty() => {
                "ready: a new alarm on any input would be sent".to_owned()
            }
            reasons => format!("not ready: {reasons}"),
        },
    ];
    if let Some(ms) = status.walk_test_ms {
        lines.push(format!("walk test: {} s left", ms / 1000));
    }
    for blocker in status.blockers.iter() {
        lines.push(format!("arming is blocked: {blocker}"));
    }
    lines.extend(status.faults.iter().map(|fault| format!("fault: {fault}")));
    lines.extend(inputs(unit).map(|(input, sensor, state)| {
        let next = state
            .next_call_ms
            .map(|ms| format!(", the next in {} s", ms.div_ceil(1000)));
        format!(
            "input {input} {} ({}): {}, {}, {} of {CALLS_PER_ALARM} calls sent{}; {} left for a new alarm",
            sensor.name,
            sensor.condition.keyword(),
            state.reading,
            state.alarm,
            state.calls_sent,
            next.unwrap_or_default(),
            state.calls_left()
        )
    }));
    lines
}

pub fn json(unit: &Connected) -> Value {
    let (hello, config, status) = (&unit.hello, &unit.config, &unit.status);
    let wait_s = |ms: u32| seconds(ms.into());
    let inputs = inputs(unit).map(|(input, sensor, state)| {
        json!({
            "input": input.number(),
            "name": &*sensor.name,
            "condition": sensor.condition.keyword(),
            "reading": state.reading.keyword(),
            "alarm": state.alarm.keyword(),
            "calls_sent": state.calls_sent,
            "calls_left": state.calls_left(),
            "ohms": unit.telemetry.and_then(|it| it.ohms[input.index()]),
            "next_call_s": state.next_call_ms.map(wait_s),
        })
    });
    json!({
        "model": hello.model.as_str(),
        "serial": hello.serial.as_str(),
        "firmware": hello.firmware.as_str(),
        "protocol": hello.protocol,
        "kind": hello.kind.keyword(),
        "boot": status.boot,
        "uptime_s": seconds(status.uptime_ms),
        "crc": status.config_crc.map(|crc| format!("{crc:08X}")),
        "vessel": config.as_ref().map(|it| &*it.vessel),
        "mmsi": config.as_ref().map(|it| it.mmsi.to_string()),
        "call_to": config.as_ref().map(|it| it.call_to.to_string()),
        "armed": status.armed,
        "ready": status.is_ready(),
        "not_ready": Value::from_iter(status.hindrances().map(|it| it.to_string())),
        "answer": unit.answer().headline(),
        "gps": unit.telemetry.map(|it| json!({
            "fix": it.fix.position().map(degrees),
            "center": it.center.map(degrees),
            "distance_m": it.distance_m(),
        })),
        "moored": status.moored,
        "channel": status.channel.keyword(),
        "keyed": status.keyed,
        "walk_test_s": status.walk_test_ms.map(wait_s),
        "blockers": keywords(status.blockers),
        "faults": keywords(status.faults),
        "inputs": Value::from_iter(inputs),
    })
}

fn degrees(position: Position) -> Value {
    json!({
        "latitude_deg": f64::from(position.north_microdegrees) / 1e6,
        "longitude_deg": f64::from(position.east_microdegrees) / 1e6,
    })
}

fn keywords<K: Keyword>(set: Set<K>) -> Value {
    set.iter().map(K::keyword).collect()
}
