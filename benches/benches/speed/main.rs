//! Every speed target as a ratio to its peer: `cargo bench --bench speed` prints the table.

mod programs;

use criterion::{Criterion, SamplingMode};
use es_core::{Controller, Settings};
use oxictl::extremum::GradientEsc2D;
use programs::{baseline, es, finish, megabytes, numba, scenario, seconds};
use std::hint::black_box;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

/// Each example's name, its steps, and its objective as a formula.
const EXAMPLES: [(&str, u64, &str); 2] = [
    (
        "penalty",
        8475,
        "0.35*(x1+0.8)^2 + 0.55*(x2-0.7)^2 + 2.4*abs(x1+0.6*x2-0.15) + 3*max(x1^2+0.6*x2^2-1, 0) + 2*max(-x1+0.4*x2-0.3, 0)",
    ),
    ("rastrigin", 33_898, "20 + x1^2 + x2^2 - 10*cos(2*pi*x1) - 10*cos(2*pi*x2)"),
];
const STARTS: u64 = 1024;
/// The steps of a single run, long enough to time.
const LONG: u64 = 500_000;

struct Table {
    criterion: Criterion,
    lines: Vec<String>,
}

/// Something timed: its name, the steps in one call, and the call, which returns its seconds.
type Side<'a> = (&'a str, u64, &'a mut dyn FnMut() -> f64);

impl Table {
    /// Times `ours` under criterion, with `peer` run in turn with it, so that both meet the
    /// same machine. The row has the medians, and the median of the ratios.
    fn pair(&mut self, ours: Side, peer: Side, target: &str) {
        let mut pairs = Vec::new();
        let mut group = self.criterion.benchmark_group("speed");
        group.sampling_mode(SamplingMode::Flat).bench_function(
            format!("{} against {}", ours.0, peer.0),
            |bencher| {
                bencher.iter_custom(|calls| {
                    let both = |_| {
                        let (our, their) = (ours.2(), peer.2());
                        pairs.push([1e9 * our / ours.1 as f64, 1e9 * their / peer.1 as f64]);
                        our
                    };
                    Duration::from_secs_f64((0..calls).map(both).sum())
                });
            },
        );
        group.finish();
        let median = |of: fn(&[f64; 2]) -> f64| {
            let mut values: Vec<_> = pairs.iter().map(of).collect();
            values.sort_by(f64::total_cmp);
            values.get(values.len() / 2).copied()
        };
        if let (Some(our), Some(their), Some(ratio)) =
            (median(|p| p[0]), median(|p| p[1]), median(|p| p[1] / p[0]))
        {
            self.lines.push(format!(
                "| {} | {our:.2} | {} | {their:.2} | {ratio:.2} | {target} |",
                ours.0, peer.0
            ));
        }
    }
}

fn study(folder: &Path, name: &str, changes: &str, starts: u64, threads: &str) -> Command {
    let path = tempfile::NamedTempFile::new_in(folder)
        .and_then(|file| Ok(file.keep()?.1))
        .expect("a temporary file");
    let text = format!(
        "(scenarios: [(file: {:?}, set: {{{changes}}})], random_starts: (count: {starts}, low: -1, high: 1))",
        scenario(name)
    );
    std::fs::write(&path, text).expect("a temporary file");
    es(&["compare", &path.to_string_lossy(), "--threads", threads])
}

fn runs_and_studies(table: &mut Table, folder: &Path) {
    for ((name, steps, formula), target) in EXAMPLES.into_iter().zip(["2", "3"]) {
        let mut plain = baseline(folder, name, LONG);
        let mut run = es(&["run", &scenario(name), "--set", &format!("steps={LONG}")]);
        let ends = [&mut plain, &mut run].map(|program| finish(program).0["estimate"][0].as_f64());
        assert!(
            ends[0].zip(ends[1]).is_some_and(|(c, ours)| (c - ours).abs() < 1e-6),
            "the baseline does other work: {ends:?}"
        );
        table.pair(
            (&format!("`es run`, {name}"), LONG, &mut || seconds(&mut run)),
            ("plain C", LONG, &mut || seconds(&mut plain)),
            target,
        );

        let (label, all) = (format!("study, {name}"), steps * STARTS);
        let mut one = study(folder, name, "", STARTS, "1");
        table.pair(
            (&label, all, &mut || seconds(&mut one)),
            ("plain C", LONG, &mut || seconds(&mut plain)),
            "20",
        );
        if let Some(mut peer) = numba(name, steps / 4) {
            let aim = if name == "penalty" { "1 (aim)" } else { "10 (aim)" };
            table.pair(
                (&label, all, &mut || seconds(&mut one)),
                ("Numba", steps / 4 * STARTS, &mut || seconds(&mut peer)),
                aim,
            );
        }
        let mut two = study(folder, name, "", STARTS, "2");
        table.pair(
            (&format!("{label}, two threads"), all, &mut || seconds(&mut two)),
            ("one thread", all, &mut || seconds(&mut one)),
            "1.8",
        );
        let mut typed =
            study(folder, name, &format!("\"plant\": Formula(cost: {formula:?})"), STARTS, "1");
        table.pair(
            (&format!("{label}, as a formula"), all, &mut || seconds(&mut typed)),
            ("built in", all, &mut || seconds(&mut one)),
            "0.33",
        );
    }
}

/// The seconds of `LONG` calls of `step`, on costs that cost nothing to measure.
fn stepping(mut step: impl FnMut(f64)) -> f64 {
    let clock = Instant::now();
    (0..LONG).for_each(|j| step(black_box((j % 7) as f64)));
    clock.elapsed().as_secs_f64()
}

fn controller_step(table: &mut Table) {
    let mut settings = Settings::new(vec![1.0, 1.0]);
    (settings.amplitude, settings.gain) = (Some(0.25.into()), Some(1.0.into()));
    (settings.omega, settings.dt) = (Some(1000.0), Some(1.77e-4));
    (settings.washout, settings.lowpass) = (Some(50.0), Some(100.0));
    let omega = [1000.0, 1000.0 * std::f64::consts::SQRT_2];
    for name in ["sinusoidal", "kepler"] {
        let mut ours = Controller::new(&settings, es_designs::find(name).expect("built in"))
            .expect("valid settings");
        let mut peer =
            GradientEsc2D::new([1.0; 2], [0.25; 2], omega, 50.0, 100.0, 1.0, 1.77e-4, true)
                .expect("valid settings");
        let mut ours = || {
            stepping(|cost| {
                ours.tell(cost);
                black_box(ours.ask());
            })
        };
        let mut peer = || stepping(|cost| _ = black_box(peer.update(cost)));
        table.pair(
            (&format!("controller step, {name}"), LONG, &mut ours),
            ("oxictl", LONG, &mut peer),
            "2",
        );
    }
}

/// Per step and input, so that linear growth gives a ratio of 1.
fn many_inputs(table: &mut Table) {
    const WORK: u64 = 4_000_000;
    for (rule, fields) in [("fixed gain", "gain: 1e-8, omega: 0.5"), ("self-scaling", "")] {
        let sized = |n: u64| {
            let file = tempfile::NamedTempFile::new().expect("a temporary file");
            let text = format!(
                "(plant: Builtin(name: \"l1\"), start: {:?}, amplitude: 0.1, steps: {}, {fields})",
                vec![1; n as usize],
                WORK / n
            );
            std::fs::write(&file, text).expect("a temporary file");
            move || seconds(&mut es(&["run", &file.path().to_string_lossy()]))
        };
        table.pair(
            (&format!("{rule}, 10,000 inputs, per input"), WORK, &mut sized(10_000)),
            ("200 inputs", WORK, &mut sized(200)),
            "about 1",
        );
    }
}

fn main() -> ExitCode {
    if let Some(exit) = programs::act_as_es() {
        return exit;
    }
    let criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(50))
        .measurement_time(Duration::from_millis(600))
        .nresamples(2000);
    let mut table = Table { criterion: criterion.configure_from_args(), lines: Vec::new() };
    let folder = tempfile::tempdir().expect("a temporary folder");
    runs_and_studies(&mut table, folder.path());
    controller_step(&mut table);
    many_inputs(&mut table);
    println!(
        "| ours | ns a step | peer | ns a step | times as fast | target |\n|---|---|---|---|---|---|\n{}\n",
        table.lines.join("\n")
    );
    let long_run = es(&["run", &scenario("penalty"), "--set", "steps=1e8"]);
    let large_study = study(folder.path(), "penalty", "", 100_000, "2");
    for (what, mut command) in
        [("a run of 1e8 steps", long_run), ("a study of 100,000 runs", large_study)]
    {
        if let Some(peak) = megabytes(&mut command) {
            println!("Peak memory of {what}: {peak:.0} MB (target: under 100)");
        }
    }
    ExitCode::SUCCESS
}
