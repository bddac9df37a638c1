//! The watch on an SDR: an rtl_tcp server of our own, which serves one client at a time.

use std::fs;
use std::path::Path;

use ch70::internal::gui::Page;
use ch70::internal::io::settings::Settings;
use ch70::internal::service::sound::LiveInput;

use super::loopback::Running;
use super::support::*;
use crate::common::rtl_tcp::{Act, RATE, RtlTcp};
use crate::common::sound_rig::Rig;
use crate::common::sound_server::SoundServer;
use crate::common::user::User;
use crate::common::wait::wait_for;
use crate::common::{ch70, iq, run};

fn watch<'a>(home: &'a Path, server: &RtlTcp, options: &[&str]) -> Running<'a> {
    let mut command = ch70(home);
    command.args(["watch", "--jobs", "jobs", "--rate", RATE]);
    command.args(["--sdr", &server.source()]).args(options);
    Running::start(home, SoundServer::absent().connect(&mut command))
}

/// Three times over, as a unit repeats, since a loaded machine may break one.
fn calls(from: u32) -> Vec<Act> {
    vec![Act::Call(alarm_symbols(from)); 3]
}

fn sdr_id(server: &RtlTcp) -> String {
    format!("sdr:{},rate=240000,tune=156525000", server.source())
}

#[test]
fn boats_are_named_before_and_after_the_server_hangs_up() {
    let home = harbor();
    let first = [calls(OTTER), vec![Act::HangUp]].concat();
    let server = RtlTcp::start(vec![first, calls(HERON)]);
    let watch = watch(home.path(), &server, &[]);
    watch.line("out", "ALARM: Sea Otter, slip C-14. Call 1 of 5");
    watch.line("err", "NO CALL CAN BE HEARD");
    watch.line("out", "ALARM: Heron, slip A-2. Call 1 of 5");
}

#[test]
fn an_sdr_on_another_channel_is_deaf() {
    let (home, server) = (harbor(), RtlTcp::start(Vec::new()));
    let watch = watch(home.path(), &server, &["--tune-hz", "156.8M"]);
    watch.line("err", "is not on channel 70");
    let said = fs::read_to_string(home.path().join("err")).unwrap();
    assert!(!said.contains("Listening on"), "{said}");
}

#[test]
fn the_virtual_transmitters_calls_are_no_proof_of_hearing() {
    let mut user = User::at_with(Page::Watch, Rig::bare().hardware(), |it: &mut Settings| {
        it.watch.is_on = true;
        it.sound.input = Some("sdr:virtual".into());
    });
    user.sees("The input is the virtual transmitter");
    assert!(!user.can_see("On watch"));
}

#[test]
fn the_window_watches_on_its_chosen_sdr() {
    let (home, server) = (harbor(), RtlTcp::start(vec![calls(HERON)]));
    let mut user = User::at_with(Page::Watch, Rig::bare().hardware(), |it: &mut Settings| {
        it.marina_folder = Some(home.path().join("jobs"));
        it.sound.input = Some(sdr_id(&server));
    });
    user.press("Start the watch");
    user.sees("Slip A-2");
}

#[test]
fn two_listeners_share_an_input_that_opens_only_once() {
    let (server, hardware) = (RtlTcp::start(Vec::new()), Rig::bare().hardware());
    let input = ch70::internal::io::sound::Direction::Input;
    let card = hardware.find(input, Some(&sdr_id(&server))).unwrap();
    let mut taps = [card.clone(), card].map(|card| LiveInput::new(&hardware, card).tap());
    for tap in &mut taps {
        wait_for(|| tap.next_block().ok().flatten());
    }
}

#[test]
fn an_iq_recording_is_watched_as_audio_is() {
    let home = harbor();
    let capture = iq::vhf_call(&alarm_symbols(OTTER), 240_000, 25e3, 0.2);
    fs::write(home.path().join("air"), iq::bytes(&capture, "cu8")).unwrap();
    let line = "watch --jobs jobs --json --file air --iq cu8 --rate 240k --centre-hz 156.5M";
    let ran = run(home.path(), &Vec::from_iter(line.split(' ')));
    assert_eq!(ran.json_lines()[0]["vessel"], "Sea Otter", "{ran:?}");
}
