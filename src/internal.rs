//! All that the program, the firmware, the tests and the benchmarks take from the private modules.
//!
//! It promises nothing. Whatever is neither here nor used is dead code to the compiler.

pub mod dsp {
    #[cfg(feature = "std")]
    pub use crate::dsp::{Clip, Estimate, FrequencyTrace, Losses, Samples, Stream};
    #[cfg(feature = "std")]
    pub mod iq {
        pub use crate::dsp::iq::{
            Channel, Coverage, Downconverter, IqBlock, Mode, PASS_HZ, RATE, Tuner, Tuning,
            WIDE_PASS_HZ, WIDE_RATE_HZ,
        };
    }
    #[cfg(feature = "std")]
    pub mod noise {
        pub use crate::dsp::noise::add;
    }
    pub mod rate {
        pub use crate::dsp::rate::SampleRate;
    }
}

#[cfg(feature = "std")]
pub mod check {
    pub use crate::check::{Calibrator, Limit, SoundCardClock, Verdict};
}

pub mod signals {
    #[cfg(feature = "std")]
    pub use crate::signals::{
        ALL, Analyzer, Annotation, Annotations, Content, Decoders, Form, Hazard, Measurement,
        Message, MessageDecoder, Options, Received, Row, RowKind, Signal, SignalInfo, Stamp, Style,
        Symbol, SymbolCopy, hazard_in, usual_channels,
    };
    #[cfg(feature = "std")]
    pub mod beacon {
        pub use crate::signals::beacon::{
            Air, AudioReceiver, Beacon, BeaconMessage, Bits, Burst, Carrier, Details, Extent,
            FrameSync, Homer, Homing, IqReceiver, LIVE_ADVICE, LIVE_WARNING, PasteError, Pasted,
            Position, View, VirtualBurst, VirtualHomer,
        };
    }
    pub mod dsc {
        pub use crate::signals::dsc::{
            Band, Call, CallDraft, CallType, Mmsi, Modulation, Transmitter,
        };
        #[cfg(feature = "std")]
        pub use crate::signals::dsc::{
            Burst, BurstFinder, ConventionalReceiver, Copies, Damage, Dsc, Faults, Heard,
            HeardBlock, HeardSymbol, Keying, Receiver, Source, Spoil, modulate, pre_emphasise,
        };
        pub mod alarm {
            pub use crate::signals::dsc::alarm::{frame, symbols};
        }
        #[cfg(feature = "std")]
        pub mod audit {
            pub use crate::signals::dsc::audit::{Call, Options, judge};
        }
        pub mod field {
            pub use crate::signals::dsc::field::{Key, expansion_fields, fields, readable};
        }
        #[cfg(feature = "std")]
        pub mod formats {
            pub use crate::signals::dsc::formats::{
                CSV_HEADER, call, call_from_json, csv_row, json, nmea, summary, text,
            };
        }
        pub mod frame {
            pub use crate::signals::dsc::frame::{Block, FIRST_SYMBOL_SLOT, Frame, RX_DELAY_SLOTS};
        }
        pub mod word {
            pub use crate::signals::dsc::word::{bits, encode};
        }
    }
    #[cfg(feature = "std")]
    pub mod morse {
        pub use crate::signals::morse::{MorseSpeed, key};
    }
    #[cfg(feature = "std")]
    pub mod nbdp {
        pub use crate::signals::nbdp::nrx::{Nrx, NrxError, NrxReader, sentences};
        pub use crate::signals::nbdp::{
            DROPPED_RATE, Heard, Identity, Mode, Navtex, NavtexId, Nbdp, Receiver, SendError,
            Sending, TextError, Transmission, WELL_RECEIVED_RATE,
        };
    }
    #[cfg(feature = "std")]
    pub mod rf {
        pub use crate::signals::rf::{
            Emission, Program, RfCalibration, RfMeter, RfOptions, Station, Timer, TransmitterFault,
            VirtualTransmitter,
        };
    }
    #[cfg(feature = "std")]
    pub mod tones {
        pub use crate::signals::tones::{Calibration, ToneReadout, TwoToneRule};
        pub mod alarm {
            pub use crate::signals::tones::alarm::{telegraph, two_tone};
        }
    }
}

#[cfg(feature = "std")]
pub mod gate {
    pub use crate::gate::{Destination, PERMITS, Play, Refusal, clear, inspect, speaker_warning};
}

pub mod unit {
    pub mod logic {
        pub use crate::unit::logic::{
            Alarm, Attested, Blocker, Cause, Channel, Circuit, ClockReading, Condition, Config,
            Contact, DateTime, END_OF_LINE_OHMS, Event, Fault, Fix, Gps, GpsReport, Hindrance,
            INPUT_COUNT, Input, InputStatus, Keyword, Kind, LOG_ENTRIES, Lamp, LogEntry, Outlook,
            Position, Problem, Reading, Report, Rules, Senses, Sensor, Status, Supervision,
            TONE_MS, Telemetry, TimeSource, Tone, Tuning, WalkStage,
        };
    }
    pub mod protocol {
        pub use crate::unit::protocol::{
            BAUD, Capability, Client, Command, FIRMWARE_MODEL, FIRMWARE_VERSION, Hello, Line,
            LineReader, LinkError, MAX_LINE_BYTES, Message, Outcome, Reason, Refusal, Reply,
            Request, SensorKey, Token, UnitKey, Version, open,
        };
    }
    pub mod runtime {
        pub use crate::unit::runtime::{Board, Runtime};
    }
    #[cfg(feature = "std")]
    pub mod simulator {
        pub use crate::unit::simulator::{
            Action, GpsState, Happening, MEMORY_BYTES, SentCall, Setup, SimulatedFlash, Simulator,
            Step, Timed,
        };
    }
    pub mod store {
        pub use crate::unit::store::MemoryError;
    }
    pub mod usb {
        pub use crate::unit::usb::UsbPort;
    }
}

#[cfg(feature = "std")]
pub mod io {
    pub mod audio {
        pub use crate::io::audio::{AudioError, Reader, Recording, WavRecorder, write_wav};
    }
    pub mod awake {
        pub use crate::io::awake::{Wish, grants};
    }
    pub mod call_log {
        pub use crate::io::call_log::read_log;
    }
    pub mod flash {
        pub use crate::io::flash::{
            ByteLink, ControlPipe, DfuLoader, Image, LoaderError, UsartLoader,
        };
    }
    pub mod company {
        pub use crate::io::company::Company;
    }
    pub mod call_store {
        pub use crate::io::call_store::{CallStore, LogLine};
    }
    pub mod ptt {
        pub use crate::io::ptt::{Lines, PttPort, other_adapter};
    }
    pub mod serial {
        #[cfg(unix)]
        pub use crate::io::serial::Pty;
        pub use crate::io::serial::quirks::{line_writes, read_timeout};
        pub use crate::io::serial::{Found, Port, PortError, PortInfo, worth_listing};
    }
    pub mod settings {
        pub use crate::io::company::{Company, Logo};
        pub use crate::io::settings::{
            ClockCalibration, LeadsTo, PttLine, PttSettings, Settings, SoundSettings, Theme,
        };
    }
    pub mod sound {
        pub use crate::io::sound::alsa_names::{AlsaCard, names};
        pub use crate::io::sound::buffering::Buffering;
        pub use crate::io::sound::{
            Capture, Card, Cards, Direction, Frames, Playback, Progress, SoundError,
            is_access_denied,
        };
    }
}

#[cfg(feature = "std")]
pub mod install {
    pub use crate::install::{
        Answer, Checklist, Detail, Evidence, Import, Job, JobDraft, JobSensor, Prospect, Scenario,
        Sighting, SpanKind, Stage, Template, UnitFacts, Visit, back_up, date_log, episodes, news,
        parse_action, what_if,
    };
    pub use crate::install::{BoardFacts, BringUp, BringUpStep, Proof};
    pub use crate::install::{BrokenJob, FolderStamp, Marina, MarinaBoat};
    pub mod watch {
        pub use crate::install::watch::{Boat, Event, Journal, Moment, Record, Roster, Watch};
    }
}

#[cfg(feature = "std")]
pub mod survey {
    pub use crate::survey::{
        Answers, History, Plan, Scale, VirtualRadio, equipment, judge, signal,
    };
    pub mod guided {
        pub use crate::survey::guided::{
            Answer, Bench, DataPort, Halt, Person, Question, Rehearsed, Test, TestVerdict,
        };
    }
}

#[cfg(feature = "std")]
pub mod report {
    pub use crate::report::{TestReport, test_sheet};
    pub mod commissioning {
        pub use crate::report::commissioning::{Paper, roster};
    }
}

#[cfg(feature = "std")]
pub mod service {
    pub use crate::service::{Autosave, BackgroundJob, JobContext, Stop, Supervisor};
    pub mod decoding {
        pub use crate::service::decoding::for_each_message;
    }
    pub mod demo {
        pub use crate::service::demo::{Beat, Office, Scene, Show, Story, Touch, caller, ringer};
    }
    pub mod equipment_tests {
        pub use crate::service::equipment_tests::{Capturing, LiveBench, ProcedureError};
        pub mod self_test {
            pub use crate::service::equipment_tests::self_test::start;
        }
        pub mod sweep {
            pub use crate::service::equipment_tests::sweep::{Progress, start};
        }
    }
    pub mod flash {
        pub use crate::service::flash::{
            Cable, FlashError, FlashFault, Flashed, Stage, flash, flash_with, packaged_image,
        };
    }
    pub mod log {
        pub use crate::service::log::Log;
    }
    pub mod measuring {
        pub use crate::service::measuring::measure;
    }
    pub mod message_log {
        pub use crate::service::message_log::{
            Entry, Filter, Keeper, Kind, MessageLog, Source, Stations,
        };
    }
    pub mod sound {
        #[cfg(feature = "cli")]
        pub use crate::service::sound::stop_on_signal;
        pub use crate::service::sound::{
            Hardware, HeardMessage, Keyer, LiveInput, PlayError, Played, Question, Route, Sound,
            SoundCommand, SoundEvent, SoundStatus, Stage, Ticket, TxPath,
        };
        pub mod policy {
            pub use crate::service::sound::policy::{answerer, declaration, destination, may_key};
        }
    }
    pub mod unit {
        pub use crate::service::unit::{
            CallAudio, Connection, Done, PortWire, Session, Target, UnitBench, UnitCommand,
            UnitError, UnitEvent, UnitState, Written,
        };
    }
    pub mod watch {
        pub use crate::service::watch::{
            Boats, Desk, Duty, HarborWatch, Hearing, Orders, Program, Replay, SirenState,
            WatchCommand, WatchEvent, WatchState, acknowledge_all, channel_70, now, siren,
        };
    }
}

#[cfg(feature = "gui")]
pub mod gui {
    pub use crate::gui::{App, Capture, Page, Scope, Wanted, Workspace};
}

#[cfg(feature = "cli")]
pub mod cli {
    pub use crate::cli::run;
}
