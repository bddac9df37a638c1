//! The thread behind a [`super::Sound`]. It keeps the user's choices, and hands slow work to others.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use super::hardware::Hardware;
use super::input::LiveInput;
use super::keyer::{Keyer, PttState};
use super::lease::{Borrower, Lease};
use super::listening::Listening;
use super::messages::{LEVEL_RANGE_DB, Question, SoundCommand, SoundEvent, Ticket};
use super::outbox::Outbox;
use super::outcome::{PlayError, Stage};
use super::policy;
use super::tx_path::{Route, TxPath};
use crate::gate::{self, Destination, Play};
use crate::io::sdr::Sdr;
use crate::io::settings::{LeadsTo, SoundSettings};
use crate::io::sound::{Card, Direction, SoundError};
use crate::service::job::BackgroundJob;
use crate::service::stop::Stop;

const LONGEST_LISTING: Duration = Duration::from_secs(1);

pub enum Request {
    Command(SoundCommand),
    Play(Ticket, Play),
    /// From the player: this one needs the user's word first.
    Hold(Held),
    /// A procedure wants the output.
    Lend(Ticket, mpsc::Sender<Result<Lease, PlayError>>),
    /// The RF page wants an SDR.
    Sdr(Sdr, mpsc::Sender<Result<LiveInput, SoundError>>),
    Quit,
}

/// A play that waits for the user's answer.
pub struct Held(Ticket, Play, Question);

pub struct Engine {
    hardware: Hardware,
    settings: SoundSettings,
    outbox: Arc<Outbox>,
    requests: mpsc::Sender<(Request, Stop)>,
    output: Result<Card, SoundError>,
    is_dummy_load: bool,
    armed: Option<Armed>,
    held: Option<Held>,
    borrower: Option<Borrower>,
    listening: Listening,
    /// A listing that a stalled sound server has yet to answer.
    late_listing: Option<BackgroundJob<Vec<Card>>>,
}

/// Keying is armed, with the open PTT line unless the radio has VOX.
struct Armed(Option<Keyer>);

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
            listening: Listening::new(Arc::clone(&outbox)),
            outbox,
            requests,
            output: Err(SoundError::NoCard(Direction::Output)),
            is_dummy_load: false,
            armed: None,
            held: None,
            borrower: None,
            late_listing: None,
        }
    }

    pub fn run(mut self, inbox: &mpsc::Receiver<(Request, Stop)>) {
        self.find_input(false);
        self.find_output();
        self.publish();
        for (request, stop) in inbox {
            match request {
                Request::Command(command) => self.handle(command, stop),
                Request::Play(ticket, play) => self.play(ticket, play, stop, false),
                Request::Hold(held) => self.hold(held, &stop),
                Request::Lend(ticket, answer) => {
                    let lease = self.lend(ticket, &stop).inspect_err(PlayError::log);
                    let _ = answer.send(lease.inspect(|lease| lease.show(Stage::Sounding, 0.0)));
                }
                Request::Sdr(sdr, answer) => {
                    let _ = answer.send(self.listening.sdr_input(&self.hardware, &sdr));
                }
                Request::Quit => break,
            }
            self.publish();
        }
        self.borrower.take().into_iter().for_each(Borrower::wait);
        self.listening.end_listening();
        self.listening.end_recording();
    }

    fn handle(&mut self, command: SoundCommand, stop: Stop) {
        if command.stops_playing() && !matches!(command, SoundCommand::Declare(_)) {
            self.drop_held();
        }
        match command {
            SoundCommand::Refresh => {
                self.find_input(self.outbox.state().wants_input());
                self.find_output();
            }
            SoundCommand::ChooseOutput(id) => {
                self.settings.output = id;
                self.find_output();
            }
            SoundCommand::ChooseInput(id) => {
                self.settings.input = id;
                self.find_input(false);
            }
            SoundCommand::SetLevel { db } => {
                self.settings.level_db = db.max(*LEVEL_RANGE_DB.start()).min(*LEVEL_RANGE_DB.end());
            }
            SoundCommand::Declare(leads_to) => self.declare(leads_to, stop),
            SoundCommand::ConfirmWarning => {
                let is_warning = |held: &mut Held| matches!(held.2, Question::Warning(_));
                if let Some(Held(ticket, play, _)) = self.held.take_if(is_warning) {
                    self.play(ticket, play, stop, true);
                }
            }
            SoundCommand::AttestDummyLoad(is_attested) => self.attest(is_attested),
            SoundCommand::SetPtt(ptt) => {
                self.settings.ptt = ptt;
                self.armed = None;
            }
            SoundCommand::Arm(true) => self.arm(),
            SoundCommand::Arm(false) => self.armed = None,
            SoundCommand::Listen(true) if self.outbox.state().is_listening => {}
            SoundCommand::Listen(is_on) => {
                self.listening.end_listening();
                if is_on {
                    self.find_input(true);
                    self.listening.listen();
                }
            }
            SoundCommand::StreamSamples(is_on) => self.listening.stream_samples(is_on),
            SoundCommand::Record(path) => {
                self.listening.end_recording();
                if let Some(path) = path {
                    self.find_input(true);
                    self.listening.record(path);
                }
            }
            SoundCommand::DismissProblem => self.outbox.update(|status| status.problem = None),
            SoundCommand::StopPlaying | SoundCommand::CancelOpen => {}
        }
    }

    /// Lists the cards and finds the chosen one. A choice that is missing stays chosen.
    fn find(&mut self, direction: Direction) -> Result<Card, SoundError> {
        let wanted = match direction {
            Direction::Input => self.settings.input.clone(),
            Direction::Output => self.settings.output.clone(),
        };
        // This comes first: on Windows, cpal needs the thread that first used it to live on.
        let found = self.hardware.find(direction, wanted.as_deref());
        let Some(mut cards) = self.list(direction) else {
            return found;
        };
        cards.extend(found.iter().filter(|card| Sdr::is_id(&card.id)).cloned());
        let card = found.and_then(|card| match wanted {
            _ if cards.contains(&card) => Ok(card),
            Some(_) => Err(SoundError::Missing(direction, card.name)),
            None => Err(SoundError::NoCard(direction)),
        });
        self.outbox.update(|status| match direction {
            Direction::Input => status.inputs = cards,
            Direction::Output => status.outputs = cards,
        });
        card
    }

    /// Listing asks the sound server, and a stalled one must not hold up Stop. `None` if it is late.
    fn list(&mut self, direction: Direction) -> Option<Vec<Card>> {
        self.late_listing.take_if(|job| !job.is_running());
        if self.late_listing.is_some() {
            return None;
        }
        let (hardware, supervisor) = (self.hardware.clone(), &self.outbox.supervisor);
        let list = move |_: &Stop| hardware.list(direction);
        self.late_listing = Some(BackgroundJob::spawn("listing the cards", supervisor, list));
        self.late_listing
            .take_if(|job| job.wait(LONGEST_LISTING))?
            .join()
    }

    fn find_input(&mut self, waits_for_return: bool) {
        let is_out = |outbox: &Outbox| outbox.state().outage().is_some();
        let was_out = is_out(&self.outbox);
        let card = self.find(Direction::Input);
        if let (Err(error), Ok(_)) = (&card, &self.listening.input) {
            tracing::error!("device error: {error}");
        }
        // The system's default may have moved to a microphone, which is no cure for an outage.
        if waits_for_return && self.listening.input.is_ok() && (was_out || is_out(&self.outbox)) {
            return;
        }
        self.listening
            .use_card(&self.hardware, card, waits_for_return);
    }

    fn find_output(&mut self) {
        let output = self.find(Direction::Output);
        if output != self.output {
            if let Err(error) = &output {
                tracing::error!("device error: {error}");
            }
            (self.armed, self.is_dummy_load) = (None, false);
        }
        let error = output.as_ref().err().map(ToString::to_string);
        self.outbox.update(|status| status.output_error = error);
        self.output = output;
    }

    fn destination(&self) -> Option<Destination> {
        let declared = policy::declaration(&self.settings, self.output.as_ref().ok()?, true);
        let is_attested = self.is_dummy_load && declared == Some(LeadsTo::Radio);
        policy::destination(declared, is_attested.then_some(Destination::DummyLoad)).ok()?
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
        if let Some(Held(ticket, play, _)) = self.held.take() {
            self.play(ticket, play, stop, false);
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
            let armed = self.try_to_arm().inspect_err(PlayError::log);
            let problem = armed.as_ref().err().map(|error| match error {
                PlayError::Ptt(cause) => format!("Can't arm: {cause}"),
                _ => format!("Can't arm: {error}"),
            });
            self.outbox.update(|status| status.problem = problem);
            self.armed = armed.ok();
        }
    }

    fn try_to_arm(&self) -> Result<Armed, PlayError> {
        self.output.clone()?;
        policy::may_key(self.destination(), self.has_receiver())?;
        let outbox = Arc::clone(&self.outbox);
        let report = move |keying| {
            outbox.update(|status| {
                status.is_keyed = keying == PttState::Keyed;
                if keying == PttState::ReleasedByWatchdog {
                    status.problem = Some(PlayError::Watchdog.to_string());
                }
            });
        };
        let open = |ptt| Keyer::open(&self.hardware, ptt, report);
        Ok(Armed(self.settings.ptt.as_ref().map(open).transpose()?))
    }

    fn has_receiver(&self) -> bool {
        self.listening.input.is_ok() && self.settings.input.is_some()
    }

    /// A newer play takes the place of one that is held already.
    fn hold(&mut self, held: Held, stop: &Stop) {
        self.drop_held();
        self.held = Some(held);
        if stop.is_set() {
            self.drop_held();
        }
    }

    fn drop_held(&mut self) {
        if let Some(Held(ticket, ..)) = self.held.take() {
            let result = Err(PlayError::Stopped);
            self.outbox.post(SoundEvent::Played { ticket, result });
        }
    }

    fn play(&mut self, ticket: Ticket, play: Play, stop: Stop, was_warned: bool) {
        let lease = match self.lend(ticket, &stop) {
            Ok(lease) => lease,
            Err(PlayError::Undeclared) => {
                return self.hold(Held(ticket, play, Question::WhereDoesOutputLead), &stop);
            }
            Err(error) => {
                error.log();
                let result = Err(error);
                return self.outbox.post(SoundEvent::Played { ticket, result });
            }
        };
        let needs_warning = matches!(lease.tx_path.route, Route::Speaker) && !was_warned;
        let requests = self.requests.clone();
        let work = move |_: &Stop| {
            if needs_warning && let Some(warning) = gate::speaker_warning(&play.clip) {
                drop(lease);
                let question = Question::Warning(warning);
                let _ = requests.send((Request::Hold(Held(ticket, play, question)), stop));
            } else {
                let show = |stage, fraction| lease.show(stage, fraction);
                let result = lease.tx_path.play(&play, &stop, show);
                lease.finish(result);
            }
        };
        BackgroundJob::spawn("playing", &self.outbox.supervisor, work).detach();
    }

    /// The output as it is now, once the last borrower has let go of it.
    fn lend(&mut self, ticket: Ticket, stop: &Stop) -> Result<Lease, PlayError> {
        if stop.is_set() {
            return Err(PlayError::Stopped);
        }
        let is_wanted = self.borrower.as_ref().is_some_and(|it| !it.stop.is_set());
        if is_wanted && self.outbox.state().playing.is_some() {
            return Err(PlayError::Busy);
        }
        self.borrower.take().into_iter().for_each(Borrower::wait);
        self.find_output();
        let output = self.output.clone()?;
        let destination = Some(self.destination().ok_or(PlayError::Undeclared)?);
        let route = Route::new(destination, || {
            let Armed(keyer) = self.armed.as_ref().ok_or(PlayError::NotArmed)?;
            policy::may_key(destination, self.has_receiver()).map(|()| keyer.clone())
        })?;
        let tx_path = TxPath {
            hardware: self.hardware.clone(),
            output,
            route,
            level_db: self.settings.level_db,
            input: self.listening.input.clone().ok(),
        };
        let (lease, borrower) = Lease::new(tx_path, &self.outbox, ticket, stop.clone());
        self.borrower = Some(borrower);
        Ok(lease)
    }

    fn publish(&self) {
        if self.outbox.state().settings != self.settings {
            self.outbox
                .post(SoundEvent::Settings(self.settings.clone()));
        }
        self.outbox.update(|status| {
            status.has_searched = true;
            status.settings = self.settings.clone();
            status.output = self.output.clone().ok();
            let input = self.listening.input.as_ref().ok();
            status.input = input.map(|input| input.card().clone());
            status.destination = self.destination();
            status.is_armed = self.armed.is_some();
            status.question = self.held.as_ref().map(|held| held.2.clone());
        });
    }
}
