//! The rule's targets, on a seed or a few.

use super::{Row, rows, run};
use es_core::{Constraint, Controller, Goal, Settings};

/// Each problem's score in the row called `name`.
fn scores(name: &str, seed: u64) -> Vec<f64> {
    let Row { problems, noise, score, .. } = rows().into_iter().find(|r| r.name == name).unwrap();
    problems.into_iter().map(|(mut p, samples)| run(&mut p, samples, noise, score, seed)).collect()
}

#[test]
fn the_nonsmooth_set_is_closed_further_than_by_a_simpler_rule() {
    // From a Python program of the rule with only its step, size and one stretch a pair.
    for (name, floor) in [
        ("n = 10, 500 samples", 2.5e-3),
        ("n = 10, 500 samples, rotated", 2.5e-3),
        ("n = 10, 5000 samples", 9.3e-8),
        ("n = 10, 5000 samples, rotated", 9.3e-8),
        ("n = 10, 5000 samples, noise", 5.0e-3),
        ("n = 10, 5000 samples, noise, rotated", 5.0e-3),
        ("n = 50, 2500 samples", 3.7e-3),
        ("n = 50, 2500 samples, rotated", 3.7e-3),
        ("n = 50, 25000 samples", 1.7e-6),
    ] {
        let logs: Vec<f64> = scores(name, 0).iter().map(|share| share.max(1e-9).ln()).collect();
        let mean = (logs.iter().sum::<f64>() / logs.len() as f64).exp();
        assert!(logs.len() == 10 && mean < floor, "{name}: {mean:e}");
    }
}

#[test]
fn a_drifting_optimum_is_tracked_on_every_seed() {
    for seed in 0..5 {
        let cost = scores("tracking", seed)[0];
        assert!(cost < 0.35, "seed {seed}: {cost}");
    }
}

#[test]
fn small_sharp_problems_are_closed_to_a_millionth_on_most_seeds() {
    for name in ["small maxima", "small inequalities"] {
        let runs: Vec<_> = (0..5).map(|seed| scores(name, seed)).collect();
        for problem in 0..runs[0].len() {
            let closed = runs.iter().filter(|shares| shares[problem].abs() < 1e-6).count();
            assert!(closed >= 3, "{name}, problem {problem}: {runs:?}");
        }
    }
}

/// The last estimate on a dynamic plant, which may have one limit on its output `G`.
fn maximize(
    name: &str,
    mut settings: Settings,
    dt: f64,
    samples: u32,
    limit: Option<Constraint>,
) -> Vec<f64> {
    settings.goal = Goal::Maximize;
    let mut plant = es_plants::builtin(name, &[], settings.start.len()).unwrap();
    let g = plant.outputs().iter().position(|output| output == "G");
    let mut controller = Controller::new(&settings, es_designs::find("kepler").unwrap()).unwrap();
    for j in 0..samples {
        let y = plant.step(f64::from(j) * dt, dt, controller.ask()).unwrap();
        controller
            .tell(limit.as_ref().map_or(y[0], |c| c.penalize(Goal::Maximize, y[0], y[g.unwrap()])));
    }
    controller.estimate().to_vec()
}

#[test]
fn the_reactor_is_brought_to_its_constrained_optimum() {
    // What has not settled after a hold biases the answer, so a longer hold gets nearer.
    for (dt, tolerance) in [(3000.0, 0.002), (9000.0, 0.0002)] {
        for seed in 0..5 {
            let mut settings = Settings::new(vec![6.9, 83.0]);
            settings.amplitude = Some(vec![0.3, 3.0].into());
            settings.bounds = Some(vec![(3.0, 7.0), (70.0, 100.0)]);
            settings.seed = seed;
            let limit = Constraint::new("G", None, Some(0.08), 2000.0);
            let x = maximize("williams-otto", settings, dt, 600, Some(limit));
            // The optimum is from SciPy.
            let error = (x[0] - 4.97474).abs().max((x[1] - 84.3216).abs() / 5.0);
            assert!(error < tolerance, "dt = {dt}: {x:?}");
        }
    }
}

#[test]
fn a_wide_first_dither_finds_a_shaded_panels_highest_peak_from_either_end() {
    let found = |seed: &u64| {
        let mut settings = Settings::new(vec![[0.5, 8.8][*seed as usize % 2]]);
        settings.amplitude = Some(2.5.into());
        settings.bounds = Some(vec![(0.0, 9.0)]);
        settings.seed = *seed;
        (maximize("shaded-pv", settings, 0.01, 400, None)[0] - 6.9776).abs() < 0.01
    };
    let count = (0..100).filter(found).count();
    assert!(count >= 90, "{count}");
}
