//! What surrounds every view.

mod alerts;
mod banners;
pub mod content;
pub mod help;
pub mod manual;
pub mod shortcuts;
pub mod sidebar;
pub mod status_bar;

pub use alerts::Alerts;
pub use banners::{Banner, Banners};
