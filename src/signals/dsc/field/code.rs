//! The command symbols, and what each means in each field (M.493 Table A1-3).

/// One assigned value of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code {
    pub symbol: u8,
    /// As JSON has it. Once released, a name never changes.
    pub name: &'static str,
    pub words: &'static str,
}

const fn code(symbol: u8, name: &'static str, words: &'static str) -> Code {
    Code {
        symbol,
        name,
        words,
    }
}

const FM: Code = code(100, "fm", "FM telephony");
const J3E: Code = code(109, "j3e", "J3E telephony");
const FEC: Code = code(113, "fec", "F1B/J2B FEC");
const ARQ: Code = code(115, "arq", "F1B/J2B ARQ");
const NONE: Code = code(126, "none", "no information");

pub(super) const FORMATS: &[Code] = &[
    code(102, "area", "ships in an area"),
    code(103, "vts", "ships in a VTS area"),
    code(112, "distress", "distress alert"),
    code(114, "group", "group"),
    code(116, "all-ships", "all ships"),
    code(120, "individual", "individual"),
    code(121, "national", "national use"),
    code(123, "automatic", "automatic service"),
];

pub(super) const CATEGORIES: &[Code] = &[
    code(100, "routine", "routine"),
    code(108, "safety", "safety"),
    code(110, "urgency", "urgency"),
    code(112, "distress", "distress"),
    code(103, "vts", "vessel traffic service"),
    code(106, "acs", "automatic connection system"),
];

pub(super) const NATURES: &[Code] = &[
    code(100, "fire", "fire or explosion"),
    code(101, "flooding", "flooding"),
    code(102, "collision", "collision"),
    code(103, "grounding", "grounding"),
    code(104, "listing", "listing, may capsize"),
    code(105, "sinking", "sinking"),
    code(106, "adrift", "disabled and adrift"),
    code(107, "undesignated", "undesignated"),
    code(108, "abandoning-ship", "abandoning ship"),
    code(109, "piracy", "piracy or armed robbery"),
    code(110, "man-overboard", "man overboard"),
    code(112, "epirb", "EPIRB emission"),
];

pub(super) const FIRST_TELECOMMANDS: &[Code] = &[
    FM,
    code(101, "fm-duplex", "FM duplex telephony"),
    code(103, "polling", "polling"),
    code(104, "unable-to-comply", "unable to comply"),
    code(105, "end-of-call", "end of call"),
    code(106, "data", "data"),
    J3E,
    code(110, "distress-acknowledgement", "distress acknowledgment"),
    code(112, "distress-relay", "distress relay"),
    FEC,
    ARQ,
    code(118, "test", "test"),
    code(121, "position", "ship's position"),
    NONE,
];

pub(super) const SECOND_TELECOMMANDS: &[Code] = &[
    code(100, "no-reason", "no reason given"),
    code(101, "congestion", "switching center congested"),
    code(102, "busy", "busy"),
    code(103, "queued", "queued"),
    code(104, "barred", "station barred"),
    code(105, "no-operator", "no operator"),
    code(106, "operator-away", "operator away for now"),
    code(107, "equipment-disabled", "equipment disabled"),
    code(108, "cannot-use-channel", "can't use that channel"),
    code(109, "cannot-use-mode", "can't use that mode"),
    code(110, "neutral", "neutral ship or aircraft"),
    code(111, "medical-transport", "medical transport"),
    code(112, "pay-phone", "pay-phone"),
    code(113, "fax-or-data", "fax or data"),
    code(120, "acs-0", "no ACS call to come"),
    code(121, "acs-1", "1 ACS call to come"),
    code(122, "acs-2", "2 ACS calls to come"),
    code(123, "acs-3", "3 ACS calls to come"),
    code(124, "acs-4", "4 ACS calls to come"),
    code(125, "acs-5", "5 ACS calls to come"),
    NONE,
];

/// How distress traffic is to go on.
pub(super) const MODES: &[Code] = &[
    FM,
    code(101, "fm-duplex", "FM duplex telephony"),
    J3E,
    FEC,
    ARQ,
    NONE,
];

pub(super) const FILLERS: &[Code] = &[NONE];

pub(super) const ENDS: &[Code] = &[
    code(117, "acknowledgement-requested", "acknowledgment requested"),
    code(122, "acknowledgement", "this is an acknowledgment"),
    code(127, "no-acknowledgement", "no acknowledgment requested"),
];

/// The devices that may have fixed a position (M.821 §2.1.2).
pub(super) const POSITION_SOURCES: &[Code] = &[
    code(0, "invalid", "invalid"),
    code(1, "dgps", "differential GPS"),
    code(2, "gps", "GPS"),
    code(3, "differential-loran", "differential LORAN-C"),
    code(4, "loran", "LORAN-C"),
    code(5, "glonass", "GLONASS"),
    code(6, "radar", "radar"),
    code(7, "decca", "Decca"),
    code(8, "other", "another source"),
];

pub(super) const DATUMS: &[Code] = &[
    code(0, "wgs84", "WGS-84"),
    code(1, "wgs72", "WGS-72"),
    code(2, "other", "another datum"),
];

pub(super) fn by_symbol(codes: &'static [Code], symbol: u8) -> Option<&'static Code> {
    codes.iter().find(|code| code.symbol == symbol)
}

/// Finds a code by its name, its words or its symbol, whatever the case and punctuation.
pub(super) fn parse(codes: &[Code], text: &str) -> Option<u8> {
    let named = codes
        .iter()
        .find(|code| is_alike(code.name, text) || is_alike(code.words, text));
    named
        .map(|code| code.symbol)
        .or_else(|| text.parse().ok().filter(|&symbol| symbol < 128))
}

pub(super) fn is_alike(one: &str, other: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = char> {
        let lower = text.chars().map(|c| c.to_ascii_lowercase());
        // "Acknowledgment" may have an e after its g.
        let earlier = [' '; 2].into_iter().chain(lower.clone());
        let pairs = earlier.clone().zip(earlier.skip(1));
        (lower.zip(pairs))
            .filter(|&(c, before)| c.is_alphanumeric() && (c, before) != ('e', ('d', 'g')))
            .map(|(c, _)| c)
    }
    letters(one).eq(letters(other))
}
