//! What a station sends back when it is called (M.493 Tables A1-4.2 to A1-4.10).

use super::call::Call;
use super::call_type::CallType;
use super::draft::CallDraft;
use super::field::Key;
use super::mmsi::Mmsi;
use super::symbol::*;

#[doc(hidden)]
impl Call {
    /// The proper answer from `own`, or `None` if this call takes none.
    ///
    /// A position reply says that the position is unknown. [`CallDraft::of`] opens it for editing.
    pub fn answer(&self, own: Mmsi) -> Option<Call> {
        let answer_type = match self.call_type() {
            CallType::DistressAlert => CallType::DistressAcknowledgement,
            CallType::RelayToGroup => CallType::RelayAcknowledgementToGroup,
            CallType::RelayToAllShips | CallType::RelayToArea => {
                CallType::RelayAcknowledgementToAllShips
            }
            _ if self.end() != ACKNOWLEDGEMENT_REQUESTED => return None,
            CallType::RelayToStation => CallType::RelayAcknowledgement,
            CallType::Test => CallType::TestAcknowledgement,
            CallType::Polling => CallType::PollingAcknowledgement,
            CallType::PositionRequest => CallType::PositionReply,
            CallType::Individual => CallType::IndividualAcknowledgement,
            CallType::Automatic => CallType::AutomaticAcknowledgement,
            CallType::AutomaticEnd => CallType::AutomaticEndAcknowledgement,
            _ => return None,
        };
        let mut draft = CallDraft::new(answer_type, self.band());
        for key in answer_type.inputs(self.band()) {
            let source = match (key, self.format()) {
                (Key::To, GROUP) => Key::To,
                (Key::To, _) | (Key::Casualty, DISTRESS) => Key::From,
                _ => key,
            };
            if let Some(symbols) = self.field(source) {
                draft.put(key, symbols);
            }
        }
        draft.put(Key::From, &own.symbols());
        draft.build().ok()
    }

    /// Whether this is the called station's answer to `call`. A station may answer for its group.
    pub fn acknowledges(&self, call: &Call) -> bool {
        let [asked, answered] = [call, self].map(|it| it.command(Key::FirstTelecommand));
        let is_about = |key| {
            self.field(Key::Casualty)
                .is_some_and(|casualty| Some(casualty) == call.field(key))
        };
        let is_reply = self.is_acknowledgement() && !call.is_acknowledgement();
        match call.format() {
            DISTRESS => answered == Some(DISTRESS_ACKNOWLEDGEMENT) && is_about(Key::From),
            INDIVIDUAL | AUTOMATIC => {
                is_reply
                    && self.to().is_some_and(|to| Some(to) == call.from())
                    && call
                        .to()
                        .is_some_and(|called| called.is_group() || Some(called) == self.from())
                    && (answered == asked || answered == Some(UNABLE_TO_COMPLY))
            }
            _ => is_reply && answered == asked && is_about(Key::Casualty),
        }
    }
}
