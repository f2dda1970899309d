//! A leg by the Dormand–Prince 5(4) method of `ode_solvers`.

use super::equations::Equations;
use super::leg::{FLOOR, Leg, Progress, Tolerance};
use nalgebra::allocator::Allocator;
use nalgebra::{Const, DefaultAllocator, Dim, OVector};
use ode_solvers::{Dopri5, OutputType, System};
use std::cell::RefCell;

/// Enough tries for a step to shrink from any length to nothing.
const MOST_TRIES: u32 = 2000;

/// A step's estimated error can be small by chance. These keep the next from leaping on that.
const SMOOTHING: f64 = 0.04;
const MOST_GROWTH: f64 = 5.0;

/// How many entries of a vector of `size` are states. The rest are padding, and stay zero.
#[inline(always)]
pub(super) fn used<D: Dim>(size: D, states: usize) -> usize {
    if size.value() <= 2 { size.value() } else { states }
}

/// Moves `state` along `leg`, as far as the progress says.
#[inline(never)]
pub(super) fn run<D: Dim, E: Equations>(
    size: D,
    equations: &mut E,
    leg: Leg,
    tolerance: &Tolerance,
    state: &mut [f64],
) -> Progress
where
    DefaultAllocator: Allocator<D>,
{
    let (units, states) = (tolerance.floors.as_deref(), used(size, state.len()));
    let mut start = OVector::zeros_generic(size, Const::<1>);
    start.as_mut_slice()[..states].copy_from_slice(&state[..states]);
    if let Some(units) = units {
        start.iter_mut().zip(units).for_each(|(y, unit)| *y /= unit);
    }
    let mut progress = Progress::START;
    let inner = RefCell::new(Inner { equations, slope: None });
    let problem = Problem { size, leg, units, inner, state, progress: &mut progress };
    // Its own test for stiffness is off, since it refuses problems that are merely slow. Too long a
    // first step only shrinks. Why it stopped is in the progress.
    let _ = Dopri5::from_param(
        problem,
        0.0,
        leg.span,
        leg.span,
        start,
        tolerance.relative,
        FLOOR,
        0.9,
        SMOOTHING,
        0.2,
        MOST_GROWTH,
        leg.longest,
        leg.first,
        MOST_TRIES,
        u32::MAX,
        OutputType::Sparse,
    )
    .integrate();
    progress
}

struct Problem<'a, D, E, V> {
    size: D,
    leg: Leg,
    /// The solver has one floor for all states, so it gets each in a unit that makes up for that.
    units: Option<&'a [f64]>,
    inner: RefCell<Inner<'a, E, V>>,
    /// The state at the start of the step under way, in its own units.
    state: &'a mut [f64],
    progress: &'a mut Progress,
}

struct Inner<'a, E, V> {
    equations: &'a mut E,
    /// The rates at the start of the step under way, in the solver's units.
    slope: Option<V>,
}

impl<D: Dim, E: Equations> System<f64, OVector<f64, D>> for Problem<'_, D, E, OVector<f64, D>>
where
    DefaultAllocator: Allocator<D>,
{
    #[inline(always)]
    fn system(&self, time: f64, y: &OVector<f64, D>, rates: &mut OVector<f64, D>) {
        let (t, states) = (self.leg.start + time, used(self.size, self.state.len()));
        let mut inner = self.inner.borrow_mut();
        let (written, padding) = rates.as_mut_slice().split_at_mut(states);
        match self.units {
            None => inner.equations.evaluate(t, &y.as_slice()[..states], written),
            Some(units) => {
                evaluate_in(units, inner.equations, t, y.clone().as_mut_slice(), written)
            }
        }
        padding.fill(0.0);
        if inner.slope.is_none() {
            inner.slope = Some(rates.clone());
        }
    }

    #[inline(always)]
    fn solout(&mut self, time: f64, y: &OVector<f64, D>, slope: &OVector<f64, D>) -> bool {
        let Inner { equations, slope: Some(first_slope) } = self.inner.get_mut() else {
            return true;
        };
        let (states, units) = (used(self.size, self.state.len()), self.units);
        let unit = |i: usize| units.map_or(1.0, |units| units[i]);
        let (before, from) = (&*self.state, self.progress.reached);
        // The cubic with the right values and slopes at both ends.
        let mut path = |part: f64, state: &mut [f64]| {
            let (length, rest) = (time - from, 1.0 - part);
            for i in 0..states {
                let change = y[i] * unit(i) - before[i];
                let [early, late] =
                    [first_slope[i], slope[i]].map(|s| length * s * unit(i) - change);
                state[i] = before[i] + part * (change + rest * (rest * early - part * late));
            }
            self.leg.start + (from + part * length)
        };
        let inspect = |may_shorten| equations.inspect(may_shorten, &mut path);
        if !self.progress.keeps(&self.leg, time, &y.as_slice()[..states], inspect) {
            return true;
        }
        for i in 0..states {
            self.state[i] = y[i] * unit(i);
        }
        first_slope.copy_from(slope);
        !self.progress.goes_on()
    }
}

#[inline(never)]
fn evaluate_in(
    units: &[f64],
    equations: &mut impl Equations,
    t: f64,
    y: &mut [f64],
    rates: &mut [f64],
) {
    y.iter_mut().zip(units).for_each(|(y, unit)| *y *= unit);
    equations.evaluate(t, &y[..units.len()], rates);
    rates.iter_mut().zip(units).for_each(|(rate, unit)| *rate /= unit);
}
