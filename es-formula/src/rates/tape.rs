//! The rates as a list of plain operations, each with a register of its own.
//!
//! A solver's stages wait for one another, so what counts here is the delay from a state to its
//! rate. The batch machine's fused instructions would lengthen it.

use super::pairs::Pairs;
use super::step::{FREE, Step};
use crate::graph::{Graph, Id, Node};
use crate::op::Op;

/// The registers are the inputs, the states, the time, a zero, and then constants and results.
#[derive(Clone, Debug)]
pub(super) struct Tape {
    /// The steps that depend on the inputs alone.
    held: Pairs,
    /// The other steps, to read and to run.
    pub(super) steps: Vec<Step>,
    pairs: Pairs,
    pub(super) results: Vec<u32>,
    pub(super) inputs: usize,
    pub(super) time: usize,
    /// For each register: whether it changes while an input is held.
    pub(super) varies: Vec<bool>,
    pub(super) values: Vec<f64>,
    /// For the target of each switch, the branch that it is kept on. All others are [`FREE`].
    pub(super) branches: Vec<f64>,
    /// What `differentiate` and `bound_rounding` find.
    pub(super) slopes: Vec<f64>,
    pub(super) errors: Vec<f64>,
}

/// A node's operation, in the few forms that a tape has. One of one argument has no `b`.
fn operation(graph: &Graph, id: Id) -> Option<(Op, Id, Option<Id>)> {
    let negated = |id| graph.with_constant(Op::Multiply, id).filter(|found| found.1 == -1.0);
    Some(match graph.nodes[id as usize] {
        Node::Unary(Op::Square, a) => (Op::Multiply, a, Some(a)),
        Node::Unary(op, a) => (op, a, None),
        Node::Binary(Op::Add, a, b) => match (negated(a), negated(b)) {
            (_, Some((b, _))) => (Op::Subtract, a, Some(b)),
            (Some((a, _)), _) => (Op::Subtract, b, Some(a)),
            _ => (Op::Add, a, Some(b)),
        },
        Node::Binary(Op::AtMost, a, b) => (Op::Min, a, Some(b)),
        Node::Binary(Op::AtLeast, a, b) => (Op::Max, a, Some(b)),
        Node::Binary(op, a, b) => (op, a, Some(b)),
        _ => return None,
    })
}

/// The nodes that `results` need, each after its arguments, and right after the deeper of them.
fn schedule(graph: &Graph, results: &[Id]) -> Vec<Id> {
    let arguments = |id| operation(graph, id).map(|(_, a, b)| [a, b.unwrap_or(a)]);
    let mut depth = vec![0; graph.nodes.len()];
    for id in 0..depth.len() {
        let deepest = |[a, b]: [Id; 2]| 1 + depth[a as usize].max(depth[b as usize]);
        depth[id] = arguments(id as Id).map_or(0, deepest);
    }
    let (mut order, mut done) = (Vec::new(), vec![false; depth.len()]);
    let mut waiting: Vec<Id> = results.iter().rev().copied().collect();
    while let Some(&id) = waiting.last() {
        let missing = arguments(id).into_iter().flatten().filter(|&a| !done[a as usize]);
        if let Some(argument) = missing.min_by_key(|&a| depth[a as usize]) {
            waiting.push(argument);
        } else {
            waiting.pop();
            if !std::mem::replace(&mut done[id as usize], true) {
                order.push(id);
            }
        }
    }
    order
}

impl Tape {
    /// There is one of `results` for each state, and the graph's other variables are inputs.
    pub(super) fn new(graph: &Graph, results: &[Id]) -> Self {
        let time = graph.variables as usize;
        let (inputs, zero) = (time - results.len(), time as u32 + 1);
        let mut values = vec![0.0; time + 2];
        let mut varies: Vec<bool> = (0..time + 2).map(|i| (inputs..=time).contains(&i)).collect();
        let (mut held, mut steps) = (Vec::<Step>::new(), Vec::<Step>::new());
        let mut register = vec![0; graph.nodes.len()];
        for id in schedule(graph, results) {
            register[id as usize] = match graph.nodes[id as usize] {
                Node::Variable(index) => index,
                Node::Time => time as u32,
                _ => {
                    let (target, mut changes) = (values.len() as u32, false);
                    if let Some((op, a, b)) = operation(graph, id) {
                        let (a, b) =
                            (register[a as usize], b.map_or(zero, |b| register[b as usize]));
                        changes = varies[a as usize] || varies[b as usize];
                        let list = if changes { &mut steps } else { &mut held };
                        list.push(Step { op, target, a, b });
                    }
                    values.push(graph.value(id).unwrap_or(0.0));
                    varies.push(changes);
                    target
                }
            };
        }
        Self {
            held: Pairs::new(&held),
            pairs: Pairs::new(&steps),
            steps,
            results: results.iter().map(|&id| register[id as usize]).collect(),
            inputs,
            time,
            varies,
            branches: vec![FREE; values.len()],
            slopes: vec![0.0; values.len()],
            errors: vec![0.0; values.len()],
            values,
        }
    }

    #[inline]
    pub(super) fn hold(&mut self, input: &[f64]) {
        assert_eq!(input.len(), self.inputs, "there must be one value for each input");
        self.values.iter_mut().zip(input).for_each(|(value, x)| *value = *x);
        if !self.held.is_empty() {
            self.held.run(&mut self.values, &self.branches);
        }
    }

    #[inline(always)]
    pub(super) fn load(&mut self, t: f64, state: &[f64]) {
        self.values[self.inputs..self.time].copy_from_slice(state);
        self.values[self.time] = t;
    }

    #[inline(always)]
    pub(super) fn run(&mut self) {
        self.pairs.run(&mut self.values, &self.branches);
    }

    #[inline(always)]
    pub(super) fn results(&self, rates: &mut [f64]) {
        for (i, rate) in rates.iter_mut().enumerate() {
            *rate = self.values[self.results[i] as usize];
        }
    }
}
