//! The two sets of limits for a two-tone alarm (47 CFR 80.221).

/// The limits that apply, which depend on when the generator was installed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TwoToneRule {
    #[default]
    From1983,
    Before1983,
}

pub struct Rule {
    pub length_tolerance_ms: f64,
    pub max_gap_ms: f64,
    pub frequency_clause: &'static str,
    pub tone_clause: &'static str,
    pub gap_clause: &'static str,
    pub level_clause: &'static str,
    pub length_clause: &'static str,
}

impl TwoToneRule {
    pub(super) const fn rule(self) -> Rule {
        match self {
            Self::From1983 => Rule {
                length_tolerance_ms: 10.0,
                max_gap_ms: 4.0,
                frequency_clause: "80.221(c)(1)",
                tone_clause: "80.221(c)(2)",
                gap_clause: "80.221(c)(3)",
                level_clause: "80.221(c)(4)",
                length_clause: "80.221(c)(7)",
            },
            Self::Before1983 => Rule {
                length_tolerance_ms: 50.0,
                max_gap_ms: 50.0,
                frequency_clause: "80.221(b)(1)",
                tone_clause: "80.221(b)(2)",
                gap_clause: "80.221(b)(3)",
                level_clause: "80.221(b)(4)",
                length_clause: "80.317(b)",
            },
        }
    }
}
