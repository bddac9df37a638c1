//! What every view may read and change.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::page::{Page, RecentPages};
use super::shell::{Alerts, Banners};
use crate::install::Job;
use crate::io::settings::{Legacy, Settings};
use crate::service::sound::Sound;
use crate::signals::dsc::Mmsi;

pub struct Shared {
    /// Changes are saved without further ado. The sound's own are changed through [`Self::sound`].
    pub settings: Settings,
    pub alerts: Alerts,
    pub banners: Banners,
    /// The names of the boats that the harbor watch knows, for the call log.
    pub fleet: BTreeMap<Mmsi, String>,
    pub sound: Sound,
    /// The folder for settings, drafts and backups, if the system has one.
    pub home: Option<PathBuf>,
    pub(super) job: Job,
    pub(super) pages: RecentPages,
    /// The user would rather have silence than say what the output leads to.
    pub(super) has_chosen_silence: bool,
    /// The harbor watch is on, and can hear.
    pub(super) is_on_watch: bool,
}

impl Shared {
    pub fn page(&self) -> Page {
        self.pages.current()
    }

    pub fn go_to(&mut self, page: Page) {
        self.pages.visit(page);
        self.settings.recent_pages = self.pages.keys();
    }

    /// The installer and the recipient for a new job: the open job's, or else the last saved one's.
    pub(super) fn legacy(&self) -> Legacy {
        let own = self.job.legacy();
        match own == Legacy::default() {
            true => self.settings.last_job.clone(),
            false => own,
        }
    }

    /// Whether to put the virtual unit's calls before the gate.
    pub(super) fn wants_unit_sound(&self) -> bool {
        self.page() != Page::Booth
            && (self.sound.status().destination.is_some() || !self.has_chosen_silence)
    }
}
