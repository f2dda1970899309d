//! Derivatives and rounding errors, by the chain rule, at the point where the tape was last run.

use super::step::Step;
use super::tape::Tape;
use crate::op::Op;
use std::f64::consts::LN_10;

/// A product in which zero wins, even over an infinite derivative.
fn times(derivative: f64, change: f64) -> f64 {
    if change == 0.0 { 0.0 } else { derivative * change }
}

impl Tape {
    /// The derivatives of a step's result by its two arguments.
    fn partials(&self, step: &Step) -> (f64, f64) {
        let [a, b, result] = [step.a, step.b, step.target].map(|i| self.values[i as usize]);
        let branch = || match self.branches[step.target as usize] {
            free if free.is_nan() => step.natural_branch(&self.values),
            kept => kept,
        };
        match step.op {
            Op::Add => (1.0, 1.0),
            Op::Subtract => (1.0, -1.0),
            Op::Multiply => (b, a),
            Op::Divide => (1.0 / b, -result / b),
            Op::Power => (b * a.powf(b - 1.0), times(a.ln(), result)),
            Op::Min | Op::Max if (branch() < 0.0) == (step.op == Op::Min) => (1.0, 0.0),
            Op::Min | Op::Max => (0.0, 1.0),
            Op::Abs => (branch(), 0.0),
            Op::Sqrt => (0.5 / result, 0.0),
            Op::Exp => (result, 0.0),
            Op::Ln => (1.0 / a, 0.0),
            Op::Log10 => (1.0 / (a * LN_10), 0.0),
            Op::Sin => (Op::Cos.apply(a, a), 0.0),
            Op::Cos => (-Op::Sin.apply(a, a), 0.0),
            Op::Tan => (1.0 + result * result, 0.0),
            Op::Atan => (1.0 / (1.0 + a * a), 0.0),
            Op::Tanh => (1.0 - result * result, 0.0),
            Op::Floor | Op::Sign => (0.0, 0.0),
            Op::Identity | Op::Square | Op::AtMost | Op::AtLeast => {
                unreachable!("a tape has these in other forms")
            }
        }
    }

    /// Fills `slopes` with how fast each value changes when the time and the states do as given.
    pub(super) fn differentiate(&mut self, time: f64, states: &[f64]) {
        self.slopes[self.inputs..self.time].copy_from_slice(states);
        self.slopes[self.time] = time;
        for step in &self.steps {
            let (a, b) = (self.slopes[step.a as usize], self.slopes[step.b as usize]);
            let (by_a, by_b) = if a == 0.0 && b == 0.0 { (0.0, 0.0) } else { self.partials(step) };
            self.slopes[step.target as usize] = times(by_a, a) + times(by_b, b);
        }
    }

    /// Fills `errors` with how far rounding can move each value. What depends on the inputs alone
    /// is rounded the same way each time, and so adds nothing.
    pub(super) fn bound_rounding(&mut self) {
        for i in self.inputs..=self.time {
            self.errors[i] = f64::EPSILON * self.values[i].abs();
        }
        for step in &self.steps {
            let (by_a, by_b) = self.partials(step);
            let error = times(by_a, self.errors[step.a as usize]).abs()
                + times(by_b, self.errors[step.b as usize]).abs()
                + f64::EPSILON * self.values[step.target as usize].abs();
            self.errors[step.target as usize] = if error.is_finite() { error } else { 0.0 };
        }
    }
}
