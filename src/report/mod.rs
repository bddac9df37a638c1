//! Printed pages: the technician's reports of a test, a sweep and measured signals, and the installer's record and cards.
//!
//! Each is one self-contained HTML file, filled from a template that escapes what users typed. A
//! page lays out verdicts that the layers before it reached, and reaches none of its own.

mod charts;
pub mod commissioning;
#[cfg(feature = "gui")]
pub mod manual;
mod page;
mod plot;
mod sweep_report;
mod test_report;
mod test_sheet;

pub use sweep_report::sweep_report;
pub use test_report::{TestReport, TypedReading};
pub use test_sheet::test_sheet;
