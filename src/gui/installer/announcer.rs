//! Tells of the unit's alarms, calls and restarts wherever the user is, and beeps in a walk test.

use eframe::egui::Context;

use super::unit::Link;
use crate::dsp::Clip;
use crate::dsp::rate::SampleRate;
use crate::gate::{Destination, Play};
use crate::gui::kit::{self, Icon};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::shell::Banner;
use crate::gui::theme::Status;
use crate::install::{local_now, news};
use crate::service::unit::{Connected, UnitCommand};
use crate::signals::tones::Tones;
use crate::unit::logic::{self, Event, Reading};

/// Pitches in Hz, each sounded briefly, and far from the tones of any call or alarm signal.
type Tune = &'static [f64];

const TRIPPED: Tune = &[660.0];
pub const PASSED: Tune = &[660.0, 880.0];
const RUNNING_OUT: Tune = &[880.0, 660.0, 440.0];
const BEEP_S: f64 = 0.12;
/// Long enough to climb out of a bilge.
const WARNING_MS: u32 = 120_000;

#[derive(Default)]
pub struct Announcer {
    /// The unit that answered last, and what it said. It outlasts a loss of contact.
    last: Option<(String, logic::Status)>,
    has_warned: bool,
}

impl Announcer {
    pub fn logic(&mut self, ctx: &Context, shared: &mut Shared, link: &Link) {
        let Some(unit) = link.unit() else { return };
        // The quick start shows all of this in its own way.
        let is_in_sight = shared.page() == Page::QuickStart && !link.is_real();
        let last = self.last.replace((unit.name(), unit.status));
        if let Some((_, before)) = last.filter(|(name, _)| *name == unit.name() && !is_in_sight) {
            for item in news(&before, &unit.status, unit.config.as_ref()) {
                // It stays until it is dismissed, perhaps aboard the next boat.
                let at = local_now().strftime("%H:%M");
                shared
                    .alerts
                    .warning(format!("{}, at {at}. {item}", unit.boat()));
            }
        }
        if !is_in_sight {
            show_alarms(shared, unit);
        }
        self.warn_of_end(ctx, shared, link, unit);
    }

    fn warn_of_end(&mut self, ctx: &Context, shared: &mut Shared, link: &Link, unit: &Connected) {
        let left_ms = unit.status.walk_test_ms.unwrap_or(u32::MAX);
        let is_near = left_ms <= WARNING_MS;
        if !std::mem::replace(&mut self.has_warned, is_near) && is_near {
            beep(shared, RUNNING_OUT);
        }
        if link.is_in_walk_test() {
            let wait_ms = left_ms.saturating_sub(WARNING_MS).clamp(1_000, 20_000);
            ctx.request_repaint_after_secs(wait_ms as f32 / 1000.0);
        }
        if is_near {
            let then = match unit.status.armed {
                true => "After that, a trip sends a call.",
                false => "After that, no trip counts for the test.",
            };
            let left = kit::duration((f64::from(left_ms) / 1000.0).ceil());
            let title = "The walk test is about to end";
            let banner = Banner::new("walk test", Status::Warning, Icon::Footprints, title)
                .text(format!("{left} is left. {then}"))
                .button("Keep testing")
                .urgent();
            if shared.banners.show(banner) {
                link.send(UnitCommand::WalkTest(true));
            }
        }
    }
}

fn show_alarms(shared: &mut Shared, unit: &Connected) {
    let answer = unit.answer();
    let Some(first) = answer.alarms.first() else {
        return;
    };
    let title = format!("{}: {}", unit.boat(), answer.headline());
    let banner = Banner::new("unit alarm", Status::Bad, Icon::Siren, title);
    let more = match answer.alarms.len() - 1 {
        0 => String::new(),
        others => format!(" And {others} more."),
    };
    let banner = banner.text(format!("{first}.{more}")).page(Page::Status);
    shared.banners.show(banner.urgent());
}

pub fn on_unit(shared: &mut Shared, link: &Link, event: Event) {
    match event {
        Event::TrialGivenUp => shared
            .alerts
            .warning("The trial call was not sent. Check that the channel is free, and try again."),
        Event::Input { reading, .. } if reading == Reading::Tripped && link.is_in_walk_test() => {
            beep(shared, TRIPPED);
        }
        _ => {}
    }
}

/// Only on a speaker: the laptop's output may lead to a radio.
pub fn beep(shared: &Shared, tune: Tune) {
    if shared.sound.status().destination == Some(Destination::Speaker) {
        let (mut tones, rate) = (Tones::default(), SampleRate::DEFAULT);
        tune.iter().for_each(|&hz| tones.tone(hz, BEEP_S));
        let clip = Clip::new(rate, Vec::from_iter(tones.samples(rate)));
        shared.sound.play(Play::new(clip));
    }
}
