//! Tests of equipment: what is sent, and how what comes back is judged.
//!
//! The [`guided`] test is a list of steps for each of [`KINDS`], saved in a [`History`]. The sweep and
//! the sound card check are a plan or a probe signal, and a function from what was heard to findings.
//! Nothing here plays, listens or waits: `service` does that. The virtual radio and the virtual loop
//! stand in for equipment, and are reached only through audio and IQ.

mod epirb;
mod expected;
pub mod guided;
mod history;
mod kinds;
mod navtex;
mod radio;
mod self_test_findings;
mod self_test_probe;
mod sweep_curve;
mod sweep_plan;
mod virtual_loop;
mod virtual_radio;

pub use expected::{PositionError, compare_mmsi, compare_position, parse_position};
pub use history::History;
pub use kinds::{KINDS, equipment};
pub use self_test_findings::judge;
pub use self_test_probe::{call_audio, signal};
pub use sweep_curve::{Point, curve, sensitivity};
pub use sweep_plan::{Answers, Plan, Scale, parse_steps};
pub use virtual_loop::VirtualLoop;
pub use virtual_radio::VirtualRadio;
