//! A quantity whose limit a workshop may edit, and its reading as people type it.

use std::collections::BTreeMap;

use crate::check::Limit;

/// A workshop's own limits for one kind of equipment, by their quantities' names.
pub type Limits = BTreeMap<String, Limit>;

#[derive(Debug, PartialEq)]
pub struct Quantity {
    /// Files and scripts rely on it.
    pub name: &'static str,
    pub title: &'static str,
    pub unit: &'static str,
    pub decimals: usize,
    pub limit: Limit,
    /// The source of that limit. It is empty for one of ch70's own.
    pub clause: &'static str,
    /// Other things that people call it.
    pub aliases: &'static [&'static str],
    /// A step that reads it is not complete without it.
    pub is_required: bool,
}

const PREFIXES: [(&str, f64); 3] = [("", 1.0), ("k", 1e3), ("m", 1e-3)];

impl Quantity {
    pub fn limit_in(&self, limits: &Limits) -> Limit {
        limits.get(self.name).copied().unwrap_or(self.limit)
    }

    /// Its title with its unit, for a field.
    pub fn label(&self) -> String {
        match self.unit {
            "" => self.title.into(),
            unit => format!("{} ({unit})", self.title),
        }
    }

    /// Whether `text` names it, whatever its case and punctuation.
    pub fn is_named(&self, text: &str) -> bool {
        let plain = |text: &str| {
            let letters = text.split('(').next().unwrap_or_default().chars();
            let letters = letters.filter(|it| it.is_alphanumeric());
            letters.collect::<String>().to_lowercase()
        };
        let mut names = [self.name, self.title]
            .into_iter()
            .chain(self.aliases.iter().copied());
        names.any(|name| plain(name) == plain(text))
    }

    /// Reads `24.5`, `24,5 W`, `−120 Hz`, `4600 Hz` for a figure in kHz, or the ratio `1.3:1`.
    pub fn parse(&self, text: &str) -> Result<f64, String> {
        let typed = text.trim();
        let text = typed.replace(['\u{2212}', '\u{2013}'], "-");
        let is_numeric = |it: char| it.is_ascii_digit() || "+-., \u{a0}".contains(it);
        let (number, unit) = text.split_at(text.find(|it| !is_numeric(it)).unwrap_or(text.len()));
        let number = number.trim();
        let is_grouped = |(whole, rest): (&str, &str)| {
            rest.len() == 3 && !whole.trim_start_matches(['+', '-', '0']).is_empty()
        };
        if number.split_once(',').is_some_and(is_grouped) {
            return Err(format!(
                "the comma in {typed:?} could be a decimal mark or not; write it with a point, or with none"
            ));
        }
        let value = number.replace(',', ".").parse::<f64>().ok();
        let value = value.zip(self.scale(unit)).map(|(value, by)| value * by);
        value.filter(|it| it.is_finite()).ok_or_else(|| {
            let typed: String = typed.chars().take(40).collect();
            match self.unit {
                "" => format!("{typed:?} is not a number"),
                unit => format!("{typed:?} is not a number of {unit}"),
            }
        })
    }

    /// What a number in the `typed` unit is multiplied by.
    fn scale(&self, typed: &str) -> Option<f64> {
        let typed = typed.replace(' ', "").to_lowercase().replace("watts", "w");
        if typed.is_empty() || (self.unit.is_empty() && typed == ":1") {
            return Some(1.0);
        }
        let own = self.unit.to_lowercase();
        let base = own.strip_prefix('k').unwrap_or(&own);
        let size = |unit: &str| {
            let prefix = unit.strip_suffix(base).filter(|_| !base.is_empty())?;
            // In lower case, millihertz and megahertz look alike.
            let is_clear = prefix != "m" || base == "w";
            let found = PREFIXES.iter().find(|(it, _)| *it == prefix && is_clear);
            found.map(|&(_, size)| size)
        };
        Some(size(&typed)? / size(&own)?)
    }
}
