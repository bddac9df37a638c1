//! One record for everything that ch70 judges: a figure, its limit, its verdict and its source.
//!
//! A [`Check`] is either a measured [`Figure`] held against a [`Limit`], or a yes-or-no finding in
//! words. A measured one passes or fails only if its whole uncertainty interval lies on one side of
//! the limit (guarded acceptance and rejection), and is inconclusive otherwise. A list of checks has
//! the worst of their verdicts, and an empty list never passes. The command, the window and the
//! printed pages lay out the same [`rows`]. Times and frequencies are only as good as the
//! [`SoundCardClock`], whose error is part of their uncertainty.

mod clock;
mod figure;
mod record;
mod reference;
mod table;
mod verdict;

pub use clock::{ClockError, SoundCardClock};
pub use figure::{Figure, Limit, Notation, Reading};
pub use record::{Check, NO_FAILURES, plain_summary, summary};
pub use reference::Calibrator;
pub use table::{Row, rows};
pub use verdict::Verdict;
