//! First-generation 406 MHz distress beacons (C/S T.001), and their 121.5 MHz homers.
//!
//! `codec` knows the message, `receiver` finds bursts in IQ or audio, and `measure` and `homer` hold
//! them to their limits. A message is good only if every bit of it is sure. ch70 only reads beacons:
//! what `virtual_beacon` makes stays in memory, for tests and rehearsals. docs/beacons.md has the methods.

mod annotations;
mod burst;
mod channels;
mod codec;
mod content;
pub mod figures;
mod formats;
mod homer;
mod measure;
mod receiver;
mod saved;
mod signal;
mod virtual_beacon;

pub use burst::{Burst, Carrier};
pub use codec::{
    BeaconMessage, Bits, Details, Extent, FrameSync, Homing, PasteError, Pasted, Position,
};
pub use formats::{LIVE_ADVICE, LIVE_WARNING};
pub use homer::Homer;
pub use measure::is_mistuned_to;
pub use receiver::{AudioReceiver, IqReceiver, View};
pub use signal::Beacon;
pub use virtual_beacon::{Air, VirtualBurst, VirtualHomer};
