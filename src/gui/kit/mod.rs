//! The widgets that every view is made of.

mod button;
mod field;
mod file_chooser;
mod layout;
mod plot;
mod sensor;
mod status;
mod task;
mod words;

pub use lucide_icons::Icon;

pub use button::{ICON_BUTTON_WIDTH, button, segmented};
pub use field::Field;
pub use file_chooser::{FileChooser, OpenFile, allow_system_dialogs, refuse_overwrite};
pub use layout::{
    card, card_with, columns, dialog, empty_state, facts, heading, height_left, is_narrow, note,
    row, subheading,
};
pub use plot::fixed_plot;
pub use sensor::{condition_icon, sensor_title};
pub use status::{badge, describe, icon, notice, numeral, paint_icon, status_icon, status_line};
pub use task::{Task, supervisor, take_panic};
pub use words::{clock, duration, file_name, parse_clock, sentence};
