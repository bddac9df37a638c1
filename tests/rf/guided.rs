//! The guided radio test with an SDR, against an rtl_tcp server on loopback.

use serde_json::Value;

use crate::common::calls::ALARM;
use crate::common::rtl_tcp::{Act, RATE, RtlTcp};
use crate::common::{Ran, run};

fn test_with(acts: Vec<Act>, flags: &str) -> (Ran, Value) {
    let (home, server) = (tempfile::tempdir().unwrap(), RtlTcp::start(vec![acts]));
    let line = format!(
        "test vhf --json --sdr {} --rate {RATE} {flags}",
        server.source()
    );
    let ran = run(home.path(), &line.split_whitespace().collect::<Vec<_>>());
    let step = ran.json_lines().first().cloned().unwrap_or_default();
    (ran, step)
}

fn source_of<'a>(step: &'a Value, name: &str) -> Option<&'a str> {
    let mut figures = step["figures"].as_array()?.iter();
    figures.find(|figure| figure["name"] == name)?["source"].as_str()
}

#[test]
fn the_sdr_stands_in_for_typed_readings_once_it_is_calibrated_and_the_warning_comes_first() {
    let flags = "--steps rf-readings --reading power=24";
    let call = || vec![Act::Call(ALARM.into())];
    let (ran, step) = test_with(call(), &format!("{flags} --rf-ppm 0"));
    assert_eq!(step["verdict"], "pass", "{ran:?}");
    for name in [
        "frequency_error_hz",
        "peak_deviation_khz",
        "modulation_index",
    ] {
        assert_eq!(source_of(&step, name), Some("sdr"), "{step}");
    }
    assert_eq!(source_of(&step, "forward_power_w"), Some("typed"));
    let [warned, keyed] = ["70 dB", "Key the radio"].map(|text| ran.stderr.find(text).unwrap());
    assert!(warned < keyed);

    let (ran, step) = test_with(call(), flags);
    assert_eq!(step["verdict"], "inconclusive", "{ran:?}");
    assert!(ran.stdout.contains("no reading of frequency error"));
}

#[test]
fn nothing_passes_on_silence_or_without_an_sdr_that_hears_the_radio() {
    let (ran, step) = test_with(vec![], "--steps rf-readings --rf-ppm 0 --wait-s 0.5");
    assert_eq!(step["verdict"], "inconclusive", "{ran:?}");
    let (ran, _) = test_with(vec![], "--steps recorded-message");
    assert!(ran.stdout.contains("doesn't hold 156.8 MHz"), "{ran:?}");

    let home = tempfile::tempdir().unwrap();
    for (line, said) in [
        ("test vhf --steps time-out", "needs an SDR"),
        (
            "test vhf --steps rf-readings --sdr virtual",
            "not the radio under test",
        ),
    ] {
        let ran = run(home.path(), &line.split(' ').collect::<Vec<_>>());
        assert!(ran.code == Some(1) && ran.stdout.contains(said), "{ran:?}");
    }
}
