//! The harbor watch: its page, and the alarm that covers every page.
//!
//! The settings say what the watch should be doing, so one that was on resumes with the window.

mod alarm;
mod banners;
mod page;
mod setup;
mod words;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use eframe::egui::{Context, Key, Ui, ViewportCommand};

use super::kit::{self, Icon};
use super::page::Page;
use super::shared::Shared;
use super::sound::banners::keying_frame;
use crate::io::settings::SoundSettings;
use crate::service::lock;
use crate::service::sound::Hardware;
use crate::service::watch::{
    Duty, HarborWatch, Hearing, Orders, Program, WatchCommand, WatchEvent, WatchState,
};
use alarm::AlarmScreen;
use setup::Setup;

/// A watch that ended on a bug is started again, but not in a tight loop.
const RESTART_AFTER_S: f64 = 5.0;
const LONGEST_FINISH: Duration = Duration::from_secs(3);

pub struct WatchView {
    hardware: Hardware,
    /// Started when it is first needed.
    running: Option<Running>,
    /// For the siren's thread.
    sound: Arc<Mutex<SoundSettings>>,
    state: Arc<WatchState>,
    alarm: AlarmScreen,
    setup: Setup,
    is_asking_to_close: bool,
    may_close: bool,
}

struct Running {
    watch: HarborWatch,
    orders: Orders,
    since_s: f64,
}

impl WatchView {
    pub fn new(hardware: Hardware) -> Self {
        Self {
            hardware,
            running: None,
            sound: Arc::default(),
            state: Arc::default(),
            alarm: AlarmScreen::default(),
            setup: Setup::default(),
            is_asking_to_close: false,
            may_close: false,
        }
    }

    /// Call this every frame, whichever page shows, and in a hidden window.
    pub fn logic(&mut self, ctx: &Context, shared: &mut Shared) {
        lock(&self.sound).clone_from(&shared.settings.sound);
        let is_needed = shared.settings.watch.is_on || shared.page() == Page::Watch;
        let is_due =
            |it: &Running| !it.watch.is_running() && ctx.time() > it.since_s + RESTART_AFTER_S;
        if self.running.as_ref().map_or(is_needed, is_due) {
            self.start(ctx, shared);
        }
        self.catch_up(ctx, shared);
        shared.is_on_watch = matches!(self.state.duty, Duty::On(Hearing::Listening(_)));
        banners::show(shared, &self.state);
        self.alarm.follow(ctx, &self.state);
        let is_closing = ctx.input(|input| input.viewport().close_requested());
        if is_closing && matches!(self.state.duty, Duty::On(_)) && !self.may_close {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            self.is_asking_to_close = true;
        }
    }

    fn start(&mut self, ctx: &Context, shared: &Shared) {
        let (hardware, sound) = (self.hardware.clone(), Arc::clone(&self.sound));
        let sound = Box::new(move || Ok(lock(&sound).clone()));
        self.running = Some(Running {
            watch: HarborWatch::start(hardware, shared.home.clone(), sound, &kit::supervisor(ctx)),
            orders: Orders::default(),
            since_s: ctx.time(),
        });
    }

    fn catch_up(&mut self, ctx: &Context, shared: &mut Shared) {
        let Some(running) = &mut self.running else {
            return;
        };
        let orders = orders(shared);
        if orders != running.orders {
            running.watch.send(WatchCommand::Orders(orders.clone()));
            running.orders = orders;
        }
        for event in running.watch.events() {
            if let WatchEvent::Warning(warning) = event {
                shared.alerts.warning(format!("Harbor watch: {warning}"));
            }
        }
        let mut state = running.watch.state();
        if !running.watch.is_running() {
            Arc::make_mut(&mut state).duty = Duty::Refused("it ended on a bug in ch70".into());
            ctx.request_repaint_after_secs(1.0);
        }
        if !Arc::ptr_eq(&state.boats, &self.state.boats) {
            shared.fleet = state.boats.roster.names().collect();
        }
        self.state = state;
    }

    fn send(&self, command: Option<WatchCommand>) {
        if let (Some(running), Some(command)) = (&self.running, command) {
            running.watch.send(command);
        }
    }

    /// Fills the window, and returns `true`, while something waits to be acknowledged.
    pub fn cover(&mut self, ui: &mut Ui, shared: &mut Shared) -> bool {
        let waiting = self.state.waiting();
        let Some(first) = waiting.first() else {
            return false;
        };
        // Esc releases a radio, whatever covers the window. It doesn't silence the siren.
        if ui.input(|input| input.key_pressed(Key::Escape)) {
            shared.sound.stop();
        }
        keying_frame(ui.ctx(), &shared.sound.status());
        if self.alarm.ui(ui, &waiting, &self.state) {
            self.send(Some(match first.latest.is_rehearsal {
                true => WatchCommand::Rehearse(false),
                false => WatchCommand::Acknowledge(first.id),
            }));
            if first.latest.is_rehearsal {
                let news = "The rehearsal is over. A real alarm looks the same, but in red, and is kept in the history.";
                shared.alerts.info(news);
            }
        }
        true
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &mut Shared) {
        let mut command = None;
        kit::columns(ui, &[1.35, 1.0], |ui, column| {
            if column == 0 {
                page::duty(ui, shared, &self.state);
                page::standing(ui, &self.state);
                page::history(ui, &self.state);
            } else {
                page::rehearsal(ui, &self.state, &mut command);
                self.setup.ui(ui, shared, &self.state, &mut command);
            }
        });
        self.send(command);
    }

    /// Closing the window ends the watch, so it asks first.
    pub fn dialog(&mut self, ctx: &Context) {
        if !self.is_asking_to_close {
            return;
        }
        let mut is_answered = false;
        let is_dismissed = kit::dialog(ctx, "End the watch?", |ui| {
            ui.label("No boat's alarm is heard while ch70 is closed. The watch resumes when it is opened again.");
            ui.horizontal(|ui| {
                let stay = kit::button(Icon::Radar, "Keep watching").primary();
                is_answered = stay.clicked(ui);
                if kit::button(Icon::X, "Close ch70").clicked(ui) {
                    (is_answered, self.may_close) = (true, true);
                    ctx.send_viewport_cmd(ViewportCommand::Close);
                }
            });
        });
        self.is_asking_to_close = !(is_answered || is_dismissed);
    }

    pub fn finish(&self) {
        if let Some(running) = &self.running {
            running.watch.finish(LONGEST_FINISH);
        }
    }
}

fn orders(shared: &Shared) -> Orders {
    let settings = &shared.settings;
    Orders {
        is_on: settings.watch.is_on,
        folder: settings.marina_folder.clone(),
        input: settings.sound.input.clone(),
        program: settings.watch.on_alarm.clone().map(|path| Program {
            path,
            timeout: Program::USUAL_TIMEOUT,
        }),
    }
}
