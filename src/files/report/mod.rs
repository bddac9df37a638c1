//! Printable pages, each one self-contained HTML file.

mod page;
mod plot;

pub use page::{ReportError, render};
pub use plot::{Plot, Series, Style};
