//! Made-up recordings, for trying the bench with no sound card.

use super::handoff::Named;
use crate::dsp::Clip;
use crate::dsp::rate::SampleRate;
use crate::service::message_log::Recorder;
use crate::signals::dsc::field::Key;
use crate::signals::dsc::{Band, Call, CallDraft, CallType, Copies, Faults, Mmsi, Spoil};
use crate::signals::tones::alarm;

pub const NAME: &str = "Example";
const SHIP: Mmsi = Mmsi::DEMO_OWN;
const SHORE: Mmsi = Mmsi::DEMO_RECIPIENT;
const MARGIN_S: f64 = 0.3;

/// Good, mended, damaged and weak calls.
pub fn traffic() -> Named {
    let rate = rate(24_000);
    let spoiled = |symbol, copies| Spoil {
        symbol,
        bit: None,
        copies,
    };
    let (mut wrong_check, mut off_tune, mut mended) = (noisy(25.0), noisy(25.0), noisy(28.0));
    wrong_check.has_wrong_error_check = true;
    (off_tune.y_offset_hz, off_tune.b_offset_hz) = (25.0, 25.0);
    mended.spoils = vec![spoiled(4, Copies::Dx), spoiled(10, Copies::Rx)];
    let calls = [
        (Call::moored_alarm(SHORE, SHIP), noisy(30.0)),
        (example(CallType::DistressAlert), noisy(20.0)),
        (example(CallType::PositionReply), noisy(9.0)),
        (example(CallType::Polling), wrong_check),
        (example(CallType::AllShips), off_tune),
        (example(CallType::Individual), noisy(25.0)),
        (Call::test(Band::Vhf, SHORE, SHIP), mended),
    ];
    let samples = calls
        .iter()
        .flat_map(|(call, faults)| render(call, faults, rate))
        .collect();
    named(rate, samples)
}

/// A moored alarm with its first repeat, the second off tune, and then a two-tone alarm.
pub fn signals() -> Named {
    let rate = rate(8000);
    let call = Call::moored_alarm(SHORE, SHIP);
    let off_tune = Faults {
        b_offset_hz: 18.0,
        ..Faults::default()
    };
    let samples = [
        render(&call, &Faults::default(), rate),
        vec![0.0; rate.samples(5.0)],
        render(&call, &off_tune, rate),
        alarm::two_tone(32.0)
            .expect("the length is in range")
            .samples(rate)
            .collect(),
    ];
    named(rate, samples.concat())
}

fn named(rate: SampleRate, samples: Vec<f32>) -> Named {
    Named::new(NAME, Clip::new(rate, samples), Recorder::Unknown)
}

fn rate(hz: u32) -> SampleRate {
    SampleRate::new(hz).expect("the rate is in range")
}

fn noisy(ebn0_db: f64) -> Faults {
    Faults {
        ebn0_db: Some(ebn0_db),
        seed: 1,
        ..Faults::default()
    }
}

fn example(call_type: CallType) -> Call {
    let mut draft = CallDraft::new(call_type, Band::Vhf);
    let is_wanted =
        |key: &Key| key.is_identity() || matches!(key, Key::Nature | Key::Position | Key::Time);
    for key in call_type.inputs(Band::Vhf).filter(is_wanted) {
        draft
            .set(key, key.example())
            .expect("a field takes its own example");
    }
    draft.build().expect("every field is given")
}

fn render(call: &Call, faults: &Faults, rate: SampleRate) -> Vec<f32> {
    faults
        .render(&call.frame(), rate, MARGIN_S)
        .expect("the faults are in range")
}
