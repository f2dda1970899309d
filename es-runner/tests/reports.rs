//! `--report` and `es paper`, as a user runs them. `.ci/pages.sh` checks how the pages look.

mod support;

use support::{Folder, repository};

/// The text between the first `from` and the next `to`.
fn between<'a>(page: &'a str, from: &str, to: &str) -> &'a str {
    let rest = page.split_once(from).unwrap_or_else(|| panic!("no {from:?}")).1;
    rest.split_once(to).unwrap().0
}

fn headline(page: &str) -> &str {
    between(page, "<h2>", "</h2>")
}

/// The page of a run that exits with `code`.
fn report(folder: &Folder, scenario: &str, flags: &[&str], code: i32) -> String {
    folder.run(scenario, &[flags, &["--report", "r.html"]].concat()).exits(code, &[]);
    folder.read("r.html")
}

fn shipped(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("scenarios/{name}.ron"))).unwrap()
}

#[test]
fn the_scenario_on_the_page_repeats_the_run() {
    let folder = Folder::new();
    let scenario =
        r#"(plant: Formula(cost: "abs(x1 - 1)"), start: [0], amplitude: 0.5, steps: 90)"#;
    let flags = ["--set", "seed=7", "--set", "sensor.noise=0.1", "--report", "r.html"];
    let first = folder.run(scenario, &flags).json();
    let shown = between(&folder.read("r.html"), "<pre><code>", "</code>").replace("&quot;", "\"");
    assert_eq!(folder.run(shown, &[]).json(), first);
}

#[test]
fn a_local_minimum_is_told_from_the_papers_settled_run() {
    let folder = Folder::new();
    let page = report(&folder, &shipped("penalty"), &[], 0);
    assert_eq!(headline(&page), "Settled");
    assert!(page.contains("over Jₐ") && page.contains("averaged path</li>"));

    let flags = ["--set", "design=classical-sine", "--set", "duration=1"];
    let page = report(&folder, &shipped("rastrigin"), &flags, 0);
    assert_eq!(headline(&page), "Short of the known optimum");
    assert!(page.contains("no common kernel") && !page.contains("over Jₐ"));
}

#[test]
fn a_constraint_is_judged_by_the_output_that_it_names() {
    let scenario = r#"(plant: Formula(cost: "x1", outputs: {"other": "9", "g": "x1 - 5"}), goal: Maximize,
        start: [0], bounds: [(0, 8)], steps: 400, constraints: [(output: "g", max: 0, weight: 0.5)])"#;
    let page = report(&Folder::new(), scenario, &[], 0);
    assert_eq!(headline(&page), "A constraint is violated");
    let mean: f64 = between(&page, "<code>g</code> ended at ", ",").parse().unwrap();
    // At the bound g is 3, and the dither reaches at most 1.6 inside.
    assert!((1.4..=3.0).contains(&mean), "{mean}");
}

#[test]
fn every_output_beside_the_cost_is_plotted_once() {
    let plant = r#"plant: Formula(cost: "x1^2", outputs: {"heat": "2*x1", "loss": "x1 - 5"}), start: [1],
        amplitude: 0.3, steps: 40, trips: [(output: "loss", max: -3)]"#;
    let plots = |more: &str| {
        let page = report(&Folder::new(), &format!("({plant}, {more})"), &[], 0);
        let outputs = between(&page, "<h2>Outputs</h2>", "</figure>").to_owned();
        assert!(outputs.contains("trip</li>"));
        ["cost", "heat", "loss"].map(|name| outputs.contains(&format!("Chart: {name}; step")))
    };
    assert_eq!(plots(""), [false, true, true]);
    assert_eq!(plots(r#"objective: "heat^2", rule: SelfScaling"#), [true; 3]);
}

#[test]
fn one_step_in_a_long_run_still_shows() {
    let scenario = r#"(plant: Formula(cost: "x1^2 + 900 * max(0, 1 - abs(t - 77777))"), start: [1],
        amplitude: 0.1, steps: 200000)"#;
    let page = report(&Folder::new(), scenario, &[], 0);
    let cost = between(&page, "aria-label=\"Chart: cost; step\"", "</svg>");
    assert!(cost.contains(">\n800\n</text>"), "the axis must reach the spike");
}

#[test]
fn the_noisiest_page_stays_under_two_megabytes() {
    // Whole numbers of buckets, at their finest just before they merge.
    for (n, steps) in [(12, 2048), (50, 2560), (10_000, 136)] {
        let scenario = format!(
            r#"(plant: Builtin(name: "l1"), start: {:?}, amplitude: 1, gain: 1, omega: 1, steps: {steps},
            bounds: {:?}, sensor: (noise: 1))"#,
            vec![1; n],
            vec![(-9, 9); n],
        );
        let size = report(&Folder::new(), &scenario, &[], 0).len();
        assert!(size < 2_000_000, "{size} bytes with {n} inputs");
    }
}

#[test]
fn a_run_that_ends_badly_still_gets_its_page() {
    let folder = Folder::new();
    let runaway = r#"(plant: Formula(cost: "x1^4"), start: [3], amplitude: 0.1, gain: 1, omega: 0.5, steps: 99)"#;
    let page = report(&folder, runaway, &[], 4);
    assert_eq!(headline(&page), "Diverged");
    assert!(page.contains("<li>Lower <code>gain</code>"));

    let missing = r#"(plant: Formula(cost: "sqrt(x1)"), start: [-9, 0], amplitude: 1, steps: 999)"#;
    assert_eq!(headline(&report(&folder, missing, &[], 3)), "The plant failed");
}

#[test]
fn a_report_that_cannot_be_written_is_refused() {
    let folder = Folder::new();
    folder.run(shipped("formula"), &["--report", "no/such/r.html"]).exits(5, &["no/such/r.html"]);
    folder.run(shipped("formula"), &["--report", "s.ron"]).exits(2, &["would overwrite"]);
    folder.es(&["paper", "--out", "s.ron"]).exits(5, &["s.ron"]);
}

#[cfg(unix)]
#[test]
fn an_outside_plant_is_measured_only_by_the_run_and_its_text_stays_text() {
    let folder = Folder::new();
    let scenario = r#"(title: "<i>", names: ["</svg><i>", "b"], start: [0, 0], amplitude: 1, steps: 24,
        plant: Command(command: ["sh", "-c", "echo >>calls; echo '<i>' {b}"]))"#;
    let page = report(&folder, scenario, &[], 0);
    assert_eq!(folder.read("calls").len(), 24);
    assert!(!page.contains("<i>") && page.contains("&lt;/svg&gt;&lt;i&gt;"));
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_says_so() {
    let scenario = r#"(start: [0], amplitude: 1, steps: 999, plant: Process(command: ["sh", "-c",
        "for i in 1 2 3 4; do read -r _; echo $i; done; read -r _; kill -INT $PPID; read -r _"]))"#;
    let page = report(&Folder::new(), scenario, &[], 130);
    assert_eq!(headline(&page), "Interrupted");
}

#[test]
fn a_study_names_its_winner_and_a_shard_names_none() {
    let folder = Folder::new();
    // The bias of smoothing |x| + x/2 grows with the kernel's width, and the semicircle is the wider.
    let scenario = r#"(plant: Formula(cost: "abs(x1) + x1 / 2"), start: [1], amplitude: 0.5, gain: 0.002,
        omega: 0.3, steps: 6000)"#;
    let study = r#"(scenarios: ["s.ron"], designs: ["sinusoidal", "kepler"], grid: {"amplitude": [1, 0.5]},
        random_starts: (count: 12, low: 0.5, high: 1))"#;
    folder.write("s.ron", scenario).write("study.ron", study);
    folder.es(&["compare", "study.ron", "--report", "r.html"]).exits(0, &[]);
    let page = folder.read("r.html");
    assert!(
        page.contains("<code>kepler</code> clearly ends best"),
        "{}",
        between(&page, "<li>", "</li>")
    );
    for chart in ["last gap", "gap; samples", "runs solved (%); samples", "median gap; amplitude"] {
        assert!(page.contains(&format!("Chart: {chart}\"")), "{chart}");
    }
    folder.es(&["compare", "study.ron", "--shard", "1/2", "--report", "r.html"]).exits(0, &[]);
    assert_eq!(headline(&folder.read("r.html")), "No ranking yet");
}

#[test]
fn the_paper_is_reproduced_from_an_empty_folder() {
    let folder = Folder::new();
    folder.es(&["paper", "--out", "new/folder"]).exits(0, &[]);
    let files =
        std::fs::read_dir(folder.path("new/folder")).unwrap().map(|file| file.unwrap().path());
    assert_eq!(files.filter(|path| path.extension().is_some_and(|kind| kind == "svg")).count(), 7);
    let page = folder.read("new/folder/index.html");
    // From separate Python programs: xₐ, Jₐ there, and the last estimates of three runs.
    for reference in [
        "<td>(−0.0726, 0.3891)</td><td>(−0.072146, 0.389904)</td>",
        "0.5950066",
        "(−0.0736839, 0.3830147)",
        "(0.1308230, 0.0916376)",
        "(0.4491815, 0.4229480)",
    ] {
        assert!(page.contains(reference), "{reference}");
    }
    // Every other number of the paper's is exact, and ours must agree with it.
    for row in page
        .lines()
        .filter(|line| line.starts_with("<tr><th scope=\"row\"") && !line.contains("0.3891"))
    {
        let difference = row.rsplit("<td>").next().unwrap();
        assert!(difference.contains("10⁻"), "{row}");
    }
}
