//! The window's keys. The help page lists them from the same table.

use eframe::egui::{Context, Key, KeyboardShortcut, Modifiers};

use crate::gui::installer::JobAction::{self, New, Open, Redo, Save, SaveAs, Undo};
use crate::gui::page::Page;
use Action::{GoTo, Job, NextTheme, TurnPage};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    GoTo(Page),
    /// By this many pages.
    TurnPage(isize),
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
        GoTo(Page::Help),
        "This page",
    ),
    (command(Key::PageDown), TurnPage(1), "Next page"),
    (command(Key::PageUp), TurnPage(-1), "Previous page"),
    (
        command(Key::T),
        NextTheme,
        "Next theme: day, dark, red night",
    ),
    (command(Key::N), Job(New), "Start a job from a template"),
    (command(Key::O), Job(Open), "Open a job"),
    (command(Key::S), Job(Save), "Save the job"),
    (shifted(Key::S), Job(SaveAs), "Save the job as another file"),
    (command(Key::Z), Job(Undo), "Undo a change to the job"),
    (command(Key::Y), Job(Redo), "Redo it"),
    (shifted(Key::Z), Job(Redo), "Redo it"),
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
        .filter(|(_, action, _)| page.shows_job() || !matches!(action, Job(_)));
    ctx.input_mut(|input| {
        usable
            .find(|(keys, ..)| input.consume_shortcut(keys))
            .map(|&(_, action, _)| action)
    })
}
