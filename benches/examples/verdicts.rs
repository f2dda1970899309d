//! How often the verdict is right, for each rule.
//!
//! ```text
//! cargo run --release --example verdicts -- [FIRST SEED] [RUNS] [--tuned] [--quick] [--list]
//! ```
//!
//! `--tuned` takes the costs that the verdict's constants were chosen on, `--quick` leaves out the
//! longer fitted runs, and `--list` prints each run that was misjudged.

use es_benches::verdicts::{Score, Trial};
use std::collections::BTreeMap;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let flag = |name: &str| arguments.iter().any(|argument| argument == name);
    let mut numbers = arguments.iter().filter_map(|argument| argument.parse::<u64>().ok());
    let (first, runs) = (numbers.next().unwrap_or(100_000), numbers.next().unwrap_or(1000));
    let mut scores: BTreeMap<String, Score> = BTreeMap::new();
    let trials = (first..first + runs).map(|seed| Trial::new(seed, !flag("--tuned")));
    for trial in trials.filter(|trial| trial.is_quick() || !flag("--quick")) {
        let outcome = trial.run();
        let (class, verdict) = (outcome.class(), &outcome.verdict);
        if flag("--list") && class == if verdict.good { 2 } else { 0 } || flag("--all") {
            println!(
                "{trial}: left {:.1e}, {}: {}",
                outcome.left,
                verdict.kind.name(),
                verdict.message
            );
        }
        for row in [trial.rule().to_string(), "all".into()] {
            scores.entry(row).or_default().add(&outcome);
        }
    }
    println!("| rule | wrong | called good | right | doubted | between | called good |");
    println!("|---|---|---|---|---|---|---|");
    for (rule, score) in scores {
        let ([right, between, wrong], good, doubted) = (score.all, score.good, score.doubted());
        println!(
            "| {rule} | {wrong} | {} | {right} | {doubted} | {between} | {} |",
            good[2], good[1]
        );
    }
}
