//! The test signal, and the figures read off its return.

use std::f64::consts::TAU;

use crate::dsp::rate::SampleRate;
use crate::dsp::{Clip, Span, SumsOfSquares, amplitude_ratio, dc_offset, peak, shrink};
use crate::signals::dsc::{Band, Call, Mmsi, Modulation, Receiver, modulate};

/// How far the quiet tone lies below the others.
pub const STEP_DB: f64 = 20.0;
/// The level of a call.
const PEAK: f64 = 0.5;
const Y_HZ: f64 = Band::Vhf.y_tone_hz() as f64;
const B_HZ: f64 = Band::Vhf.b_tone_hz() as f64;

/// Silence before the call, for outputs that swallow their first moments.
const LEAD_IN_S: f64 = 0.3;
// What follows the call, in seconds from its end. Noise suppression takes a second or two to
// decide that a steady tone is noise, so the first tone is long.
const QUIET_BEFORE: Span = 0.0..0.5;
const LOUD_Y: Span = 0.5..3.0;
const LOUD_B: Span = 3.0..3.5;
const QUIET_AFTER: Span = 3.5..4.0;
const SOFT_Y: Span = 4.0..5.0;
/// Measurements keep this far from each change.
const SETTLING_S: f64 = 0.03;
/// One measurement is this long.
const LOOK_S: f64 = 0.2;
/// A tone is fitted in pieces, since two cards' clocks differ.
const PIECE_S: f64 = 0.01;

/// Powers are mean squares, with full scale at ±1.
pub struct Figures {
    pub peak: f64,
    pub early_y: SumsOfSquares,
    pub late_y: SumsOfSquares,
    pub b: SumsOfSquares,
    pub soft_y: SumsOfSquares,
    /// Just after the loud tones end.
    pub echo_power: f64,
    pub floor_power: f64,
}

fn call() -> Call {
    Call::test(Band::Vhf, Mmsi::DEMO_RECIPIENT, Mmsi::DEMO_OWN)
}

/// A clean call, with nominal tones and no silence around it.
pub fn call_audio(call: &Call, rate: SampleRate) -> Clip {
    let frame = call.frame();
    let modulation = Modulation::nominal(frame.band);
    Clip::new(rate, modulate(frame.bits(), modulation, rate))
}

/// A test call, which also marks the time, and then tones and silences.
pub fn signal() -> Clip {
    let rate = SampleRate::DEFAULT;
    let soft_peak = PEAK * amplitude_ratio(-STEP_DB);
    let parts = [
        (QUIET_BEFORE, 0.0, 0.0),
        (LOUD_Y, Y_HZ, PEAK),
        (LOUD_B, B_HZ, PEAK),
        (QUIET_AFTER, 0.0, 0.0),
        (SOFT_Y, Y_HZ, soft_peak),
    ];
    let mut samples = vec![0.0; rate.samples(LEAD_IN_S)];
    samples.extend_from_slice(&call_audio(&call(), rate).samples);
    for (span, hz, peak) in parts {
        let indices = 0..rate.samples(span.end - span.start) as u64;
        samples.extend(indices.map(|index| (peak * (TAU * hz * rate.seconds(index)).sin()) as f32));
    }
    Clip::new(rate, samples)
}

/// `None` unless the call can be read, and all that follows it is there.
pub fn measure(heard: &Clip) -> Option<Figures> {
    // An input's offset is no fault of the loop.
    let audio = heard.without_offset(dc_offset(&heard.samples) as f32);
    let calls = Receiver::decode(heard.rate, Some(Band::Vhf), &audio.samples);
    let ours = calls.iter().find(|heard| {
        heard.is_good() && heard.call.values().as_deref() == Some(call().frame().call.symbols())
    })?;
    let call_end = ours.slot_samples(call().frame().slots().count()).start;
    let zero_s = call_end / f64::from(heard.rate.hz());
    if zero_s + SOFT_Y.end - SETTLING_S > heard.seconds() {
        return None;
    }
    let settled = |span: Span| shrink(&(zero_s + span.start..zero_s + span.end), SETTLING_S);
    let first = |span: Span| settled(span.clone()).start..settled(span).start + LOOK_S;
    let last = |span: Span| settled(span.clone()).end - LOOK_S..settled(span).end;
    let tone = |span: Span, hz: f64| {
        let starts =
            (0..(LOOK_S / PIECE_S) as usize).map(|index| span.start + index as f64 * PIECE_S);
        starts.fold(SumsOfSquares::default(), |sum, start| {
            sum + audio.fit_sine(&(start..start + PIECE_S), hz)
        })
    };
    let loud = heard.during(&settled(LOUD_Y.start..LOUD_B.end));
    Some(Figures {
        peak: peak(loud).into(),
        early_y: tone(first(LOUD_Y), Y_HZ),
        late_y: tone(last(LOUD_Y), Y_HZ),
        b: tone(first(LOUD_B), B_HZ),
        soft_y: tone(last(SOFT_Y), Y_HZ),
        echo_power: audio.power(&first(QUIET_AFTER)),
        floor_power: audio.power(&last(QUIET_BEFORE)),
    })
}
