//! The unit with its memory and its log: what is stored, and when, and how a request is served.

use super::board::Board;
use super::recorder::Recorder;
use crate::signals::dsc::alarm;
use crate::unit::logic::{
    Config, Event, PersistentState, Rules, Senses, Set, TONE_MS, Telemetry, TimeSource, Tone,
    Tuning, Unit,
};
use crate::unit::protocol::{
    CRC_32, Capability, ConfigDraft, EMPTY_CRC, Line, Reason, Refusal, Reply, Request,
};
use crate::unit::store::{Contents, MemoryError, State, Store};

/// A memory that has failed is tried again after this long, or when a call needs it.
const MEMORY_RETRY_MS: u64 = 60_000;
/// Damage must be found while the unit still has a good copy in RAM, and not after a power cut.
const MEMORY_CHECK_MS: u64 = 86_400_000;

#[derive(Clone, Debug)]
pub struct Controller {
    pub unit: Unit,
    pub config_crc: Option<u32>,
    /// A memory that couldn't be opened is never written: it may be a newer version's.
    store: Option<Store>,
    retry_at_ms: Option<u64>,
    check_at_ms: u64,
    /// The store's count of stalls at the latest step. A board reads nothing during one.
    stalls_seen: u32,
    recorder: Recorder,
    staged: Option<ConfigDraft>,
    capabilities: Set<Capability>,
    /// As the latest step had them.
    senses: Senses,
    tone_until_ms: Option<u64>,
}

impl Controller {
    pub fn start(board: &mut impl Board, rules: Rules) -> Self {
        let (store, contents) = match Store::open(board.memory()) {
            Ok((store, contents)) => (Some(store), contents),
            Err(_) => (None, Contents::default()),
        };
        let hello = board.hello();
        let seed = CRC_32.checksum(hello.serial.as_bytes());
        let config_crc = contents.config.as_ref().map(Config::crc);
        let mut unit = Unit::start(
            hello.kind,
            contents.config,
            contents.persistent,
            rules,
            seed,
        );
        unit.is_memory_damaged |= contents.is_damaged;
        let recorder = Recorder::start(board, contents.log, unit.boot());
        Self {
            unit,
            config_crc,
            store,
            retry_at_ms: None,
            check_at_ms: MEMORY_CHECK_MS,
            stalls_seen: 0,
            recorder,
            staged: None,
            capabilities: hello.capabilities,
            senses: board.sense(),
            tone_until_ms: None,
        }
    }

    /// Moves the unit on, and stores what changed. Returns whether it has just asked for PTT,
    /// which it does only with the call's count safely stored.
    pub fn step(&mut self, board: &mut impl Board, now_ms: u64) -> bool {
        let was_keyed = self.unit.is_keyed();
        self.senses = board.sense();
        self.recorder.now_ms = now_ms;
        if let Some(unix_s) = self.senses.gps.unix_s {
            self.recorder.set_time(board, unix_s, TimeSource::Gps);
        }
        if self.has_stalled() {
            self.stalls_seen = self.stalls();
            self.unit.listen_again(now_ms);
        }
        self.unit
            .step(now_ms, &self.senses, &mut self.recorder.sink(board));
        if self
            .tone_until_ms
            .is_some_and(|until_ms| until_ms <= now_ms || self.unit.is_keyed())
        {
            self.set_tone(board, None);
        }
        if core::mem::take(&mut self.recorder.is_call_starting) {
            self.play_call(board);
        }
        match (was_keyed, self.unit.is_keyed()) {
            (false, true) if self.write(board, Store::append) => return true,
            (false, true) => {
                // Making room takes an erase, after which the channel must be heard afresh.
                self.unit.cancel_keying();
                if self.save(board).is_err() {
                    self.unit.postpone_calls();
                }
            }
            (true, false) => board.set_ptt(false),
            _ => {}
        }
        // Writing flash stops the processor, and so the audio: it waits until PTT is off.
        if !self.unit.is_keyed() && self.retry_at_ms.is_none_or(|at_ms| at_ms <= now_ms) {
            _ = self.save(board);
        }
        if !self.unit.is_keyed() && self.check_at_ms <= now_ms {
            self.check_at_ms = now_ms + MEMORY_CHECK_MS;
            // One whose save has failed shows that fault already.
            if let Some(store) = self.store.as_mut().filter(|_| self.retry_at_ms.is_none()) {
                self.unit.is_memory_damaged |= !store.check(board.memory());
            }
        }
        false
    }

    fn stalls(&self) -> u32 {
        self.store.as_ref().map_or(0, Store::stalls)
    }

    /// Whether the memory has held up the board since the senses were last read.
    pub fn has_stalled(&self) -> bool {
        self.stalls() != self.stalls_seen
    }

    pub fn deadline_ms(&self) -> Option<u64> {
        let memory_at_ms = self.retry_at_ms.unwrap_or(u64::MAX).min(self.check_at_ms);
        let memory_at_ms = (!self.unit.is_keyed()).then_some(memory_at_ms);
        let times_ms = [self.unit.deadline_ms(), memory_at_ms, self.tone_until_ms];
        times_ms.into_iter().flatten().min()
    }

    /// Logs the call first, since this is when a weak battery gives out.
    fn play_call(&mut self, board: &mut impl Board) {
        // The count is stored already, and the save after the call makes up for a failure.
        self.write(board, Store::append);
        if let Some(config) = self.unit.config() {
            let frame = alarm::frame(config.call_to, config.mmsi);
            board.play(frame, self.unit.tuning().modulation());
        }
    }

    fn set_tone(&mut self, board: &mut impl Board, tone: Option<Tone>) {
        self.tone_until_ms = tone.map(|_| self.recorder.now_ms + u64::from(TONE_MS));
        board.set_tone(tone, self.unit.tuning().modulation());
    }

    fn persistent(&self, unit: &Unit) -> PersistentState {
        PersistentState {
            started_at_unix_s: self.recorder.clock.started_at_unix_s,
            ..unit.persistent()
        }
    }

    /// Stores what has changed, by [`Store::append`] or [`Store::save`]. Returns whether it worked.
    fn write<B: Board>(
        &mut self,
        board: &mut B,
        how: fn(&mut Store, &mut B::Memory, State) -> Result<(), MemoryError>,
    ) -> bool {
        let state = State {
            config: self.unit.config(),
            persistent: &self.persistent(&self.unit),
            log: &self.recorder.log,
        };
        let store = self.store.as_mut();
        store.is_some_and(|store| how(store, board.memory(), state).is_ok())
    }

    fn save(&mut self, board: &mut impl Board) -> Result<(), Reason> {
        let works = self.write(board, Store::save);
        self.retry_at_ms = (!works).then_some(self.recorder.now_ms + MEMORY_RETRY_MS);
        self.unit.note_memory(works, &mut self.recorder.sink(board));
        if works { Ok(()) } else { Err(Reason::Memory) }
    }

    pub fn answer(&mut self, board: &mut impl Board, request: Request, number: u16) -> Line {
        let reply = match request {
            _ if request
                .needs()
                .is_some_and(|it| !self.capabilities.contains(it)) =>
            {
                Reply::Refused(Reason::UnknownRequest.into())
            }
            Request::Hello => Reply::Hello(board.hello()),
            Request::Status => Reply::Status(self.unit.status(self.config_crc)),
            Request::Telemetry => {
                let now_ms = self.recorder.now_ms;
                Reply::Telemetry(Telemetry {
                    clock: self.recorder.clock.read(now_ms),
                    tone_ms: self
                        .tone_until_ms
                        .map(|until_ms| (until_ms - now_ms) as u32),
                    ..self.unit.telemetry(&self.senses)
                })
            }
            Request::Get { index } => {
                let config = self.unit.config();
                match config.and_then(|config| config.settings().nth(index.into())) {
                    Some(setting) => return Reply::Setting(&setting.text()).line(number),
                    None => Reply::SettingsEnd {
                        crc: self.config_crc.unwrap_or(EMPTY_CRC),
                    },
                }
            }
            Request::Log { after } => self
                .recorder
                .log
                .iter()
                .find(|entry| entry.number > after)
                .map_or(Reply::LogEnd, |&entry| Reply::Entry(entry)),
            _ => self
                .obey(board, request)
                .map_or_else(Reply::Refused, |()| Reply::Ok),
        };
        reply.line(number)
    }

    fn obey(&mut self, board: &mut impl Board, request: Request) -> Result<(), Refusal> {
        match request {
            Request::Begin => self.staged = Some(ConfigDraft::default()),
            Request::Set(setting) => self.staged.as_mut().ok_or(Reason::NotBegun)?.set(setting)?,
            Request::SetTime { unix_s } => {
                if !self.recorder.set_time(board, unix_s, TimeSource::Host) {
                    return Err(Reason::BadValue.into());
                }
            }
            _ if self.unit.is_keyed() => return Err(Reason::Busy.into()),
            Request::Tone(tone) => self.set_tone(board, tone),
            Request::Tune(tuning) => self.tune(board, tuning)?,
            Request::Commit { crc } => self.commit(board, crc)?,
            Request::Trial { to } if self.unit.config().is_some_and(|it| it.call_to != to) => {
                return Err(Reason::WrongRecipient.into());
            }
            Request::Trial { .. } => self.unit.ask_trial()?,
            _ => {
                control(&mut self.unit, request, &mut self.recorder.sink(board))?;
                self.save(board)?;
            }
        }
        Ok(())
    }

    fn tune(&mut self, board: &mut impl Board, tuning: Tuning) -> Result<(), Reason> {
        if !tuning.is_valid() {
            return Err(Reason::BadValue);
        }
        let before = self.unit.tuning();
        self.unit.tune(tuning);
        self.save(board).inspect_err(|_| self.unit.tune(before))
    }

    /// The new configuration and the counts that go with it are stored as one, and only then used.
    fn commit(&mut self, board: &mut impl Board, crc: u32) -> Result<(), Reason> {
        let draft = self.staged.take().ok_or(Reason::NotBegun)?;
        let config = draft.checked(crc)?;
        if config == self.unit.config() && !self.unit.is_memory_damaged {
            return Ok(());
        }
        let mut changed = self.unit.clone();
        changed.configure(config.cloned(), &mut |_| {});
        let state = State {
            config,
            persistent: &self.persistent(&changed),
            log: &self.recorder.log,
        };
        let store = self.store.as_mut().ok_or(Reason::Memory)?;
        store
            .rewrite(board.memory(), state)
            .map_err(|_| Reason::Memory)?;

        self.config_crc = config.map(|_| crc);
        let mut emit = self.recorder.sink(board);
        emit(config.map_or(Event::Erased, |_| Event::Configured { crc }));
        self.unit.configure(config.cloned(), &mut emit);
        Ok(())
    }
}

fn control(unit: &mut Unit, request: Request, emit: &mut impl FnMut(Event)) -> Result<(), Refusal> {
    match request {
        Request::Arm => unit.arm(emit)?,
        Request::Disarm => unit.disarm(emit),
        Request::Reset => unit.reset_latches(emit),
        Request::StartWalkTest => unit.start_walk_test(emit)?,
        Request::EndWalkTest => unit.end_walk_test(emit),
        _ => return Err(Reason::UnknownRequest.into()),
    }
    Ok(())
}
