//! What M.493 asks of the DSC signal, whether in a call or sent steadily.

use crate::check::{Check, Figure, Limit, Notation, Reading, SoundCardClock, Verdict};
use crate::dsp::{Estimate, FskFit, Pair};
use crate::signals::dsc::band::Band;
use crate::signals::dsc::formats::band_name;
use crate::signals::dsc::message::markers;
use crate::signals::measurement::{LEVEL, MeasuredKind, Measurement};

const Y_TONE: Figure =
    Figure::new("y_tone_hz", "Y tone", "Hz", 2).shown_as("mark (Y)", Notation::Plain);
const B_TONE: Figure =
    Figure::new("b_tone_hz", "B tone", "Hz", 2).shown_as("space (B)", Notation::Plain);
const BAUD: Figure =
    Figure::new("baud", "baud", "Bd", 4).shown_as("baud", Notation::PartsPerMillion);
const TILT: Figure =
    Figure::new("tilt_db", "B's level over Y's", "dB", 2).shown_as("twist", Notation::Plain);

/// What makes the modulation right or wrong.
pub const MODULATION: [Figure; 3] = [Y_TONE, B_TONE, BAUD];

pub const TONE_TOLERANCE_HZ: f64 = 10.0;
const BAUD_TOLERANCE: f64 = 30e-6;

/// The shortest steady tone or dot pattern that is measured.
pub const MIN_STEADY_S: f64 = 0.4;

/// A kind of signal with a band's tones, given its titles on VHF and on MF/HF.
pub fn kind(name: &'static str, [vhf, hf]: [&'static str; 2], band: Band) -> MeasuredKind {
    MeasuredKind {
        name,
        title: if band == Band::Vhf { vhf } else { hf },
        band: Some(band_name(band)),
        markers: markers(band),
        max_gap_s: 0.1,
    }
}

pub fn nominal_hz(band: Band, is_y: bool) -> f64 {
    f64::from(if is_y {
        band.y_tone_hz()
    } else {
        band.b_tone_hz()
    })
}

pub fn tone(band: Band, is_y: bool, hz: Estimate) -> Check {
    let clause = match band {
        Band::Vhf => "M.493 §1.3.2",
        Band::Hf => "M.493 §1.3.1, §1.3.3",
    };
    let figure = if is_y { Y_TONE } else { B_TONE };
    let limit = Limit::around(nominal_hz(band, is_y), TONE_TOLERANCE_HZ);
    figure.check(hz, limit, clause)
}

/// Adds the checks and readings of a keyed signal.
pub fn judge(measurement: &mut Measurement, band: Band, fit: &FskFit, clock: SoundCardClock) {
    let clause = match band {
        Band::Vhf => "M.493 §1.3.2",
        Band::Hf => "M.493 §1.3.1",
    };
    let baud = baud_check(measurement, band.baud(), fit, clock, clause);
    measurement.checks.extend([
        tone(band, true, clock.frequency(fit.hz.y)),
        tone(band, false, clock.frequency(fit.hz.b)),
        baud,
    ]);
    measurement.readings.extend(level_readings(fit));
}

/// Direct printing has the same tolerance. A slip adds its note to the measurement.
pub fn baud_check(
    measurement: &mut Measurement,
    nominal: u32,
    fit: &FskFit,
    clock: SoundCardClock,
    clause: &'static str,
) -> Check {
    let nominal = f64::from(nominal);
    let limit = Limit::around(nominal, nominal * BAUD_TOLERANCE);
    let mut baud = BAUD.check(clock.frequency(fit.baud), limit, clause);
    if let (Verdict::Fail, Some(Estimate { value, uncertainty })) = (baud.verdict, baud.estimate) {
        // A failure must stand even if the timing's likeliest step is a slip.
        let widened = Estimate::new(value, uncertainty + value * fit.slip_doubt);
        baud = BAUD.check(widened, limit, clause);
    }
    if fit.has_slip {
        // The step may be the sender's own, so a right baud beside it is no pass.
        baud.verdict = baud.verdict.max(Verdict::Inconclusive);
        measurement.notes.push(
            "The bit timing or the phase has a step, as when a recorder drops or repeats samples. The figures are from the longest part without one. Record it again to pass the baud.",
        );
    }
    baud
}

pub fn level_readings(fit: &FskFit) -> [Reading; 2] {
    let Pair { y, b } = fit.dbfs;
    let stronger = if y.value > b.value { y } else { b };
    [LEVEL.reading(stronger), TILT.reading(b.minus(y))]
}
