//! Measurements, the audit and the test report, against signals from generators other than ours.

mod alarms;
mod audit;
mod bursts;
mod calls;
mod command;
mod coverage;
mod generate;
mod losses;
mod report;
mod slips;
mod steady;
mod truth;
