//! Navigation that carries a call or audio from one of the technician's views to another.

use std::path::PathBuf;

use eframe::egui::{Context, Id};

use crate::dsp::Clip;
use crate::service::message_log::{self, Recorder, Source};
use crate::signals::dsc::Call;

/// Something that one view passes to another.
#[derive(Clone)]
pub enum Handoff {
    /// Opens a call in the composer.
    Edit(Call),
    /// Opens the answer to a call in the composer, and plays it.
    Answer(Call),
    /// Reads audio into the call log.
    Log(Named),
    Measure(Named),
    /// Measures one call in the log, or all that it shows.
    MeasureLog(Option<message_log::Id>),
    Open(PathBuf),
}

impl Handoff {
    /// It is acted on at the end of the frame.
    pub fn send(self, ctx: &Context) {
        ctx.data_mut(|data| data.insert_temp(Id::NULL, Some(self)));
    }

    pub fn take(ctx: &Context) -> Option<Self> {
        ctx.data_mut(|data| data.remove_temp::<Option<Self>>(Id::NULL))?
    }
}

/// Audio, and what to call it.
#[derive(Clone)]
pub struct Named {
    pub source: Source,
    pub clip: Clip,
}

impl Named {
    pub fn new(name: impl Into<String>, clip: Clip, recorder: Recorder) -> Self {
        let name = name.into();
        let source = Source { name, recorder };
        Self { source, clip }
    }
}
