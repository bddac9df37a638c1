//! From a receiver's sentences to a center and an alarm, through the runtime.

use ch70::internal::signals::dsc::Modulation;
use ch70::internal::signals::dsc::frame::Frame;
use ch70::internal::unit::logic::{
    Channel, Circuit, Condition, Event, Gps, Kind, Lamp, Reading, Report, Senses, Sensor, Tone,
};
use ch70::internal::unit::protocol::{Command, Hello, Outcome};
use ch70::internal::unit::runtime::{Board, Runtime};
use ch70::internal::unit::simulator::{Action, GpsState, Setup, SimulatedFlash, Simulator};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::boat::config;

const GOOD: &str = "09,0.9";
const POOR: &str = "03,99.0";

struct GpsBoard {
    flash: SimulatedFlash,
    gps: Gps,
    now_ms: u32,
    lamp: Lamp,
    /// Each change, with its second.
    readings: Vec<(u32, Reading)>,
    calls: u32,
}

impl Board for GpsBoard {
    type Memory = SimulatedFlash;

    fn hello(&self) -> Hello {
        Hello::new("gps", "1", Kind::Virtual)
    }

    fn now_ms(&self) -> u32 {
        self.now_ms
    }

    fn sense(&mut self) -> Senses {
        Senses {
            circuits: [Circuit::Open; 8],
            ohms: [None; 8],
            channel: Channel::Free,
            is_moored: true,
            is_reset_pressed: false,
            gps: self.gps.report(self.now_ms),
        }
    }

    fn memory(&mut self) -> &mut SimulatedFlash {
        &mut self.flash
    }

    fn read_serial(&mut self) -> Option<u8> {
        None
    }

    fn write_serial(&mut self, _: &[u8]) {}

    fn set_ptt(&mut self, _: bool) {}

    fn play(&mut self, _: Frame, _: Modulation) {
        self.calls += 1;
    }

    fn set_tone(&mut self, _: Option<Tone>, _: Modulation) {}

    fn set_lamp(&mut self, lamp: Lamp) {
        self.lamp = lamp;
    }

    fn notice(&mut self, report: &Report) {
        if let Event::Input { reading, .. } = report.event {
            self.readings.push((self.now_ms / 1000, reading));
        }
    }
}

/// Five minutes of an armed unit with a 50 m radius and no center, which hears `bodies` each second.
fn watch(bodies: impl Fn(u32) -> Vec<String>) -> GpsBoard {
    let mut unit = Simulator::blank(Setup::default());
    unit.apply(Action::Gps(GpsState::Lost));
    let circle = Sensor {
        gps_radius_m: Some(50),
        ..Sensor::new(Condition::Adrift)
    };
    unit.command(Command::Write(config([circle]))).unwrap();
    let mut board = GpsBoard {
        flash: unit.memory().clone(),
        gps: Gps::default(),
        now_ms: 0,
        lamp: Lamp::Off,
        readings: Vec::new(),
        calls: 0,
    };
    let mut runtime = Runtime::start(&mut board);
    for second in 0..300 {
        board.now_ms = second * 1000;
        for body in bodies(second) {
            let line = format!(
                "${body}*{:02X}\r\n",
                body.bytes().fold(0, |sum, byte| sum ^ byte)
            );
            line.bytes()
                .for_each(|byte| board.gps.receive(byte, board.now_ms));
            runtime.poll(&mut board);
        }
    }
    board
}

fn time_and_place(second: u32, north_m: u32) -> [String; 2] {
    let minutes = 30.0 + f64::from(north_m) / 1853.0;
    [
        format!("12{:02}{:02}", second / 60, second % 60),
        format!("41{minutes:.4},N,07030.0000,W"),
    ]
}

fn gga(second: u32, north_m: u32, quality: &str) -> String {
    let [time, place] = time_and_place(second, north_m);
    format!("GPGGA,{time},{place},1,{quality},5.0,M,0.0,M,,")
}

fn rmc(second: u32, north_m: u32) -> String {
    let [time, place] = time_and_place(second, north_m);
    format!("GPRMC,{time},A,{place},0.0,,010126,,,A")
}

#[track_caller]
fn assert_clear_by(board: &GpsBoard, second: u32) {
    let &(since_s, reading) = board.readings.last().unwrap();
    assert!(
        reading == Reading::Clear && since_s <= second,
        "{:?}",
        board.readings
    );
    assert_eq!((board.calls, board.lamp), (0, Lamp::Armed));
}

#[test]
fn poor_first_fixes_do_not_become_the_center() {
    for (poor_s, quality) in [(1, POOR), (40, POOR), (40, "03,2.0"), (40, "06,12.5")] {
        let board = watch(|second| match second < poor_s {
            true => vec![rmc(second, 74), gga(second, 74, quality)],
            false => vec![rmc(second, 0), gga(second, 0, GOOD)],
        });
        assert_clear_by(&board, poor_s + 12);
    }
}

#[test]
fn a_wild_first_fix_is_got_over_within_seconds() {
    for wild in [
        "GPRMC,120000,A,0000.0000,N,00000.0000,E,0.0,,010126,,,A",
        "GPRMC,120000,A,3351.6000,S,15112.3000,E,0.0,,010126,,,A",
        &rmc(0, 40),
    ] {
        let board = watch(|second| {
            vec![if second == 0 {
                wild.to_owned()
            } else {
                rmc(second, 0)
            }]
        });
        assert_clear_by(&board, 8);
    }
}

#[test]
fn a_fix_that_is_repeated_in_other_sentences_counts_once() {
    let board = watch(|second| vec![rmc(second, if second == 0 { 74 } else { 0 }); 10]);
    assert_clear_by(&board, 8);
}

#[test]
fn fixes_that_never_agree_give_no_center_and_the_lamp_says_so() {
    let board = watch(|second| vec![gga(second, second % 2 * 40, GOOD)]);
    assert_eq!(board.readings.last().unwrap().1, Reading::Waiting);
    assert_eq!((board.calls, board.lamp), (0, Lamp::Fault));
}

#[test]
fn a_boat_that_drifts_from_the_start_is_still_reported() {
    assert_eq!(watch(|second| vec![gga(second, second * 2, GOOD)]).calls, 2);
}

#[test]
fn a_rough_fix_alarms_only_when_it_is_far_outside() {
    for (north_m, calls, reading) in [(100, 0, Reading::FixLost), (400, 2, Reading::Tripped)] {
        let board = watch(|second| match second {
            ..20 => vec![gga(second, 0, GOOD)],
            _ => vec![gga(second, north_m, "03,4.0")],
        });
        assert_eq!(
            (board.calls, board.readings.last().unwrap().1),
            (calls, reading)
        );
    }
}

#[test]
fn a_jump_that_stays_is_believed_after_two_minutes() {
    let board = watch(|second| vec![gga(second, if second < 20 { 0 } else { 50_000 }, GOOD)]);
    let last_two = &board.readings[board.readings.len() - 2..];
    assert_eq!(
        last_two,
        [(20, Reading::FixJumping), (148, Reading::Tripped)]
    );
}

/// The dates in the log that a unit has stored, but for the start that reads it.
fn stored_dates(board: &GpsBoard) -> Vec<Option<u32>> {
    let mut unit = Simulator::with_memory(Setup::default(), board.flash.image()).unwrap();
    let Ok(Outcome::Log(log)) = unit.command(Command::Log) else {
        panic!("no log")
    };
    let of_this_start = log.iter().filter(|it| it.report.boot == 2);
    of_this_start.map(|it| it.unix_s).collect()
}

#[test]
fn a_fix_dates_the_log_back_to_the_start() {
    // `date -u -d '2026-01-01 12:00' +%s`
    const NOON: u32 = 1_767_268_800;
    let board = watch(|second| {
        vec![if second < 100 {
            "GPRMC,,V,,,,,,,060180,,,N".into()
        } else {
            rmc(second, 0)
        }]
    });
    let dates = stored_dates(&board);
    assert_eq!(
        (dates[0], dates[dates.len() - 1]),
        (Some(NOON), Some(NOON + 102))
    );
}

#[test]
fn a_date_that_has_rolled_over_or_cannot_be_is_not_taken() {
    for date in ["180506", "060180", "310226", "011326", "0101", "é1012", ""] {
        let board = watch(|second| vec![rmc(second, 0).replace("010126", date)]);
        assert_clear_by(&board, 8);
        assert_eq!(stored_dates(&board)[0], None, "{date}");
    }
}

#[test]
fn a_date_that_flickers_does_not_wear_the_memory() {
    let used = |board: GpsBoard| board.flash.image().iter().filter(|&&it| it != 0xFF).count();
    let dates = ["010126", "020126"];
    let flickering =
        watch(|second| vec![rmc(second, 0).replace(dates[0], dates[second as usize % 2])]);
    assert!(used(flickering) < used(watch(|second| vec![rmc(second, 0)])) + 20);
}

#[test]
fn each_speed_is_found_within_ten_seconds_and_kept_with_or_without_a_fix() {
    let mut random = Pcg32::seed_from_u64(70);
    let mut gps = Gps::default();
    let mut now_ms = u32::MAX - 100_000;
    for talker in [38_400, 4_800, 9_600, 19_200, 38_400] {
        for second in 0..60 {
            now_ms = now_ms.wrapping_add(1_000);
            let mut line = *b"$GPGLL,,,,,,V*06\r\n";
            if gps.baud_to_try(now_ms) != talker {
                random.fill(&mut line[..]);
            }
            line.iter().for_each(|&byte| gps.receive(byte, now_ms));
            // The speed before is kept for its first ten.
            if second >= 20 {
                let expected = (talker != 19_200).then_some(talker);
                assert_eq!(gps.report(now_ms).baud, expected, "{second} s");
            }
        }
    }
}
