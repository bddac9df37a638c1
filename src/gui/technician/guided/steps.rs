//! The checklist, and the step that is chosen in it.

use eframe::egui::{Align, Layout, RichText, Ui};

use super::bench::{sound_button, sound_problem};
use super::details::typing_problem;
use super::open::{OpenTest, Tab, next_open};
use super::{question, results};
use crate::check::Verdict;
use crate::gui::kit::{self, Icon};
use crate::gui::shared::Shared;
use crate::gui::technician::measure;
use crate::gui::theme::{self, Status};
use crate::survey::guided::{Outcome, StepOutcome, Test};

pub fn ui(ui: &mut Ui, open: &mut OpenTest, shared: &mut Shared) {
    let outcome = open.test.outcome();
    let is_listed = |it: &&StepOutcome| it.step.name == open.selected.name;
    let chosen = outcome
        .steps
        .iter()
        .find(is_listed)
        .or(outcome.steps.first());
    let Some(chosen) = chosen else {
        let what_next = "Check those that you want, under Details.";
        return kit::empty_state(ui, Icon::ListChecks, "No steps", what_next);
    };
    open.selected = chosen.step;
    kit::columns(ui, &[1.0, 1.7], |ui, column| match column {
        0 => kit::card(ui, "", |ui| checklist(ui, open, &outcome)),
        _ => {
            kit::card(ui, chosen.step.title, |ui| {
                step_ui(ui, open, chosen, shared)
            });
            found_so_far(ui, &open.test, &outcome, chosen);
        }
    });
}

/// The latest first, so that a step that has just passed stays in sight.
fn found_so_far(ui: &mut Ui, test: &Test, outcome: &Outcome, chosen: &StepOutcome) {
    let others = outcome
        .steps
        .iter()
        .filter(|it| it.step.name != chosen.step.name);
    let ended = others.filter_map(|it| Some((test.counted(it.step.name)?.at, it)));
    let mut ended: Vec<_> = ended.collect();
    ended.sort_by_key(|(at, _)| std::cmp::Reverse(*at));
    if ended.is_empty() {
        return;
    }
    kit::card(ui, "Found so far", |ui| {
        for (_, step) in ended {
            let text = format!("{}: {}.", step.step.title, step.brief());
            kit::status_line(ui, measure::status(step.verdict), text);
        }
    });
}

fn checklist(ui: &mut Ui, open: &mut OpenTest, outcome: &Outcome) {
    ui.spacing_mut().item_spacing.y = 3.0;
    for StepOutcome { step, verdict, .. } in &outcome.steps {
        let is_running = (open.running.as_ref()).is_some_and(|(it, _)| it.name == step.name);
        ui.horizontal(|ui| {
            let is_chosen = step.name == open.selected.name;
            let is_free = open.running.is_none() && !open.is_running_all;
            if ui.selectable_label(is_chosen, step.title).clicked() && is_free {
                open.selected = step;
            }
            let (status, word) = match verdict {
                _ if is_running => (Status::Info, "running"),
                Verdict::Skipped if open.test.counted(step.name).is_none() => return,
                verdict => (measure::status(*verdict), verdict.name()),
            };
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let name = format!("{}: {word}", step.title);
                kit::badge(ui, status, kit::sentence(word)).accessible_name(name);
            });
        });
    }
    ui.add_space(4.0);
    results::headline(ui, &open.test, outcome);
}

fn step_ui(ui: &mut Ui, open: &mut OpenTest, outcome: &StepOutcome, shared: &mut Shared) {
    ui.label(outcome.step.instruction_for(&open.test));
    ui.separator();
    let Some((_, job)) = &open.running else {
        found_ui(ui, open, outcome);
        return buttons(ui, open, outcome, shared);
    };
    let progress = job.progress();
    if let Some((asked, rehearsed)) = &progress.question {
        let typed = &mut open.typed;
        let answer = question::ui(ui, asked, rehearsed.as_ref(), &open.test, typed);
        if let Some(answer) = answer.filter(|_| !question::is_repeated_click(ui)) {
            job.answer(answer);
        }
    } else {
        kit::top_aligned(ui, |ui| {
            kit::icon(ui, Icon::Hourglass, 18.0, theme::tokens(ui.ctx()).accent);
            let told = Some(&*progress.told).filter(|it| !it.is_empty());
            let text = RichText::new(told.unwrap_or("Starting…")).font(theme::strong(16.0));
            ui.add(eframe::egui::Label::new(text).wrap());
        });
    }
    ui.add_space(theme::GAP);
    if kit::button(Icon::Square, "Stop the step").clicked(ui) {
        job.stop();
    }
}

fn found_ui(ui: &mut Ui, open: &OpenTest, outcome: &StepOutcome) {
    let name = outcome.step.name;
    let Some(counted) = open.test.counted(name) else {
        return;
    };
    let verdict = kit::sentence(outcome.verdict.name());
    let text = match &*outcome.finding {
        "" => format!("{verdict}."),
        finding => format!("{verdict}: {finding}."),
    };
    kit::notice(ui, measure::status(outcome.verdict), text);
    if let Some(last) = open
        .test
        .attempts_at(name)
        .pop()
        .filter(|it| *it != counted)
    {
        let text = format!("The last try came to nothing: {}.", last.detail);
        kit::status_line(ui, Status::Warning, text);
    }
    results::figures(ui, &outcome.figures.iter().collect::<Vec<_>>(), None);
    results::not_checked(ui, outcome);
}

fn buttons(ui: &mut Ui, open: &mut OpenTest, outcome: &StepOutcome, shared: &mut Shared) {
    let (step, test) = (outcome.step, &open.test);
    let uses_sound = !step.is_silent || step.captures;
    let no_sound = sound_problem(test, shared).filter(|_| !test.is_virtual() && uses_sound);
    let unready = typing_problem(test).or(no_sound.clone());
    if let Some(why) = &unready {
        kit::status_line(ui, Status::Warning, why);
    }
    let stuck = test.why_no_step().map(kit::sentence);
    let blocked = stuck.clone().or(unready);
    let is_decided = matches!(outcome.verdict, Verdict::Pass | Verdict::Fail);
    let (is_fresh, next) = (
        test.counted(step.name).is_none(),
        next_open(test, Some(step)),
    );
    ui.horizontal_wrapped(|ui| {
        let run = match is_fresh {
            true => kit::button(Icon::Play, "Start this step"),
            false => kit::button(Icon::RotateCw, "Try again"),
        };
        if run
            .primary_if(!is_decided)
            .blocked(blocked.as_ref())
            .clicked(ui)
        {
            open.start(step, shared);
        }
        if is_decided {
            let text = next.map_or("Go on to the report", |_| "Go on to the next step");
            if kit::button(Icon::ArrowRight, text).primary().clicked(ui) {
                open.tab = next.map_or(Tab::Report, |_| Tab::Steps);
                open.selected = next.unwrap_or(step);
            }
        } else {
            let all = kit::button(Icon::FastForward, "Run from here on");
            let all = all.hint("Each step that passes starts the next.");
            if all.blocked(blocked).clicked(ui) {
                open.is_running_all = true;
                open.start(step, shared);
            }
            if kit::button(Icon::SkipForward, "Skip")
                .blocked(stuck)
                .clicked(ui)
            {
                open.skip(step);
            }
        }
        if no_sound.is_some() {
            sound_button(ui, shared);
        }
    });
}
