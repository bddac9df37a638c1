//! How one input is wired: a small schematic, and what a cut or a short does.

use eframe::egui::{Align2, Pos2, Rect, Sense, Shape, Stroke, StrokeKind, Ui, vec2};

use crate::gui::kit;
use crate::gui::theme;
use crate::install::{Job, JobSensor};
use crate::unit::logic::{Contact, END_OF_LINE_OHMS, Input, Supervision};

const SIZE: [f32; 2] = [440.0, 128.0];
/// The heights of the two wires.
const TOP: f32 = 40.0;
const BOTTOM: f32 = 110.0;
const TERMINAL_X: f32 = 70.0;
const SERIES_X: f32 = 225.0;
const ACROSS_X: f32 = 290.0;
const CONTACT_X: f32 = 345.0;

pub fn diagram(ui: &mut Ui, input: Input, sensor: &JobSensor) {
    if sensor.gps_radius_m.is_some() {
        kit::note(
            ui,
            "Nothing goes on this terminal. The GPS receiver has its own.",
        );
        return;
    }
    let (is_in_series, is_across) = match (sensor.supervision, sensor.contact) {
        (Supervision::None, _) => (false, false),
        (Supervision::OneResistor, Contact::NormallyOpen) => (false, true),
        (Supervision::OneResistor, Contact::NormallyClosed) => (true, false),
        (Supervision::TwoResistors, _) => (true, true),
    };
    let scale = (ui.available_width() / SIZE[0]).min(1.0);
    let (rect, response) = ui.allocate_exact_size(vec2(SIZE[0] * scale, SIZE[1]), Sense::hover());
    let resistors = match (is_in_series, is_across) {
        (false, false) => "no resistor",
        (false, true) => "a resistor across it",
        (true, false) => "a resistor in series",
        (true, true) => "a resistor across it, and one in series",
    };
    let contact = sensor.contact;
    kit::describe(
        &response,
        format!("Input {input}: a {contact} contact, {resistors}"),
    );
    let sheet = Sheet { ui, rect, scale };
    sheet.cable(input);
    sheet.contact(contact);
    if is_in_series {
        sheet.resistor([SERIES_X, TOP], [36.0, 12.0], [0.0, 16.0]);
    }
    if is_across {
        sheet.wire(&[[ACROSS_X, TOP], [ACROSS_X, BOTTOM]]);
        sheet.resistor([ACROSS_X, (TOP + BOTTOM) / 2.0], [12.0, 34.0], [-32.0, 4.0]);
    }
    kit::note(
        ui,
        "A dry contact only. A sensor that switches 12 V needs a relay.",
    );
}

struct Sheet<'a> {
    ui: &'a Ui,
    rect: Rect,
    scale: f32,
}

impl Sheet<'_> {
    fn at(&self, [x, y]: [f32; 2]) -> Pos2 {
        self.rect.min + vec2(x * self.scale, y)
    }

    fn stroke(&self) -> Stroke {
        Stroke::new(1.5, theme::tokens(self.ui.ctx()).text)
    }

    fn wire(&self, points: &[[f32; 2]]) {
        let points = points.iter().map(|&point| self.at(point)).collect();
        self.ui.painter().add(Shape::line(points, self.stroke()));
    }

    fn dot(&self, at: [f32; 2]) {
        (self.ui.painter()).circle_filled(self.at(at), 3.5, self.stroke().color);
    }

    fn label(&self, at: [f32; 2], anchor: Align2, text: &str) {
        let (font, ink) = (
            theme::regular(theme::SMALL),
            theme::tokens(self.ui.ctx()).text_weak,
        );
        self.ui.painter().text(self.at(at), anchor, text, font, ink);
    }

    fn cable(&self, input: Input) {
        for (y, name) in [(TOP, format!("Input {input}")), (BOTTOM, "Ground".into())] {
            self.wire(&[[TERMINAL_X, y], [CONTACT_X, y]]);
            self.dot([TERMINAL_X, y]);
            self.label([TERMINAL_X - 10.0, y], Align2::RIGHT_CENTER, &name);
        }
        let housing = Rect::from_min_max(
            self.at([185.0, 20.0]),
            self.at([SIZE[0] - 2.0, SIZE[1] - 2.0]),
        );
        let outline = (1.0, theme::tokens(self.ui.ctx()).border_strong);
        (self.ui.painter()).rect_stroke(
            housing,
            theme::CONTROL_RADIUS,
            outline,
            StrokeKind::Inside,
        );
        self.label([TERMINAL_X, 9.0], Align2::CENTER_CENTER, "The unit");
        self.label([311.0, 9.0], Align2::CENTER_CENTER, "At the sensor");
    }

    /// Drawn as it stands while all is well.
    fn contact(&self, contact: Contact) {
        let (upper, lower) = (TOP + 20.0, BOTTOM - 20.0);
        let (swing, words) = match contact {
            Contact::NormallyOpen => (15.0, "Normally\nopen"),
            Contact::NormallyClosed => (4.0, "Normally\nclosed"),
        };
        self.wire(&[[CONTACT_X, TOP], [CONTACT_X, upper]]);
        self.wire(&[
            [CONTACT_X, BOTTOM],
            [CONTACT_X, lower],
            [CONTACT_X + swing, upper - 3.0],
        ]);
        self.dot([CONTACT_X, upper]);
        self.dot([CONTACT_X, lower]);
        self.label(
            [CONTACT_X + 24.0, (TOP + BOTTOM) / 2.0],
            Align2::LEFT_CENTER,
            words,
        );
    }

    fn resistor(&self, center: [f32; 2], size: [f32; 2], label_offset: [f32; 2]) {
        let body = Rect::from_center_size(self.at(center), size.into());
        let fill = theme::tokens(self.ui.ctx()).card;
        (self.ui.painter()).rect(body, 1, fill, self.stroke(), StrokeKind::Middle);
        let value = format!("{} kΩ", f64::from(END_OF_LINE_OHMS) / 1000.0);
        let at = [center[0] + label_offset[0], center[1] + label_offset[1]];
        self.label(at, Align2::CENTER_CENTER, &value);
    }
}

pub fn wire_faults(ui: &mut Ui, job: &Job) {
    let effects = job.inputs().map(|(input, sensor)| {
        let effect = match sensor.wire_faults() {
            Some([cut, short]) => format!("A cut {cut}. A short {short}."),
            None => "A lost GPS fix shows a fault.".to_owned(),
        };
        (kit::sensor_title(input, &sensor.name), effect)
    });
    kit::facts(ui, effects);
    kit::note(
        ui,
        "A fault sends no call. Only two resistors make both a cut and a short a fault.",
    );
}
