//! IQ from files and from SDRs.

mod files;
mod live;
mod page;
mod tuner;
