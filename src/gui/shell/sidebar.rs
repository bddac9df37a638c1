//! The list of pages. In a narrow window only their icons show.

use eframe::egui::{
    Align2, Frame, Margin, Panel, Rect, Response, Role, ScrollArea, Sense, Stroke, StrokeKind, Ui,
    Vec2, WidgetInfo, vec2,
};

use crate::gui::kit::Icon;

use crate::gui::page::Page;
use crate::gui::{kit, theme};

const WIDTH: f32 = 184.0;
const ICONS_ONLY_WIDTH: f32 = 52.0;

const ROW_HEIGHT: f32 = 27.0;
const ICON_INSET: f32 = 18.0;
const TEXT_INSET: f32 = 36.0;

/// `is_done` ticks a page off.
pub fn ui(ui: &mut Ui, current: &mut Page, is_done: impl Fn(Page) -> bool) {
    let is_wide = !kit::is_narrow(ui);
    let frame = Frame::new().fill(theme::tokens(ui.ctx()).panel);
    let width = if is_wide { WIDTH } else { ICONS_ONLY_WIDTH };
    Panel::left("sidebar")
        .frame(frame)
        .resizable(false)
        .exact_size(width)
        .show(ui, |ui| {
            ScrollArea::vertical()
                .content_margin(Margin::symmetric(8, 6))
                .show(ui, |ui| {
                    ui.spacing_mut().item_spacing.y = 1.0;
                    brand(ui, is_wide);
                    let mut group = "";
                    for page in Page::all() {
                        if std::mem::replace(&mut group, page.group()) != group {
                            group_heading(ui, group, is_wide);
                        }
                        if entry(ui, page, page == *current, is_wide.then(|| is_done(page)))
                            .clicked()
                        {
                            *current = page;
                        }
                    }
                });
        });
}

fn brand(ui: &mut Ui, is_wide: bool) {
    let tokens = theme::tokens(ui.ctx());
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), 48.0));
    let centre = rect.left_top() + vec2(ICON_INSET, 21.0);
    let painter = ui.painter();
    painter.rect_filled(
        Rect::from_center_size(centre, Vec2::splat(30.0)),
        8,
        tokens.accent,
    );
    kit::paint_icon(painter, centre, Icon::Anchor, 19.0, tokens.on_accent);
    if is_wide {
        painter.text(
            centre + vec2(24.0, 3.0),
            Align2::LEFT_BOTTOM,
            "ch70",
            theme::strong(17.0),
            tokens.text,
        );
        let motto = "Marine DSC bench";
        painter.text(
            centre + vec2(24.0, 2.0),
            Align2::LEFT_TOP,
            motto,
            theme::regular(11.0),
            tokens.text_weak,
        );
    }
}

fn group_heading(ui: &mut Ui, title: &str, is_wide: bool) {
    if !is_wide {
        ui.separator();
        return;
    }
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), 27.0));
    let colour = theme::tokens(ui.ctx()).text_weak;
    ui.painter().text(
        rect.left_bottom() + vec2(10.0, -3.0),
        Align2::LEFT_BOTTOM,
        title,
        theme::strong(10.5),
        colour,
    );
}

/// `is_done` is `None` where there is room for the icon alone.
fn entry(ui: &mut Ui, page: Page, is_current: bool, is_done: Option<bool>) -> Response {
    let tokens = theme::tokens(ui.ctx());
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_current, page.title()));
    let was_current = ui.data_mut(|data| {
        std::mem::replace(data.get_temp_mut_or(response.id, is_current), is_current)
    });
    if response.gained_focus() || (is_current && !was_current) {
        response.scroll_to_me(None);
    }
    let painter = ui.painter();
    if is_current || response.hovered() {
        painter.rect_filled(
            rect,
            theme::CONTROL_RADIUS,
            if is_current {
                tokens.accent_soft
            } else {
                tokens.control
            },
        );
    }
    if response.has_focus() {
        painter.rect_stroke(
            rect,
            theme::CONTROL_RADIUS,
            Stroke::new(2.0, tokens.accent),
            StrokeKind::Inside,
        );
    }
    let icon_colour = if is_current {
        tokens.accent
    } else {
        tokens.text_weak
    };
    kit::paint_icon(
        painter,
        rect.left_center() + vec2(ICON_INSET, 0.0),
        page.icon(),
        16.0,
        icon_colour,
    );
    let Some(is_done) = is_done else {
        return response.on_hover_text(page.title());
    };
    let font = if is_current {
        theme::strong(theme::BODY)
    } else {
        theme::regular(theme::BODY)
    };
    painter.text(
        rect.left_center() + vec2(TEXT_INSET, 0.0),
        Align2::LEFT_CENTER,
        page.title(),
        font,
        tokens.text,
    );
    if is_done {
        kit::paint_icon(
            painter,
            rect.right_center() - vec2(14.0, 0.0),
            Icon::Check,
            14.0,
            tokens.good,
        );
    }
    response
}
