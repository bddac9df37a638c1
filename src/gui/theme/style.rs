//! Dresses egui's own widgets in the tokens.

use eframe::egui::style::{HandleShape, ScrollStyle, WidgetVisuals};
use eframe::egui::{Color32, Margin, Shadow, Spacing, Stroke, Style, TextStyle, Visuals, vec2};

use super::metrics::{
    BODY, CARD_RADIUS, CONTROL_HEIGHT, CONTROL_RADIUS, SMALL, TITLE, mono, regular, strong,
};
use super::tokens::Tokens;

pub(super) fn restyle(style: &mut Style, tokens: &Tokens) {
    style.text_styles = [
        (TextStyle::Small, regular(SMALL)),
        (TextStyle::Body, regular(BODY)),
        (TextStyle::Button, regular(BODY)),
        (TextStyle::Monospace, mono(SMALL + 0.5)),
        (TextStyle::Heading, strong(TITLE)),
    ]
    .into();
    style.interaction.selectable_labels = false;
    style.spacing = spacing();
    style.visuals = visuals(tokens);
}

fn spacing() -> Spacing {
    Spacing {
        item_spacing: vec2(8.0, 7.0),
        button_padding: vec2(10.0, 5.0),
        interact_size: vec2(CONTROL_HEIGHT, CONTROL_HEIGHT),
        menu_margin: Margin::same(6),
        icon_width: 17.0,
        icon_width_inner: 9.0,
        icon_spacing: 7.0,
        slider_width: 160.0,
        slider_rail_height: 5.0,
        combo_height: 320.0,
        tooltip_width: 380.0,
        scroll: ScrollStyle {
            dormant_handle_opacity: 0.35,
            floating_width: 4.0,
            ..ScrollStyle::floating()
        },
        ..Spacing::default()
    }
}

fn visuals(tokens: &Tokens) -> Visuals {
    let mut visuals = if tokens.is_dark {
        Visuals::dark()
    } else {
        Visuals::light()
    };
    let widget = |fill: Color32, outline: Stroke| WidgetVisuals {
        bg_fill: fill,
        weak_bg_fill: fill,
        bg_stroke: outline,
        corner_radius: CONTROL_RADIUS.into(),
        fg_stroke: Stroke::new(1.5, tokens.text),
        expansion: 0.0,
    };
    let lit = tokens.control.lerp_to_gamma(tokens.accent, 0.12);
    visuals.widgets.noninteractive = widget(tokens.card, Stroke::new(1.0, tokens.border));
    visuals.widgets.inactive = widget(tokens.control, Stroke::new(1.0, tokens.border_strong));
    visuals.widgets.hovered = widget(lit, Stroke::new(1.0, tokens.accent));
    // egui draws keyboard focus as "active", so this outline is the focus ring.
    visuals.widgets.active = widget(lit, Stroke::new(2.0, tokens.accent));
    visuals.widgets.open = visuals.widgets.hovered;
    visuals.selection.bg_fill = tokens.card.lerp_to_gamma(tokens.accent, 0.28);
    visuals.selection.stroke = Stroke::new(1.5, tokens.text);
    visuals.weak_text_color = Some(tokens.text_weak);
    visuals.hyperlink_color = tokens.accent;
    visuals.warn_fg_color = tokens.warning;
    visuals.error_fg_color = tokens.bad;
    visuals.faint_bg_color = tokens.card.lerp_to_gamma(tokens.text, 0.035);
    visuals.extreme_bg_color = tokens.inset;
    visuals.code.bg_color = tokens.inset;
    visuals.panel_fill = tokens.background;
    visuals.window_fill = tokens.card;
    visuals.window_stroke = Stroke::new(1.0, tokens.border_strong);
    visuals.window_corner_radius = CARD_RADIUS.into();
    visuals.menu_corner_radius = CARD_RADIUS.into();
    visuals.popup_shadow = Shadow {
        offset: [0, 6],
        blur: 18,
        spread: 0,
        color: Color32::from_black_alpha(70),
    };
    visuals.window_shadow = visuals.popup_shadow;
    visuals.text_cursor.stroke.color = tokens.accent;
    // A blinking cursor would keep an idle window drawing.
    visuals.text_cursor.blink = false;
    visuals.slider_trailing_fill = true;
    visuals.handle_shape = HandleShape::Rect { aspect_ratio: 0.5 };
    visuals
}
