//! The figures of docs/fitted.md.
//!
//! ```text
//! short table [TRIALS]          the short jobs beside the peers, and docs/images/short-jobs.svg
//! short peer NAME JOB [TRIALS]  one peer on the jobs whose names contain JOB, for a later table
//! short safe [TRIALS]           the jobs with `safe` limits
//! short rows [SEEDS]            the rows of docs/self-scaling.md, beside that rule alone
//! short times                   the mean time of a step
//! ```
//!
//! The peers are slow, so their trials are kept in `target/short-peers`. `table` runs those that
//! are missing, except Xopt's, which take minutes each and need `pip install xopt "torch<2.12"`.

mod peers;

use es_benches::quality::{rows, run_rule};
use es_benches::short::{Entry, JOBS, LIMITED, Safety, UNSEEN, bowl, median, safety};
use es_core::Rule;
use es_report::{Axis, Color, Figure, Panel, Style};
use peers::{Peers, Result, stored};
use std::ops::Range;
use std::path::Path;

const METHODS: [&str; 5] = ["Fitted", "Py-BOBYQA", "CMA-ES", "Bayesian", "Xopt"];
/// The constants were chosen on earlier trials.
const FIRST: u64 = 100;
/// Less than this is a tie.
const FLOOR: f64 = 1e-9;

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

fn main() -> Result<()> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let trials = |rest: &[&str], default: u64| -> Result<Range<u64>> {
        Ok(FIRST..FIRST + rest.first().map_or(Ok(default), |word| word.parse())?.max(1))
    };
    match &words[..] {
        ["table", rest @ ..] => table(trials(rest, 7)?)?,
        ["peer", name, job, rest @ ..] => {
            let mut peers = Peers::start()?;
            for trial in trials(rest, 7)? {
                for entry in JOBS.iter().chain(&UNSEEN).filter(|entry| entry.name.contains(job)) {
                    peers.gaps(name, entry, trial)?;
                }
            }
        }
        ["safe", rest @ ..] => safe(trials(rest, 20)?),
        ["rows", rest @ ..] => beside_self_scaling(trials(rest, 3)?),
        ["times"] => times(),
        _ => return Err("give `table`, `peer`, `safe`, `rows` or `times`".into()),
    }
    Ok(())
}

fn table(trials: Range<u64>) -> Result<()> {
    let (mut peers, mut panels) = (Peers::start()?, Vec::new());
    println!("| job, samples | {} |\n{}|", METHODS.join(" | "), "|---".repeat(METHODS.len() + 1));
    for entry in JOBS.iter().chain(&UNSEEN) {
        let mut curves = Vec::new();
        for method in METHODS {
            let gaps = |trial| match method {
                "Fitted" => Some(Ok(entry.trial(trial).run(entry.samples))),
                "Xopt" => stored(method, entry, trial).map(Ok),
                _ => Some(peers.gaps(method, entry, trial)),
            };
            let runs = trials.clone().filter_map(gaps).collect::<Result<Vec<_>>>()?;
            let middle = |k: usize| median(runs.iter().map(|gaps| gaps[k])).max(FLOOR);
            curves.push((0..entry.samples).filter(|_| !runs.is_empty()).map(middle).collect());
        }
        let cell =
            |curve: &Vec<f64>| curve.last().map_or(String::new(), |gap| format!("{gap:.1e}"));
        println!(
            "| {} | {} |",
            entry.name,
            curves.iter().map(cell).collect::<Vec<_>>().join(" | ")
        );
        if ["bowl, 60", "beam, 50"].contains(&entry.name) {
            panels.push(panel(entry, &curves));
        }
    }
    let caption = "The median share of the first gap that is left, by the number of measurements.";
    std::fs::create_dir_all(root().join("docs/images"))?;
    let image = Figure::new(caption, panels).to_svg(2);
    Ok(std::fs::write(root().join("docs/images/short-jobs.svg"), image)?)
}

fn panel(entry: &Entry, curves: &[Vec<f64>]) -> Panel {
    let gap = Axis::new("share of the gap left").log().range(FLOOR, 2.0);
    let name = entry.name.split(',').next().unwrap_or_default();
    let mut panel = Panel::new(Axis::new("measurements"), gap).titled(format!("The {name}"));
    for (k, curve) in curves.iter().enumerate().filter(|(_, curve)| !curve.is_empty()) {
        let style = Style::new(Color::nth(k)).width(if k == 0 { 2.6 } else { 1.4 });
        panel.line(METHODS[k], (1..).map(f64::from).zip(curve.iter().copied()), style);
    }
    panel
}

fn safe(trials: Range<u64>) {
    println!("| job | noise | runs | stayed inside | arrived | furthest outside | worst gap |");
    for (job, noise) in LIMITED.into_iter().flat_map(|job| [(job, 0.0), (job, 0.01)]) {
        let count = (trials.end - trials.start) * if job.0 == "drawn" { 10 } else { 1 };
        let runs: Vec<_> = (0..count).map(|k| safety(job, noise, 10 * trials.start + k)).collect();
        let [inside, arrived] = [Safety::stayed_inside, Safety::arrived]
            .map(|passed| runs.iter().filter(|run| passed(run)).count());
        let most = |part: fn(&Safety) -> f64| runs.iter().map(part).fold(0.0, f64::max);
        let (worst, gap) = (most(|run| run.worst), most(|run| run.gap.abs()));
        println!(
            "| {} | {noise} | {count} | {inside} | {arrived} | {worst:.3} | {gap:.1e} |",
            job.0
        );
    }
}

fn beside_self_scaling(seeds: Range<u64>) {
    println!("| row | Fitted | SelfScaling | ratio |");
    for mut row in rows().into_iter().filter(|row| row.problems[0].0.start.len() <= 20) {
        let [fitted, alone] = [Rule::Fitted, Rule::SelfScaling].map(|rule| {
            let logs = row.problems.iter_mut().map(|(problem, samples)| {
                let run = |seed| run_rule(rule, problem, *samples, row.noise, row.score, seed);
                median(seeds.clone().map(run)).max(FLOOR).ln()
            });
            (logs.sum::<f64>() / row.problems.len() as f64).exp()
        });
        println!("| {} | {fitted:.1e} | {alone:.1e} | {:.2} |", row.name, fitted / alone);
    }
}

/// With noise, where the model is largest and never hands over early.
fn times() {
    for (inputs, samples) in [(2, 100), (10, 300), (20, 500)] {
        let mut job = bowl(inputs, FIRST).seeded(FIRST, 0.01);
        let start = std::time::Instant::now();
        job.run(samples);
        let step = 1e3 * start.elapsed().as_secs_f64() / samples as f64;
        println!("{inputs} inputs, {samples} samples: {step:.2} ms a step");
    }
}
