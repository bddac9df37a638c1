//! The UI driver: somebody at the window, who finds controls by their accessible names and waits
//! for what they expect.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use ch70::internal::gui::{App, Page};
use ch70::internal::io::audio;
use ch70::internal::io::settings::{LeadsTo, Settings};
use ch70::internal::service::sound::Hardware;
use eframe::egui::accessibility::is_input;
use eframe::egui::accesskit::{Action, Toggled};
use eframe::egui::{self, Event, Key, Modifiers, Role, ViewportCommand, ViewportEvent, ViewportId};
use egui_kittest::kittest::NodeT;
use egui_kittest::{Harness, Node};
use tempfile::{TempDir, tempdir};

use super::generator::rate;
use super::sound_rig::{CARD, Rig};
use super::wait::{PATIENCE, poll, wait_for};

pub const LAPTOP: [f32; 2] = [1366.0, 768.0];
/// How far the window's clock moves with each frame: about as on a screen, or in long strides.
const SHORT_FRAME_S: f32 = 0.02;
const LONG_FRAME_S: f32 = 0.25;

pub struct User {
    pub window: Harness<'static, App>,
    pub home: PathBuf,
    pub patience: Duration,
    /// The home folder, if the test brought none. It is dropped after the window.
    scratch: Option<TempDir>,
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

/// What a screen reader would say.
pub fn name(node: &Node) -> String {
    let node = node.accesskit_node();
    node.label().or(node.value()).unwrap_or_default()
}

/// Starting and ending.
impl User {
    /// Starts ch70 as its icon does, on a machine with no sound card.
    pub fn new(home: &Path) -> Self {
        Self::with_hardware(home, Rig::bare().hardware())
    }

    pub fn with_hardware(home: &Path, hardware: Hardware) -> Self {
        Self::start(home, None, hardware, SHORT_FRAME_S)
    }

    /// Starts on a page, in a new home folder and with no sound card.
    pub fn at(page: Page) -> Self {
        Self::at_with(page, Rig::bare().hardware(), |_| {})
    }

    /// With a sound card whose output has been declared.
    pub fn with_card(page: Page, rig: &Rig, leads_to: LeadsTo) -> Self {
        Self::at_with(page, rig.hardware(), |settings| {
            settings.sound.leads_to.insert(CARD.into(), leads_to);
        })
    }

    pub fn at_with(page: Page, hardware: Hardware, set: impl FnOnce(&mut Settings)) -> Self {
        let (home, mut settings) = (tempdir().unwrap(), Settings::default());
        set(&mut settings);
        if settings != Settings::default() {
            Settings::update(home.path(), |saved| *saved = settings).unwrap();
        }
        let mut user = Self::start(home.path(), Some(page), hardware, LONG_FRAME_S);
        user.scratch = Some(home);
        user
    }

    fn start(home: &Path, page: Option<Page>, hardware: Hardware, frame_s: f32) -> Self {
        let builder = Harness::builder().with_size(LAPTOP).with_step_dt(frame_s);
        Self {
            window: builder.build_eframe(|creation| {
                let app = App::with_hardware(&creation.egui_ctx, Some(home.into()), page, hardware);
                // Nobody is as quick as a test, which could otherwise press before the cards are found.
                wait_for(|| app.has_searched_for_cards().then_some(()));
                app
            }),
            home: home.into(),
            patience: PATIENCE,
            scratch: None,
        }
    }

    /// Closes the window in good order. Dropping it instead is a crash.
    pub fn quit(mut self) {
        eframe::App::on_exit(self.window.state_mut(), None);
    }

    /// Presses the window's close button, and returns whether ch70 holds that up.
    pub fn is_held_up_closing(&mut self) -> bool {
        let viewports = &mut self.window.input_mut().viewports;
        let events = &mut viewports.entry(ViewportId::ROOT).or_default().events;
        events.push(ViewportEvent::Close);
        self.window.step();
        let output = &self.window.output().viewport_output[&ViewportId::ROOT];
        output.commands.contains(&ViewportCommand::CancelClose)
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.home.join(name)
    }
}

/// Looking and waiting.
impl User {
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.window
            .root()
            .children_recursive()
            .filter(|node| node.accesskit_node().role() != Role::TextRun)
    }

    pub fn texts(&self) -> Vec<String> {
        let names = self.nodes().map(|node| name(&node));
        names.filter(|name| !name.is_empty()).collect()
    }

    pub fn can_see(&self, words: &str) -> bool {
        self.nodes().any(|node| name(&node).contains(words))
    }

    /// The enabled control of that name, or else one whose name starts so. Of several it is the
    /// last, since a dialog's comes after the page's.
    pub fn control(&self, wanted: &str) -> Option<Node<'_>> {
        let controls = self.nodes().filter(|node| {
            let data = node.accesskit_node();
            let is_clickable =
                data.role() != Role::Label && data.data().supports_action(Action::Click);
            (is_input(data.role()) || is_clickable)
                && !data.is_disabled()
                && name(node).starts_with(wanted)
        });
        controls.max_by_key(|node| name(node) == wanted)
    }

    /// A workspace or a page in the sidebar.
    pub fn tab(&self, title: &str) -> Option<Node<'_>> {
        self.tabs().find(|tab| name(tab) == title)
    }

    pub fn chosen_tabs(&self) -> Vec<String> {
        let is_chosen = |tab: &Node| {
            let tab = tab.accesskit_node();
            tab.is_selected() == Some(true) || tab.toggled() == Some(Toggled::True)
        };
        self.tabs()
            .filter(is_chosen)
            .map(|tab| name(&tab))
            .collect()
    }

    fn tabs(&self) -> impl Iterator<Item = Node<'_>> {
        self.nodes()
            .filter(|node| node.accesskit_node().role() == Role::Tab)
    }

    pub fn can_press(&self, name: &str) -> bool {
        self.control(name).is_some()
    }

    pub fn value(&self, field: &str) -> String {
        self.control(field)
            .and_then(|node| node.value())
            .unwrap_or_default()
    }

    /// Draws frames until something is found.
    #[track_caller]
    pub fn wait_for<T>(&mut self, what: &str, mut find: impl FnMut(&Self) -> Option<T>) -> T {
        let found = poll(self.patience, || {
            self.window.step();
            find(self)
        });
        let Some(found) = found else {
            panic!("never saw {what:?} among {:?}", self.texts());
        };
        found
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, mut holds: impl FnMut(&Self) -> bool) {
        self.wait_for(what, |user| holds(user).then_some(()));
    }

    /// Waits for a text that holds `words`, and returns the whole of it.
    #[track_caller]
    pub fn sees(&mut self, words: &str) -> String {
        self.wait_for(words, |user| {
            user.texts().into_iter().find(|text| text.contains(words))
        })
    }
}

/// Working the controls.
impl User {
    #[track_caller]
    fn operate(&mut self, name: &str, action: impl Fn(&Node)) {
        self.until(name, |user| user.control(name).inspect(&action).is_some());
        self.window.run_steps(2);
    }

    /// As a screen reader does, wherever the control is.
    #[track_caller]
    pub fn press(&mut self, name: &str) {
        self.operate(name, |node| node.click_accesskit());
    }

    /// With the pointer, after scrolling to the control.
    #[track_caller]
    pub fn click(&mut self, name: &str) {
        self.operate(name, |node| node.scroll_to_me());
        self.click_in_sight(name);
    }

    /// With the pointer, which misses a control that is out of sight.
    #[track_caller]
    pub fn click_in_sight(&mut self, name: &str) {
        let pos = self.wait_for(name, |user| Some(user.control(name)?.rect().center()));
        let button = |pressed| Event::PointerButton {
            pos,
            button: egui::PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        // All in one frame, so that no answer from a thread can move the control meanwhile.
        let events = [Event::PointerMoved(pos), button(true), button(false)];
        self.window.input_mut().events.extend(events);
        self.window.run_steps(4);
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

    /// Replaces what a field holds.
    #[track_caller]
    pub fn fill(&mut self, field: &str, text: &str) {
        self.focus(field);
        self.command(Key::A);
        self.window.event(Event::Text(text.into()));
        self.window.run_steps(2);
    }

    #[track_caller]
    pub fn choose(&mut self, list: &str, option: &str) {
        self.click(list);
        self.press(option);
    }

    pub fn key(&mut self, key: Key) {
        self.window.key_press(key);
        self.window.step();
    }

    pub fn command(&mut self, key: Key) {
        self.window.key_press_modifiers(Modifiers::COMMAND, key);
        self.window.step();
    }

    /// By the sidebar.
    #[track_caller]
    pub fn go_to(&mut self, page: Page) {
        let workspace = page.workspace().map(|workspace| workspace.label().1);
        for title in workspace.into_iter().chain([page.title()]) {
            let click = |tab: Node| tab.click_accesskit();
            self.wait_for(title, |user| user.tab(title).map(click));
        }
        self.window.run_steps(2);
    }
}

/// Files, whose names are taken from the home folder.
impl User {
    /// Answers the question of which file.
    #[track_caller]
    pub fn choose_file(&mut self, name: impl AsRef<Path>) -> PathBuf {
        let path = self.path(name);
        self.fill("File path", path.to_str().unwrap());
        self.press("Choose");
        path
    }

    /// Answers the question of where to save, and waits for the file.
    #[track_caller]
    pub fn save_as(&mut self, name: &str) -> PathBuf {
        let path = self.choose_file(name);
        self.sees(&format!("Saved {}", path.display()));
        path
    }

    pub fn drop_file(&mut self, name: &str) {
        let file = Arc::new(Dropped(self.path(name)));
        self.window.input_mut().dropped_files.push(file);
        self.window.step();
    }

    pub fn drop_recording(&mut self, name: &str, samples: &[f32]) {
        audio::write_wav(&self.path(name), rate(), samples).unwrap();
        self.drop_file(name);
    }
}

/// What many of the installer's tests do on the way.
impl User {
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
