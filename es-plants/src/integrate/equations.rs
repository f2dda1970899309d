//! What the solvers ask of differential equations.

use es_formula::{Finding, Overshoot, Rates};

/// Writes the state at a fraction of a step, and returns the time there.
pub(crate) type Path<'a> = dyn FnMut(f64, &mut [f64]) -> f64 + 'a;

/// The methods are those of [`Rates`]. Their defaults suit smooth equations with no pulses.
pub(crate) trait Equations {
    fn evaluate(&mut self, t: f64, state: &[f64], rates: &mut [f64]);

    fn settle(&mut self, _t: f64, _state: &[f64]) -> bool {
        true
    }

    fn cross(&mut self, _t: f64, _state: &[f64]) -> bool {
        true
    }

    fn is_plain(&mut self) -> bool {
        true
    }

    fn inspect(&mut self, _may_shorten: bool, _path: &mut Path) -> Finding {
        Finding::Clear
    }

    fn overshoots(&mut self, _t: f64, _state: &[f64]) -> Vec<Overshoot> {
        Vec::new()
    }

    fn rounding(&mut self, _t: f64, _state: &[f64], errors: &mut [f64]) {
        errors.fill(0.0);
    }

    fn jacobian(&mut self, _t: f64, _state: &[f64], _columns: &mut [f64]) -> bool {
        false
    }
}

/// Smooth equations that do not depend on the time, as a function that writes a state's rates.
pub(crate) struct Smooth<F>(pub(crate) F);

impl<F: Fn(&[f64], &mut [f64])> Equations for Smooth<F> {
    #[inline(always)]
    fn evaluate(&mut self, _t: f64, state: &[f64], rates: &mut [f64]) {
        self.0(state, rates);
    }
}

impl Equations for Rates {
    #[inline(always)]
    fn evaluate(&mut self, t: f64, state: &[f64], rates: &mut [f64]) {
        self.evaluate(t, state, rates);
    }

    #[inline(always)]
    fn settle(&mut self, t: f64, state: &[f64]) -> bool {
        self.settle(t, state)
    }

    fn cross(&mut self, t: f64, state: &[f64]) -> bool {
        self.cross(t, state)
    }

    #[inline(always)]
    fn is_plain(&mut self) -> bool {
        self.is_plain()
    }

    #[inline(always)]
    fn inspect(&mut self, may_shorten: bool, path: &mut Path) -> Finding {
        self.inspect(may_shorten, path)
    }

    fn overshoots(&mut self, t: f64, state: &[f64]) -> Vec<Overshoot> {
        self.overshoots(t, state)
    }

    fn rounding(&mut self, t: f64, state: &[f64], errors: &mut [f64]) {
        self.rounding(t, state, errors);
    }

    fn jacobian(&mut self, t: f64, state: &[f64], columns: &mut [f64]) -> bool {
        self.jacobian(t, state, columns)
    }
}
