//! Asks for a file: by the system's dialog where there is one, and always by a list and a typed path.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use eframe::egui::{Context, Id, Key, Ui};

use super::Icon;
use super::button::button;
use super::field::Field;
use super::file_browser::{FileBrowser, Pick, Wanted, expand};
use super::layout::{dialog, note};
use super::status::notice;
use super::task::Task;
use crate::gui::theme::Status;
use crate::io::files::would_replace;

/// `rfd` reports "no dialog here" as it does "cancelled". Nobody cancels as quickly as this.
const QUICKEST_CANCEL: Duration = Duration::from_millis(1200);

/// What each of the system's dialogs starts from.
#[derive(Clone)]
struct SystemDialogs(rfd::FileDialog);

/// Only a real window may open the system's dialogs.
pub fn allow_system_dialogs(window: &eframe::CreationContext) {
    let dialog = rfd::FileDialog::new();
    // On Windows a dialog with no owner can fall behind the window.
    let dialog = if cfg!(windows) {
        dialog.set_parent(window)
    } else {
        dialog
    };
    window
        .egui_ctx
        .data_mut(|data| data.insert_temp(Id::NULL, SystemDialogs(dialog)));
}

/// The kinds of file that the window has open, one of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OpenFile {
    Recording,
    Log,
    Job,
}

/// Says which file of a kind is open, so that nothing else is saved over it.
pub fn refuse_overwrite(ctx: &Context, kind: OpenFile, path: Option<&Path>) {
    ctx.data_mut(|data| data.insert_temp(Id::unique(kind), path.map(Path::to_owned)));
}

fn protected(ctx: &Context, kinds: &[OpenFile]) -> Vec<PathBuf> {
    let path = |kind| ctx.data(|data| data.get_temp::<Option<PathBuf>>(Id::unique(kind)));
    kinds.iter().filter_map(path).flatten().collect()
}

#[derive(Default)]
pub struct FileChooser {
    question: Option<Question>,
    /// Where the next question starts.
    pub start_in: Option<PathBuf>,
}

struct Question {
    title: String,
    wanted: Wanted,
    /// Files that may not be chosen.
    protected: Vec<PathBuf>,
    typed: String,
    browser: FileBrowser,
    needs_focus: bool,
    objection: Option<Objection>,
    answer: Task<Answer>,
}

enum Answer {
    Chosen(PathBuf),
    Cancelled,
    NoDialog,
    Objection(Objection),
}

impl Answer {
    fn protecting(self, protected: &[PathBuf]) -> Self {
        match &self {
            Self::Chosen(path) | Self::Objection(Objection::WouldReplace(path))
                if protected.iter().any(|open| would_replace(path, open)) =>
            {
                Self::Objection(Objection::Unusable(
                    "That file is open here, and would be lost. Give another name.",
                ))
            }
            _ => self,
        }
    }
}

enum Objection {
    Unusable(&'static str),
    WouldReplace(PathBuf),
}

impl FileChooser {
    pub fn open(&mut self, ctx: &Context, title: &str, extensions: &[&str]) {
        let extensions = extensions.iter().map(ToString::to_string).collect();
        self.ask(ctx, title, Wanted::File(extensions), &[]);
    }

    /// A typed folder is made if only its last part is missing.
    pub fn folder(&mut self, ctx: &Context, title: &str) {
        self.ask(ctx, title, Wanted::Folder, &[]);
    }

    pub fn save(&mut self, ctx: &Context, title: &str, file_name: &str) {
        let kinds = [OpenFile::Recording, OpenFile::Log, OpenFile::Job];
        self.ask(ctx, title, Wanted::NewFile(file_name.into()), &kinds);
    }

    /// The open job's file may be chosen for this, and for nothing else.
    pub fn save_job(&mut self, ctx: &Context, title: &str, file_name: &str) {
        let kinds = [OpenFile::Recording, OpenFile::Log];
        self.ask(ctx, title, Wanted::NewFile(file_name.into()), &kinds);
    }

    fn ask(&mut self, ctx: &Context, title: &str, wanted: Wanted, protected_kinds: &[OpenFile]) {
        let mut typed = String::new();
        if let Some(folder) = &self.start_in {
            typed = folder.join(wanted.suggestion()).display().to_string();
        }
        let protected = protected(ctx, protected_kinds);
        let mut answer = Task::default();
        if let Some(SystemDialogs(mut dialog)) = ctx.data(|data| data.get_temp(Id::NULL)) {
            if let Some(folder) = &self.start_in {
                dialog = dialog.set_directory(folder);
            }
            let (dialog, wanted) = (dialog.set_title(title), wanted.clone());
            let protected = protected.clone();
            answer.start(ctx, move || {
                ask_the_system(dialog, &wanted).protecting(&protected)
            });
        }
        self.question = Some(Question {
            title: title.into(),
            wanted,
            protected,
            typed,
            browser: FileBrowser::default(),
            needs_focus: true,
            objection: None,
            answer,
        });
    }

    pub fn is_open(&self) -> bool {
        self.question.is_some()
    }

    /// Call this every frame. It gives the chosen path, once.
    pub fn ui(&mut self, ctx: &Context) -> Option<PathBuf> {
        let question = self.question.as_mut()?;
        let mut answer = question.answer.poll();
        let title = question.title.clone();
        if dialog(ctx, &title, |ui| answer = question.ui(ui).or(answer.take())) {
            answer = Some(Answer::Cancelled);
        }
        match answer? {
            Answer::Chosen(path) => return self.question.take().map(|_| path),
            Answer::Cancelled => self.question = None,
            Answer::Objection(objection) => question.objection = Some(objection),
            Answer::NoDialog => {}
        }
        ctx.request_repaint();
        None
    }
}

impl Question {
    fn ui(&mut self, ui: &mut Ui) -> Option<Answer> {
        let pick = self.browser.ui(ui, &self.typed, &self.wanted);
        if let Some(Pick::Path(path)) = &pick {
            (self.typed, self.objection) = (path.display().to_string(), None);
        }
        let how = match self.wanted {
            Wanted::Folder => "To make a folder, add its name to the path.",
            _ => "A bare name, or one that starts with ~, is in your home folder.",
        };
        note(
            ui,
            format!("Pick from the list, or type or paste a path. {how}"),
        );
        let field = Field::new("File path")
            .width(f32::INFINITY)
            .hint(self.wanted.suggestion());
        let field = field.error(match self.objection {
            Some(Objection::Unusable(reason)) => Some(reason),
            _ => None,
        });
        let response = field.text(ui, &mut self.typed);
        if self.needs_focus {
            // The click that opened the dialog takes the focus away again.
            self.needs_focus =
                ui.is_sizing_pass() || ui.input(|input| input.pointer.any_released());
            response.request_focus();
        }
        if response.changed() {
            self.objection = None;
        }
        if let Some(Objection::WouldReplace(path)) = &self.objection {
            notice(
                ui,
                Status::Warning,
                format!("{} already exists.", path.display()),
            );
        }
        let is_entered = response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let is_entered = is_entered || matches!(pick, Some(Pick::Again));
        ui.horizontal(|ui| self.buttons(ui, is_entered)).inner
    }

    fn buttons(&mut self, ui: &mut Ui, is_entered: bool) -> Option<Answer> {
        if let Some(Objection::WouldReplace(path)) = &self.objection {
            if button(Icon::Save, "Replace").danger().clicked(ui) {
                return Some(Answer::Chosen(path.clone()));
            }
        } else if button(Icon::Check, "Choose").primary().clicked(ui) || is_entered {
            let (typed, wanted) = (self.typed.clone(), self.wanted.clone());
            let protected = self.protected.clone();
            self.answer.start(ui.ctx(), move || {
                examine(
                    expand(&typed, std::env::home_dir().unwrap_or_default()),
                    wanted,
                )
                .protecting(&protected)
            });
        }
        button(Icon::X, "Cancel")
            .clicked(ui)
            .then_some(Answer::Cancelled)
    }
}

fn ask_the_system(mut dialog: rfd::FileDialog, wanted: &Wanted) -> Answer {
    for (name, extensions) in wanted.filters(cfg!(target_os = "macos")) {
        dialog = dialog.add_filter(name, &extensions);
    }
    let asked = Instant::now();
    let chosen = match wanted {
        Wanted::File(_) => dialog.pick_file(),
        Wanted::Folder => dialog.pick_folder(),
        Wanted::NewFile(name) => dialog.set_file_name(name).save_file(),
    };
    match chosen {
        // Linux's dialogs add no extension, and have asked about replacing only the name without it.
        Some(path) if path.extension().is_none() => examine(path, wanted.clone()),
        Some(path) => Answer::Chosen(path),
        None if asked.elapsed() < QUICKEST_CANCEL => Answer::NoDialog,
        None => Answer::Cancelled,
    }
}

fn examine(path: PathBuf, wanted: Wanted) -> Answer {
    let unusable = |reason| Answer::Objection(Objection::Unusable(reason));
    let file_name = match wanted {
        Wanted::NewFile(file_name) => file_name,
        Wanted::File(_) if path.is_file() => return Answer::Chosen(path),
        Wanted::File(_) if path.is_dir() => {
            return unusable("That is a folder. Pick a file in it.");
        }
        Wanted::File(_) => return unusable("There is no such file. Check the path."),
        Wanted::Folder if path.is_dir() || std::fs::create_dir(&path).is_ok() => {
            return Answer::Chosen(path);
        }
        Wanted::Folder => return unusable("That is no folder, and can't be made. Check the path."),
    };
    let path = match (path.extension(), Path::new(&file_name).extension()) {
        _ if path.is_dir() => path.join(&file_name),
        (None, Some(usual)) => path.with_extension(usual),
        _ => path,
    };
    if path.exists() {
        Answer::Objection(Objection::WouldReplace(path))
    } else if path.parent().is_some_and(|folder| folder.is_dir()) {
        Answer::Chosen(path)
    } else {
        unusable("There is no such folder. Check the path.")
    }
}
