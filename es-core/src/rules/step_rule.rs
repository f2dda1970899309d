//! What the chain asks of a step rule.

use crate::objective::Merit;
use crate::state::State;
use alloc::boxed::Box;
use core::any::Any;

/// One measurement on its way down the chain.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    /// The input that was really applied, which rounding may have moved from the one asked for.
    pub(crate) input: &'a [f64],
    /// The outputs that `merit` reads, in its order. A missing one is not finite.
    pub(crate) values: &'a [f64],
    /// The cost with its penalties, in the user's sign. It is not finite if a value is missing.
    pub(crate) cost: f64,
    pub(crate) merit: &'a Merit,
    /// Whether the values are predicted from a plant that was still settling. Their error depends
    /// on the input before, so repeats do not show it.
    pub(crate) predicted: bool,
}

impl<'a> Reading<'a> {
    pub(crate) fn new(input: &'a [f64], values: &'a [f64], merit: &'a Merit) -> Self {
        Self { input, values, cost: merit.penalized(input, values), merit, predicted: false }
    }
}

/// A rule proposes inputs within the bounds, and learns from what is measured there.
pub(crate) trait StepRule: Any + Send + Sync {
    /// The input to try next. It stays the same until the rule is told something.
    fn input(&self) -> &[f64];

    /// The best input so far, without dither.
    fn estimate(&self) -> &[f64];

    /// The dither's present size on each input.
    fn amplitude(&self) -> &[f64];

    /// Takes the settled reading at [`input`](Self::input).
    fn tell(&mut self, reading: &Reading);

    /// Takes a settled reading that the rule did not ask for. Most rules have no use for one.
    fn learn(&mut self, _reading: &Reading) {}

    /// Whether it has stopped using such readings, having handed over to another rule.
    fn has_handed_over(&self) -> bool {
        false
    }

    /// Chooses its input and its estimate again, after readings that it did not ask for.
    fn replan(&mut self, _merit: &Merit) {}

    /// Whether the next cost will be compared with the last, so that no weight may change now.
    fn is_comparing(&self) -> bool {
        false
    }

    /// Forgets what it has learnt, and goes on from `estimate` with a dither of `amplitude`.
    fn restart(&mut self, estimate: &[f64], amplitude: &[f64]);

    fn save(&self) -> State;

    fn boxed_clone(&self) -> Box<dyn StepRule>;
}

impl Clone for Box<dyn StepRule> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}
