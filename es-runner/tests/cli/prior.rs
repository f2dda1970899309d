//! `prior`: earlier measurements are matched by name, however their file was saved.

use crate::support::Folder;

const BOWL: &str = r#"(plant: Formula(cost: "(a - 1)^2 + (b + 0.5)^2", outputs: {"g": "a + b"}),
    names: ["a", "b"], start: [0, 0], amplitude: 0.5, rule: Fitted, steps: 4)"#;

/// The bowl on a grid, as rows of a, b and the cost.
fn scan(row: impl Fn(f64, f64, f64) -> String) -> String {
    let points = (0..25).map(|k| (f64::from(k / 5) * 0.5 - 0.5, f64::from(k % 5) * 0.5 - 1.25));
    points.map(|(a, b)| row(a, b, (a - 1.0).powi(2) + (b + 0.5).powi(2))).collect()
}

fn with_prior(folder: &Folder, file: &str) -> crate::support::Outcome {
    folder.run(BOWL, &["--set", &format!("prior=[\"{file}\"]")])
}

fn gap(x: &[f64]) -> f64 {
    (x[0] - 1.0).hypot(x[1] + 0.5)
}

#[test]
fn a_table_reads_the_same_as_any_spreadsheet_saves_it() {
    let folder = Folder::new();
    let plain = "a,b,cost\n".to_owned() + &scan(|a, b, cost| format!("{a},{b},{cost}\n"));
    let expected = with_prior(folder.write("p.csv", &plain), "p.csv").estimate();
    assert!(gap(&expected) < 0.2 * gap(&folder.run(BOWL, &[]).estimate()), "{expected:?}");
    let reordered = scan(|a, b, cost| format!("{cost},12:00,{b},note,{a}\n"));
    let quoted = scan(|a, b, cost| format!("\"{a}\",\"{b}\",\"{cost:E}\",\r\n"));
    let implied = folder.run(BOWL, &["--set", "rule=None", "--set", "prior=[\"p.csv\"]"]);
    assert_eq!(implied.estimate(), expected, "a prior asks for the fitted rule");
    for file in [
        format!("Cost,t (min),B,remark,A\n{reordered}").into_bytes(),
        format!("\u{feff}Scan of Monday\r\n\r\n\"a\",\"b\",\"cost\",\r\n{quoted},,,\r\n")
            .into_bytes(),
        plain.replace(',', ";").replace('.', ",").replace('-', "−").into_bytes(),
        plain.replace(',', "\t").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        plain.replace("cost\n", "cost\nmm,mm,W\n").into_bytes(),
        format!("{plain}2,2,\nTotal,,9\n").into_bytes(),
    ] {
        let estimate = with_prior(folder.write("p.csv", &file), "p.csv").estimate();
        assert_eq!(estimate, expected, "{}", String::from_utf8_lossy(&file));
    }
}

#[test]
fn a_journal_and_its_trace_teach_the_same_in_any_order_of_inputs() {
    let folder = Folder::new();
    let earlier =
        ["names=[\"b\", \"a\"]", "dt=60", "hold=180", "steps=90"].map(|set| ["--set", set]);
    let outputs = ["--journal", "j.jsonl", "--trace", "t.csv"];
    folder.run(BOWL, &[earlier.as_flattened(), &outputs].concat()).exits(0, &[]);
    let estimate = with_prior(&folder, "j.jsonl").estimate();
    assert!(gap(&estimate) < 0.2 * gap(&folder.run(BOWL, &[]).estimate()), "{estimate:?}");
    assert_eq!(with_prior(&folder, "t.csv").estimate(), estimate);
    folder.run(BOWL, &["--set", "prior=[\"t.csv\"]", "--trace", "t.csv"]).exits(2, &["overwrite"]);
}

#[test]
fn what_cannot_be_matched_is_refused_with_the_cause() {
    let folder = Folder::new();
    for (file, cause) in [
        ("x,b,cost\n1,2,3\n", "no column for the input `a`"),
        ("a,b,loss\n1,2,3\n", "no column for the output `cost`"),
        ("a,b,a,cost\n1,2,3,4\n", "more than one column `a`"),
        ("a,b,cost\n1,2,3\n1,two,3\n", "line 3, column `b`"),
        ("a,b,cost\n1,5,2,5,3,5\n", "line 2 has 6 cells"),
        ("a\tb\tcost\n1\t2\t1,234\n", "decimal comma"),
        ("a,b,c_applied,cost\n1,2,3,4\n2,2,4,4\n", "also moved `c`"),
        ("a,b,cost\n", "no measurement"),
        ("", "empty"),
    ] {
        with_prior(folder.write("p.csv", file), "p.csv").exits(2, &["p.csv", cause]);
    }
    with_prior(&folder, "absent.csv").exits(2, &["absent.csv"]);
}
