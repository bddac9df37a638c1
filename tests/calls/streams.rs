//! The files that commands are given: `-`, outputs that are inputs, and saves that are interrupted.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Output, Stdio};

use super::audio_files::sample;
use super::commands::{ENCODE_ALARM, run, succeed};
use crate::common::{self, Ran};

const JOB: &str = include_str!("../samples/job.toml");
const SCENARIO: &str = include_str!("../samples/scenario.toml");
const CALL: &str = include_str!("../samples/call-1.json");

fn pipe(home: &Path, command: &str, input: &[u8]) -> Output {
    let mut child = common::ch70(home)
        .args(command.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A command that refuses its input need not read it.
    let _ = child.stdin.take().unwrap().write_all(input);
    child.wait_with_output().unwrap()
}

#[test]
fn a_dash_reads_standard_input_as_the_file_would_be_read() {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path();
    succeed(home, ENCODE_ALARM);
    let wav = fs::read(home.join("out.wav")).unwrap();
    let log = succeed(home, "decode out.wav --json").stdout;
    fs::write(home.join("job.toml"), JOB).unwrap();
    fs::write(home.join("scenario.toml"), SCENARIO).unwrap();
    let data_first = [&wav[..12], &wav[36..], &wav[12..36]].concat();
    let read = |name| fs::read(sample(name)).unwrap();
    for (command, input) in [
        ("decode FILE --band vhf", &read("alarm.m4a")[..]),
        ("decode FILE --band vhf", &read("hybrid-mono.webm")),
        ("decode FILE --band vhf", &data_first),
        ("decode FILE --band vhf", &wav.repeat(2)),
        ("measure FILE", &wav),
        ("audit FILE", &wav),
        ("audit FILE", &read("three-no-header.mp3")),
        ("audit FILE", log.as_bytes()),
        ("play FILE --dry-run --into speaker", &wav),
        ("check FILE", JOB.as_bytes()),
        ("simulate FILE scenario.toml", JOB.as_bytes()),
        ("simulate job.toml FILE", SCENARIO.as_bytes()),
    ] {
        fs::write(home.join("input"), input).unwrap();
        let named = run(home, &command.replace("FILE", "input"));
        let piped = Ran::from(pipe(home, &command.replace("FILE", "-"), input));
        assert!(!named.stdout.is_empty(), "{command}: {named:?}");
        assert_eq!(
            (piped.code, piped.stdout),
            (named.code, named.stdout),
            "{command}: {}",
            piped.stderr
        );
    }
    for (command, input, cause) in [
        ("simulate - -", JOB, "both the job and the scenario"),
        ("check -", "format = ", "standard input"),
        ("audit -", "\0\u{1}\u{2}", "standard input is neither audio"),
    ] {
        let ran = Ran::from(pipe(home, command, input.as_bytes()));
        assert_eq!(ran.code, Some(2), "{command}");
        assert!(ran.stderr.contains(cause), "{command}: {}", ran.stderr);
    }
}

#[test]
fn a_dash_writes_the_file_and_nothing_else_to_standard_output() {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path();
    fs::write(home.join("call.json"), CALL).unwrap();
    succeed(home, "encode call call.json --rate 8k -o alarm.wav");
    for command in [
        "encode call - --rate 8k -o",
        "encode procedure distress --voice --vessel Otter --rate 8k -o",
        "measure alarm.wav --report",
    ] {
        pipe(home, &format!("{command} saved"), CALL.as_bytes());
        let piped = pipe(home, &format!("{command} -"), CALL.as_bytes());
        assert!(
            piped.stdout == fs::read(home.join("saved")).unwrap(),
            "{command}"
        );
        assert!(Ran::from(piped).stderr.contains("Wrote standard output"));
    }
    assert!(!home.join("-").exists());
}

#[test]
fn no_command_writes_over_its_own_input() {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path();
    let flac = fs::read(sample("alarm.flac")).unwrap();
    fs::write(home.join("in"), "").unwrap();
    fs::create_dir(home.join("sub")).unwrap();
    fs::hard_link(home.join("in"), home.join("hard")).unwrap();
    let mut names = vec!["in", "./sub/../in", "hard"];
    #[cfg(unix)]
    names.extend(std::os::unix::fs::symlink("in", home.join("soft")).map(|()| "soft"));
    for (command, flag, input) in [
        ("encode call", "-o", CALL.as_bytes()),
        ("measure", "--report", &flac),
    ] {
        fs::write(home.join("in"), input).unwrap();
        let mut redirected = common::ch70(home);
        redirected.args(command.split(' ')).args(["-", flag, "in"]);
        redirected.stdin(fs::File::open(home.join("in")).unwrap());
        let named = names
            .iter()
            .map(|name| run(home, &format!("{command} in {flag} {name}")));
        for ran in named.chain([redirected.output().unwrap().into()]) {
            assert_eq!(ran.code, Some(2), "{command}: {ran:?}");
            assert!(ran.stderr.contains("would replace"), "{command}: {ran:?}");
        }
        assert!(fs::read(home.join("in")).unwrap() == input);
    }
}

#[test]
fn a_log_whose_last_line_is_half_written_is_read_with_a_message() {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path();
    succeed(home, ENCODE_ALARM);
    let line = succeed(home, "decode out.wav --json").stdout;
    let audit = |log: String| {
        fs::write(home.join("log"), log).unwrap();
        run(home, "audit log --json")
    };
    let whole = audit(line.clone());
    assert!(!whole.stderr.contains("cut off"));
    for length in [1, 5, 60, line.len() - 2] {
        let ran = audit(line.clone() + &line[..length]);
        assert_eq!((ran.code, &ran.stdout), (whole.code, &whole.stdout));
        assert!(
            ran.stderr
                .contains("log is cut off in its last line, line 2"),
            "{ran:?}"
        );
    }
    for bad in [format!("{}\n{line}", &line[..60]), format!("{line}{{oops")] {
        assert_eq!(audit(bad).code, Some(2));
    }
}

#[test]
fn an_empty_home_variable_counts_as_unset() {
    let (folder, user) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    if !cfg!(unix) {
        // Elsewhere the user's own settings can't be kept out of it.
        return;
    }
    let mut command = common::ch70(folder.path());
    command
        .env("CH70_HOME", "")
        .env("HOME", user.path())
        .env_remove("XDG_CONFIG_HOME");
    command
        .arg("measure")
        .arg(sample("alarm.flac"))
        .args(["--card", "usb", "--clock-ppm", "3"]);
    let ran = Ran::from(command.output().unwrap());
    assert!(ran.stderr.contains("Kept as"), "{ran:?}");
    let counts = [&folder, &user].map(|it| fs::read_dir(it.path()).unwrap().count());
    assert_eq!(counts, [0, 1]);
}

/// The signal is sent as soon as the command is seen to hold a file open in the folder.
#[cfg(target_os = "linux")]
#[test]
fn a_signal_during_a_save_leaves_the_old_file_or_the_new_and_no_other() {
    use nix::sys::signal::{Signal, kill};
    use nix::unistd::Pid;

    for signal in [Signal::SIGINT, Signal::SIGTERM] {
        let folder = tempfile::tempdir().unwrap();
        let home = folder.path().canonicalize().unwrap();
        fs::write(home.join("out.wav"), "old").unwrap();
        let log_folder = tempfile::tempdir().unwrap();
        let mut child = common::ch70(&home)
            .env("CH70_HOME", log_folder.path())
            .stderr(Stdio::null())
            .args("encode calibration y --seconds 4 --rate 384k -o out.wav".split(' '))
            .spawn()
            .unwrap();
        let files = format!("/proc/{}/fd", child.id());
        while child.try_wait().unwrap().is_none() {
            let mut open = fs::read_dir(&files).into_iter().flatten().flatten();
            if open.any(|file| fs::read_link(file.path()).is_ok_and(|it| it.starts_with(&home))) {
                kill(Pid::from_raw(child.id().cast_signed()), signal).unwrap();
                break;
            }
            // A save is over sooner than the common wait looks again.
            std::thread::sleep(std::time::Duration::from_micros(200));
        }
        child.wait().unwrap();
        assert_eq!(fs::read_dir(&home).unwrap().count(), 1);
        let length = fs::metadata(home.join("out.wav")).unwrap().len();
        assert!([3, 44 + 2 * 4 * 384_000].contains(&length), "{length}");
    }
}
