//! The live watch at a terminal or under a service manager.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use super::printer::Printer;
use crate::cli::play::wiring::saved_settings;
use crate::cli::status::{Failure, Outcome, complain, tell};
use crate::install::watch::Event;
use crate::io::files;
use crate::io::sdr::Sdr;
use crate::io::settings::Settings;
use crate::service::Supervisor;
use crate::service::sound::{Hardware, stop_on_signal};
use crate::service::watch::{
    Duty, HarborWatch, Hearing, Orders, Program, SirenState, SoundSource, WatchCommand, WatchEvent,
    WatchState,
};
use crate::signals::rf::ATTENUATOR_WARNING;

const POLL: Duration = Duration::from_millis(50);

#[derive(clap::Args)]
#[group(id = "wiring")]
pub struct Wiring {
    /// The sound input, by its id or name [default: the window's choice, else the system's]
    #[arg(long, value_name = "D")]
    pub device: Option<String>,
    /// The siren's output, which must be declared a speaker [default: as for --device]
    #[arg(long, value_name = "D")]
    pub siren: Option<String>,
}

pub fn run(
    folder: PathBuf,
    program: Option<Program>,
    wiring: Wiring,
    printer: &Printer,
) -> Outcome {
    let input = match wiring.device {
        None => saved_settings()?.input,
        chosen => chosen,
    };
    if input.as_deref().is_some_and(Sdr::is_id) {
        tell(ATTENUATOR_WARNING);
    }
    let (stop, presses) = (stop_on_signal(), presses_of_enter());
    let (home, sound) = (files::home_folder(), saved_sound(wiring.siren));
    let watch = HarborWatch::start(Hardware::system(), home, sound, &Supervisor::terminal());
    watch.send(WatchCommand::Orders(Orders {
        is_on: true,
        folder: Some(folder),
        input,
        program,
    }));
    let mut told = watch.state();
    while !stop.is_set() && watch.is_running() {
        thread::sleep(POLL);
        if presses.try_recv().is_ok() {
            watch.send(WatchCommand::AcknowledgeAll);
        }
        // In this order, so that the state is no older than the events.
        let (events, state) = (watch.events(), watch.state());
        if let Duty::Refused(why) = &state.duty {
            return Err(Failure::failed(why));
        }
        tell_changes(&told, &state);
        events.iter().for_each(|it| print(it, &state, printer));
        told = state;
    }
    watch.finish(Duration::MAX);
    let events = watch.events();
    events.iter().for_each(|it| print(it, &told, printer));
    match stop.is_set() {
        true => Ok(()),
        false => Err(Failure::failed("the watch ended on a bug in ch70")),
    }
}

fn saved_sound(output: Option<String>) -> SoundSource {
    Box::new(move || {
        let saved = files::home_folder().map(|home| Settings::load(&home));
        let saved = saved.transpose().map_err(|error| error.to_string())?;
        let mut sound = saved.unwrap_or_default().sound;
        sound.output = output.clone().or(sound.output);
        Ok(sound)
    })
}

/// Only from a terminal: a pipe's lines are nobody's acknowledgment.
fn presses_of_enter() -> mpsc::Receiver<()> {
    let (press, presses) = mpsc::sync_channel(1);
    if io::stdin().is_terminal() {
        thread::spawn(move || {
            // Reading would otherwise freeze a watch that was started in the background.
            #[cfg(unix)]
            let _ = nix::sys::signal::SigSet::from(nix::sys::signal::SIGTTIN).thread_block();
            for _ in io::stdin().lines().map_while(Result::ok) {
                let _ = press.try_send(());
            }
        });
    }
    presses
}

/// The watch outlives whatever reads its output, and a disk that fills.
fn print(event: &WatchEvent, state: &WatchState, printer: &Printer) {
    let printed = printer.event(event);
    let WatchEvent::Record(record) = event else {
        return;
    };
    if printed.is_err() {
        complain(format_args!(
            "standard output can't be written. {}",
            printer.words(record)
        ));
    }
    let mut is_sounding = record.event.alert_id().is_some() && !record.is_acknowledged;
    if record.event == Event::Started {
        let started_s = record.at.seconds();
        let waiting = state.waiting().into_iter().map(|alert| &alert.latest);
        for earlier in waiting.filter(|it| it.at.seconds() <= started_s) {
            let at = printer.time(earlier);
            tell(format_args!("Still waiting, from {at}: {}", earlier.text()));
            is_sounding = true;
        }
    }
    if is_sounding {
        tell_of_mute(&state.siren);
        let enter = match io::stdin().is_terminal() {
            true => "press Enter, or ",
            false => "",
        };
        tell(format_args!(
            "To acknowledge, {enter}run `ch70 watch --acknowledge`."
        ));
    }
}

fn tell_of_mute(siren: &SirenState) {
    if let SirenState::Mute(why) = siren {
        complain(format_args!("THE SIREN CAN'T SOUND: {why}"));
    }
}

fn tell_changes(before: &WatchState, state: &WatchState) {
    if !Arc::ptr_eq(&state.boats, &before.boats) && state.boats != before.boats {
        let count = state.boats.roster.count();
        let plural = if count == 1 { "" } else { "s" };
        tell(format_args!("Watching over {count} boat{plural}."));
        let warnings = state.boats.warnings.iter();
        let new = warnings.filter(|it| !before.boats.warnings.contains(it));
        new.for_each(complain);
    }
    match &state.duty {
        same if *same == before.duty => {}
        Duty::On(Hearing::Listening(name)) => tell(format_args!("Listening on {name}.")),
        Duty::On(Hearing::Lifeless(name)) => {
            tell(format_args!("{name} is open, and has given only zeros."));
        }
        Duty::On(Hearing::Failed(why)) => complain(format_args!("NO CALL CAN BE HEARD: {why}")),
        _ => {}
    }
    match (&before.siren, &state.siren) {
        (before, siren) if before == siren => {}
        (SirenState::Unknown | SirenState::Mute(_), SirenState::Set(name)) => {
            tell(format_args!("The siren is set to {name}."));
        }
        (SirenState::Mute(_), SirenState::Sounding(name)) => {
            tell(format_args!("The siren is sounding on {name}."));
        }
        (_, siren) => tell_of_mute(siren),
    }
    match &state.unsaved {
        same if *same == before.unsaved => {}
        Some(why) => complain(format_args!("ALARMS AREN'T BEING SAVED: {why}")),
        None => tell("Alarms are being saved again."),
    }
}
