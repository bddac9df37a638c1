//! A stretch of audio that the gate has accounted for.

use super::policy::Permit;
use crate::dsp::Span;
use crate::signals::dsc::frame::Frame;

/// A signal may fade in and out over this long, and ring on beside its span for as long again.
/// What lies outside the span is not played.
pub const FADE_S: f64 = 0.025;

pub struct Accounted {
    pub span: Span,
    pub permit: Permit,
    /// If it is a call.
    pub frame: Option<Frame>,
}
