//! Choosing the output and the input.

use eframe::egui::{Response, Slider, Ui};

use crate::dsp::Clip;
use crate::dsp::rate::SampleRate;
use crate::gate::{Destination, Play};
use crate::gui::kit::{self, Field, Icon};
use crate::gui::theme::Status;
use crate::io::settings::LeadsTo;
use crate::io::sound::Card;
use crate::service::sound::{LEVEL_RANGE_DB, Sound, SoundCommand, SoundStatus, Ticket};
use crate::signals::dsc::{Mmsi, Modulation, alarm, modulate};

pub(super) const LEADS_TO: [(LeadsTo, Icon, &str); 2] = [
    (
        LeadsTo::Speaker,
        Icon::Speaker,
        "A speaker or signal generator",
    ),
    (LeadsTo::Radio, Icon::RadioTower, "A radio"),
];

const REFRESH_WIDTH: f32 = 48.0;

pub(super) fn output(
    ui: &mut Ui,
    sound: &Sound,
    status: &SoundStatus,
    sample: &mut Option<Ticket>,
) {
    kit::card(ui, "Output", |ui| {
        let (cards, current) = (&status.outputs, &status.settings.output);
        if let Some(chosen) = choose(ui, sound, "Play through", cards, current) {
            sound.send(SoundCommand::ChooseOutput(chosen));
        }
        if let Some(why) = &status.output_error {
            kit::notice(ui, Status::Warning, kit::sentence(why));
        }
        level_field(ui, sound);
        if status.output.is_some() {
            destination(ui, sound, status.destination);
        }
        if status.destination == Some(Destination::Speaker)
            && kit::button(Icon::Play, "Play a sample call")
                .enabled(status.playing.is_none())
                .clicked(ui)
        {
            *sample = Some(sound.play(sample_call()));
        }
    });
}

/// For setting the level by ear.
fn sample_call() -> Play {
    let frame = alarm::frame(Mmsi::DEMO_RECIPIENT, Mmsi::DEMO_OWN);
    let rate = SampleRate::DEFAULT;
    let samples = modulate(frame.bits(), Modulation::nominal(frame.band), rate);
    Play::new(Clip::new(rate, samples))
}

fn destination(ui: &mut Ui, sound: &Sound, destination: Option<Destination>) {
    let mut leads_to = destination.map(|destination| match destination {
        Destination::Speaker => LeadsTo::Speaker,
        Destination::DummyLoad | Destination::Antenna => LeadsTo::Radio,
    });
    let options = LEADS_TO.map(|(option, _, text)| (Some(option), text));
    let field = Field::new("This output leads to").width(f32::INFINITY).note(match destination {
        None => "Nothing plays until you say. An interface with VOX keys a radio on sound alone.",
        Some(Destination::Speaker) => "It may carry anything, and never keys. ch70 warns before distress calls, alarm signals and SOS.",
        Some(Destination::DummyLoad) => {
            "On a dummy load it may carry individual calls other than distress and urgency, with or without \
             faults, and up to 60 s of a calibration or alarm signal."
        }
        Some(Destination::Antenna) => "On an antenna it may carry only undamaged individual routine and test calls, on a free channel.",
    });
    if field.show(ui, |ui| kit::segmented(ui, &mut leads_to, options))
        && let Some(leads_to) = leads_to
    {
        sound.send(SoundCommand::Declare(leads_to));
    }
}

pub(super) fn input(ui: &mut Ui, sound: &Sound, status: &SoundStatus) {
    kit::card(ui, "Input", |ui| {
        let (cards, current) = (&status.inputs, &status.settings.input);
        if let Some(chosen) = choose(ui, sound, "Listen to", cards, current) {
            sound.send(SoundCommand::ChooseInput(chosen));
        }
        if let Some(why) = &status.input_error {
            kit::notice(ui, Status::Warning, kit::sentence(why));
        }
        let mut is_listening = status.is_listening;
        if ui.checkbox(&mut is_listening, "Listen for calls").changed() {
            sound.send(SoundCommand::Listen(is_listening));
        }
        kit::note(
            ui,
            "Wire a receiver's audio here to decode its calls, and to tell when the channel is free. For an SDR, open RF under Test, and press Use as the input.",
        );
    });
}

fn choose(
    ui: &mut Ui,
    sound: &Sound,
    label: &str,
    cards: &[Card],
    current: &Option<String>,
) -> Option<Option<String>> {
    let mut options = vec![(None, "None chosen: use the default".to_owned())];
    options.extend(
        cards
            .iter()
            .map(|it| (Some(it.id.clone()), it.name.clone())),
    );
    let refresh = || sound.send(SoundCommand::Refresh);
    choose_device(ui, label, "sound cards", options, current.clone(), refresh)
}

/// A list of devices, with a button to look again. Gives the new choice, if one was made.
/// A device that is unplugged stays chosen.
pub(super) fn choose_device(
    ui: &mut Ui,
    label: &str,
    kind: &str,
    options: Vec<(Option<String>, String)>,
    mut chosen: Option<String>,
    refresh: impl FnOnce(),
) -> Option<Option<String>> {
    let missing = format!("{} (not plugged in)", chosen.as_deref().unwrap_or_default());
    kit::row(ui, |ui| {
        let field = Field::new(label).width(ui.available_width() - REFRESH_WIDTH);
        let has_changed = field.hint(missing).choice(ui, &mut chosen, options);
        let button = kit::button(Icon::RefreshCw, format!("Look for {kind} again")).icon_only();
        let cell = Field::new("").width(REFRESH_WIDTH - 10.0);
        if cell.show(ui, |ui| button.clicked(ui)) {
            refresh();
        }
        has_changed.then_some(chosen)
    })
}

pub fn level_field(ui: &mut Ui, sound: &Sound) -> Response {
    let mut db = sound.status().settings.level_db;
    let slider = Slider::new(&mut db, LEVEL_RANGE_DB)
        .step_by(1.0)
        .fixed_decimals(0);
    let response = Field::new("Level, in dB")
        .width(240.0)
        .show(ui, |ui| ui.add(slider));
    if response.changed() {
        sound.send(SoundCommand::SetLevel { db });
    }
    response
}
