//! The fitted rule's targets, on a few trials.

use super::{JOBS, LIMITED, median, safety};
use crate::quality::{rows, run_rule};
use es_core::Rule;

#[test]
fn short_jobs_end_ahead_of_the_best_peer() {
    // The best of Py-BOBYQA, CMA-ES and a local Bayesian optimiser in a separate Python program,
    // where a millionth is a tie. On the beam at 50 samples it is a hundredth of that.
    for (name, peer) in [
        ("bowl, 60", 1e-6),
        ("bowl, 100, noise", 2.2e-3),
        ("valley, 150", 1e-6),
        ("valley, 150, noise", 3.1e-3),
        ("beam, 50", 1.9e-3),
    ] {
        let entry = JOBS.iter().find(|entry| entry.name == name).unwrap();
        let gap =
            median((0..5).map(|trial| entry.trial(trial).run(entry.samples)[entry.samples - 1]));
        assert!(gap < peer, "{name}: {gap:e}");
    }
}

#[test]
fn safe_limits_are_reached_from_inside() {
    for job in LIMITED.into_iter().filter(|job| job.0 != "drawn") {
        for noise in [0.0, 0.01] {
            let run = safety(job, noise, 200);
            assert!(run.stayed_inside() && run.arrived(), "{}, {noise}: {run:?}", job.0);
        }
    }
}

#[test]
fn a_sure_model_of_few_samples_does_not_lead_outside() {
    // In these the model promises far more room than there is, or has seen only one line.
    let drawn = LIMITED.into_iter().find(|job| job.0 == "drawn").unwrap();
    for trial in [4, 34, 182, 188] {
        let run = safety(drawn, 0.0, trial);
        assert!(run.stayed_inside() && run.arrived(), "{trial}: {run:?}");
    }
}

#[test]
fn small_kinked_problems_are_closed_after_the_hand_over() {
    let mut row = rows().into_iter().find(|row| row.name == "small maxima").unwrap();
    for (problem, samples) in &mut row.problems {
        let gap = run_rule(Rule::Fitted, problem, *samples, row.noise, row.score, 0);
        assert!(gap < 1e-6, "{}: {gap:e}", problem.name);
    }
}
