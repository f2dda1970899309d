//! Checking a saved state, so that a damaged one is refused and cannot panic later.

use super::learner::{Learner, Purpose, Setup};
use super::memory::{Sample, capacity};

impl Learner {
    /// Whether this state could have come from `setup`.
    pub(super) fn fits(&self, setup: &Setup) -> bool {
        let Setup { space, merit, .. } = setup;
        let (free, outputs, terms) = (space.free.len(), merit.values(), merit.terms.len());
        let whole = |list: &[f64], count| list.len() == count && list.iter().all(|x| x.is_finite());
        let input = |list: &[f64]| whole(list, space.unit.len());
        let sample = |sample: &Sample| input(&sample.input) && whole(&sample.values, outputs);
        let purpose = match &self.purpose {
            Purpose::Repeat(values) => whole(values, outputs),
            Purpose::Confirm(doubt) | Purpose::Check(doubt) => {
                sample(&doubt.sample) && doubt.output < outputs
            }
            Purpose::First | Purpose::Opening | Purpose::Step(_) => true,
        };
        purpose
            && [&self.input, &self.estimate].iter().all(|x| input(x) && space.is_in_bounds(x))
            && self.radius > 0.0
            && self.told.max(self.lit) < u64::MAX / 2
            && self.memory.samples.len() <= capacity(free) + 2
            && self.memory.samples.iter().chain(&self.first).chain(&self.best).all(sample)
            && self.memory.repeats.iter().chain([&self.noise]).all(|list| list.len() == outputs)
            && self.failures.walls.iter().all(|wall| input(wall))
            && self.opening.iter().all(|opening| whole(&opening.sizes, free))
            && [0, outputs].contains(&self.kernels.len())
            && self.kernels.iter().all(|kernel| kernel.fits(free))
            && [&self.margins, &self.prices, &self.weights].iter().all(|list| list.len() == terms)
    }
}
