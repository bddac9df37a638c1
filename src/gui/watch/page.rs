//! The cards that say how the watch stands, and what it has heard.

use eframe::egui::{Label, RichText, Ui};

use super::words;
use crate::gui::kit::{self, Icon};
use crate::gui::shared::Shared;
use crate::gui::theme::{self, Status};
use crate::install::watch::{Alert, Event, Moment, Record};
use crate::service::watch::{Duty, Hearing, SirenState, WatchCommand, WatchState, now};

/// A receiver that has been switched off sounds like a quiet channel.
const PROOF_LASTS_S: f64 = 7.0 * 86_400.0;
const LEAST_HISTORY_HEIGHT: f32 = 120.0;
/// The history card's own title and margins.
const HISTORY_CHROME: f32 = 62.0;

/// The verdict and its reasons. It is good only if an alarm would be heard, named, kept and sounded.
fn verdict(state: &WatchState, now: Moment) -> (Status, &'static str, Vec<(Status, String)>) {
    let bad = |title, why: &str| {
        let why = format!("{}.", kit::sentence(why));
        (Status::Bad, title, vec![(Status::Bad, why)])
    };
    let input = match &state.duty {
        Duty::Off => {
            let why = "No boat's alarm is heard until the watch is started.".into();
            return (Status::Idle, "Not watching", vec![(Status::Idle, why)]);
        }
        Duty::Refused(why) => return bad("The watch isn't running", why),
        Duty::On(Hearing::Failed(why)) => return bad("The watch can't hear", why),
        Duty::On(Hearing::Lifeless(name)) => {
            let why = format!("“{name}” has given only zeros, and may be muted");
            return bad("The watch can't hear", &why);
        }
        Duty::On(Hearing::Opening) => return (Status::Idle, "Opening the input", Vec::new()),
        Duty::On(Hearing::Listening(name)) => name,
    };
    let is_proven =
        (state.last_call).is_some_and(|at| now.seconds() - at.seconds() < PROOF_LASTS_S);
    let mut reasons = vec![match state.last_call {
        Some(at) if !is_proven => (
            Status::Info,
            format!(
                "Listening on “{input}”. No call has been heard since {}, and the radio may be off: have a boat send a test call.",
                words::when(at)
            ),
        ),
        Some(at) => (
            Status::Good,
            format!(
                "Listening on “{input}”. A call was last heard {}.",
                words::when(at)
            ),
        ),
        None => (
            Status::Info,
            format!(
                "Listening on “{input}”. No call has been heard since it was opened, so the radio is unproven: have a boat send a test call."
            ),
        ),
    }];
    if let SirenState::Mute(why) = &state.siren {
        reasons.push((Status::Bad, format!("THE SIREN CAN'T SOUND: {why}.")));
    }
    if let Some(Err(_)) = &state.program {
        reasons.push((Status::Bad, "Your program isn't working.".into()));
    }
    if state.boats.roster.count() == 0 || !state.boats.warnings.is_empty() {
        let why = "Not every boat can be named: see Boats. Its alarm still shows, by its MMSI.";
        reasons.push((Status::Warning, why.into()));
    }
    let is_fault = |(status, _): &(Status, _)| matches!(status, Status::Bad | Status::Warning);
    if state.unsaved.is_some() || reasons.iter().any(is_fault) {
        (Status::Warning, "On watch, with faults", reasons)
    } else if !is_proven || state.siren == SirenState::Unknown {
        (Status::Info, "On watch, not yet proven", reasons)
    } else {
        (Status::Good, "On watch", reasons)
    }
}

pub fn duty(ui: &mut Ui, shared: &mut Shared, state: &WatchState) {
    let (tokens, (status, title, reasons)) = (theme::tokens(ui.ctx()), verdict(state, now()));
    let is_on = &mut shared.settings.watch.is_on;
    if *is_on {
        // Its green lapses with time alone.
        ui.ctx().request_repaint_after_secs(60.0);
    }
    kit::card(ui, "", |ui| {
        ui.horizontal_wrapped(|ui| {
            let color = tokens.status(status);
            kit::icon(ui, kit::status_icon(status), 30.0, color);
            ui.label(RichText::new(title).font(theme::strong(26.0)).color(color));
            ui.add_space(theme::GAP);
            let button = match *is_on {
                true => kit::button(Icon::Square, "Stop the watch"),
                false => kit::button(Icon::Radar, "Start the watch").primary(),
            };
            if button.clicked(ui) {
                *is_on = !*is_on;
                ui.ctx().request_repaint();
            }
        });
        let unsaved = state.unsaved.iter();
        let unsaved =
            unsaved.map(|why| (Status::Bad, format!("ALARMS AREN'T BEING SAVED: {why}.")));
        for (status, reason) in reasons.into_iter().chain(unsaved) {
            match status {
                Status::Bad => kit::notice(ui, status, reason),
                _ => kit::status_line(ui, status, reason),
            };
        }
    });
}

/// Acknowledged alarms whose calls may go on.
pub fn standing(ui: &mut Ui, state: &WatchState) {
    let alerts = state.watch.alerts().iter().rev();
    let alerts: Vec<&Alert> = alerts.filter(|alert| !alert.is_deafness()).collect();
    if alerts.is_empty() {
        return;
    }
    ui.ctx().request_repaint_after_secs(1.0);
    kit::card(ui, "Acknowledged alarms", |ui| {
        for alert in alerts {
            let subject = RichText::new(alert.latest.event.subject());
            ui.add(Label::new(subject.font(theme::strong(18.0))).wrap());
            kit::facts(ui, facts(alert));
        }
    });
}

fn facts(alert: &Alert) -> impl Iterator<Item = (&'static str, String)> {
    let (boat, position) = match &alert.latest.event {
        Event::Alarm { boat, .. } | Event::PossibleAlarm { boat, .. } => (boat.clone(), None),
        Event::Distress { boat, position, .. } => (boat.clone(), position.clone()),
        _ => Default::default(),
    };
    let second = words::contact(&boat.second_contact, &boat.second_phone);
    let facts = [
        ("Position", position),
        ("Owner", words::contact(&boat.owner, &boat.owner_phone)),
        ("Second contact", second),
        ("Calls", words::calls(alert)),
    ];
    let facts = facts.into_iter();
    facts.filter_map(|(name, value)| Some((name, value?)))
}

pub fn history(ui: &mut Ui, state: &WatchState) {
    let height = (kit::height_left(ui) - HISTORY_CHROME).max(LEAST_HISTORY_HEIGHT);
    kit::card(ui, "History", |ui| {
        let records = state.watch.history();
        if records.is_empty() {
            let what_next =
                "Once the watch is on, its alarms and acknowledgments show here, newest first.";
            return kit::empty_state(ui, Icon::History, "Nothing to show", what_next);
        }
        kit::scroll_area(height).show(ui, |ui| {
            ui.take_available_width();
            let row = |record: &Record| (words::when(record.at), record.text());
            kit::facts(ui, records.iter().rev().map(row));
        });
    });
}

pub fn rehearsal(ui: &mut Ui, state: &WatchState, command: &mut Option<WatchCommand>) {
    kit::card(ui, "Try it with no hardware", |ui| {
        kit::note(
            ui,
            "A simulated unit calls, and the watch decodes its audio and names the boat. The siren sounds and your program runs. Nothing is transmitted or kept.",
        );
        if state.rehearsal.is_some() {
            let flooding = "The float has lifted. The unit calls after its 3 s alarm delay…";
            kit::status_line(ui, Status::Info, flooding);
        } else if kit::button(Icon::Droplets, "Trip a virtual boat").clicked(ui) {
            *command = Some(WatchCommand::Rehearse(true));
        }
    });
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::install::Job;
    use crate::signals::dsc::Mmsi;

    #[test]
    fn a_call_proves_the_radio_for_a_week() {
        let mut state = WatchState {
            duty: Duty::On(Hearing::Listening("card".into())),
            siren: SirenState::Set("speaker".into()),
            last_call: Some(Moment::recorded(0.0)),
            ..WatchState::default()
        };
        let roster = &mut Arc::make_mut(&mut state.boats).roster;
        roster.add(Mmsi::DEMO_OWN, "otter.toml".into(), &Job::demo());
        let after = |days: f64| verdict(&state, Moment::recorded(days * 86_400.0)).0;
        assert_eq!([6.9, 7.1].map(after), [Status::Good, Status::Info]);
    }
}
