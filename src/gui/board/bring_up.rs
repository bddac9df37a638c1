//! The bring-up checklist: the steps on the left, and the chosen one on the right.

use eframe::egui::{Align, Layout, Ui, vec2};

use super::step_cards::{StepCard, title};
use super::tuning::TuningForm;
use crate::gui::installer::Link;
use crate::gui::kit::{self, Icon};
use crate::gui::shared::Shared;
use crate::gui::theme::{self, Status};
use crate::install::{BoardFacts, BringUp, BringUpStep, Proof};
use crate::unit::logic::Kind;

const STEPS: [BringUpStep; 10] = BringUpStep::ALL;

#[derive(Default)]
pub struct BringUpPage {
    list: BringUp,
    /// Its place in [`STEPS`].
    shown: usize,
    tuning: TuningForm,
}

fn facts(link: &Link) -> Option<BoardFacts<'_>> {
    link.unit().map(|unit| BoardFacts {
        hello: &unit.hello,
        status: &unit.status,
        config: unit.config.as_ref(),
        telemetry: unit.telemetry.as_ref(),
    })
}

impl BringUpPage {
    /// Call this every frame, whichever page shows.
    pub fn logic(&mut self, link: &Link) {
        if let Some(board) = facts(link) {
            self.list.observe(&board);
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &mut Shared, link: &mut Link) {
        let board = facts(link);
        let proofs = STEPS.map(|it| self.list.proof(it, board.as_ref(), &shared.job));
        if board.is_some_and(|it| it.hello.kind != Kind::Real) {
            let text = "This is a virtual unit, so this is practice, and proves no board.";
            kit::notice(ui, Status::Info, text);
            ui.add_space(4.0);
        }
        kit::columns(ui, &[2.0, 3.0], |ui, column| match column {
            0 => self.list_card(ui, &proofs),
            _ => {
                let step = STEPS[self.shown];
                kit::card(ui, &format!("{}. {}", self.shown + 1, title(step)), |ui| {
                    let mut card = StepCard {
                        shared,
                        link,
                        list: &mut self.list,
                        tuning: &mut self.tuning,
                    };
                    card.ui(ui, step);
                    self.next_button(ui, proofs[self.shown].is_some());
                });
            }
        });
    }

    fn list_card(&mut self, ui: &mut Ui, proofs: &[Option<Proof>]) {
        let done = proofs.iter().flatten().count();
        let heading = format!("{done} of {} done", STEPS.len());
        let mut starts_again = false;
        let controls = |ui: &mut Ui| {
            starts_again = kit::button(Icon::RotateCcw, "Start again")
                .quiet()
                .clicked(ui);
        };
        kit::card_with(ui, &heading, controls, |ui| {
            for (index, &proof) in proofs.iter().enumerate() {
                self.row(ui, index, proof);
            }
            kit::note(
                ui,
                "\"Shown\" comes from the unit's status or audio, and \"Confirmed\" from you. Another board, or closing ch70, starts the list again.",
            );
        });
        if starts_again {
            *self = Self::default();
        }
    }

    fn row(&mut self, ui: &mut Ui, index: usize, proof: Option<Proof>) {
        let (status, word) = match proof {
            Some(Proof::Shown) => (Status::Good, "Shown"),
            Some(Proof::Confirmed) => (Status::Info, "Confirmed"),
            None => (Status::Idle, "To do"),
        };
        let (title, size) = (
            title(STEPS[index]),
            vec2(ui.available_width(), theme::CONTROL_HEIGHT),
        );
        ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
            kit::badge(ui, status, word).accessible_name(format!("{title}: {word}"));
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let is_shown = index == self.shown;
                kit::numeral(ui, index as u8 + 1, is_shown);
                let button = kit::button(icon(STEPS[index]), title).quiet();
                let button = button.named(format!("Check {}: {title}", index + 1));
                if button.selected(is_shown).clicked(ui) {
                    self.shown = index;
                }
            });
        });
    }

    fn next_button(&mut self, ui: &mut Ui, is_done: bool) {
        if self.shown + 1 < STEPS.len() {
            ui.separator();
            let button = kit::button(Icon::ArrowRight, "Next check").primary_if(is_done);
            self.shown += usize::from(button.clicked(ui));
        }
    }
}

fn icon(step: BringUpStep) -> Icon {
    match step {
        BringUpStep::Power => Icon::Power,
        BringUpStep::Firmware => Icon::Cpu,
        BringUpStep::DummyLoad => Icon::Radio,
        BringUpStep::Switch => Icon::Anchor,
        BringUpStep::Squelch => Icon::RadioTower,
        BringUpStep::Job => Icon::Upload,
        BringUpStep::Sensors => Icon::Footprints,
        BringUpStep::Deviation => Icon::AudioWaveform,
        BringUpStep::Trim => Icon::Gauge,
        BringUpStep::FirstCall => Icon::PhoneCall,
    }
}
