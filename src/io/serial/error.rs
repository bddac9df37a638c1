//! Why a port can't be used, and what to do about it.

use std::io;

const PERMISSION_REMEDY: &str = if cfg!(target_os = "linux") {
    "run `sudo usermod -aG dialout $USER`, then log out and in again"
} else {
    "ask an administrator to give your account access to it"
};

/// Each holds the port's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PortError {
    #[error(
        "port {0} does not exist; plug the cable in, and see `ch70 devices` for the port's name"
    )]
    Missing(String),
    #[error(
        "port {0} is busy: another program has it open; close that program (a terminal, a chart plotter or another ch70) and try again"
    )]
    Busy(String),
    #[error("no permission to open port {0}; {PERMISSION_REMEDY}")]
    NoPermission(String),
    #[error(
        "port {0} has gone: its cable was unplugged or its adapter lost power; plug it in again"
    )]
    Gone(String),
    #[error(
        "port {0} is now another adapter than the one that was chosen; plug that one in, or choose the port again"
    )]
    OtherAdapter(String),
    #[error(
        "port {0} is silent: no answer came; check that the unit has power, that this is its port, and that TX and RX are crossed"
    )]
    Silent(String),
    #[error("{0} is not a serial port; see `ch70 devices` for those that are")]
    NotAPort(String),
    #[error("port {0} has no RTS or DTR line; use a serial adapter that has them")]
    NoModemLines(String),
    #[error("can't open port {0}: {1}; unplug it, plug it in again and retry")]
    Other(String, String),
}

impl PortError {
    pub(super) fn from_opening(name: &str, error: &serialport::Error) -> Self {
        use serialport::ErrorKind::{Io, NoDevice};

        let port = name.to_owned();
        match error.kind() {
            // Windows reports a missing port and a busy one alike.
            NoDevice if cfg!(windows) && !is_listed(name) => Self::Missing(port),
            NoDevice => Self::Busy(port),
            Io(io::ErrorKind::NotFound) => Self::Missing(port),
            Io(io::ErrorKind::PermissionDenied) => Self::NoPermission(port),
            _ if is_no_terminal(name, error) => Self::NotAPort(port),
            _ => Self::Other(port, error.description.clone()),
        }
    }
}

fn is_listed(name: &str) -> bool {
    super::list::list_ports()
        .iter()
        .any(|port| port.name.eq_ignore_ascii_case(name))
}

fn is_no_terminal(name: &str, error: &serialport::Error) -> bool {
    let path = std::path::Path::new(name);
    // serialport keeps only the wording of ENOTTY.
    path.is_file() || path.is_dir() || error.description == "Not a typewriter"
}

#[cfg(test)]
mod tests {
    use super::*;

    // Tests may run as root, whom no port refuses.
    #[test]
    fn a_refused_port_is_told_from_a_busy_one() {
        let denied = serialport::ErrorKind::Io(io::ErrorKind::PermissionDenied);
        let error = PortError::from_opening("/dev/ttyUSB7", &serialport::Error::new(denied, ""));
        assert_eq!(error, PortError::NoPermission("/dev/ttyUSB7".into()));
        assert!(error.to_string().ends_with(PERMISSION_REMEDY));
    }
}
