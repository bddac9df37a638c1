//! Between commands: polling the unit, taking its events, and losing and regaining contact.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Worker;
use crate::io::serial::PortError;
use crate::service::unit::connected::Connected;
use crate::service::unit::error::UnitError;
use crate::service::unit::peer::{Peer, VirtualPeer};
use crate::service::unit::session::keep;
use crate::service::unit::state::{Connection, UnitEvent};

const POLL_INTERVAL: Duration = Duration::from_millis(250);

impl Worker {
    pub(super) fn tick(&mut self) {
        self.with_virtual(VirtualPeer::catch_up);
        let listened = self.peer().and_then(|peer| Ok(peer.session()?.listen(0)?));
        if let (Err(error), Some(_)) = (&listened, &self.state.unit) {
            self.lose_contact(error);
        }
        self.collect(true);
        if !self.events.is_empty() || self.polled.elapsed() >= POLL_INTERVAL {
            if self.state.finder.is_looking() {
                self.refresh_ports();
            }
            self.poll();
        }
    }

    pub(super) fn poll(&mut self) {
        if let Some(target) = self.state.connection.target().cloned() {
            let asked = self.ask_unit();
            let [before, now] = [self.state.unit.as_ref(), asked.as_ref().ok()];
            let is_news = before.map(Connected::untimed) != now.map(Connected::untimed);
            self.has_news |= is_news || before.map(Connected::gauges) != now.map(Connected::gauges);
            asked.iter().for_each(|unit| self.turn_to(unit));
            self.collect(is_news);
            match asked {
                Ok(unit) => {
                    self.state.unit = Some(unit);
                    self.state.connection = Connection::Connected(target);
                }
                Err(error) => self.lose_contact(&error),
            }
            self.renew_history();
        }
        self.polled = Instant::now();
    }

    /// Asks for the status, and for whatever else that shows may have changed.
    pub(super) fn ask_unit(&mut self) -> Result<Connected, UnitError> {
        let known = self.state.unit.clone();
        let peer = self.peer()?;
        if let Peer::Port(peer) = peer {
            peer.reopen()?;
        }
        let session = peer.session()?;
        if let Some(known) = known {
            let status = session.status()?;
            if (status.boot, status.config_crc) == (known.status.boot, known.status.config_crc) {
                let telemetry = session.any_telemetry(&known.hello)?;
                return Ok(Connected {
                    status,
                    telemetry,
                    ..known
                });
            }
        }
        session.handshake()
    }

    pub(super) fn lose_contact(&mut self, error: &UnitError) {
        let Some(target) = self.state.connection.target().cloned() else {
            return;
        };
        let error = match error {
            UnitError::Unconfirmed(cause) => cause,
            _ => error,
        };
        if let (Some(Peer::Port(peer)), UnitError::Port(PortError::Gone(_))) =
            (&mut self.peer, error)
        {
            peer.close();
        }
        let connection = Connection::Reconnecting {
            target,
            cause: error.to_string(),
        };
        if connection != self.state.connection {
            tracing::error!("device error: {error}");
            self.has_news = true;
        }
        (self.state.connection, self.state.unit) = (connection, None);
    }

    /// Takes the session's lines and events, and the virtual unit's audio.
    pub(super) fn collect(&mut self, keeps_routine_lines: bool) {
        let Some(peer) = &mut self.peer else { return };
        let Ok(session) = peer.session() else { return };
        let lines = std::mem::take(&mut session.lines);
        let reports = std::mem::take(&mut session.reports);
        // A routine poll is a request and its reply, for the status and for any telemetry.
        let has_telemetry = (self.state.unit.as_ref()).is_some_and(|it| it.telemetry.is_some());
        let routine = if has_telemetry { 4 } else { 2 };
        if lines.len() > if keeps_routine_lines { 0 } else { routine } {
            let log = Arc::make_mut(&mut self.state.serial_log);
            lines.into_iter().for_each(|line| keep(log, line));
            self.has_news = true;
        }
        self.events
            .extend(reports.iter().copied().map(UnitEvent::Unit));
        match peer {
            Peer::Port(peer) => reports.into_iter().for_each(|report| peer.record(report)),
            Peer::Virtual(peer) => {
                self.events
                    .extend(std::iter::from_fn(|| peer.take_audio()).map(UnitEvent::Audio));
            }
        }
    }

    fn renew_history(&mut self) {
        let state = &mut self.state;
        match (&mut self.peer, &state.unit) {
            (Some(Peer::Virtual(peer)), _) => {
                state.boat = Some(peer.boat);
                state.history = peer.session.wire.history().clone();
                state.clock = Some((peer.session.wire.now_s(), Instant::now(), peer.speed()));
            }
            (Some(Peer::Port(peer)), Some(unit)) => {
                let (now_s, history) = peer.outlook(&unit.status);
                (state.history, state.clock) = (history, Some((now_s, Instant::now(), 1.0)));
            }
            _ => {}
        }
    }

    /// Nothing of the last unit or boat may show under the next.
    fn turn_to(&mut self, unit: &Connected) {
        let boat = (
            unit.hello.serial.clone(),
            unit.config.as_ref().map(|it| it.mmsi),
        );
        if self.boat.as_ref() != Some(&boat) {
            if let (Some(_), Some(Peer::Port(peer))) = (self.boat.replace(boat), &mut self.peer) {
                peer.forget_past();
            }
            self.list_backups();
        }
    }
}
