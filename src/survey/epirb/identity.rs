//! What the beacon is coded with, against its label and the ship's license.

use super::label::HEX_ID;
use super::press::{self, Kept};
use crate::signals::beacon::Details;
use crate::survey::guided::{Finding, Halt, Session};

pub const IS_THE_SHIPS: &str = "is-the-ships";

pub fn run(session: &mut Session) -> Result<Finding, Halt> {
    press::with_burst(session, judge)
}

fn judge(session: &mut Session, Kept { message, .. }: Kept) -> Result<Finding, Halt> {
    let (id, coded) = (message.id(), message.details());
    let by_label = match session.entry(&HEX_ID)? {
        Some(label) if label == id => Finding::pass(format!("sends {id}, as on the label")),
        Some(label) => Finding::fail(format!("sends {id}, but the label says {label}")),
        None => Finding::inconclusive(format!("sends {id}; no label was given to compare")),
    };
    let by_ship = by_ship(session, &coded)?;
    let detail = format!("{}; {}", by_label.detail, by_ship.detail);
    Ok(Finding::new(by_label.verdict.max(by_ship.verdict), detail))
}

fn by_ship(session: &mut Session, coded: &Details) -> Result<Finding, Halt> {
    let typed = &session.test.details;
    let country = coded.country.unwrap_or("no country");
    let (what, sent, licensed) = match (
        coded.beacon_type,
        coded.mmsi,
        &coded.call_sign,
        coded.serial,
    ) {
        (Some(kind), ..) if !kind.ends_with("EPIRB") => {
            return Ok(Finding::fail(format!(
                "coded as {kind}, and not as an EPIRB"
            )));
        }
        _ if coded.country.is_none() && coded.mmsi.is_none() => {
            let code = coded.country_code;
            return Ok(Finding::inconclusive(format!(
                "country code {code} is not one that ch70 knows, so ask the registry"
            )));
        }
        // A country's own protocol says no more of its beacon.
        (None, ..) if coded.protocol == "national user" => {
            return Ok(Finding::pass(format!(
                "in the national protocol of {country}"
            )));
        }
        (None, ..) => {
            let protocol = coded.protocol;
            return Ok(Finding::fail(format!(
                "coded in the {protocol} protocol, and not as an EPIRB"
            )));
        }
        (_, Some(mmsi), ..) => {
            session.attempt.compared_mmsi = Some(typed.plain_mmsi());
            ("MMSI", mmsi.to_string(), typed.plain_mmsi())
        }
        (_, _, Some(call_sign), _) => {
            session.attempt.compared_call_sign = Some(typed.call_sign.trim().into());
            let plain = |text: &str| {
                text.to_uppercase()
                    .replace(|it: char| !it.is_alphanumeric(), "")
            };
            ("call sign", plain(call_sign), plain(&typed.call_sign))
        }
        (.., Some(serial)) => {
            return Ok(Finding::pass(format!(
                "coded with serial number {serial} ({country}), so only its registration names the ship"
            )));
        }
        _ => {
            return Ok(Finding::fail(
                "coded with no valid MMSI, call sign or serial number",
            ));
        }
    };
    let as_licensed = Finding::pass(format!("{what} {sent}, as licensed"));
    Ok(match &*licensed {
        _ if licensed == sent => as_licensed,
        "" if !session.is_attended() => Finding::inconclusive(format!(
            "{what} {sent}; the ship's was not given to compare"
        )),
        "" => {
            let text = format!(
                "The beacon sends the {what} {sent}. Is that the one on the ship's license?"
            );
            match session.yes_or_no(IS_THE_SHIPS, &text)? {
                true => as_licensed,
                false => Finding::fail(format!("{what} {sent}, which is not on the license")),
            }
        }
        _ => Finding::fail(format!("{what} {sent}, but the ship's is {licensed}")),
    })
}
