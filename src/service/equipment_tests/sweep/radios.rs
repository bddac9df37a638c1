//! Sending one test call to the radio under test, and telling whether it answered.

use std::time::{Duration, Instant};

use crate::dsp::{Clip, mean_power, nmea_checksum, noise};
use crate::gate::{self, Destination, Play};
use crate::io::serial::Port;
use crate::service::equipment_tests::{ProcedureError, unless_stopped, wrong_output};
use crate::service::sound::{HeardMessage, LiveDecoder, LiveInput, PlayError, Stop, TxPath};
use crate::signals::dsc::{Call, Dsc, Heard, Mmsi, Receiver, formats};
use crate::survey::{Answers, Plan, Scale, VirtualRadio};

/// A radio that has just answered is still transmitting, and deaf, for a moment.
const TURNAROUND_S: f64 = 0.5;
const READ_TIMEOUT: Duration = Duration::from_millis(20);
/// IEC 61162-1 allows 82 characters, and some radios take more.
const LONGEST_SENTENCE: usize = 256;

/// One test call.
pub struct Trial<'a> {
    pub plan: &'a Plan,
    pub call: Call,
    pub play: Play,
    /// `None` for the clean call that comes first.
    pub step: Option<f64>,
    pub seed: u64,
}

pub enum Radio<'a> {
    Virtual(VirtualRadio),
    Audio(&'a TxPath, &'a LiveInput),
    Nmea(&'a TxPath, Port),
}

/// A sweep sends far more test calls than a working channel should carry.
pub fn check_destination(destination: Option<Destination>) -> Result<(), ProcedureError> {
    match destination {
        Some(Destination::Speaker | Destination::DummyLoad) => Ok(()),
        Some(Destination::Antenna) | None => Err(wrong_output(
            "a sweep never goes on the air; send it into a signal generator, or a radio on a dummy load",
        )),
    }
}

impl<'a> Radio<'a> {
    pub fn connect(plan: &Plan, tx_path: Option<&'a TxPath>) -> Result<Self, ProcedureError> {
        if plan.answers != Answers::VirtualRadio {
            check_destination(tx_path.and_then(|tx_path| tx_path.route.destination()))?;
        }
        match (&plan.answers, tx_path) {
            (Answers::VirtualRadio, _) | (_, None) => Ok(Self::Virtual(VirtualRadio {
                mmsi: plan.to,
                band: plan.band,
            })),
            (Answers::Audio, Some(tx_path)) => Ok(Self::Audio(
                tx_path,
                tx_path.input.as_ref().ok_or(ProcedureError::NoInput)?,
            )),
            (Answers::Nmea { port, baud }, Some(tx_path)) => {
                Ok(Self::Nmea(tx_path, Port::open(port, *baud)?))
            }
        }
    }

    pub fn acknowledges(&mut self, trial: &Trial, stop: &Stop) -> Result<bool, ProcedureError> {
        unless_stopped(stop)?;
        match self {
            Self::Virtual(radio) => by_virtual_radio(radio, trial),
            Self::Audio(tx_path, input) => by_audio(tx_path, input, trial, stop),
            Self::Nmea(tx_path, port) => by_nmea(tx_path, port, trial, stop),
        }
    }
}

fn is_answer<'a>(heard: impl IntoIterator<Item = &'a Heard>, trial: &Trial) -> bool {
    heard
        .into_iter()
        .filter_map(formats::call)
        .any(|answer| answer.acknowledges(&trial.call))
}

fn by_virtual_radio(radio: &VirtualRadio, trial: &Trial) -> Result<bool, ProcedureError> {
    let sent = gate::clear(&trial.play, Some(Destination::Speaker))
        .map_err(PlayError::from)?
        .at_level(0.0);
    let mut samples = sent.samples.to_vec();
    if let (Scale::GeneratorLevel, Some(level_dbm)) = (trial.plan.scale, trial.step) {
        let (ebn0_db, baud) = (VirtualRadio::ebn0_db(level_dbm), radio.band.baud().into());
        let rms = noise::rms_for(ebn0_db, mean_power(&samples), baud, sent.rate);
        noise::add(&mut samples, rms, trial.seed);
    }
    let answer = radio.answer(&Clip::new(sent.rate, samples));
    let heard = answer.map(|clip| Receiver::decode(clip.rate, Some(radio.band), &clip.samples));
    Ok(is_answer(heard.iter().flatten(), trial))
}

fn by_audio(
    tx_path: &TxPath,
    input: &LiveInput,
    trial: &Trial,
    stop: &Stop,
) -> Result<bool, ProcedureError> {
    // Tapped first, so that the card is running when a quick radio answers.
    let mut tap = input.tap();
    tx_path.play(&trial.play, stop, |_, _| {})?;
    let mut blocks = tap.waiting_blocks()?;
    let played_s: f64 = blocks.iter().map(|block| block.clip.seconds()).sum();
    let mut left_s = trial.plan.wait_s + played_s;
    let mut decoder = LiveDecoder::new(&[Dsc::on(Some(trial.plan.band))]);
    let holds_answer = |calls: Vec<HeardMessage>| {
        is_answer(calls.iter().filter_map(|call| call.message.dsc()), trial)
    };
    let (mut has_answered, mut has_loss) = (false, false);
    while left_s > 0.0 {
        unless_stopped(stop)?;
        blocks.extend(tap.next_block()?);
        for block in blocks.drain(..) {
            left_s -= block.clip.seconds();
            has_loss |= block.lost_s.is_some();
            if holds_answer(decoder.push(&block)) {
                (has_answered, left_s) = (true, TURNAROUND_S);
            }
        }
    }
    // With a loss, an answer that was heard isn't counted either, as that would favor the radio.
    if has_loss {
        return Err(ProcedureError::SamplesLost);
    }
    Ok(has_answered || holds_answer(decoder.finish()))
}

fn by_nmea(
    tx_path: &TxPath,
    port: &mut Port,
    trial: &Trial,
    stop: &Stop,
) -> Result<bool, ProcedureError> {
    let mut bytes = [0; 4096];
    // A late report of the last call must not count for this one.
    while port.read(&mut bytes, Duration::ZERO)? == bytes.len() {}
    tx_path.play(&trial.play, stop, |_, _| {})?;
    let mut end = Instant::now() + Duration::from_secs_f64(trial.plan.wait_s);
    let (mut line, mut has_answered) = (Vec::new(), false);
    while Instant::now() < end {
        unless_stopped(stop)?;
        let count = port.read(&mut bytes, READ_TIMEOUT)?;
        for &byte in &bytes[..count] {
            if byte == b'$' || line.len() >= LONGEST_SENTENCE {
                line.clear();
            }
            line.push(byte);
            if !has_answered && reports_call_from(&String::from_utf8_lossy(&line), trial.plan.from)
            {
                has_answered = true;
                end = end.min(Instant::now() + Duration::from_secs_f64(TURNAROUND_S));
            }
        }
    }
    Ok(has_answered)
}

/// Whether this is a whole `DSC` sentence, from any talker, that names the station.
fn reports_call_from(sentence: &str, station: Mmsi) -> bool {
    let Some((body, checksum)) = sentence
        .strip_prefix('$')
        .and_then(|rest| rest.split_once('*'))
    else {
        return false;
    };
    let computed = nmea_checksum(body);
    let mut fields = body.split(',');
    checksum.eq_ignore_ascii_case(&format!("{computed:02X}"))
        && fields.next().is_some_and(|address| address.ends_with("DSC"))
        // The MMSI is the second field, or on some sets the first. A tenth digit may follow it.
        && fields.take(2).any(|field| field.trim().get(..9) == Some(&station.to_string()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_sound_dsc_sentence_about_our_call_counts() {
        let counts = |body: &str, error: u8| {
            let checksum = body.bytes().fold(error, |sum, byte| sum ^ byte);
            reports_call_from(&format!("${body}*{checksum:02x}"), Mmsi::DEMO_OWN)
        };
        assert!(counts("CDDSC,20,3387654300,08,18,26,,,,,R,", 0));
        assert!(counts("CTDSC,338765430,20,08,18,26,,R", 0));
        assert!(!counts("CDDSC,20,3387654300,08,18,26,,,,,R,", 1));
        assert!(!counts("CDDSC,20,3661234500,08,18,26,,,,,R,", 0));
        assert!(!counts("CDDSE,1,3387654300,A", 0));
    }
}
