//! The app: owns the views, and shows one at a time within the shell.

use std::path::PathBuf;

use eframe::egui::{Color32, Context, Key, Ui, ViewportCommand, Visuals};

use super::board::{BringUpPage, FirmwarePage};
use super::booth::{Booth, SetupPage};
use super::installer::Installer;
use super::page::{Page, RecentPages, Workspace};
use super::rf::RfPage;
use super::shared::Shared;
use super::shell::manual::Manual;
use super::shell::shortcuts::{self, Action};
use super::shell::{Alerts, content, help, sidebar, status_bar};
use super::sound::{SoundPage, banners};
use super::technician::Technician;
use super::watch::WatchView;
use super::{kit, theme};
use crate::install::Job;
use crate::io::settings::{Settings, Theme};
use crate::service::Autosave;
use crate::service::sound::{Hardware, Question, Sound, SoundEvent};

const SMALL_SCREEN_HEIGHT: f32 = 880.0;

pub struct App {
    shared: Shared,
    autosave: Autosave<Settings>,
    installer: Installer,
    technician: Technician,
    watch: WatchView,
    rf: RfPage,
    sound_page: SoundPage,
    manual: Manual,
    firmware: FirmwarePage,
    bring_up: BringUpPage,
    booth_setup: SetupPage,
    booth: Option<Booth>,
    /// The page of the last frame.
    shown: Option<Page>,
}

impl App {
    /// `home` is the folder for settings, drafts and backups. With no `page`, it opens where the
    /// user left off.
    pub fn with_hardware(
        ctx: &Context,
        home: Option<PathBuf>,
        page: Option<Page>,
        hardware: Hardware,
    ) -> Self {
        let mut alerts = Alerts::default();
        let (autosave, settings) = load_settings(home.clone(), &mut alerts);
        theme::apply(ctx, settings.theme);
        let watch = WatchView::new(hardware.clone());
        let sound = Sound::with_hardware(hardware, settings.sound.clone(), kit::supervisor(ctx));
        let mut pages = RecentPages::from_keys(&settings.recent_pages);
        if let Some(page) = page {
            pages.visit(page);
        }
        let mut shared = Shared {
            settings,
            alerts,
            banners: Default::default(),
            fleet: Default::default(),
            sound,
            home,
            job: Job::demo(),
            pages,
            has_chosen_silence: false,
            is_on_watch: false,
        };
        let installer = Installer::new(ctx, &mut shared);
        Self {
            shared,
            autosave,
            installer,
            technician: Technician::default(),
            watch,
            rf: RfPage::default(),
            sound_page: SoundPage::default(),
            manual: Manual::default(),
            firmware: FirmwarePage::default(),
            bring_up: BringUpPage::default(),
            booth_setup: SetupPage::default(),
            booth: None,
            shown: None,
        }
    }

    pub fn has_searched_for_cards(&self) -> bool {
        self.shared.sound.status().has_searched
    }

    fn follow_sound(&mut self) {
        for event in self.shared.sound.events() {
            if let SoundEvent::Settings(settings) = &event {
                self.shared.settings.sound = settings.clone();
            }
            self.installer.on_sound(&event, &mut self.shared);
            self.sound_page.on_sound(&event, &mut self.shared.alerts);
            self.technician.on_sound(&event, &mut self.shared);
        }
    }

    fn follow_input(&mut self, ctx: &Context) {
        if ctx.input(|input| input.key_pressed(Key::Escape)) {
            self.shared.sound.stop();
        }
        if let Some(action) = shortcuts::pressed(ctx, self.shared.page()) {
            self.act(ctx, action);
        }
        let dropped = ctx.input(|input| Some(input.raw.dropped_files.first()?.path().to_owned()));
        if let Some(path) = dropped {
            let ending = path.extension().unwrap_or_default();
            if ending.eq_ignore_ascii_case("toml") {
                self.installer.open_job(ctx, &mut self.shared, path);
            } else if self.shared.page() == Page::Rf {
                self.rf.open(path, &self.shared.sound);
            } else {
                self.technician.open(ctx, path, &mut self.shared);
            }
        }
    }

    fn act(&mut self, ctx: &Context, action: Action) {
        match action {
            Action::GoTo(page) => self.shared.go_to(page),
            Action::TurnPage(by) => self.turn_page(by),
            Action::Job(action) => self.installer.document.act(ctx, &mut self.shared, action),
            Action::NextTheme => {
                self.shared.settings.theme = match self.shared.settings.theme {
                    Theme::Day => Theme::Dark,
                    Theme::Dark => Theme::Night,
                    Theme::Night => Theme::Day,
                }
            }
        }
    }

    fn turn_page(&mut self, by: isize) {
        let pages: Vec<Page> = Page::in_shell().collect();
        let index = pages
            .iter()
            .position(|&page| page == self.shared.page())
            .unwrap_or_default();
        self.shared
            .go_to(pages[(index as isize + by).rem_euclid(pages.len() as isize) as usize]);
    }

    fn enter(&mut self, ctx: &Context, page: Page) {
        match page {
            Page::QuickStart | Page::Connect => self.installer.link.refresh_ports(),
            Page::Firmware => self.firmware.enter(ctx, &self.shared, &self.installer.link),
            Page::BringUp => self.installer.link.refresh_ports(),
            Page::Sound => self.sound_page.enter(ctx, &self.shared.sound),
            _ => {}
        }
    }

    /// No shortcut, dropped file or dialog gets past the booth.
    fn booth(&mut self, ui: &mut Ui) {
        let sound = &self.shared.sound;
        let booth = self
            .booth
            .get_or_insert_with(|| Booth::new(ui.ctx(), sound, &self.shared.settings));
        if booth.ui(ui, sound) {
            self.booth = None;
            self.shared.go_to(Page::QuickStart);
        }
    }

    fn shell(&mut self, ui: &mut Ui) {
        let status = self.shared.sound.status();
        let done = self.installer.steps_done(&self.shared);
        if let Some(page) = sidebar::ui(ui, &self.shared.pages, &done) {
            self.shared.go_to(page);
        }
        status_bar::ui(ui, &mut self.shared, &self.installer.link);
        if let Some(page) = self.shared.banners.ui(ui, self.shared.pages.current()) {
            self.shared.go_to(page);
        }
        banners::keying_frame(ui.ctx(), &status);
        self.shared.alerts.ui(ui);
        // Asking ahead of the first call lets that call be heard on time.
        let is_first_call_near =
            self.shared.page() == Page::QuickStart && self.installer.may_sound();
        let is_unanswered = status.output.is_some()
            && status.destination.is_none()
            && !self.shared.has_chosen_silence;
        if status.question == Some(Question::WhereDoesOutputLead)
            || (is_first_call_near && is_unanswered)
        {
            self.shared.has_chosen_silence |=
                banners::ask_destination(ui, &self.shared.sound, &status);
        }
        banners::warning(ui.ctx(), &self.shared.sound, &status);
    }

    fn page(&mut self, ui: &mut Ui) {
        let page = self.shared.page();
        if page.workspace() == Some(Workspace::Install) {
            content::toolbar(ui, |ui| self.installer.toolbar(ui, page, &mut self.shared));
        }
        content::page(ui, page, |ui| self.view(ui, page));
    }

    fn view(&mut self, ui: &mut Ui, page: Page) {
        let shared = &mut self.shared;
        match page {
            Page::QuickStart => self.installer.quick_start(ui, shared),
            Page::Sound => self.sound_page.ui(ui, &shared.sound),
            Page::Watch => self.watch.ui(ui, shared),
            Page::Firmware => self.firmware.ui(ui, shared, &self.installer.link),
            Page::BringUp => {
                self.bring_up.ui(ui, shared, &mut self.installer.link);
            }
            Page::BoothSetup => self.booth_setup.ui(ui, shared),
            Page::Rf => self.rf.ui(ui, shared),
            Page::Help => help::ui(ui, shared, &mut self.manual),
            _ if page.shows_job() => self.installer.ui(ui, page, shared),
            _ => self.technician.ui(ui, page, shared),
        }
    }
}

/// Settings that can't be read are left alone.
fn load_settings(home: Option<PathBuf>, alerts: &mut Alerts) -> (Autosave<Settings>, Settings) {
    match home.as_deref().map(Settings::load) {
        Some(Ok(settings)) => return (Autosave::new(home, settings.clone()), settings),
        Some(Err(error)) => alerts.warning(format!(
            "{error}. Until then ch70 uses its defaults, and saves no settings."
        )),
        None => alerts.warning("This account has no home folder, so settings and drafts aren't kept. Set CH70_HOME to a folder."),
    }
    Default::default()
}

/// A window of the usual size would run under a small laptop's task bar.
fn fill_small_screen(ctx: &Context) {
    let monitor = ctx.input(|input| input.viewport().monitor_size);
    if monitor.is_some_and(|size| size.y < SMALL_SCREEN_HEIGHT) {
        ctx.send_viewport_cmd(ViewportCommand::Maximized(true));
    }
}

impl eframe::App for App {
    fn logic(&mut self, ctx: &Context, _: &mut eframe::Frame) {
        self.shared.banners.begin();
        banners::standing(&mut self.shared.banners, &self.shared.sound);
        self.installer.logic(ctx, &mut self.shared);
        self.firmware.logic(ctx, &mut self.shared);
        self.bring_up.logic(&self.installer.link);
        self.follow_sound();
        self.technician.logic(ctx, &mut self.shared);
        self.watch.logic(ctx, &mut self.shared);
        self.rf.logic(&mut self.shared);
        self.shared.banners.end(ctx);
        // A slider is saved where it is let go.
        if !ctx.egui_is_using_pointer() {
            self.shared
                .alerts
                .autosave(ctx, &mut self.autosave, &self.shared.settings);
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.watch.dialog(ui.ctx());
        if self.watch.cover(ui, &mut self.shared) {
            return;
        }
        if self.shared.page() == Page::Booth {
            return self.booth(ui);
        }
        let ctx = ui.ctx().clone();
        if ctx.cumulative_frame_nr() == 0 {
            fill_small_screen(&ctx);
        }
        self.follow_input(&ctx);
        theme::apply(&ctx, self.shared.settings.theme);
        // It was made before a change of theme, and would draw this frame half in the old one.
        ui.reset_style();
        if self.shown.replace(self.shared.page()) != Some(self.shared.page()) {
            self.enter(&ctx, self.shared.page());
        }
        self.shell(ui);
        self.page(ui);
        self.installer.dialogs(&ctx, &mut self.shared);
        self.technician.close_guard.dialog(&ctx);
    }

    /// The default is a grey that would flash in the night theme.
    fn clear_color(&self, _: &Visuals) -> [f32; 4] {
        Color32::BLACK.to_normalized_gamma_f32()
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.shared.sound.stop();
        self.watch.finish();
        self.shared.settings.sound = self.shared.sound.status().settings.clone();
        let settings = self.autosave.finish(&self.shared.settings);
        let draft = self.installer.finish(&self.shared);
        let test = self.technician.finish();
        for error in [settings, draft, test].into_iter().filter_map(Result::err) {
            eprintln!("ch70: {error}");
        }
    }
}
