//! Adaptive Clenshaw–Curtis quadrature on an interval.
//!
//! A Gauss rule cannot see a kink between its last node and the panel's end, and the difference
//! of two rules vanishes by chance for some places of a kink. So this rule samples the ends, and
//! takes its error from several of the highest Chebyshev coefficients at once.

use super::{Integral, Rows, worse};
use core::convert::Infallible;
use core::f64::consts::PI;
use std::sync::LazyLock;

const DEGREE: usize = 16;
pub(crate) const NODES: usize = DEGREE + 1;
/// The coefficients that make up the error.
const TAIL: usize = 5;
/// Narrower panels would have nodes that round together.
const NARROWEST: f64 = 1e-14;

struct Rule {
    /// In [0, 1].
    nodes: [f64; NODES],
    weights: [f64; NODES],
    tail: [[f64; NODES]; TAIL],
}

static RULE: LazyLock<Rule> = LazyLock::new(|| {
    let halved = |k: usize| if k.is_multiple_of(DEGREE) { 0.5 } else { 1.0 };
    let cos = |k: usize| (PI * k as f64 / DEGREE as f64).cos();
    let coefficient = |k: usize, j: usize| 2.0 / DEGREE as f64 * halved(j) * halved(k) * cos(j * k);
    let weight = |j| (0..NODES).step_by(2).map(move |k| coefficient(k, j) / (1.0 - (k * k) as f64));
    Rule {
        nodes: core::array::from_fn(|j| (1.0 - cos(j)) / 2.0),
        weights: core::array::from_fn(|j| weight(j).sum()),
        tail: core::array::from_fn(|k| core::array::from_fn(|j| coefficient(DEGREE - k, j))),
    }
});

pub(crate) struct Panel {
    pub(crate) low: f64,
    pub(crate) high: f64,
    /// The bisections that led here.
    pub(crate) depth: u32,
    pub(crate) integral: Integral,
    /// The part of the error that bisection can remove: what is above rounding.
    excess: f64,
}

/// How to integrate along a line.
#[derive(Clone, Copy, Default)]
pub(crate) struct Line {
    /// The number of functions.
    pub(crate) width: usize,
    pub(crate) tolerance: f64,
    /// The rounding error in the functions' values, beyond their own last digits.
    pub(crate) rounding: f64,
    pub(crate) max_panels: usize,
}

impl Line {
    /// Bisects the worst of the panels between `breaks` until the tolerance or the limit is met.
    pub(crate) fn panels<E>(&self, breaks: &[f64], rows: &mut Rows<E>) -> Result<Vec<Panel>, E> {
        let (rule, mut values) = (&*RULE, vec![0.0; NODES * self.width]);
        let mut panel = |low: f64, high: f64, depth| {
            rows(&rule.nodes.map(|t| low + t * (high - low)), &mut values)?;
            Ok(self.panel(rule, low, high, depth, &values))
        };
        let first = breaks.windows(2).map(|ends| panel(ends[0], ends[1], 0));
        let mut panels = first.collect::<Result<Vec<_>, E>>()?;
        while panels.len() < self.max_panels
            && panels.iter().map(|p| p.excess).sum::<f64>() > self.tolerance
        {
            let by_excess = |a: &usize, b: &usize| panels[*a].excess.total_cmp(&panels[*b].excess);
            let Some(worst) = (0..panels.len()).max_by(by_excess) else { break };
            let Panel { low, high, depth, .. } = panels[worst];
            let middle = (low + high) / 2.0;
            panels[worst] = panel(low, middle, depth + 1)?;
            panels.insert(worst + 1, panel(middle, high, depth + 1)?);
        }
        Ok(panels)
    }

    fn panel(&self, rule: &Rule, low: f64, high: f64, depth: u32, rows: &[f64]) -> Panel {
        let length = high - low;
        let (mut error, mut excess) = (0.0, 0.0f64);
        let integral = |c: usize| {
            let column: [f64; NODES] = core::array::from_fn(|j| rows[j * self.width + c]);
            let dot = |by: &[f64; NODES]| by.iter().zip(&column).map(|(w, f)| w * f).sum::<f64>();
            let tail = rule.tail.iter().map(|row| dot(row).abs()).sum::<f64>();
            let size = column.iter().fold(0.0, |size, f| f.abs().max(size));
            let rounding = 16.0 * f64::EPSILON * size + self.rounding;
            error = worse(error, length * (tail + rounding));
            if length > NARROWEST {
                excess = excess.max(length * (tail - rounding));
            }
            length * dot(&rule.weights)
        };
        let values = (0..self.width).map(integral).collect();
        Panel { low, high, depth, integral: Integral { values, error }, excess }
    }
}

pub(crate) fn total(panels: &[Panel]) -> Integral {
    let width = panels[0].integral.values.len();
    Integral {
        values: (0..width).map(|c| panels.iter().map(|p| p.integral.values[c]).sum()).collect(),
        error: panels.iter().map(|p| p.integral.error).sum(),
    }
}

/// The ends of `count` equal panels of [0, 1].
pub(crate) fn even_breaks(count: usize) -> Vec<f64> {
    (0..=count).map(|k| k as f64 / count as f64).collect()
}

/// The panels of `W` functions of one number in [0, 1].
pub(crate) fn resolve<const W: usize>(tolerance: f64, f: impl Fn(f64) -> [f64; W]) -> Vec<Panel> {
    let line = Line { width: W, tolerance, rounding: 0.0, max_panels: 1000 };
    let Ok(panels) = line.panels::<Infallible>(&even_breaks(8), &mut |points, rows| {
        for (t, row) in points.iter().zip(rows.chunks_exact_mut(W)) {
            row.copy_from_slice(&f(*t));
        }
        Ok(())
    });
    panels
}

/// The integral of `f` by one panel.
pub(crate) fn once(low: f64, high: f64, f: impl Fn(f64) -> f64) -> f64 {
    let terms = RULE.nodes.iter().zip(RULE.weights).map(|(t, w)| w * f(low + t * (high - low)));
    (high - low) * terms.sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_panel_covers_its_error_wherever_a_kink_or_a_jump_lies() {
        let line = Line { width: 1, tolerance: 0.0, rounding: 0.0, max_panels: 1 };
        for power in [0.0, 0.5, 1.0, 1.5, 2.0, 3.0] {
            for at in (1..5000).map(|k| f64::from(k) / 5000.0) {
                let rows = RULE.nodes.map(|t| if t > at { (t - at).powf(power) } else { 0.0 });
                let found = line.panel(&RULE, 0.0, 1.0, 0, &rows).integral;
                let exact = (1.0 - at).powf(power + 1.0) / (power + 1.0);
                assert!((found.values[0] - exact).abs() <= found.error, "{power} at {at}");
            }
        }
    }
}
