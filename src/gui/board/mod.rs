//! The pages for whoever builds or updates a unit: its firmware, and its bring-up.

mod bring_up;
mod firmware;
mod notice;
mod step_cards;
mod tuning;

pub use bring_up::BringUpPage;
pub use firmware::FirmwarePage;
pub use notice::firmware_notice;
