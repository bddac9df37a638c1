//! The call log with its filter, and what can be done with the chosen call.

use std::sync::Arc;

use eframe::egui::{Context, Ui};

use super::names::Names;
use super::{export, table};
use crate::gate::Play;
use crate::gui::kit::{self, Field, Icon};
use crate::gui::shared::Shared;
use crate::gui::technician::file_dialogs::FileDialogs;
use crate::gui::technician::handoff::Handoff;
use crate::gui::technician::player::Player;
use crate::gui::technician::{compose, examples};
use crate::io::call_store::CallStore;
use crate::service::message_log::{Entry, Filter, Id, Keeper, Kind, MessageLog, Recorder};
use crate::service::sound::Sound;

const MIN_TABLE_HEIGHT: f32 = 70.0;

#[derive(Default)]
pub struct LogCard {
    pub log: MessageLog,
    pub selected: Option<Id>,
    pub player: Player,
    pub names: Names,
    /// The pointer is on the buttons that act on the chosen call, which must then stay chosen.
    pub is_aimed_at: bool,
    keeper: Option<Keeper>,
    is_opening: bool,
    filter: Filter,
    is_asking_to_clear: bool,
}

impl LogCard {
    pub fn logic(&mut self, ctx: &Context, shared: &mut Shared) {
        if self.names.follow(shared) && !self.filter.words.is_empty() {
            self.log.set_filter(&self.filter, &self.names.stations);
        }
        let Some(home) = &shared.home else { return };
        let keeper = self.keeper.get_or_insert_with(|| {
            self.is_opening = true;
            Keeper::start(CallStore::in_folder(home), &kit::supervisor(ctx))
        });
        let news = keeper.take_news();
        if let Some(earlier) = news.opened {
            self.log.put_after(earlier);
            self.is_opening = false;
        }
        news.warnings
            .into_iter()
            .for_each(|it| shared.alerts.warning(it));
    }

    pub fn add(&mut self, entry: Entry, audio: Arc<[f32]>) -> Id {
        let id = self.log.push(entry, audio);
        if let Some((keeper, entry)) = self.keeper.as_ref().zip(self.log.entry(id)) {
            keeper.append(&entry.line);
        }
        id
    }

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
        if self.log.rows().is_empty() {
            ui.set_min_height(height);
            let (title, what_next) = match self.log.entries().len() {
                _ if self.is_opening => {
                    ("Opening the log", "Earlier calls are being read from disk.")
                }
                0 => (
                    "No calls yet",
                    "Every call that is heard or read is listed and kept here, the damaged ones too.",
                ),
                _ => (
                    "No call passes the filter",
                    "Change the filter's words, or show all calls.",
                ),
            };
            kit::empty_state(ui, Icon::Inbox, title, what_next);
            self.is_aimed_at = false;
            return None;
        }
        let row = self.selected.and_then(|id| self.log.row_of(id));
        let chosen = self.selected.filter(|_| row.is_some());
        let actions = ui.horizontal_wrapped(|ui| self.call_actions(ui, chosen, sound, dialogs));
        self.is_aimed_at = chosen.is_some() && actions.response.contains_pointer();
        self.player.outcome_ui(ui);
        let height = (bottom - ui.cursor().top()).max(MIN_TABLE_HEIGHT);
        let table = ui.scope(|ui| table::ui(ui, &self.log, &self.names.stations, row, height));
        table.inner.inspect(|_| self.player.forget())
    }

    fn log_controls(&mut self, ui: &mut Ui, dialogs: &mut FileDialogs) {
        let (shown, all) = (self.log.passing_count(), self.log.entries().len());
        let of_all = if shown == all {
            String::new()
        } else {
            format!(" of {all}")
        };
        kit::subheading(ui, format!("Heard: {shown}{of_all}"));
        let before = self.filter.clone();
        let words = Field::new("Filter")
            .unlabelled()
            .hint("MMSI, name or date")
            .width(165.0);
        words.text(ui, &mut self.filter.words);
        let kinds = [
            (Kind::All, "All"),
            (Kind::Good, "Good"),
            (Kind::Damaged, "Damaged"),
            (Kind::Distress, "Distress"),
        ];
        kit::segmented(ui, &mut self.filter.kind, kinds);
        let fold = kit::button(Icon::Layers, "Fold repeats").icon_only();
        self.filter.is_unfolded ^= fold.selected(!self.filter.is_unfolded).clicked(ui);
        if self.filter != before {
            self.log.set_filter(&self.filter, &self.names.stations);
            ui.ctx().request_repaint();
        }
        export::menu(ui, &self.log, dialogs);
        self.is_asking_to_clear |= kit::button(Icon::Trash2, "Clear the log")
            .icon_only()
            .enabled(all > 0)
            .clicked(ui);
    }

    fn call_actions(
        &mut self,
        ui: &mut Ui,
        chosen: Option<Id>,
        sound: &Sound,
        dialogs: &mut FileDialogs,
    ) {
        let entry = chosen.and_then(|id| self.log.entry(id));
        let clip = chosen.and_then(|id| self.log.clip(id));
        let call = entry.and_then(|entry| entry.message()?.dsc_call());
        let sender = call.as_ref().and_then(|call| call.from());
        let unchosen = entry
            .is_none()
            .then_some("Choose a call in the list first.");
        let no_audio = unchosen.or(clip.is_none().then_some("Its audio is no longer kept."));
        let damaged = unchosen.or(call.is_none().then_some("The call is damaged."));
        let takes_none = call
            .as_ref()
            .is_some_and(|call| !compose::takes_an_answer(call));
        let no_answer = damaged.or(takes_none.then_some("This call asks for no answer."));
        let no_sender = damaged.or(sender.is_none().then_some("This call has no MMSI."));

        if self.player.button(ui, sound, "Replay", no_audio)
            && let Some(clip) = clip.clone()
        {
            self.player.play(sound, Play::new(clip));
        }
        let answer =
            kit::button(Icon::Reply, "Answer").hint("Play the proper acknowledgment at once");
        let handoff = [
            (answer.blocked(no_answer), call.clone().map(Handoff::Answer)),
            (
                kit::button(Icon::Pencil, "Edit a copy").blocked(damaged),
                call.map(Handoff::Edit),
            ),
            (
                kit::button(Icon::Ruler, "Measure it").blocked(no_audio),
                Some(Handoff::MeasureLog(chosen)),
            ),
        ];
        for (button, handoff) in handoff {
            if let (true, Some(handoff)) = (button.clicked(ui), handoff) {
                handoff.send(ui.ctx());
            }
        }
        if kit::button(Icon::Save, "Save as WAV")
            .blocked(no_audio)
            .clicked(ui)
            && let Some(clip) = clip
        {
            let is_generated =
                |it: &Entry| it.recorder == Recorder::None || it.line.source == examples::NAME;
            match entry.is_some_and(is_generated) {
                true => dialogs.save_wav(ui.ctx(), "call.wav", clip),
                false => dialogs.save_heard_wav(ui.ctx(), "call.wav", clip),
            }
        }
        if kit::button(Icon::Tag, "Name the sender")
            .blocked(no_sender)
            .clicked(ui)
            && let Some(sender) = sender
        {
            self.names.ask(sender);
        }
    }

    /// Returns whether the log was cleared.
    pub fn confirm_clearing(&mut self, ctx: &Context) -> bool {
        if !self.is_asking_to_clear {
            return false;
        }
        let (mut is_cleared, mut is_kept) = (false, false);
        let is_dismissed = kit::dialog(ctx, "Clear the call log?", |ui| {
            ui.label("Every call is deleted from the disk too, whatever the filter shows, and can't be brought back. Export them first if you need them.");
            ui.horizontal(|ui| {
                is_cleared = kit::button(Icon::Trash2, "Clear").danger().clicked(ui);
                is_kept = kit::button(Icon::X, "Keep the calls").clicked(ui);
            });
        });
        if is_cleared {
            self.log.clear();
            self.player.forget();
            self.keeper.iter().for_each(Keeper::clear);
        }
        self.is_asking_to_clear = !(is_cleared || is_kept || is_dismissed);
        is_cleared
    }
}
