//! The moored-vessel alarm call of 47 CFR 80.179(e)(6), and who may be named in it.

use super::band::Band;
use super::frame::Frame;
use super::mmsi::{Mmsi, MmsiKind};

/// Why an identity has no place in the alarm call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum IdentityError {
    #[error(
        "{0} is not a ship's MMSI ({kind}); 80.179(e)(6) needs the boat's own, from its license",
        kind = .0.kind()
    )]
    NotAShip(Mmsi),
    #[error(
        "{0} is a {kind}; 80.179(e)(4) allows a call to one station only, so use that station's MMSI",
        kind = .0.kind()
    )]
    Group(Mmsi),
    #[error(
        "{0} can't receive a call ({kind}); use the MMSI of a ship, a handheld or a coast station",
        kind = .0.kind()
    )]
    NotAReceiver(Mmsi),
}

/// The call's symbols, from the first format specifier to the end of sequence.
pub fn symbols(to: Mmsi, from: Mmsi) -> [u8; 22] {
    let mut symbols = [126; 22];
    symbols[..2].fill(120);
    symbols[2..7].copy_from_slice(&to.symbols());
    symbols[7] = 100;
    symbols[8..13].copy_from_slice(&from.symbols());
    symbols[21] = 127;
    symbols
}

/// The call, ready to send on channel 70.
pub fn frame(to: Mmsi, from: Mmsi) -> Frame {
    Frame::new(Band::Vhf, &symbols(to, from)).expect("22 valid symbols make a frame")
}

/// Whether `from` may send the call: it must be a vessel's.
pub const fn check_own(from: Mmsi) -> Result<(), IdentityError> {
    match from.kind() {
        MmsiKind::Ship | MmsiKind::CraftOfParentShip => Ok(()),
        _ => Err(IdentityError::NotAShip(from)),
    }
}

/// Whether `to` may be called: it must be one station, with a receiver.
pub const fn check_recipient(to: Mmsi) -> Result<(), IdentityError> {
    use MmsiKind::*;
    match to.kind() {
        Ship | CoastStation | Handheld | CraftOfParentShip | SarAircraft => Ok(()),
        GroupOfShips | GroupOfCoastStations | GroupOfSarAircraft => Err(IdentityError::Group(to)),
        AidToNavigation | AisSart | ManOverboardDevice | Epirb | AutonomousDevice | Unassigned => {
            Err(IdentityError::NotAReceiver(to))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_call_is_the_one_that_the_rule_spells_out() {
        let frame = frame(Mmsi::DEMO_RECIPIENT, Mmsi::DEMO_OWN);
        let expected = [
            120, 120, 36, 61, 23, 45, 0, 100, 33, 87, 65, 43, 0, 126, 126, 126, 126, 126, 126, 126,
            126, 127,
        ];
        assert_eq!(frame.call.symbols(), expected);
        assert_eq!(frame.call.ecc, 92);
        assert_eq!(frame.bits().count(), 640);
    }

    #[test]
    fn only_a_ship_may_call_and_only_one_station_be_called() {
        let mmsi = |text: &str| text.parse::<Mmsi>().unwrap();
        assert_eq!(check_own(Mmsi::DEMO_OWN), Ok(()));
        assert!(check_own(mmsi("003661234")).is_err());
        assert_eq!(check_recipient(mmsi("003661234")), Ok(()));
        for group in [
            "036612345",
            "003660000",
            "003669999",
            "009990000",
            "111338000",
        ]
        .map(mmsi)
        {
            assert_eq!(check_recipient(group), Err(IdentityError::Group(group)));
        }
    }
}
