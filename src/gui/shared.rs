//! What every view may read and change.

use std::path::PathBuf;

use super::Page;
use super::shell::Alerts;
use crate::files::settings::Settings;

pub struct Shared {
    /// Changes are saved without further ado.
    pub settings: Settings,
    pub alerts: Alerts,
    /// The folder for settings, drafts and backups, if the system has one.
    pub home: Option<PathBuf>,
    pub(super) page: Page,
}

impl Shared {
    pub fn go_to(&mut self, page: Page) {
        self.page = page;
    }
}
