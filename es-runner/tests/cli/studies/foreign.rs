//! Plants and designs that are someone else's code.

use super::{column, compare, standing};
use crate::support::{Folder, assert_close, repository};
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};

const LAW: &str = "start: [0], amplitude: 0.5, gain: 0.005, omega: 0.3, steps: 1500";

fn compile(folder: &Folder, name: &str, source: &str) {
    let mut cc = std::process::Command::new("cc");
    cc.args(["-shared", "-fPIC", "-I", &repository("es-plugin/include"), source, "-lm", "-o"]);
    assert!(
        cc.arg(folder.path(&format!("{DLL_PREFIX}{name}{DLL_SUFFIX}"))).status().unwrap().success()
    );
}

fn faulty(config: &str) -> Folder {
    let folder = Folder::new();
    compile(&folder, "faulty", &repository("es-runner/tests/cli/studies/faulty.c"));
    folder.write(
        "s.ron",
        format!("(plant: Library(path: \"faulty\", config: {config:?}, timeout: 1), {LAW})"),
    );
    folder.write("study.ron", r#"(scenarios: ["s.ron"], starts: [[0], [9], [2], [3]])"#);
    folder
}

#[test]
fn a_crash_an_exit_or_a_hang_costs_one_row() {
    for (fault, said) in
        [("crash", "crashed"), ("exit", "ended its process"), ("hang", "`timeout`")]
    {
        let folder = faulty(fault);
        let args = ["compare", "study.ron", "--json", "--runs", "runs.csv", "--threads", "2"];
        assert_eq!(standing(&folder.es(&args).exits(0, &[said]).json(), 0)["failures"], 1);
        let statuses: Vec<_> =
            folder.read("runs.csv").lines().skip(1).map(|row| row.contains(",finished,")).collect();
        assert_eq!(statuses, [true, false, true, true], "{fault}");
    }
}

#[test]
fn each_instance_has_a_process_and_a_large_stack() {
    let folder = faulty("");
    compare(&folder, &["--runs", "runs.csv", "--threads", "2"]);
    // A second instance in a process would move the optimum to 2.
    assert_close(&column(&folder, "estimate_1"), &[1.0; 4], 0.1);
    // The dither alone would cost a²/2 = 0.125.
    assert_close(&column(&folder, "cost"), &[0.0; 4], 0.01);
}

#[test]
fn a_process_scores_as_the_same_formula_does_however_wide_the_dither() {
    let folder = Folder::new();
    let rest = "start: [0], bounds: [(-9, 9)], gain: 0.01, omega: 0.9, steps: 200";
    folder.write("echo.sh", "while read line; do x=${line#*[}; echo ${x%%]*}; done");
    folder.write(
        "process.ron",
        format!(
            r#"(plant: Process(command: ["sh", "echo.sh"]), objective: "(cost - 1)^2", {rest})"#
        ),
    );
    folder.write("formula.ron", format!(r#"(plant: Formula(cost: "(x1 - 1)^2"), {rest})"#));
    folder.write(
        "study.ron",
        r#"(scenarios: ["process.ron", "formula.ron"], grid: {"amplitude": [0.5, 4]})"#,
    );
    compare(&folder, &["--runs", "runs.csv"]);
    for name in ["cost", "late_gap"] {
        let values = column(&folder, name);
        assert_close(&values[..2], &values[2..], 1e-9);
    }
    let costs: Vec<_> = column(&folder, "estimate_1").iter().map(|x| (x - 1.0).powi(2)).collect();
    assert_close(&column(&folder, "cost"), &costs, 1e-9);
}

#[test]
fn a_guarded_plant_that_may_be_real_gets_only_the_controllers_inputs() {
    let folder = Folder::new();
    folder.write("echo.sh", "while read line; do x=${line#*[}; echo ${x%%]*} | tee -a seen; done");
    let plant = r#"Process(command: ["sh", "echo.sh"])"#;
    folder.write("s.ron", format!("(plant: {plant}, start: [0], amplitude: 0.1, max_move: 0.25, rule: SelfScaling, hold: 1, steps: 60)"));
    folder.write("study.ron", r#"(scenarios: ["s.ron"])"#);
    folder.es(&["compare", "study.ron"]).exits(0, &["include the dither"]);
    let seen: Vec<f64> = folder.read("seen").lines().map(|x| x.parse().unwrap()).collect();
    assert!(seen[seen.len() - 1] < -1.0, "{seen:?}");
    assert!(seen.windows(2).all(|pair| (pair[1] - pair[0]).abs() <= 0.25 + 1e-12), "{seen:?}");
}

#[test]
fn a_design_from_a_library_ties_with_its_built_in_copy_and_may_crash() {
    let folder = Folder::new();
    let source = repository("examples/c-design/parabola.c");
    compile(&folder, "parabola", &source);
    let crashing = std::fs::read_to_string(source).unwrap().replace("\"parabola\"", "\"crashing\"");
    folder.write(
        "crashing.c",
        format!("#include <signal.h>\n{}", crashing.replace("(void)n;", "raise(SIGKILL);")),
    );
    compile(&folder, "crashing", &folder.path("crashing.c").display().to_string());
    // The designs are beside the study, and the scenario is elsewhere.
    let study = format!(
        r#"(scenarios: [{:?}], designs: ["triangle-quadratic", "./parabola", "./crashing"], random_starts: (count: 6, low: -1, high: 1))"#,
        repository("scenarios/penalty.ron")
    );
    let result = compare(folder.write("study.ron", study), &[]);
    let of = |field: &str| [0, 1, 2].map(|k| standing(&result, k)[field].as_u64().unwrap());
    assert_eq!((of("rank"), of("failures")), ([1, 1, 3], [0, 0, 6]));
}

#[test]
fn the_library_uses_the_worker_that_it_names_or_none() {
    use es_runner::{Catalog, Study};
    let folder = faulty("crash");
    let study = || Study::load(folder.path("study.ron")).unwrap();
    assert_eq!(
        study().worker(env!("CARGO_BIN_EXE_es")).run().unwrap().ranking[0].designs[0].failures,
        1
    );
    let error = study().worker("true").run().unwrap_err().to_string();
    assert!(error.contains("`true worker` did not answer"), "{error}");

    // The stock program lacks this design, so the runs stay here, as they do with no worker.
    folder.write(
        "bowl.c",
        "double es_objective(const double *x, unsigned long n) { return (*x - 1) * (*x - 1); }",
    );
    compile(&folder, "bowl", &folder.path("bowl.c").display().to_string());
    folder.write("s.ron", format!("(plant: Library(path: \"bowl\"), design: \"own\", {LAW})"));
    let own = es_core::analysis::Derived::new("own", |_| 1.0, |u| 1.0 - u * u).unwrap();
    let catalog = Catalog::new().design(own);
    let study = || Study::load_with(folder.path("study.ron"), &catalog).unwrap();
    let (alone, helped) =
        (study().run().unwrap(), study().worker(env!("CARGO_BIN_EXE_es")).run().unwrap());
    assert_eq!(alone.ranking[0].designs[0].median_gap, helped.ranking[0].designs[0].median_gap);
    assert!(
        helped.warnings.iter().any(|text| text.contains("lacks this design")),
        "{:?}",
        helped.warnings
    );
}
