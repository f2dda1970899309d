//! Motion along a jump whose two sides both drive the state back to it, as dry friction does.
//!
//! The switch would chatter without end. In the limit it spends just such a share of the time on
//! each branch that its argument stands still, and the rates are that blend of the two branches'
//! rates (Filippov's solution).

use super::step::FREE;
use super::tape::Tape;
use super::watch::Watch;

/// A jump that the state is at.
#[derive(Clone, Debug)]
pub(super) struct Surface {
    /// The watch whose argument says which side is the upper one.
    pub(super) watch: usize,
    /// The register of every switch that jumps here, as sign(a − b) and sign(b − a) both do, with
    /// its branches on the lower and the upper side.
    pub(super) switches: Vec<(usize, [f64; 2])>,
    /// The share of the time that is spent on the upper side.
    pub(super) share: f64,
}

impl Surface {
    pub(super) fn put(&self, tape: &mut Tape, upper: bool) {
        for &(register, branches) in &self.switches {
            tape.branches[register] = branches[usize::from(upper)];
        }
    }
}

/// Case 0 has every surface on its lower side, and case k + 1 has only surface k on its upper side.
#[derive(Clone, Debug, Default)]
pub(super) struct Sliding {
    pub(super) surfaces: Vec<Surface>,
    /// In each case, the states' rates.
    rates: Vec<f64>,
    /// In each case, how fast each surface's argument moves.
    speeds: Vec<f64>,
    /// Room to solve for the shares.
    equations: Vec<f64>,
}

impl Sliding {
    /// Runs every case, at the point that the tape has loaded.
    fn measure(&mut self, tape: &mut Tape, watches: &[Watch]) {
        let states = tape.results.len();
        self.rates.resize((self.surfaces.len() + 1) * states, 0.0);
        self.speeds.clear();
        for (case, rates) in self.rates.chunks_mut(states).enumerate() {
            for (k, surface) in self.surfaces.iter().enumerate() {
                surface.put(tape, case == k + 1);
            }
            tape.run();
            tape.results(rates);
            tape.differentiate(1.0, rates);
            let speed = |surface: &Surface| tape.slopes[watches[surface.watch].step.a as usize];
            self.speeds.extend(self.surfaces.iter().map(speed));
        }
    }

    /// What surface k's upper side adds to the speed of surface j's argument.
    fn effect(&self, j: usize, k: usize) -> f64 {
        self.speeds[(k + 1) * self.surfaces.len() + j] - self.speeds[j]
    }

    /// Keeps the surfaces that hold the state, and puts those that it leaves on the side that it
    /// leaves by. A surface that does not pull the state back has its switches set free.
    pub(super) fn choose(&mut self, tape: &mut Tape, watches: &[Watch]) {
        self.measure(tape, watches);
        let count = self.surfaces.len();
        let pulls: Vec<bool> = (0..count).map(|j| self.effect(j, j) < 0.0).collect();
        // Each share in turn stops its own argument, as far as a share from 0 to 1 can.
        for _ in 0..10_000 {
            let mut moved = 0.0f64;
            for j in (0..count).filter(|&j| pulls[j]) {
                let added = (0..count).map(|k| self.surfaces[k].share * self.effect(j, k));
                let (speed, old) = (self.speeds[j] + added.sum::<f64>(), self.surfaces[j].share);
                self.surfaces[j].share = (old - speed / self.effect(j, j)).clamp(0.0, 1.0);
                moved = moved.max((self.surfaces[j].share - old).abs());
            }
            if moved < 1e-14 {
                break;
            }
        }
        let mut pulls = pulls.into_iter();
        self.surfaces.retain(|surface| {
            let pulls = pulls.next() == Some(true);
            let holds = pulls && 0.0 < surface.share && surface.share < 1.0;
            surface.put(tape, surface.share == 1.0);
            if !pulls {
                surface.switches.iter().for_each(|&(register, _)| tape.branches[register] = FREE);
            }
            holds
        });
    }

    /// Whether the surfaces' effects add up. If they multiply, the motion depends on how their
    /// chattering is timed, and no one blend is right.
    pub(super) fn is_additive(&mut self, tape: &mut Tape, watches: &[Watch]) -> bool {
        if self.surfaces.len() < 2 {
            return true;
        }
        self.measure(tape, watches);
        self.surfaces.iter().for_each(|surface| surface.put(tape, true));
        tape.run();
        tape.bound_rounding();
        tape.results.iter().enumerate().all(|(i, &result)| {
            let (sum, size) = self.blended(i, tape.results.len(), |_| 1.0);
            let rounding = 100.0 * tape.errors[result as usize];
            let gap = (tape.values[result as usize] - sum).abs();
            gap <= 1e-9 * size + rounding || gap.is_nan()
        })
    }

    /// State i's rate with these shares, and the size of the terms that make it.
    fn blended(&self, i: usize, states: usize, share: impl Fn(&Surface) -> f64) -> (f64, f64) {
        let lower = self.rates[i];
        self.surfaces.iter().enumerate().fold((lower, lower.abs()), |(sum, size), (k, surface)| {
            let added = share(surface) * (self.rates[(k + 1) * states + i] - lower);
            (sum + added, size + added.abs())
        })
    }

    /// Writes the rates that keep the state on every surface, and tells the watches the shares.
    pub(super) fn blend(&mut self, tape: &mut Tape, watches: &mut [Watch], rates: &mut [f64]) {
        self.measure(tape, watches);
        self.solve();
        for surface in &self.surfaces {
            watches[surface.watch].share = Some(surface.share);
        }
        for (i, rate) in rates.iter_mut().enumerate() {
            let (sum, size) = self.blended(i, tape.results.len(), |surface| surface.share);
            // What is stuck must not creep by rounding.
            *rate = if sum.abs() < 8.0 * f64::EPSILON * size { 0.0 } else { sum };
        }
    }

    /// Finds the shares at which every argument stands still, by Gauss–Jordan elimination. Where
    /// more surfaces hold the state than it needs, the spare ones keep the shares that they had.
    fn solve(&mut self) {
        let (count, mut rows) = (self.surfaces.len(), std::mem::take(&mut self.equations));
        let width = count + 1;
        rows.clear();
        for j in 0..count {
            rows.extend((0..count).map(|k| self.effect(j, k)));
            rows.push(-self.speeds[j]);
        }
        for k in 0..count {
            let pivot = rows[k * width + k];
            if pivot.abs() <= 1e-10 * self.effect(k, k).abs() {
                rows[k * width..][..width].fill(0.0);
                (rows[k * width + k], rows[k * width + count]) = (1.0, self.surfaces[k].share);
            } else {
                rows[k * width..][..width].iter_mut().for_each(|entry| *entry /= pivot);
            }
            for j in (0..count).filter(|&j| j != k) {
                let factor = rows[j * width + k];
                for column in k..width {
                    rows[j * width + column] -= factor * rows[k * width + column];
                }
            }
        }
        for (surface, row) in self.surfaces.iter_mut().zip(rows.chunks(width)) {
            if row[count].is_finite() {
                surface.share = row[count];
            }
        }
        self.equations = rows;
    }
}
