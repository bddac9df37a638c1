//! The app: owns the views, and shows one at a time within the shell.

use std::path::PathBuf;

use eframe::egui::{CentralPanel, Context, Frame, Margin, ScrollArea, Ui};

use super::shell::shortcuts::{self, Action};
use super::shell::{Alerts, SettingsKeeper, help, sidebar, status_bar};
use super::{Page, Shared, theme};
use crate::files::settings::Theme;

pub struct App {
    shared: Shared,
    settings_keeper: SettingsKeeper,
}

impl App {
    /// `home` is the folder for settings, drafts and backups.
    pub fn new(ctx: &Context, home: Option<PathBuf>, page: Page) -> Self {
        let mut alerts = Alerts::default();
        let (settings_keeper, settings) = SettingsKeeper::load(home.clone(), &mut alerts);
        theme::apply(ctx, settings.theme);
        Self {
            shared: Shared {
                settings,
                alerts,
                home,
                page,
            },
            settings_keeper,
        }
    }

    fn act(&mut self, action: Action) {
        match action {
            Action::Help => self.shared.go_to(Page::Help),
            Action::NextPage => self.turn_page(1),
            Action::PreviousPage => self.turn_page(-1),
            Action::NextTheme => {
                self.shared.settings.theme = match self.shared.settings.theme {
                    Theme::Day => Theme::Dark,
                    Theme::Dark => Theme::Night,
                    Theme::Night => Theme::Day,
                }
            }
        }
    }

    /// Booth mode takes over the screen, so nobody should land in it by leafing.
    fn turn_page(&mut self, by: isize) {
        let pages: Vec<Page> = Page::all().filter(|&page| page != Page::Booth).collect();
        let index = pages
            .iter()
            .position(|&page| page == self.shared.page)
            .unwrap_or_default();
        self.shared
            .go_to(pages[(index as isize + by).rem_euclid(pages.len() as isize) as usize]);
    }

    fn page_ui(&mut self, ui: &mut Ui) {
        match self.shared.page {
            Page::QuickStart | Page::Sound | Page::Booth | Page::Help => help::ui(ui),
        }
    }
}

impl eframe::App for App {
    fn logic(&mut self, ctx: &Context, _: &mut eframe::Frame) {
        self.settings_keeper
            .logic(ctx, &self.shared.settings, &mut self.shared.alerts);
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        theme::apply(ui.ctx(), self.shared.settings.theme);
        if let Some(action) = shortcuts::pressed(ui.ctx()) {
            self.act(action);
        }
        sidebar::ui(ui, &mut self.shared.page, |_| false);
        status_bar::ui(ui, &mut self.shared);
        self.shared.alerts.ui(ui);
        let frame = Frame::new().fill(theme::tokens(ui.ctx()).background);
        CentralPanel::default().frame(frame).show(ui, |ui| {
            let margin = Margin {
                left: 16,
                right: 16,
                top: 10,
                bottom: 0,
            };
            let scroll = ScrollArea::vertical()
                .id_salt(self.shared.page.title())
                .auto_shrink(false);
            scroll
                .content_margin(margin)
                .show(ui, |ui| self.page_ui(ui));
        });
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        if let Err(error) = self.settings_keeper.finish(&self.shared.settings) {
            eprintln!("ch70: {error}");
        }
    }
}
