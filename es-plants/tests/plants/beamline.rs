//! The beamline against the equations of motion, integrated in small steps with no lens matrix.

use crate::*;

/// The centre, the slope and the second moments ⟨x²⟩, ⟨xx′⟩ and ⟨x′²⟩.
type Moments = [f64; 5];

/// Follows x″ = −k(x − axis) for `length`, by the classical Runge–Kutta method.
fn track(mut m: Moments, length: f64, k: f64, axis: f64) -> Moments {
    let rate = |[x, slope, xx, xs, ss]: Moments| {
        [slope, -k * (x - axis), 2.0 * xs, ss - k * xx, -2.0 * k * xs]
    };
    let add = |a: Moments, h: f64, b: Moments| std::array::from_fn(|i| a[i] + h * b[i]);
    let h = length / 400.0;
    for _ in 0..400 {
        let a = rate(m);
        let b = rate(add(m, h / 2.0, a));
        let c = rate(add(m, h / 2.0, b));
        let d = rate(add(m, h, c));
        m = add(add(add(add(m, h / 6.0, a), h / 3.0, b), h / 3.0, c), h / 6.0, d);
    }
    m
}

#[test]
fn the_beam_obeys_the_equations_of_motion() {
    let mut inputs = random(1);
    for trial in 0..12 {
        let mut x = [(0.0, 72.0), (-72.0, 0.0), (-6e-3, 6e-3), (0.0, 72.0), (-6e-3, 6e-3)]
            .map(|(low, high)| inputs.random_range(low..high));
        if trial < 5 {
            x[trial] = 0.0;
        }
        let mut beamline = plant("beamline", &[("trial", trial as f64)], 5);
        assert_eq!(beamline.outputs(), ["cost", "dx", "dy", "dsx", "dsy"]);
        let found = beamline.step(0.0, 1.0, &x).unwrap();

        let mut hidden = random(trial as u64);
        let mut draw = |low: f64, high: f64| low + (high - low) * hidden.random::<f64>();
        for (plane, sign, kicks) in [(0, 1.0, [0.0, x[4]]), (1, -1.0, [x[2], 0.0])] {
            let (centre, slope) = (draw(-1e-3, 1e-3), draw(-1e-4, 1e-4));
            let mut m = [centre, slope, draw(1e-5, 5e-4).powi(2), 0.0, draw(1e-6, 5e-5).powi(2)];
            let drift = |m, length| track(m, length, 0.0, 0.0);
            m = track(drift(m, 0.17504), 0.122, sign * x[0], draw(-5e-4, 5e-4));
            m = track(drift(m, 0.428), 0.122, sign * x[1], draw(-5e-4, 5e-4));
            m = drift(m, 0.224);
            m[1] += kicks[0];
            m = track(drift(m, 0.204), 0.122, sign * x[3], draw(-5e-4, 5e-4));
            m = drift(m, 0.199);
            m[1] += kicks[1];
            m = drift(m, 0.45);
            assert_near(found[1 + plane], 1e6 * (m[0] - draw(-2e-3, 2e-3)), 1e-3);
            assert_near(found[3 + plane], 1e6 * (m[2].sqrt() - draw(0.0, 2e-3)), 1e-3);
        }
        assert_near(found[0], found[1..].iter().map(|error| error.abs()).sum::<f64>() / 4.0, 1e-9);
        assert_lanes_agree(&mut *beamline, 5, 2, "beamline");
    }
}

#[test]
fn a_trial_is_a_whole_number() {
    for trial in [-1.0, 0.5, 1e300] {
        let error = es_plants::builtin("beamline", &named(&[("trial", trial)]), 5).err().unwrap();
        assert!(error.message.contains("a whole number"), "{error}");
    }
}
