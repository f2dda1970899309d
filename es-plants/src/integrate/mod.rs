//! Advances differential equations over one held input.
//!
//! A short interval is one `stride`. Any other is covered in *legs*, each one run of a library's solver: `explicit`, or `implicit`
//! where `method` finds that faster. A leg ends at a switch, which `locate` pins down, and
//! otherwise after a few dozen steps, when `interval` reviews how it is going.

mod equations;
mod explicit;
mod implicit;
mod interval;
mod leg;
mod locate;
mod log;
mod method;
mod stride;
mod stuck;

pub(crate) use equations::{Equations, Smooth};

use crate::error::check_hold;
use es_core::PlantError;
use interval::Interval;
use leg::Tolerance;
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim};
use stride::try_stride;
use stuck::{Cause, Stuck};

/// After a stride has failed, this many intervals go by before the next is tried.
const REST: u8 = 16;

/// A state that moves by differential equations.
#[derive(Clone, Debug)]
pub(crate) struct Integrator {
    state: Vec<f64>,
    /// The state on its way through an interval.
    moving: Vec<f64>,
    names: Vec<String>,
    tolerance: Tolerance,
    /// Whether the implicit method was the faster when it was last tried.
    stiff: bool,
    /// The intervals still to go before a stride is tried again.
    rest: u8,
}

impl Integrator {
    /// `tolerance` is the error allowed in one solver step, relative to each state.
    pub(crate) fn new(names: Vec<String>, state: Vec<f64>, tolerance: f64) -> Self {
        let tolerance = Tolerance { relative: tolerance, floors: None };
        Self { moving: state.clone(), state, names, tolerance, stiff: false, rest: 0 }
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
    ///
    /// The solver's vectors have `size`. One that is fixed needs no allocation, and is several
    /// times faster. Above 2 it may be larger than the state.
    #[inline(always)]
    pub(crate) fn advance<D: Dim, E: Equations>(
        &mut self,
        size: D,
        equations: &mut E,
        t: f64,
        dt: f64,
    ) -> Result<(), PlantError>
    where
        DefaultAllocator: Allocator<D>,
    {
        check_hold(dt)?;
        if !equations.settle(t, &self.state) {
            let stuck = Stuck { time: t, cause: Cause::AmbiguousChatter };
            return Err(stuck.explain(&self.names, &self.state));
        }
        if D::try_to_usize().is_some() && self.rest == 0 {
            if try_stride(size, equations, (t, dt), self.tolerance.relative, &mut self.state) {
                return Ok(());
            }
            self.rest = REST;
        }
        self.by_legs(size, equations, t, dt)
    }

    #[inline(never)]
    fn by_legs<D: Dim, E: Equations>(
        &mut self,
        size: D,
        equations: &mut E,
        t: f64,
        dt: f64,
    ) -> Result<(), PlantError>
    where
        DefaultAllocator: Allocator<D>,
    {
        self.rest = self.rest.saturating_sub(1);
        self.moving.copy_from_slice(&self.state);
        let explicit = |equations: &mut E, leg, tolerance: &Tolerance, state: &mut [f64]| {
            explicit::run(size, equations, leg, tolerance, state)
        };
        let (tolerance, state) = (&mut self.tolerance, &mut self.moving[..]);
        let mut interval = Interval { equations, explicit: &explicit, tolerance, state, t, dt };
        let outcome = interval.cover(&mut self.stiff);
        outcome.map_err(|stuck| stuck.explain(&self.names, &self.moving))?;
        std::mem::swap(&mut self.state, &mut self.moving);
        Ok(())
    }
}
