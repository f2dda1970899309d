//! The sets of problems. Of these, only `nonsmooth` and `drifting` served to fit the rule's
//! constants.

use super::problem::{Problem, dot};
use std::f64::consts::{SQRT_2, TAU};

/// The ten problems of Haarala, Miettinen and Mäkelä.
pub(super) fn nonsmooth(n: usize) -> Vec<Problem> {
    let problem = |entry: &es_plants::Entry| {
        let (name, start) = (entry.name(), entry.start(n)?);
        let mut plant = es_plants::builtin(name, &[], n).expect("it is in the catalog");
        let least = plant.optimum(0.0).expect("its optimum is known").cost;
        let amplitude = if name == "maxq" { n as f64 / 2.0 } else { 0.5 };
        let cost = move |x: &[f64]| plant.step(0.0, 1.0, x).map_or(f64::NAN, |outputs| outputs[0]);
        Some(Problem::new(name, start, amplitude, least, cost))
    };
    es_plants::catalog().filter_map(problem).collect()
}

/// Smooth and kinked problems of 20 inputs, rotated, each with its least cost of 0 at the origin.
pub(super) fn others() -> Vec<Problem> {
    type Objective = fn(&[f64]) -> f64;
    let set: [(&str, Objective); 8] = [
        ("cigar", |x| x[0] * x[0] + 1e3 * square(&x[1..])),
        ("discus", |x| 1e3 * x[0] * x[0] + square(&x[1..])),
        ("powers", |x| x.iter().zip(0..).map(|(x, i)| x.abs().powi(2 + i / 4)).sum()),
        ("partial-sums", |x| (1..=x.len()).map(|k| x[..k].iter().sum::<f64>().powi(2)).sum()),
        ("spread", |x| largest(x.iter().map(|x| 20.0 * x)) - x.iter().sum::<f64>() + square(x)),
        ("variation", |x| square(x) + x.windows(2).map(|x| (x[1] - x[0]).abs()).sum::<f64>()),
        ("groups", |x| x.chunks(4).zip(1..).map(|(x, k)| f64::from(k) * square(x).sqrt()).sum()),
        ("one-sided", |x| x.iter().map(|&x| x * x * if x > 0.0 { 100.0 } else { 1.0 }).sum()),
    ];
    let start: Vec<f64> = (1..=20).map(|i| 2.0 * f64::from(i).sin()).collect();
    let problem =
        |((name, cost), seed)| Problem::new(name, start.clone(), 0.5, 0.0, cost).moved(seed);
    set.into_iter().zip(100..).map(problem).collect()
}

/// Maxima of smooth functions.
pub(super) fn maxima() -> Vec<Problem> {
    vec![
        // The furthest of some points is nearest at the centre of the least ball around them.
        small("two-points", &[2.0, 3.0], 1.0, |x| {
            largest([-1.0, 1.0].map(|side| square(&[x[0] - side, x[1]])))
        }),
        small("simplex", &[2.0, -1.0, 0.5, 1.0], 0.75, |x| {
            largest(x.iter().map(|xi| square(x) - 2.0 * xi + 1.0))
        }),
        // At least the mean of the three, which is at least 1.
        small("exponentials", &[1.5, -2.0, 1.0], 1.0, |x| {
            largest([x[0], x[1], -x[0] - x[1]].map(f64::exp)) + (x[2] - x[0]).powi(2)
        }),
        small("bent", &[-1.0, 2.0], 0.0, |x| {
            largest([-5.0, 5.0].map(|side| (x[0] - 1.0).powi(2) + side * (x[1] - x[0].sin())))
        }),
        small("bowls", &[1.0, 2.0, -2.0, 1.0], 0.0, |x| {
            (square(x) + 20.0 * x[0]).max(3.0 * square(x) - 10.0 * x[0])
        }),
    ]
}

/// Exact penalties on curved inequalities.
pub(super) fn inequalities() -> Vec<Problem> {
    let over = |g: f64| g.max(0.0);
    vec![
        // A linear cost c·x is least on the ellipsoid Σ x²/r² ≤ 1 at −|c∘r|.
        small("ellipse-10", &[0.0, 0.0], -2.0 * SQRT_2, move |x| {
            x[0] + 2.0 * x[1] + 10.0 * over(square(&[x[0] / 2.0, x[1]]) - 1.0)
        }),
        small("ellipsoid-50", &[0.5, 0.5, 0.0], -3.0, move |x| {
            x[0] + x[1] + 2.0 * x[2] + 50.0 * over(square(&[x[0] / 2.0, x[1], x[2]]) - 1.0)
        }),
        // The ball's nearest point to (2, 2, 2, 2) is 3 away.
        small("nearest-50", &[-1.0, 0.5, 0.0, 1.0], 9.0, move |x| {
            x.iter().map(|x| (x - 2.0).powi(2)).sum::<f64>() + 50.0 * over(square(x) - 1.0)
        }),
        // Two balls meet in the unit circle of the plane x₁ = 0.
        small("lens-20", &[1.0, 1.0, 1.0], -1.0, move |x| {
            let outside = |side: f64| over(square(&[x[0] - side, x[1], x[2]]) - 2.0);
            x[1] + 20.0 * (outside(1.0) + outside(-1.0))
        }),
        // On the boundary the cost is eˣ − x.
        small("exponential-50", &[-2.0, 2.0], 1.0, move |x| {
            x[1] - x[0] + 50.0 * over(x[0].exp() - x[1])
        }),
    ]
}

/// Exact penalties on curved equalities, with weights from 4 to 100 times the multiplier.
pub(super) fn equalities() -> Vec<Problem> {
    let ring = |weight: f64| {
        small(&format!("ring-{weight}"), &[1.5, -1.0], -1.0, move |x| {
            0.6 * x[0] + 0.8 * x[1] + weight * (square(x) - 1.0).abs()
        })
    };
    // The paraboloid's nearest point to (0, 0, −1) is its apex.
    let paraboloid = |weight: f64| {
        small(&format!("paraboloid-{weight}"), &[1.0, -1.0, 0.0], 1.0, move |x| {
            square(&[x[0], x[1], x[2] + 1.0]) + weight * (x[2] - square(&x[..2])).abs()
        })
    };
    vec![ring(2.0), ring(10.0), ring(50.0), paraboloid(10.0), paraboloid(50.0)]
}

/// Σ|x_i − sin(2πj/10,000 + i)| at sample j.
pub(super) fn drifting() -> Problem {
    let cost = |sample: f64, x: &[f64]| {
        let target = |i: usize| (TAU * sample / 1e4 + i as f64).sin();
        x.iter().enumerate().map(|(i, x)| (x - target(i)).abs()).sum()
    };
    Problem {
        name: "drifting".into(),
        start: vec![0.0; 10],
        amplitude: 0.3,
        min_amplitude: Some(0.003),
        cost: Box::new(cost),
    }
}

fn small(name: &str, start: &[f64], least: f64, cost: impl Fn(&[f64]) -> f64 + 'static) -> Problem {
    Problem::new(name, start.to_vec(), 0.5, least, cost)
}

fn square(x: &[f64]) -> f64 {
    dot(x, x)
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, f64::max)
}
