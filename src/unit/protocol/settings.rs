//! A configuration as named keys, and the CRC-32 over their canonical bytes.

use core::fmt::{self, Write};

use super::fields::{flag, plain, yes_no};
use super::reply::Reason;
use crate::signals::dsc::Mmsi;
use crate::unit::logic::{Condition, Config, Input, Keyword, Sensor, keywords};

pub(crate) static CRC_32: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
/// The CRC of no settings at all. Committing that erases a unit's configuration.
pub const EMPTY_CRC: u32 = 0;

keywords! {
    /// In canonical order.
    pub enum UnitKey {
        Vessel = "vessel", "vessel's name";
        Mmsi = "mmsi", "own MMSI";
        CallTo = "call_to", "MMSI to call";
        Rearm = "rearm_s", "re-arm time (s)";
        OneWatt = "attested.one_watt", "1 W attested";
        Channel70 = "attested.channel_70", "channel 70 attested";
    }
}

keywords! {
    /// In canonical order.
    pub enum SensorKey {
        Name = "name", "name";
        Condition = "condition", "condition";
        Contact = "contact", "contact";
        Supervision = "supervision", "end-of-line supervision";
        SetDelay = "set_delay_ms", "set delay (ms)";
        ClearDelay = "clear_delay_ms", "clear delay (ms)";
        Latch = "latch", "latch";
        Radius = "gps_radius_m", "GPS radius (m)";
    }
}

/// One key of a configuration. `Display` gives its canonical `key=value`.
#[derive(Clone, Copy, Debug)]
pub enum Setting<'a> {
    Unit(UnitKey, &'a Config),
    Sensor(Input, SensorKey, &'a Sensor),
}

/// Room for the longest key and the longest name.
pub type SettingText = heapless::String<192>;

impl Setting<'_> {
    pub fn text(&self) -> SettingText {
        let mut text = SettingText::new();
        write!(text, "{self}").expect("the longest setting fits");
        text
    }
}

impl fmt::Display for Setting<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Unit(key, config) => {
                let value: &dyn fmt::Display = match key {
                    UnitKey::Vessel => &config.vessel,
                    UnitKey::Mmsi => &config.mmsi,
                    UnitKey::CallTo => &config.call_to,
                    UnitKey::Rearm => &config.rearm_s,
                    UnitKey::OneWatt => &yes_no(config.attested.one_watt),
                    UnitKey::Channel70 => &yes_no(config.attested.channel_70),
                };
                write!(f, "{}={value}", key.keyword())
            }
            Self::Sensor(input, key, sensor) => {
                let value: &dyn fmt::Display = match key {
                    SensorKey::Name => &sensor.name,
                    SensorKey::Condition => &sensor.condition.keyword(),
                    SensorKey::Contact => &sensor.contact.keyword(),
                    SensorKey::Supervision => &sensor.supervision.keyword(),
                    SensorKey::SetDelay => &sensor.set_delay_ms,
                    SensorKey::ClearDelay => &sensor.clear_delay_ms,
                    SensorKey::Latch => &yes_no(sensor.latch),
                    SensorKey::Radius => &sensor.gps_radius_m.unwrap_or(0),
                };
                write!(f, "input.{input}.{}={value}", key.keyword())
            }
        }
    }
}

impl Config {
    /// Every setting, in canonical order.
    pub fn settings(&self) -> impl Iterator<Item = Setting<'_>> {
        let of_sensors = self.inputs().flat_map(|(input, sensor)| {
            SensorKey::ALL
                .iter()
                .map(move |&key| Setting::Sensor(input, key, sensor))
        });
        UnitKey::ALL
            .iter()
            .map(|&key| Setting::Unit(key, self))
            .chain(of_sensors)
    }

    /// What a write is committed under, and what a unit's status shows.
    pub fn crc(&self) -> u32 {
        let mut crc = SettingsCrc::default();
        self.settings().for_each(|setting| crc.add(&setting.text()));
        crc.value()
    }
}

/// The CRC of settings as they come, each followed by a line feed.
#[derive(Clone)]
pub struct SettingsCrc(crc::Digest<'static, u32>);

impl Default for SettingsCrc {
    fn default() -> Self {
        Self(CRC_32.digest())
    }
}

impl SettingsCrc {
    pub fn add(&mut self, setting: &str) {
        self.0.update(setting.as_bytes());
        self.0.update(b"\n");
    }

    pub fn value(&self) -> u32 {
        self.0.clone().finalize()
    }
}

/// A configuration that is being put together, one setting at a time.
#[derive(Clone, Debug, Default)]
pub struct ConfigDraft(Option<Config>);

impl ConfigDraft {
    /// Takes a `key=value`. A refused one changes nothing.
    pub fn set(&mut self, setting: &str) -> Result<(), Reason> {
        const UNSET: Mmsi = match Mmsi::new(0) {
            Ok(mmsi) => mmsi,
            Err(_) => unreachable!(),
        };
        let (key, value) = setting.split_once('=').ok_or(Reason::BadRequest)?;
        let was_empty = self.0.is_none();
        let config = self.0.get_or_insert_with(|| Config::new(UNSET, UNSET));
        let result = set_key(config, key, value);
        self.0.take_if(|_| was_empty && result.is_err());
        result
    }

    /// The configuration, unchecked. `None` if nothing was set.
    pub fn config(&self) -> Option<&Config> {
        self.0.as_ref()
    }

    /// The configuration, if it has this CRC and a unit may take it.
    pub fn checked(&self, crc: u32) -> Result<Option<&Config>, Reason> {
        match self.config() {
            config if config.map_or(EMPTY_CRC, Config::crc) != crc => Err(Reason::WrongCrc),
            Some(config) if config.problems().next().is_some() => Err(Reason::Invalid),
            config => Ok(config),
        }
    }
}

fn set_key(config: &mut Config, key: &str, value: &str) -> Result<(), Reason> {
    if let Some(key) = UnitKey::from_keyword(key) {
        return set_unit_key(config, key, value).ok_or(Reason::BadValue);
    }
    let (input, key) = sensor_key(key).ok_or(Reason::UnknownKey)?;
    let slot = &mut config.sensors[input.index()];
    let mut sensor = slot
        .clone()
        .unwrap_or_else(|| Sensor::new(Condition::Undesignated));
    set_sensor_key(&mut sensor, key, value).ok_or(Reason::BadValue)?;
    *slot = Some(sensor);
    Ok(())
}

fn sensor_key(key: &str) -> Option<(Input, SensorKey)> {
    let (input, key) = key.strip_prefix("input.")?.split_once('.')?;
    Some((plain(input)?, SensorKey::from_keyword(key)?))
}

fn set_unit_key(config: &mut Config, key: UnitKey, value: &str) -> Option<()> {
    match key {
        UnitKey::Vessel => config.vessel = plain(value)?,
        UnitKey::Mmsi => config.mmsi = plain(value)?,
        UnitKey::CallTo => config.call_to = plain(value)?,
        UnitKey::Rearm => config.rearm_s = plain(value)?,
        UnitKey::OneWatt => config.attested.one_watt = flag(value)?,
        UnitKey::Channel70 => config.attested.channel_70 = flag(value)?,
    }
    Some(())
}

fn set_sensor_key(sensor: &mut Sensor, key: SensorKey, value: &str) -> Option<()> {
    match key {
        SensorKey::Name => sensor.name = plain(value)?,
        SensorKey::Condition => sensor.condition = Keyword::from_keyword(value)?,
        SensorKey::Contact => sensor.contact = Keyword::from_keyword(value)?,
        SensorKey::Supervision => sensor.supervision = Keyword::from_keyword(value)?,
        SensorKey::SetDelay => sensor.set_delay_ms = plain(value)?,
        SensorKey::ClearDelay => sensor.clear_delay_ms = plain(value)?,
        SensorKey::Latch => sensor.latch = flag(value)?,
        SensorKey::Radius => sensor.gps_radius_m = Some(plain(value)?).filter(|&metres| metres > 0),
    }
    Some(())
}
