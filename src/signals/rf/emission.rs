//! Emission designators, and the bandwidth that 80.205 authorizes for each.

use std::fmt;
use std::str::FromStr;

use crate::dsp::iq::{Mode, Tuning};
use crate::signals::tones::alarm::HIGH_TONE_HZ;

/// 80.205(a), less N0N, P0N and the radar's. DSC has no row there: on VHF it is G2B (80.207), which
/// we hold to 20 kHz as the other VHF emissions are.
const TABLE: [(f64, &[&str]); 8] = [
    (300.0, &["280HF1B", "280HJ2B"]),
    (400.0, &["160HA1A", "160HA1B", "160HJ2A", "160HJ3N"]),
    (500.0, &["300HF1B", "300HJ2B"]),
    (
        2800.0,
        &[
            "2K66A2A", "2K66A2B", "2K66A3N", "2K66H3N", "1K40H2A", "1K40H2B",
        ],
    ),
    (
        3000.0,
        &[
            "2K80F1C", "2K80F3C", "2K80H3E", "2K80J2B", "2K80J2C", "2K80J2D", "2K80J3C", "2K80J3E",
            "2K80R3E",
        ],
    ),
    (8000.0, &["6K00A3E"]),
    (
        20_000.0,
        &[
            "16K0A1D", "16K0A2D", "16K0F1B", "16K0F1D", "16K0F2B", "16K0F2C", "16K0F2D", "16K0F3C",
            "16K0F3E", "16K0G1D", "16K0G2B", "16K0G2D", "16K0G3D", "16K0G3E", "16K0G3N",
        ],
    ),
    (25_000.0, &["3K20A3X"]),
];

pub const CHANNEL_70_HZ: f64 = 156_525e3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Emission {
    designator: &'static str,
    pub authorized_hz: f64,
}

/// How an emission is demodulated, and where its carrier is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Modulation {
    /// Frequency or phase modulation that averages to the carrier.
    Angle,
    /// Two frequencies, with the assigned one midway.
    ShiftKeyed,
    /// A carrier that is the strongest line.
    DoubleSideband,
    /// The upper sideband, with a full or a reduced carrier.
    SidebandWithCarrier,
    SuppressedCarrier,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0:?} is not an emission that ch70 measures; use one of {list}", list = listed())]
pub struct UnknownEmission(String);

fn listed() -> String {
    let designators: Vec<_> = Emission::all().map(|it| it.designator).collect();
    designators.join(" ")
}

impl Emission {
    /// From the narrowest to the widest.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.into_iter().flat_map(|(authorized_hz, designators)| {
            designators.iter().map(move |&designator| Self {
                designator,
                authorized_hz,
            })
        })
    }

    /// What a marine transmitter usually sends on the tuned channel.
    pub fn usual(tuning: Tuning) -> Self {
        let hz = tuning.frequency_hz().unwrap_or(CHANNEL_70_HZ);
        let designator = match tuning.mode {
            Mode::Fm if (hz - CHANNEL_70_HZ).abs() < 12_500.0 => "16K0G2B",
            Mode::Fm if is_satellite_beacon(hz) => "16K0G1D",
            Mode::Fm => "16K0G3E",
            Mode::Am if is_homing(hz) => "3K20A3X",
            Mode::Am => "6K00A3E",
            mode if mode == Mode::VOICE => "2K80J3E",
            Mode::Usb { .. } => "300HJ2B",
        };
        designator.parse().expect("the table has it")
    }

    /// The last three characters, such as `G3E`.
    pub(super) fn class(self) -> &'static str {
        &self.designator[4..]
    }

    /// The first four characters, in which the letter is both the unit and the decimal point.
    fn necessary_hz(self) -> f64 {
        let figure = &self.designator[..4];
        let unit_hz = if figure.contains('K') { 1000.0 } else { 1.0 };
        let number: f64 = figure.replace(['H', 'K'], ".").parse().unwrap_or(0.0);
        number * unit_hz
    }

    pub(super) fn modulation(self) -> Modulation {
        let is_narrow = self.authorized_hz <= 500.0;
        match self.class().as_bytes() {
            b"J2B" if is_narrow => Modulation::ShiftKeyed,
            [b'J', ..] if is_narrow => Modulation::DoubleSideband,
            [b'J', ..] => Modulation::SuppressedCarrier,
            [b'H' | b'R', ..] => Modulation::SidebandWithCarrier,
            [b'A', ..] => Modulation::DoubleSideband,
            [b'F', b'1', _] => Modulation::ShiftKeyed,
            b"F3C" if !self.is_wide_fm() => Modulation::ShiftKeyed,
            _ => Modulation::Angle,
        }
    }

    /// Whether 80.213 limits its deviation.
    pub(super) fn is_wide_fm(self) -> bool {
        self.class().starts_with(['F', 'G']) && self.authorized_hz >= 20_000.0
    }

    /// Whether the signal may cease between words or marks, with the transmitter still keyed.
    pub(super) fn has_pauses(self) -> bool {
        match self.modulation() {
            Modulation::Angle | Modulation::ShiftKeyed => false,
            _ => !matches!(self.class(), "A3E" | "H3E" | "A3N" | "H3N" | "A3X"),
        }
    }

    /// A sideband's channel is named by its carrier, and its assigned frequency lies this far above.
    pub(super) fn assigned_over_carrier_hz(self) -> f64 {
        match self.modulation() {
            // Half its necessary bandwidth would put the alarm's own 2200 Hz outside the mask.
            _ if self.class() == "H2B" => HIGH_TONE_HZ / 2.0,
            Modulation::SidebandWithCarrier | Modulation::SuppressedCarrier => {
                self.necessary_hz() / 2.0
            }
            _ => 0.0,
        }
    }
}

pub(super) fn is_homing(hz: f64) -> bool {
    [121.5e6, 243e6].iter().any(|it| (hz - it).abs() < 25e3)
}

pub(super) fn is_satellite_beacon(hz: f64) -> bool {
    (406e6..=406.1e6).contains(&hz)
}

impl FromStr for Emission {
    type Err = UnknownEmission;

    fn from_str(text: &str) -> Result<Self, UnknownEmission> {
        let is_named = |it: &Self| it.designator.eq_ignore_ascii_case(text.trim());
        (Self::all().find(is_named)).ok_or_else(|| UnknownEmission(text.into()))
    }
}

impl fmt::Display for Emission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.designator)
    }
}
