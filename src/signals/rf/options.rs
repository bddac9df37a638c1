//! What the user says of the transmitter under test, and of the receiver.

use std::ops::RangeInclusive;

use super::calibration::RfCalibration;
use super::emission::Emission;

pub const POWER_RANGE_W: RangeInclusive<f64> = 0.01..=20_000.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RfOptions {
    /// Without one, no frequency is judged.
    pub calibration: Option<RfCalibration>,
    /// `None` is the usual one on the channel.
    pub emission: Option<Emission>,
    pub station: Station,
    /// Its mean power, as rated or read from a wattmeter. `None` is the most that such a station usually has.
    pub power_w: Option<f64>,
    pub timer: Option<Timer>,
    /// The operator was told to modulate it fully, so speech that stays low is the transmitter's fault.
    pub is_fully_driven: bool,
    /// The user named the channel, so a beacon is judged by it, and not by the nearest.
    pub is_channel_stated: bool,
    /// Also reports a transmission every second or so while it lasts, with the same start each time.
    pub reports_progress: bool,
}

/// With the channel's frequency, it chooses the limits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Station {
    #[default]
    Ship,
    Coast,
    /// An automated maritime telecommunications system, 80.179(d).
    Amts,
    /// 80.223.
    SurvivalCraft,
}

/// A timer of the transmitter's that the operator is exercising.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timer {
    /// The key is held until the transmitter cuts off.
    TimeOut,
    /// A recorded distress message is sent, and asked for again and again until it goes once more.
    RecordedMessage,
}

impl Station {
    pub const ALL: [Self; 4] = [Self::Ship, Self::Coast, Self::Amts, Self::SurvivalCraft];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Ship => "ship",
            Self::Coast => "coast",
            Self::Amts => "amts",
            Self::SurvivalCraft => "survival-craft",
        }
    }

    pub const fn title(self) -> &'static str {
        match self {
            Self::Ship => "Ship",
            Self::Coast => "Coast",
            Self::Amts => "AMTS",
            Self::SurvivalCraft => "Survival craft",
        }
    }
}

impl Timer {
    pub const ALL: [Self; 2] = [Self::TimeOut, Self::RecordedMessage];

    pub const fn name(self) -> &'static str {
        match self {
            Self::TimeOut => "time-out",
            Self::RecordedMessage => "recorded-message",
        }
    }

    pub const fn instruction(self) -> &'static str {
        match self {
            Self::TimeOut => {
                "On the dummy load and at low power, hold the key down until the radio cuts off by itself, in about five minutes."
            }
            Self::RecordedMessage => {
                "On a shielded dummy load, never an antenna, send the recorded distress message. When it ends, keep asking for it until it goes again."
            }
        }
    }
}
