//! Buttons. Their text is their accessible name, even where only the icon shows.

use eframe::egui::{
    self, Color32, Response, RichText, Role, Stroke, StrokeKind, Ui, WidgetInfo, vec2,
};

use super::Icon;
use super::layout::is_narrow;
use crate::gui::theme::{self, Tokens};

/// What to leave at the end of a row for a button that shows only its icon.
pub const ICON_BUTTON_WIDTH: f32 = 44.0;

#[derive(Clone, Copy, PartialEq)]
enum Look {
    Plain,
    Primary,
    Danger,
    Quiet,
}

#[must_use = "a button appears only through `show` or `clicked`"]
pub struct Button {
    icon: Icon,
    text: String,
    name: Option<String>,
    look: Look,
    has_text: bool,
    is_selected: Option<bool>,
    is_enabled: bool,
    blocked_by: Option<String>,
    hint: Option<String>,
}

pub fn button(icon: Icon, text: impl Into<String>) -> Button {
    Button {
        icon,
        text: text.into(),
        name: None,
        look: Look::Plain,
        has_text: true,
        is_selected: None,
        is_enabled: true,
        blocked_by: None,
        hint: None,
    }
}

/// Only its icon shows, with no frame until it is pointed at.
pub fn tool_button(icon: Icon, text: impl Into<String>) -> Button {
    button(icon, text).icon_only().quiet()
}

pub fn stop_button(text: &str) -> Button {
    button(Icon::Square, text).danger()
}

impl Button {
    /// The one thing to do next.
    pub fn primary(self) -> Self {
        self.primary_if(true)
    }

    pub fn primary_if(mut self, is_next: bool) -> Self {
        self.look = if is_next { Look::Primary } else { self.look };
        self
    }

    pub fn danger(mut self) -> Self {
        self.look = Look::Danger;
        self
    }

    pub fn quiet(mut self) -> Self {
        self.look = Look::Quiet;
        self
    }

    pub fn icon_only(mut self) -> Self {
        self.has_text = false;
        self
    }

    /// For a bar that can't wrap.
    pub fn icon_only_if_narrow(mut self, ui: &Ui) -> Self {
        self.has_text = !is_narrow(ui);
        self
    }

    /// A fuller name than the text, for a button that is repeated in every row of a list.
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Shown on hover.
    pub fn hint(mut self, hint: impl ToString) -> Self {
        self.hint = Some(hint.to_string());
        self
    }

    pub fn selected(mut self, is_selected: bool) -> Self {
        self.is_selected = Some(is_selected);
        self
    }

    pub fn enabled(self, is_enabled: bool) -> Self {
        Self { is_enabled, ..self }
    }

    /// Disables the button if there is a reason, and gives the reason on hover.
    pub fn blocked(mut self, reason: Option<impl ToString>) -> Self {
        self.blocked_by = reason.map(|reason| reason.to_string());
        self
    }

    pub fn clicked(self, ui: &mut Ui) -> bool {
        self.show(ui).clicked()
    }

    pub fn show(self, ui: &mut Ui) -> Response {
        let is_enabled = self.is_enabled && self.blocked_by.is_none();
        let tokens = theme::tokens(ui.ctx());
        let fill = match self.look {
            Look::Primary if is_enabled => Some(tokens.accent),
            Look::Danger if is_enabled => Some(tokens.bad),
            _ => None,
        };
        let mut response = ui.add_enabled(is_enabled, self.widget(tokens, fill));
        if fill.is_some() && (response.has_focus() || response.hovered()) {
            let ring = Stroke::new(if response.has_focus() { 2.0 } else { 1.0 }, tokens.text);
            ui.painter().rect_stroke(
                response.rect,
                theme::CONTROL_RADIUS,
                ring,
                StrokeKind::Outside,
            );
        }
        if !self.has_text {
            response = response.on_hover_text(&self.text);
        }
        if let Some(hint) = self.hint {
            response = response.on_hover_text(hint);
        }
        if let Some(reason) = self.blocked_by {
            response = response.on_disabled_hover_text(reason);
        }
        response.accessible_name(self.name.unwrap_or(self.text))
    }

    fn widget(&self, tokens: &Tokens, fill: Option<Color32>) -> egui::Button<'static> {
        let (ink, font) = match fill {
            Some(_) => (tokens.on_accent, theme::strong(theme::BODY)),
            None => (tokens.text, theme::regular(theme::BODY)),
        };
        let icon = RichText::new(self.icon.unicode())
            .font(theme::icons(15.0))
            .color(ink);
        let mut widget = if self.has_text {
            egui::Button::new((icon, RichText::new(&self.text).font(font).color(ink)))
        } else {
            egui::Button::new(icon)
        };
        if let Some(fill) = fill {
            widget = widget.fill(fill).stroke(Stroke::new(1.0, fill));
        }
        if let Some(is_selected) = self.is_selected {
            widget = widget.selected(is_selected);
        }
        widget
            .wrap_mode(egui::TextWrapMode::Extend)
            .frame_when_inactive(self.look != Look::Quiet || self.is_selected == Some(true))
    }
}

/// One choice of a few, all in sight. Returns whether it changed.
pub fn segmented<T: PartialEq>(
    ui: &mut Ui,
    value: &mut T,
    options: impl IntoIterator<Item = (T, impl AsRef<str>)>,
) -> bool {
    if !ui.layout().is_horizontal() {
        return ui
            .horizontal_wrapped(|ui| segmented(ui, value, options))
            .inner;
    }
    let tokens = theme::tokens(ui.ctx());
    let options = Vec::from_iter(options);
    let last = options.len().saturating_sub(1);
    let gap = ui.spacing().item_spacing.x;
    let mut has_changed = false;
    for (index, (option, text)) in options.into_iter().enumerate() {
        let (text, is_chosen) = (text.as_ref(), option == *value);
        let (font, ink) = if is_chosen {
            (theme::strong(theme::BODY), tokens.text)
        } else {
            (theme::regular(theme::BODY), tokens.text_weak)
        };
        let [west, east] = [0, last].map(|end| {
            if index == end {
                theme::CONTROL_RADIUS
            } else {
                0
            }
        });
        ui.spacing_mut().item_spacing.x = if index == last { gap } else { -1.0 };
        let mut button = egui::Button::new(RichText::new(text).font(font).color(ink));
        // The accent marks the chosen one, so another takes none from the pointer.
        let hovered = ui.visuals().widgets.hovered;
        if !is_chosen {
            button = button.fill(tokens.control);
            ui.visuals_mut().widgets.hovered.bg_stroke.color = tokens.text_weak;
        }
        let response = ui.add(
            button
                .selected(is_chosen)
                .wrap_mode(egui::TextWrapMode::Extend)
                .min_size(vec2(0.0, theme::CONTROL_HEIGHT))
                .corner_radius(egui::CornerRadius {
                    nw: west,
                    sw: west,
                    ne: east,
                    se: east,
                }),
        );
        ui.visuals_mut().widgets.hovered = hovered;
        response.widget_info(|| {
            WidgetInfo::selected(Role::RadioButton, ui.is_enabled(), is_chosen, text)
        });
        if response.clicked() && !is_chosen {
            *value = option;
            has_changed = true;
        }
    }
    has_changed
}
