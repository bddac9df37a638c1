//! The tones and the baud rate of one call, as they are kept.

use crate::check::SoundCardClock;
use crate::dsp::SampleHistory;
use crate::signals::Options;
use crate::signals::dsc::measure::call::measure;
use crate::signals::dsc::measure::limits::MODULATION;
use crate::survey::guided::{Arrival, Measured, Source};

/// By the card's own clock, which is corrected only when they are judged.
pub fn figures(arrival: &Arrival, card: Option<String>) -> Vec<Measured> {
    let Some(heard) = arrival.message.dsc() else {
        return Vec::new();
    };
    let rate = arrival.message.stream.rate();
    let mut history = SampleHistory::new(rate, 0.0).starting_at(arrival.first_sample);
    history.push(&arrival.audio);
    let options = Options {
        clock: SoundCardClock::new(0.0, 0.0).unwrap_or_default(),
        ..Options::default()
    };
    let checks = measure(&history, heard.clone(), f64::NEG_INFINITY, options).checks;
    let looks = [
        ("Mark (Y) tone", None),
        ("Space (B) tone", None),
        ("Baud rate", Some(f64::from(heard.band.baud()))),
    ];
    let figures = MODULATION.into_iter().zip(looks);
    let kept = figures.filter_map(|(figure, (title, ppm_of))| {
        let check = checks.iter().find(|check| check.figure == figure)?;
        Some(Measured {
            title: title.into(),
            decimals: 1,
            card: card.clone(),
            ppm_of,
            ..Measured::of(check, Source::Audio)
        })
    });
    kept.collect()
}
