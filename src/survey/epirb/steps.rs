//! The EPIRB's steps, in the order of MSC/Circ.1040.

use super::press::SELF_TEST;
use super::{burst, expiry, homer, identity, label, press, virtual_beacon};
use crate::signals::beacon::{Beacon, Homer};
use crate::survey::guided::Needs::{Answers, Hands, Nobody};
use crate::survey::guided::{Equipment, Reach, Step};

pub const EPIRB: Equipment = Equipment {
    name: "epirb",
    title: "EPIRB",
    steps: STEPS,
    readings: &[],
    other_quantities: &[],
    signals: &[&Beacon, &Homer],
    reach: Reach::Listens,
    entries: &[
        label::HEX_ID,
        label::CHANNEL,
        expiry::BATTERY,
        expiry::RELEASE,
    ],
    caveat: "The checks follow MSC/Circ.1040 (2002), with the beacon in self-test. Its power, spectrum, repetition, GNSS and AIS are not tested.",
    faults: virtual_beacon::FAULTS,
    example: virtual_beacon::example,
    make_virtual: virtual_beacon::make,
};

/// A step that is one question.
macro_rules! by_eye {
    ($name:literal, $title:literal, $instruction:literal, $question:literal, $findings:expr) => {
        Step::new(
            $name,
            $title,
            Answers,
            |session| session.inspect($name, $question, $findings),
            $instruction,
        )
        .silent()
    };
}

const STEPS: &[Step] = &[
    by_eye!(
        "mounting",
        "Mounting",
        "Look at the beacon where it is stowed, before you take it out.",
        "Is it easy to reach and, in a float-free bracket, can it float clear of everything above it?",
        ["within reach and unobstructed", "out of reach, or obstructed"]
    ),
    by_eye!(
        "lanyard",
        "Lanyard",
        "Look at the lanyard. One that is tied to the ship takes the beacon down with it.",
        "Is the lanyard sound, neatly stowed, and not tied to the ship or the bracket?",
        ["sound, stowed and not tied to the ship", "damaged, loose, or tied to the ship"]
    ),
    by_eye!(
        "condition",
        "Condition",
        "Take the beacon out as its manual says. Keep it dry: out of its bracket, water sets it off.",
        "Are the case, the seals, the antenna and the bracket free of cracks, corrosion and water?",
        ["no visible damage", "visibly damaged"]
    ),
    by_eye!(
        "label",
        "Label and instructions",
        "Read the outside of the beacon.",
        "Are the 15-hex ID, the ship's identity and the operating instructions there, and legible?",
        ["present and legible", "missing or illegible"]
    ),
    Step {
        captures: true,
        ..Step::new(
            SELF_TEST,
            "Self-test burst",
            Hands,
            press::self_test,
            "Put an SDR, or an FM receiver on the beacon's channel with its squelch open, a few meters off with no antenna. Never cable the beacon to it: the burst is 5 W. Start the step, and press self-test once when you are asked, not before. Never use the switch that turns the beacon on.",
        )
        .silent()
    },
    by_eye!(
        "indicator",
        "The beacon's own result",
        "The beacon's manual says how its lamp, its strobe or its buzzer tells a good self-test. Don't press again.",
        "Did the strobe flash, and did the beacon show that its self-test passed?",
        ["strobe flashed, and it showed a pass", "no strobe, or it showed a fault"]
    ),
    Step {
        rests_on: Some(SELF_TEST),
        ..Step::new(
            "identity",
            "Identity",
            Nobody,
            identity::run,
            "The burst's 15-hex ID is compared with the label, and its MMSI or call sign with the ship's. It takes no further press.",
        )
        .silent()
    },
    Step {
        rests_on: Some(SELF_TEST),
        ..Step::new(
            "signal",
            "406 MHz signal",
            Nobody,
            burst::run,
            "The same burst is judged against C/S T.001. A receiver's audio shows its timing and its bit rate. The shape of its modulation needs an SDR, and its frequency a calibrated one.",
        )
        .silent()
    },
    Step::new(
        "homer",
        "121.5 MHz homer",
        Hands,
        homer::run,
        "One receiver hears one band, so measuring the homer takes a second press, unless an AM receiver on the sound card's other channel has heard it already. You can spare the battery, and say what you heard or saw.",
    )
    .silent(),
    by_eye!(
        "registration",
        "Registration",
        "Look at the proof of registration, or ask the flag state's registry.",
        "Is this 15-hex ID registered to this ship, and is the registration current?",
        ["current, and for this ship", "missing, lapsed, or for another ship"]
    ),
    Step::new(
        "battery",
        "Battery's expiry",
        Nobody,
        expiry::battery,
        "Read the battery's expiry date off the beacon. A month holds to its last day.",
    )
    .silent(),
    Step::new(
        "release",
        "Release's expiry",
        Nobody,
        expiry::release,
        "Read the expiry date off the hydrostatic release in the bracket.",
    )
    .silent(),
    Step {
        is_optional: true,
        ..by_eye!(
            "maintenance",
            "Shore maintenance",
            "This is for a ship whose beacon must be maintained ashore. Look at its certificate.",
            "Is the beacon's shore maintenance within its date?",
            ["within its date", "overdue"]
        )
    },
    by_eye!(
        "restowed",
        "Back in its bracket",
        "Put the beacon back as its manual says, and watch it for a minute.",
        "Is it back in its bracket, ready, with no lamp or strobe to show that it is transmitting?",
        ["stowed, ready and silent", "not stowed, or not silent"]
    ),
];
