//! Printable pages, each one self-contained HTML file.

mod charts;
mod expected;
mod page;
mod plot;
pub mod source;
mod test_report;

pub use expected::{Comparison, PositionError, parse_position};
pub use page::{ReportError, render};
pub use plot::{Plot, Series, Style};
pub use test_report::{RF_READINGS, SweepCurve, SweepPoint, TestReport, TypedReading};
