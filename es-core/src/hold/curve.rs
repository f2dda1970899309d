//! Least-squares fits of a line and of a decaying exponential to evenly spaced points.

use crate::math::sqrt;

pub(super) fn mean(points: &[f64]) -> f64 {
    // About the first point, so that equal points give exactly their value.
    points[0] + points.iter().map(|y| y - points[0]).sum::<f64>() / points.len() as f64
}

/// The greatest point less the least.
pub(super) fn range(points: &[f64]) -> f64 {
    let fold = |pick: fn(f64, f64) -> f64| points.iter().copied().fold(points[0], pick);
    fold(f64::max) - fold(f64::min)
}

pub(super) struct Line {
    /// The rise from one point to the next.
    pub(super) slope: f64,
    /// The slope's standard deviation, if the points' is 1.
    pub(super) slope_noise: f64,
    /// The RMS distance of the points from the line.
    pub(super) scatter: f64,
}

impl Line {
    pub(super) fn fit(points: &[f64]) -> Self {
        let (n, level) = (points.len() as f64, mean(points));
        let centred =
            || (0..).zip(points).map(|(i, y)| (f64::from(i) - (n - 1.0) / 2.0, y - level));
        let spread = n * (n * n - 1.0) / 12.0;
        let slope = centred().map(|(t, y)| t * y).sum::<f64>() / spread;
        let square: f64 = centred().map(|(t, y)| (y - slope * t) * (y - slope * t)).sum();
        Self { slope, slope_noise: 1.0 / sqrt(spread), scatter: sqrt(square / n) }
    }
}

/// The lag with the highest `merit`, from a grid between `least` and `most` that is then refined.
pub(super) fn best_lag(least: f64, most: f64, merit: impl Fn(f64) -> f64) -> f64 {
    let better = |best: (f64, f64), lag: f64| {
        Some((lag, merit(lag))).filter(|new| new.1 > best.1).unwrap_or(best)
    };
    let (mut best, mut lag, mut factor) = ((least, merit(least)), least, 1.5);
    while lag < most {
        lag *= factor;
        best = better(best, lag);
    }
    for _ in 0..10 {
        factor = sqrt(factor);
        best = [best.0 * factor, least.max(best.0 / factor)].into_iter().fold(best, better);
    }
    best.0
}

/// level + excess·e^(−i/lag) at point i.
#[derive(Clone, Copy)]
pub(super) struct Tail {
    pub(super) level: f64,
    pub(super) excess: f64,
    /// 0 for a constant.
    pub(super) lag: f64,
    /// The sum of squares that it explains, and a constant does not.
    pub(super) explained: f64,
    /// That of the unit decay about its mean.
    pub(super) spread: f64,
}

impl Tail {
    /// The best one with this `lag`.
    pub(super) fn with_lag(points: &[f64], lag: f64) -> Self {
        let (n, level) = (points.len() as f64, mean(points));
        if lag == 0.0 {
            return Self { level, excess: 0.0, lag, explained: 0.0, spread: 0.0 };
        }
        let (ratio, mut decay) = (libm::exp(-1.0 / lag), 1.0);
        let (mut sum, mut square, mut product) = (0.0, 0.0, 0.0);
        for y in points {
            (sum, square) = (sum + decay, square + decay * decay);
            product += decay * (y - level);
            decay *= ratio;
        }
        let spread = square - sum * sum / n;
        let excess = product / spread;
        Self { level: level - excess * sum / n, excess, lag, explained: excess * product, spread }
    }

    /// The best one of all.
    pub(super) fn fit(points: &[f64]) -> Self {
        let explained = |lag| Self::with_lag(points, lag).explained;
        Self::with_lag(points, best_lag(0.25, 4.0 * points.len() as f64, explained))
    }

    /// The sum of the squares of the points' distances from it.
    pub(super) fn misfit(&self, points: &[f64]) -> f64 {
        points.iter().enumerate().map(|(i, y)| (y - self.at(i)) * (y - self.at(i))).sum()
    }

    pub(super) fn at(&self, i: usize) -> f64 {
        let decay = if self.lag > 0.0 { libm::exp(-(i as f64) / self.lag) } else { 0.0 };
        self.level + self.excess * decay
    }

    /// Whether every run of 1, 2, 4 or 8 points is within `tolerance` of it on average, once
    /// `noise` for a single point is allowed for.
    pub(super) fn follows(&self, points: &[f64], tolerance: f64, noise: f64) -> bool {
        [1, 2, 4, 8].into_iter().all(|width| {
            points.chunks(width).enumerate().all(|(run, points)| {
                let errors = (run * width..).zip(points).map(|(i, y)| y - self.at(i));
                let n = points.len() as f64;
                (errors.sum::<f64>() / n).abs() <= tolerance + noise / sqrt(n)
            })
        })
    }
}
