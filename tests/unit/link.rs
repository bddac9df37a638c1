//! The host's end against the unit's, over a line that misbehaves.

use ch70::internal::unit::logic::{
    Alarm, Blocker, Cause, Channel, Condition, Config, Contact, Event, Fault, Input, InputStatus,
    Keyword, LogEntry, Outlook, Problem, Reading, Report, Sensor, Status, Supervision,
};
use ch70::internal::unit::protocol::{
    Client, Command, Line, LinkError, MAX_LINE_BYTES, Message, Outcome, Reason, Reply, Request,
    open,
};
use ch70::internal::unit::simulator::{Action, Setup, Simulator};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::boat::{ONE, config, flooding};

/// A host and a unit in virtual time. `cable` gets each burst of bytes, either way, and the unit.
struct Bench<Cable> {
    unit: Simulator,
    client: Client,
    cable: Cable,
    reports: Vec<Report>,
}

impl<Cable: FnMut(Vec<u8>, &mut Simulator) -> Vec<u8>> Bench<Cable> {
    fn new(cable: Cable) -> Self {
        // The numbers wrap during the first command.
        let client = Client::new(u16::MAX - 3);
        Self {
            unit: Simulator::blank(Setup::default()),
            client,
            cable,
            reports: Vec::new(),
        }
    }

    fn run(&mut self, command: Command) -> Result<Outcome, LinkError> {
        self.client.start(command);
        while let Some(deadline_ms) = self.client.deadline_ms() {
            self.unit.run_until(deadline_ms);
            if let Some(line) = self.client.transmit(self.unit.now_ms()) {
                let bytes = (self.cable)(line.as_bytes().to_vec(), &mut self.unit);
                self.unit.write_serial(&bytes);
            }
            for byte in (self.cable)(self.unit.read_serial(), &mut self.unit) {
                self.reports
                    .extend(self.client.receive(byte).and_then(|line| line.report));
            }
        }
        self.client.take_outcome().unwrap()
    }
}

/// A cable that changes the body of each line, and mends its checksum.
fn rewriting(from: &str, to: &str) -> impl FnMut(Vec<u8>, &mut Simulator) -> Vec<u8> {
    move |bytes, _| {
        let text = String::from_utf8(bytes).unwrap();
        let bodies = text.lines().map(|line| open(line.as_bytes()).unwrap());
        bodies
            .flat_map(|body| Line::seal(body.replace(from, to)).as_bytes().to_vec())
            .collect()
    }
}

fn misbehave(random: &mut Pcg32, mut bytes: Vec<u8>, unit: &mut Simulator) -> Vec<u8> {
    let place = random.random_range(0..bytes.len().max(1));
    match random.random_range(0..200) {
        _ if bytes.is_empty() => {}
        0..6 => bytes.clear(),
        6..12 => bytes[place] ^= 1 << random.random_range(0..8),
        12..18 => bytes.truncate(place),
        18..24 => {
            _ = bytes.splice(
                place..place,
                (0..2_000).map(|_| random.random_range(32..=255)),
            )
        }
        24..50 => bytes.extend_from_within(..),
        50 => [Action::PowerOff, Action::PowerOn]
            .into_iter()
            .for_each(|action| unit.apply(action)),
        _ => {}
    }
    bytes
}

#[test]
fn a_write_gets_through_noise_losses_doubles_overlong_lines_and_restarts() {
    let job = config([Condition::Flooding, Condition::Fire].map(Sensor::new));
    let (mut written, mut restarts) = (0, 0);
    for seed in 0..100 {
        let mut random = Pcg32::seed_from_u64(seed);
        let mut bench = Bench::new(|bytes, unit| misbehave(&mut random, bytes, unit));
        if let Ok(outcome) = bench.run(Command::Write(job.clone())) {
            assert!(matches!(outcome, Outcome::Written { crc } if crc == job.crc()));
            assert_eq!(bench.unit.config(), Some(&job), "seed {seed}");
            written += 1;
        }
        assert!(
            bench.unit.config().is_none_or(|stored| *stored == job),
            "seed {seed}"
        );
        restarts += bench.unit.status().unwrap().boot - 1;
    }
    assert!(
        written >= 98 && restarts >= 30,
        "{written} written, {restarts} restarts"
    );
}

#[test]
fn a_doubled_request_is_carried_out_once() {
    let mut bench = Bench::new(|bytes, _| bytes.repeat(2));
    bench.run(Command::Write(flooding())).unwrap();
    bench.run(Command::StartWalkTest).unwrap();
    let Ok(Outcome::Log(log)) = bench.run(Command::Log) else {
        panic!("no log")
    };
    let names: Vec<_> = log.iter().map(|entry| entry.report.event.name()).collect();
    assert_eq!(names, ["started", "configured", "armed", "walk-started"]);
}

#[test]
fn a_request_is_repeated_each_half_second_and_given_up_after_four() {
    let mut client = Client::new(7);
    client.start(Command::Status);
    for attempt in 1..=8 {
        assert_eq!(
            client.transmit((attempt - 1) * 500),
            Some(Request::Status.line(7))
        );
        assert_eq!(client.transmit(attempt * 500 - 1), None);
        assert!(client.take_outcome().is_none());
    }
    assert_eq!(client.transmit(4_000), None);
    assert_eq!(
        client.take_outcome().unwrap().unwrap_err(),
        LinkError::Silent
    );
}

#[test]
fn a_port_with_something_else_on_it_is_told_from_a_silent_one() {
    let mut bench = Bench::new(|_, _| b"$GPGLL,,,,,,V*06\r\n".to_vec());
    assert_eq!(bench.run(Command::Hello).unwrap_err(), LinkError::Garbled);
}

#[test]
fn a_write_that_does_not_read_back_is_never_reported_as_written() {
    let mut bench = Bench::new(rewriting(
        "setting input.1.latch=no",
        "setting input.1.latch=yes",
    ));
    assert!(matches!(
        bench.run(Command::Write(flooding())),
        Err(LinkError::NotReadBack { .. })
    ));
    assert_eq!(bench.run(Command::Read).unwrap_err(), LinkError::BadRead);
}

#[test]
fn a_write_waits_for_the_end_of_a_transmission() {
    let mut bench = Bench::new(|bytes, _| bytes);
    bench.run(Command::Write(flooding())).unwrap();
    bench.unit.apply(Action::Trip(ONE));
    bench.unit.run_until(10_100);
    bench.run(Command::Erase).unwrap();
    assert_eq!((bench.unit.config(), bench.unit.now_ms()), (None, 11_100));
    assert!(bench.reports.iter().any(|it| it.event
        == Event::Call(Cause::Alarm {
            input: ONE,
            number: 1
        })));
}

#[test]
fn an_unknown_key_in_a_write_is_refused_and_named() {
    let mut bench = Bench::new(rewriting("set rearm_s", "set colour"));
    let error = bench.run(Command::Write(flooding())).unwrap_err();
    assert!(
        matches!(error, LinkError::SettingRefused { key, reason: Reason::UnknownKey } if key == "rearm_s")
    );
    assert_eq!(bench.unit.config(), None);
}

#[test]
fn both_ends_refuse_an_unlawful_configuration() {
    let unlawful = Config {
        rearm_s: 60,
        ..flooding()
    };
    let mut unit = Simulator::blank(Setup::default());
    let error = unit.command(Command::Write(unlawful.clone())).unwrap_err();
    assert_eq!(error, LinkError::Invalid(Problem::RearmOutOfRange));

    unit.write_serial(Request::Begin.line(1).as_bytes());
    for setting in unlawful.settings() {
        unit.write_serial(Request::Set(&setting.text()).line(2).as_bytes());
    }
    unit.read_serial();
    unit.write_serial(
        Request::Commit {
            crc: unlawful.crc(),
        }
        .line(3)
        .as_bytes(),
    );
    assert_eq!(
        unit.read_serial(),
        Reply::Refused(Reason::Invalid.into()).line(3).as_bytes()
    );
    assert_eq!(unit.config(), None);
}

#[test]
fn what_a_newer_unit_adds_is_passed_over() {
    let mut bench = Bench::new(rewriting("configured", "painted"));
    bench.run(Command::Write(flooding())).unwrap();
    let Ok(Outcome::Log(log)) = bench.run(Command::Log) else {
        panic!("no log")
    };
    assert_eq!(
        log.iter().map(|entry| entry.number).collect::<Vec<_>>(),
        [1, 3]
    );
    assert!(
        bench
            .reports
            .iter()
            .all(|it| it.event.name() != "configured")
    );

    let mut bench = Bench::new(rewriting("faults=", "volts=12.6 faults=low-battery"));
    let Ok(Outcome::Status(status)) = bench.run(Command::Status) else {
        panic!("no status")
    };
    assert!(status.faults.contains(Fault::Other));

    let mut bench = Bench::new(rewriting("protocol=1", "protocol=2"));
    assert_eq!(
        bench.run(Command::Hello).unwrap_err(),
        LinkError::OtherProtocol(2)
    );
}

#[test]
fn the_longest_status_fits_a_line_and_reads_back() {
    let input = InputStatus {
        reading: Reading::FixJumping,
        alarm: Alarm::Latched,
        set_percent: 100,
        calls_sent: 5,
        next_call_ms: Some(901_800),
        seen: true,
        outlook: Some(Outlook {
            calls_left: 0,
            hold_ms: Some(86_572_800),
        }),
    };
    let status = Reply::Status(Status {
        boot: u32::MAX,
        uptime_ms: u64::MAX,
        config_crc: Some(1),
        armed: true,
        moored: false,
        channel: Channel::Unknown,
        keyed: true,
        walk_test_ms: Some(900_000),
        trial_wait_ms: 300_600,
        blockers: Blocker::ALL.iter().copied().collect(),
        faults: Fault::ALL.iter().copied().collect(),
        inputs: [Some(input); 8],
    });
    let line = status.line(u16::MAX);
    assert!(line.text().len() <= MAX_LINE_BYTES);
    let Ok(Message::Reply { text, .. }) = Message::parse(open(line.text().as_bytes()).unwrap())
    else {
        panic!("no reply");
    };
    assert_eq!(Reply::parse(text), Ok(status));
}

/// One of each event.
pub fn every_event() -> Vec<Event> {
    let (input, fault) = (Input::ALL[7], Fault::ChannelUnknown);
    let alarm = Cause::Alarm { input, number: 5 };
    vec![
        Event::Started,
        Event::Configured { crc: 0xABC },
        Event::Erased,
        Event::Armed,
        Event::Disarmed,
        Event::WalkTestStarted,
        Event::WalkTestEnded,
        Event::Input {
            input,
            reading: Reading::Cut,
        },
        Event::Channel(Channel::Busy),
        Event::AlarmSet(input),
        Event::AlarmCleared(input),
        Event::Rearmed(input),
        Event::HeldBack(alarm),
        Event::HeldBack(Cause::Trial),
        Event::Call(alarm),
        Event::Call(Cause::Trial),
        Event::Silenced(input),
        Event::TrialGivenUp,
        Event::Fault { fault, input: None },
        Event::FaultCleared {
            fault,
            input: Some(input),
        },
    ]
}

#[test]
fn every_event_reads_back_live_and_from_the_log() {
    for event in every_event() {
        let report = Report {
            boot: u32::MAX,
            uptime_ms: u64::MAX,
            event,
        };
        let line = report.line();
        assert_eq!(
            Message::parse(open(line.text().as_bytes()).unwrap()),
            Ok(Message::Event(report))
        );
        let entry = Reply::Entry(LogEntry {
            number: u32::MAX,
            unix_s: Some(1_798_000_000),
            report,
        });
        assert_eq!(Reply::parse(&entry.to_string()), Ok(entry));
    }
}

prop_compose! {
    fn any_sensor()(
        name in "[ *=<>!a-zé🌊]{0,40}|🌊{40}",
        condition in select(Condition::ALL),
        contact in select(Contact::ALL),
        supervision in select(Supervision::ALL),
        set_delay_ms in 0..=3_600_000u32,
        clear_delay_ms in 0..=3_600_000u32,
        latch: bool,
    ) -> Sensor {
        let name = name.parse().unwrap();
        Sensor { name, condition, contact, supervision, set_delay_ms, clear_delay_ms, latch, gps_radius_m: None }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(70), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_configuration_is_read_back_after_a_restart(sensors in prop::collection::vec(any_sensor(), 1..=8)) {
        let job = Config { vessel: sensors[0].name.clone(), ..config(sensors) };
        let mut unit = Simulator::armed(&job).unwrap();
        unit.apply(Action::PowerOff);
        unit.apply(Action::PowerOn);
        let Ok(Outcome::Config { config, crc }) = unit.command(Command::Read) else { panic!("no configuration") };
        prop_assert_eq!((config.as_ref(), crc), (Some(&job), job.crc()));
    }

    #[test]
    fn malformed_messages_upset_neither_end(
        bodies in prop::collection::vec(
            "[<>!é](1|65536|-1|) (set|get|log|trial|tune|clock|tone-start|telemetry|begin|status|entry|refused|call|é) \
             ((input\\.[0-9]\\.name|index|after|time|hz|trim_ppm|ohms|to|in1|id|mmsi|)=?[0-9é,-]{0,12} ?){0,3}",
            40,
        )
    ) {
        let mut unit = Simulator::armed(&flooding()).unwrap();
        let mut client = Client::new(1);
        for line in bodies.iter().map(Line::seal) {
            unit.write_serial(line.as_bytes());
            client.start(Command::Log);
            client.transmit(0);
            line.as_bytes().iter().for_each(|&byte| _ = client.receive(byte));
        }
        prop_assert_eq!(unit.config(), Some(&flooding()));
        prop_assert!(unit.command(Command::Hello).is_ok());
    }
}
