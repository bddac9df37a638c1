//! The user's program, well and badly behaved, and the example that is shipped.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::path::Path;
use std::thread;

use tempfile::TempDir;

use super::support::*;
use crate::common::generator::vhf;
use crate::common::wait::wait_for;
use crate::common::{Ran, ch70, tool};

const EXAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/watch/ch70-push");
/// What a shell would take for commands.
const ODD_NAME: &str = "@Søren's $(touch ran); `touch ran`";

/// Sea Otter calls, and then a boat with an odd name.
fn two_alarms() -> TempDir {
    let home = harbor();
    save_job(home.path(), "heron", &job(ODD_NAME, HERON, "A-2"));
    let call = |at_s, from| (at_s, vhf(&alarm_symbols(from)));
    record(home.path(), &[call(0.2, OTTER), call(1.0, HERON)]);
    home
}

/// Whatever the program does, both alarms are printed and nothing else.
#[track_caller]
fn watch(home: &Path, program: &str, options: &[&str], url: &str) -> Ran {
    let mut command = ch70(home);
    command.args(["watch", "--jobs", "jobs", "--file", "calls.wav", "--json"]);
    command.args(["--on-alarm", program]).args(options);
    command.env("CH70_PUSH_URL", url).env("no_proxy", "*");
    let ran = Ran::from(command.output().unwrap());
    assert_eq!((ran.code, ran.json_lines().len()), (Some(0), 2), "{ran:?}");
    assert!(!home.join("ran").exists());
    ran
}

fn sorted(text: &str) -> Vec<&str> {
    let mut lines: Vec<&str> = text.lines().collect();
    lines.sort_unstable();
    lines
}

#[test]
fn a_slow_program_gets_each_event_and_finishes_before_the_watch_does() {
    let home = two_alarms();
    script(home.path(), "my program", "sleep 1; cat >>got");
    let ran = watch(home.path(), "my program", &[], "");
    let got = fs::read_to_string(home.path().join("got")).unwrap();
    assert_eq!(sorted(&got), sorted(&ran.stdout));
    assert_eq!(ran.stderr, "");
}

#[test]
fn a_program_that_fails_or_is_missing_is_reported_and_one_that_is_only_rude_is_not() {
    let home = two_alarms();
    let home = home.path();
    fs::write(home.join("plain"), "#!/bin/sh\n").unwrap();
    script(home, "fails", "echo no credit left >&2; exit 3");
    script(home, "deaf", "exec <&-");
    script(
        home,
        "floods",
        "yes | head -c 9000000; yes | head -c 9000000 >&2",
    );
    for (program, report) in [
        ("./fails", "status: 3) for Sea Otter, slip C-14: no credit"),
        ("./plain", "chmod +x"),
        ("./absent", "is missing"),
        ("touch ran", "with no arguments"),
        ("./deaf", ""),
        ("./floods", ""),
        ("true", ""),
    ] {
        let said = watch(home, program, &[], "").stderr;
        assert!(said.contains(report), "{program}: {said}");
        assert_eq!(said.is_empty(), report.is_empty(), "{program}: {said}");
    }
}

#[test]
fn a_program_that_hangs_holds_up_no_other_and_is_stopped_with_its_children() {
    let home = two_alarms();
    // The second run must find the first still there.
    let body = "if grep -q Otter; then sleep 600 & echo $! >child; wait\n\
        else until [ -s child ]; do sleep 0.1; done; kill -0 $(cat child) && touch second; fi";
    script(home.path(), "hangs", body);
    let ran = watch(home.path(), "./hangs", &["--timeout", "5"], "");
    assert!(ran.stderr.contains("was stopped after 5 s for Sea Otter"));
    assert!(home.path().join("second").exists());
    let child = fs::read_to_string(home.path().join("child")).unwrap();
    // Gone, or dead and not yet reaped. Only Linux says which.
    let state = || fs::read_to_string(format!("/proc/{}/stat", child.trim()));
    wait_for(|| state().map_or(Some(()), |it| it.contains(") Z").then_some(())));
}

/// Answers this many posts with `status`, and gives each whole.
fn serve(count: usize, status: &'static str) -> (String, thread::JoinHandle<Vec<String>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/harbor", listener.local_addr().unwrap());
    let answer = move |_| {
        let (mut stream, mut post) = (BufReader::new(listener.accept().unwrap().0), String::new());
        while !post.ends_with("\r\n\r\n") && stream.read_line(&mut post).unwrap() > 0 {}
        let length = post
            .lines()
            .find_map(|it| it.strip_prefix("Content-Length: "));
        let mut body = stream.by_ref().take(length.unwrap().parse().unwrap());
        body.read_to_string(&mut post).unwrap();
        let reply = format!("HTTP/1.1 {status}\r\nContent-Length: 0\r\n\r\n");
        stream.get_mut().write_all(reply.as_bytes()).unwrap();
        post
    };
    (url, thread::spawn(move || (0..count).map(answer).collect()))
}

#[test]
fn the_example_posts_each_alarm_as_text_and_fails_when_it_cannot() {
    let (home, _) = (two_alarms(), [tool("curl"), tool("jq")]);
    let (url, server) = serve(2, "200 OK");
    assert_eq!(watch(home.path(), EXAMPLE, &[], &url).stderr, "");
    let posts = server.join().unwrap();
    for boat in ["Sea Otter, slip C-14", &format!("{ODD_NAME}, slip A-2")] {
        let text = format!("\r\n\r\nALARM: {boat}. Call 1 of 5. Owner: A. Owner, 555-0142.\n");
        let post = posts.iter().find(|post| post.ends_with(&text)).unwrap();
        assert!(post.starts_with("POST /harbor ") && post.contains("Priority: urgent"));
    }

    let (url, _server) = serve(2, "403 Forbidden");
    let refused = watch(home.path(), EXAMPLE, &[], &url).stderr;
    assert!(refused.contains("error: 403"), "{refused}");
    let unset = watch(home.path(), EXAMPLE, &[], "").stderr;
    assert!(unset.contains("set CH70_PUSH_URL"), "{unset}");
}
