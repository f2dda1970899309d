//! No measurement is lost, and a resumed run is the unbroken one.

use crate::support::Folder;

/// State in the plant, the sensor and the controller.
const LAGGED: &str = "(
    plant: Ode(states: [(name: \"s\", start: 0, rate: \"x1 - s\")], cost: \"abs(s - 1) + x2^2\", outputs: {\"g\": \"s\"}),
    start: [0, 1], amplitude: 0.5, steps: 30, dt: 2, sensor: (noise: 0.01, delay: 2, lag: 0.5),
    constraints: [(output: \"g\", max: 0.8, weight: 3)],
)";
const RESUME: [&str; 3] = ["--journal", "j", "--resume"];

#[test]
fn a_journal_cut_anywhere_resumes_to_the_same_run() {
    for rule in
        [&[][..], &["--set", "gain=0.01", "--set", "omega=0.3", "--set", "final_amplitude=0.1"]]
    {
        let folder = Folder::new();
        let flags = [rule, &RESUME, &["--trace", "t.csv"]].concat();
        let unbroken = folder.run(LAGGED, &flags).exits(0, &[]).json();
        let (journal, trace) = (folder.read("j"), folder.read("t.csv"));
        let ends = journal.match_indices('\n').step_by(7).flat_map(|(at, _)| [at - 1, at, at + 1]);
        for cut in (0..journal.len()).step_by(211).chain(ends).chain([5]) {
            folder.write("j", &journal[..cut]);
            assert_eq!(folder.run(LAGGED, &flags).exits(0, &[]).json(), unbroken, "{cut}");
            assert!(folder.read("j") == journal && folder.read("t.csv") == trace, "{cut}");
        }
    }
}

#[test]
fn raising_steps_extends_a_finished_run() {
    let folder = Folder::new();
    folder.run(LAGGED, &["--journal", "j", "--set", "steps=13"]).exits(0, &[]);
    assert_eq!(
        folder.run(LAGGED, &RESUME).exits(0, &["after 13"]).json(),
        folder.run(LAGGED, &[]).json()
    );
    folder
        .run(LAGGED, &[&RESUME[..], &["--set", "steps=20"]].concat())
        .exits(2, &["`steps` is only 20"]);
}

#[test]
fn a_journal_is_never_overwritten_shared_or_resumed_differently() {
    let folder = Folder::new();
    folder.run(LAGGED, &["--journal", "j"]).exits(0, &[]);
    let journal = folder.read("j");
    folder.run(LAGGED, &["--journal", "j"]).exits(2, &["already exists", "--resume"]);
    for (change, named) in [
        ("seed=1", "`seed` was 0 and is now 1"),
        ("design=sinusoidal", "`design`"),
        ("sensor.noise=1", "`sensor`"),
        ("plant.cost=s", "`plant`"),
    ] {
        folder.run(LAGGED, &[&RESUME[..], &["--set", change]].concat()).exits(2, &[named]);
    }
    let held = std::fs::File::open(folder.path("j")).unwrap();
    held.lock().unwrap();
    folder.run(LAGGED, &RESUME).exits(2, &["another run"]);
    held.unlock().unwrap();
    assert_eq!(folder.read("j"), journal);

    for (text, cause) in [
        ("my notes".into(), "not a journal"),
        (journal.replace("\"es_journal\":2", "\"es_journal\":3"), "newer release"),
        (journal.replace("\"step\":3,\"input\":[", "\"step\":3,\"input\":[ "), "line 5 is damaged"),
        (
            journal.replace("\"step\":29,\"input\":[", "\"step\":29,\"input\":[ "),
            "line 31 is damaged",
        ),
    ] {
        folder.write("j", &text).run(LAGGED, &RESUME).exits(2, &[cause]);
        assert_eq!(folder.read("j"), text);
    }
    folder
        .write("j", format!("\u{feff}{}", journal.replace('\n', "\r\n")))
        .run(LAGGED, &RESUME)
        .exits(0, &["after 30"]);
    for end in ["\n\n", "\r\n \r\n\r\n", "{\"step\":30,\"in\n\n"] {
        let longer = [&RESUME[..], &["--set", "steps=32"]].concat();
        folder.write("j", journal.clone() + end).run(LAGGED, &longer).exits(0, &["after 30"]);
        folder.run(LAGGED, &longer).exits(0, &["after 32"]);
    }
}

#[cfg(unix)]
#[test]
fn a_kill_repeats_only_the_measurement_in_flight() {
    let folder = Folder::new();
    let script = "echo $1 >> calls; [ $(wc -l < calls) -eq 8 ] && kill -9 $PPID; awk -v x=$1 'BEGIN { print (x - 1)^2 }'";
    let tune = |flags: &[&str]| {
        let head = ["tune", "--input", "x=0:-3:3", "--steps", "12", "--json"];
        folder.es(&[&head, flags, &["--", "sh", "-c", script, "sh", "{x}"]].concat())
    };
    assert_eq!(tune(&RESUME).code, None);
    let resumed = tune(&RESUME).exits(0, &["after 7"]).json();
    let calls: Vec<_> = folder.read("calls").lines().map(String::from).collect();
    assert_eq!((calls.len(), &calls[7]), (13, &calls[8]));
    assert_eq!(resumed, tune(&[]).json());
}

#[cfg(unix)]
#[test]
fn a_run_that_failed_on_missing_measurements_goes_on_once_mended() {
    let folder = Folder::new();
    let scenario = "(plant: Command(command: [\"sh\", \"-c\", \"[ -e mended ] || mkdir once && echo {x1}\"]), start: [0], amplitude: 1, steps: 10, max_skips: 2)";
    assert_eq!(
        folder.run(scenario, &RESUME).exits(3, &["3 measurements in a row"]).json()["steps"],
        4
    );
    let summary = folder.write("mended", "").run(scenario, &RESUME).exits(0, &[]).json();
    assert_eq!((&summary["steps"], &summary["skipped"]), (&10.into(), &3.into()));
}

#[test]
fn a_resume_starts_from_the_last_checkpoint_under_every_rule() {
    const BOWL: &str = "(plant: Formula(cost: \"(x1 - 1)^2 + abs(x2)\", outputs: {\"g\": \"x1\"}),
        start: [0, 1], amplitude: 0.3, steps: 130, sensor: (noise: 0.01), max_move: 0.4,
        constraints: [(output: \"g\", max: 0.8)])";
    for rule in [
        &["--set", "rule=SelfScaling"][..],
        &["--set", "rule=Fitted"],
        &["--set", "rule=Bounded", "--set", "gain=1"],
        &["--set", "hold=3", "--set", "average=2"],
    ] {
        let (folder, flags) = (Folder::new(), [rule, &RESUME].concat());
        let unbroken = folder.run(BOWL, &flags).exits(0, &[]).json();
        let journal = folder.read("j");
        let lines: Vec<_> = journal.split_inclusive('\n').collect();
        assert!(lines[101].contains("\"controller\":") && !lines[102].contains("\"controller\":"));
        for kept in [100, 101, 102, 119] {
            folder.write("j", lines[..kept].concat());
            assert_eq!(folder.run(BOWL, &flags).exits(0, &[]).json(), unbroken, "{rule:?} {kept}");
            assert!(folder.read("j") == journal, "{rule:?} {kept}");
        }
    }
}

/// Replaces a journal's line by `edit` of it, under a new checksum.
fn rewrite(journal: &str, line: usize, edit: impl Fn(&mut serde_json::Value)) -> String {
    let mut lines: Vec<_> = journal.lines().map(String::from).collect();
    let mut entry: serde_json::Value = serde_json::from_str(&lines[line]).unwrap();
    entry.as_object_mut().unwrap().remove("crc");
    edit(&mut entry);
    let mut body = entry.to_string();
    body.pop();
    lines[line] = format!("{body},\"crc\":\"{:08x}\"}}", crc32fast::hash(body.as_bytes()));
    lines.join("\n") + "\n"
}

#[test]
fn only_the_steps_since_the_checkpoint_are_taken_again() {
    const BOWL: &str =
        "(plant: Formula(cost: \"abs(x1 - 1)\"), start: [0], amplitude: 0.3, steps: 110)";
    let folder = Folder::new();
    folder.run(BOWL, &RESUME).exits(0, &[]);
    let (journal, longer) = (folder.read("j"), [&RESUME[..], &["--set", "steps=150"]].concat());
    let unbroken = folder.run(BOWL, &["--set", "steps=150"]).estimate();
    // An input that today's arithmetic would not have asked for.
    let moved = |line| rewrite(&journal, line, |entry| entry["input"][0] = 0.9.into());
    let before = folder.write("j", moved(50)).run(BOWL, &longer);
    assert!(before.estimate() == unbroken && !before.stderr.contains("arithmetic"));
    let after = folder.write("j", moved(105)).run(BOWL, &longer);
    assert_eq!(after.exits(0, &["arithmetic has changed"]).json()["steps"], 150);
    assert!((after.estimate()[0] - 1.0).abs() < 1e-3);
}
