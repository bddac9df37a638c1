//! RF figures and weak calls, against signals that are written here from their formulas.

mod air;
mod awkward;
mod command;
mod figures;
mod guided;
mod hidden;
mod panel;
mod sender;
mod support;
mod timers;
mod virtual_transmitter;
mod weak;
