//! Prints how soon `hold: Auto` reaches the optimum of plants with delay and lag, beside the best
//! fixed hold for each.
//!
//! ```text
//! cargo run --release --example dynamic -- [standard|unseen] [fitted] [SEEDS]
//! ```

use es_benches::dynamic::{median, standard, unseen};
use es_core::{Hold, Rule};

fn main() {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let has = |word: &str| words.iter().any(|given| given == word);
    let seeds = words.iter().find_map(|word| word.parse().ok()).unwrap_or(9u64).max(1);
    let rule = if has("fitted") { Rule::Fitted } else { Rule::SelfScaling };
    let cases = if has("unseen") { unseen() } else { standard() };

    println!("| plant | best fixed hold | its time | time with `Auto` | ratio | test | lost |");
    println!("|---|---|---|---|---|---|---|");
    let (mut ratios, mut all_lost) = (Vec::new(), 0);
    for case in &cases {
        let (hold, best) = case.best_hold(seeds);
        let runs: Vec<_> = (0..seeds).map(|seed| case.run(rule, Hold::Auto, seed)).collect();
        let time = median(runs.iter().map(|run| run.time));
        let findings = runs.iter().filter_map(|run| run.controller.hold_findings());
        let test = median(findings.map(|found| found.test_steps as f64));
        let test = test * case.settings.dt.unwrap_or(1.0);
        let lost = runs.iter().filter(|run| run.time.is_infinite()).count();
        let (name, ratio) = (&case.name, time / best);
        println!("| {name} | {hold} | {best} | {time} | {ratio:.2} | {test} | {lost} |");
        ratios.extend(best.is_finite().then_some(ratio));
        all_lost += lost;
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    let worst = ratios.iter().copied().fold(0.0, f64::max);
    let runs = seeds * cases.len() as u64;
    println!("\nGeometric mean {mean:.2}, worst {worst:.2}; {all_lost} runs of {runs} lost.");
}
