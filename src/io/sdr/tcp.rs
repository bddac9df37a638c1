//! The client of an rtl_tcp server. All is big-endian, and no command is answered.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

use super::choice::Sdr;
use super::link::{LONGEST_WAIT, Link, Opened};
use crate::dsp::iq::Coverage;

/// For the connection, and then for the greeting.
const PATIENCE: Duration = Duration::from_secs(2);
const READ_BYTES: usize = 64 * 1024;
/// Samples from before the commands took effect still come for about this long.
const STALE_S: f64 = 0.1;
/// The tuners stop here. Under it the antenna feeds the converter itself.
const LOWEST_TUNED_HZ: u32 = 24_000_000;
/// The RTL-SDR Blog V4's, which has an upconverter for MF and HF.
const TUNER_R828D: u32 = 6;

#[derive(Clone, Copy)]
enum Command {
    CenterHz = 1,
    RateHz = 2,
    IsGainManual = 3,
    GainTenthsDb = 4,
    Ppm = 5,
    HasChipAgc = 8,
    DirectSampling = 9,
}

struct Client {
    stream: TcpStream,
    stale_bytes: usize,
}

pub fn open(address: &str, sdr: &Sdr, coverage: Coverage) -> Result<Opened, String> {
    let mut stream = connect(address).map_err(|error| {
        format!("can't be reached ({error}); check that it runs, and that its -a option lets this computer in")
    })?;
    let mut greeting = [0; 12];
    stream.read_exact(&mut greeting).map_err(
        |_| "doesn't answer; it serves one program at a time, so close any other that uses it",
    )?;
    let [b'R', b'T', b'L', b'0', a, b, c, d, ..] = greeting else {
        return Err("answers as some other server; check the port".into());
    };
    let center_hz = coverage.center_hz.unwrap_or_default() as u32;
    let is_direct = center_hz < LOWEST_TUNED_HZ && u32::from_be_bytes([a, b, c, d]) != TUNER_R828D;
    let ppm = sdr.ppm.map(|ppm| (Command::Ppm, ppm.cast_unsigned()));
    let commands = ppm.into_iter().chain([
        (Command::DirectSampling, if is_direct { 2 } else { 0 }),
        (Command::RateHz, coverage.rate_hz as u32),
        (Command::CenterHz, center_hz),
        (Command::HasChipAgc, 0),
        (Command::IsGainManual, 1),
        (Command::GainTenthsDb, (10.0 * sdr.gain_db()).round() as u32),
    ]);
    let framed =
        |(command, value): (Command, u32)| [command as u8].into_iter().chain(value.to_be_bytes());
    let bytes: Vec<u8> = commands.flat_map(framed).collect();
    stream.write_all(&bytes).map_err(broken)?;
    stream
        .set_read_timeout(Some(LONGEST_WAIT))
        .map_err(broken)?;
    let stale_bytes = 2 * (STALE_S * coverage.rate_hz) as usize;
    let link = Box::new(Client {
        stream,
        stale_bytes,
    });
    Ok(Opened { link, coverage })
}

fn connect(address: &str) -> io::Result<TcpStream> {
    let mut stream = Err(ErrorKind::AddrNotAvailable.into());
    for address in address.to_socket_addrs()? {
        stream = stream.or_else(|_| TcpStream::connect_timeout(&address, PATIENCE));
    }
    let stream = stream?;
    stream.set_read_timeout(Some(PATIENCE))?;
    Ok(stream)
}

fn broken(error: io::Error) -> String {
    format!("has lost the connection ({error}); check the network and the server")
}

impl Link for Client {
    fn read(&mut self) -> Result<Vec<u8>, String> {
        let mut bytes = vec![0; READ_BYTES];
        let count = match self.stream.read(&mut bytes) {
            Ok(0) => return Err("has closed the connection; check that it still runs".into()),
            Ok(count) => count,
            Err(error) => match error.kind() {
                ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted => 0,
                _ => return Err(broken(error)),
            },
        };
        let stale = count.min(self.stale_bytes);
        self.stale_bytes -= stale;
        Ok(bytes[stale..count].to_vec())
    }
}
