//! The boat unit of 47 CFR 80.179(e): its configuration, its sensors and its schedule.
//!
//! Nothing here reads a clock or a pin. Times are milliseconds since the unit started.

mod calendar;
mod channel;
mod config;
mod event;
mod gps;
mod gps_speed;
mod input;
mod input_state;
mod keyword;
mod limits;
mod machine;
mod nmea;
mod persistent_state;
mod position;
mod readiness;
mod rules;
mod schedule;
mod status;
mod telemetry;
mod tuning;
mod validation;

pub use calendar::{BELIEVABLE_UNIX_S, ClockReading, DateTime, TimeSource};
pub use config::{Attested, Condition, Config, Name, Sensor};
pub use event::{Cause, Event, LOG_ENTRIES, LogEntry, Report};
pub use gps::{Fix, Gps, GpsReport};
pub use input::{Circuit, Contact, END_OF_LINE_OHMS, Input, Reading, Supervision};
pub(crate) use keyword::keywords;
pub use keyword::{Keyword, Set};
pub use limits::{INPUT_COUNT, MAX_DELAY_S, MAX_RADIUS_M, MAX_REARM_S, MIN_REARM_S, Problem};
pub(crate) use machine::{Denied, Unit};
pub use machine::{Kind, Senses};
pub use persistent_state::{Arming, PersistentState, Series};
pub use position::Position;
pub use readiness::Hindrance;
pub use rules::{CALL_MS, CALLS_PER_ALARM, PTT_TAIL_MS, Rules, WALK_TEST_MS};
pub use status::{Alarm, Blocker, Channel, Fault, InputStatus, Lamp, Outlook, Status};
pub use telemetry::{Telemetry, WalkStage};
pub(crate) use tuning::sped_up;
pub use tuning::{TONE_MS, Tone, Tuning};
pub use validation::Place;
