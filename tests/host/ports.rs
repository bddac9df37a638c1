//! Real ports, as pseudo-terminals.

use std::time::Duration;

use ch70::internal::io::serial::{Port, PortError, Pty};

use crate::common::wait::PATIENCE;

fn open(name: &str) -> Result<Port, PortError> {
    Port::open(name, 115_200)
}

#[test]
fn clients_come_and_go_and_bytes_pass_both_ways() {
    let mut pty = Pty::new().unwrap();
    let mut buffer = [0; 8];
    for byte in [b'\n', b'\r', 3] {
        let mut port = open(pty.path()).unwrap();
        assert_eq!(port.read(&mut buffer, Duration::ZERO), Ok(0));
        port.write(&[byte]).unwrap();
        assert_eq!(pty.read(&mut buffer, PATIENCE).unwrap(), 1);
        pty.write(&buffer[..1]).unwrap();
        assert_eq!(port.read(&mut buffer, PATIENCE), Ok(1));
        assert_eq!(buffer[0], byte);
    }
}

#[test]
fn each_failure_is_told_from_the_others() {
    let pty = Pty::new().unwrap();
    let name = pty.path().to_owned();
    let mut port = open(&name).unwrap();
    assert_eq!(open(&name).err(), Some(PortError::Busy(name.clone())));
    assert_eq!(
        port.set_rts(true),
        Err(PortError::NoModemLines(name.clone()))
    );
    drop(pty);
    assert_eq!(port.read(&mut [0; 8], PATIENCE), Err(PortError::Gone(name)));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("port");
    let name = path.to_str().unwrap();
    assert_eq!(open(name).err(), Some(PortError::Missing(name.into())));
    std::fs::write(name, "").unwrap();
    assert_eq!(open(name).err(), Some(PortError::NotAPort(name.into())));
}

#[test]
fn output_that_nobody_reads_is_dropped_instead_of_blocking() {
    let mut pty = Pty::new().unwrap();
    pty.write(&[b'x'; 2000]).unwrap();
    let mut port = open(pty.path()).unwrap();
    pty.write(b"y").unwrap();
    let mut byte = [b'x'];
    while byte == *b"x" {
        assert_eq!(port.read(&mut byte, PATIENCE), Ok(1));
    }
    assert_eq!(byte, *b"y");
}
