//! Plants that fail, lie, go dark or change. Each case gives its error as a share of its tolerance.

use es_core::{Constraint, Controller, Rule, Settings};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) fn settings(start: &[f64], amplitude: f64, seed: u64) -> Settings {
    let mut settings = Settings::new(start.to_vec());
    (settings.amplitude, settings.rule, settings.seed) =
        (Some(amplitude.into()), Some(Rule::Fitted), seed);
    settings
}

pub(crate) fn controller(settings: &Settings) -> Controller {
    Controller::new(settings, es_designs::find("kepler").unwrap()).unwrap()
}

/// Nearly normal noise with this deviation.
pub(crate) fn noise(deviation: f64, seed: u64) -> impl FnMut() -> f64 {
    let mut random = ChaCha8Rng::seed_from_u64(!seed);
    move || deviation * (0..12).map(|_| random.random::<f64>() - 0.5).sum::<f64>()
}

pub(crate) fn run(
    settings: &Settings,
    steps: u32,
    mut cost: impl FnMut(f64, &[f64]) -> f64,
) -> Controller {
    let mut controller = controller(settings);
    for t in 0..steps {
        controller.tell(cost(t.into(), controller.ask()));
    }
    controller
}

pub(crate) fn square(x: &[f64], centre: &[f64]) -> f64 {
    x.iter().zip(centre).map(|(x, centre)| (x - centre).powi(2)).sum()
}

pub(crate) fn miss(controller: &Controller, right: &[f64]) -> f64 {
    square(controller.estimate(), right).sqrt()
}

fn bell(x: &[f64]) -> f64 {
    -(-square(x, &[1.0, 1.0])).exp()
}

fn when(condition: bool, value: f64) -> f64 {
    if condition { value } else { 0.0 }
}

pub(crate) type Case = (&'static str, fn(u64) -> f64);

pub(crate) const FAILING: &[Case] = &[
    ("a failing region", |seed| {
        let cost = |_, x: &[f64]| square(x, &[0.9]) + when(x[0] > 1.0, f64::NAN);
        miss(&run(&settings(&[0.0], 0.3, seed), 60, cost), &[0.9]) / 0.01
    }),
    ("a slanting failing region", |seed| {
        let cost =
            |_, x: &[f64]| square(x, &[1.0, 1.0, 0.9]) + when(x[0] + x[1] + x[2] > 3.0, f64::NAN);
        miss(&run(&settings(&[0.0, 1.5, 1.0], 0.3, seed), 100, cost), &[1.0, 1.0, 0.9]) / 0.01
    }),
    ("an optimum on the edge of a failing region", |seed| {
        let cost = |_, x: &[f64]| square(x, &[2.0, 1.0]) + when(x[0] > 1.0, f64::NAN);
        miss(&run(&settings(&[0.0, -1.0], 0.3, seed), 400, cost), &[1.0, 1.0]) / 0.1
    }),
    ("an optimum on a curved edge of five inputs", |seed| {
        let cost =
            |_, x: &[f64]| square(x, &[1.0; 5]) + when(square(x, &[0.0; 5]) > 1.25, f64::NAN);
        let controller = run(&settings(&[0.5, -0.5, 0.0, 0.3, -0.2], 0.3, seed), 600, cost);
        (cost(0.0, controller.estimate()) - 1.25) / 0.05
    }),
    ("a failing start", |seed| {
        miss(&run(&settings(&[0.0], 0.3, seed), 60, |_, x| x[0] - x[0].ln()), &[1.0]) / 0.01
    }),
    ("a start where six inputs fail", |seed| {
        let cost = |_, x: &[f64]| x.iter().map(|x| x - x.ln()).sum();
        miss(&run(&settings(&[0.0; 6], 0.3, seed), 130, cost), &[1.0; 6]) / 0.01
    }),
    ("an infinite cost at a bound", |seed| {
        let mut settings = settings(&[5.0], 1.0, seed);
        settings.bounds = Some(vec![(0.0, 10.0)]);
        miss(&run(&settings, 80, |_, x| x[0] + 0.04 / x[0]), &[0.2]) / 0.01
    }),
    ("random failures", |seed| {
        let mut chance = noise(1.0, seed);
        let cost = |_, x: &[f64]| square(x, &[2.0, -1.0]) + when(chance() > 0.5, f64::NAN);
        miss(&run(&settings(&[0.0, 0.0], 0.3, seed), 80, cost), &[2.0, -1.0]) / 0.01
    }),
    ("an outage", |seed| {
        let from = (seed % 10) as f64;
        let cost = |t, x: &[f64]| {
            square(x, &[2.0, -1.0]) + when((from..from + 50.0).contains(&t), f64::NAN)
        };
        miss(&run(&settings(&[0.0, 0.0], 0.3, seed), 120, cost), &[2.0, -1.0]) / 0.01
    }),
];

pub(crate) const ROUGH: &[Case] = &[
    ("a cliff", |seed| {
        let cost = |_, x: &[f64]| square(x, &[2.0]) + when(x[0] > 1.0, 100.0);
        let x = run(&settings(&[0.0], 0.3, seed), 120, cost).estimate()[0];
        (1.0 - x).abs() / 0.01 + when(x > 1.0, 9.0)
    }),
    ("a cliff under noise", |seed| {
        let mut noise = noise(0.01, seed);
        let cost = |_, x: &[f64]| square(x, &[2.0]) + when(x[0] > 1.0, 100.0) + noise();
        let x = run(&settings(&[0.0], 0.3, seed), 120, cost).estimate()[0];
        (1.0 - x).abs() / 0.03 + when(x > 1.0, 9.0)
    }),
    ("a slanting cliff", |seed| {
        let cost = |_, x: &[f64]| square(x, &[2.0, 2.0]) + when(x[0] + x[1] > 2.0, 100.0);
        let controller = run(&settings(&[-1.0, 1.0], 0.3, seed), 400, cost);
        (cost(0.0, controller.estimate()) - 2.0) / 0.02
    }),
    ("one wild reading", |seed| {
        let (at, size) = ((seed * 7 % 20) as f64, [1e3, -1e3, 5.0, -1e9][seed as usize % 4]);
        let cost = |t, x: &[f64]| square(x, &[2.0, -1.0, 1.0]) + when(t == at, size);
        miss(&run(&settings(&[0.0; 3], 0.3, seed), 60, cost), &[2.0, -1.0, 1.0]) / 0.01
    }),
    ("many wild readings under noise", |seed| {
        let (mut noise, mut chance) = (noise(0.03, seed), noise(1.0, seed + 99));
        let mut wild = move || Some(chance()).filter(|z| z.abs() > 2.0).map_or(0.0, |z| 10.0 * z);
        let cost = |_, x: &[f64]| square(x, &[2.0, -1.0]) + noise() + wild();
        miss(&run(&settings(&[0.0; 2], 0.3, seed), 100, cost), &[2.0, -1.0]) / 0.1
    }),
    ("a coarse sensor", |seed| {
        let cost = |_, x: &[f64]| (square(x, &[2.0, -1.0]) / 0.05).round() * 0.05;
        miss(&run(&settings(&[0.0; 2], 0.3, seed), 100, cost), &[2.0, -1.0]) / 0.16
    }),
];

pub(crate) const CHANGING: &[Case] = &[
    ("a dark start", |seed| {
        let (mut noise, mut strayed) = (noise(0.01, seed), 0.0_f64);
        let mut controller = controller(&settings(&[0.0, 0.0], 0.3, seed));
        for t in 0..300 {
            controller.tell(when(t >= 200, bell(controller.ask())) + noise());
            strayed = strayed.max(when(t == 199, miss(&controller, &[0.0, 0.0])));
        }
        miss(&controller, &[1.0, 1.0]).max(strayed) / 0.1
    }),
    ("a beam that goes off", |seed| {
        let (mut noise, mut strayed) = (noise(0.01, seed), 0.0_f64);
        let mut controller = controller(&settings(&[0.0, 0.0], 0.3, seed));
        for t in 0..420 {
            controller.tell(when(!(80..380).contains(&t), bell(controller.ask())) + noise());
            strayed = strayed.max(when(t == 379, miss(&controller, &[1.0, 1.0])));
        }
        miss(&controller, &[1.0, 1.0]).max(strayed) / 0.1
    }),
    ("a jump after a rest", |seed| {
        let cost = |t, x: &[f64]| square(x, &[1.0 + when(t >= 90.0, 1.0), -2.0]);
        miss(&run(&settings(&[0.0; 2], 0.5, seed), 115, cost), &[2.0, -2.0]) / 0.01
    }),
    ("a drift", |seed| {
        let cost = |t: f64, x: &[f64]| square(x, &[1.0 + t / 100.0, (t / 50.0).sin()]);
        miss(&run(&settings(&[0.0; 2], 0.3, seed), 200, cost), &[3.0, 4.0_f64.sin()]) / 0.1
    }),
    ("a drift under noise", |seed| {
        let mut noise = noise(0.01, seed);
        let cost = |t: f64, x: &[f64]| square(x, &[1.0 + t / 100.0, (t / 50.0).sin()]) + noise();
        miss(&run(&settings(&[0.0; 2], 0.3, seed), 200, cost), &[3.0, 4.0_f64.sin()]) / 0.15
    }),
    ("a drift after a rest", |seed| {
        let cost = |t: f64, x: &[f64]| square(x, &[1.0 + (t - 70.0).max(0.0) / 100.0, 1.0]);
        miss(&run(&settings(&[0.0; 2], 0.3, seed), 170, cost), &[2.0, 1.0]) / 0.1
    }),
];

pub(crate) const SCALES: &[Case] = &[
    ("an absurd amplitude", |seed| {
        let mut settings = settings(&[0.0, 0.0], 2e19, seed);
        settings.bounds = Some(vec![(-1e20, 1e20); 2]);
        miss(&run(&settings, 300, |_, x| square(x, &[1.0, 2.0])), &[1.0, 2.0]) / 0.01
    }),
    ("a far start", |seed| {
        let cost = |_, x: &[f64]| (x[0] - 1.0).abs() + (x[1] + 2.0).powi(2);
        miss(&run(&settings(&[50.0, 50.0], 0.5, seed), 400, cost), &[1.0, -2.0]) / 0.01
    }),
    ("a whole number", |seed| {
        let mut settings = settings(&[0.0, 0.0], 0.5, seed);
        settings.resolution = Some(vec![1.0, 0.0].into());
        miss(&run(&settings, 60, |_, x| square(x, &[4.0, 0.3])), &[4.0, 0.3]) / 0.01
    }),
    ("a plant that rounds its inputs unasked", |seed| {
        let mut settings = settings(&[0.0, 2.0], 0.7, seed);
        settings.bounds = Some(vec![(-3.0, 3.0), (-2.0, 6.0)]);
        let mut controller = controller(&settings);
        for _ in 0..40 {
            let x: Vec<f64> = controller.ask().iter().map(|x| (x / 0.07).round() * 0.07).collect();
            controller.tell_at(&x, &[square(&x, &[1.0, 1.0])]).unwrap();
        }
        miss(&controller, &[0.98, 0.98]) / 0.05
    }),
    ("short moves", |seed| {
        let mut settings = settings(&[0.0, 0.0], 0.5, seed);
        settings.max_move = Some(0.1.into());
        miss(&run(&settings, 100, |_, x| square(x, &[2.0, 0.3])), &[2.0, 0.3]) / 0.01
    }),
    ("a limit with no weight", |seed| {
        let mut settings = settings(&[0.0], 0.3, seed);
        settings.constraints = vec![Constraint::unweighted("g", None, Some(1.0))];
        let mut controller = controller(&settings);
        for _ in 0..60 {
            let x = controller.ask()[0];
            controller.tell_outputs(&[-x, x * x]);
        }
        miss(&controller, &[1.0]) / 1e-4 + when(controller.estimate()[0] > 1.0, 9.0)
    }),
];
