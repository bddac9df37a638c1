//! Keeps a file in the home folder in step with a value, in the background.

use std::path::Path;

use eframe::egui::Context;

use crate::gui::kit::Task;
use crate::gui::shared::Shared;
use crate::install::InstallError;

pub trait Keep: Clone + Default + PartialEq + Send + 'static {
    /// What the user is told, before the cause, when it can't be kept.
    const WARNING: &str;

    fn keep(&self, home: &Path) -> Result<(), InstallError>;
}

#[derive(Default)]
pub struct Keeper<T> {
    kept: T,
    keeping: Task<Result<(), InstallError>>,
    has_failed: bool,
}

impl<T: Keep> Keeper<T> {
    /// Notes what the file holds already.
    pub fn found(&mut self, value: T) {
        self.kept = value;
    }

    pub fn logic(&mut self, ctx: &Context, shared: &mut Shared, value: &T) {
        if let Some(result) = self.keeping.poll() {
            let had_failed = std::mem::replace(&mut self.has_failed, result.is_err());
            if let (Err(error), false) = (result, had_failed) {
                shared.alerts.warning(format!("{}: {error}", T::WARNING));
            }
        }
        let is_due = *value != self.kept && !self.keeping.is_running();
        if let Some(home) = shared.home.as_ref().filter(|_| is_due) {
            self.kept.clone_from(value);
            let (home, value) = (home.clone(), value.clone());
            self.keeping.start(ctx, move || value.keep(&home));
        }
    }

    /// Saves what is left as the window closes.
    pub fn finish(&mut self, shared: &Shared, value: &T) -> Result<(), InstallError> {
        let has_failed = self
            .keeping
            .wait()
            .map_or(self.has_failed, |result| result.is_err());
        match &shared.home {
            Some(home) if has_failed || *value != self.kept => value.keep(home),
            _ => Ok(()),
        }
    }
}
