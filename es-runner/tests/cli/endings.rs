//! However a run ends, it says where the plant is and how to go on.

use crate::support::{Folder, Outcome, heed_signals, numbers};

/// `es tune` on a bowl, behind the shell's `prefix`. The program's fifth call also does `fifth`.
fn tune(folder: &Folder, prefix: &str, flags: &str, fifth: &str) -> Outcome {
    let measure = "echo $1 >> calls; if [ $(wc -l < calls) -eq 5 ]; then eval \"$FIFTH\"; fi
        awk -v x=$1 'BEGIN { print (x - 1)^2 }'";
    let script =
        format!("{prefix} \"$ES\" tune --input x=0:-3:3 --steps 30 {flags} -- sh measure {{x}}");
    folder.write("measure", measure);
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &script]).env("ES", env!("CARGO_BIN_EXE_es")).env("FIFTH", fifth);
    heed_signals(&mut shell);
    Outcome::from(shell.current_dir(folder.path("")).output().unwrap())
}

fn calls(folder: &Folder) -> Vec<f64> {
    folder.read("calls").lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn ctrl_c_names_the_last_input_and_the_way_to_resume() {
    let (folder, interrupt) = (Folder::new(), "kill -INT $PPID; sleep 20");
    let words = tune(&folder, "exec", "--journal j", interrupt).exits(130, &[]).stdout.clone();
    assert!(
        words.contains("The plant was left") && words.contains("--journal j --resume"),
        "{words}"
    );
    assert_eq!(calls(&folder).len(), 5, "a command gets no call that it did not ask for");

    let folder = Folder::new();
    let summary = tune(&folder, "exec", "--json", interrupt).exits(130, &["--journal"]).json();
    assert_eq!(numbers(&summary["left_at"]), calls(&folder)[4..]);

    let folder = Folder::new();
    let summary =
        tune(&folder, "exec", "--json --leave-at start", interrupt).exits(130, &[]).json();
    assert_eq!((numbers(&summary["left_at"]), &calls(&folder)[5..]), (vec![0.0], &[0.0][..]));
}

#[test]
fn a_hang_up_ends_the_run_unless_it_was_ignored() {
    tune(&Folder::new(), "exec", "", "kill -HUP $PPID; sleep 20").exits(130, &[]);
    let kept = tune(&Folder::new(), "trap '' HUP; exec", "--json", "kill -HUP $PPID; sleep 0.2");
    assert_eq!(kept.exits(0, &[]).json()["steps"], 30);
}

#[test]
fn a_trip_exits_6_and_a_command_is_put_back() {
    let folder = Folder::new();
    let outcome = tune(&folder, "exec", "--json --trip 'cost<50'", "echo 99; exit");
    let summary = outcome.exits(6, &["`cost` read 99"]).json();
    assert_eq!((&summary["status"], &summary["steps"]), (&"tripped".into(), &5.into()));
    let calls = calls(&folder);
    assert_eq!(numbers(&summary["left_at"]), calls[5..]);
    assert!(calls[5] == 0.0 || calls[..4].contains(&calls[5]));
}

#[test]
fn a_failed_write_still_gives_the_summary_and_the_report() {
    // Files may not grow past 4 blocks, which the journal soon does.
    let folder = Folder::new();
    let full = tune(&folder, "trap '' XFSZ; ulimit -f 4; exec", "--json --journal j", "");
    let summary = full.exits(5, &["cannot write j"]).json();
    assert_eq!(summary["status"], "output-failed");
    assert_eq!(summary["steps"], calls(&folder).len());
    assert_eq!(
        tune(&folder, "exec", "--json --journal j --resume", "").exits(0, &[]).json()["steps"],
        30
    );

    // The trace's reader leaves after one line.
    let (folder, reader) =
        (Folder::new(), "mkfifo t; (head -n 1 t; touch gone) > /dev/null & exec");
    let wait = "while [ ! -e gone ]; do sleep 0.01; done";
    let closed = tune(&folder, reader, "--json --trace t --report r.html", wait);
    assert_eq!(closed.exits(5, &["cannot write t"]).json()["status"], "output-failed");
    assert!(folder.read("r.html").contains("</html>"));
}
