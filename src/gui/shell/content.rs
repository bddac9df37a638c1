//! The room that a page is given.

use eframe::egui::{
    CentralPanel, FocusDirection, Frame, Id, Key, Margin, Panel, ScrollArea, Ui, UiBuilder,
};

use crate::gui::page::Page;
use crate::gui::{kit, theme};

const TOOLBAR_MARGIN: Margin = Margin {
    left: 6,
    right: 16,
    top: 5,
    bottom: 5,
};
/// The last card brings its own gap.
const PAGE_MARGIN: Margin = Margin {
    left: 16,
    right: 16,
    top: 10,
    bottom: 0,
};

/// A row that stays above the page as it scrolls.
pub fn toolbar(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let fill = theme::tokens(ui.ctx()).panel;
    kit::bar(Panel::top("toolbar"), fill, TOOLBAR_MARGIN)
        .exact_size(39.0)
        .show(ui, contents);
}

pub fn page(ui: &mut Ui, page: Page, view: impl FnOnce(&mut Ui)) {
    let frame = Frame::new().fill(theme::tokens(ui.ctx()).background);
    let scroll = ScrollArea::vertical()
        .id_salt(page.title())
        .auto_shrink(false);
    // An id of its own keeps the focus in place as banners come and go.
    let scope = UiBuilder::new().scope_id(Id::unique(("page", page.title())));
    CentralPanel::default().frame(frame).show(ui, |ui| {
        scroll.content_margin(PAGE_MARGIN).show(ui, |ui| {
            tab_into_page(ui);
            ui.scope_builder(scope, |ui| {
                if let Some(lead) = page.lead() {
                    kit::heading(ui, page.title(), lead);
                }
                view(ui);
            });
            follow_focus(ui);
        });
    });
}

/// The first Tab goes to the page's first control, past the sidebar and the bars.
fn tab_into_page(ui: &Ui) {
    let is_tab = ui.input(|input| input.key_pressed(Key::Tab) && input.modifiers.is_none());
    let followed: Option<Id> = ui.data(|data| data.get_temp(ui.scope_id())).flatten();
    ui.memory_mut(|memory| {
        let is_first = is_tab && followed.is_none() && memory.top_modal_layer().is_none();
        if let Some(taker) = memory.focused().filter(|_| is_first) {
            memory.surrender_focus(taker);
            memory.move_focus(FocusDirection::Next);
        }
    });
}

/// Brings into view the control that the keyboard has just reached.
fn follow_focus(ui: &Ui) {
    let focused = ui.memory(|memory| memory.focused());
    let followed =
        ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(ui.scope_id(), None), focused));
    if let Some(response) = focused
        .filter(|_| focused != followed)
        .and_then(|id| ui.ctx().read_response(id))
        && response.layer_id == ui.layer_id()
        && ui.min_rect().contains_rect(response.rect)
        && !ui.input(|input| input.pointer.any_down() || input.pointer.any_released())
    {
        ui.scroll_to_rect(response.rect.expand(theme::GAP), None);
    }
}
