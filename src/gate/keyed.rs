//! Checking audio against a known row of bits: a call, or a dot pattern.

use super::accounted::FADE_S;
use super::fit::{Audio, CLEAN_DB};
use super::policy::Destination;
use super::refusal::Refusal;
use crate::dsp::{Run, Span, length_s, power_ratio, shrink};
use crate::signals::dsc::frame::Frame;
use crate::signals::dsc::word::WORD_BITS;
use crate::signals::dsc::{Band, Heard};

/// How far a tone may lie from the standard's and still be that tone.
pub const TONE_TOLERANCE_HZ: f64 = 50.0;
/// On the air: the standard's 10 Hz (M.493 §1.3), and the error of measuring it.
const ON_AIR_TONE_HZ: f64 = 13.0;
/// On the air: the standard's 30 ppm, the clock of a card that recorded the call, and the error of
/// timing half a second of bits.
const ON_AIR_BAUD_PPM: f64 = 500.0;
/// The standard sends 20 or 200 dots.
const DOT_BITS: std::ops::RangeInclusive<i64> = 10..=256;
/// A bit weaker than this, against the whole signal, is not there.
const WEAKEST_BIT_DB: f64 = -14.0;
/// Resampling and fading can eat this many bits at the very end.
const SPARE_END_BITS: usize = 2;
/// A dot pattern's clock is found afresh this often.
const DOTS_PER_RETIMING: usize = 40;
/// Away from the DSC tones, filters may leave this much ringing between two changes of tone.
const RINGING_DB: f64 = -33.0;
/// A VHF dot is too short to settle after a filter, so dots alone get a looser limit.
const VHF_DOTS_DB: f64 = -26.0;

/// Where the bits lie, and their tones.
#[derive(Clone, Copy)]
struct BitTiming {
    band: Band,
    first_bit_s: f64,
    bit_s: f64,
    y_hz: f64,
    b_hz: f64,
}

/// The span of a call, dots included, if the audio there is that very frame and nothing else.
pub fn verify_call(
    audio: &Audio,
    heard: &Heard,
    frame: &Frame,
    destination: Destination,
) -> Result<Span, Refusal> {
    let bits: Vec<bool> = frame.bits().skip(frame.dot_bits.into()).collect();
    let rate_hz = f64::from(audio.rate.hz());
    let keying = BitTiming {
        bit_s: heard.samples_per_bit / rate_hz,
        ..BitTiming::nominal(heard.band, heard.phasing_sample / rate_hz)
    };
    let keying = keying
        .retuned(audio, &bits)
        .retimed(audio, &bits)
        .retuned(audio, &bits);
    let at_s = keying.first_bit_s.max(0.0);
    let damaged = |why: String| Refusal::Damaged { at_s, why };
    if heard.is_inverted || !keying.is_in_tune() {
        return Err(damaged("its tones are not the standard's".into()));
    }
    let end_s = keying.edge_s(bits.len() as i64);
    let power = audio.power(&(at_s..end_s));
    let is_wrong = |&index: &usize| {
        let is_fading = keying.edge_s(index as i64) > end_s - FADE_S;
        keying.read(audio, index as i64, if is_fading { 0.0 } else { power }) != Some(bits[index])
    };
    if let Some(index) = (0..bits.len() - SPARE_END_BITS).find(is_wrong) {
        let slot = index / WORD_BITS;
        let copy = if slot.is_multiple_of(2) { "DX" } else { "RX" };
        return Err(damaged(format!(
            "slot {slot}, in the {copy} row, has a wrong or missing bit"
        )));
    }
    let dots = keying.dots_before(audio, power);
    if (dots.len() as i64) < *DOT_BITS.start() {
        return Err(damaged("its dot pattern is missing or too short".into()));
    }
    let runs = keying
        .shifted(-(dots.len() as f64))
        .runs(&[dots, bits].concat());
    keying.require_clean(audio, &runs)?;
    if destination == Destination::Antenna
        && let Some(what) = keying.off_standard()
    {
        return Err(Refusal::OutOfLimits { at_s, what });
    }
    Ok(runs[0].span.start..end_s)
}

/// Follows a dot pattern from the start of `within` for as long as it lasts.
pub fn follow_dots(audio: &Audio, band: Band, within: &Span) -> Result<Option<Span>, Refusal> {
    let bits: Vec<bool> = (0..DOTS_PER_RETIMING).map(|index| index % 2 == 0).collect();
    let mut keying = BitTiming::nominal(band, within.start + FADE_S / 2.0);
    keying = keying.shifted(keying.best_shift(audio, &bits, 8, 1.0 / 8.0));
    let power = audio.power(&(keying.first_bit_s..keying.edge_s(bits.len() as i64)));
    let mut runs = Vec::new();
    loop {
        keying = keying.shifted(keying.best_shift(audio, &bits, 1, 1.0 / 16.0));
        let is_dot = |&index: &i64| {
            keying.edge_s(index + 1) <= within.end
                && keying.read(audio, index, power) == Some(bits[index as usize])
        };
        let count = (0..bits.len() as i64).take_while(is_dot).count();
        if count == bits.len() && runs.is_empty() && band == Band::Hf {
            keying = keying.retuned(audio, &bits);
        }
        runs.extend(keying.runs(&bits[..count]));
        if count < bits.len() {
            break;
        }
        keying = keying.shifted(count as f64);
    }
    if runs.len() < bits.len() || !keying.is_in_tune() {
        return Ok(None);
    }
    let span = runs[0].span.start..runs[runs.len() - 1].span.end;
    keying.require_clean(audio, &runs)?;
    if band == Band::Vhf {
        audio.require_leftover_below(cores(&runs, 0.2 * keying.bit_s), VHF_DOTS_DB)?;
    }
    // The search began a little way in, past any fade.
    let earlier_bits = ((span.start - within.start) / keying.bit_s).floor();
    Ok(Some(span.start - earlier_bits * keying.bit_s..span.end))
}

/// The runs without their edges, and without those that the whole signal's fades may touch.
fn cores(runs: &[Run], margin_s: f64) -> impl Iterator<Item = Run> {
    let steady = match runs {
        [first, .., last] => shrink(&(first.span.start..last.span.end), FADE_S),
        _ => 0.0..0.0,
    };
    runs.iter().map(move |run| {
        let core = shrink(&run.span, margin_s);
        Run {
            span: core.start.max(steady.start)..core.end.min(steady.end),
            hz: run.hz,
        }
    })
}

impl BitTiming {
    fn nominal(band: Band, first_bit_s: f64) -> Self {
        Self {
            band,
            first_bit_s,
            bit_s: 1.0 / f64::from(band.baud()),
            y_hz: band.y_tone_hz().into(),
            b_hz: band.b_tone_hz().into(),
        }
    }

    fn edge_s(&self, bit: i64) -> f64 {
        self.first_bit_s + bit as f64 * self.bit_s
    }

    fn shifted(self, bits: f64) -> Self {
        Self {
            first_bit_s: self.first_bit_s + bits * self.bit_s,
            ..self
        }
    }

    /// Of the tone that is further off.
    fn tone_error_hz(&self) -> f64 {
        let nominal = Self::nominal(self.band, 0.0);
        (self.y_hz - nominal.y_hz)
            .abs()
            .max((self.b_hz - nominal.b_hz).abs())
    }

    fn is_in_tune(&self) -> bool {
        self.tone_error_hz() <= TONE_TOLERANCE_HZ
    }

    /// What makes it unfit for the air, if anything does.
    fn off_standard(&self) -> Option<String> {
        let error_hz = self.tone_error_hz();
        let error_ppm = (1.0 / (self.bit_s * f64::from(self.band.baud())) - 1.0).abs() * 1e6;
        if error_hz > ON_AIR_TONE_HZ {
            Some(format!("a tone is {error_hz:.0} Hz off"))
        } else {
            (error_ppm > ON_AIR_BAUD_PPM)
                .then(|| format!("its baud rate is {error_ppm:.0} ppm off"))
        }
    }

    fn runs(&self, bits: &[bool]) -> Vec<Run> {
        let mut next_bit = 0;
        let run = |alike: &[bool]| {
            let start_s = self.edge_s(next_bit);
            next_bit += alike.len() as i64;
            Run {
                span: start_s..self.edge_s(next_bit),
                hz: if alike[0] { self.y_hz } else { self.b_hz },
            }
        };
        bits.chunk_by(|a, b| a == b).map(run).collect()
    }

    /// The parts of the runs where a tone has settled, whatever filter it came through.
    fn settled(&self, runs: &[Run]) -> impl Iterator<Item = Run> {
        let margin_s = if self.band == Band::Vhf {
            0.0007
        } else {
            0.0025
        };
        cores(runs, margin_s).filter(|core| length_s(&core.span) >= 0.001)
    }

    fn require_clean(&self, audio: &Audio, runs: &[Run]) -> Result<(), Refusal> {
        audio.require_shape(runs)?;
        audio.require_leftover_below(self.settled(runs), RINGING_DB)?;
        audio
            .in_band()
            .require_leftover_below(self.settled(runs), CLEAN_DB)
    }

    /// One bit, decided alone. `None` if it is far weaker than `signal_power`.
    fn read(&self, audio: &Audio, bit: i64, signal_power: f64) -> Option<bool> {
        let span = shrink(&(self.edge_s(bit)..self.edge_s(bit + 1)), 0.1 * self.bit_s);
        let [y, b] = [self.y_hz, self.b_hz].map(|hz| audio.fit_sine(&span, hz));
        (y.power() > signal_power * power_ratio(WEAKEST_BIT_DB)).then_some(y.residual < b.residual)
    }

    /// The alternating bits that lead up to bit 0. They may end on either tone.
    fn dots_before(&self, audio: &Audio, signal_power: f64) -> Vec<bool> {
        let mut dots = Vec::new();
        for back in 1..=*DOT_BITS.end() {
            match self.read(audio, -back, signal_power) {
                Some(bit) if dots.last() != Some(&bit) => dots.push(bit),
                _ => break,
            }
        }
        dots.reverse();
        dots
    }

    fn retuned(self, audio: &Audio, bits: &[bool]) -> Self {
        let runs = self.runs(bits);
        let measure = |hz: f64| {
            let spans = self
                .settled(&runs)
                .filter(|core| core.hz == hz)
                .map(|core| core.span);
            audio.in_band().frequency(spans).unwrap_or(hz)
        };
        Self {
            y_hz: measure(self.y_hz),
            b_hz: measure(self.b_hz),
            ..self
        }
    }

    /// Fits the clock to the first and the last quarter of the bits.
    fn retimed(self, audio: &Audio, bits: &[bool]) -> Self {
        let quarter = bits.len() / 4;
        let last = bits.len() - quarter;
        let [early, late] = [0, last].map(|first| {
            let (part, bits) = (self.shifted(first as f64), &bits[first..first + quarter]);
            let coarse = part.best_shift(audio, bits, 4, 1.0 / 8.0);
            coarse + part.shifted(coarse).best_shift(audio, bits, 2, 1.0 / 32.0)
        });
        let stretch = (late - early) / last as f64;
        Self {
            bit_s: self.bit_s * (1.0 + stretch),
            ..self.shifted(early - stretch * quarter as f64 / 2.0)
        }
    }

    /// The shift in bits that leaves least over, of up to `steps` either way.
    fn best_shift(&self, audio: &Audio, bits: &[bool], steps: i32, step_bits: f64) -> f64 {
        let leftover = |shift: f64| -> f64 {
            let runs = self.shifted(shift).runs(bits);
            runs.iter()
                .map(|run| audio.fit_sine(&run.span, run.hz).residual)
                .sum()
        };
        (-steps..=steps)
            .map(|step| f64::from(step) * step_bits)
            .map(|shift| (leftover(shift), shift))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0.0, |(_, shift)| shift)
    }
}
