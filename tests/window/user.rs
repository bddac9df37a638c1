//! Somebody at the window, who presses what they can read and waits for what they expect.

use std::path::Path;
use std::time::{Duration, Instant};

use ch70::gui::{App, Page, Step};
use ch70::service::sound::Hardware;
use eframe::egui::accessibility::is_input;
use eframe::egui::{Key, Modifiers, Role};
use egui_kittest::kittest::NodeT;
use egui_kittest::{Harness, Node};

pub const LAPTOP: [f32; 2] = [1366.0, 768.0];
/// Only there so that a broken test ends.
const PATIENCE: Duration = Duration::from_secs(60);
const FRAME: Duration = Duration::from_millis(20);

pub struct User {
    pub window: Harness<'static, App>,
}

/// What a screen reader would say.
pub fn name(node: &Node) -> String {
    let node = node.accesskit_node();
    node.label().or(node.value()).unwrap_or_default()
}

impl User {
    pub fn new(home: &Path) -> Self {
        Self::with_hardware(home, Hardware::absent())
    }

    pub fn with_hardware(home: &Path, hardware: Hardware) -> Self {
        let builder = Harness::builder()
            .with_size(LAPTOP)
            .with_step_dt(FRAME.as_secs_f32());
        let window = builder.build_eframe(|creation| {
            App::with_hardware(
                &creation.egui_ctx,
                Some(home.into()),
                Page::QuickStart,
                hardware,
            )
        });
        Self { window }
    }

    /// Closes the window in good order. Dropping it instead is a crash.
    pub fn quit(mut self) {
        eframe::App::on_exit(self.window.state_mut(), None);
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.window
            .root()
            .children_recursive()
            .filter(|node| node.accesskit_node().role() != Role::TextRun)
    }

    pub fn can_see(&self, words: &str) -> bool {
        self.nodes().any(|node| name(&node).contains(words))
    }

    /// The control of that name, if it is enabled.
    pub fn control(&self, wanted: &str) -> Option<Node<'_>> {
        self.nodes().find(|node| {
            is_input(node.accesskit_node().role())
                && !node.accesskit_node().is_disabled()
                && name(node) == wanted
        })
    }

    pub fn value(&self, field: &str) -> String {
        self.control(field)
            .and_then(|node| node.value())
            .unwrap_or_default()
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, mut holds: impl FnMut(&Self) -> bool) {
        let started = Instant::now();
        loop {
            self.window.step();
            if holds(self) {
                return;
            }
            let shown = || {
                self.nodes()
                    .map(|node| name(&node))
                    .filter(|name| !name.is_empty())
                    .collect::<Vec<_>>()
            };
            assert!(
                started.elapsed() < PATIENCE,
                "never saw {what:?} in {:?}",
                shown()
            );
            std::thread::sleep((started.elapsed() / 10).clamp(FRAME, 10 * FRAME));
        }
    }

    #[track_caller]
    pub fn sees(&mut self, words: &str) {
        self.until(words, |user| user.can_see(words));
    }

    #[track_caller]
    fn operate(&mut self, name: &str, action: impl Fn(&Node)) {
        self.until(name, |user| user.control(name).inspect(&action).is_some());
        self.window.step();
    }

    #[track_caller]
    pub fn press(&mut self, name: &str) {
        self.operate(name, |node| node.click_accesskit());
    }

    /// With the pointer, so the control must be in sight.
    #[track_caller]
    pub fn click(&mut self, name: &str) {
        self.operate(name, |node| node.click());
    }

    #[track_caller]
    pub fn focus(&mut self, name: &str) {
        // A dialog that has just closed holds the focus for one more frame.
        self.until(name, |user| {
            user.control(name)
                .inspect(|node| node.focus())
                .is_some_and(|node| node.is_focused())
        });
    }

    #[track_caller]
    pub fn fill(&mut self, field: &str, text: &str) {
        self.focus(field);
        self.command(Key::A);
        self.type_text(text);
    }

    pub fn type_text(&mut self, text: &str) {
        self.window.event(eframe::egui::Event::Text(text.into()));
        self.window.step();
    }

    #[track_caller]
    pub fn choose(&mut self, list: &str, option: &str) {
        self.press(list);
        self.press(option);
    }

    #[track_caller]
    pub fn choose_file(&mut self, path: &Path) {
        self.fill("File path", path.to_str().unwrap());
        self.press("Choose");
    }

    pub fn key(&mut self, key: Key) {
        self.window.key_press(key);
        self.window.step();
    }

    pub fn command(&mut self, key: Key) {
        self.window.key_press_modifiers(Modifiers::COMMAND, key);
        self.window.step();
    }

    #[track_caller]
    pub fn go_to(&mut self, step: Step) {
        self.press(step.title());
    }

    /// From the quick start.
    #[track_caller]
    pub fn write(&mut self) {
        self.press("Write and verify");
        self.sees("Written and read back");
    }

    /// Plainly invented identities in place of the demo's, which never reach a radio.
    #[track_caller]
    pub fn give_identities(&mut self) {
        self.fill("Boat's MMSI", "211 000 020");
        self.fill("Recipient's MMSI", "211-000-010");
    }
}
