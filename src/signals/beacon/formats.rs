//! A message and a burst in words, as JSON and as a row of a table. The keys are promised to scripts.

use serde_json::{Value, json};

use super::burst::Burst;
use super::codec::{BeaconMessage, Details, Extent, FrameSync, Pasted, SHORT_BITS};
use super::figures;
use crate::dsp::rounded;
use crate::signals::export::csv_line;

pub const CSV_HEADER: &str = "start_s,status,self_test,id,hex,country_code,protocol,beacon_type,mmsi,call_sign,serial,latitude_deg,longitude_deg,homer,frequency_hz";
pub const LIVE_ADVICE: &str =
    "If it was set off by mistake, switch it off and call the rescue coordination center.";
pub const LIVE_WARNING: &str = "The frame sync is live: this beacon is really transmitting. If it was set off by mistake, switch it off and call the rescue coordination center.";

impl Details {
    /// Such as "EPIRB, MMSI 338765430".
    pub fn who(&self) -> String {
        let name = (self.mmsi.map(|mmsi| format!("MMSI {mmsi}")))
            .or(self.call_sign.as_ref().map(|it| format!("call sign {it}")))
            .or(self.serial.map(|serial| format!("serial {serial}")));
        let parts = [Some(self.beacon_type.unwrap_or(self.protocol).into()), name];
        parts
            .into_iter()
            .flatten()
            .collect::<Vec<String>>()
            .join(", ")
    }
}

impl BeaconMessage {
    /// What a person wants to know of it, each with its label.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let details = self.details();
        let country = details.country.unwrap_or("not allotted");
        let position = match details.position {
            Some(it) if it.step_arcsec > 60 => {
                Some(format!("{it}, in steps of {}′", it.step_arcsec / 60))
            }
            Some(it) => Some(it.to_string()),
            None => (self.extent() > Extent::Id).then(|| "none".into()),
        };
        let activation = |it| if it { "automatic or manual" } else { "manual" };
        let source = |it| if it { "internal GNSS" } else { "external" };
        let facts = [
            ("15-hex ID", Some(self.id())),
            (
                "Country",
                Some(format!("{}, {country}", details.country_code)),
            ),
            ("Protocol", Some(details.protocol.into())),
            ("Type", details.beacon_type.map(Into::into)),
            ("MMSI", details.mmsi.map(|it| it.to_string())),
            ("Call sign", details.call_sign),
            ("Beacon number", details.beacon_number),
            ("Serial number", details.serial.map(|it| it.to_string())),
            ("Certificate", details.certificate.map(|it| it.to_string())),
            ("Position", position),
            (
                "Position source",
                details.has_internal_gnss.map(|it| source(it).into()),
            ),
            ("Homer", details.homing.map(|it| it.name().into())),
            (
                "Activation",
                details
                    .can_start_automatically
                    .map(|it| activation(it).into()),
            ),
            ("Emergency", details.emergency.map(Into::into)),
            ("Message", self.hex()),
        ];
        let known = |(label, value): (_, Option<String>)| Some((label, value?));
        facts.into_iter().filter_map(known).collect()
    }
}

impl Pasted {
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let sync = self.sync.map(|sync| ("Frame sync", sync_name(sync).into()));
        let checks = match self.message.extent() {
            Extent::Id => "none in an ID, so a typing error can't be seen",
            Extent::Long => "both hold",
            _ => "the first holds; none covers the last six bits",
        };
        let facts = self.message.facts().into_iter().chain(sync);
        facts.chain([("Check codes", checks.into())]).collect()
    }

    pub fn text(&self) -> String {
        lines(self.message.details().who(), self.facts())
    }

    pub fn json(&self) -> Value {
        let mut object = json!({"signal": figures::BURST, "status": "good"});
        put_message(&mut object, Some(&self.message), self.sync);
        object
    }
}

pub const fn sync_name(sync: FrameSync) -> &'static str {
    match sync {
        FrameSync::Live => "live",
        FrameSync::SelfTest => "self-test",
    }
}

pub fn summary(burst: &Burst) -> String {
    let kind = match burst.sync {
        FrameSync::Live => "Live beacon",
        FrameSync::SelfTest => "Beacon self-test",
    };
    let Some(message) = burst.message else {
        return format!("{kind}, whose identity could not be read");
    };
    let details = message.details();
    let position = details.position.map(|it| format!(", at {it}"));
    let (who, id) = (details.who(), message.id());
    format!("{kind}: {who}, ID {id}{}", position.unwrap_or_default())
}

/// Why a burst is not good.
pub fn damage(burst: &Burst) -> Option<&'static str> {
    Some(match burst.message {
        _ if burst.is_good() => return None,
        None => "the first check code doesn't hold, or too many of its bits are in doubt",
        Some(_) if burst.bit_count > SHORT_BITS => {
            "the identity is sure, but the second check code doesn't vouch for the bits after 106"
        }
        Some(it) if it.bits().bit(25) && burst.unsure.is_empty() => {
            "the identity is sure, but the burst stops short of its long message"
        }
        Some(_) => "the identity is sure, but bits 107 to 112 have no check code and are in doubt",
    })
}

pub fn quality(burst: &Burst) -> String {
    let (rate, corrected) = (burst.bit_rate, burst.corrected.len());
    let level = match burst.carrier {
        Some(carrier) => {
            let frequency = match carrier.frequency_hz {
                Some(hz) => format!("{:.4} MHz", hz / 1e6),
                None => format!("{:+.0} Hz", carrier.offset_hz),
            };
            format!("{frequency}, {:.0} dB-Hz", carrier.cn0_dbhz)
        }
        None => format!("Eb/N0 {:.0} dB", burst.snr_db),
    };
    let inverted = if burst.is_inverted { ", inverted" } else { "" };
    let bits = if corrected == 1 { "bit" } else { "bits" };
    format!("{level}, {rate:.1} bit/s{inverted}, {corrected} {bits} corrected")
}

pub fn text(burst: &Burst) -> String {
    let heading = format!(
        "{:.2} s  406 MHz  {}  {}",
        burst.start_s(),
        burst.status(),
        summary(burst)
    );
    let mut facts = burst.message.map(|it| it.facts()).unwrap_or_default();
    facts.extend(damage(burst).map(|why| ("Doubt", why.into())));
    facts.push(("Signal", quality(burst)));
    facts.extend((burst.sync == FrameSync::Live).then(|| ("ALERT", LIVE_WARNING.into())));
    lines(heading, facts)
}

fn lines(heading: String, facts: Vec<(&str, String)>) -> String {
    let line = |text, (label, value)| format!("{text}\n  {label:<20}{value}");
    facts.into_iter().fold(heading, line)
}

/// What `decode --json` prints after `signal`.
pub fn json(burst: &Burst) -> Value {
    let mut object = json!({
        "start_s": rounded(burst.start_s(), 4),
        "end_s": rounded(burst.end_s(), 4),
        "status": burst.status(),
    });
    if let Some(why) = damage(burst) {
        object["reason"] = why.into();
    }
    put_message(&mut object, burst.message.as_ref(), Some(burst.sync));
    object["alert"] = (burst.sync == FrameSync::Live).into();
    object["summary"] = summary(burst).into();
    object["corrected_bits"] = json!(burst.corrected);
    object["first_bit_s"] = rounded(burst.first_bit_s, 5).into();
    object["bit_rate"] = rounded(burst.bit_rate, 2).into();
    object["inverted"] = burst.is_inverted.into();
    object["snr_db"] = rounded(burst.snr_db, 1).into();
    if let Some(carrier) = burst.carrier {
        object["frequency_hz"] = carrier.frequency_hz.map(f64::round).into();
        object["offset_hz"] = rounded(carrier.offset_hz, 1).into();
        object["cn0_dbhz"] = rounded(carrier.cn0_dbhz, 1).into();
    }
    object
}

/// Every key is there, and null if the message doesn't say.
fn put_message(object: &mut Value, message: Option<&BeaconMessage>, sync: Option<FrameSync>) {
    let details = message.map(BeaconMessage::details).unwrap_or_default();
    let position = details.position;
    let keys = json!({
        "hex": message.and_then(BeaconMessage::hex),
        "id": message.map(BeaconMessage::id),
        "self_test": sync.map(|it| it == FrameSync::SelfTest),
        "country_code": message.map(|_| details.country_code),
        "country": details.country,
        "protocol": message.map(|_| details.protocol),
        "beacon_type": details.beacon_type,
        "mmsi": details.mmsi.map(|it| it.to_string()),
        "call_sign": details.call_sign,
        "beacon_number": details.beacon_number,
        "serial": details.serial,
        "certificate": details.certificate,
        "latitude_deg": position.map(|it| rounded(it.latitude_deg, 4)),
        "longitude_deg": position.map(|it| rounded(it.longitude_deg, 4)),
        "position_step_arcsec": position.map(|it| it.step_arcsec),
        "internal_gnss": details.has_internal_gnss,
        "homer": details.homing.map(|it| it.name()),
        "automatic": details.can_start_automatically,
        "emergency": details.emergency,
    });
    if let (Value::Object(object), Value::Object(keys)) = (object, keys) {
        object.extend(keys);
    }
}

pub fn csv_row(burst: &Burst) -> String {
    let object = json(burst);
    csv_line(CSV_HEADER.split(',').map(|key| match &object[key] {
        Value::Null => String::new(),
        // A spreadsheet would run a call sign that begins like a formula.
        Value::String(text) if text.starts_with('-') => format!("'{text}"),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }))
}
