//! No route to a radio bypasses the gate.
//!
//! Within the bench, types see to that. Rust can't stop other modules from going round the bench to
//! the devices, so this test does.

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::files_under;

/// Each way to make a sound or raise a line, and the only places that may name it.
const DOORS: [(&str, &[&str]); 9] = [
    ("cpal::", &["io/sound"]),
    ("alsa::", &["io/sound"]),
    (
        "SystemCards",
        &["io/sound/mod.rs", "service/sound/hardware.rs"],
    ),
    (
        ".open_output(",
        &["service/sound/hardware.rs", "service/sound/tx_path.rs"],
    ),
    ("serialport::", &["io/serial"]),
    ("set_rts", &["io/serial", "io/ptt.rs"]),
    ("set_dtr", &["io/serial", "io/ptt.rs"]),
    ("SystemLines", &["io/ptt.rs", "service/sound/hardware.rs"]),
    (".open_line(", &["service/sound/keyer.rs"]),
];

#[test]
fn only_the_bench_reaches_a_sound_card_or_a_ptt_line() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let sources = files_under(&root, "rs").into_iter();
    let sources: Vec<(String, PathBuf)> = sources
        .map(|path| (fs::read_to_string(&path).unwrap(), path))
        .collect();
    for (door, keepers) in DOORS {
        let users: Vec<&PathBuf> = sources
            .iter()
            .filter(|(text, _)| text.contains(door))
            .map(|(_, path)| path)
            .collect();
        assert!(
            !users.is_empty(),
            "{door} has been renamed, so this test no longer guards it"
        );
        for path in users {
            assert!(
                keepers
                    .iter()
                    .any(|keeper| path.starts_with(root.join(keeper))),
                "{} uses {door}",
                path.display()
            );
        }
    }
}
