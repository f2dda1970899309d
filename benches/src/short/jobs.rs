//! The short jobs. Each trial draws its own rotation, optimum and start.

use super::Job;
use crate::quality::{dot, rotation};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A row of the table.
pub struct Entry {
    /// Its heading.
    pub name: &'static str,
    /// The measurements that it allows.
    pub samples: usize,
    noise: f64,
    draw: fn(u64) -> Job,
}

impl Entry {
    pub(super) const fn new(
        name: &'static str,
        samples: usize,
        noise: f64,
        draw: fn(u64) -> Job,
    ) -> Self {
        Self { name, samples, noise, draw }
    }

    /// One trial.
    pub fn trial(&self, trial: u64) -> Job {
        (self.draw)(trial).seeded(trial, self.noise)
    }
}

/// The jobs on whose trials below 100 the rule's constants were chosen.
pub const JOBS: [Entry; 8] = [
    Entry::new("bowl, 60", 60, 0.0, |trial| bowl(6, trial)),
    Entry::new("bowl, 100, noise", 100, 0.01, |trial| bowl(6, trial)),
    Entry::new("valley, 150", 150, 0.0, valley),
    Entry::new("valley, 150, noise", 150, 0.01, valley),
    Entry::new("beam, 50", 50, 0.0, beam),
    Entry::new("beam, 150", 150, 0.0, beam),
    Entry::new("beam, 150, noise", 150, 0.01, beam),
    Entry::new("beam, 150, no objective", 150, 0.0, |trial| beam(trial).with_cost_alone()),
];

/// Jobs that played no part in that choice.
pub const UNSEEN: [Entry; 4] = [
    Entry::new("peak, 80", 80, 0.0, peak),
    Entry::new("peak, 80, noise", 80, 0.01, peak),
    Entry::new("slopes, 120", 120, 0.0, slopes),
    Entry::new("slopes, 120, noise", 120, 0.01, slopes),
];

/// An optimum in the middle of the unit cube, with axes that are turned at random.
struct Frame {
    centre: Vec<f64>,
    axes: Vec<Vec<f64>>,
    random: ChaCha8Rng,
}

impl Frame {
    fn new(n: usize, trial: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(trial);
        let centre = (0..n).map(|_| random.random_range(0.35..0.65)).collect();
        Self { centre, axes: rotation(n, &mut random), random }
    }

    /// The point that is `offset` from the optimum on each input, to a random side.
    fn corner(&mut self, offset: f64) -> Vec<f64> {
        self.centre
            .iter()
            .map(|c| c + if self.random.random() { offset } else { -offset })
            .collect()
    }

    /// `z` along the axes, which are stretched from 1 to `stretch` times.
    fn turn(&self, z: &[f64], stretch: f64) -> Vec<f64> {
        let offset: Vec<f64> = z.iter().zip(&self.centre).map(|(z, c)| z - c).collect();
        let size = |i: usize| stretch.powf(i as f64 / (z.len() - 1) as f64);
        self.axes.iter().enumerate().map(|(i, axis)| size(i) * dot(axis, &offset)).collect()
    }
}

/// A quadratic of `n` inputs, whose widths differ fivefold.
pub fn bowl(n: usize, trial: u64) -> Job {
    let mut frame = Frame::new(n, trial);
    Job::in_cube(frame.corner(0.2), move |z| {
        let x = frame.turn(z, 5.0);
        vec![dot(&x, &x)]
    })
}

/// Rosenbrock's curved valley with four inputs, from its origin.
fn valley(trial: u64) -> Job {
    let frame = Frame::new(4, trial);
    let start =
        |i: usize| frame.centre[i] - frame.axes.iter().map(|axis| axis[i]).sum::<f64>() / 6.0;
    Job::in_cube((0..4).map(start).collect(), move |z| {
        let x: Vec<f64> = frame.turn(z, 1.0).iter().map(|x| 1.0 + 6.0 * x).collect();
        let term = |x: &[f64]| 10.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2);
        vec![x.windows(2).map(term).sum()]
    })
}

/// The plant `beamline`. Its target may be out of reach, so its gap is measured from 0.
fn beam(trial: u64) -> Job {
    const KICK: (f64, f64) = (-6.1782e-3, 6.1782e-3);
    const RANGES: [(f64, f64); 5] = [(0.0, 72.0), (-72.0, 0.0), KICK, (0.0, 72.0), KICK];
    let mut plant = es_plants::builtin("beamline", &[("trial".into(), trial as f64)], 5)
        .expect("it is in the catalog");
    let start = [10.0, -10.0, 0.0, 10.0, 0.0].iter().zip(RANGES);
    let job =
        Job::in_cube(start.map(|(x, (low, high))| (x - low) / (high - low)).collect(), move |z| {
            let x: Vec<f64> =
                z.iter().zip(RANGES).map(|(z, (low, high))| low + z * (high - low)).collect();
            plant.step(0.0, 1.0, &x).expect("it is a formula")[1..].to_vec()
        });
    job.with_objective(|errors| errors.iter().map(|error| error.abs()).sum::<f64>() / 4.0)
}

/// The loss of light into a fibre with five inputs: a bell, from where a tenth or so gets through.
fn peak(trial: u64) -> Job {
    let mut frame = Frame::new(5, trial);
    Job::in_cube(frame.corner(0.12), move |z| {
        let x = frame.turn(z, 3.0);
        vec![1.0 - (-8.0 * dot(&x, &x)).exp()]
    })
}

/// Eight inputs, each exponential to one side of its optimum and straight to the other.
fn slopes(trial: u64) -> Job {
    let mut frame = Frame::new(8, trial);
    Job::in_cube(frame.corner(0.2), move |z| {
        vec![frame.turn(z, 3.0).iter().map(|x| (2.0 * x).exp_m1() - 2.0 * x).sum()]
    })
}
