use std::path::Path;
use std::sync::LazyLock;

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::dsc::frame::{Block, Frame};
use ch70::internal::signals::dsc::{
    Heard, HeardBlock, HeardSymbol, Modulation, Receiver, Source, alarm, formats, modulate,
};
use ch70::{Band, Call, Mmsi};
use serde_json::Value;

use crate::common;

pub const ALARM: &str =
    "120 120 36 61 23 45 0 100 33 87 65 43 0 126 126 126 126 126 126 126 126 127";
pub const ALERT: &str = "112 112 33 87 65 43 0 101 14 73 61 22 20 14 5 100 127";

pub fn rate() -> SampleRate {
    SampleRate::new(8_000).unwrap()
}

/// Numbers, where `126×6` stands for six of one.
pub fn symbols(text: &str) -> Vec<u8> {
    let run = |word: &str| {
        let (symbol, count) = word.split_once('×').unwrap_or((word, "1"));
        vec![symbol.parse().unwrap(); count.parse().unwrap()]
    };
    text.split_whitespace().flat_map(run).collect()
}

pub fn call(text: &str) -> Call {
    Call::from_symbols(Band::Vhf, &symbols(text)).unwrap()
}

pub fn alarm_frame() -> Frame {
    alarm::frame(Mmsi::DEMO_RECIPIENT, Mmsi::DEMO_OWN)
}

/// A frame with a tenth of a second of silence on each side.
pub fn audio(frame: &Frame) -> Vec<f32> {
    let signal = modulate(frame.bits(), Modulation::nominal(frame.band), rate());
    [vec![0.0; 800], signal, vec![0.0; 800]].concat()
}

/// What a faultless receiver reports for a frame, without the time that audio takes.
pub fn heard(frame: &Frame) -> Heard {
    static MODEL: LazyLock<Heard> = LazyLock::new(|| {
        Receiver::decode(rate(), Some(Band::Vhf), &audio(&alarm_frame())).remove(0)
    });
    let symbol = |index, value| HeardSymbol {
        value: Some(value),
        confidence: 1.0,
        source: Source::Both,
        dx_slot: HeardSymbol::call_dx_slot(index),
    };
    let block = |block: &Block| HeardBlock {
        symbols: block
            .symbols()
            .iter()
            .enumerate()
            .map(|(index, &value)| symbol(index, value))
            .collect(),
        ecc: symbol(block.symbols().len(), block.ecc),
        damage: None,
    };
    Heard {
        band: frame.band,
        call: block(&frame.call),
        expansion: frame.expansion.as_ref().map(block),
        ..MODEL.clone()
    }
}

pub fn json(call: &Call) -> Value {
    heard(&call.frame()).into_message(rate()).json()
}

/// The call that `encode call` makes of a call's JSON, once the raw symbols are taken out of it.
pub fn through_json(call: &Call) -> Call {
    let mut object = json(call);
    for pointer in ["", "/expansion"] {
        if let Some(Value::Object(block)) = object.pointer_mut(pointer) {
            block.retain(|key, _| key != "symbols" && key != "ecc");
        }
    }
    // A script may well write the keys in another order.
    object.sort_all_objects();
    formats::call_from_json(&object.to_string()).unwrap_or_else(|error| panic!("{error}: {object}"))
}

/// The lines of `decode --json`, which must succeed.
pub fn decode(home: &Path, file: &str) -> Vec<Value> {
    let ran = common::run(home, &["decode", file, "--json"]);
    assert_eq!(ran.code, Some(0), "{file}: {ran:?}");
    ran.json_lines()
}
