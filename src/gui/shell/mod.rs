//! What surrounds every view.

mod alerts;
pub mod content;
pub mod help;
mod settings_keeper;
pub mod shortcuts;
pub mod sidebar;
pub mod status_bar;

pub use alerts::Alerts;
pub use settings_keeper::SettingsKeeper;
