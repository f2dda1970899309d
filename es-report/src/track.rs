//! Thinning a path in the plane by distance, so that a long rest costs nothing.

use crate::Point;

/// A bounded number of a path's points, with every other point near one of them.
///
/// ```
/// let mut track = es_report::Track::new((1.0, 1.0), 100);
/// for step in 0..100_000 {
///     let x = 0.9f64.powi(step);
///     track.push((x, x * x));
/// }
/// // The first few steps make the whole bend, and they are all kept.
/// assert!(track.points().contains(&(0.9, 0.9 * 0.9)));
/// ```
#[derive(Clone, Debug)]
pub struct Track {
    weights: Point,
    capacity: usize,
    /// A point is kept if it is farther than this from the last one kept.
    spacing: f64,
    kept: Vec<Point>,
    last: Option<Point>,
}

impl Track {
    /// Keeps about `capacity` points, measuring distances along x and y in these `units`.
    pub fn new(units: Point, capacity: usize) -> Self {
        let weight = |unit: f64| if unit > 0.0 { 1.0 / unit } else { 0.0 };
        let weights = (weight(units.0), weight(units.1));
        Self { weights, capacity: capacity.max(2), spacing: 1e-9, kept: Vec::new(), last: None }
    }

    /// Takes the next point, unless it is not finite.
    #[inline]
    pub fn push(&mut self, point: Point) {
        if point.0.is_finite() && point.1.is_finite() {
            self.last = Some(point);
            self.offer(point);
            if self.kept.len() > self.capacity {
                self.coarsen();
            }
        }
    }

    #[inline]
    fn offer(&mut self, point: Point) {
        let far = |from: &Point| {
            ((point.0 - from.0) * self.weights.0).abs() > self.spacing
                || ((point.1 - from.1) * self.weights.1).abs() > self.spacing
        };
        if self.kept.last().is_none_or(far) {
            self.kept.push(point);
        }
    }

    #[cold]
    fn coarsen(&mut self) {
        while self.kept.len() > self.capacity * 3 / 4 {
            self.spacing *= 1.5;
            std::mem::take(&mut self.kept).into_iter().for_each(|point| self.offer(point));
        }
    }

    /// The path, from its first point to its last.
    pub fn points(&self) -> Vec<Point> {
        let last = self.last.filter(|last| self.kept.last() != Some(last));
        self.kept.iter().copied().chain(last).collect()
    }
}
