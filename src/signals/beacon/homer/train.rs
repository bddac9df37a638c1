//! One sweep of the tone, and a train of them.

use crate::dsp::{Estimate, LineFit, mean, median, variance};

pub const HOP_S: f64 = 0.004;
/// Sweeps further apart than this are of two trains.
pub const LONGEST_GAP_S: f64 = 0.15;
/// Across a gap this short, the tone flew back at once.
const FLYBACK_S: f64 = 7.0 * HOP_S;
const LEAST_POINTS: usize = 18;
const LEAST_SPAN_HZ: f64 = 80.0;
/// So many points at each end may hold the flyback, and so many after those give the slope there.
const SPOILED: usize = 2;
const FITTED: usize = 10;

/// Seconds and hertz, a hop or a few apart.
pub struct Sweep(Vec<[f64; 2]>);

/// Two or more sweeps, one after the other and all the same way.
pub struct Train(pub Vec<Sweep>);

impl Sweep {
    /// `None` unless the pitch moves steadily one way.
    pub fn new(points: Vec<[f64; 2]>) -> Option<Self> {
        let sweep = (points.len() >= LEAST_POINTS).then_some(Self(points))?;
        let (inner, span_hz) = (sweep.inner(), sweep.span_hz());
        let strides = inner.windows(inner.len() / 6 + 2);
        let is_onward = |it: &[[f64; 2]]| (it[it.len() - 1][1] - it[0][1]) * span_hz > 0.0;
        (span_hz.abs() >= LEAST_SPAN_HZ && strides.into_iter().all(is_onward)).then_some(sweep)
    }

    pub fn inner(&self) -> &[[f64; 2]] {
        &self.0[SPOILED..self.0.len() - SPOILED]
    }

    pub fn start_s(&self) -> f64 {
        self.0[0][0]
    }

    pub fn end_s(&self) -> f64 {
        self.0[self.0.len() - 1][0]
    }

    fn span_hz(&self) -> f64 {
        let inner = self.inner();
        inner[inner.len() - 1][1] - inner[0][1]
    }

    /// Whether the tone went back, and swept the same way at much the same speed.
    pub fn follows(&self, last: &Self) -> bool {
        let speed = |it: &Self| it.span_hz() / (it.end_s() - it.start_s());
        let jump_hz = self.inner()[0][1] - last.inner()[last.inner().len() - 1][1];
        self.start_s() - last.end_s() < LONGEST_GAP_S
            && (0.4..2.5).contains(&(speed(self) / speed(last)))
            && -jump_hz * self.span_hz().signum()
                > 0.7 * self.span_hz().abs().min(last.span_hz().abs())
    }

    /// The pitch at a time at or beyond one end, by the line through the nearest points.
    fn pitch_hz(&self, time_s: f64) -> Estimate {
        let inner = self.inner();
        let is_start = time_s < inner[0][0];
        let first = if is_start { 0 } else { inner.len() - FITTED };
        let line = LineFit::through(&inner[first..first + FITTED]);
        Estimate::new(
            line.at(time_s),
            5.0 + 3.0 * line.scatter.sqrt() + line.slope.abs() * 1.5 * HOP_S,
        )
    }

    fn passes_s(&self, hz: f64) -> Option<f64> {
        let inner = self.inner();
        let at = inner
            .windows(2)
            .position(|it| (it[0][1] < hz) != (it[1][1] < hz))?;
        let line = LineFit::through(&inner[at.saturating_sub(5)..inner.len().min(at + 7)]);
        Some((hz - line.intercept) / line.slope)
    }
}

impl Train {
    pub fn start_s(&self) -> f64 {
        self.0[0].start_s()
    }

    pub fn end_s(&self) -> f64 {
        self.0[self.0.len() - 1].end_s()
    }

    /// Where a sweep begins and ends. The first start and the last end may be cut, and are left out.
    pub fn ends_hz(&self) -> [Estimate; 2] {
        let turn = |pair: &[Sweep]| {
            let (end_s, start_s) = (pair[0].end_s(), pair[1].start_s());
            let (end_s, start_s) = match start_s - end_s <= FLYBACK_S {
                true => (end_s.midpoint(start_s), end_s.midpoint(start_s)),
                false => (end_s - HOP_S, start_s + HOP_S),
            };
            [pair[1].pitch_hz(start_s), pair[0].pitch_hz(end_s)]
        };
        let turns: Vec<[Estimate; 2]> = self.0.windows(2).map(turn).collect();
        [0, 1].map(|end| {
            let values = || turns.iter().map(|it| it[end].value);
            let scatter = variance(&values().collect::<Vec<_>>()).sqrt();
            let doubt = median(turns.iter().map(|it| it[end].uncertainty));
            Estimate::new(median(values()), doubt).widened(2.0 * scatter)
        })
    }

    /// By when each sweep passes one pitch. `None` unless two in a row do.
    pub fn sweeps_per_s(&self) -> Option<Estimate> {
        let [from, to] = self.ends_hz().map(|it| it.value);
        let periods_s = |share: f64| -> Vec<f64> {
            let hz = from + share * (to - from);
            let period_s = |pair: &[Sweep]| Some(pair[1].passes_s(hz)? - pair[0].passes_s(hz)?);
            self.0.windows(2).filter_map(period_s).collect()
        };
        let periods_s = [0.5, 0.25, 0.75]
            .into_iter()
            .map(periods_s)
            .find(|it| !it.is_empty())?;
        let period_s = mean(periods_s.iter().copied());
        let doubt_s = HOP_S / 2.0 + 2.0 * variance(&periods_s).sqrt();
        Some(Estimate::new(1.0 / period_s, doubt_s / period_s.powi(2)))
    }
}
