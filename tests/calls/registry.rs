//! What every signal in the registry owes the rest of the program.

use ch70::internal::dsp::Clip;
use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::gate::{self, Destination, PERMITS, Play, Refusal};
use ch70::internal::signals::{
    self, Analyzer, Decoders, Form, Measurement, Message, Options, Signal,
};

fn decode(signals: &[&'static dyn Signal], clip: &Clip) -> Vec<Message> {
    let mut decoders = Decoders::new(signals, clip.rate);
    let found = [decoders.push([&clip.samples]), decoders.finish()].concat();
    found.into_iter().map(|it| it.message).collect()
}

fn measure(signals: &[&dyn Signal], clip: &Clip) -> Vec<Measurement> {
    let mut analyzer = Analyzer::of_signals(signals, clip.rate.into(), Options::default());
    [analyzer.push(&clip.samples), analyzer.finish()].concat()
}

#[test]
fn each_signal_reads_its_own_example_and_no_other_and_a_radio_takes_only_what_the_table_lists() {
    let rate = SampleRate::new(8_000).unwrap();
    for (index, &signal) in signals::ALL.iter().enumerate() {
        let (name, example) = (signal.info().name, signal.example(rate));

        let messages = decode(&[signal], &example);
        let has_decoder = signal.decoder(rate.into(), 0).is_some();
        assert_eq!(messages.len(), usize::from(has_decoder), "{name}");
        for message in &messages {
            assert!(message.is_good() && !message.annotations().rows.is_empty());
            assert_eq!(message.signal.name, name);
            assert!(message.json()["signal"].is_string());
        }
        let table = Form::Csv.file(messages.iter().map(|it| (it.clone(), None)));
        let mut rows = csv::Reader::from_reader(table.as_bytes());
        assert_eq!(rows.records().flatten().count(), messages.len(), "{table}");

        let measured = measure(&[signal], &example);
        let has_meter = signal.meter(rate.into(), Options::default()).is_some();
        assert_eq!(measured.len(), usize::from(has_meter), "{name}");
        for measurement in &measured {
            assert!(!measurement.checks.is_empty() && measurement.json()["signal"].is_string());
        }

        let hazard = signal.hazard(&example).expect(name);
        let warning = gate::speaker_warning(&example).unwrap();
        assert!(warning.contains(hazard.what), "{name}: {warning}");
        assert_eq!(signal.hazard(&Clip::new(rate, vec![0.0; 4000])), None);

        let play = Play::new(example.clone());
        assert_eq!(gate::inspect(&play, Some(Destination::Speaker)), Ok(()));
        for radio in [Destination::DummyLoad, Destination::Antenna] {
            let permit = PERMITS
                .iter()
                .find(|it| (it.signal, it.what) == (name, hazard.what));
            let is_listed = permit.is_some_and(|permit| permit.radios.contains(&radio));
            match gate::inspect(&play, Some(radio)) {
                Ok(()) => assert!(is_listed, "{name} reached {radio}"),
                Err(
                    Refusal::Alarming { .. }
                    | Refusal::NotListed { .. }
                    | Refusal::Unaccounted { .. },
                ) => {
                    assert!(!is_listed, "{name} was kept from {radio}")
                }
                Err(other) => panic!("{name} to {radio}: {other}"),
            }
        }

        let mut others = signals::ALL.to_vec();
        others.remove(index);
        assert_eq!(decode(&others, &example), []);
        assert_eq!(measure(&others, &example), []);
        for other in others {
            assert_ne!(other.info().name, name);
            assert_eq!(other.hazard(&example), None, "{name}");
        }
    }
}
