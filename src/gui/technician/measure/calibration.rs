//! Calibrating a sound card's clock, by a typed figure or from a reference tone.

use std::ops::RangeInclusive;

use eframe::egui::{Context, Ui};

use crate::check::SoundCardClock;
use crate::dsp::Clip;
use crate::gui::kit::{self, Field, FileChooser, Icon, Task};
use crate::gui::shared::Shared;
use crate::gui::technician::listen::{listen_for_samples, no_input};
use crate::gui::technician::player;
use crate::gui::theme::Status;
use crate::io::audio;
use crate::io::settings::ClockCalibration;
use crate::service::message_log::Recorder;
use crate::service::reference_tone::{Found, Reference};
use crate::service::sound::SoundEvent;

const LISTEN_S: f64 = 20.0;
const REFERENCE_HZ: RangeInclusive<f64> = 300.0..=3600.0;
const ERROR_PPM: RangeInclusive<f64> = -10_000.0..=10_000.0;
const UNCERTAINTY_PPM: RangeInclusive<f64> = 0.0..=10_000.0;

/// The dialog. It calibrates one card.
pub struct Calibration {
    pub card: String,
    ppm: f64,
    uncertainty_ppm: f64,
    reference: Reference,
    /// The blocks heard so far, while it listens to the reference.
    heard: Option<Vec<Clip>>,
    chooser: FileChooser,
    task: Task<Found>,
    outcome: Option<Found>,
}

pub fn card_name(card: &str, shared: &Shared) -> String {
    let status = shared.sound.status();
    status
        .inputs
        .iter()
        .find(|input| input.id == card)
        .map_or(card, |input| &input.name)
        .to_owned()
}

impl Calibration {
    pub fn new(card: String, shared: &Shared) -> Self {
        let kept = shared.settings.clocks.get(&card);
        Self {
            ppm: kept.map_or(0.0, |kept| kept.ppm),
            uncertainty_ppm: kept.map_or(SoundCardClock::UNCALIBRATED.uncertainty_ppm(), |kept| {
                kept.uncertainty_ppm
            }),
            card,
            reference: Reference {
                hz: 1000.0,
                uncertainty_ppm: 1.0,
            },
            heard: None,
            chooser: FileChooser::default(),
            task: Task::default(),
            outcome: None,
        }
    }

    pub fn wants_samples(&self) -> bool {
        self.heard.is_some()
    }

    fn is_busy(&self) -> bool {
        self.heard.is_some() || self.task.is_running()
    }

    pub fn on_sound(&mut self, event: &SoundEvent) {
        let Some(heard) = &mut self.heard else { return };
        match event {
            SoundEvent::Samples(block) if seconds(heard) < LISTEN_S => heard.push(block.clone()),
            // A slip would be taken for the clock's error.
            SoundEvent::InputLoss { .. } | SoundEvent::SamplesLost if !heard.is_empty() => {
                let why =
                    "samples of the tone were lost, so it gives no figure; listen to it again";
                (self.heard, self.outcome) = (None, Some(Err(why.into())));
            }
            _ => {}
        }
    }

    /// Returns whether the dialog stays open.
    pub fn ui(&mut self, ctx: &Context, shared: &mut Shared) -> bool {
        self.update(ctx);
        let mut is_open = true;
        let is_dismissed = kit::dialog(ctx, "Calibrate the clock", |ui| {
            ui.label(format!(
                "Of: {}. A clock that runs fast has a positive error.",
                card_name(&self.card, shared)
            ));
            kit::row(ui, |ui| {
                field("Clock error").number(ui, &mut self.ppm, ERROR_PPM, " ppm");
                field("Uncertainty").number(ui, &mut self.uncertainty_ppm, UNCERTAINTY_PPM, " ppm");
            });
            ui.separator();
            self.reference_ui(ui, shared);
            ui.separator();
            ui.horizontal_wrapped(|ui| is_open = !self.closing_buttons(ui, shared));
        });
        if let Some(path) = self.chooser.ui(ctx) {
            let reference = self.reference;
            self.task.start(ctx, move || reference.find_in_file(path));
        }
        is_open && !is_dismissed
    }

    fn update(&mut self, ctx: &Context) {
        if let Some(heard) = self.heard.take_if(|heard| seconds(heard) >= LISTEN_S) {
            let reference = self.reference;
            self.task.start(ctx, move || reference.find(&heard));
        }
        if let Some(outcome) = self.task.poll() {
            if let Ok((clock, _)) = outcome {
                (self.ppm, self.uncertainty_ppm) = (clock.ppm(), clock.uncertainty_ppm());
            }
            self.outcome = Some(outcome);
        }
    }

    fn reference_ui(&mut self, ui: &mut Ui, shared: &Shared) {
        kit::note(
            ui,
            "Type those figures, or have them measured from a tone of known frequency, such as that of a generator locked to GPS.",
        );
        kit::row(ui, |ui| {
            let tone = &mut self.reference;
            field("Reference tone").number(ui, &mut tone.hz, REFERENCE_HZ, " Hz");
            field("Its accuracy").number(ui, &mut tone.uncertainty_ppm, UNCERTAINTY_PPM, " ppm");
        });
        let is_busy = self.is_busy();
        ui.horizontal_wrapped(|ui| {
            let is_input = Recorder::input(&shared.sound) == Recorder::Card(self.card.clone());
            let blocked = no_input(&shared.sound)
                .or((!is_input).then(|| "This is not the chosen sound input.".into()));
            if kit::button(Icon::Mic, format!("Listen to it for {LISTEN_S} s"))
                .enabled(!is_busy)
                .blocked(blocked)
                .clicked(ui)
            {
                listen_for_samples(&shared.sound);
                self.heard = Some(Vec::new());
            }
            if kit::button(Icon::FolderOpen, "Use a recording of it")
                .enabled(!is_busy)
                .clicked(ui)
            {
                self.chooser.open(
                    ui.ctx(),
                    "A recording of the reference tone",
                    &audio::EXTENSIONS,
                );
            }
        });
        match (&self.heard, &self.outcome) {
            (Some(heard), _) => ui
                .add(player::progress((seconds(heard) / LISTEN_S) as f32))
                .accessible_name("Listening"),
            _ if is_busy => ui.weak("Measuring the tone…"),
            (_, Some(Ok((clock, Some(warning))))) => kit::status_line(
                ui,
                Status::Warning,
                format!("Measured: {clock}. {}", kit::sentence(warning)),
            ),
            (_, Some(Ok((clock, None)))) => {
                kit::status_line(ui, Status::Good, format!("Measured: {clock}."))
            }
            (_, Some(Err(error))) => kit::status_line(ui, Status::Bad, kit::sentence(error)),
            (None, None) => return,
        };
    }

    /// Returns whether one was pressed.
    fn closing_buttons(&self, ui: &mut Ui, shared: &mut Shared) -> bool {
        let is_unchanged =
            SoundCardClock::new(self.ppm, self.uncertainty_ppm) == Ok(SoundCardClock::UNCALIBRATED);
        let blocked = match self.is_busy() {
            true => Some("The tone is still being measured."),
            false => is_unchanged.then_some("Type the figures, or measure them, first."),
        };
        if kit::button(Icon::Check, "Keep, with today's date")
            .primary()
            .blocked(blocked)
            .clicked(ui)
        {
            let kept = ClockCalibration {
                ppm: self.ppm,
                uncertainty_ppm: self.uncertainty_ppm,
                date: jiff::ZonedDateTime::now().date(),
            };
            shared.settings.clocks.insert(self.card.clone(), kept);
            let news = format!(
                "Kept as the calibration of {}.",
                card_name(&self.card, shared)
            );
            shared.alerts.good(news);
            return true;
        }
        let clocks = &mut shared.settings.clocks;
        if clocks.contains_key(&self.card) && kit::button(Icon::Trash2, "Forget it").clicked(ui) {
            clocks.remove(&self.card);
            return true;
        }
        kit::button(Icon::X, "Close").clicked(ui)
    }
}

fn seconds(blocks: &[Clip]) -> f64 {
    blocks.iter().map(Clip::seconds).sum()
}

fn field(label: &str) -> Field {
    Field::new(label).width(140.0)
}
