//! What audio can't show of a transmitter.

use super::link::band_of;
use super::transmitter::{self, Heard};
use crate::check::Limit;
use crate::signals::dsc::Band;
use crate::survey::guided::{Finding, Halt, Quantity, Session, readings};

const fn between(min: f64, max: f64) -> Limit {
    Limit {
        min: Some(min),
        max: Some(max),
    }
}

const POWER: Quantity = Quantity {
    name: "forward_power_w",
    title: "Forward power",
    unit: "W",
    decimals: 1,
    limit: between(6.0, 25.0),
    clause: "",
    aliases: &["power", "output power", "carrier power"],
    is_required: true,
};
/// 10 ppm on channel 70.
const FREQUENCY_ERROR: Quantity = Quantity {
    name: "frequency_error_hz",
    title: "Frequency error",
    unit: "Hz",
    decimals: 0,
    limit: between(-1565.0, 1565.0),
    clause: "80.209",
    aliases: &["frequency offset"],
    is_required: true,
};
/// 75 to 100 % of 5 kHz.
const DEVIATION: Quantity = Quantity {
    name: "peak_deviation_khz",
    title: "Peak deviation",
    unit: "kHz",
    decimals: 2,
    limit: between(3.75, 5.0),
    clause: "80.213",
    aliases: &["deviation"],
    is_required: true,
};
const VSWR: Quantity = Quantity {
    name: "vswr",
    title: "VSWR",
    unit: "",
    decimals: 1,
    limit: between(1.0, 2.0),
    clause: "",
    aliases: &["swr"],
    is_required: false,
};
/// A ninth of the most forward power, as at a VSWR of 2.
const REFLECTED_POWER: Quantity = Quantity {
    name: "reflected_power_w",
    title: "Reflected power",
    limit: between(0.0, 2.8),
    aliases: &["reverse power"],
    is_required: false,
    ..POWER
};

pub const VHF: &[Quantity] = &[POWER, FREQUENCY_ERROR, DEVIATION, VSWR, REFLECTED_POWER];
pub const HF: &[Quantity] = &[
    Quantity {
        limit: between(60.0, 1500.0),
        ..POWER
    },
    Quantity {
        limit: between(-10.0, 10.0),
        ..FREQUENCY_ERROR
    },
    VSWR,
];

pub fn run(session: &mut Session) -> Result<Finding, Halt> {
    let quantities = match band_of(&session.test.kind) {
        Band::Vhf => VHF,
        Band::Hf => HF,
    };
    let heard = match session.bench.has_sdr() {
        true => transmitter::measure(session, quantities)?,
        false => Heard::default(),
    };
    let text = "Type what your instruments read.";
    let mut finding = match readings::take(session, text, quantities, heard.figures) {
        Err(Halt::Skipped(_)) if !heard.remark.is_empty() => Finding::inconclusive(""),
        taken => taken?,
    };
    let parts = [heard.remark, finding.detail].into_iter();
    let parts: Vec<String> = parts.filter(|it| !it.is_empty()).collect();
    (finding.detail, finding.plots) = (parts.join("; "), heard.plots);
    Ok(finding)
}
