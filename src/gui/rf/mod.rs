//! The RF page: a source of IQ, its spectrum and waterfall, and one channel's calls and figures.

mod calibration;
mod form;
mod measurements;
mod page;
mod panorama;
mod session;

pub use page::RfPage;
