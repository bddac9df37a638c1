//! The call log with its filter, and what can be done with the chosen call.

use eframe::egui::{Context, Ui};

use super::{export, table};
use crate::gate::Play;
use crate::gui::kit::{self, Field, Icon};
use crate::gui::technician::compose;
use crate::gui::technician::file_dialogs::FileDialogs;
use crate::gui::technician::handoff::{Handoff, Named};
use crate::gui::technician::player::Player;
use crate::service::message_log::{Filter, Id, Kind, MessageLog};
use crate::service::sound::Sound;

const MIN_TABLE_HEIGHT: f32 = 90.0;

#[derive(Default)]
pub struct LogCard {
    pub log: MessageLog,
    pub selected: Option<Id>,
    pub player: Player,
    filter: Filter,
    is_asking_to_clear: bool,
}

impl LogCard {
    /// `height` is that under its first row. Returns the call that the user chose, if any.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        sound: &Sound,
        dialogs: &mut FileDialogs,
        height: f32,
    ) -> Option<Id> {
        ui.horizontal_wrapped(|ui| self.log_controls(ui, dialogs));
        let bottom = ui.cursor().top() + height;
        if self.log.passing().is_empty() {
            ui.set_min_height(height);
            let (title, what_next) = match self.log.entries().len() {
                0 => (
                    "No calls yet",
                    "Every call that is heard or read is listed here, the damaged ones too.",
                ),
                _ => (
                    "No call passes the filter",
                    "Change the filter's words, or show all calls.",
                ),
            };
            kit::empty_state(ui, Icon::Inbox, title, what_next);
            return None;
        }
        ui.horizontal_wrapped(|ui| self.call_actions(ui, sound, dialogs));
        self.player.outcome_ui(ui);
        let height = (bottom - ui.cursor().top()).max(MIN_TABLE_HEIGHT);
        let table = ui.scope(|ui| table::ui(ui, &self.log, self.selected, height));
        table.inner.inspect(|_| self.player.forget())
    }

    fn log_controls(&mut self, ui: &mut Ui, dialogs: &mut FileDialogs) {
        let (shown, all) = (self.log.passing().len(), self.log.entries().len());
        kit::subheading(
            ui,
            if shown == all {
                format!("Calls: {all}")
            } else {
                format!("Calls: {shown} of {all}")
            },
        );
        let words = Field::new("Filter")
            .unlabelled()
            .hint("Filter: MMSI or words")
            .width(170.0);
        let is_typed = words.text(ui, &mut self.filter.words).changed();
        let kinds = [
            (Kind::All, "All"),
            (Kind::Good, "Good"),
            (Kind::Damaged, "Damaged"),
            (Kind::Distress, "Distress"),
        ];
        if kit::segmented(ui, &mut self.filter.kind, kinds) || is_typed {
            self.log.set_filter(&self.filter);
            ui.ctx().request_repaint();
        }
        export::menu(ui, &self.log, dialogs);
        self.is_asking_to_clear |= kit::button(Icon::Trash2, "Clear the log")
            .icon_only()
            .enabled(all > 0)
            .clicked(ui);
    }

    fn call_actions(&mut self, ui: &mut Ui, sound: &Sound, dialogs: &mut FileDialogs) {
        let entry = self.selected.and_then(|id| self.log.entry(id));
        let clip = self.selected.and_then(|id| self.log.clip(id));
        let call = entry.and_then(|entry| entry.message.dsc_call());
        let unchosen = entry
            .is_none()
            .then_some("Choose a call in the list first.");
        let no_audio = unchosen.or(clip.is_none().then_some("Its audio is no longer kept."));
        let damaged = unchosen.or(call.is_none().then_some("The call is damaged."));
        let takes_none = call
            .as_ref()
            .is_some_and(|call| !compose::takes_an_answer(call));
        let no_answer = damaged.or(takes_none.then_some("This call asks for no answer."));

        if self.player.button(ui, sound, "Replay", no_audio)
            && let Some(clip) = clip.clone()
        {
            self.player.play(sound, Play::new(clip));
        }
        let answer =
            kit::button(Icon::Reply, "Answer").hint("Play the proper acknowledgement at once");
        if answer.blocked(no_answer).clicked(ui)
            && let Some(call) = call.clone()
        {
            Handoff::Answer(call).send(ui.ctx());
        }
        if kit::button(Icon::Pencil, "Edit a copy")
            .blocked(damaged)
            .clicked(ui)
            && let Some(call) = call
        {
            Handoff::Edit(call).send(ui.ctx());
        }
        if kit::button(Icon::Ruler, "Measure it")
            .blocked(no_audio)
            .clicked(ui)
            && let Some((entry, clip)) = entry.zip(clip.clone())
        {
            let name = format!("{}, the call at {}", entry.source.name, entry.when);
            let recorder = entry.source.recorder.clone();
            Handoff::Measure(Named::new(name, clip, recorder)).send(ui.ctx());
        }
        if kit::button(Icon::Save, "Save as WAV")
            .blocked(no_audio)
            .clicked(ui)
            && let Some(clip) = clip
        {
            dialogs.save_wav(ui.ctx(), "call.wav", clip);
        }
    }

    /// Returns whether the log was cleared.
    pub fn confirm_clearing(&mut self, ctx: &Context) -> bool {
        if !self.is_asking_to_clear {
            return false;
        }
        let (mut is_cleared, mut is_kept) = (false, false);
        let is_dismissed = kit::dialog(ctx, "Clear the call log?", |ui| {
            ui.label("The calls and their audio can't be brought back. Export them first if you need them.");
            ui.horizontal(|ui| {
                is_cleared = kit::button(Icon::Trash2, "Clear").danger().clicked(ui);
                is_kept = kit::button(Icon::X, "Keep the calls").clicked(ui);
            });
        });
        if is_cleared {
            self.log.clear();
        }
        self.is_asking_to_clear = !(is_cleared || is_kept || is_dismissed);
        is_cleared
    }
}
