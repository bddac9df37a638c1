//! The window's keys. The help page lists them from the same table.

use eframe::egui::{Context, Key, KeyboardShortcut, Modifiers};

use crate::gui::installer::JobAction;
use crate::gui::page::Page;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    GoTo(Page),
    NextPage,
    PreviousPage,
    NextTheme,
    Job(JobAction),
}

const fn command(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

const fn shifted(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key)
}

pub const ALL: [(KeyboardShortcut, Action, &str); 11] = [
    (
        KeyboardShortcut::new(Modifiers::NONE, Key::F1),
        Action::GoTo(Page::Help),
        "This page",
    ),
    (command(Key::PageDown), Action::NextPage, "Next page"),
    (command(Key::PageUp), Action::PreviousPage, "Previous page"),
    (
        command(Key::T),
        Action::NextTheme,
        "Next theme: day, dark, red night",
    ),
    (
        command(Key::N),
        Action::Job(JobAction::New),
        "Start a job from a template",
    ),
    (command(Key::O), Action::Job(JobAction::Open), "Open a job"),
    (
        command(Key::S),
        Action::Job(JobAction::Save),
        "Save the job",
    ),
    (
        shifted(Key::S),
        Action::Job(JobAction::SaveAs),
        "Save the job as another file",
    ),
    (
        command(Key::Z),
        Action::Job(JobAction::Undo),
        "Undo a change to the job",
    ),
    (command(Key::Y), Action::Job(JobAction::Redo), "Redo it"),
    (shifted(Key::Z), Action::Job(JobAction::Redo), "Redo it"),
];

/// The job's keys work only where it shows, and none works behind a dialog.
pub fn pressed(ctx: &Context, page: Page) -> Option<Action> {
    if ctx.memory(|memory| memory.top_modal_layer().is_some()) {
        return None;
    }
    // Ctrl+S also matches Ctrl+Shift+S, so the later, longer chords go first.
    let mut usable = ALL
        .iter()
        .rev()
        .filter(|(_, action, _)| page.shows_job() || !matches!(action, Action::Job(_)));
    ctx.input_mut(|input| {
        usable
            .find(|(keys, ..)| input.consume_shortcut(keys))
            .map(|&(_, action, _)| action)
    })
}
