//! `es compare` and `es merge`.

#[cfg(unix)]
mod foreign;
mod ranks;
mod rows;

use crate::support::{Folder, assert_close};
use serde_json::Value;

const FIXED: &str = "(plant: Builtin(name: \"l1\", params: {\"rotation\": 30}), start: [1, 1], amplitude: 0.2, gain: 1, omega: 200, dt: 2e-3, steps: 700)";
const OWN: &str = "(plant: Formula(cost: \"5 - (x1 - 1)^2 - abs(x2) - x3^2\"), goal: Maximize, start: [0, 0, 0], amplitude: 0.5, steps: 120)";
const MIXED: &str = "(
    scenarios: [\"fixed.ron\", \"own.ron\"], designs: [\"kepler\", \"classical-sine\"],
    random_starts: (count: 7, low: -1, high: 1), grid: {\"amplitude\": [0.1, 0.25]}, seeds: 2,
)";

fn folder(study: &str) -> Folder {
    let folder = Folder::new();
    folder.write("fixed.ron", FIXED).write("own.ron", OWN).write("study.ron", study);
    folder
}

fn compare(folder: &Folder, flags: &[&str]) -> Value {
    folder.es(&[&["compare", "study.ron", "--json"], flags].concat()).exits(0, &[]).json()
}

/// The design in this `place`, from 0, on the first scenario.
fn standing(result: &Value, place: usize) -> Value {
    result["ranking"][0]["designs"][place].clone()
}

/// A column of `runs.csv`.
fn column(folder: &Folder, name: &str) -> Vec<f64> {
    let (header, rows) = folder.table("runs.csv");
    let at = header.iter().position(|column| column == name).unwrap();
    rows.iter().map(|row| row[at]).collect()
}

fn shards(folder: &Folder) {
    for i in 1..=3 {
        compare(folder, &["--shard", &format!("{i}/3"), "--runs", &format!("{i}.csv")]);
    }
}

#[test]
fn each_row_is_the_run_that_es_run_makes() {
    let constrained = "\"plant\": Formula(cost: \"abs(x1) + sqrt(x2 + 1.1)\", outputs: {\"g\": \"x2\"}), \
        \"constraints\": [(output: \"g\", min: 0, weight: 2)], \"sensor\": (noise: 0.01, lag: 1e-3)";
    // Batches, with lanes that miss measurements or diverge, and single runs.
    for changes in [
        "",
        constrained,
        &constrained.replace(", weight: 2", ""),
        "\"gain\": 1e3, \"washout\": 0",
        "\"gain\": None, \"omega\": None",
        "\"gain\": None, \"omega\": None, \"hold\": 0.006",
        "\"max_move\": 0.03",
        "\"trips\": [(output: \"cost\", max: 2)]",
    ] {
        let study = format!(
            "(scenarios: [(file: \"fixed.ron\", set: {{{changes}}})], starts: [[1, 1], [0.5, -1], [-1, 0.3], [0, 2]], seeds: 2)"
        );
        let folder = folder(&study);
        compare(&folder, &["--runs", "runs.csv"]);
        let (header, rows) = folder.table("runs.csv");
        assert_eq!(
            header[..9],
            [
                "scenario",
                "design",
                "seed",
                "start_1",
                "start_2",
                "estimate_1",
                "estimate_2",
                "status",
                "gap"
            ]
        );
        assert_eq!(rows.len(), 8);
        for (row, line) in rows.iter().zip(folder.read("runs.csv").lines().skip(1)) {
            let own = changes
                .replace(", \"c", "\nc")
                .replace(", \"s", "\ns")
                .replace(", \"w", "\nw")
                .replace(", \"o", "\no")
                .replace(", \"h", "\nh");
            let own =
                own.lines().map(|change| change.trim_start_matches('"').replacen("\": ", "=", 1));
            let sets: Vec<_> = own
                .chain([format!("seed={}", row[2]), format!("start={:?}", &row[3..5])])
                .collect();
            let flags: Vec<_> = sets.iter().flat_map(|set| ["--set", set]).collect();
            let single = folder.run(FIXED, &flags).json();
            assert_eq!(crate::support::numbers(&single["estimate"]), row[5..7], "{changes}");
            assert!(line.contains(&format!(",{},", single["status"].as_str().unwrap())));
            let (good, kind) =
                (&single["verdict"]["good"], single["verdict"]["kind"].as_str().unwrap());
            assert!(line.ends_with(&format!(",{good},{kind}")), "{changes}: {kind} for {line}");
        }
        // Shards this small are made one run at a time, and must be graded just as a batch is.
        let names: Vec<_> = (1..=4).map(|i| format!("{i}.csv")).collect();
        for (i, name) in (1..).zip(&names) {
            compare(&folder, &["--shard", &format!("{i}/4"), "--runs", name]);
        }
        let mut merge = vec!["merge", "--runs", "singly.csv"];
        merge.extend(names.iter().map(String::as_str));
        folder.es(&merge).exits(0, &[]);
        assert_eq!(folder.read("singly.csv"), folder.read("runs.csv"), "{changes}");
    }
}

#[test]
fn rows_and_ranking_are_the_same_for_any_threads_or_shards() {
    let folder = folder(MIXED);
    let whole = compare(&folder, &["--threads", "1", "--runs", "one.csv"]);
    assert_eq!(whole["runs"], 2 * 2 * 7 * 2 * 2);
    assert_eq!(compare(&folder, &["--threads", "5", "--runs", "five.csv"]), whole);
    shards(&folder);
    let merged = folder.es(&["merge", "3.csv", "1.csv", "2.csv", "--json", "--runs", "merged.csv"]);
    assert_eq!(merged.exits(0, &[]).json()["ranking"], whole["ranking"]);
    assert_eq!(merged.stderr, "");
    assert!(
        folder.read("five.csv") == folder.read("one.csv")
            && folder.read("merged.csv") == folder.read("one.csv")
    );

    // Gaps are to the optimum of l1, and to the best value seen of the formula.
    assert_eq!(
        [&whole["ranking"][0]["gap_to"], &whole["ranking"][1]["gap_to"]],
        ["optimum", "best-seen"]
    );
    let rows = folder.table("one.csv").1;
    let (sin, cos) = 30f64.to_radians().sin_cos();
    let hill = |x: &[f64]| 5.0 - (x[0] - 1.0).powi(2) - x[1].abs() - x[2] * x[2];
    let best = rows[56..].iter().map(|row| hill(&row[7..])).fold(f64::MIN, f64::max);
    for (known, unknown) in rows[..56].iter().zip(&rows[56..]) {
        let (x, y) = (known[7], known[8]);
        assert_close(
            &[known[11], unknown[11]],
            &[(cos * x - sin * y).abs() + (sin * x + cos * y).abs(), best - hill(&unknown[7..])],
            1e-12,
        );
    }
    assert!(
        (0..28).all(|k| rows[k][3..6] == rows[k + 28][3..6]),
        "designs get the same seeds and starts"
    );
}

#[test]
fn settings_are_chosen_on_some_starts_and_scored_on_the_others() {
    // The even starts are near, so a low gain suits them; from the odd ones it never arrives.
    let starts: Vec<_> =
        (0..12).map(|k| if k % 2 == 0 { [0.0] } else { [9.0 + f64::from(k) / 100.0] }).collect();
    let study = format!(
        "(scenarios: [(file: \"fixed.ron\", set: {{\"start\": [0], \"plant.params\": None}})], starts: {starts:?}, \
        designs: [\"sinusoidal\", \"classical-sine\"], grid: {{\"gain\": [1e-6, 10]}})"
    );
    let ranking = &compare(&folder(&study), &[])["ranking"][0];
    let first = &ranking["designs"][0];
    assert_eq!(
        (&ranking["held_out"], &first["setting"]["gain"], &first["runs"]),
        (&true.into(), &"1e-6".into(), &6.into())
    );
    assert_close(
        &[first["median_gap"].as_f64().unwrap(), first["success"].as_f64().unwrap()],
        &[9.06, 0.0],
        1e-4,
    );
    // With one input the two designs are the same.
    assert_eq!(
        (&first["tie"][0], &ranking["designs"][1]["rank"]),
        (&"classical-sine".into(), &1.into())
    );
}

#[test]
fn the_measures_follow_the_averaged_system() {
    // On x² the estimate decays as exp(−2kt), so 1% of the gap is left at t = ln(100)/4k.
    let folder = folder(
        "(scenarios: [\"bowl.ron\"], designs: [\"sinusoidal\"], random_starts: (count: 8, low: 1, high: 2))",
    );
    folder.write("bowl.ron", "(plant: Builtin(name: \"quadratic\"), start: [1], amplitude: 0.5, gain: 1, omega: 1000, washout: 0, dt: 5e-4, duration: 10)");
    let design = &compare(&folder, &[])["ranking"][0]["designs"][0];
    let ratio = |name: &str, expected: f64| design[name].as_f64().unwrap() / expected;
    // At the optimum x′ = −2ka sin³θ, whose integral has an RMS of ka·√(41/36)/ω.
    let ripple = 0.5 * (41.0f64 / 36.0).sqrt() / 1000.0;
    assert_close(
        &[
            ratio("samples_to_tolerance", 100f64.ln() / 4.0 / 5e-4),
            ratio("ripple", ripple),
            ratio("success", 1.0),
        ],
        &[1.0; 3],
        0.02,
    );
}

#[test]
fn a_clear_winner_is_no_tie_and_divergence_is_a_result() {
    let path = crate::support::repository("scenarios/rastrigin.ron");
    let study = format!(
        "(scenarios: [{path:?}, (file: \"fixed.ron\", set: {{\"gain\": 1e4}})], designs: [\"sinusoidal\", \"triangle-cosine\"], random_starts: (count: 8, low: 3, high: 4.5))"
    );
    let ranking = &compare(&folder(&study), &[])["ranking"];
    let designs = &ranking[0]["designs"];
    assert_eq!(
        (&designs[0]["design"], &designs[0]["tie"], &designs[1]["rank"]),
        (&"triangle-cosine".into(), &Value::Array(vec![]), &2.into())
    );
    assert_eq!(ranking[1]["designs"][0]["failures"], 8);
}

#[test]
fn merge_names_a_missing_repeated_or_foreign_shard() {
    let folder = folder(MIXED);
    shards(&folder);
    let merge = |files: &[&str]| folder.es(&[&["merge"], files].concat());
    merge(&["1.csv", "3.csv"]).exits(2, &["shard 2/3 is missing"]);
    folder.write("again.csv", folder.read("2.csv"));
    merge(&["1.csv", "2.csv", "again.csv", "3.csv"])
        .exits(2, &["repeated", "again.csv (shard 2/3)"]);
    let text = folder.read("2.csv");
    folder.write("short.csv", text.split_inclusive('\n').take(20).collect::<String>());
    merge(&["1.csv", "short.csv", "3.csv"]).exits(2, &["shard 2/3 in short.csv is incomplete"]);
    folder.write("torn.csv", &text[..text.len() - 30]);
    merge(&["1.csv", "torn.csv", "3.csv"]).exits(2, &["torn.csv, line", "cut short"]);
    folder.write("own.ron", OWN.replace("120", "122"));
    compare(&folder, &["--shard", "2/3", "--runs", "other.csv"]);
    merge(&["1.csv", "other.csv", "3.csv"]).exits(2, &["other.csv", "foreign"]);
    merge(&["1.csv", "2.csv", "3.csv", "--runs", "2.csv"]).exits(2, &["would overwrite"]);
    merge(&["study.ron"]).exits(2, &["no header"]);
}

#[test]
fn merge_reads_what_a_spreadsheet_saved_or_says_what_changed() {
    let folder = folder(MIXED);
    shards(&folder);
    let expected = compare(&folder, &[]);
    let mut rows: Vec<_> = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_path(folder.path("2.csv"))
        .unwrap()
        .into_records()
        .map(Result::unwrap)
        .collect();
    rows[1..].reverse();
    let mut writer = csv::WriterBuilder::new()
        .delimiter(b';')
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::new());
    let german = |cell: &str| {
        cell.parse::<f64>().map_or(cell.into(), |x| format!("{x:.8E}").replace('.', ","))
    };
    rows.iter().for_each(|row| writer.write_record(row.iter().map(german)).unwrap());
    let saved = format!(
        "\u{feff}sep=;\r\n{};;;\r\n",
        String::from_utf8(writer.into_inner().unwrap()).unwrap()
    );
    let merge = |bytes: Vec<u8>| {
        folder.write("saved.csv", bytes).es(&[
            "merge",
            "1.csv",
            "saved.csv",
            "3.csv",
            "--json",
            "--runs",
            "all.csv",
        ])
    };
    for bytes in
        [saved.encode_utf16().flat_map(u16::to_le_bytes).collect(), saved.clone().into_bytes()]
    {
        assert_eq!(
            merge(bytes).exits(0, &["saved.csv: numbers were rounded"]).json()["ranking"],
            expected["ranking"]
        );
    }
    merge(saved.replace("kepler", "Kepler").into()).exits(2, &["`design`", "changed"]);
    merge(saved.replace(";gap;", ";").into()).exits(2, &["should be `gap`"]);
}

#[test]
fn a_bad_study_is_refused_before_any_run() {
    for (fields, parts) in [
        ("desings: []", &["`designs`?", "study.ron:1:28"][..]),
        ("designs: [\"keplar\"]", &["`kepler`?", "study.ron:1:38"]),
        ("designs: [\"kepler\", \"Kepler\"]", &["two designs"]),
        ("grid: {\"gian\": [1]}", &["`gain`?", "study.ron:1:36"]),
        ("grid: {\"amplitude\": [1, -1]}", &["`amplitude`", "study.ron:1:52"]),
        ("starts: [[1, 1], [1]]", &["`starts`", "study.ron:1:45"]),
        ("random_starts: (count: 4)", &["finite range"]),
        ("random_starts: (count: 1e12, low: 0, high: 1)", &["the limit is 2000000"]),
        ("random_starts: (count: 1e24, low: 0, high: 1)", &["1.0e24 runs", "the limit is 2000000"]),
        ("seeds: 1e6, random_starts: (count: 1e6, low: 0, high: 1)", &["1.0e12 runs", "2000000"]),
        ("contenders: [(name: \"a\"), (name: \"a\")]", &["two designs or contenders"]),
        ("contenders: [(name: \"a\", set: {\"start\": [0, 0]})]", &["`starts`"]),
        (
            "contenders: [(name: \"a\", set: {\"rule\": SelfScaling, \"gain\": 2})]",
            &["`gain`", "contender `a`"],
        ),
    ] {
        folder(&format!("(scenarios: [\"fixed.ron\"], {fields})"))
            .es(&["compare", "study.ron"])
            .exits(2, parts);
    }
    folder("").es(&["compare", "fixed.ron"]).exits(2, &["es run"]);
    for empty in ["", "// nothing yet", "()"] {
        folder(empty).es(&["compare", "study.ron"]).exits(2, &["es new study"]);
    }
    folder(MIXED).es(&["compare", "study.ron", "--shard", "0/2"]).exits(2, &["from 1"]);
}

#[test]
fn a_machine_is_refused_and_never_connected_to() {
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let machine = format!(
        r#"(plant: Modbus(address: "{}", inputs: [(register: 0, format: F32)],
        outputs: {{"cost": (register: 2)}}), start: [1], bounds: [(0, 9)], steps: 9)"#,
        server.local_addr().unwrap()
    );
    folder(r#"(scenarios: ["m.ron"])"#)
        .write("m.ron", machine)
        .es(&["compare", "study.ron"])
        .exits(2, &["cannot run on a machine"]);
    server.set_nonblocking(true).unwrap();
    assert!(server.accept().is_err());
}

#[test]
fn names_never_become_spreadsheet_formulas() {
    let folder = folder("(scenarios: [(file: \"own.ron\", title: \"=cmd|'x'!A1\")])");
    compare(&folder, &["--runs", "runs.csv"]);
    assert!(folder.read("runs.csv").contains("\n'=cmd"));
    assert_eq!(
        folder.es(&["merge", "runs.csv", "--json"]).json()["ranking"][0]["scenario"],
        "=cmd|'x'!A1"
    );
}

#[test]
fn an_unwritable_report_leaves_the_old_rows() {
    let folder = folder(MIXED);
    let args = ["compare", "study.ron", "--runs", "old.csv", "--report", "absent/r.html"];
    folder.write("old.csv", "kept").es(&args).exits(5, &["absent/r.html"]);
    assert_eq!(folder.read("old.csv"), "kept");
}
