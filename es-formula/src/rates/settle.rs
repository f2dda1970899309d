//! Chooses every switch's branch, where the input has changed or a switch has been reached.

use super::Rates;
use super::sliding::Surface;
use super::step::FREE;
use super::watch::{EVERYWHERE, Watch};
use crate::op::Op;

/// The argument of the jump that is nearest to `value`, and the branches below and above it.
fn nearest_jump(op: Op, value: f64) -> (f64, [f64; 2]) {
    let whole = value.round();
    if op == Op::Floor { (whole, [whole - 1.0, whole]) } else { (0.0, [-1.0, 1.0]) }
}

/// The arguments for which `branch` is the right one.
fn ends(op: Op, branch: f64) -> [f64; 2] {
    match op {
        Op::Floor => [branch, branch + 1.0],
        _ if branch > 0.0 => [0.0, f64::INFINITY],
        _ if branch < 0.0 => [f64::NEG_INFINITY, 0.0],
        _ => [0.0, 0.0],
    }
}

impl Rates {
    /// Chooses the branches to go on from this point with. Returns false if switches that multiply
    /// one another chatter at once, which leaves the equations with no single solution.
    #[inline]
    pub fn settle(&mut self, t: f64, state: &[f64]) -> bool {
        !self.switches || self.choose_branches(t, state)
    }

    /// Like [`settle`](Self::settle), at a point that is just past a switch.
    pub fn cross(&mut self, t: f64, state: &[f64]) -> bool {
        self.visit(t, state);
        for watch in self.watches.iter_mut().filter(|watch| watch.is_jump()) {
            let value = watch.value(&self.tape.values);
            if watch.share.is_none() && (value < watch.allowed[0] || value > watch.allowed[1]) {
                watch.band = 2.0 * (value - nearest_jump(watch.step.op, value).0).abs();
            }
        }
        self.choose_branches(t, state)
    }

    fn choose_branches(&mut self, t: f64, state: &[f64]) -> bool {
        self.tape.branches.fill(FREE);
        self.watches.iter_mut().for_each(|watch| watch.share = None);
        self.tape.load(t, state);
        self.tape.run();
        self.sliding.surfaces = self.surfaces_here();
        if !self.sliding.surfaces.is_empty() {
            self.sliding.choose(&mut self.tape, &self.watches);
            self.tape.run();
        }
        let chatters = self.fed_by(&self.sliding.surfaces);
        for watch in self.watches.iter_mut().filter(|watch| watch.is_switch()) {
            let target = watch.step.target as usize;
            // What a chattering switch feeds follows it freely from side to side.
            if chatters.get(target) == Some(&true) {
                watch.allowed = EVERYWHERE;
                continue;
            }
            let branch = &mut self.tape.branches[target];
            if branch.is_nan() {
                *branch = watch.step.natural_branch(&self.tape.values);
            }
            // A state that leaves a jump may start a rounding error on its other side.
            let ([low, high], value) =
                (ends(watch.step.op, *branch), watch.value(&self.tape.values));
            (watch.allowed, watch.band) = ([low.min(value), high.max(value)], 0.0);
        }
        for surface in &self.sliding.surfaces {
            let watch = &mut self.watches[surface.watch];
            (watch.allowed, watch.share) = ([0.0, 1.0], Some(surface.share));
        }
        self.sliding.is_additive(&mut self.tape, &self.watches)
    }

    /// The jumps that the state is at, after a run with every switch free.
    fn surfaces_here(&mut self) -> Vec<Surface> {
        if !self.watches.iter().any(Watch::is_jump) {
            return Vec::new();
        }
        self.tape.bound_rounding();
        let mut found = Vec::new();
        for (i, watch) in self.watches.iter().enumerate().filter(|(_, watch)| watch.is_jump()) {
            let value = watch.value(&self.tape.values);
            let (jump, branches) = nearest_jump(watch.step.op, value);
            if (value - jump).abs() <= watch.band + 8.0 * watch.rounding(&self.tape) {
                let target = watch.step.target as usize;
                let share = (self.tape.values[target] - branches[0]) / (branches[1] - branches[0]);
                found.push(Surface { watch: i, switches: vec![(target, branches)], share });
            }
        }
        if found.is_empty() {
            return found;
        }
        // sign(0) is 0, for as long as its argument stays there by itself.
        let mut rates = vec![0.0; self.tape.results.len()];
        self.tape.results(&mut rates);
        self.tape.differentiate(1.0, &rates);
        let argument = |surface: &Surface| self.watches[surface.watch].step.a as usize;
        found.retain(|surface| surface.share != 0.5 || self.tape.slopes[argument(surface)] != 0.0);
        let fed = self.fed_by(&found);
        found.retain(|surface| !fed[argument(surface)]);
        self.merge(found)
    }

    /// Joins the surfaces that are one and the same. Their arguments' gradients are parallel, and
    /// so have one ratio along any two directions.
    fn merge(&mut self, found: Vec<Surface>) -> Vec<Surface> {
        let states = self.tape.results.len();
        let [first, second] = [0.7, 2.9].map(|seed: f64| {
            let direction: Vec<f64> = (1..=states).map(|i| (seed * (i * i) as f64).sin()).collect();
            self.tape.differentiate(seed.cos(), &direction);
            let argument = |surface: &Surface| self.watches[surface.watch].step.a as usize;
            found.iter().map(|surface| self.tape.slopes[argument(surface)]).collect::<Vec<_>>()
        });
        let mut merged: Vec<(usize, Surface)> = Vec::new();
        for (i, surface) in found.into_iter().enumerate() {
            let parallel = |j: usize| {
                let (one, other) = (first[i] * second[j], first[j] * second[i]);
                (one - other).abs() < 1e-12 * one.abs()
            };
            if let Some((j, same)) = merged.iter_mut().find(|(j, _)| parallel(*j)) {
                let (register, [lower, upper]) = surface.switches[0];
                let alike = (first[i] > 0.0) == (first[*j] > 0.0);
                same.switches.push((register, if alike { [lower, upper] } else { [upper, lower] }));
            } else {
                merged.push((i, surface));
            }
        }
        merged.into_iter().map(|(_, surface)| surface).collect()
    }

    /// For each register, whether it depends on a switch of `surfaces`. Empty if there are none.
    fn fed_by(&self, surfaces: &[Surface]) -> Vec<bool> {
        if surfaces.is_empty() {
            return Vec::new();
        }
        let mut fed = vec![false; self.tape.values.len()];
        surfaces
            .iter()
            .flat_map(|surface| &surface.switches)
            .for_each(|switch| fed[switch.0] = true);
        for step in &self.tape.steps {
            fed[step.target as usize] |= fed[step.a as usize] || fed[step.b as usize];
        }
        fed
    }
}
