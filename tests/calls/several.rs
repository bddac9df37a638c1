//! Several files at once, the choice of signal, and a test call without a file of fields.

use std::fs;
use std::path::Path;

use serde_json::json;
use tempfile::{TempDir, tempdir};

use crate::common::{Ran, run};

fn ch70(home: &Path, line: &str) -> Ran {
    run(home, &line.split(' ').collect::<Vec<_>>())
}

/// A test call in `a.wav`, and its acknowledgement in `=b,c.wav`.
fn two_files() -> TempDir {
    let home = tempdir().unwrap();
    for line in [
        "encode test --to 211000010 --from 211000020 --rate 8000 -o a.wav",
        "encode test --to 211000020 --from 211000010 --acknowledge --rate 8000 -o =b,c.wav",
    ] {
        assert_eq!(ch70(home.path(), line).code, Some(0));
    }
    home
}

#[test]
fn each_call_of_several_files_names_its_file_and_a_missing_one_costs_the_others_nothing() {
    let home = two_files();
    let ran = ch70(
        home.path(),
        "decode a.wav none.wav =b,c.wav --json --signal all",
    );
    assert_eq!(ran.code, Some(2));
    assert!(ran.stderr.contains("none.wav") && ran.stderr.contains("1 of 3 files"));
    let [call, answer] = &ran.json_lines()[..] else {
        panic!("{}", ran.stdout)
    };
    // M.493 Table A1-4.7.
    let symbols = |to, from, end| {
        json!([
            120, 120, 21, 10, 0, to, 0, 108, 21, 10, 0, from, 0, 118, 126, 126, 126, 126, 126, 126,
            126, end
        ])
    };
    assert_eq!(
        (&call["source"], &call["symbols"]),
        (&json!("a.wav"), &symbols(1, 2, 117))
    );
    assert_eq!(
        (&answer["source"], &answer["symbols"]),
        (&json!("=b,c.wav"), &symbols(2, 1, 122))
    );
    assert!(call.get("received_at").is_none());

    let table = ch70(home.path(), "decode a.wav =b,c.wav --csv").stdout;
    let rows = csv::Reader::from_reader(table.as_bytes()).into_records();
    let sources: Vec<String> = rows
        .map(|row| row.unwrap().iter().next_back().unwrap().into())
        .collect();
    assert_eq!(sources, ["a.wav", "'=b,c.wav"]);
}

#[test]
fn an_unknown_signal_or_a_test_call_to_a_group_is_bad_usage() {
    let home = tempdir().unwrap();
    let ran = ch70(home.path(), "decode a.wav --signal morse");
    assert!(
        ran.code == Some(2) && ran.stderr.contains("dsc"),
        "{}",
        ran.stderr
    );
    let ran = ch70(
        home.path(),
        "encode test --to 021100001 --from 211000020 -o a.wav",
    );
    assert!(ran.code == Some(2) && ran.stderr.contains("is a group"));
}

#[test]
fn one_bad_file_of_several_fails_the_measuring_and_a_missing_one_gives_no_report() {
    let home = two_files();
    ch70(
        home.path(),
        "encode test --to 211000010 --from 211000020 --rate 8000 --y-offset-hz 30 -o off.wav",
    );
    let measure = |rest: &str| {
        ch70(
            home.path(),
            &format!("measure --json --clock-uncertainty-ppm 0 {rest}"),
        )
    };
    assert_eq!(measure("a.wav =b,c.wav").code, Some(0));
    let ran = measure("off.wav a.wav");
    let verdicts: Vec<_> = ran
        .json_lines()
        .iter()
        .map(|it| json!([it["source"], it["verdict"]]))
        .collect();
    assert_eq!(
        verdicts,
        [json!(["off.wav", "fail"]), json!(["a.wav", "pass"])]
    );
    assert_eq!(ran.code, Some(1));
    let ran = measure("a.wav none.wav --report r.html");
    assert_eq!((ran.code, ran.json_lines().len()), (Some(2), 1));
    assert!(!home.path().join("r.html").exists());
    assert_eq!(measure("a.wav off.wav --report off.wav").code, Some(2));
}

#[test]
fn a_wrong_identity_a_cut_off_call_and_an_alert_with_no_position_are_no_pass() {
    let home = two_files();
    let measure = |rest: &str| {
        let ran = ch70(
            home.path(),
            &format!("measure --json --clock-uncertainty-ppm 0 {rest}"),
        );
        let line = ran.json_lines().remove(0);
        (
            ran.code,
            format!("{}: {} {}", line["verdict"], line["summary"], ran.stderr),
        )
    };
    let (code, said) = measure("a.wav --report r.html --expected-mmsi 211000020");
    assert!(code == Some(0) && said.starts_with("\"pass"), "{said}");
    let (code, said) = measure("a.wav --report r.html --expected-mmsi 211000030");
    assert!(
        code == Some(1) && said.starts_with("\"fail\": \"fails on MMSI"),
        "{said}"
    );

    let whole = fs::read(home.path().join("a.wav")).unwrap();
    fs::write(home.path().join("cut.wav"), &whole[..whole.len() * 2 / 3]).unwrap();
    let (code, said) = measure("cut.wav");
    assert!(
        code == Some(1) && said.contains("damaged call") && !said.contains("no failures"),
        "{said}"
    );

    for (position, verdict) in [
        ("99,99,99,99,99", "\"fail\": \"fails on position"),
        ("14,73,61,22,20", "\"pass"),
    ] {
        ch70(
            home.path(),
            &format!(
                "encode symbols 112,112,21,10,0,2,0,107,{position},88,88,100,127 --rate 8000 -o d.wav"
            ),
        );
        let (_, said) = measure("d.wav");
        assert!(said.starts_with(verdict), "{said}");
    }
}
