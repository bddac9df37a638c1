//! What a host wants done, as a run of requests: which comes next, and what each reply means.

use super::fields::{Fields, ParseError, split_word};
use super::hello::{Hello, Token, token};
use super::line::Line;
use super::reply::{Reason, Refusal, Reply};
use super::request::Request;
use super::settings::{ConfigDraft, EMPTY_CRC, SettingText, SettingsCrc};
use super::{PROTOCOL_VERSION, event};
use crate::signals::dsc::Mmsi;
use crate::unit::logic::{Config, LOG_ENTRIES, LogEntry, Problem, Status, Telemetry, Tone, Tuning};

/// How often a read or a write starts over, because the unit restarted or changed under it.
const MAX_RESTARTS: u8 = 4;
/// A unit that lists more settings or log entries than this is taken to be broken.
const MAX_LISTED: u16 = 10_000;

#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(clippy::large_enum_variant, reason = "there is no heap to box it on")]
pub enum Command {
    /// Send it first on each connection. Gives [`Outcome::Hello`].
    Hello,
    /// Gives [`Outcome::Status`].
    Status,
    /// Gives [`Outcome::Config`].
    Read,
    /// Stages, commits and reads back. Gives [`Outcome::Written`].
    Write(Config),
    /// Leaves the unit with no configuration. Gives [`Outcome::Written`].
    Erase,
    /// Gives [`Outcome::Log`].
    Log,
    /// Gives [`Outcome::Telemetry`].
    Telemetry,
    /// This and the rest give [`Outcome::Done`].
    Arm,
    Disarm,
    Reset,
    StartWalkTest,
    EndWalkTest,
    /// The unit only accepts it here. An event tells when the call goes, or is given up.
    Trial {
        to: Mmsi,
    },
    /// It also dates what the unit has logged since it started.
    SetTime {
        unix_s: u32,
    },
    Tune(Tuning),
    /// `None` ends it.
    Tone(Option<Tone>),
}

/// The latest entries, oldest first.
pub type Log = heapless::Deque<LogEntry, LOG_ENTRIES>;

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "there is no heap to box it on")]
pub enum Outcome {
    Done,
    Hello(Hello),
    Status(Status),
    Telemetry(Telemetry),
    /// `crc` is the unit's. It differs from the configuration's own if the unit holds settings
    /// that this version doesn't know.
    Config {
        config: Option<Config>,
        crc: u32,
    },
    /// What was read back is what was written.
    Written {
        crc: u32,
    },
    Log(Log),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LinkError {
    #[error("the unit doesn't answer; check its power and cable, and that this is its port")]
    Silent,
    #[error(
        "something is sending on this port, but no reply came; check that it is a unit, \
         at 115200 Bd, and that the cable is sound"
    )]
    Garbled,
    #[error("the unit speaks protocol {0}, and this ch70 speaks {PROTOCOL_VERSION}; update ch70")]
    OtherProtocol(u16),
    #[error("the unit refused: {0}")]
    Refused(Refusal),
    #[error("the unit refused `{key}`: {reason}")]
    SettingRefused { key: Token, reason: Reason },
    #[error("the configuration was not sent: {0}")]
    Invalid(Problem),
    #[error("the unit's reply makes no sense: {0}")]
    BadReply(ParseError),
    #[error("the unit's reply doesn't fit the request")]
    WrongReply,
    #[error("the unit's settings don't match their own CRC; read again")]
    BadRead,
    #[error(
        "the write failed: configuration {written:08X} was sent, but {read:08X} was read back; \
         write again"
    )]
    NotReadBack { written: u32, read: u32 },
}

#[derive(Clone, Copy)]
enum Stage {
    Single(Request<'static>),
    Begin,
    Set { index: usize },
    Commit,
    Get { index: u16 },
    Log { after: u32, count: u16 },
}

/// A command under way.
#[derive(Clone)]
pub(super) struct Task {
    command: Command,
    stage: Stage,
    restarts: u8,
    draft: ConfigDraft,
    read_crc: SettingsCrc,
    log: Log,
}

/// `None` while there is more to ask.
type Progress = Result<Option<Outcome>, LinkError>;

impl Task {
    pub fn new(command: Command) -> Result<Self, LinkError> {
        if let Command::Write(config) = &command
            && let Some((_, problem)) = config.problems().next()
        {
            return Err(LinkError::Invalid(problem));
        }
        Ok(Self {
            stage: first_stage(&command),
            command,
            restarts: 0,
            draft: ConfigDraft::default(),
            read_crc: SettingsCrc::default(),
            log: Log::new(),
        })
    }

    fn setting(&self, index: usize) -> Option<SettingText> {
        let Command::Write(config) = &self.command else {
            return None;
        };
        Some(config.settings().nth(index)?.text())
    }

    fn written_crc(&self) -> Option<u32> {
        match &self.command {
            Command::Write(config) => Some(config.crc()),
            Command::Erase => Some(EMPTY_CRC),
            _ => None,
        }
    }

    pub fn request_line(&self, number: u16) -> Line {
        match self.stage {
            Stage::Single(request) => request.line(number),
            Stage::Begin => Request::Begin.line(number),
            Stage::Set { index } => {
                Request::Set(&self.setting(index).unwrap_or_default()).line(number)
            }
            Stage::Commit => {
                let crc = self.written_crc().unwrap_or(EMPTY_CRC);
                Request::Commit { crc }.line(number)
            }
            Stage::Get { index } => Request::Get { index }.line(number),
            Stage::Log { after, .. } => Request::Log { after }.line(number),
        }
    }

    pub fn take_reply(&mut self, text: &str) -> Progress {
        match (self.stage, Reply::parse(text)) {
            (_, Ok(Reply::Refused(refusal))) => self.take_refusal(refusal),
            (Stage::Log { after, count }, reply) => self.take_entry(after, count, text, reply),
            (_, Err(error)) => Err(LinkError::BadReply(error)),
            (Stage::Single(request), Ok(reply)) => single_outcome(request, reply).map(Some),
            (Stage::Begin, Ok(Reply::Ok)) => self.stage_setting(0),
            (Stage::Set { index }, Ok(Reply::Ok)) => self.stage_setting(index + 1),
            (Stage::Commit, Ok(Reply::Ok)) => self.go_to(Stage::Get { index: 0 }),
            (Stage::Get { index }, Ok(Reply::Setting(setting))) if index < MAX_LISTED => {
                self.read_crc.add(setting);
                match self.draft.set(setting) {
                    Ok(()) | Err(Reason::UnknownKey) => self.go_to(Stage::Get { index: index + 1 }),
                    Err(_) => Err(LinkError::BadReply(ParseError::Field("setting"))),
                }
            }
            (Stage::Get { .. }, Ok(Reply::SettingsEnd { crc })) => self.finish_read(crc),
            _ => Err(LinkError::WrongReply),
        }
    }

    fn go_to(&mut self, stage: Stage) -> Progress {
        self.stage = stage;
        Ok(None)
    }

    fn stage_setting(&mut self, index: usize) -> Progress {
        self.go_to(
            self.setting(index)
                .map_or(Stage::Commit, |_| Stage::Set { index }),
        )
    }

    fn start_over_or(&mut self, error: LinkError) -> Progress {
        if self.restarts == MAX_RESTARTS {
            return Err(error);
        }
        self.restarts += 1;
        (self.draft, self.read_crc) = Default::default();
        self.go_to(first_stage(&self.command))
    }

    fn take_refusal(&mut self, refusal: Refusal) -> Progress {
        match (self.stage, refusal.reason) {
            (_, Reason::NotBegun | Reason::WrongCrc) => {
                self.start_over_or(LinkError::Refused(refusal))
            }
            (Stage::Set { index }, reason @ (Reason::UnknownKey | Reason::BadValue)) => {
                let setting = self.setting(index).unwrap_or_default();
                let key = token(setting.split('=').next().unwrap_or_default());
                Err(LinkError::SettingRefused { key, reason })
            }
            _ => Err(LinkError::Refused(refusal)),
        }
    }

    fn finish_read(&mut self, crc: u32) -> Progress {
        let read = self.read_crc.value();
        let config = self.draft.config();
        let is_as_written = match &self.command {
            Command::Write(written) => config == Some(written),
            _ => config.is_none(),
        };
        match self.written_crc() {
            Some(written) if written != read || !is_as_written => {
                self.start_over_or(LinkError::NotReadBack { written, read })
            }
            _ if read != crc => self.start_over_or(LinkError::BadRead),
            Some(_) => Ok(Some(Outcome::Written { crc })),
            None => Ok(Some(Outcome::Config {
                config: config.cloned(),
                crc,
            })),
        }
    }

    fn take_entry(
        &mut self,
        after: u32,
        count: u16,
        text: &str,
        reply: Result<Reply, ParseError>,
    ) -> Progress {
        let number = match reply {
            Ok(Reply::LogEnd) => return Ok(Some(Outcome::Log(core::mem::take(&mut self.log)))),
            Ok(Reply::Entry(entry)) => {
                if self.log.is_full() {
                    self.log.pop_front();
                }
                _ = self.log.push_back(entry);
                entry.number
            }
            // An event from a newer unit is passed over.
            Err(ParseError::Unknown) => {
                event::entry_number(Fields(split_word(text).1)).map_err(LinkError::BadReply)?
            }
            Err(error) => return Err(LinkError::BadReply(error)),
            Ok(_) => return Err(LinkError::WrongReply),
        };
        if number <= after || count == MAX_LISTED {
            return Err(LinkError::WrongReply);
        }
        self.go_to(Stage::Log {
            after: number,
            count: count + 1,
        })
    }
}

fn first_stage(command: &Command) -> Stage {
    Stage::Single(match *command {
        Command::Read => return Stage::Get { index: 0 },
        Command::Write(_) | Command::Erase => return Stage::Begin,
        Command::Log => return Stage::Log { after: 0, count: 0 },
        Command::Hello => Request::Hello,
        Command::Status => Request::Status,
        Command::Arm => Request::Arm,
        Command::Disarm => Request::Disarm,
        Command::Reset => Request::Reset,
        Command::StartWalkTest => Request::StartWalkTest,
        Command::EndWalkTest => Request::EndWalkTest,
        Command::Trial { to } => Request::Trial { to },
        Command::Telemetry => Request::Telemetry,
        Command::SetTime { unix_s } => Request::SetTime { unix_s },
        Command::Tune(tuning) => Request::Tune(tuning),
        Command::Tone(tone) => Request::Tone(tone),
    })
}

fn single_outcome(request: Request, reply: Reply) -> Result<Outcome, LinkError> {
    match (request, reply) {
        (Request::Hello, Reply::Hello(hello)) if hello.protocol != PROTOCOL_VERSION => {
            Err(LinkError::OtherProtocol(hello.protocol))
        }
        (Request::Hello, Reply::Hello(hello)) => Ok(Outcome::Hello(hello)),
        (Request::Status, Reply::Status(status)) => Ok(Outcome::Status(status)),
        (Request::Telemetry, Reply::Telemetry(it)) => Ok(Outcome::Telemetry(it)),
        (Request::Hello | Request::Status | Request::Telemetry, _) => Err(LinkError::WrongReply),
        (_, Reply::Ok) => Ok(Outcome::Done),
        _ => Err(LinkError::WrongReply),
    }
}
