//! The window's handle on the sound bench. No call on it waits.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, mpsc};

use super::engine::{Engine, Request};
use super::hardware::Hardware;
use super::input::LiveInput;
use super::messages::{SoundCommand, SoundEvent, SoundStatus, Ticket};
use super::outbox::Outbox;
use super::outcome::PlayError;
use super::tasks;
use super::tx_path::TxPath;
use crate::dsp::Clip;
use crate::gate::Play;
use crate::io::sdr::Sdr;
use crate::io::settings::SoundSettings;
use crate::io::sound::SoundError;
use crate::service::job::{BackgroundJob, JobContext, Supervisor};
use crate::service::stop::Stop;

/// Clips waiting to be decoded. More than this, and the newest is turned away.
const MOST_WAITING_CLIPS: usize = 256;

pub struct Sound {
    hardware: Hardware,
    requests: mpsc::Sender<(Request, Stop)>,
    clips: mpsc::SyncSender<(Ticket, Clip)>,
    outbox: Arc<Outbox>,
    playing: Stop,
    opening: Stop,
    /// Set by Esc and by closing the window, for work that uses no output.
    everything: Stop,
    tickets: AtomicU64,
    engine: Option<BackgroundJob<()>>,
}

impl Sound {
    /// Opens no port and plays nothing.
    pub fn with_hardware(
        hardware: Hardware,
        settings: SoundSettings,
        supervisor: Supervisor,
    ) -> Self {
        let status = SoundStatus {
            settings: settings.clone(),
            ..SoundStatus::default()
        };
        let outbox = Outbox::new(status, supervisor.clone());
        let (requests, inbox) = mpsc::channel();
        let engine = Engine::new(
            hardware.clone(),
            settings,
            Arc::clone(&outbox),
            requests.clone(),
        );
        let (clips, waiting_clips) = mpsc::sync_channel(MOST_WAITING_CLIPS);
        let decoder_outbox = Arc::clone(&outbox);
        let decode = move |_: &Stop| tasks::decode_clips(&waiting_clips, &decoder_outbox);
        BackgroundJob::spawn("decoding", &supervisor, decode).detach();
        let engine = BackgroundJob::spawn("the sound", &supervisor, move |_| engine.run(&inbox));
        Self {
            hardware,
            requests,
            clips,
            outbox,
            playing: Stop::default(),
            opening: Stop::default(),
            everything: Stop::default(),
            tickets: AtomicU64::new(0),
            engine: Some(engine),
        }
    }

    pub fn status(&self) -> Arc<SoundStatus> {
        self.outbox.state()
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
        let (ticket, stop) = (self.ticket(), self.opening.renewed());
        let outbox = Arc::clone(&self.outbox);
        let open = move |_: &Stop| tasks::open_recording(&path, ticket, &stop, &outbox);
        BackgroundJob::spawn("opening the recording", &self.outbox.supervisor, open).detach();
        ticket
    }

    /// For a procedure that opens an input of its own.
    pub fn hardware(&self) -> Hardware {
        self.hardware.clone()
    }

    /// An input for this SDR, which need not be the chosen one.
    pub fn sdr_input(&self, sdr: Sdr) -> mpsc::Receiver<Result<LiveInput, SoundError>> {
        let (answer, input) = mpsc::channel();
        self.request(Request::Sdr(sdr, answer));
        input
    }

    /// Lends the output to a procedure, which counts as playing until it returns. Stopping playback
    /// stops it, and stopping it stops nothing else.
    pub fn run_with_output<T: Send + 'static, P: Default + Send + 'static>(
        &self,
        name: &'static str,
        work: impl FnOnce(Result<&TxPath, PlayError>, &JobContext<P>) -> T + Send + 'static,
    ) -> BackgroundJob<T, P> {
        let (stop, (answer, lease)) = (self.playing.renewed().child(), mpsc::channel());
        let request = Request::Lend(self.ticket(), answer);
        let _ = self.requests.send((request, stop.clone()));
        BackgroundJob::with_progress(name, &self.outbox.supervisor, stop, move |job| {
            let lease = lease.recv().unwrap_or(Err(PlayError::Stopped));
            let tx_path = lease.as_ref().map(|it| &it.tx_path);
            work(tx_path.map_err(Clone::clone), job)
        })
    }

    /// Runs a procedure that uses no output. Of the window's stops, only Esc stops it.
    pub fn run_silently<T: Send + 'static, P: Default + Send + 'static>(
        &self,
        name: &'static str,
        work: impl FnOnce(&JobContext<P>) -> T + Send + 'static,
    ) -> BackgroundJob<T, P> {
        let stop = self.everything.renewed().child();
        BackgroundJob::with_progress(name, &self.outbox.supervisor, stop, work)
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
        self.engine.take().and_then(BackgroundJob::join);
    }
}
