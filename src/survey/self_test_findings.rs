//! From the loopback's figures to advice in words.

use std::ops::RangeInclusive;

use super::self_test_probe::{self, Figures, STEP_DB};
use crate::check::{Check, Verdict};
use crate::dsp::{Clip, amplitude_ratio, decibels, rounded};

// These limits are our own: each is well inside what a decoder tolerates.
const LEVEL_DBFS: RangeInclusive<f64> = -26.0..=-2.0;
const BEST_LEVEL_DBFS: f64 = -10.0;
const CLIPPED_PEAK: f64 = 0.99;
const MOST_DISTORTION_DB: f64 = -34.0;
const MOST_DRIFT_DB: f64 = 1.0;
const MOST_TILT_DB: f64 = 1.5;
const MOST_ECHO_DB: f64 = -36.0;
const MOST_NOISE_DB: f64 = -36.0;
/// Below this, nothing came back at all.
const NOTHING_DBFS: f64 = -60.0;
/// What stands for digital silence.
const LEAST_DB: f64 = -120.0;

const ENHANCEMENTS: &str = "Turn off audio enhancements on both the input and the output (Windows: Sound settings, the device's properties; macOS: Mic Mode Standard; Linux: any echo-cancel or noise filter).";

/// Judges a recording of [`self_test_probe::signal`].
pub fn judge(heard: &Clip) -> Vec<Check> {
    let Some(figures) = self_test_probe::measure(heard) else {
        return vec![finding("Loopback", no_loop(heard))];
    };
    let read = "The test call came back and was read.";
    vec![
        finding("Loopback", (read.into(), None)),
        finding("Level", level(&figures)),
        finding("Clipping", clipping(&figures)),
        finding("Steadiness", steadiness(&figures)),
        finding("Linearity", linearity(&figures)),
        finding("Tone balance", balance(&figures)),
        finding("Echo", echo(&figures)),
        finding("Noise", noise(&figures)),
    ]
}

/// What was seen, and advice if that is a fault.
type Remarks = (String, Option<String>);

/// It fails if there is advice to give.
fn finding(name: &'static str, (seen, advice): Remarks) -> Check {
    let verdict = Verdict::pass_if(advice.is_none());
    Check {
        advice,
        ..Check::finding(name, verdict, seen)
    }
}

fn db(power_ratio: f64) -> f64 {
    decibels(power_ratio).max(LEAST_DB)
}

fn no_loop(heard: &Clip) -> Remarks {
    let (seen, advice) = if db(f64::from(heard.peak()).powi(2)) < NOTHING_DBFS {
        ("Nothing came back.", "Join the output to the input with a cable, and check that both are chosen and not muted.".into())
    } else {
        (
            "There was sound, but not the test call.",
            format!("Check that the input is the cable, not a microphone. {ENHANCEMENTS}"),
        )
    };
    (seen.into(), Some(advice))
}

fn level(figures: &Figures) -> Remarks {
    let dbfs = db(figures.peak.powi(2));
    let way = if dbfs < BEST_LEVEL_DBFS { "up" } else { "down" };
    let advice = format!(
        "Turn the output level or the input gain {way} by about {:.0} dB.",
        (dbfs - BEST_LEVEL_DBFS).abs()
    );
    let seen = format!("A call's level comes back at {dbfs:.1} dBFS.");
    (seen, (!LEVEL_DBFS.contains(&dbfs)).then_some(advice))
}

fn clipping(figures: &Figures) -> Remarks {
    // What the soft tone leaves over too is noise, not distortion.
    let distortion = figures.early_y.residual_power() - figures.soft_y.residual_power();
    let distortion_db = db(distortion / figures.early_y.power());
    let advice = if figures.peak >= CLIPPED_PEAK {
        Some("The input clips. Turn its gain down, and any microphone boost off.")
    } else {
        (distortion_db > MOST_DISTORTION_DB).then_some("The tone is clipped before the converter. Turn the output level down, or use a line input.")
    };
    let seen = format!(
        "Distortion is {:.1} %.",
        100.0 * amplitude_ratio(distortion_db)
    );
    (seen, advice.map(String::from))
}

/// To a tenth, with its sign.
fn signed(value: f64) -> String {
    format!("{:+.1}", rounded(value, 1))
}

fn steadiness(figures: &Figures) -> Remarks {
    let drift_db = db(figures.late_y.power() / figures.early_y.power());
    let advice = format!("Noise suppression or automatic gain is at work. {ENHANCEMENTS}");
    let seen = format!(
        "A steady tone changes by {} dB in two seconds.",
        signed(drift_db)
    );
    (seen, (drift_db.abs() > MOST_DRIFT_DB).then_some(advice))
}

fn linearity(figures: &Figures) -> Remarks {
    let step_db = db(figures.early_y.tone_power() / figures.soft_y.tone_power());
    let advice = format!(
        "Mend any clipping first. If this stays, a compressor, automatic gain or noise gate is at work. {ENHANCEMENTS}"
    );
    let seen = format!("A step of {STEP_DB} dB comes back as {step_db:.1} dB.");
    (
        seen,
        ((step_db - STEP_DB).abs() > MOST_DRIFT_DB).then_some(advice),
    )
}

fn balance(figures: &Figures) -> Remarks {
    // The two looks either side of the change of tone, so that a drift isn't taken for a tilt.
    let tilt_db = db(figures.b.power() / figures.late_y.power());
    let advice = format!("An equalizer or a filter is in the path. Set it flat. {ENHANCEMENTS}");
    let seen = format!("2100 Hz comes back {} dB against 1300 Hz.", signed(tilt_db));
    (seen, (tilt_db.abs() > MOST_TILT_DB).then_some(advice))
}

fn echo(figures: &Figures) -> Remarks {
    // Noise varies from one look to the next, so only what is well above it counts.
    let echo_db = db((figures.echo_power - 2.0 * figures.floor_power) / figures.b.power());
    let advice = format!(
        "Use a cable, not a speaker and a microphone, and turn off \"listen to this device\". {ENHANCEMENTS}"
    );
    let seen = below("What follows a tone", echo_db);
    (seen, (echo_db > MOST_ECHO_DB).then_some(advice))
}

fn noise(figures: &Figures) -> Remarks {
    let noise_db = db(figures.floor_power / figures.early_y.power());
    let advice = "Turn the output up and the input gain down. Against hum, run on battery or use an isolating transformer.";
    let seen = below("Noise", noise_db);
    (seen, (noise_db > MOST_NOISE_DB).then(|| advice.into()))
}

fn below(what: &str, ratio_db: f64) -> String {
    if ratio_db <= LEAST_DB {
        format!("{what} is too low to measure.")
    } else {
        format!("{what} is {:.0} dB below a call.", -ratio_db)
    }
}
