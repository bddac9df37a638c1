//! Digital Selective Calling, as ITU-R M.493 lays it out.
//!
//! A [`Call`] is a row of 7-bit symbols. Its frame sends each twice (DX and RX time diversity) as a
//! 10-bit error-detecting word, after dots and phasing, and the transmitter keys that as FSK. Those
//! need neither `std` nor a heap, so the unit runs them too. The receiver reports every call that it
//! finds as a `Heard`, good or damaged, and `Dsc` hands that to the rest of the program as a generic
//! message. A damaged call never becomes a [`Call`].

pub mod alarm;
#[cfg(feature = "std")]
mod annotations;
mod answer;
#[cfg(feature = "std")]
pub mod audit;
mod band;
#[cfg(feature = "std")]
mod burst;
mod call;
mod call_type;
#[cfg(feature = "std")]
mod conventional;
mod country;
mod draft;
#[cfg(feature = "std")]
mod faults;
pub mod field;
#[cfg(feature = "std")]
mod fm_receiver;
#[cfg(feature = "std")]
pub mod formats;
pub mod frame;
#[cfg(feature = "std")]
pub mod hazard;
#[cfg(feature = "std")]
mod heard;
#[cfg(feature = "std")]
pub mod measure;
#[cfg(feature = "std")]
mod message;
mod mmsi;
#[cfg(feature = "std")]
mod pre_emphasis;
#[cfg(feature = "std")]
mod receiver;
#[cfg(feature = "std")]
mod saved;
#[cfg(feature = "std")]
mod signal;
#[cfg(feature = "std")]
mod spoil;
pub mod symbol;
mod transmitter;
pub mod word;

pub use band::Band;
pub use call::{Call, CallError};
pub use call_type::CallType;
#[cfg(feature = "std")]
pub use country::country;
pub use draft::CallDraft;
pub use mmsi::{Mmsi, MmsiError, MmsiKind};
pub use transmitter::{Modulation, Transmitter};
#[cfg(feature = "std")]
pub use {
    annotations::ROWS,
    burst::{Burst, BurstFinder, Keying},
    conventional::ConventionalReceiver,
    faults::Faults,
    heard::{Damage, Heard, HeardBlock, HeardSymbol, Source},
    message::markers,
    pre_emphasis::pre_emphasise,
    receiver::Receiver,
    signal::Dsc,
    spoil::{Copies, FaultError, Spoil},
    transmitter::modulate,
};
