//! Keying a transmitter, and making sure that it doesn't stay keyed.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, TryLockError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::emergency::{self, Release};
use super::hardware::Hardware;
use super::outcome::PlayError;
use crate::io::ptt::PttPort;
use crate::io::serial::PortError;
use crate::io::settings::PttSettings;
use crate::service::lock;
use crate::service::stop::Stop;

pub const LEAD_RANGE_MS: RangeInclusive<u32> = 0..=2000;
pub const TAIL_RANGE_MS: RangeInclusive<u32> = 0..=2000;

/// How often a transmission looks at its card, its clock and its stop flag.
pub(super) const POLL: Duration = Duration::from_millis(5);
/// How many [`POLL`]s a panic or a signal waits for another thread to let go of the line.
const EMERGENCY_TRIES: usize = 100;

/// A change of the line, reported after it has been made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PttState {
    Keyed,
    Released,
    ReleasedByWatchdog,
}

/// An open PTT line, with its lead and tail.
#[derive(Clone)]
pub struct Keyer {
    switch: Arc<Switch>,
    pub(super) lead: Duration,
    pub(super) tail: Duration,
}

struct Switch {
    port: String,
    /// `None` once the line has failed to drop, and its port was closed instead.
    line: Mutex<Option<Box<dyn PttPort>>>,
    is_keyed: AtomicBool,
    report: Box<dyn Fn(PttState) + Send + Sync>,
}

/// PTT held down. Dropping it releases it, and so does its watchdog.
pub(super) struct Keyed {
    switch: Arc<Switch>,
    watchdog: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Keyer {
    /// Opens the port and lowers the line, which proves that the port has one.
    pub fn open(
        hardware: &Hardware,
        ptt: &PttSettings,
        report: impl Fn(PttState) + Send + Sync + 'static,
    ) -> Result<Self, PortError> {
        let mut line = hardware.open_line(ptt)?;
        line.set(false)?;
        let switch = Arc::new(Switch {
            port: ptt.port.clone(),
            line: Mutex::new(Some(line)),
            is_keyed: false.into(),
            report: Box::new(report),
        });
        emergency::guard(Arc::<Switch>::downgrade(&switch));
        let time = |millis: u32, range: RangeInclusive<u32>| {
            Duration::from_millis(millis.min(*range.end()).into())
        };
        Ok(Self {
            switch,
            lead: time(ptt.lead_ms, LEAD_RANGE_MS),
            tail: time(ptt.tail_ms, TAIL_RANGE_MS),
        })
    }

    /// Keys until the result is dropped, `stop` is set or the deadline passes.
    pub(super) fn key(&self, deadline: Instant, stop: &Stop) -> Result<Keyed, PlayError> {
        // The guard exists first, so that even a failed attempt is followed by a release.
        let mut keyed = Keyed {
            switch: Arc::clone(&self.switch),
            watchdog: None,
        };
        self.switch.key()?;
        let (switch, stop) = (Arc::clone(&self.switch), stop.clone());
        let (held, is_held) = mpsc::channel();
        keyed.watchdog = Some((
            held,
            thread::spawn(move || watch(&switch, deadline, &stop, &is_held)),
        ));
        Ok(keyed)
    }
}

/// Runs on its own thread, so that it acts though the window is hidden or the player hangs.
fn watch(switch: &Switch, deadline: Instant, stop: &Stop, is_held: &mpsc::Receiver<()>) {
    while is_held.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
        let cause = match (stop.is_set(), Instant::now() >= deadline) {
            (true, _) => PttState::Released,
            (_, true) => PttState::ReleasedByWatchdog,
            _ => continue,
        };
        // A line that won't drop has had its port closed, and the next key reports it.
        return drop(switch.release(&mut lock(&switch.line), cause));
    }
}

impl Switch {
    fn key(&self) -> Result<(), PlayError> {
        let mut line = lock(&self.line);
        if emergency::is_ending() {
            return Err(PlayError::Stopped);
        }
        let line = line
            .as_mut()
            .ok_or_else(|| PortError::Gone(self.port.clone()))?;
        self.is_keyed.store(true, SeqCst);
        line.set(true)?;
        tracing::info!("keyed: PTT on {}", self.port);
        (self.report)(PttState::Keyed);
        Ok(())
    }

    fn release(
        &self,
        line: &mut Option<Box<dyn PttPort>>,
        cause: PttState,
    ) -> Result<(), PortError> {
        let Some(result) = self.lower(line) else {
            return Ok(());
        };
        (self.report)(cause);
        result
    }

    /// `None` if it wasn't keyed.
    fn lower(&self, line: &mut Option<Box<dyn PttPort>>) -> Option<Result<(), PortError>> {
        if !self.is_keyed.swap(false, SeqCst) {
            return None;
        }
        let result = line.as_mut().map_or(Ok(()), |line| line.set(false));
        if let Err(error) = &result {
            *line = None;
            tracing::error!("device error: PTT would not drop, so its port was closed: {error}");
        }
        tracing::info!("released: PTT on {}", self.port);
        Some(result)
    }

    fn report_if_released(&self) {
        // Held, so that this report can't overtake that of a later keying.
        let _line = lock(&self.line);
        if !self.is_keyed.load(SeqCst) {
            (self.report)(PttState::Released);
        }
    }
}

impl Release for Switch {
    /// Never waits for long: the thread that panicked may itself hold the line, and then its
    /// [`Keyed`] releases it while unwinding.
    fn release_from_outside(self: Arc<Self>) {
        for _ in 0..EMERGENCY_TRIES {
            let mut line = match self.line.try_lock() {
                Ok(line) => line,
                Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
                Err(TryLockError::WouldBlock) => {
                    thread::sleep(POLL);
                    continue;
                }
            };
            if self.lower(&mut line).is_some() {
                // The report may need a lock that the panicking thread holds, such as the window's.
                let switch = Arc::clone(&self);
                drop(thread::Builder::new().spawn(move || switch.report_if_released()));
            }
            return;
        }
    }
}

impl Keyed {
    pub fn is_still_keyed(&self) -> bool {
        self.switch.is_keyed.load(SeqCst)
    }

    pub fn release(&self) -> Result<(), PortError> {
        self.switch
            .release(&mut lock(&self.switch.line), PttState::Released)
    }
}

impl Drop for Keyed {
    fn drop(&mut self) {
        // Whatever cut the transmission short is the error worth reporting.
        let _ = self.release();
        // A watchdog that outlived its transmission could cut the next one.
        if let Some((held, watchdog)) = self.watchdog.take() {
            drop(held);
            let _ = watchdog.join();
        }
    }
}
