//! A sweep's results.

use super::guided::Plot;

/// The standard normal deviate of a two-sided 95 % interval.
const Z_95: f64 = 1.959_964;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    /// In the unit of the plan's scale.
    pub step: f64,
    pub sent: u32,
    pub acknowledged: u32,
}

impl Point {
    /// From 0 to 1.
    pub fn share(&self) -> f64 {
        f64::from(self.acknowledged) / f64::from(self.sent.max(1))
    }

    /// Wilson's 95 % interval for the share, which stays honest at 0 and at 1.
    pub fn interval(&self) -> (f64, f64) {
        if self.sent == 0 {
            return (0.0, 1.0);
        }
        let (count, share, z2) = (f64::from(self.sent), self.share(), Z_95 * Z_95);
        let middle = (count * share + z2 / 2.0) / (count + z2);
        let half_width = Z_95 * (count * share * (1.0 - share) + z2 / 4.0).sqrt() / (count + z2);
        (
            (middle - half_width).clamp(0.0, share),
            (middle + half_width).clamp(share, 1.0),
        )
    }
}

/// The weakest step at which, and at every stronger one, the radio acknowledged 90 % of the calls.
pub fn sensitivity(points: &[Point]) -> Option<f64> {
    let mut strongest_first = points.to_vec();
    strongest_first.sort_by(|a, b| b.step.total_cmp(&a.step));
    let holds = |point: &&Point| point.sent > 0 && 10 * point.acknowledged >= 9 * point.sent;
    strongest_first
        .iter()
        .take_while(holds)
        .last()
        .map(|point| point.step)
}

/// The share acknowledged at each step, with its interval, against the line of 90 %.
pub fn curve(x_label: String, points: &[Point]) -> Plot {
    let mut shares: Vec<_> = (points.iter().map(|it| [it.step, 100.0 * it.share()])).collect();
    shares.sort_by(|one, other| one[0].total_cmp(&other[0]));
    let bar = |point: &Point| {
        let (low, high) = point.interval();
        vec![[point.step, 100.0 * low], [point.step, 100.0 * high]]
    };
    let ends = [
        shares.first().map(|it| it[0] - 1.0),
        shares.last().map(|it| it[0] + 1.0),
    ];
    Plot {
        title: "Test calls acknowledged, with 95 % intervals".into(),
        x_label,
        y_label: "%".into(),
        y_span: Some([0.0, 100.0]),
        lines: points.iter().map(bar).chain([shares.clone()]).collect(),
        points: shares,
        limits: vec![ends.into_iter().flatten().map(|x| [x, 90.0]).collect()],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn point(step: f64, acknowledged: u32, sent: u32) -> Point {
        Point {
            step,
            sent,
            acknowledged,
        }
    }

    #[test]
    fn each_limit_is_where_the_score_test_just_rejects() {
        for (acknowledged, sent) in [(1, 29), (15, 148), (81, 263)] {
            let point = point(0.0, acknowledged, sent);
            let (low, high) = point.interval();
            let score = |share: f64| {
                (point.share() - share) / (share * (1.0 - share) / f64::from(sent)).sqrt()
            };
            assert!((score(low) - 1.96).abs() < 1e-3 && (score(high) + 1.96).abs() < 1e-3);
        }
    }

    #[test]
    fn twenty_of_twenty_still_leaves_doubt() {
        let (low, high) = point(0.0, 20, 20).interval();
        assert!((low - 0.8389).abs() < 1e-4 && high == 1.0);
    }

    #[test]
    fn a_lucky_weak_step_is_not_the_sensitivity() {
        let points = [
            point(8.0, 10, 10),
            point(14.0, 10, 10),
            point(12.0, 9, 10),
            point(10.0, 8, 10),
        ];
        assert_eq!(sensitivity(&points), Some(12.0));
        assert_eq!(sensitivity(&points[3..]), None);
    }
}
