//! The programs that are timed, each by the `seconds` that it reports.

use serde_json::Value;
use std::path::Path;
use std::process::{Command, ExitCode};

/// Set when this benchmark runs itself as `es`, which keeps both in one build.
const AS_ES: &str = "ES_BENCH_AS_PROGRAM";
const WITHOUT_AVX512: &str = "ES_BENCH_WITHOUT_AVX512";
const HERE: &str = env!("CARGO_MANIFEST_DIR");

/// Acts as `es` if asked to, and then reports its peak memory where the system tells it.
pub(crate) fn act_as_es() -> Option<ExitCode> {
    std::env::var_os(AS_ES)?;
    es_core::lanes::set_without_avx512(std::env::var_os(WITHOUT_AVX512).is_some());
    let exit = es_runner::Program::new().main();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().filter(|line| line.starts_with("VmHWM")).for_each(|line| eprintln!("{line}"));
    Some(exit)
}

pub(crate) fn es(args: &[&str]) -> Command {
    let mut command = Command::new(std::env::current_exe().expect("the benchmark has a path"));
    command.env(AS_ES, "1").args(args).arg("--json");
    command
}

/// An [`es`] command that keeps to AVX2.
pub(crate) fn without_avx512(mut command: Command) -> Command {
    command.env(WITHOUT_AVX512, "1");
    command
}

pub(crate) fn has_avx512() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx512f");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

pub(crate) fn scenario(name: &str) -> String {
    format!("{HERE}/../scenarios/{name}.ron")
}

/// Builds the plain C loop in `folder`.
pub(crate) fn baseline(folder: &Path, example: &str, steps: u64) -> Command {
    let (source, program) = (format!("{HERE}/benches/speed/baseline.c"), folder.join("baseline"));
    let built = Command::new("cc").args(["-O2", &source, "-lm", "-o"]).arg(&program).status();
    assert!(built.is_ok_and(|status| status.success()), "the baseline needs a C compiler");
    let mut command = Command::new(program);
    command.args([example, &steps.to_string()]);
    command
}

/// Gives the seconds of a Numba study, if `python3` has Numba. Python starts slowly, so each
/// process times several.
pub(crate) fn numba(example: &str, steps: u64, avx2: bool) -> Option<impl FnMut() -> f64 + use<>> {
    let found = "import importlib.util as u; assert u.find_spec('numba')";
    Command::new("python3")
        .args(["-c", found])
        .output()
        .ok()
        .filter(|output| output.status.success())?;
    let mut command = Command::new("python3");
    command.arg(format!("{HERE}/benches/speed/numba_study.py")).args([example, &steps.to_string()]);
    if avx2 {
        command.env("NUMBA_CPU_NAME", "x86-64-v3").env("NUMBA_CPU_FEATURES", "+avx2,+fma");
    }
    let mut times: Vec<f64> = Vec::new();
    Some(move || {
        if times.is_empty() {
            times = serde_json::from_value(finish(&mut command).0).expect("it prints its times");
        }
        times.pop().expect("it prints its times")
    })
}

/// CMA-ES, given the inputs, the samples of a run and the runs. Cargo builds it the first time.
pub(crate) fn cmaes(arguments: [u64; 3]) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.args(["run", "--quiet", "--release", "--locked", "--manifest-path"]);
    command.arg(format!("{HERE}/benches/speed/cmaes/Cargo.toml"));
    command.args(["--target-dir", concat!(env!("CARGO_TARGET_TMPDIR"), "/cmaes"), "--"]);
    command.args(arguments.map(|number| number.to_string()));
    command
}

/// Runs a program to its end, and returns its JSON and its standard error.
pub(crate) fn finish(command: &mut Command) -> (Value, String) {
    let output = command.output().expect("the program starts");
    let errors = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{command:?} failed: {errors}");
    (serde_json::from_slice(&output.stdout).expect("it prints JSON"), errors)
}

pub(crate) fn seconds(command: &mut Command) -> f64 {
    finish(command).0["seconds"].as_f64().expect("it reports its seconds")
}

/// The peak memory of an [`es`] command, in MB.
pub(crate) fn megabytes(command: &mut Command) -> Option<f64> {
    let errors = finish(command).1;
    let kibibytes: f64 = errors.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1.024e-3)
}
