//! Runs the job through supposed trips, busy spells and power cuts, on the unit's own logic.

mod spell;

use eframe::egui::{DragValue, Ui};

use super::steps::detour;
use crate::gui::kit::{self, Field, Icon, Latest};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::gui::timeline::Timeline;
use crate::install::{Job, UnitHistory, what_if};
use crate::signals::dsc::Mmsi;
use crate::unit::logic::{Config, Input};
use spell::{Spell, Trouble};

const MAX_SPELLS: usize = 24;
const MAX_TIME_S: f64 = 86_400.0;
const STARTING_S: f64 = 10.0;
/// Between the second call and the third, where a cut changes something and hides nothing.
const POWER_CUT_S: f64 = 300.0;

#[derive(Default)]
pub struct WhatIf {
    /// `None` until the page is first seen, when it starts with one trip.
    spells: Option<Vec<Spell>>,
    answer: Latest<(Config, Vec<Spell>), Result<UnitHistory, String>>,
    cursor_s: Option<f64>,
}

impl WhatIf {
    pub fn ui(&mut self, ui: &mut Ui, shared: &mut Shared) {
        let Some(config) = timing_of(&shared.job) else {
            return detour(
                ui,
                shared,
                Page::Sensors,
                "The sensors aren't ready",
                "Add at least one, and correct any that is marked.",
            );
        };
        let inputs: Vec<Input> = config.inputs().map(|(input, _)| input).collect();
        let mut spells = self
            .spells
            .take()
            .unwrap_or_else(|| vec![new_spell(Trouble::Trip(inputs[0]), None)]);
        spells.retain(
            |spell| !matches!(spell.trouble, Trouble::Trip(input) if !inputs.contains(&input)),
        );
        kit::card(ui, "The unit would do this", |ui| {
            self.timeline(ui, &config)
        });
        let mut added = None;
        let (next_trip, is_full) = (untripped(&inputs, &spells), spells.len() >= MAX_SPELLS);
        kit::card_with(
            ui,
            "Suppose",
            |ui| added = add_buttons(ui, next_trip, is_full),
            |ui| list(ui, &config, &mut spells),
        );
        spells.extend(added.map(|trouble| new_spell(trouble, self.cursor_s)));
        if self
            .answer
            .follow(ui.ctx(), &(config, spells.clone()), simulate)
        {
            ui.ctx().request_repaint();
        }
        self.spells = Some(spells);
    }

    fn timeline(&mut self, ui: &mut Ui, config: &Config) {
        match self.answer.output() {
            Some(Ok(history)) if history.spans.is_empty() => {
                kit::empty_state(ui, Icon::ChartGantt, "Nothing happens", "Add a trip below.");
            }
            Some(Ok(history)) => Timeline::new(history, config)
                .scale(if kit::is_narrow(ui) { 1.0 } else { 1.25 })
                .show_with_readout(ui, &mut self.cursor_s),
            Some(Err(error)) => _ = kit::notice(ui, Status::Bad, error),
            None => _ = ui.weak("Working it out…"),
        }
    }
}

fn simulate((config, spells): &(Config, Vec<Spell>)) -> Result<UnitHistory, String> {
    what_if(config, &spell::scenario(spells)).map_err(kit::sentence)
}

/// The identities don't bear on timing, so a job without them can be tried too.
fn timing_of(job: &Job) -> Option<Config> {
    let mut timing = Job::default();
    (timing.mmsi, timing.call_to) = (Mmsi::DEMO_OWN.to_string(), Mmsi::DEMO_RECIPIENT.to_string());
    (timing.sensors, timing.rearm_s) = (job.sensors.clone(), job.rearm_s);
    timing.config().ok()
}

fn untripped(inputs: &[Input], spells: &[Spell]) -> Input {
    let is_free = |&input: &Input| spells.iter().all(|it| it.trouble != Trouble::Trip(input));
    inputs.iter().copied().find(is_free).unwrap_or(inputs[0])
}

fn new_spell(trouble: Trouble, cursor_s: Option<f64>) -> Spell {
    let (usual_start_s, length_s) = match trouble {
        Trouble::Trip(_) => (STARTING_S, None),
        Trouble::Busy => (STARTING_S, Some(40.0)),
        Trouble::PowerCut => (POWER_CUT_S, Some(120.0)),
    };
    Spell {
        trouble,
        from_s: cursor_s.unwrap_or(usual_start_s).round().min(MAX_TIME_S),
        length_s,
    }
}

fn add_buttons(ui: &mut Ui, input: Input, is_full: bool) -> Option<Trouble> {
    let mut added = None;
    for (trouble, icon, text) in [
        (Trouble::Trip(input), Icon::Hand, "Add a trip"),
        (Trouble::Busy, Icon::Radio, "Add a busy channel"),
        (Trouble::PowerCut, Icon::ZapOff, "Add a power cut"),
    ] {
        if kit::button(icon, text)
            .blocked(is_full.then_some("The list is full. Remove one first."))
            .clicked(ui)
        {
            added = Some(trouble);
        }
    }
    kit::note(ui, "Each starts where you last clicked the timeline.");
    added
}

fn list(ui: &mut Ui, config: &Config, spells: &mut Vec<Spell>) {
    let mut number = 0;
    spells.retain_mut(|spell| {
        number += 1;
        ui.push_id(number, |ui| {
            kit::row(ui, |ui| spell_fields(ui, config, spell, number))
        })
        .inner
    });
}

/// Returns whether the spell is to stay.
fn spell_fields(ui: &mut Ui, config: &Config, spell: &mut Spell, number: usize) -> bool {
    let field = |what: &str, width| {
        Field::new(format!("Event {number} {what}"))
            .unlabelled()
            .width(width)
    };
    let trips = config.inputs().map(|(input, sensor)| {
        (
            Trouble::Trip(input),
            format!("{} trips", kit::sensor_title(input, &sensor.name)),
        )
    });
    let others = [
        (Trouble::Busy, "The channel is busy".to_owned()),
        (Trouble::PowerCut, "The power is cut".to_owned()),
    ];
    field("kind", 230.0).choice(ui, &mut spell.trouble, trips.chain(others));
    time(ui, field("start", 100.0), "at ", &mut spell.from_s);
    let mut has_end = spell.length_s.is_some();
    if field("ending", 110.0).choice(
        ui,
        &mut has_end,
        [(false, "for good"), (true, "for a time")],
    ) {
        spell.length_s = has_end.then_some(60.0);
    }
    if let Some(length_s) = &mut spell.length_s {
        time(ui, field("length", 100.0), "of ", length_s);
    }
    !kit::tool_button(Icon::Trash2, format!("Remove event {number}")).clicked(ui)
}

fn time(ui: &mut Ui, field: Field, prefix: &str, seconds: &mut f64) {
    let value = DragValue::new(seconds)
        .range(0.0..=MAX_TIME_S)
        .max_decimals(0)
        .prefix(prefix);
    let value = value
        .custom_formatter(|seconds, _| kit::clock(seconds))
        .custom_parser(kit::parse_clock);
    field
        .drag(ui, value)
        .on_hover_text("Minutes and seconds. Drag, or click and type.");
}
