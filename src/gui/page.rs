//! The one list of the window's pages, the workspaces they belong to, and where the user has been.

use super::kit::Icon;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Workspace {
    Install,
    Test,
    Watch,
    Demo,
}

impl Workspace {
    pub const ALL: [Self; 4] = [Self::Install, Self::Test, Self::Watch, Self::Demo];

    pub fn label(self) -> (Icon, &'static str) {
        match self {
            Self::Install => (Icon::Wrench, "Install"),
            Self::Test => (Icon::Gauge, "Test"),
            Self::Watch => (Icon::Radar, "Watch"),
            Self::Demo => (Icon::CirclePlay, "Demo"),
        }
    }
}

macro_rules! pages {
    ($($page:ident: $key:literal, $workspace:expr, $icon:ident, $title:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Page { $($page),* }

        impl Page {
            pub const ALL: &[Self] = &[$(Self::$page),*];

            fn key(self) -> &'static str {
                match self { $(Self::$page => $key),* }
            }

            /// `None` for a page that every workspace offers.
            pub fn workspace(self) -> Option<Workspace> {
                use Workspace::*;
                match self { $(Self::$page => $workspace),* }
            }

            pub(super) fn icon(self) -> Icon {
                match self { $(Self::$page => Icon::$icon),* }
            }

            pub fn title(self) -> &'static str {
                match self { $(Self::$page => $title),* }
            }
        }
    };
}

// Each page's name in the settings, workspace, icon and title, in the order of the sidebar.
pages! {
    QuickStart: "quick-start", Some(Demo), Sailboat, "Quick start";
    Booth: "booth", Some(Demo), Presentation, "Booth mode";
    Vessel: "vessel", Some(Install), Ship, "1  Vessel";
    Sensors: "sensors", Some(Install), Droplets, "2  Sensors";
    Connect: "connect", Some(Install), Usb, "3  Connect";
    Write: "write", Some(Install), Upload, "4  Write";
    WalkTest: "walk-test", Some(Install), Footprints, "5  Walk test";
    Trial: "trial-call", Some(Install), PhoneCall, "6  Trial call";
    Record: "record", Some(Install), FileText, "7  Record";
    WhatIf: "what-if", Some(Install), ChartGantt, "What if";
    Compose: "compose", Some(Test), SquarePen, "Compose";
    Signals: "signals", Some(Test), Siren, "Signals";
    Measure: "measure", Some(Test), Ruler, "Measure";
    Sweep: "sweep", Some(Test), ChartSpline, "Decoder sweep";
    SelfTest: "self-test", Some(Test), Stethoscope, "Self-test";
    Report: "test-report", Some(Test), Printer, "Test report";
    Listen: "listen", Some(Watch), AudioWaveform, "Listen";
    Sound: "sound", None, SlidersHorizontal, "Sound and keying";
    Help: "help", None, CircleQuestionMark, "Help";
}

impl Page {
    pub fn of(workspace: Option<Workspace>) -> impl Iterator<Item = Self> {
        let all = Self::ALL.iter().copied();
        all.filter(move |page| page.workspace() == workspace)
    }

    /// All but the booth, which takes over the screen, so that nobody lands in it unasked.
    pub fn in_shell() -> impl Iterator<Item = Self> {
        let all = Self::ALL.iter().copied();
        all.filter(|&page| page != Self::Booth)
    }

    pub(super) fn shows_job(self) -> bool {
        self == Self::QuickStart || self.workspace() == Some(Workspace::Install)
    }
}

/// The last page of each workspace that the user has been in, the one that shows first.
pub struct RecentPages(Vec<Page>);

impl RecentPages {
    /// Leaves out unknown names. The quick start stands in for the booth, and greets a newcomer.
    pub fn from_keys(keys: &[String]) -> Self {
        let mut recent = Self(vec![Page::QuickStart]);
        for key in keys.iter().rev().map(|key| key.trim().to_lowercase()) {
            match Page::ALL.iter().find(|page| page.key() == key) {
                Some(Page::Booth) => recent.visit(Page::QuickStart),
                Some(&page) => recent.visit(page),
                None => {}
            }
        }
        recent
    }

    pub fn keys(&self) -> Vec<String> {
        self.0.iter().map(|page| page.key().into()).collect()
    }

    pub fn visit(&mut self, page: Page) {
        self.0.retain(|last| last.workspace() != page.workspace());
        self.0.insert(0, page);
    }

    pub fn current(&self) -> Page {
        self.0[0]
    }

    /// A page of every workspace leaves the last one open.
    pub fn workspace(&self) -> Option<Workspace> {
        self.0.iter().find_map(|page| page.workspace())
    }

    /// Where a workspace opens: on its last page, or else on its first.
    pub fn entrance(&self, workspace: Workspace) -> Option<Page> {
        let mut pages = self.0.iter().chain(Page::ALL).copied();
        pages.find(|page| page.workspace() == Some(workspace))
    }
}
