//! Step 2: what is wired to each of the eight inputs.

use eframe::egui::{Checkbox, Ui};

use crate::gui::installer::form::{self, Problems};
use crate::gui::kit::{self, Field, Icon};
use crate::gui::theme::Status;
use crate::install::{Job, JobSensor};
use crate::unit::logic::{
    Condition, END_OF_LINE_OHMS, Input, MAX_DELAY_S, MAX_RADIUS_M, MIN_RADIUS_M,
};

/// A column's heading and width.
type Column = (&'static str, f32);

const INPUT: Column = ("Input", 34.0);
const NAME: Column = ("Name", 180.0);
const CONDITION: Column = ("Condition", 170.0);
const SENSED_BY: Column = ("Sensed by", 150.0);
const SUPERVISION: Column = ("End of line", 130.0);
const SET: Column = ("Sets after", 76.0);
const CLEAR: Column = ("Clears after", 76.0);
const LATCH: Column = ("Latches", 50.0);
const REMOVE: Column = ("", 38.0);
const COLUMNS: [Column; 9] = [
    INPUT,
    NAME,
    CONDITION,
    SENSED_BY,
    SUPERVISION,
    SET,
    CLEAR,
    LATCH,
    REMOVE,
];
const STARTING_RADIUS_M: u32 = 50;

pub fn ui(ui: &mut Ui, job: &mut Job) {
    let problems = Problems::of(job);
    kit::card(ui, "", |ui| {
        let gap = ui.spacing().item_spacing.x;
        let spare_width =
            ui.available_width() - COLUMNS.iter().map(|(_, width)| width + gap).sum::<f32>();
        let mut row = Row {
            input: Input::ALL[0],
            spare_width,
        };
        if row.is_table() {
            kit::row(ui, |ui| {
                COLUMNS.map(|column| {
                    Field::new(column.0)
                        .width(row.width(column))
                        .show(ui, |_| ())
                })
            });
        }
        for (input, slot) in Input::ALL.into_iter().zip(&mut job.sensors) {
            row.input = input;
            ui.push_id(input, |ui| kit::row(ui, |ui| row.ui(ui, slot)));
            for cause in problems.of_input(input) {
                kit::status_line(ui, Status::Bad, format!("Input {input}: {cause}"));
            }
            if !row.is_table() {
                ui.separator();
            }
        }
    });
    kit::card(ui, "How the unit reads them", guide);
}

struct Row {
    input: Input,
    spare_width: f32,
}

impl Row {
    /// Otherwise the rows wrap, and each field needs its own label.
    fn is_table(&self) -> bool {
        self.spare_width >= 0.0
    }

    fn width(&self, column: Column) -> f32 {
        match column {
            NAME => NAME.1 + self.spare_width.clamp(0.0, 240.0),
            (_, width) => width,
        }
    }

    fn field(&self, column: Column) -> Field {
        let name = format!("Input {} {}", self.input, column.0.to_lowercase());
        let field = Field::new(column.0).named(name).width(self.width(column));
        if self.is_table() {
            field.unlabelled()
        } else {
            field
        }
    }

    fn ui(&self, ui: &mut Ui, slot: &mut Option<JobSensor>) {
        let input = self.input;
        self.field(INPUT).show(ui, |ui| {
            ui.horizontal(|ui| kit::numeral(ui, input.number(), slot.is_some()))
        });
        let Some(sensor) = slot else {
            let add = kit::button(Icon::Plus, "Add a sensor")
                .quiet()
                .named(format!("Add a sensor on input {input}"));
            if self.field(("", NAME.1)).show(ui, |ui| add.clicked(ui)) {
                *slot = Some(form::new_sensor());
            }
            return;
        };
        self.field(NAME)
            .hint("Where it is")
            .text(ui, &mut sensor.name);
        form::condition(ui, self.field(CONDITION), sensor);
        self.wiring(ui, sensor);
        self.timing(ui, sensor);
        let remove = kit::tool_button(Icon::Trash2, format!("Remove input {input}"));
        if self.field(REMOVE).show(ui, |ui| remove.clicked(ui)) {
            *slot = None;
        }
    }

    fn wiring(&self, ui: &mut Ui, sensor: &mut JobSensor) {
        let mut contact = sensor.gps_radius_m.is_none().then_some(sensor.contact);
        let can_use_gps = sensor.condition == Condition::Adrift || contact.is_none();
        let contacts = form::options().map(|(contact, text)| (Some(contact), text));
        let gps = can_use_gps.then(|| (None, "GPS radius".to_owned()));
        if self
            .field(SENSED_BY)
            .choice(ui, &mut contact, contacts.chain(gps))
        {
            sensor.contact = contact.unwrap_or(sensor.contact);
            sensor.gps_radius_m = contact.is_none().then_some(STARTING_RADIUS_M);
        }
        if let Some(radius_m) = &mut sensor.gps_radius_m {
            self.field(("Radius", SUPERVISION.1)).number(
                ui,
                radius_m,
                MIN_RADIUS_M..=MAX_RADIUS_M,
                " m radius",
            );
        } else {
            self.field(SUPERVISION)
                .choice(ui, &mut sensor.supervision, form::options());
        }
    }

    fn timing(&self, ui: &mut Ui, sensor: &mut JobSensor) {
        let range = 0.0..=f64::from(MAX_DELAY_S);
        self.field(SET)
            .number(ui, &mut sensor.set_delay_s, range.clone(), " s");
        if sensor.latch {
            self.field(CLEAR)
                .show(ui, |ui| ui.horizontal(|ui| ui.weak("a reset")));
        } else {
            self.field(CLEAR)
                .number(ui, &mut sensor.clear_delay_s, range, " s");
        }
        self.field(LATCH)
            .show(ui, |ui| ui.add(Checkbox::without_text(&mut sensor.latch)));
    }
}

fn guide(ui: &mut Ui) {
    let kilohms = f64::from(END_OF_LINE_OHMS) / 1000.0;
    let end_of_line = format!(
        "With {kilohms} kΩ resistors at the sensor, a cut or shorted wire shows as a fault, and sends no call."
    );
    kit::facts(
        ui,
        [
            (
                "Condition",
                "Only these eight may start a call. Intrusion, low battery and shore power are not permitted.",
            ),
            (
                "Delays",
                "Tripped time adds up and leaks away, so slosh sets an alarm and a splash doesn't. With 0 s, any pulse does.",
            ),
            ("End-of-line resistors", &end_of_line),
            (
                "GPS radius",
                "For “adrift”: trips when the boat is further than this from where the unit was armed.",
            ),
        ],
    );
}
