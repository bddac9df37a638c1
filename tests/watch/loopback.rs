//! `ch70 watch` on a real sound server, which is stopped midway.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Child, Command};

use ch70::internal::io::audio::write_wav;
use serde_json::Value;

use super::support::*;
use crate::common::generator::rate;
use crate::common::sound_server::SoundServer;
use crate::common::wait::{PATIENCE, poll};
use crate::common::{Ran, ch70};

pub struct Running<'a> {
    child: Child,
    home: &'a Path,
}

impl<'a> Running<'a> {
    pub fn start(home: &'a Path, command: &mut Command) -> Self {
        let file = |name| File::create(home.join(name)).unwrap();
        let child = command.stdout(file("out")).stderr(file("err")).spawn();
        let child = child.unwrap();
        Self { child, home }
    }

    /// Waits for the first whole line of a file that holds these words.
    #[track_caller]
    pub fn line(&self, name: &str, words: &str) -> String {
        let read = |name| fs::read_to_string(self.home.join(name)).unwrap_or_default();
        let found = poll(PATIENCE, || {
            let text = read(name);
            let mut lines = text.split_inclusive('\n').filter(|it| it.ends_with('\n'));
            Some(lines.find(|line| line.contains(words))?.to_owned())
        });
        found.unwrap_or_else(|| panic!("no {words:?} in {}{}", read("out"), read("err")))
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

fn command(home: &Path, server: &SoundServer, line: &str) -> Command {
    let mut command = ch70(home);
    server.connect(&mut command).args(line.split(' '));
    command
}

/// As a unit does, since a loaded machine may break the sound of one call.
fn call_until_heard(home: &Path, server: &SoundServer, from: u32) {
    let path = home.join("call.wav");
    write_wav(&path, rate(), &on_air(&alarm_symbols(from))).unwrap();
    let printed = || fs::read_to_string(home.join("out")).unwrap();
    let is_heard = || printed().contains(&from.to_string()).then_some(());
    let heard = poll(PATIENCE, || {
        server.tool("paplay", &[path.to_str().unwrap()]);
        poll(std::time::Duration::from_secs(6), is_heard)
    });
    assert!(heard.is_some(), "{}", printed());
}

#[test]
fn the_watch_outlasts_its_sound_server_and_a_crash_and_is_acknowledged_from_another_terminal() {
    let (home, mut server) = (harbor(), SoundServer::start());
    let home = home.path();
    script(home, "notify", "cat >>got");
    let line = "watch --jobs jobs --json --on-alarm ./notify";
    let run = |server: &SoundServer, line| Ran::from(command(home, server, line).output().unwrap());
    let watch = Running::start(home, &mut command(home, &server, line));
    watch.line("err", "THE SIREN CAN'T SOUND: nobody has said");
    watch.line("err", "is open");
    call_until_heard(home, &server, OTTER);
    let alarm: Value = serde_json::from_str(&watch.line("got", "Sea Otter")).unwrap();
    assert!(alarm["received_at"].as_str().unwrap().ends_with('Z'));

    let second = run(&server, "watch --jobs jobs");
    assert!(second.code == Some(1) && second.stderr.contains("another watch"));

    server.kill();
    watch.line("err", "NO CALL CAN BE HEARD");
    watch.line("got", r#""event":"deaf""#);
    server.launch();
    call_until_heard(home, &server, HERON);
    watch.line("got", r#""event":"hearing""#);

    drop(watch);
    let watch = Running::start(home, &mut command(home, &server, line));
    assert!(watch.line("err", "Still waiting").contains("Sea Otter"));
    assert_eq!(run(&server, "devices --declare speaker").code, Some(0));
    // The siren comes back through the loop, as the only sound on the input.
    watch.line("err", "Listening on");
    let answer = run(&server, "watch --acknowledge");
    assert!(answer.stdout.contains("Acknowledged: Heron"), "{answer:?}");
    watch.line("out", "Acknowledged: Sea Otter");
}
