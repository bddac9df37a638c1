//! The places that the sidebar leads to.

use super::kit::Icon;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    QuickStart,
    Sound,
    Booth,
    Help,
}

impl Page {
    /// In the order of the sidebar.
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::QuickStart, Self::Sound, Self::Booth, Self::Help].into_iter()
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::QuickStart => "Quick start",
            Self::Sound => "Sound and keying",
            Self::Booth => "Booth mode",
            Self::Help => "Help",
        }
    }

    pub(super) fn icon(self) -> Icon {
        match self {
            Self::QuickStart => Icon::Sailboat,
            Self::Sound => Icon::SlidersHorizontal,
            Self::Booth => Icon::Presentation,
            Self::Help => Icon::CircleQuestionMark,
        }
    }

    /// The heading that it stands under in the sidebar.
    pub(super) fn group(self) -> &'static str {
        match self {
            Self::QuickStart => "",
            Self::Sound | Self::Booth | Self::Help => "BENCH",
        }
    }
}
