//! Adding faults to a call that the gate has passed.

use super::refusal::Refusal;
use crate::dsp::Clip;
use crate::dsp::rate::SampleRate;
use crate::signals::Hazard;
use crate::signals::dsc::frame::{Frame, RX_DELAY_SLOTS};
use crate::signals::dsc::word::{self, WORD_BITS};
use crate::signals::dsc::{ConventionalReceiver, Faults, HeardSymbol, hazard};

/// Noise starts this long before the call, so that a decoder meets the call in it.
const NOISE_MARGIN_S: f64 = 0.1;

pub fn render(frame: &Frame, faults: &Faults, rate: SampleRate) -> Result<Clip, Refusal> {
    let margin_s = if faults.ebn0_db.is_some() {
        NOISE_MARGIN_S
    } else {
        0.0
    };
    Ok(Clip::new(rate, faults.render(frame, rate, margin_s)?))
}

/// The spoiled call, unless its bits as sent, our receiver or a conventional one make an alarm of it.
pub fn render_for_radio(frame: &Frame, faults: &Faults, rate: SampleRate) -> Result<Clip, Refusal> {
    let clip = render(frame, faults, rate)?;
    let mut heard = hazard::hear(&clip);
    heard.extend(ConventionalReceiver::decode(
        rate,
        frame.band,
        &clip.samples,
    ));
    let as_heard = hazard::first(&heard).map(|(hazard, _)| hazard);
    match alarming_as_sent(frame, faults)?.or(as_heard) {
        Some(hazard) => Err(Refusal::SpoiledIntoAlarm(hazard.what)),
        None => Ok(clip),
    }
}

/// Reads the DX and the RX row each alone, since a radio may trust either.
fn alarming_as_sent(frame: &Frame, faults: &Faults) -> Result<Option<Hazard>, Refusal> {
    let bits = faults.bits(frame)?;
    let dots = usize::from(faults.dot_bits.unwrap_or(frame.dot_bits));
    let slots: Vec<Option<u8>> = bits[dots..]
        .chunks(WORD_BITS)
        .map(|bits| word::decode(word::from_bits(bits.iter().copied())))
        .collect();
    Ok([0, RX_DELAY_SLOTS].into_iter().find_map(|delay| {
        let row = slots[HeardSymbol::call_dx_slot(0) + delay..]
            .iter()
            .step_by(2);
        hazard::of_symbols(&row.copied().collect::<Vec<_>>())
    }))
}
