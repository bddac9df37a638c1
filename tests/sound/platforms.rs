//! What ch70 decides on systems that can't be run here, from the values that their sources give.

use std::time::Duration;

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::io::awake::{Wish, grants};
use ch70::internal::io::ptt::other_adapter;
use ch70::internal::io::serial::{Found, PortInfo, line_writes, read_timeout, worth_listing};
use ch70::internal::io::settings::{LeadsTo, PttLine, PttSettings, SoundSettings};
use ch70::internal::io::sound::{AlsaCard, Buffering, Card, Direction, is_access_denied, names};
use ch70::internal::service::sound::policy::declaration;

const USB: &str = "plughw:CARD=Device,DEV=0";
/// alsa-lib's hints with `defaults.namehint.extended off`, and the numbered names that cpal adds.
const UPSTREAM: [&str; 14] = [
    "default",
    "null",
    "pipewire",
    "speexrate",
    "my_radio",
    "sysdefault:CARD=PCH",
    "front:CARD=PCH,DEV=0",
    "surround51:CARD=PCH,DEV=0",
    "default:CARD=Device",
    "sysdefault:CARD=Device",
    "hw:CARD=0,DEV=0",
    "plughw:CARD=0,DEV=0",
    "hw:CARD=1,DEV=0",
    "plughw:CARD=1,DEV=0",
];

fn cards(usb_id: &str, socket: u8) -> [AlsaCard; 2] {
    [
        AlsaCard {
            number: 0,
            id: "PCH".into(),
            components: "HDA:10ec0257,17aa2258,00100001".into(),
            long_name: "HDA Intel PCH at 0xe1348000 irq 145".into(),
        },
        AlsaCard {
            number: 1,
            id: "Device".into(),
            components: format!("USB{usb_id}"),
            long_name: format!("USB Audio Device at usb-0000:00:14.0-{socket}, full speed"),
        },
    ]
}

#[test]
fn each_card_is_offered_once_by_name_with_or_without_debians_hints() {
    let debian = [
        &UPSTREAM[..],
        &["hw:CARD=PCH,DEV=0", "plughw:CARD=PCH,DEV=0", USB],
    ]
    .concat();
    for (ids, opened) in [(&UPSTREAM[..], "plughw:CARD=1,DEV=0"), (&debian, USB)] {
        let mut offered = names(ids, &cards("0d8c:0014", 2));
        offered.retain(|name| name.is_offered);
        let shown: Vec<&str> = offered.iter().map(|name| name.id.as_str()).collect();
        assert_eq!(
            shown,
            [
                "default",
                "pipewire",
                "my_radio",
                "plughw:CARD=PCH,DEV=0",
                USB
            ]
        );
        assert_eq!(ids[offered[4].device], opened);
    }
}

#[test]
fn what_was_said_of_a_speaker_never_holds_for_another_card_of_the_same_name() {
    let card = |id: &str, plugged_in: &[AlsaCard]| {
        let name = names(&UPSTREAM, plugged_in)
            .into_iter()
            .find(|name| name.id == id)
            .unwrap();
        Card {
            id: name.id,
            name: String::new(),
            wiring_id: name.wiring_id,
        }
    };
    let headset = cards("0d8c:0014", 2);
    for id in [USB, "plughw:CARD=1,DEV=0", "default", "pipewire"] {
        let mut saved = SoundSettings::default();
        saved
            .leads_to
            .insert(card(id, &headset).wiring_id, LeadsTo::Speaker);
        assert_eq!(
            declaration(&saved, &card(id, &headset), true),
            Some(LeadsTo::Speaker)
        );
        for other in [cards("0d8c:0012", 2), cards("0d8c:0014", 3)] {
            assert_eq!(declaration(&saved, &card(id, &other), false), None, "{id}");
        }
    }
    // What earlier releases saved still holds for a built-in card, and a radio stays one.
    assert_eq!(card("default", &headset[..1]).wiring_id, "default with PCH");
    let mut saved = SoundSettings::default();
    saved.leads_to.insert(USB.into(), LeadsTo::Radio);
    assert_eq!(
        declaration(&saved, &card(USB, &headset), false),
        Some(LeadsTo::Radio)
    );
}

#[test]
fn wasapi_gets_a_long_ring_and_a_request_for_all_of_it_is_a_gap() {
    let choose = |is_wasapi, direction, range| {
        Buffering::choose(is_wasapi, direction, SampleRate::DEFAULT, Some(range))
    };
    let ring = choose(true, Direction::Output, 480..=480);
    assert_eq!(ring, Buffering::Ring(9600));
    assert_eq!(
        choose(true, Direction::Input, 480..=480),
        Buffering::Ring(4800)
    );
    let callbacks = [(0, 9600), (1, 480), (50, 9120), (51, 9600)];
    assert_eq!(
        callbacks.map(|(earlier, frames)| ring.has_run_dry(earlier, frames)),
        [false, false, false, true]
    );

    let period = choose(false, Direction::Output, 32..=65_536);
    assert!(period == Buffering::Period(4800) && !period.has_run_dry(9, 4800));
    assert_eq!(
        choose(false, Direction::Output, 15..=4096),
        Buffering::Default
    );
}

#[test]
fn a_denied_microphone_is_known_by_its_code_in_any_language() {
    for message in [
        "Access is denied. (0x80070005)",
        "Zugriff verweigert (os error -2147024891)",
        "Accès refusé. (os error 5)",
    ] {
        assert!(is_access_denied(message), "{message}");
    }
    assert!(!is_access_denied(
        "The request is not supported. (os error 50)"
    ));
}

#[test]
fn rts_moves_on_a_driver_that_sends_it_only_with_dtr() {
    for is_dtr_high in [false, true] {
        let (mut held_rts, mut on_wire) = (false, None);
        for (line, is_high) in line_writes(PttLine::Rts, true, is_dtr_high) {
            match line {
                PttLine::Rts => held_rts = is_high,
                PttLine::Dtr => on_wire = Some((held_rts, is_high)),
            }
        }
        assert_eq!(on_wire, Some((true, is_dtr_high)));
    }
}

#[test]
fn no_read_waits_for_zero_milliseconds() {
    let waits =
        [0, 400, 50_000].map(|micros| read_timeout(Duration::from_micros(micros)).as_millis());
    assert_eq!(waits, [1, 1, 50]);
}

fn port(name: &str, description: &str) -> PortInfo {
    PortInfo {
        name: name.into(),
        description: description.into(),
    }
}

#[test]
fn only_real_ports_are_listed_each_once_and_adapters_first() {
    let listed = |ports: &[(&str, bool, Option<&str>)]| {
        let found = ports.iter().map(|&(name, is_usb, uart_type)| Found {
            port: port(name, ""),
            is_usb,
            uart_type: uart_type.map(Into::into),
        });
        Vec::from_iter(
            worth_listing(found.collect())
                .into_iter()
                .map(|port| port.name),
        )
    };
    let linux = [
        ("/dev/ttyS0", false, Some("4\n")),
        ("/dev/ttyS1", false, Some("0\n")),
        ("/dev/ttyUSB0", true, None),
    ];
    assert_eq!(listed(&linux), ["/dev/ttyUSB0", "/dev/ttyS0"]);
    let macos = [
        ("/dev/tty.usbserial-A1", true, None),
        ("/dev/cu.usbserial-A1", true, None),
    ];
    assert_eq!(listed(&macos), ["/dev/cu.usbserial-A1"]);
    let windows = [
        ("COM1", false, None),
        ("COM10", true, None),
        ("COM3", true, None),
    ];
    assert_eq!(listed(&windows), ["COM3", "COM10", "COM1"]);
}

#[test]
fn another_adapter_under_the_ptt_ports_name_is_noticed() {
    let mut ptt = PttSettings {
        port: "COM3".into(),
        ..PttSettings::default()
    };
    let ports = [
        port("COM3", "FTDI FT232R B2"),
        port("COM4", "FTDI FT232R A1"),
    ];
    assert_eq!(other_adapter(&ptt, &ports), None);
    ptt.adapter = Some("FTDI FT232R A1".into());
    assert_eq!(other_adapter(&ptt, &ports), Some(&ports[0]));
    ptt.port = "COM4".into();
    assert_eq!(other_adapter(&ptt, &ports), None);
}

#[test]
fn the_screen_stays_on_where_a_second_request_cancels_the_first_or_where_one_is_refused() {
    let mut thread_state = None;
    grants(true, |wish| Some(thread_state.replace(wish)));
    assert_eq!(
        thread_state,
        Some(Wish {
            screen: true,
            system: true
        })
    );
    let without_logind = grants(true, |wish| (!wish.system).then_some(wish));
    assert_eq!(
        without_logind,
        [Wish {
            screen: true,
            system: false
        }]
    );
    assert_eq!(
        grants(false, Some),
        [Wish {
            screen: false,
            system: true
        }]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn opening_a_port_turns_hanging_up_on_close_back_on() {
    use nix::sys::termios::{ControlFlags, SetArg, tcgetattr, tcsetattr};

    let pty = nix::pty::openpty(None, None).unwrap();
    let mut termios = tcgetattr(&pty.slave).unwrap();
    termios.control_flags.remove(ControlFlags::HUPCL);
    tcsetattr(&pty.slave, SetArg::TCSANOW, &termios).unwrap();
    let name = nix::unistd::ttyname(&pty.slave).unwrap();
    let _port = ch70::internal::io::serial::Port::open(name.to_str().unwrap(), 9600).unwrap();
    assert!(
        tcgetattr(&pty.slave)
            .unwrap()
            .control_flags
            .contains(ControlFlags::HUPCL)
    );
}

#[test]
fn a_saved_file_gets_its_extension_on_windows_and_any_file_can_be_opened_on_macos() {
    use ch70::internal::gui::Wanted;

    let extensions = |wanted: Wanted, is_macos| {
        Vec::from_iter(
            wanted
                .filters(is_macos)
                .into_iter()
                .map(|it| it.1.join(" ")),
        )
    };
    assert_eq!(
        extensions(Wanted::NewFile("Sea Otter.toml".into()), false),
        ["toml"]
    );
    let audio = Wanted::File(vec!["wav".into(), "flac".into()]);
    assert_eq!(extensions(audio.clone(), false), ["wav flac", "*"]);
    assert!(extensions(audio, true).is_empty());
}
