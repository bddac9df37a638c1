//! The buttons above the scope.

use std::sync::Arc;

use eframe::egui::Ui;

use super::Scope;
use super::cursors::Cursors;
use super::frozen::ZOOM_STEP;
use super::trace::Quantity;
use crate::gui::kit::{self, Icon};

impl Scope {
    pub(super) fn trigger_controls(&mut self, ui: &mut Ui) {
        let live = kit::button(Icon::Activity, "Live").selected(self.frozen.is_none());
        let live = live.hint("Roll with the audio, and freeze on the next call");
        if live.clicked(ui) {
            self.resume();
        }
        let hold = kit::button(Icon::Pause, "Hold").selected(self.is_held);
        let hold = hold.hint("Keep this picture when more calls come");
        if hold.clicked(ui) {
            self.is_held = !self.is_held;
            if self.frozen.is_none() {
                self.show(Arc::new(self.live_capture()));
            }
        }
    }

    pub(super) fn zoom_controls(&mut self, ui: &mut Ui) {
        let is_frozen = self.frozen.is_some();
        let mut pressed = |icon, text| {
            kit::button(icon, text)
                .icon_only()
                .enabled(is_frozen)
                .clicked(ui)
        };
        let is_in = pressed(Icon::ZoomIn, "Zoom in");
        let is_out = pressed(Icon::ZoomOut, "Zoom out");
        let is_fit = pressed(Icon::Maximize, "Zoom to fit");
        match &mut self.frozen {
            Some(frozen) if is_in => frozen.zoom(ZOOM_STEP),
            Some(frozen) if is_out => frozen.zoom(1.0 / ZOOM_STEP),
            Some(frozen) if is_fit => frozen.fit(),
            _ => {}
        }
    }

    pub(super) fn view_controls(&mut self, ui: &mut Ui) {
        let is_frozen = self.frozen.is_some();
        let mut toggled = |icon, text, is_on: bool| {
            let button = kit::button(icon, text)
                .icon_only()
                .selected(is_on && is_frozen);
            button.enabled(is_frozen).clicked(ui)
        };
        let is_frequency = self.quantity == Quantity::Frequency;
        if toggled(Icon::ChartLine, "Frequency trace", is_frequency) {
            self.quantity = if is_frequency {
                Quantity::Level
            } else {
                Quantity::Frequency
            };
        }
        let has_cursors = self.frozen.as_ref().is_some_and(|it| it.cursors.is_some());
        if toggled(Icon::RulerDimensionLine, "Cursors", has_cursors)
            && let Some(frozen) = &mut self.frozen
        {
            frozen.cursors = (!has_cursors).then(|| Cursors::within(frozen.span));
            // They belong to this picture, so the next call must not take it away.
            self.is_held |= !has_cursors;
        }
    }
}
