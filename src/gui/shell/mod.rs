//! What surrounds every view.

mod alerts;
pub mod content;
pub mod help;
pub mod shortcuts;
pub mod sidebar;
pub mod status_bar;

pub use alerts::Alerts;
