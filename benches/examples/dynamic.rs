//! Prints how soon `hold: Auto` reaches the optimum of plants with delay and lag, beside the best
//! fixed hold for each. With `drawn`, it counts the runs that are lost on random plants.
//!
//! ```text
//! cargo run --release --example dynamic -- [standard|unseen|drawn] [fitted] [SEEDS or PLANTS]
//! ```

use es_benches::dynamic::{Case, YARDSTICKS, drawn, geometric_mean, median, standard, unseen};
use es_core::{Hold, Rule};

/// The plants before this one were looked at while the method was made.
const FIRST_UNSEEN: u64 = 100_000;

fn main() {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let has = |word: &str| words.iter().any(|given| given == word);
    let count = words.iter().find_map(|word| word.parse().ok()).filter(|&count| count > 0);
    let rule = if has("fitted") { Rule::Fitted } else { Rule::SelfScaling };
    if has("drawn") {
        count_lost(rule, count.unwrap_or(2000));
    } else if has("unseen") {
        compare(&unseen(), rule, count.unwrap_or(9));
    } else {
        let times = compare(&standard(), rule, count.unwrap_or(9));
        let ratios = times.iter().zip(YARDSTICKS).map(|(time, best)| time / best);
        summarise("Against the yardsticks", &ratios.collect::<Vec<_>>());
    }
}

fn count_lost(rule: Rule, plants: u64) {
    let mut lost = 0;
    for case in (FIRST_UNSEEN..FIRST_UNSEEN + plants).map(drawn) {
        if case.run(rule, Hold::Auto, 0).time.is_infinite() {
            lost += 1;
            println!("lost: {}", case.name);
        }
    }
    println!("{lost} plants of {plants} lost.");
}

/// Prints a table, and returns each plant's median time.
fn compare(cases: &[Case], rule: Rule, seeds: u64) -> Vec<f64> {
    println!("| plant | best fixed hold | its time | time with `Auto` | ratio | test | lost |");
    println!("|---|---|---|---|---|---|---|");
    let (mut times, mut ratios, mut all_lost) = (Vec::new(), Vec::new(), 0);
    for case in cases {
        let (hold, best) = case.best_hold(seeds);
        let runs: Vec<_> = (0..seeds).map(|seed| case.run(rule, Hold::Auto, seed)).collect();
        let time = median(runs.iter().map(|run| run.time));
        let findings = runs.iter().filter_map(|run| run.controller.hold_findings());
        let test = median(findings.map(|found| found.test_steps as f64));
        let test = test * case.settings.dt.unwrap_or(1.0);
        let lost = runs.iter().filter(|run| run.time.is_infinite()).count();
        let (name, ratio) = (&case.name, time / best);
        println!(
            "| {name} | {hold:.4} | {best:.1} | {time:.1} | {ratio:.2} | {test:.2} | {lost} |"
        );
        ratios.extend(best.is_finite().then_some(ratio));
        times.push(time);
        all_lost += lost;
    }
    println!("\n{all_lost} runs of {} lost.", seeds * cases.len() as u64);
    summarise("Against the best fixed holds", &ratios);
    times
}

fn summarise(title: &str, ratios: &[f64]) {
    let worst = ratios.iter().copied().fold(0.0, f64::max);
    println!(
        "{title}: {:.2} in the geometric mean, and {worst:.2} at worst.",
        geometric_mean(ratios)
    );
}
