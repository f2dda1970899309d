//! The theorem itself: along the real dither, the mean of J·m/a tends to the gradient of J_a.

use crate::common::{MATCHED, design, distance, seeded};
use es_core::analysis::Averaged;
use es_core::{Controller, Settings};
use proptest::prelude::*;

const AMPLITUDE: [f64; 2] = [0.5, 0.8];

/// The greatest of some planes, less a ridge, so that it need not be convex.
fn piecewise_linear(planes: &[[f64; 3]]) -> impl Fn(&[f64]) -> f64 + Copy {
    move |x| {
        let height = |p: &[f64; 3]| p[0] * x[0] + p[1] * x[1] + 0.3 * p[2];
        planes[1..].iter().map(height).fold(f64::MIN, f64::max) - height(&planes[0]).abs()
    }
}

/// The mean of J·m/a at the origin, read from the drift of a controller with a tiny gain.
fn time_mean(name: &str, objective: impl Fn(&[f64]) -> f64, steps: u32) -> Vec<f64> {
    let gain = 1e-15;
    let mut settings = Settings::new(vec![0.0; 2]);
    settings.amplitude = Some(AMPLITUDE.to_vec().into());
    settings.gain = Some(gain.into());
    settings.omega = Some(0.177);
    settings.washout = Some(0.0);
    let mut controller = Controller::new(&settings, design(name)).unwrap();
    for _ in 0..steps {
        controller.tell(objective(controller.ask()));
    }
    controller.estimate().iter().map(|x| -x / (gain * f64::from(steps))).collect()
}

/// By differences of J_a, which uses only the kernel and never the demodulator.
fn gradient(name: &str, objective: impl Fn(&[f64]) -> f64) -> [f64; 2] {
    let design = design(name);
    let mut averaged = Averaged::new(&*design, &AMPLITUDE, objective).with_tolerance(1e-6);
    let mut smoothed = |x, y| averaged.smoothed(&[x, y]).unwrap().unwrap().value;
    let h = 5e-3;
    [smoothed(h, 0.0) - smoothed(-h, 0.0), smoothed(0.0, h) - smoothed(0.0, -h)]
        .map(|d| d / (2.0 * h))
}

proptest! {
    #![proptest_config(seeded(5))]

    #[test]
    fn matched_designs_approach_the_gradient(
        planes in prop::collection::vec(prop::array::uniform3(-1.0..1.0), 3..6),
    ) {
        let objective = piecewise_linear(&planes);
        for name in MATCHED {
            let gradient = gradient(name, objective);
            for (steps, most) in [(2_000, 5e-2), (100_000, 1e-3)] {
                let off = distance(&time_mean(name, objective, steps), &gradient);
                prop_assert!(off < most, "{name}, {steps} steps: {off}");
            }
        }
    }
}

#[test]
fn classical_designs_approach_their_own_field_which_is_no_gradient() {
    let planes = [[1.0, 0.3, 0.5], [1.0, 1.0, 0.0], [-1.0, 0.2, 1.0], [0.0, -1.0, -1.0]];
    let objective = piecewise_linear(&planes);
    for (name, matched) in
        [("classical-sine", "sinusoidal"), ("classical-triangle", "triangle-quadratic")]
    {
        let mean = time_mean(name, objective, 100_000);
        assert!(distance(&mean, &gradient(matched, objective)) > 0.02, "{name}");

        let design = design(name);
        let mut averaged = Averaged::new(&*design, &AMPLITUDE, objective).with_tolerance(1e-6);
        let mut field = |x, y| averaged.field(&[x, y]).unwrap().value;
        assert!(distance(&mean, &field(0.0, 0.0)) < 1e-3, "{name}");
        let h = 0.01;
        let curl = (field(h, 0.0)[1] - field(-h, 0.0)[1] - field(0.0, h)[0] + field(0.0, -h)[0])
            / (2.0 * h);
        assert!(curl.abs() > 0.02, "{name}: {curl}");
    }
}
