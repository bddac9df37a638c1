//! The widgets that every view is made of.

mod button;
mod field;
mod file_browser;
mod file_chooser;
mod latest;
mod layout;
mod plot;
mod sensor;
mod splitter;
mod status;
mod task;
mod words;

pub use lucide_icons::Icon;

pub use button::{ICON_BUTTON_WIDTH, button, segmented, stop_button, tool_button};
pub use field::{Field, keep_sideways_arrows};
pub use file_browser::Wanted;
pub use file_chooser::{FileChooser, OpenFile, allow_system_dialogs, refuse_overwrite};
pub use latest::Latest;
pub use layout::{
    bar, card, card_with, columns, dialog, empty_state, facts, heading, height_left, is_narrow,
    note, row, scroll_area, subheading, top_aligned,
};
pub use plot::{fixed_plot, themed_axis};
pub use sensor::{condition_icon, sensor_title};
pub use splitter::splitter;
pub use status::{badge, describe, icon, notice, numeral, paint_icon, status_icon, status_line};
pub use task::{Task, supervisor, take_panic};
pub use words::{clock, duration, file_name, parse_clock, sentence};
