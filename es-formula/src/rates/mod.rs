//! The right-hand side of a model's differential equations, with what a solver must know of it.

mod inspect;
mod pairs;
mod settle;
mod signs;
mod sliding;
mod slopes;
mod step;
mod tape;
mod watch;

use crate::graph::{Graph, Id};
use sliding::Sliding;
use step::FREE;
use tape::Tape;
use watch::Watch;

pub use inspect::Finding;
pub use watch::Overshoot;

/// The states' derivatives, as formulas of the inputs, the states and the time.
///
/// A solver needs smooth rates, so each `abs`, `min`, `max`, `sign` and `floor` is kept on one
/// branch until the solver has located its switch. The solver
///
/// 1. calls [`hold`](Self::hold) and [`settle`](Self::settle) whenever the input changes;
/// 2. steps with [`evaluate`](Self::evaluate), and has each step [`inspect`](Self::inspect)ed;
/// 3. locates a switch with [`overshoots`](Self::overshoots), and there calls
///    [`cross`](Self::cross).
///
/// The methods panic if a slice lacks one value for each input or state.
#[derive(Clone, Debug)]
pub struct Rates {
    tape: Tape,
    watches: Vec<Watch>,
    switches: bool,
    sliding: Sliding,
    /// The rates of equations that switch. Lending the solver's own would keep them out of the
    /// processor's registers, for smooth equations too.
    branched: Vec<f64>,
}

impl Rates {
    pub(crate) fn new(mut graph: Graph, nodes: &[Id]) -> Self {
        signs::reveal_signs(&mut graph);
        let tape = Tape::new(&graph, nodes);
        let watches: Vec<_> = tape.steps.iter().flat_map(|step| Watch::on(step, &tape)).collect();
        let switches = watches.iter().any(Watch::is_switch);
        Self {
            tape,
            watches,
            switches,
            sliding: Sliding::default(),
            branched: vec![0.0; nodes.len()],
        }
    }

    /// Sets the inputs, and computes all that depends on them alone.
    #[inline]
    pub fn hold(&mut self, input: &[f64]) {
        self.tape.hold(input);
    }

    /// Writes the rates at time `t`.
    #[inline(always)]
    pub fn evaluate(&mut self, t: f64, state: &[f64], rates: &mut [f64]) {
        self.compute(t, state, rates);
        for watch in &mut self.watches {
            watch.note(&self.tape.values);
        }
    }

    #[inline(always)]
    fn compute(&mut self, t: f64, state: &[f64], rates: &mut [f64]) {
        self.tape.load(t, state);
        if self.switches {
            self.compute_branches();
            return rates.copy_from_slice(&self.branched);
        }
        self.tape.run();
        self.tape.results(rates);
    }

    fn compute_branches(&mut self) {
        let rates = &mut self.branched[..];
        if self.sliding.surfaces.is_empty() {
            self.tape.run();
            self.tape.results(rates);
        } else {
            self.sliding.blend(&mut self.tape, &mut self.watches, rates);
        }
        // A branch may have no value past its switch, as in sqrt(max(level, 0)).
        if rates.iter().any(|rate| rate.is_nan()) {
            let free = vec![FREE; self.tape.branches.len()];
            let kept = std::mem::replace(&mut self.tape.branches, free);
            self.tape.run();
            self.tape.branches = kept;
            for (rate, &result) in rates.iter_mut().zip(&self.tape.results) {
                if rate.is_nan() {
                    *rate = self.tape.values[result as usize];
                }
            }
        }
    }

    /// Computes every value at a point whose rates are not wanted.
    fn visit(&mut self, t: f64, state: &[f64]) {
        self.tape.load(t, state);
        self.compute_branches();
    }

    /// Writes about how far rounding can move each rate.
    pub fn rounding(&mut self, t: f64, state: &[f64], errors: &mut [f64]) {
        self.visit(t, state);
        self.tape.bound_rounding();
        for (error, &result) in errors.iter_mut().zip(&self.tape.results) {
            *error = self.tape.errors[result as usize];
        }
    }

    /// Writes the rates' derivatives by each state in turn, n² in all. While a switch chatters they
    /// are not known: it then writes nothing, and returns false.
    pub fn jacobian(&mut self, t: f64, state: &[f64], columns: &mut [f64]) -> bool {
        if !self.sliding.surfaces.is_empty() {
            return false;
        }
        self.visit(t, state);
        let mut direction = vec![0.0; state.len()];
        for (j, column) in columns.chunks_mut(state.len()).enumerate() {
            direction[j] = 1.0;
            self.tape.differentiate(0.0, &direction);
            direction[j] = 0.0;
            for (entry, &result) in column.iter_mut().zip(&self.tape.results) {
                *entry = self.tape.slopes[result as usize];
            }
        }
        true
    }

    /// How far the point is beyond each end of each branch. The order is the same until the next
    /// [`settle`](Self::settle) or [`cross`](Self::cross).
    pub fn overshoots(&mut self, t: f64, state: &[f64]) -> Vec<Overshoot> {
        self.visit(t, state);
        self.tape.bound_rounding();
        let switches = self.watches.iter().filter(|watch| watch.is_switch());
        switches.flat_map(|watch| watch.overshoots(&self.tape)).collect()
    }
}
