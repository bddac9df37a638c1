//! The workspaces' tabs, and the pages of the one that is open. In a narrow window only icons show.

use eframe::egui::{
    Align2, FontId, Id, Margin, Panel, Rect, Role, ScrollArea, Sense, Separator, Stroke,
    StrokeKind, Ui, Vec2, WidgetInfo, vec2,
};

use crate::gui::kit::{self, Icon};
use crate::gui::page::{Page, RecentPages, Workspace};
use crate::gui::theme;

const WIDTH: f32 = 184.0;
const ICONS_ONLY_WIDTH: f32 = 52.0;
const ROW_HEIGHT: f32 = 30.0;
const TILE_HEIGHT: f32 = 48.0;
const ICON_INSET: f32 = 18.0;

/// Where a tab has its title.
#[derive(Clone, Copy, PartialEq)]
enum Title {
    Beside,
    Below,
    OnHover,
}

/// Returns the page that was asked for. The pages in `done` are ticked off.
pub fn ui(ui: &mut Ui, recent: &RecentPages, done: &[Page]) -> Option<Page> {
    let is_wide = !kit::is_narrow(ui);
    let fill = theme::tokens(ui.ctx()).panel;
    let width = if is_wide { WIDTH } else { ICONS_ONLY_WIDTH };
    let panel = kit::bar(Panel::left("sidebar"), fill, Margin::ZERO).exact_size(width);
    let scroll = ScrollArea::vertical().content_margin(Margin::symmetric(8, 6));
    let contents = |ui: &mut Ui| contents(ui, recent, done, is_wide);
    panel.show(ui, |ui| scroll.show(ui, contents).inner).inner
}

fn contents(ui: &mut Ui, recent: &RecentPages, done: &[Page], is_wide: bool) -> Option<Page> {
    ui.spacing_mut().item_spacing = Vec2::splat(1.0);
    brand(ui, is_wide);
    let mut chosen = None;
    let mut offer = |ui: &mut Ui, workspace: Workspace, title| {
        let is_open = recent.workspace() == Some(workspace);
        if tab(ui, workspace.label(), title, is_open, false) {
            chosen = recent.entrance(workspace);
        }
    };
    if is_wide {
        ui.columns(Workspace::ALL.len(), |columns| {
            for (ui, workspace) in columns.iter_mut().zip(Workspace::ALL) {
                offer(ui, workspace, Title::Below);
            }
        });
    } else {
        for workspace in Workspace::ALL {
            offer(ui, workspace, Title::OnHover);
        }
    }
    let title = if is_wide {
        Title::Beside
    } else {
        Title::OnHover
    };
    for workspace in [recent.workspace(), None] {
        if workspace.is_none() {
            // These stay at the foot, however many pages are above them.
            let height = Page::of(None).count() as f32 * (ROW_HEIGHT + 1.0) + theme::GAP + 1.0;
            ui.add_space((ui.available_height() - height).max(0.0));
        }
        ui.add(Separator::default().spacing(theme::GAP));
        for page in Page::of(workspace) {
            let (label, is_current) = ((page.icon(), page.title()), page == recent.current());
            if tab(ui, label, title, is_current, done.contains(&page)) {
                chosen = Some(page);
            }
        }
    }
    chosen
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

/// Returns whether it was clicked.
fn tab(
    ui: &mut Ui,
    (icon, text): (Icon, &str),
    title: Title,
    is_current: bool,
    is_done: bool,
) -> bool {
    let tokens = theme::tokens(ui.ctx());
    let height = if title == Title::Below {
        TILE_HEIGHT
    } else {
        ROW_HEIGHT
    };
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), height));
    // An id from the title keeps the focus on a tab when the pages above it change.
    let response = ui.interact(rect, Id::unique(("tab", text)), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_current, text));
    let was_current =
        ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(response.id, false), is_current));
    if response.gained_focus() || (is_current && !was_current) {
        response.scroll_to_me(None);
    }
    let (fill, icon_colour, font): (_, _, fn(f32) -> FontId) = if is_current {
        (tokens.accent_soft, tokens.accent, theme::strong)
    } else {
        (tokens.control, tokens.text_weak, theme::regular)
    };
    let painter = ui.painter();
    if is_current || response.hovered() {
        painter.rect_filled(rect, theme::CONTROL_RADIUS, fill);
    }
    if response.has_focus() {
        let stroke = Stroke::new(2.0, tokens.accent);
        painter.rect_stroke(rect, theme::CONTROL_RADIUS, stroke, StrokeKind::Inside);
    }
    let icon_at = match title {
        Title::Below => rect.center_top() + vec2(0.0, 16.0),
        _ => rect.left_center() + vec2(ICON_INSET, 0.0),
    };
    kit::paint_icon(painter, icon_at, icon, 16.0, icon_colour);
    if is_done {
        let (at, size) = match title {
            Title::OnHover => (rect.right_bottom() - vec2(5.0, 7.0), 11.0),
            _ => (rect.right_center() - vec2(14.0, 0.0), 14.0),
        };
        kit::paint_icon(painter, at, Icon::Check, size, tokens.good);
    }
    let (offset, anchor, size) = match title {
        Title::Beside => (vec2(ICON_INSET, 0.0), Align2::LEFT_CENTER, theme::BODY),
        Title::Below => (vec2(0.0, 13.0), Align2::CENTER_TOP, 11.0),
        Title::OnHover => return response.on_hover_text(text).clicked(),
    };
    painter.text(icon_at + offset, anchor, text, font(size), tokens.text);
    response.clicked()
}
