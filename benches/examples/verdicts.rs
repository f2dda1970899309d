//! How often the verdict is right, for each rule.
//!
//! ```text
//! cargo run --release --example verdicts -- [FIRST SEED] [RUNS] [--tuned] [--quick] [--list]
//! ```
//!
//! `--tuned` takes the costs that the verdict's constants were chosen on, `--quick` leaves out the
//! longer fitted runs, and `--list` prints each run that was misjudged. `--speed` times the verdict
//! instead.

use es_benches::verdicts::{Outcome, Score, Trial, overhead};
use std::collections::BTreeMap;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let flag = |name: &str| arguments.iter().any(|argument| argument == name);
    if flag("--speed") {
        let row = |steps| println!("{steps} steps: {:.1}% longer", 100.0 * overhead(steps));
        return [10_000, 100_000, 1_000_000].into_iter().for_each(row);
    }
    let mut numbers = arguments.iter().filter_map(|argument| argument.parse::<u64>().ok());
    let (first, runs) = (numbers.next().unwrap_or(100_000), numbers.next().unwrap_or(1000));
    let trials = (first..first + runs).map(|seed| Trial::new(seed, !flag("--tuned")));
    let trials: Vec<Trial> = trials.filter(|trial| trial.is_quick() || !flag("--quick")).collect();
    let run = |trials: &[Trial]| trials.iter().map(Trial::run).collect::<Vec<Outcome>>();
    let (early, late) = trials.split_at(trials.len() / 2);
    let outcomes = std::thread::scope(|scope| {
        let late = scope.spawn(|| run(late));
        run(early).into_iter().chain(late.join().expect("no trial panics"))
    });

    let mut scores: BTreeMap<String, Score> = BTreeMap::new();
    for (trial, outcome) in trials.iter().zip(outcomes) {
        let (Outcome { left, verdict }, class) = (&outcome, outcome.class());
        if flag("--list") && class == if verdict.good { 2 } else { 0 } {
            println!("{trial}: left {left:.1e}, {}: {}", verdict.kind.name(), verdict.message);
        }
        let half = if trial.is_hostile() { "made to go wrong" } else { "ordinary" };
        for row in [trial.rule().to_string(), "all".into(), half.into()] {
            scores.entry(row).or_default().add(&outcome);
        }
    }
    println!("| runs | wrong | called good | right | doubted | between | called good |");
    println!("|---|---|---|---|---|---|---|");
    for (rule, score) in scores {
        let ([right, between, wrong], good, doubted) = (score.all, score.good, score.doubted());
        println!(
            "| {rule} | {wrong} | {} | {right} | {doubted} | {between} | {} |",
            good[2], good[1]
        );
    }
}
