//! The unit under test, as it was found.

use super::probe::{Fault, Probe, unexpected};
use crate::signals::dsc::Mmsi;
use crate::unit::logic::{Alarm, Condition, Config, Input, MAX_DELAY_S, Reading, Sensor, Status};
use crate::unit::protocol::{Capability, EMPTY_CRC, Hello, PROTOCOL_VERSION, Reply};

/// The longest name, with the signs that a careless parser trips over.
const AWKWARD_NAME: &str = "ch70 verify: Sjøhest *2 a=b, \"c\" <1 >2 !";

pub struct Subject {
    pub hello: Hello,
    pub settings: Vec<String>,
    pub claimed_crc: u32,
    pub status: Status,
}

impl Subject {
    pub fn handshake(probe: &mut Probe) -> Result<Self, Fault> {
        let reply = probe.ask("hello")?;
        let wanted = "a whole hello, with protocol=1";
        let hello = match Reply::parse(&reply) {
            Ok(Reply::Hello(hello)) if hello.protocol == PROTOCOL_VERSION => hello,
            _ => return Err(unexpected("hello", &reply, wanted)),
        };
        let status = probe.status()?;
        let (settings, claimed_crc) = match hello.can(Capability::Config) {
            true => probe.settings()?,
            false => (Vec::new(), EMPTY_CRC),
        };
        Ok(Self {
            hello,
            settings,
            claimed_crc,
            status,
        })
    }

    /// Its own settings, or harmless ones if it has none, with one of them replaced.
    pub fn settings_with(&self, key: &str, value: &str) -> Vec<String> {
        let mut settings = self.settings.clone();
        if settings.is_empty() {
            let sensor = Sensor {
                set_delay_ms: MAX_DELAY_S * 1000,
                ..Sensor::new(Condition::Undesignated)
            };
            let config = Config::new(Mmsi::DEMO_OWN, Mmsi::DEMO_RECIPIENT)
                .with_sensor(Input::ALL[0], sensor);
            settings.extend(config.settings().map(|setting| setting.to_string()));
        }
        let prefix = format!("{key}=");
        if let Some(setting) = settings.iter_mut().find(|it| it.starts_with(&prefix)) {
            *setting = prefix + value;
        }
        settings
    }

    pub fn renamed(&self) -> Vec<String> {
        self.settings_with("vessel", AWKWARD_NAME)
    }

    pub fn is_quiet(&self) -> bool {
        let mut inputs = self.status.inputs.iter().flatten();
        let are_clear = inputs.all(|it| it.alarm == Alarm::Quiet && it.reading != Reading::Tripped);
        are_clear && !self.status.keyed && self.status.walk_test_ms.is_none()
    }

    /// Disarming would make it forget where it is moored.
    pub fn has_gps_radius(&self) -> bool {
        self.settings.iter().any(|it| {
            it.split_once(".gps_radius_m=")
                .is_some_and(|it| it.1 != "0")
        })
    }
}
