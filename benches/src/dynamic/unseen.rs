//! Further plants, each with one difficulty. They showed faults of the method, but no constant
//! was fitted to their times.

use super::cases::builtin;
use super::model::{Model, bowl};
use super::{Case, Faults};

/// The cases.
pub fn unseen() -> Vec<Case> {
    let plain = Model::bowl;
    let ringing = Model::of(
        &[7.0, 0.0],
        |i, _, x, s| [s[1], 0.0225 * (bowl(x) - s[0]) - 0.045 * s[1]][i],
        |_, _, s| s[0],
    );
    let ringing_actuators = Model::of(
        &[0.0; 4],
        |i, _, x, s| if i < 2 { s[i + 2] } else { 0.09 * (x[i - 2] - s[i - 2]) - 0.15 * s[i] },
        |_, _, s| bowl(s),
    );
    let cold = || Model::of(&[60.0], |_, _, x, s| (bowl(x) - s[0]) / 25.0, |_, _, s| s[0]);
    let warming = Model::of(&[], |_, _, _, _| 0.0, |t, x, _| bowl(x) + 30.0 * (-t / 150.0).exp());
    let drifting = Model::of(&[], |_, _, _, _| 0.0, |t, x, _| bowl(x) + 0.002 * t);
    let slowing = Model::of(
        &[0.0, 0.0],
        |i, _, x, s| (x[i] - s[i]) / (2.0 + 10.0 * s[1] * s[1]).min(60.0),
        |_, x, s| bowl(s) + 2.0 * (x[0] - s[0]),
    );
    let quickening = Model::of(
        &[7.0],
        |_, t, x, s| (bowl(x) - s[0]) / if t < 1000.0 { 40.0 } else { 2.0 },
        |_, _, s| s[0],
    );
    // What the inputs cost is felt at once, and what they bring much later.
    let pay_first = || {
        Model::of(
            &[7.0],
            |_, _, x, s| (bowl(x) - x[0] * x[0] - x[1] * x[1] - s[0]) / 60.0,
            |_, x, s| x[0] * x[0] + x[1] * x[1] + s[0],
        )
    };
    let chain = Model::of(
        &[7.0; 5],
        |i, _, x, s| (if i == 0 { bowl(x) } else { s[i - 1] } - s[i]) / 6.0,
        |_, _, s| s[4],
    );
    let humming = Model::of(&[], |_, _, _, _| 0.0, |t, x, _| bowl(x) + 0.1 * (t / 5.3).sin());
    // Seven waves, each as much larger as it is slower, stand for a baseline that wanders.
    fn baseline(t: f64) -> f64 {
        (0..7).map(|k| 0.01 * 1.5_f64.powi(k) * (t / 2.3_f64.powi(k) + f64::from(k)).sin()).sum()
    }
    let wandering = || Model::of(&[], |_, _, _, _| 0.0, |t, x, _| bowl(x) + baseline(t));
    let moving = || {
        Model::of(
            &[],
            |_, _, _, _| 0.0,
            |t, x, _| {
                let swing = 3.0 * (-t / 400.0).exp();
                bowl(&[x[0] + swing * (t / 100.0).sin(), x[1] + swing * (t / 100.0).cos()])
            },
        )
    };
    fn ten(x: &[f64]) -> f64 {
        (0..10).map(|i| (1.0 + 0.2 * i as f64) * (x[i] - [1.0, -1.0][i % 2]).powi(2)).sum()
    }
    let many = Model::of(&[0.0; 10], |i, _, x, s| (x[i] - s[i]) / (3 + i) as f64, |_, _, s| ten(s));
    // The first two inputs of the step test have nearly the same cost.
    fn ridge(x: &[f64]) -> f64 {
        (0.72 * x[0] - x[1] - 2.0).powi(2)
    }
    let level = Model { steady: ridge, ..Model::of(&[], |_, _, _, _| 0.0, |_, x, _| ridge(x)) };
    vec![
        ringing.case("ringing", 30_000),
        ringing_actuators.case("ringing actuators", 15_000),
        cold().case("cold start, lag 25", 20_000),
        cold().case("cold start, lag 25, delay 40", 30_000).sensor(0.0, 40.0),
        warming.case("warming up, delay 12", 10_000).sensor(0.0, 12.0),
        drifting.case("drifting, lag 8, delay 6", 10_000).sensor(8.0, 6.0),
        plain()
            .case("quantised, lag 20", 20_000)
            .sensor(20.0, 0.0)
            .noise(0.0)
            .faults(Faults { quantum: 0.1, ..Faults::default() }),
        slowing.case("slower on the way", 40_000),
        quickening.case("faster after a while", 20_000),
        pay_first().case("pays first", 60_000),
        pay_first().case("pays first, noise 0.1", 60_000).noise(0.1),
        chain.case("five lags of 6", 20_000),
        plain()
            .case("a fifth missing, lag 10, delay 8", 15_000)
            .sensor(10.0, 8.0)
            .faults(Faults { missing: 0.2, ..Faults::default() }),
        plain()
            .case("wild readings, lag 10, delay 8", 15_000)
            .sensor(10.0, 8.0)
            .faults(Faults { wild: 0.01, ..Faults::default() }),
        humming.case("hum, lag 5, delay 4", 15_000).sensor(5.0, 4.0),
        plain().case("no noise, lag 30, delay 7.5", 20_000).sensor(30.0, 7.5).noise(0.0),
        plain().case("noise 0.3, lag 15, delay 5", 40_000).sensor(15.0, 5.0).noise(0.3),
        plain().case("noise 0.3, static", 3000).noise(0.3),
        plain().case("delay 150", 40_000).sensor(0.0, 150.0),
        Model { steady: ten, ..many }.case("ten inputs", 40_000).start(&[0.0; 10]),
        level.case("level push, delay 6", 4000).sensor(0.0, 6.0),
        builtin(
            "williams-otto",
            &[(6.9, 0.3, (3.0, 7.0)), (83.0, 3.0, (70.0, 100.0))],
            10.0,
            60_000,
        ),
        builtin("wind-turbine", &[(1e6, 1e5, (2e5, 3e6))], 0.2, 72_000),
        builtin("bioreactor", &[(0.3, 0.005, (0.05, 0.525))], 0.1, 20_000),
        builtin("braking", &[(0.1, 0.02, (0.01, 0.5))], 0.002, 15_000),
        builtin("shaded-pv", &[(2.65, 2.5, (0.0, 9.0))], 2e-4, 20_000),
        wandering().case("wandering baseline", 3000).noise(0.0),
        wandering().case("wandering baseline, lag 10", 10_000).sensor(10.0, 0.0),
        moving().case("moving optimum", 4000).noise(0.0),
        moving().case("moving optimum, delay 2", 6000).sensor(0.0, 2.0),
    ]
}
