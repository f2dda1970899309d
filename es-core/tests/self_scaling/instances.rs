//! Plants that mislead a rule, several of each kind. Each optimum is known in closed form.

use crate::instance::Instance;
use es_core::{Constraint, Goal};

fn sum(x: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    x.iter().map(|&x| term(x)).sum()
}

fn mean(x: &[f64]) -> f64 {
    sum(x, |x| x) / x.len() as f64
}

fn bowl(x: &[f64], at: f64) -> f64 {
    sum(x, |x| (x - at).powi(2))
}

/// A bowl about `first` on the first input, and about 0.5 on the others.
fn trough(x: &[f64], first: f64) -> f64 {
    (x[0] - first).powi(2) + bowl(&x[1..], 0.5)
}

fn trough_optimum(n: usize, first: f64) -> Vec<f64> {
    (0..n).map(|i| if i == 0 { first } else { 0.5 }).collect()
}

fn only_if(works: bool, cost: f64) -> f64 {
    if works { cost } else { f64::NAN }
}

pub(crate) fn failures(n: usize) -> Vec<Instance> {
    let (all, steps) = (|x: f64| vec![x; n], 400 * n);
    let new = |name, best, cost: fn(&[f64]) -> f64| {
        Instance::new(name, (all(0.0), 0.3), steps, best, move |_, x| cost(x))
    };
    let region = || new("region", trough_optimum(n, 0.9), |x| only_if(x[0] <= 1.0, trough(x, 0.9)));
    let at_bound = |name, cost: fn(f64) -> f64, best| {
        Instance::new(name, (all(5.0), 0.0), steps, all(best), move |_, x| sum(x, cost))
            .bounded(0.0, 10.0)
    };
    let signs = (0..n).map(|i| if i % 3 == 0 { -1.0 } else { 1.0 }).collect();
    vec![
        region(),
        Instance { steps: 2 * steps, ..region().dropping(0.2) },
        region().noisy(0.003, 0.06),
        region().with(|settings| settings.start[0] = 1.0),
        region().with(|settings| settings.amplitude = Some(3.0.into())),
        new("box", all(0.97), |x| only_if(x.iter().all(|&x| x <= 1.0), bowl(x, 0.97))),
        new("slant", all(0.95), |x| only_if(mean(x) <= 1.0, sum(x, |x| (x - 0.95).abs()))),
        new("ball", all(0.9), |x| only_if(bowl(x, 0.0) <= x.len() as f64, bowl(x, 0.9))),
        new("optimum on the edge", trough_optimum(n, 1.0), |x| {
            only_if(x[0] <= 1.0, trough(x, 2.0))
        })
        .within(0.03),
        new("start", all(1.0), |x| sum(x, |x| x - x.ln())),
        new("start within", all(1.0), |x| only_if(x[0] > 0.15, bowl(x, 1.0))),
        new("start with mixed signs", signs, |x| {
            let turned = |(i, x): (usize, &f64)| if i % 3 == 0 { -x } else { *x };
            x.iter().enumerate().map(turned).map(|x| x - x.ln()).sum()
        }),
        at_bound("pole at a bound", |x| x + 0.04 / x, 0.2),
        at_bound("logarithm at a bound", |x| x - 0.1 * x.ln(), 0.1),
        at_bound("pole at the upper bound", |x| 0.25 / (10.0 - x) - x, 9.5),
        Instance { steps: 2 * steps, ..new("no region", all(1.0), |x| bowl(x, 1.0)).dropping(0.5) },
    ]
}

pub(crate) fn cliffs(n: usize) -> Vec<Instance> {
    let (all, steps) = (|x: f64| vec![x; n], 400 * n);
    let over = |x: f64, height: f64| if x > 1.0 { height } else { 0.0 };
    let ahead = |height: f64| {
        let cost = move |_, x: &[f64]| trough(x, 2.0) + over(x[0], height);
        Instance::new(
            &format!("cliff of {height}"),
            (all(0.0), 0.3),
            steps,
            trough_optimum(n, 1.0),
            cost,
        )
        .below(1.9)
    };
    let slanting = move |_, x: &[f64]| bowl(x, 2.0) + over(mean(x), 100.0);
    let each = move |_, x: &[f64]| bowl(x, 2.0) + sum(x, |x| over(x, 100.0));
    let plateau = |_, x: &[f64]| if x[0] > 1.0 { 50.0 } else { trough(x, 2.0) };
    let beside = move |_, x: &[f64]| bowl(x, 0.9) + sum(x, |x| over(x, 100.0));
    vec![
        ahead(100.0),
        ahead(5.0),
        ahead(1e6),
        ahead(100.0).dropping(0.1),
        ahead(100.0).bounded(-1.0, 3.0).with(|settings| settings.amplitude = None),
        ahead(100.0).with(|settings| settings.amplitude = Some(1.5.into())),
        ahead(100.0).noisy(0.01, 0.15),
        Instance::new("slanting cliff", (all(0.0), 0.3), steps, all(1.0), slanting).below(50.0),
        Instance::new("cliff on each", (all(0.0), 0.3), steps, all(1.0), each).below(50.0),
        Instance::new("plateau", (all(0.0), 0.3), steps, trough_optimum(n, 1.0), plateau)
            .below(2.0),
        Instance::new("cliffs nearby", (all(0.0), 0.3), steps, all(0.9), beside),
    ]
}

pub(crate) fn darkness(n: usize) -> Vec<Instance> {
    let beam = |name, steps, lit: fn(usize) -> bool| {
        let peak = move |step, x: &[f64]| {
            if lit(step) { (-2.0 * bowl(x, 1.0) / (n as f64).max(2.0)).exp() } else { 0.0 }
        };
        Instance::new(name, (vec![0.0; n], 0.3), steps, vec![1.0; n], peak)
            .bounded(-5.0, 5.0)
            .with(|settings| settings.goal = Goal::Maximize)
    };
    let (late, outage) = (|step| step >= 1000, |step| !(2000..2300).contains(&step));
    let tolerance = 0.1 * (n as f64 / 2.0).max(1.0);
    vec![
        beam("dark start", 1000 + 500 * n.max(2), late).noisy(0.01, tolerance),
        beam("dark start", 1000 + 500 * n.max(2), late),
        beam("at the end of an outage", 2300, outage).noisy(0.01, tolerance),
        beam("after an outage", 2350, outage).noisy(0.01, tolerance),
        beam("after an outage", 2350, outage).noisy(0.05, 2.5 * tolerance),
        beam("after an outage", 2350, outage),
        beam("after an outage", 2350, outage).noisy(0.15, 4.0 * tolerance),
        beam("faint", 3000, |_| true).noisy(0.15, 3.0 * tolerance),
        beam("early outage", 500 + 500 * n.max(2), |step| !(13..313).contains(&step))
            .noisy(0.01, tolerance),
        beam("long dark", 6000, |step| step < 1000).noisy(0.01, tolerance),
        beam("outage on the way", 500 + 500 * n.max(2), |step| !(40..340).contains(&step))
            .noisy(0.01, tolerance),
    ]
}

pub(crate) fn jumps(n: usize) -> Vec<Instance> {
    let jump = |name, size: f64, cost: fn(&[f64], f64) -> f64| {
        let (at, after) = (1000 * n.max(2), 75 * n.max(2));
        let moved = move |step, x: &[f64]| cost(x, if step > at { 1.0 + size } else { 1.0 });
        Instance::new(name, (vec![0.0; n], 0.5), at + after, trough_optimum(n, 1.0 + size), moved)
            .within(0.1 * size.abs())
    };
    vec![
        jump("jump", 1.0, trough),
        jump("jump", 1.0, trough).noisy(0.003, 0.1),
        jump("jump from the start", 1.0, trough)
            .with(|settings| settings.start = trough_optimum(n, 1.0)),
        jump("short jump", -0.05, trough),
        jump("long jump", 4.0, trough),
        jump("jump with an offset", 1.0, |x, at| 100.0 + trough(x, at)),
        jump("jump at a large scale", 1.0, |x, at| 1e8 * trough(x, at)),
        jump("jump off a peak", 1.0, |x, at| -(-trough(x, at)).exp()),
        jump("jump of a kink", -1.0, |x, at| (x[0] - at).abs() + sum(&x[1..], |x| (x - 0.5).abs())),
        jump("jump to a lower cost", 1.0, |x, at| trough(x, at) - 5.0 * at),
        jump("jump at the same cost", 1.0, |x, at| trough(x, at) - (at - 1.0).powi(2)),
    ]
}

pub(crate) fn absurd_amplitudes(n: usize) -> Vec<Instance> {
    let new = |name: &str, cost: fn(&[f64]) -> f64| {
        Instance::new(name, (vec![0.0; n], 0.0), 1500 * n, vec![1.5; n], move |_, x| cost(x))
    };
    let smooth = |name| new(name, |x| bowl(x, 1.5));
    vec![
        smooth("1e20").bounded(-1e20, 1e20),
        smooth("1e20").bounded(-1e20, 1e20).noisy(0.01, 0.1),
        smooth("1e6").bounded(-1e6, 1e6),
        smooth("1e100").bounded(-1e100, 1e100),
        smooth("one-sided").bounded(0.0, 1e20),
        smooth("first input only").bounded(-5.0, 5.0).with(|settings| {
            settings.bounds.as_mut().unwrap()[0] = (-1e20, 1e20);
        }),
        smooth("first input only, 1e6").bounded(-5.0, 5.0).with(|settings| {
            settings.bounds.as_mut().unwrap()[0] = (-1e6, 1e6);
        }),
        smooth("first input at its best")
            .bounded(-1e20, 1e20)
            .with(|settings| settings.start[0] = 1.5),
        new("slanting", |x| bowl(x, 1.5) + 30.0 * (mean(x) - 1.5).powi(2)).bounded(-1e15, 1e18),
        new("kinks", |x| sum(x, |x| (x - 1.5).abs())).bounded(-1e20, 1e20),
        new("lopsided", |x| sum(x, |x| (x - 1.5).max(3.0 * (1.5 - x)))).bounded(-1e20, 1e20),
        new("overflow", |x| sum(x, |x| (x - 1.5).exp() - x)).bounded(-1e20, 1e20),
        new("saturating", |x| -1.0 / (1.0 + bowl(x, 1.5))).bounded(-1e12, 1e12),
        new("peak", |x| -(-bowl(x, 1.5) / 9.0).exp()).bounded(-1e9, 1e9),
    ]
}

pub(crate) fn limited_inputs(n: usize) -> Vec<Instance> {
    let grid = |name, cells: Vec<f64>, best: Vec<f64>, coupling: f64| {
        let at = best.clone();
        let cost = move |_, x: &[f64]| {
            let errors: Vec<f64> = x.iter().zip(&at).map(|(x, at)| x - at).collect();
            bowl(&errors, 0.0) + coupling * mean(&errors).powi(2)
        };
        Instance::new(name, (vec![0.0; n], 0.5), 300 * n.max(2), best, cost)
            .with(|settings| settings.resolution = Some(cells.into()))
    };
    let each = |of: fn(usize) -> f64| (0..n).map(of).collect::<Vec<_>>();
    let first = || each(|i| if i == 0 { 1.0 } else { 0.0 });
    let slow = |name, most: f64| {
        Instance::new(name, (vec![0.0; n], 0.5), 400 * n, vec![2.0; n], |_, x| bowl(x, 2.0))
            .with(|settings| settings.max_move = Some(most.into()))
    };
    let whole = || grid("one whole number", first(), trough_optimum(n, 4.0), 0.0);
    let between = move |_, x: &[f64]| trough(x, 3.6);
    vec![
        whole(),
        whole().noisy(0.01, 0.15),
        whole().noisy(0.1, 0.5),
        Instance { cost: Box::new(between), name: format!("between two, n = {n}"), ..whole() },
        whole().with(|settings| settings.max_move = Some(1.0.into())),
        grid("coupled", first(), trough_optimum(n, 4.0), 10.0),
        grid("all whole", vec![1.0; n], each(|i| 3.0 - 2.0 * i as f64 % 7.0), 3.0),
        grid("half whole", each(|i| (1 - i % 2) as f64), each(|i| [-3.0, 0.3][i % 2]), 3.0),
        grid("fine grid", vec![0.05; n], each(|i| [1.35, -0.7][i % 2]), 3.0),
        slow("slow", 0.1),
        slow("slow", 0.1).noisy(0.01, 0.15),
        Instance { steps: 1000 * n, ..slow("very slow", 0.02) },
    ]
}

pub(crate) fn unknown_weights(n: usize) -> Vec<Instance> {
    let new = |name, cost: fn(&[f64]) -> f64, g: fn(&[f64]) -> f64, best: f64| {
        let limit = Constraint::unweighted("g", None, Some(1.0));
        let plant =
            Instance::new(name, (vec![0.0; n], 0.3), 400 * n, vec![best; n], move |_, x| cost(x));
        Instance { g: Box::new(move |_, x| g(x)), ..plant }
            .with(|settings| settings.constraints = vec![limit])
    };
    let ball = |x: &[f64]| bowl(x, 0.0) / x.len() as f64;
    vec![
        new("ball", |x| -mean(x), ball, 1.0),
        new("ball in other units", |x| -1e6 * mean(x), ball, 1.0),
        new("plane", |x| bowl(x, 3.0), mean, 1.0),
        new("steepening", |x| -(3.0 * mean(x)).exp(), ball, 1.0),
        new("idle", |x| bowl(x, 0.8), ball, 0.8),
        new("from outside", |x| bowl(x, 0.0), |x| 3.0 - mean(x), 2.0),
    ]
}
