//! The quick start and the installer's steps. They share one job and one unit.

mod checklist;
mod form;
mod job;
mod live_timeline;
mod monitor;
mod quick_start;
mod steps;
mod unit;
mod what_if;

use std::path::PathBuf;

use eframe::egui::{Align, Context, Layout, Ui};

use super::kit::{self, Icon};
use super::page::Page;
use super::shared::Shared;
use crate::install::{Evidence, JobField, Trial, Visit};
use crate::service::unit::UnitEvent;
use crate::service::{Autosave, sound};
use job::{Document, Replacement};
use monitor::Monitor;
use steps::record::Record;
use steps::{sensors, vessel, walk_test, write};
use unit::logs::Log;
use what_if::WhatIf;

pub use job::JobAction;
pub use unit::Link;

pub struct Installer {
    pub document: Document,
    pub link: Link,
    monitor: Monitor,
    evidence: Evidence,
    visits: Autosave<Visit>,
    record: Record,
    what_if: WhatIf,
    log: Log,
    /// Where the live timeline is scrubbed to.
    cursor_s: Option<f64>,
    is_confirming_trial: bool,
}

impl Installer {
    pub fn new(ctx: &Context, shared: &mut Shared) -> Self {
        Self {
            document: Document::resume(shared),
            link: Link::start(ctx, shared),
            monitor: Monitor::default(),
            evidence: Evidence::new(earlier_visits(shared)),
            visits: Autosave::new(shared.home.clone(), Visit::default()),
            record: Record::default(),
            what_if: WhatIf::default(),
            log: Log::default(),
            cursor_s: None,
            is_confirming_trial: false,
        }
    }

    /// Call this every frame, whichever page shows.
    pub fn logic(&mut self, ctx: &Context, shared: &mut Shared) {
        self.document.logic(ctx, shared);
        self.record.logic(shared);
        let events = self.link.catch_up();
        if let Some(unit) = self.link.unit() {
            if let Some(visit) = self.evidence.turn_to(unit.name()) {
                self.visits.found(visit);
            }
            self.evidence.observe(&unit.facts());
        }
        for event in events {
            match event {
                UnitEvent::Unit(report) => {
                    self.evidence.on_unit(report.event, ctx.time());
                    if report.event == crate::unit::logic::Event::TrialGivenUp {
                        shared.alerts.warning("The trial call was not sent. Check that the channel is free, and try again.");
                    }
                }
                UnitEvent::Audio(audio) => self.monitor.sound(ctx, shared, audio),
                UnitEvent::Finished { task, result } => self.link.conclude(task, result, shared),
            }
        }
        shared
            .alerts
            .autosave(ctx, &mut self.visits, self.evidence.visit(today));
    }

    pub fn on_sound(&mut self, ctx: &Context, event: &sound::SoundEvent) {
        if let Some(call) = self.monitor.on_sound(event, self.link.is_real())
            && let Some(heard) = call.message.dsc()
        {
            self.evidence.on_heard(heard, ctx.time());
        }
    }

    pub fn open_job(&mut self, ctx: &Context, shared: &mut Shared, path: PathBuf) {
        self.document.replace(ctx, shared, Replacement::File(path));
        shared.go_to(Page::Vessel);
    }

    pub fn finish(&mut self, shared: &Shared) -> Result<(), String> {
        let evidence = self.visits.finish(self.evidence.visit(today));
        self.document.finish(shared).and(evidence)
    }

    /// Whether the virtual unit could make a sound at any moment.
    pub fn may_sound(&self) -> bool {
        self.link.config().is_some() && !self.link.is_real()
    }

    /// What has been seen of the last unit, with the open job.
    pub fn findings(&self, shared: &Shared) -> crate::install::Findings {
        self.evidence.findings_for(&shared.job)
    }

    /// The steps to tick off in the sidebar.
    pub fn steps_done(&self, shared: &Shared) -> Vec<Page> {
        let (job, findings) = (&shared.job, self.evidence.findings_for(&shared.job));
        let is_about_sensors =
            |field: JobField| field == JobField::Sensors || field.input().is_some();
        let (sensors, vessel): (Vec<_>, Vec<_>) = job
            .problems()
            .into_iter()
            .partition(|problem| is_about_sensors(problem.field));
        let is_done = |step: &Page| match step {
            Page::Vessel => vessel.is_empty(),
            Page::Sensors => sensors.is_empty(),
            Page::Connect => self.link.unit().is_some(),
            Page::Write => self.link.holds(job),
            Page::WalkTest => {
                sensors.is_empty() && job.inputs().all(|(input, _)| findings.seen[input.index()])
            }
            Page::Trial => match &findings.trial {
                Trial::NotMade => false,
                Trial::Heard(call) if !call.is_call_of(job) => false,
                _ => findings.radio_rang == Some(true),
            },
            _ => false,
        };
        Page::in_shell().filter(is_done).collect()
    }

    /// The job's file buttons, and the way on to the next step.
    pub fn toolbar(&mut self, ui: &mut Ui, step: Page, shared: &mut Shared) {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if let Some(next) = steps::after(step) {
                let is_done = self.steps_done(shared).contains(&step);
                if kit::button(Icon::ArrowRight, "Next step")
                    .primary_if(is_done)
                    .clicked(ui)
                {
                    shared.go_to(next);
                }
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                self.document.toolbar(ui, shared)
            });
        });
    }

    pub fn ui(&mut self, ui: &mut Ui, step: Page, shared: &mut Shared) {
        let findings = self.evidence.findings_for(&shared.job);
        match step {
            Page::Vessel => vessel::ui(ui, &mut shared.job),
            Page::Sensors => sensors::ui(ui, &mut shared.job),
            Page::Connect => self.connect(ui, shared),
            Page::Write => write::ui(ui, shared, &mut self.link),
            Page::WalkTest => walk_test::ui(ui, shared, &self.link, &findings),
            Page::Trial => self.trial(ui, shared),
            Page::Record => self.record.ui(ui, &self.link, &shared.job, findings),
            Page::WhatIf => self.what_if.ui(ui, shared),
            _ => {}
        }
    }
}

fn earlier_visits(shared: &mut Shared) -> Vec<Visit> {
    let load = |home| Visit::load_all(home, today());
    let loaded = shared.home.as_deref().map_or(Ok(Vec::new()), load);
    loaded.unwrap_or_else(|error| {
        shared.alerts.warning(format!(
            "Earlier walk tests and trial calls can't be recovered: {error}"
        ));
        Vec::new()
    })
}

fn today() -> jiff::civil::Date {
    jiff::ZonedDateTime::now().date()
}
