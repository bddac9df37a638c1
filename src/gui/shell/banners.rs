//! What stands on every page for as long as it holds: an alarm, armed keying, a lost input.
//!
//! Its owner shows a [`Banner`] anew in every `logic`, and stops when it no longer holds.

use eframe::egui::{
    Align, Context, Label, Layout, Margin, Panel, RichText, Ui, UserAttentionType, ViewportCommand,
};

use crate::gui::kit::{self, Icon};
use crate::gui::page::Page;
use crate::gui::theme::{self, Status};

#[derive(Clone)]
#[must_use = "a banner appears only through `Banners::show`"]
pub struct Banner {
    id: &'static str,
    status: Status,
    icon: Icon,
    title: String,
    text: String,
    page: Option<Page>,
    button: Option<&'static str>,
    is_solid: bool,
    is_urgent: bool,
}

#[derive(Default)]
pub struct Banners {
    standing: Vec<Banner>,
    /// The urgent ones that the user's attention has been asked for, by id and title.
    announced: Vec<(&'static str, String)>,
    /// The one whose button was pressed, until its owner has been told.
    pressed: Option<&'static str>,
}

impl Banner {
    /// `id` is its own among banners. A bad one is solid, and others are tinted.
    pub fn new(id: &'static str, status: Status, icon: Icon, title: impl Into<String>) -> Self {
        Self {
            id,
            status,
            icon,
            title: title.into(),
            text: String::new(),
            page: None,
            button: None,
            is_solid: status == Status::Bad,
            is_urgent: false,
        }
    }

    pub fn text(mut self, text: impl Into<String>) -> Self {
        self.text = text.into();
        self
    }

    /// Where to learn more. Every other page offers a button that goes there.
    pub fn page(mut self, page: Page) -> Self {
        self.page = Some(page);
        self
    }

    pub fn button(mut self, text: &'static str) -> Self {
        self.button = Some(text);
        self
    }

    pub fn solid(mut self) -> Self {
        self.is_solid = true;
        self
    }

    /// Flashes the task bar when it appears, and when its title changes.
    pub fn urgent(mut self) -> Self {
        self.is_urgent = true;
        self
    }

    /// Returns whether its own button was pressed, and whether the one to its page was.
    fn ui(&self, ui: &mut Ui, current: Page) -> (bool, bool) {
        let tokens = theme::tokens(ui.ctx());
        let color = tokens.status(self.status);
        let (fill, icon_ink, ink) = match self.is_solid {
            true => (color, tokens.on_accent, tokens.on_accent),
            false => (tokens.tint(color), color, tokens.text),
        };
        let contents = |ui: &mut Ui| {
            let is_pressed = self
                .button
                .is_some_and(|text| kit::button(Icon::Check, text).clicked(ui));
            let is_followed = self
                .page
                .filter(|&page| page != current)
                .is_some_and(|page| {
                    let name = format!("Show {}", page.title());
                    kit::button(page.icon(), "Show").named(name).clicked(ui)
                });
            ui.vertical(|ui| {
                ui.horizontal_wrapped(|ui| {
                    kit::icon(ui, self.icon, 19.0, icon_ink);
                    let title = RichText::new(&self.title).font(theme::strong(15.0));
                    ui.add(Label::new(title.color(ink)).wrap());
                    if !self.text.is_empty() {
                        ui.add(Label::new(RichText::new(&self.text).color(ink)).wrap());
                    }
                });
            });
            (is_pressed, is_followed)
        };
        let bar = kit::bar(Panel::bottom(self.id), fill, Margin::symmetric(14, 6));
        let layout = Layout::right_to_left(Align::Min);
        bar.show(ui, |ui| ui.with_layout(layout, contents).inner)
            .inner
    }
}

impl Banners {
    /// Keeps a banner up until the next `logic`. Returns whether its button has been pressed.
    pub fn show(&mut self, banner: Banner) -> bool {
        let is_pressed = self.pressed.take_if(|id| *id == banner.id).is_some();
        if !is_pressed {
            self.standing.push(banner);
        }
        is_pressed
    }

    /// Before the owners' `logic`.
    pub(in crate::gui) fn begin(&mut self) {
        self.standing.clear();
    }

    /// After the owners' `logic`, which runs in a hidden window too.
    pub(in crate::gui) fn end(&mut self, ctx: &Context) {
        self.pressed = None;
        self.standing
            .sort_by_key(|it| (it.is_urgent, it.status == Status::Bad));
        let urgent = self.standing.iter().filter(|it| it.is_urgent);
        let urgent: Vec<_> = urgent.map(|it| (it.id, it.title.clone())).collect();
        if urgent.iter().any(|it| !self.announced.contains(it)) {
            let attention = ViewportCommand::RequestUserAttention(UserAttentionType::Critical);
            ctx.send_viewport_cmd(attention);
        }
        self.announced = urgent;
    }

    /// At the foot of the page, where they move no control, with the worst on top. Returns the
    /// page that the user asked for.
    pub(in crate::gui) fn ui(&mut self, ui: &mut Ui, current: Page) -> Option<Page> {
        let mut asked = None;
        for banner in &self.standing {
            let (is_pressed, is_followed) = banner.ui(ui, current);
            if is_pressed {
                self.pressed = Some(banner.id);
                ui.ctx().request_repaint();
            }
            asked = asked.or(banner.page.filter(|_| is_followed));
        }
        asked
    }
}
