//! The sizes of text and controls, and the fonts.

use std::sync::{Arc, LazyLock};

use eframe::egui::{FontData, FontDefinitions, FontFamily, FontId, FontTweak};
use eframe::epaint::text::VariationCoords;

pub const SMALL: f32 = 12.0;
pub const BODY: f32 = 13.5;
pub const TITLE: f32 = 20.0;
/// Between cards, and within their edges.
pub const GAP: f32 = 12.0;
pub const CONTROL_HEIGHT: f32 = 28.0;
pub const CONTROL_RADIUS: u8 = 6;
pub const CARD_RADIUS: u8 = 9;

static STRONG: LazyLock<FontFamily> = LazyLock::new(|| FontFamily::Name("strong".into()));
// Inter has glyphs of its own at the icons' code points, so the icons need their own family.
static ICONS: LazyLock<FontFamily> = LazyLock::new(|| FontFamily::Name("icons".into()));

pub fn regular(size: f32) -> FontId {
    FontId::proportional(size)
}

pub fn strong(size: f32) -> FontId {
    FontId::new(size, STRONG.clone())
}

pub fn mono(size: f32) -> FontId {
    FontId::monospace(size)
}

pub fn icons(size: f32) -> FontId {
    FontId::new(size, ICONS.clone())
}

pub(super) fn fonts() -> FontDefinitions {
    let inter = |weight: f32| {
        let coords = VariationCoords::new([(b"wght", weight)]);
        FontData::from_static(damascene_fonts_inter::INTER_VARIABLE).tweak(FontTweak {
            coords,
            ..FontTweak::default()
        })
    };
    // Lowered to the middle of Inter's capitals.
    let lowered = FontTweak {
        y_offset_factor: 0.07,
        ..FontTweak::default()
    };
    let lucide = FontData::from_static(lucide_icons::LUCIDE_FONT_BYTES).tweak(lowered);
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    for (family, name, data) in [
        (FontFamily::Proportional, "inter", inter(420.0)),
        (STRONG.clone(), "inter-semibold", inter(620.0)),
        (ICONS.clone(), "lucide", lucide),
    ] {
        fonts.font_data.insert(name.into(), Arc::new(data));
        fonts
            .families
            .insert(family, [&[name.to_owned()], &fallbacks[..]].concat());
    }
    fonts
}
