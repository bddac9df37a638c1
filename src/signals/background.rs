//! Whistles and crosstalk that sound beside a far stronger signal, and are not what is being measured.

use std::borrow::Borrow;

use super::beacon::figures::HOMER;
use super::beacon::is_mistuned_to;
use super::dsc::Band;
use super::measurement::Measurement;

/// A tone so far under a signal is its background.
pub const BACKGROUND_DB: f64 = 26.0;
/// After a longer pause, the level may have been set anew.
const REACH_S: f64 = 60.0;

/// Drops what is background to the signal before or after it. A good message never is. The signals
/// are in order of their starts.
pub fn drop_background(found: &mut Vec<impl Borrow<Measurement>>) {
    drop_mistuned(found);
    drop_sweeps_read_as_calls(found);
    // Forward, then backward.
    for _ in 0..2 {
        let mut foreground_dbfs = f64::NEG_INFINITY;
        let mut last_s = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        found.retain(|each| {
            let each: &Measurement = each.borrow();
            let pause_s = (each.start_s - last_s.1).max(last_s.0 - each.end_s);
            last_s = (each.start_s, each.end_s);
            let Some(dbfs) = each.level_dbfs() else {
                return true;
            };
            let is_background = each.message.is_none()
                && pause_s < REACH_S
                && dbfs < foreground_dbfs - BACKGROUND_DB;
            if !is_background {
                foreground_dbfs = dbfs;
            }
            !is_background
        });
        found.reverse();
    }
}

/// Five sweeps a second repeat every 20 bits of MF/HF DSC, as its phasing does, and so can pass for
/// the opening of a damaged call.
fn drop_sweeps_read_as_calls(found: &mut Vec<impl Borrow<Measurement>>) {
    const LONGEST_SWEEP_S: f64 = 0.5;
    let homers_s: Vec<_> = (found.iter().map(Borrow::borrow))
        .filter(|it: &&Measurement| it.signal.name == HOMER)
        .map(|it| it.start_s - LONGEST_SWEEP_S..it.end_s)
        .collect();
    found.retain(|each| {
        let each: &Measurement = each.borrow();
        let call = each.message.as_ref().and_then(|it| it.dsc());
        let is_doubtful = call.is_some_and(|it| it.band == Band::Hf && !it.is_good());
        !(is_doubtful && homers_s.iter().any(|it| it.contains(&each.start_s)))
    });
}

/// A beacon is found on any channel of its band, but the RF meter judges by the one that was tuned.
fn drop_mistuned(found: &mut Vec<impl Borrow<Measurement>>) {
    let is_kept = |index: usize| {
        let mut near = found.iter().skip(index.saturating_sub(3)).take(7);
        !near.any(|other| is_mistuned_to(found[index].borrow(), other.borrow()))
    };
    let mut kept = (0..found.len())
        .map(is_kept)
        .collect::<Vec<_>>()
        .into_iter();
    found.retain(|_| kept.next() == Some(true));
}
