//! Mistakes exit 2 with their cause and their place.

use crate::support::Folder;

const GOOD: &str = "(
    plant: Formula(cost: \"abs(x1 - 1) + x2^2\"),
    design: \"sinusoidal\",
    start: [0, 0],
    amplitude: 0.5,
    steps: 10,
)";

#[test]
fn each_mistake_names_its_field_and_place() {
    let cases: &[(&str, &str, &[&str])] = &[
        ("amplitude", "amplitdue", &["amplitdue", "s.ron:5:5", "`amplitude`?"]),
        ("sinusoidal", "sinusiodal", &["design", "s.ron:3:13", "`sinusoidal`?"]),
        ("Formula", "Formual", &["plant", "s.ron:2:12", "`Formula`?"]),
        (
            "Formula(cost: \"abs(x1 - 1) + x2^2\")",
            "Builtin(name: \"rastrigen\")",
            &["s.ron:2:26", "`rastrigin`?"],
        ),
        ("cost:", "cots:", &["s.ron:2:20", "`cost`?"]),
        ("0.5", "[0.5, 0.5, 0.5]", &["`amplitude`", "has 3", "s.ron:5:16"]),
        ("0.5", "0", &["`amplitude` must be a positive", "s.ron:5:16"]),
        ("0.5", "[0.5, -1]", &["`amplitude` must be a positive", "s.ron:5:22"]),
        ("0.5", "NaN", &["`amplitude` must be a positive", "s.ron:5:16"]),
        ("0.5", "\"wide\"", &["`amplitude` needs a number", "s.ron:5:16"]),
        ("0.5", "0,5", &["decimal comma", "s.ron:5:16"]),
        ("[0, 0]", "[0,5, 1,5]", &["decimal comma", "s.ron:4:13"]),
        ("10,", "10, bounds: [(-1, 1), (1, 2)],", &["`start` is outside", "s.ron:4:16"]),
        ("10,", "10, bounds: [(1, -1), (0, 2)],", &["`bounds`", "s.ron:6:25"]),
        ("10,", "10, lowpass: 3,", &["`lowpass` has no effect", "s.ron:6:25"]),
        ("10,", "10, gain: 1,", &["`omega` is required"]),
        ("10,", "10, steps: 20,", &["given twice", "s.ron:6:16"]),
        ("10,", "10, duration: 20,", &["not both"]),
        ("10,", "10, names: [\"a\", \"a\"],", &["`names`", "s.ron:6:29"]),
        ("10,", "10, sensor: (noise: -1),", &["noise", "s.ron:6:32"]),
        (
            "10,",
            "10, constraints: [(output: \"costs\", max: 0, weight: 1)],",
            &["`cost`?", "s.ron:6:39"],
        ),
        ("10,", "1.5,", &["`steps` needs a whole number", "s.ron:6:12"]),
        ("10,", "0,", &["`steps`", "s.ron:6:12"]),
        ("0.5,", "0.5", &["comma", "s.ron:6:"]),
        ("x2^2", "2x2", &["2*x2", "s.ron:2:41"]),
        ("x2^2", "x0", &["x1", "s.ron:2:41"]),
        ("\"sinusoidal\"", "\"sinusoidal", &["never ends"]),
    ];
    for (good, bad, parts) in cases {
        let outcome = Folder::new().run(GOOD.replace(good, bad), &[]);
        assert_eq!(outcome.exits(2, parts).stdout, "");
    }
}

#[test]
fn overrides_are_checked_like_the_file() {
    let set = |text| Folder::new().run(GOOD, &["--set", text]);
    set("amplitude=-1").exits(2, &["--set amplitude", "positive"]);
    set("amplitude=0,5").exits(2, &["decimal comma"]);
    let check = ["check", "s.ron", "--set", "plant=Library(path: \"absent\")"];
    Folder::new().write("s.ron", GOOD).es(&check).exits(2, &["library not found"]);
    set("gian=1").exits(2, &["`gain`?"]);
    set("steps").exits(2, &["field=value"]);
    set("start=[1, ").exits(2, &["--set start"]);
    assert_eq!(set("duration=7").exits(0, &[]).json()["steps"], 7);
}

#[test]
fn other_kinds_of_file_are_named() {
    for (text, cause) in [
        ("", "empty"),
        ("// nothing\n", "empty"),
        ("{\"plant\": {}, \"start\": [0,5]}", "JSON"),
        ("plant:\n  name: it's\n", "YAML"),
        ("---\nplant: x\n", "YAML"),
        ("(scenarios: [\"a.ron\"])", "es compare"),
        ("PK\x03\x04\0\0", "not text"),
    ] {
        Folder::new().run(text, &[]).exits(2, &[cause]);
    }
    Folder::new().es(&["run", "absent.ron"]).exits(2, &["absent.ron"]);
}

#[test]
fn limits_are_stated() {
    let folder = Folder::new();
    folder
        .run(format!("(start: {}", "[".repeat(1_000_000)), &[])
        .exits(2, &["nested more than 16"]);
    folder.run(" ".repeat(9 << 20), &[]).exits(2, &["8 MiB"]);
    folder.run(format!("(start: [{}])", "0,".repeat(300_000)), &[]).exits(2, &["200,000"]);
    let many = format!("[{}]", "0, ".repeat(100_001));
    let outcome = folder.run(GOOD.replace("[0, 0]", &many), &[]);
    assert!(outcome.exits(2, &["1 to 100000"]).stderr.len() < 1000);
}
