//! Every colour of the app, named for its purpose.

use eframe::egui::Color32;

/// How something stands. Widgets show it by icon and word as well as by colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Good,
    Warning,
    Bad,
    Info,
    Idle,
}

pub struct Tokens {
    pub is_dark: bool,
    /// Behind the cards.
    pub background: Color32,
    /// The sidebar and the bars.
    pub panel: Color32,
    pub card: Color32,
    /// Wells within a card, such as a text field.
    pub inset: Color32,
    /// The face of a button.
    pub control: Color32,
    pub border: Color32,
    pub border_strong: Color32,
    pub text: Color32,
    pub text_weak: Color32,
    pub accent: Color32,
    /// Text on a fill of `accent` or of a status colour.
    pub on_accent: Color32,
    pub accent_soft: Color32,
    pub good: Color32,
    pub warning: Color32,
    pub bad: Color32,
    pub distress: Color32,
    pub plot: Color32,
    pub grid: Color32,
    pub trace: Color32,
    pub cursor: Color32,
    /// Tells fields or curves apart.
    pub series: [Color32; 6],
    pub sky: Color32,
    pub sea: Color32,
    heat_ramp: [Color32; 4],
}

impl Tokens {
    pub fn status(&self, status: Status) -> Color32 {
        match status {
            Status::Good => self.good,
            Status::Warning => self.warning,
            Status::Bad => self.bad,
            Status::Info => self.accent,
            Status::Idle => self.text_weak,
        }
    }

    /// A soft fill on which `colour` and ordinary text can both be read.
    pub fn tint(&self, colour: Color32) -> Color32 {
        self.card.lerp_to_gamma(colour, 0.13)
    }

    /// The colour of an intensity from 0 to 1.
    pub fn heat(&self, intensity: f32) -> Color32 {
        let steps = self.heat_ramp.len() - 1;
        let position = intensity.clamp(0.0, 1.0) * steps as f32;
        let step = (position as usize).min(steps - 1);
        self.heat_ramp[step].lerp_to_gamma(self.heat_ramp[step + 1], position - step as f32)
    }
}

const fn rgb(hex: u32) -> Color32 {
    let [_, red, green, blue] = hex.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

/// For sunlight: white cards, near-black text and firm outlines.
pub(super) static DAY: Tokens = Tokens {
    is_dark: false,
    background: rgb(0xedf1f5),
    panel: rgb(0xffffff),
    card: rgb(0xffffff),
    inset: rgb(0xf7f9fb),
    control: rgb(0xf0f3f7),
    border: rgb(0xcdd6e0),
    border_strong: rgb(0x8493a5),
    text: rgb(0x0b1622),
    text_weak: rgb(0x46566a),
    accent: rgb(0x0757ba),
    on_accent: rgb(0xffffff),
    accent_soft: rgb(0xdceafc),
    good: rgb(0x086b38),
    warning: rgb(0x874d00),
    bad: rgb(0xb51d1d),
    distress: rgb(0xb5124f),
    plot: rgb(0xf9fbfd),
    grid: rgb(0xdbe2ea),
    trace: rgb(0x0757ba),
    cursor: rgb(0x0b1622),
    series: [
        rgb(0x0757ba),
        rgb(0x046a66),
        rgb(0x6d35c4),
        rgb(0x944600),
        rgb(0xa81f6f),
        rgb(0x436a0a),
    ],
    sky: rgb(0xd9ecfb),
    sea: rgb(0x8dbfe6),
    heat_ramp: [rgb(0xf9fbfd), rgb(0x9fd0ee), rgb(0x2563c9), rgb(0x1b0c4d)],
};

pub(super) static DARK: Tokens = Tokens {
    is_dark: true,
    background: rgb(0x0d131b),
    panel: rgb(0x111923),
    card: rgb(0x17212d),
    inset: rgb(0x0e151e),
    control: rgb(0x223041),
    border: rgb(0x263445),
    border_strong: rgb(0x44576e),
    text: rgb(0xe7edf4),
    text_weak: rgb(0x9aabbe),
    accent: rgb(0x52b4ff),
    on_accent: rgb(0x061320),
    accent_soft: rgb(0x18354f),
    good: rgb(0x4fd597),
    warning: rgb(0xf7bc52),
    bad: rgb(0xff8078),
    distress: rgb(0xff77a4),
    plot: rgb(0x0a1017),
    grid: rgb(0x1f2b3a),
    trace: rgb(0x5fd3f3),
    cursor: rgb(0xf4f7fb),
    series: [
        rgb(0x52b4ff),
        rgb(0x43d6c3),
        rgb(0xb79cff),
        rgb(0xffa95e),
        rgb(0xff8fcb),
        rgb(0xb2d962),
    ],
    sky: rgb(0x14263c),
    sea: rgb(0x0f3d5e),
    heat_ramp: [rgb(0x0a1017), rgb(0x1d4a94), rgb(0x2fc4b2), rgb(0xfdf08a)],
};

/// Red on black, to spare night vision on a bridge.
pub(super) static NIGHT: Tokens = Tokens {
    is_dark: true,
    background: rgb(0x000000),
    panel: rgb(0x070000),
    card: rgb(0x0d0000),
    inset: rgb(0x000000),
    control: rgb(0x220303),
    border: rgb(0x380706),
    border_strong: rgb(0x6e110e),
    text: rgb(0xfa3a2e),
    text_weak: rgb(0xd42c22),
    accent: rgb(0xf03226),
    on_accent: rgb(0x000000),
    accent_soft: rgb(0x300504),
    good: rgb(0xe83226),
    warning: rgb(0xff4a26),
    bad: rgb(0xff4438),
    distress: rgb(0xff4438),
    plot: rgb(0x000000),
    grid: rgb(0x2a0504),
    trace: rgb(0xd82a20),
    cursor: rgb(0xff4a3c),
    series: [
        rgb(0xf03226),
        rgb(0xd42c22),
        rgb(0xff4a26),
        rgb(0xdc2430),
        rgb(0xff4438),
        rgb(0xd83a18),
    ],
    sky: rgb(0x080000),
    sea: rgb(0x260403),
    heat_ramp: [rgb(0x000000), rgb(0x3c0504), rgb(0xa01812), rgb(0xff4a3c)],
};

#[cfg(test)]
mod tests {
    use eframe::egui::Rgba;

    use super::*;

    /// The contrast ratio of WCAG 2.
    fn contrast(one: Color32, other: Color32) -> f32 {
        let [one, other] = [one, other].map(|colour| {
            let linear = Rgba::from(colour);
            0.2126 * linear.r() + 0.7152 * linear.g() + 0.0722 * linear.b() + 0.05
        });
        one.max(other) / one.min(other)
    }

    fn inks(tokens: &Tokens) -> impl Iterator<Item = Color32> {
        let Tokens {
            text,
            text_weak,
            accent,
            good,
            warning,
            bad,
            distress,
            series,
            ..
        } = *tokens;
        [text, text_weak, accent, good, warning, bad, distress]
            .into_iter()
            .chain(series)
    }

    #[test]
    fn text_stands_out_from_every_surface() {
        // Pure red on black reaches only 5.25, so the night theme has a lower floor.
        for (tokens, floor) in [(&DAY, 4.5), (&DARK, 4.5), (&NIGHT, 3.5)] {
            for ink in inks(tokens) {
                for paper in [
                    tokens.background,
                    tokens.card,
                    tokens.control,
                    tokens.tint(ink),
                    tokens.on_accent,
                ] {
                    assert!(contrast(ink, paper) >= floor, "{ink:?} on {paper:?}");
                }
            }
        }
    }

    #[test]
    fn the_night_theme_is_red() {
        for colour in
            inks(&NIGHT)
                .chain(NIGHT.heat_ramp)
                .chain([NIGHT.trace, NIGHT.cursor, NIGHT.sea])
        {
            assert!(colour.g().max(colour.b()) <= colour.r() / 3, "{colour:?}");
        }
    }
}
