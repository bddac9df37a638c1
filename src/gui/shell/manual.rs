//! The manual's card. A page opens in the browser, with no network.

use std::error::Error;
use std::path::{Path, PathBuf};

use eframe::egui::{OpenUrl, Ui};

use crate::gui::kit::{self, Icon, Task};
use crate::gui::shared::Shared;
use crate::io::files::write_with_folder;
use crate::report::manual;

const FOLDER: &str = "manual";
/// The pages that users start from, by file. Each page links to all the others.
const GUIDES: [(&str, &str); 4] = [
    ("installer.html", "The installer's guide"),
    ("technician.html", "The technician's guide"),
    ("watch.html", "The harbor watch"),
    ("booth.html", "The booth"),
];

#[derive(Default)]
pub struct Manual {
    unpacking: Task<Result<PathBuf, String>>,
}

impl Manual {
    pub fn card(&mut self, ui: &mut Ui, shared: &mut Shared) {
        match self.unpacking.poll() {
            Some(Ok(page)) => {
                ui.ctx().open_url(OpenUrl::new_tab(page.display()));
                shared.alerts.info(format!("Opening {}", page.display()));
            }
            Some(Err(error)) => shared.alerts.error(error),
            None => {}
        }
        kit::card(ui, "The manual", |ui| {
            kit::note(
                ui,
                "All of it is built in. It opens in your browser, with no network.",
            );
            ui.horizontal_wrapped(|ui| {
                for (file, title) in GUIDES {
                    let button = kit::button(Icon::BookOpen, title);
                    let why_not = shared
                        .home
                        .is_none()
                        .then_some("There is no folder to put it in.");
                    if button.blocked(why_not).clicked(ui)
                        && let Some(folder) = shared.home.as_ref().map(|home| home.join(FOLDER))
                    {
                        let unpack = move || unpack(&folder, file).map_err(kit::sentence);
                        self.unpacking.start(ui.ctx(), unpack);
                    }
                }
            });
        });
    }
}

/// Returns the path of `page`. It is written each time, so it is always this version's.
fn unpack(folder: &Path, page: &str) -> Result<PathBuf, Box<dyn Error>> {
    for (file, bytes) in manual::files()? {
        write_with_folder(&folder.join(file), &bytes)?;
    }
    Ok(std::path::absolute(folder.join(page))?)
}
