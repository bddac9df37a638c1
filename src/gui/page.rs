//! The places that the sidebar leads to.

use super::kit::Icon;

use super::installer::Step;
use super::technician::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    QuickStart,
    Install(Step),
    Technician(View),
    Sound,
    Booth,
    Help,
}

impl Page {
    /// In the order of the sidebar.
    pub fn all() -> impl Iterator<Item = Self> {
        ([Self::QuickStart].into_iter())
            .chain(Step::ALL.map(Self::Install))
            .chain(View::ALL.map(Self::Technician))
            .chain([Self::Sound, Self::Booth, Self::Help])
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::QuickStart => "Quick start",
            Self::Install(step) => step.title(),
            Self::Technician(view) => view.title(),
            Self::Sound => "Sound and keying",
            Self::Booth => "Booth mode",
            Self::Help => "Help",
        }
    }

    pub(super) fn icon(self) -> Icon {
        match self {
            Self::QuickStart => Icon::Sailboat,
            Self::Install(step) => step.icon(),
            Self::Technician(view) => view.icon(),
            Self::Sound => Icon::SlidersHorizontal,
            Self::Booth => Icon::Presentation,
            Self::Help => Icon::CircleQuestionMark,
        }
    }

    /// The heading that it stands under in the sidebar.
    pub(super) fn group(self) -> &'static str {
        match self {
            Self::QuickStart => "",
            Self::Install(_) => "INSTALLER",
            Self::Technician(_) => "TECHNICIAN",
            Self::Sound | Self::Booth | Self::Help => "GENERAL",
        }
    }

    pub(super) fn shows_job(self) -> bool {
        matches!(self, Self::QuickStart | Self::Install(_))
    }
}
