//! `ch70-window.exe`, which the Start menu runs.
//!
//! `ch70.exe` is a console program, so that a shell waits for its commands and sees their output
//! and exit status. Started from a shortcut, it would bring a console along. This starts it
//! without one, and shows in a message box what it would have printed there.

#![windows_subsystem = "windows"]

use std::os::windows::process::CommandExt;
use std::process::{Command, ExitCode};
use std::{env, io};

const CREATE_NO_WINDOW: u32 = 0x0800_0000;
const MB_ICONERROR: u32 = 0x10;

#[link(name = "user32")]
unsafe extern "system" {
    fn MessageBoxW(owner: usize, text: *const u16, caption: *const u16, style: u32) -> i32;
}

fn main() -> ExitCode {
    let message = match run() {
        Ok(None) => return ExitCode::SUCCESS,
        Ok(Some(message)) => message,
        Err(error) => format!("Can't start ch70.exe, which must be in the same folder: {error}"),
    };
    let wide = |text: &str| text.encode_utf16().chain([0]).collect::<Vec<u16>>();
    let (text, caption) = (wide(&message), wide("ch70"));
    // SAFETY: both strings end in a zero, and outlive the call.
    unsafe { MessageBoxW(0, text.as_ptr(), caption.as_ptr(), MB_ICONERROR) };
    ExitCode::FAILURE
}

/// What ch70 said, if it failed.
fn run() -> io::Result<Option<String>> {
    let output = Command::new(env::current_exe()?.with_file_name("ch70.exe"))
        .args(env::args_os().skip(1))
        .creation_flags(CREATE_NO_WINDOW)
        .output()?;
    let said = String::from_utf8_lossy(&output.stderr);
    Ok((!output.status.success()).then(|| format!("{said}\n({})", output.status)))
}
