//! A leg by the Radau IIA method of `ivp`, for stiff equations.

use super::equations::Equations;
use super::leg::{FLOOR, Leg, Progress, Tolerance};
use ivp::dense::StepInterpolant;
use ivp::ivp::FirstOrderSystem;
use ivp::matrix::{Matrix, MatrixStorage};
use ivp::methods::{self, RADAU};
use ivp::solout::{ControlFlag, SolOut};
use std::cell::RefCell;

/// The error that a step may make, relative to each state.
const RELATIVE: f64 = 1e-12;

/// Moves `state` along `leg`, as far as the progress says.
pub(super) fn run(
    equations: &mut dyn Equations,
    mut leg: Leg,
    tolerance: &Tolerance,
    state: &mut [f64],
) -> Progress {
    loop {
        let progress = attempt(equations, leg, tolerance, state);
        if progress.steps > 0 || !(progress.last > 0.0 && progress.last < leg.first) {
            return progress;
        }
        leg.first = progress.last;
    }
}

fn attempt(
    equations: &mut dyn Equations,
    leg: Leg,
    tolerance: &Tolerance,
    state: &mut [f64],
) -> Progress {
    // Radau widens both tolerances a thousandfold, which is too much for a floor.
    let floors = (0..state.len()).map(|i| floor(tolerance, i) / 16.0).collect();
    let start = state.to_vec();
    let problem = Problem { equations: RefCell::new(equations), leg, tolerance };
    let mut observer = Observer { problem: &problem, state, progress: Progress::START };
    let solver = RADAU {
        max_steps: 4 * leg.steps as usize + 100,
        max_step: Some(leg.longest.min(leg.span)),
        first_step: Some(leg.first),
        // Its own choice is below the rounding in the rates of a very stiff system.
        newton_tol: Some(1e-2),
        mass_storage: MatrixStorage::Identity,
        ..RADAU::default()
    };
    // A scalar tolerance would be rescaled once for each state.
    let relative = methods::Tolerance::Vector(vec![RELATIVE; start.len()]);
    let floors = methods::Tolerance::Vector(floors);
    // Why it stopped is in the progress.
    let _ = solver.solve(&problem, 0.0, &start, leg.span, relative, floors, Some(&mut observer));
    observer.progress
}

fn floor(tolerance: &Tolerance, i: usize) -> f64 {
    FLOOR * tolerance.floors.as_ref().map_or(1.0, |floors| floors[i])
}

/// The rates' derivatives by each state in turn; by differences, if the equations do not know them.
pub(super) fn jacobian(
    equations: &mut dyn Equations,
    t: f64,
    state: &[f64],
    tolerance: &Tolerance,
) -> Vec<f64> {
    let n = state.len();
    let mut columns = vec![0.0; n * n];
    if !equations.jacobian(t, state, &mut columns) {
        let (mut moved, mut rates) = (state.to_vec(), vec![0.0; n]);
        equations.evaluate(t, state, &mut rates);
        for (j, column) in columns.chunks_mut(n).enumerate() {
            moved[j] += (1e-8 * state[j].abs()).max(1e3 * floor(tolerance, j));
            equations.evaluate(t, &moved, column);
            let change = std::mem::replace(&mut moved[j], state[j]) - state[j];
            column
                .iter_mut()
                .zip(&rates)
                .for_each(|(entry, rate)| *entry = (*entry - rate) / change);
        }
    }
    // A root's slope at zero is infinite. Newton's method needs only a rough one.
    columns.iter_mut().filter(|entry| !entry.is_finite()).for_each(|entry| *entry = 0.0);
    columns
}

struct Problem<'a> {
    equations: RefCell<&'a mut dyn Equations>,
    leg: Leg,
    tolerance: &'a Tolerance,
}

impl FirstOrderSystem for Problem<'_> {
    fn derivative(&self, time: f64, state: &[f64], rates: &mut [f64]) {
        self.equations.borrow_mut().evaluate(self.leg.start + time, state, rates);
    }

    fn jac(&self, time: f64, state: &[f64], matrix: &mut Matrix) {
        let (t, n) = (self.leg.start + time, state.len());
        let columns = jacobian(*self.equations.borrow_mut(), t, state, self.tolerance);
        for (k, entry) in columns.into_iter().enumerate() {
            matrix[(k % n, k / n)] = entry;
        }
    }

    /// The identity, which its storage already says.
    fn mass(&self, _matrix: &mut Matrix) {}
}

struct Observer<'a, 'b> {
    problem: &'a Problem<'b>,
    state: &'a mut [f64],
    progress: Progress,
}

impl SolOut for Observer<'_, '_> {
    fn solout(
        &mut self,
        from: f64,
        time: &mut f64,
        state: &mut [f64],
        curve: Option<&StepInterpolant<'_>>,
    ) -> ControlFlag {
        let Some(curve) = curve else { return ControlFlag::Continue };
        let (leg, length) = (&self.problem.leg, *time - from);
        // When Newton's method converges too slowly, ivp 0.6 shortens its step, and may then accept
        // the unfinished one. The two lengths differ only in that case.
        if curve.step_params().1 < 0.9 * length {
            return ControlFlag::Interrupt;
        }
        // When it retries its first step, it trusts Newton's method after one round from no guess
        // at all, and its error estimate does not notice. So that step is begun afresh.
        if from == 0.0 && length < 0.9 * leg.first {
            self.progress.last = length;
            return ControlFlag::Interrupt;
        }
        let mut path = |part: f64, state: &mut [f64]| {
            curve.interpolate(from + part * length, state);
            leg.start + (from + part * length)
        };
        let mut equations = self.problem.equations.borrow_mut();
        let inspect = |may_shorten| equations.inspect(may_shorten, &mut path);
        if self.progress.keeps(leg, *time, state, inspect) {
            self.state.copy_from_slice(state);
            if self.progress.goes_on() {
                return ControlFlag::Continue;
            }
        }
        ControlFlag::Interrupt
    }
}
