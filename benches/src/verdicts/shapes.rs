//! Costs with one optimum, at 0, where they are 0. A start is at a distance of about 1.

/// A cost with its name.
pub(super) type Shape = (&'static str, fn(&[f64]) -> f64);

fn sum(u: &[f64], term: fn(f64) -> f64) -> f64 {
    u.iter().map(|&u| term(u)).sum()
}

fn square(u: &[f64]) -> f64 {
    sum(u, |u| u * u)
}

/// The verdict's constants were chosen on these.
pub(super) const TUNED: [Shape; 6] = [
    ("bowl", square),
    ("sum of kinks", |u| sum(u, f64::abs)),
    ("largest", |u| u.iter().fold(0.0, |most, u| u.abs().max(most))),
    ("peak", |u| 1.0 - (-square(u)).exp()),
    ("lopsided", |u| sum(u, |u| (2.0 * u).exp() - 2.0 * u - 1.0)),
    ("curved valley", |u| {
        let sides = u.windows(2).map(|u| 4.0 * (u[1] - u[0] * u[0]).powi(2)).sum::<f64>();
        sides + u[0] * u[0]
    }),
];

/// They were not chosen on these.
pub(super) const FRESH: [Shape; 6] = [
    ("cone", |u| square(u).sqrt()),
    ("quartic", |u| square(u).powi(2) + 0.1 * square(u)),
    ("resonance", |u| 1.0 - 1.0 / (1.0 + 2.0 * square(u))),
    ("log cosh", |u| sum(u, |u| (3.0 * u).abs() + (0.5 + 0.5 * (-6.0 * u.abs()).exp()).ln())),
    ("ridge", |u| u[0].abs() + square(&u[1..])),
    ("hinges", |u| sum(u, |u| (3.0 * u).max(0.0) + u.min(0.0).powi(2))),
];
