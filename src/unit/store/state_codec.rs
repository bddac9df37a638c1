//! The persistent state as bytes. Numbers are little-endian.
//!
//! New items go at the end, where older firmware passes over them.

use crate::unit::logic::{
    Arming, INPUT_COUNT, MAX_REARM_S, PersistentState, Position, Series, Tuning,
};

const ARMING: [Arming; 3] = [Arming::Disarmed, Arming::Wanted, Arming::Armed];
const SERIES_BYTES: usize = 6;
const STATE_BYTES: usize = 14 + INPUT_COUNT * SERIES_BYTES + 8;

pub fn encode(persistent: &PersistentState) -> heapless::Vec<u8, STATE_BYTES> {
    let centre = persistent
        .centre
        .map_or([0; 2], |it| [it.north_microdegrees, it.east_microdegrees]);
    let flags = pack([
        persistent.was_under_way,
        persistent.is_channel_proven,
        persistent.has_called,
        persistent.is_trial_recent,
        persistent.centre.is_some(),
        persistent.is_memory_damaged,
    ]);
    let mut bytes = heapless::Vec::new();
    bytes.extend(persistent.boots.to_le_bytes());
    bytes.extend([persistent.arming as u8, flags]);
    bytes.extend(centre.into_iter().flat_map(i32::to_le_bytes));
    for series in &persistent.series {
        bytes.extend([series.calls_sent, pack([series.is_open, series.is_latched])]);
        bytes.extend(series.rearm_s.to_le_bytes());
    }
    bytes.extend(persistent.tuning.ptt_lead_ms.to_le_bytes());
    bytes.extend(persistent.tuning.trim_ppm.to_le_bytes());
    bytes.extend(persistent.started_at_unix_s.unwrap_or(0).to_le_bytes());
    bytes
}

pub fn decode(mut bytes: &[u8]) -> Option<PersistentState> {
    let boots = u32::from_le_bytes(take(&mut bytes)?);
    let [arming, flags] = take(&mut bytes)?;
    let [
        was_under_way,
        is_channel_proven,
        has_called,
        is_trial_recent,
        has_centre,
        is_memory_damaged,
    ] = unpack(flags);
    let centre = Position {
        north_microdegrees: i32::from_le_bytes(take(&mut bytes)?),
        east_microdegrees: i32::from_le_bytes(take(&mut bytes)?),
    };
    let mut all_series = [Series::default(); INPUT_COUNT];
    for series in &mut all_series {
        let [calls_sent, flags] = take(&mut bytes)?;
        let [is_open, is_latched] = unpack(flags);
        let rearm_s = u32::from_le_bytes(take(&mut bytes)?).min(MAX_REARM_S);
        *series = Series {
            calls_sent,
            is_open,
            is_latched,
            rearm_s,
        };
    }
    Some(PersistentState {
        boots,
        arming: *ARMING.get(usize::from(arming))?,
        was_under_way,
        is_channel_proven,
        has_called,
        is_trial_recent,
        is_memory_damaged,
        centre: has_centre.then_some(centre),
        series: all_series,
        tuning: take_tuning(&mut bytes).unwrap_or_default(),
        started_at_unix_s: take(&mut bytes)
            .map(u32::from_le_bytes)
            .filter(|&it| it > 0),
    })
}

fn take_tuning(bytes: &mut &[u8]) -> Option<Tuning> {
    let tuning = Tuning {
        ptt_lead_ms: u16::from_le_bytes(take(bytes)?),
        trim_ppm: i16::from_le_bytes(take(bytes)?),
    };
    tuning.is_valid().then_some(tuning)
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

/// The first flag is the lowest bit.
fn pack<const N: usize>(flags: [bool; N]) -> u8 {
    flags
        .iter()
        .rfold(0, |byte, &flag| byte << 1 | u8::from(flag))
}

fn unpack<const N: usize>(byte: u8) -> [bool; N] {
    core::array::from_fn(|bit| byte >> bit & 1 == 1)
}
