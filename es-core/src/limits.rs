//! The limits, the last stage: whatever the others want, no applied input breaks `bounds`,
//! `resolution` or `max_move`.

use crate::math::clamp;
use alloc::vec::Vec;

/// The share by which a quotient may miss a whole number, as 0.3 / 0.1 does.
const ROUNDING: f64 = 1e-9;

/// The limits on one input.
#[derive(Clone, Debug)]
pub(crate) struct InputLimits {
    pub(crate) start: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
    /// 0 is continuous.
    pub(crate) resolution: f64,
    /// Infinite if there is none.
    pub(crate) max_move: f64,
}

impl InputLimits {
    /// The allowed value nearest to `x`.
    pub(crate) fn nearest(&self, x: f64) -> f64 {
        let Self { start, low, high, resolution, .. } = *self;
        if resolution == 0.0 {
            return clamp(x, low, high);
        }
        let first = libm::ceil((low - start) / resolution - ROUNDING);
        let last = libm::floor((high - start) / resolution + ROUNDING);
        let count = clamp(libm::round((x - start) / resolution), first, last);
        clamp(start + count * resolution, low, high)
    }

    /// The longest move, which on a grid is a whole number of its cells.
    fn stride(&self) -> f64 {
        match self.resolution {
            0.0 => self.max_move,
            cell => libm::floor(self.max_move / cell + ROUNDING) * cell,
        }
    }

    /// The allowed value nearest to `wanted` that one move from `from` can reach.
    fn reach(&self, from: f64, wanted: f64) -> f64 {
        let stride = self.stride();
        let x = self.nearest(clamp(wanted, from - stride, from + stride));
        let slack = ROUNDING * self.resolution;
        if (x - from).abs() <= self.max_move + slack {
            x
        } else if self.resolution > 0.0 {
            // Only a machine that was found between two cells gets here.
            self.nearest(x + self.resolution.copysign(from - x))
        } else if x > from {
            x.next_down()
        } else {
            x.next_up()
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Limits(pub(crate) Vec<InputLimits>);

impl Limits {
    /// Whether there is anything to do. The rules and the hold keep within the bounds themselves.
    pub(crate) fn are_on(&self) -> bool {
        self.0.iter().any(|input| input.resolution > 0.0 || input.max_move.is_finite())
    }

    pub(crate) fn round(&self, wanted: &[f64], allowed: &mut [f64]) {
        for ((allowed, wanted), limits) in allowed.iter_mut().zip(wanted).zip(&self.0) {
            *allowed = limits.nearest(*wanted);
        }
    }

    /// Writes the next input on the straight way from `from` to `wanted`, and returns whether
    /// that is the end of the way. A target that is not finite leaves the input where it is.
    pub(crate) fn step(&self, from: &[f64], wanted: &[f64], next: &mut [f64]) -> bool {
        if !wanted.iter().all(|x| x.is_finite()) {
            next.copy_from_slice(from);
            return true;
        }
        self.round(wanted, next);
        let moves =
            |i: usize| libm::ceil((next[i] - from[i]).abs() / self.0[i].stride() - ROUNDING);
        let moves = (0..next.len()).map(moves).fold(1.0, f64::max);
        let mut arrived = true;
        for ((next, &from), limits) in next.iter_mut().zip(from).zip(&self.0) {
            let target = *next;
            *next = limits
                .reach(from, if moves > 1.0 { from + (target - from) / moves } else { target });
            arrived &= *next == target;
        }
        arrived
    }
}
