//! Loads the settings, and saves each change in the background.

use std::path::PathBuf;

use eframe::egui::Context;

use super::alerts::Alerts;
use crate::gui::kit::Task;
use crate::io::settings::{Settings, SettingsError};

pub struct SettingsKeeper {
    /// `None` where nothing can be saved, or the file must be left alone.
    home: Option<PathBuf>,
    saved: Settings,
    last_tried: Settings,
    saving: Task<Result<Settings, SettingsError>>,
}

impl SettingsKeeper {
    pub fn load(home: Option<PathBuf>, alerts: &mut Alerts) -> (Self, Settings) {
        let (home, settings) = match home.as_deref().map(Settings::load) {
            Some(Ok(settings)) => (home, settings),
            Some(Err(error)) => {
                alerts.warning(format!(
                    "{error}. Until then ch70 uses its defaults, and saves no settings."
                ));
                (None, Settings::default())
            }
            None => {
                alerts.warning("This account has no home folder, so settings and drafts aren't kept. Set CH70_HOME to a folder.");
                (None, Settings::default())
            }
        };
        let keeper = Self {
            home,
            saved: settings.clone(),
            last_tried: settings.clone(),
            saving: Task::default(),
        };
        (keeper, settings)
    }

    pub fn logic(&mut self, ctx: &Context, settings: &Settings, alerts: &mut Alerts) {
        match self.saving.poll() {
            Some(Ok(saved)) => self.saved = saved,
            Some(Err(error)) => alerts.warning(error),
            None => {}
        }
        let is_due = !self.saving.is_running()
            && *settings != self.last_tried
            && !ctx.egui_is_using_pointer();
        if let Some(home) = self.home.as_ref().filter(|_| is_due) {
            self.last_tried = settings.clone();
            let (home, before, after) = (home.clone(), self.saved.clone(), settings.clone());
            self.saving.start(ctx, move || {
                after.save_changes(&home, &before).map(|()| after)
            });
        }
    }

    /// Saves what is left as the window closes.
    pub fn finish(&mut self, settings: &Settings) -> Result<(), SettingsError> {
        if let Some(Ok(saved)) = self.saving.wait() {
            self.saved = saved;
        }
        match &self.home {
            Some(home) if *settings != self.saved => settings.save_changes(home, &self.saved),
            _ => Ok(()),
        }
    }
}
