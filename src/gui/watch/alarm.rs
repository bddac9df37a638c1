//! The alarm that fills the screen, to be read from across a room.

use eframe::egui::{
    Align, Button, CentralPanel, Color32, Context, Frame, Label, Layout, Margin, Panel, RichText,
    ScrollArea, Sense, Stroke, StrokeKind, Ui, UserAttentionType, ViewportCommand, vec2,
};

use super::words;
use crate::gui::kit::{self, Icon};
use crate::gui::theme::{self, Status, Tokens};
use crate::install::watch::{Alert, Boat, Event};
use crate::service::watch::{SirenState, WatchState};
use crate::unit::logic::CALLS_PER_ALARM;

/// So that a click meant for the page, or for the last alarm, can't acknowledge one unseen.
const SEEN_AFTER_S: f64 = 0.8;
const MOST_NAMED: usize = 3;
/// A longer name, slip or phone gets smaller letters.
const SHORT_CHARS: f32 = 20.0;

#[derive(Default)]
pub struct AlarmScreen {
    /// The alert on screen, by its id and whether it is a rehearsal's, and since when.
    shown: Option<((u64, bool), f64)>,
    /// How the window was before the alarm took the screen, while it has it.
    was_fullscreen: Option<bool>,
    /// As it was last drawn.
    body_height: f32,
}

/// Sizes are for a laptop's screen, and follow the window's.
#[derive(Clone, Copy)]
struct Look {
    scale: f32,
    color: Color32,
    tokens: &'static Tokens,
}

impl AlarmScreen {
    /// Takes the screen for an alarm, even from a minimized window, and gives it back after.
    pub fn follow(&mut self, ctx: &Context, state: &WatchState) {
        let is_waiting = !state.waiting().is_empty();
        if is_waiting && self.was_fullscreen.is_none() {
            let was_fullscreen = ctx.input(|input| input.viewport().fullscreen);
            self.was_fullscreen = Some(was_fullscreen == Some(true));
            for command in [
                ViewportCommand::Minimized(false),
                ViewportCommand::Fullscreen(true),
                ViewportCommand::Focus,
                ViewportCommand::RequestUserAttention(UserAttentionType::Critical),
            ] {
                ctx.send_viewport_cmd(command);
            }
        } else if let Some(was_fullscreen) = self.was_fullscreen.take_if(|_| !is_waiting) {
            ctx.send_viewport_cmd(ViewportCommand::Fullscreen(was_fullscreen));
            self.shown = None;
        }
    }

    /// Shows the first of `waiting`, and returns whether it was acknowledged.
    pub fn ui(&mut self, ui: &mut Ui, waiting: &[&Alert], state: &WatchState) -> bool {
        let (alert, now_s) = (waiting[0], ui.ctx().time());
        let key = (alert.id, alert.latest.is_rehearsal);
        self.shown.take_if(|(shown, _)| *shown != key);
        let is_seen = now_s - self.shown.get_or_insert((key, now_s)).1 > SEEN_AFTER_S;
        let ctx = ui.ctx();
        ctx.request_repaint_after_secs(if is_seen { 1.0 } else { 0.1 });
        let (size, tokens) = (ctx.content_rect().size(), theme::tokens(ctx));
        let (icon, title, color) = heading(alert, tokens);
        let look = Look {
            scale: (size.x / 1366.0).min(size.y / 768.0),
            color,
            tokens,
        };
        look.bar(Panel::top("alarm heading"), color)
            .show(ui, |ui| look.heading(ui, icon, title));
        let foot = look.bar(Panel::bottom("alarm foot"), tokens.panel);
        let is_pressed = foot.show(ui, |ui| look.foot(ui, waiting, state)).inner;
        let frame = Frame::new().fill(tokens.tint(color));
        CentralPanel::default().frame(frame).show(ui, |ui| {
            let room = ui.available_height() - look.margin().sum().y;
            let scroll = ScrollArea::vertical().auto_shrink(false);
            scroll.content_margin(look.margin()).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 8.0 * look.scale;
                ui.add_space(((room - self.body_height) / 2.0).max(0.0));
                let body = ui.vertical_centered(|ui| look.body(ui, alert));
                let height = body.response.rect.height();
                if (std::mem::replace(&mut self.body_height, height) - height).abs() > 1.0 {
                    ui.ctx().request_discard("to center the alarm");
                }
            });
        });
        is_pressed && is_seen
    }
}

fn heading(alert: &Alert, tokens: &Tokens) -> (Icon, &'static str, Color32) {
    match alert.latest.event {
        _ if alert.latest.is_rehearsal => {
            (Icon::Sailboat, "REHEARSAL: NOT A REAL ALARM", tokens.accent)
        }
        Event::Distress { .. } => (Icon::LifeBuoy, "DISTRESS CALL", tokens.distress),
        Event::PossibleAlarm { .. } => (Icon::Siren, "POSSIBLE ALARM: GO AND LOOK", tokens.warning),
        Event::Deaf { .. } => (Icon::MicOff, "THE WATCH CAN'T HEAR", tokens.warning),
        _ => (Icon::Siren, "BOAT ALARM: GO AND LOOK", tokens.bad),
    }
}

impl Look {
    fn margin(self) -> Margin {
        let scaled = |size: f32| (size * self.scale).min(100.0) as i8;
        Margin::symmetric(scaled(28.0), scaled(16.0))
    }

    fn bar(self, panel: Panel, fill: Color32) -> Panel {
        kit::bar(panel, fill, self.margin())
    }

    fn text(self, size: f32, text: impl Into<String>) -> RichText {
        let size = (size * self.scale).max(theme::BODY).round();
        RichText::new(text).font(theme::strong(size))
    }

    fn line(self, ui: &mut Ui, size: f32, text: impl Into<String>) {
        ui.add(Label::new(self.text(size, text).color(self.tokens.text)).wrap());
    }

    fn aside(self, ui: &mut Ui, text: impl Into<String>) {
        ui.add(Label::new(self.text(21.0, text).color(self.tokens.text_weak)).wrap());
    }

    fn heading(self, ui: &mut Ui, icon: Icon, title: &str) {
        ui.horizontal(|ui| {
            kit::icon(ui, icon, 52.0 * self.scale, self.tokens.on_accent);
            ui.add_space(8.0 * self.scale);
            ui.label(self.text(46.0, title).color(self.tokens.on_accent));
        });
    }

    fn body(self, ui: &mut Ui, alert: &Alert) {
        let when = words::when(alert.latest.at);
        match &alert.latest.event {
            Event::Alarm { boat, call, to, .. } => {
                self.boat(ui, boat);
                self.pips(ui, *call);
                self.line(ui, 30.0, words::calls(alert).unwrap_or_default());
                self.aside(ui, format!("{when}, from MMSI {} to {to}", boat.mmsi));
            }
            Event::PossibleAlarm { boat, .. } => {
                self.boat(ui, boat);
                self.line(
                    ui,
                    30.0,
                    "The call was damaged, but seems to be this boat's alarm.",
                );
                self.aside(ui, format!("{when}, perhaps from MMSI {}", boat.mmsi));
            }
            Event::Distress {
                boat,
                what,
                position,
                ..
            } => {
                self.line(ui, 56.0, what);
                let position = position.as_deref().unwrap_or("No position");
                self.line(ui, 48.0, position);
                if boat.vessel.is_some() {
                    self.line(ui, 36.0, format!("Sent by {}", boat.title()));
                    let owner = words::contact(&boat.owner, &boat.owner_phone);
                    owner.inspect(|owner| self.line(ui, 36.0, format!("Owner: {owner}")));
                }
                ui.add_space(16.0 * self.scale);
                self.line(ui, 30.0, "Listen on channel 16, and tell the Coast Guard.");
                let unanswered = "Acknowledging here sends nothing.";
                self.aside(ui, format!("{when}. {unanswered}"));
            }
            Event::Deaf { cause, .. } => {
                self.line(ui, 72.0, "No boat's alarm can be heard");
                self.line(ui, 36.0, format!("{}.", kit::sentence(cause)));
                let resumes = "The watch resumes by itself once it can hear.";
                self.aside(ui, format!("Since {when}. {resumes}"));
            }
            _ => {}
        }
    }

    fn boat(self, ui: &mut Ui, boat: &Boat) {
        let shrink = |text: &str| (SHORT_CHARS / text.chars().count() as f32).clamp(0.5, 1.0);
        self.line(ui, 100.0 * shrink(boat.name()), boat.name());
        if boat.vessel.is_none() {
            self.line(ui, 60.0, format!("MMSI {}", boat.mmsi));
            return self.aside(ui, "No job in the folder has this MMSI.");
        }
        match boat.place() {
            Some(place) => self.line(ui, 60.0 * shrink(&place), kit::sentence(place)),
            None => self.aside(ui, "The job gives no slip."),
        }
        match &boat.owner_phone {
            Some(phone) => self.line(ui, 60.0 * shrink(phone), phone),
            None => self.aside(ui, "The job gives no phone number."),
        }
        let second = words::contact(&boat.second_contact, &boat.second_phone);
        let details = [
            boat.owner.as_ref().map(|it| format!("Owner: {it}")),
            second.map(|it| format!("Second contact: {it}")),
            boat.description.clone(),
        ];
        let details: Vec<String> = details.into_iter().flatten().collect();
        if !details.is_empty() {
            self.aside(ui, details.join("  ·  "));
        }
    }

    /// A disc for each of the five calls, filled up to this one.
    fn pips(self, ui: &mut Ui, call: u8) {
        let pitch = 52.0 * self.scale;
        let size = vec2(pitch * f32::from(CALLS_PER_ALARM), pitch);
        let (rect, _) = ui.allocate_exact_size(size, Sense::hover());
        for index in 0..CALLS_PER_ALARM {
            let at = rect.left_center() + vec2(pitch * (f32::from(index) + 0.5), 0.0);
            let fill = match index < call {
                true => self.color,
                false => Color32::TRANSPARENT,
            };
            let ring = Stroke::new(3.0 * self.scale, self.color);
            ui.painter().circle(at, pitch * 0.3, fill, ring);
        }
    }

    fn foot(self, ui: &mut Ui, waiting: &[&Alert], state: &WatchState) -> bool {
        let contents = |ui: &mut Ui| {
            let text = self.text(34.0, "Acknowledge").color(self.tokens.on_accent);
            let button = Button::new(text).fill(self.color);
            let response = ui.add_sized(vec2(340.0, 80.0) * self.scale, button);
            if response.has_focus() {
                let ring = Stroke::new(3.0, self.tokens.text);
                let (rect, radius) = (response.rect, theme::CONTROL_RADIUS);
                (ui.painter()).rect_stroke(rect, radius, ring, StrokeKind::Outside);
            }
            ui.add_space(theme::GAP);
            ui.vertical(|ui| self.remarks(ui, &waiting[1..], state));
            response.clicked()
        };
        ui.with_layout(Layout::right_to_left(Align::Min), contents)
            .inner
    }

    fn remarks(self, ui: &mut Ui, others: &[&Alert], state: &WatchState) {
        let named = others.iter().take(MOST_NAMED);
        let named: Vec<String> = named.map(|it| it.latest.event.subject()).collect();
        if !named.is_empty() {
            let dots = if others.len() > MOST_NAMED {
                "; …"
            } else {
                ""
            };
            let (count, named) = (others.len(), named.join("; "));
            self.line(ui, 22.0, format!("{count} more waiting: {named}{dots}"));
        }
        if let SirenState::Mute(why) = &state.siren {
            kit::notice(ui, Status::Bad, format!("THE SIREN CAN'T SOUND: {why}."));
        }
        if let Some(why) = &state.unsaved {
            let text = format!("ALARMS AREN'T BEING SAVED: {why}.");
            kit::status_line(ui, Status::Bad, text);
        }
        if let Some(Err(why)) = &state.program {
            kit::status_line(ui, Status::Bad, kit::sentence(why));
        }
    }
}
