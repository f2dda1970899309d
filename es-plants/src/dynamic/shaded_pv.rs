//! A solar panel whose three substrings get different light, each with a bypass diode. The
//! input is the commanded current in amperes, and the cost is the power in watts.

use super::search::peak;
use super::{Model, Motion, parameters};

parameters! {
    ShadedPv {
        light1: non_negative = 1.0,
        light2: non_negative = 0.8,
        light3: non_negative = 0.3,
        full_current: positive = 9.0,
        saturation_current: positive = 1e-9,
        thermal_voltage: positive = 0.565246,
        resistance: non_negative = 0.1,
        diode_drop: non_negative = 0.5,
        lag: non_negative = 1e-3,
        start_current: any = 0.0,
    }
}

impl ShadedPv {
    /// The most that each substring can carry before its diode takes over.
    fn photocurrents(&self) -> [f64; 3] {
        [self.light1, self.light2, self.light3].map(|light| self.full_current * light)
    }

    fn power(&self, current: f64) -> f64 {
        let voltage = |photocurrent: f64| {
            if current >= photocurrent {
                return -self.diode_drop;
            }
            let cells = libm::log1p((photocurrent - current) / self.saturation_current);
            (self.thermal_voltage * cells - self.resistance * current).max(-self.diode_drop)
        };
        current * self.photocurrents().map(voltage).iter().sum::<f64>()
    }
}

impl Model for ShadedPv {
    const NAME: &str = "shaded-pv";
    const SUMMARY: &str = "a partly shaded solar panel's power, with kinks and three peaks";
    const INPUTS: usize = 1;
    const STATES: &[&str] = &["current"];

    fn start(&self) -> Vec<f64> {
        vec![self.start_current]
    }

    fn motion(&self, _input: &[f64]) -> Motion<impl Fn(&[f64], &mut [f64])> {
        <Motion>::Lag(self.lag)
    }

    fn cost(&self, _t: f64, _input: &[f64], state: &[f64]) -> f64 {
        self.power(state[0])
    }

    fn steady_state(&self, input: &[f64]) -> Option<Vec<f64>> {
        Some(input.to_vec())
    }

    fn best_input(&self, _t: f64) -> Option<Vec<f64>> {
        // There is one peak between each diode's turning on and the next's.
        let [a, b, c] = self.photocurrents();
        let mut ends = [0.0, a, b, c];
        ends.sort_by(f64::total_cmp);
        let peaks =
            ends.windows(2).map(|ends| peak(ends[0]..ends[1], |current| self.power(current)));
        peaks.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(current, _)| vec![current])
    }
}
