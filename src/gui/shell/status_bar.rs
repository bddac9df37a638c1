//! The foot of the window: the state of the unit and of the sound, and the choice of theme.

use eframe::egui::{Align, Layout, Margin, Panel, Ui};

use crate::gate::Destination;
use crate::gui::installer::Link;
use crate::gui::kit::{self, Icon};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::theme;
use crate::io::settings::Theme;
use crate::service::sound::SoundStatus;

const THEMES: [(Theme, Icon, &str); 3] = [
    (Theme::Day, Icon::Sun, "Day theme"),
    (Theme::Dark, Icon::Moon, "Dark theme"),
    (Theme::Night, Icon::Eye, "Red night theme"),
];

pub fn ui(ui: &mut Ui, shared: &mut Shared, link: &Link) {
    let (fill, status) = (theme::tokens(ui.ctx()).panel, shared.sound.status());
    let bar = kit::bar(Panel::bottom("status"), fill, Margin::symmetric(6, 2));
    bar.exact_size(33.0).show(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.horizontal_centered(|ui| {
            if link.summary(ui) {
                shared.go_to(link.config().map_or(Page::Connect, |_| Page::Status));
            }
            let (icon, state) = sound_state(&status);
            if kit::button(icon, state)
                .quiet()
                .icon_only_if_narrow(ui)
                .clicked(ui)
            {
                shared.go_to(Page::Sound);
            }
            let watch = kit::button(Icon::Radar, "Harbor watch on").quiet();
            if shared.is_on_watch && watch.icon_only_if_narrow(ui).clicked(ui) {
                shared.go_to(Page::Watch);
            }
            if status.playing.is_some()
                && kit::button(Icon::Square, "Stop (Esc)").quiet().clicked(ui)
            {
                shared.sound.stop();
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                themes(ui, &mut shared.settings.theme)
            });
        });
    });
}

fn themes(ui: &mut Ui, chosen: &mut Theme) {
    for (theme, icon, name) in THEMES.into_iter().rev() {
        if kit::tool_button(icon, name)
            .selected(*chosen == theme)
            .clicked(ui)
        {
            *chosen = theme;
        }
    }
}

fn sound_state(status: &SoundStatus) -> (Icon, String) {
    let (icon, output) = match status.destination {
        _ if status.output_error.is_some() => (Icon::VolumeX, "Silent"),
        None => (Icon::VolumeX, "Output not set up"),
        Some(Destination::Speaker) => (Icon::Volume2, "To a speaker"),
        Some(Destination::DummyLoad) => (Icon::RadioTower, "To a dummy load"),
        Some(Destination::Antenna) => (Icon::RadioTower, "To an antenna"),
    };
    let input = match (&status.recording, status.is_hearing) {
        _ if !status.wants_input() => "",
        _ if status.outage().is_some() => return (Icon::MicOff, format!("{output}, input lost")),
        (_, false) => ", opening the input",
        (Some(_), true) => ", recording",
        (None, true) => ", listening",
    };
    (icon, format!("{output}{input}"))
}
