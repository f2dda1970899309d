//! `es run` on the bioreactor beside a plain C loop: `cargo bench --bench equations`.

#[allow(dead_code, reason = "the speed benchmark uses the rest")]
#[path = "../speed/programs.rs"]
mod programs;

use programs::{es, finish, scenario, seconds};
use std::process::{Command, ExitCode};

const STEPS: u32 = 500_000;
const ROUNDS: usize = 11;

const AS_ODE: &str = r#"plant=Ode(
    states: [
        (name: "x", start: 0.9, rate: "(growth - dilution)*x"),
        (name: "s", start: 0.1, rate: "dilution*(1 - s) - growth*x"),
    ],
    outputs: {"growth": "s/(0.1 + s + s^2/0.5)"},
    cost: "x*dilution",
)"#;

fn median(mut values: [f64; ROUNDS]) -> f64 {
    values.sort_by(f64::total_cmp);
    values[ROUNDS / 2]
}

fn main() -> ExitCode {
    if let Some(exit) = programs::act_as_es() {
        return exit;
    }
    let folder = tempfile::tempdir().expect("a temporary folder");
    let program = folder.path().join("bioreactor");
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/equations/bioreactor.c");
    let built = Command::new("cc").args(["-O2", source, "-lm", "-o"]).arg(&program).status();
    assert!(built.is_ok_and(|status| status.success()), "the baseline needs a C compiler");
    let mut plain = Command::new(program);
    plain.arg(STEPS.to_string());

    println!("| plant | ns a step | plain C | times as long |\n|---|---|---|---|");
    let duration = format!("duration={}", 0.05 * f64::from(STEPS));
    for (name, changes) in [("built in", &[][..]), ("as an `Ode`", &["--set", AS_ODE])] {
        let mut ours =
            es(&["run", &scenario("bioreactor"), "--set", "dt=0.05", "--set", &duration]);
        ours.args(changes);
        let ends = [&mut plain, &mut ours].map(|program| finish(program).0["estimate"][0].as_f64());
        let agree = ends[0].zip(ends[1]).is_some_and(|(c, ours)| (c - ours).abs() < 1e-6);
        assert!(agree, "the baseline does other work: {ends:?}");
        // In turn, so that both meet the same machine.
        let times = [(); ROUNDS].map(|()| [seconds(&mut ours), seconds(&mut plain)]);
        let [our, their] = [0, 1].map(|i| 1e9 * median(times.map(|t| t[i])) / f64::from(STEPS));
        let ratio = median(times.map(|[ours, plain]| ours / plain));
        println!("| {name} | {our:.0} | {their:.0} | {ratio:.1} |");
    }
    ExitCode::SUCCESS
}
