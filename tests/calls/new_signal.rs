//! A signal that src knows nothing of, which comes as IQ or as audio, and lasts minutes.

use std::sync::Arc;

use ch70::internal::dsp::iq::{Channel, Coverage, IqBlock, Mode};
use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::dsp::{Clip, Samples, Stream};
use ch70::internal::service::message_log::{Entry, MessageLog, Source};
use ch70::internal::signals::dsc::Dsc;
use ch70::internal::signals::{
    Annotations, Content, Decoders, Form, Hazard, Message, MessageDecoder, Received, Signal,
    SignalInfo, usual_channels,
};
use num_complex::Complex32;
use serde_json::{Value, json};

/// An unbroken carrier. Its message is its level.
struct Carrier;

const INFO: SignalInfo = SignalInfo {
    name: "carrier",
    noun: "message",
    longest_s: 200.0,
    csv_header: "level",
};

impl Signal for Carrier {
    fn info(&self) -> &'static SignalInfo {
        &INFO
    }

    fn channels(&self) -> &'static [Channel] {
        &[Channel {
            name: "406.025 MHz",
            hz: 406.025e6,
            mode: Mode::Fm,
        }]
    }

    fn example(&self, rate: SampleRate) -> Clip {
        Clip::new(rate, vec![0.5; rate.samples(1.0)])
    }

    fn hazard(&self, _: &Clip) -> Option<Hazard> {
        None
    }

    fn decoder(&self, stream: Stream, position: u64) -> Option<Box<dyn MessageDecoder>> {
        Some(Box::new(Squelch {
            stream,
            position,
            open: None,
        }))
    }
}

struct Squelch {
    stream: Stream,
    position: u64,
    open: Option<(u64, f32)>,
}

impl Squelch {
    fn take(&mut self, level: f32) -> Option<Message> {
        let now = self.position;
        self.position += 1;
        if level > 0.0 {
            self.open.get_or_insert((now, level));
            return None;
        }
        self.open.take().map(|(start, level)| Message {
            signal: &INFO,
            stream: self.stream,
            samples: start..now,
            samples_lost_before: false,
            content: Arc::new(Level(level)),
        })
    }
}

impl MessageDecoder for Squelch {
    fn push(&mut self, samples: Samples) -> Vec<Message> {
        match samples {
            Samples::Audio(audio) => audio.iter().filter_map(|x| self.take(x.abs())).collect(),
            Samples::Iq(iq) => iq
                .narrow
                .iter()
                .filter_map(|z| self.take(z.norm()))
                .collect(),
        }
    }

    fn finish(&mut self) -> Vec<Message> {
        self.take(0.0).into_iter().collect()
    }
}

#[derive(Debug)]
struct Level(f32);

impl Content for Level {
    fn is_good(&self) -> bool {
        true
    }

    fn summary(&self) -> String {
        format!("Carrier at {}", self.0)
    }

    fn text(&self) -> String {
        self.summary()
    }

    fn fields(&self) -> Value {
        json!({"level": self.0})
    }

    fn csv_row(&self) -> String {
        self.0.to_string()
    }

    fn annotations(&self) -> Annotations {
        Annotations::default()
    }

    fn is_same_transmission(&self, _: &Message) -> bool {
        true
    }

    fn snr_db(&self) -> Option<f32> {
        Some(60.0 + 20.0 * self.0.log10())
    }
}

fn log_of(found: Vec<Received>) -> MessageLog {
    let mut log = MessageLog::default();
    for Received { message, audio, .. } in found {
        log.push(
            Entry::new(
                message,
                None,
                Source {
                    name: "sdr".into(),
                    ..Source::default()
                },
            ),
            audio,
        );
    }
    log
}

#[test]
fn iq_is_tuned_to_the_signals_channel_decoded_logged_and_exported() {
    let coverage = Coverage {
        rate_hz: 2.4e6,
        center_hz: Some(406.1e6),
    };
    let tuning = coverage.usual_tuning(&usual_channels(&[Dsc::on(None), &Carrier]));
    assert_eq!(tuning.frequency_hz(), Some(406.025e6));
    let mut decoders = Decoders::new(&[Dsc::on(None), &Carrier], Stream::Iq(tuning));
    let mut found = Vec::new();
    for level in [0.0, 0.5, 0.0] {
        let block = IqBlock {
            tuning,
            audio: vec![0.0; 48],
            narrow: vec![Complex32::new(0.0, level); 48],
            wide: Vec::new(),
            whole: Vec::new(),
            clipped: 0,
            captured: 2400,
        };
        found.extend(decoders.push([Samples::Iq(&block)]));
    }
    found.extend(decoders.finish());

    let log = log_of(found);
    assert_eq!(log.entries()[0].line.start_s, 0.001);
    let file = |form: Form| log.for_export().text(form);
    assert_eq!(
        file(Form::Json),
        "{\"signal\":\"carrier\",\"level\":0.5,\"source\":\"sdr\"}\n"
    );
    assert_eq!(file(Form::Csv), "level,received_at,source\n0.5,,sdr\n");
    assert_eq!(file(Form::Text), "sdr\nCarrier at 0.5\n\n");
    assert_eq!(file(Form::Nmea), "");
}

#[test]
fn a_message_of_three_minutes_keeps_all_of_its_own_channels_audio() {
    let rate = SampleRate::new(8_000).unwrap();
    let mut decoders = Decoders::new(&[&Carrier], rate).keeping_audio();
    let mut found = Vec::new();
    for second in 0..190 {
        let gain = f32::from((5..185).contains(&second));
        found.extend(decoders.push(&[0.25, -0.5].map(|level| vec![gain * level; 8_000])));
    }
    found.extend(decoders.finish());

    let log = log_of(found);
    assert_eq!(log.entries().len(), 1);
    let clip = log.clip(log.rows()[0]).unwrap();
    let held = clip.samples.iter().filter(|&&sample| sample == -0.5);
    assert_eq!((held.count(), clip.seconds()), (180 * 8_000, 180.2));
}
