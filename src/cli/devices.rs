//! `ch70 devices`.

use serde_json::json;

use super::play::wiring::saved_settings;
use super::status::{Failure, Outcome, print_line, tell};
use crate::io::files;
use crate::io::sdr::{self, Source};
use crate::io::serial::list_ports;
use crate::io::settings::{LeadsTo, Settings, SoundSettings};
use crate::io::sound::{Card, Direction, SoundError};
use crate::service::sound::Hardware;

#[derive(clap::Args)]
pub struct Arguments {
    /// Save what an output leads to, for the window and the commands alike
    #[arg(long, value_enum, ignore_case = true)]
    declare: Option<Declaration>,
    /// The output to declare [default: the window's choice, else the system's]
    #[arg(long, value_name = "D", requires = "declare")]
    device: Option<String>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Declaration {
    /// A speaker or a signal generator
    Speaker,
    /// A radio, on an antenna or a dummy load
    Radio,
}

struct Row {
    id: String,
    name: String,
    /// Only an output that has been declared has it.
    leads_to: Option<LeadsTo>,
}

pub fn run(arguments: Arguments) -> Outcome {
    let hardware = Hardware::system();
    if let Some(declaration) = arguments.declare {
        declare(&hardware, arguments.device, declaration)?;
    }
    let saved = saved_settings()?;
    let ports = list_ports().into_iter().map(|port| Row {
        id: port.name,
        name: port.description,
        leads_to: None,
    });
    let cards = |direction| {
        let why_empty = SoundError::NoCard(direction).to_string();
        (cards(&hardware, direction, &saved), why_empty)
    };
    let no_port = "there is no serial port; plug in the adapter".into();
    let dongles = sdr::dongles().into_iter().enumerate();
    let dongles = dongles.map(|(index, serial)| Row {
        id: Source::Usb(index).to_string(),
        name: format!("RTL-SDR, serial number {serial}"),
        leads_to: None,
    });
    let no_dongle = "there is no RTL-SDR on USB".into();
    let sections = [
        ("output", "Sound outputs", cards(Direction::Output)),
        ("input", "Sound inputs", cards(Direction::Input)),
        ("port", "Serial ports", (ports.collect(), no_port)),
        ("sdr", "SDRs", (dongles.collect(), no_dongle)),
    ];
    for (kind, heading, (rows, why_empty)) in sections {
        if arguments.json {
            let object = |row: &Row| json!({"kind": kind, "id": row.id, "name": row.name, "leads_to": row.leads_to});
            rows.iter().map(object).try_for_each(print_line)?;
        } else {
            print_section(heading, &rows, &why_empty)?;
        }
    }
    Ok(())
}

fn cards(hardware: &Hardware, direction: Direction, saved: &SoundSettings) -> Vec<Row> {
    let is_output = direction == Direction::Output;
    let declared = |card: &Card| saved.leads_to.get(&card.wiring_id).copied();
    let row = |card: Card| Row {
        leads_to: declared(&card).filter(|_| is_output),
        id: card.id,
        name: card.name,
    };
    hardware.list(direction).into_iter().map(row).collect()
}

fn print_section(heading: &str, rows: &[Row], why_empty: &str) -> Outcome {
    print_line(heading)?;
    let Some(width) = rows.iter().map(|row| row.id.chars().count()).max() else {
        return print_line(format_args!("  ({why_empty})"));
    };
    rows.iter().try_for_each(|Row { id, name, leads_to }| {
        let leads_to = match leads_to {
            Some(LeadsTo::Speaker) => ", leads to a speaker",
            Some(LeadsTo::Radio) => ", leads to a radio",
            None => "",
        };
        print_line(format_args!("  {id:width$}  {name}{leads_to}"))
    })
}

fn declare(hardware: &Hardware, device: Option<String>, declaration: Declaration) -> Outcome {
    let wanted = device.or(saved_settings()?.output);
    let card = hardware.find(Direction::Output, wanted.as_deref())?;
    let leads_to = match declaration {
        Declaration::Speaker => LeadsTo::Speaker,
        Declaration::Radio => LeadsTo::Radio,
    };
    let home = files::home_folder().ok_or_else(|| {
        Failure::failed(format_args!(
            "there is no folder for settings; set {}",
            files::HOME_VARIABLE
        ))
    })?;
    Settings::update(&home, |settings| {
        settings.sound.leads_to.insert(card.wiring_id, leads_to);
    })
    .map_err(Failure::failed)?;
    tell(format_args!("Saved what {} leads to.", card.name));
    Ok(())
}
