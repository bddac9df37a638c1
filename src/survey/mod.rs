//! TODO

mod expected;
mod self_test_findings;
mod self_test_probe;
mod sweep_curve;
mod sweep_plan;
mod virtual_radio;

pub use expected::{PositionError, compare_mmsi, compare_position, parse_position};
pub use self_test_findings::judge;
pub use self_test_probe::signal;
pub use sweep_curve::{Point, sensitivity};
pub use sweep_plan::{Answers, Plan, Scale, parse_steps};
pub use virtual_radio::VirtualRadio;
