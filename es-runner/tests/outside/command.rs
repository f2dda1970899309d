//! `Command` plants.

use crate::harness::{assert_failed, column, run, scenario, script, start};
use crate::support::Folder;

/// A command whose third run does `fault`.
fn third(folder: &Folder, fault: &str, timeout: f64) -> String {
    folder.write("runs", "");
    let text = format!("echo >>runs; if [ $(wc -l <runs) -eq 3 ]; then {fault}; else echo $1; fi");
    scenario(&script(folder, "Command", &text, timeout), "")
}

#[test]
fn numbers_go_out_and_come_back_exactly_one_run_a_measurement() {
    let folder = Folder::new();
    let text = r#"echo >>runs; printf 'trial 7: x1 = %s\r\ncost = %s\r\ndone\r\n' "$1" "$2""#;
    run(&folder, &scenario(&script(&folder, "Command", text, 30.0), ""), &[]).exits(0, &[]);
    assert_eq!(column(&folder, "cost"), column(&folder, "x2_applied"));
    assert_eq!(folder.read("runs").len(), 6);
}

#[test]
fn a_failed_run_is_a_missing_measurement_with_its_error_shown() {
    let folder = Folder::new();
    for (fault, timeout, parts) in [
        ("echo 1; echo no beam >&2; exit 4", 30.0, ["exited with status 4", "no beam"]),
        ("echo 1; kill -KILL $$", 30.0, ["SIGKILL", "plant.sh"]),
        ("echo 1; sleep 60", 0.5, ["timed out", "0.5 s"]),
        ("echo all done", 30.0, ["no number", "`all done`"]),
        (":", 30.0, ["printed nothing", "plant.sh"]),
        ("echo 2; echo 1,5", 30.0, ["`1,5`", "comma"]),
        ("echo 2; echo nan", 30.0, ["no finite number", "NaN"]),
        ("cat /dev/zero", 30.0, ["limit", "64 MiB"]),
    ] {
        let outcome = run(&folder, &third(&folder, fault, timeout), &[]);
        assert_eq!(outcome.exits(0, &parts).json()["skipped"], 1, "{fault}");
        let missing: Vec<_> = column(&folder, "cost").iter().map(|cost| cost.is_nan()).collect();
        assert_eq!(missing, [false, false, true, false, false, false]);
    }
}

#[test]
fn what_a_run_leaves_running_neither_delays_nor_outlives_it() {
    let folder = Folder::new();
    run(&folder, &third(&folder, "sleep 60 & echo 5", 100.0), &[]).exits(0, &[]);
    assert_eq!(column(&folder, "cost")[2], 5.0);
}

#[test]
fn output_that_trails_the_exit_is_still_read() {
    let folder = Folder::new();
    run(&folder, &third(&folder, "echo 1; (sleep 0.05; echo 5) & :", 30.0), &[]).exits(0, &[]);
    assert_eq!(column(&folder, "cost")[2], 5.0);
}

#[test]
fn a_first_failure_stops_at_once() {
    let folder = Folder::new();
    let outcome = run(&folder, &scenario(r#"Command(command: ["./absent", "{x1}"])"#, ""), &[]);
    assert_failed(&folder, &outcome, 0, &["very first", "`./absent`", "not found"]);
}

#[test]
fn a_misspelt_placeholder_is_refused_before_anything_runs() {
    let folder = Folder::new();
    let plant = r#"Command(command: ["touch", "ran", "{sped}"])"#;
    let outcome = folder.run(scenario(plant, r#"names: ["speed", "angle"]"#), &[]);
    outcome.exits(2, &["{sped}", "did you mean `speed`?"]);
    assert!(!folder.path("ran").exists());
}

#[test]
fn ctrl_c_ends_the_run_in_flight_politely() {
    let folder = Folder::new();
    let scenario =
        third(&folder, "trap ': >tidied; exit' TERM; sleep 60 & : >reached; wait", 100.0);
    let outcome = start(&folder, &scenario, &[]).interrupt_at("reached").outcome();
    assert_eq!(outcome.exits(130, &[]).json()["steps"], 2);
    assert!(folder.path("tidied").exists());
}
