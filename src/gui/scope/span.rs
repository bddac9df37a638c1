//! The stretch of samples on the screen, and how zooming and panning move it.

use std::ops::Range;

/// At the closest zoom this many samples fill the scope.
const MIN_SAMPLES: f64 = 8.0;

/// Positions in a stream, in samples and fractions of one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Span {
    pub start: f64,
    pub end: f64,
}

impl From<Range<f64>> for Span {
    fn from(Range { start, end }: Range<f64>) -> Self {
        Self { start, end }
    }
}

impl Span {
    pub fn length(self) -> f64 {
        self.end - self.start
    }

    pub fn middle(self) -> f64 {
        self.start.midpoint(self.end)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }

    /// Wider on each side by a share of its length.
    pub fn padded(self, share: f64) -> Self {
        let margin = self.length() * share;
        (self.start - margin..self.end + margin).into()
    }

    /// `factor` times closer, with `anchor` where it was on the screen.
    pub fn zoomed(self, factor: f64, anchor: f64) -> Self {
        let scale = (self.length() / factor).max(MIN_SAMPLES) / self.length();
        (anchor - (anchor - self.start) * scale..anchor + (self.end - anchor) * scale).into()
    }

    pub fn shifted(self, samples: f64) -> Self {
        (self.start + samples..self.end + samples).into()
    }

    /// Moved as little as will bring `target` into view.
    pub fn revealing(self, target: Self) -> Self {
        if target.length() > self.length() {
            self.shifted(target.start - self.start)
        } else {
            self.shifted((target.start - self.start).min(0.0) + (target.end - self.end).max(0.0))
        }
    }

    /// Moved, and narrowed if need be, to lie inside `limits`.
    pub fn within(self, limits: Self) -> Self {
        let length = self.length().min(limits.length());
        let start = self.start.min(limits.end - length).max(limits.start);
        (start..start + length).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WHOLE: Span = Span {
        start: 100.0,
        end: 1100.0,
    };

    #[test]
    fn zooming_keeps_the_anchor_still_and_stops_at_single_samples() {
        assert_eq!(WHOLE.zoomed(2.0, 300.0), (200.0..700.0).into());
        assert_eq!(WHOLE.zoomed(1e9, 600.0), (596.0..604.0).into());
    }

    #[test]
    fn the_view_never_leaves_the_capture() {
        let close = Span::from(200.0..300.0);
        assert_eq!(close.shifted(-500.0).within(WHOLE), (100.0..200.0).into());
        assert_eq!(close.shifted(5000.0).within(WHOLE), (1000.0..1100.0).into());
        assert_eq!(close.zoomed(0.001, 250.0).within(WHOLE), WHOLE);
    }

    #[test]
    fn revealing_moves_only_as_far_as_it_must() {
        let close = Span::from(200.0..300.0);
        assert_eq!(close.revealing((220.0..240.0).into()), close);
        assert_eq!(
            close.revealing((320.0..340.0).into()),
            (240.0..340.0).into()
        );
        assert_eq!(
            close.revealing((150.0..170.0).into()),
            (150.0..250.0).into()
        );
    }
}
