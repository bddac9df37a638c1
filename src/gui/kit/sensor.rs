//! How a sensor is named and pictured, wherever it appears.

use super::Icon;
use crate::unit::logic::{Condition, Input};

pub fn sensor_title(input: Input, name: &str) -> String {
    if name.is_empty() {
        format!("Input {input}")
    } else {
        name.to_owned()
    }
}

pub fn condition_icon(condition: Condition) -> Icon {
    match condition {
        Condition::Fire => Icon::Flame,
        Condition::Flooding => Icon::Droplets,
        Condition::Collision => Icon::Zap,
        Condition::Grounding => Icon::Mountain,
        Condition::Listing => Icon::Angle,
        Condition::Sinking => Icon::ArrowDownToLine,
        Condition::Adrift => Icon::Compass,
        Condition::Undesignated => Icon::CircleAlert,
    }
}
