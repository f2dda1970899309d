//! The values inside a rate that tell whether a solver's step has missed something.
//!
//! A solver sees the rates only at its stages, and a pulse or a whole period can lie between them.
//! The *argument* that makes the pulse, such as t − 50 in exp(−(t − 50)²), cannot hide in that way.

use super::step::Step;
use super::tape::Tape;
use crate::op::Op;

pub(super) const EVERYWHERE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// Rounding can put a share this far outside 0 to 1.
const SHARE_ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    /// A switch's argument, which must stay on its branch.
    Switch,
    /// The angle of `sin`, `cos` or `tan`.
    Angle,
    /// The argument of `exp`, `tanh` or `atan`, which do all their bending near zero.
    Bend,
    /// The same for a^b = exp(b·ln a), with an exponent that varies.
    Exponent,
    /// The same for a high power, which bends where |a| is near 1.
    HighPower,
    /// A divisor, which makes a peak where it is least.
    Divisor,
}

/// How far a point is beyond one end of a branch.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Overshoot {
    /// The distance, which is negative within the branch.
    pub amount: f64,
    /// How far rounding can move it.
    pub rounding: f64,
}

impl Overshoot {
    /// Whether the point is beyond the end, by more than rounding.
    pub fn is_past(&self) -> bool {
        self.amount > 2.0 * self.rounding
    }
}

#[derive(Clone, Debug)]
pub(super) struct Watch {
    kind: Kind,
    /// The operation, whose `a` is what is watched.
    pub(super) step: Step,
    /// The ends of a switch's branch.
    pub(super) allowed: [f64; 2],
    /// While a switch chatters: the share of the time that it spends on its upper branch. This is
    /// then watched in place of its argument.
    pub(super) share: Option<f64>,
    /// How near to a jump the argument counts as being at it.
    pub(super) band: f64,
    /// The least, the greatest and the last value at the solver's stages.
    seen: [f64; 3],
}

impl Watch {
    /// The watches that `step` needs.
    pub(super) fn on(step: &Step, tape: &Tape) -> Vec<Self> {
        let varies = |register: u32| tape.varies[register as usize];
        let watch = |kind, a| {
            let (mut step, seen) = (*step, [f64::INFINITY, f64::NEG_INFINITY, 0.0]);
            step.a = a;
            Self { kind, step, allowed: EVERYWHERE, share: None, band: 0.0, seen }
        };
        let kinds: &[Kind] = match step.op {
            _ if step.is_switch() => &[Kind::Switch],
            Op::Sin | Op::Cos | Op::Tan => &[Kind::Angle],
            Op::Exp | Op::Tanh | Op::Atan => &[Kind::Bend],
            Op::Divide if varies(step.b) => return vec![watch(Kind::Divisor, step.b)],
            Op::Power if varies(step.b) => &[Kind::Exponent],
            Op::Power if tape.values[step.b as usize] > 0.0 => &[Kind::HighPower],
            Op::Power => &[Kind::HighPower, Kind::Divisor],
            _ => &[],
        };
        kinds.iter().map(|&kind| watch(kind, step.a)).collect()
    }

    pub(super) fn is_switch(&self) -> bool {
        self.kind == Kind::Switch
    }

    /// Whether it is a switch at which the rate itself jumps.
    pub(super) fn is_jump(&self) -> bool {
        matches!(self.step.op, Op::Sign | Op::Floor)
    }

    #[inline(always)]
    pub(super) fn value(&self, values: &[f64]) -> f64 {
        let (a, b) = (values[self.step.a as usize], || values[self.step.b as usize]);
        if matches!(self.kind, Kind::Angle | Kind::Bend | Kind::Divisor) {
            return a;
        }
        match self.kind {
            Kind::Exponent => b() * a.ln(),
            Kind::HighPower => 0.5 * b() * (a * a - 1.0),
            _ => self.share.unwrap_or(a - b()),
        }
    }

    /// How far rounding can move the value, once the tape has bounded its errors.
    pub(super) fn rounding(&self, tape: &Tape) -> f64 {
        let (a, b) = (tape.errors[self.step.a as usize], tape.errors[self.step.b as usize]);
        match self.kind {
            _ if self.share.is_some() => SHARE_ROUNDING,
            Kind::Switch => a + b,
            _ => a,
        }
    }

    pub(super) fn overshoots(&self, tape: &Tape) -> [Overshoot; 2] {
        let (value, rounding) = (self.value(&tape.values), self.rounding(tape));
        let [low, high] = self.allowed;
        [low - value, value - high].map(|amount| Overshoot { amount, rounding })
    }

    #[inline(always)]
    pub(super) fn note(&mut self, values: &[f64]) {
        let (value, [least, most, _]) = (self.value(values), self.seen);
        let least = if value < least { value } else { least };
        self.seen = [least, if value > most { value } else { most }, value];
    }

    /// The range of the values noted since the last call. The next range starts from the last one.
    #[inline(always)]
    pub(super) fn take_range(&mut self) -> [f64; 2] {
        let [least, most, last] = self.seen;
        self.seen = [last; 3];
        [least, most]
    }

    /// How much a value that covers `range` may vary in one step with nothing hidden in it.
    #[inline(always)]
    pub(super) fn room(&self, [least, most]: [f64; 2]) -> f64 {
        let from_zero = if least > 0.0 { least } else { (-most).max(0.0) };
        match self.kind {
            Kind::Switch => (least - self.allowed[0]).min(self.allowed[1] - most),
            Kind::Angle => 1.5,
            // A divisor that passes through zero is either harmless or plain to the solver.
            Kind::Divisor if from_zero == 0.0 => f64::INFINITY,
            Kind::Divisor => 3.0 * from_zero,
            Kind::Bend | Kind::Exponent | Kind::HighPower => 3.0 + from_zero,
        }
    }
}
