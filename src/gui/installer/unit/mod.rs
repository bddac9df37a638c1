//! The window's end of the link to a unit, and the controls that more than one page shows.

pub mod inputs;
pub mod logs;
pub mod ports;

use std::path::Path;
use std::sync::Arc;

use eframe::egui::{Context, Ui};

use crate::gui::kit::{self, Icon};
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::install::{Checklist, Job};
use crate::service::unit::{
    Connected, Connection, Done, Target, UnitBench, UnitCommand, UnitError, UnitEvent, UnitState,
    UnitTask, Written,
};
use crate::unit::logic::{Config, LogEntry};

const MAX_PORT_LABEL_CHARS: usize = 22;

pub struct Link {
    bench: UnitBench,
    pub state: Arc<UnitState>,
    /// What "Connect" would open.
    chosen: Target,
    connect_failure: Option<String>,
    last_write: Option<Result<Written, String>>,
    unit_log: Option<Vec<LogEntry>>,
}

impl Link {
    pub fn start(ctx: &Context, shared: &Shared) -> Self {
        let bench = UnitBench::start(shared.home.clone(), kit::supervisor(ctx));
        Self {
            state: bench.state(),
            bench,
            chosen: Target::Virtual,
            connect_failure: None,
            last_write: None,
            unit_log: None,
        }
    }

    /// Takes the bench's state, and returns the events that led to it.
    pub fn catch_up(&mut self) -> Vec<UnitEvent> {
        let events = self.bench.events();
        self.state = self.bench.state();
        events
    }

    pub fn conclude(
        &mut self,
        task: UnitTask,
        result: Result<Done, UnitError>,
        shared: &mut Shared,
    ) {
        match (task, result) {
            (UnitTask::Connect, result) => self.connect_failure = result.err().map(kit::sentence),
            (UnitTask::Write, Err(error)) => self.last_write = Some(Err(kit::sentence(error))),
            (_, Ok(Done::Written(written))) => self.last_write = Some(Ok(*written)),
            (_, Ok(Done::Log(entries))) => self.unit_log = Some(entries),
            (_, Ok(Done::Plain)) => {}
            (_, Err(error)) => shared.alerts.error(error),
        }
    }

    pub fn send(&self, command: UnitCommand) {
        self.bench.send(command);
    }

    pub fn connect(&mut self, target: Target) {
        (self.connect_failure, self.last_write, self.unit_log) = (None, None, None);
        self.chosen = target.clone();
        self.send(UnitCommand::Connect(target));
    }

    pub fn unit(&self) -> Option<&Connected> {
        self.state.unit.as_ref()
    }

    pub fn config(&self) -> Option<&Config> {
        self.unit()?.config.as_ref()
    }

    /// Whether it is behind a port, where its audio can only come by the sound input.
    pub fn is_real(&self) -> bool {
        matches!(self.state.connection.target(), Some(Target::Port(_)))
    }

    pub fn holds(&self, job: &Job) -> bool {
        self.config()
            .is_some_and(|held| job.config().is_ok_and(|wanted| wanted == *held))
    }

    pub fn checklist(&self, job: &Job) -> Checklist {
        Checklist::new(job, self.unit().map(Connected::facts))
    }

    fn is_busy(&self) -> bool {
        self.state.working.is_some()
    }

    /// Why the unit can't be told anything now.
    pub fn why_not_ready(&self) -> Option<&'static str> {
        match self.unit() {
            None => Some("No unit is connected."),
            Some(_) => self.is_busy().then_some("The unit is still answering."),
        }
    }

    /// The virtual unit needs no connecting first. A port does, so that one sees what will change.
    pub fn write_button(&mut self, ui: &mut Ui, job: &Job) {
        let starts_virtual =
            self.chosen == Target::Virtual && self.state.connection == Connection::Disconnected;
        let checklist = self.checklist(job);
        let reason = checklist
            .why_not_write()
            .or(self.why_not_ready().filter(|_| !starts_virtual));
        let button = kit::button(Icon::Upload, "Write and verify").primary_if(!self.holds(job));
        if button.blocked(reason.map(kit::sentence)).clicked(ui)
            && let Ok(config) = job.config()
        {
            if starts_virtual {
                self.connect(Target::Virtual);
            }
            self.last_write = None;
            self.send(UnitCommand::Write(Box::new(config)));
        }
    }

    /// Whether the unit holds the job, or why it can't. Only what was read back counts.
    pub fn write_outcome(&self, ui: &mut Ui, job: &Job) {
        let crc = self
            .unit()
            .and_then(|unit| unit.status.config_crc)
            .unwrap_or_default();
        let checklist = self.checklist(job);
        let (status, text) = match (&self.last_write, checklist.why_not_write()) {
            _ if self.state.working == Some(UnitTask::Write) => {
                (Status::Idle, "Writing, then reading back…".into())
            }
            (_, Some(reason)) => (Status::Bad, format!("Can't write yet: {reason}")),
            (Some(Err(cause)), _) => (Status::Bad, format!("Not verified. {cause}")),
            (last_write, _) if self.holds(job) => {
                let how = match last_write {
                    Some(_) => "Written and read back",
                    None => "The unit already holds this job",
                };
                (Status::Good, format!("{how}. CRC {crc:08X}"))
            }
            _ if self.config().is_some() => (
                Status::Warning,
                "The unit holds other settings than this job.".into(),
            ),
            _ => (Status::Idle, "Not written yet.".into()),
        };
        kit::status_line(ui, status, text);
    }

    /// A line for each input that can't call.
    pub fn input_warnings(&self, ui: &mut Ui) {
        let Some(unit) = self.unit() else { return };
        let hindrances = unit.status.hindrances();
        for hindrance in hindrances.filter(|it| it.input().is_some()) {
            kit::status_line(ui, Status::Warning, kit::sentence(hindrance));
        }
    }

    pub fn backup(&self) -> Option<&Path> {
        self.last_write.as_ref()?.as_ref().ok()?.backup.as_deref()
    }

    pub fn arm_button(&self, ui: &mut Ui, job: &Job) {
        let checklist = self.checklist(job);
        let (button, obstacle, command) = if self.unit().is_some_and(|unit| unit.status.armed) {
            let button = kit::button(Icon::ShieldOff, "Disarm the unit");
            (button, None, UnitCommand::Disarm)
        } else {
            let button = kit::button(Icon::ShieldCheck, "Arm the unit").primary();
            (button, checklist.why_not_arm(), UnitCommand::Arm)
        };
        let reason = self.why_not_ready().or(obstacle).map(kit::sentence);
        if button.blocked(reason).clicked(ui) {
            self.send(command);
        }
    }

    pub fn is_in_walk_test(&self) -> bool {
        self.unit()
            .is_some_and(|unit| unit.status.walk_test_ms.is_some())
    }

    pub fn walk_test_button(&self, ui: &mut Ui) {
        let button = match self.is_in_walk_test() {
            true => kit::button(Icon::Square, "End the walk test"),
            false => kit::button(Icon::Footprints, "Start the walk test").primary(),
        };
        if button.blocked(self.why_not_ready()).clicked(ui) {
            self.send(UnitCommand::WalkTest(!self.is_in_walk_test()));
        }
    }

    /// For the status bar.
    pub fn summary(&self) -> (Icon, String) {
        let place = match &self.state.connection {
            Connection::Disconnected => return (Icon::Unplug, "No unit".into()),
            Connection::Reconnecting { .. } => {
                return (Icon::TriangleAlert, "Unit lost: reconnecting".into());
            }
            Connection::Connected(Target::Virtual) => "Virtual unit".into(),
            Connection::Connected(Target::Port(port)) => format!("Unit on {}", port_label(port)),
        };
        let state = match self.unit().map(|unit| &unit.status) {
            _ if self.is_in_walk_test() => "walk test",
            Some(status) if status.is_ready() => "armed",
            Some(status) if status.armed => "armed, not ready",
            _ => "not armed",
        };
        (Icon::Cpu, format!("{place}: {state}"))
    }
}

/// The end of a port's name is what tells it from another.
fn port_label(port: &str) -> String {
    match port.char_indices().nth_back(MAX_PORT_LABEL_CHARS) {
        Some((cut, _)) => format!("…{}", &port[cut..]),
        None => port.to_owned(),
    }
}
