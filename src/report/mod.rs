//! Printed pages: the technician's test report, and the installer's record and cards.
//!
//! Each is one self-contained HTML file, filled from a template that escapes what users typed. A
//! page lays out verdicts that the layers before it reached, and reaches none of its own.

mod charts;
pub mod commissioning;
mod page;
mod plot;
mod test_report;

pub use charts::{SweepCurve, SweepPoint};
pub use test_report::{RF_READINGS, TestReport, TypedReading};
