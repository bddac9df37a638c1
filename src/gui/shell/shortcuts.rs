//! The keys that work everywhere. The help page lists them from the same table.

use eframe::egui::{Context, Key, KeyboardShortcut, Modifiers};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Help,
    NextPage,
    PreviousPage,
    NextTheme,
}

const fn command(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

pub const ALL: &[(KeyboardShortcut, Action, &str)] = &[
    (
        KeyboardShortcut::new(Modifiers::NONE, Key::F1),
        Action::Help,
        "This page",
    ),
    (command(Key::PageDown), Action::NextPage, "Next page"),
    (command(Key::PageUp), Action::PreviousPage, "Previous page"),
    (command(Key::T), Action::NextTheme, "Next theme"),
];

pub fn pressed(ctx: &Context) -> Option<Action> {
    ctx.input_mut(|input| {
        ALL.iter()
            .find(|(keys, ..)| input.consume_shortcut(keys))
            .map(|&(_, action, _)| action)
    })
}
