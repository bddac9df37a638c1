//! The window's handle on the sound bench. No call on it waits.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};

use super::engine::{Engine, Job, Request};
use super::hardware::Hardware;
use super::messages::{Play, SoundCommand, SoundEvent, SoundStatus, Ticket};
use super::outbox::Outbox;
use super::stop::Stop;
use super::tasks;
use crate::dsp::Clip;
use crate::io::settings::SoundSettings;

/// Clips waiting to be decoded. More than this, and the newest is turned away.
const MOST_WAITING_CLIPS: usize = 256;

pub struct Sound {
    requests: mpsc::Sender<(Request, Stop)>,
    clips: mpsc::SyncSender<(Ticket, Clip)>,
    outbox: Arc<Outbox>,
    playing: Stop,
    opening: Stop,
    /// Set by Esc and by closing the window, for work that uses no output.
    everything: Stop,
    tickets: AtomicU64,
    engine: Option<JoinHandle<()>>,
}

impl Sound {
    /// Opens no port and plays nothing. `wake` is called, from any thread, when there is news.
    pub fn start(settings: SoundSettings, wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self::with_hardware(Hardware::system(), settings, wake)
    }

    pub fn with_hardware(
        hardware: Hardware,
        settings: SoundSettings,
        wake: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        let outbox = Arc::new(Outbox::new(
            SoundStatus {
                settings: settings.clone(),
                ..SoundStatus::default()
            },
            wake,
        ));
        let (requests, inbox) = mpsc::channel();
        let engine = Engine::new(hardware, settings, Arc::clone(&outbox), requests.clone());
        let (clips, waiting_clips) = mpsc::sync_channel(MOST_WAITING_CLIPS);
        let decoder_outbox = Arc::clone(&outbox);
        thread::spawn(move || tasks::decode_clips(&waiting_clips, &decoder_outbox));
        Self {
            requests,
            clips,
            outbox,
            playing: Stop::default(),
            opening: Stop::default(),
            everything: Stop::default(),
            tickets: AtomicU64::new(0),
            engine: Some(thread::spawn(move || engine.run(&inbox))),
        }
    }

    pub fn status(&self) -> Arc<SoundStatus> {
        self.outbox.status()
    }

    /// Takes the events so far, oldest first.
    pub fn events(&self) -> Vec<SoundEvent> {
        self.outbox.take_events()
    }

    pub fn send(&self, command: SoundCommand) {
        // Stops are set from here, so that they work while the engine is held up by a device.
        if command.stops_playing() {
            self.playing.set();
        }
        if command == SoundCommand::CancelOpen {
            self.opening.set();
        }
        self.request(Request::Command(command));
    }

    /// Esc: stops whatever is playing or held and every procedure, releases PTT, and disarms.
    pub fn stop(&self) {
        self.everything.set();
        self.send(SoundCommand::Arm(false));
    }

    pub fn play(&self, play: Play) -> Ticket {
        let ticket = self.ticket();
        self.request(Request::Play(ticket, play));
        ticket
    }

    /// Reads the calls in a clip. It needs no sound card.
    pub fn decode(&self, clip: Clip) -> Ticket {
        let ticket = self.ticket();
        if self.clips.try_send((ticket, clip)).is_err() {
            self.outbox.post(SoundEvent::NotDecoded { ticket });
        }
        ticket
    }

    /// Reads a recording, and gives up on any that is still being read.
    pub fn open(&self, path: PathBuf) -> Ticket {
        self.opening.set();
        let (ticket, stop, outbox) = (
            self.ticket(),
            self.opening.renewed(),
            Arc::clone(&self.outbox),
        );
        thread::spawn(move || tasks::open_recording(&path, ticket, &stop, &outbox));
        ticket
    }

    /// Lends the output to a procedure, which counts as playing until it returns.
    pub fn run(&self, job: Job, stop: Stop) {
        let _ = self.requests.send((Request::Run(self.ticket(), job), stop));
    }

    /// A flag for a procedure that plays. Stopping playback sets it, and setting it stops nothing else.
    pub fn stop_with_playing(&self) -> Stop {
        self.playing.renewed().child()
    }

    /// A flag for a procedure that uses no output. Of the window's stops, only Esc sets it.
    pub fn stop_with_everything(&self) -> Stop {
        self.everything.renewed().child()
    }

    pub fn waker(&self) -> impl Fn() + Send + 'static {
        let outbox = Arc::clone(&self.outbox);
        move || outbox.wake()
    }

    fn ticket(&self) -> Ticket {
        Ticket(self.tickets.fetch_add(1, Relaxed))
    }

    fn request(&self, request: Request) {
        // The engine ends only when this handle is dropped.
        let _ = self.requests.send((request, self.playing.renewed()));
    }
}

impl Drop for Sound {
    /// Returns with PTT released and any recording complete.
    fn drop(&mut self) {
        self.playing.set();
        self.opening.set();
        self.everything.set();
        self.request(Request::Quit);
        if let Some(engine) = self.engine.take() {
            let _ = engine.join();
        }
    }
}
