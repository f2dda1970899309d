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
        (journal.replace("\"es_journal\":1", "\"es_journal\":2"), "newer release"),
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
