//! A plant's formulas as one graph, in which each distinct value appears once.
//!
//! Nothing is reordered, so a formula rounds as it is written. The exception is a small whole
//! power, which becomes multiplications.

use crate::op::Op;
use std::collections::HashMap;

/// A node's place. A node comes after its arguments, so no walk needs to recurse.
pub(crate) type Id = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// The bits of a number.
    Constant(u64),
    Variable(u32),
    Time,
    Unary(Op, Id),
    /// If the operation commutes, a constant argument is the second.
    Binary(Op, Id, Id),
}

impl Node {
    pub(crate) fn arguments(self) -> impl Iterator<Item = Id> {
        let (arguments, count) = match self {
            Self::Unary(_, a) => ([a, a], 1),
            Self::Binary(_, a, b) => ([a, b], 2),
            _ => ([0, 0], 0),
        };
        arguments.into_iter().take(count)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub(crate) nodes: Vec<Node>,
    /// How many variables there are.
    pub(crate) variables: u32,
    known: HashMap<Node, Id>,
}

impl Graph {
    pub(crate) fn insert(&mut self, node: Node) -> Id {
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() as Id - 1
        })
    }

    /// The next variable.
    pub(crate) fn variable(&mut self) -> Id {
        self.variables += 1;
        self.insert(Node::Variable(self.variables - 1))
    }

    pub(crate) fn constant(&mut self, value: f64) -> Id {
        self.insert(Node::Constant(value.to_bits()))
    }

    /// The node's value, if it is a constant.
    pub(crate) fn value(&self, id: Id) -> Option<f64> {
        match self.nodes[id as usize] {
            Node::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    /// The two arguments, if the node is `op` of something and a constant.
    pub(crate) fn with_constant(&self, op: Op, id: Id) -> Option<(Id, f64)> {
        match self.nodes[id as usize] {
            Node::Binary(found, a, b) if found == op => Some((a, self.value(b)?)),
            _ => None,
        }
    }

    pub(crate) fn unary(&mut self, op: Op, a: Id) -> Id {
        match self.value(a) {
            Some(a) => self.constant(op.apply(a, a)),
            None => self.insert(Node::Unary(op, a)),
        }
    }

    pub(crate) fn negate(&mut self, a: Id) -> Id {
        self.scale(a, -1.0)
    }

    pub(crate) fn binary(&mut self, op: Op, a: Id, b: Id) -> Id {
        // Only the reciprocal of a power of two is exact.
        let power_of_two = |x: f64| x.is_normal() && x.to_bits() << 12 == 0;
        match (op, self.value(a), self.value(b)) {
            (_, Some(a), Some(b)) => self.constant(op.apply(a, b)),
            (Op::Add | Op::Multiply | Op::Min | Op::Max, Some(_), None) => self.binary(op, b, a),
            (Op::Multiply, _, Some(factor)) => self.scale(a, factor),
            (Op::Multiply, ..) if a == b => self.unary(Op::Square, a),
            (Op::Divide, _, Some(b)) if power_of_two(b) => self.scale(a, 1.0 / b),
            (Op::Min, _, Some(limit)) if !limit.is_nan() => self.binary(Op::AtMost, a, b),
            (Op::Max, _, Some(limit)) if !limit.is_nan() => self.binary(Op::AtLeast, a, b),
            (Op::Power, _, Some(0.5)) => self.unary(Op::Sqrt, a),
            (Op::Power, _, Some(n)) if n.fract() == 0.0 && (1.0..=16.0).contains(&n.abs()) => {
                self.whole_power(a, n as i32)
            }
            _ => self.insert(Node::Binary(op, a, b)),
        }
    }

    fn scale(&mut self, a: Id, factor: f64) -> Id {
        if let Some(a) = self.value(a) {
            return self.constant(a * factor);
        }
        let (a, factor) = match self.with_constant(Op::Multiply, a) {
            // A change of sign is exact, so it can join the factor beside it.
            Some((a, inner)) if inner == -1.0 || factor == -1.0 => (a, inner * factor),
            _ => (a, factor),
        };
        if factor == 1.0 {
            return a;
        }
        let factor = self.constant(factor);
        self.insert(Node::Binary(Op::Multiply, a, factor))
    }

    fn whole_power(&mut self, a: Id, n: i32) -> Id {
        match n {
            1 => a,
            _ if n < 0 => {
                let (one, power) = (self.constant(1.0), self.whole_power(a, -n));
                self.binary(Op::Divide, one, power)
            }
            _ => {
                let root = self.whole_power(a, n / 2);
                let even = self.unary(Op::Square, root);
                if n % 2 == 0 { even } else { self.binary(Op::Multiply, even, a) }
            }
        }
    }
}
