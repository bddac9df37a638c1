//! The quick start, the marina and the installer's steps. They share one job and one unit.

mod announcer;
mod checklist;
mod form;
mod job;
mod live_timeline;
mod marina;
mod monitor;
mod quick_start;
mod status;
mod steps;
mod unit;
mod what_if;

use std::path::PathBuf;

use eframe::egui::{Align, Context, Layout, Ui};

use super::kit::{self, Icon};
use super::page::Page;
use super::shared::Shared;
use crate::install::{Evidence, JobField, Visit, local_now};
use crate::service::sound;
use crate::service::unit::UnitEvent;
use crate::signals::dsc::Mmsi;
use crate::unit::logic::{Cause, Event};
use announcer::Announcer;
use job::{Document, Replacement};
use marina::MarinaPage;
use monitor::Monitor;
use steps::handover::Handover;
use steps::sensors::Sensors;
use steps::{vessel, walk_test, write};
use what_if::WhatIf;

pub use job::JobAction;
pub use unit::Link;

pub struct Installer {
    pub document: Document,
    pub link: Link,
    monitor: Monitor,
    evidence: Evidence,
    announcer: Announcer,
    marina: MarinaPage,
    sensors: Sensors,
    handover: Handover,
    what_if: WhatIf,
    /// The job, and the unit and its boat, that the monitor's call belongs to.
    shown: (u32, Option<(String, Option<Mmsi>)>),
    /// Where the live timeline is scrubbed to.
    cursor_s: Option<f64>,
    is_confirming_trial: bool,
    was_last_call_trial: bool,
}

impl Installer {
    pub fn new(ctx: &Context, shared: &mut Shared) -> Self {
        Self {
            document: Document::resume(shared),
            link: Link::start(ctx, shared),
            monitor: Monitor::default(),
            evidence: Evidence::new(earlier_visits(shared)),
            announcer: Announcer::default(),
            marina: MarinaPage::default(),
            sensors: Sensors::default(),
            handover: Handover::default(),
            what_if: WhatIf::default(),
            shown: (0, None),
            cursor_s: None,
            is_confirming_trial: false,
            was_last_call_trial: false,
        }
    }

    /// Call this every frame, whichever page shows.
    pub fn logic(&mut self, ctx: &Context, shared: &mut Shared) {
        let events = self.link.catch_up();
        self.forget_last_boat();
        for event in events {
            match event {
                UnitEvent::Unit(report) => self.on_unit(shared, report.event),
                UnitEvent::Audio(audio) => self.monitor.sound(ctx, shared, audio),
                UnitEvent::Finished { task, result } => self.link.conclude(task, result, shared),
            }
        }
        if let Some(unit) = self.link.unit()
            && (self.evidence).observe(&mut shared.job, &unit.sighting(&unit.name(), local_now()))
        {
            announcer::beep(shared, announcer::PASSED);
        }
        self.announcer.logic(ctx, shared, &self.link);
        self.document.logic(ctx, shared);
        self.handover.logic(ctx, shared, &mut self.document);
        self.marina.logic(ctx, shared);
    }

    /// Nothing of the last job, unit or boat may show under the next.
    fn forget_last_boat(&mut self) {
        let unit = (self.link.unit()).map(|it| (it.name(), it.config.as_ref().map(|it| it.mmsi)));
        let current = (self.document.generation(), unit.or(self.shown.1.clone()));
        if current.0 != self.shown.0 {
            self.link.forget_write();
        }
        if std::mem::replace(&mut self.shown, current) != self.shown {
            (self.monitor, self.cursor_s) = (Monitor::default(), None);
            (self.was_last_call_trial, self.evidence.is_trial_held_back) = (false, false);
            self.link.forget_history();
        }
    }

    fn on_unit(&mut self, shared: &mut Shared, event: Event) {
        self.evidence.is_listening = shared.sound.status().is_listening;
        if let Some(unit) = self.link.unit() {
            (self.evidence).on_unit(
                &mut shared.job,
                &unit.sighting(&unit.name(), local_now()),
                event,
            );
        }
        self.link.on_unit(event);
        announcer::on_unit(shared, &self.link, event);
        if let Event::Call(cause) = event {
            self.was_last_call_trial = cause == Cause::Trial;
        }
    }

    pub fn on_sound(&mut self, event: &sound::SoundEvent, shared: &mut Shared) {
        if let Some(call) = self.monitor.on_sound(event, self.link.is_real())
            && let Some(heard) = call.message.dsc()
        {
            self.evidence.on_heard(&mut shared.job, heard, local_now());
        }
    }

    pub fn open_job(&mut self, ctx: &Context, shared: &mut Shared, path: PathBuf) {
        self.document.replace(ctx, shared, Replacement::File(path));
        shared.go_to(Page::Vessel);
    }

    /// Call this every frame, on whatever page.
    pub fn dialogs(&mut self, ctx: &Context, shared: &mut Shared) {
        self.document.dialogs(ctx, shared);
        self.link.dialogs(ctx);
    }

    pub fn finish(&mut self, shared: &Shared) -> Result<(), String> {
        self.document.finish(shared)
    }

    /// Whether the virtual unit could make a sound at any moment.
    pub fn may_sound(&self) -> bool {
        self.link.config().is_some() && !self.link.is_real()
    }

    /// The steps to tick off in the sidebar. The example that ch70 starts with is nobody's work.
    pub fn steps_done(&self, shared: &Shared) -> Vec<Page> {
        let job = &shared.job;
        let is_about_sensors =
            |field: JobField| field == JobField::Sensors || field.input().is_some();
        let (sensors, vessel): (Vec<_>, Vec<_>) = job
            .problems()
            .into_iter()
            .partition(|problem| is_about_sensors(problem.field));
        let is_done = |step: &Page| match step {
            Page::Vessel => vessel.is_empty() && !job.has_demo_identity(),
            Page::Sensors => sensors.is_empty() && !job.has_demo_identity(),
            Page::Connect => self.link.unit().is_some(),
            Page::Write if self.link.unit().is_some() => self.link.holds(job),
            Page::Write => job.is_written(),
            Page::WalkTest => {
                sensors.is_empty() && job.inputs().all(|(input, _)| job.walked(input).is_some())
            }
            Page::Trial => job.trial_shortfall().is_none(),
            Page::Record => job.is_handed_over() && job.outstanding().is_empty(),
            _ => false,
        };
        Page::in_shell().filter(is_done).collect()
    }

    /// The job's file buttons, and the way on to the next step.
    pub fn toolbar(&mut self, ui: &mut Ui, step: Page, shared: &mut Shared) {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let is_done = self.steps_done(shared).contains(&step);
            let onward = |text| kit::button(Icon::ArrowRight, text).primary_if(is_done);
            if let Some(next) = steps::after(step) {
                if onward("Next step").clicked(ui) {
                    shared.go_to(next);
                }
            } else if matches!(step, Page::Record | Page::Marina) && onward("Next boat").clicked(ui)
            {
                self.document.act(ui.ctx(), shared, JobAction::New);
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                self.document.toolbar(ui, shared)
            });
        });
    }

    pub fn ui(&mut self, ui: &mut Ui, step: Page, shared: &mut Shared) {
        match step {
            Page::Marina => self.marina.ui(ui, shared, &mut self.document),
            Page::Vessel => vessel::ui(ui, &mut shared.job),
            Page::Sensors => self.sensors.ui(ui, &mut shared.job),
            Page::Connect => self.connect(ui, shared),
            Page::Write => write::ui(ui, shared, &mut self.link),
            Page::WalkTest => walk_test::ui(ui, shared, &mut self.link),
            Page::Trial => self.trial(ui, shared),
            Page::Record => (self.handover).ui(ui, shared, &mut self.link, &mut self.document),
            Page::Status => status::ui(ui, shared, &mut self.link, &mut self.cursor_s),
            Page::WhatIf => self.what_if.ui(ui, shared),
            _ => {}
        }
    }
}

fn earlier_visits(shared: &mut Shared) -> Vec<Visit> {
    let load = |home| Visit::load_all(home, local_now().date());
    let loaded = shared.home.as_deref().map_or(Ok(Vec::new()), load);
    loaded.unwrap_or_else(|error| {
        shared.alerts.warning(format!(
            "Earlier walk tests and trial calls can't be recovered: {error}"
        ));
        Vec::new()
    })
}
