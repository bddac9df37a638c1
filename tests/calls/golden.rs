//! What scripts rely on, pinned as transcripts in tests/golden.
//!
//! A line that begins `$ ch70` is run, and `> FILE` at its end also saves what it prints. Under it
//! stand its standard output and its exit status. Run with `CH70_BLESS=1` to write them anew.

use std::fs;
use std::path::Path;

use crate::common::run;

const PROMPT: &str = "$ ch70";

/// Runs a transcript's commands in a folder that starts with a copy of each sample file.
fn replay(transcript: &str) -> String {
    let home = tempfile::tempdir().unwrap();
    let samples = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples"));
    for sample in samples
        .unwrap()
        .flatten()
        .filter(|entry| entry.path().is_file())
    {
        fs::copy(sample.path(), home.path().join(sample.file_name())).unwrap();
    }
    let replay_line = |line: &str| {
        let words: Vec<&str> = line.strip_prefix(PROMPT)?.split_whitespace().collect();
        let (arguments, saved) = match &words[..] {
            [arguments @ .., ">", file] => (arguments, Some(file)),
            arguments => (arguments, None),
        };
        let ran = run(home.path(), arguments);
        if let Some(file) = saved {
            fs::write(home.path().join(file), &ran.stdout).unwrap();
        }
        let printed = ran.stdout.replace('\r', "<CR>");
        Some(format!(
            "{line}\n{printed}[status {}]\n\n",
            ran.code.unwrap()
        ))
    };
    transcript.lines().filter_map(replay_line).collect()
}

/// Processors round sums differently, so a figure may differ in its last place, or its fourth.
fn is_alike(line: &str, pinned: &str) -> bool {
    let words = |line| str::split_inclusive(line, [' ', ',', ':', '[', ']', '}']);
    let figure = |word: &str| {
        let number = word.trim_end_matches([' ', ',', ']', '}']);
        let places = number.split_once('.')?.1.len().min(4);
        Some((number.parse::<f64>().ok()?, 10f64.powi(-(places as i32))))
    };
    let is_near = |(word, pinned): (&str, &str)| {
        let figures = figure(word).zip(figure(pinned));
        word == pinned || figures.is_some_and(|(a, b)| (a.0 - b.0).abs() < 1.5 * a.1.min(b.1))
    };
    words(line).count() == words(pinned).count() && words(line).zip(words(pinned)).all(is_near)
}

fn check(name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/golden/{name}.txt"));
    let pinned = fs::read_to_string(&path).unwrap();
    let replayed = replay(&pinned);
    if std::env::var_os("CH70_BLESS").is_some() {
        return fs::write(path, replayed).unwrap();
    }
    for (number, (line, pinned)) in (1..).zip(replayed.lines().zip(pinned.lines())) {
        assert!(
            is_alike(line, pinned),
            "{name}.txt:{number}\n-{pinned}\n+{line}"
        );
    }
    assert_eq!(replayed.lines().count(), pinned.lines().count());
}

#[test]
fn only_the_last_place_of_a_figure_may_differ() {
    assert!(is_alike("{\"snr_db\":20.1}", "{\"snr_db\":20.2}"));
    for other in ["{\"snr_db\":20.4}", "{\"snr\":20.2}", "{\"snr_db\":20}"] {
        assert!(!is_alike(other, "{\"snr_db\":20.2}"));
    }
}

#[test]
fn help_is_as_pinned() {
    check("help");
}

#[test]
fn calls_print_as_pinned() {
    check("calls");
}

#[test]
fn measurements_print_as_pinned() {
    check("measure");
}

#[test]
fn jobs_and_the_gate_answer_as_pinned() {
    check("verdicts");
}
