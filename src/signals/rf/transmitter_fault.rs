//! What can be wrong with the virtual transmitter, or with the way it is received.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TransmitterFault {
    OffFrequency,
    OverDeviation,
    UnderDeviation,
    NoPreEmphasis,
    Spur,
    NoTimeOut,
    LongMessage,
    NoLockOut,
    Weak,
    Overload,
}

impl TransmitterFault {
    pub const ALL: [Self; 10] = [
        Self::OffFrequency,
        Self::OverDeviation,
        Self::UnderDeviation,
        Self::NoPreEmphasis,
        Self::Spur,
        Self::NoTimeOut,
        Self::LongMessage,
        Self::NoLockOut,
        Self::Weak,
        Self::Overload,
    ];

    /// For the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::OffFrequency => "off-frequency",
            Self::OverDeviation => "over-deviation",
            Self::UnderDeviation => "under-deviation",
            Self::NoPreEmphasis => "no-pre-emphasis",
            Self::Spur => "spur",
            Self::NoTimeOut => "no-time-out",
            Self::LongMessage => "long-message",
            Self::NoLockOut => "no-lock-out",
            Self::Weak => "weak",
            Self::Overload => "overload",
        }
    }

    pub const fn title(self) -> &'static str {
        match self {
            Self::OffFrequency => "Off frequency",
            Self::OverDeviation => "Too much deviation",
            Self::UnderDeviation => "Too little deviation",
            Self::NoPreEmphasis => "No pre-emphasis",
            Self::Spur => "A spur beside the channel",
            Self::NoTimeOut => "No time-out",
            Self::LongMessage => "A recorded message that runs long",
            Self::NoLockOut => "A lock-out that is too short",
            Self::Weak => "Far away, under the noise",
            Self::Overload => "Too strong for the SDR",
        }
    }
}
