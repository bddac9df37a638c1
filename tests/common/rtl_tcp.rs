//! An rtl_tcp server on loopback, which hears a call on channel 70 wherever it is told to tune.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use super::iq;

/// The lowest rate of a dongle that is a round number. A debug build keeps up with it.
pub const RATE: &str = "240k";
const CHANNEL_70_HZ: f64 = 156.525e6;
const SET_GAIN: u8 = 4;

/// What one client is sent, in order. After the last step it gets noise until it goes.
#[derive(Clone)]
pub enum Act {
    /// With a third of a second of noise on each side.
    Call(Vec<u8>),
    /// Made for the center and the rate that the client asks for, in hertz.
    Iq(fn(f64, f64) -> Vec<num_complex::Complex32>),
    /// A tenth of a second at full scale.
    Clip,
    /// Time passes, and its samples are never sent.
    Lose {
        seconds: f64,
    },
    /// Half a second of one value, as from a converter that has stopped.
    Stick,
    HangUp,
}

pub struct RtlTcp {
    port: u16,
    commands: Arc<Mutex<Vec<(u8, u32)>>>,
    is_done: Arc<AtomicBool>,
}

impl RtlTcp {
    /// Serves one client after another, each with the next script, or with noise.
    pub fn start(scripts: Vec<Vec<Act>>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        let server = Self {
            port: listener.local_addr().unwrap().port(),
            commands: Arc::default(),
            is_done: Arc::default(),
        };
        let (commands, is_done) = (Arc::clone(&server.commands), Arc::clone(&server.is_done));
        thread::spawn(move || {
            let mut scripts = scripts.into_iter();
            while !is_done.load(Relaxed) {
                let Ok((client, _)) = listener.accept() else {
                    thread::sleep(Duration::from_millis(10));
                    continue;
                };
                serve(client, &scripts.next().unwrap_or_default(), &commands);
            }
        });
        server
    }

    pub fn address(&self) -> String {
        format!("127.0.0.1:{}", self.port)
    }

    /// What `--sdr` takes.
    pub fn source(&self) -> String {
        format!("tcp:{}", self.address())
    }

    /// Every command so far, with its value.
    pub fn commands(&self) -> Vec<(u8, u32)> {
        self.commands.lock().unwrap().clone()
    }
}

impl Drop for RtlTcp {
    fn drop(&mut self) {
        self.is_done.store(true, Relaxed);
    }
}

fn serve(mut client: TcpStream, script: &[Act], log: &Mutex<Vec<(u8, u32)>>) -> Option<()> {
    client.set_nonblocking(false).ok()?;
    client.write_all(b"RTL0\0\0\0\x05\0\0\0\x1d").ok()?;
    let (mut values, mut frame) = ([0; 256], [0; 5]);
    while frame[0] != SET_GAIN {
        client.read_exact(&mut frame).ok()?;
        let value = u32::from_be_bytes(frame[1..].try_into().unwrap());
        values[usize::from(frame[0])] = value;
        log.lock().unwrap().push((frame[0], value));
    }
    let (offset_hz, rate_hz) = (CHANNEL_70_HZ - f64::from(values[1]), values[2]);
    let tenth = rate_hz as usize / 10;
    // Noise that repeated would look like a signal.
    let mut seed = 1u32;
    let mut noise = || -> Vec<u8> {
        let byte = |_| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            126 + (seed >> 30) as u8
        };
        (0..2 * tenth).map(byte).collect()
    };
    let render = |act: &Act| match act {
        Act::Call(symbols) if offset_hz.abs() < f64::from(rate_hz / 2) => {
            iq::bytes(&iq::vhf_call(symbols, rate_hz, offset_hz, 0.33), "cu8")
        }
        Act::Iq(make) => iq::bytes(&make(values[1].into(), rate_hz.into()), "cu8"),
        Act::Stick => vec![140; 10 * tenth],
        Act::Clip => [0, 255, 255, 0].repeat(tenth / 2),
        _ => Vec::new(),
    };
    // Made ahead, so that a busy machine doesn't hold the stream up.
    let rendered: Vec<Vec<u8>> = script.iter().map(render).collect();
    let mut due = Instant::now();
    let mut send = |bytes: &[u8], lost_s: f64| {
        due += Duration::from_secs_f64(lost_s);
        // An odd size, so that samples are split between packets.
        bytes.chunks(4095).try_for_each(|piece| {
            due += Duration::from_secs_f64(piece.len() as f64 / 2.0 / f64::from(rate_hz));
            thread::sleep(due.saturating_duration_since(Instant::now()));
            client.write_all(piece).ok()
        })
    };
    (0..3).try_for_each(|_| send(&noise(), 0.0))?;
    for (act, bytes) in script.iter().zip(&rendered) {
        match act {
            Act::HangUp => return None,
            Act::Lose { seconds } => {
                (0..8).try_for_each(|n| send(&noise(), if n == 0 { *seconds } else { 0.0 }))?
            }
            _ => send(bytes, 0.0)?,
        }
    }
    loop {
        send(&noise(), 0.0)?;
    }
}
