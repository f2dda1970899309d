//! The paper's examples. Expected values are from separate Python programs.

use crate::support::{Folder, assert_close, repository};

const PERIODIC: &str = "frequencies=[1, 1.4166666666666667]";

fn run(folder: &Folder, scenario: &str, design: &str, flags: &[&str]) -> Vec<f64> {
    let (path, choice) =
        (repository(&format!("scenarios/{scenario}.ron")), format!("design={design}"));
    let periodic: &[&str] = if design == "classical-triangle" { &["--set", PERIODIC] } else { &[] };
    folder.es(&[&["run", &path, "--json", "--set", &choice], periodic, flags].concat()).estimate()
}

#[test]
fn every_design_ends_at_its_reference() {
    for (design, penalty, rastrigin) in [
        ("sinusoidal", [-0.0736839, 0.3830147], [3.3619463, 3.3201224]),
        ("triangle-quadratic", [-0.0818972, 0.3902773], [0.4456629, 0.4305094]),
        ("triangle-cosine", [-0.0819009, 0.3915969], [0.1308230, 0.0916376]),
        ("classical-sine", [-0.0706381, 0.3782904], [3.3769884, 3.2960888]),
        ("classical-triangle", [-0.0769250, 0.3925826], [0.4491815, 0.4229480]),
    ] {
        assert_close(&run(&Folder::new(), "penalty", design, &[]), &penalty, 1e-6);
        assert_close(&run(&Folder::new(), "rastrigin", design, &[]), &rastrigin, 1e-6);
    }
}

const OFFSET_PENALTY: &str = "plant=Formula(cost: \"1000 + 0.35*(x1+0.8)^2 + 0.55*(x2-0.7)^2 \
    + 2.4*abs(x1+0.6*x2-0.15) + 3*max(x1^2+0.6*x2^2-1, 0) + 2*max(-x1+0.4*x2-0.3, 0)\")";

#[test]
fn the_filters_remove_an_offset() {
    let flags = ["--set", OFFSET_PENALTY, "--set", "washout=50", "--set", "lowpass=100"];
    assert_close(
        &run(&Folder::new(), "penalty", "sinusoidal", &flags),
        &[-0.0730752, 0.3897849],
        1e-6,
    );
}

#[test]
fn without_them_it_diverges_says_what_to_try_and_keeps_its_trace() {
    let (folder, path) = (Folder::new(), repository("scenarios/penalty.ron"));
    let outcome = folder.es(&["run", &path, "--json", "--set", OFFSET_PENALTY, "--trace", "t.csv"]);
    let summary = outcome.exits(4, &["diverged", "lower `gain`", "washout"]).json();
    assert_eq!(summary["status"], "diverged");
    assert_eq!(summary["steps"], folder.table("t.csv").1.len());
}

const STARTS: [[f64; 2]; 8] = [
    [4.0, 4.0],
    [4.0, -4.0],
    [-4.0, 4.0],
    [-4.0, -4.0],
    [4.5, 0.0],
    [-4.5, 0.0],
    [0.0, 4.5],
    [0.0, -4.5],
];

#[test]
fn the_matched_design_passes_rastrigins_minima_from_all_eight_starts() {
    for start in STARTS {
        let distance = |design| {
            let x =
                run(&Folder::new(), "rastrigin", design, &["--set", &format!("start={start:?}")]);
            x[0].hypot(x[1])
        };
        assert!(distance("triangle-cosine") < 0.25, "{start:?}");
        assert!(distance("classical-triangle") > 0.5, "{start:?}");
    }
}

#[test]
fn the_paths_near_the_averaged_ones_as_omega_grows() {
    let mut plant = es_plants::builtin("rastrigin", &[], 2).unwrap();
    for (omega, expected) in [(500.0, 1.14), (2000.0, 0.213), (8000.0, 0.0528), (32000.0, 0.0134)] {
        let (dt, mut largest) = (0.177 / omega, 0.0f64);
        for start in STARTS {
            let mut settings = es_core::Settings::new(start.to_vec());
            (settings.amplitude, settings.gain) = (Some(0.75.into()), Some(1.0.into()));
            (settings.omega, settings.dt, settings.washout) = (Some(omega), Some(dt), Some(0.0));
            let design = es_designs::find("triangle-cosine").unwrap();
            let mut controller = es_core::Controller::new(&settings, design).unwrap();
            for t in (0..).map(|step| f64::from(step) * dt).take_while(|t| *t < 1.0) {
                let (x, decay) = (controller.estimate(), (-2.0 * t).exp());
                largest = largest.max((x[0] - decay * start[0]).hypot(x[1] - decay * start[1]));
                controller.tell(plant.step(t, dt, controller.ask()).unwrap()[0]);
            }
        }
        assert_close(&[largest / expected], &[1.0], 0.005);
    }
}

#[test]
fn in_one_dimension_the_matched_and_classical_sine_are_one_design() {
    let trace = |design| {
        let folder = Folder::new();
        let scenario = "(plant: Builtin(name: \"kinked\"), start: [1], amplitude: 0.3, gain: 1, omega: 200, dt: 1e-3, steps: 3000)";
        folder.run(scenario, &["--set", design, "--trace", "t.csv"]).exits(0, &[]);
        folder.read("t.csv")
    };
    assert!(trace("design=sinusoidal") == trace("design=classical-sine"));
}

#[test]
fn constraints_on_separate_outputs_equal_the_built_in_penalty() {
    let plant = "plant=Formula(cost: \"0.35*(x1+0.8)^2 + 0.55*(x2-0.7)^2\", outputs: \
        {\"h\": \"x1+0.6*x2-0.15\", \"g1\": \"x1^2+0.6*x2^2-1\", \"g2\": \"-x1+0.4*x2-0.3\"})";
    let constraints = "constraints=[(output: \"h\", min: 0, max: 0, weight: 2.4), \
        (output: \"g1\", max: 0, weight: 3), (output: \"g2\", max: 0, weight: 2)]";
    let apart =
        run(&Folder::new(), "penalty", "sinusoidal", &["--set", plant, "--set", constraints]);
    assert_close(&apart, &run(&Folder::new(), "penalty", "sinusoidal", &[]), 1e-12);
}

#[test]
fn the_formula_example_finds_the_best_can() {
    // Lagrange: r = (V/2π)^(1/3) and h = 2r.
    let radius = (1000.0 / std::f64::consts::TAU).cbrt();
    assert_close(&run(&Folder::new(), "formula", "kepler", &[]), &[radius, 2.0 * radius], 2e-3);
}
