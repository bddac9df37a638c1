//! Keeps the draft on disk in step with the job, in the background.

use std::path::Path;

use eframe::egui::Context;

use crate::files::install::{Draft, InstallError};
use crate::gui::Shared;
use crate::gui::kit::Task;

#[derive(Default)]
pub(super) struct DraftKeeper {
    kept: Option<Draft>,
    keeping: Task<Result<(), InstallError>>,
    has_failed: bool,
}

impl DraftKeeper {
    pub(super) fn found(&mut self, draft: Draft) {
        self.kept = Some(draft);
    }

    /// `draft` is `None` while the job has no unsaved changes.
    pub(super) fn logic(&mut self, ctx: &Context, shared: &mut Shared, draft: Option<Draft>) {
        if let Some(result) = self.keeping.poll() {
            let had_failed = std::mem::replace(&mut self.has_failed, result.is_err());
            if let (Err(error), false) = (result, had_failed) {
                shared.alerts.warning(format!(
                    "No draft of this job is being kept, so save it often: {error}"
                ));
            }
        }
        if let Some(home) = shared
            .home
            .clone()
            .filter(|_| draft != self.kept && !self.keeping.is_running())
        {
            self.kept.clone_from(&draft);
            self.keeping.start(ctx, move || keep(&home, draft));
        }
    }

    pub(super) fn finish(
        &mut self,
        shared: &Shared,
        draft: Option<Draft>,
    ) -> Result<(), InstallError> {
        let has_failed = self
            .keeping
            .wait()
            .map_or(self.has_failed, |result| result.is_err());
        match &shared.home {
            Some(home) if has_failed || draft != self.kept => keep(home, draft),
            _ => Ok(()),
        }
    }
}

fn keep(home: &Path, draft: Option<Draft>) -> Result<(), InstallError> {
    match draft {
        Some(draft) => draft.save(home)?,
        None => Draft::discard(home),
    }
    Ok(())
}
