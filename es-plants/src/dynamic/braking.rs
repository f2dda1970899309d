//! A braking tyre on a road that turns from dry to snow. The input is the commanded slip, and
//! the cost is the friction coefficient c1·(1 − e^(−c2·slip)) − c3·slip.

use super::{Model, Motion, parameters};

parameters! {
    Braking {
        switch_time: any = 5.0,
        dry_c1: positive = 1.2801,
        dry_c2: positive = 23.99,
        dry_c3: non_negative = 0.52,
        snow_c1: positive = 0.1946,
        snow_c2: positive = 94.129,
        snow_c3: non_negative = 0.0646,
        lag: non_negative = 0.01,
        start_slip: any = 0.0,
    }
}

impl Braking {
    fn road(&self, t: f64) -> [f64; 3] {
        if t < self.switch_time {
            [self.dry_c1, self.dry_c2, self.dry_c3]
        } else {
            [self.snow_c1, self.snow_c2, self.snow_c3]
        }
    }
}

impl Model for Braking {
    const NAME: &str = "braking";
    const SUMMARY: &str = "a tyre's friction, whose peak jumps when the road turns to snow";
    const INPUTS: usize = 1;
    const STATES: &[&str] = &["slip"];
    const CHANGES: bool = true;

    fn start(&self) -> Vec<f64> {
        vec![self.start_slip]
    }

    fn motion(&self, _input: &[f64]) -> Motion<impl Fn(&[f64], &mut [f64])> {
        <Motion>::Lag(self.lag)
    }

    fn cost(&self, t: f64, _input: &[f64], state: &[f64]) -> f64 {
        let ([c1, c2, c3], slip) = (self.road(t), state[0]);
        -c1 * libm::expm1(-c2 * slip) - c3 * slip
    }

    fn steady_state(&self, input: &[f64]) -> Option<Vec<f64>> {
        Some(input.to_vec())
    }

    fn best_input(&self, t: f64) -> Option<Vec<f64>> {
        let [c1, c2, c3] = self.road(t);
        let slip = libm::log(c1 * c2 / c3) / c2;
        (0.0..=1.0).contains(&slip).then(|| vec![slip])
    }
}
