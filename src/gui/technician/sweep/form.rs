//! The plan of a sweep, as the user types it.

use eframe::egui::Ui;

use crate::gui::kit::{self, Field};
use crate::gui::technician::band::band_field;
use crate::io::settings::Settings;
use crate::survey::{self, Answers, Plan, Scale};

const NMEA_BAUDS: [u32; 3] = [4800, 9600, 38_400];

#[derive(Clone, Copy, PartialEq)]
enum Radio {
    Virtual,
    ByAudio,
    ByNmea,
}

pub struct Form {
    /// Holds the fields that need no parsing.
    plan: Plan,
    radio: Radio,
    steps: String,
    port: String,
    baud: u32,
}

impl Default for Form {
    fn default() -> Self {
        let plan = Plan::default();
        Self {
            radio: Radio::Virtual,
            steps: usual_steps(plan.scale),
            port: String::new(),
            baud: NMEA_BAUDS[0],
            plan,
        }
    }
}

impl Form {
    pub fn plan(&self, settings: &Settings) -> Result<Plan, String> {
        let answers = match self.radio {
            Radio::Virtual => Answers::VirtualRadio,
            Radio::ByAudio => Answers::Audio,
            Radio::ByNmea if self.port.trim().is_empty() => {
                return Err("Name the radio's NMEA port.".into());
            }
            Radio::ByNmea => Answers::Nmea {
                port: self.port.trim().into(),
                baud: self.baud,
            },
        };
        let mmsi = |whose: &str, text: &str, virtual_one| match self.radio {
            Radio::Virtual => Ok(virtual_one),
            _ => (text.parse()).map_err(|error| format!("The {whose} MMSI: {error}")),
        };
        let plan = Plan {
            to: mmsi("radio's", &settings.radio_mmsi, self.plan.to)?,
            from: mmsi("bench's", &settings.bench_mmsi, self.plan.from)?,
            steps: survey::parse_steps(&self.steps)?,
            answers,
            ..self.plan.clone()
        };
        plan.check().map_err(kit::sentence)?;
        Ok(plan)
    }

    /// The two MMSIs are those of every other page.
    pub fn ui(&mut self, ui: &mut Ui, settings: &mut Settings) {
        kit::row(ui, |ui| self.radio_ui(ui));
        if self.radio != Radio::Virtual {
            kit::row(ui, |ui| {
                Field::new("The radio's MMSI").mmsi(ui, &mut settings.radio_mmsi);
                Field::new("The bench's MMSI").mmsi(ui, &mut settings.bench_mmsi);
            });
        }
        kit::row(ui, |ui| self.steps_ui(ui));
        ui.checkbox(
            &mut self.plan.has_pre_emphasis,
            "Pre-emphasis, for a generator that has none",
        );
    }

    fn radio_ui(&mut self, ui: &mut Ui) {
        let radios = [
            (Radio::Virtual, "Virtual radio"),
            (Radio::ByAudio, "Real, heard by audio"),
            (Radio::ByNmea, "Real, read by NMEA"),
        ];
        Field::new("Radio").choice(ui, &mut self.radio, radios);
        band_field(ui, &mut self.plan.band);
        if self.radio == Radio::ByNmea {
            Field::new("NMEA port")
                .hint("/dev/ttyUSB0 or COM3")
                .text(ui, &mut self.port);
            Field::new("Baud").width(90.0).choice(
                ui,
                &mut self.baud,
                NMEA_BAUDS.map(|baud| (baud, baud.to_string())),
            );
        }
    }

    fn steps_ui(&mut self, ui: &mut Ui) {
        let scales = [
            (Scale::Noise, "Adding noise"),
            (Scale::GeneratorLevel, "The generator's level"),
        ];
        if Field::new("Weaken the calls by").choice(ui, &mut self.plan.scale, scales) {
            self.steps = usual_steps(self.plan.scale);
        }
        let label = format!(
            "Steps of {}, in {}",
            self.plan.scale.name(),
            self.plan.scale.unit()
        );
        Field::new(label)
            .width(368.0)
            .error(survey::parse_steps(&self.steps).err())
            .text(ui, &mut self.steps);
        let field = |label| Field::new(label).width(100.0);
        field("Calls per step").number(ui, &mut self.plan.calls_per_step, Plan::CALLS_PER_STEP, "");
        field("Seed").number(ui, &mut self.plan.seed, 0..=u32::MAX.into(), "");
        if self.radio != Radio::Virtual {
            field("Wait for answer").number(ui, &mut self.plan.wait_s, Plan::WAIT_S, " s");
        }
    }
}

fn usual_steps(scale: Scale) -> String {
    scale
        .usual_steps()
        .iter()
        .map(f64::to_string)
        .collect::<Vec<_>>()
        .join(", ")
}
