//! The bench's side of a test's details, and what keeps it from reaching real equipment.

use eframe::egui::Ui;

use crate::gate::Destination;
use crate::gui::kit::{self, Field, Icon};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::technician::listen::no_input;
use crate::gui::theme::Status;
use crate::io::sdr::Sdr;
use crate::io::serial::OPENING_PULSE_WARNING;
use crate::service::sound::SoundCommand;
use crate::survey::guided::{DataPort, Reach, Test};

const FIELD_WIDTH: f32 = 170.0;

pub fn field(label: &str) -> Field {
    Field::new(label).width(FIELD_WIDTH)
}

pub fn ui(ui: &mut Ui, test: &mut Test, shared: &mut Shared) {
    let reach = test.equipment().reach;
    kit::row(ui, |ui| {
        field("Technician").text(ui, &mut test.details.technician);
        if reach == Reach::Calls {
            field("The bench's MMSI").mmsi(ui, &mut test.details.bench_mmsi);
        }
    });
    kit::note(ui, "Typed once, and kept for the next test.");
    if reach == Reach::Plays {
        port_ui(ui, test);
    }
    if test.is_virtual() {
        return;
    }
    if reach == Reach::Calls {
        ui.checkbox(
            &mut test.details.has_pre_emphasis,
            "Pre-emphasis, for a generator or a data socket that has none",
        );
    }
    match sound_problem(test, shared) {
        Some(problem) => kit::status_line(ui, Status::Warning, problem),
        None => kit::status_line(ui, Status::Info, cabling(reach, shared)),
    };
    ui.horizontal_wrapped(|ui| sound_button(ui, shared));
}

fn port_ui(ui: &mut Ui, test: &mut Test) {
    let (is_real, port) = (!test.is_virtual(), &mut test.details.nmea);
    kit::row(ui, |ui| {
        let mut is_by_nmea = port.is_some();
        let ways = [(false, "Asking me"), (true, "Its NMEA output")];
        if field("Judge it by").choice(ui, &mut is_by_nmea, ways) {
            *port = is_by_nmea.then(|| DataPort::new(if is_real { "" } else { "virtual" }));
        }
        if let Some(port) = port.as_mut().filter(|_| is_real) {
            let name = field("NMEA port").hint("/dev/ttyUSB0 or COM3");
            name.checked_text(ui, &mut port.name);
            let bauds = DataPort::BAUDS.map(|baud| (baud, format!("{baud} Bd")));
            let speed = field("Speed").hint(format!("{} Bd", port.baud));
            speed.choice(ui, &mut port.baud, bauds);
        }
    });
    if port.is_some() && is_real {
        kit::note(ui, OPENING_PULSE_WARNING);
    }
}

fn has_sdr(shared: &Shared) -> bool {
    let status = shared.sound.status();
    status.settings.input.as_deref().is_some_and(Sdr::is_id)
}

/// An SDR serves one band at a time.
fn is_sdr_busy(shared: &Shared) -> bool {
    has_sdr(shared) && shared.sound.status().is_listening
}

fn cabling(reach: Reach, shared: &Shared) -> String {
    match (reach, shared.sound.status().destination) {
        (Reach::Listens, _) if has_sdr(shared) => {
            "The input is an SDR, which the test tunes by itself.".into()
        }
        (Reach::Listens, _) | (_, None) => "The input is a receiver's audio. The frequency and the shape of the modulation need an SDR.".into(),
        (_, Some(to)) => format!("The output leads to {to}."),
    }
}

pub fn sound_button(ui: &mut Ui, shared: &mut Shared) {
    if kit::button(Page::Sound.icon(), "Set up the sound").clicked(ui) {
        shared.go_to(Page::Sound);
    }
    if is_sdr_busy(shared) && kit::button(Icon::MicOff, "Stop listening").clicked(ui) {
        shared.sound.send(SoundCommand::Listen(false));
    }
}

pub fn sound_problem(test: &Test, shared: &Shared) -> Option<String> {
    let (reach, status) = (test.equipment().reach, shared.sound.status());
    let unready = match (reach, status.destination) {
        (Reach::Listens, _) => {
            is_sdr_busy(shared).then_some("Stop listening first: this test has to tune the SDR.")
        }
        (_, None) => Some("Say what the sound output leads to."),
        (_, Some(Destination::Speaker)) => None,
        (Reach::Plays, _) => {
            Some("This test plays only into a signal generator, and never into a radio.")
        }
        (Reach::Calls, _) => (!status.is_armed).then_some("Keying is not armed."),
    };
    let no_output = status.output_error.as_ref().map(kit::sentence);
    let no_output = no_output.filter(|_| reach != Reach::Listens);
    let no_input = no_input(&shared.sound).filter(|_| reach != Reach::Plays);
    no_output.or(no_input).or(unready.map(Into::into))
}
