//! The list of a folder's files, for a desktop that has no file dialog.

use std::path::{Path, PathBuf};

use eframe::egui::{Button, Label, Response, RichText, Ui, vec2};

use super::Icon;
use super::button::button;
use super::latest::Latest;
use super::layout::{note, scroll_area};
use crate::gui::theme;

const LIST_HEIGHT: f32 = 200.0;
const MOST_ENTRIES: usize = 5000;

#[derive(Clone, PartialEq)]
pub enum Wanted {
    /// With its usual extensions, or with none for any file.
    File(Vec<String>),
    Folder,
    /// With the name to suggest.
    NewFile(String),
}

#[derive(Default)]
pub(super) struct FileBrowser {
    listing: Latest<(String, Wanted), Listing>,
    has_picked: bool,
}

pub(super) enum Pick {
    Path(PathBuf),
    /// A double click on a file.
    Again,
}

struct Listing {
    folder: PathBuf,
    /// Whether each is a file, and its name. Folders come first.
    entries: Vec<(bool, String)>,
    /// The typed name of a file that is to be saved, which goes along to another folder.
    new_name: String,
    problem: Option<String>,
}

impl Wanted {
    pub(super) fn suggestion(&self) -> &str {
        match self {
            Self::NewFile(file_name) => file_name,
            Self::File(_) | Self::Folder => "",
        }
    }

    fn extensions(&self) -> Vec<String> {
        match self {
            Self::File(extensions) => extensions.clone(),
            _ => Vec::from_iter(extension(self.suggestion())),
        }
    }

    /// For the system's dialog. Windows takes a saved file's extension from the first. macOS merges
    /// them and knows no `*`, so there a file of any name can be opened only with none.
    pub fn filters(&self, is_macos: bool) -> Vec<(String, Vec<String>)> {
        let extensions = self.extensions();
        let usual = (!extensions.is_empty()).then(|| (extensions.join(", "), extensions));
        match self {
            Self::File(_) if is_macos => Vec::new(),
            Self::File(_) => usual
                .into_iter()
                .chain([("All files".into(), vec!["*".into()])])
                .collect(),
            Self::Folder | Self::NewFile(_) => Vec::from_iter(usual),
        }
    }
}

fn extension(name: &str) -> Option<String> {
    Some(Path::new(name).extension()?.to_str()?.to_lowercase())
}

impl FileBrowser {
    /// Lists the folder of the typed path. Returns what the user picked.
    pub fn ui(&mut self, ui: &mut Ui, typed: &str, wanted: &Wanted) -> Option<Pick> {
        self.listing
            .follow(ui.ctx(), &(typed.to_owned(), wanted.clone()), list);
        let Some(Listing {
            folder,
            entries,
            new_name,
            problem,
        }) = self.listing.output()
        else {
            ui.add_space(theme::CONTROL_HEIGHT + LIST_HEIGHT + 2.0 * ui.spacing().item_spacing.y);
            return None;
        };
        let mut picked = None;
        ui.horizontal(|ui| {
            let up = button(Icon::FolderUp, "Up one folder").icon_only();
            if up.enabled(folder.parent().is_some()).clicked(ui) {
                picked = folder
                    .parent()
                    .map(|parent| Pick::Path(parent.join(new_name)));
            }
            ui.add(Label::new(folder.display().to_string()).truncate());
        });
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let area = scroll_area(LIST_HEIGHT).id_salt(folder).auto_shrink(false);
            area.show_rows(ui, theme::CONTROL_HEIGHT, entries.len(), |ui, rows| {
                for (is_file, name) in &entries[rows] {
                    let path = if *is_file {
                        folder.join(name)
                    } else {
                        folder.join(name).join(new_name)
                    };
                    let is_picked = *is_file && Path::new(typed) == path;
                    let row = row(ui, *is_file, name, is_picked);
                    if row.double_clicked() && self.has_picked {
                        // After a folder, the second click falls on whatever has taken its place.
                        picked = is_picked.then_some(Pick::Again);
                    } else if row.clicked() {
                        (picked, self.has_picked) = (Some(Pick::Path(path)), true);
                    }
                }
                if entries.is_empty() {
                    let nothing = match wanted {
                        Wanted::Folder => "There is no other folder in this one.",
                        _ => "There is no folder here, and no file of this kind.",
                    };
                    note(ui, problem.as_deref().unwrap_or(nothing));
                }
            });
        });
        picked
    }
}

fn row(ui: &mut Ui, is_file: bool, name: &str, is_picked: bool) -> Response {
    let (icon, kind) = if is_file {
        (Icon::File, "File")
    } else {
        (Icon::Folder, "Folder")
    };
    let icon = RichText::new(icon.unicode()).font(theme::icons(15.0));
    let row = Button::selectable(is_picked, (icon, name))
        .right_text("")
        .truncate();
    let size = vec2(ui.available_width(), theme::CONTROL_HEIGHT);
    ui.add(row.min_size(size))
        .accessible_name(format!("{kind}: {name}"))
}

/// The nearest folder on the typed path that exists.
fn list((typed, wanted): &(String, Wanted)) -> Listing {
    let path = expand(typed, std::env::home_dir().unwrap_or_default());
    let folder = path.ancestors().find(|it| it.is_dir()).unwrap_or(&path);
    let new_name = match (wanted, path.file_name()) {
        (Wanted::NewFile(_), Some(name)) if folder != path => name.to_string_lossy().into(),
        _ => wanted.suggestion().into(),
    };
    let extensions = wanted.extensions();
    let takes_any = matches!(wanted, Wanted::File(_)) && extensions.is_empty();
    let entry = |entry: std::fs::DirEntry| {
        let name = entry
            .file_name()
            .into_string()
            .ok()
            .filter(|it| !it.starts_with('.'))?;
        let is_file = !entry.path().is_dir();
        (!is_file || takes_any || extension(&name).is_some_and(|it| extensions.contains(&it)))
            .then_some((is_file, name))
    };
    let read = folder.read_dir();
    let problem = read
        .as_ref()
        .err()
        .map(|error| format!("This folder can't be listed: {error}"));
    let mut entries: Vec<_> = read
        .into_iter()
        .flatten()
        .map_while(Result::ok)
        .filter_map(entry)
        .take(MOST_ENTRIES)
        .collect();
    entries.sort_by_cached_key(|(is_file, name)| (*is_file, name.to_lowercase()));
    Listing {
        folder: folder.to_owned(),
        entries,
        new_name,
        problem,
    }
}

/// Reads a path as file managers and shells copy it.
pub(super) fn expand(typed: &str, home: PathBuf) -> PathBuf {
    let typed = typed.trim().trim_matches(['"', '\'']);
    let typed = typed.strip_prefix("file://").unwrap_or(typed);
    home.join(
        typed
            .strip_prefix('~')
            .map_or(typed, |rest| rest.trim_start_matches(['/', '\\'])),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_read_as_people_paste_it() {
        for typed in [
            "a b.toml",
            "~/a b.toml",
            " \"/home/me/a b.toml\" ",
            "file:///home/me/a b.toml",
        ] {
            assert_eq!(
                expand(typed, "/home/me".into()),
                PathBuf::from("/home/me/a b.toml")
            );
        }
    }
}
