//! A function of two variables, sampled evenly, and its level sets.

use crate::Point;
use crate::axis::extent;
use contour::ContourBuilder;

/// Samples of a function on a rectangle, edges included.
#[derive(Clone, Debug)]
pub struct Grid {
    pub(crate) x: (f64, f64),
    pub(crate) y: (f64, f64),
    pub(crate) columns: usize,
    pub(crate) rows: usize,
    values: Vec<f64>,
}

impl Grid {
    /// `function(x, y)` at `size` (columns, rows) points, at least two each way, row by row.
    pub fn sample(
        x: (f64, f64),
        y: (f64, f64),
        size: (usize, usize),
        mut function: impl FnMut(f64, f64) -> f64,
    ) -> Self {
        let (columns, rows) = (size.0.max(2), size.1.max(2));
        let mut grid = Self { x, y, columns, rows, values: Vec::new() };
        let points =
            (0..columns * rows).map(|k| grid.point((k % columns) as f64, (k / columns) as f64));
        grid.values = points.map(|(x, y)| function(x, y)).collect();
        grid
    }

    /// Up to `count` levels whose sets are spread over the rectangle, however steep the function.
    pub fn levels(&self, count: usize) -> Vec<f64> {
        let mut sorted: Vec<f64> = self.values.iter().copied().filter(|v| v.is_finite()).collect();
        sorted.sort_by(f64::total_cmp);
        // Areas that grow as squares make evenly spaced rings around a minimum.
        let level = |k: usize| {
            let share = ((k as f64 + 0.7) / count as f64).powi(2);
            sorted.get((share * sorted.len() as f64) as usize).copied()
        };
        let mut levels: Vec<f64> = (0..count).filter_map(level).collect();
        levels.dedup();
        levels
    }

    pub(crate) fn point(&self, column: f64, row: f64) -> Point {
        let between = |(low, high): (f64, f64), share: f64| low * (1.0 - share) + high * share;
        let shares = (column / (self.columns - 1) as f64, row / (self.rows - 1) as f64);
        (between(self.x, shares.0), between(self.y, shares.1))
    }

    pub(crate) fn value(&self, column: usize, row: usize) -> f64 {
        self.values[row * self.columns + column]
    }

    pub(crate) fn extent(&self) -> Option<(f64, f64)> {
        extent(self.values.iter().copied())
    }

    /// The closed outlines of where the function is at least `level`, in columns and rows. They
    /// close half a cell outside the rectangle, and have a NaN wherever they meet a missing value.
    fn outlines(&self, values: &[f64], level: f64) -> Vec<Vec<Point>> {
        let lines = ContourBuilder::new(self.columns, self.rows, true).lines(values, &[level]);
        let rings = lines.into_iter().flatten().flat_map(|line| line.into_inner().0);
        rings.map(|ring| ring.0.iter().map(|at| (at.x - 0.5, at.y - 0.5)).collect()).collect()
    }

    /// The curves on which the function equals `level`, with NaN between them.
    pub(crate) fn level_set(&self, level: f64) -> Vec<Point> {
        const GAP: Point = (f64::NAN, f64::NAN);
        let within = |at: f64, count: usize| (0.0..=(count - 1) as f64).contains(&at);
        let place =
            |(column, row): Point| match within(column, self.columns) && within(row, self.rows) {
                true => self.point(column, row),
                false => GAP,
            };
        let outlines = self.outlines(&self.values, level).into_iter();
        outlines.flat_map(|ring| ring.into_iter().map(place).chain([GAP])).collect()
    }

    /// The rings around where the function is at least `level`. A missing value is below any.
    pub(crate) fn region(&self, level: f64) -> Vec<Vec<Point>> {
        let bounded =
            |value: &f64| if value.is_nan() { -1e300 } else { value.clamp(-1e300, 1e300) };
        let values: Vec<f64> = self.values.iter().map(bounded).collect();
        let place = |(column, row): Point| {
            let (columns, rows) = ((self.columns - 1) as f64, (self.rows - 1) as f64);
            self.point(column.clamp(0.0, columns), row.clamp(0.0, rows))
        };
        let outlines = self.outlines(&values, level).into_iter();
        outlines.map(|ring| ring.into_iter().map(place).collect()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_set_of_a_cone_is_its_circle_even_where_the_edge_cuts_it() {
        let grid = Grid::sample((-2.0, 0.5), (-1.0, 3.0), (101, 81), |x, y| x.hypot(y - 1.0));
        let points: Vec<Point> =
            grid.level_set(1.0).into_iter().filter(|p| !p.0.is_nan()).collect();
        assert!(points.len() > 100);
        assert!(points.iter().all(|(x, y)| (x.hypot(y - 1.0) - 1.0).abs() < 1e-3));
    }

    #[test]
    fn no_level_set_runs_along_missing_values() {
        let grid = Grid::sample((-1.0, 1.0), (0.0, 1.0), (41, 11), |x, _| 1.0 - x.sqrt());
        let points: Vec<Point> =
            grid.level_set(0.4).into_iter().filter(|p| !p.0.is_nan()).collect();
        assert!(points.len() >= 11 && points.iter().all(|(x, _)| (x - 0.36).abs() < 1e-3));
    }
}
