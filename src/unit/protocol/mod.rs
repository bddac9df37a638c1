//! The serial protocol of docs/protocol.md, at both ends, with no I/O.

mod client;
mod command;
mod event;
mod fields;
mod hello;
mod line;
mod reply;
mod request;
mod responder;
mod settings;
mod status;
mod telemetry;

pub use client::{ATTEMPTS, Client, REPLY_TIMEOUT_MS};
pub use command::{Command, LinkError, Log, Outcome};
pub use fields::ParseError;
pub use hello::{Capability, FIRMWARE_MODEL, FIRMWARE_VERSION, Hello, Token, Version};
pub use line::{Line, LineError, LineReader, MAX_LINE_BYTES, open};
pub use reply::{Message, Reason, Refusal, Reply};
pub use request::Request;
pub use responder::Responder;
pub(crate) use settings::CRC_32;
pub use settings::{ConfigDraft, EMPTY_CRC, SensorKey, SettingText, SettingsCrc, UnitKey};

pub const PROTOCOL_VERSION: u16 = 1;
/// With eight data bits, no parity, one stop bit and no flow control.
pub const BAUD: u32 = 115_200;
