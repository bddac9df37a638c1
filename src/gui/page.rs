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
    ($($page:ident: $key:literal, $workspace:expr, $icon:ident, $title:literal $(, $lead:literal)?;)*) => {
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

            /// The sentence beside the title. `None` for a page that draws its own heading.
            pub(super) fn lead(self) -> Option<&'static str> {
                match self { $($(Self::$page => Some($lead),)?)* _ => None }
            }
        }
    };
}

// Each page's name in the settings, workspace, icon, title and lead, in the order of the sidebar.
pages! {
    QuickStart: "quick-start", Some(Demo), Sailboat, "Quick start",
        "A moored boat calls for attention when a sensor trips. Try it in three steps, with no hardware.";
    BoothSetup: "booth-setup", Some(Demo), QrCode, "Booth setup",
        "Put your name, logo and QR code on the show, before the doors open.";
    Booth: "booth", Some(Demo), Presentation, "Booth mode";
    Marina: "marina", Some(Install), Anchor, "Marina",
        "Every boat in a folder of jobs, and how far each has come.";
    Vessel: "vessel", Some(Install), Ship, "1  Vessel",
        "Which boat calls, and whose radio should ring.";
    Sensors: "sensors", Some(Install), Droplets, "2  Sensors",
        "What is wired to each of the unit's eight inputs.";
    Connect: "connect", Some(Install), Usb, "3  Connect",
        "Reach the unit by its cable, or practice on the virtual one.";
    Write: "write", Some(Install), Upload, "4  Write",
        "See what will change, write it, and have it read back.";
    WalkTest: "walk-test", Some(Install), Footprints, "5  Walk test",
        "Trip every sensor by hand while the unit stays silent.";
    Trial: "trial-call", Some(Install), PhoneCall, "6  Trial call",
        "One real call, to learn whether the recipient's radio rings.";
    Record: "record", Some(Install), FileText, "7  Handover",
        "Arm the unit, and leave proof.";
    Status: "status", Some(Install), Activity, "Live status",
        "Will this boat call? As its unit sees it now.";
    WhatIf: "what-if", Some(Install), ChartGantt, "What if",
        "See what this job would do with trips, a busy channel and power cuts.";
    Firmware: "firmware", Some(Install), Cpu, "Firmware",
        "Put the firmware on a new board, or update a unit.";
    BringUp: "bring-up", Some(Install), ListChecks, "Bring-up",
        "Prove a new board, from first power to a first call into a dummy load.";
    GuidedTest: "guided-test", Some(Test), ClipboardCheck, "Guided test";
    History: "test-history", Some(Test), Archive, "History",
        "Every guided test that is saved, with the figures of the one before.";
    Compose: "compose", Some(Test), SquarePen, "Compose",
        "Make any call, corrupt it on purpose, and see how a receiver reads it.";
    Signals: "signals", Some(Test), Siren, "Signals",
        "Alarm signals, distress procedures and steady tones, for the bench and never for the air.";
    Measure: "measure", Some(Test), Ruler, "Measure";
    Rf: "rf", Some(Test), RadioTower, "RF",
        "A transmitter's frequency, deviation and bandwidth, and calls off the air, from an SDR or its recording.";
    Sweep: "sweep", Some(Test), ChartSpline, "Decoder sweep",
        "Sends ever weaker test calls, and counts those that the radio acknowledges.";
    SelfTest: "self-test", Some(Test), Stethoscope, "Sound card check",
        "Finds what a sound card would do to DSC tones, before you blame the radio.";
    Watch: "watch", Some(Watch), Radar, "Harbor watch",
        "Names the boat that calls, and wakes someone.";
    Navtex: "navtex", Some(Watch), ScrollText, "NAVTEX",
        "Warnings and forecasts as they come in, by station and subject.";
    Listen: "listen", Some(Watch), AudioWaveform, "Listen";
    Sound: "sound", None, SlidersHorizontal, "Sound and keying",
        "Where calls are played and heard, and what may key a radio.";
    Help: "help", None, CircleQuestionMark, "Help",
        "New here? Quick start, under Demo, needs no hardware.";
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
