//! `beacon`, `decode` and `measure`, as a script runs them.

use std::path::Path;

use serde_json::Value;

use super::sender::{Capture, LIVE, SELF_TEST, Sender, Sweeper};
use super::support::{SHORT, SHORT_ID, long, only};
use crate::common::{Ran, iq, run};

fn ch70(home: &Path, line: &str) -> Ran {
    run(home, &line.split(' ').collect::<Vec<_>>())
}

fn check<'a>(line: &'a Value, name: &str) -> &'a Value {
    let mut checks = line["checks"].as_array().unwrap().iter();
    checks.find(|it| it["name"] == name).expect(name)
}

#[test]
fn a_pasted_id_is_explained_and_a_mistyped_message_is_bad_input() {
    let home = tempfile::tempdir().unwrap();
    let ran = ch70(home.path(), "beacon adcd0 08004 40401");
    assert!(
        ran.code == Some(0) && ran.stdout.contains("366, United States"),
        "{ran:?}"
    );
    let line = only(ch70(home.path(), &format!("beacon {SHORT} --json")).json_lines());
    assert!(line["signal"] == "beacon" && line["id"] == SHORT_ID);
    let ran = ch70(home.path(), "beacon 56E6804002202009755250");
    assert!(ran.code == Some(2) && ran.stdout.is_empty() && ran.stderr.contains("BCH-1"));
}

#[test]
fn decode_finds_a_beacon_on_any_channel_and_says_when_it_is_live() {
    let home = tempfile::tempdir().unwrap();
    let burst = Sender::new(LIVE, &long()).iq(Capture::at(225e3, 26.9e3, 45.0, 1));
    std::fs::write(
        home.path().join("x_406.05M_225k.cu8"),
        iq::bytes(&burst, "cu8"),
    )
    .unwrap();
    let decode = |flags: &str| ch70(home.path(), &format!("decode x_406.05M_225k.cu8{flags}"));
    let line = only(decode(" --signal beacon --json").json_lines());
    assert!(line["signal"] == "beacon" && line["status"] == "good" && line["hex"] == long());
    assert!(line["self_test"] == false && line["alert"] == true && line["mmsi"] == "338765430");
    assert!((line["frequency_hz"].as_f64().unwrap() - 406_076_900.0).abs() < 2.0);
    assert!(
        decode(" --signal all")
            .stdout
            .contains("really transmitting")
    );
    assert_eq!(decode("").stdout, "");
}

#[test]
fn measure_judges_the_frequency_by_the_stated_channel_or_the_nearest_and_only_if_calibrated() {
    let home = tempfile::tempdir().unwrap();
    let burst = Sender::new(SELF_TEST, SHORT).iq(Capture::at(192e3, -21.8e3, 70.0, 1));
    std::fs::write(home.path().join("b"), iq::bytes(&burst, "cs16")).unwrap();
    let measure = |flags: &str| {
        let line = format!("measure b --iq cs16 --rate 192k --centre-hz 406.05M --json{flags}");
        let ran = ch70(home.path(), &line);
        let line = ran
            .json_lines()
            .into_iter()
            .find(|it| it["signal"] == "beacon")
            .unwrap();
        let check = check(&line, "frequency_error_hz");
        (
            ran.code.unwrap(),
            check["value"].as_f64().unwrap().round(),
            check["verdict"].clone(),
        )
    };
    let exact = " --rf-ppm 0 --rf-uncertainty-ppm 0.1";
    assert_eq!(measure(exact), (1, 200.0, "inconclusive".into()));
    assert_eq!(
        measure(&format!("{exact} --tune-hz 406.025M")),
        (1, 3200.0, "fail".into())
    );
    assert_eq!(
        measure(" --rf-ppm 1 --rf-uncertainty-ppm 0.1 --tune-hz 406.028M"),
        (0, 606.0, "pass".into())
    );
    assert_eq!(
        measure(" --tune-hz 406.028M"),
        (1, 200.0, "inconclusive".into())
    );
}

#[test]
fn measure_finds_the_homer_by_itself() {
    let home = tempfile::tempdir().unwrap();
    let homer = Sweeper::USUAL.iq(Capture::at(96e3, -19e3, 65.0, 1));
    std::fs::write(
        home.path().join("h_121.52M_96k.cu8"),
        iq::bytes(&homer, "cu8"),
    )
    .unwrap();
    let lines = ch70(home.path(), "measure h_121.52M_96k.cu8 --rf-ppm 0 --json").json_lines();
    let line = lines.iter().find(|it| it["signal"] == "homer").unwrap();
    for name in ["sweep_rate_hz", "sweep_range_hz", "frequency_error_hz"] {
        assert_eq!(check(line, name)["verdict"], "pass");
    }
}
