//! Booth mode: one story at a time, on the whole screen, to be read from three metres.

mod boat;
mod caption;
mod controls;
mod harbor;
mod kiosk;
mod painter;
mod radio;
mod signal;
mod trouble;

use std::time::Duration;

use eframe::egui::{Context, Ui, UiBuilder, ViewportCommand};

use super::timeline::Timeline;
use crate::gui::kit;
use crate::service::demo::{BOAT, Beat, Scene, Stage, Touch};
use crate::service::sound::Sound;
use kiosk::Kiosk;
use painter::{Area, ScaledPainter, middle_of};

pub const SHORTCUTS: [(&str, &str); 3] = [
    (
        "1 to 8, B, Up, Down",
        "Booth: start a story, busy channel, noise",
    ),
    ("M", "Booth: mute"),
    ("Ctrl+Shift+L, held", "Booth: leave"),
];

const FRAME_INTERVAL: Duration = Duration::from_millis(30);
const TIMELINE: Area = [32.0, 612.0, 1568.0, 766.0];
const TIMELINE_SCALE: f32 = 1.6;

/// Holds the whole screen until it is dropped.
pub struct Booth {
    ctx: Context,
    stage: Stage,
    kiosk: Kiosk,
    /// Where the timeline was scrubbed to, and in which story.
    cursor: (u64, Option<f64>),
}

impl Booth {
    pub fn new(ctx: &Context, sound: &Sound) -> Self {
        sound.stop();
        take_screen(ctx, true);
        Self {
            ctx: ctx.clone(),
            stage: Stage::start(kit::supervisor(ctx)),
            kiosk: Kiosk::new(),
            cursor: (0, None),
        }
    }

    /// Returns whether the staff have asked to leave.
    pub fn ui(&mut self, ui: &mut Ui, sound: &Sound) -> bool {
        self.ctx.request_repaint_after(FRAME_INTERVAL);
        if ui.input(|input| input.viewport().close_requested()) {
            self.ctx.send_viewport_cmd(ViewportCommand::CancelClose);
        }
        let painter =
            ScaledPainter::new(ui.painter_at(ui.max_rect()), ui.input(|input| input.time));
        painter.block(painter.screen(), painter.tokens.background);
        if let Some(scene) = self.stage.scene() {
            picture(ui, &painter, &scene);
            signal::ui(ui, &painter, &scene.moment);
            controls::ui(ui, &painter, &scene)
                .into_iter()
                .for_each(|touch| self.stage.touch(touch));
            self.timeline(ui, &painter, &scene);
            self.kiosk.mute_button(ui, &painter, sound);
            self.kiosk.sound(sound, &scene);
        }
        self.kiosk.wants_to_leave(ui, &painter)
    }

    fn timeline(&mut self, ui: &mut Ui, painter: &ScaledPainter, scene: &Scene) {
        let moment = &scene.moment;
        if moment.beat == Beat::Calm {
            painter.strong(40.0, painter.tokens.accent).centered(
                middle_of(TIMELINE),
                "Press a button below, and watch what the boat does",
            );
            return;
        }
        let (story_number, scrubbed_s) = self.cursor;
        let before_s = scrubbed_s.filter(|_| story_number == scene.story_number);
        let mut cursor_s = before_s;
        let mut ui = ui.new_child(UiBuilder::new().max_rect(painter.rect(TIMELINE)));
        let timeline = Timeline::new(&moment.history, &BOAT).now(moment.now_s);
        timeline
            .scale(TIMELINE_SCALE * painter.scale)
            .show(&mut ui, &mut cursor_s);
        if cursor_s != before_s {
            self.stage.touch(Touch::Other);
        }
        self.cursor = (scene.story_number, cursor_s);
    }
}

impl Drop for Booth {
    fn drop(&mut self) {
        take_screen(&self.ctx, false);
    }
}

fn take_screen(ctx: &Context, is_taken: bool) {
    ctx.send_viewport_cmd(ViewportCommand::Fullscreen(is_taken));
    ctx.options_mut(|options| options.zoom_with_keyboard = !is_taken);
}

fn picture(ui: &Ui, sheet: &ScaledPainter, scene: &Scene) {
    let [left, top, right, _] = sheet.screen();
    let painter = &sheet.clipped([left, top, right, harbor::BOTTOM_Y]);
    let moment = &scene.moment;
    harbor::backdrop(painter);
    if scene.is_busy {
        radio::other_ship(painter);
    }
    let aboard = boat::aboard(painter, moment);
    boat::mooring(painter, &aboard, moment);
    boat::paint(&aboard);
    trouble::paint(painter, &aboard, moment);
    harbor::near_water(painter);
    harbor::quay(painter);
    boat::sensors(painter, &aboard, moment);
    radio::crossing(painter, painter.locate(&aboard, boat::AERIAL_TIP), moment);
    radio::ui(ui, painter, moment);
    caption::ui(ui, painter, moment);
    if scene.is_self_playing {
        painter.tag(
            (1418.0, 104.0),
            "Press any button to try it",
            22.0,
            painter.tokens.accent,
        );
    }
}
