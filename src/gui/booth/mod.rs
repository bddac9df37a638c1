//! Booth mode: one story at a time, on the whole screen, to be read from three meters.

mod boat;
mod bow_view;
mod caption;
mod controls;
mod harbor;
mod kiosk;
mod office;
mod painter;
mod radio;
mod rescue;
mod sensors;
mod setup;
mod signal;
mod stand;
mod trouble;

use std::time::Duration;

use eframe::egui::{Context, Ui, UiBuilder, ViewportCommand};

use super::timeline::Timeline;
use crate::gui::kit;
use crate::io::settings::Settings;
use crate::service::demo::{BOAT, Beat, Scene, Stage, Touch};
use crate::service::sound::Sound;
use kiosk::Kiosk;
use painter::{Area, ScaledPainter, middle_of};
use stand::Stand;

pub use setup::SetupPage;

pub const SHORTCUTS: [(&str, &str); 3] = [
    (
        "1 to 8, B, Up, Down",
        "Booth: start a story, busy channel, noise",
    ),
    ("M, S", "Booth: mute, show the signal"),
    ("Ctrl+Shift+L, held", "Booth: leave"),
];

const FRAME_INTERVAL: Duration = Duration::from_millis(30);
const PICTURE_BOTTOM_Y: f32 = 790.0;
/// The harbor is drawn in units of its own, this much larger than the sheet's.
const HARBOR_ZOOM: f32 = 1.4;
/// Where the picture goes while the signal is shown.
const SMALL_PICTURE: Area = [32.0, 16.0, 928.0, 458.0];
const TIMELINE: Area = [32.0, 628.0, 1568.0, 782.0];
const TIMELINE_SCALE: f32 = 1.6;

/// Holds the whole screen until it is dropped.
pub struct Booth {
    ctx: Context,
    stage: Stage,
    kiosk: Kiosk,
    stand: Stand,
}

impl Booth {
    pub fn new(ctx: &Context, sound: &Sound, settings: &Settings) -> Self {
        sound.stop();
        take_screen(ctx, true);
        Self {
            ctx: ctx.clone(),
            stage: Stage::start(kit::supervisor(ctx)),
            kiosk: Kiosk::new(),
            stand: Stand::new(ctx, settings),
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
        let mut touches = Vec::new();
        if let Some(scene) = self.stage.scene() {
            touches.extend(controls::ui(ui, &painter, &scene));
            touches.extend(kiosk::mute_button(ui, &painter, &scene, sound));
            let [left, top, right, _] = painter.screen();
            let frame = if scene.is_signal_shown {
                signal::ui(ui, &painter, &scene.moment);
                touches.extend(timeline(ui, &painter, &scene));
                let [left, top, right, _] = SMALL_PICTURE;
                let factor = (right - left) / painter::SHEET.x;
                painter.clipped(SMALL_PICTURE).zoomed((left, top), factor)
            } else {
                painter.clipped([left, top, right, PICTURE_BOTTOM_Y])
            };
            touches.extend(picture(ui, &frame, &scene));
            self.stand.ui(ui, &frame);
            self.kiosk.sound(sound, &scene);
        }
        self.stage.advance_to(self.ctx.time(), touches);
        self.kiosk.wants_to_leave(ui, &painter)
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

fn timeline(ui: &mut Ui, painter: &ScaledPainter, scene: &Scene) -> Option<Touch> {
    let moment = &scene.moment;
    if moment.beat == Beat::Calm {
        painter.regular(27.0, painter.tokens.text_weak).centered(
            middle_of(TIMELINE),
            "The timeline starts when a sensor trips",
        );
        return None;
    }
    let mut cursor_s = None;
    let mut ui = ui.new_child(UiBuilder::new().max_rect(painter.rect(TIMELINE)));
    let timeline = Timeline::new(&moment.history, &BOAT).now(moment.now_s);
    timeline
        .scale(TIMELINE_SCALE * painter.scale)
        .show(&mut ui, &mut cursor_s);
    // The axis changes with the story, so a resting finger would seek for ever.
    let is_resting = ui.input(|it| it.pointer.any_down() && it.events.is_empty());
    cursor_s.filter(|_| !is_resting).map(Touch::Seek)
}

fn picture(ui: &Ui, sheet: &ScaledPainter, scene: &Scene) -> Option<Touch> {
    let top = PICTURE_BOTTOM_Y - harbor::BOTTOM_Y * HARBOR_ZOOM;
    let (painter, moment) = (&sheet.zoomed((0.0, top), HARBOR_ZOOM), &scene.moment);
    harbor::backdrop(painter);
    if scene.is_busy {
        radio::other_ship(painter);
    }
    let aboard = boat::aboard(painter, moment);
    boat::mooring(painter, &aboard, moment);
    boat::paint(&aboard, moment);
    trouble::paint(painter, &aboard, moment);
    harbor::near_water(painter);
    harbor::quay(painter);
    office::ui(ui, sheet, moment);
    radio::ui(ui, sheet, moment);
    rescue::paint(painter, &aboard, moment);
    radio::crossing(sheet, sheet.locate(&aboard, boat::AERIAL_TIP), moment);
    caption::ui(ui, sheet, moment);
    sensors::ui(ui, painter, &aboard, moment)
}
