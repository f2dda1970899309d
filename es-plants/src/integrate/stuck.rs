//! Why equations could not be solved.

use super::equations::Equations;
use super::method::MOST_STIFF_STATES;
use es_core::PlantError;

pub(super) struct Stuck {
    pub(super) time: f64,
    pub(super) cause: Cause,
}

pub(super) enum Cause {
    /// This state's rate is NaN.
    Undefined(usize),
    Singular,
    /// A rate jumps to and fro, with no switch in it to locate.
    HiddenJump,
    /// More than this many steps were needed.
    TooManySteps(u64),
    EndlessSwitching,
    AmbiguousChatter,
}

/// Why no step gets past this point, for states that had about `size`.
pub(super) fn diagnose(
    equations: &mut dyn Equations,
    t: f64,
    dt: f64,
    state: &[f64],
    size: f64,
) -> Cause {
    let first_nan = |rates: &[f64]| rates.iter().position(|rate| rate.is_nan());
    let mut rates = vec![0.0; state.len()];
    equations.evaluate(t, state, &mut rates);
    let tame = rates.iter().all(|rate| rate.abs() * dt < 1e6 * size.min(1e290));
    // A rate may be NaN here, or only a few ticks of the clock further on.
    let reach = 64.0 * f64::EPSILON * (t.abs() + dt);
    let ahead: Vec<f64> = state.iter().zip(&rates).map(|(y, rate)| y + reach * rate).collect();
    if first_nan(&rates).is_none() && ahead.iter().all(|y| y.is_finite()) {
        equations.evaluate(t + reach, &ahead, &mut rates);
    }
    first_nan(&rates)
        .map_or(if tame { Cause::HiddenJump } else { Cause::Singular }, Cause::Undefined)
}

/// Whether a rate is far greater here than a moment before and after, as tan is at a right angle.
/// The clock's last digit would carry a solver across such a pole, to a meaningless state.
pub(super) fn is_pole(equations: &mut dyn Equations, t: f64, moment: f64, state: &[f64]) -> bool {
    let mut rates = vec![0.0; state.len()];
    equations.evaluate(t, state, &mut rates);
    let [before, after] = [-moment, moment].map(|time| {
        let moved: Vec<f64> = state.iter().zip(&rates).map(|(y, rate)| y + time * rate).collect();
        let mut there = vec![0.0; state.len()];
        equations.evaluate(t + time, &moved, &mut there);
        there
    });
    (0..state.len()).any(|i| {
        let matters = (rates[i] * moment).abs() > state[i].abs();
        matters && [before[i], after[i]].iter().all(|there| 1e4 * there.abs() < rates[i].abs())
    })
}

impl Stuck {
    #[cold]
    pub(super) fn explain(&self, names: &[String], state: &[f64]) -> PlantError {
        let size = |i: &usize| state[*i].abs();
        let largest = (0..state.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0);
        let value = |i: usize| format!("`{}` = {:.3e}", names[i], state[i]);
        let reason = match self.cause {
            Cause::Undefined(i) => format!(
                "the rate of `{}` is not a number just past {}; look for a root or a logarithm of \
                 a negative number, or 0/0",
                names[i],
                value(i)
            ),
            Cause::Singular => {
                format!("the solution or its rate blows up, with {}", value(largest))
            }
            Cause::TooManySteps(most) if state.len() > MOST_STIFF_STATES => format!(
                "one `dt` needs over {most} solver steps. They may be stiff, and stiff equations \
                 can have at most {MOST_STIFF_STATES} states; try fewer, or a shorter `dt`"
            ),
            Cause::TooManySteps(most) => format!(
                "one `dt` needs over {most} solver steps. Something in them oscillates very many \
                 times in it; try a shorter `dt`, or that part's mean in its place"
            ),
            Cause::HiddenJump => "a rate jumps to and fro where a divisor is zero; write the jump \
                with sign, or add a small constant to the divisor"
                .into(),
            Cause::EndlessSwitching => "they switch without end, or too often for one `dt`; try \
                a shorter `dt`, or a steep tanh in place of sign"
                .into(),
            Cause::AmbiguousChatter => "two switches that multiply one another chatter at once, \
                so there is no single solution; put a steep tanh in place of one sign"
                .into(),
        };
        let time = self.time;
        PlantError::Failed(format!("the equations cannot be solved past t = {time:.6} s: {reason}"))
    }
}
