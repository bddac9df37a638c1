//! The output-and-keying policy of the window and the commands: where an output leads, and whether
//! it may key. What it may then carry is the gate's to say.

use super::messages::SoundStatus;
use super::outcome::PlayError;
use crate::gate::Destination;
use crate::io::settings::{LeadsTo, SoundSettings};
use crate::io::sound::Card;
use crate::signals::dsc::{Call, Mmsi};

/// What was saved of a card. Once another has come or gone, the system's default may lead elsewhere,
/// so the user is asked again. Where nobody can be, what was a radio is still taken for one.
pub fn declaration(saved: &SoundSettings, card: &Card, can_ask: bool) -> Option<LeadsTo> {
    let was_radio = saved
        .leads_to
        .iter()
        .any(|(wiring_id, &leads_to)| card.had_wiring(wiring_id) && leads_to == LeadsTo::Radio);
    let as_wired_now = saved.leads_to.get(&card.wiring_id).copied();
    as_wired_now.or((was_radio && !can_ask).then_some(LeadsTo::Radio))
}

/// Joins the saved declaration with what the user has `stated` for this run. `None` is undeclared.
pub fn destination(
    declared: Option<LeadsTo>,
    stated: Option<Destination>,
) -> Result<Option<Destination>, PlayError> {
    match (declared, stated) {
        (Some(LeadsTo::Radio), Some(Destination::Speaker)) => Err(PlayError::DeclaredRadio),
        (None, _) | (_, Some(_)) => Ok(stated),
        (Some(LeadsTo::Speaker), None) => Ok(Some(Destination::Speaker)),
        (Some(LeadsTo::Radio), None) => Ok(Some(Destination::Antenna)),
    }
}

/// Whether a radio may be keyed, by a line or by VOX. The receiver must be an input that the user
/// chose, as the system's default may be a microphone.
pub fn may_key(destination: Option<Destination>, has_receiver: bool) -> Result<(), PlayError> {
    match destination {
        None => Err(PlayError::Undeclared),
        Some(Destination::Speaker) => Err(PlayError::NeverKeyed),
        Some(Destination::Antenna) if !has_receiver => Err(PlayError::ChannelUnknown),
        Some(Destination::Antenna | Destination::DummyLoad) => Ok(()),
    }
}

/// Whose MMSI answers a call. A radio on the bench takes an answer only from the station that it
/// called. On the air, or where the output may lead there, the bench never speaks as another.
pub fn answerer(call: &Call, own: Option<Mmsi>, status: &SoundStatus) -> Option<Mmsi> {
    let may_be_on_air = matches!(status.destination, None | Some(Destination::Antenna));
    let is_on_bench = status.output.is_none() || !may_be_on_air;
    call.to().filter(|to| is_on_bench && !to.is_group()).or(own)
}
