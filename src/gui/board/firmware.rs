//! The page that flashes a board.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{Context, Label, ProgressBar, Ui, ViewportCommand};

use super::notice::firmware_notice;
use crate::gui::installer::Link;
use crate::gui::kit::{self, Field, FileChooser, Icon, Task};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::theme::{self, Status};
use crate::io::flash::{DRIVER_REMEDY, Image, ImageError};
use crate::io::serial::OPENING_PULSE_WARNING;
use crate::service::flash::{Cable, FlashError, Flashed, Progress, flash, packaged_image};
use crate::service::unit::{Target, UnitCommand};
use crate::service::{BackgroundJob, Stop};
use crate::unit::protocol::FIRMWARE_VERSION;

type Opened = Result<(PathBuf, Arc<Image>), ImageError>;

#[derive(Default)]
pub struct FirmwarePage {
    /// `None` for the firmware that came with ch70.
    chosen_file: Option<PathBuf>,
    chooser: FileChooser,
    opening: Task<Opened>,
    image: Option<Opened>,
    is_by_adapter: bool,
    port: String,
    job: Option<BackgroundJob<Result<Flashed, FlashError>, Progress>>,
    outcome: Option<Result<Flashed, FlashError>>,
}

impl FirmwarePage {
    /// The file is read again, since it may have been rebuilt or downloaded meanwhile.
    pub fn enter(&mut self, ctx: &Context, shared: &Shared, link: &Link) {
        link.refresh_ports();
        if self.job.is_some() {
            return;
        }
        self.open(ctx, shared);
        // An adapter that reaches the unit reaches its loader too.
        if let Some(Target::Port(port)) = link.state.connection.target() {
            self.port.clone_from(port);
        }
    }

    /// Call this every frame, whichever page shows.
    pub fn logic(&mut self, ctx: &Context, shared: &mut Shared) {
        if self.job.is_some() && ctx.input(|input| input.viewport().close_requested()) {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            shared.alerts.warning(
                "A board is being flashed, and closing would leave it out of service. Wait, or stop it on the Firmware page.",
            );
        }
        self.image = self.opening.poll().or(self.image.take());
        let Some(job) = self.job.take_if(|job| !job.is_running()) else {
            return;
        };
        self.outcome = job.join();
        match &self.outcome {
            _ if shared.page() == Page::Firmware => {}
            Some(Ok(_)) => shared.alerts.good("The board is flashed and read back."),
            Some(Err(error)) => shared.alerts.error(error),
            None => {}
        }
    }

    fn open(&mut self, ctx: &Context, shared: &Shared) {
        let (file, home) = (self.chosen_file.clone(), shared.home.clone());
        // A success must not be taken for the next board's, or the next file's.
        self.outcome.take_if(|outcome| outcome.is_ok());
        self.image = None;
        self.opening.start(ctx, move || {
            let path = file.map_or_else(|| packaged_image(home.as_deref()), Ok)?;
            Image::open(&path).map(|image| (path, Arc::new(image)))
        });
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &mut Shared, link: &Link) {
        kit::columns(ui, &[1.0, 1.0], |ui, column| {
            if column == 0 {
                ui.add_enabled_ui(self.job.is_none(), |ui| {
                    kit::card(ui, "Which firmware", |ui| self.image_card(ui, shared));
                    kit::card(ui, "Which cable", |ui| self.cable_card(ui, link));
                });
            } else {
                kit::card(ui, "Put the board in its ROM loader", |ui| {
                    loader_card(ui, shared, link)
                });
                kit::card(ui, "Flash it", |ui| self.flash_card(ui, shared, link));
            }
        });
        if let Some(path) = self.chooser.ui(ui.ctx()) {
            self.chosen_file = Some(path);
            self.open(ui.ctx(), shared);
        }
    }

    fn image_card(&mut self, ui: &mut Ui, shared: &Shared) {
        match &self.image {
            None => drop(kit::status_line(ui, Status::Idle, "Reading the file…")),
            Some(Err(error @ ImageError::NotInstalled { .. })) => {
                kit::notice(ui, Status::Warning, kit::sentence(error));
            }
            Some(Err(error)) => drop(kit::notice(ui, Status::Bad, kit::sentence(error))),
            Some(Ok((path, image))) => {
                let what = match self.chosen_file {
                    None => format!("{FIRMWARE_VERSION}, which came with ch70"),
                    Some(_) => "A file that you chose".to_owned(),
                };
                let kib = image.size_bytes().div_ceil(1024);
                let size = format!("{kib} KiB, clear of the unit's memory");
                let file = kit::file_name(path);
                kit::facts(ui, [("Firmware", what), ("File", file), ("Size", size)]);
            }
        }
        ui.horizontal_wrapped(|ui| {
            if kit::button(Icon::FolderOpen, "Choose a firmware file").clicked(ui) {
                self.chooser.open(ui.ctx(), "Firmware", &["hex", "elf"]);
            }
            if self.chosen_file.is_some() && kit::button(Icon::Undo2, "Use ch70's own").clicked(ui)
            {
                self.chosen_file = None;
                self.open(ui.ctx(), shared);
            }
        });
    }

    fn cable_card(&mut self, ui: &mut Ui, link: &Link) {
        let cables = [(false, "The board's USB-C"), (true, "A serial adapter")];
        kit::segmented(ui, &mut self.is_by_adapter, cables);
        if !self.is_by_adapter {
            kit::note(
                ui,
                "Use a data cable. Turn the board's 12 V supply off first: some boards have no diode between it and USB.",
            );
            if let Some(remedy) = DRIVER_REMEDY {
                kit::note(ui, format!("{remedy}."));
            }
            return;
        }
        kit::note(
            ui,
            "A 3.3 V adapter: its RX to PA9, its TX to PA10, and ground. Keep the board's USB-C off the computer, or the loader listens there instead.",
        );
        let ports = link.state.ports.iter();
        let mut options = Vec::from_iter(
            ports.map(|it| (it.name.clone(), format!("{} · {}", it.name, it.description))),
        );
        let is_listed = options.iter().any(|(name, _)| *name == self.port);
        let typed = if is_listed { "" } else { &self.port };
        options.push((typed.to_owned(), "Another port…".to_owned()));
        kit::row(ui, |ui| {
            let width = ui.available_width() - kit::ICON_BUTTON_WIDTH;
            let field = Field::new("Adapter").unlabelled().width(width);
            field.choice(ui, &mut self.port, options);
            let again = kit::button(Icon::RefreshCw, "Look for ports again");
            if again.icon_only().clicked(ui) {
                link.refresh_ports();
            }
        });
        let field = Field::new("Port").width(f32::INFINITY);
        (field.hint("Such as COM3 or /dev/ttyUSB0")).text(ui, &mut self.port);
        kit::note(ui, OPENING_PULSE_WARNING);
    }

    fn cable(&self) -> Cable {
        match self.is_by_adapter {
            true => Cable::Serial(self.port.trim().to_owned()),
            false => Cable::Usb,
        }
    }

    fn flash_card(&mut self, ui: &mut Ui, shared: &mut Shared, link: &Link) {
        kit::note(
            ui,
            "The unit keeps its job, call counts and log. If the cable comes out, flash again. So far this has been tried on models of the chip, and on no real board.",
        );
        if let Some(job) = &self.job {
            let Progress { stage, fraction } = job.progress();
            kit::status_line(ui, Status::Idle, format!("Now {stage}…"));
            let bar = ProgressBar::new(fraction).fill(theme::tokens(ui.ctx()).accent);
            let bar = ui.add(bar.desired_height(8.0));
            bar.accessible_name("Flashing");
            if kit::stop_button("Stop flashing").clicked(ui) {
                job.stop();
            }
            return;
        }
        self.flash_button(ui, link);
        match &self.outcome {
            None => {}
            Some(Err(error)) => drop(kit::notice(ui, Status::Bad, kit::sentence(error))),
            Some(Ok(Flashed { is_started })) => {
                kit::notice(ui, Status::Good, "Flashed, and every byte read back.");
                if !is_started {
                    kit::status_line(ui, Status::Info, "Tap NRST to start it.");
                }
                next_steps(ui, shared);
            }
        }
    }

    fn flash_button(&mut self, ui: &mut Ui, link: &Link) {
        let (cable, image) = (self.cable(), self.image.iter().flatten().next());
        let why_not = match image {
            None => Some("There is no firmware to flash yet."),
            _ if cable == Cable::Serial(String::new()) => Some("Choose the adapter's port first."),
            _ if link.is_real() => Some("Disconnect from the unit first."),
            _ => None,
        };
        let is_done = matches!(self.outcome, Some(Ok(_)));
        let button = kit::button(Icon::Zap, "Flash the board").primary_if(!is_done);
        if button.blocked(why_not).clicked(ui)
            && let Some((_, image)) = image
        {
            let (image, supervisor) = (Arc::clone(image), kit::supervisor(ui.ctx()));
            self.outcome = None;
            self.job = Some(BackgroundJob::with_progress(
                "flashing",
                &supervisor,
                Stop::default(),
                move |job| flash(&cable, &image, &job.stop, |now| job.report(|it| *it = now)),
            ));
        }
        if let Some(why_not) = why_not {
            kit::status_line(ui, Status::Idle, why_not);
        }
    }
}

fn loader_card(ui: &mut Ui, shared: &mut Shared, link: &Link) {
    if let Some(unit) = link.unit().filter(|_| link.is_real()) {
        let firmware = format!("{} has firmware {}.", unit.name(), unit.hello.firmware);
        kit::status_line(ui, Status::Info, firmware);
        firmware_notice(ui, shared, &unit.hello);
    }
    // The loader takes its speed from the first byte that it hears, and a poll would spoil that.
    if link.is_real() {
        kit::note(ui, "ch70 must stop talking to the unit before you begin.");
        let button = kit::button(Icon::Unplug, "Disconnect from the unit").primary();
        if button.clicked(ui) {
            link.send(UnitCommand::Disconnect);
        }
    }
    let moves = [
        "Hold the BOOT0 button down.",
        "Tap the NRST button.",
        "Let go of BOOT0. The unit watches nothing until it is flashed or reset.",
    ];
    for (number, text) in (1..).zip(moves) {
        kit::top_aligned(ui, |ui| {
            kit::numeral(ui, number, !link.is_real());
            ui.add(Label::new(text).wrap());
        });
    }
}

fn next_steps(ui: &mut Ui, shared: &mut Shared) {
    ui.horizontal_wrapped(|ui| {
        for (page, text) in [
            (Page::Connect, "Connect, and check that it is armed"),
            (Page::BringUp, "Bring up a new board"),
        ] {
            if kit::button(page.icon(), text).clicked(ui) {
                shared.go_to(page);
            }
        }
    });
}
