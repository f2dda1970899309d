//! How near the self-scaling rule gets to an optimum in a given number of samples.

mod problem;
mod sets;
#[cfg(test)]
mod targets;

use es_core::{Controller, Rule, Settings};
pub use problem::Problem;
pub(crate) use problem::{dot, rotation};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// What a run is judged by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Score {
    /// The cost of the last estimate.
    Last,
    /// The cost of the mean estimate over the last fifth.
    Mean,
    /// The mean cost of the inputs applied in the last two thirds.
    Applied,
}

/// A row of the table.
pub struct Row {
    /// Its heading.
    pub name: String,
    /// Each problem with its number of samples.
    pub problems: Vec<(Problem, usize)>,
    /// The standard deviation of the noise on each cost.
    pub noise: f64,
    /// What is reported.
    pub score: Score,
}

/// The table's rows.
pub fn rows() -> Vec<Row> {
    let row = |name: String, set: Vec<Problem>, per_input: usize, noise: f64| Row {
        name,
        problems: set
            .into_iter()
            .map(|p| (per_input * p.start.len(), p))
            .map(|(n, p)| (p, n))
            .collect(),
        noise,
        score: if noise > 0.0 { Score::Mean } else { Score::Last },
    };
    let mut rows = Vec::new();
    for (n, per_input, noise) in
        [(10, 50, 0.0), (10, 500, 0.0), (10, 500, 0.01), (50, 50, 0.0), (50, 500, 0.0)]
    {
        let name = format!("n = {n}, {} samples", n * per_input);
        let name = if noise > 0.0 { name + ", noise" } else { name };
        rows.push(row(name.clone(), sets::nonsmooth(n), per_input, noise));
        let moved = sets::nonsmooth(n).into_iter().zip(0..).map(|(p, seed)| p.moved(seed));
        rows.push(row(name + ", rotated", moved.collect(), per_input, noise));
    }
    rows.push(row("others, 1000 samples".into(), sets::others(), 50, 0.0));
    rows.push(row("others, 10000 samples".into(), sets::others(), 500, 0.0));
    rows.push(row("others, 10000 samples, noise".into(), sets::others(), 500, 0.01));
    rows.push(row("small maxima".into(), sets::maxima(), 500, 0.0));
    rows.push(row("small inequalities".into(), sets::inequalities(), 500, 0.0));
    rows.push(row("small equalities".into(), sets::equalities(), 500, 0.0));
    let tracking = row("tracking".into(), vec![sets::drifting()], 3000, 0.05);
    rows.push(Row { score: Score::Applied, ..tracking });
    rows
}

/// Runs the default design with no setting but the problem's amplitudes.
pub fn run(problem: &mut Problem, samples: usize, noise: f64, score: Score, seed: u64) -> f64 {
    run_rule(Rule::SelfScaling, problem, samples, noise, score, seed)
}

/// As [`run`], with another rule that needs no gain.
pub fn run_rule(
    rule: Rule,
    problem: &mut Problem,
    samples: usize,
    noise: f64,
    score: Score,
    seed: u64,
) -> f64 {
    let mut settings = Settings::new(problem.start.clone());
    settings.rule = Some(rule);
    settings.amplitude = Some(problem.amplitude.into());
    settings.min_amplitude = problem.min_amplitude.map(Into::into);
    settings.seed = seed;
    let design = es_designs::find(es_designs::DEFAULT).expect("the default design exists");
    let mut controller = Controller::new(&settings, design).expect("the settings are valid");
    let mut random = ChaCha8Rng::seed_from_u64(!seed);
    let counted = if score == Score::Applied { samples * 2 / 3 } else { samples / 5 };
    let (mut applied, mut mean) = (0.0, vec![0.0; problem.start.len()]);
    for sample in 0..samples {
        let cost = problem.cost(sample as f64, controller.ask());
        controller.tell(cost + noise * random.sample::<f64, _>(StandardNormal));
        if sample >= samples - counted {
            applied += cost / counted as f64;
            for (mean, x) in mean.iter_mut().zip(controller.estimate()) {
                *mean += x / counted as f64;
            }
        }
    }
    match score {
        Score::Last => problem.cost(0.0, controller.estimate()),
        Score::Mean => problem.cost(0.0, &mean),
        Score::Applied => applied,
    }
}
