//! Speed beside peers: `cargo bench --bench speed` prints the tables of docs/performance.md.

mod programs;
mod table;

use es_core::lanes::set_without_avx512;
use es_core::{Controller, Settings};
use oxictl::extremum::GradientEsc2D;
use programs::{
    baseline, cmaes, es, finish, has_avx512, megabytes, numba, scenario, seconds, without_avx512,
};
use std::hint::black_box;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;
use table::{Side, Tables, side};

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

fn program(name: &str, steps: u64, mut command: Command) -> Side<'static> {
    side(name, steps, move || seconds(&mut command))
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

fn runs_and_studies(tables: &mut Tables, folder: &Path) {
    for (name, steps, formula) in EXAMPLES {
        let mut plain = baseline(folder, name, LONG);
        let run = || es(&["run", &scenario(name), "--set", &format!("steps={LONG}")]);
        let ends =
            [&mut plain, &mut run()].map(|program| finish(program).0["estimate"][0].as_f64());
        assert!(
            ends[0].zip(ends[1]).is_some_and(|(c, ours)| (c - ours).abs() < 1e-6),
            "the baseline does other work: {ends:?}"
        );
        let (all, typed) = (steps * STARTS, format!("\"plant\": Formula(cost: {formula:?})"));
        let studied = |changes: &str, threads| study(folder, name, changes, STARTS, threads);
        let mut sides = vec![
            program("plain C", LONG, plain),
            program("`es run`", LONG, run()),
            program("study", all, studied("", "1")),
            program("study of a `Formula`", all, studied(&typed, "1")),
            program("study on two threads", all, studied("", "2")),
        ];
        let compiled =
            |label, avx2| Some(side(label, steps / 8 * STARTS, numba(name, steps / 8, avx2)?));
        sides.extend(compiled("Numba study", false));
        if has_avx512() {
            sides.push(program("`es run`, AVX2", LONG, without_avx512(run())));
            sides.push(program("study, AVX2", all, without_avx512(studied("", "1"))));
            sides.extend(compiled("Numba study, AVX2", true));
        }
        tables.add(name, sides);
    }
}

/// The seconds of `LONG` calls of `step`, on costs that cost nothing to measure.
fn stepping(mut step: impl FnMut(f64)) -> f64 {
    let clock = Instant::now();
    (0..LONG).for_each(|j| step(black_box((j % 7) as f64)));
    clock.elapsed().as_secs_f64()
}

fn controller_step(tables: &mut Tables) {
    let mut settings = Settings::new(vec![1.0, 1.0]);
    (settings.amplitude, settings.gain) = (Some(0.25.into()), Some(1.0.into()));
    (settings.omega, settings.dt) = (Some(1000.0), Some(1.77e-4));
    (settings.washout, settings.lowpass) = (Some(50.0), Some(100.0));
    let omega = [1000.0, 1000.0 * std::f64::consts::SQRT_2];
    let mut peer = GradientEsc2D::new([1.0; 2], [0.25; 2], omega, 50.0, 100.0, 1.0, 1.77e-4, true)
        .expect("valid settings");
    let ours = |name| {
        let design = es_designs::find(name).expect("built in");
        let mut controller = Controller::new(&settings, design).expect("valid settings");
        side(name, LONG, move || {
            stepping(|cost| {
                controller.tell(cost);
                black_box(controller.ask());
            })
        })
    };
    let peer = side("oxictl", LONG, move || stepping(|cost| _ = black_box(peer.update(cost))));
    tables.add("fixed-gain controller", vec![peer, ours("sinusoidal"), ours("kepler")]);
}

/// Whole runs on Σ|xᵢ − 1|, as CMA-ES makes them, since a step's time depends on the costs.
fn self_scaling_step(tables: &mut Tables) {
    for (n, runs) in [(2, 100), (10, 10), (50, 1)] {
        let samples = 200 * n;
        let run = move |seed| {
            let mut settings = Settings::new(vec![0.0; n as usize]);
            (settings.amplitude, settings.seed) = (Some(0.5.into()), seed);
            let design = es_designs::find(es_designs::DEFAULT).expect("built in");
            let mut controller = Controller::new(&settings, design).expect("valid settings");
            let clock = Instant::now();
            for _ in 0..samples {
                controller.tell(controller.ask().iter().map(|x| (x - 1.0).abs()).sum());
            }
            clock.elapsed().as_secs_f64()
        };
        let ours = |name, avx2| {
            side(name, samples * runs, move || {
                set_without_avx512(avx2);
                let seconds = (0..runs).map(run).sum();
                set_without_avx512(false);
                seconds
            })
        };
        let peer = side("CMA-ES", samples * runs, move || seconds(&mut cmaes([n, samples, runs])));
        let mut sides = vec![peer, ours("self-scaling", false)];
        sides.extend(has_avx512().then(|| ours("self-scaling, AVX2", true)));
        tables.add(&format!("{n} inputs"), sides);
    }
}

/// Per step and input, so that linear growth gives a ratio of 1.
fn many_inputs(tables: &mut Tables) {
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
            let run = move || seconds(&mut es(&["run", &file.path().to_string_lossy()]));
            side(&format!("{n} inputs"), WORK, run)
        };
        tables.add(&format!("{rule}, for each input"), vec![sized(200), sized(10_000)]);
    }
}

fn main() -> ExitCode {
    if let Some(exit) = programs::act_as_es() {
        return exit;
    }
    let (mut tables, folder) = (Tables::new(), tempfile::tempdir().expect("a temporary folder"));
    runs_and_studies(&mut tables, folder.path());
    controller_step(&mut tables);
    self_scaling_step(&mut tables);
    many_inputs(&mut tables);
    println!("{}", tables.text);
    let long_run = es(&["run", &scenario("penalty"), "--set", "steps=1e8"]);
    let large_study = study(folder.path(), "penalty", "", 100_000, "2");
    for (what, mut command) in
        [("a run of 1e8 steps", long_run), ("a study of 100,000 runs", large_study)]
    {
        if let Some(peak) = megabytes(&mut command) {
            println!("Peak memory of {what}: {peak:.0} MB ");
        }
    }
    ExitCode::SUCCESS
}
