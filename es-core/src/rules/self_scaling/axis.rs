//! The inputs that the rule is free to move.

use crate::limits::InputLimits;
use crate::math::clamp;
use crate::plan::{Plan, ScalingPlan};
use alloc::vec::Vec;

/// One free input, in the user's units.
#[derive(Clone)]
pub(super) struct Axis {
    /// Its place among all the inputs.
    pub(super) index: usize,
    /// Its first amplitude, which is the rule's unit of length, and its least and greatest.
    pub(super) unit: f64,
    pub(super) least: f64,
    pub(super) most: f64,
    /// Its bounds. On a grid, they are the outermost points of the grid.
    pub(super) low: f64,
    pub(super) high: f64,
    /// Its resolution, or 0.
    pub(super) cell: f64,
    /// Its `max_move`. It is infinite under a hold, beside which a walk takes little time.
    pub(super) stride: f64,
    limits: InputLimits,
}

impl Axis {
    pub(super) fn all(plan: &Plan, law: &ScalingPlan) -> Vec<Self> {
        let axis = |index: usize| {
            let limits = plan.limits.0[index].clone();
            // A dither of less than one cell would be rounded away.
            let cell = limits.resolution;
            Self {
                index,
                unit: plan.amplitude[index].max(cell),
                least: law.min_amplitude[index].max(cell),
                most: law.max_amplitude[index].max(cell),
                low: limits.nearest(limits.low),
                high: limits.nearest(limits.high),
                cell,
                stride: if plan.hold.is_some() { f64::INFINITY } else { limits.max_move },
                limits,
            }
        };
        (0..plan.start.len()).filter(|&index| plan.amplitude[index] > 0.0).map(axis).collect()
    }

    /// The allowed value nearest to `x`.
    #[inline(always)]
    pub(super) fn nearest(&self, x: f64) -> f64 {
        if self.cell == 0.0 { clamp(x, self.low, self.high) } else { self.limits.nearest(x) }
    }

    /// The same, but no further from `estimate` than the greatest amplitude.
    #[inline(always)]
    pub(super) fn nearest_around(&self, estimate: f64, x: f64) -> f64 {
        if self.cell == 0.0 && (x - estimate).abs() < self.most {
            return clamp(x, self.low, self.high);
        }
        self.nearest_within_reach(estimate, x)
    }

    #[cold]
    fn nearest_within_reach(&self, estimate: f64, x: f64) -> f64 {
        let x = self.nearest(clamp(x, estimate - self.most, estimate + self.most));
        // Rounding can take it too far again.
        if (x - estimate).abs() <= self.most + 1e-9 * self.cell {
            x
        } else if self.cell > 0.0 {
            self.nearest(x - self.cell.copysign(x - estimate))
        } else if x > estimate {
            x.next_down()
        } else {
            x.next_up()
        }
    }

    /// The dither's least and greatest sizes, in first amplitudes.
    pub(super) fn size_range(&self) -> (f64, f64) {
        let most = self.most.min(self.high - self.low);
        // The squares of sizes must neither vanish nor overflow.
        [self.least.min(most), most].map(|size| clamp(size / self.unit, 1e-100, 1e100)).into()
    }
}
