//! IQ from files and from SDRs.

mod tuner;
