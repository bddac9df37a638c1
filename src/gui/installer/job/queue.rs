//! File work, one piece at a time and in order, with every result handed back.

use std::collections::VecDeque;

use eframe::egui::Context;

use crate::gui::kit::Task;

/// More than anyone asks for on purpose, as a held key does while a disk hangs.
const MAX_WAITING: usize = 16;

pub struct Queue<T> {
    running: Task<T>,
    waiting: VecDeque<Box<dyn FnOnce() -> T + Send>>,
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Self {
            running: Task::default(),
            waiting: VecDeque::new(),
        }
    }
}

impl<T: Send + 'static> Queue<T> {
    /// Returns whether there was room for it.
    #[must_use]
    pub fn push(&mut self, ctx: &Context, work: impl FnOnce() -> T + Send + 'static) -> bool {
        let has_room = self.waiting.len() < MAX_WAITING;
        if has_room {
            self.waiting.push_back(Box::new(work));
            self.start_next(ctx);
        }
        has_room
    }

    pub fn poll(&mut self, ctx: &Context) -> Option<T> {
        let result = self.running.poll();
        self.start_next(ctx);
        result
    }

    fn start_next(&mut self, ctx: &Context) {
        if !self.running.is_running()
            && let Some(work) = self.waiting.pop_front()
        {
            self.running.start(ctx, work);
        }
    }

    pub fn is_running(&self) -> bool {
        self.running.is_running()
    }

    /// Blocks until all is done. For when the window closes.
    pub fn finish(&mut self) -> Vec<T> {
        let first = self.running.wait();
        first
            .into_iter()
            .chain(self.waiting.drain(..).map(|work| work()))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use super::*;

    #[test]
    fn later_work_neither_waits_for_slow_work_nor_loses_its_result() {
        let (ctx, mut queue) = (Context::default(), Queue::default());
        let (release, released) = channel();
        assert!(queue.push(&ctx, move || released.recv().unwrap()));
        assert!(queue.push(&ctx, || "second"));
        assert!(queue.push(&ctx, || "third"));
        assert_eq!(queue.poll(&ctx), None);
        release.send("first").unwrap();
        let first = std::iter::repeat_with(|| queue.poll(&ctx)).flatten().next();
        assert_eq!(
            (first, queue.finish()),
            (Some("first"), vec!["second", "third"])
        );
    }
}
