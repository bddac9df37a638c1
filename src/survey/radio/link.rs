//! One step's calls to and from the radio.

use jiff::Timestamp;

use super::modulation;
use super::silence::Silence;
use crate::gate::Play;
use crate::signals::dsc::field::Key;
use crate::signals::dsc::{Band, Call, CallDraft, CallType, Faults, Mmsi};
use crate::survey::guided::{Arrival, Evidence, Finding, Halt, Measured, Sent, Session};
use crate::survey::self_test_probe::call_audio;
use crate::survey::sweep_plan::Plan;

pub const ALERT_IS_CANCELED: &str =
    "the radio's distress alert is canceled, so that it won't be repeated on the antenna";

/// A radio that has just sent is still transmitting, and deaf, for a moment.
const TURNAROUND_S: f64 = 0.5;
/// A call is sent again only if the bench may have spoiled it, or missed its answer.
const MOST_SENDS: usize = 3;
/// From the start of a call with short dots until the receiver has reported it.
const CALL_BITS: f64 = 900.0;
const MOST_KEPT_CALLS: usize = 4;

pub struct Link<'s, 'a> {
    pub session: &'s mut Session<'a>,
    pub band: Band,
    pub bench: Mmsi,
    /// `None` until it is heard.
    pub radio: Option<Mmsi>,
    /// Whoever calls the bench is taken for the radio, whatever its MMSI should be.
    pub is_identifying: bool,
    pub silence: Silence,
    /// Why the last of the radio's calls wasn't acknowledged.
    pub unacknowledged: Option<String>,
    last_sent: Option<(Call, Sent)>,
}

/// A good call from the radio.
pub struct RadioCall {
    pub call: Call,
    pub at: Timestamp,
    /// How long after the bench's call it began, if it answers that.
    pub delay_s: Option<f64>,
    pub was_answered: bool,
    pub figures: Vec<Measured>,
}

pub fn band_of(kind: &str) -> Band {
    if kind == "hf" { Band::Hf } else { Band::Vhf }
}

/// A call with its usual values in all but these fields.
pub fn compose(call_type: CallType, band: Band, fields: &[(Key, &str)]) -> Result<Call, Halt> {
    let broken = |error: &dyn ToString| Halt::Broken(error.to_string());
    let mut draft = CallDraft::new(call_type, band);
    for &(key, text) in fields {
        draft.set(key, text).map_err(|error| broken(&error))?;
    }
    draft.build().map_err(|error| broken(&error))
}

impl<'s, 'a> Link<'s, 'a> {
    pub fn open(session: &'s mut Session<'a>) -> Result<Self, Halt> {
        let test = session.test;
        let unusable = |whose, error| Halt::Broken(format!("the {whose} MMSI: {error}"));
        let bench: Mmsi =
            (test.details.bench_mmsi.parse()).map_err(|it| unusable("bench's", it))?;
        let radio = test.identity().map(|it| it.parse::<Mmsi>()).transpose();
        let radio = radio.map_err(|error| unusable("radio's", error))?;
        if radio == Some(bench) {
            let why = "the radio and the bench need different MMSIs";
            return Err(Halt::Broken(why.into()));
        }
        session.attempt.identity = radio.map(|it| it.to_string());
        Ok(Self {
            band: band_of(&test.kind),
            silence: Silence::new(session.bench.lost_s()),
            session,
            bench,
            radio,
            is_identifying: false,
            unacknowledged: None,
            last_sent: None,
        })
    }

    /// How long the radio has to answer by itself.
    pub fn answer_wait_s(&self) -> f64 {
        let usual_s = if self.band == Band::Vhf { 15.0 } else { 45.0 };
        self.session.test.details.wait_s.unwrap_or(usual_s)
    }

    /// How long a person, or a script in a person's place, has to work the radio.
    pub fn hands_wait_s(&self) -> f64 {
        let usual_s = match self.session.is_attended() {
            true => 180.0,
            false => 15.0 + self.answer_wait_s(),
        };
        self.session.test.details.wait_s.unwrap_or(usual_s)
    }

    /// The radio's calls that other steps heard, the latest first. A retry starts afresh.
    pub fn earlier(&self) -> Vec<RadioCall> {
        let attempts = self.session.test.attempts.iter().rev();
        let attempts = attempts.filter(|_| !self.session.is_retry());
        let revived = |kept: &Evidence| {
            let call = Call::from_symbols(self.band, &kept.symbols).ok()?;
            (call.from() == self.radio).then(|| RadioCall {
                call,
                at: kept.at,
                delay_s: kept.delay_s,
                was_answered: kept.was_answered,
                figures: kept.figures.clone(),
            })
        };
        let kept = attempts.flat_map(|attempt| attempt.heard.iter().rev());
        kept.filter_map(revived).collect()
    }

    /// A call of this type from the bench to the radio.
    pub fn addressed(&self, call_type: CallType) -> Result<Call, Halt> {
        let why = "the radio's MMSI isn't known; type it, or run the identity step";
        let radio = self.radio.ok_or(Halt::Skipped(why.into()))?;
        let [to, from] = [radio, self.bench].map(|it| it.to_string());
        compose(call_type, self.band, &[(Key::To, &to), (Key::From, &from)])
    }

    pub fn send(&mut self, call: &Call, faults: Faults) -> Result<Sent, Halt> {
        let faults = Faults {
            has_pre_emphasis: self.session.test.details.has_pre_emphasis,
            ..faults
        };
        let play = Play {
            faults: Some(faults),
            ..Play::new(call_audio(call, Plan::RATE))
        };
        let sent = self.session.bench.send(&play)?;
        self.silence.had_gap |= sent.had_gap;
        if !call.is_acknowledgement() {
            self.last_sent = Some((call.clone(), sent));
        }
        Ok(sent)
    }

    /// Sends a call, and waits for its answer.
    pub fn call(&mut self, call: &Call, wait_s: f64) -> Result<Option<RadioCall>, Halt> {
        for _ in 0..MOST_SENDS {
            self.silence = Silence::new(self.session.bench.lost_s());
            self.send(call, Faults::default())?;
            let answer = self.wait_for(wait_s, |it| it.delay_s.is_some())?;
            if answer.is_some() || !self.silence.may_be_ours(self.session.bench.lost_s()) {
                return Ok(answer);
            }
        }
        Ok(None)
    }

    /// A call counts if it begins within `wait_s`.
    pub fn wait_for(
        &mut self,
        wait_s: f64,
        is_wanted: impl Fn(&RadioCall) -> bool,
    ) -> Result<Option<RadioCall>, Halt> {
        let until_s =
            self.session.bench.time_s() + wait_s + CALL_BITS / f64::from(self.band.baud());
        while let Some(arrival) = self.session.bench.listen(until_s)? {
            let Some(call) = self.radios_call(&arrival) else {
                continue;
            };
            let heard = self.take(call, &arrival)?;
            if is_wanted(&heard) {
                return Ok(Some(heard));
            }
            self.silence.instead = Some(heard.call.to_string());
        }
        Ok(None)
    }

    /// The finding when what was waited for didn't come. `what` is such as "no answer".
    pub fn missed(&self, what: &str, wait_s: f64) -> Finding {
        let what = format!("{what} within {wait_s} s");
        self.silence.finding(what, self.session.bench.lost_s())
    }

    /// `None` for the bench's own call, a damaged one, or another station's.
    fn radios_call(&mut self, arrival: &Arrival) -> Option<Call> {
        let Some(call) = arrival.message.dsc_call() else {
            self.silence
                .note_damaged(arrival.message.dsc()?, self.bench);
            return None;
        };
        let from = call.from()?;
        if from == self.bench {
            // The echo times the end of our call better than the output can.
            if let Some((_, sent)) = self.last_sent.as_mut().filter(|(it, _)| *it == call) {
                sent.end_s = arrival.end_s;
            }
            return None;
        }
        if call.call_type() == CallType::DistressAlert {
            self.session.require_confirmation(ALERT_IS_CANCELED);
        }
        let calls_bench = self.is_identifying && call.to() == Some(self.bench);
        if self.radio.is_some_and(|radio| radio != from) && !calls_bench {
            self.silence.stranger = Some(call);
            return None;
        }
        self.session.attempt.has_learned_identity |= self.is_identifying || self.radio.is_none();
        self.session.attempt.identity = Some(from.to_string());
        self.radio = Some(from);
        Some(call)
    }

    /// Acknowledges a call if it asks for that, and keeps it.
    fn take(&mut self, call: Call, arrival: &Arrival) -> Result<RadioCall, Halt> {
        let ago = jiff::SignedDuration::from_secs_f64(self.session.bench.time_s() - arrival.end_s);
        let at = self.session.bench.now() - ago;
        let is_answered = |(ours, sent): &&(Call, Sent)| {
            call.acknowledges(ours) && arrival.start_s > sent.start_s
        };
        let answered = self.last_sent.as_ref().filter(is_answered);
        let delay_s = answered.map(|(_, sent)| (arrival.start_s - sent.end_s).max(0.0));
        self.session.bench.pause(arrival.end_s + TURNAROUND_S)?;
        let is_for_bench = call.to() == Some(self.bench) && !call.is_distress_class();
        let was_answered = is_for_bench && self.acknowledge(&call)?;
        let mut figures = Vec::new();
        if self.session.attempt.heard.len() < MOST_KEPT_CALLS {
            figures = modulation::figures(arrival, self.session.bench.card());
            self.session.attempt.heard.push(Evidence {
                at,
                summary: call.to_string(),
                symbols: call.symbols().to_vec(),
                delay_s,
                was_answered,
                figures: figures.clone(),
            });
        }
        Ok(RadioCall {
            call,
            at,
            delay_s,
            was_answered,
            figures,
        })
    }

    /// Returns whether an acknowledgement went out whole.
    pub fn acknowledge(&mut self, call: &Call) -> Result<bool, Halt> {
        let Some(answer) = call.answer(self.bench) else {
            return Ok(false);
        };
        for _ in 0..MOST_SENDS {
            let sent = match self.send(&answer, Faults::default()) {
                Err(Halt::Refused(why)) => {
                    self.unacknowledged = Some(format!("refused: {why}"));
                    return Ok(false);
                }
                sent => sent?,
            };
            self.session.bench.pause(sent.end_s + TURNAROUND_S)?;
            if !sent.had_gap {
                return Ok(true);
            }
        }
        self.unacknowledged = Some("the sound card ran dry; close other programs".into());
        Ok(false)
    }
}
