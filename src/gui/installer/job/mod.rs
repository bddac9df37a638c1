//! The job as a document: its file, its undo history and its draft.

mod new_job;
mod queue;
mod toolbar;

use std::path::{Path, PathBuf};

use eframe::egui::util::undoer::Undoer;
use eframe::egui::{Context, ViewportCommand};

use crate::gui::kit::{self, FileChooser, Icon};
use crate::gui::page::{Page, Workspace};
use crate::gui::shared::Shared;
use crate::install::{InstallError, Job, JobDraft, Results};
use crate::io::files::FileError;
use crate::service::Autosave;
use queue::Queue;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JobAction {
    New,
    Open,
    Save,
    SaveAs,
    Undo,
    Redo,
}

/// What is to take the job's place.
pub enum Replacement {
    Job(Box<Job>),
    File(PathBuf),
}

enum Outcome {
    Opened(Result<Job, InstallError>),
    /// With the [`Document::generation`] of the job that was saved.
    Saved(Result<Job, FileError>, u32),
}

#[derive(Default)]
pub struct Document {
    path: Option<PathBuf>,
    /// The job as it was last opened or saved. `None` for a recovered draft.
    unchanged: Option<Job>,
    /// The draft as it was recovered, which may be typed over like any job.
    recovered: Option<Job>,
    history: Undoer<Job>,
    drafts: Autosave<Option<JobDraft>>,
    is_choosing_template: bool,
    /// It waits for the user to say what becomes of unsaved changes.
    pending: Option<Replacement>,
    is_saving_first: bool,
    open_chooser: FileChooser,
    save_chooser: FileChooser,
    file_work: Queue<(PathBuf, Outcome)>,
    /// How often the job has been replaced. A late save must not lend its file to the next job.
    generation: u32,
    saves: u64,
    /// It was last saved under a new name.
    is_copy: bool,
    /// The results and the file of the boat that the job has been typed over.
    set_aside: Option<(Results, Option<PathBuf>)>,
    window_title: String,
}

impl Document {
    /// Takes up the draft if there is one, or else the last job, or else the one that `shared` starts with.
    pub fn resume(shared: &mut Shared) -> Self {
        let mut document = Self {
            unchanged: Some(shared.job.clone()),
            drafts: Autosave::new(shared.home.clone(), None),
            ..Self::default()
        };
        match shared.home.as_deref().map(JobDraft::load) {
            Some(Ok(Some(mut draft))) => {
                shared
                    .alerts
                    .info("The job that you had not saved is back, just as you left it.");
                // The quick start would invite a trial on somebody's boat.
                if shared.page() == Page::QuickStart && !draft.job.has_demo_identity() {
                    shared.go_to(Page::Vessel);
                }
                document.drafts.found(&Some(draft.clone()));
                catching_up(shared, draft.path.as_deref())(&mut draft.job);
                document.recovered = Some(draft.job.clone());
                (shared.job, document.path, document.unchanged) = (draft.job, draft.path, None);
            }
            Some(Err(error)) => shared
                .alerts
                .warning(format!("Your unsaved job can't be recovered: {error}")),
            Some(Ok(None)) | None => document.reopen(shared),
        }
        document
    }

    /// An installer who left off in a boat's steps must not find the example there.
    fn reopen(&mut self, shared: &mut Shared) {
        let is_at_work = shared.page().workspace() == Some(Workspace::Install);
        let Some(path) = shared.settings.recent_jobs.first().filter(|_| is_at_work) else {
            return;
        };
        match (path.clone(), Job::open(path)) {
            (path, Ok(mut job)) => {
                catching_up(shared, Some(&path))(&mut job);
                self.adopt(shared, job, Some(path));
            }
            (_, Err(error)) => {
                (shared.alerts).warning(format!("Your last job can't be opened: {error}"))
            }
        }
    }

    pub fn logic(&mut self, ctx: &Context, shared: &mut Shared) {
        if let Some((path, outcome)) = self.file_work.poll(ctx) {
            self.conclude(ctx, shared, path, outcome);
        }
        kit::refuse_overwrite(ctx, kit::OpenFile::Job, self.path.as_deref());
        self.follow_change_of_boat(shared);
        self.name_window(ctx, shared);
        self.history.feed_state(ctx.time(), &as_typed(&shared.job));
        let draft = self.draft(&shared.job);
        shared.alerts.autosave(ctx, &mut self.drafts, &draft);
    }

    fn name_window(&mut self, ctx: &Context, shared: &Shared) {
        let title = match shared.page().shows_job() {
            true => format!("{} – ch70", shared.job.title()),
            false => "ch70".to_owned(),
        };
        if title != self.window_title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.window_title = title;
        }
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn generation(&self) -> u32 {
        self.generation
    }

    /// How many saves have ended well.
    pub fn saves(&self) -> u64 {
        self.saves
    }

    /// Whether a file is being chosen, opened or saved.
    pub fn is_busy(&self) -> bool {
        self.save_chooser.is_open() || self.file_work.is_running()
    }

    /// Leaves the draft up to date as the window closes.
    pub fn finish(&mut self, shared: &Shared) -> Result<(), String> {
        for (path, outcome) in self.file_work.finish() {
            if let Outcome::Saved(Ok(saved), generation) = outcome
                && generation == self.generation
            {
                (self.path, self.unchanged) = (Some(path), Some(saved));
            }
        }
        let draft = self.draft(&shared.job);
        self.drafts.finish(&draft)
    }

    /// What the virtual unit shows of the untouched example is nobody's work.
    fn is_changed(&self, job: &Job) -> bool {
        let is_example = || self.path.is_none() && as_typed(job) == Job::demo();
        self.unchanged.as_ref() != Some(job) && !is_example()
    }

    fn draft(&self, job: &Job) -> Option<JobDraft> {
        self.is_changed(job).then(|| JobDraft {
            job: job.clone(),
            path: self.path.clone(),
        })
    }

    pub fn act(&mut self, ctx: &Context, shared: &mut Shared, action: JobAction) {
        let marina = &shared.settings.marina_folder;
        self.open_chooser.start_in.clone_from(marina);
        self.save_chooser.start_in.clone_from(marina);
        let typed = as_typed(&shared.job);
        match (action, self.path.clone()) {
            (JobAction::New, _) => self.is_choosing_template = true,
            (JobAction::Open, _) => self.open_chooser.open(ctx, "Open a job", &["toml"]),
            (JobAction::Save, Some(path)) => self.save(ctx, shared, path),
            (JobAction::Save | JobAction::SaveAs, _) => {
                let name = shared.job.file_stem() + ".toml";
                self.save_chooser.save_job(ctx, "Save the job", &name);
            }
            (JobAction::Undo, _) => restore(self.history.undo(&typed), shared),
            (JobAction::Redo, _) => restore(self.history.redo(&typed), shared),
        }
    }

    /// Asks first if there are unsaved changes.
    pub fn replace(&mut self, ctx: &Context, shared: &mut Shared, replacement: Replacement) {
        if self.is_changed(&shared.job) {
            (self.pending, self.is_saving_first) = (Some(replacement), false);
        } else {
            self.replace_now(ctx, shared, replacement);
        }
    }

    fn replace_now(&mut self, ctx: &Context, shared: &mut Shared, replacement: Replacement) {
        match replacement {
            Replacement::Job(job) => self.adopt(shared, *job, None),
            Replacement::File(path) => {
                let catch_up = catching_up(shared, Some(&path));
                self.start(ctx, shared, move || {
                    let mut opened = Job::open(&path);
                    opened.iter_mut().for_each(catch_up);
                    (path, Outcome::Opened(opened))
                });
            }
        }
    }

    fn adopt(&mut self, shared: &mut Shared, job: Job, path: Option<PathBuf>) {
        (self.path, self.unchanged) = (path, Some(job.clone()));
        self.generation = self.generation.wrapping_add(1);
        self.history = Undoer::default();
        self.history.add_undo(&as_typed(&job));
        (self.is_copy, self.set_aside) = (false, None);
        shared.job = job;
    }

    fn save(&mut self, ctx: &Context, shared: &mut Shared, path: PathBuf) {
        let (job, generation) = (shared.job.clone(), self.generation);
        self.start(ctx, shared, move || {
            let saved = job.save(&path).map(|()| job);
            (path, Outcome::Saved(saved, generation))
        });
    }

    fn start(
        &mut self,
        ctx: &Context,
        shared: &mut Shared,
        work: impl FnOnce() -> (PathBuf, Outcome) + Send + 'static,
    ) {
        if !self.file_work.push(ctx, work) {
            shared.alerts.error("That was not done: the disk is still busy with earlier saves. Try again when they are over.");
        }
    }

    fn conclude(&mut self, ctx: &Context, shared: &mut Shared, path: PathBuf, outcome: Outcome) {
        match outcome {
            Outcome::Opened(Ok(job)) => {
                shared.settings.remember_job(&path);
                self.adopt(shared, job, Some(path));
            }
            Outcome::Saved(Ok(job), generation) => {
                shared.settings.remember_job(&path);
                if !job.has_demo_identity() {
                    shared.settings.last_job = job.legacy();
                }
                self.saves += 1;
                shared.alerts.good(format!("Saved {}", path.display()));
                if generation != self.generation {
                    return;
                }
                self.is_copy = self.path.as_ref().is_some_and(|own| *own != path);
                (self.path, self.unchanged, self.set_aside) = (Some(path), Some(job), None);
                let is_safe = self.is_saving_first && !self.is_changed(&shared.job);
                if let Some(replacement) = self.pending.take_if(|_| is_safe) {
                    self.replace_now(ctx, shared, replacement);
                }
            }
            Outcome::Opened(Err(error)) => shared.alerts.error(error),
            Outcome::Saved(Err(error), _) => shared.alerts.error(error),
        }
    }

    /// Call this every frame, on whatever page.
    pub fn dialogs(&mut self, ctx: &Context, shared: &mut Shared) {
        if let Some(path) = self.open_chooser.ui(ctx) {
            self.replace(ctx, shared, Replacement::File(path));
        }
        if let Some(path) = self.save_chooser.ui(ctx) {
            self.save(ctx, shared, path);
        }
        if self.is_choosing_template {
            self.choose_template(ctx, shared);
        }
        if self.pending.is_some() && !self.is_busy() {
            self.ask_about_changes(ctx, shared);
        }
    }

    fn ask_about_changes(&mut self, ctx: &Context, shared: &mut Shared) {
        let is_dismissed = kit::dialog(ctx, "Save this job first?", |ui| {
            ui.label("It has changes or test results that are in no file yet.");
            ui.horizontal_wrapped(|ui| {
                if kit::button(Icon::Save, "Save first").primary().clicked(ui) {
                    self.is_saving_first = true;
                    self.act(ctx, shared, JobAction::Save);
                }
                if kit::button(Icon::Trash2, "Discard the changes").clicked(ui)
                    && let Some(replacement) = self.pending.take()
                {
                    self.replace_now(ctx, shared, replacement);
                }
                if kit::button(Icon::X, "Cancel").clicked(ui) {
                    ui.close();
                }
            });
        });
        if is_dismissed {
            self.pending = None;
        }
    }
}

/// A job's file doesn't know that its unit has gone to another boat, but its neighbors may.
fn catching_up(shared: &Shared, path: Option<&Path>) -> impl Fn(&mut Job) + Send + use<> {
    let beside = path.and_then(Path::parent).map(PathBuf::from);
    let mut folders = Vec::from_iter(
        beside
            .into_iter()
            .chain(shared.settings.marina_folder.clone()),
    );
    folders.dedup();
    let home = shared.home.clone();
    move |job| job.catch_up(&folders, home.as_deref())
}

/// Undo is for what was typed. It must not bring back a state that the unit has left.
fn as_typed(job: &Job) -> Job {
    let mut typed = job.clone();
    typed.results = Results::default();
    typed
}

fn restore(typed: Option<&Job>, shared: &mut Shared) {
    if let Some(typed) = typed {
        let replaced = std::mem::replace(&mut shared.job, typed.clone());
        shared.job.results = replaced.results;
    }
}
