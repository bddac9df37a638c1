//! The thread behind a [`super::Sound`]. It keeps the user's choices, and hands slow work to others.

mod listening;
mod playing;

use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::hardware::Hardware;
use super::input::LiveInput;
use super::keyer::{Keyer, PttState};
use super::messages::{LEVEL_RANGE_DB, Play, SoundCommand, SoundEvent, Ticket};
use super::outbox::Outbox;
use super::stop::Stop;
use super::tx_path::{PlayError, TxPath};
use crate::gate::Destination;
use crate::io::settings::{LeadsTo, SoundSettings};
use crate::io::sound::{Card, Direction, SoundError};
use listening::Listening;
use playing::Held;

const LONGEST_LISTING: Duration = Duration::from_secs(1);

/// A procedure. It gets the tx_path, or the reason why there is none.
pub type Job = Box<dyn FnOnce(Result<TxPath, PlayError>, &Stop) + Send>;

pub enum Request {
    Command(SoundCommand),
    Play(Ticket, Play),
    /// From the player: this one needs the user's word first.
    Hold(Held),
    Run(Ticket, Job),
    Quit,
}

pub struct Engine {
    hardware: Hardware,
    settings: SoundSettings,
    outbox: Arc<Outbox>,
    requests: mpsc::Sender<(Request, Stop)>,
    output: Result<Card, SoundError>,
    input: Result<LiveInput, SoundError>,
    is_dummy_load: bool,
    armed: Option<Armed>,
    held: Option<Held>,
    player: Option<Task>,
    listening: Listening,
    /// A listing that a stalled sound server has yet to answer.
    late_listing: Option<JoinHandle<()>>,
}

/// Keying is armed, with the open PTT line unless the radio has VOX.
struct Armed(Option<Keyer>);

/// A thread that can be stopped. Dropping it stops nothing.
struct Task {
    stop: Stop,
    thread: JoinHandle<()>,
}

impl Task {
    fn spawn(stop: Stop, work: impl FnOnce(&Stop) + Send + 'static) -> Self {
        let flag = stop.clone();
        Self {
            stop,
            thread: thread::spawn(move || work(&flag)),
        }
    }

    fn wait(self) {
        // A panic there has been printed already, and has released PTT.
        let _ = self.thread.join();
    }
}

impl Engine {
    pub fn new(
        hardware: Hardware,
        settings: SoundSettings,
        outbox: Arc<Outbox>,
        requests: mpsc::Sender<(Request, Stop)>,
    ) -> Self {
        Self {
            hardware,
            settings,
            outbox,
            requests,
            output: Err(SoundError::NoCard(Direction::Output)),
            input: Err(SoundError::NoCard(Direction::Input)),
            is_dummy_load: false,
            armed: None,
            held: None,
            player: None,
            listening: Listening::default(),
            late_listing: None,
        }
    }

    pub fn run(mut self, inbox: &mpsc::Receiver<(Request, Stop)>) {
        self.find_input();
        self.find_output();
        self.publish();
        for (request, stop) in inbox {
            match request {
                Request::Command(command) => self.handle(command, stop),
                Request::Play(ticket, play) => self.play(ticket, play, stop),
                Request::Hold(held) => self.hold(held, &stop),
                Request::Run(ticket, job) => self.run_job(ticket, job, stop),
                Request::Quit => break,
            }
            self.publish();
        }
        self.player.take().into_iter().for_each(Task::wait);
        self.listen(false);
        self.record(None);
    }

    fn handle(&mut self, command: SoundCommand, stop: Stop) {
        if command.stops_playing() && !matches!(command, SoundCommand::Declare(_)) {
            self.drop_held();
        }
        match command {
            SoundCommand::Refresh => {
                self.find_input();
                self.find_output();
            }
            SoundCommand::ChooseOutput(id) => {
                self.settings.output = id;
                self.find_output();
            }
            SoundCommand::ChooseInput(id) => self.choose_input(id),
            SoundCommand::SetLevel { db } => {
                self.settings.level_db = db.max(*LEVEL_RANGE_DB.start()).min(*LEVEL_RANGE_DB.end());
            }
            SoundCommand::Declare(leads_to) => self.declare(leads_to, stop),
            SoundCommand::ConfirmWarning => self.confirm_warning(stop),
            SoundCommand::AttestDummyLoad(is_attested) => self.attest(is_attested),
            SoundCommand::SetPtt(ptt) => {
                self.settings.ptt = ptt;
                self.armed = None;
            }
            SoundCommand::Arm(true) => self.arm(),
            SoundCommand::Arm(false) => self.armed = None,
            SoundCommand::Listen(is_on) => self.listen(is_on),
            SoundCommand::StreamSamples(is_on) => self.listening.stream_samples(is_on),
            SoundCommand::Record(path) => self.record(path),
            SoundCommand::DismissProblem => self.outbox.update(|status| status.problem = None),
            SoundCommand::StopPlaying | SoundCommand::CancelOpen => {}
        }
    }

    /// Lists the cards and finds the chosen one. A choice that is missing stays chosen.
    fn find(
        &mut self,
        direction: Direction,
        wanted: Option<String>,
    ) -> (Vec<Card>, Result<Card, SoundError>) {
        // This comes first: on Windows, cpal needs the thread that first used it to live on.
        let found = self.hardware.find(direction, wanted.as_deref());
        let Some(cards) = self.list(direction) else {
            let status = self.outbox.status();
            return match direction {
                Direction::Input => (status.inputs.clone(), found),
                Direction::Output => (status.outputs.clone(), found),
            };
        };
        let card = found.and_then(|card| match wanted {
            _ if cards.contains(&card) => Ok(card),
            Some(_) => Err(SoundError::Missing(direction, card.name)),
            None => Err(SoundError::NoCard(direction)),
        });
        (cards, card)
    }

    /// Listing asks the sound server, and a stalled one must not hold up Stop. `None` if it is late.
    fn list(&mut self, direction: Direction) -> Option<Vec<Card>> {
        self.late_listing.take_if(|thread| thread.is_finished());
        if self.late_listing.is_some() {
            return None;
        }
        let (hardware, (sender, answer)) = (self.hardware.clone(), mpsc::channel());
        let thread = thread::spawn(move || drop(sender.send(hardware.list(direction))));
        let cards = answer.recv_timeout(LONGEST_LISTING).ok();
        self.late_listing = cards.is_none().then_some(thread);
        cards
    }

    fn find_output(&mut self) {
        let (cards, output) = self.find(Direction::Output, self.settings.output.clone());
        if output != self.output {
            (self.armed, self.is_dummy_load) = (None, false);
        }
        self.output = output;
        self.outbox.update(|status| {
            status.outputs = cards;
            status.output_error = self.output.as_ref().err().map(ToString::to_string);
        });
    }

    fn destination(&self) -> Option<Destination> {
        let leads_to = self
            .settings
            .leads_to
            .get(&self.output.as_ref().ok()?.wiring_id)?;
        Some(match leads_to {
            LeadsTo::Speaker => Destination::Speaker,
            LeadsTo::Radio if self.is_dummy_load => Destination::DummyLoad,
            LeadsTo::Radio => Destination::Antenna,
        })
    }

    fn declare(&mut self, leads_to: LeadsTo, stop: Stop) {
        if let Ok(card) = &self.output {
            self.settings
                .leads_to
                .insert(card.wiring_id.clone(), leads_to);
            // From now on it is this card or silence, whatever the system's default becomes.
            self.settings.output = Some(card.id.clone());
        }
        (self.armed, self.is_dummy_load) = (None, false);
        if let Some(held) = self.held.take() {
            self.play(held.ticket, held.play, stop);
        }
    }

    fn attest(&mut self, is_dummy_load: bool) {
        self.is_dummy_load = is_dummy_load;
        // Arming for a dummy load is no consent to go on the air.
        self.armed = self.armed.take().filter(|_| is_dummy_load);
    }

    fn arm(&mut self) {
        if self.armed.is_none() {
            self.find_output();
            let armed = self.try_to_arm();
            self.outbox.update(|status| {
                status.problem = armed.as_ref().err().map(|why| format!("Can't arm: {why}"))
            });
            self.armed = armed.ok();
        }
    }

    fn try_to_arm(&self) -> Result<Armed, String> {
        self.output.as_ref().map_err(ToString::to_string)?;
        match self.destination() {
            None => return Err(PlayError::Undeclared.to_string()),
            Some(Destination::Speaker) => {
                return Err("a speaker or signal generator is never keyed".into());
            }
            Some(Destination::Antenna) if self.receiver().is_none() => {
                return Err(PlayError::ChannelUnknown.to_string());
            }
            Some(_) => {}
        }
        let outbox = Arc::clone(&self.outbox);
        let report = move |keying| {
            outbox.update(|status| {
                status.is_keyed = keying == PttState::Keyed;
                if keying == PttState::ReleasedByWatchdog {
                    status.problem = Some(PlayError::Watchdog.to_string());
                }
            });
        };
        let keyer = self
            .settings
            .ptt
            .as_ref()
            .map(|ptt| Keyer::open(&self.hardware, ptt, report));
        Ok(Armed(keyer.transpose().map_err(|error| error.to_string())?))
    }

    /// The input, if the user chose it. One that nobody chose may be a microphone, not the channel.
    fn receiver(&self) -> Option<&LiveInput> {
        self.input
            .as_ref()
            .ok()
            .filter(|_| self.settings.input.is_some())
    }

    fn publish(&self) {
        if self.outbox.status().settings != self.settings {
            self.outbox
                .post(SoundEvent::Settings(self.settings.clone()));
        }
        self.outbox.update(|status| {
            status.settings = self.settings.clone();
            status.output = self.output.clone().ok();
            status.input = self.input.as_ref().ok().map(|input| input.card().clone());
            status.destination = self.destination();
            status.is_armed = self.armed.is_some();
            status.question = self.held.as_ref().map(|held| held.question.clone());
        });
    }
}
