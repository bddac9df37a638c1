//! Work done away from the thread that draws.

use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;

use eframe::egui::Context;

pub struct Task<T> {
    result: Option<Receiver<T>>,
}

impl<T> Default for Task<T> {
    fn default() -> Self {
        Self { result: None }
    }
}

impl<T: Send + 'static> Task<T> {
    /// Runs `work`, and repaints when it is done. The result of any earlier work is dropped.
    pub fn start(&mut self, ctx: &Context, work: impl FnOnce() -> T + Send + 'static) {
        let (sender, receiver) = mpsc::channel();
        let ctx = ctx.clone();
        thread::spawn(move || {
            if sender.send(work()).is_ok() {
                ctx.request_repaint();
            }
        });
        self.result = Some(receiver);
    }

    /// Gives the result, once.
    pub fn poll(&mut self) -> Option<T> {
        let result = self.result.as_ref()?.try_recv();
        if !matches!(result, Err(TryRecvError::Empty)) {
            self.result = None;
        }
        result.ok()
    }

    /// Blocks until the work is done. For when the window closes.
    pub fn wait(&mut self) -> Option<T> {
        self.result.take()?.recv().ok()
    }

    pub fn is_running(&self) -> bool {
        self.result.is_some()
    }
}
