//! The background job: work on a thread, with a cancellation token, progress and an outcome.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex};
use std::thread;
use std::time::Duration;

use super::lock;
use super::stop::Stop;

/// A bug that ended a job.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{job} failed on a bug in ch70 ({message}); save your work, and start ch70 again")]
pub struct Panic {
    job: &'static str,
    message: String,
}

/// Whom a job tells, from its own thread, that there is news or that it has panicked.
#[derive(Clone)]
pub struct Supervisor {
    wake: Arc<dyn Fn() + Send + Sync>,
    show_panic: Arc<dyn Fn(&Panic) + Send + Sync>,
}

impl Supervisor {
    pub fn new(
        wake: impl Fn() + Send + Sync + 'static,
        show_panic: impl Fn(&Panic) + Send + Sync + 'static,
    ) -> Self {
        Self {
            wake: Arc::new(wake),
            show_panic: Arc::new(show_panic),
        }
    }

    /// For a command, whose user reads a panic on standard error.
    pub fn terminal() -> Self {
        Self::new(|| {}, |_| {})
    }

    pub(super) fn wake(&self) {
        (self.wake)();
    }
}

/// Work that gives a `T`, and shows a `P` on the way. Dropping it cancels the work, and doesn't wait.
#[must_use = "dropping a job cancels it"]
pub struct BackgroundJob<T, P = ()> {
    context: JobContext<P>,
    ending: Arc<Ending<T>>,
}

/// What the work itself holds of its job.
pub struct JobContext<P> {
    pub stop: Stop,
    progress: Arc<Mutex<P>>,
    supervisor: Supervisor,
}

struct Ending<T> {
    outcome: Mutex<Option<Result<T, Panic>>>,
    ended: Condvar,
}

impl<T: Send + 'static> BackgroundJob<T> {
    /// `name` is the subject of a sentence, such as "the sweep".
    pub fn spawn(
        name: &'static str,
        supervisor: &Supervisor,
        work: impl FnOnce(&Stop) -> T + Send + 'static,
    ) -> Self {
        Self::with_progress(name, supervisor, Stop::default(), |job| work(&job.stop))
    }
}

impl<T: Send + 'static, P: Default + Send + 'static> BackgroundJob<T, P> {
    /// `stop` becomes the job's own token, so give it a child of any that is shared.
    pub fn with_progress(
        name: &'static str,
        supervisor: &Supervisor,
        stop: Stop,
        work: impl FnOnce(&JobContext<P>) -> T + Send + 'static,
    ) -> Self {
        let progress = Arc::default();
        let [context, job] = [stop.clone(), stop].map(|stop| JobContext {
            stop,
            progress: Arc::clone(&progress),
            supervisor: supervisor.clone(),
        });
        let ending = Arc::new(Ending {
            outcome: Mutex::new(None),
            ended: Condvar::new(),
        });
        let end = Arc::clone(&ending);
        thread::spawn(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| work(&job))).map_err(|payload| {
                let literal = payload.downcast_ref::<&str>().copied();
                let message = literal.or(payload.downcast_ref::<String>().map(String::as_str));
                let panic = Panic {
                    job: name,
                    message: message.unwrap_or("no message").to_owned(),
                };
                tracing::error!("panic in {name}: {}", panic.message);
                (job.supervisor.show_panic)(&panic);
                panic
            });
            *lock(&end.outcome) = Some(outcome);
            end.ended.notify_all();
            job.supervisor.wake();
        });
        Self { context, ending }
    }
}

impl<T, P> BackgroundJob<T, P> {
    pub fn stop(&self) {
        self.context.stop.set();
    }

    /// Lets the work run on with no handle.
    pub fn detach(mut self) {
        self.context.stop = Stop::default();
    }

    pub fn is_running(&self) -> bool {
        lock(&self.ending.outcome).is_none()
    }

    /// The results so far. They stay after a stop or a failure.
    pub fn progress(&self) -> P
    where
        P: Clone,
    {
        self.context.update(|progress| progress.clone())
    }

    /// Takes from the progress, or answers a question that the work has put there.
    pub(super) fn edit_progress<R>(&self, edit: impl FnOnce(&mut P) -> R) -> R {
        self.context.update(edit)
    }

    /// Waits for the work to end, and returns whether it has.
    pub fn wait(&self, longest: Duration) -> bool {
        let Ending { outcome, ended } = &*self.ending;
        drop(ended.wait_timeout_while(lock(outcome), longest, |outcome| outcome.is_none()));
        !self.is_running()
    }

    /// Waits for the result. `None` after a panic, of which the supervisor has been told.
    pub fn join(self) -> Option<T> {
        self.wait(Duration::MAX);
        lock(&self.ending.outcome).take()?.ok()
    }
}

impl<T: Clone, E: Clone + From<Panic>, P> BackgroundJob<Result<T, E>, P> {
    /// `None` while it runs.
    pub fn outcome(&self) -> Option<Result<T, E>> {
        let outcome = lock(&self.ending.outcome).clone()?;
        Some(outcome.unwrap_or_else(|panic| Err(panic.into())))
    }
}

impl<T, P> Drop for BackgroundJob<T, P> {
    fn drop(&mut self) {
        self.stop();
    }
}

impl<P> JobContext<P> {
    /// Changes the progress, and wakes the supervisor.
    pub fn report(&self, change: impl FnOnce(&mut P)) {
        self.update(change);
        self.supervisor.wake();
    }

    pub(super) fn update<R>(&self, change: impl FnOnce(&mut P) -> R) -> R {
        change(&mut lock(&self.progress))
    }
}

impl From<Panic> for String {
    fn from(panic: Panic) -> Self {
        panic.to_string()
    }
}
