//! The runtime on a board whose flash takes no writes, and doesn't say so.

use std::collections::VecDeque;

use ch70::internal::signals::dsc::Modulation;
use ch70::internal::signals::dsc::frame::Frame;
use ch70::internal::unit::logic::{
    Channel, Circuit, Event, Fault, GpsReport, Kind, Lamp, Report, Senses, Tone, Tuning,
};
use ch70::internal::unit::protocol::{Hello, Reason, Reply, Request};
use ch70::internal::unit::runtime::{Board, Runtime};
use ch70::internal::unit::simulator::Simulator;
use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};

use super::boat::flooding;
use super::memory::with_newer_header;

#[derive(Default)]
struct WornBoard {
    image: Vec<u8>,
    changes_tried: u32,
    now_ms: u32,
    was_keyed: bool,
    from_host: VecDeque<u8>,
    to_host: String,
    events: Vec<Event>,
}

impl ErrorType for WornBoard {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for WornBoard {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        bytes.copy_from_slice(&self.image[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.image.len()
    }
}

impl NorFlash for WornBoard {
    const WRITE_SIZE: usize = 8;
    const ERASE_SIZE: usize = 1024;

    fn erase(&mut self, from: u32, _: u32) -> Result<(), Self::Error> {
        self.write(from, &[])
    }

    fn write(&mut self, _: u32, _: &[u8]) -> Result<(), Self::Error> {
        self.changes_tried += 1;
        Ok(())
    }
}

impl Board for WornBoard {
    type Memory = Self;

    fn hello(&self) -> Hello {
        Hello::new("worn", "1", Kind::Virtual)
    }

    fn now_ms(&self) -> u32 {
        self.now_ms
    }

    /// Every contact is closed.
    fn sense(&mut self) -> Senses {
        Senses {
            circuits: [Circuit::Short; 8],
            ohms: [Some(0); 8],
            channel: Channel::Free,
            is_moored: true,
            is_reset_pressed: false,
            gps: GpsReport::default(),
        }
    }

    fn memory(&mut self) -> &mut Self {
        self
    }

    fn read_serial(&mut self) -> Option<u8> {
        self.from_host.pop_front()
    }

    fn write_serial(&mut self, line: &[u8]) {
        self.to_host += str::from_utf8(line).unwrap();
    }

    fn set_ptt(&mut self, is_keyed: bool) {
        self.was_keyed |= is_keyed;
    }

    fn play(&mut self, _: Frame, _: Modulation) {
        self.was_keyed = true;
    }

    fn set_tone(&mut self, _: Option<Tone>, _: Modulation) {}

    fn set_lamp(&mut self, _: Lamp) {}

    fn notice(&mut self, report: &Report) {
        self.events.push(report.event);
    }
}

/// Runs for a minute, and then is asked to erase its configuration and to take a trim.
fn run(image: Vec<u8>) -> WornBoard {
    let mut board = WornBoard {
        image,
        ..WornBoard::default()
    };
    let mut runtime = Runtime::start(&mut board);
    while board.now_ms < 60_000 {
        board.now_ms += runtime.poll(&mut board);
    }
    board.from_host.extend(Request::Begin.line(1).as_bytes());
    board
        .from_host
        .extend(Request::Commit { crc: 0 }.line(2).as_bytes());
    let tune = Request::Tune(Tuning {
        trim_ppm: 9,
        ..Tuning::default()
    });
    board.from_host.extend(tune.line(3).as_bytes());
    board
        .from_host
        .extend(Request::Telemetry.line(4).as_bytes());
    while runtime.poll(&mut board) == 0 {}
    assert!(board.events.contains(&Event::Fault {
        fault: Fault::Memory,
        input: None
    }));
    board
}

fn armed_image() -> Vec<u8> {
    Simulator::armed(&flooding())
        .unwrap()
        .memory()
        .image()
        .to_vec()
}

#[test]
fn what_cannot_be_stored_is_neither_sent_nor_reported_as_written() {
    let board = run(armed_image());
    assert!(
        board
            .events
            .iter()
            .any(|event| matches!(event, Event::AlarmSet(_)))
    );
    assert!(!board.was_keyed);
    for number in [2, 3] {
        let refusal = Reply::Refused(Reason::Memory.into()).line(number);
        assert!(board.to_host.contains(refusal.text()));
    }
    assert!(board.to_host.contains("trim_ppm=0"));
}

#[test]
fn a_newer_versions_memory_is_never_written() {
    assert_eq!(run(with_newer_header(armed_image())).changes_tried, 0);
}
