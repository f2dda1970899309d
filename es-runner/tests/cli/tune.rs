//! `es tune`.

use crate::support::{Folder, assert_close};

#[test]
fn it_finds_a_programs_best_arguments() {
    let program = "BEGIN { printf \"score: %.17g\\n\", 3 - (a - 0.25)^2 - (b + 2)^2 }";
    let flags = [
        "tune",
        "--input",
        "a=0.9:0:1",
        "--input",
        "b=-1",
        "--amplitude",
        "[0.1, 0.5]",
        "--steps",
        "3e2",
        "--maximize",
        "--json",
    ];
    let outcome =
        Folder::new()
            .es(&[&flags[..], &["--", "awk", "-v", "a={a}", "-v", "b={b}", program]].concat());
    assert_close(&outcome.estimate(), &[0.25, -2.0], 1e-2);
}

#[test]
fn arguments_and_names_stay_text() {
    let folder = Folder::new();
    let odd = "it's \"$(touch hacked)\" \\ −é, 0,5";
    let flags = ["tune", "--input", "@Q:1=0:-1:1", "--steps", "2", "--trace", "t.csv", "--"];
    folder
        .es(&[&flags[..], &["sh", "-c", "printf %s \"$1\" > seen; echo $2", "sh", odd, "{@Q:1}"]]
            .concat())
        .exits(0, &[]);
    assert_eq!(folder.read("seen"), odd);
    let (header, rows) = folder.table("t.csv");
    assert_eq!(header, ["t", "'@Q:1", "'@Q:1_applied", "cost"]);
    assert_eq!(rows[0][2], rows[0][3], "numbers pass at full precision");
}

#[test]
fn a_first_failure_stops_at_once_and_leaves_no_journal() {
    let folder = Folder::new();
    let flags = ["tune", "--input", "x=0:-1:1", "--steps", "50", "--journal", "j", "--"];
    folder
        .es(&[&flags[..], &["sh", "-c", "echo {x} >> calls; echo no licence >&2; exit 1"]].concat())
        .exits(3, &["very first", "no licence"]);
    assert_eq!(folder.read("calls").lines().count(), 1);
    assert!(!folder.path("j").exists());
}

#[test]
fn bad_flags_are_named() {
    let tune =
        |input| Folder::new().es(&["tune", "--input", input, "--steps", "5", "--", "echo", "{x}"]);
    tune("x=0,5").exits(2, &["decimal point"]);
    tune("x=0:1").exits(2, &["name=start:low:high"]);
    tune("x=0").exits(2, &["--amplitude is required"]);
    tune("x=5:0:1").exits(2, &["outside"]);
}

#[test]
fn errors_speak_of_flags_and_of_no_file() {
    for (flags, said) in [
        (&["--amplitude", "-1"][..], "--amplitude must be a positive"),
        (&["--amplitude", "0,5"], "--amplitude: this looks like a decimal comma"),
        (&["--input", "x=1"], "--input: `x` is taken"),
        (&["--timeout", "0"], "--timeout needs a positive"),
        (&["--max-move", "[1, 2]"], "--max-move"),
        (&["--objective", "a +"], "--objective: "),
        (&["--leave-at", "end"], "unknown --leave-at `end`"),
        (&["--trip", "g=2:1"], "--trip on `g`"),
    ] {
        let head = ["tune", "--input", "x=0:-1:1", "--steps", "5"];
        let outcome = Folder::new().es(&[&head, flags, &["--", "echo", "{x}"]].concat());
        assert!(!outcome.exits(2, &[said]).stderr.contains(":1:"), "{}", outcome.stderr);
    }
    let flags = ["tune", "--input", "x=0:-1:1", "--input", "y=0:-1:1", "--steps", "2"];
    let unused = Folder::new().es(&[&flags[..], &["--", "echo", "{x}"]].concat());
    unused.exits(0, &["never uses the input `y`"]);
}

#[test]
fn flags_give_an_objective_limits_and_guards() {
    let folder = Folder::new();
    let script = r#"echo $1 $2 >> calls; echo "{\"a\": $1, \"b\": $2}""#;
    let flags = "tune --json --input x=0:-3:3 --input n=0:-9:9 --steps 80 --resolution [0,1] \
                 --objective (a-2)^2+(b-3)^2 --constraint a<1 --max-move 2 --leave-at estimate";
    let flags: Vec<_> = flags.split_whitespace().collect();
    let outcome =
        folder.es(&[&flags[..], &["--", "sh", "-c", script, "sh", "{x}", "{n}"]].concat());
    assert_close(&outcome.estimate(), &[1.0, 3.0], 0.02);
    let calls = folder.read("calls");
    let last = calls.lines().last().unwrap().split(' ').map(|x| x.parse().unwrap());
    assert_eq!((calls.lines().count(), last.collect()), (81, outcome.estimate()));
}
