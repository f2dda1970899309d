//! `Process` plants.

use crate::harness::{assert_failed, column, run, scenario, script, start};
use crate::support::{Folder, numbers};
use serde_json::{Value, json};

/// A process that logs each message, and answers the one numbered `$i` from 0 with `body`.
fn logging(folder: &Folder, body: &str, timeout: f64) -> String {
    let text = format!(
        r#": >log; i=0
        while read -r line; do
            echo "$line" >>log
            case $line in *last*) break;; esac
            {body}
            i=$((i + 1))
        done"#
    );
    script(folder, "Process", &text, timeout)
}

/// One that answers three times, and then does `fault`.
fn fourth(folder: &Folder, fault: &str, timeout: f64) -> String {
    logging(folder, &format!("if [ $i -lt 3 ]; then echo $i; else {fault}; fi"), timeout)
}

fn messages(folder: &Folder) -> Vec<Value> {
    folder.read("log").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[track_caller]
fn assert_left_at(folder: &Folder, input: &Value) {
    let last = messages(folder).pop().unwrap();
    assert_eq!((&last["last"], &last["input"]), (&json!(true), input));
}

#[test]
fn it_gets_each_input_exactly_and_then_the_estimate() {
    let folder = Folder::new();
    let plant = logging(&folder, "echo $((i * i)); echo note >&2", 30.0);
    let summary = run(&folder, &scenario(&plant, "dt: 0.25"), &[]).exits(0, &["note"]).json();
    let (x1, x2) = (column(&folder, "x1_applied"), column(&folder, "x2_applied"));
    let sent = (0..6).map(|j| json!({"t": j as f64 / 4.0, "dt": 0.25, "input": [x1[j], x2[j]]}));
    let last = json!({"t": 1.5, "dt": 0.25, "input": summary["estimate"], "last": true});
    assert_eq!(messages(&folder), sent.chain([last]).collect::<Vec<_>>());
    assert_eq!(column(&folder, "cost"), [0.0, 1.0, 4.0, 9.0, 16.0, 25.0]);
}

#[test]
fn it_starts_in_the_scenarios_folder() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("é b")).unwrap();
    std::os::unix::fs::symlink("/bin/sh", folder.path("é b/sh")).unwrap();
    folder.write("é b/p.sh", "while read -r _; do echo 4; done");
    folder.write("é b/s.ron", scenario(r#"Process(command: ["./sh", "p.sh"])"#, ""));
    assert_eq!(folder.es(&["run", "é b/s.ron", "--json"]).exits(0, &[]).json()["mean_cost"], 4.0);
}

#[test]
fn after_a_divergence_it_is_left_at_the_start() {
    let folder = Folder::new();
    let plant = logging(&folder, "echo 1e$((i * 20))", 30.0);
    run(&folder, &scenario(&plant, "gain: 1, omega: 1"), &[]).exits(4, &[]);
    assert_left_at(&folder, &json!([1.0, 2.0]));
}

#[test]
fn a_crash_or_an_early_exit_is_named_and_leaves_no_grandchild() {
    let folder = Folder::new();
    for (fault, part) in [
        ("exit 9", "exited with status 9"),
        ("kill -KILL $$", "SIGKILL"),
        ("exit 0", "keep answering"),
        ("printf 1.5; exit 0", "`1.5` with no newline"),
        ("sleep 60 & exit 9", "exited with status 9"),
    ] {
        let outcome = run(&folder, &scenario(&fourth(&folder, fault, 30.0), ""), &[]);
        assert_failed(&folder, &outcome, 3, &["plant.sh", part]);
    }
}

#[test]
fn other_text_is_shown_and_the_last_message_still_arrives() {
    let folder = Folder::new();
    for (fault, part) in [
        ("echo warming up", "`warming up`"),
        ("echo 1,5", "comma"),
        (r#"echo '{"cost": 1, "g": 2}'"#, "outputs cannot change"),
        (r"printf '\033[2J\377\n'", r"\u{1b}[2J"),
        (r"head -c 3000000 /dev/zero | tr '\0' 1", "limit of 1 MiB"),
    ] {
        let outcome = run(&folder, &scenario(&fourth(&folder, fault, 30.0), ""), &[]);
        assert_failed(&folder, &outcome, 3, &[part]);
        assert_left_at(&folder, &outcome.json()["estimate"]);
    }
}

#[test]
fn a_spare_line_is_not_taken_for_the_next_measurement() {
    let folder = Folder::new();
    let plant = fourth(&folder, r"printf '3\n99\n'", 30.0);
    assert_failed(&folder, &run(&folder, &scenario(&plant, ""), &[]), 4, &["`99` unasked"]);
}

#[test]
fn a_hang_times_out_and_is_killed_though_it_ignores_signals() {
    let folder = Folder::new();
    let plant = fourth(&folder, "trap '' TERM; sleep 60", 0.5);
    assert_failed(&folder, &run(&folder, &scenario(&plant, ""), &[]), 3, &["timed out", "hangs"]);
}

#[test]
fn a_forgotten_flush_is_suggested_and_the_last_message_still_arrives() {
    let folder = Folder::new();
    // Into a pipe, `sed` keeps its output in a buffer.
    let plant = script(&folder, "Process", "tee log | sed s/.*/1/", 0.5);
    assert_failed(&folder, &run(&folder, &scenario(&plant, ""), &[]), 0, &["flush"]);
    assert_left_at(&folder, &json!([1.0, 2.0]));
}

#[test]
fn a_message_larger_than_the_pipe_is_sent_whole_or_times_out() {
    let folder = Folder::new();
    let large = |text, timeout| {
        let plant = script(&folder, "Process", text, timeout);
        let start = vec!["0.1"; 8000].join(",");
        run(&folder, &format!("(plant: {plant}, start: [{start}], amplitude: 1, steps: 1)"), &[])
    };
    large("head -n 1 >log; echo 1; cat >>log", 30.0).exits(0, &[]);
    assert!(messages(&folder).iter().map(|m| numbers(&m["input"]).len()).eq([8000, 8000]));
    large("sleep 60", 0.2).exits(3, &["timed out"]);
}

#[test]
fn replies_may_be_spelt_as_other_systems_do() {
    let folder = Folder::new();
    let body = r"[ $i = 0 ] && printf '\357\273\277'; printf '  %d.0D-3 \r\n\r\n' $i";
    run(&folder, &scenario(&logging(&folder, body, 30.0), ""), &[]).exits(0, &[]);
    assert_eq!(column(&folder, "cost"), [0.0, 0.001, 0.002, 0.003, 0.004, 0.005]);
}

#[test]
fn missing_measurements_are_counted_and_never_reach_the_estimate() {
    let folder = Folder::new();
    let body = r#"case $i in
        0) echo null;; 2) echo NaN;; 4) echo '{"cost": -Infinity, "g": 1}';;
        *) echo "{\"g\": $i, \"cost\": $i}";; esac"#;
    let fields = "gain: 0.1, omega: 1, washout: 0";
    let outcome = run(&folder, &scenario(&logging(&folder, body, 30.0), fields), &[]);
    assert_eq!(outcome.exits(0, &[]).json()["skipped"], 3);
    let x = column(&folder, "x1");
    let moved: Vec<_> = x.windows(2).map(|pair| pair[0] != pair[1]).collect();
    assert_eq!(moved, [false, true, false, true, false]);
    assert_eq!(column(&folder, "g")[5], 5.0);

    let never = scenario(&logging(&folder, "echo null", 30.0), "max_skips: 2");
    assert_failed(&folder, &run(&folder, &never, &[]), 3, &["max_skips"]);
}

#[test]
fn ctrl_c_does_not_reach_the_child_which_gets_its_last_message() {
    let folder = Folder::new();
    let plant = fourth(&folder, ": >reached; sleep 0.3; echo 1", 30.0);
    let running = start(&folder, &scenario(&plant, ""), &["--set", "steps=1000"]);
    let summary = running.interrupt_at("reached").outcome().exits(130, &[]).json();
    assert_eq!(summary["status"], "interrupted");
    assert_eq!(column(&folder, "cost")[..3], [0.0, 1.0, 2.0]);
    assert_left_at(&folder, &summary["estimate"]);
}

#[test]
fn ctrl_c_does_not_wait_out_a_hang() {
    let folder = Folder::new();
    let plant = fourth(&folder, ": >reached; sleep 60", 100.0);
    let outcome = start(&folder, &scenario(&plant, ""), &[]).interrupt_at("reached").outcome();
    assert_eq!(outcome.exits(130, &[]).json()["steps"], 3);
}

#[test]
fn a_second_ctrl_c_leaves_no_child_either() {
    let folder = Folder::new();
    let plant = fourth(&folder, "trap '' TERM; : >reached; sleep 1.3; : >later; sleep 60", 100.0);
    let running = start(&folder, &scenario(&plant, ""), &[]);
    running.interrupt_at("reached").interrupt_at("later").outcome().exits(130, &[]);
}

#[test]
fn a_program_that_cannot_start_gets_a_remedy() {
    let folder = Folder::new();
    folder.write("measure", "echo 1");
    for (program, part) in [
        ("./absent", "not found"),
        ("measure", "write `./measure`"),
        ("./measure", "make it executable"),
        ("sh plant.sh", "no shell"),
    ] {
        let plant = format!("Process(command: [{program:?}])");
        folder.run(scenario(&plant, ""), &[]).exits(2, &[program, part]);
    }
}
