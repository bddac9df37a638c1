//! The types of call (M.493 Tables A1-4.x), and what each fixes or leaves to its sender.

use core::fmt;

use super::band::Band;
use super::call::Call;
use super::field::{self, Key};
use super::mmsi::Mmsi;
use super::symbol::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CallType {
    MooredAlarm,
    Test,
    TestAcknowledgement,
    Individual,
    IndividualAcknowledgement,
    UnableToComply,
    PositionRequest,
    PositionReply,
    Polling,
    PollingAcknowledgement,
    Group,
    AllShips,
    Area,
    Automatic,
    AutomaticAcknowledgement,
    AutomaticEnd,
    AutomaticEndAcknowledgement,
    DistressAlert,
    DistressAcknowledgement,
    DistressCancel,
    RelayToStation,
    RelayToGroup,
    RelayToAllShips,
    RelayToArea,
    RelayAcknowledgement,
    RelayAcknowledgementToGroup,
    RelayAcknowledgementToAllShips,
    /// The identification that follows speech on inland waterways. It is read, but not composed.
    Atis,
    /// A format whose layout the standard doesn't give. It is read, but not composed.
    Other,
}

/// The symbols that make a call one of its type, and the fields that its sender fills in.
pub(super) struct Recipe {
    name: &'static str,
    pub format: u8,
    pub category: u8,
    /// `None` where the sender chooses a mode.
    pub telecommand: Option<u8>,
    pub end: u8,
    inputs: &'static [Key],
}

impl CallType {
    /// Those that can be composed, the harmless ones first.
    pub const ALL: [Self; 27] = [
        Self::MooredAlarm,
        Self::Test,
        Self::TestAcknowledgement,
        Self::Individual,
        Self::IndividualAcknowledgement,
        Self::UnableToComply,
        Self::PositionRequest,
        Self::PositionReply,
        Self::Polling,
        Self::PollingAcknowledgement,
        Self::Group,
        Self::AllShips,
        Self::Area,
        Self::Automatic,
        Self::AutomaticAcknowledgement,
        Self::AutomaticEnd,
        Self::AutomaticEndAcknowledgement,
        Self::DistressAlert,
        Self::DistressAcknowledgement,
        Self::DistressCancel,
        Self::RelayToStation,
        Self::RelayToGroup,
        Self::RelayToAllShips,
        Self::RelayToArea,
        Self::RelayAcknowledgement,
        Self::RelayAcknowledgementToGroup,
        Self::RelayAcknowledgementToAllShips,
    ];

    pub const fn name(self) -> &'static str {
        self.recipe().name
    }

    /// Whether the standard has this call on that band.
    pub const fn is_on(self, band: Band) -> bool {
        match self {
            Self::MooredAlarm | Self::AllShips => matches!(band, Band::Vhf),
            Self::Area | Self::RelayToArea => matches!(band, Band::Hf),
            _ => true,
        }
    }

    /// The fields that a composer asks for, in order.
    pub fn inputs(self, band: Band) -> impl Iterator<Item = Key> + Clone {
        let has_one_channel = band == Band::Vhf && self.recipe().format == AUTOMATIC;
        self.recipe()
            .inputs
            .iter()
            .copied()
            .filter(move |&key| key != Key::Transmit || !has_one_channel)
    }

    pub(super) fn of(call: &Call) -> Self {
        let is_reply = call.is_acknowledgement();
        let either = |request, reply| if is_reply { reply } else { request };
        match (call.format(), call.command(Key::FirstTelecommand)) {
            (DISTRESS, _) => Self::DistressAlert,
            _ if call.atis_identity().is_some() => Self::Atis,
            (format, _) if ![ALL_SHIPS, AREA, GROUP, INDIVIDUAL, AUTOMATIC].contains(&format) => {
                Self::Other
            }
            (_, Some(DISTRESS_ACKNOWLEDGEMENT)) => {
                let casualty = call.field(Key::Casualty).and_then(Mmsi::from_symbols);
                if casualty.is_some() && casualty == call.from() {
                    Self::DistressCancel
                } else {
                    Self::DistressAcknowledgement
                }
            }
            (AREA, Some(DISTRESS_RELAY)) => Self::RelayToArea,
            (GROUP, Some(DISTRESS_RELAY)) => {
                either(Self::RelayToGroup, Self::RelayAcknowledgementToGroup)
            }
            (ALL_SHIPS, Some(DISTRESS_RELAY)) => {
                either(Self::RelayToAllShips, Self::RelayAcknowledgementToAllShips)
            }
            (_, Some(DISTRESS_RELAY)) => either(Self::RelayToStation, Self::RelayAcknowledgement),
            (AREA, _) => Self::Area,
            (GROUP, _) => Self::Group,
            (ALL_SHIPS, _) => Self::AllShips,
            (AUTOMATIC, _) if call.field(Key::Duration).is_some() => {
                Self::AutomaticEndAcknowledgement
            }
            (AUTOMATIC, Some(END_OF_CALL)) => {
                either(Self::AutomaticEnd, Self::AutomaticEndAcknowledgement)
            }
            (AUTOMATIC, _) => either(Self::Automatic, Self::AutomaticAcknowledgement),
            (_, Some(TEST)) => either(Self::Test, Self::TestAcknowledgement),
            (_, Some(POSITION)) => either(Self::PositionRequest, Self::PositionReply),
            (_, Some(POLLING)) => either(Self::Polling, Self::PollingAcknowledgement),
            (_, Some(UNABLE_TO_COMPLY)) => Self::UnableToComply,
            _ if call.is_moored_alarm() => Self::MooredAlarm,
            _ => either(Self::Individual, Self::IndividualAcknowledgement),
        }
    }

    #[rustfmt::skip]
    pub(super) const fn recipe(self) -> Recipe {
        use Key::*;
        const ASK: u8 = ACKNOWLEDGEMENT_REQUESTED;
        const REPLY: u8 = ACKNOWLEDGEMENT;
        const TELL: u8 = NO_ACKNOWLEDGEMENT;
        const RELAY: Option<u8> = Some(DISTRESS_RELAY);
        const PAIR: &[Key] = &[To, From];
        const WORKING: &[Key] = &[To, From, Category, FirstTelecommand, Receive, Transmit];
        const DIALLED: &[Key] = &[To, From, FirstTelecommand, SecondTelecommand, Receive, Transmit, Phone];
        const OWN_DISTRESS: &[Key] = &[From, Nature, Position, Time, Mode];
        const BROADCAST: &[Key] = &[From, Casualty, Nature, Position, Time, Mode];
        const ADDRESSED: &[Key] = &[To, From, Casualty, Nature, Position, Time, Mode];

        let (name, format, category, telecommand, end, inputs): (_, _, _, _, _, &[Key]) = match self {
            Self::MooredAlarm => ("Moored-vessel alarm", INDIVIDUAL, ROUTINE, Some(NO_INFORMATION), TELL, PAIR),
            Self::Test => ("Test call", INDIVIDUAL, SAFETY, Some(TEST), ASK, PAIR),
            Self::TestAcknowledgement => ("Test acknowledgment", INDIVIDUAL, SAFETY, Some(TEST), REPLY, PAIR),
            Self::Individual => ("Individual call", INDIVIDUAL, ROUTINE, None, ASK, WORKING),
            Self::IndividualAcknowledgement => ("Individual acknowledgment", INDIVIDUAL, ROUTINE, None, REPLY, WORKING),
            Self::UnableToComply => ("Unable to comply", INDIVIDUAL, ROUTINE, Some(UNABLE_TO_COMPLY), REPLY,
                &[To, From, Category, SecondTelecommand, Receive, Transmit]),
            Self::PositionRequest => ("Position request", INDIVIDUAL, SAFETY, Some(POSITION), ASK, PAIR),
            Self::PositionReply => ("Position reply", INDIVIDUAL, SAFETY, Some(POSITION), REPLY, &[To, From, Position, Time]),
            Self::Polling => ("Polling call", INDIVIDUAL, ROUTINE, Some(POLLING), ASK, PAIR),
            Self::PollingAcknowledgement => ("Polling acknowledgment", INDIVIDUAL, ROUTINE, Some(POLLING), REPLY, PAIR),
            Self::Group => ("Group call", GROUP, ROUTINE, None, TELL, &[To, From, FirstTelecommand, Receive, Transmit]),
            Self::AllShips => ("All-ships call", ALL_SHIPS, SAFETY, None, TELL,
                &[From, Category, FirstTelecommand, SecondTelecommand, Receive, Transmit]),
            Self::Area => ("Area call", AREA, SAFETY, None, TELL,
                &[Area, From, Category, FirstTelecommand, SecondTelecommand, Receive, Transmit]),
            Self::Automatic => ("Automatic service call", AUTOMATIC, ROUTINE, None, ASK, DIALLED),
            Self::AutomaticAcknowledgement => ("Automatic service acknowledgment", AUTOMATIC, ROUTINE, None, REPLY, DIALLED),
            Self::AutomaticEnd => ("Automatic service end", AUTOMATIC, ROUTINE, Some(END_OF_CALL), ASK,
                &[To, From, Receive, Transmit, Phone]),
            Self::AutomaticEndAcknowledgement => ("Automatic service end acknowledgment", AUTOMATIC, ROUTINE,
                Some(END_OF_CALL), REPLY, &[To, From, Duration, Phone]),
            Self::DistressAlert => ("Distress alert", DISTRESS, DISTRESS, None, TELL, OWN_DISTRESS),
            Self::DistressAcknowledgement => ("Distress acknowledgment", ALL_SHIPS, DISTRESS,
                Some(DISTRESS_ACKNOWLEDGEMENT), TELL, BROADCAST),
            Self::DistressCancel => ("Distress self-cancel", ALL_SHIPS, DISTRESS,
                Some(DISTRESS_ACKNOWLEDGEMENT), TELL, OWN_DISTRESS),
            Self::RelayToStation => ("Distress relay", INDIVIDUAL, DISTRESS, RELAY, ASK, ADDRESSED),
            Self::RelayToGroup => ("Group distress relay", GROUP, DISTRESS, RELAY, TELL, ADDRESSED),
            Self::RelayToAllShips => ("All-ships distress relay", ALL_SHIPS, DISTRESS, RELAY, TELL, BROADCAST),
            Self::RelayToArea => ("Area distress relay", AREA, DISTRESS, RELAY, TELL,
                &[Area, From, Casualty, Nature, Position, Time, Mode]),
            Self::RelayAcknowledgement => ("Relay acknowledgment", INDIVIDUAL, DISTRESS, RELAY, REPLY, ADDRESSED),
            Self::RelayAcknowledgementToGroup => ("Group relay acknowledgment", GROUP, DISTRESS, RELAY, REPLY, ADDRESSED),
            Self::RelayAcknowledgementToAllShips => ("All-ships relay acknowledgment", ALL_SHIPS, DISTRESS, RELAY, REPLY, BROADCAST),
            Self::Atis => ("ATIS (format 121, inland waterways)", NATIONAL, ROUTINE, None, TELL, &[]),
            Self::Other => ("Call of another format", NATIONAL, ROUTINE, None, TELL, &[]),
        };
        Recipe { name, format, category, telecommand, end, inputs }
    }
}

#[doc(hidden)]
impl Call {
    pub fn call_type(&self) -> CallType {
        CallType::of(self)
    }
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let call_type = self.call_type();
        f.write_str(call_type.name())?;
        let readable = field::readable(self.symbols());
        let find = |key| field::find(&readable, key);
        // The category is told only where the sender chooses it.
        if call_type.recipe().inputs.contains(&Key::Category)
            && let Some(category) = find(Key::Category)
        {
            write!(f, " ({})", category.words())?;
        }
        if let Some(from) = self.from() {
            write!(f, " from {from}")?;
        }
        if let Some(identity) = self.atis_identity() {
            write!(f, " from {identity}")?;
        }
        if let Some(to) = self.to() {
            write!(f, " to {to}")?;
        }
        let Some(nature) = find(Key::Nature) else {
            return Ok(());
        };
        write!(f, ": {}", nature.words())?;
        // A relay or an acknowledgement is about another vessel than its sender.
        let Some(casualty) = find(Key::Casualty) else {
            return Ok(());
        };
        match casualty.mmsi() {
            Some(mmsi) => write!(f, ", vessel {mmsi}")?,
            None => f.write_str(", unknown vessel")?,
        }
        match self.position() {
            Some(position) => write!(f, " at {position}"),
            None => f.write_str(", no position"),
        }
    }
}
