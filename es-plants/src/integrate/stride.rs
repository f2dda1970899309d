//! Tries a whole interval as one step of `ode_solvers`, which is all that a short `dt` needs.
//!
//! The library's cost to start is as great as that of a step. Here all its settings are constants,
//! so the compiler can leave out the step-size control and most of the rest.

use super::equations::Equations;
use super::explicit::used;
use super::leg::FLOOR;
use nalgebra::allocator::Allocator;
use nalgebra::{Const, DefaultAllocator, Dim, OVector};
use ode_solvers::{Dopri5, OutputType, System};
use std::cell::RefCell;

/// With this, the library's next step depends on the error to the power 0, which costs nothing.
const NO_CONTROL: f64 = 0.2 / 0.75;

/// Moves `state` from `t` to `t + dt` and returns true, if one step is exact enough and can hide
/// nothing.
#[inline(always)]
pub(super) fn try_stride<D: Dim, E: Equations>(
    size: D,
    equations: &mut E,
    (t, dt): (f64, f64),
    tolerance: f64,
    state: &mut [f64],
) -> bool
where
    DefaultAllocator: Allocator<D>,
{
    let states = used(size, state.len());
    let mut start = OVector::zeros_generic(size, Const::<1>);
    start.as_mut_slice()[..states].copy_from_slice(&state[..states]);
    let mut arrived = false;
    let equations = RefCell::new(equations);
    let stride = Stride { size, equations, t, dt, state, arrived: &mut arrived };
    let _ = Dopri5::from_param(
        stride,
        0.0,
        1.0,
        1.0,
        start,
        tolerance,
        FLOOR,
        0.9,
        NO_CONTROL,
        0.2,
        10.0,
        1.0,
        1.0,
        0,
        u32::MAX,
        OutputType::Sparse,
    )
    .integrate();
    arrived
}

/// The equations, in a time that runs from 0 to 1.
struct Stride<'a, D, E> {
    size: D,
    equations: RefCell<&'a mut E>,
    t: f64,
    dt: f64,
    state: &'a mut [f64],
    arrived: &'a mut bool,
}

impl<D: Dim, E: Equations> System<f64, OVector<f64, D>> for Stride<'_, D, E>
where
    DefaultAllocator: Allocator<D>,
{
    #[inline(always)]
    fn system(&self, part: f64, y: &OVector<f64, D>, slope: &mut OVector<f64, D>) {
        let (t, states) = (self.t + part * self.dt, used(self.size, self.state.len()));
        let mut rates = OVector::zeros_generic(self.size, Const::<1>);
        let (y, written) = (&y.as_slice()[..states], &mut rates.as_mut_slice()[..states]);
        self.equations.borrow_mut().evaluate(t, y, written);
        *slope = rates * self.dt;
    }

    #[inline(always)]
    fn solout(&mut self, _part: f64, y: &OVector<f64, D>, _slope: &OVector<f64, D>) -> bool {
        let y = &y.as_slice()[..used(self.size, self.state.len())];
        if self.equations.get_mut().is_plain() && y.iter().all(|y| y.is_finite()) {
            self.state[..y.len()].copy_from_slice(y);
            *self.arrived = true;
        }
        true
    }
}
