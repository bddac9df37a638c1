//! The foot of the window: the state of the bench, and the choice of theme.

use eframe::egui::{Align, Frame, Layout, Margin, Panel, Ui};

use crate::files::settings::Theme;
use crate::gui::kit::{self, Icon};
use crate::gui::{Shared, theme};

pub const THEMES: [(Theme, Icon, &str); 3] = [
    (Theme::Day, Icon::Sun, "Day theme"),
    (Theme::Dark, Icon::Moon, "Dark theme"),
    (Theme::Night, Icon::Eye, "Red night theme"),
];

pub fn ui(ui: &mut Ui, shared: &mut Shared) {
    let frame = Frame::new()
        .fill(theme::tokens(ui.ctx()).panel)
        .inner_margin(Margin::symmetric(8, 2));
    Panel::bottom("status")
        .frame(frame)
        .resizable(false)
        .exact_size(33.0)
        .show(ui, |ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                for (theme, icon, name) in THEMES.into_iter().rev() {
                    if kit::button(icon, name)
                        .icon_only()
                        .quiet()
                        .selected(shared.settings.theme == theme)
                        .clicked(ui)
                    {
                        shared.settings.theme = theme;
                    }
                }
            });
        });
}
