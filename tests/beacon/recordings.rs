//! Real bursts, against the labels that lie beside them.

use ch70::internal::check::Verdict;
use ch70::internal::io::audio::Recording;

use super::support::measured_in_audio;
use crate::common::{run, shared};

#[test]
fn all_six_real_bursts_are_read_and_timed() {
    let Some(folder) = shared("recordings/beacon") else {
        return;
    };
    let labels = std::fs::read_to_string(folder.join("README.md")).unwrap();
    let rows: Vec<&str> = labels.lines().filter(|it| it.contains("`FFFE")).collect();
    assert_eq!(rows.len(), 6);
    let (home, mut name) = (tempfile::tempdir().unwrap(), "");
    for row in rows {
        let cells: Vec<&str> = row
            .split('|')
            .map(|it| it.trim().trim_matches('`'))
            .collect();
        let is_second = cells[1] == "the same";
        name = if is_second {
            name
        } else {
            cells[1].split('`').next().unwrap()
        };
        let path = folder.join(name);
        let ran = run(
            home.path(),
            &[
                "decode",
                path.to_str().unwrap(),
                "--signal",
                "all",
                "--json",
            ],
        );
        let lines = ran.json_lines();
        assert_eq!(
            lines.len(),
            1 + usize::from(name.starts_with("two")),
            "{ran:?}"
        );
        let line = &lines[usize::from(is_second)];
        assert_eq!(
            (&line["status"], &line["hex"]),
            (&"good".into(), &cells[4][6..].into())
        );
        assert_eq!(line["self_test"], cells[4].starts_with("FFFED0"));
        assert!(is_second || line["id"] == cells[5]);
        for (key, label, within) in [
            ("first_bit_s", cells[2], 0.002),
            ("bit_rate", cells[3], 0.5),
        ] {
            let error = line[key].as_f64().unwrap() - label.parse::<f64>().unwrap();
            assert!(error.abs() < within, "{key} of {name}");
        }
        let recording = Recording::load(&path).unwrap();
        let measured = measured_in_audio(recording.rate, &recording.channels[0]);
        assert_ne!(measured[usize::from(is_second)].verdict(), Verdict::Fail);
    }
}
