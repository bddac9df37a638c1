//! The marina: a folder of jobs as a list of boats, each with its state.

mod import;

use std::path::{Path, PathBuf};

use eframe::egui::{Context, Label, OpenUrl, RichText, Ui};
use jiff::civil::DateTime;

use super::job::{Document, Replacement};
use crate::gui::kit::{self, Field, FileChooser, Icon, Latest, Task};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::theme::{self, Status};
use crate::install::{Detail, Job, Marina, Stage, count, moment};
use crate::service::papers::save_roster;
use import::Importer;

/// Each column's heading and width. A narrow window shows the first few.
const COLUMNS: [(&str, f32); 7] = [
    ("", 84.0),
    ("Slip", 70.0),
    ("Boat", 170.0),
    ("State", 130.0),
    ("Last verified", 290.0),
    ("MMSI", 90.0),
    ("Owner", 190.0),
];
const MAX_WARNINGS_HEIGHT: f32 = 110.0;

#[derive(Default)]
pub struct MarinaPage {
    chooser: FileChooser,
    listing: Latest<Reading, Result<Listing, String>>,
    readings: u64,
    last_frame: u64,
    search: String,
    importer: Importer,
    roster: Task<Result<PathBuf, String>>,
}

#[derive(Clone, PartialEq)]
struct Reading {
    folder: PathBuf,
    home: Option<PathBuf>,
    /// It changes whenever the folder is to be read again.
    number: u64,
}

struct Listing {
    folder: PathBuf,
    rows: Vec<Row>,
    warnings: Vec<String>,
}

struct Row {
    path: PathBuf,
    stage: Stage,
    verified_at: Option<DateTime>,
    /// By column, after the button's.
    cells: [String; 6],
}

impl Row {
    fn new(path: &Path, job: &Job) -> Self {
        let verified = (job.verified()).map(|it| {
            let answer = it.answer();
            let why = answer.details().next().map(|why| format!(": {why}"));
            let (headline, at) = (kit::sentence(it.headline()), moment(it.at));
            format!("{headline}, {at}{}", why.unwrap_or_default())
        });
        let stage = job.stage();
        Self {
            path: path.to_owned(),
            stage,
            verified_at: job.verified().map(|it| it.at),
            cells: [
                job.detail(Detail::Berth).into(),
                job.title(),
                stage.title().into(),
                verified.unwrap_or_default(),
                job.mmsi.clone(),
                job.detail(Detail::Owner).into(),
            ],
        }
    }
}

fn list(Reading { folder, home, .. }: &Reading) -> Result<Listing, String> {
    let marina = Marina::read_with_backups(folder, home.as_deref()).map_err(kit::sentence)?;
    Ok(Listing {
        folder: folder.clone(),
        rows: Vec::from_iter(marina.boats.iter().map(|it| Row::new(&it.path, &it.job))),
        warnings: marina.warnings(),
    })
}

impl MarinaPage {
    pub fn logic(&mut self, ctx: &Context, shared: &mut Shared) {
        match self.roster.poll() {
            Some(Ok(path)) => {
                shared.alerts.good(format!("Saved {}", path.display()));
                ctx.open_url(OpenUrl::new_tab(path.display()));
            }
            Some(Err(error)) => shared.alerts.error(error),
            None => {}
        }
        self.readings += u64::from(self.importer.logic(shared));
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &mut Shared, document: &mut Document) {
        if let Some(folder) = self.chooser.ui(ui.ctx()) {
            shared.settings.marina_folder = Some(folder);
            self.readings += 1;
        }
        let Some(folder) = shared.settings.marina_folder.clone() else {
            return self.welcome(ui);
        };
        let frame = ui.ctx().cumulative_frame_nr();
        let is_entered = std::mem::replace(&mut self.last_frame, frame) + 1 < frame;
        self.readings += u64::from(is_entered);
        let wanted = Reading {
            folder: folder.clone(),
            home: shared.home.clone(),
            number: self.readings + document.saves(),
        };
        self.listing.follow(ui.ctx(), &wanted, list);
        self.importer.dialogs(ui.ctx(), shared, &folder);
        kit::card(ui, "", |ui| self.actions(ui, shared, &folder));
        match self.listing.output() {
            Some(Ok(listing)) if listing.folder == folder => {
                let open = document.path().map(|path| Row::new(path, &shared.job));
                if let Some(row) = boats(ui, listing, &mut self.search, open.as_ref()) {
                    document.replace(ui.ctx(), shared, Replacement::File(row.path.clone()));
                    let is_new = row.stage == Stage::NotStarted;
                    shared.go_to(if is_new { Page::Vessel } else { Page::Connect });
                }
            }
            Some(Err(error)) => _ = kit::notice(ui, Status::Bad, error),
            _ => _ = kit::status_line(ui, Status::Idle, "Reading the folder…"),
        }
    }

    fn welcome(&mut self, ui: &mut Ui) {
        kit::card(ui, "", |ui| {
            let what_next = "Keep each boat's job in one folder. It becomes this list, the office's roster, and the harbor watch's names.";
            kit::empty_state(ui, Page::Marina.icon(), "No marina yet", what_next);
            ui.vertical_centered(|ui| self.folder_button(ui, true));
            ui.add_space(8.0);
        });
    }

    fn folder_button(&mut self, ui: &mut Ui, is_next: bool) {
        let button = kit::button(Icon::FolderOpen, "Choose the folder").primary_if(is_next);
        if button.clicked(ui) {
            self.chooser.folder(ui.ctx(), "Choose the marina's folder");
        }
    }

    fn actions(&mut self, ui: &mut Ui, shared: &Shared, folder: &Path) {
        ui.horizontal_wrapped(|ui| {
            self.folder_button(ui, false);
            self.importer.button(ui);
            let roster = kit::button(Icon::Printer, "Print the roster");
            if roster.enabled(!self.roster.is_running()).clicked(ui) {
                let (folder, company) = (folder.to_owned(), shared.settings.company.clone());
                let home = shared.home.clone();
                let save =
                    move || save_roster(&folder, home.as_deref(), &company).map_err(kit::sentence);
                self.roster.start(ui.ctx(), save);
            }
            let again = kit::tool_button(Icon::RefreshCw, "Read the folder again");
            self.readings += u64::from(again.clicked(ui));
            ui.add(Label::new(RichText::new(folder.display().to_string()).weak()).truncate());
        });
    }
}

/// Returns the boat that is to be opened.
fn boats<'a>(
    ui: &mut Ui,
    listing: &'a Listing,
    search: &mut String,
    open: Option<&'a Row>,
) -> Option<&'a Row> {
    // The open job may know better than its file, as when its unit has just been disarmed.
    let freshest = |row: &'a Row| {
        let is_fresher = |it: &&Row| it.path == row.path && it.verified_at >= row.verified_at;
        open.filter(is_fresher).unwrap_or(row)
    };
    let all: Vec<&Row> = listing.rows.iter().map(freshest).collect();
    if !listing.warnings.is_empty() {
        let scroll = kit::scroll_area(MAX_WARNINGS_HEIGHT).id_salt("warnings");
        scroll.show(ui, |ui| {
            kit::notice(ui, Status::Warning, listing.warnings.join("\n"))
        });
    }
    let done = all.iter().filter(|it| it.stage == Stage::Commissioned);
    let title = format!(
        "{}, {} commissioned",
        count(listing.rows.len(), "boat"),
        done.count()
    );
    let wanted = search.trim().to_lowercase();
    let is_found = |row: &&Row| {
        row.cells
            .iter()
            .any(|it| it.to_lowercase().contains(&wanted))
    };
    let rows: Vec<&Row> = all.into_iter().filter(is_found).collect();
    let find = |ui: &mut Ui| {
        let field = Field::new("Find a boat").unlabelled().width(240.0);
        field
            .hint("Name, slip, MMSI or owner")
            .checked_text(ui, search);
    };
    kit::card_with(ui, &title, find, |ui| {
        if listing.rows.is_empty() {
            let what_next = "Import the marina's list, or press Next boat and save its job here.";
            kit::empty_state(ui, Icon::Sailboat, "No boats yet", what_next);
            return None;
        }
        table(ui, &rows, open.map(|it| &*it.path))
    })
}

fn table<'a>(ui: &mut Ui, rows: &[&'a Row], open: Option<&Path>) -> Option<&'a Row> {
    let (mut room, gap) = (ui.available_width(), ui.spacing().item_spacing.x);
    let fits = COLUMNS.iter().take_while(|(_, width)| {
        room -= width + gap;
        room >= 0.0
    });
    let columns = &COLUMNS[..fits.count().max(3)];
    let field = |&(title, width): &(&str, f32)| Field::new(title).width(width);
    kit::top_aligned(ui, |ui| {
        columns.iter().for_each(|it| field(it).show(ui, |_| ()))
    });
    let mut chosen = None;
    let scroll = kit::scroll_area((ui.available_height() - 2.5 * theme::GAP).max(200.0));
    let scroll = scroll.auto_shrink([false, true]);
    scroll.show_rows(ui, theme::CONTROL_HEIGHT, rows.len(), |ui, range| {
        for &row in &rows[range] {
            kit::top_aligned(ui, |ui| {
                for (index, column) in columns.iter().enumerate() {
                    let is_open = open == Some(&row.path);
                    let show =
                        |ui: &mut Ui| ui.horizontal(|ui| cell(ui, row, index, is_open)).inner;
                    if field(column).unlabelled().show(ui, show) {
                        chosen = Some(row);
                    }
                }
            });
        }
    });
    chosen
}

/// Returns whether it was pressed.
fn cell(ui: &mut Ui, row: &Row, column: usize, is_open: bool) -> bool {
    let status = match row.stage {
        Stage::NotStarted => Status::Idle,
        Stage::Incomplete => Status::Warning,
        Stage::Practice => Status::Info,
        Stage::Commissioned => Status::Good,
    };
    let [_, boat, state, ..] = &row.cells;
    match column {
        0 => {
            let button = kit::button(Icon::FolderOpen, "Open").selected(is_open);
            return button.named(format!("Open {boat}")).clicked(ui);
        }
        3 => kit::badge(ui, status, state).accessible_name(format!("{boat}: {state}")),
        _ => ui.add(Label::new(&row.cells[column - 1]).truncate()),
    };
    false
}
