//! Printable pages, each one self-contained HTML file.

mod charts;
pub mod commissioning;
mod page;
mod plot;
mod test_report;

pub use test_report::{RF_READINGS, SweepCurve, SweepPoint, TestReport, TypedReading};
