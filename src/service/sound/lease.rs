//! The loan of the window's output to one play or one procedure at a time.

use std::sync::{Arc, mpsc};

use super::messages::{Playing, SoundEvent, Ticket};
use super::outbox::Outbox;
use super::outcome::{PlayError, Played, Stage};
use super::tx_path::TxPath;
use crate::service::stop::Stop;

/// The borrower's end. Its ticket shows as playing for as long as it lives, even through a panic.
pub struct Lease {
    pub tx_path: TxPath,
    outbox: Arc<Outbox>,
    ticket: Ticket,
    _held: mpsc::Sender<()>,
}

/// The lender's end.
pub struct Borrower {
    pub stop: Stop,
    held: mpsc::Receiver<()>,
}

impl Lease {
    pub(super) fn new(
        tx_path: TxPath,
        outbox: &Arc<Outbox>,
        ticket: Ticket,
        stop: Stop,
    ) -> (Self, Borrower) {
        let (_held, held) = mpsc::channel();
        let lease = Self {
            tx_path,
            outbox: Arc::clone(outbox),
            ticket,
            _held,
        };
        lease.show(Stage::Preparing, 0.0);
        (lease, Borrower { stop, held })
    }

    pub(super) fn show(&self, stage: Stage, fraction: f32) {
        let playing = Playing {
            ticket: self.ticket,
            stage,
            fraction,
        };
        self.outbox.update(|status| status.playing = Some(playing));
    }

    /// Gives the output back, and then says how the play ended.
    pub(super) fn finish(self, result: Result<Played, PlayError>) {
        let (outbox, ticket) = (Arc::clone(&self.outbox), self.ticket);
        outbox.update(|status| match &result {
            Err(PlayError::Sound(error)) => status.output_error = Some(error.to_string()),
            Err(error @ (PlayError::Watchdog | PlayError::Ptt(_))) => {
                status.problem = Some(error.to_string())
            }
            _ => {}
        });
        drop(self);
        outbox.post(SoundEvent::Played { ticket, result });
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.outbox.update(|status| status.playing = None);
        if std::thread::panicking() {
            let (ticket, result) = (self.ticket, Err(PlayError::Stopped));
            self.outbox.post(SoundEvent::Played { ticket, result });
        }
    }
}

impl Borrower {
    /// Returns once the lease has been dropped, and so PTT released.
    pub fn wait(self) {
        let _ = self.held.recv();
    }
}
