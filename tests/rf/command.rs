//! `ch70 measure` and `ch70 decode` on IQ files.

use serde_json::Value;

use super::air::{Air, CHANNEL_70_HZ};
use super::sender::Sender;
use super::support::{CHANNEL_16_HZ, carrier, fm, test_call, vhf};
use crate::common::{Ran, run};

struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn run(&self, command: &str, air: &Air, flags: &str) -> Ran {
        let coverage = air.tuning.coverage;
        let (mhz, khz) = (coverage.center_hz.unwrap() / 1e6, coverage.rate_hz / 1e3);
        let name = format!("air_{mhz}M_{khz}k.cu8");
        std::fs::write(self.0.path().join(&name), air.cu8()).unwrap();
        let arguments = [command, &name].into_iter().chain(flags.split_whitespace());
        run(self.0.path(), &arguments.collect::<Vec<_>>())
    }
}

#[track_caller]
fn rf_check(ran: &Ran, name: &str) -> Value {
    let lines = ran.json_lines();
    let rf = lines.iter().find(|line| line["signal"] == "rf").unwrap();
    let mut checks = rf["checks"].as_array().unwrap().iter();
    checks.find(|check| check["name"] == name).unwrap().clone()
}

fn call(rate_hz: f64, error_hz: f64) -> Air {
    let (length_s, wave) = Sender::with_index(2.0).send(&test_call());
    let air = Air::new(rate_hz, CHANNEL_70_HZ, 25_000.0, 0.7);
    air.with(0.06..0.12 + length_s, error_hz, 0.0, |t| wave(t - 0.05))
        .noise(50.0, 1)
}

#[test]
fn a_call_passes_for_a_ship_and_fails_for_a_coast_station_and_the_report_draws_its_mask() {
    let (desk, air) = (Desk::new(), call(192_000.0, 1000.0));
    let exact = "--json --rf-ppm 0 --rf-uncertainty-ppm 0.5 --emission 16K0G2B";
    let ship = desk.run("measure", &air, &format!("{exact} --report air.html"));
    assert_eq!(ship.code, Some(0), "{ship:?}");
    for (name, clause) in [
        ("frequency_error_hz", "80.209(a)"),
        ("peak_deviation_hz", "80.213(a)(2)"),
        ("modulation_index", "M.493 §1.3.2"),
        ("occupied_bandwidth_hz", "80.205(a)"),
        ("mask_margin_db", "80.211(f)"),
    ] {
        assert_eq!(rf_check(&ship, name)["clause"], clause);
    }
    let report = std::fs::read_to_string(desk.0.path().join("air.html")).unwrap();
    assert!(report.contains("16K0G2B on 156.525 MHz, under the mask"));

    let coast = desk.run("measure", &air, &format!("{exact} --station coast"));
    assert_eq!(coast.code, Some(1));
    assert_eq!(rf_check(&coast, "frequency_error_hz")["verdict"], "fail");
}

#[test]
fn a_known_carrier_calibrates_one_dongle_and_no_other() {
    let desk = Desk::new();
    let tuned =
        |hz: f64| Air::new(48_000.0, CHANNEL_70_HZ, 5000.0, 0.2).with(0.0..0.2, hz, 0.0, carrier);
    // A crystal that is 30 ppm fast.
    let reference = tuned(-4695.6).noise(40.0, 2);
    let found = desk.run(
        "measure",
        &reference,
        "--json --rf-reference-ppm 0.1 --dongle blue",
    );
    assert_eq!(found.json_lines()[0]["rf_ppm"], 30.0, "{found:?}");

    let radio = tuned(-4195.6).noise(40.0, 3);
    let check = |flags| rf_check(&desk.run("measure", &radio, flags), "frequency_error_hz");
    let known = check("--json --dongle blue");
    assert_eq!(known["verdict"], "pass");
    assert!((known["value"].as_f64().unwrap() - 500.0).abs() < 2.0);
    assert_eq!(check("--json")["verdict"], "inconclusive");

    let noise = Air::new(48_000.0, CHANNEL_70_HZ, 5000.0, 0.2).noise(30.0, 4);
    for (flags, why) in [
        ("--dongle red", "\"blue\" has one"),
        ("--rf-reference-ppm 1", "no steady carrier"),
        ("--rf-ppm 5000", "not credible"),
        ("--rf-ppm 0 --rf-uncertainty-ppm -1", "not possible"),
        ("--emission N0N", "16K0G3E"),
        ("--station boat", "survival-craft"),
    ] {
        let refused = desk.run("measure", &noise, flags);
        assert!(
            refused.code == Some(2) && refused.stderr.contains(why),
            "{refused:?}"
        );
    }
}

#[test]
fn decode_reads_a_call_under_the_noise() {
    let (length_s, wave) = Sender::with_index(2.0).send(&test_call());
    let air = Air::new(96_000.0, CHANNEL_70_HZ, 25_000.0, 0.9);
    let air = air
        .with(0.2..0.2 + length_s, -2800.0, -20.0, wave)
        .noise(16.0, 5);
    let [line] = Desk::new()
        .run("decode", &air, "--json")
        .json_lines()
        .try_into()
        .unwrap();
    assert_eq!(
        (&line["status"], &line["from"]),
        (&"good".into(), &"338765430".into())
    );
}

#[test]
fn a_low_test_tone_passes_and_is_not_taken_for_dots() {
    let air = vhf(CHANNEL_16_HZ, 1.2).with(0.05..1.15, 0.0, 0.0, fm(300.0, 4500.0));
    let flags = "--json --tune-hz 156.8M --rf-ppm 0";
    let ran = Desk::new().run("measure", &air.noise(50.0, 7), flags);
    assert_eq!((ran.code, ran.json_lines().len()), (Some(0), 1), "{ran:?}");
}
