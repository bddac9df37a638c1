//! Asks for a file: by the system's dialog where there is one, and always by a typed path.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use eframe::egui::{Context, Id, Key, Ui};

use super::Icon;
use super::button::button;
use super::field::Field;
use super::layout::{dialog, note};
use super::status::notice;
use super::task::Task;
use crate::gui::theme::Status;
use crate::io::files::would_replace;

/// `rfd` reports "no dialog here" as it does "cancelled". Nobody cancels as quickly as this.
const QUICKEST_CANCEL: Duration = Duration::from_millis(1200);

#[derive(Clone, Copy)]
struct SystemDialogs;

/// Only a real window may open the system's dialogs.
pub fn allow_system_dialogs(ctx: &Context) {
    ctx.data_mut(|data| data.insert_temp(Id::NULL, SystemDialogs));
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
}

struct Question {
    title: String,
    /// The name to suggest, if the file is to be saved.
    save_as: Option<String>,
    /// Files that may not be chosen.
    protected: Vec<PathBuf>,
    typed: String,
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
        let dialog = rfd::FileDialog::new().add_filter(extensions.join(", "), extensions);
        self.ask(
            ctx,
            title,
            None,
            &[],
            dialog.add_filter("All files", &["*"]),
        );
    }

    pub fn save(&mut self, ctx: &Context, title: &str, file_name: &str) {
        let kinds = [OpenFile::Recording, OpenFile::Log, OpenFile::Job];
        let dialog = rfd::FileDialog::new().set_file_name(file_name);
        self.ask(ctx, title, Some(file_name), &kinds, dialog);
    }

    /// The open job's file may be chosen for this, and for nothing else.
    pub fn save_job(&mut self, ctx: &Context, title: &str, file_name: &str) {
        let kinds = [OpenFile::Recording, OpenFile::Log];
        let dialog = rfd::FileDialog::new().set_file_name(file_name);
        self.ask(ctx, title, Some(file_name), &kinds, dialog);
    }

    fn ask(
        &mut self,
        ctx: &Context,
        title: &str,
        save_as: Option<&str>,
        protected_kinds: &[OpenFile],
        dialog: rfd::FileDialog,
    ) {
        let protected = protected(ctx, protected_kinds);
        let mut answer = Task::default();
        if let Some(SystemDialogs) = ctx.data(|data| data.get_temp(Id::NULL)) {
            let (dialog, is_saving) = (dialog.set_title(title), save_as.is_some());
            let protected = protected.clone();
            answer.start(ctx, move || {
                ask_the_system(dialog, is_saving).protecting(&protected)
            });
        }
        self.question = Some(Question {
            title: title.into(),
            save_as: save_as.map(Into::into),
            protected,
            typed: String::new(),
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
        note(
            ui,
            "Type or paste a path. A bare name, or one that starts with ~, is in your home folder.",
        );
        let field = Field::new("File path")
            .width(f32::INFINITY)
            .hint(self.save_as.clone().unwrap_or_default());
        let field = field.error(match self.objection {
            Some(Objection::Unusable(reason)) => Some(reason),
            _ => None,
        });
        let response = field.text(ui, &mut self.typed);
        if std::mem::take(&mut self.needs_focus) {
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
        ui.horizontal(|ui| self.buttons(ui, is_entered)).inner
    }

    fn buttons(&mut self, ui: &mut Ui, is_entered: bool) -> Option<Answer> {
        if let Some(Objection::WouldReplace(path)) = &self.objection {
            if button(Icon::Save, "Replace").danger().clicked(ui) {
                return Some(Answer::Chosen(path.clone()));
            }
        } else if button(Icon::Check, "Choose").primary().clicked(ui) || is_entered {
            let (typed, save_as) = (self.typed.clone(), self.save_as.clone());
            let protected = self.protected.clone();
            self.answer.start(ui.ctx(), move || {
                examine(&typed, save_as).protecting(&protected)
            });
        }
        button(Icon::X, "Cancel")
            .clicked(ui)
            .then_some(Answer::Cancelled)
    }
}

fn ask_the_system(dialog: rfd::FileDialog, is_saving: bool) -> Answer {
    let asked = Instant::now();
    match if is_saving {
        dialog.save_file()
    } else {
        dialog.pick_file()
    } {
        Some(path) => Answer::Chosen(path),
        None if asked.elapsed() < QUICKEST_CANCEL => Answer::NoDialog,
        None => Answer::Cancelled,
    }
}

fn examine(typed: &str, save_as: Option<String>) -> Answer {
    let unusable = |reason| Answer::Objection(Objection::Unusable(reason));
    let path = expand(typed, std::env::home_dir().unwrap_or_default());
    let Some(file_name) = save_as else {
        return if path.is_file() {
            Answer::Chosen(path)
        } else {
            unusable("There is no such file. Check the path.")
        };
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

/// Reads a path as file managers and shells copy it.
fn expand(typed: &str, home: PathBuf) -> PathBuf {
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
