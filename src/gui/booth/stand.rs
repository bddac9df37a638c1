//! Whose show this is: the product's name and pitch, and the stand's name, logo and QR code.

use eframe::egui::{Align2, Color32, ColorImage, Context, TextureHandle, TextureOptions, Ui};
use image::ImageFormat;
use qrcodegen::{QrCode, QrCodeEcc};

use super::controls::describe;
use super::painter::{Area, ScaledPainter};
use crate::io::company::Logo;
use crate::io::settings::Settings;

const PITCH: &str = "Your moored boat calls ashore by itself";
/// Any longer, and a module would be under three pixels on a laptop's screen.
const MAX_LINK_BYTES: usize = 100;
/// The margin that ISO/IEC 18004 asks for.
const QUIET_MODULES: i32 = 4;
const CODE: Area = [1392.0, 14.0, 1576.0, 198.0];
const LOGO_SIZE: [f32; 2] = [170.0, 56.0];
const NAME_LEFT: f32 = 790.0;
const MIDDLE_Y: f32 = 50.0;

pub struct Stand {
    name: String,
    logo: Option<TextureHandle>,
    code: Option<(String, TextureHandle)>,
}

/// `None` for a blank link.
pub fn qr_code(link: &str) -> Result<Option<ColorImage>, String> {
    let link = link.trim();
    if link.is_empty() {
        return Ok(None);
    }
    let code = (link.len() <= MAX_LINK_BYTES)
        .then(|| QrCode::encode_text(link, QrCodeEcc::Medium).ok())
        .flatten()
        .ok_or_else(|| {
            format!("too long to scan; use a link of up to {MAX_LINK_BYTES} characters")
        })?;
    let across = -QUIET_MODULES..code.size() + QUIET_MODULES;
    let modules = across
        .clone()
        .flat_map(|y| across.clone().map(move |x| (x, y)));
    let gray: Vec<u8> = modules
        .map(|(x, y)| if code.get_module(x, y) { 0 } else { u8::MAX })
        .collect();
    Ok(Some(ColorImage::from_gray([across.len(); 2], &gray)))
}

/// `None` unless it is a sound PNG.
pub fn logo_image(logo: &Logo) -> Option<ColorImage> {
    let whole = image::load_from_memory_with_format(&logo.bytes()?, ImageFormat::Png).ok()?;
    let [width, height] = LOGO_SIZE.map(|side| 2 * side as u32);
    let small = whole.thumbnail(width, height).into_rgba8();
    let size = [small.width(), small.height()].map(|side| side as usize);
    Some(ColorImage::from_rgba_unmultiplied(size, &small))
}

impl Stand {
    pub fn new(ctx: &Context, settings: &Settings) -> Self {
        let (company, link) = (&settings.company, settings.booth_link.trim());
        let logo = company.logo.as_ref().and_then(logo_image);
        let code = qr_code(link).ok().flatten();
        Self {
            name: Vec::from_iter(company.name.split_whitespace()).join(" "),
            logo: logo.map(|it| ctx.load_texture("logo", it, TextureOptions::LINEAR)),
            code: code.map(|it| {
                (
                    link.into(),
                    ctx.load_texture("QR code", it, TextureOptions::NEAREST),
                )
            }),
        }
    }

    pub fn ui(&self, ui: &Ui, painter: &ScaledPainter) {
        let tokens = painter.tokens;
        painter.rounded([32.0, 22.0, 156.0, 78.0], 14.0, tokens.accent);
        let name = painter
            .strong(42.0, tokens.on_accent)
            .centered((94.0, MIDDLE_Y), "ch70");
        let pitch = painter
            .regular(28.0, tokens.text)
            .left((172.0, MIDDLE_Y), PITCH);
        describe(ui, name.union(pitch), "pitch", &format!("ch70: {PITCH}"));

        let mut right = CODE[2];
        if let Some((link, code)) = &self.code {
            painter.modules(CODE, code);
            describe(
                ui,
                painter.rect(CODE),
                "code",
                &format!("QR code for {link}"),
            );
            right = CODE[0] - 16.0;
        }
        if let Some(logo) = &self.logo {
            // Logos are drawn for paper.
            let size = logo.resolution_vec2() / 2.0;
            let (left, half) = (right - size.x - 16.0, size.y / 2.0);
            painter.rounded([left, 14.0, right, 86.0], 8.0, Color32::WHITE);
            let area = [left + 8.0, MIDDLE_Y - half, right - 8.0, MIDDLE_Y + half];
            painter.picture(painter.rect(area), logo);
            describe(ui, painter.rect(area), "logo", "The stand's logo");
            right = left - 16.0;
        }
        if !self.name.is_empty() {
            let pen = painter
                .strong(36.0, tokens.text)
                .fit(&self.name, right - NAME_LEFT);
            let written = pen.write((right, MIDDLE_Y), Align2::RIGHT_CENTER, &self.name);
            describe(ui, written, "stand", &self.name);
        }
    }
}
