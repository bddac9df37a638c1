//! The thread that reads the call log from disk, and then adds to it.

use std::sync::mpsc::{self, Receiver, SyncSender};

use super::list::{MAX_MESSAGES, MessageLog};
use crate::io::call_store::{CallStore, LogLine};
use crate::service::job::{BackgroundJob, JobContext, Supervisor};
use crate::service::stop::Stop;

const MOST_WAITING: usize = 20_000;

enum Order {
    Append(Box<LogLine>),
    Clear,
}

/// What has happened since it was last taken.
#[derive(Default)]
pub struct News {
    /// The log as it was on disk, once.
    pub opened: Option<MessageLog>,
    pub warnings: Vec<String>,
}

/// Dropping it waits until all that it was given is on disk.
pub struct Keeper(Option<(SyncSender<Order>, BackgroundJob<(), News>)>);

impl Keeper {
    pub fn start(store: CallStore, supervisor: &Supervisor) -> Self {
        let (orders, inbox) = mpsc::sync_channel(MOST_WAITING);
        let work = move |job: &JobContext<News>| {
            let stored = store.read(MAX_MESSAGES);
            let opened = Some(MessageLog::of_lines(stored.lines));
            job.report(|news| {
                *news = News {
                    opened,
                    warnings: stored.warnings,
                }
            });
            keep(&store, &inbox, job);
        };
        let job =
            BackgroundJob::with_progress("keeping the call log", supervisor, Stop::default(), work);
        Self(Some((orders, job)))
    }

    pub fn append(&self, line: &LogLine) {
        self.order(Order::Append(line.clone().into()));
    }

    pub fn clear(&self) {
        self.order(Order::Clear);
    }

    pub fn take_news(&self) -> News {
        let news = self
            .0
            .as_ref()
            .map(|(_, job)| job.edit_progress(std::mem::take));
        news.unwrap_or_default()
    }

    fn order(&self, order: Order) {
        if let Some((orders, job)) = &self.0
            && orders.try_send(order).is_err()
        {
            let warning =
                "The disk isn't keeping up with the call log, so export the calls that you need.";
            job.edit_progress(|news| news.warnings = vec![warning.into()]);
        }
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        if let Some((orders, job)) = self.0.take() {
            drop(orders);
            job.join();
        }
    }
}

/// Lines that couldn't be written are tried again with the next. A run of failures is told once.
fn keep(store: &CallStore, inbox: &Receiver<Order>, job: &JobContext<News>) {
    let (mut unwritten, mut has_failed) = (Vec::new(), false);
    let warn = |warning| job.report(|news| news.warnings.push(warning));
    while let Ok(first) = inbox.recv() {
        for order in [first]
            .into_iter()
            .chain(inbox.try_iter().take(MOST_WAITING))
        {
            match order {
                Order::Append(line) => unwritten.push(*line),
                Order::Clear => {
                    unwritten.clear();
                    if let Err(error) = store.clear() {
                        warn(format!(
                            "The calls are still on disk, and will be back: {error}"
                        ));
                    }
                }
            }
        }
        if unwritten.is_empty() {
            continue;
        }
        let result = store.append(&unwritten);
        let had_failed = std::mem::replace(&mut has_failed, result.is_err());
        let kept = if has_failed { MOST_WAITING } else { 0 };
        unwritten.drain(..unwritten.len().saturating_sub(kept));
        if let (Err(error), false) = (result, had_failed) {
            warn(format!(
                "New calls won't be here after a restart, so export those that you need: {error}"
            ));
        }
    }
}
