//! Advances differential equations over one held input, with Dormand–Prince 5(4).

use crate::error::check_hold;
use es_core::PlantError;
use nalgebra::allocator::Allocator;
use nalgebra::{Const, DefaultAllocator, Dim, Dyn, OVector};
use ode_solvers::dop_shared::IntegrationError;
use ode_solvers::{Dopri5, OutputType, System};
use std::cell::{Cell, RefCell};

/// What it takes to solve a kind of equation to 1e-8.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Care {
    relative_tolerance: f64,
    /// The fewest solver steps in an interval.
    least_steps: f64,
}

impl Care {
    pub(crate) const SMOOTH: Self = Self { relative_tolerance: 1e-10, least_steps: 1.0 };
    /// A kink hides some of a step's error.
    pub(crate) const KINKED: Self = Self { relative_tolerance: 1e-12, ..Self::SMOOTH };
    /// A pulse in time could fall between two long steps.
    pub(crate) const TIMED: Self = Self { least_steps: 16.0, ..Self::KINKED };
}

/// Absolute tolerances, each with the most solver steps to spend on it in one interval. The first
/// keeps tiny states accurate. It cannot be met by a state that leaves zero with a jump in its
/// rate, or that is all rounding error; then the next takes over for good.
const ATTEMPTS: [(f64, u32); 3] = [(1e-20, 20_000), (1e-14, 200_000), (1e-10, 200_000)];

/// The solver keeps every step that it takes, so it is restarted after this many.
const STEPS_KEPT: u32 = 1000;

/// Writes the rates at a time and a state.
pub(crate) type Rates<'a> = dyn FnMut(f64, &[f64], &mut [f64]) + 'a;

/// A state that moves by differential equations.
#[derive(Clone, Debug)]
pub(crate) struct Integrator {
    state: Vec<f64>,
    names: Vec<String>,
    care: Care,
    attempt: usize,
}

/// Where and why the solver gave up.
struct Stuck {
    time: f64,
    state: Vec<f64>,
    cause: Cause,
}

enum Cause {
    /// This state's rate is NaN.
    Undefined(usize),
    Singular,
    TooManySteps,
}

impl Integrator {
    pub(crate) fn new(names: Vec<String>, state: Vec<f64>, care: Care) -> Self {
        Self { state, names, care, attempt: 0 }
    }

    pub(crate) fn state(&self) -> &[f64] {
        &self.state
    }

    /// Moves the state towards `target` for `dt`, as a first-order lag does.
    pub(crate) fn follow(&mut self, target: &[f64], lag: f64, dt: f64) -> Result<(), PlantError> {
        check_hold(dt)?;
        let left = libm::exp(-dt / lag);
        for (state, target) in self.state.iter_mut().zip(target) {
            *state = target + left * (*state - target);
        }
        Ok(())
    }

    /// Moves the state from `t` to `t + dt`. After a failure it is unchanged.
    pub(crate) fn advance(&mut self, t: f64, dt: f64, rates: &mut Rates) -> Result<(), PlantError> {
        check_hold(dt)?;
        let problem = Problem {
            t,
            dt,
            rates: RefCell::new(rates),
            undefined: Cell::new(None),
            states: self.state.len(),
        };
        loop {
            // Vectors of a fixed size need no allocation, and are several times faster.
            let outcome = match self.state.len() {
                0..=2 => self.solve(Const::<2>, &problem),
                3..=8 => self.solve(Const::<8>, &problem),
                n => self.solve(Dyn(n), &problem),
            };
            match outcome {
                Ok(()) => return Ok(()),
                Err(_) if self.attempt + 1 < ATTEMPTS.len() => self.attempt += 1,
                Err(stuck) => return Err(PlantError::Failed(self.explain(&stuck))),
            }
        }
    }

    /// Time runs from 0 within the interval, so that a late one is resolved as finely as the first.
    fn solve<D: Dim>(&mut self, size: D, problem: &Problem) -> Result<(), Stuck>
    where
        DefaultAllocator: Allocator<D>,
    {
        let (absolute_tolerance, most_steps) = ATTEMPTS[self.attempt];
        let (n, dt) = (self.state.len(), problem.dt);
        let longest = dt / self.care.least_steps;
        let (mut time, mut y) = (0.0, OVector::zeros_generic(size, Const::<1>));
        y.as_mut_slice()[..n].copy_from_slice(&self.state);
        let mut cause = Cause::TooManySteps;
        for _ in 0..most_steps / STEPS_KEPT {
            // Dense output misplaces the last point, and the stiffness test refuses problems that
            // are merely slow. Too long a first step only shrinks; too short a one would be fatal.
            let mut solver = Dopri5::from_param(
                problem,
                time,
                dt,
                dt,
                y,
                self.care.relative_tolerance,
                absolute_tolerance,
                0.9,
                0.04,
                0.2,
                10.0,
                longest,
                longest,
                STEPS_KEPT,
                u32::MAX,
                OutputType::Sparse,
            );
            let outcome = solver.integrate();
            let last = solver.x_out().len() - 1;
            (time, y) = (solver.x_out()[last], solver.y_out()[last].clone());
            let finite = y.iter().all(|y| y.is_finite());
            match outcome {
                Ok(_) if finite => {
                    self.state.copy_from_slice(&y.as_slice()[..n]);
                    return Ok(());
                }
                Err(IntegrationError::MaxNumStepReached { .. }) if finite => {}
                _ => {
                    cause = problem.undefined.get().map_or(Cause::Singular, Cause::Undefined);
                    break;
                }
            }
        }
        Err(Stuck { time: problem.t + time, state: y.as_slice()[..n].to_vec(), cause })
    }

    fn explain(&self, stuck: &Stuck) -> String {
        let size = |i: &usize| stuck.state[*i].abs();
        let largest = (0..self.state.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0);
        let value = |i: usize| format!("`{}` = {:.3e}", self.names[i], stuck.state[i]);
        let reason = match stuck.cause {
            Cause::Undefined(i) => format!(
                "the rate of `{}` is not a number just past {}; look for a root or a logarithm of \
                 a negative number, or 0/0",
                self.names[i],
                value(i)
            ),
            Cause::Singular => {
                format!("the solution or its rate blows up, with {}", value(largest))
            }
            Cause::TooManySteps => format!(
                "one `dt` needs over {} solver steps. They are stiff, or switch without end; try a \
                 shorter `dt`, the fastest state's steady value in its place, or tanh for sign",
                ATTEMPTS[self.attempt].1
            ),
        };
        format!("the equations cannot be solved past t = {:.6} s: {reason}", stuck.time)
    }
}

/// The rates, as the solver wants them. Entries past `states` are padding, and stay zero.
struct Problem<'a, 'b> {
    t: f64,
    dt: f64,
    states: usize,
    rates: RefCell<&'a mut Rates<'b>>,
    /// The first state whose rate was NaN, when the rates were last asked of a finite state.
    undefined: Cell<Option<usize>>,
}

impl<D: Dim> System<f64, OVector<f64, D>> for &Problem<'_, '_>
where
    DefaultAllocator: Allocator<D>,
{
    fn system(&self, time: f64, y: &OVector<f64, D>, rate: &mut OVector<f64, D>) {
        let (y, rate) = (&y.as_slice()[..self.states], rate.as_mut_slice());
        let (rate, padding) = rate.split_at_mut(self.states);
        self.rates.borrow_mut()(self.t + time, y, rate);
        padding.fill(0.0);
        if y.iter().all(|y| y.is_finite()) {
            self.undefined.set(rate.iter().position(|rate| rate.is_nan()));
        }
    }
}
