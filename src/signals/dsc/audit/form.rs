//! The clauses that each call must meet by itself.

use super::call::Call;
use super::sender::{Sender, count_of};
use crate::check::Figure;
use crate::signals::dsc::band::Band;
use crate::signals::dsc::field::Key;
use crate::signals::dsc::mmsi::MmsiKind;
use crate::signals::dsc::symbol::{INDIVIDUAL, NO_ACKNOWLEDGEMENT, NO_INFORMATION, ROUTINE};

const OUT_OF_LIMITS: Figure = count_of("calls_out_of_limits", "calls with wrong tones or baud");
const WRONG_ERROR_CHECK: Figure = count_of("wrong_error_checks", "wrong error checks");
const NOT_ROUTINE: Figure = count_of("calls_not_routine", "calls not routine");
const NOT_TO_ONE: Figure = count_of("calls_not_to_one_station", "calls not to one station");
const WRONG_FORM: Figure = count_of("calls_of_wrong_form", "calls of the wrong form");
const NOT_VHF: Figure = count_of("calls_not_on_vhf", "calls not on VHF");

/// The two telecommands and the six symbols of frequency.
const BLANK_MESSAGE: [Option<u8>; 8] = [Some(NO_INFORMATION); 8];

pub fn judge(sender: &mut Sender, calls: &[&Call]) {
    let mut forbid = |figure, clause, fault, is_faulty: fn(&Call) -> bool| {
        let mut faulty = calls.to_vec();
        faulty.retain(|call| call.is_read() && is_faulty(call));
        sender.forbid(figure, clause, &faulty, fault);
    };
    if calls.iter().any(|call| call.is_out_of_limits.is_some()) {
        let fault = "has its tones or its baud outside M.493; measure it";
        forbid(OUT_OF_LIMITS, "80.179(e)(1)", fault, |call| {
            call.is_out_of_limits == Some(true)
        });
    }
    let fault = "was sent with a wrong error check";
    forbid(
        WRONG_ERROR_CHECK,
        "80.179(e)(1)",
        fault,
        Call::is_sent_wrong,
    );
    let fault = "is not in the routine category";
    forbid(NOT_ROUTINE, "80.179(e)(3)", fault, |call| !is_routine(call));
    let fault = "is not addressed to one station";
    forbid(NOT_TO_ONE, "80.179(e)(4)", fault, |call| {
        !is_to_one_station(call)
    });
    let fault = "is not 120 120, the called MMSI, 100, the ship's own MMSI, 126 eight times, 127";
    forbid(WRONG_FORM, "80.179(e)(6)", fault, |call| {
        departures(call) > 0 || call.has_expansion || !is_from_a_vessel(call)
    });
    let fault = "is an MF/HF call";
    forbid(NOT_VHF, "80.179(e)(7)", fault, |call| {
        call.band != Band::Vhf
    });
}

/// Whether it was surely meant as the alarm call. No ordinary call has both telecommands blank,
/// nor differs from it in just one part.
pub fn resembles_alarm(call: &Call) -> bool {
    let is_blank = |key| call.field(key) == Some(&[Some(NO_INFORMATION)]);
    departures(call) <= 1 || is_blank(Key::FirstTelecommand) && is_blank(Key::SecondTelecommand)
}

/// In how many of its four fixed parts the call differs from that of 80.179(e)(6).
fn departures(call: &Call) -> usize {
    let message = call.symbols.get(13..call.symbols.len().saturating_sub(1));
    let parts = [
        call.symbols.starts_with(&[Some(INDIVIDUAL); 2]),
        is_routine(call),
        message == Some(&BLANK_MESSAGE),
        call.symbols.last() == Some(&Some(NO_ACKNOWLEDGEMENT)),
    ];
    parts.into_iter().filter(|is_right| !is_right).count()
}

fn is_routine(call: &Call) -> bool {
    call.field(Key::Category) == Some(&[Some(ROUTINE)])
}

fn is_to_one_station(call: &Call) -> bool {
    call.symbols.get(1) == Some(&Some(INDIVIDUAL))
        && call.identity(Key::To).is_some_and(|to| !to.is_group())
}

/// Units on a bench carry made-up identities, so only one that is surely no vessel's is refused.
fn is_from_a_vessel(call: &Call) -> bool {
    call.from()
        .is_some_and(|from| !from.is_group() && from.kind() != MmsiKind::CoastStation)
}
