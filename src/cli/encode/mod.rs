//! `ch70 encode`.

mod calls;
mod faults;
mod output;
mod printing;
mod signals;

use super::status::Outcome;

pub use faults::FaultFlags;

#[derive(clap::Subcommand)]
pub enum Signal {
    /// The moored-vessel alarm call of 47 CFR 80.179(e)
    Alarm(calls::Alarm),
    /// A test call to one radio, or its acknowledgment
    Test(calls::Test),
    /// Any call, from the named fields of a `decode --json` line
    Call(calls::FromJson),
    /// Raw symbols, valid or not
    Symbols(calls::Raw),
    /// The radiotelephone alarm: 2200 Hz and 1300 Hz in turn
    TwoTone(signals::TwoTone),
    /// The radiotelegraph alarm: twelve dashes in a minute
    TelegraphAlarm(signals::TelegraphAlarm),
    /// Text in Morse code
    Morse(signals::Morse),
    /// A distress procedure in Morse code, or its card to speak from
    Procedure(signals::Steps),
    /// A steady mark, space or dot pattern
    Calibration(signals::Steady),
    /// A NAVTEX message, with its phasing and its end
    Navtex(printing::Navtex),
    /// Direct printing (SITOR): text in mode B, or mode A's call
    Nbdp(printing::Nbdp),
}

pub fn run(signal: Signal) -> Outcome {
    match signal {
        Signal::Alarm(signal) => signal.run(),
        Signal::Test(signal) => signal.run(),
        Signal::Call(signal) => signal.run(),
        Signal::Symbols(signal) => signal.run(),
        Signal::TwoTone(signal) => signal.run(),
        Signal::TelegraphAlarm(signal) => signal.run(),
        Signal::Morse(signal) => signal.run(),
        Signal::Procedure(signal) => signal.run(),
        Signal::Calibration(signal) => signal.run(),
        Signal::Navtex(signal) => signal.run(),
        Signal::Nbdp(signal) => signal.run(),
    }
}
