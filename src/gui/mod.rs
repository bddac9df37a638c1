//! The window, in egui's immediate mode: each frame is drawn anew from the state that [`App`] owns.
//!
//! `page` lists every page with its workspace. The shell draws the sidebar and the bars around the
//! current one, which `installer`, `technician`, `sound` or `booth` draws from the widgets of `kit`
//! in the colours of `theme`. Pages share the job, the settings and the sound through `Shared`, and
//! move the user by `Shared::go_to`. They draw and take input only: rules belong to the layers
//! below, and slow work to `service`, whose results are polled and wake the window. Every control
//! has an accessible name, by which the tests find it.

mod app;
mod board;
mod booth;
mod company;
mod installer;
mod kit;
mod page;
mod rf;
mod scope;
mod shared;
mod shell;
mod sound;
mod technician;
mod theme;
mod timeline;
mod watch;

use std::io::IsTerminal;

use eframe::egui::ViewportBuilder;

use crate::io::files;
use crate::service::sound::Hardware;

pub use app::App;
pub use kit::Wanted;
pub use page::{Page, Workspace};
pub use scope::{Capture, Scope};

const ICON_PNG: &[u8] = include_bytes!("../../assets/ch70.png");

pub fn run(is_booth: bool) -> Result<(), String> {
    #[cfg(windows)]
    join_taskbar_shortcut();
    let viewport = ViewportBuilder::default()
        .with_app_id("ch70")
        .with_inner_size([1366.0, 768.0])
        .with_min_inner_size([640.0, 340.0])
        .with_icon(eframe::icon_data::from_png_bytes(ICON_PNG).unwrap_or_default());
    let options = eframe::NativeOptions {
        viewport,
        ..Default::default()
    };
    let app: eframe::AppCreator = Box::new(move |creation| {
        kit::allow_system_dialogs(creation);
        Ok(Box::new(App::with_hardware(
            &creation.egui_ctx,
            files::home_folder(),
            is_booth.then_some(Page::Booth),
            Hardware::system(),
        )))
    });
    eframe::run_native("ch70", options, app)
        .map_err(|error| explain(&error))
        .inspect_err(|message| tell_without_terminal(message))
}

/// Names the window as the Start menu's shortcut is named. Pinning it then pins that shortcut, and
/// not this console program.
#[cfg(windows)]
#[allow(unsafe_code)]
fn join_taskbar_shortcut() {
    #[link(name = "shell32")]
    unsafe extern "system" {
        fn SetCurrentProcessExplicitAppUserModelID(id: *const u16) -> i32;
    }
    let id: Vec<u16> = "org.ch70.ch70\0".encode_utf16().collect();
    // SAFETY: the string ends in a zero, and outlives the call.
    unsafe { SetCurrentProcessExplicitAppUserModelID(id.as_ptr()) };
}

/// Someone who started ch70 from its icon would otherwise see nothing happen. On Windows the
/// launcher tells them.
fn tell_without_terminal(message: &str) {
    if cfg!(target_os = "macos") && !std::io::stderr().is_terminal() {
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
