//! Job files as people type them, through `ch70 check`.

use ch70::internal::install::{Detail, Job, JobSensor};
use ch70::internal::unit::logic::{Condition, Contact, Input, Keyword, Supervision};
use proptest::prelude::*;

use super::{JOB, config, job};
use crate::common::{self, Ran};

fn check(bytes: impl AsRef<[u8]>) -> Ran {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("job.toml"), bytes).unwrap();
    common::run(home.path(), &["check", "job.toml"])
}

fn edited(from: &str, to: &str) -> String {
    assert!(JOB.contains(from), "{from}");
    JOB.replacen(from, to, 1)
}

#[test]
fn the_sample_means_what_it_says_and_gaps_get_the_starting_delays() {
    let config = config();
    assert_eq!(
        (&*config.vessel, config.mmsi.number()),
        ("Sea Otter", 338_765_430)
    );
    let sensors: Vec<_> = config
        .inputs()
        .map(|(input, it)| {
            (
                input.number(),
                it.contact,
                it.set_delay_ms,
                it.clear_delay_ms,
                it.latch,
            )
        })
        .collect();
    let (open, closed) = (Contact::NormallyOpen, Contact::NormallyClosed);
    let expected = [
        (1, open, 10_000, 30_000, false),
        (2, closed, 2_500, 30_000, true),
        (5, open, 60_000, 60_000, false),
    ];
    assert_eq!(sensors, expected);
    assert_eq!(config.sensor(Input::ALL[4]).unwrap().gps_radius_m, Some(40));
}

#[test]
fn a_job_typed_by_hand_reads_like_a_clean_one() {
    for (from, to) in [
        ("\"338765430\"", "338765430"),
        ("\"338765430\"", "338 765 430  # from the license"),
        ("\"338765430\"", "338-765-430"),
        ("\"338765430\"", "“338 765 430”"),
        ("\"338765430\"", "338_765_430"),
        ("vessel = \"Sea Otter\"", "  VESSEL=Sea Otter  "),
        ("call_to =", "Call To:"),
        ("call_to", "call-to"),
        ("[[sensor]]", "[[Sensor]]"),
        ("[[sensor]]", "[sensor]"),
        ("[[sensor]]", "[[SENSORS]]"),
        ("input = 1", "input = \"1\""),
        ("input = 1", "input = 01"),
        ("\"flooding\"", "Flooding"),
        ("\"fire\"", "'Fire or explosion'"),
        ("\"normally-closed\"", "NC"),
        ("\"normally-closed\"", "\"Normally Closed\""),
        ("\"one-resistor\"", "1"),
        ("= 2.5", "= 2,5"),
        ("= 30", "= 0.5 min"),
        ("= 10", "= 10s"),
        ("= 40", "= 40 m"),
        ("Bilge float", "Bilge\u{a0}float"),
        ("flooding", "Ｆlooding."),
        ("format = 1", "```toml\nformat = 1"),
        ("true", "TRUE"),
        ("true", "yes"),
        ("format = 1", "format\u{a0}=\u{a0}1.0"),
    ] {
        let read = Job::parse(&edited(from, to)).map(|job| job.config());
        assert_eq!(read, Ok(Ok(config())), "{to}");
    }
}

#[test]
fn an_unquoted_mmsi_keeps_its_leading_zeros() {
    for typed in ["003661234", "00 366 1234", "00-366-1234"] {
        let job = Job::parse(&edited("\"366123450\"", typed)).unwrap();
        assert_eq!(job.config().unwrap().call_to.to_string(), "003661234");
    }
}

#[test]
fn notepads_encodings_give_the_same_result() {
    let clean = check(JOB);
    assert_eq!((clean.code, clean.stderr.as_str()), (Some(0), ""));
    assert!(
        clean
            .stdout
            .contains(&format!("CRC {:08X}", config().crc()))
    );
    let windows = format!("\u{feff}{}", JOB.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(check(&windows).stdout, clean.stdout);
    assert_eq!(check(utf16).stdout, clean.stdout);
}

#[test]
fn each_refusal_has_its_line_and_its_cause() {
    let long_name = format!("\"{}\"", "n".repeat(41));
    for (from, to, code, line, cause) in [
        (
            "set_delay_s = 10",
            "set_dealy_s = 10",
            2,
            13,
            "did you mean `set_delay_s`?",
        ),
        ("vessel", "vesel", 2, 2, "did you mean `vessel`?"),
        ("[[sensor]]", "[[senor]]", 2, 7, "did you mean `sensor`?"),
        ("input = 2", "input = 1", 2, 17, "line 8 already uses it"),
        ("input = 2", "input = 9", 2, 17, "1 to 8"),
        ("\"fire\"", "\"intrusion\"", 1, 19, "80.179(e)(2)"),
        ("\"fire\"", "Low Battery", 1, 19, "80.179(e)(2)"),
        ("\"366123450\"", "036612345", 1, 4, "80.179(e)(4)"),
        (
            "\"366123450\"",
            "003669999",
            1,
            4,
            "group of coast stations",
        ),
        ("\"338765430\"", "003661234", 1, 3, "coast station"),
        ("\"338765430\"", "33876543", 2, 3, "nine digits"),
        ("format = 1", "format = 99\nnovelty = 3", 2, 1, "newer"),
        ("\"Cabin smoke\"", &long_name, 2, 18, "at most 40"),
        ("\"Cabin smoke\"", "\"a\\n>1 arm\"", 2, 18, "one line"),
        ("= 2.5", "= -1", 2, 21, "from 0 up"),
        ("= 2.5", "= nan", 2, 21, "a time in seconds"),
        ("= 2.5", "= 1e99", 2, 21, "0 to 3600 s"),
        ("= 2.5", "= 1,000", 2, 21, "thousands"),
        (
            "latch = true",
            "latch = true\nLatch = false",
            2,
            23,
            "already given on line 22",
        ),
        (
            "latch = true",
            "rearm_s = 900",
            2,
            22,
            "above the first [[sensor]]",
        ),
        ("berth", "rearm_s = 60\nberth", 1, 5, "15 min"),
        ("condition = \"fire\"", "", 2, 16, "`condition` is missing"),
        ("\"Sea Otter\"", "\"Sea Otter", 2, 2, "can't read"),
    ] {
        let ran = check(edited(from, to));
        let has_both = ran.stderr.contains(&format!("line {line}:")) && ran.stderr.contains(cause);
        assert!(
            has_both && ran.code == Some(code) && ran.stdout.is_empty(),
            "{to}: {ran:?}"
        );
    }
}

#[test]
fn a_file_that_is_no_job_is_bad_input() {
    for (bytes, cause) in [
        (Vec::new(), "empty"),
        (b"RIFF\0\0\0\0WAVE".to_vec(), "not a text file"),
        (JOB.repeat(200).into_bytes(), "64 KiB"),
        (format!("a = {}", "[".repeat(30_000)).into_bytes(), "line 1"),
        (
            include_bytes!("../samples/scenario.toml").to_vec(),
            "unknown key `length_s`",
        ),
    ] {
        let ran = check(bytes);
        assert!(
            ran.code == Some(2) && ran.stderr.contains(cause),
            "{cause}: {ran:?}"
        );
    }
}

#[test]
fn the_shared_example_passes_as_it_stands() {
    if let Some(path) = common::shared("examples/job.toml") {
        assert_eq!(check(std::fs::read(path).unwrap()).code, Some(0));
    }
}

fn any_sensor() -> impl Strategy<Value = JobSensor> {
    let choices = (
        prop::sample::select(Condition::ALL),
        prop::sample::select(Contact::ALL),
        prop::sample::select(Supervision::ALL),
    );
    (
        any::<String>(),
        choices,
        any::<(u32, u16, bool, Option<u32>)>(),
    )
        .prop_map(
            |(name, (condition, contact, supervision), (set_ms, clear_s, latch, gps_radius_m))| {
                JobSensor {
                    name: name.trim().to_owned(),
                    condition,
                    contact,
                    supervision,
                    set_delay_s: f64::from(set_ms) / 1000.0,
                    clear_delay_s: clear_s.into(),
                    latch,
                    gps_radius_m,
                }
            },
        )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 128,
        rng_seed: prop::test_runner::RngSeed::Fixed(70),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_job_reads_back_as_it_was_written(
        text in "[\"'\\\\#=\\[\\]\n\t\u{1}a-cø“ ]{0,20}",
        sensors in prop::array::uniform8(prop::option::of(any_sensor())),
    ) {
        let mut job = job();
        job.sensors = sensors;
        job.vessel = text.trim().to_owned();
        *job.detail_mut(Detail::Notes) = text.trim().to_owned();
        prop_assert_eq!(Job::parse(&job.to_string()), Ok(job));
    }

    #[test]
    fn a_damaged_job_never_panics_or_names_a_line_that_it_lacks(
        at in 0..JOB.len(),
        cut in 0..12usize,
        junk in "[\"'“”#=:,.\\[\\]{}\n 0-9a-z\u{a0}-]{0,6}",
    ) {
        let text = format!("{}{junk}{}", &JOB[..at], &JOB[JOB.len().min(at + cut)..]);
        if let Err(refusal) = Job::parse(&text).map(|job| job.problems()) {
            prop_assert!(refusal.line <= Some(text.lines().count() + 1));
        }
    }
}
