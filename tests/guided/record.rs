//! Typed readings, the saved test, the history and the printed page.

use std::fs;

use ch70::internal::check::Limit;
use ch70::internal::io::settings::{ClockCalibration, Settings};
use ch70::internal::report::test_sheet;
use ch70::internal::service::Stop;
use ch70::internal::service::equipment_tests::LiveBench;
use ch70::internal::service::sound::PlayError;
use ch70::internal::survey::guided::{Answer, Test, TestVerdict};
use ch70::internal::survey::{History, equipment};
use proptest::prelude::*;

use super::support::*;

const SAMPLE: &str = include_str!("../samples/test-1.json");

fn with_readings(readings: &[(&str, f64)]) -> Test {
    let mut test = test_of(&["rf-readings"]);
    let readings = readings.iter().map(|&(name, value)| (name.into(), value));
    let answers = [Answer::Readings(readings.collect())];
    let stop = Stop::default();
    let mut bench = LiveBench::new(test.equipment(), Err(PlayError::Busy), &stop);
    run_step(&mut test, "rf-readings", &mut bench, &answers);
    test
}

fn with_power(watts: f64) -> Test {
    with_readings(&[
        ("forward_power_w", watts),
        ("frequency_error_hz", -300.0),
        ("peak_deviation_khz", 4.5),
    ])
}

fn sheet(test: &Test, before: Option<&Test>) -> String {
    test_sheet(test, before, &Settings::default().company).unwrap()
}

#[test]
fn a_reading_is_a_number_in_its_unit_however_it_is_typed() {
    let read = |name: &str, text: &str| {
        let mut quantities = equipment("vhf").unwrap().readings.iter();
        quantities
            .find(|it| it.is_named(name))
            .unwrap()
            .parse(text)
            .ok()
    };
    for (name, text, value) in [
        ("Forward power (W)", " 24,5 W", 24.5),
        ("POWER", "500mW", 0.5),
        ("frequency-error", "\u{2212}1.2 kHz", -1200.0),
        ("deviation", "4500 Hz", 4.5),
        ("deviation", "0,500", 0.5),
        ("SWR", "1.3:1", 1.3),
    ] {
        assert_eq!(read(name, text), Some(value), "{text}");
    }
    for text in ["banana", "", "4.5 W", "NaN", "inf", "4,500", "4 5", "1 MHz"] {
        assert_eq!(read("deviation", text), None, "{text}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(70), ..ProptestConfig::default() })]

    #[test]
    fn no_text_upsets_a_reading(text in "[-+0-9.,: kmMHzWé∞]{0,12}") {
        for quantity in equipment("vhf").unwrap().readings {
            prop_assert!(quantity.parse(&text).ok().is_none_or(f64::is_finite));
        }
    }
}

#[test]
fn readings_count_in_the_verdict_under_limits_that_can_be_edited_afterwards() {
    assert_eq!(with_power(25.0).outcome().verdict, TestVerdict::Pass);
    assert_eq!(with_power(25.04).outcome().verdict, TestVerdict::Fail);
    let partial = with_readings(&[("forward_power_w", 24.0)]);
    assert_eq!(partial.outcome().verdict, TestVerdict::Incomplete);

    let mut handheld = with_power(3.0);
    assert_has(
        &line(&handheld, "rf-readings"),
        &["fail: forward power 3 W (limit 6 to 25 W)"],
    );
    assert_has(
        &sheet(&handheld, None),
        &["Fail: fails on RF readings", "after repair"],
    );
    let (min, max) = (Some(2.0), Some(6.0));
    handheld
        .limits
        .insert("forward_power_w".into(), Limit { min, max });
    let shown = [
        "Pass: a partial test",
        "2 to 6 W",
        "own limit",
        "Not part of this test",
    ];
    assert_has(&sheet(&handheld, None), &shown);
}

#[test]
fn a_bad_reading_among_too_few_is_hidden_neither_by_an_earlier_pass_nor_by_a_skip() {
    let weak = with_readings(&[("forward_power_w", 3.0)]);
    let mut retried = with_power(24.0);
    retried.attempts.extend(weak.attempts.clone());
    let mut skipped = weak;
    let step = skipped.equipment().step("rf-readings").unwrap();
    step.skip(&mut skipped, jiff::Timestamp::now(), "skipped");
    for test in [retried, skipped] {
        assert_eq!(test.outcome().verdict, TestVerdict::Fail);
    }
}

#[test]
fn a_kept_limit_that_anything_would_pass_is_refused() {
    let home = tempfile::tempdir().unwrap();
    for limit in ["max = nan", "min = 5\nmax = 1", ""] {
        let text = format!("[test_limits.vhf.vswr]\n{limit}");
        fs::write(home.path().join("settings.toml"), text).unwrap();
        assert_has(
            &Settings::load(home.path()).unwrap_err().to_string(),
            &["vswr"],
        );
    }
}

#[test]
fn the_first_format_opens_and_a_broken_or_newer_file_is_named_and_left_alone() {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join("tests");
    fs::create_dir(&folder).unwrap();
    let files = [
        (
            "good.json",
            format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n")),
        ),
        ("cut.json", SAMPLE[..300].into()),
        (
            "newer.json",
            SAMPLE.replace("\"format\": 1", "\"format\": 2"),
        ),
        (
            "kind.json",
            SAMPLE.replace("\"kind\": \"vhf\"", "\"kind\": \"radar\""),
        ),
        ("step.json", SAMPLE.replace("\"tones\"", "\"hum\"")),
        (
            "number.json",
            SAMPLE.replace("\"number\": \"", "\"number\": \"../"),
        ),
    ];
    for (name, text) in &files {
        fs::write(folder.join(name), text).unwrap();
    }
    let history = History::load(home.path(), &Default::default());
    let [(test, TestVerdict::Pass)] = &history.tests[..] else {
        panic!("{:?}", history.problems);
    };
    assert_eq!(test.details.ship, "Sea Otter");
    assert_eq!(
        test.outcome().figure("forward_power_w").unwrap().value_text,
        "24 W"
    );
    for (name, text) in &files[1..] {
        assert!(
            history.problems.iter().any(|it| it.contains(name)),
            "{name}"
        );
        assert_eq!(&fs::read_to_string(folder.join(name)).unwrap(), text);
    }
    test.save(home.path()).unwrap();
    assert_eq!(
        &Test::load(&Test::path(home.path(), &test.number)).unwrap(),
        test
    );
}

#[test]
fn the_history_is_searched_and_sets_the_same_radios_last_figures_beside_these() {
    let dated = |watts, year, change: fn(&mut Test)| {
        let mut test = with_power(watts);
        (test.date, test.number) = (jiff::civil::date(year, 3, 14), format!("{year}-{watts}"));
        (test.details.ship, test.details.serial_number) = ("Tern <b>".into(), "A1".into());
        change(&mut test);
        test
    };
    let (now, mut history) = (dated(19.0, 2026, |_| {}), History::default());
    for test in [
        dated(21.0, 2023, |_| {}),
        dated(22.0, 2024, |_| {}),
        dated(23.0, 2025, |it| it.details.serial_number = "B2".into()),
        dated(24.0, 2025, |it| it.virtual_faults = Some(Vec::new())),
        dated(25.0, 2027, |_| {}),
        now.clone(),
    ] {
        history.put(test);
    }
    let html = sheet(&now, history.before(&now));
    assert_has(
        &html,
        &["On 2024-03-14", "<td>22 W</td>", "19 W", "Tern &lt;b&gt;"],
    );
    assert!(!html.contains("<b>") && !html.contains("class=\"watermark"));

    let count = |query| {
        history
            .tests
            .iter()
            .filter(|(it, _)| it.matches(query))
            .count()
    };
    let queries = [
        "",
        " TERN 2025",
        "211-000-010",
        "211 000 010",
        "2024-03",
        "gull",
    ];
    assert_eq!(queries.map(count), [6, 2, 6, 6, 1, 0]);
}

#[test]
fn a_later_calibration_reaches_a_saved_test_and_stays_with_it() {
    let home = tempfile::tempdir().unwrap();
    let mut test: Test = serde_json::from_str(SAMPLE).unwrap();
    test.clocks.clear();
    test.save(home.path()).unwrap();
    let verdict = |kept| History::load(home.path(), &kept).tests[0].1;
    assert_eq!(verdict([].into()), TestVerdict::Pass);
    let far_off = ClockCalibration {
        ppm: 80.0,
        uncertainty_ppm: 1.0,
        date: test.date,
    };
    assert_eq!(
        verdict([("USB Audio".into(), far_off)].into()),
        TestVerdict::Fail
    );
    assert_eq!(verdict([].into()), TestVerdict::Fail);
}
