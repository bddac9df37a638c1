//! Where events go: to the host at once, and into the log if they are worth its room.

use super::board::Board;
use super::clock::Clock;
use super::retention;
use crate::unit::logic::{ClockReading, Event, LogEntry, Report, TimeSource};
use crate::unit::protocol::Log;

/// A chattering contact must not wear out the memory. So a leaky bucket admits this many of the
/// events that it can repeat in a row, and then one in each interval.
const CHATTER_BURST: u64 = 40;
const CHATTER_INTERVAL_MS: u64 = 300_000;
/// How far the two crystals may fairly have drifted apart, after months with nothing to set them.
const SLACK_S: u32 = 600;

#[derive(Clone, Debug)]
pub(super) struct Recorder {
    pub log: Log,
    pub now_ms: u64,
    pub clock: Clock,
    boot: u32,
    /// When the whole burst will be free again.
    chatter_paid_at_ms: u64,
    /// A call's audio is to start.
    pub is_call_starting: bool,
}

impl Recorder {
    pub fn start(board: &mut impl Board, log: Log, boot: u32) -> Self {
        let mut clock = Clock::default();
        // A clock that is behind the log has stopped at some time.
        let logged_at = log.back().and_then(|entry| entry.unix_s);
        if let Some(unix_s) = board
            .battery_clock()
            .filter(|&it| Some(it.saturating_add(SLACK_S)) >= logged_at)
        {
            let source = TimeSource::Battery;
            clock.set(ClockReading { unix_s, source }, 0);
        }
        let mut recorder = Self {
            log,
            now_ms: 0,
            clock,
            boot,
            chatter_paid_at_ms: 0,
            is_call_starting: false,
        };
        recorder.record(board, Event::Started);
        recorder
    }

    /// Returns whether the time was taken. If it is news, this start's entries are dated by it.
    pub fn set_time(&mut self, board: &mut impl Board, unix_s: u32, source: TimeSource) -> bool {
        let before = self.clock.started_at_unix_s;
        if !self.clock.set(ClockReading { unix_s, source }, self.now_ms) {
            return false;
        }
        board.set_battery_clock(unix_s);
        if let Some(started_at) = self
            .clock
            .started_at_unix_s
            .filter(|&it| Some(it) != before)
        {
            retention::date_start(&mut self.log, self.boot, started_at);
        }
        true
    }

    /// What the unit emits its events into.
    pub fn sink<'a>(&'a mut self, board: &'a mut impl Board) -> impl FnMut(Event) {
        move |event| self.record(board, event)
    }

    pub fn record(&mut self, board: &mut impl Board, event: Event) {
        let report = Report {
            boot: self.boot,
            uptime_ms: self.now_ms,
            event,
        };
        board.write_serial(report.line().as_bytes());
        board.notice(&report);
        self.is_call_starting |= matches!(event, Event::Call(_));
        if self.admit(event) {
            let number = retention::latest_number(&self.log).saturating_add(1);
            let unix_s = self.clock.read(self.now_ms).map(|it| it.unix_s);
            retention::push(
                &mut self.log,
                LogEntry {
                    number,
                    report,
                    unix_s,
                },
            );
        }
    }

    fn admit(&mut self, event: Event) -> bool {
        match event {
            Event::Input { .. } | Event::Channel(_) => false,
            _ if retention::is_vital(&self.log, event) => true,
            Event::AlarmSet(_)
            | Event::AlarmCleared(_)
            | Event::HeldBack(_)
            | Event::Fault { .. }
            | Event::FaultCleared { .. } => {
                let paid_at_ms = self.chatter_paid_at_ms.max(self.now_ms) + CHATTER_INTERVAL_MS;
                let is_within = paid_at_ms <= self.now_ms + CHATTER_BURST * CHATTER_INTERVAL_MS;
                if is_within {
                    self.chatter_paid_at_ms = paid_at_ms;
                }
                is_within
            }
            _ => true,
        }
    }
}
