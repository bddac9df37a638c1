//! The board around the unit: its crystals, its supply, USB, the GPS's line and the test tone.

use std::f64::consts::TAU;

use ch70::internal::unit::logic::{TimeSource, Tone, Tuning};
use ch70::internal::unit::protocol::{Command, Outcome};

use super::SAMPLE_HZ;
use super::emulator::{Emulator, wait_for};

fn is_usb_on(emulator: &mut Emulator) -> bool {
    const OTG_FS_GAHBCFG: u32 = 0x5000_0008;
    emulator.read_register(OTG_FS_GAHBCFG) & 1 == 1
}

pub fn survives_each_failure_of_usb(emulator: &mut Emulator) {
    emulator.restart(&["monitor usb Be Absent"]);
    assert!(!is_usb_on(emulator));
    emulator.restart(&["monitor usb Be Idle"]);
    assert!(is_usb_on(emulator));

    // A processor that never sleeps is slow to emulate at its full speed.
    let before = emulator.wait_for_status("any status", |_| true);
    emulator.act(&[
        "monitor cpu PerformanceInMips 4",
        "monitor usb Be AlwaysInterrupting",
    ]);
    let status = emulator.wait_for_status("longer than the watchdog", |status| {
        status.boot > before.boot || status.uptime_ms > before.uptime_ms + 5_000
    });
    assert_eq!(status.boot, before.boot);

    emulator.act(&["monitor usb Be NeverFinishing"]);
    emulator.wait_for_status("the restart", |status| status.boot == before.boot + 1);
    assert!(!is_usb_on(emulator));
    // The next start tries USB again, and hangs as it does.
    emulator.act(&["restart"]);
    emulator.wait_for_status("two more", |status| status.boot == before.boot + 3);
    assert!(!is_usb_on(emulator));
    emulator.restart(&["monitor cpu PerformanceInMips 48", "monitor usb Be Idle"]);
    assert!(is_usb_on(emulator));
}

pub fn runs_at_48_mhz_on_either_crystal(emulator: &mut Emulator) {
    const RCC_PLLCFGR: u32 = 0x4002_3804;
    for mhz in [8, 25] {
        emulator.restart(&[&format!("monitor crystal Megahertz {mhz}")]);
        let pll = emulator.read_register(RCC_PLLCFGR);
        let field = |shift: u32, bits: u32| (pll >> shift) % (1 << bits);
        let (m, n, p, q) = (field(0, 6), field(6, 9), 2 * field(16, 2) + 2, field(24, 4));
        assert_eq!([48 * m * p, 48 * m * q], [mhz * n; 2], "{pll:08X}");
    }
}

pub fn keeps_the_date_unless_its_clock_is_dead(emulator: &mut Emulator) {
    // `date -u -d '2028-02-29 23:59:58' +%s`
    const UNIX_S: u32 = 1_835_481_598;
    const RTC_DR: u32 = 0x4000_2804;
    assert_eq!(emulator.telemetry().clock, None);
    // 2027-10-30 19:00:00, whose zeros the emulator's clock must be led around.
    emulator.run(Command::SetTime {
        unix_s: 1_824_922_800,
    });
    wait_for("the thirtieth of October", || {
        (emulator.read_register(RTC_DR) & 0xFF_1FFF == 0x27_1030).then_some(())
    });
    emulator.run(Command::SetTime { unix_s: UNIX_S });
    wait_for("the first of March", || {
        (emulator.read_register(RTC_DR) & 0xFF_1FFF == 0x28_0301).then_some(())
    });
    emulator.restart(&[]);
    assert_eq!(
        emulator.telemetry().clock.unwrap().source,
        TimeSource::Battery
    );
    let Outcome::Log(log) = emulator.run(Command::Log) else {
        panic!("no log")
    };
    let started_at = log.back().unwrap().unix_s.unwrap();
    assert!((UNIX_S + 2..UNIX_S + 60).contains(&started_at), "{log:?}");

    emulator.restart(&["monitor batteryClock IsDead true"]);
    assert_eq!(emulator.telemetry().clock, None);
    emulator.run(Command::SetTime { unix_s: UNIX_S });
    assert_eq!(emulator.telemetry().clock.unwrap().source, TimeSource::Host);
    // It stays dead, so that all the calls that follow are made and timed without it.
}

pub fn measures_ohms(emulator: &mut Emulator) {
    emulator.act(&["input 2 5100"]);
    let ohms = wait_for("a resistance", || emulator.telemetry().ohms[1]);
    assert!(ohms.abs_diff(5_100) < 10, "{ohms}");
    emulator.act(&["input 2 open"]);
    wait_for("none", || {
        (emulator.telemetry().ohms == [None; 8]).then_some(())
    });
}

/// The phase in turns, and the peak, of the tone in a whole number of its cycles.
fn phase_and_peak(samples: &[f32], hz: f64) -> (f64, f64) {
    let (mut sine, mut cosine) = (0.0, 0.0);
    for (index, &sample) in samples.iter().enumerate() {
        let angle = TAU * hz * index as f64 / f64::from(SAMPLE_HZ);
        sine += f64::from(sample) * angle.sin();
        cosine += f64::from(sample) * angle.cos();
    }
    (
        cosine.atan2(sine) / TAU,
        2.0 * sine.hypot(cosine) / samples.len() as f64,
    )
}

pub fn sounds_each_tone_trimmed_and_unkeyed(emulator: &mut Emulator) {
    const TENTH_S: usize = SAMPLE_HZ as usize / 10;
    for (tone, hz, trim_ppm, level) in [(Tone::Y, 1300.0, -80, 0.924), (Tone::B, 2100.0, 0, 1.0)] {
        emulator.run(Command::Tune(Tuning {
            trim_ppm,
            ..Tuning::default()
        }));
        let start_s = emulator.act(&[]);
        emulator.run(Command::Tone(Some(tone)));
        let audio = wait_for("the tone", || {
            let heard = emulator
                .changes("audio")
                .into_iter()
                .filter(|it| it.at_s > start_s);
            Some(Vec::from_iter(heard.map(|it| it.value))).filter(|it| it.len() > 2 * TENTH_S)
        });
        emulator.run(Command::Tone(None));
        let [(first, peak), (second, _)] =
            [0, TENTH_S].map(|at| phase_and_peak(&audio[at..][..TENTH_S], hz));
        let ppm = (second - first) / (0.1 * hz) * 1e6;
        assert!((ppm - f64::from(trim_ppm)).abs() < 2.0, "{ppm} ppm");
        assert!((peak - level).abs() < 0.005, "a peak of {peak}");
    }
    assert!(emulator.changes("ptt").iter().all(|it| it.value == 0.0));
}

pub fn finds_the_gps_speed_and_takes_its_time(emulator: &mut Emulator) {
    emulator.act(&["gps-baud 38400"]);
    let mut seconds = (0..60).cycle();
    let telemetry = wait_for("the GPS's time", || {
        let second = seconds.next().unwrap();
        let body = format!("GPRMC,1200{second:02},A,4130.0,N,07030.0,W,0.0,,010126,,,A");
        let checksum = body.bytes().fold(0, |sum, byte| sum ^ byte);
        emulator.act(&[&format!("gps ${body}*{checksum:02X}")]);
        Some(emulator.telemetry()).filter(|it| it.clock.unwrap().source == TimeSource::Gps)
    });
    assert_eq!(telemetry.gps_baud, Some(38_400));
    assert!(telemetry.clock.unwrap().unix_s.abs_diff(1_767_268_830) < 60);
    emulator.act(&["gps-baud 0"]);
}

pub fn waits_out_a_low_supply(emulator: &mut Emulator) {
    let boot = emulator.wait_for_status("any status", |_| true).boot;
    let low_at_s = emulator.act(&["monitor cpu PerformanceInMips 1", "supply-low"]);
    wait_for("longer than the watchdog", || {
        (emulator.act(&[]) > low_at_s + 5.0).then_some(())
    });
    let good_at_s = emulator.act(&["monitor cpu PerformanceInMips 48", "supply-good"]);
    let status = emulator.wait_for_status("one restart", |status| status.boot == boot + 1);
    assert!(status.uptime_ms as f64 / 1000.0 < emulator.act(&[]) - good_at_s + 1.0);
}
