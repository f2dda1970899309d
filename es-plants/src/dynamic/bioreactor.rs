//! A stirred tank of microbes with Haldane growth, in normalised units. The input is the
//! dilution rate, and the cost is the biomass harvested.

use super::search::{peak, root};
use super::{Model, Motion, parameters};

parameters! {
    Bioreactor {
        max_growth: positive = 1.0,
        saturation: positive = 0.1,
        inhibition: positive = 0.5,
        feed: positive = 1.0,
        start_biomass: non_negative = 0.9,
        start_substrate: non_negative = 0.1,
    }
}

impl Bioreactor {
    fn growth(&self, s: f64) -> f64 {
        // The reciprocal does not wait for s, as a division would.
        self.max_growth * s / (self.saturation + s + s * s * self.inhibition.recip())
    }

    /// The substrate at which growth is fastest. Steady states above it are unstable.
    fn most_substrate(&self) -> f64 {
        (self.saturation * self.inhibition).sqrt().min(self.feed)
    }
}

impl Model for Bioreactor {
    const NAME: &str = "bioreactor";
    const SUMMARY: &str = "a culture's yield, which peaks just short of washing out";
    const INPUTS: usize = 1;
    const STATES: &[&str] = &["biomass", "substrate"];

    fn start(&self) -> Vec<f64> {
        vec![self.start_biomass, self.start_substrate]
    }

    fn motion(&self, input: &[f64]) -> Motion<impl Fn(&[f64], &mut [f64])> {
        let dilution = input[0];
        Motion::Rates(move |state: &[f64], rates: &mut [f64]| {
            let (x, s, growth) = (state[0], state[1], self.growth(state[1]));
            rates[0] = (growth - dilution) * x;
            rates[1] = dilution * (self.feed - s) - growth * x;
        })
    }

    fn cost(&self, _t: f64, input: &[f64], state: &[f64]) -> f64 {
        state[0] * input[0]
    }

    fn steady_state(&self, input: &[f64]) -> Option<Vec<f64>> {
        let dilution = Some(input[0]).filter(|dilution| *dilution >= 0.0)?;
        let s = if dilution > self.growth(self.most_substrate()) {
            self.feed
        } else {
            root(0.0..self.most_substrate(), |s| dilution - self.growth(s))
        };
        Some(vec![self.feed - s, s])
    }

    fn best_input(&self, _t: f64) -> Option<Vec<f64>> {
        let (s, _) = peak(0.0..self.most_substrate(), |s| self.growth(s) * (self.feed - s));
        Some(vec![self.growth(s)])
    }
}
