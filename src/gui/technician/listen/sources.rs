//! Where the log's calls come from: the input, a recording, or audio made here.

use std::path::PathBuf;

use eframe::egui::{Context, Ui};

use super::beacon_id::BeaconId;
use super::meter::Meter;
use crate::gui::kit::{self, FileChooser, Icon, Task};
use crate::gui::shared::Shared;
use crate::gui::technician::file_dialogs::FileDialogs;
use crate::gui::technician::handoff::Named;
use crate::gui::technician::{examples, player};
use crate::gui::theme::Status;
use crate::service::message_log::{Recorder, Source};
use crate::service::sound::{Opened, Origin, Sound, SoundCommand, SoundEvent, Ticket};

#[derive(Default)]
pub struct Sources {
    meter: Meter,
    beacon_id: BeaconId,
    opening: Option<Reading>,
    /// How much of `opening` has been read.
    fraction: f32,
    decoding: Option<Reading>,
    example: Task<Named>,
    recording_chooser: FileChooser,
}

struct Reading {
    ticket: Ticket,
    source: Source,
}

impl Sources {
    pub fn open(&mut self, path: PathBuf, sound: &Sound) {
        let source = Source {
            name: kit::file_name(&path),
            recorder: Recorder::Unknown,
        };
        let ticket = sound.open(path);
        (self.opening, self.fraction) = (Some(Reading { ticket, source }), 0.0);
    }

    pub fn decode(&mut self, Named { source, clip }: Named, sound: &Sound) {
        let ticket = sound.decode(clip);
        self.decoding = Some(Reading { ticket, source });
    }

    /// `None` if another view asked for the call.
    pub fn source(&self, origin: Origin, sound: &Sound) -> Option<Source> {
        let Origin::Ticket(ticket) = origin else {
            return Some(Source::input(sound));
        };
        let mut readings = self.opening.iter().chain(&self.decoding);
        readings
            .find(|reading| reading.ticket == ticket)
            .map(|reading| reading.source.clone())
    }

    pub fn logic(&mut self, sound: &Sound) {
        if let Some(example) = self.example.poll() {
            self.decode(example, sound);
        }
    }

    /// Returns a recording that has been read to its end.
    pub fn on_sound<'a>(
        &mut self,
        event: &'a SoundEvent,
        shared: &mut Shared,
    ) -> Option<&'a Opened> {
        match event {
            SoundEvent::Samples(clip) => self.meter.push(clip.rate, &clip.samples),
            SoundEvent::InputLoss { .. } => self.meter = Meter::default(),
            SoundEvent::Opening { ticket, fraction } => {
                self.opening.as_ref().filter(|it| it.ticket == *ticket)?;
                self.fraction = *fraction;
            }
            SoundEvent::Decoded { ticket, calls } => {
                self.decoding.take_if(|reading| reading.ticket == *ticket)?;
                if calls.is_empty() {
                    shared.alerts.warning("No call can be read in that audio.");
                }
            }
            SoundEvent::NotDecoded { ticket } => {
                self.decoding.take_if(|reading| reading.ticket == *ticket);
            }
            SoundEvent::Opened { ticket, result } => {
                let Reading { source, .. } =
                    self.opening.take_if(|reading| reading.ticket == *ticket)?;
                let opened = result
                    .as_ref()
                    .inspect_err(|error| shared.alerts.error(error))
                    .ok()?;
                announce(&source.name, opened, shared);
                return Some(opened);
            }
            _ => {}
        }
        None
    }

    pub fn ui(&mut self, ui: &mut Ui, sound: &Sound, dialogs: &mut FileDialogs) {
        let status = sound.status();
        listen_button(ui, sound);
        self.record_button(ui, sound);
        dialogs.open_button(ui);
        self.beacon_id.ui(ui);
        let is_reading = self.example.is_running() || self.decoding.is_some();
        let example =
            kit::button(Icon::Sparkles, "Load example calls").primary_if(status.input.is_none());
        if !status.is_listening && example.enabled(!is_reading).clicked(ui) {
            self.example.start(ui.ctx(), examples::traffic);
        }
        self.opening_ui(ui, sound);
        if status.hears_calls() {
            self.meter.ui(ui);
        } else if status.outage().is_some() {
            kit::badge(ui, Status::Bad, "Input lost");
        } else if status.is_listening {
            kit::badge(ui, Status::Idle, "Opening the input");
        } else if let Some(why) = &status.input_error {
            kit::badge(ui, Status::Idle, "No sound input").on_hover_text(kit::sentence(why));
        }
    }

    /// The progress of a recording that is being read.
    fn opening_ui(&mut self, ui: &mut Ui, sound: &Sound) {
        if let Some(reading) = &self.opening {
            ui.add(player::progress(self.fraction))
                .accessible_name(format!("Reading {}", reading.source.name));
            if kit::button(Icon::X, "Stop reading").quiet().clicked(ui) {
                sound.send(SoundCommand::CancelOpen);
                self.opening = None;
            }
        }
    }

    fn record_button(&mut self, ui: &mut Ui, sound: &Sound) {
        let status = sound.status();
        if let Some(path) = &status.recording {
            let stop = kit::stop_button("Stop recording").hint(path.display());
            if stop.clicked(ui) {
                sound.send(SoundCommand::Record(None));
            }
        } else if kit::button(Icon::CircleDot, "Record")
            .blocked(no_input(sound))
            .clicked(ui)
        {
            let file_name = jiff::Timestamp::now()
                .strftime("ch70-%Y%m%d-%H%M%S.wav")
                .to_string();
            self.recording_chooser
                .save(ui.ctx(), "Record the input to", &file_name);
        }
    }

    pub fn dialogs(&mut self, ctx: &Context, sound: &Sound) {
        if let Some(path) = self.recording_chooser.ui(ctx) {
            sound.send(SoundCommand::Listen(true));
            sound.send(SoundCommand::Record(Some(path)));
        }
    }
}

/// Why there is nothing to listen to, if there isn't.
pub fn no_input(sound: &Sound) -> Option<String> {
    let status = sound.status();
    let why = status
        .input_error
        .as_deref()
        .unwrap_or("there is no sound input");
    status.input.is_none().then(|| kit::sentence(why))
}

/// For a view that needs the samples from the first on, and not only from its next frame.
pub fn listen_for_samples(sound: &Sound) {
    sound.send(SoundCommand::StreamSamples(true));
    sound.send(SoundCommand::Listen(true));
}

pub fn listen_button(ui: &mut Ui, sound: &Sound) {
    let is_listening = sound.status().is_listening;
    let button = if is_listening {
        kit::button(Icon::MicOff, "Stop listening")
    } else {
        kit::button(Icon::Mic, "Start listening")
            .primary()
            .blocked(no_input(sound))
    };
    if button.clicked(ui) {
        sound.send(SoundCommand::Listen(!is_listening));
    }
}

/// Says what a recording held.
fn announce(name: &str, opened: &Opened, shared: &mut Shared) {
    let calls = match opened.noun {
        Some(noun) => crate::install::count(opened.call_count, noun),
        None => "no calls".into(),
    };
    let found = format!("Read {name}: {calls} in {}.", kit::duration(opened.seconds));
    let mut warnings: Vec<String> = opened.warning.iter().map(kit::sentence).collect();
    warnings.extend(opened.unread.first().map(ToString::to_string));
    if opened.unread.len() > 1 {
        warnings.push("More follow, which ch70 decode lists.".into());
    }
    if warnings.is_empty() {
        shared.alerts.info(found);
    } else {
        shared
            .alerts
            .warning(format!("{found} {}", warnings.join(" ")));
    }
}
