//! A plant's program, when `es` is killed or suspended.

use crate::harness::{scenario, script, start};
use crate::support::Folder;
use rustix::process::Signal;
use std::thread::sleep;
use std::time::Duration;

#[test]
fn a_program_and_its_children_die_with_es() {
    for form in ["Process", "Command"] {
        for signal in [Signal::QUIT, Signal::KILL] {
            let folder = Folder::new();
            let text = "trap '' HUP TERM; sleep 60 & sleep 0.05; : >reached; sleep 60";
            let running = start(&folder, &scenario(&script(&folder, form, text, 100.0), ""), &[]);
            // It returns only when the last of them has closed standard error.
            assert_ne!(running.signal_at("reached", signal).outcome().code, Some(0));
        }
    }
}

#[test]
fn time_spent_suspended_is_no_hang() {
    // The first reply comes a moment after `es` has woken, and long after its time-out.
    let wait = ": >reached; until [ -e woken ]; do sleep 0.05; done; echo 1";
    let process = format!("while read -r line; do {wait}; done");
    let folders = [("Process", process.as_str()), ("Command", wait)].map(|it| (Folder::new(), it));
    let suspended = folders.each_ref().map(|(folder, (form, text))| {
        let running = start(folder, &scenario(&script(folder, form, text, 1.5), ""), &[]);
        (folder, running.signal_at("reached", Signal::STOP))
    });
    sleep(Duration::from_secs(2));
    for (folder, running) in suspended {
        let running = running.signal_at("reached", Signal::CONT);
        sleep(Duration::from_millis(50));
        folder.write("woken", "");
        assert_eq!(running.outcome().exits(0, &[]).json()["skipped"], 0);
    }
}
