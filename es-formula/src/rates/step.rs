//! One operation of a tape.

use crate::op::Op;

/// The branch of a switch that follows its argument, as it does in any other formula.
pub(super) const FREE: f64 = f64::NAN;

/// `target = op(a, b)`, over registers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) op: Op,
    pub(super) target: u32,
    pub(super) a: u32,
    pub(super) b: u32,
}

impl Step {
    pub(super) fn is_switch(&self) -> bool {
        matches!(self.op, Op::Abs | Op::Min | Op::Max | Op::Sign | Op::Floor)
    }

    /// The branch that a switch's arguments choose: the value of `sign` or `floor`, and for the
    /// others ±1, the side of zero that a − b is on.
    pub(super) fn natural_branch(&self, values: &[f64]) -> f64 {
        let (a, b) = (values[self.a as usize], values[self.b as usize]);
        match self.op {
            Op::Sign | Op::Floor => self.op.apply(a, b),
            _ if a < b => -1.0,
            _ => 1.0,
        }
    }

    #[inline(never)]
    pub(super) fn call(&self, a: f64, b: f64, branch: f64) -> f64 {
        match self.op {
            _ if branch.is_nan() || a.is_nan() || b.is_nan() => self.op.apply(a, b),
            Op::Abs => branch * a,
            Op::Min | Op::Max if (branch < 0.0) == (self.op == Op::Min) => a,
            Op::Min | Op::Max => b,
            _ => branch,
        }
    }
}
