//! The kept burst against C/S T.001, and its frequency against the channel on the label.

use super::label::{self, CHANNEL};
use super::press::{self, Kept};
use crate::check::{Limit, Verdict};
use crate::dsp::Estimate;
use crate::signals::beacon::figures::{ADVANCE, BIT_RATE, FREQUENCY, FREQUENCY_ERROR, RETARD};
use crate::survey::guided::{Finding, Halt, Measured, Session, Source};

const ONLY_IN_IQ: [&str; 4] = ["frequency", "phase deviation", "rise time", "symmetry"];
/// Half the step between channels. A frequency that is known less well could be on either.
const CHANNEL_DOUBT_HZ: f64 = 1500.0;

pub fn run(session: &mut Session) -> Result<Finding, Halt> {
    press::with_burst(session, judge)
}

fn judge(session: &mut Session, Kept { mut figures, .. }: Kept) -> Result<Finding, Halt> {
    let carrier = figures
        .extract_if(.., |it| it.name == FREQUENCY.name)
        .next();
    let mut detail = String::new();
    if let Some((carrier, hz)) = carrier.and_then(|it| Some((it.clone(), it.estimate?))) {
        let typed = match hz.uncertainty < CHANNEL_DOUBT_HZ {
            true => session.entry(&CHANNEL)?,
            false => session.entry_if_typed(&CHANNEL)?,
        };
        // The meter leaves the frequency open for want of the channel. Lost samples do so too, and
        // they alone put the bit rate in doubt.
        let has_loss = (figures.iter()).any(|it| it.name == BIT_RATE.name && it.is_doubtful);
        let mut error = figures
            .iter_mut()
            .find(|it| it.name == FREQUENCY_ERROR.name);
        if let Some((error, channel)) = error
            .as_mut()
            .zip(typed.as_deref().and_then(label::channel))
        {
            error.estimate = Some(hz.minus(Estimate::exact(channel.hz)));
            error.title = format!("error from {}", channel.name);
            error.is_doubtful = has_loss;
        } else {
            if let Some(error) = error.filter(|it| it.is_doubtful && !has_loss) {
                (error.limit, error.is_doubtful) = (Limit::default(), false);
                error.clause.clear();
            }
            let what = "the frequency against the label's channel";
            session.attempt.not_checked.push(what.into());
        }
        figures.push(Measured {
            unit: "MHz".into(),
            decimals: 5,
            estimate: Some(hz.times(1e-6)),
            ..carrier
        });
    } else if figures.iter().all(|it| it.source == Source::Audio) {
        session
            .attempt
            .not_checked
            .extend(ONLY_IN_IQ.map(Into::into));
        // A comma in a title would confuse the lists that it stands in.
        for figure in &mut figures {
            figure.title = figure.title.replace(", ", " ");
        }
        detail = "its timing, from a receiver's audio".into();
    }
    // The two peaks say no more than the deviation does, unless one is out.
    let is_peak = |it: &Measured| [ADVANCE.name, RETARD.name].contains(&&*it.name);
    figures.retain(|it| !is_peak(it) || session.test.judge(it).verdict != Some(Verdict::Pass));
    Ok(Finding {
        figures,
        ..Finding::pass(detail)
    })
}
