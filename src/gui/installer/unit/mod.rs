//! The window's end of the link to a unit, and the controls that more than one page shows.

pub mod answer;
mod arming;
mod history;
pub mod inputs;
mod ports;
mod writing;

use std::cell::Cell;
use std::sync::Arc;

use eframe::egui::Context;
use jiff::ZonedDateTime;

use crate::gui::kit;
use crate::gui::page::Workspace;
use crate::gui::shared::Shared;
use crate::install::{Checklist, Episode, Job, JobTuning, date_log, episodes};
use crate::service::unit::{
    Connected, Done, Target, UnitBench, UnitCommand, UnitError, UnitEvent, UnitState, UnitTask,
};
use crate::unit::logic::{Config, Event, LogEntry};

pub struct Link {
    bench: UnitBench,
    pub state: Arc<UnitState>,
    /// What "Connect" would open.
    chosen: Target,
    /// "Another port…" has just been chosen.
    is_port_unnamed: bool,
    is_connecting: bool,
    /// Orders that the unit has yet to answer. They count from the press, not from when the link's
    /// thread gets to them, so that no button goes dead under the next click.
    unanswered: Cell<usize>,
    connect_failure: Option<String>,
    /// It waits for the unit, or for the user's leave to write over another boat.
    pending_write: Option<Config>,
    /// It follows the write that is under way.
    pending_tuning: JobTuning,
    last_write: Option<LastWrite>,
    is_ending_walk_test: bool,
    /// Newest first.
    history: Option<Vec<Episode>>,
    /// The unit's start and its settings when the history was last asked for.
    history_asked: Option<(u32, Option<u32>)>,
    shows_serial_lines: bool,
}

enum LastWrite {
    Verified {
        is_backed_up: bool,
    },
    /// Contact was lost on the way.
    CutOff(String),
    Refused(String),
}

impl Link {
    /// An installer who left off at a real unit is offered its port again.
    pub fn start(ctx: &Context, shared: &Shared) -> Self {
        let bench = UnitBench::start(shared.home.clone(), kit::supervisor(ctx));
        let port = (shared.settings.unit_port.clone())
            .filter(|_| shared.page().workspace() == Some(Workspace::Install));
        Self {
            state: bench.state(),
            bench,
            chosen: port.map_or(Target::Virtual, Target::Port),
            is_port_unnamed: false,
            is_connecting: false,
            unanswered: Cell::new(0),
            connect_failure: None,
            pending_write: None,
            pending_tuning: JobTuning::default(),
            last_write: None,
            is_ending_walk_test: false,
            history: None,
            history_asked: None,
            shows_serial_lines: false,
        }
    }

    /// Takes the bench's state, and returns the events that led to it.
    pub fn catch_up(&mut self) -> Vec<UnitEvent> {
        let events = self.bench.events();
        self.state = self.bench.state();
        if self.unit().is_none() {
            self.history_asked = None;
        }
        events
    }

    pub fn conclude(
        &mut self,
        task: UnitTask,
        result: Result<Done, UnitError>,
        shared: &mut Shared,
    ) {
        self.unanswered
            .update(|count| count.saturating_sub(holds_up(task).into()));
        match (task, result) {
            (UnitTask::Connect, result) => {
                (self.is_connecting, self.connect_failure) =
                    (false, result.err().map(kit::sentence));
                match self.state.connection.target() {
                    Some(Target::Port(port)) => shared.settings.unit_port = Some(port.clone()),
                    Some(Target::Virtual) => shared.settings.unit_port = None,
                    None => {}
                }
            }
            (UnitTask::Write, Err(error)) => {
                let failure = match error.is_loss_of_contact() {
                    true => LastWrite::CutOff,
                    false => LastWrite::Refused,
                };
                self.last_write = Some(failure(kit::sentence(error)));
            }
            (_, Ok(Done::Written(written))) => {
                let is_backed_up = written.backup.is_some();
                self.last_write = Some(LastWrite::Verified { is_backed_up });
                self.tune(shared);
            }
            (_, Ok(Done::Log(entries))) => self.take_log(&entries, &shared.job),
            (_, Ok(Done::Plain)) => {}
            (_, Err(error)) => shared.alerts.error(error),
        }
    }

    fn tune(&mut self, shared: &mut Shared) {
        let wanted = std::mem::take(&mut self.pending_tuning);
        match self.unit().map(|unit| unit.tune_command(wanted)) {
            Some(Ok(Some(command))) => self.send(UnitCommand::Order(command.into())),
            Some(Err(error)) => shared.alerts.error(error),
            Some(Ok(None)) | None => {}
        }
    }

    fn take_log(&mut self, entries: &[LogEntry], job: &Job) {
        let backups = self.state.backups.iter().map(|it| &it.config);
        let handed_over = job.results.handovers.iter().map(|it| &it.config);
        let earlier: Vec<&Config> = backups.chain(handed_over).collect();
        self.history = self.unit().map(|unit| {
            let (config, now) = (unit.config.as_ref(), ZonedDateTime::now());
            let mut log = date_log(entries, &unit.status, config, now.timestamp());
            log.iter_mut().for_each(|it| it.recall(&earlier, config));
            episodes(&log, &unit.status, &now)
        });
    }

    pub fn on_unit(&mut self, event: Event) {
        if !matches!(event, Event::Input { .. } | Event::Channel(_)) {
            self.history_asked = None;
        }
    }

    /// For when the unit, or its boat, is another.
    pub fn forget_history(&mut self) {
        (self.history, self.history_asked) = (None, None);
    }

    /// For when the job is another.
    pub fn forget_write(&mut self) {
        self.last_write = None;
    }

    pub fn send(&self, command: UnitCommand) {
        let is_order = command.task().is_some_and(holds_up);
        self.unanswered
            .update(|count| count + usize::from(is_order));
        self.bench.send(command);
    }

    pub fn connect(&mut self, target: Target) {
        (self.connect_failure, self.last_write) = (None, None);
        (self.history, self.history_asked) = (None, None);
        (self.chosen, self.is_connecting) = (target.clone(), true);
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
            && job
                .tuning
                .is_met_by(self.unit().and_then(Connected::tuning))
    }

    /// Whether the job's results are those of this very unit, and it still calls as that boat.
    pub fn is_unit_of(&self, job: &Job) -> bool {
        (self.unit().zip(job.verified())).is_some_and(|(unit, verified)| {
            unit.name() == verified.unit && self.config().is_some_and(|it| it.mmsi == verified.mmsi)
        })
    }

    pub fn checklist(&self, job: &Job) -> Checklist {
        Checklist::new(job, self.unit().map(Connected::facts)).in_trade_words()
    }

    fn is_busy(&self) -> bool {
        self.unanswered.get() > 0 || self.pending_write.is_some()
    }

    /// Why the unit can't be told anything now.
    pub fn why_not_ready(&self) -> Option<&'static str> {
        match self.unit() {
            None => Some("No unit is connected."),
            Some(_) => self.is_busy().then_some("The unit is still answering."),
        }
    }

    pub fn is_in_walk_test(&self) -> bool {
        self.unit()
            .is_some_and(|unit| unit.status.walk_test_ms.is_some())
    }

    pub fn dialogs(&mut self, ctx: &Context) {
        self.carry_on_writing(ctx);
        self.ask_before_ending_walk_test(ctx);
    }
}

/// The history is read unasked, and an order simply waits its turn behind that.
fn holds_up(task: UnitTask) -> bool {
    task != UnitTask::DownloadLog
}
