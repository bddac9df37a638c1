//! A DSC call against M.493. The receiver's timing and tones are only where the fit starts.

use std::ops::Range;

use super::limits;
use crate::check::{Check, Figure, Limit, Notation, Verdict};
use crate::dsp::rate::SampleRate;
use crate::dsp::{Direction, Estimate, FskFit, Grid, Keyed, Pair, SampleHistory, count_dots};
use crate::signals::dsc::band::Band;
use crate::signals::dsc::formats::{self, NAME};
use crate::signals::dsc::heard::{Damage, Heard};
use crate::signals::dsc::symbol::DISTRESS;
use crate::signals::measurement::{Measurement, Options};

const DOT_BITS: Figure = Figure::new("dot_bits", "dot pattern", "bits", 0);
const ERROR_CHECK: Figure =
    Figure::new("error_check", "error check", "", 0).shown_as("ECC", Notation::Match);
const UNREAD_SYMBOLS: Figure = Figure::new("unread_symbols", "content", "symbols unread", 0);
const POSITION: Figure = Figure::new("positions", "position", "sent", 0);

/// The shorter of the standard's two patterns.
const SHORT_DOT_BITS: u16 = 20;
const MAX_DOT_BITS: usize = 1000;
/// A count is whole if so many bits before it were looked at too.
const SPARE_DOT_BITS: usize = 24;

/// The Y tone, the B tone and the baud of a call in some audio, by an uncalibrated clock, each
/// after its value in brief. `first_sample` and the positions in `heard` count from the same start.
pub fn modulation(
    rate: SampleRate,
    first_sample: u64,
    samples: &[f32],
    heard: Heard,
) -> Vec<(String, Check)> {
    let mut history = SampleHistory::new(rate, 0.0).starting_at(first_sample);
    history.push(samples);
    let mut checks = measure(&history, heard, f64::NEG_INFINITY, Options::default()).checks;
    checks.retain(|check| limits::MODULATION.contains(&check.figure));
    let brief = |((name, decimals), check): ((&str, usize), Check)| {
        let text = format!("{name}{:.decimals$} {}", check.value(), check.figure.unit);
        (text, check)
    };
    let styles = [("Mark ", 1), ("Space ", 1), ("", 2)];
    styles.into_iter().zip(checks).map(brief).collect()
}

/// `previous_end_s` is where the call before it ended, whose last bits are not this one's dots.
pub fn measure(
    history: &SampleHistory,
    heard: Heard,
    previous_end_s: f64,
    options: Options,
) -> Measurement {
    let rate_hz = f64::from(history.rate().hz());
    let phasing_s = heard.phasing_sample / rate_hz;
    let bit_s = heard.samples_per_bit / rate_hz;
    let room = (phasing_s - previous_end_s) / bit_s;
    let most_dots = if room > -1.0 {
        MAX_DOT_BITS.min(room.round() as usize)
    } else {
        MAX_DOT_BITS
    };

    let wanted = heard.frame().map_or(SHORT_DOT_BITS, |frame| frame.dot_bits);
    // The fit costs by the sample, so it reaches back for a long pattern only if there is one.
    let likely_dots = heard.dot_bits.max(wanted.into()) as usize + 2 * SPARE_DOT_BITS;
    let mut fitted = Fitted::new(history, &heard, likely_dots.min(most_dots));
    if likely_dots < most_dots
        && fitted.dots.value + fitted.dots.uncertainty > (likely_dots - SPARE_DOT_BITS) as f64
    {
        fitted = Fitted::new(history, &heard, most_dots);
    }
    let Fitted { fit, dots, span_s } = fitted;
    let mut measurement = Measurement::new(
        limits::kind(NAME, ["VHF DSC call", "MF/HF DSC call"], heard.band),
        span_s.start,
        span_s.end,
    );
    limits::judge(&mut measurement, heard.band, &fit, options.clock);

    let mut dot_check = DOT_BITS.check(dots, Limit::at_least(wanted.into()), "M.493 §3.4");
    if dots.value < wanted.into() && measurement.start_s < bit_s {
        dot_check = dot_check.undetermined();
        measurement
            .notes
            .push("The recording starts within the dots, so more may have been sent.");
    } else if !fit.has_slip {
        dot_check = measurement.allow_for_squelch(dot_check, options);
    }
    // A slip puts the dots off the grid, and may spoil symbols too.
    for mut check in [dot_check, content_check(&heard)] {
        if fit.has_slip && check.verdict == Verdict::Fail {
            check = check.undetermined();
        }
        measurement.checks.push(check);
    }

    require_position(&mut measurement, &heard);
    if heard.is_inverted {
        measurement
            .notes
            .push("Y is the higher tone, as on the lower sideband.");
    } else if heard.band == Band::Hf {
        measurement.notes.push(
            "On MF/HF the tones include the tuning error of the receiver that gave this audio.",
        );
    }
    measurement.message = Some(heard.into_message(history.rate()));
    measurement
}

/// A call's keying, its dots, and the time from the first of those to its end.
struct Fitted {
    fit: FskFit,
    dots: Estimate,
    span_s: Range<f64>,
}

impl Fitted {
    fn new(history: &SampleHistory, heard: &Heard, most_dots: usize) -> Self {
        let rate_hz = f64::from(history.rate().hz());
        let [phasing_s, bit_s] =
            [heard.phasing_sample, heard.samples_per_bit].map(|it| it / rate_hz);
        let bits = sent_bits(heard);
        let end_s = phasing_s + bits.len() as f64 * bit_s;
        let excerpt =
            history.excerpt(phasing_s - (most_dots + 2) as f64 * bit_s..end_s + 4.0 * bit_s);
        let hz = Pair::from_fn(|is_y| {
            limits::nominal_hz(heard.band, is_y != heard.is_inverted)
                + f64::from(heard.tone_offset_hz)
        });
        let grid = Grid {
            start: excerpt.position(phasing_s),
            samples_per_bit: heard.samples_per_bit,
        };
        let mut keyed = Keyed::new(&excerpt, bits, hz, grid);
        let mut fit = keyed.fit_call();
        if fit.has_slip || !heard.is_read() {
            fit.distrust_baud();
        }
        let dots = count_dots(&keyed, Direction::Before, most_dots);
        let time_s = |bit: f64| {
            excerpt
                .time_s(keyed.grid.edge(bit))
                .clamp(0.0, history.end_s())
        };
        let span_s = time_s(-dots.value)..time_s(keyed.bit_count() as f64);
        Self { fit, dots, span_s }
    }
}

/// M.493 lets a radio with no fix send nines, but such an alert tells nobody where to search.
fn require_position(measurement: &mut Measurement, heard: &Heard) {
    if formats::call(heard)
        .is_some_and(|call| call.format() == DISTRESS && call.position().is_none())
    {
        let check = POSITION.check(Estimate::exact(0.0), Limit::at_least(1.0), "");
        measurement.checks.push(check);
        measurement.notes.push(
            "The distress alert has nines, or nothing valid, for its position. Check the radio's GPS connection.",
        );
    }
}

/// From slot 0. The call as it was read has fewer errors than its bits decided one by one.
fn sent_bits(heard: &Heard) -> Vec<bool> {
    match heard.frame().filter(|_| heard.is_read()) {
        Some(frame) => frame.bits().skip(frame.dot_bits.into()).collect(),
        None => heard.bits.clone(),
    }
}

/// A wrong error check is the sender's fault. Other damage may be the path's, so it is left open.
fn content_check(heard: &Heard) -> Check {
    let check = |figure: Figure, found: f64, limit| {
        figure.check(Estimate::exact(found), limit, "M.493 §10.2")
    };
    let error_check = |received: u8, computed: u8| {
        let limit = Limit::around(computed.into(), 0.0);
        check(ERROR_CHECK, received.into(), limit)
    };
    match (heard.call.damage, heard.call.ecc.value) {
        (None, Some(received)) => error_check(received, received),
        (Some(Damage::WrongErrorCheck { received, computed }), _) => {
            error_check(received, computed)
        }
        _ => {
            let unread = heard.call.unreadable_count() as f64;
            check(UNREAD_SYMBOLS, unread, Limit::at_most(0.0)).undetermined()
        }
    }
}
