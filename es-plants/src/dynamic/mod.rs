//! The built-in dynamic plants.

mod bioreactor;
mod braking;
mod plant;
mod search;
mod shaded_pv;
mod williams_otto;
mod wind_turbine;

use crate::entry::Entry;
use crate::parameters::{Parameters, parameters};
use plant::entry;

/// A physical model whose cost is to be maximised.
trait Model: Parameters + Send + 'static {
    const NAME: &str;
    const SUMMARY: &str;
    const INPUTS: usize;
    /// The states' names. They are also the outputs after the cost.
    const STATES: &[&str];
    /// Whether the optimum moves with time.
    const CHANGES: bool = false;

    fn start(&self) -> Vec<f64>;

    /// How the state moves while `input` is held.
    fn motion(&self, input: &[f64]) -> Motion<impl Fn(&[f64], &mut [f64])>;

    fn cost(&self, t: f64, input: &[f64], state: &[f64]) -> f64;

    /// The stable state under `input`, where the model has one.
    fn steady_state(&self, input: &[f64]) -> Option<Vec<f64>>;

    /// The input with the greatest steady cost at time `t`.
    fn best_input(&self, t: f64) -> Option<Vec<f64>>;

    fn steady_cost(&self, t: f64, input: &[f64]) -> Option<f64> {
        Some(self.cost(t, input, &self.steady_state(input)?)).filter(|cost| cost.is_finite())
    }
}

enum Motion<R = fn(&[f64], &mut [f64])> {
    /// By the rates that this writes for a state.
    Rates(R),
    /// Each state follows its input with this time constant, which needs no solver.
    Lag(f64),
}

pub(crate) fn entries() -> [Entry; 5] {
    [
        entry::<williams_otto::WilliamsOtto>(),
        entry::<bioreactor::Bioreactor>(),
        entry::<shaded_pv::ShadedPv>(),
        entry::<wind_turbine::WindTurbine>(),
        entry::<braking::Braking>(),
    ]
}
