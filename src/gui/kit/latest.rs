//! Keeps up with a form that is being edited, one piece of work at a time.

use eframe::egui::Context;

use super::task::Task;

pub struct Latest<Input, Output> {
    /// What the work under way, or else the last, was given.
    input: Option<Input>,
    task: Task<Output>,
    output: Option<Output>,
    is_current: bool,
}

impl<Input, Output> Default for Latest<Input, Output> {
    fn default() -> Self {
        Self {
            input: None,
            task: Task::default(),
            output: None,
            is_current: false,
        }
    }
}

impl<Input: Clone + PartialEq + Send + 'static, Output: Send + 'static> Latest<Input, Output> {
    /// Returns whether a result came. Edits made while the work runs are taken up together after it.
    pub fn follow(&mut self, ctx: &Context, input: &Input, work: fn(&Input) -> Output) -> bool {
        let result = self.task.poll();
        let is_new = result.is_some();
        self.output = result.or(self.output.take());
        self.is_current |= is_new;
        if !self.task.is_running() && self.input.as_ref() != Some(input) {
            let input = self.input.insert(input.clone()).clone();
            self.task.start(ctx, move || work(&input));
            self.is_current = false;
        }
        is_new
    }

    pub fn output(&self) -> Option<&Output> {
        self.output.as_ref()
    }

    /// Whether the last result is that of the last input. After a panic it is not.
    pub fn is_current(&self) -> bool {
        self.is_current
    }
}
