//! The technician's dialogs to open and to save, and the saves that they start.

use std::path::{Path, PathBuf};

use eframe::egui::{Context, Ui};

use super::handoff::Handoff;
use crate::dsp::Clip;
use crate::gui::kit::{self, FileChooser, Icon, Task};
use crate::gui::shared::Shared;
use crate::io::{audio, iq};

type Writer = Box<dyn FnOnce(&Path) -> Result<(), String> + Send>;

/// Asks for files, and writes them away from the thread that draws.
#[derive(Default)]
pub struct FileDialogs {
    opener: FileChooser,
    saver: FileChooser,
    writer: Option<Writer>,
    writing: Vec<Task<Result<PathBuf, String>>>,
}

impl FileDialogs {
    pub fn open_button(&mut self, ui: &mut Ui) {
        if kit::button(Icon::FolderOpen, "Open a recording").clicked(ui) {
            let endings = [&audio::EXTENSIONS[..], &iq::EXTENSIONS].concat();
            self.opener.open(ui.ctx(), "Open a recording", &endings);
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

    /// Saves audio that ch70 computed, and marks it so.
    pub fn save_wav(&mut self, ctx: &Context, file_name: &str, clip: Clip) {
        self.save(ctx, "Save as WAV", file_name, move |path| {
            audio::write_generated_wav(path, clip.rate, &clip.samples)
        });
    }

    pub fn save_heard_wav(&mut self, ctx: &Context, file_name: &str, clip: Clip) {
        self.save(ctx, "Save as WAV", file_name, move |path| {
            audio::write_wav(path, clip.rate, &clip.samples)
        });
    }

    pub fn ui(&mut self, ctx: &Context) {
        if let Some(path) = self.opener.ui(ctx) {
            Handoff::Open(path).send(ctx);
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

impl Drop for FileDialogs {
    /// A save that has begun is finished, even if the window closes.
    fn drop(&mut self) {
        for task in &mut self.writing {
            task.wait();
        }
    }
}
