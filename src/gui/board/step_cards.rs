//! What each step of the bring-up asks for, and its controls.

use eframe::egui::{Checkbox, Label, Ui};

use super::notice::firmware_notice;
use super::tuning::{TuningForm, tone_controls};
use crate::gui::installer::Link;
use crate::gui::kit::{self, Icon};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::install::{BringUp, BringUpStep, job_blockers};
use crate::service::unit::UnitCommand;
use crate::unit::simulator::Action;

pub fn title(step: BringUpStep) -> &'static str {
    match step {
        BringUpStep::Power => "First power",
        BringUpStep::Firmware => "The unit answers",
        BringUpStep::DummyLoad => "Dummy load",
        BringUpStep::Switch => "Moored switch",
        BringUpStep::Squelch => "Squelch line",
        BringUpStep::Job => "A job",
        BringUpStep::Sensors => "Inputs",
        BringUpStep::Deviation => "Deviation",
        BringUpStep::Trim => "Crystal trim",
        BringUpStep::FirstCall => "First call",
    }
}

fn instructions(step: BringUpStep) -> &'static str {
    match step {
        BringUpStep::Power => {
            "Leave the radio, the sensors and USB unplugged. Apply 12 V through the fuse, and measure the board's 5V and 3V3 pins against ground."
        }
        BringUpStep::Firmware => {
            "A new board needs its firmware first. Then connect to it, by the serial adapter, or by its USB-C with the 12 V off."
        }
        BringUpStep::DummyLoad => {
            "Use a telemetry radio with audio, PTT and carrier detect, programmed for channel 70 at 1 W. An ordinary marine set won't do. Screw a 50 Ω load onto it before you wire it to the board. Then tap NRST, and watch its transmit lamp."
        }
        BringUpStep::Switch => "Move the switch to under way, and back to moored.",
        BringUpStep::Squelch => {
            "Open the radio's squelch for a second, and close it again. The unit calls only on a free channel, so it must see both."
        }
        BringUpStep::Job => {
            "Write a job with the boat's and the recipient's own MMSIs, and with the 1 W and channel 70 boxes checked."
        }
        BringUpStep::Sensors => {
            "Wire each input of the job, and trip each in the walk test, which keeps the unit silent."
        }
        BringUpStep::Deviation => {
            "Start a tone, and key the radio by hand: the unit never raises PTT for it. Set the audio trimmer with a deviation meter, to 2.6 kHz at 1300 Hz. The 2100 Hz tone should then give 4.2 kHz; if it gives 2.6 kHz again, the radio's input has no pre-emphasis."
        }
        BringUpStep::Trim => {
            "Measure the 1300 Hz tone with a counter, or record 10 s of it on the Measure page with a calibrated sound card. Each 0.013 Hz is 10 ppm, so 1300.05 Hz is 38 ppm high. Enter the error, and measure again."
        }
        BringUpStep::FirstCall => {
            "Send a trial call into the dummy load, with a receiver's audio in ch70's sound input or the recipient's radio close by. If the start of the call is lost, lengthen the PTT lead."
        }
    }
}

pub struct StepCard<'a> {
    pub shared: &'a mut Shared,
    pub link: &'a mut Link,
    pub list: &'a mut BringUp,
    pub tuning: &'a mut TuningForm,
}

impl StepCard<'_> {
    pub fn ui(&mut self, ui: &mut Ui, step: BringUpStep) {
        ui.add(Label::new(instructions(step)).wrap());
        ui.add_space(4.0);
        match step {
            BringUpStep::Power => {
                self.claim(ui, step, "I measure 5 V and 3.3 V, and nothing is hot")
            }
            BringUpStep::Firmware => self.firmware(ui),
            BringUpStep::DummyLoad => self.claim(
                ui,
                step,
                "The radio is on a dummy load, and does not key by itself",
            ),
            _ if self.link.unit().is_none() => {
                kit::status_line(
                    ui,
                    Status::Info,
                    "No unit is connected. Check 2 connects one.",
                );
            }
            BringUpStep::Switch => self.switch(ui),
            BringUpStep::Squelch => {
                self.link.channel_lamp(ui);
                seen(ui, self.list.saw_busy, "a busy channel");
                seen(ui, self.list.saw_free, "a free channel");
            }
            BringUpStep::Job => self.job(ui),
            BringUpStep::Sensors => {
                self.link.lamp_rows(ui);
                self.detour(ui, Page::WalkTest, "Go to the walk test");
            }
            BringUpStep::Deviation => {
                tone_controls(ui, self.link, self.why_not_key());
                self.claim(ui, step, "Both tones gave their deviation, within 10 %");
            }
            BringUpStep::Trim => {
                tone_controls(ui, self.link, self.why_not_key());
                self.tuning.trim(ui, self.link);
                self.claim(ui, step, "With this trim I measure an error under 30 ppm");
            }
            BringUpStep::FirstCall => {
                self.tuning.ptt_lead(ui, self.link);
                match self.why_not_key() {
                    Some(why) => drop(kit::status_line(ui, Status::Info, why)),
                    None => self.detour(ui, Page::Trial, "Go to the trial call"),
                }
            }
        }
    }

    fn why_not_key(&self) -> Option<&'static str> {
        let has_load = self.list.is_confirmed(BringUpStep::DummyLoad);
        (!has_load).then_some("Confirm the dummy load first, in check 3.")
    }

    fn claim(&mut self, ui: &mut Ui, step: BringUpStep, words: &str) {
        let mut is_so = self.list.is_confirmed(step);
        let checkbox = Checkbox::new(&mut is_so, words);
        if ui
            .add_enabled(self.list.can_confirm(step), checkbox)
            .changed()
        {
            self.list.confirm(step, is_so);
            ui.ctx().request_repaint();
        }
    }

    fn detour(&mut self, ui: &mut Ui, page: Page, text: &str) {
        if kit::button(page.icon(), text).clicked(ui) {
            self.shared.go_to(page);
        }
    }

    fn firmware(&mut self, ui: &mut Ui) {
        self.link.target_fields(ui);
        ui.horizontal_wrapped(|ui| {
            self.link.connect_button(ui);
            if self.link.unit().is_none() {
                self.detour(ui, Page::Firmware, "Flash the firmware");
            }
        });
        self.link.connection_trouble(ui);
        if let Some(unit) = self.link.unit() {
            let firmware = unit.hello.firmware.to_string();
            kit::facts(ui, [("Unit", unit.name()), ("Firmware", firmware)]);
            firmware_notice(ui, self.shared, &unit.hello);
        }
    }

    fn switch(&mut self, ui: &mut Ui) {
        let is_moored = self.link.unit().is_some_and(|unit| unit.status.moored);
        let position = if is_moored { "Moored" } else { "Under way" };
        kit::facts(ui, [("The switch is at", position)]);
        seen(ui, self.list.saw_under_way, "it at under way");
        seen(ui, self.list.saw_moored, "it at moored");
        if !self.link.is_real() && kit::button(Icon::Hand, "Move the switch").clicked(ui) {
            self.link.send(UnitCommand::Act(Action::Moored(!is_moored)));
        }
    }

    fn job(&mut self, ui: &mut Ui) {
        let Some(unit) = self.link.unit() else { return };
        if self.link.holds(&self.shared.job) {
            kit::status_line(ui, Status::Good, "The unit holds the open job.");
        } else {
            kit::status_line(ui, Status::Idle, "The unit does not hold the open job.");
        }
        for blocker in job_blockers(&unit.status) {
            kit::status_line(ui, Status::Warning, kit::sentence(blocker));
        }
        ui.horizontal_wrapped(|ui| {
            self.detour(ui, Page::Vessel, "Edit the job");
            self.detour(ui, Page::Write, "Go to writing");
        });
    }
}

fn seen(ui: &mut Ui, is_seen: bool, what: &str) {
    match is_seen {
        true => kit::status_line(ui, Status::Good, format!("The unit has seen {what}.")),
        false => kit::status_line(ui, Status::Idle, format!("The unit has not seen {what}.")),
    };
}
