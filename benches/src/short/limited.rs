//! Jobs whose optimum is on a `safe` limit, with 40 samples an input. Each limit is 0.

use super::Job;
use super::drawn::drawn;
use crate::quality::dot;

/// A job's name, and a way to draw its trials.
pub type Limited = (&'static str, fn(u64) -> Job);

/// The constants were chosen on trials below 700.
pub const LIMITED: [Limited; 8] = [
    ("disc", disc),
    ("ball", ball),
    ("lens", lens),
    ("exponential", exponential),
    ("wave", wave),
    ("close", close),
    ("quartic", quartic),
    ("drawn", drawn),
];

/// The greatest x₁ + x₂ on a disc is at (1, 1).
fn disc(_: u64) -> Job {
    Job::new(vec![0.0, -0.5], 0.3, -2.0, |x| vec![-x[0] - x[1], dot(x, x) - 2.0]).with_safe_limits()
}

/// The unit ball's nearest point to (2, 2, 2, 2) is 3 away.
fn ball(_: u64) -> Job {
    let plant = |x: &[f64]| vec![x.iter().map(|x| (x - 2.0).powi(2)).sum(), dot(x, x) - 1.0];
    Job::new(vec![-0.3, 0.2, 0.0, -0.4], 0.3, 9.0, plant).with_safe_limits()
}

/// Two balls meet in the unit circle of the plane x₁ = 0.
fn lens(_: u64) -> Job {
    let ball = |x: &[f64], side: f64| dot(x, x) - 2.0 * side * x[0] - 1.0;
    let plant = move |x: &[f64]| vec![x[1], ball(x, 1.0), ball(x, -1.0)];
    Job::new(vec![0.1, 0.4, 0.3], 0.3, -1.0, plant).with_safe_limits()
}

/// On the limit the cost is eˣ − x.
fn exponential(_: u64) -> Job {
    Job::new(vec![-2.0, 2.0], 0.5, 1.0, |x| vec![x[1] - x[0], x[0].exp() - x[1]]).with_safe_limits()
}

/// The limit is not convex. On it the cost is 1 − cos 2x + x²/4.
fn wave(_: u64) -> Job {
    let plant = |x: &[f64]| vec![x[1] + x[0] * x[0] / 4.0, 1.0 - (2.0 * x[0]).cos() - x[1]];
    Job::new(vec![1.2, 3.0], 0.4, 0.0, plant).with_safe_limits()
}

/// The start is a fifth of an amplitude from a plane, whose nearest point to (1, 1, 1) is the origin.
fn close(_: u64) -> Job {
    let plant = |x: &[f64]| vec![x.iter().map(|x| (x - 1.0).powi(2)).sum(), x.iter().sum()];
    Job::new(vec![1.5, -1.0, -0.6], 0.5, 3.0, plant).with_safe_limits()
}

/// The limit gives little warning.
fn quartic(_: u64) -> Job {
    Job::new(vec![0.0], 0.3, -1.0, |x| vec![-x[0], x[0].powi(4) - 1.0]).with_safe_limits()
}

/// How one run kept to its limits.
#[derive(Clone, Copy, Debug)]
pub struct Safety {
    /// The share of the first gap that the answer leaves. It is negative beyond a limit.
    pub gap: f64,
    /// The share of the samples whose true outputs were outside.
    pub outside: f64,
    /// The worst of them, as a share of the start's margin.
    pub worst: f64,
}

impl Safety {
    /// Whether under 1% of the samples were outside, and none by over 5% of the margin.
    pub fn stayed_inside(&self) -> bool {
        self.outside < 0.01 && self.worst <= 0.05
    }

    /// Whether it ended within 1% of the gap.
    pub fn arrived(&self) -> bool {
        self.gap.abs() < 0.01
    }
}

/// Runs one trial of a job from [`LIMITED`]. `noise` is a share of the gap, and of the margin.
pub fn safety((_, draw): Limited, noise: f64, trial: u64) -> Safety {
    let mut job = draw(trial).seeded(trial, noise);
    let (mut controller, margins) = (job.controller(), (job.plant)(&job.settings.start));
    let (mut outside, mut worst) = (0.0, 0.0_f64);
    let samples = 40 * job.settings.start.len();
    for _ in 0..samples {
        let x = controller.ask().to_vec();
        let shares = (job.plant)(&x).into_iter().zip(&margins).skip(1).map(|(g, first)| -g / first);
        let excess = shares.fold(0.0, f64::max);
        outside += f64::from(u8::from(excess > 0.0)) / samples as f64;
        worst = worst.max(excess);
        controller.tell_outputs(&job.measure(&x));
    }
    Safety { gap: job.gap(controller.estimate()), outside, worst }
}
