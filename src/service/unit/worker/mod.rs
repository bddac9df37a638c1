//! The thread that owns the link: it carries out commands, polls the unit and reconnects.

mod polling;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::error::UnitError;
use super::finder::Finder;
use super::peer::{Peer, PortPeer, VirtualPeer};
use super::state::{Connection, Done, Target, UnitCommand, UnitEvent, UnitState, UnitTask};
use crate::install::backups;
use crate::io::serial::list_ports;
use crate::service::mailbox::Mailbox;
use crate::service::stop::Stop;
use crate::signals::dsc::Mmsi;
use crate::unit::logic::Config;
use crate::unit::protocol::{Command, LinkError, Reason, Refusal, Token};

const TICK: Duration = Duration::from_millis(50);

pub struct Worker {
    home: Option<PathBuf>,
    outbox: Arc<Mailbox<UnitState, UnitEvent>>,
    state: UnitState,
    peer: Option<Peer>,
    /// The serial number and the MMSI of the unit that answered last.
    boat: Option<(Token, Option<Mmsi>)>,
    polled: Instant,
    events: Vec<UnitEvent>,
    has_news: bool,
}

impl Worker {
    pub fn new(home: Option<PathBuf>, outbox: Arc<Mailbox<UnitState, UnitEvent>>) -> Self {
        Self {
            home,
            outbox,
            state: UnitState::default(),
            peer: None,
            boat: None,
            polled: Instant::now(),
            events: Vec::new(),
            has_news: false,
        }
    }

    pub fn run(mut self, commands: &Receiver<UnitCommand>, stop: &Stop) {
        self.refresh_ports();
        // Commands still queued when the owner has gone are not carried out.
        while !stop.is_set() {
            self.publish();
            let is_idle = self.peer.is_none() && !self.state.finder.is_looking();
            match commands.recv_timeout(if is_idle { Duration::MAX } else { TICK }) {
                Ok(command) => self.handle(command),
                Err(RecvTimeoutError::Timeout) => self.tick(),
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
    }

    fn publish(&mut self) {
        self.outbox.replace(self.state.clone());
        self.events
            .drain(..)
            .for_each(|event| self.outbox.post(event));
        if std::mem::take(&mut self.has_news) {
            self.outbox.supervisor.wake();
        }
    }

    fn handle(&mut self, command: UnitCommand) {
        self.has_news = true;
        self.with_virtual(VirtualPeer::catch_up);
        match command.task() {
            Some(task) => self.work(task, command),
            // Only a task can fail.
            None => _ = self.carry_out(command),
        }
    }

    fn carry_out(&mut self, command: UnitCommand) -> Result<Done, UnitError> {
        match command {
            UnitCommand::RefreshPorts => self.refresh_ports(),
            UnitCommand::FindPort(is_on) => {
                self.state.ports = list_ports();
                self.state.finder = if is_on { Finder::Unplug } else { Finder::Idle };
            }
            UnitCommand::Connect(target) => self.connect(target)?,
            UnitCommand::Disconnect => self.disconnect(),
            UnitCommand::Write(config) => return self.write(&config),
            UnitCommand::DownloadLog => return Ok(Done::Log(self.peer()?.session()?.log()?)),
            UnitCommand::Arm => self.tell(Command::Arm)?,
            UnitCommand::Disarm => self.tell(Command::Disarm)?,
            UnitCommand::Reset => self.tell(Command::Reset)?,
            UnitCommand::WalkTest(true) => self.tell(Command::StartWalkTest)?,
            UnitCommand::WalkTest(false) => self.tell(Command::EndWalkTest)?,
            UnitCommand::TrialCall => self.ask_trial()?,
            UnitCommand::Order(command) => self.tell(*command)?,
            UnitCommand::Act(action) => self.steer(|peer| peer.act(action)),
            UnitCommand::SetSpeed(speed) => self.steer(|peer| peer.set_speed(speed)),
            UnitCommand::SkipToNextCall => self.steer(VirtualPeer::skip_to_next_call),
        }
        Ok(Done::Plain)
    }

    fn with_virtual(&mut self, change: impl FnOnce(&mut VirtualPeer)) {
        if let Some(Peer::Virtual(peer)) = &mut self.peer {
            change(peer);
        }
    }

    fn steer(&mut self, change: impl FnOnce(&mut VirtualPeer)) {
        self.with_virtual(change);
        self.poll();
    }

    fn refresh_ports(&mut self) {
        let ports = list_ports();
        self.state.finder.observe(&self.state.ports, &ports);
        self.has_news |= ports != self.state.ports;
        self.state.ports = ports;
    }

    fn work(&mut self, task: UnitTask, command: UnitCommand) {
        self.state.working = Some(task);
        self.publish();
        let result = self.carry_out(command);
        self.collect(true);
        match &result {
            Err(error) if task == UnitTask::Connect => {
                tracing::error!("device error: {error}");
                self.disconnect();
            }
            Err(error) if error.is_loss_of_contact() => self.lose_contact(error),
            _ => self.poll(),
        }
        self.state.working = None;
        self.events.push(UnitEvent::Finished { task, result });
    }

    fn tell(&mut self, command: Command) -> Result<(), UnitError> {
        self.peer()?.session()?.run(command).map(drop)
    }

    fn peer(&mut self) -> Result<&mut Peer, UnitError> {
        self.peer.as_mut().ok_or(UnitError::NotConnected)
    }

    fn connect(&mut self, target: Target) -> Result<(), UnitError> {
        self.disconnect();
        self.state.finder = Finder::Idle;
        self.peer = Some(match &target {
            Target::Virtual => Peer::Virtual(VirtualPeer::start(self.home.as_deref())?.into()),
            Target::Port(name) => Peer::Port(PortPeer::open(name)?.into()),
        });
        self.state.unit = Some(self.ask_unit()?);
        self.state.connection = Connection::Connected(target);
        Ok(())
    }

    fn disconnect(&mut self) {
        (self.peer, self.boat) = (None, None);
        let before = std::mem::take(&mut self.state);
        self.state = UnitState {
            ports: before.ports,
            finder: before.finder,
            serial_log: before.serial_log,
            working: before.working,
            ..UnitState::default()
        };
    }

    fn write(&mut self, config: &Config) -> Result<Done, UnitError> {
        let home = self.home.clone();
        let peer = self.peer()?;
        let written = peer.session()?.write(config, home.as_deref())?;
        if let Peer::Virtual(peer) = peer {
            home.iter()
                .for_each(|home| VirtualPeer::remember(home, config));
            // It stands in for another boat now, whose floats are dry and whose past is empty.
            if (written.replaced.as_ref()).is_some_and(|held| held.mmsi != config.mmsi) {
                let serial = peer.session.hello()?.serial;
                **peer = VirtualPeer::holding(&serial, Some(config.clone()))?;
            }
        }
        self.list_backups();
        Ok(Done::Written(written.into()))
    }

    fn list_backups(&mut self) {
        let place = self.home.as_deref().zip(self.boat.as_ref());
        let list = place.map(|(home, (serial, _))| backups(home, serial));
        self.state.backups = Arc::new(list.unwrap_or_default());
    }

    /// Names the recipient that the user was shown, so that the unit refuses any other.
    fn ask_trial(&mut self) -> Result<(), UnitError> {
        let unit = self.state.unit.as_ref().ok_or(UnitError::NotConnected)?;
        let not_configured = Refusal {
            blockers: unit.status.blockers,
            ..Reason::Blocked.into()
        };
        let config = unit.config.as_ref();
        let to = config.ok_or(LinkError::Refused(not_configured))?.call_to;
        self.tell(Command::Trial { to })
    }
}

impl Drop for Worker {
    /// After a panic, nothing may go on showing the unit as connected and armed.
    fn drop(&mut self) {
        self.outbox.replace(UnitState::default());
    }
}
