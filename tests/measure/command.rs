//! `ch70 measure` as a script sees it.

use serde_json::{Value, json};

use super::generate::*;
use super::truth::tool;
use crate::common::run;

#[test]
fn json_has_the_promised_keys_and_the_status_follows_the_verdict() {
    let home = tempfile::tempdir().unwrap();
    call(8_000, VHF, 20).save(&home.path().join("call.wav"));

    let ran = run(home.path(), &["measure", "call.wav", "--json"]);
    let [signal] = &ran.json_lines()[..] else {
        panic!("{ran:?}")
    };
    assert_eq!(
        (ran.code, &signal["signal"], &signal["verdict"]),
        (Some(1), &json!("dsc"), &json!("inconclusive"))
    );
    assert_eq!(
        signal["checks"][3],
        json!({"name": "dot_bits", "value": 20.0, "uncertainty": 0.0, "limit": {"min": 20.0, "max": null}, "verdict": "pass", "clause": "M.493 §3.4"})
    );
    assert_eq!(
        signal["checks"][2]["limit"],
        json!({"min": 1199.964, "max": 1200.036})
    );
    assert!(
        run(home.path(), &["measure", "call.wav"])
            .stdout
            .contains("no failures; baud not determined")
    );

    let calibrated = |ppm| {
        run(
            home.path(),
            &[
                "measure",
                "call.wav",
                "--clock-ppm",
                ppm,
                "--clock-uncertainty-ppm",
                "2",
            ],
        )
        .code
    };
    assert_eq!(
        [calibrated("-10"), calibrated("-50"), calibrated("NaN")],
        [Some(0), Some(1), Some(2)]
    );
}

#[test]
fn silence_is_a_result_and_a_missing_file_is_bad_input() {
    let home = tempfile::tempdir().unwrap();
    Audio::new(8_000)
        .silence(0.5)
        .save(&home.path().join("quiet.wav"));
    let ran = run(home.path(), &["measure", "quiet.wav", "--json"]);
    assert_eq!((ran.code, ran.stdout.as_str()), (Some(0), ""));
    assert_eq!(run(home.path(), &["measure", "missing.wav"]).code, Some(2));
}

#[test]
fn a_signal_on_either_channel_or_on_both_is_reported_once() {
    let home = tempfile::tempdir().unwrap();
    call(8_000, VHF, 20).save(&home.path().join("call.wav"));
    for channels in ["0 1", "1 1i", "1v0.1 1"] {
        tool(
            home.path(),
            &format!("sox -R call.wav stereo.wav remix {channels}"),
        );
        let signals = run(home.path(), &["measure", "stereo.wav", "--json"]).json_lines();
        assert_eq!(signals.len(), 1, "{channels}");
        assert!(signals[0]["readings"][0]["value"].as_f64().unwrap() > -13.0);
    }
}

#[test]
fn a_cards_calibration_is_kept_with_its_date_and_used_by_name() {
    let home = tempfile::tempdir().unwrap();
    Audio::new(8_000)
        .tones(&[Tone::new(1000.0 / 1.000_08, 3.0)])
        .save(&home.path().join("reference.wav"));
    call(
        8_000,
        Fsk {
            baud: 1200.0 / 1.000_08,
            ..VHF
        },
        20,
    )
    .save(&home.path().join("call.wav"));
    let measure = || run(home.path(), &["measure", "call.wav", "--card", "USB Audio"]);
    assert_eq!(measure().code, Some(2));

    let found = run(
        home.path(),
        &[
            "measure",
            "reference.wav",
            "--reference-hz",
            "1000",
            "--card",
            "USB Audio",
            "--json",
        ],
    );
    assert_eq!(found.json_lines()[0]["clock_ppm"], 80.0);
    let ran = measure();
    assert!(
        ran.code == Some(0) && ran.stderr.contains("calibration of USB Audio from 20"),
        "{ran:?}"
    );
}

#[test]
fn too_few_dots_fail_only_where_no_squelch_can_have_cut_them() {
    let home = tempfile::tempdir().unwrap();
    call(8_000, VHF, 10).save(&home.path().join("call.wav"));
    let dots = |flags: &[&str]| {
        let ran = run(
            home.path(),
            &[&["measure", "call.wav", "--json"], flags].concat(),
        );
        let signal = ran.json_lines().remove(0);
        assert!(
            ran.code == Some(1) && signal["notes"].to_string().contains("squelch"),
            "{ran:?}"
        );
        signal["checks"][3]["verdict"].clone()
    };
    assert_eq!(
        [dots(&[]), dots(&["--no-squelch"])],
        ["inconclusive", "fail"]
    );
}

/// Encodes with these arguments, and gives each signal that is then measured, with its verdict.
fn measured(encoding: &[&str]) -> Vec<String> {
    let home = tempfile::tempdir().unwrap();
    run(
        home.path(),
        &[&["encode"], encoding, &["-o", "a.wav"]].concat(),
    );
    let measuring = ["measure", "a.wav", "--json", "--clock-uncertainty-ppm", "0"];
    let lines = run(home.path(), &measuring).json_lines();
    let named = |line: &Value| {
        [&line["signal"], &line["verdict"]]
            .map(|it| it.as_str().unwrap())
            .join(" ")
    };
    lines.iter().map(named).collect()
}

#[test]
fn a_clean_mf_hf_call_holds_no_slip_and_no_steady_tone() {
    let symbols = "120,120,36,61,23,45,0,108,33,87,65,43,0,118,126,126,126,126,126,126,126,117";
    for rate in ["17400", "158400"] {
        let encoding = ["symbols", symbols, "--band", "hf", "--rate", rate];
        assert_eq!(measured(&encoding), ["dsc pass"], "{rate}");
    }
}

#[test]
fn a_run_of_one_navtex_character_is_no_steady_tone() {
    let text = "00000000000000000 11111111111111111 ........";
    for [rate, center] in [["8000", "1700"], ["12000", "1690"]] {
        let encoding = [
            "navtex",
            "--id",
            "XA00",
            "--text",
            text,
            "--rate",
            rate,
            "--center-hz",
            center,
        ];
        assert_eq!(measured(&encoding), ["nbdp pass"], "{rate}");
    }
}
