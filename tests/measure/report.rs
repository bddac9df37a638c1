//! The printable test report.

use std::fs;

use ch70::internal::check::Verdict;
use ch70::internal::io::audio::write_wav;
use ch70::internal::io::settings::Settings;
use ch70::internal::report::TestReport;
use ch70::internal::signals::dsc::audit::{self, Call};

use super::generate::*;
use crate::common::{generator, run};

/// From 338765430, at 41°30′N 70°45′W.
const ALERT: [u8; 17] = [
    112, 112, 33, 87, 65, 43, 0, 107, 14, 13, 0, 70, 45, 12, 0, 100, 127,
];

fn alert() -> Audio {
    Audio::new(8_000)
        .silence(0.1)
        .keyed(VHF, &call_bits(20, &ALERT))
        .silence(0.1)
}

#[test]
fn the_command_writes_one_file_with_every_field_as_text() {
    let home = tempfile::tempdir().unwrap();
    alert()
        .tones(&two_tone(6))
        .save(&home.path().join("radio.wav"));
    let fields = [
        ("--ship", "<b>Sea & Otter", "&lt;b&gt;Sea &amp; Otter"),
        ("--call-sign", "WXY1234", "WXY1234"),
        ("--radio", "Model 70", "Model 70"),
        ("--serial-number", "SN-0042", "SN-0042"),
        ("--inspector", "Bench 2", "Bench 2"),
        (
            "--expected-mmsi",
            "338 765 430",
            "338765430 <span class=\"tag\">typed",
        ),
        (
            "--expected-position",
            "41 30.4 N 70 45.2 W",
            "41°30&#x27;N 070°45&#x27;W",
        ),
        (
            "--reading",
            "Forward power=24 W",
            "24 W <span class=\"tag\">typed",
        ),
    ];
    let mut arguments = vec!["measure", "radio.wav", "--report", "report.html"];
    arguments.extend(
        fields
            .iter()
            .flat_map(|&(option, typed, _)| [option, typed]),
    );
    assert_eq!(run(home.path(), &arguments).code, Some(1));

    let html = fs::read_to_string(home.path().join("report.html")).unwrap();
    for shown in fields
        .map(|field| field.2)
        .into_iter()
        .chain(["Fail: fails on length", "80.221(c)(7)"])
    {
        assert!(html.contains(shown), "{shown}");
    }
    assert_eq!(html.matches("<svg").count(), 4);
    assert!(
        ["<script", "<link", "src=", "url(", "<b>"]
            .iter()
            .all(|outside| !html.contains(outside))
    );
}

#[test]
fn the_recording_is_never_written_over() {
    let home = tempfile::tempdir().unwrap();
    alert().save(&home.path().join("radio.wav"));
    assert_eq!(
        run(
            home.path(),
            &["measure", "radio.wav", "--report", "./radio.wav"]
        )
        .code,
        Some(2)
    );
    assert!(
        fs::read(home.path().join("radio.wav"))
            .unwrap()
            .starts_with(b"RIFF")
    );
}

#[test]
fn what_was_decoded_is_held_against_what_was_expected() {
    let measurements = alert().measure();
    let verdicts = |mmsi: &str, position: &str| {
        let (expected_mmsi, expected_position) = (mmsi.into(), position.into());
        let report = TestReport {
            expected_mmsi,
            expected_position,
            measurements: measurements.clone(),
            ..TestReport::default()
        };
        report.comparisons().map(|comparison| comparison.verdict)
    };
    assert_eq!(verdicts("338765430", "41.51 -70.76"), [Verdict::Pass; 2]);
    assert_eq!(verdicts("366123450", "41 30N 70 45E"), [Verdict::Fail; 2]);
    assert_eq!(verdicts("33876", "the dock"), [Verdict::Inconclusive; 2]);
    assert_eq!(verdicts("", " "), [Verdict::Skipped; 2]);
}

#[test]
fn an_audit_has_its_section() {
    let calls: Vec<Call> = call(8_000, VHF, 20)
        .measure()
        .iter()
        .filter_map(Call::measured)
        .collect();
    let report = TestReport {
        audit: Some(audit::judge(&calls, audit::Options::default())),
        ..TestReport::default()
    };
    let html = report.html().unwrap();
    for shown in ["Pass: every check passes", "From 338765430", "1 W at most"] {
        assert!(html.contains(shown), "{shown}");
    }
    assert!(
        TestReport::default()
            .html()
            .unwrap()
            .contains("Inconclusive: nothing to check")
    );
}

/// The banner of the report that `measure` writes with an exact clock, and its exit status.
fn banner(home: &std::path::Path, options: &[&str]) -> (String, Option<i32>) {
    let line = "measure radio.wav --clock-uncertainty-ppm 0 --report r.html";
    let ran = run(
        home,
        &[&line.split(' ').collect::<Vec<_>>(), options].concat(),
    );
    let html = fs::read_to_string(home.join("r.html")).unwrap();
    assert!(html.contains("Measured in: <strong>radio.wav"));
    let banner = html.split("<p class=\"banner ").nth(1).unwrap();
    (banner.split('<').next().unwrap().into(), ran.code)
}

fn save(home: &std::path::Path, calls: &[Vec<f32>]) {
    let spaced = calls
        .iter()
        .flat_map(|call| [generator::silence(0.3), generator::gain(call, -4.0)]);
    let samples: Vec<f32> = spaced.chain([generator::silence(0.3)]).flatten().collect();
    write_wav(&home.join("radio.wav"), generator::rate(), &samples).unwrap();
}

#[test]
fn a_bad_reading_or_a_generated_signal_is_no_pass() {
    let home = tempfile::tempdir().unwrap();
    save(home.path(), &[generator::vhf(&ALERT)]);
    for (reading, shown, code) in [
        ("Forward power=24 W", "Pass", 0),
        ("Antenna=whip", "Pass", 0),
        ("Forward power (W)=3", "Fail", 1),
        ("VSWR=9.9", "Fail", 1),
        ("Deviation=banana", "Inconclusive", 1),
    ] {
        let (banner, status) = banner(home.path(), &["--reading", reading]);
        assert!(
            banner.contains(shown) && status == Some(code),
            "{reading}: {banner}"
        );
    }
    for faults in ["", "--ebn0-db 35", "--tilt-db 2", "--pre-emphasis"] {
        let encode = format!("encode alarm --to 211000010 --from 211000020 -o radio.wav {faults}");
        run(home.path(), &encode.split_whitespace().collect::<Vec<_>>());
        let (shown, _) = banner(home.path(), &[]);
        assert!(shown.contains("Generated signals"), "{faults}: {shown}");
    }
    let marked = hound::WavReader::open(home.path().join("radio.wav")).unwrap();
    assert!(marked.into_samples::<i16>().all(|it| it.is_ok()));
}

#[test]
fn json_says_pass_only_if_the_typed_readings_pass_too() {
    let home = tempfile::tempdir().unwrap();
    save(home.path(), &[generator::vhf(&ALERT)]);
    for (watts, verdict, code) in [(24, "pass", 0), (3, "fail", 1)] {
        let line = format!(
            "measure radio.wav --clock-uncertainty-ppm 0 --json --report r.html --reading power={watts}"
        );
        let ran = run(home.path(), &line.split(' ').collect::<Vec<_>>());
        assert_eq!(ran.json_lines()[0]["verdict"], verdict);
        assert_eq!(ran.code, Some(code));
    }
}

#[test]
fn nines_fail_an_expected_position_and_the_benchs_own_calls_do_not_count() {
    let home = tempfile::tempdir().unwrap();
    let nines = [&ALERT[..8], &[99; 5], &ALERT[13..]].concat();
    save(home.path(), &[generator::vhf(&nines)]);
    let (shown, _) = banner(home.path(), &["--expected-position", "41.5 -70.75"]);
    assert!(
        shown.contains("Fail") && shown.contains("position"),
        "{shown}"
    );

    let mut off_tune = generator::Generator::new(generator::HZ, ch70::Band::Vhf);
    off_tune.offset_hz = 30.0;
    save(
        home.path(),
        &[off_tune.call(&generator::routine()), generator::vhf(&ALERT)],
    );
    assert!(banner(home.path(), &[]).0.contains("Fail"));
    Settings::update(home.path(), |it| it.bench_mmsi = "211000020".into()).unwrap();
    assert!(banner(home.path(), &[]).0.contains("Pass"));
}
