//! A slot for a background job whose result a view polls for, and the window as jobs' supervisor.

use eframe::egui::{Context, Id};

use crate::service::{BackgroundJob, Panic, Supervisor};

/// Repaints on a job's news, and keeps its panic for the alert bar.
pub fn supervisor(ctx: &Context) -> Supervisor {
    let (waker, ctx) = (ctx.clone(), ctx.clone());
    Supervisor::new(
        move || waker.request_repaint(),
        move |panic| {
            ctx.data_mut(|data| data.insert_temp(Id::NULL, Some(panic.clone())));
        },
    )
}

/// The latest panic of one of the window's jobs, once.
pub fn take_panic(ctx: &Context) -> Option<Panic> {
    ctx.data_mut(|data| data.remove_temp::<Option<Panic>>(Id::NULL))?
}

pub struct Task<T>(Option<BackgroundJob<T>>);

impl<T> Default for Task<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Send + 'static> Task<T> {
    /// Runs `work`, and repaints when it is done. The result of any earlier work is dropped.
    pub fn start(&mut self, ctx: &Context, work: impl FnOnce() -> T + Send + 'static) {
        let job = BackgroundJob::spawn("the last action", &supervisor(ctx), |_| work());
        self.0 = Some(job);
    }

    /// Gives the result, once.
    pub fn poll(&mut self) -> Option<T> {
        self.0.take_if(|job| !job.is_running())?.join()
    }

    /// Blocks until the work is done. For when the window closes.
    pub fn wait(&mut self) -> Option<T> {
        self.0.take()?.join()
    }

    pub fn is_running(&self) -> bool {
        self.0.is_some()
    }
}
