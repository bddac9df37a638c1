//! Why a unit didn't do as it was told.

use crate::io::files::FileError;
use crate::io::serial::PortError;
use crate::unit::protocol::LinkError;

#[derive(Debug, thiserror::Error)]
pub enum UnitError {
    #[error(transparent)]
    Port(#[from] PortError),
    #[error(transparent)]
    Link(#[from] LinkError),
    #[error("nothing was written, since the unit's configuration could not be backed up: {0}")]
    Backup(FileError),
    #[error("the write is not confirmed, so the unit may hold the old job or the new: {0}")]
    Unconfirmed(Box<UnitError>),
    #[error(
        "{0} has closed, and its name may now be another program's; start the unit again, and connect to the path that it prints"
    )]
    PtyClosed(String),
    #[error(
        "this unit's firmware has no PTT lead or crystal trim to set; update it, or leave both out of the job"
    )]
    CannotTune,
    #[error("no unit is connected; connect to one first")]
    NotConnected,
    #[error("the virtual unit's power is off; switch it on")]
    PowerOff,
}

impl UnitError {
    /// Whether the unit can no longer be heard, as opposed to having said no.
    pub fn is_loss_of_contact(&self) -> bool {
        match self {
            Self::Unconfirmed(cause) => cause.is_loss_of_contact(),
            Self::Port(_) | Self::Link(LinkError::Garbled) | Self::PowerOff => true,
            _ => false,
        }
    }
}
