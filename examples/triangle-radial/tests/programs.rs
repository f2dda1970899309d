//! The design at work both ways: linked into a program, and loaded by the stock one.

#[path = "../examples/es-radial.rs"]
mod linked;

use serde_json::Value;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::process::{Command, ExitCode};

/// Tells a copy of this test which program to be.
const ROLE: &str = "TRIANGLE_RADIAL_PROGRAM";

fn main() -> ExitCode {
    match std::env::var(ROLE).as_deref() {
        Ok("linked") => linked::main(),
        Ok(_) => es_runner::Program::new().main(),
        Err(_) => {
            both_ways_agree();
            ExitCode::SUCCESS
        }
    }
}

/// The exit status and the JSON document of one command.
fn es(program: &str, folder: &Path, args: &[&str]) -> (Option<i32>, Value) {
    let mut command = Command::new(std::env::current_exe().unwrap());
    let output =
        command.env(ROLE, program).current_dir(folder).args(args).arg("--json").output().unwrap();
    (output.status.code(), serde_json::from_slice(&output.stdout).unwrap_or_default())
}

fn both_ways_agree() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    // Cargo builds the shared library beside this test.
    let library = format!("{DLL_PREFIX}triangle_radial{DLL_SUFFIX}");
    let built = std::env::current_exe().unwrap().with_file_name(&library);
    std::fs::copy(built, folder.join(&library)).unwrap();
    let scenario = r#"(plant: Formula(cost: "abs(x1 - 1) + (x2 + 2)^2"), start: [0, 0],
        amplitude: 0.25, gain: 1, omega: 1000, dt: 2e-4, duration: 5)"#;
    std::fs::write(folder.join("s.ron"), scenario).unwrap();

    let estimates =
        [("linked", "triangle-radial"), ("stock", &library)].map(|(program, design)| {
            let (status, verified) = es(program, folder, &["verify", design, "--inputs", "2"]);
            assert_eq!((status, &verified["matched"]), (Some(0), &true.into()), "{verified}");
            let (status, verified) = es(program, folder, &["verify", design, "--inputs", "100"]);
            assert_eq!(
                (status, &verified["verdict"]),
                (Some(2), &"unresolved".into()),
                "{verified}"
            );

            let (status, run) =
                es(program, folder, &["run", "s.ron", "--set", &format!("design={design}")]);
            assert_eq!(status, Some(0));
            [0, 1].map(|i| run["estimate"][i].as_f64().unwrap())
        });
    for (i, best) in [1.0, -2.0].into_iter().enumerate() {
        assert!((estimates[0][i] - best).abs() < 0.01, "{estimates:?}");
        assert!((estimates[0][i] - estimates[1][i]).abs() < 1e-9, "{estimates:?}");
    }
    let (status, _) = es("stock", folder, &["verify", "triangle-radial"]);
    assert_eq!(status, Some(2), "the stock program must not know the name");
}
