//! The operations of a formula, and what each computes.

use crate::elementary::{NEAR, exp, ln, max, min, near_cos, near_sin};
use es_core::math::{at_least, at_most};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Identity,
    Add,
    /// Only in rates. The graph adds a negative, which an instruction can take in.
    Subtract,
    Multiply,
    Divide,
    Power,
    Square,
    Min,
    Max,
    /// `Min` and `Max` with a second argument that is known to be a number.
    AtMost,
    AtLeast,
    Abs,
    Sqrt,
    Exp,
    Ln,
    Log10,
    Sin,
    Cos,
    Tan,
    Atan,
    Tanh,
    Floor,
    Sign,
}

/// The functions that a formula can call.
pub(crate) const FUNCTIONS: [(&str, Op); 14] = [
    ("abs", Op::Abs),
    ("min", Op::Min),
    ("max", Op::Max),
    ("sqrt", Op::Sqrt),
    ("exp", Op::Exp),
    ("ln", Op::Ln),
    ("log10", Op::Log10),
    ("sin", Op::Sin),
    ("cos", Op::Cos),
    ("tan", Op::Tan),
    ("atan", Op::Atan),
    ("tanh", Op::Tanh),
    ("floor", Op::Floor),
    ("sign", Op::Sign),
];

impl Op {
    pub(crate) fn named(name: &str) -> Option<Self> {
        FUNCTIONS.iter().find(|(known, _)| *known == name).map(|&(_, op)| op)
    }

    /// The result, which is NaN if an argument is. Operations of one argument ignore `b`.
    #[inline(always)]
    pub(crate) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Identity => a,
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            // `powf` makes 1 of NaN⁰ and of 1^NaN.
            Self::Power if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Power => a.powf(b),
            Self::Square => a * a,
            Self::Min => min(a, b),
            Self::Max => max(a, b),
            Self::AtMost => at_most(a, b),
            Self::AtLeast => at_least(a, b),
            Self::Abs => a.abs(),
            Self::Sqrt => a.sqrt(),
            Self::Exp => exp(a),
            Self::Ln => ln(a),
            Self::Log10 => a.log10(),
            Self::Sin if a.abs() > NEAR => a.sin(),
            Self::Sin => near_sin(a),
            Self::Cos if a.abs() > NEAR => a.cos(),
            Self::Cos => near_cos(a),
            Self::Tan => a.tan(),
            Self::Atan => a.atan(),
            Self::Tanh => a.tanh(),
            Self::Floor => a.floor(),
            Self::Sign if a.abs() > 0.0 => 1f64.copysign(a),
            Self::Sign => a,
        }
    }
}
