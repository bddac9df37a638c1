//! Who a unit is, and what it can do.

use core::fmt::{self, Write};
use core::str::FromStr;

use super::PROTOCOL_VERSION;
use super::fields::{Fields, ParseError, joined, plain, set, words};
use crate::unit::logic::{Keyword, Kind, Set, keywords};

/// The `model` of the reference firmware.
pub const FIRMWARE_MODEL: &str = "ch70-f411";
/// The version of the unit's code, which rises whenever a release changes it.
pub const FIRMWARE_VERSION: Version = Version([0, 2, 0]);

/// A model, a serial number, a version or a key: printable ASCII with no space.
pub type Token = heapless::String<32>;

/// Major, minor and patch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version(pub [u16; 3]);

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        joined(self.0.iter(), ".").fmt(f)
    }
}

impl FromStr for Version {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let mut parts = text.splitn(3, '.');
        match core::array::from_fn(|_| parts.next().and_then(plain)) {
            [Some(major), Some(minor), Some(patch)] => Ok(Self([major, minor, patch])),
            _ => Err(ParseError::Field("firmware")),
        }
    }
}

keywords! {
    /// A group of requests, or a feature, that a unit may have besides `hello` and `status`.
    pub enum Capability {
        Config = "config", "configuration";
        Arm = "arm", "arming and latch reset";
        Log = "log", "event log";
        Walk = "walk", "walk test";
        Trial = "trial", "trial call";
        Gps = "gps", "GPS radius";
        Telemetry = "telemetry", "telemetry";
        Clock = "clock", "a clock";
        Tune = "tune", "a PTT lead and a crystal trim";
        Tone = "tone", "a test tone";
    }
}

impl Capability {
    /// Those of firmware 0.1.0.
    pub const FIRST_RELEASE: [Self; 6] = [
        Self::Config,
        Self::Arm,
        Self::Log,
        Self::Walk,
        Self::Trial,
        Self::Gps,
    ];
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hello {
    pub protocol: u16,
    pub model: Token,
    pub serial: Token,
    pub firmware: Token,
    pub kind: Kind,
    pub capabilities: Set<Capability>,
}

impl Hello {
    /// The hello of a unit that runs this crate's runtime. Text that is no [`Token`] is made one.
    pub fn new(model: &str, serial: &str, kind: Kind) -> Self {
        let mut firmware = Token::new();
        _ = write!(firmware, "{FIRMWARE_VERSION}");
        Self {
            protocol: PROTOCOL_VERSION,
            model: token(model),
            serial: token(serial),
            firmware,
            kind,
            capabilities: Capability::ALL.iter().copied().collect(),
        }
    }

    pub fn can(&self, capability: Capability) -> bool {
        self.capabilities.contains(capability)
    }

    /// Whether this ch70's firmware would update it. Another maker's versions are its own.
    pub fn has_older_firmware(&self) -> bool {
        self.model == FIRMWARE_MODEL
            && (self.firmware.parse::<Version>()).is_ok_and(|it| it < FIRMWARE_VERSION)
    }

    pub(super) fn parse(fields: Fields) -> Result<Self, ParseError> {
        let text = |key| fields.required(key, Some).map(token);
        Ok(Self {
            protocol: fields.required("protocol", plain)?,
            model: text("model")?,
            serial: text("serial")?,
            firmware: text("firmware")?,
            kind: fields.required("kind", Kind::from_keyword)?,
            capabilities: fields.required("can", set)?,
        })
    }

    pub(super) fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "hello protocol={} model={} serial={} firmware={} kind={} can={}",
            self.protocol,
            self.model,
            self.serial,
            self.firmware,
            self.kind.keyword(),
            words(self.capabilities)
        )
    }
}

pub(super) fn token(text: &str) -> Token {
    let printable = text
        .chars()
        .map(|c| if c.is_ascii_graphic() { c } else { '-' });
    printable.take(Token::new().capacity()).collect()
}
