//! Real channel 70 audio, which is kept outside the project.

use std::collections::BTreeMap;

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::dsc::{HeardBlock, Receiver};

use crate::common::shared;

#[derive(serde::Deserialize)]
struct Row {
    file: String,
    start_s: f64,
    basis: String,
    symbols: String,
    expansion: String,
}

fn text(block: &HeardBlock) -> String {
    block
        .values()
        .unwrap_or_default()
        .iter()
        .map(u8::to_string)
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn every_hard_call_and_most_soft_ones_are_read_and_none_wrongly() {
    let Some(folder) = shared("recordings") else {
        return;
    };
    let mut files: BTreeMap<String, Vec<Row>> = BTreeMap::new();
    for row in csv::Reader::from_path(folder.join("calls.csv"))
        .unwrap()
        .deserialize::<Row>()
        .map(Result::unwrap)
    {
        files.entry(row.file.clone()).or_default().push(row);
    }
    let (mut hard, mut soft) = (0, 0);
    for (file, rows) in &files {
        let wav = hound::WavReader::open(folder.join(file)).unwrap();
        let rate = SampleRate::new(wav.spec().sample_rate).unwrap();
        let audio: Vec<f32> = wav
            .into_samples::<i16>()
            .map(|sample| f32::from(sample.unwrap()) / 32768.0)
            .collect();
        for heard in Receiver::decode(rate, None, &audio)
            .iter()
            .filter(|heard| heard.is_good())
        {
            let is_there = |row: &&Row| {
                (heard.phasing_sample / f64::from(rate.hz()) - row.start_s).abs() < 0.03
            };
            let row = rows
                .iter()
                .find(is_there)
                .unwrap_or_else(|| panic!("{file}: an unlisted call"));
            assert_eq!(text(&heard.call), row.symbols, "{file}");
            assert_eq!(
                heard.expansion.as_ref().map(text).unwrap_or_default(),
                row.expansion,
                "{file}"
            );
            *(if row.basis == "hard" {
                &mut hard
            } else {
                &mut soft
            }) += 1;
        }
    }
    assert_eq!(hard, 220);
    assert!(soft >= 27, "{soft} soft calls");
}
