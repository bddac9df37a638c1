//! The CPU time of one frame of the Listen view, with 100,000 calls in the log and audio coming in.
//!
//! A frame is the app's logic, its layout and the tessellation, with the accessibility tree on.
//! The graphics driver's own work is left out.

// The tests use the rest of it.
#[allow(dead_code)]
#[path = "../tests/common/mod.rs"]
mod common;

use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ch70::internal::dsp::noise;
use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::gui::App;
use ch70::internal::io::audio;
use ch70::internal::io::call_store::CallStore;
use ch70::internal::io::ptt::{Lines, PttPort};
use ch70::internal::io::serial::PortError;
use ch70::internal::io::settings::PttLine;
use ch70::internal::io::sound::{Capture, Card, Cards, Direction, Frames, Playback, SoundError};
use ch70::internal::service::message_log::{Entry, Source};
use ch70::internal::service::sound::Hardware;
use ch70::internal::signals::dsc::{Band, Call, Faults, Mmsi, Receiver};
use eframe::egui::{Event, Key};
use egui_kittest::Harness;

use common::user::User;

const CALL_COUNT: usize = 100_000;
/// The latest are read from a recording, so that they have their audio. The rest are on disk.
const RECORDED_COUNT: usize = 1000;
const FRAME_COUNT: usize = 300;
const LIMIT_MS: f64 = 8.0;
const FRAME_PERIOD: Duration = Duration::from_millis(33);

/// A sound card that hears noise at 48 kHz, at the pace of the clock.
struct Hiss {
    started: Instant,
    given: usize,
}

struct Machine;

impl Capture for Hiss {
    fn rate(&self) -> SampleRate {
        SampleRate::DEFAULT
    }

    fn read(&mut self) -> Result<Option<Frames>, SoundError> {
        let due = self.rate().samples(self.started.elapsed().as_secs_f64());
        let mut samples = vec![0.0; due - std::mem::replace(&mut self.given, due)];
        noise::add(&mut samples, 0.1, due as u64);
        Ok(Some(Frames {
            channels: vec![samples],
            follows_loss: false,
        }))
    }
}

impl Cards for Machine {
    fn list(&self, direction: Direction) -> Vec<Card> {
        self.find(direction, None).into_iter().collect()
    }

    fn find(&self, direction: Direction, _: Option<&str>) -> Result<Card, SoundError> {
        let card = Card {
            id: "hiss".into(),
            name: "Hiss".into(),
            wiring_id: "hiss".into(),
        };
        (direction == Direction::Input)
            .then_some(card)
            .ok_or(SoundError::NoCard(direction))
    }

    fn open_output(
        &self,
        _: &Card,
        _: SampleRate,
        _: Arc<[f32]>,
    ) -> Result<Box<dyn Playback>, SoundError> {
        Err(SoundError::NoCard(Direction::Output))
    }

    fn open_input(&self, _: &Card) -> Result<Box<dyn Capture>, SoundError> {
        Ok(Box::new(Hiss {
            started: Instant::now(),
            given: 0,
        }))
    }
}

impl Lines for Machine {
    fn open(&self, port: &str, _: PttLine) -> Result<Box<dyn PttPort>, PortError> {
        Err(PortError::Missing(port.into()))
    }
}

/// Test calls, each from another invented ship.
fn traffic(rate: SampleRate) -> Vec<f32> {
    let call = |number| {
        let from = Mmsi::new(338_000_000 + number as u32).unwrap();
        let frame = Call::test(Band::Vhf, Mmsi::DEMO_RECIPIENT, from).frame();
        Faults::default().render(&frame, rate, 0.05).unwrap()
    };
    (0..RECORDED_COUNT).flat_map(call).collect()
}

#[cfg(unix)]
fn thread_time() -> Duration {
    nix::time::ClockId::CLOCK_THREAD_CPUTIME_ID
        .now()
        .unwrap()
        .into()
}

/// The time on the clock, which is never less than the CPU time.
#[cfg(not(unix))]
fn thread_time() -> Duration {
    std::time::UNIX_EPOCH.elapsed().unwrap()
}

/// Prints the frame times, and returns whether 99 in 100 were within the limit.
fn time(
    harness: &mut Harness<App>,
    scene: &str,
    mut before_each: impl FnMut(&mut Harness<App>),
) -> bool {
    let frame = |_| {
        std::thread::sleep(FRAME_PERIOD);
        before_each(harness);
        let start = thread_time();
        harness.step();
        let output = harness.output();
        std::hint::black_box(
            harness
                .ctx
                .tessellate(output.shapes.clone(), output.pixels_per_point),
        );
        (thread_time() - start).as_secs_f64() * 1000.0
    };
    let mut millis: Vec<f64> = (0..FRAME_COUNT).map(frame).collect();
    millis.sort_by(f64::total_cmp);
    let [median, high, worst] =
        [50, 99, 100].map(|percent| millis[FRAME_COUNT * percent / 100 - 1]);
    println!("{scene:<28} {median:>7.2} {high:>7.2} {worst:>7.2}");
    high < LIMIT_MS
}

fn main() -> ExitCode {
    let hardware = Hardware::new(Arc::new(Machine), Arc::new(Machine));
    let (home, rate) = (tempfile::tempdir().unwrap(), SampleRate::new(8000).unwrap());
    let traffic = traffic(rate);
    let first = Receiver::decode(rate, None, &traffic[..rate.samples(1.0)]).remove(0);
    let line = Entry::new(first.into_message(rate), None, Source::default()).line;
    CallStore::in_folder(home.path())
        .append(&vec![line; CALL_COUNT - RECORDED_COUNT])
        .unwrap();
    let mut user = User::with_hardware(home.path(), hardware);
    user.patience = Duration::from_secs(120);
    audio::write_wav(&user.path("traffic.wav"), rate, &traffic).unwrap();
    user.drop_file("traffic.wav");
    user.sees(&format!("Heard: {CALL_COUNT}"));
    user.click("Start listening");

    println!("{CALL_COUNT} calls in the log, input at 48 kHz, {FRAME_COUNT} frames a scene");
    println!(
        "{:<28} {:>7} {:>7} {:>7}",
        "ms of CPU", "median", "99 %", "worst"
    );
    let is_frozen_quick = time(&mut user.window, "Scope frozen on a call", |_| {});
    user.click("Live");
    user.sees("Scope, live");
    let is_live_quick = time(&mut user.window, "Scope live", |_| {});
    // The newest row, whose click gives the list the keys.
    let newest = user.sees("Good, ");
    user.click(&newest);
    user.window.remove_cursor();
    user.window.run_steps(3);
    let is_stepping_quick = time(&mut user.window, "Another call in each frame", |harness| {
        let press = Event::Key {
            key: Key::ArrowDown,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers: Default::default(),
        };
        harness.input_mut().events.push(press);
    });
    // The scope follows the list a frame later.
    user.window.step();
    let last_sender = 338_000_000 + RECORDED_COUNT - 1 - FRAME_COUNT;
    assert!(
        user.can_see(&format!("From: {last_sender}")),
        "a step was missed"
    );
    if is_frozen_quick && is_live_quick && is_stepping_quick {
        return ExitCode::SUCCESS;
    }
    eprintln!("over the limit of {LIMIT_MS} ms");
    ExitCode::FAILURE
}
