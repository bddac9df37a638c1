//! What the segments of one transmission have shown so far, in a fixed size.

use rustfft::FftPlanner;

use super::density::{Density, around, steps};
use super::emission::Modulation;
use super::fm::Frequency;
use super::limits::Limits;
use super::segment::{Passband, Segment};
use super::{am, carrier, deviation, dsc_index};
use crate::dsp::{Estimate, median};

/// Flat over the voice band, and with an edge so gentle that DSC's steps overshoot by about 1 %.
const FM_AUDIO: Passband = Passband {
    flat_hz: 3500.0,
    stop_hz: 12_000.0,
};
const FM_RATE_HZ: f64 = 96_000.0;
/// An amplitude detector passes this much audio at most, and samples its peaks finely.
const AM_AUDIO_HZ: f64 = 5000.0;
const AM_RATE_HZ: f64 = 96_000.0;
/// A gentle filter that stops here takes 1 % from a tone of 3 kHz.
const GENTLE_AM_STOP_HZ: f64 = 48_000.0;
/// However narrow the emission, the IF passes a shift of 170 Hz at 100 Bd without ringing.
const LEAST_IF_HZ: f64 = 600.0;

/// The lowest and the highest of several values.
#[derive(Clone, Copy, Default)]
pub struct Extremes(Option<[Estimate; 2]>);

impl Extremes {
    fn add(&mut self, estimate: Option<Estimate>) {
        let Some(new) = estimate else { return };
        let [low, high] = self.0.get_or_insert([new; 2]);
        if new.value < low.value {
            *low = new;
        } else if new.value > high.value {
            *high = new;
        }
    }

    pub fn both(self) -> impl Iterator<Item = Estimate> {
        self.0.into_iter().flatten()
    }

    /// One value whose uncertainty covers them all.
    pub fn spanned(self) -> Option<Estimate> {
        let [low, high] = self.0?;
        let doubt = (high.value - low.value) / 2.0 + low.uncertainty.max(high.uncertainty);
        Some(Estimate::new(low.value.midpoint(high.value), doubt))
    }
}

pub struct Tally {
    /// The mean of the segments' periodograms, and how long they were in all.
    pub density: Density,
    pub length_s: f64,
    pub carrier_hz: Extremes,
    pub deviation_hz: Option<Estimate>,
    /// Of DSC's Y and B.
    pub indices: [Extremes; 2],
    pub depth_percent: Option<Estimate>,
}

/// Where a signal's power is, and the noise beside it.
#[derive(Clone, Copy)]
pub struct Outline {
    pub center_hz: f64,
    pub power: f64,
    pub noise_per_hz: f64,
}

impl Outline {
    pub fn of(density: &Density, limits: &Limits) -> Self {
        let half_hz = limits.emission.authorized_hz / 2.0;
        let rough_hz = density.centroid_hz(around(limits.assigned_hz(), limits.search_hz()));
        let center_hz = density.center_near(rough_hz, half_hz);
        let (width_hz, span_hz) = (2.0 * limits.resolution_hz(), limits.span_hz());
        let beside = steps(span_hz.start..span_hz.end - width_hz, width_hz)
            .filter(|hz| (hz - center_hz).abs() > half_hz)
            .map(|hz| density.power(hz..hz + width_hz) / width_hz);
        let noise_per_hz = median(beside);
        let power = density.power(around(center_hz, 1.25 * half_hz));
        Self {
            center_hz,
            power: (power - noise_per_hz * 2.5 * half_hz).max(power / 100.0),
            noise_per_hz,
        }
    }
}

impl Tally {
    pub fn new(limits: &Limits) -> Self {
        let cell_hz = (limits.emission.authorized_hz / 2000.0).min(4.0);
        Self {
            density: Density::silent(limits.span_hz(), cell_hz),
            length_s: 0.0,
            carrier_hz: Extremes::default(),
            deviation_hz: None,
            indices: Default::default(),
            depth_percent: None,
        }
    }

    pub fn add(&mut self, segment: &Segment, limits: &Limits, planner: &mut FftPlanner<f32>) {
        let outline = Outline::of(&segment.density, limits);
        match limits.emission.modulation() {
            Modulation::Angle | Modulation::ShiftKeyed => {
                self.add_frequency(segment, limits, outline, planner);
            }
            _ => self.add_amplitude(segment, limits, outline, planner),
        }
        self.length_s += segment.length_s;
        let share = segment.length_s / self.length_s;
        self.density.blend(&segment.density, share);
    }

    fn add_frequency(
        &mut self,
        segment: &Segment,
        limits: &Limits,
        outline: Outline,
        planner: &mut FftPlanner<f32>,
    ) {
        let emission = limits.emission;
        let width_hz = emission.authorized_hz.max(LEAST_IF_HZ);
        let (audio, rate_hz) = if emission.is_wide_fm() {
            (FM_AUDIO, FM_RATE_HZ)
        } else {
            let (flat_hz, stop_hz) = (0.25 * width_hz, 0.7 * width_hz);
            (Passband { flat_hz, stop_hz }, 5.0 * width_hz)
        };
        let passband = if_filter(&segment.density, outline, width_hz);
        let baseband = segment.filtered(outline.center_hz, passband, rate_hz, planner);
        let noise_per_hz = outline.noise_per_hz / outline.power;
        let mut frequency = Frequency::of(&baseband, audio, noise_per_hz);
        let mut carrier_hz = if emission.modulation() == Modulation::ShiftKeyed {
            frequency.keyed_center_hz()
        } else {
            if self.length_s == 0.0 {
                frequency.skip_settling();
            }
            Some(frequency.carrier_hz())
        };
        if emission.is_wide_fm() {
            let tones = dsc_index::measure(&frequency, emission.class() == "G2B");
            for (all, tone) in self.indices.iter_mut().zip(tones) {
                all.add(tone.map(|it| it.index));
            }
            let others = tones.into_iter().flatten().map(|tone| tone.carrier_hz);
            carrier_hz =
                (others.chain(carrier_hz)).min_by(|a, b| a.uncertainty.total_cmp(&b.uncertainty));
        }
        self.carrier_hz.add(carrier_hz);
        let middle_hz = carrier_hz.map_or(outline.center_hz, |it| it.value);
        let (signal, usual) = ((outline.center_hz, noise_per_hz), (&frequency, rate_hz));
        let deviation_hz = deviation::peak_hz(segment, signal, usual, middle_hz, planner);
        self.deviation_hz = Some(greater(self.deviation_hz, deviation_hz));
    }

    fn add_amplitude(
        &mut self,
        segment: &Segment,
        limits: &Limits,
        outline: Outline,
        planner: &mut FftPlanner<f32>,
    ) {
        let found = carrier::from_lines(segment, limits, outline.center_hz, outline.noise_per_hz);
        self.carrier_hz.add(found);
        let class = limits.emission.class();
        let has_depth =
            class.starts_with(['A', 'H']) && !matches!(&class[1..2], "1") && class != "A3X";
        let Some(carrier_hz) = found.filter(|_| has_depth) else {
            return;
        };
        let carrier = segment.density.power(around(carrier_hz.value, 100.0));
        let mut through = |flat_hz: f64, stop_hz: f64| {
            let passband = Passband { flat_hz, stop_hz };
            let baseband = segment.filtered(carrier_hz.value, passband, AM_RATE_HZ, planner);
            let noise = outline.noise_per_hz * baseband.width_hz / carrier;
            am::depth_percent(&baseband, noise, class == "H2B")
        };
        let flat_hz = (1.2 * limits.emission.authorized_hz).min(AM_AUDIO_HZ);
        let Some(mut depth) = through(flat_hz, 1.4 * flat_hz) else {
            return;
        };
        // A steep filter rings at a step. A gentle one doesn't, and noise only makes it read higher.
        if class.starts_with('A')
            && let Some(gentle) = through(0.0, GENTLE_AM_STOP_HZ)
            && gentle.value + gentle.uncertainty < depth.value
        {
            depth = gentle;
        }
        self.depth_percent = Some(greater(self.depth_percent, depth));
    }
}

/// It stops short of the next channel, unless the signal itself is too wide for that.
fn if_filter(density: &Density, outline: Outline, width_hz: f64) -> Passband {
    let usual_hz = 0.7 * width_hz;
    let side = |sign: f64| {
        let middle_hz = outline.center_hz + sign * 0.6 * width_hz;
        density.power(around(middle_hz, 0.1 * width_hz)) - outline.noise_per_hz * 0.2 * width_hz
    };
    let is_wide = side(-1.0).min(side(1.0)) > 0.005 * outline.power;
    let flat_hz = if is_wide { 1.6 * usual_hz } else { usual_hz };
    Passband {
        flat_hz,
        stop_hz: flat_hz + 0.2 * width_hz,
    }
}

/// The greater value, with an uncertainty that reaches as high as either's.
fn greater(old: Option<Estimate>, new: Estimate) -> Estimate {
    let old = old.unwrap_or(new);
    let value = old.value.max(new.value);
    let highest = (old.value + old.uncertainty).max(new.value + new.uncertainty);
    Estimate::new(value, highest - value)
}
