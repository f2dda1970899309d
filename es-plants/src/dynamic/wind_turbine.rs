//! A wind turbine below rated wind. The input is the gain k of the torque law kΩ², and the cost
//! is the generator's power in watts.

use super::search::{inside, peak, root};
use super::{Model, Motion, parameters};
use std::f64::consts::PI;

parameters! {
    /// The power coefficient is `cp_scale`·(`cp_slope`·L − `cp_offset`)·e^(−`cp_decay`·L) +
    /// `cp_linear`·λ, with L = 1/λ − `cp_shift`, at the tip-speed ratio λ.
    WindTurbine {
        inertia: positive = 4e7,
        air_density: positive = 1.225,
        radius: positive = 63.0,
        wind: positive = 8.0,
        cp_scale: positive = 0.5176,
        cp_slope: positive = 116.0,
        cp_offset: positive = 5.0,
        cp_decay: positive = 21.0,
        cp_linear: non_negative = 0.0068,
        cp_shift: non_negative = 0.035,
        start_speed: positive = 1.0,
    }
}

impl WindTurbine {
    /// The power that the rotor takes from the wind at `speed` rad/s.
    fn captured(&self, speed: f64) -> f64 {
        let ratio = self.radius * speed / self.wind;
        let l = 1.0 / ratio - self.cp_shift;
        let lift = (self.cp_slope * l - self.cp_offset) * libm::exp(-self.cp_decay * l);
        let available = 0.5 * self.air_density * PI * self.radius.powi(2) * self.wind.powi(3);
        available * (self.cp_scale * lift + self.cp_linear * ratio)
    }

    /// Speeds up to twice that at which the blades stop giving lift; the fit means nothing beyond.
    fn speeds(&self) -> std::ops::Range<f64> {
        0.0..2.0 / (self.cp_offset / self.cp_slope + self.cp_shift) * self.wind / self.radius
    }
}

impl Model for WindTurbine {
    const NAME: &str = "wind-turbine";
    const SUMMARY: &str = "a wind turbine's power, which first moves the wrong way";
    const INPUTS: usize = 1;
    const STATES: &[&str] = &["speed"];

    fn start(&self) -> Vec<f64> {
        vec![self.start_speed]
    }

    fn motion(&self, input: &[f64]) -> Motion<impl Fn(&[f64], &mut [f64])> {
        let gain = input[0];
        Motion::Rates(move |state: &[f64], rates: &mut [f64]| {
            let speed = state[0];
            rates[0] = (self.captured(speed) / speed - gain * speed * speed) / self.inertia;
        })
    }

    fn cost(&self, _t: f64, input: &[f64], state: &[f64]) -> f64 {
        input[0] * state[0].powi(3)
    }

    fn steady_state(&self, input: &[f64]) -> Option<Vec<f64>> {
        // A stalled rotor balances too. The fastest balance is the working one, and is stable.
        const PARTS: u32 = 200;
        let surplus = |speed: f64| self.captured(speed) - input[0] * speed.powi(3);
        let speed = |part: u32| self.speeds().end * f64::from(part) / f64::from(PARTS);
        let part = (1..=PARTS).rev().find(|&part| surplus(speed(part)) > 0.0)?;
        (part < PARTS).then(|| vec![root(speed(part)..speed(part + 1), surplus)])
    }

    fn best_input(&self, _t: f64) -> Option<Vec<f64>> {
        let (speed, power) = peak(self.speeds(), |speed| self.captured(speed));
        Some(vec![power / inside(&self.speeds(), speed)?.powi(3)])
    }
}
