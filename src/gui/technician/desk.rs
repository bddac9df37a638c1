//! What the technician's views share.

use std::path::{Path, PathBuf};

use eframe::egui::{Context, Ui};

use crate::gui::kit::Icon;

use crate::dsp::Clip;
use crate::gui::kit::{self, FileChooser, Task};
use crate::gui::shared::Shared;
use crate::io::audio;
pub use crate::service::message_log::Recorder;
use crate::signals::dsc::Call;

/// Something that one view passes to another.
pub enum Handoff {
    /// Opens a call in the composer.
    Edit(Call),
    /// Opens the answer to a call in the composer, and plays it.
    Answer(Call),
    /// Reads audio into the call log.
    Log(Named),
    Measure(Named),
    Open(PathBuf),
}

/// Audio, and what to call it.
#[derive(Clone)]
pub struct Named {
    pub name: String,
    pub clip: Clip,
    pub recorder: Recorder,
}

type Writer = Box<dyn FnOnce(&Path) -> Result<(), String> + Send>;

/// Asks for files, and writes them away from the thread that draws.
#[derive(Default)]
pub struct Desk {
    pub handoff: Option<Handoff>,
    opener: FileChooser,
    saver: FileChooser,
    writer: Option<Writer>,
    writing: Vec<Task<Result<PathBuf, String>>>,
}

impl Desk {
    pub fn open_button(&mut self, ui: &mut Ui) {
        if kit::button(Icon::FolderOpen, "Open a recording").clicked(ui) {
            self.opener
                .open(ui.ctx(), "Open a recording", &audio::EXTENSIONS);
        }
    }

    /// Asks where to save, and then runs `write`.
    pub fn save<E: ToString>(
        &mut self,
        ctx: &Context,
        title: &str,
        file_name: &str,
        write: impl FnOnce(&Path) -> Result<(), E> + Send + 'static,
    ) {
        self.saver.save(ctx, title, file_name);
        self.writer = Some(Box::new(|path| {
            write(path).map_err(|error| error.to_string())
        }));
    }

    pub fn save_wav(&mut self, ctx: &Context, file_name: &str, clip: Clip) {
        self.save(ctx, "Save as WAV", file_name, move |path| {
            audio::write_wav(path, clip.rate, &clip.samples)
        });
    }

    pub fn dialogs(&mut self, ctx: &Context) {
        if let Some(path) = self.opener.ui(ctx) {
            self.handoff = Some(Handoff::Open(path));
        }
        if let Some(path) = self.saver.ui(ctx)
            && let Some(write) = self.writer.take()
        {
            self.writing
                .push_mut(Task::default())
                .start(ctx, move || write(&path).map(|()| path));
        }
    }

    pub fn logic(&mut self, shared: &mut Shared) {
        for result in self.writing.iter_mut().filter_map(Task::poll) {
            match result {
                Ok(path) => shared.alerts.good(format!("Saved {}", path.display())),
                Err(error) => shared.alerts.error(error),
            }
        }
        self.writing.retain(Task::is_running);
    }
}

impl Drop for Desk {
    /// A save that has begun is finished, even if the window closes.
    fn drop(&mut self) {
        for task in &mut self.writing {
            task.wait();
        }
    }
}

/// How much of the window is left under what the page's own `ui` holds so far.
pub fn height_left(ui: &Ui) -> f32 {
    /// The page's top margin, and the gap after its last card.
    const MARGINS: f32 = 26.0;
    ui.clip_rect().height() - (ui.cursor().top() - ui.max_rect().top()) - MARGINS
}

pub fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into_owned()
}
