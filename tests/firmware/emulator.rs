//! `firmware/emulate` as a test drives it. Waits are for conditions, and times are the emulator's.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use ch70::internal::service::unit::{PortWire, Session};
use ch70::internal::unit::logic::{Status, Telemetry};
use ch70::internal::unit::protocol::{self, Outcome};
use tempfile::TempDir;

use crate::common;
use crate::common::wait::{PATIENCE, poll};

/// A line of the emulator's record.
#[derive(Clone, Debug)]
pub struct Change {
    pub at_s: f64,
    pub value: f32,
}

pub struct Emulator {
    process: Child,
    home: TempDir,
    port: String,
    marks: u32,
}

impl Emulator {
    pub fn boot() -> Self {
        Self::boot_with(&[])
    }

    pub fn boot_with(arguments: &[&str]) -> Self {
        let home = TempDir::new().unwrap();
        let mut process =
            Command::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("firmware/emulate"))
                .args(arguments)
                .arg("--record")
                .arg(home.path().join("record"))
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()
                .unwrap();
        let first_line = BufReader::new(process.stdout.take().unwrap())
            .lines()
            .next();
        let port = first_line.expect("the emulator didn't start").unwrap();
        Self {
            process,
            home,
            port,
            marks: 0,
        }
    }

    /// Carries out the actions, and returns the emulator's time just after them.
    pub fn act(&mut self, actions: &[&str]) -> f64 {
        self.marks += 1;
        let mark = format!("mark{}", self.marks);
        let input = self.process.stdin.as_mut().unwrap();
        writeln!(
            input,
            "{}\nmonitor radio Mark \"{mark}\"",
            actions.join("\n")
        )
        .unwrap();
        wait_for(&mark, || Some(self.changes(&mark).first()?.at_s))
    }

    pub fn changes(&self, wanted: &str) -> Vec<Change> {
        let record = std::fs::read_to_string(self.home.path().join("record")).unwrap();
        let change = |line: &str| {
            let mut words = line.strip_suffix('\n')?.split(' ');
            let at_s = words.next()?.parse::<f64>().ok()? / 1e6;
            words.next().filter(|&name| name == wanted)?;
            Some(Change {
                at_s,
                value: words.next()?.parse().ok()?,
            })
        };
        record.split_inclusive('\n').filter_map(change).collect()
    }

    /// When PTT went on and off again, each time.
    pub fn keyings(&self) -> Vec<(f64, f64)> {
        let mut changes = self.changes("ptt");
        changes.dedup_by_key(|change| change.value > 0.0);
        let pairs = changes.windows(2).filter(|pair| pair[0].value > 0.0);
        pairs.map(|pair| (pair[0].at_s, pair[1].at_s)).collect()
    }

    pub fn read_memory(&mut self, address: u32, bytes: usize) -> Vec<u8> {
        let path = self.home.path().join("dump");
        self.act(&[&format!(
            "monitor radio SaveBytes {address} {bytes} {path:?}"
        )]);
        std::fs::read(path).unwrap()
    }

    pub fn read_register(&mut self, address: u32) -> u32 {
        let path = self.home.path().join("dump");
        self.act(&[&format!("monitor radio SaveWord {address} {path:?}")]);
        u32::from_le_bytes(std::fs::read(path).unwrap().try_into().unwrap())
    }

    /// One command, with none of what a connection sends first.
    pub fn run(&self, command: protocol::Command) -> Outcome {
        let mut session = Session::new(PortWire::open(&self.port).unwrap());
        wait_for("a reply", || session.run(command.clone()).ok())
    }

    pub fn telemetry(&self) -> Telemetry {
        match self.run(protocol::Command::Telemetry) {
            Outcome::Telemetry(telemetry) => telemetry,
            other => panic!("no telemetry: {other:?}"),
        }
    }

    /// Runs `ch70 unit ARGUMENTS --port …`, which must succeed, and returns what it printed.
    pub fn ch70_unit(&self, arguments: &[&str]) -> String {
        let ran = common::run(
            self.home.path(),
            &[&["unit"], arguments, &["--port", &self.port]].concat(),
        );
        assert_eq!(ran.code, Some(0), "{ran:?}");
        ran.stdout
    }

    pub fn write_job(&self, text: &str) {
        std::fs::write(self.home.path().join("job.toml"), text).unwrap();
        self.ch70_unit(&["write", "job.toml"]);
    }

    /// Carries out the actions, resets the chip, and waits for it to answer.
    pub fn restart(&mut self, actions: &[&str]) {
        let boot = self.wait_for_status("any status", |_| true).boot;
        self.act(&[actions, &["restart"]].concat());
        self.wait_for_status("the next start", |status| status.boot == boot + 1);
    }

    pub fn wait_for_status(&self, what: &str, holds: impl Fn(&Status) -> bool) -> Status {
        let mut session = Session::new(PortWire::open(&self.port).unwrap());
        wait_for(what, || session.status().ok().filter(&holds))
    }
}

impl Drop for Emulator {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

#[track_caller]
pub fn wait_for<T>(what: &str, attempt: impl FnMut() -> Option<T>) -> T {
    // The emulator runs many times slower than the chip.
    poll(2 * PATIENCE, attempt).expect(what)
}
