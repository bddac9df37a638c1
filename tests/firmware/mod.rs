//! The real firmware image in Renode: `cargo test --test suite firmware:: -- --ignored`.

mod emulator;
mod hardware;
mod update;

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::dsc::{Band, Receiver};
use ch70::internal::unit::logic::{
    Alarm, Blocker, Channel, Fault, Input, InputStatus, Reading, Status,
};
use ch70::internal::unit::simulator::{MEMORY_BYTES, Setup, Simulator};

use emulator::{Emulator, wait_for};

/// The identities are invented: the firmware won't arm with the demo ones.
const JOB_HEAD: &str = "format = 1\nvessel = 'Test boat'\nmmsi = '338000001'\ncall_to = '366000002'\n\
    attest_one_watt = true\nattest_channel_70 = true\n";
const SAMPLE_HZ: u32 = 19_200;

/// One boot serves every part, since the emulator is slow to start.
#[test]
#[ignore = "needs Renode and a Cortex-M toolchain; scripts/test runs it"]
fn the_firmware_does_a_units_whole_job() {
    let emulator = &mut Emulator::boot();
    hardware::survives_each_failure_of_usb(emulator);
    hardware::runs_at_48_mhz_on_either_crystal(emulator);
    hardware::keeps_the_date_unless_its_clock_is_dead(emulator);
    hardware::measures_ohms(emulator);
    hardware::sounds_each_tone_trimmed_and_unkeyed(emulator);
    hardware::finds_the_gps_speed_and_takes_its_time(emulator);
    hardware::waits_out_a_low_supply(emulator);
    keeps_a_job_through_a_restart(emulator);
    mends_its_memory_after_a_day(emulator);
    reads_each_input_at_its_own_terminal(emulator);
    arms_once_it_has_seen_the_channel(emulator);
    passes_verification(emulator);
    waits_for_the_channel_then_calls_and_repeats(emulator);
    shows_a_latch_until_the_button_is_pressed(emulator);
    follows_the_gps(emulator);
    leaves_half_of_its_ram_untouched(emulator);
    // An undefined instruction, and then a branch to itself.
    unkeys_after_running_into(emulator, 2, 0xDE00, 0.3);
    unkeys_after_running_into(emulator, 3, 0xE7FE, 4.1);
    has_the_same_memory_as_the_virtual_unit(emulator);
}

fn job(sensors: impl IntoIterator<Item = &'static str>) -> String {
    let sensors = (1..)
        .zip(sensors)
        .map(|(input, rest)| format!("[[sensor]]\ninput = {input}\n{rest}\n"));
    JOB_HEAD.to_owned() + &sensors.collect::<String>()
}

fn input(status: &Status, number: u8) -> &InputStatus {
    status.input(Input::new(number).unwrap()).unwrap()
}

fn keeps_a_job_through_a_restart(emulator: &mut Emulator) {
    emulator.write_job(&job(
        ["condition = 'flooding'\nsupervision = 'two-resistors'"; 8],
    ));
    let read = emulator.ch70_unit(&["read"]);
    assert!(
        read.contains("Test boat") && read.matches("two-resistors").count() >= 8,
        "{read}"
    );
    emulator.restart(&[]);
    assert_eq!(emulator.ch70_unit(&["read"]), read);
    assert!(emulator.ch70_unit(&["status"]).contains("real unit"));
}

fn mends_its_memory_after_a_day(emulator: &mut Emulator) {
    const TIM5_CNT: u32 = 0x4000_0C24;
    const DAY_MS: u32 = 86_400_000;
    let before = emulator.wait_for_status("any status", |_| true);
    assert!(!before.faults.contains(Fault::Memory));
    // The start of the job, in whichever bank is live.
    let spoil = |bank: u32| format!("monitor sysbus WriteDoubleWord {} 0", bank + 24);
    emulator.act(&[
        &spoil(0x0800_4000),
        &spoil(0x0800_8000),
        &format!("monitor sysbus WriteDoubleWord {TIM5_CNT} {}", 2 * DAY_MS),
    ]);
    let found = emulator.wait_for_status("the fault", |it| it.faults.contains(Fault::Memory));
    assert_eq!(found.boot, before.boot);
    emulator.restart(&[]);
    let after = emulator.wait_for_status("any status", |_| true);
    assert_eq!(after.config_crc, before.config_crc);
}

fn reads_each_input_at_its_own_terminal(emulator: &mut Emulator) {
    for number in 1..=8 {
        for (circuit, reading) in [
            ("9400", Reading::Clear),
            ("4700", Reading::Tripped),
            ("closed", Reading::Shorted),
            ("open", Reading::Cut),
        ] {
            let action = format!("input {number} {circuit}");
            emulator.act(&[&action]);
            let expected = |other| {
                if other == number {
                    reading
                } else {
                    Reading::Cut
                }
            };
            emulator.wait_for_status(&action, |status| {
                (1..=8).all(|other| input(status, other).reading == expected(other))
            });
        }
    }
}

fn arms_once_it_has_seen_the_channel(emulator: &mut Emulator) {
    emulator.write_job(&job([
        "condition = 'fire'\nset_delay_s = 1",
        "condition = 'collision'",
        "condition = 'collision'",
    ]));
    for (action, channel) in [
        ("channel-unknown", Channel::Unknown),
        ("channel-busy", Channel::Busy),
    ] {
        emulator.act(&[action]);
        let status = emulator.wait_for_status(action, |status| status.channel == channel);
        assert!(status.blockers.contains(Blocker::ChannelUnproven));
    }
    emulator.act(&["channel-free"]);
    emulator.wait_for_status("no blockers", |status| {
        status.blockers.is_empty() && !status.armed
    });
    emulator.ch70_unit(&["arm"]);
    emulator.act(&["under-way"]);
    emulator.wait_for_status("disarming by the switch", |status| !status.armed);
    emulator.act(&["moored"]);
    emulator.wait_for_status("arming by the switch", |status| status.armed);
}

fn passes_verification(emulator: &mut Emulator) {
    let before = emulator.ch70_unit(&["read"]);
    let findings = emulator.ch70_unit(&["verify"]);
    assert!(
        findings.lines().count() > 10 && findings.lines().all(|line| line.starts_with("pass")),
        "{findings}"
    );
    assert_eq!(emulator.ch70_unit(&["read"]), before);
}

/// Trips an input while the channel is busy, until its first call is due and held back.
fn hold_back_a_call(emulator: &mut Emulator, number: u8) -> Status {
    emulator.act(&["channel-busy"]);
    emulator.wait_for_status("a busy channel", |status| status.channel == Channel::Busy);
    emulator.act(&[&format!("input {number} closed")]);
    emulator.wait_for_status("a call that is due", |status| {
        input(status, number).next_call_ms == Some(0)
    })
}

fn waits_for_the_channel_then_calls_and_repeats(emulator: &mut Emulator) {
    let due_at_ms = hold_back_a_call(emulator, 1).uptime_ms;
    emulator.wait_for_status("a second more", |status| {
        status.uptime_ms > due_at_ms + 1_000
    });
    let freed_at_s = emulator.act(&["monitor pause", "channel-free"]);
    emulator.act(&["monitor start"]);
    let keyings = wait_for("two calls", || {
        Some(emulator.keyings()).filter(|all| all.len() >= 2)
    });

    let wait_s = keyings[0].0 - freed_at_s;
    assert!(
        (0.2..0.3).contains(&wait_s),
        "keyed {wait_s} s after the channel came free"
    );
    let [(_, first_end_s), (second_start_s, _)] =
        [0, 1].map(|index| check_call(emulator, keyings[index]));
    let gap_s = second_start_s - first_end_s;
    assert!(
        (5.0..5.5).contains(&gap_s),
        "the first repeat came after {gap_s} s"
    );
}

/// Decodes the audio of one keying, and returns when it started and ended.
fn check_call(emulator: &Emulator, (on_s, off_s): (f64, f64)) -> (f64, f64) {
    let mut audio = emulator.changes("audio");
    audio.retain(|sample| (on_s - 1.0..off_s + 1.0).contains(&sample.at_s));
    let (start_s, end_s) = (audio[0].at_s, audio[audio.len() - 1].at_s);
    assert!(
        (0.299..0.32).contains(&(start_s - on_s)),
        "a lead of {} s",
        start_s - on_s
    );
    assert!(
        (0.09..0.12).contains(&(off_s - end_s)),
        "a tail of {} s",
        off_s - end_s
    );
    let rate_hz = (audio.len() - 1) as f64 / (end_s - start_s);
    assert!(
        (rate_hz / f64::from(SAMPLE_HZ) - 1.0).abs() < 30e-6,
        "samples at {rate_hz} Hz"
    );

    let samples: Vec<f32> = audio.iter().map(|sample| sample.value).collect();
    let heard = Receiver::decode(
        SampleRate::new(SAMPLE_HZ).unwrap(),
        Some(Band::Vhf),
        &samples,
    );
    let expected = [
        120, 120, 36, 60, 0, 0, 20, 100, 33, 80, 0, 0, 10, 126, 126, 126, 126, 126, 126, 126, 126,
        127,
    ];
    assert_eq!(heard.len(), 1);
    assert_eq!(
        ch70::internal::signals::dsc::formats::call(&heard[0])
            .unwrap()
            .symbols(),
        expected
    );
    (start_s, end_s)
}

fn shows_a_latch_until_the_button_is_pressed(emulator: &mut Emulator) {
    let keyings = emulator.keyings();
    let mut lamp = emulator.changes("lamp");
    lamp.dedup_by_key(|change| change.value > 0.0);
    lamp.retain(|change| change.value > 0.0 && (0.0..4.0).contains(&(change.at_s - keyings[0].1)));
    assert!(
        (15..=17).contains(&lamp.len()),
        "{} flashes in 4 s",
        lamp.len()
    );

    emulator.act(&["input 1 open"]);
    let status = emulator.wait_for_status("a clear input", |status| {
        input(status, 1).reading == Reading::Clear
    });
    assert_eq!(input(&status, 1).alarm, Alarm::Latched);
    emulator.act(&["button-down"]);
    emulator.wait_for_status("the reset", |status| input(status, 1).alarm == Alarm::Quiet);
    emulator.act(&["button-up"]);
}

fn follows_the_gps(emulator: &mut Emulator) {
    emulator.write_job(&job([
        "condition = 'adrift'\ngps_radius_m = 15\nset_delay_s = 3600",
        "condition = 'collision'",
        "condition = 'collision'",
    ]));
    emulator.wait_for_status("no fix", |status| {
        input(status, 1).reading == Reading::FixLost
    });
    // A center takes eight fixes. The second position is 22 m north of it.
    for (minutes, seconds, reading) in [
        ("30.000", 0..9, Reading::Clear),
        ("30.012", 9..10, Reading::Tripped),
    ] {
        for second in seconds {
            let body = format!("GPGLL,41{minutes},N,07030.000,W,1200{second:02},A");
            let checksum = body.bytes().fold(0, |sum, byte| sum ^ byte);
            emulator.act(&[&format!("gps ${body}*{checksum:02X}")]);
        }
        emulator.wait_for_status(minutes, |status| input(status, 1).reading == reading);
    }
}

/// The emulator's RAM starts as zeros, so the longest run of them is what the stack never reached.
fn leaves_half_of_its_ram_untouched(emulator: &mut Emulator) {
    let ram = emulator.read_memory(0x2000_0000, 128 * 1024);
    let untouched = ram.split(|&byte| byte != 0).map(<[u8]>::len).max().unwrap();
    println!(
        "RAM used, with the stack at its deepest: {} bytes",
        ram.len() - untouched
    );
    assert!(untouched > ram.len() / 2);
}

/// Sends the processor to `instruction` while it is keyed.
fn unkeys_after_running_into(emulator: &mut Emulator, number: u8, instruction: u16, within_s: f64) {
    const SPARE_RAM: u32 = 0x2000_8000;
    let boot = hold_back_a_call(emulator, number).boot;
    let keyings_before = emulator.keyings().len();
    let broken_at_s = emulator.act(&[
        "monitor pause",
        "channel-free",
        "monitor emulation RunFor \"0.4\"",
        &format!("monitor sysbus WriteWord {SPARE_RAM} {instruction}"),
        &format!("monitor cpu PC {SPARE_RAM}"),
    ]);
    emulator.act(&[
        "channel-busy",
        &format!("input {number} open"),
        "monitor start",
    ]);
    let status = emulator.wait_for_status("the restart", |status| status.boot == boot + 1);
    let (on_s, off_s) = emulator.keyings()[keyings_before];
    assert!(
        on_s < broken_at_s && off_s - on_s < within_s,
        "keyed from {on_s} s to {off_s} s"
    );
    assert_eq!(input(&status, number).calls_sent, 1);
    emulator.ch70_unit(&["reset"]);
}

fn has_the_same_memory_as_the_virtual_unit(emulator: &mut Emulator) {
    let status = emulator.wait_for_status("any status", |_| true);
    let image = emulator.read_memory(0x0800_4000, MEMORY_BYTES);
    let copy = Simulator::with_memory(Setup::default(), &image)
        .unwrap()
        .status()
        .unwrap();
    assert_eq!(
        (copy.boot, copy.config_crc),
        (status.boot + 1, status.config_crc)
    );
    assert_eq!(input(&copy, 3).calls_sent, 1);
}
