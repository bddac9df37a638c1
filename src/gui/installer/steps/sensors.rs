//! Step 2: what is wired to each of the eight inputs.

use eframe::egui::{Checkbox, Ui};

use super::wiring;
use crate::gui::installer::form::{self, Problems};
use crate::gui::kit::{self, Field, Icon};
use crate::install::{Job, JobSensor, parse_meters, parse_seconds};
use crate::unit::logic::{Condition, Input};

/// A column's heading and width.
type Column = (&'static str, f32);

const INPUT: Column = ("Input", 54.0);
const NAME: Column = ("Name", 180.0);
const CONDITION: Column = ("Condition", 170.0);
const CONTACT: Column = ("Contact type", 150.0);
const SUPERVISION: Column = ("End of line", 130.0);
const SET: Column = ("Alarm delay", 76.0);
const CLEAR: Column = ("Restore delay", 84.0);
const LATCH: Column = ("Latches", 50.0);
const BUTTONS: Column = ("", 80.0);
const COLUMNS: [Column; 9] = [
    INPUT,
    NAME,
    CONDITION,
    CONTACT,
    SUPERVISION,
    SET,
    CLEAR,
    LATCH,
    BUTTONS,
];
const STARTING_RADIUS_M: u32 = 50;

#[derive(Default)]
pub struct Sensors {
    /// The input whose wiring is drawn. The first in use stands in for it.
    drawn: Option<Input>,
}

impl Sensors {
    pub fn ui(&mut self, ui: &mut Ui, job: &mut Job) {
        kit::card(ui, "", |ui| self.table(ui, job));
        let drawn = job.inputs().find(|&(input, _)| Some(input) == self.drawn);
        if let Some((input, sensor)) = drawn.or(job.inputs().next()) {
            kit::columns(ui, &[1.0, 1.0], |ui, column| match column {
                0 => kit::card(ui, &format!("Wiring of input {input}"), |ui| {
                    wiring::diagram(ui, input, sensor)
                }),
                _ => kit::card(ui, "A damaged wire", |ui| wiring::wire_faults(ui, job)),
            });
        }
        kit::card(ui, "How the unit reads them", guide);
    }

    fn table(&mut self, ui: &mut Ui, job: &mut Job) {
        let problems = Problems::of(job);
        let gap = ui.spacing().item_spacing.x;
        let spare_width =
            ui.available_width() - COLUMNS.iter().map(|(_, width)| width + gap).sum::<f32>();
        for input in Input::ALL {
            let mut row = Row {
                input,
                spare_width,
                mistakes: Vec::new(),
            };
            if row.is_table() && input == Input::ALL[0] {
                let heading = |column: Column| Field::new(column.0).width(row.width(column));
                kit::row(ui, |ui| COLUMNS.map(|it| heading(it).show(ui, |_| ())));
            }
            ui.push_id(input, |ui| {
                kit::row(ui, |ui| row.ui(ui, job, &mut self.drawn))
            });
            let mistakes = row.mistakes.iter().map(String::as_str);
            for cause in mistakes.chain(problems.of_input(input)) {
                form::complain(ui, &format!("Input {input}"), Some(cause));
            }
            if !row.is_table() {
                ui.separator();
            }
        }
    }
}

struct Row {
    input: Input,
    spare_width: f32,
    /// Of text that is no time or distance.
    mistakes: Vec<String>,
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

    fn ui(&mut self, ui: &mut Ui, job: &mut Job, drawn: &mut Option<Input>) {
        let input = self.input;
        let Some(sensor) = &mut job.sensors[input.index()] else {
            return self.unused(ui, job);
        };
        let mut place = input;
        let numbers = Input::ALL.map(|it| (it, it.to_string()));
        let field = self.field(INPUT).named(format!("Move input {input} to"));
        field.choice(ui, &mut place, numbers);
        let before = sensor.wiring();
        self.field(NAME)
            .hint("Where it is")
            .text(ui, &mut sensor.name);
        form::condition(ui, self.field(CONDITION), sensor);
        self.wiring(ui, sensor);
        self.timing(ui, sensor);
        let buttons = [
            kit::tool_button(Icon::Cable, format!("Draw the wiring of input {input}")),
            kit::tool_button(Icon::Trash2, format!("Remove input {input}")),
        ];
        let [is_drawn, is_removed] = self.field(BUTTONS).show(ui, |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            ui.horizontal(|ui| buttons.map(|button| button.clicked(ui)))
                .inner
        });
        if is_drawn || sensor.wiring() != before {
            *drawn = Some(input);
        }
        if is_removed {
            job.sensors[input.index()] = None;
        } else if place != input {
            job.move_sensor(input, place);
        }
    }

    fn unused(&self, ui: &mut Ui, job: &mut Job) {
        let input = self.input;
        self.field(INPUT).show(ui, |ui| {
            ui.horizontal(|ui| kit::numeral(ui, input.number(), false))
        });
        let add = kit::button(Icon::Plus, "Add a sensor")
            .quiet()
            .named(format!("Add a sensor on input {input}"));
        if self.field(("", NAME.1)).show(ui, |ui| add.clicked(ui)) {
            form::add_sensor(job, input);
        }
    }

    fn quantity(
        &mut self,
        ui: &mut Ui,
        column: Column,
        shown: String,
        parse: fn(&str) -> Result<f64, &'static str>,
    ) -> Option<f64> {
        let key = format!("{} {}", self.input, column.0);
        let typed = form::quantity(ui, self.field(column), &key, shown, parse);
        self.mistakes.extend(typed.mistake);
        typed.value
    }

    fn wiring(&mut self, ui: &mut Ui, sensor: &mut JobSensor) {
        let mut contact = sensor.gps_radius_m.is_none().then_some(sensor.contact);
        let can_use_gps = sensor.condition == Condition::Adrift || contact.is_none();
        let contacts = form::options().map(|(contact, text)| (Some(contact), text));
        let gps = can_use_gps.then(|| (None, "GPS radius".to_owned()));
        if self
            .field(CONTACT)
            .choice(ui, &mut contact, contacts.chain(gps))
        {
            sensor.contact = contact.unwrap_or(sensor.contact);
            sensor.gps_radius_m = contact.is_none().then_some(STARTING_RADIUS_M);
        }
        if let Some(radius_m) = &mut sensor.gps_radius_m {
            let shown = format!("{radius_m} m");
            let typed = self.quantity(ui, ("Radius", SUPERVISION.1), shown, parse_meters);
            *radius_m = typed.map_or(*radius_m, |meters| meters as u32);
        } else {
            self.field(SUPERVISION)
                .choice(ui, &mut sensor.supervision, form::options());
        }
    }

    fn timing(&mut self, ui: &mut Ui, sensor: &mut JobSensor) {
        let mut delay = |ui: &mut Ui, column, seconds: &mut f64| {
            let typed = self.quantity(ui, column, format!("{seconds} s"), parse_seconds);
            *seconds = typed.unwrap_or(*seconds);
        };
        delay(ui, SET, &mut sensor.set_delay_s);
        if sensor.latch {
            self.field(CLEAR)
                .show(ui, |ui| ui.horizontal(|ui| ui.weak("Until reset")));
        } else {
            delay(ui, CLEAR, &mut sensor.clear_delay_s);
        }
        self.field(LATCH)
            .show(ui, |ui| ui.add(Checkbox::without_text(&mut sensor.latch)));
    }
}

fn guide(ui: &mut Ui) {
    kit::facts(
        ui,
        [
            (
                "Condition",
                "Only these eight may start a call. Intrusion, low battery and shore power are not permitted.",
            ),
            (
                "Alarm delay",
                "Sloshing adds up; one splash is ignored. With 0 s, any pulse is an alarm. Type 10 s or 2 min.",
            ),
            (
                "GPS radius",
                "For “adrift”: trips when the boat is farther than this from where the unit was armed. Type 50 m or 150 ft.",
            ),
        ],
    );
}
