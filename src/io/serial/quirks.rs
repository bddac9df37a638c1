//! What the systems' serial drivers need beyond what their manuals say.

use std::time::Duration;

use crate::io::settings::PttLine;

/// The writes that set a modem line. Windows' usbser.sys sends a new RTS only along with DTR, so
/// DTR is written again as it stands.
pub fn line_writes(line: PttLine, is_high: bool, is_dtr_high: bool) -> Vec<(PttLine, bool)> {
    match line {
        PttLine::Rts => vec![(PttLine::Rts, is_high), (PttLine::Dtr, is_dtr_high)],
        PttLine::Dtr => vec![(PttLine::Dtr, is_high)],
    }
}

/// Windows counts whole milliseconds, and leaves a wait of none undefined: a driver may then wait
/// for a byte.
pub fn read_timeout(wanted: Duration) -> Duration {
    wanted.max(Duration::from_millis(1))
}

/// Has the system lower RTS and DTR when the port closes, even if ch70 is killed. Another program
/// may have turned that off. Keep the result until the port is open, or the lines would pulse twice.
#[cfg(unix)]
pub(super) fn hang_up_on_close(name: &str) -> Option<std::fs::File> {
    use nix::fcntl::OFlag;
    use nix::sys::termios::{ControlFlags, SetArg, tcgetattr, tcsetattr};
    use std::os::unix::fs::OpenOptionsExt;

    let flags = (OFlag::O_NOCTTY | OFlag::O_NONBLOCK).bits();
    let file = std::fs::File::options()
        .read(true)
        .custom_flags(flags)
        .open(name)
        .ok()?;
    if let Ok(mut termios) = tcgetattr(&file)
        && !termios.control_flags.contains(ControlFlags::HUPCL)
    {
        termios.control_flags.insert(ControlFlags::HUPCL);
        // Whatever is wrong with the port, opening it will tell.
        let _ = tcsetattr(&file, SetArg::TCSANOW, &termios);
    }
    Some(file)
}
