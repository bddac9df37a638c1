//! Which calls began while another station's was on the channel, against 80.179(e)(7).

use super::call::Call;
use super::sender::{Sender, count_of};
use super::timing::DOUBT_S;
use crate::check::{Figure, Verdict};
use crate::signals::dsc::band::Band;
use crate::signals::dsc::mmsi::Mmsi;

const OVER_OTHERS: Figure = count_of("calls_over_others", "calls over another's");
const CLAUSE: &str = "80.179(e)(7)";

/// Two stations that start within one unit of the standard's wait can't have heard each other.
const UNHEARD_S: f64 = 0.05;
/// No call lasts longer.
const LONGEST_CALL_S: f64 = 40.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Overlap {
    None,
    Possible,
    Sure,
}

/// The latest end of any call so far, and the latest of any other sender's.
struct LatestEnds {
    latest_s: f64,
    latest_from: Option<Mmsi>,
    runner_up_s: f64,
}

/// One for each call, in a single sweep. The calls are in order of their starts.
pub fn overlaps(calls: &[&Call]) -> Vec<Overlap> {
    let mut ends = [Band::Vhf, Band::Hf].map(|_| (LatestEnds::NONE, LatestEnds::NONE));
    let band = |call: &Call| usize::from(call.band == Band::Hf);
    let mut earlier = calls.iter().peekable();
    let overlap = |call: &&Call| {
        while let Some(other) = earlier.next_if(|other| other.start_s < call.start_s - UNHEARD_S) {
            let (possible, sure) = &mut ends[band(other)];
            possible.add(other);
            if other.has_end() {
                sure.add(other);
            }
        }
        let (possible, sure) = &ends[band(call)];
        if sure.is_over_another(call) && !call.samples_lost_before {
            Overlap::Sure
        } else if possible.is_over_another(call) {
            Overlap::Possible
        } else {
            Overlap::None
        }
    };
    calls.iter().map(overlap).collect()
}

pub fn judge(sender: &mut Sender, own: &[&Call], overlaps: &[Overlap]) {
    let with = |wanted: Overlap| -> Vec<&Call> {
        let calls = own.iter().zip(overlaps);
        calls
            .filter_map(|(&call, &overlap)| (overlap == wanted).then_some(call))
            .collect()
    };
    let (surely, perhaps) = (with(Overlap::Sure), with(Overlap::Possible));
    if surely.is_empty() && !perhaps.is_empty() {
        let fault = "may have begun during a call whose end was lost";
        let check = sender.forbid(OVER_OTHERS, CLAUSE, &perhaps, fault);
        check.verdict = Verdict::Inconclusive;
    } else {
        let fault = "began while another station's call was on the channel";
        sender.forbid(OVER_OTHERS, CLAUSE, &surely, fault);
    }
}

impl LatestEnds {
    const NONE: Self = Self {
        latest_s: f64::NEG_INFINITY,
        latest_from: None,
        runner_up_s: f64::NEG_INFINITY,
    };

    fn add(&mut self, call: &Call) {
        let (from, end_s) = (call.from(), call.end_s.min(call.start_s + LONGEST_CALL_S));
        if from != self.latest_from {
            self.runner_up_s = self.runner_up_s.max(end_s.min(self.latest_s));
        }
        if end_s > self.latest_s {
            (self.latest_s, self.latest_from) = (end_s, from);
        }
    }

    fn is_over_another(&self, call: &Call) -> bool {
        let end_s = if call.from() == self.latest_from {
            self.runner_up_s
        } else {
            self.latest_s
        };
        end_s > call.start_s + DOUBT_S
    }
}
