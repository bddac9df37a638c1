//! The two kinds of radio, and their steps in order.

use super::link::ALERT_IS_CANCELED;
use super::{
    calls, distress, identity, position, readings, sensitivity, tones, transmitter, virtual_set,
};
use crate::signals::dsc::{Band, Dsc};
use crate::survey::guided::Needs::{Answers, Hands, Nobody};
use crate::survey::guided::{Equipment, Reach, Step};

pub const VHF: Equipment = Equipment {
    name: "vhf",
    title: "VHF radio",
    steps: STEPS,
    readings: readings::VHF,
    other_quantities: &[
        position::AGE,
        sensitivity::IN_NOISE,
        sensitivity::BY_GENERATOR,
    ],
    signals: &[Dsc::on(Some(Band::Vhf))],
    reach: Reach::Calls,
    entries: &[],
    caveat: "",
    faults: virtual_set::FAULTS,
    example: virtual_set::example,
    make_virtual: virtual_set::make,
};

pub const HF: Equipment = Equipment {
    name: "hf",
    title: "MF/HF radio",
    steps: STEPS.split_at(STEPS.len() - VHF_ONLY_STEPS).0,
    faults: virtual_set::HF_FAULTS,
    readings: readings::HF,
    signals: &[Dsc::on(Some(Band::Hf))],
    ..VHF
};

/// They come last.
const VHF_ONLY_STEPS: usize = 2;

const STEPS: &[Step] = &[
    Step::new(
        "identity",
        "Identity",
        Nobody,
        identity::run,
        "Put the radio on its dummy load at low power, with its GPS connected, and cable the bench to it. The bench calls the radio. If the radio doesn't answer, or its MMSI isn't typed, send a test call from it to {bench}.",
    ),
    Step::new(
        "position",
        "Position and its age",
        Nobody,
        position::run,
        "Wait until the radio shows a position. The bench asks for it; if the radio asks whether to reply, accept.",
    ),
    Step::new(
        "test-call-to-radio",
        "Test call to the radio",
        Nobody,
        calls::test_call_to_radio,
        "Set the radio to acknowledge test calls by itself. The bench sends one, and times the answer.",
    ),
    Step::new(
        "test-call-from-radio",
        "Test call from the radio",
        Hands,
        calls::test_call_from_radio,
        "Once the step has started, send a test call from the radio's DSC menu to {bench}. The bench acknowledges it.",
    ),
    Step::new(
        "routine-call-to-radio",
        "Routine call to the radio",
        Hands,
        calls::routine_call_to_radio,
        "The bench sends an individual call. Accept it on the radio when it rings, and then end the call there.",
    ),
    Step::new(
        "routine-call-from-radio",
        "Routine call from the radio",
        Hands,
        calls::routine_call_from_radio,
        "Once the step has started, send an individual routine call from the radio to {bench}, for any working channel. The bench acknowledges it.",
    ),
    Step::new(
        "position-request",
        "Position request",
        Nobody,
        calls::position_request,
        "The bench asks for the radio's position, and times the answer. If the radio asks whether to reply, accept.",
    ),
    Step {
        must_confirm: Some(ALERT_IS_CANCELED),
        ..Step::new(
            "distress-alert",
            "Distress alert from the radio",
            Answers,
            distress::alert_from_radio,
            "The radio must be on its dummy load. When asked, hold its distress button. Afterward cancel the alert on the radio: one that stands is repeated every four minutes, on the antenna too.",
        )
    },
    Step::new(
        "distress-reception",
        "Reception of a distress alert",
        Answers,
        distress::distress_reception,
        "This needs a signal generator, modulated by the bench and cabled to the radio through a power attenuator. The bench sends a distress alert. Watch the radio, and then silence it.",
    ),
    Step::new(
        "all-ships-reception",
        "Reception of an all-ships call",
        Answers,
        distress::all_ships_reception,
        "This needs a signal generator, as for the distress alert. The bench sends a safety call to all ships; on MF/HF, to the radio's area. Watch the radio.",
    ),
    Step::new(
        "tones",
        "Tones and baud rate",
        Nobody,
        tones::run,
        "The bench measures the calls that the radio has sent, or asks it for another. The baud rate is checked once the sound card is calibrated, which can be done afterward. On MF/HF the tones include the tuning error of the bench's receiver.",
    ),
    Step::new(
        "sensitivity",
        "Sensitivity in noise",
        Nobody,
        sensitivity::in_noise,
        "Set the radio to acknowledge test calls by itself, at low power: it transmits each answer. The bench sends ever noisier ones, for about three minutes on VHF and eight on MF/HF.",
    ),
    Step {
        is_optional: true,
        ..Step::new(
            "generator-sensitivity",
            "Sensitivity by generator level",
            Answers,
            sensitivity::by_generator,
            "This needs a signal generator behind a power attenuator, as the radio transmits each answer. The bench asks you to set each level, and sends clean test calls.",
        )
    },
    Step {
        is_silent: true,
        ..Step::new(
            "rf-readings",
            "RF readings",
            Nobody,
            readings::run,
            "Key the radio at high power into your wattmeter and dummy load, and read your instruments. With an SDR as the input, ch70 measures all but the power and the VSWR itself. Read the VSWR on the ship's antenna, on a working channel, if you are aboard.",
        )
    },
    Step {
        is_optional: true,
        is_silent: true,
        ..Step::new(
            "time-out",
            "Five-minute time-out",
            Hands,
            transmitter::time_out,
            "This needs an SDR as the input, and a dummy load that can take five minutes. When asked, hold the radio's key down on channel 72 until it cuts off.",
        )
    },
    Step {
        is_optional: true,
        is_silent: true,
        ..Step::new(
            "recorded-message",
            "Recorded distress message",
            Hands,
            transmitter::recorded_message,
            "This is for a radio with a recorded voice distress message, and needs an SDR as the input. The radio must be on a shielded dummy load. When asked, send the message on channel 16, and then keep asking for it until it goes again.",
        )
    },
];
