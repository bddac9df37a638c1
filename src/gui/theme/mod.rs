//! The app's one design: colours, type and spacing.

mod metrics;
mod style;
mod tokens;

use eframe::egui::{self, Context, Id};

use crate::io::settings::Theme;

pub use metrics::*;
pub use tokens::{Status, Tokens};

/// The colours of the theme in use.
pub fn tokens(ctx: &Context) -> &'static Tokens {
    match applied(ctx).unwrap_or_default() {
        Theme::Day => &tokens::DAY,
        Theme::Dark => &tokens::DARK,
        Theme::Night => &tokens::NIGHT,
    }
}

/// Puts a theme in use. The first call loads the fonts, which serve from the next frame on.
pub fn apply(ctx: &Context, theme: Theme) {
    match applied(ctx) {
        Some(applied) if applied == theme => return,
        Some(_) => {}
        None => ctx.set_fonts(fonts()),
    }
    ctx.data_mut(|data| data.insert_temp(Id::NULL, theme));
    let tokens = tokens(ctx);
    ctx.set_theme(if tokens.is_dark {
        egui::Theme::Dark
    } else {
        egui::Theme::Light
    });
    ctx.all_styles_mut(|style| style::restyle(style, tokens));
}

fn applied(ctx: &Context) -> Option<Theme> {
    ctx.data(|data| data.get_temp(Id::NULL))
}
