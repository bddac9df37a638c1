//! Somebody at the window, who finds things by what they say.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use ch70::dsp::rate::SampleRate;
use ch70::gui::technician::View;
use ch70::gui::{App, Page};
use ch70::io::audio::{self, Recording};
use ch70::io::settings::{LeadsTo, Settings};
use ch70::service::sound::Hardware;
use ch70::signals::dsc::frame::Frame;
use ch70::signals::dsc::{Band, Faults, Heard};
use eframe::egui::{self, Key, Modifiers, Role};
use egui_kittest::kittest::{AccessKitNode, NodeT, Queryable};
use egui_kittest::{Harness, Node};
use tempfile::TempDir;

use crate::generator::HZ;
use crate::rig::{CARD, Rig};

/// A test call from 338765430 to 366123450, written out from the standard's table.
pub const TEST_CALL: [u8; 22] = [
    120, 120, 36, 61, 23, 45, 0, 108, 33, 87, 65, 43, 0, 118, 126, 126, 126, 126, 126, 126, 126,
    117,
];

pub struct User {
    pub harness: Harness<'static, App>,
    pub home: TempDir,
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

pub fn rate() -> SampleRate {
    SampleRate::new(HZ).unwrap()
}

pub fn call_audio(symbols: &[u8], faults: &Faults) -> Vec<f32> {
    faults
        .render(&Frame::new(Band::Vhf, symbols).unwrap(), rate(), 0.3)
        .unwrap()
}

pub fn calls_in(path: &Path) -> Vec<Heard> {
    Recording::load(path).unwrap().calls(None)
}

/// What a node says: a label keeps its text as its value.
fn said(node: &AccessKitNode) -> Option<String> {
    node.label()
        .or_else(|| node.value().filter(|_| node.role() == Role::Label))
}

impl User {
    /// On a machine with no sound card.
    pub fn at(view: View) -> Self {
        Self::with(view, Hardware::absent(), tempfile::tempdir().unwrap())
    }

    /// With a sound card whose output has been declared.
    pub fn with_card(view: View, rig: &Rig, leads_to: LeadsTo) -> Self {
        let home = tempfile::tempdir().unwrap();
        Settings::update(home.path(), |settings| {
            settings.sound.leads_to.insert(CARD.into(), leads_to);
        })
        .unwrap();
        Self::with(view, rig.hardware(), home)
    }

    fn with(view: View, hardware: Hardware, home: TempDir) -> Self {
        let folder = Some(home.path().to_owned());
        let harness = Harness::builder()
            .with_size([1366.0, 768.0])
            .build_eframe(|creation| {
                App::with_hardware(&creation.egui_ctx, folder, Page::Technician(view), hardware)
            });
        Self { harness, home }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    pub fn texts(&self) -> Vec<String> {
        self.harness
            .query_all_by(|_| true)
            .filter_map(|node| said(&node.accesskit_node()))
            .collect()
    }

    /// Draws frames until something holds. The limit is only there so that a broken test ends.
    #[track_caller]
    pub fn wait<T>(&mut self, what: &str, mut found: impl FnMut(&Self) -> Option<T>) -> T {
        let deadline = Instant::now() + Duration::from_secs(120);
        loop {
            self.harness.step();
            if let Some(found) = found(self) {
                return found;
            }
            assert!(
                Instant::now() < deadline,
                "never saw {what:?} among {:#?}",
                self.texts()
            );
            std::thread::sleep(Duration::from_millis(60));
        }
    }

    /// Waits for a text that holds `part`, and returns the whole of it.
    #[track_caller]
    pub fn sees(&mut self, part: &str) -> String {
        self.wait(part, |user| {
            user.texts().into_iter().find(|text| text.contains(part))
        })
    }

    pub fn shows(&self, part: &str) -> bool {
        self.texts().iter().any(|text| text.contains(part))
    }

    /// The last usable control whose name starts so: a dialog's comes after the page's.
    fn control<'a>(&'a self, name: &'a str) -> Option<Node<'a>> {
        let named = |is_whole: bool| {
            self.harness.query_all_by(move |node| {
                let is_named =
                    |label: String| label == name || (!is_whole && label.starts_with(name));
                node.role() != Role::Label
                    && !node.is_disabled()
                    && node.label().is_some_and(is_named)
            })
        };
        named(true).last().or_else(|| named(false).last())
    }

    #[track_caller]
    fn reach(&mut self, name: &str, action: impl Fn(Node)) {
        self.wait(name, |user| {
            user.control(name).map(|node| node.scroll_to_me())
        });
        self.harness.run_steps(2);
        self.wait(name, |user| user.control(name).map(&action));
        self.harness.run_steps(2);
    }

    #[track_caller]
    pub fn clicks(&mut self, name: &str) {
        self.reach(name, |node| node.click());
    }

    pub fn can_click(&self, name: &str) -> bool {
        self.control(name).is_some()
    }

    #[track_caller]
    pub fn picks(&mut self, list: &str, option: &str) {
        self.clicks(list);
        self.reach(option, |node| node.click_accesskit());
    }

    /// Replaces what a field holds.
    #[track_caller]
    pub fn types(&mut self, field: &str, text: &str) {
        self.reach(field, |node| node.focus());
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.harness.event(egui::Event::Text(text.into()));
        self.harness.run_steps(2);
    }

    pub fn presses(&mut self, key: Key) {
        self.harness.key_press(key);
        self.harness.run_steps(2);
    }

    /// Answers the question of which file.
    #[track_caller]
    pub fn chooses_file(&mut self, name: &str) -> PathBuf {
        let path = self.path(name);
        self.types("File path", path.to_str().unwrap());
        self.clicks("Choose");
        path
    }

    /// Answers the question of where to save, and waits for the file.
    #[track_caller]
    pub fn saves_as(&mut self, name: &str) -> PathBuf {
        let path = self.chooses_file(name);
        self.sees(&format!("Saved {}", path.display()));
        path
    }

    pub fn drops(&mut self, path: PathBuf) {
        self.harness
            .input_mut()
            .dropped_files
            .push(Arc::new(Dropped(path)));
        self.harness.step();
    }

    pub fn drops_recording(&mut self, name: &str, samples: &[f32]) {
        audio::write_wav(&self.path(name), rate(), samples).unwrap();
        self.drops(self.path(name));
    }
}
