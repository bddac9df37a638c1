//! What is measured alike in every series of tones.

use crate::check::Figure;
use crate::dsp::{Estimate, Tone, median};
use crate::signals::measurement::{Chart, LEVEL, MeasuredKind, Measurement};

/// Edges are this uncertain when a tone is a little weaker than the noise in 3 kHz.
const FAINT_EDGE_S: f64 = 0.01;

/// The span and the median level of at least one tone.
pub fn measurement(signal: MeasuredKind, tones: &[Tone]) -> Measurement {
    let (first, last) = (tones[0], tones[tones.len() - 1]);
    let mut by_level = tones.to_vec();
    by_level.sort_by(|a, b| a.dbfs.value.total_cmp(&b.dbfs.value));
    Measurement {
        readings: vec![LEVEL.reading(by_level[tones.len() / 2].dbfs)],
        ..Measurement::new(signal, first.start_s.value, last.end_s.value)
    }
}

/// In deep noise whole tones go unheard, which looks like wrong timing. Such failures are left open.
pub fn excuse_if_faint(measurement: &mut Measurement, tones: &[Tone], timing: &[Figure]) {
    if median(tones.iter().map(|tone| tone.start_s.uncertainty)) < FAINT_EDGE_S {
        return;
    }
    measurement.excuse(
        |figure| timing.contains(&figure),
        "The signal is too faint for its timing to be judged. Record it with less noise.",
    );
}

/// One value of each tone, against a tolerance around a nominal value.
pub fn chart(
    [title, y_label]: [&'static str; 2],
    tones: &[Tone],
    value: impl Fn(&Tone) -> f64,
    (nominal, tolerance): (f64, f64),
) -> Chart {
    let point = |tone: &Tone| [tone.start_s.value - tones[0].start_s.value, value(tone)];
    Chart {
        title,
        x_label: "time into the alarm (s)",
        y_label,
        points: tones.iter().map(point).collect(),
        limits: vec![nominal - tolerance, nominal + tolerance],
    }
}

pub fn length_ms(tone: &Tone) -> f64 {
    1000.0 * tone.length_s().value
}

pub fn usual_length_s(tones: &[Tone]) -> f64 {
    median(tones.iter().map(|tone| tone.length_s().value))
}

pub fn gaps_s(tones: &[Tone]) -> impl Iterator<Item = Estimate> {
    tones.windows(2).map(|pair| pair[0].gap_s_before(&pair[1]))
}
