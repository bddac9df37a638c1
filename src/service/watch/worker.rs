//! The thread behind a live watch.

use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use jiff::tz::TimeZone;

use super::acknowledge::take_request;
use super::desk::{Desk, now};
use super::ear::{DEAF_AFTER, Ear, Sensed};
use super::folder::{Boats, Folder};
use super::messages::{Duty, Hearing, Orders, Outbox, WatchCommand, WatchEvent};
use super::program::Runner;
use super::rehearsal::Rehearsal;
use super::siren::{Siren, SoundSource};
use crate::install::watch::{Event, Moment, Record};
use crate::io::awake::KeepAwake;
use crate::service::sound::{Block, Hardware};
use crate::service::stop::Stop;

const TICK: Duration = Duration::from_millis(50);
const TIDY_EVERY: Duration = Duration::from_secs(5);
const SIREN_TEST: Duration = Duration::from_secs(3);

pub struct Worker {
    hardware: Hardware,
    home: Option<PathBuf>,
    outbox: Arc<Outbox>,
    orders: Orders,
    folder: Option<Folder>,
    boats: Arc<Boats>,
    desk: Desk,
    /// There is one while the watch is on.
    post: Option<(Ear, KeepAwake)>,
    refusal: Option<String>,
    rehearsal: Option<(Rehearsal, Instant)>,
    siren: Siren,
    siren_tested: Option<Instant>,
    runner: Runner,
    last_call: Option<Moment>,
    /// What was last published.
    duty: Duty,
}

impl Worker {
    pub fn new(
        hardware: Hardware,
        home: Option<PathBuf>,
        sound: SoundSource,
        outbox: Arc<Outbox>,
    ) -> Self {
        let told = Arc::clone(&outbox);
        let report = move |ended: Result<(), String>| {
            told.update(|state| state.program = Some(ended.clone()));
            ended.unwrap_or_else(|cause| warn(&told, cause));
        };
        Self {
            siren: Siren::start(hardware.clone(), sound, &outbox),
            runner: Runner::start(&outbox.supervisor, report),
            hardware,
            home,
            outbox,
            orders: Orders::default(),
            folder: None,
            boats: Arc::default(),
            desk: Desk::default(),
            post: None,
            refusal: None,
            rehearsal: None,
            siren_tested: None,
            last_call: None,
            duty: Duty::Off,
        }
    }

    pub fn run(mut self, inbox: &mpsc::Receiver<WatchCommand>, stop: &Stop) {
        let mut tidied = Instant::now();
        while !stop.is_set() {
            if let Ok(command) = inbox.recv_timeout(TICK) {
                self.handle(command);
                self.publish();
            }
            if let Some(boats) = self.folder.as_ref().and_then(Folder::changed) {
                self.boats = boats;
                self.publish();
            }
            self.listen();
            self.rehearse();
            if self.post.is_some() && self.home.as_deref().is_some_and(take_request) {
                self.handle(WatchCommand::AcknowledgeAll);
            }
            if tidied.elapsed() > TIDY_EVERY {
                tidied = Instant::now();
                self.desk.tidy(now());
                self.take_or_leave_post();
                self.publish();
            }
            self.siren.sound(self.wants_siren());
        }
        // An acknowledgement may be waiting still.
        inbox.try_iter().for_each(|command| self.handle(command));
        self.orders.is_on = false;
        self.take_or_leave_post();
        self.siren.sound(false);
        self.runner.finish();
    }

    fn handle(&mut self, command: WatchCommand) {
        match command {
            WatchCommand::Orders(orders) => self.obey(orders),
            WatchCommand::Acknowledge(id) => {
                let event = self.desk.acknowledge(id, now());
                self.tell(event);
            }
            WatchCommand::AcknowledgeAll => {
                let events = self.desk.acknowledge_all(now());
                self.tell(events);
            }
            WatchCommand::Rehearse(is_on) => {
                self.rehearsal = is_on.then(|| (Rehearsal::trip(), Instant::now()));
            }
            WatchCommand::TestSiren => self.siren_tested = Some(Instant::now()),
        }
    }

    fn obey(&mut self, orders: Orders) {
        let before = std::mem::replace(&mut self.orders, orders);
        if self.orders.folder != before.folder {
            let follow = |path| Folder::follow(path, &self.outbox.supervisor);
            let (folder, boats) = self.orders.folder.clone().map(follow).unzip();
            (self.folder, self.boats) = (folder, boats.unwrap_or_default());
        }
        if self.orders.program != before.program {
            let unusable = self.orders.program.as_ref().and_then(|it| it.check().err());
            (self.outbox).update(|state| state.program = unusable.clone().map(Err));
            unusable.into_iter().for_each(|it| warn(&self.outbox, it));
        }
        if self.orders.input != before.input && self.post.is_some() {
            self.open_input();
        }
        self.take_or_leave_post();
    }

    fn open_input(&mut self) {
        let (input, supervisor) = (self.orders.input.clone(), self.outbox.supervisor.clone());
        let ear = Ear::open(self.hardware.clone(), input, supervisor);
        self.post = Some((ear, KeepAwake::system("The harbor watch")));
        self.last_call = None;
    }

    fn take_or_leave_post(&mut self) {
        self.refusal = None;
        if self.orders.is_on && self.post.is_none() {
            let (desk, warning) = match Desk::open(self.home.as_deref()) {
                Ok(opened) => opened,
                Err(taken) => return self.refusal = Some(taken.to_string()),
            };
            // A request that was left lying is no answer to what comes now.
            self.home.as_deref().map(take_request);
            self.desk = desk;
            warning.into_iter().for_each(|it| warn(&self.outbox, it));
            if let Some(after) = self.desk.watch().cut_off_after() {
                let after = after.words(&TimeZone::system());
                let gap = format!(
                    "the last watch was cut off some time after {after}, as by a crash or a power cut; calls made since then may have been missed"
                );
                warn(&self.outbox, gap);
            }
            self.open_input();
            self.commit(Some(Record::new(Event::Started, now())));
        } else if !self.orders.is_on && self.post.take().is_some() {
            self.commit(Some(Record::new(Event::Stopped, now())));
            self.desk = Desk::default();
        }
    }

    fn listen(&mut self) {
        while let Some(sensed) = self.post.as_mut().and_then(|(ear, _)| ear.next_sensed()) {
            match sensed {
                Sensed::Message(message, at) => {
                    self.last_call = message.is_good().then_some(at).or(self.last_call);
                    let event = self.desk.hear_live(&message, at, &self.boats.roster);
                    self.tell(event);
                }
                // As after the machine has slept, when no timer ran.
                Sensed::Loss { lost_s } if lost_s > DEAF_AFTER.as_secs_f64() => {
                    self.judge_hearing(Some(Block::loss_in_words(lost_s)));
                }
                Sensed::Loss { lost_s } => {
                    let loss = Block::loss_in_words(lost_s);
                    warn(&self.outbox, format!("{loss}; a call may have been missed"));
                }
                Sensed::Pulse(Hearing::Listening(_)) => self.judge_hearing(None),
                // What comes back may be another input, as when the system falls back on its microphone.
                Sensed::Pulse(Hearing::Failed(_)) => self.last_call = None,
                Sensed::Pulse(_) => {}
            }
        }
        if let Some(cause) = self.post.as_ref().and_then(|(ear, _)| ear.deafness()) {
            self.judge_hearing(Some(cause));
        }
        if self.duty != self.duty_now() {
            self.publish();
        }
    }

    fn judge_hearing(&mut self, cause: Option<String>) {
        self.commit(self.desk.watch().judge_hearing(cause, now()));
    }

    fn rehearse(&mut self) {
        let Some((rehearsal, tripped)) = &mut self.rehearsal else {
            return;
        };
        let events = rehearsal.run_until(tripped.elapsed().as_millis() as u64, |_| now());
        if !events.is_empty() {
            self.tell(events);
        }
    }

    fn wants_siren(&self) -> bool {
        let rehearsed = self.rehearsal.as_ref().map(|(it, _)| &it.desk);
        let mut desks = std::iter::once(&self.desk).chain(rehearsed);
        desks.any(|desk| desk.watch().waiting().next().is_some())
            || self
                .siren_tested
                .is_some_and(|at| at.elapsed() < SIREN_TEST)
    }

    fn commit(&mut self, record: Option<Record>) {
        if let Some(record) = record {
            let event = self.desk.commit(record);
            self.tell([event]);
        }
    }

    /// The desk has journaled these already.
    fn tell(&mut self, events: impl IntoIterator<Item = WatchEvent>) {
        self.publish();
        for event in events {
            if let (Some(program), WatchEvent::Record(record)) = (&self.orders.program, &event) {
                let offered = self.runner.offer(program, record);
                offered.unwrap_or_else(|cause| warn(&self.outbox, cause));
            }
            match event {
                WatchEvent::Warning(warning) => warn(&self.outbox, warning),
                record => self.outbox.post(record),
            }
        }
    }

    fn duty_now(&self) -> Duty {
        match (&self.post, &self.refusal) {
            (Some((ear, _)), _) => Duty::On(ear.hearing()),
            (None, Some(refusal)) => Duty::Refused(refusal.clone()),
            (None, None) => Duty::Off,
        }
    }

    fn publish(&mut self) {
        self.duty = self.duty_now();
        self.outbox.update(|state| {
            state.duty = self.duty.clone();
            state.watch = Arc::clone(self.desk.watch());
            state.boats = Arc::clone(&self.boats);
            state.unsaved = self.desk.unsaved().map(Into::into);
            state.last_call = self.last_call;
            state.rehearsal = (self.rehearsal.as_ref()).map(|(it, _)| Arc::clone(it.desk.watch()));
        });
    }
}

fn warn(outbox: &Outbox, warning: String) {
    tracing::warn!("watch: {warning}");
    outbox.post(WatchEvent::Warning(warning));
}
