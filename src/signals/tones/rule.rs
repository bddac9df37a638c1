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
    /// For frequency, tone length, gap, level and the whole length.
    pub clauses: [&'static str; 5],
}

impl TwoToneRule {
    pub(super) const fn rule(self) -> Rule {
        match self {
            Self::From1983 => Rule {
                length_tolerance_ms: 10.0,
                max_gap_ms: 4.0,
                clauses: [
                    "80.221(c)(1)",
                    "80.221(c)(2)",
                    "80.221(c)(3)",
                    "80.221(c)(4)",
                    "80.221(c)(7)",
                ],
            },
            Self::Before1983 => Rule {
                length_tolerance_ms: 50.0,
                max_gap_ms: 50.0,
                clauses: [
                    "80.221(b)(1)",
                    "80.221(b)(2)",
                    "80.221(b)(3)",
                    "80.221(b)(4)",
                    "80.317(b)",
                ],
            },
        }
    }
}
