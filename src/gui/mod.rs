//! The window.

mod app;
mod booth;
mod installer;
mod kit;
mod page;
mod scope;
mod shared;
mod shell;
mod sound;
pub mod technician;
mod theme;
mod timeline;

use std::io::IsTerminal;

use eframe::egui::ViewportBuilder;

use crate::io::files;
use crate::service::sound::Hardware;

pub use app::App;
pub use installer::Step;
pub use page::Page;
pub use scope::{Capture, Scope};

const ICON_PNG: &[u8] = include_bytes!("../../assets/ch70.png");

pub fn run(is_booth: bool) -> Result<(), String> {
    let viewport = ViewportBuilder::default()
        .with_app_id("ch70")
        .with_inner_size([1366.0, 768.0])
        .with_min_inner_size([640.0, 340.0])
        .with_icon(eframe::icon_data::from_png_bytes(ICON_PNG).unwrap_or_default());
    let options = eframe::NativeOptions {
        viewport,
        ..Default::default()
    };
    let page = if is_booth {
        Page::Booth
    } else {
        Page::QuickStart
    };
    let app: eframe::AppCreator = Box::new(move |creation| {
        kit::allow_system_dialogs(&creation.egui_ctx);
        Ok(Box::new(App::with_hardware(
            &creation.egui_ctx,
            files::home_folder(),
            page,
            Hardware::system(),
        )))
    });
    eframe::run_native("ch70", options, app)
        .map_err(|error| explain(&error))
        .inspect_err(|message| tell_without_terminal(message))
}

/// Someone who started ch70 from its icon would otherwise see nothing happen.
fn tell_without_terminal(message: &str) {
    if cfg!(any(windows, target_os = "macos")) && !std::io::stderr().is_terminal() {
        let dialog = rfd::MessageDialog::new()
            .set_title("ch70")
            .set_level(rfd::MessageLevel::Error);
        dialog.set_description(kit::sentence(message)).show();
    }
}

fn explain(error: &eframe::Error) -> String {
    let remedy = match error {
        eframe::Error::Winit(_) | eframe::Error::WinitEventLoop(_) => {
            "no desktop was found; start ch70 from a desktop session, or over `ssh -X`"
        }
        _ => {
            "it needs OpenGL 2; update the graphics driver, or on Linux set LIBGL_ALWAYS_SOFTWARE=1"
        }
    };
    // The window system's own words come last, after its source file and line.
    let cause = error.to_string();
    let cause = cause.rsplit(": ").next().unwrap_or_default();
    format!(
        "can't open the window: {remedy} ({cause}). The commands in `ch70 --help` need no window."
    )
}
